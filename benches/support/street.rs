//! A street cell in metres and dBm. It also builds against the baseline.

use std::f64::consts::TAU;
use std::hint::black_box;
use std::time::{Duration, Instant};

use relay_power::{Fairness, Link, Power, Problem, ProblemBuilder, Scheme, Solver, User};

/// Enough placements that the processor cannot learn their branches.
pub const PLACEMENTS: u64 = 40;
pub const USERS: usize = 100;

/// What a cell has beyond the paper's model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fields {
    None,
    /// Self-interference of −100 dB.
    Leak,
    /// A Rician K of 3 to the relay and 10 from it.
    Rician,
    /// Both, with weights, subchannels, floors and proportional fairness.
    All,
}

impl Fields {
    pub const EACH: [Fields; 4] = [Self::None, Self::Leak, Self::Rician, Self::All];
}

/// Each source's distance to the relay and to the destination. They are uniform over a disc of
/// 100 m, with the relay 50 m from its centre and the destination 200 m.
pub fn distances(users: usize, seed: u64) -> Vec<[f64; 2]> {
    let mut state = seed;
    let mut uniform = || {
        // Knuth's linear congruential generator, whose high bits are good enough for this.
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 11) as f64 / (1u64 << 53) as f64
    };
    let source = |_| {
        let (radius, (sin, cos)) = (100.0 * uniform().sqrt(), (TAU * uniform()).sin_cos());
        [50.0, 200.0].map(|x| (radius * cos - x).hypot(radius * sin).max(1.0))
    };
    (0..users).map(source).collect()
}

pub fn cell(fields: Fields, seed: u64) -> ProblemBuilder {
    let noise = Power::Dbm(-94.0);
    let mut shared = User::new()
        .source_power(Power::Dbm(10.0))
        .noise_at_relay(noise)
        .noise_at_destination(noise);
    let mut builder = Problem::builder(Power::Dbm(23.0));
    for (link, exponent, loss) in [
        (Link::SourceRelay, 2.2, 37.5),
        (Link::SourceDestination, 3.67, 35.1),
        (Link::RelayDestination, 2.2, 37.5),
    ] {
        builder.path_loss_exponent(link, exponent).reference_loss_db(link, loss);
    }
    if matches!(fields, Fields::Leak | Fields::All) {
        builder.self_interference_db(-100.0);
    }
    if matches!(fields, Fields::Rician | Fields::All) {
        shared = shared.rician_k(Link::SourceRelay, 3.0).rician_k(Link::RelayDestination, 10.0);
    }
    if fields == Fields::All {
        builder.fairness(Fairness::Alpha(1.0));
    }
    builder.defaults(shared.distance(Link::RelayDestination, 150.0));
    add_users(&mut builder, &distances(USERS, seed), fields);
    builder
}

#[inline]
pub fn add_users(builder: &mut ProblemBuilder, distances: &[[f64; 2]], fields: Fields) {
    for (index, &[d_sr, d_sd]) in distances.iter().enumerate() {
        let user =
            User::new().distance(Link::SourceRelay, d_sr).distance(Link::SourceDestination, d_sd);
        match fields {
            Fields::All => builder.user(
                user.weight(1.0 + (index % 4) as f64)
                    .subchannels(1 + index as u32 % 3)
                    .min_rate(2.0),
            ),
            _ => builder.user(user),
        };
    }
}

/// The mean time of `work`, over 20 ms.
pub fn microseconds(mut work: impl FnMut()) -> f64 {
    let (start, mut runs) = (Instant::now(), 0);
    while start.elapsed() < Duration::from_millis(20) {
        work();
        runs += 1;
    }
    1e6 * start.elapsed().as_secs_f64() / f64::from(runs)
}

/// The mean time of one solve of the optimum, and the sum of the sum rates.
pub fn time_solves(solver: &mut Solver, problems: &[Problem]) -> [f64; 2] {
    let mut total = 0.0;
    let time = microseconds(|| {
        total = problems
            .iter()
            .map(|problem| solver.solve(black_box(problem), Scheme::Pas0).unwrap().sum_rate())
            .sum();
    });
    [time / problems.len() as f64, total]
}

pub fn problems(fields: Fields) -> Vec<Problem> {
    (0..PLACEMENTS).map(|seed| cell(fields, seed).build().unwrap()).collect()
}
