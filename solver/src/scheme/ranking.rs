//! Users in the order of their mean gain `G`, which the paper's simple schemes go by.

use crate::problem::cell::Cell;

/// `1/G = k·(1 + s)`: the water level at which a user would start to get power, without fading.
/// It is that of one subchannel, since the schemes that use it know nothing of more.
#[inline]
pub fn inverse_gain(cell: &Cell, user: usize) -> f64 {
    if cell.subchannels[user] <= 1.0 {
        return cell.unit_power[user] * (1.0 + cell.snr_sd[user]);
    }
    cell.unit_power[user] / cell.subchannels[user] * (1.0 + cell.links_on(user, 1.0).snr_sd)
}

/// Whether the user is active and its `G` is above 0.
#[inline]
pub fn has_gain(cell: &Cell, user: usize) -> bool {
    cell.is_active(user) & (cell.snr_rd_per_mw[user] > 0.0)
}

#[derive(Debug, Default)]
pub struct Ranking(Vec<(f64, usize)>);

impl Ranking {
    /// `(1/G, user)`, best first. Ties keep the users' order.
    pub fn of(&mut self, cell: &Cell, users: impl Iterator<Item = usize>) -> &[(f64, usize)] {
        self.0.clear();
        self.0.reserve(cell.users);
        self.0.extend(users.map(|user| (inverse_gain(cell, user), user)));
        // Positive floats order as their bits do.
        self.0.sort_unstable_by_key(|&(inverse_gain, user)| (inverse_gain.to_bits(), user));
        &self.0
    }
}
