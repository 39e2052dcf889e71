//! Which of a header's columns are left out, and which may not be.

use relay_power_solver::fields::coordinates::{BOTH, DEGREES};
use relay_power_solver::fields::hints::{self, Cure};
use relay_power_solver::fields::unit::Unit;
use relay_power_solver::problem::error::MAX_FAULTS;
use relay_power_solver::text::echo;

use super::column::{Column, Meaning};
use super::names::Names;
use super::subject::Subject;
use super::units::{self, stem};
use crate::Field;

/// Marks the ids past the first, and the coordinates that are there only as a note. A drive test has its
/// degrees in each row, whether or not the request has any use for them.
pub fn mark_spares(columns: &mut [Column], subject: Subject) {
    let mut ids: Vec<_> = columns.iter_mut().filter(|c| c.field() == Some(Field::ID)).collect();
    ids.sort_by_key(|column| !column.has_own_name);
    for column in ids.into_iter().skip(1) {
        column.meaning = Meaning::Spare("another column gives the `id`");
    }
    let has = |field| columns.iter().any(|column| column.field() == Some(field));
    let [has_lengths, has_degrees] = BOTH.map(|kind| has(kind.source[0]) || has(kind.source[1]));
    let (spare, reason) = match subject.takes_degrees(has_lengths) {
        true if has_degrees => (BOTH[0], "the request's positions are `lat` and `lon`"),
        true => return,
        false => (
            &DEGREES,
            "no other position is in degrees; give the relay and the destination as `lat` and `lon` too",
        ),
    };
    for column in columns {
        if column.named().is_some_and(|field| spare.source[..2].contains(&field)) {
            column.meaning = Meaning::Spare(reason);
        }
    }
}

/// Why a column can neither be read nor left out. `earlier` are the columns before it.
pub fn fault(column: &Column, earlier: &[Column], own_names: &Names) -> Option<String> {
    let heading = echo(&column.heading);
    match column.meaning {
        Meaning::WrongUnit(field) => {
            Some(format!("has a unit that is not taken; {}", conversion(&column.heading, field)))
        }
        Meaning::NoUnit(field) if units::is_a_rate(field) => Some(format!(
            "names no unit; write `{heading} (Mbit/s)`, `{heading} (kbit/s)` or `{heading} (bit/s/Hz)`"
        )),
        Meaning::NoUnit(_) => Some(format!(
            "names no unit; write `{heading} (dBm)`, `{heading} (mW)` or `{heading} (W)`"
        )),
        Meaning::Field(field, _) => {
            // Under their own names, two spellings may each serve some of the rows.
            let is_a_rival = |other: &&Column| {
                let both_own = column.has_own_name && other.has_own_name;
                other.field().is_some_and(|its| {
                    its == field || !both_own && field.spellings().contains(&its)
                })
            };
            let rival = echo(&earlier.iter().find(is_a_rival)?.heading);
            Some(format!("and `{rival}` are two columns for `{}`", field.name()))
        }
        Meaning::Unknown => {
            let field = own_names.misspelt(&column.heading)?;
            Some(format!("is no field; did you mean `{}`?", field.name()))
        }
        Meaning::Index | Meaning::Ignored | Meaning::Spare(_) => None,
    }
}

fn conversion(heading: &str, field: Field) -> String {
    let name = field.name();
    match (hints::cure(heading, |other| stem(other.name()) == stem(name)), field.row().unit) {
        _ if units::is_a_rate_in_bytes(heading, field) => {
            "give bit/s, which is 8 times the bytes a second".to_owned()
        }
        _ if units::is_a_rate(field) && field.row().quantity.is_some() => {
            "name one unit, from bit/s, kbit/s, Mbit/s and bit/s/Hz".to_owned()
        }
        (Some(Cure::Convert(advice)), _) => advice,
        (_, unit) if unit.is_plain() => format!("`{name}` has no unit"),
        (_, Unit::Length) => format!("`{name}` is in metres"),
        (_, unit) => format!("the unit of `{name}` is {}", unit.symbol()),
    }
}

/// The one warning that names the columns that are left out, each with its reason or a hint.
pub fn left_out(columns: &[Column], subject: Subject) -> Option<String> {
    let named = columns.iter().filter(|column| !column.heading.is_empty()).filter_map(|column| {
        let remark = match column.meaning {
            Meaning::Spare(reason) => Some(reason.to_owned()),
            Meaning::Unknown => hints::cure(&column.heading, |field| subject.takes(field))
                .map(|cure| cure.to_string()),
            _ => return None,
        };
        let remark = remark.map(|remark| format!(" ({remark})")).unwrap_or_default();
        Some(format!("`{}`{remark}", echo(&column.heading)))
    });
    let named: Vec<String> = named.take(MAX_FAULTS).collect();
    (!named.is_empty()).then(|| format!("these columns are left out: {}", named.join(", ")))
}

/// What to do where a field is missing, and one of these headings may hold it.
pub fn how_to_rename<'a>(headings: impl Iterator<Item = &'a str>) -> String {
    let shown: Vec<String> = headings.take(MAX_FAULTS).map(echo).collect();
    let cure = "read one of them under a field's name with --rename 'HEADING=FIELD'";
    format!("the file's headings are `{}`; {cure}", shown.join("`, `"))
}
