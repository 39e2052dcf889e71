//! The least power that meets floors within a band: an exact dynamic programme over the subchannels.

use super::grant::Grant;
use super::line::Line;
use crate::math::cpu::{Cpu, Stopped};
use crate::math::lanes::refill;

#[derive(Debug, Default)]
pub struct Programme {
    /// Each user's grants that meet its floor, by rising size and falling power.
    grants: Vec<Grant>,
    /// Each user, and where its grants end.
    users: Vec<(usize, usize)>,
    /// The least power of the first so many users, with exactly so many of them dropped, within so much room.
    table: Vec<f64>,
    layers: usize,
    width: usize,
}

impl Programme {
    pub fn clear(&mut self) {
        self.grants.clear();
        self.users.clear();
    }

    /// Adds a user that has these lines, each of one size.
    pub fn add(&mut self, user: usize, lines: &[Line]) {
        let start = self.grants.len();
        self.grants.extend(lines.iter().map(|line| line.grant(line.first, line.unit_power, 0.0)));
        self.grants[start..].sort_unstable_by_key(|grant| (grant.size, grant.power.to_bits()));
        let mut end = start;
        for index in start..self.grants.len() {
            if end == start || self.grants[index].power < self.grants[end - 1].power {
                self.grants[end] = self.grants[index];
                end += 1;
            }
        }
        self.grants.truncate(end);
        self.users.push((user, end));
    }

    fn grants_of(&self, place: usize) -> &[Grant] {
        let start = place.checked_sub(1).map_or(0, |before| self.users[before].1);
        &self.grants[start..self.users[place].1]
    }

    /// The subchannels that a user takes in any case, and that the table therefore need not span.
    fn fixed_size(&self, place: usize) -> usize {
        if self.layers == 1 { self.grants_of(place)[0].size } else { 0 }
    }

    fn row(&self, users: usize, dropped: usize) -> usize {
        (users * self.layers + dropped) * self.width
    }

    /// Solves for each number of dropped floors up to `most_dropped`. With none, the users' fewest subchannels must fit.
    pub fn solve(&mut self, cpu: &Cpu, band: usize, most_dropped: usize) -> Result<(), Stopped> {
        let places = 0..self.users.len();
        self.layers = most_dropped + 1;
        let widest: usize =
            places.clone().filter_map(|place| Some(self.grants_of(place).last()?.size)).sum();
        self.width = band.min(widest) + 1
            - places.clone().map(|place| self.fixed_size(place)).sum::<usize>();
        let width = self.width;
        cpu.spend(
            (self.grants.len() + 4 * self.users.len() + 4) * self.layers,
            width as u64 / 2 + 10,
        )?;
        let mut table = std::mem::take(&mut self.table);
        refill(&mut table, self.row(self.users.len() + 1, 0), f64::INFINITY);
        table[..width].fill(0.0);
        for place in places {
            for dropped in 0..self.layers.min(place + 2) {
                let (before, row) = table.split_at_mut(self.row(place + 1, dropped));
                let row = &mut row[..width];
                if dropped > 0 {
                    row.copy_from_slice(&before[self.row(place, dropped - 1)..][..width]);
                }
                let before = &before[self.row(place, dropped)..];
                for grant in self.grants_of(place) {
                    let rooms =
                        row.get_mut(grant.size - self.fixed_size(place)..).unwrap_or_default();
                    for (least, others) in rooms.iter_mut().zip(before) {
                        let power = others + grant.power;
                        *least = if power < *least { power } else { *least };
                    }
                }
            }
        }
        self.table = table;
        Ok(())
    }

    /// It is infinite where the rest do not fit into the band.
    pub fn least_power(&self, dropped: usize) -> f64 {
        self.table[self.row(self.users.len(), dropped) + self.width - 1]
    }

    /// Writes the users' grants for that power, which must be finite.
    pub fn write_choice(&self, mut dropped: usize, choice: &mut [Grant]) {
        let mut room = self.width - 1;
        for (place, &(user, _)) in self.users.iter().enumerate().rev() {
            let least = self.table[self.row(place + 1, dropped) + room];
            let before = &self.table[self.row(place, dropped)..];
            // On a tie it is the later user's floor that is dropped.
            if dropped > 0 && self.table[self.row(place, dropped - 1) + room] == least {
                choice[user] = Grant::default();
                dropped -= 1;
                continue;
            }
            for &grant in self.grants_of(place) {
                if let Some(rest) = room.checked_sub(grant.size - self.fixed_size(place))
                    && before[rest] + grant.power == least
                {
                    choice[user] = grant;
                    room = rest;
                    break;
                }
            }
        }
    }
}
