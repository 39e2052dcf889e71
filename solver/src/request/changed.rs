//! Checks the fields that a caller sets over a request's own, or sweeps.

use super::written::Request;
use crate::fields::{Field, Quantity};
use crate::link_budget::review::rules::relays::other_budget;
use crate::problem::error::{Error, Fault, Location};

impl Request {
    /// Refuses a budget among the `changed` fields, unless the SNR that it should move is there too.
    /// `cure` says how to move it in this front end.
    pub fn check_changed_budget(&self, cure: &str) -> Result<(), Error> {
        let keeps_snr = |relay: &Request| {
            let source = if relay.builder.has(Field::SNR_RD_DB) { relay } else { self };
            source.builder.find(Field::SNR_RD_DB, f64::is_finite).is_some()
                && !source.changed.has(Field::SNR_RD_DB)
        };
        let fault = |request: &Request| {
            let budget =
                Quantity::Budget.fields().iter().find(|&&field| request.changed.has(field))?;
            Some(Location::top(*budget).fault(other_budget(cure)))
        };
        let has_own_budget = |relay: &&Request| {
            Quantity::Budget.fields().iter().any(|&field| relay.builder.has(field))
        };
        let is_kept = match &self.relays[..] {
            [] => keeps_snr(self),
            relays => relays.iter().filter(|relay| !has_own_budget(relay)).any(keeps_snr),
        };
        let of_relays = self.relays.iter().enumerate().filter(|(_, relay)| keeps_snr(relay));
        let of_relays = of_relays
            .filter_map(|(index, relay)| Some(Fault { relay: Some(index), ..fault(relay)? }));
        Error::check(of_relays.chain(fault(self).filter(|_| is_kept)))
    }

    /// Refuses a value that was set at the top, if every user or every relay has its own.
    pub fn check_has_effect(&mut self, field: Field) -> Result<(), Error> {
        self.spread_single_values();
        let has_own = |relay: &Request| relay.builder.replaces(field);
        let whose = match self.builder.given(None, field) {
            None => return Ok(()),
            Some(_) if self.builder.is_replaced_by_every_user(field) => "user",
            Some(_) if !self.relays.is_empty() && self.relays.iter().all(has_own) => "relay",
            Some(_) => return Ok(()),
        };
        let detail = format!("has no effect, since every {whose} has its own; drop one of the two");
        Err(Location::top(field).fault(detail).into())
    }
}
