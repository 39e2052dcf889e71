//! Seeded random requests that mix every field.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

pub struct Mixer(pub Xoshiro256PlusPlus);

/// One generator for each case. `PROPTEST_CASES` asks for a longer run.
pub fn mixers(cases: u64) -> impl Iterator<Item = Mixer> {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |text| text.parse().unwrap());
    (0..cases).map(|seed| Mixer(Xoshiro256PlusPlus::seed_from_u64(seed)))
}

impl Mixer {
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0.random_range(low..high)
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.0.random_range(0..choices.len())].clone()
    }

    /// With this chance, sets a field to a number in a range.
    pub fn maybe(&mut self, chance: f64, object: &mut Value, name: &str, [low, high]: [f64; 2]) {
        if self.0.random_bool(chance) {
            object[name] = json!(self.between(low, high));
        }
    }

    /// Gives some of a request's users receivers with several antennas, or Nakagami fading, and offsets.
    /// A link whose K is high stays at order 1, for the second model's sake.
    fn receivers(&mut self, request: &mut Value) {
        let chance = self.pick(&[0.0, 0.0, 0.6]);
        for user in request["users"].as_array_mut().unwrap() {
            self.maybe(chance, user, "snr_offset_db", [-6.0, 6.0]);
            user["antennas"] = json!({});
            user["nakagami_m"] = json!({});
            for link in ["sr", "sd", "rd"] {
                let k = user["rician_k"][link].as_f64().unwrap_or(0.0);
                if k <= 10.0 && self.0.random_bool(chance) {
                    user["antennas"][link] = json!(self.pick(&[1, 2, 2, 4]));
                    user["nakagami_m"][link] = json!(self.pick(&[1.0, 1.0, 1.0, 1.3, 2.5]));
                }
            }
        }
    }

    /// The paper's problem by SNRs, with some links blocked and some users idle.
    pub fn links(&mut self) -> Value {
        let spread = self.pick(&[10.0, 10.0, 30.0, 170.0]);
        let users: Vec<Value> = (0..self.0.random_range(1..8))
            .map(|_| {
                let mut user = json!({});
                for (name, centre) in [("snr_sr_db", 20.0), ("snr_sd_db", 0.0), ("snr_rd_db", 20.0)]
                {
                    let blocked = self.0.random_bool(if name == "snr_sd_db" { 0.25 } else { 0.06 });
                    user[name] = if blocked {
                        json!("blocked")
                    } else {
                        // No receiver measures 100 dB, so such a draw is folded back.
                        let snr = centre + self.between(-spread, spread);
                        json!(if name == "snr_rd_db" { snr } else { snr.min(199.9 - snr) })
                    };
                }
                if self.0.random_bool(0.12) {
                    user[self.pick(&["weight", "subchannels", "ps"])] = json!(0);
                }
                user
            })
            .collect();
        json!({"pr": 1, "users": users})
    }

    /// Those links behind any radio, with any demands but floors.
    pub fn radio(&mut self) -> Value {
        let mut request = self.links();
        self.maybe(0.4, &mut request, "snr_gap_db", [0.0, 9.0]);
        self.maybe(0.4, &mut request, "efficiency", [0.1, 1.0]);
        self.maybe(0.3, &mut request, "max_spectral_efficiency", [0.5, 7.0]);
        if self.0.random_bool(0.5) {
            request["duplex"] = json!("half");
            self.maybe(0.7, &mut request, "listen_share", [0.01, 0.99]);
        } else {
            self.maybe(0.3, &mut request, "self_interference_db", [-30.0, 50.0]);
        }
        request["fairness"] = self.pick(&[
            json!(0),
            json!(0),
            json!(0),
            json!(0.5),
            json!(1),
            json!(4),
            json!("max_min"),
        ]);
        // A byte is then 1 bit/s/Hz.
        request["bandwidth_hz"] = json!(8e3);
        request["slot_seconds"] = json!(1e-3);
        let rician = self.0.random_bool(0.25);
        let ks = [json!(0), json!(0), json!(3), json!(10), json!(1000), json!("inf")];
        for user in request["users"].as_array_mut().unwrap() {
            self.maybe(0.2, user, "max_rate", [0.0, 6.0]);
            self.maybe(0.1, user, "buffer_bytes", [0.0, 6.0]);
            self.maybe(0.2, user, "max_power", [0.0, 0.5]);
            self.maybe(0.15, user, "h2_sr", [0.0, 3.0]);
            if user.get("weight").is_none() {
                self.maybe(0.4, user, "weight", [0.1, 10.0]);
            }
            if user.get("subchannels").is_none() {
                user["subchannels"] = json!(self.pick(&[1, 1, 1, 2, 12]));
            }
            if rician {
                let [sr, sd, rd] = [0; 3].map(|_| self.pick(&ks));
                user["rician_k"] = json!({"sr": sr, "sd": sd, "rd": rd});
            }
        }
        if !rician && self.0.random_bool(0.2) {
            request["rician_k"] = json!({"sr": self.pick(&ks), "sd": "inf", "rd": "inf"});
        } else {
            self.receivers(&mut request);
        }
        request
    }

    /// A few users behind any radio, with an MCS table and with floors that may well not fit.
    pub fn slot(&mut self) -> Value {
        let mut request = self.radio();
        (request["fairness"], request["snr_gap_db"]) = (json!(0), json!(self.between(0.0, 3.0)));
        let mut entries = self.0.random_range(1..9);
        if self.0.random_bool(0.3) {
            request["mcs_table"] = json!(self.pick(&["nr_64qam", "nr_256qam", "nr_low_se"]));
            entries = 28;
            // A slot's length goes only with a table of one's own.
            request["slot_seconds"] = Value::Null;
            for user in request["users"].as_array_mut().unwrap() {
                user["buffer_bytes"] = Value::Null;
            }
        } else {
            // Whole quarters and decibels, so that entries tie.
            let mut bits: Vec<f64> =
                (0..entries).map(|_| self.between(1.0, 20.0).round() / 4.0).collect();
            // With this, they pass neither for code rates nor for modulation orders.
            bits[0] = bits[0].floor() + 1.25;
            if self.0.random_bool(0.5) {
                let least = |bits: f64| (10.0 * (bits.exp2() - 1.0).log10() - 2.9).ceil();
                let snrs = bits
                    .iter()
                    .map(|&bits| (4.0 * bits + self.between(-8.0, 0.0)).round().max(least(bits)));
                request["mcs_snr_db"] = snrs.collect();
            }
            request["mcs_bits"] = json!(bits);
        }
        let (floored, most_floor) = (self.pick(&[0.0, 0.0, 0.7]), self.pick(&[0.5, 2.0]));
        let varied = self.0.random_bool(0.5);
        let users = request["users"].as_array_mut().unwrap();
        for user in users.iter_mut() {
            self.maybe(floored, user, "min_rate", [0.0, most_floor]);
            if self.0.random_bool(0.3) {
                user["outage_target"] = json!(self.pick(&[1e-6, 1e-3, 0.01, 0.5]));
            }
            if self.0.random_bool(0.2) {
                user["max_mcs"] = json!(self.0.random_range(0..entries));
            }
            let ks = [json!(0), json!(0), json!(0.3), json!(10), json!(200), json!("inf")];
            let [sr, sd, rd] = [0; 3].map(|_| self.pick(&ks[..if varied { 6 } else { 1 }]));
            user["rician_k"] = json!({"sr": sr, "sd": sd, "rd": rd});
        }
        self.receivers(&mut request);
        let users = request["users"].as_array_mut().unwrap();
        if self.0.random_bool(0.15) {
            let first = users[0].clone();
            users.fill(first);
        }
        request["if_infeasible"] = json!(self.pick(&["refuse", "drop"]));
        request["objective"] = json!(self.pick(&["rate", "rate", "rate", "rate", "least_power"]));
        request
    }

    /// Such a radio with floors, some of them reliable, that may well not fit.
    pub fn demanding(&mut self) -> Value {
        let mut request = self.radio();
        let leaks = request.get("self_interference_db").is_some();
        let most = self.pick(&[0.5, 2.0, 5.0]);
        for user in request["users"].as_array_mut().unwrap() {
            self.maybe(0.8, user, "min_rate", [0.0, most]);
            if !leaks && self.0.random_bool(0.3) {
                user["outage_target"] = json!(self.pick(&[1e-6, 1e-3, 0.1, 0.1, 0.5]));
            }
        }
        request
    }
}
