//! The floors that an assignment keeps, and how to stay within them while users move.

use crate::math::cpu::{Cpu, Stopped};
use crate::math::siting::{Needs, serve_most};
use crate::problem::cell::Cell;
use crate::scheme::alone::{Alone, FloorPowers};

/// Floors that overspend by this share of a budget do so only by the rounding of their sum.
const ROUNDING: f64 = 1e-12;
/// Passes over all users settle in a few, and are cut off here.
const MOST_PASSES: usize = 20;
/// For one user at one relay, in a sort.
const PAIR_WORK: u64 = 20;

pub struct Guarantees {
    /// By relay. A floor that has been dropped takes no power.
    powers: Vec<FloorPowers>,
    /// A relay for each user whose floor is kept and takes power, such that all those floors fit.
    homes: Vec<Option<usize>>,
    /// Whether each user's floor takes power, and some relay could meet it.
    pub is_contested: Vec<bool>,
}

/// What each user's floor would take at each relay.
pub fn floor_powers(cpu: &Cpu, cells: &[&Cell]) -> Result<Vec<FloorPowers>, Stopped> {
    let mut alone = Alone::default();
    cells.iter().map(|cell| alone.floor_powers(cpu, cell)).collect()
}

impl Guarantees {
    /// Keeps as many floors as it can.
    pub fn of_most(cpu: &Cpu, powers: Vec<FloorPowers>) -> Result<Self, Stopped> {
        let needs =
            Needs::new(powers[0].power.len(), powers.iter().map(FloorPowers::reach).collect());
        let homes = serve_most(cpu, &needs)?;
        Self::new(cpu, powers, homes)
    }

    /// Keeps at least as many floors as have `homes`.
    pub fn new(
        cpu: &Cpu,
        powers: Vec<FloorPowers>,
        homes: Vec<Option<usize>>,
    ) -> Result<Self, Stopped> {
        let takes_power = |power: f64| power > 0.0 && power.is_finite();
        let is_contested = (0..homes.len())
            .map(|user| powers.iter().any(|at| takes_power(at.power[user])))
            .collect();
        let mut kept = Self { powers, homes, is_contested };
        for _ in 0..MOST_PASSES {
            cpu.spend(kept.homes.len() * kept.powers.len(), PAIR_WORK)?;
            let before = kept.homes.clone();
            (0..kept.powers.len()).for_each(|relay| kept.keep_the_cheapest(relay));
            if kept.homes == before {
                break;
            }
        }
        for user in (0..kept.homes.len()).filter(|&user| kept.homes[user].is_none()) {
            kept.powers.iter_mut().for_each(|at| at.power[user] = 0.0);
        }
        Ok(kept)
    }

    /// A relay on its own keeps its cheapest floors. Doing so here too means that a user whose floor is
    /// dropped can go to any relay, and will not push out a floor that is kept.
    fn keep_the_cheapest(&mut self, relay: usize) {
        let FloorPowers { power, budget } = &self.powers[relay];
        let is_open_to = |&user: &usize| {
            self.homes[user]
                .map_or(power[user] > 0.0 && power[user].is_finite(), |home| home == relay)
        };
        let mut users: Vec<usize> = (0..power.len()).filter(is_open_to).collect();
        users.sort_by_key(|&user| power[user].to_bits());
        let mut spent = 0.0;
        for user in users {
            spent += power[user];
            self.homes[user] = (spent <= budget * (1.0 + ROUNDING)).then_some(relay);
        }
    }

    /// Leaves only the relays at these indices, which include every user's home.
    pub fn narrow_to(&mut self, indices: &[usize]) {
        self.powers =
            indices.iter().map(|&index| std::mem::take(&mut self.powers[index])).collect();
        for home in &mut self.homes {
            *home = home.and_then(|index| indices.binary_search(&index).ok());
        }
    }

    pub fn powers_at(&self, relay: usize) -> &[f64] {
        &self.powers[relay].power
    }

    pub fn is_kept(&self, user: usize) -> bool {
        self.homes[user].is_some()
    }

    /// `choice`, with each user whose floor is kept at its home.
    pub fn at_home(&self, choice: &[usize]) -> Vec<usize> {
        self.homes.iter().zip(choice).map(|(home, &relay)| home.unwrap_or(relay)).collect()
    }

    fn budget(&self, relay: usize) -> f64 {
        self.powers[relay].budget * (1.0 + ROUNDING)
    }

    fn power(&self, user: usize, relay: usize) -> f64 {
        self.powers[relay].power[user]
    }

    pub fn fit(&self, relay: usize, users: &[usize]) -> bool {
        users.iter().map(|&user| self.power(user, relay)).sum::<f64>() <= self.budget(relay)
    }

    /// What the floors leave of each budget.
    fn spare(&self, choice: &[usize]) -> Vec<f64> {
        let mut spare: Vec<f64> = (0..self.powers.len()).map(|relay| self.budget(relay)).collect();
        choice
            .iter()
            .enumerate()
            .for_each(|(user, &relay)| spare[relay] -= self.power(user, relay));
        spare
    }

    /// Moves users away from the relays that their floors overspend, as far as others have room. Those go
    /// first who give up the least `surplus` for the power that they free.
    pub fn relieve(&self, choice: &mut [usize], surplus: impl Fn(usize, usize) -> f64) {
        let mut spare = self.spare(choice);
        let mut moves = Vec::new();
        for (user, &from) in choice.iter().enumerate() {
            if spare[from] < 0.0 && self.is_kept(user) {
                let roomy = (0..spare.len()).filter(|&to| self.power(user, to) <= spare[to]);
                let regret =
                    |to| (surplus(user, from) - surplus(user, to)) / self.power(user, from);
                moves.extend(roomy.map(|to| (regret(to), user, to)));
            }
        }
        moves.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, user, to) in moves {
            if spare[choice[user]] < 0.0 {
                self.move_if_it_fits(user, to, choice, &mut spare);
            }
        }
    }

    /// `wanted` if its floors fit. Else it starts from `fitting`, and moves each user that it can.
    pub fn towards(&self, fitting: &[usize], wanted: Vec<usize>) -> Vec<usize> {
        if self.spare(&wanted).iter().all(|&spare| spare >= 0.0) {
            return wanted;
        }
        let mut choice = fitting.to_vec();
        let mut spare = self.spare(&choice);
        for _ in 0..MOST_PASSES {
            let mut any_moved = false;
            for (user, &to) in wanted.iter().enumerate() {
                any_moved |=
                    choice[user] != to && self.move_if_it_fits(user, to, &mut choice, &mut spare);
            }
            if !any_moved {
                break;
            }
        }
        choice
    }

    fn move_if_it_fits(
        &self,
        user: usize,
        to: usize,
        choice: &mut [usize],
        spare: &mut [f64],
    ) -> bool {
        let fits = self.power(user, to) <= spare[to];
        if fits {
            spare[choice[user]] += self.power(user, choice[user]);
            spare[to] -= self.power(user, to);
            choice[user] = to;
        }
        fits
    }
}
