//! The paper's geometry: sources uniform over a disc of radius 0.5 about the origin, the
//! destination at 1 and the relay between, with a path-loss exponent of 2 and noise 1.

use std::f64::consts::TAU;

use rand::RngExt;
use relay_power_solver::study::simulate::Generator;

use crate::{Error, Link, Power, Problem, User};

#[derive(Clone, Copy, Debug)]
pub struct Scenario {
    pub users: usize,
    pub source_power: f64,
    pub budget: f64,
    /// The relay's distance from the origin, towards the destination.
    pub relay: f64,
}

impl Scenario {
    /// One random placement of the sources.
    pub fn place(self, rng: &mut Generator) -> Result<Problem, Error> {
        let shared = User::new().source_power(Power::Mw(self.source_power));
        let mut builder = Problem::builder(Power::Mw(self.budget));
        builder.defaults(shared.distance(Link::RelayDestination, 1.0 - self.relay));
        for _ in 0..self.users {
            let radius = 0.5 * rng.random::<f64>().sqrt();
            let (sin, cos) = (TAU * rng.random::<f64>()).sin_cos();
            let to = |x: f64| (radius * cos - x).hypot(radius * sin);
            let user = User::new().distance(Link::SourceRelay, to(self.relay));
            builder.user(user.distance(Link::SourceDestination, to(1.0)));
        }
        builder.build()
    }
}
