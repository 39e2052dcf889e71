//! A cell of some of another's users.

use std::mem::take;

use super::cell::Cell;
use super::mcs::{Band, Scheduling};
use crate::math::lanes::BLOCK;

/// Picks users' entries from arrays. Each method returns the `room` that it is given, filled.
#[derive(Clone, Copy)]
struct Picker<'a>(&'a [usize]);

impl Picker<'_> {
    fn each<T>(self, entry: impl Fn(usize) -> T, mut room: Vec<T>) -> Vec<T> {
        room.clear();
        room.extend(self.0.iter().map(|&user| entry(user)));
        room
    }

    fn of<T: Copy>(self, whole: &[T], room: Vec<T>) -> Vec<T> {
        self.each(|user| whole[user], room)
    }

    fn padded<T: Copy>(self, whole: &[T], padding: T, room: Vec<T>) -> Vec<T> {
        let mut picked = self.of(whole, room);
        picked.resize(self.0.len().next_multiple_of(BLOCK), padding);
        picked
    }
}

impl Cell {
    /// Makes `self` the cell of these users of `whole`, in the memory that it has. Each struct is
    /// written out in full, so a new field does not compile until it is picked here.
    pub fn select(&mut self, whole: &Cell, users: &[usize]) {
        let room = take(self);
        let pick = Picker(users);
        let numbers = |whole: &Vec<f64>, room| pick.padded(whole, 0.0, room);
        *self = Cell {
            users: users.len(),
            budget: whole.budget,
            objective: whole.objective,
            fairness: whole.fairness,
            if_infeasible: whole.if_infeasible,
            duplex: whole.duplex,
            efficiency: whole.efficiency,
            bandwidth_hz: whole.bandwidth_hz,
            scheduling: whole
                .scheduling
                .map_into(room.scheduling, |whole, room| whole.of(pick, room)),
            snr_sr: numbers(&whole.snr_sr, room.snr_sr),
            snr_sd: numbers(&whole.snr_sd, room.snr_sd),
            snr_rd_per_mw: numbers(&whole.snr_rd_per_mw, room.snr_rd_per_mw),
            unit_power: pick.padded(&whole.unit_power, 1.0, room.unit_power),
            subchannels: numbers(&whole.subchannels, room.subchannels),
            weight: numbers(&whole.weight, room.weight),
            max_power: numbers(&whole.max_power, room.max_power),
            min_rate: whole.min_rate.map_into(room.min_rate, numbers),
            top_rate: whole.top_rate.map_into(room.top_rate, numbers),
            leak: whole.leak.map_into(room.leak, numbers),
            spreads_power: whole.spreads_power.map_into(
                room.spreads_power,
                |[sr, sd], [first, second]| {
                    [pick.padded(sr, false, first), pick.padded(sd, false, second)]
                },
            ),
            fading: whole
                .fading
                .map_into(room.fading, |_, room| pick.each(|user| *whole.fading_of(user), room)),
            is_unfaded: whole.is_unfaded,
            has_integral: whole.has_integral,
            outage_target: whole
                .outage_target
                .map_into(room.outage_target, |whole, room| pick.of(whole, room)),
        };
    }
}

impl Scheduling {
    fn of(&self, pick: Picker<'_>, mut room: Self) -> Self {
        room.table.clone_from(&self.table);
        Self {
            table: room.table,
            frame: self.frame,
            max_mcs: pick.of(&self.max_mcs, room.max_mcs),
            target: pick.of(&self.target, room.target),
            band: self.band.map_into(room.band, |whole, room| Band {
                total: whole.total,
                most_grants: whole.most_grants,
                shares: pick.of(&whole.shares, room.shares),
            }),
        }
    }
}
