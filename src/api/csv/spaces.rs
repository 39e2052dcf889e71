//! Files with spaces between their cells, as NumPy's `savetxt` writes them.

use super::header::Header;

/// Each line without the `#` that `savetxt` puts before a header.
pub fn uncommented(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(|line| line.trim_start_matches([' ', '#']))
}

/// Each line, with a comment as an empty one. `#7` may be an id, so a comment has a space after its `#`.
pub fn rows(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(|line| if line.split_whitespace().next() == Some("#") { "" } else { line })
}

/// The same lines with `delimiter` between the cells.
pub fn delimited<'a>(lines: impl Iterator<Item = &'a str>, delimiter: u8) -> String {
    let mut out = String::new();
    for line in lines {
        for (index, cell) in line.split_whitespace().enumerate() {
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
pub fn only_in_rows(header: &Header, body: &str) -> bool {
    let first = rows(body).find(|line| !line.trim().is_empty()).unwrap_or_default();
    let mut cells = first.split(' ').filter(|cell| !cell.is_empty());
    header.columns.len() > 1
        && cells.clone().count() == header.columns.len()
        && cells.all(|cell| cell.parse::<f64>().is_ok())
}
