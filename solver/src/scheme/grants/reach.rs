//! The users for whom no block meets the target, whatever they are granted.

use super::sender::Senders;
use super::slot::Slot;
use crate::math::cpu::Stopped;
use crate::problem::allocation::{Allocation, Status};
use crate::problem::frame::BITS_FOR_A_RATE_OF_ONE;

/// A small block may be unusable on few PRBs, for its CRC. On so many elements it never is.
const ROOM_FOR_ANY_CRC: f64 = 24.0 / BITS_FOR_A_RATE_OF_ONE;

pub fn list_out_of_reach(
    slot: Slot<'_>,
    senders: &mut Senders,
    budget: f64,
    allocation: &mut Allocation,
) -> Result<(), Stopped> {
    let listed = allocation.out_of_reach.switch_on();
    listed.clear();
    listed.reserve(slot.cell.users);
    for user in (0..slot.cell.users).filter(|&user| allocation.status[user] == Status::Idle) {
        if is_out_of_reach(slot, senders, user, budget)? {
            listed.push(user);
        }
    }
    Ok(())
}

fn is_out_of_reach(
    slot: Slot<'_>,
    senders: &mut Senders,
    user: usize,
    budget: f64,
) -> Result<bool, Stopped> {
    let band = slot.scheduling.band.get();
    let given = slot.cell.subchannels[user] as usize;
    let [least, most] = band.map_or([given.max(1), given], |band| {
        [band.shares[user].least, band.shares[user].most.min(band.total)]
    });
    if least > most || slot.cell.top_rate_of(user) == 0.0 {
        return Ok(false);
    }
    // The fewest subchannels need the least SNR and power, unless their blocks may not be used.
    let thinnest = slot.shares.into_iter().filter(|&share| share > 0.0).fold(1.0, f64::min);
    let wide_enough =
        if slot.frame.is_some() { (ROOM_FOR_ANY_CRC / thinnest).ceil() as usize } else { 0 };
    for size in least..=wide_enough.clamp(least, most) {
        if senders.for_the_least_block(slot, user, size)?.has_a_block(budget)? {
            return Ok(false);
        }
    }
    Ok(true)
}
