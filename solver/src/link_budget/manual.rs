//! Checks the manual's tables of fields against the field table.

use crate::fields::Field;
use crate::fields::row::{Fallback, FieldKind, Stands};
use crate::problem::warning::WarningKind;
use crate::text::short;

fn line(field: Field) -> String {
    let row = field.row();
    let number = |value: f64| {
        if value.abs() >= 1e5 && value % 10.0 == 0.0 { format!("{value:e}") } else { short(value) }
    };
    let range = row.range().map(|range| {
        match (
            range.low.is_finite(),
            range.high < 1e19 || range.high == 1e20 || range.high == 1e100,
        ) {
            (false, _) => format!("up to {}", number(range.high)),
            (_, false) => format!("from {}", number(range.low)),
            _ => format!(
                "{}{} to {}",
                if range.zero { "0, or " } else { "" },
                number(range.low),
                number(range.high)
            ),
        }
    });
    let per_link = (!field.parts().is_empty() && !matches!(row.kind, FieldKind::Group))
        .then(|| "or per link".to_owned());
    let values: Vec<String> = range
        .into_iter()
        .chain(row.words.iter().map(|word| format!("`{word}`")))
        .chain(per_link)
        .collect();
    let default = match row.default {
        Fallback::None => String::new(),
        Fallback::Number(value) => number(value),
        Fallback::Word(word) => format!("`{word}`"),
    };
    let stands = match row.stands {
        Stands::Top => "top",
        Stands::UserOrTop => "user",
        Stands::User => "user only",
    };
    let cells = [
        &format!("`{}`", field.name()),
        stands,
        row.unit.symbol(),
        &values.join(", "),
        &default,
        row.description,
    ];
    format!("| {} |", cells.join(" | ")).replace("|  |", "| |").replace("|  |", "| |")
}

#[test]
fn the_manual_has_each_fields_row_and_no_other() {
    let shown: Vec<&str> = include_str!("../../../docs/fields.md")
        .lines()
        .filter(|line| line.starts_with("| `"))
        .collect();
    let owed: Vec<String> =
        Field::all().filter(|&field| field.whole() == field).map(line).collect();
    let missing: Vec<&str> =
        owed.iter().map(String::as_str).filter(|line| !shown.contains(line)).collect();
    assert!(missing.is_empty(), "docs/fields.md lacks:\n{}\n", missing.join("\n"));
    assert_eq!(shown.len(), owed.len());
}

#[test]
fn the_manual_has_each_kind_of_warning() {
    for kind in WarningKind::ALL {
        assert!(
            include_str!("../../../docs/warnings.md").contains(&format!("`{}`", kind.name())),
            "{kind:?}"
        );
    }
}
