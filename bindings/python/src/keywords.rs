//! Each task's keywords, with the words that `help` shows for them.

use relay_power_solver::fields::row::{Fallback, Stands};
use relay_power_solver::{Field, Task};

const USERS: &str =
    "A table, a dict of columns or a list of dicts, with the fields that users have.";
const RELAYS: &str =
    "A list of dicts or a table, with each relay's position and what else differs for it.";
const ERRORS: &str = "With \"coerce\", a batch goes on past a cell that fails. Default \"raise\".";

pub fn takes_relays(task: Task) -> bool {
    matches!(task, Task::Assign | Task::Cover)
}

pub fn of(task: Task) -> Vec<(&'static str, String)> {
    let mut keywords = vec![("users", USERS.to_owned())];
    keywords.extend(takes_relays(task).then(|| ("relays", RELAYS.to_owned())));
    let fields = Field::all().filter(|field| field.is_for(task) && !field.is_part());
    keywords.extend(fields.map(|field| (field.name(), description(field))));
    keywords.push(("errors", ERRORS.to_owned()));
    keywords
}

fn description(field: Field) -> String {
    let row = field.row();
    let mut sentences = vec![row.description.to_owned()];
    if !row.unit.is_plain() {
        sentences.push(format!("Unit: {}.", row.unit.symbol()));
    }
    if !row.words.is_empty() {
        let verb = if row.range().is_some() { "Also takes" } else { "Takes" };
        sentences.push(format!("{verb} \"{}\".", row.words.join("\", \"")));
    }
    if !field.parts().is_empty() {
        let keys: Vec<&str> = field.parts().iter().map(|part| part.key()).collect();
        sentences.push(format!("Its parts go in a dict: \"{}\".", keys.join("\", \"")));
    }
    match row.stands {
        Stands::Top => {}
        Stands::UserOrTop => sentences.push("One value for all users, or one each.".to_owned()),
        Stands::User => sentences.push("One for each user.".to_owned()),
    }
    match row.default {
        Fallback::None => {}
        Fallback::Number(number) => sentences.push(format!("Default {number}.")),
        Fallback::Word(word) => sentences.push(format!("Default \"{word}\".")),
    }
    sentences.join(" ")
}
