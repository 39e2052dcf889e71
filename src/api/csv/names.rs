//! What a column is, by its name.

use relay_power_solver::fields::coordinates::DEGREES;
use relay_power_solver::fields::hints::words;

use super::column::CsvColumn;
use super::subject::Subject;
use super::units;
use crate::Field;

/// The fields that a file can have, under each of their names, and the letters of those.
pub struct Names {
    written: Vec<(&'static str, Field)>,
    letters: Vec<String>,
}

impl Names {
    pub fn of(subject: Subject) -> Self {
        let spellings = |field: Field| {
            // Drive tests and site planners write these out.
            let others =
                if DEGREES.source[..2].contains(&field) { field.row().also_called } else { &[] };
            [field.name()].into_iter().chain(others.iter().copied()).map(move |name| (name, field))
        };
        Self::new(Field::all().filter(|&field| subject.takes(field)).flat_map(spellings).collect())
    }

    pub fn new(written: Vec<(&'static str, Field)>) -> Self {
        Self { letters: written.iter().map(|(name, _)| words(name).concat()).collect(), written }
    }

    /// The field whose own name this is, letter case and separators aside.
    pub fn exactly(&self, name: &str) -> Option<Field> {
        let letters = words(&name.replace('%', " percent")).concat();
        Some(self.written[self.letters.iter().position(|known| *known == letters)?].1)
    }

    /// With its name as it is to be shown. `unit` is what a row of units has under it.
    pub fn column(&self, index: usize, name: &str, unit: Option<&String>) -> (CsvColumn, String) {
        let plain = self.exactly(name);
        let takes_a_unit =
            !name.is_empty() && plain.is_none_or(|field| field.row().range().is_some());
        let adds_a_unit = |unit: &&String| !units::is_none(unit) && !units::ends_with(name, unit);
        if let Some(unit) = unit.filter(|_| takes_a_unit).filter(adds_a_unit) {
            let name = format!("{name} ({})", unit.trim_matches(['(', ')', '[', ']']));
            return (
                units::column(&name, &self.written)
                    .or(plain.map(CsvColumn::WrongUnit))
                    .unwrap_or(CsvColumn::Unknown),
                name,
            );
        }
        let is_index = index == 0
            && ["", "unnamed0", "index", "row", "no"].contains(&words(name).concat().as_str());
        let other = if is_index { CsvColumn::Index } else { CsvColumn::Unknown };
        (
            plain
                .map(CsvColumn::Field)
                .or_else(|| units::column(name, &self.written))
                .unwrap_or(other),
            name.to_owned(),
        )
    }
}
