//! Files with spaces between their cells, as NumPy's `savetxt` writes them.

use super::header::Header;

/// The same lines with `delimiter` between the cells, and without the `#` that `savetxt` puts before a header.
pub fn delimited(text: &str, delimiter: u8) -> String {
    let mut out = String::with_capacity(text.len());
    for line in text.lines() {
        for (index, cell) in line.trim_start_matches([' ', '#']).split_whitespace().enumerate() {
            // A unit in brackets stays with the name before it.
            out.extend(
                (index > 0).then(|| {
                    if cell.starts_with(['(', '[']) { ' ' } else { char::from(delimiter) }
                }),
            );
            out.push_str(cell);
        }
        out.push('\n');
    }
    out
}

/// Whether the rows have spaces although their header has a delimiter.
pub fn only_in_rows(header: &Header, rows: &str) -> bool {
    let first = rows.lines().find(|line| !line.trim().is_empty()).unwrap_or_default();
    let mut cells = first.split(' ').filter(|cell| !cell.is_empty());
    header.columns.len() > 1
        && cells.clone().count() == header.columns.len()
        && cells.all(|cell| cell.parse::<f64>().is_ok())
}
