//! Slips in the table of users.

use super::Finder;
use crate::link_budget::fields::table as field;
use crate::link_budget::inputs::Location;
use crate::problem::warning::WarningKind;

impl Finder<'_> {
    pub fn ids(&mut self) {
        let ids = &self.inputs.ids;
        if ids.len() > 1 && ids[0].is_some() && ids.iter().all(|id| *id == ids[0]) {
            let detail = format!("is the same for all {} users; give each its own", ids.len());
            self.warn(WarningKind::SharedId, Location::of(0, field::ID), detail);
        }
    }
}
