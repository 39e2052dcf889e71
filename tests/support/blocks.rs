//! Grants written a second time, plainly and slowly: every block of every user, and every choice
//! among them. It shares no code with the crate.

use serde_json::{Value, json};

use crate::reference::{Cell, Source, from_db, numbers, rows};

/// What may be missed of a threshold, a target or a floor.
pub const TOLERANCE: f64 = 1e-9;

/// The probability that a link's power gain is below `gain`. It holds for K times the order up to 300.
fn below(source: &Source, link: usize, gain: f64) -> f64 {
    let order = source.order[link];
    let k = source.rician_k[link];
    let mean = order * k;
    let x = (order + mean) * gain;
    if k == 0.0 && order == 1.0 {
        return -(-gain).exp_m1();
    } else if k.is_infinite() {
        return unfaded_below(gain);
    } else if x.sqrt() > (mean + order - 1.0).sqrt() + 8.0 {
        return 1.0;
    }
    // It is a mixture of gamma distributions, whose shapes are the order plus a Poisson count.
    let mut of_x = (-x).exp() * x.powf(order) / libm::tgamma(order + 1.0);
    let mut of_mean = (-mean).exp();
    let mut up_to = 0.0;
    let mut sum = 0.0;
    for count in (1..(x + 9.0 * x.sqrt() + 30.0) as u32).map(f64::from) {
        up_to += of_mean;
        sum += of_x * up_to;
        of_x *= x / (order + count);
        of_mean *= mean / count;
    }
    sum.min(1.0)
}

fn unfaded_below(gain: f64) -> f64 {
    f64::from(gain * (1.0 - TOLERANCE) > 1.0)
}

/// The source's MCS, and the relay's if it forwards.
pub type Block = (usize, Option<usize>);

#[derive(Clone, Copy, Debug)]
pub struct Grant {
    pub power: f64,
    pub rate: f64,
}

/// One user, alone in its cell.
pub struct Sender {
    cell: Cell,
    /// Each MCS's bits and threshold.
    table: Vec<[f64; 2]>,
    pub max_mcs: usize,
}

/// Each user of a request.
pub fn senders(request: &Value) -> Vec<Sender> {
    let mut top = request.clone();
    top["users"] = Value::Null;
    rows(request).into_iter().map(|row| Sender::new(&top, row)).collect()
}

/// Each user of a request, on the subchannels that an answer gives it.
pub fn senders_on(request: &Value, answer: &Value) -> Vec<Sender> {
    let on_own = |(user, mut row): (usize, Value)| {
        row["subchannels"] = answer["subchannels"][user].clone();
        Sender::new(request, row)
    };
    rows(request).into_iter().enumerate().map(on_own).collect()
}

fn table_of(request: &Value) -> Vec<[f64; 2]> {
    let bits = request["mcs_table"].as_str().map_or_else(
        || numbers(&request["mcs_bits"]),
        |name| {
            let tables: Value =
                serde_json::from_str(include_str!("../cases/mcs_tables.json")).unwrap();
            let entries = tables[name].as_array().unwrap().iter().map(numbers);
            entries.map(|entry| entry[0] * entry[1] / 1024.0).collect()
        },
    );
    let snr = |index: usize| request["mcs_snr_db"][index].as_f64().map(from_db);
    let entry = |(index, bits): (usize, f64)| [bits, snr(index).unwrap_or(bits.exp2() - 1.0)];
    bits.into_iter().enumerate().map(entry).collect()
}

impl Sender {
    pub fn new(request: &Value, row: Value) -> Self {
        let table = table_of(request);
        let max_mcs =
            row["max_mcs"].as_u64().or(request["max_mcs"].as_u64()).unwrap_or(63) as usize;
        let mut alone = request.clone();
        alone["users"] = json!([row]);
        Self { cell: Cell::from_request(&alone), max_mcs: max_mcs.min(table.len() - 1), table }
    }

    pub fn source(&self) -> &Source {
        &self.cell.users[0]
    }

    pub fn budget(&self) -> f64 {
        self.cell.pr
    }

    pub fn target(&self) -> f64 {
        self.source().outage_target.unwrap_or(0.1)
    }

    pub fn meets_floor(&self, rate: f64) -> bool {
        rate >= self.source().min_rate * (1.0 - TOLERANCE)
    }

    pub fn rate(&self, (mcs, relay): Block) -> f64 {
        let [a, b] = self.cell.radio.listen_share.map_or([1.0; 2], |a| [a, 1.0 - a]);
        let own = self.table[mcs][0];
        let bits = relay.map_or(own, |relay| f64::min(a * own, b * self.table[relay][0]));
        let Source { subchannels, top_rate, .. } = *self.source();
        top_rate.min(self.cell.radio.efficiency * f64::from(subchannels) * bits)
    }

    pub fn loss(&self, (mcs, relay): Block, power: f64) -> f64 {
        let [q, s, r] = self.cell.snrs(0, power);
        let source = self.source();
        let threshold = self.table[mcs][1];
        let direct = below(source, 1, threshold / s);
        let Some(relay) = relay else { return direct };
        let first = source.h2_sr.map_or_else(
            || below(source, 0, threshold / q),
            |h2| unfaded_below(threshold / (q * h2)),
        );
        direct * (first + (1.0 - first) * below(source, 2, self.table[relay][1] / r))
    }

    pub fn is_within_target(&self, block: Block, power: f64) -> bool {
        self.loss(block, power) <= self.target() * (1.0 + TOLERANCE)
    }

    /// Every block that carries anything.
    pub fn blocks(&self) -> impl Iterator<Item = Block> {
        let relays = || [None].into_iter().chain((0..self.table.len()).map(Some));
        let all = (0..=self.max_mcs).flat_map(move |mcs| relays().map(move |relay| (mcs, relay)));
        all.filter(|&block| self.rate(block) > 0.0)
    }

    pub fn best_rate_at(&self, power: f64) -> f64 {
        let mut blocks: Vec<Block> = self.blocks().collect();
        blocks.sort_by(|a, b| self.rate(*b).total_cmp(&self.rate(*a)));
        let best = blocks.into_iter().find(|&block| self.is_within_target(block, power));
        best.map_or(0.0, |block| self.rate(block))
    }

    /// The least power that holds a block to the target, whatever the limits on it.
    fn least_power(&self, block: Block) -> Option<f64> {
        if self.is_within_target(block, 0.0) {
            return Some(0.0);
        }
        let relay = self.table[block.1?][1];
        // In the logarithm of the power, from a mean SNR far below the threshold to 200 dB.
        let per_mw = self.cell.snrs(0, 1.0)[2];
        let (mut low, mut high) = ((relay / per_mw).ln() - 5.0, (1e20 / per_mw).ln());
        let loss = |log: f64| self.loss(block, log.exp());
        let holds = |log: f64| loss(log) <= self.target();
        if self.cell.self_interference_db.is_some() && per_mw > 0.0 {
            high = self.safest(block, [low, high]);
        }
        if per_mw == 0.0 || !holds(high) {
            return None;
        }
        for _ in 0..56 {
            let middle = low.midpoint(high);
            *if holds(middle) { &mut high } else { &mut low } = middle;
        }
        Some(high.exp())
    }

    /// Behind a leak, the logarithm of the power at which the loss is least. Where the loss is flat,
    /// that lies towards the side on which the relay can decode.
    fn safest(&self, block: Block, [mut low, mut high]: [f64; 2]) -> f64 {
        let threshold = self.table[block.1.unwrap()][1];
        for _ in 0..70 {
            let [left, right] = [low + 0.38 * (high - low), high - 0.38 * (high - low)];
            let unheard =
                below(self.source(), 2, threshold / self.cell.snrs(0, left.exp())[2]) > 1.0 - 1e-9;
            if unheard
                || self.loss(block, right.exp()) < self.loss(block, left.exp()) * (1.0 - 1e-12)
            {
                low = left;
            } else {
                high = right;
            }
        }
        // Where a link does not fade, the least loss is at the edge of a step.
        if self.loss(block, low.exp()) < self.loss(block, high.exp()) { low } else { high }
    }

    /// No block, and every grant within `max_power` that no other beats, by rising power.
    pub fn grants(&self) -> Vec<Grant> {
        let thresholds =
            |(mcs, relay): Block| [self.table[mcs][1], relay.map_or(0.0, |at| self.table[at][1])];
        let mut blocks: Vec<Block> = self.blocks().collect();
        blocks.sort_by(|&a, &b| {
            let by_thresholds = thresholds(a).partial_cmp(&thresholds(b)).unwrap();
            self.rate(b).total_cmp(&self.rate(a)).then(by_thresholds)
        });
        let (mut tried, mut grants) =
            (Vec::<[f64; 2]>::new(), vec![Grant { power: 0.0, rate: 0.0 }]);
        for block in blocks {
            // A block that asks as much of both hops as a faster one cannot need less power.
            let own = thresholds(block);
            if block.1.is_some()
                && tried.iter().any(|other| other[0] <= own[0] && other[1] <= own[1])
            {
                continue;
            }
            tried.extend(block.1.map(|_| own));
            let most = self.source().max_power.unwrap_or(f64::MAX);
            let power = self.least_power(block).filter(|&power| power <= most);
            grants.extend(power.map(|power| Grant { power, rate: self.rate(block) }));
        }
        unbeaten(grants)
    }
}

/// Those that no other beats in both power and rate, by rising power.
pub fn unbeaten(mut grants: Vec<Grant>) -> Vec<Grant> {
    grants.sort_by(|a, b| a.power.total_cmp(&b.power).then(b.rate.total_cmp(&a.rate)));
    let mut best = f64::NEG_INFINITY;
    grants.retain(|grant| {
        grant.rate > best && {
            best = grant.rate;
            true
        }
    });
    grants
}

/// Every sum of one of `sums` and one of a user's `grants` that fits, with that user's rate weighed.
pub fn add_user(sums: &[Grant], grants: &[Grant], weight: f64, budget: f64) -> Vec<Grant> {
    let with = |own: Grant| {
        sums.iter().map(move |sum| Grant {
            power: sum.power + own.power,
            rate: sum.rate + weight * own.rate,
        })
    };
    unbeaten(grants.iter().copied().flat_map(with).filter(|sum| sum.power <= budget).collect())
}

/// Holds an answer, as the service writes it, to all that any grants must satisfy. Returns its
/// weighted sum rate.
pub fn assert_is_consistent(senders: &[Sender], answer: &Value) -> f64 {
    let [power, rate] = ["power", "rate"].map(|name| numbers(&answer[name]));
    let mut direct_sum = 0.0;
    for (user, sender) in senders.iter().enumerate() {
        let [mcs, relay] =
            ["mcs", "relay_mcs"].map(|name| answer[name][user].as_u64().map(|at| at as usize));
        let (best, error_rate) =
            (sender.best_rate_at(power[user]), &answer["block_error_rate"][user]);
        assert!(
            (rate[user] - best).abs() <= 1e-11 * best,
            "user {user} could have {best}: {answer}"
        );
        direct_sum += sender.best_rate_at(0.0);
        let status = mcs.map_or("idle", |_| if relay.is_some() { "relayed" } else { "direct" });
        assert_eq!(answer["status"][user], status);
        let Some(block) = mcs.map(|mcs| (mcs, relay)) else {
            assert!(rate[user] == 0.0 && relay.is_none() && error_rate.is_null(), "{answer}");
            continue;
        };
        let loss = sender.loss(block, power[user]);
        assert!(
            block.0 <= sender.max_mcs && sender.is_within_target(block, power[user]),
            "user {user}: {loss}"
        );
        assert!((sender.rate(block) - rate[user]).abs() <= 1e-11 * rate[user], "user {user}");
        assert!(
            (error_rate.as_f64().unwrap() - loss).abs() <= 1e-9 * loss + 1e-15,
            "user {user}: {loss}"
        );
    }
    assert!(answer.get("reliable_rate").is_none() && answer.get("power_price").is_none());
    assert!((answer["direct_sum_rate"].as_f64().unwrap() - direct_sum).abs() <= 1e-11 * direct_sum);
    senders.iter().zip(rate).map(|(sender, rate)| sender.source().weight * rate).sum()
}

/// Likewise for the optimum, which also keeps every limit and spends no power for nothing.
pub fn assert_wastes_nothing(senders: &[Sender], answer: &Value) -> f64 {
    let [power, rate] = ["power", "rate"].map(|name| numbers(&answer[name]));
    for (user, sender) in senders.iter().enumerate() {
        assert!(power[user] <= sender.source().max_power.unwrap_or(f64::MAX), "user {user}");
        let with_less = || sender.best_rate_at(power[user] * (1.0 - 1e-4));
        assert!(power[user] == 0.0 || with_less() < rate[user], "user {user} needs less: {answer}");
    }
    let budget = senders.first().map_or(0.0, Sender::budget);
    assert!(power.iter().sum::<f64>() <= budget * (1.0 + 1e-12));
    assert_is_consistent(senders, answer)
}
