//! Fields that are given, but change nothing.

use super::Finder;
use crate::link_budget::convert::links::Way;
use crate::link_budget::fields::table::{
    self as field, ALPHAS, ANTENNA_GAINS, Field, PATH_LOSSES, REFERENCE_LOSSES,
};
use crate::problem::settings::{Link, Objective};
use crate::problem::warning::WarningKind::{NoNoise, Unused};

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

    pub fn unused_by_links(&mut self) {
        let (links, inputs, users) = (self.links, self.inputs, self.problem.users);
        let is_ever = |link: usize, ways: &[Way]| {
            (0..users).any(|user| ways.contains(&links.way(user, Link::ALL[link]).0))
        };
        let is_length = |link: usize| is_ever(link, &[Way::Distance, Way::Positions]);
        let has_model = |link: usize| inputs.has_any(&PATH_LOSSES[link]);
        for fields in [&ALPHAS, &REFERENCE_LOSSES].into_iter().filter(|_| (0..3).any(has_model)) {
            let cause = "but only a link that is given by a length and has no `path_loss` uses it, and it applies to none";
            self.unless_a_link_uses(fields, |link| !has_model(link) && is_length(link), cause);
        }
        let cause = "but an SNR includes the antennas' gains already, and each link that it applies to is given as one";
        self.unless_a_link_uses(
            &ANTENNA_GAINS,
            |link| is_ever(link, &[Way::Distance, Way::Loss, Way::Positions]),
            cause,
        );
    }

    /// `fields` has each link's part of a field, and the whole field.
    #[inline]
    fn unless_a_link_uses(
        &mut self,
        fields: &[[Field; 2]; 3],
        uses: impl Fn(usize) -> bool,
        cause: &str,
    ) {
        let whole = fields[0][1];
        // One of several relays gives one value to both of its links, `sr` and `rd`.
        let [sr, rd] = [Link::SourceRelay, Link::RelayDestination].map(|link| link as usize);
        let part = |link: usize| self.inputs.top(fields[link][0]);
        let is_shared = || part(sr).is_some() && part(sr) == part(rd) && (uses(sr) || uses(rd));
        let is_idle = |link: usize| {
            self.inputs.has(fields[link][0])
                && !uses(link)
                && !([sr, rd].contains(&link) && is_shared())
        };
        // An object of all three links is a habit, and no slip while one of them counts.
        let is_habit = || {
            (0..3).all(|link| self.inputs.has(fields[link][0])) && (0..3).any(|link| !is_idle(link))
        };
        let idle =
            (0..3).find(|&link| is_idle(link)).filter(|_| !is_habit()).map(|link| fields[link][0]);
        if let Some(field) =
            idle.or_else(|| (self.inputs.has(whole) && !(0..3).any(&uses)).then_some(whole))
        {
            self.suspect(Unused, field, |value| !field.row().is_neutral(value), cause);
        }
    }

    /// A leak counts against the relay's noise, which SNRs do not tell.
    pub fn leak(&mut self) {
        let (links, inputs) = (self.links, self.inputs);
        let lacks_noise = |user| {
            inputs.in_force(user, field::RELAY_NOISE).is_none()
                && links.way(user, Link::SourceRelay).0 == Way::Snr
        };
        if inputs.has(field::SELF_INTERFERENCE) && (0..self.problem.users).any(lacks_noise) {
            let cure = "but the relay's noise is not given, so the leak is held against 1 mW and all but vanishes; give `noise_relay_dbm` or `noise_figure_relay_db`";
            self.suspect(NoNoise, field::SELF_INTERFERENCE, |_| true, cure);
        }
    }
}
