//! What each heading of a file means, given the caller's `--ignore` and `--rename`.

use relay_power_solver::fields::hints::words;
use relay_power_solver::text::echo;

use super::column::{Column, Meaning};
use super::names::Names;
use super::other_names;
use super::subject::Subject;
use super::units::{self, letters};
use crate::Field;
use crate::api::refusal::{Kind, Refusal};

const OF_AN_INDEX: [&str; 5] = ["", "unnamed0", "index", "row", "no"];

/// What the caller says of a file's headings.
#[derive(Default)]
pub struct Wishes {
    pub ignore: Vec<String>,
    /// A heading, and the name under which it is read.
    pub rename: Vec<(String, String)>,
}

impl Wishes {
    /// A renaming that came to nothing would lose its column unnoticed.
    pub fn check_renamed(&self, columns: &[Column]) -> Result<(), Refusal> {
        for (heading, name) in &self.rename {
            let cause = match columns.iter().find(|column| is_called(&column.heading, heading)) {
                None => format!("no CSV file has the column `{}`", echo(heading)),
                Some(column) if column.meaning == Meaning::Unknown => {
                    format!("`{}` is no field that a row can have", echo(name))
                }
                Some(_) => continue,
            };
            return Err(Refusal::new(Kind::InvalidRequest, format!("--rename: {cause}")));
        }
        Ok(())
    }
}

/// Whether the caller's `name` is this heading, with or without its unit.
fn is_called(heading: &str, name: &str) -> bool {
    let name = letters(name);
    letters(heading) == name || units::split(heading).is_some_and(|(before, _)| before == name)
}

pub struct Headings<'a> {
    pub own: Names,
    others: Names,
    wishes: &'a Wishes,
}

impl<'a> Headings<'a> {
    pub fn new(subject: Subject, wishes: &'a Wishes) -> Self {
        let own = Field::all().filter(|&field| subject.takes(field));
        let own = own.map(|field| (field.name(), field)).collect();
        Self { own, others: other_names::of(subject), wishes }
    }

    /// `below` is what a row of units has under the heading.
    pub fn column(&self, index: usize, heading: &str, below: &str) -> Column {
        let heading = heading.split_whitespace().collect::<Vec<_>>().join(" ");
        let is_an_id =
            |names: &Names| matches!(names.meaning(&heading), Some(Meaning::Field(Field::ID, _)));
        let heading = match below.is_empty() || is_an_id(&self.own) || is_an_id(&self.others) {
            true => heading,
            false => units::joined(&heading, below),
        };
        let renamed = self.renamed(&heading);
        let name = renamed.as_ref().unwrap_or(&heading);
        let by_own_name = self.own.meaning(name);
        let meaning = match by_own_name.or_else(|| self.others.meaning(name)) {
            _ if self.wishes.ignore.iter().any(|name| is_called(&heading, name)) => {
                Meaning::Ignored
            }
            Some(Meaning::Field(field, _)) if units::is_a_rate_in_bytes(&heading, field) => {
                Meaning::WrongUnit(field)
            }
            Some(meaning) => meaning,
            None if index == 0 && OF_AN_INDEX.contains(&&*letters(name)) => Meaning::Index,
            None => Meaning::Unknown,
        };
        Column { heading, meaning, has_own_name: by_own_name.is_some() }
    }

    /// The heading's unit still holds, unless the new name has one in brackets.
    fn renamed(&self, heading: &str) -> Option<String> {
        let (_, name) = self.wishes.rename.iter().find(|(old, _)| is_called(heading, old))?;
        let keeps_unit = units::before_a_bracket(name).is_none() && words(name) != ["id"];
        Some(match units::split(heading).filter(|_| keeps_unit) {
            Some((_, unit)) => format!("{} ({unit})", units::stem(name)),
            None => name.clone(),
        })
    }
}
