//! The answer to a cover: an assignment, and where its relays stand.

use crate::problem::output::Read::Count;
use crate::problem::output::{Output, OutputRow, by_name};
use crate::study::assign::answer::Assignment;

/// The fewest relays that were found to meet the most floors.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Cover {
    /// That on the chosen sites, which are its `relays`. Its allocation always has `unmet`.
    pub assignment: Assignment,
    /// One for each of those relays.
    pub sites: Vec<Site>,
    /// It is proven that no fewer relays meet as many floors.
    pub relays_at_least: usize,
    /// The users of `unmet` whose floor no site could meet, even with its whole budget.
    #[doc(hidden)]
    pub out_of_reach: Vec<usize>,
    #[doc(hidden)]
    pub in_degrees: bool,
}

/// Where one relay of a [`Cover`] stands.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Site {
    /// Its place among the sites that were given, or `None` for a point of the grid.
    pub index: Option<usize>,
    /// As `x`, `y` and `z`, or `lon`, `lat` and `z`, where it has a position.
    pub position: Option<[f64; 3]>,
}

pub static COVER: &[OutputRow<Cover>] = &[OutputRow::new(
    "relays_at_least",
    Count(|found: &Cover| Some(found.relays_at_least)),
    "A proven lower bound on the relays that would meet as many floors. Where it equals the length of `relays`, that count is the fewest.",
)
.always()];

impl Cover {
    /// Its assignment's [outputs](Assignment::outputs), and then `relays_at_least`.
    pub fn outputs(&self) -> impl Iterator<Item = (&'static str, Option<Output<'_>>)> {
        self.assignment.outputs().chain(by_name(COVER, self))
    }

    /// A site's index and coordinates, by their names in the HTTP API. One that it lacks is `None`.
    #[doc(hidden)]
    pub fn site_outputs(&self, relay: usize) -> [(&'static str, Option<Output<'static>>); 4] {
        let Site { index, position } = self.sites[relay];
        let [across, up] = if self.in_degrees { ["lon", "lat"] } else { ["x", "y"] };
        let coordinate = |axis: usize| position.map(|at| Output::Number(at[axis]));
        [
            ("site", index.map(Output::Count)),
            (across, coordinate(0)),
            (up, coordinate(1)),
            ("z", coordinate(2)),
        ]
    }
}
