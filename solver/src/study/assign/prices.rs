//! The prices of the relays' power that give the lowest bound on the objective.
//!
//! At any prices, each user takes the relay with its highest surplus. Those surpluses, plus the prices
//! times the budgets, bound the optimum (Ng and Yu, IEEE JSAC 25(2), 2007). The bound has a kink wherever a
//! user is torn, so a softmax stands for each maximum. Newton's method minimises that in the
//! logarithms of the prices, at falling temperatures.

use crate::math::backend::dispatch;
use crate::math::cholesky;
use crate::math::cpu::{Cpu, Stopped};
use crate::math::elementary::{exp, ln};
use crate::math::lanes::{Isa, Lanes};
use crate::problem::score::Utility;
use crate::scheme::demand::Demand;

/// As shares of what a user spends. The first prices are found with everyone torn.
pub const TEMPERATURES: [f64; 3] = [0.3, 0.05, 0.008];
const MOST_STEPS: usize = 40;
/// A stage ends when a step would gain less than this share of what is spent, times its temperature.
const LAST_GAIN: f64 = 2e-3;
/// The longest first step in a price's logarithm. It doubles while steps are cut to it.
const FIRST_STRIDE: f64 = 1.5;
/// The share of a relay's turnover that is added to its curvature, so that no step is unbounded.
const DAMPING: f64 = 0.02;
/// Prices stay within this many nats of 1.
const LOG_RANGE: f64 = 400.0;
/// For one user at one relay.
const PAIR_WORK: u64 = 10;

pub struct Market<'a, 'p> {
    cpu: &'a Cpu,
    pub demands: &'a mut [Demand<'p>],
    utility: Utility,
    /// 1 for a user that the objective counts, and 0 for any other.
    counted: &'a [f64],
    log_prices: Vec<f64>,
    /// Each user's own temperature, in units of utility.
    temperatures: Vec<f64>,
    /// For each relay, the share of each user that the softmax sends there.
    pub shares: Vec<Vec<f64>>,
    /// The bound at the present prices, and the lowest at any.
    pub bound: f64,
    pub lowest_bound: f64,
}

impl<'a, 'p> Market<'a, 'p> {
    /// Starts from prices at which the budgets together are worth a third of the score.
    pub fn new(
        cpu: &'a Cpu,
        demands: &'a mut [Demand<'p>],
        utility: Utility,
        counted: &'a [f64],
    ) -> Self {
        let log_prices = demands
            .iter()
            .map(|demand| -(3.0 * demands.len() as f64 * demand.budget).ln())
            .collect();
        let (temperatures, shares) =
            (vec![1.0; counted.len()], vec![vec![0.0; counted.len()]; demands.len()]);
        Self {
            cpu,
            demands,
            utility,
            counted,
            log_prices,
            temperatures,
            shares,
            bound: f64::INFINITY,
            lowest_bound: f64::INFINITY,
        }
    }

    /// Moves the prices to the least of the smoothed bound at one temperature.
    pub fn settle(&mut self, temperature: f64) -> Result<(), Stopped> {
        self.take_bids()?;
        let mut stride = FIRST_STRIDE;
        for _ in 0..MOST_STEPS {
            self.set_temperatures(temperature);
            let value = self.smoothed_bound();
            let (step, gain) = self.newton_step()?;
            // Budgets that nobody wants are worth nearly nothing, so the objective sets a floor.
            let stake = self.turnover().max(1e-3 * self.utility.scale(self.bound));
            if gain <= LAST_GAIN * temperature * stake {
                break;
            }
            let longest = step.iter().fold(0.0, |longest, change| change.abs().max(longest));
            let start = self.log_prices.clone();
            loop {
                for ((price, start), step) in self.log_prices.iter_mut().zip(&start).zip(&step) {
                    *price =
                        (start + step * (stride / longest).min(1.0)).clamp(-LOG_RANGE, LOG_RANGE);
                }
                self.take_bids()?;
                if self.smoothed_bound() < value {
                    stride *= if stride < longest { 2.0 } else { 1.0 };
                    break;
                } else if stride.min(longest) < 0.02 * temperature {
                    return Ok(());
                }
                stride = 0.3 * stride.min(longest);
            }
        }
        self.smoothed_bound();
        Ok(())
    }

    fn take_bids(&mut self) -> Result<(), Stopped> {
        self.cpu.spend(self.counted.len() * self.demands.len(), PAIR_WORK)?;
        let mut relays = self.demands.iter_mut().zip(&self.log_prices);
        relays
            .try_for_each(|(demand, log_price)| demand.bid(self.cpu, self.utility, log_price.exp()))
    }

    /// Of one mW of a relay's power.
    pub fn price(&self, relay: usize) -> f64 {
        self.log_prices[relay].exp()
    }

    fn worth_of_budget(&self, relay: usize) -> f64 {
        self.price(relay) * self.demands[relay].budget
    }

    /// What all budgets are worth.
    fn turnover(&self) -> f64 {
        (0..self.demands.len()).map(|relay| self.worth_of_budget(relay)).sum()
    }

    /// A user changes its mind when its prices move by about the temperature, whatever it spends.
    fn set_temperatures(&mut self, temperature: f64) {
        let least = 0.1 * self.turnover() / self.counted.len() as f64 + 1e-200;
        for (user, of_user) in self.temperatures.iter_mut().enumerate() {
            let bids = self
                .demands
                .iter()
                .map(|demand| (demand.bids.surplus[user], demand.bids.spent[user]));
            let (_, spent) =
                bids.fold((f64::MIN, 0.0), |best, bid| if bid.0 > best.0 { bid } else { best });
            *of_user = temperature * spent.max(least);
        }
    }

    /// Sets the shares and the true bound from the bids, and returns the smoothed one.
    fn smoothed_bound(&mut self) -> f64 {
        let [surplus, smoothing] = dispatch!(self.cpu.backend, isa => self.softmax(isa));
        self.bound = self.turnover() + surplus;
        self.lowest_bound = self.lowest_bound.min(self.bound);
        self.bound + smoothing
    }

    #[inline(always)]
    fn softmax<I: Isa>(&mut self, isa: I) -> [f64; 2] {
        let [mut surplus, mut smoothing] = [isa.splat(0.0); 2];
        for at in isa.steps(self.counted.len()) {
            let temperature = isa.load(&self.temperatures, at);
            let counted = isa.load(self.counted, at);
            let mut best = isa.splat(f64::MIN);
            let mut sum = isa.splat(0.0);
            let per_temperature = temperature.inverse();
            for demand in &*self.demands {
                best = best.max(isa.load(&demand.bids.surplus, at));
            }
            for (demand, shares) in self.demands.iter().zip(&mut self.shares) {
                let term =
                    exp(((isa.load(&demand.bids.surplus, at) - best) * per_temperature)
                        .at_least(-50.0));
                term.store(shares, at);
                sum = sum + term;
            }
            let per_sum = counted / sum;
            for shares in &mut self.shares {
                (isa.load(shares, at) * per_sum).store(shares, at);
            }
            surplus = surplus + best.or_zero(counted.above_zero());
            smoothing = (temperature * counted).fma(ln(sum), smoothing);
        }
        [surplus.sum(), smoothing.sum()]
    }

    /// The step in the prices' logarithms, and what it should take off the smoothed bound.
    fn newton_step(&self) -> Result<(Vec<f64>, f64), Stopped> {
        // A smaller share adds nothing that matters to a step.
        const TORN: f64 = 1e-4;
        let relays = self.demands.len();
        self.cpu.spend(self.counted.len() * relays, PAIR_WORK + relays as u64 / 2)?;
        let mut curvature = vec![0.0; relays * relays];
        let mut spending = vec![0.0; relays];
        let mut torn: Vec<(usize, f64)> = Vec::with_capacity(relays);
        for (user, per_temperature) in
            self.temperatures.iter().map(|temperature| 1.0 / temperature).enumerate()
        {
            torn.clear();
            for (relay, (demand, shares)) in
                self.demands.iter().zip(&self.shares).enumerate().filter(|(_, (demand, shares))| {
                    shares[user] > TORN && demand.bids.spent[user] > 0.0
                })
            {
                let share = shares[user];
                let spent = demand.bids.spent[user];
                spending[relay] += share * spent;
                curvature[relay * (relays + 1)] +=
                    share * (demand.bids.elasticity[user] + spent * per_temperature * spent);
                torn.push((relay, share * spent));
                for &(other, theirs) in &torn {
                    curvature[relay * relays + other] -= share * spent * per_temperature * theirs;
                }
            }
        }
        let overspent: Vec<f64> =
            (0..relays).map(|relay| spending[relay] - self.worth_of_budget(relay)).collect();
        for relay in 0..relays {
            // The first term is that of taking logarithms, which also keeps a far step near 1.
            curvature[relay * (relays + 1)] += 0.5 * overspent[relay].abs()
                + DAMPING * (spending[relay] + self.worth_of_budget(relay));
        }
        let mut step = overspent.clone();
        cholesky::solve(&mut curvature, &mut step);
        let gain = 0.5 * step.iter().zip(overspent).map(|(step, slope)| step * slope).sum::<f64>();
        Ok((step, if gain.is_finite() { gain } else { 0.0 }))
    }
}
