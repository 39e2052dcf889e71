//! Turns a mixture into one grant for each user.
//!
//! The users on which its choices agree keep their grants. The others, who are **split**, are decided from the
//! least split to the most, so that the totals stay near the mixture's. The last two then share what is left.

use super::grant::{Grant, Prices};
use super::incumbent::Incumbent;
use super::line::round_down;
use super::offers::Offers;
use super::relaxation::{Part, Relaxation};
use crate::math::cpu::Stopped;

/// Running over the mixture's totals counts so many times as much as staying below them.
const OVERRUN: f64 = 2.0;
/// A limit with no price must still be kept to, so each has at least this share of the other's price.
const LEAST_PRICE: f64 = 0.1;
const MEMBER_WORK: u64 = 20;

#[derive(Debug, Default)]
pub struct Rounding {
    /// How far each split member's grants differ at the prices, and that member, in rising order.
    split: Vec<(f64, usize)>,
    choice: Vec<Grant>,
}

/// What the decided members leave. The grants are those for members that are not required.
#[derive(Clone, Copy)]
struct Left {
    size: f64,
    power: f64,
    grants: f64,
}

impl Left {
    /// After a member takes this share of a grant.
    fn after(self, offers: &Offers<'_>, member: usize, grant: Grant, share: f64) -> Self {
        let counts = !grant.is_idle() && !offers.store.whole[member].is_required;
        Self {
            size: self.size - share * grant.size as f64,
            power: self.power - share * grant.power,
            grants: self.grants - if counts { share } else { 0.0 },
        }
    }

    fn is_overdrawn(self) -> bool {
        self.size < 0.0 || self.power < 0.0 || self.grants < 0.0
    }

    fn best_for(self, offers: &mut Offers<'_>, member: usize) -> Result<Option<Grant>, Stopped> {
        if self.is_overdrawn() {
            Ok(None)
        } else if self.grants < 1.0 && !offers.store.whole[member].is_required {
            Ok(Some(Grant::default()))
        } else {
            offers.best_within(member, round_down(self.size), self.power)
        }
    }
}

/// A member's different grants in a mixture.
fn grants_of<'a>(
    parts: impl Iterator<Item = Part<'a>> + Clone,
    member: usize,
) -> impl Iterator<Item = Grant> + Clone {
    let all = parts.map(move |part| part.choice[member]);
    let earlier = all.clone();
    let is_new = move |&(place, grant): &(usize, Grant)| {
        !earlier.clone().take(place).any(|other| other == grant)
    };
    all.enumerate().filter(is_new).map(|(_, grant)| grant)
}

impl Rounding {
    /// The member of the last mixture that was split the most, if any was.
    pub fn most_split(&self) -> Option<usize> {
        self.split.last().map(|&(_, member)| member)
    }

    pub fn round(
        &mut self,
        offers: &mut Offers<'_>,
        relaxed: &Relaxation,
        incumbent: &mut Incumbent,
    ) -> Result<(), Stopped> {
        let members = offers.members();
        offers.market.slot.cpu.spend(members, MEMBER_WORK)?;
        offers.effort += members as u64 * MEMBER_WORK / 2;
        let least = LEAST_PRICE * relaxed.prices[0].max(relaxed.prices[1]).max(incumbent.value);
        let prices = offers.unit_prices(relaxed.prices.map(|price| price.max(least)));
        let left = self.keep_what_is_agreed(offers, relaxed, prices);
        let left = self.follow_the_mixture(offers, relaxed, prices, left);
        match self.split[..] {
            [] => return Ok(()),
            [(_, only)] => {
                let Some(grant) = left.best_for(offers, only)? else { return Ok(()) };
                self.choice[only] = grant;
            }
            [.., (_, one), (_, other)] => {
                let worth = |pair: Option<[Grant; 2]>| {
                    pair.map_or(f64::NEG_INFINITY, |[a, b]| a.value + b.value)
                };
                let forwards = best_pair(offers, relaxed, [one, other], left)?;
                let backwards =
                    best_pair(offers, relaxed, [other, one], left)?.map(|[a, b]| [b, a]);
                let best = if worth(forwards) >= worth(backwards) { forwards } else { backwards };
                let Some(pair) = best else { return Ok(()) };
                self.choice[one] = pair[0];
                self.choice[other] = pair[1];
            }
        }
        incumbent.consider(offers, &self.choice, Grant::total(&self.choice));
        Ok(())
    }

    /// Lists the split members, and returns what the others leave.
    fn keep_what_is_agreed(
        &mut self,
        offers: &Offers<'_>,
        relaxed: &Relaxation,
        prices: Prices,
    ) -> Left {
        let capacity = offers.market.capacity;
        let required = offers.store.whole.iter().filter(|offer| offer.is_required).count();
        let mut left = Left {
            size: capacity.size as f64,
            power: capacity.power,
            grants: (capacity.grants - required) as f64,
        };
        self.split.clear();
        self.choice.clear();
        let mut choices = relaxed.parts(offers.members()).map(|part| part.choice);
        let Some(first) = choices.next() else { return left };
        let second = choices.next().unwrap_or(first);
        let third = choices.next().unwrap_or(first);
        self.choice.extend_from_slice(first);
        let apart =
            |a: Grant, b: Grant| prices.cost(a.size.abs_diff(b.size), (a.power - b.power).abs());
        for (member, ((&a, &b), &c)) in first.iter().zip(second).zip(third).enumerate() {
            if a == b && a == c {
                left = left.after(offers, member, a, 1.0);
            } else {
                self.split.push((apart(a, b).max(apart(b, c)).max(apart(a, c)), member));
            }
        }
        self.split.sort_unstable_by_key(|&(spread, member)| (spread.to_bits(), member));
        left
    }

    /// Decides all split members but the last two, and returns what is then left.
    fn follow_the_mixture(
        &mut self,
        offers: &Offers<'_>,
        relaxed: &Relaxation,
        prices: Prices,
        mut left: Left,
    ) -> Left {
        let parts = relaxed.parts(offers.members());
        let mut mixed = left;
        for &(spread, member) in &self.split[..self.split.len().saturating_sub(2)] {
            for part in parts.clone() {
                mixed = mixed.after(offers, member, part.choice[member], part.share);
            }
            // Where the grants run out, one more or less is as bad as the widest miss of the other limits.
            let price_of_grant = if relaxed.pass.admission > 0.0 { spread } else { 0.0 };
            let miss = |grant: &Grant| {
                let after = left.after(offers, member, *grant, 1.0);
                let weighed = |below: f64| if below < 0.0 { -OVERRUN * below } else { below };
                prices.size * weighed(after.size - mixed.size)
                    + prices.power * weighed(after.power - mixed.power)
                    + price_of_grant * weighed(after.grants - mixed.grants)
            };
            let nearest =
                grants_of(parts.clone(), member).min_by(|a, b| miss(a).total_cmp(&miss(b)));
            self.choice[member] = nearest.unwrap_or_default();
            left = left.after(offers, member, self.choice[member], 1.0);
        }
        left
    }
}

/// The first member tries a few grants, and the second takes its best of what each leaves.
fn best_pair(
    offers: &mut Offers<'_>,
    relaxed: &Relaxation,
    [first, second]: [usize; 2],
    left: Left,
) -> Result<Option<[Grant; 2]>, Stopped> {
    let parts = relaxed.parts(offers.members());
    let mut best: Option<[Grant; 2]> = None;
    let mut try_first = |offers: &mut Offers<'_>, grant: Option<Grant>| {
        if let Some(grant) = grant
            && let Some(rest) = left.after(offers, first, grant, 1.0).best_for(offers, second)?
            && best.is_none_or(|[a, b]| grant.value + rest.value > a.value + b.value)
        {
            best = Some([grant, rest]);
        }
        Ok(())
    };
    let mut within = |offers: &mut Offers<'_>, size: f64, power: f64| {
        let grant = Left { size: size.min(left.size), power: power.min(left.power), ..left }
            .best_for(offers, first)?;
        try_first(offers, grant)
    };
    let mean = |of: fn(Grant) -> f64| {
        parts.clone().map(|part| part.share * of(part.choice[first])).sum::<f64>()
    };
    within(offers, mean(|grant| grant.size as f64), mean(|grant| grant.power))?;
    // At these powers on each subchannel, one split of the band uses up the budget too.
    let unit_powers = |member| {
        grants_of(parts.clone(), member)
            .filter(|grant| !grant.is_idle())
            .map(|grant| grant.power / grant.size as f64)
    };
    for unit_power in unit_powers(first) {
        for other in unit_powers(second) {
            let size = (left.power - other * left.size) / (unit_power - other);
            if size >= 1.0 && size < left.size {
                // The member that needs more power on each subchannel gets the smaller whole number.
                let size = round_down(size + if unit_power < other { 1.0 } else { 0.0 }) as f64;
                within(offers, size, unit_power * size * (1.0 + 1e-15))?;
            }
        }
    }
    for grant in grants_of(parts.clone(), first) {
        try_first(offers, Some(grant))?;
    }
    Ok(best)
}
