//! What a shared band does with the power that its search has left. No user's rate changes.

use super::sender::Senders;
use super::slot::{Granted, Run, Slot};
use crate::math::cpu::Stopped;
use crate::math::sum::accurate_sum;

/// At its least power, the second hop uses up whatever of the target the first leaves, so an outer loop would
/// never see room for a higher MCS. Each power is therefore raised by up to this factor.
const MOST_RAISE: f64 = 4.0;

pub fn raise_factor(slot: Slot<'_>, spent: f64) -> f64 {
    let is_raised = slot.frame.is_some() && !slot.cell.leak.is_on() && spent > 0.0;
    if is_raised { (slot.cell.budget / spent).clamp(1.0, MOST_RAISE) } else { 1.0 }
}

/// Sends the same blocks on fewer subchannels, while the budget allows.
#[derive(Debug, Default)]
pub struct Narrowing {
    /// For each grant, the narrower one that it may become.
    steps: Vec<Option<Granted>>,
}

struct Narrower<'a> {
    slot: Slot<'a>,
    senders: &'a mut Senders,
}

impl Narrowing {
    pub fn narrow(
        &mut self,
        slot: Slot<'_>,
        senders: &mut Senders,
        grants: &mut [Granted],
        budget: f64,
    ) -> Result<(), Stopped> {
        let mut narrower = Narrower { slot, senders };
        let mut spare = budget - accurate_sum(grants.iter().map(|grant| grant.power));
        self.steps.clear();
        for &grant in &*grants {
            self.steps.push(narrower.next(grant, spare)?);
        }
        loop {
            // The step that frees the most for its power goes first.
            let costs =
                self.steps.iter().zip(&*grants).enumerate().filter_map(|(index, (step, grant))| {
                    let step = step.as_ref()?;
                    Some((
                        index,
                        (step.power - grant.power) / (grant.run.size - step.run.size) as f64,
                    ))
                });
            let Some((index, _)) = costs.min_by(|a, b| a.1.total_cmp(&b.1)) else { return Ok(()) };
            let step = self.steps[index].unwrap_or(grants[index]);
            if step.power - grants[index].power <= spare {
                spare -= step.power - grants[index].power;
                grants[index] = step;
            }
            self.steps[index] = narrower.next(grants[index], spare)?;
        }
    }
}

impl Narrower<'_> {
    /// The widest of a few strides that the `spare` power affords. A long one saves steps where power is ample.
    fn next(&mut self, grant: Granted, spare: f64) -> Result<Option<Granted>, Stopped> {
        const AMPLE_SHARE: f64 = 0.05;
        let Run { user, size, .. } = grant.run;
        let share = self.slot.scheduling.band.get().map(|band| band.shares[user]);
        // Only a block that ends at its user's demand has an equal on another width.
        let Some(share) = share.filter(|share| grant.rate >= share.demand * (1.0 - 1e-12)) else {
            return Ok(None);
        };
        let mut stride = (size / 2).min(size - share.least);
        while stride > 0 {
            let affordable = grant.power + if stride > 1 { AMPLE_SHARE * spare } else { spare };
            if let Some(step) = self.less(grant, stride)?.filter(|step| step.power <= affordable) {
                return Ok(Some(step));
            }
            stride /= 2;
        }
        Ok(None)
    }

    /// The same block on so many fewer subchannels, if some power carries it.
    fn less(&mut self, grant: Granted, stride: usize) -> Result<Option<Granted>, Stopped> {
        let run = Run { size: grant.run.size - stride, ..grant.run };
        let power = self.senders.of(self.slot, run.user, run.size)?.power_for(grant.rate)?;
        Ok(power.is_finite().then_some(Granted { run, power, ..grant }))
    }
}
