//! The unit in a heading, such as `x (m)`, `ps [dBm]` or `min_rate_mbps`.

use relay_power_solver::fields::hints::words;
use relay_power_solver::fields::table::BLOCKED;
use relay_power_solver::fields::unit::Unit;
use relay_power_solver::fields::written_unit::{Scale, is_unit, meanings};

use crate::Field;

const LONG_WORDS: [(&str, &str); 4] =
    [("minimum", "min"), ("maximum", "max"), ("sec", "s"), ("second", "s")];

/// A heading's words, with signs spelled out.
fn words_of(heading: &str) -> Vec<String> {
    let mut words = words(&heading.replace('%', " percent ").replace('°', " deg "));
    words.retain(|word| word != "in");
    for word in &mut words {
        if let Some((_, short)) = LONG_WORDS.iter().find(|(long, _)| long == word) {
            *word = (*short).to_owned();
        }
    }
    words
}

/// What is left of a name, letter case and separators aside.
pub fn letters(heading: &str) -> String {
    words_of(heading).concat()
}

/// The letters before the unit that a heading ends with, and that unit.
pub fn split(heading: &str) -> Option<(String, String)> {
    let words = words_of(heading);
    (words.len().saturating_sub(3)..words.len())
        .map(|start| (words[..start].concat(), words[start..].join("/")))
        .find(|(_, unit)| is_unit(unit))
}

/// The letters before a last bracket, whatever that holds.
pub fn before_a_bracket(heading: &str) -> Option<String> {
    let (before, inside) = heading.strip_suffix([')', ']'])?.rsplit_once(['(', '['])?;
    (!is_none(inside)).then(|| letters(before))
}

/// A name's letters, without the unit that it has.
pub fn stem(name: &str) -> String {
    words(name).into_iter().filter(|word| !is_unit(word)).collect()
}

/// How a number in this unit becomes the field's, if we can convert it.
pub fn scale(written: &str, field: Field) -> Option<Scale> {
    let of_field = field.row().unit;
    let is_a_ratio = matches!(of_field, Unit::Share | Unit::None | Unit::Subchannels);
    let suits = |unit: Unit| unit == of_field || unit == Unit::Linear && is_a_ratio;
    let unit = meanings(written).find(|unit| suits(unit.ours))?;
    (unit.scale != Scale::ByHand).then_some(unit.scale)
}

/// Only the letter's case tells bytes from bits. A name in capitals says nothing.
pub fn is_a_rate_in_bytes(heading: &str, field: Field) -> bool {
    is_a_rate(field) && ["B/s", "Bps", "byte", "Byte"].iter().any(|way| heading.contains(way))
}

pub fn is_a_rate(field: Field) -> bool {
    matches!(field.row().unit, Unit::BitsPerSecond | Unit::BitsPerHertz)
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
    let is_only_a_unit = |cell: &String| split(cell).is_some_and(|(before, _)| before.is_empty());
    cells.iter().all(|cell| is_none(cell))
        || !cells.iter().any(is_value) && cells.iter().any(is_only_a_unit)
}

/// A heading with the unit that stands under it, unless it has that already.
pub fn joined(heading: &str, below: &str) -> String {
    let [own, added] = [heading, below].map(|text| Some(meanings(&split(text)?.1).next()?.ways));
    match is_none(below) || heading.is_empty() || own.is_some() && own == added {
        true => heading.to_owned(),
        false => format!("{heading} ({})", below.trim_matches(['(', ')', '[', ']'])),
    }
}
