//! Fields that are given, but change nothing.

use super::Finder;
use crate::link_budget::fields::table::{self as field, PATH_LOSSES};
use crate::problem::settings::Objective;
use crate::problem::warning::WarningKind::Unused;

impl Finder<'_> {
    pub fn unused(&mut self) {
        let inputs = self.inputs;
        if !inputs.has_any(PATH_LOSSES.as_flattened()) {
            self.suspect(
                Unused,
                field::FREQUENCY,
                |_| true,
                "but nothing uses it; name a `path_loss`, such as `free_space`",
            );
        }
        if !matches!(self.problem.objective, Objective::EnergyEfficiency { .. }) {
            for &field in field::CIRCUIT {
                self.suspect(
                    Unused,
                    field,
                    |_| true,
                    "but only the `objective` `energy_efficiency` uses it",
                );
            }
        }
    }
}
