//! An answer as columns of cells, one cell a user, for the table and for CSV.

use relay_power_solver::fields::value::IdRef;
use relay_power_solver::problem::output::About;

use crate::api::answer::Answer;
use crate::{Id, Output, Placement};

#[derive(Clone, Copy)]
pub enum Cell<'a> {
    Empty,
    Number(f64),
    Integer(i128),
    Text(&'a str),
    Flag(bool),
}

impl<'a> Cell<'a> {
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
    /// Empty for a column that is only in CSV.
    pub heading: String,
    pub cells: Vec<Cell<'a>>,
}

pub fn heading(About { label, unit, .. }: &About) -> String {
    if unit.is_empty() { (*label).to_owned() } else { format!("{label} ({unit})") }
}

/// The name and the text of each coordinate on the ground. It keeps its decimals however large it is,
/// since a grid's origin may be far away.
pub fn best_place(found: &Placement) -> [(&'static str, String); 2] {
    [0, 1].map(|axis| {
        let text = match found.relay[axis] {
            degrees if found.in_degrees => format!("{degrees:.7}"),
            length if length == 0.0 || (0.01..1e15).contains(&length.abs()) => {
                format!("{length:.4}")
            }
            length => format!("{length:.6e}"),
        };
        (found.axes()[axis], text)
    })
}

/// An output's one cell, or a cell for each of so many users.
pub fn cells(output: Output<'_>, users: usize) -> Vec<Cell<'_>> {
    match output {
        Output::Number(number) => vec![Cell::of(number)],
        Output::Count(count) => vec![Cell::Integer(count as i128)],
        Output::Word(word) => vec![Cell::Text(word)],
        Output::Numbers(numbers) => numbers.iter().copied().map(Cell::of).collect(),
        Output::Statuses(statuses) => statuses.iter().map(|own| Cell::Text(own.name())).collect(),
        Output::Indices(indices) => indices
            .iter()
            .map(|own| own.map_or(Cell::Empty, |at| Cell::Integer(at as i128)))
            .collect(),
        Output::Counts(counts) => {
            counts.iter().map(|&count| Cell::Integer(count as i128)).collect()
        }
        Output::Users(listed) => {
            let mut flags = vec![Cell::Flag(false); users];
            listed.iter().for_each(|&user| flags[user] = Cell::Flag(true));
            flags
        }
        _ => vec![Cell::Empty; users.max(1)],
    }
}

/// The users' indices, their ids if they have any, and each column that the answer has.
pub fn user_columns(answer: Answer<'_>) -> Vec<UserColumn<'_>> {
    let ids = answer.ids();
    let id = |user: usize| Cell::of_id(ids.given.get(user).and_then(Option::as_ref));
    let own = |name: &'static str, cells| UserColumn { name, heading: name.to_owned(), cells };
    let mut columns = vec![own("user", (0..ids.users as i128).map(Cell::Integer).collect())];
    columns.extend((!ids.is_empty()).then(|| own("id", (0..ids.users).map(id).collect())));
    for part in answer.parts().into_iter().filter(|part| part.value.is_column()) {
        let (name, cells) = (part.about.name, cells(part.value, ids.users));
        columns.push(UserColumn { name, heading: heading(part.about), cells });
    }
    columns
}
