//! The model written a second time, plainly and slowly, from a request in JSON. It shares no code
//! with the crate.

use serde_json::Value;

const LINKS: [&str; 3] = ["sr", "sd", "rd"];

/// One user, in linear units. Links are in the order sr, sd, rd.
#[derive(Clone, Debug)]
pub struct Source {
    pub ps: f64,
    pub loss: [f64; 3],
    /// At the relay, and at the destination.
    pub noise: [f64; 2],
    pub rician_k: [f64; 3],
    pub subchannels: u32,
    pub weight: f64,
    pub min_rate: f64,
    pub max_power: Option<f64>,
    pub h2_sr: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct Cell {
    pub pr: f64,
    pub self_interference_db: Option<f64>,
    /// Infinity is max-min.
    pub fairness: f64,
    pub users: Vec<Source>,
}

pub fn from_db(decibels: f64) -> f64 {
    10f64.powf(decibels / 10.0)
}

/// `E ln(1 + a·X + b·Y)`, by the trapezoid rule in `ln z`. Each link is its mean SNR and its K.
fn mean_log(links: [(f64, f64); 2]) -> f64 {
    let log_transform = |(snr, k): (f64, f64), z: f64| {
        -(snr * z / (1.0 + k)).ln_1p() - k * snr * z / (1.0 + k + snr * z)
    };
    let steps = ((42.0 + (links[0].0 + links[1].0).ln_1p()) / 0.2) as i32;
    let integrand = |i: i32| {
        let z = (4.0 - 0.2 * f64::from(i)).exp();
        -(log_transform(links[0], z) + log_transform(links[1], z)).exp_m1() * (-z).exp()
    };
    0.2 * (0..steps).rev().map(integrand).sum::<f64>()
}

impl Cell {
    /// The direct rate, `R1` and `R2` of a user at a power, in bit/s/Hz.
    pub fn link_rates(&self, user: usize, power: f64) -> [f64; 3] {
        let Source { ps, loss, noise, rician_k: k, subchannels, h2_sr, .. } = self.users[user];
        let n = f64::from(subchannels);
        let leak = self.self_interference_db.map_or(0.0, |db| power * from_db(db));
        let q = ps / (loss[0] * (n * noise[0] + leak));
        let direct = (ps / (loss[1] * n * noise[1]), k[1]);
        let relayed = (power / (loss[2] * n * noise[1]), k[2]);
        let decode = h2_sr.map_or_else(|| mean_log([(q, k[0]), (0.0, 0.0)]), |h2| (q * h2).ln_1p());
        let nats = [mean_log([direct, (0.0, 0.0)]), decode, mean_log([direct, relayed])];
        nats.map(|rate| n * rate / std::f64::consts::LN_2)
    }

    pub fn rate(&self, user: usize, power: f64) -> f64 {
        let [direct, decode, combined] = self.link_rates(user, power);
        direct.max(decode.min(combined))
    }

    pub fn from_request(request: &Value) -> Self {
        let rows: Vec<Value> = match &request["users"] {
            Value::Object(columns) => {
                let count = columns.values().filter_map(|c| Some(c.as_array()?.len())).max();
                let cell = |column: &Value, i| column.get(i).unwrap_or(column).clone();
                let row = |i: usize| columns.iter().map(|(k, c)| (k.clone(), cell(c, i))).collect();
                (0..count.unwrap_or(1)).map(row).collect()
            }
            rows => rows.as_array().unwrap().clone(),
        };
        let fairness = &request["fairness"];
        Self {
            pr: power(request, "pr").unwrap(),
            self_interference_db: request["self_interference_db"].as_f64(),
            fairness: if fairness == "max_min" { f64::INFINITY } else { number(fairness, 0.0) },
            users: rows.iter().map(|row| source(row, request)).collect(),
        }
    }
}

fn number(value: &Value, default: f64) -> f64 {
    value.as_f64().unwrap_or(default)
}

fn power(object: &Value, name: &str) -> Option<f64> {
    object[name].as_f64().or(object[format!("{name}_dbm")].as_f64().map(from_db))
}

fn per_link(value: &Value, link: &str) -> Option<f64> {
    value.as_f64().or(value[link].as_f64())
}

fn source(row: &Value, request: &Value) -> Source {
    let either = |read: &dyn Fn(&Value) -> Option<f64>| read(row).or(read(request));
    let plain = |name: &str| either(&|object| object[name].as_f64());
    let loss = |object: &Value, link: &str| {
        let alpha = per_link(&request["alpha"], link).unwrap_or(2.0);
        let reference = from_db(per_link(&request["reference_loss_db"], link).unwrap_or(0.0));
        let by_distance = object[format!("d_{link}")].as_f64().map(|d| reference * d.powf(alpha));
        by_distance.or(object[format!("loss_{link}_db")].as_f64().map(from_db))
    };
    Source {
        ps: either(&|object| power(object, "ps")).unwrap(),
        loss: LINKS.map(|link| either(&|object| loss(object, link)).unwrap()),
        noise: ["noise_relay", "noise_dest"].map(|n| either(&|o| power(o, n)).unwrap_or(1.0)),
        rician_k: LINKS.map(|link| either(&|o| per_link(&o["rician_k"], link)).unwrap_or(0.0)),
        subchannels: plain("subchannels").unwrap_or(1.0) as u32,
        weight: plain("weight").unwrap_or(1.0),
        min_rate: plain("min_rate").unwrap_or(0.0),
        max_power: either(&|object| power(object, "max_power")),
        h2_sr: plain("h2_sr"),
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
    ];
    let cases: Vec<Value> =
        files.iter().flat_map(|text| serde_json::from_str::<Vec<Value>>(text).unwrap()).collect();
    assert_eq!(cases.len(), 109);
    cases
}

/// Holds an answer to the tolerances of `cases/README.md`.
pub fn assert_matches_case(case: &Value, power: &[f64], rate: &[f64], sum_rate: f64) {
    println!("{}", case["name"]);
    let cell = Cell::from_request(&case["request"]);
    let want = numbers(&case["power"]);
    assert_eq!((power.len(), rate.len()), (want.len(), want.len()));
    for user in 0..want.len() {
        assert!((power[user] - want[user]).abs() <= 1e-6 * cell.pr, "{power:?} is not {want:?}");
        assert_close(rate[user], cell.rate(user, power[user]), 1e-9);
    }
    let tolerance = if cell.fairness == 0.0 { 1e-9 } else { 1e-6 };
    assert_close(sum_rate, case["sum_rate"].as_f64().unwrap(), tolerance);
}
