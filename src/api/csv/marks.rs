//! Tells whether the point and the comma in a file's numbers mark decimals or thousands, and refuses a
//! file that leaves it unclear.

use std::borrow::Cow;

const MARKS: [char; 2] = ['.', ','];
/// These separate nothing but thousands.
const SPACERS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];

/// A cell's line and text.
type Example = Option<(u64, String)>;

/// For each mark, the first number that uses it so.
#[derive(Default)]
pub struct Marks {
    decimal: [Example; 2],
    thousands: [Example; 2],
    doubtful: [Example; 2],
}

impl Marks {
    pub fn observe(&mut self, cell: &str, line: u64) {
        let number = cell.trim_start_matches(['-', '+', '−']).trim_end_matches(['%', ' ']);
        for (index, mark) in MARKS.into_iter().enumerate() {
            let Some((whole, rest)) = number.split_once(mark) else { continue };
            let example = match is_grouped(number, &[mark]) {
                true if rest.len() == 3 => &mut self.doubtful[index],
                true => &mut self.thousands[index],
                false => &mut self.decimal[index],
            };
            let is_number = || {
                let whole = whole.replace(MARKS, "").replace(SPACERS, "");
                format!("{whole}.{}", rest.replace(MARKS, "")).parse::<f64>().is_ok()
            };
            if example.is_none() && is_number() {
                *example = Some((line, cell.to_owned()));
            }
        }
    }

    /// `usual` is the decimal mark that goes with the file's delimiter. An error has its line.
    pub fn check(&self, usual: char) -> Result<(), (u64, String)> {
        let doubtful = |mark: usize| self.doubtful[mark].as_ref().filter(|_| !self.groups(mark));
        let as_decimal = |mark: usize| self.decimal[mark].as_ref().or(doubtful(mark));
        let both_ways =
            |mark: usize| self.decimal[mark].as_ref().zip(self.thousands[mark].as_ref());
        let clash = as_decimal(0).zip(as_decimal(1)).or(both_ways(0)).or(both_ways(1));
        if let Some(((line, cell), (other_line, other))) = clash {
            let cure = "use one decimal mark, and no separator of thousands";
            return Err((
                *other_line,
                format!("has `{other}`, but line {line} has `{cell}`; {cure}"),
            ));
        }
        let unusual = usize::from(usual == MARKS[0]);
        match doubtful(unusual) {
            Some((line, cell)) if self.decimal[unusual].is_none() && !self.groups(1 - unusual) => {
                let thousands = cell.replace(MARKS, "");
                let decimal = cell.replace(MARKS, &usual.to_string());
                let cure = format!("write `{decimal}` or `{thousands}`");
                Err((*line, format!("has `{cell}`, which could be a decimal or thousands; {cure}")))
            }
            _ => Ok(()),
        }
    }

    fn groups(&self, mark: usize) -> bool {
        self.thousands[mark].is_some()
    }

    /// The cell as the builder reads numbers. Any other text is left as it is.
    pub fn normalise<'a>(&self, cell: &'a str) -> Cow<'a, str> {
        let is_plain = |byte: u8| byte.is_ascii_digit() || byte == b'-' || byte == b'.';
        if !self.groups(0) && cell.bytes().all(is_plain) {
            return cell.into();
        }
        if let Some(number) = cell.strip_suffix('%').filter(|rest| !rest.contains('%')) {
            return self.normalise(number.trim_end()) + "%";
        }
        let grouping = (0..2).filter(|&mark| self.groups(mark)).map(|mark| MARKS[mark]);
        let separators: Vec<char> = grouping.chain(SPACERS).collect();
        let mut plain = cell.replace('−', "-").replace('∞', "inf");
        if is_grouped(plain.trim_start_matches(['-', '+']), &separators) {
            plain.retain(|c| !separators.contains(&c));
        }
        let plain = plain.replace(',', ".");
        if plain.parse::<f64>().is_ok() { plain.into() } else { cell.into() }
    }
}

/// Whether these separators part the whole number into threes.
fn is_grouped(number: &str, separators: &[char]) -> bool {
    let is_decimal = |c: char| MARKS.contains(&c) && !separators.contains(&c);
    let mut groups = number.split(is_decimal).next().unwrap_or_default().split(separators);
    let first = groups.next().unwrap_or_default();
    let mut later = groups.peekable();
    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && later.peek().is_some()
        && later.all(|group| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit()))
}
