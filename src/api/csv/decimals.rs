//! Reads numbers with a decimal point or a decimal comma, and refuses a file that leaves it unclear
//! whether the comma in `1,234` marks decimals or thousands.

use std::borrow::Cow;

const MARKS: [char; 2] = ['.', ','];

/// A cell's line and text.
type Example = Option<(u64, String)>;

#[derive(Default)]
pub struct Decimals {
    /// For each mark, the first number in which it can only be decimal.
    certain: [Example; 2],
    /// And the first in which it could separate thousands.
    doubtful: [Example; 2],
}

impl Decimals {
    /// The cell as the builder reads numbers. Any other text is left as it is.
    pub fn normalise<'a>(&mut self, cell: &'a str, line: u64) -> Cow<'a, str> {
        if let Some(number) = cell.strip_suffix('%').filter(|rest| !rest.contains('%')) {
            return self.normalise(number.trim_end(), line) + "%";
        }
        let plain = match cell.contains([',', '−', '∞']) {
            true => cell.replace(',', ".").replace('−', "-").replace('∞', "inf").into(),
            false => Cow::Borrowed(cell),
        };
        let Some(at) = cell.find(MARKS) else { return plain };
        let mark = usize::from(cell[at..].starts_with(','));
        let whole = cell[..at].trim_start_matches(['-', '+', '−']);
        let rest = &cell[at + 1..];
        let groups_thousands = (1..=3).contains(&whole.len())
            && !whole.starts_with('0')
            && rest.len() == 3
            && rest.bytes().all(|digit| digit.is_ascii_digit());
        let example =
            &mut if groups_thousands { &mut self.doubtful } else { &mut self.certain }[mark];
        if example.is_none() || matches!(plain, Cow::Owned(_)) {
            if plain.parse::<f64>().is_err() {
                return cell.into();
            }
            example.get_or_insert_with(|| (line, cell.to_owned()));
        }
        plain
    }

    /// `usual` is the decimal mark that goes with the file's delimiter. An error has its line.
    pub fn check(&self, usual: char) -> Result<(), (u64, String)> {
        let seen = |mark: usize| self.certain[mark].as_ref().or(self.doubtful[mark].as_ref());
        if let (Some((line, point)), Some((other_line, comma))) = (seen(0), seen(1)) {
            let cause = format!(
                "has `{comma}`, but line {line} has `{point}`; use one decimal mark, and no separator of thousands"
            );
            return Err((*other_line, cause));
        }
        let unusual = usize::from(usual == MARKS[0]);
        match (&self.certain[unusual], &self.doubtful[unusual]) {
            (None, Some((line, cell))) => {
                let thousands = cell.replace(MARKS, "");
                let decimal = cell.replace(MARKS, &usual.to_string());
                Err((
                    *line,
                    format!(
                        "has `{cell}`, which could be a decimal or thousands; write `{decimal}` or `{thousands}`"
                    ),
                ))
            }
            _ => Ok(()),
        }
    }
}
