//! Fields that are given, but change nothing.

use super::Finder;
use crate::choices::Link;
use crate::fields::Field;
use crate::fields::Quantity;
use crate::fields::relations::Way;
use crate::link_budget::one_gain;
use crate::problem::settings::Objective;
use crate::problem::warning::WarningKind::{NoNoise, Unused};

impl Finder<'_> {
    pub fn unused(&mut self) {
        let inputs = self.inputs;
        if !inputs.has_any(Field::PATH_LOSS.with_parts()) {
            self.suspect(
                Unused,
                Field::FREQUENCY_HZ,
                |_| true,
                "but nothing uses it; name a `path_loss`, such as `free_space`",
            );
        }
        if !matches!(self.problem.cell.objective, Objective::EnergyEfficiency { .. }) {
            for &field in Quantity::CircuitPower.fields() {
                self.suspect(
                    Unused,
                    field,
                    |_| true,
                    "but only the `objective` `energy_efficiency` uses it",
                );
            }
        }
    }

    pub fn unused_by_links(&mut self) {
        let links = self.links;
        let inputs = self.inputs;
        let users = 0..self.problem.cell.users;
        let is_ever = |link: Link, ways: &[Way]| {
            users.clone().any(|user| ways.contains(&links.way(user, link).0))
        };
        let has_model = |link: Link| inputs.has_any(&Field::PATH_LOSS.for_link(link));
        if Link::ALL.into_iter().any(has_model) {
            let uses = |link| !has_model(link) && is_ever(link, &[Way::Distance, Way::Positions]);
            let cause = "but only a link that is given by a length and has no `path_loss` uses it, and it applies to none";
            self.unless_a_link_uses(Field::ALPHA, uses, cause);
            self.unless_a_link_uses(Field::REFERENCE_LOSS_DB, uses, cause);
        }
        let uses = |link| is_ever(link, &[Way::Distance, Way::Loss, Way::Positions]);
        let cause = "but an SNR includes the antennas' gains already, and each link that it applies to is given as one";
        self.unless_a_link_uses(Field::ANTENNA_GAIN_DB, uses, cause);
    }

    /// Warns of a field that can be given per link, or of one of its parts, that no link `uses`.
    #[inline]
    fn unless_a_link_uses(&mut self, whole: Field, uses: impl Fn(Link) -> bool, cause: &str) {
        let inputs = self.inputs;
        let part = |link: Link| whole.for_link(link)[0];
        // One of several relays gives one value to both of its links.
        let relay_links = [Link::SourceRelay, Link::RelayDestination];
        let serves_a_relay = || {
            let [first, second] = relay_links.map(|link| inputs.top(part(link)));
            first.is_some() && first == second && relay_links.into_iter().any(&uses)
        };
        let is_idle = |link: Link| {
            inputs.has(part(link))
                && !uses(link)
                && !(relay_links.contains(&link) && serves_a_relay())
        };
        // Callers often give all three links alike, which is no mistake while one of them is used.
        let is_routine = || {
            whole.parts().iter().all(|&part| inputs.has(part))
                && !Link::ALL.into_iter().all(is_idle)
        };
        let idle_part = Link::ALL.into_iter().find(|&link| is_idle(link)).filter(|_| !is_routine());
        let idle_whole =
            || (inputs.has(whole) && !Link::ALL.into_iter().any(&uses)).then_some(whole);
        if let Some(field) = idle_part.map(part).or_else(idle_whole) {
            self.suspect(Unused, field, |value| !field.row().is_neutral(value), cause);
        }
    }

    pub fn one_gain(&mut self) {
        if let Some(warning) = one_gain::of_a_user(self.inputs) {
            self.found.push(warning);
        }
    }

    /// A leak counts against the relay's noise, which SNRs do not tell.
    pub fn leak(&mut self) {
        let links = self.links;
        let inputs = self.inputs;
        let lacks_noise = |user| {
            inputs.in_force(user, Quantity::RelayNoise.fields()).is_none()
                && links.way(user, Link::SourceRelay).0 == Way::Snr
        };
        if inputs.has(Field::SELF_INTERFERENCE_DB) && (0..self.problem.cell.users).any(lacks_noise)
        {
            let cure = "and needs the relay's noise power, which was not given, so 1 mW was assumed; give `noise_relay_dbm` or `noise_figure_relay_db`";
            self.suspect(NoNoise, Field::SELF_INTERFERENCE_DB, |_| true, cure);
        }
    }
}
