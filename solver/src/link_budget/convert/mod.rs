//! From the inputs to a checked [`Problem`].

pub(crate) mod demands;
pub(super) mod fading;
pub(super) mod links;
mod lossless;
pub(super) mod path_loss;
mod restrictions;
mod scheduling;
mod spellings;
pub(crate) mod sweep;

use self::demands::{demands, settings};
use self::fading::fading;
use self::links::{Links, Remarks};
use self::lossless::lossless_snrs;
use self::restrictions::note_restrictions;
use self::scheduling::scheduling;
use self::spellings::note_spellings;
use super::inputs::Inputs;
use super::review::rules::subject::{Role, Subject};
use super::review::{checks, rules};
use crate::choices::Link;
use crate::fields::relations::Way;
use crate::math::backend::dispatch;
use crate::problem::Problem;
use crate::problem::cell::Cell;
use crate::problem::error::Error;

/// A link budget that has been checked, and can give the problem for any place of the relay.
#[derive(Clone, Debug)]
pub struct Conversion<'a> {
    links: Links<'a>,
    remarks: [Remarks; 3],
}

impl<'a> Conversion<'a> {
    /// Fills in all but the warnings. SNRs that are too high are cut to the limit.
    pub(super) fn new(inputs: &'a Inputs, problem: &mut Problem) -> Result<Self, Error> {
        let links = Links::new(inputs);
        let users = inputs.users();
        checks::of_inputs(&links, users)?;
        problem.cell.users = users;
        settings(inputs, &mut problem.cell);
        demands(inputs, &mut problem.cell);
        scheduling(inputs, &mut problem.cell);
        dispatch!(links.backend, isa => lossless_snrs(isa, inputs, problem));
        fading(inputs, &mut problem.cell);
        checks::of_settings(inputs, &problem.cell)?;
        note_spellings(inputs, &problem.cell, &mut problem.given);
        note_restrictions(inputs, problem);

        let Cell { snr_sr, snr_sd, snr_rd_per_mw, unit_power, subchannels, .. } = &mut problem.cell;
        for array in [snr_sr, snr_sd, snr_rd_per_mw, unit_power] {
            array.resize(subchannels.len(), 0.0);
        }
        links.project_users(problem);
        let remarks = Link::ALL.map(|link| links.convert(link, problem));
        problem.cell.classify_fading();
        Ok(Self { links, remarks })
    }

    /// The last step for a relay that stays where it is.
    pub fn finish(&self, role: Role, problem: &mut Problem) -> Result<(), Error> {
        self.refuse_snrs_past_the_limit(&Link::ALL, problem)?;
        self.review(role, problem)
    }

    fn refuse_snrs_past_the_limit(&self, links: &[Link], problem: &Problem) -> Result<(), Error> {
        let cut = links.iter().copied().filter(|&link| self.remarks[link as usize].too_high);
        Error::check(cut.flat_map(|link| checks::snrs_too_high(&self.links, link, problem)))
    }

    /// Whether the relay's position gives any user's link.
    pub fn depends_on_relay(&self, users: usize) -> bool {
        let is_positioned = |user, link| self.links.way(user, link).0 == Way::Positions;
        (0..users).any(|u| {
            is_positioned(u, Link::SourceRelay) || is_positioned(u, Link::RelayDestination)
        })
    }

    /// Refuses the one link that the relay's place cannot change, if its SNR is past the limit.
    pub fn check_direct_link(&self, problem: &Problem) -> Result<(), Error> {
        self.refuse_snrs_past_the_limit(&[Link::SourceDestination], problem)
    }

    /// Makes `problem` that of a relay at this `x` and `y`, or `lon` and `lat`.
    pub fn move_relay(&mut self, to: [f64; 2], problem: &mut Problem) {
        self.links.relay = to;
        for link in [Link::SourceRelay, Link::RelayDestination] {
            self.remarks[link as usize] = self.links.convert(link, problem);
        }
        problem.cell.classify_fading();
    }

    /// Refuses what cannot have been meant, and gives the problem its warnings.
    pub fn review(&self, role: Role, problem: &mut Problem) -> Result<(), Error> {
        let mut found = std::mem::take(&mut problem.given.warnings);
        let mut order = std::mem::take(&mut problem.scratch.by_id);
        found.clear();
        let subject = Subject::new(&self.links, self.remarks, problem, role, &mut order);
        let verdict = rules::apply(&subject, &mut found);
        problem.given.warnings = found;
        problem.scratch.by_id = order;
        verdict
    }
}
