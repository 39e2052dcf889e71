//! What to say about a name that is no field's.
//!
//! A name is suggested only where renaming is the whole cure. A quantity that we take in another
//! unit, or with the other sign, gets the way to convert it. Anything else gets nothing, since a
//! wrong guess that is obeyed gives a wrong answer.

mod foreign;

use std::fmt;
use std::sync::LazyLock;

use super::field::Field;
use super::unit::Unit;
use super::written_unit::{Scale, is_unit, meanings};
use crate::text::echo;

/// What to do about a name that is no field's.
pub enum Cure {
    /// The same values are right under this field's name.
    Rename(Field),
    /// The values must change too, as these words say.
    Convert(String),
}

impl fmt::Display for Cure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rename(part) if part.is_part() => {
                let parent = part.whole().name();
                write!(
                    f,
                    "did you mean `{}` inside `{parent}`, which is `{}`?",
                    part.key(),
                    part.name()
                )
            }
            Self::Rename(field) => write!(f, "did you mean `{}`?", field.name()),
            Self::Convert(advice) => f.write_str(advice),
        }
    }
}

/// Why `name` is refused, and its cure if one is known. `allowed` picks the fields that may stand
/// where it does.
pub fn unknown_field(name: &str, allowed: impl Fn(Field) -> bool) -> String {
    format!(
        "unknown field `{}`{}",
        echo(name),
        cure(name, allowed).map_or(String::new(), |cure| format!("; {cure}"))
    )
}

/// One of a field's names, split once for all the hints.
struct Known {
    field: Field,
    is_its_own: bool,
    name: Words,
    /// Without its unit.
    stem: Words,
}

/// A name's words, and the same run together.
struct Words {
    each: Vec<String>,
    letters: String,
}

static KNOWN: LazyLock<Vec<Known>> = LazyLock::new(|| {
    let of_field = |field: Field| {
        let names = [field.name()].into_iter().chain(field.row().also_called.iter().copied());
        names.map(move |name| Known {
            field,
            is_its_own: name == field.name(),
            name: words(name).into(),
            stem: split_unit(&words(name)).0.into(),
        })
    };
    Field::all().flat_map(of_field).collect()
});

impl From<Vec<String>> for Words {
    fn from(each: Vec<String>) -> Self {
        Self { letters: each.concat(), each }
    }
}

impl Words {
    /// The same letters, or the same words in another order.
    fn is_like(&self, other: &Self) -> bool {
        self.letters.len() == other.letters.len()
            && (self.letters == other.letters
                || self.each.len() == other.each.len()
                    && self.each.iter().all(|word| other.each.contains(word)))
    }
}

pub fn cure(name: &str, allowed: impl Fn(Field) -> bool) -> Option<Cure> {
    let given = Words::from(words(&echo(name)));
    let fields_where = |test: &dyn Fn(&Known) -> bool| {
        let known = KNOWN.iter().filter(|known| test(known) && allowed(known.field));
        let mut fields: Vec<Field> = known.map(|known| known.field).collect();
        fields.dedup();
        fields
    };
    if let [field, ..] = fields_where(&|known| known.name.is_like(&given))[..] {
        return Some(Cure::Rename(field));
    }

    let (stem, unit) = split_unit(&given.each);
    let stem = Words::from(stem);
    let spellings =
        fields_where(&|known| known.stem.is_like(&stem) && !known.field.row().unit.is_plain());
    if !spellings.is_empty() {
        let way = meanings(unit.unwrap_or_default()).find_map(|written| {
            Some((*spellings.iter().find(|field| field.row().unit == written.ours)?, written))
        });
        let in_unit = |field: &Field| match field.row().unit {
            unit @ (Unit::Length | Unit::Share) => {
                format!("`{}` is a {}", field.name(), unit.symbol())
            }
            Unit::Linear => format!("`{}` is linear", field.name()),
            unit => format!("`{}` is in {}", field.name(), unit.symbol()),
        };
        return Some(match way {
            Some((field, written)) if !written.advice.is_empty() => {
                Cure::Convert(format!("{}: {}", in_unit(&field), written.advice))
            }
            Some((field, written)) if written.scale == Scale::Same => Cure::Rename(field),
            _ => {
                let units: Vec<String> = spellings.iter().map(in_unit).collect();
                Cure::Convert(format!("mind the unit: {}", units.join(", and ")))
            }
        });
    }

    let is_misspelt =
        |known: &Known| known.is_its_own && is_misspelling(&given.each, &known.name.each);
    if let [field] = fields_where(&is_misspelt)[..] {
        return Some(Cure::Rename(field));
    }
    foreign::advice(&given.each).map(Cure::Convert)
}

/// In lower case, split at separators and at the humps of camel case.
pub fn words(name: &str) -> Vec<String> {
    let name = name
        .replace("dB", "Db")
        .replace("mW", "Mw")
        .replace("kB", "Kb")
        .replace("kHz", "Khz")
        .replace("MHz", "Mhz")
        .replace("GHz", "Ghz");
    let mut spaced = String::new();
    let mut last = ' ';
    for c in name.chars() {
        spaced.extend((last.is_lowercase() && c.is_uppercase()).then_some(' '));
        spaced.extend(c.to_lowercase());
        last = c;
    }
    spaced
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

fn split_unit(words: &[String]) -> (Vec<String>, Option<&str>) {
    let mut units = words.iter().filter(|word| is_unit(word));
    match (units.next(), units.next()) {
        (Some(unit), None) => {
            (words.iter().filter(|word| !is_unit(word)).cloned().collect(), Some(unit))
        }
        _ => (words.to_vec(), None),
    }
}

/// One typing error, in a long word and not at its start. Short words carry a name's link,
/// unit and direction, as `sr`, `dbm` and `min` do, so there one letter changes the meaning.
fn is_misspelling(given: &[String], known: &[String]) -> bool {
    let mut differing = given.iter().zip(known).filter(|(given, known)| given != known);
    let (Some((typed, meant)), None) = (differing.next(), differing.next()) else { return false };
    given.len() == known.len()
        && meant.len() >= 4
        && typed.chars().next() == meant.chars().next()
        // One subchannel may be an index, where ours is a count.
        && typed != "subchannel"
        && strsim::damerau_levenshtein(typed, meant) == 1
}
