//! A column's name with a unit in it, such as `x (m)`, `ps [dBm]` or `min_rate_mbps`.

use relay_power_solver::fields::hints::{self, Cure, words};
use relay_power_solver::fields::table::BLOCKED;
use relay_power_solver::fields::unit::Unit;
use relay_power_solver::text::echo;

use super::column::CsvColumn;
use crate::Field;

/// The unit in a column's name.
#[derive(Clone, Copy, PartialEq)]
enum Written {
    Ours(Unit),
    Percent,
    /// Bit/s times this power of ten.
    MultipleOfBps(u8),
    /// One that no user's field has.
    Other,
}

/// How each unit is written: in lower case, with a slash between its words.
#[rustfmt::skip]
const UNITS: &[(Written, &[&str])] = &[
    (Written::Ours(Unit::Length), &["m", "metre", "metres", "meter", "meters", "m/agl"]),
    (Written::Ours(Unit::Degrees), &["deg", "degree", "degrees", "deg/n", "deg/e"]),
    (Written::Ours(Unit::Milliwatts), &["mw"]),
    (Written::Ours(Unit::Dbm), &["dbm"]),
    (Written::Ours(Unit::Db), &["db"]),
    (Written::Ours(Unit::BitsPerSecond), &["bps", "bit/s", "bits/s", "b/s"]),
    (Written::Ours(Unit::BitsPerHertz), &["bps/hz", "bit/s/hz", "bits/s/hz", "b/s/hz"]),
    (Written::Ours(Unit::Linear), &["lin", "linear"]),
    (Written::Ours(Unit::Subchannels), &["prb", "prbs", "rb", "rbs"]),
    (Written::Ours(Unit::Bytes), &["bytes", "byte", "octets"]),
    (Written::Percent, &["percent", "pct"]),
    (Written::MultipleOfBps(3), &["kbps", "kbit/s", "kbits/s"]),
    (Written::MultipleOfBps(6), &["mbps", "mbit/s", "mbits/s"]),
    (Written::MultipleOfBps(9), &["gbps", "gbit/s", "gbits/s"]),
    // `Mb/s` is among these, since people write it for bytes too.
    (Written::Other, &[
        "km", "cm", "mm", "ft", "feet", "yd", "mi", "miles", "rad", "w", "watt", "watts", "k/w", "u/w", "µ/w", "dbw", "db/w", "dbi",
        "dbm/hz", "kb/s", "mb/s", "gb/s", "hz", "khz", "mhz", "ghz",
    ]),
];

const LONG_WORDS: [(&str, &str); 4] =
    [("minimum", "min"), ("maximum", "max"), ("sec", "s"), ("second", "s")];

/// The letters before the unit that a name ends with, and that unit.
fn split(name: &str) -> Option<(String, Written)> {
    let mut words = words(&name.replace('%', " percent ").replace('°', " deg "));
    words.retain(|word| word != "in");
    for word in &mut words {
        if let Some((_, short)) = LONG_WORDS.iter().find(|(long, _)| long == word) {
            *word = (*short).to_owned();
        }
    }
    (words.len().saturating_sub(3)..words.len()).find_map(|start| {
        let written = words[start..].join("/");
        let (unit, _) = UNITS.iter().find(|(_, ways)| ways.contains(&written.as_str()))?;
        let is_misread = *unit != Written::Ours(Unit::Bytes) && is_in_bytes(name);
        Some((words[..start].concat(), if is_misread { Written::Other } else { *unit }))
    })
}

/// Only the letter's case tells bytes from bits. A name in capitals says nothing.
fn is_in_bytes(name: &str) -> bool {
    ["B/s", "Bps", "byte", "Byte"].iter().any(|way| name.contains(way))
}

/// The letters before a last bracket, which holds a unit that we do not know.
fn before_a_bracket(name: &str) -> Option<(String, Written)> {
    let (before, _) = name.strip_suffix([')', ']'])?.rsplit_once(['(', '['])?;
    Some((words(before).concat(), Written::Other))
}

fn is_unit(cell: &str) -> bool {
    split(cell).is_some_and(|(before, _)| before.is_empty())
}

/// Whether `name` ends with the unit that `cell` holds, and that is one that we know.
pub fn ends_with(name: &str, cell: &str) -> bool {
    let unit = |text| split(text).map(|(_, unit)| unit).filter(|&unit| unit != Written::Other);
    is_unit(cell) && unit(cell).is_some() && unit(cell) == unit(name)
}

/// As in `-`, `[-]` and the rule under a Markdown table's header.
pub fn is_none(cell: &str) -> bool {
    cell.chars().all(|c| "-–:()[] ".contains(c))
}

/// Whether the cells under a header are its units, or a rule, and not the first user.
pub fn is_a_row(cells: &[String]) -> bool {
    let is_value = |cell: &String| {
        cell.starts_with(|c: char| c.is_ascii_digit())
            || cell.replace(',', ".").parse::<f64>().is_ok()
            || cell.eq_ignore_ascii_case(BLOCKED)
    };
    let is_rule =
        cells.iter().all(|cell| is_none(cell)) && cells.iter().any(|cell| cell.contains("--"));
    is_rule || cells.iter().any(|cell| is_unit(cell)) && !cells.iter().any(is_value)
}

/// A field's letters, without the unit that its own name has.
fn stem(name: &str) -> String {
    words(name).into_iter().filter(|word| !is_unit(word)).collect()
}

/// What the column is, if its name is a field's and then a unit. `names` has each field under each name.
pub fn column(name: &str, names: &[(&str, Field)]) -> Option<CsvColumn> {
    [split(name), before_a_bracket(name)]
        .into_iter()
        .flatten()
        .find_map(|parts| in_unit(parts, names))
}

fn in_unit((before, unit): (String, Written), names: &[(&str, Field)]) -> Option<CsvColumn> {
    let meant = names.iter().filter(|(known, field)| {
        field.row().range().is_some() && [stem(known), words(known).concat()].contains(&before)
    });
    let fits = |&(known, field): &(&str, Field)| match (field.row().unit, unit) {
        // A name such as `min_rate_bps (Mbps)` has two units, and either may be the true one.
        (Unit::BitsPerSecond, Written::MultipleOfBps(exponent)) if stem(known) == before => {
            Some(CsvColumn::Scaled { field, exponent })
        }
        (Unit::Share, Written::Percent) => Some(CsvColumn::Percent(field)),
        (Unit::Share | Unit::None | Unit::Subchannels, Written::Ours(Unit::Linear)) => {
            Some(CsvColumn::Field(field))
        }
        (of_field, _) => (Written::Ours(of_field) == unit).then_some(CsvColumn::Field(field)),
    };
    // A count of bytes beside another field's name, as in `max_rate_bytes`, is some other quantity.
    let misfit = meant.clone().next().filter(|_| unit != Written::Ours(Unit::Bytes));
    meant.clone().find_map(fits).or(misfit.map(|&(_, field)| CsvColumn::WrongUnit(field)))
}

/// The warning for a column that is read, but whose name suggests another unit than its field's.
pub fn doubt(name: &str, field: Field) -> Option<String> {
    let shown = echo(name);
    // A heading in plain words was not copied from the manual, so its author may not know the field's unit.
    let is_a_bare_heading = words(name).concat() == words(field.name()).concat()
        && !name.eq_ignore_ascii_case(field.name());
    match field.row().unit {
        // Under a field's own name the capital may be only a title's.
        Unit::BitsPerSecond if is_in_bytes(name) => Some(format!(
            "the column `{shown}` is read as bit/s; if it holds bytes, multiply it by 8"
        )),
        Unit::BitsPerHertz if is_a_bare_heading && field.row().quantity.is_some() => Some(format!(
            "the column `{shown}` names no unit, so it is read as bit/s/Hz; write `{shown} (Mbit/s)`, `{shown} (kbit/s)` or `{shown} (bit/s/Hz)`"
        )),
        _ => None,
    }
}

/// Why a column in the wrong unit is refused, and its cure.
pub fn refusal(name: &str, field: Field) -> String {
    let is_meant = |other: Field| stem(other.name()) == stem(field.name());
    let conversion = hints::cure(name, is_meant);
    let is_rate = matches!(field.row().unit, Unit::BitsPerSecond | Unit::BitsPerHertz);
    let cure = match (conversion, field.row().unit) {
        _ if is_rate && is_in_bytes(name) => {
            "give bit/s, which is 8 times the bytes a second".to_owned()
        }
        _ if is_rate && field.row().quantity.is_some() => {
            "name one unit, from bit/s, kbit/s, Mbit/s and bit/s/Hz".to_owned()
        }
        (Some(Cure::Convert(advice)), _) if !is_in_bytes(name) => advice,
        (_, unit) if unit.is_plain() => format!("`{}` has no unit", field.name()),
        (_, Unit::Length) => format!("`{}` is in metres", field.name()),
        (_, unit) => format!("the unit of `{}` is {}", field.name(), unit.symbol()),
    };
    format!("has the column `{}`, whose unit is not one that is taken; {cure}", echo(name))
}
