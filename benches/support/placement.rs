//! The workload: the paper's geometry with Ps 5, Pr 4M and the relay at 0.25.

use std::f64::consts::TAU;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

pub const SOURCE_POWER: f64 = 5.0;
pub const BUDGET_PER_USER: f64 = 4.0;
const RELAY: f64 = 0.25;
pub const RELAY_TO_DESTINATION: f64 = 1.0 - RELAY;

/// Each source's distance to the relay, and to the destination.
pub struct Placement(pub Vec<[f64; 2]>);

impl Placement {
    pub fn new(users: usize, seed: u64) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let source = |_| {
            let radius = 0.5 * rng.random::<f64>().sqrt();
            let (sin, cos) = (TAU * rng.random::<f64>()).sin_cos();
            [RELAY, 1.0].map(|x| (radius * cos - x).hypot(radius * sin))
        };
        Self((0..users).map(source).collect())
    }

    pub fn request(&self) -> Value {
        let users = self.0.iter().map(|[d_sr, d_sd]| json!({"d_sr": d_sr, "d_sd": d_sd}));
        json!({
            "ps": SOURCE_POWER,
            "pr": BUDGET_PER_USER * self.0.len() as f64,
            "d_rd": RELAY_TO_DESTINATION,
            "users": users.collect::<Value>(),
        })
    }
}
