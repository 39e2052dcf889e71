//! What each user of a relay would buy if its power had a price and no budget.
//!
//! The price times the budget, plus each user's best utility less the cost of its power, bounds what
//! any set of these users can reach on this relay.

use super::grants::{Grants, Slot, budget_with_tolerance};
use crate::channel::cap;
use crate::channel::formula::Scale;
use crate::channel::rates::Rates;
use crate::channel::search::Search;
use crate::math::backend::dispatch;
use crate::math::cpu::{Cpu, Stopped};
use crate::math::elementary::{expm1, ln};
use crate::math::knapsack::Classes;
use crate::math::lanes::{Isa, Lanes};
use crate::math::quadrature::Accuracy;
use crate::problem::cell::Cell;
use crate::problem::score::Utility;

/// The surpluses are settled when they exceed the truth by at most this share of what is spent.
const SETTLED: f64 = 1e-4;
const MOST_PASSES: usize = 20;
/// For one user in one pass, and for one grant.
const PASS_WORK: u64 = 50;
const GRANT_WORK: u64 = 3;
/// Below any surplus, and finite so that differences are.
const BARRED: f64 = -1e250;

/// One entry a user, padded as the cell's arrays are.
#[derive(Debug, Default)]
pub struct Bids {
    /// At least the user's best utility less the cost of its power.
    pub surplus: Vec<f64>,
    /// That cost.
    pub spent: Vec<f64>,
    /// How much of that it would give up if the price rose by a factor of e, at the present rate.
    pub elasticity: Vec<f64>,
}

/// A user's grant that adds the most weighted rate for each mW.
#[derive(Clone, Copy, Debug)]
pub struct FirstGrant {
    pub power: f64,
    pub value_per_mw: f64,
}

#[derive(Debug)]
pub struct Demand<'a> {
    pub cell: &'a Cell,
    /// With any tolerance that the solver allows itself.
    pub budget: f64,
    /// The most power that each user has a use for. It is 0 for one that this relay cannot serve.
    pub limit: Vec<f64>,
    pub bids: Bids,
    offer: Offer,
    /// The users whose floor it cannot meet.
    barred: Vec<usize>,
}

#[derive(Debug)]
enum Offer {
    MeanRates(Box<Curves>),
    Grants(Classes),
}

/// Each user's rate around one power, which follows the price by Newton's method.
#[derive(Debug)]
struct Curves {
    rates: Rates,
    /// The power that each user's floor takes.
    least: Vec<f64>,
    power: Vec<f64>,
    /// The marginal utility of power there, or 0 before the first pass.
    marginal: Vec<f64>,
    /// The inverse of the rate at which its logarithm falls.
    reach: Vec<f64>,
}

impl<'a> Demand<'a> {
    /// `share` is the part of the budget that one user is likely to get. `floors` has the power that each
    /// user's floor takes, or is empty. Where that is infinite the user cannot come to this relay.
    pub fn new(cpu: &Cpu, cell: &'a Cell, share: f64, floors: &[f64]) -> Result<Self, Stopped> {
        let zeros = || vec![0.0; cell.padded()];
        let shares = cell.duplex.given_shares();
        let barred: Vec<usize> =
            (0..floors.len()).filter(|&user| floors[user].is_infinite()).collect();
        let mut least = zeros();
        least[..floors.len()].copy_from_slice(floors);
        barred.iter().for_each(|&user| least[user] = 0.0);
        let mut limit = zeros();
        let mut budget = cell.budget;
        let offer = if let Some(scheduling) = cell.scheduling.get() {
            budget = budget_with_tolerance(cell);
            let mut grants = Grants::default().into_list(Slot::new(cpu, cell, scheduling))?;
            for user in 0..cell.users {
                let listed = grants.class(user);
                let first = listed.partition_point(|grant| grant.cost < least[user]);
                let end = listed.partition_point(|grant| grant.cost <= budget);
                limit[user] = listed[end - 1].cost;
                grants.narrow(user, first..end, 1.0);
            }
            Offer::Grants(grants)
        } else {
            let mut rates = Rates::default();
            rates.prepare(cpu, cell)?;
            rates.set_shares(cpu, cell, shares);
            cap::find_all_limits(cpu, cell, &rates, &mut Search::default(), |_| None, &mut limit)?;
            let mut power = zeros();
            for ((limit, power), &least) in limit.iter_mut().zip(&mut power).zip(&least) {
                *limit = limit.min(budget).max(least);
                *power = limit.min(share * budget).max(least);
            }
            let curves = Curves { rates, least, power, marginal: zeros(), reach: zeros() };
            Offer::MeanRates(Box::new(curves))
        };
        barred.iter().for_each(|&user| limit[user] = 0.0);
        let bids = Bids { surplus: zeros(), spent: zeros(), elasticity: zeros() };
        Ok(Self { cell, budget, limit, bids, offer, barred })
    }

    /// Whether the relay's power would raise this user's mean rate, whatever its weight and limit.
    pub fn could_help(&self, user: usize) -> bool {
        matches!(&self.offer, Offer::MeanRates(curves) if curves.rates.headroom[user] > 0.0)
    }

    /// With grants, the one that this user would buy first as the price falls.
    pub fn first_grant(&self, user: usize) -> Option<FirstGrant> {
        let Offer::Grants(grants) = &self.offer else { return None };
        let (direct, relayed) = grants.class(user).split_first()?;
        let steps = relayed.iter().map(|grant| FirstGrant {
            power: grant.cost,
            value_per_mw: self.cell.weight[user] * (grant.value - direct.value) / grant.cost,
        });
        steps.max_by(|a, b| a.value_per_mw.total_cmp(&b.value_per_mw))
    }

    /// Sets the bids at a price for each mW.
    pub fn bid(&mut self, cpu: &Cpu, utility: Utility, price: f64) -> Result<(), Stopped> {
        let Self { cell, limit, bids, .. } = self;
        match &mut self.offer {
            Offer::MeanRates(curves) => {
                for _ in 0..MOST_PASSES {
                    cpu.spend(cell.padded(), PASS_WORK)?;
                    dispatch!(cpu.backend, isa => curves.follow(isa, limit, utility, price));
                    curves.rates.evaluate(cpu, cell, &curves.power, Accuracy::Full)?;
                    let [excess, spent] = dispatch!(cpu.backend, isa => curves.appraise(isa, cell, limit, (utility, price), bids));
                    if excess <= SETTLED * spent {
                        break;
                    }
                }
            }
            Offer::Grants(grants) => {
                cpu.spend(grants.item_count(), GRANT_WORK)?;
                for (user, listed) in grants.iter().enumerate() {
                    let (_, worth) = utility.of(cell.weight[user], 0.0);
                    let surpluses = listed
                        .iter()
                        .map(|grant| (worth * grant.value - price * grant.cost, grant.cost));
                    let (surplus, power) =
                        surpluses.fold(
                            (f64::MIN, 0.0),
                            |best, next| if next.0 > best.0 { next } else { best },
                        );
                    // Over its steps, a user's power falls about as the price rises.
                    bids.surplus[user] = surplus;
                    bids.spent[user] = price * power;
                    let is_between = listed[0].cost < power && power < limit[user];
                    bids.elasticity[user] = if is_between { price * power } else { 0.0 };
                }
            }
        }
        for &user in &self.barred {
            bids.surplus[user] = BARRED;
            bids.spent[user] = 0.0;
            bids.elasticity[user] = 0.0;
        }
        Ok(())
    }
}

impl Curves {
    /// Newton's step towards a marginal utility of `price`. It is taken on the inverse of that, and above a
    /// fairness of 1 on its root, which are nearly linear in the power.
    #[inline(always)]
    fn follow<I: Isa>(&mut self, isa: I, limit: &[f64], utility: Utility, price: f64) {
        let root = utility.fairness.max(1.0);
        for at in isa.steps(limit.len()) {
            let power = isa.load(&self.power, at);
            let ratio = isa.load(&self.marginal, at) * (1.0 / price);
            let ratio = ratio.within(1e-100, 1e100);
            let growth =
                if root == 1.0 { ratio - 1.0 } else { expm1(ln(ratio) * (1.0 / root)) * root };
            // Fairness never leaves a user with no rate at all.
            let may_stop = isa.load(&self.rates.direct, at).above_zero()
                | isa.splat(utility.fairness).up_to(isa.splat(0.0));
            let least = (power * 1e-3).or_zero(!may_stop).max(isa.load(&self.least, at));
            growth
                .fma(isa.load(&self.reach, at), power)
                .max(least)
                .min(isa.load(limit, at))
                .store(&mut self.power, at);
        }
    }

    /// Sets the bids from the rates at the present powers. Returns the sum of what the surpluses may
    /// exceed the truth by, and of what is spent.
    #[inline(always)]
    fn appraise<I: Isa>(
        &mut self,
        isa: I,
        cell: &Cell,
        limit: &[f64],
        (utility, price): (Utility, f64),
        bids: &mut Bids,
    ) -> [f64; 2] {
        let rates = &self.rates;
        let [mut excesses, mut total] = [isa.splat(0.0); 2];
        for at in isa.steps(limit.len()) {
            let power = isa.load(&self.power, at);
            let least = isa.load(&self.least, at);
            let limit = isa.load(limit, at);
            let combined = rates.combined.trimmed(cell.padded()).load(isa, at);
            let top_rate =
                cell.top_rate.get().map_or(isa.splat(f64::INFINITY), |top| isa.load(top, at));
            let scale = Scale::new(cell, isa.load(&cell.subchannels, at), top_rate);
            let rate = scale.rate(rates.shares.nats(
                isa.load(&rates.direct, at),
                combined.gain,
                isa.load(&rates.headroom, at),
            ));
            let (value, per_rate) = utility.of(isa.load(&cell.weight, at), rate);
            let rate_per_gain = scale.bits_per_nat * rates.shares.send;
            let gain_per_mw = isa.load(&cell.snr_rd_per_mw, at) / combined.inverse_slope();
            let worth = per_rate * rate_per_gain;
            let marginal = (worth * gain_per_mw).or_zero(limit.above_zero());

            // The utility lies below its tangent, so the bounds of the sum rate's proof hold here too.
            let pull = marginal - price;
            let to_bound = Lanes::select(pull.above_zero(), limit, least) - power;
            let unbounded = pull * (1.0 / price) * pull / gain_per_mw.at_least(f64::MIN_POSITIVE);
            let excess = unbounded.min(pull * to_bound).at_most(1e200);
            let fall = (rate_per_gain / rate.at_least(1e-200))
                .fma(isa.splat(utility.fairness), combined.curvature)
                * gain_per_mw;
            let reach = fall.at_least(1e-200).inverse();

            marginal.store(&mut self.marginal, at);
            reach.store(&mut self.reach, at);
            (value - power * price + excess).store(&mut bids.surplus, at);
            (power * price).store(&mut bids.spent, at);
            (reach * price)
                .or_zero(least.below(power) & power.below(limit))
                .store(&mut bids.elasticity, at);
            excesses = excesses + excess;
            total = total + power * price;
        }
        [excesses.sum(), total.sum() + price * cell.budget]
    }
}
