//! Warns where the caller changes the budget but not `snr_rd_db`, which is the SNR at that budget.

use super::written::Request;
use crate::fields::{Field, Quantity};
use crate::problem::warning::Warning;

impl Request {
    /// Warns where a budget is among the `changed` fields, and the SNR that it should move is not.
    /// `cure` says how to move it in this front end.
    pub fn warn_of_inherited_snr(&mut self, cure: &str) {
        let keeps_snr = |relay: &Request| {
            let source = if relay.builder.has(Field::SNR_RD_DB) { relay } else { &*self };
            source.builder.has(Field::SNR_RD_DB) && !source.changed.has(Field::SNR_RD_DB)
        };
        let warning = |request: &Request| {
            let budget =
                Quantity::Budget.fields().iter().find(|&&field| request.changed.has(field))?;
            Some(Warning::inherited_snr(*budget, cure))
        };
        let all_keep_it = match &self.relays[..] {
            [] => keeps_snr(self),
            relays => relays.iter().all(keeps_snr),
        };
        let of_relays = self.relays.iter().enumerate().filter(|(_, relay)| keeps_snr(relay));
        let of_relays = of_relays
            .filter_map(|(index, relay)| Some(Warning { relay: Some(index), ..warning(relay)? }));
        let found = of_relays.chain(warning(self).filter(|_| all_keep_it));
        let located: Vec<_> = found.map(|warning| self.locate_warning(&warning)).collect();
        self.warnings.extend(located);
    }
}
