//! Which field a heading names.

use std::collections::HashMap;

use relay_power_solver::fields::Quantity;
use relay_power_solver::fields::unit::Unit;
use relay_power_solver::fields::written_unit::Scale;

use super::column::Meaning;
use super::units::{self, letters, stem};
use crate::Field;

/// A shorter name is one edit from too many other words.
const LETTERS_TO_MISSPELL: usize = 6;

/// Some fields, by the letters of their names.
#[derive(Default)]
pub struct Names {
    whole: HashMap<String, (&'static str, Field)>,
    /// Those that take numbers, without the name's unit.
    stems: HashMap<String, Vec<Field>>,
}

impl FromIterator<(&'static str, Field)> for Names {
    fn from_iter<I: IntoIterator<Item = (&'static str, Field)>>(named: I) -> Self {
        let mut names = Self::default();
        for (name, field) in named {
            names.whole.entry(letters(name)).or_insert((name, field));
            if field.row().range().is_some() {
                names.stems.entry(stem(name)).or_default().push(field);
            }
        }
        names
    }
}

impl Names {
    pub fn meaning(&self, heading: &str) -> Option<Meaning> {
        self.with_a_known_unit(heading).or_else(|| self.with_no_unit(heading))
    }

    fn with_a_known_unit(&self, heading: &str) -> Option<Meaning> {
        let (before, unit) = units::split(heading)?;
        let fitting = |&field: &Field| Some(Meaning::Field(field, units::scale(&unit, field)?));
        if let Some(fields) = self.stems.get(&before) {
            // A count of bytes beside another field's name, as in `max_rate_bytes`, is some other quantity.
            let is_other = units::scale(&unit, Field::BUFFER_BYTES).is_some();
            let misfit = (!is_other).then_some(Meaning::WrongUnit(fields[0]));
            // The unit may suit only another spelling, as in `Required rate (bit/s/Hz)`.
            let has_the_stem = |other: &&Field| stem(other.name()) == stem(fields[0].name());
            let mut spellings =
                fields.iter().chain(fields[0].spellings().iter().filter(has_the_stem));
            let by_name = self.whole.get(&letters(heading)).map(|&(_, field)| as_it_is(field));
            return by_name.or(spellings.find_map(fitting)).or(misfit);
        }
        // A heading such as `min_rate_bps (Mbps)` has two units, and either may be the true one.
        let &(_, field) = self.whole.get(&before).filter(|(_, field)| takes_numbers(*field))?;
        let agrees = units::scale(&unit, field) == Some(Scale::Same);
        Some(if agrees { as_it_is(field) } else { Meaning::WrongUnit(field) })
    }

    fn with_no_unit(&self, heading: &str) -> Option<Meaning> {
        if let Some(before) = units::before_a_bracket(heading) {
            let by_stem = self.stems.get(&before).map(|fields| fields[0]);
            let named = by_stem.or(self.whole.get(&before).map(|&(_, field)| field));
            // A bracket may hold a link too, as in `rician_k (rd)`.
            let is_a_part =
                before != letters(heading) && self.whole.contains_key(&letters(heading));
            if let Some(field) = named.filter(|&field| takes_numbers(field) && !is_a_part) {
                return Some(Meaning::WrongUnit(field));
            }
        }
        match self.whole.get(&letters(heading)) {
            // A heading in plain words was not copied from the manual, so its author may not know the unit.
            Some(&(name, field)) if is_in_plain_words(heading, name, field) => {
                Some(Meaning::NoUnit(field))
            }
            Some(&(_, field)) => Some(as_it_is(field)),
            None => {
                let field = self.stems.get(&letters(heading))?[0];
                is_a_rate_or_a_transmit_power(field).then_some(Meaning::NoUnit(field))
            }
        }
    }

    /// The field whose name is one edit from the heading, with or without its unit.
    pub fn misspelt(&self, heading: &str) -> Option<Field> {
        let written = [Some(letters(heading)), units::split(heading).map(|(before, _)| before)];
        let is_near = |known: &str, typed: &String| {
            known.len() >= LETTERS_TO_MISSPELL
                && known.len().abs_diff(typed.len()) <= 1
                && strsim::damerau_levenshtein(known, typed) == 1
        };
        let near = self.whole.iter().filter(|(known, (name, _))| {
            written.iter().flatten().any(|typed| is_near(known, typed))
                || written[1].as_ref().is_some_and(|typed| is_near(&stem(name), typed))
        });
        near.map(|(_, &(_, field))| field).min_by_key(|field| field.name())
    }
}

fn as_it_is(field: Field) -> Meaning {
    Meaning::Field(field, Scale::Same)
}

fn takes_numbers(field: Field) -> bool {
    field.row().range().is_some()
}

fn is_in_plain_words(heading: &str, name: &str, field: Field) -> bool {
    field.row().unit == Unit::BitsPerHertz
        && field.row().quantity.is_some()
        && !heading.trim_start_matches(['#', ' ']).eq_ignore_ascii_case(name)
}

fn is_a_rate_or_a_transmit_power(field: Field) -> bool {
    use Quantity::{Budget, Demand, Floor, SourcePower};
    matches!(field.row().quantity, Some(Floor | Demand | SourcePower | Budget))
}
