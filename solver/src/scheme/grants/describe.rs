//! From each user's block to the parts of the answer.

use super::sender::{Sender, Senders};
use super::slot::{Run, Slot};
use crate::math::cpu::Stopped;
use crate::math::lanes::refill;
use crate::math::sum::accurate_sum;
use crate::problem::allocation::{Allocation, Blocks, Status};

/// Fills in the blocks, rates and statuses at the allocation's powers. `tag_of` names the block of the run at an index.
pub fn describe(
    slot: Slot<'_>,
    senders: &mut Senders,
    runs: &[Run],
    allocation: &mut Allocation,
    tag_of: impl Fn(usize, &Sender<'_>, f64) -> usize,
) -> Result<(), Stopped> {
    let cell = slot.cell;
    let users = slot.cell.users;
    let Allocation { power, rate, status, blocks, tbs_bytes, .. } = allocation;
    let Blocks { mcs, relay_mcs, error_rate } = blocks.switch_on();
    refill(rate, cell.padded(), 0.0);
    refill(status, users, Status::Idle);
    refill(mcs, users, None);
    refill(relay_mcs, users, None);
    refill(error_rate, users, f64::NAN);
    let mut tbs_bytes = tbs_bytes.switch(slot.sizes.is_some());
    tbs_bytes.iter_mut().for_each(|sizes| refill(sizes, users, 0));
    let mut direct_sum_rate = 0.0;
    for (index, &run) in runs.iter().enumerate().filter(|(_, run)| run.size > 0) {
        let user = run.user;
        let sender = senders.of(slot, run.user, run.size)?;
        direct_sum_rate += sender.direct_rate();
        let Some(block) = sender.block(tag_of(index, &sender, power[user]), power[user]) else {
            continue;
        };
        mcs[user] = Some(block.mcs);
        relay_mcs[user] = block.relay_mcs;
        rate[user] = block.rate;
        error_rate[user] = block.error_rate;
        status[user] = if block.relay_mcs.is_some() { Status::Relayed } else { Status::Direct };
        if let (Some(tbs_bytes), Some(sizes)) = (&mut tbs_bytes, slot.sizes) {
            tbs_bytes[user] = sizes.on(block.first_link(), run.size)[block.mcs] as usize;
        }
    }
    let weighted = rate.iter().zip(&cell.weight).map(|(rate, weight)| rate * weight);
    allocation.weighted_sum_rate = accurate_sum(weighted);
    allocation.sum_rate = accurate_sum(rate.iter().copied());
    allocation.direct_sum_rate = direct_sum_rate;
    allocation.listen_symbols = slot.frame.and_then(|frame| frame.listen_symbols);
    allocation.set_spent(accurate_sum(allocation.power.iter().copied()), cell.budget);
    Ok(())
}

/// Each user's subchannels on a shared band, and where they start. The runs lie side by side.
pub fn describe_places(runs: &[Run], allocation: &mut Allocation) {
    let users = allocation.status.len();
    let subchannels = allocation.subchannels.switch_on();
    let firsts = allocation.first_subchannel.switch_on();
    refill(subchannels, users, 0);
    refill(firsts, users, None);
    let mut first = 0;
    for run in runs {
        if allocation.status[run.user] != Status::Idle {
            subchannels[run.user] = run.size;
            firsts[run.user] = Some(first);
        }
        first += run.size;
    }
}
