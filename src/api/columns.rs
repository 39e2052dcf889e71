//! An answer as columns of cells, one cell a user, for the table and for CSV.

use relay_power_solver::fields::value::IdRef;
use relay_power_solver::problem::output::About;
use relay_power_solver::request::outcome::Outcome;

use serde::Serialize;

use crate::api::answer::Answer;
use crate::{Id, Output, Placement};

#[derive(Clone, Copy, Serialize)]
#[serde(untagged)]
pub enum Datum<'a> {
    Empty,
    Number(f64),
    Integer(i128),
    Text(&'a str),
    Flag(bool),
}

impl<'a> Datum<'a> {
    pub fn of_id(id: Option<&'a Id>) -> Self {
        match id.map(IdRef::from) {
            Some(IdRef::Integer(number)) => Self::Integer(number),
            Some(IdRef::Text(text)) => Self::Text(text),
            None => Self::Empty,
        }
    }

    /// What JSON writes as `null` is empty.
    pub fn of(number: f64) -> Self {
        if number.is_finite() { Self::Number(number) } else { Self::Empty }
    }
}

pub struct UserColumn<'a> {
    pub name: &'static str,
    /// `None` for a column that is no output.
    pub about: Option<&'static About>,
    pub cells: Vec<Datum<'a>>,
}

/// A coordinate keeps its decimals however large it is, since a grid's origin may be far away.
pub fn coordinate(value: f64, in_degrees: bool) -> String {
    match value {
        degrees if in_degrees => format!("{degrees:.7}"),
        length if length == 0.0 || (0.01..1e15).contains(&length.abs()) => format!("{length:.4}"),
        length => format!("{length:.6e}"),
    }
}

/// The name and the text of each coordinate on the ground.
pub fn best_place(found: &Placement) -> [(&'static str, String); 2] {
    [0, 1].map(|axis| (found.axes()[axis], coordinate(found.relay[axis], found.in_degrees)))
}

/// An output's one cell, or a cell for each of so many users.
pub fn cells(output: Output<'_>, users: usize) -> Vec<Datum<'_>> {
    match output {
        Output::Number(number) => vec![Datum::of(number)],
        Output::Count(count) => vec![Datum::Integer(count as i128)],
        Output::Word(word) => vec![Datum::Text(word)],
        Output::Numbers(numbers) => numbers.iter().copied().map(Datum::of).collect(),
        Output::Statuses(statuses) => {
            statuses.iter().map(|status| Datum::Text(status.name())).collect()
        }
        Output::Indices(indices) => indices
            .iter()
            .map(|index| index.map_or(Datum::Empty, |at| Datum::Integer(at as i128)))
            .collect(),
        Output::Counts(counts) => {
            counts.iter().map(|&count| Datum::Integer(count as i128)).collect()
        }
        Output::Users(listed) => {
            let mut flags = vec![Datum::Flag(false); users];
            listed.iter().for_each(|&user| flags[user] = Datum::Flag(true));
            flags
        }
        _ => vec![Datum::Empty; users.max(1)],
    }
}

/// The users' indices, their ids if they have any, each column that the answer has, and why a cover leaves a floor unmet.
pub fn user_columns(answer: Answer<'_>) -> Vec<UserColumn<'_>> {
    let ids = answer.ids();
    let id = |user: usize| Datum::of_id(ids.given.get(user).and_then(Option::as_ref));
    let plain = |name: &'static str, cells| UserColumn { name, about: None, cells };
    let mut columns = vec![plain("user", (0..ids.users as i128).map(Datum::Integer).collect())];
    columns.extend((!ids.is_empty()).then(|| plain("id", (0..ids.users).map(id).collect())));
    for part in answer.parts().into_iter().filter(|part| part.value.is_column()) {
        let name = part.about.name;
        let cells = cells(part.value, ids.users);
        columns.push(UserColumn { name, about: Some(part.about), cells });
    }
    if let Outcome::Cover(found) = answer.outcome {
        columns.push(plain("out_of_reach", cells(Output::Users(&found.out_of_reach), ids.users)));
    }
    columns
}
