//! A problem of some of another's users.

use super::Problem;
use super::optional::Optional;
use crate::math::lanes::BLOCK;

fn pick<T: Copy>(from: &[T], users: &[usize], to: &mut Vec<T>) {
    to.clear();
    to.extend(users.iter().map(|&user| from[user]));
}

fn pick_padded(from: &[f64], users: &[usize], padding: f64, to: &mut Vec<f64>) {
    pick(from, users, to);
    to.resize(users.len().next_multiple_of(BLOCK), padding);
}

/// Both values where `from` is on. `to` is switched to match.
fn both<'a, T>(from: &'a Optional<T>, to: &'a mut Optional<T>) -> Option<(&'a T, &'a mut T)> {
    from.get().zip(to.switch(from.is_on()))
}

impl Problem {
    /// Makes `self` the problem of these users of `whole`, which has no floor and no band to share.
    pub(crate) fn select(&mut self, whole: &Problem, users: &[usize]) {
        let Problem {
            users: _,
            budget,
            objective,
            fairness,
            if_infeasible,
            duplex,
            efficiency,
            bandwidth_hz,
            given: _,
            scheduling,
            snr_sr,
            snr_sd,
            snr_rd_per_mw,
            unit_power,
            subchannels,
            weight,
            max_power,
            min_rate: _,
            top_rate,
            leak,
            spreads_power: _,
            fading,
            is_unfaded,
            outage_target,
        } = whole;
        (self.users, self.budget, self.objective, self.fairness) =
            (users.len(), *budget, *objective, *fairness);
        (self.if_infeasible, self.duplex, self.is_unfaded) = (*if_infeasible, *duplex, *is_unfaded);
        (self.efficiency, self.bandwidth_hz) = (*efficiency, *bandwidth_hz);
        for (from, to) in [
            (snr_sr, &mut self.snr_sr),
            (snr_sd, &mut self.snr_sd),
            (snr_rd_per_mw, &mut self.snr_rd_per_mw),
            (subchannels, &mut self.subchannels),
            (weight, &mut self.weight),
            (max_power, &mut self.max_power),
        ]
        .into_iter()
        .chain(both(top_rate, &mut self.top_rate))
        .chain(both(leak, &mut self.leak))
        {
            pick_padded(from, users, 0.0, to);
        }
        pick_padded(unit_power, users, 1.0, &mut self.unit_power);
        if let Some(to) = self.fading.switch(fading.is_on()) {
            to.clear();
            to.extend(users.iter().map(|&user| whole.fading_of(user)));
        }
        if let Some((from, to)) = both(outage_target, &mut self.outage_target) {
            pick(from, users, to);
        }
        if let Some((from, to)) = both(scheduling, &mut self.scheduling) {
            to.table.clone_from(&from.table);
            pick(&from.max_mcs, users, &mut to.max_mcs);
            pick(&from.target, users, &mut to.target);
        }
    }
}
