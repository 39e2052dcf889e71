//! What to say where no place meets the floors. The error of any one place would mislead: a user that is
//! out of reach there may be served well at another.

use crate::link_budget::builder::ProblemBuilder;
use crate::problem::error::{Error, at_least};
use crate::study::simplex::Point;
use crate::text::listed;

/// The place that meets the most floors.
pub struct Nearest {
    pub place: Point,
    pub floors: usize,
    pub unmet: Vec<usize>,
}

/// Gives `error` the words for the whole search.
pub fn reword(mut error: Error, builder: &ProblemBuilder, nearest: &Nearest) -> Error {
    let Nearest { place, floors, unmet } = nearest;
    let coordinates = builder.coordinates();
    let [across, up] = [0, 1].map(|axis| {
        let decimals = if coordinates.are_degrees {
            5
        } else if place[axis].abs() < 100.0 {
            2
        } else {
            0
        };
        format!("{} {:.decimals$}", coordinates.source[axis].name(), place[axis])
    });
    let finding = format!(
        "no place meets every floor. The best, at {across} and {up}, meets {} of {floors} and misses user{} {}. Set `if_infeasible` to `drop` to get that place",
        floors - unmet.len(),
        if unmet.len() == 1 { "" } else { "s" },
        listed(unmet.iter().map(|&user| builder.name_of(user))),
    );
    match &mut error {
        Error::RateOutOfReach { of_every_place, .. } => {
            *of_every_place = Some(format!(
                "{finding}, lower the floors, or use `cover` to find how many relays they need"
            ));
        }
        Error::BudgetTooSmall { power_required, power_required_dbm, of_every_place, .. } => {
            *of_every_place = Some(format!(
                "{finding}, use `cover` to find how many relays the floors need, or raise the budget to {}",
                at_least(*power_required, *power_required_dbm)
            ));
        }
        _ => {}
    }
    error
}
