//! From each user's block to the parts of the answer.

use super::sender::{Sender, Senders, Slot};
use crate::math::cpu::Stopped;
use crate::math::lanes::refill;
use crate::math::sum::accurate_sum;
use crate::problem::allocation::{Allocation, Blocks, Status};

/// Fills in the blocks, rates and statuses at the allocation's powers. `tag_of` names a user's block.
pub fn describe(
    slot: Slot<'_>,
    senders: &mut Senders,
    allocation: &mut Allocation,
    tag_of: impl Fn(usize, &Sender<'_>, f64) -> usize,
) -> Result<(), Stopped> {
    let cell = slot.cell;
    let users = slot.cell.users;
    let Allocation { power, rate, status, blocks, subchannels, .. } = allocation;
    let Blocks { mcs, relay_mcs, error_rate } = blocks.switch_on();
    refill(rate, cell.padded(), 0.0);
    refill(status, users, Status::Idle);
    refill(mcs, users, None);
    refill(relay_mcs, users, None);
    refill(error_rate, users, f64::NAN);
    let mut direct_sum_rate = 0.0;
    for user in 0..users {
        let count = subchannels.get().map_or(cell.subchannels[user], |chosen| chosen[user] as f64);
        if count == 0.0 {
            continue;
        }
        let sender = senders.of(slot, user, count)?;
        direct_sum_rate += sender.direct_rate();
        if let Some(block) = sender.block(tag_of(user, &sender, power[user]), power[user]) {
            mcs[user] = Some(block.mcs);
            relay_mcs[user] = block.relay_mcs;
            rate[user] = block.rate;
            error_rate[user] = block.error_rate;
            status[user] = if block.relay_mcs.is_some() { Status::Relayed } else { Status::Direct };
        }
    }
    let weighted = rate.iter().zip(&cell.weight).map(|(rate, weight)| rate * weight);
    allocation.weighted_sum_rate = accurate_sum(weighted);
    allocation.sum_rate = accurate_sum(rate.iter().copied());
    allocation.direct_sum_rate = direct_sum_rate;
    allocation.set_spent(accurate_sum(allocation.power.iter().copied()), cell.budget);
    Ok(())
}
