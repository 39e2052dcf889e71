//! Heights that a 3GPP model was not made for. Most often they are above the sea.

use std::ops::RangeInclusive;

use super::Finder;
use crate::choices::Link;
use crate::fields::relations::Way;
use crate::link_budget::convert::path_loss::PathLoss;
use crate::problem::error::Location;
use crate::problem::warning::WarningKind;
use crate::text::short;

/// The models know no relay. One on an ordinary mast, in metres, passes for either end.
const MAST: RangeInclusive<f64> = 2.5..=40.0;

impl Finder<'_> {
    pub fn heights(&mut self, link: Link) {
        let links = self.links;
        let inputs = self.inputs;
        let ends = self.links.coordinates.ends(link);
        let PathLoss::Standard(model) = links.path_losses[link as usize] else { return };
        if !inputs.has(ends[1][1]) {
            return;
        }
        let [base, terminal] = model.heights();
        // The end that is outside the model, and the role that it has there.
        let misfit = |user: usize| {
            let [from, to] = ends
                .map(|end| inputs.get(Location::of(user, end[2])).unwrap_or(inputs.number(end[2])));
            let as_terminal = |end| (end, &terminal, "lower end, its terminal");
            let as_base = |end| (end, &base, "higher end, its base station");
            let roles = match link {
                Link::SourceRelay if MAST.contains(&to) => [Some(as_terminal(0)), None],
                Link::RelayDestination if MAST.contains(&from) => {
                    [(!terminal.contains(&to)).then(|| as_base(1)), None]
                }
                _ => [
                    Some(as_terminal(usize::from(to < from))),
                    Some(as_base(usize::from(to >= from))),
                ],
            };
            let (end, range, role) = roles
                .into_iter()
                .flatten()
                .find(|(end, range, _)| !range.contains(&[from, to][*end]))?;
            (links.way(user, link).0 == Way::Positions).then_some((
                inputs.in_force(user, &ends[end][2..])?,
                range,
                role,
            ))
        };
        if let Some(((location, height), range, role)) =
            (0..self.problem.cell.users).find_map(misfit)
        {
            let detail = format!(
                "is {} m, outside the {} to {} m that the model of the link from {} allows its {role}; give the height above the ground, and for a drone use `free_space`",
                short(height),
                range.start(),
                range.end(),
                link.in_words()
            );
            self.warn(WarningKind::OutsideModel, location, detail);
        }
    }
}
