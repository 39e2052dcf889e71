//! The model written a second time, plainly and slowly, from a request in JSON. It shares no code
//! with the crate.

use std::sync::LazyLock;

use serde_json::Value;

#[path = "link_budget.rs"]
mod link_budget;

/// One user, in linear units. Links are in the order sr, sd, rd.
#[derive(Clone, Debug)]
pub struct Source {
    pub ps: f64,
    pub loss: [f64; 3],
    /// At the relay, and at the destination.
    pub noise: [f64; 2],
    pub rician_k: [f64; 3],
    /// `antennas` times `nakagami_m`.
    pub order: [f64; 3],
    pub subchannels: u32,
    pub weight: f64,
    pub min_rate: f64,
    pub max_power: Option<f64>,
    pub h2_sr: Option<f64>,
    pub top_rate: f64,
    pub outage_target: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct Cell {
    pub pr: f64,
    pub self_interference_db: Option<f64>,
    /// Infinity is max-min.
    pub fairness: f64,
    pub users: Vec<Source>,
    pub radio: Radio,
}

#[derive(Clone, Copy, Debug)]
pub struct Radio {
    pub gap: f64,
    pub efficiency: f64,
    /// `None` in full duplex.
    pub listen_share: Option<f64>,
}

pub const IDEAL: Radio = Radio { gap: 1.0, efficiency: 1.0, listen_share: None };

pub fn from_db(decibels: f64) -> f64 {
    10f64.powf(decibels / 10.0)
}

/// A mean SNR, a K and an order.
type Channel = [f64; 3];
const NO_LINK: Channel = [0.0, 0.0, 1.0];

/// `E ln(1 + a·X + b·Y)`, by the trapezoid rule in `ln z`.
fn mean_log([first, second]: [Channel; 2]) -> f64 {
    const STEP: f64 = 0.2;
    /// Each node `z`, and `exp(−z)`. They reach an SNR of 1e100.
    static NODES: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| {
        (0..1400).map(|i| (4.0 - STEP * f64::from(i)).exp()).map(|z| (z, (-z).exp())).collect()
    });
    let steps = ((42.0 + (first[0] + second[0]).ln_1p()) / STEP) as usize;
    let mut sum = 0.0;
    for &(z, weight) in NODES[..steps].iter().rev() {
        sum -= (log_transform(first, z) + log_transform(second, z)).exp_m1() * weight;
    }
    STEP * sum
}

/// `ln E exp(−z·SNR)` of one link.
fn log_transform([snr, k, order]: Channel, z: f64) -> f64 {
    if snr == 0.0 || k == f64::INFINITY {
        return -snr * z;
    }
    let each = snr * z / order;
    order * (-(each / (1.0 + k)).ln_1p() - k / (1.0 + k + each) * each)
}

/// A request's users, one object each.
pub fn rows(request: &Value) -> Vec<Value> {
    let Value::Object(columns) = &request["users"] else {
        return request["users"].as_array().unwrap().clone();
    };
    let count = columns.values().filter_map(|column| Some(column.as_array()?.len())).max();
    let cell = |column: &Value, i| column.get(i).unwrap_or(column).clone();
    let row = |i: usize| columns.iter().map(|(name, own)| (name.clone(), cell(own, i))).collect();
    (0..count.unwrap_or(1)).map(row).collect()
}

impl Cell {
    /// A user's mean SNRs at a power, in the order sr, sd, rd.
    pub fn snrs(&self, user: usize, power: f64) -> [f64; 3] {
        let Source { ps, loss, noise, subchannels, .. } = self.users[user];
        let n = f64::from(subchannels);
        let leak = self.self_interference_db.map_or(0.0, |db| power * from_db(db));
        let snrs = [ps / (n * noise[0] + leak), ps / (n * noise[1]), power / (n * noise[1])];
        [0, 1, 2].map(|link| snrs[link] / (loss[link] * self.radio.gap))
    }

    /// The direct rate, `R1` and `R2` of a user at a power, in bit/s/Hz.
    pub fn link_rates(&self, user: usize, power: f64) -> [f64; 3] {
        let Source { rician_k: k, order, subchannels, h2_sr, .. } = self.users[user];
        if subchannels == 0 {
            return [0.0; 3];
        }
        let (n, [q, s, r]) = (f64::from(subchannels), self.snrs(user, power));
        let direct = [s, k[1], order[1]];
        let relayed = [r, k[2], order[2]];
        let decode =
            h2_sr.map_or_else(|| mean_log([[q, k[0], order[0]], NO_LINK]), |h2| (q * h2).ln_1p());
        let nats = [mean_log([direct, NO_LINK]), decode, mean_log([direct, relayed])];
        nats.map(|rate| self.radio.efficiency * n * rate / std::f64::consts::LN_2)
    }

    pub fn rate(&self, user: usize, power: f64) -> f64 {
        let [direct, decode, combined] = self.link_rates(user, power);
        let relayed = match self.radio.listen_share {
            None => decode.min(combined),
            Some(a) => direct + (a * (decode - direct)).min((1.0 - a) * (combined - direct)),
        };
        direct.max(relayed).min(self.users[user].top_rate)
    }

    pub fn from_request(request: &Value) -> Self {
        let rows = rows(request);
        let number = |name: &str, default| request[name].as_f64().unwrap_or(default);
        let pr = link_budget::power(request, "pr").unwrap();
        let source = |row| {
            let given = link_budget::Given { row, request };
            let (subchannels, bandwidth) =
                (given.number("subchannels").unwrap_or(1.0), number("bandwidth_hz", 1e6));
            let rate = |name: &str| {
                given.either(|at| {
                    at[name]
                        .as_f64()
                        .or(at[format!("{name}_bps")].as_f64().map(|bps| bps / bandwidth))
                })
            };
            let emptying = given
                .number("buffer_bytes")
                .map(|bytes| bytes * 8.0 / (bandwidth * number("slot_seconds", 0.0)));
            let floor = rate("min_rate").unwrap_or(0.0);
            let top_of_one = given.number("max_spectral_efficiency").map(|rate| rate * subchannels);
            Source {
                ps: given.source_power(),
                loss: given.losses(pr),
                noise: given.noises(),
                rician_k: link_budget::LINKS
                    .map(|link| given.per_link("rician_k", link).unwrap_or(0.0)),
                order: link_budget::LINKS.map(|link| {
                    given.antennas(link) * given.per_link("nakagami_m", link).unwrap_or(1.0)
                }),
                subchannels: subchannels as u32,
                weight: given.number("weight").unwrap_or(1.0),
                min_rate: floor.min(emptying.unwrap_or(floor)),
                max_power: given.either(|at| link_budget::power(at, "max_power")),
                h2_sr: given.number("h2_sr"),
                top_rate: [rate("max_rate"), top_of_one, emptying]
                    .into_iter()
                    .flatten()
                    .fold(f64::INFINITY, f64::min),
                outage_target: given.number("outage_target"),
            }
        };
        Self {
            pr,
            self_interference_db: request["self_interference_db"].as_f64(),
            fairness: if request["fairness"] == "max_min" {
                f64::INFINITY
            } else {
                number("fairness", 0.0)
            },
            users: rows.iter().map(source).collect(),
            radio: Radio {
                gap: from_db(number("snr_gap_db", 0.0)),
                efficiency: number("efficiency", 1.0),
                listen_share: (request["duplex"] == "half").then(|| number("listen_share", 0.5)),
            },
        }
    }

    /// The fair objective of these rates, without the users that have none.
    pub fn objective(&self, rates: &[f64]) -> f64 {
        let utility = |rate: f64| match self.fairness {
            1.0 => rate.ln(),
            f => rate.powf(1.0 - f) / (1.0 - f),
        };
        self.users
            .iter()
            .zip(rates)
            .filter(|(_, rate)| **rate > 0.0)
            .map(|(user, &rate)| user.weight * utility(rate))
            .sum()
    }
}

#[track_caller]
pub fn assert_close(got: f64, want: f64, tolerance: f64) {
    assert!(
        (got - want).abs() <= tolerance * want.abs(),
        "{got:e} is not {want:e} ± {tolerance:e}"
    );
}

pub fn numbers(array: &Value) -> Vec<f64> {
    array.as_array().unwrap().iter().map(|value| value.as_f64().unwrap()).collect()
}

/// Every request with a known answer.
pub fn cases() -> Vec<Value> {
    let files = [
        include_str!("../cases/optimum.json"),
        include_str!("../cases/extensions.json"),
        include_str!("../cases/schemes.json"),
        include_str!("../cases/links.json"),
        include_str!("../cases/radios.json"),
        include_str!("../cases/channels.json"),
        include_str!("../cases/fading.json"),
    ];
    let cases: Vec<Value> =
        files.iter().flat_map(|text| serde_json::from_str::<Vec<Value>>(text).unwrap()).collect();
    assert_eq!(cases.len(), 214);
    cases
}

/// Holds an answer, as the service writes it, to the tolerances of `cases/README.md`.
pub fn assert_matches_case(case: &Value, answer: &Value) {
    println!("{}", case["name"]);
    let request = &case["request"];
    let mut cell = Cell::from_request(request);
    assert_eq!(answer["listen_share"].is_number(), cell.radio.listen_share.is_some());
    cell.radio.listen_share = answer["listen_share"].as_f64();
    let [power, rate, want] = [&answer["power"], &answer["rate"], &case["power"]].map(numbers);
    assert_eq!((power.len(), rate.len()), (want.len(), want.len()));
    for user in 0..want.len() {
        assert_close(rate[user], cell.rate(user, power[user]), 1e-9);
    }
    if request["listen_share"] == "optimal" {
        assert!(power.iter().sum::<f64>() <= cell.pr * (1.0 + 1e-12));
        return assert_close(cell.objective(&rate), cell.objective(&numbers(&case["rate"])), 1e-6);
    }
    assert!(
        power.iter().zip(&want).all(|(got, want)| (got - want).abs() <= 1e-6 * cell.pr),
        "{power:?} is not {want:?}"
    );
    let loose = cell.fairness != 0.0
        || ["objective", "if_infeasible"].iter().any(|name| request.get(name).is_some())
        || cell.users.iter().any(|user| user.min_rate > 0.0 && user.outage_target.is_some());
    let [got, want] = [answer, case].map(|of| of["sum_rate"].as_f64().unwrap());
    assert_close(got, want, if loose { 1e-6 } else { 1e-9 });
    if let Some(want) = case["bits_per_joule"].as_f64() {
        assert_close(answer["bits_per_joule"].as_f64().unwrap(), want, 1e-6);
    }
    assert_eq!(answer.get("unmet"), case.get("unmet"));
    assert_eq!(answer.get("reliable_rate").is_some(), case.get("reliable_rate").is_some());
    if let Some(want) = case.get("reliable_rate") {
        for (got, want) in
            answer["reliable_rate"].as_array().unwrap().iter().zip(want.as_array().unwrap())
        {
            let [got, want] = [got, want].map(|rate| rate.as_f64().unwrap_or(-1.0));
            assert_close(got, want, 1e-6);
        }
    }
}
