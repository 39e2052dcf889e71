//! Sets of problems to time the solver on.

use std::hint::black_box;

use relay_power::{Fairness, Link, Power, Problem, Scheme, Solver, User};

use crate::placement::{BUDGET_PER_USER, Placement, RELAY_TO_DESTINATION, SOURCE_POWER};
use crate::street::microseconds;

/// What the problems ask for beyond the paper.
#[derive(Clone, Copy, Debug)]
pub enum Demands {
    Plain,
    /// Every optional field, at its default.
    Defaults,
    /// Weights, floors and proportional fairness.
    Fair,
    /// K is 5 on every link.
    Rician,
    /// Not the paper's geometry: `pas2` takes a round for each user.
    CapsOneAtATime,
}

pub struct Workload {
    pub problems: Vec<Problem>,
    pub scheme: Scheme,
    pub solver: Solver,
    next: usize,
}

impl Workload {
    /// Has enough placements that the processor cannot learn their branches.
    pub fn new(scheme: Scheme, users: usize, demands: Demands) -> Self {
        let seeds = 0..(20_000 / users as u64).max(2);
        let problems = seeds.map(|seed| match demands {
            Demands::CapsOneAtATime => caps_one_at_a_time(users),
            _ => paper(&Placement::new(users, seed), demands),
        });
        Self { problems: problems.collect(), scheme, solver: Solver::new(), next: 0 }
    }

    pub fn scalar(self) -> Self {
        Self { solver: Solver::portable(), ..self }
    }

    /// The mean time of a solve, over whole turns through the placements.
    pub fn microseconds(&mut self) -> f64 {
        let problems = self.problems.len();
        microseconds(|| (0..problems).for_each(|_| _ = self.solve_next())) / problems as f64
    }

    /// Solves the next problem, and returns its sum rate.
    pub fn solve_next(&mut self) -> f64 {
        let problem = black_box(&self.problems[self.next]);
        self.next = (self.next + 1) % self.problems.len();
        black_box(self.solver.solve(problem, self.scheme).unwrap()).sum_rate()
    }
}

fn paper(placement: &Placement, demands: Demands) -> Problem {
    let mut builder = Problem::builder(Power::Mw(BUDGET_PER_USER * placement.0.len() as f64));
    let shared = User::new().source_power(Power::Mw(SOURCE_POWER));
    builder.defaults(shared.distance(Link::RelayDestination, RELAY_TO_DESTINATION));
    let with_k = |user: User, k| {
        let links = [Link::SourceRelay, Link::SourceDestination, Link::RelayDestination];
        links.into_iter().fold(user, |user, link| user.rician_k(link, k))
    };
    for (index, &[d_sr, d_sd]) in placement.0.iter().enumerate() {
        let user = User::new().distance(Link::SourceRelay, d_sr);
        let user = user.distance(Link::SourceDestination, d_sd);
        builder.user(match demands {
            Demands::Defaults => with_k(user.weight(1.0).min_rate(0.0).subchannels(1), 0.0),
            // Above the direct rate of half the users, and below the cap of all.
            Demands::Fair => user.weight(1.0 + (index % 4) as f64).min_rate(2.1),
            Demands::Rician => with_k(user, 5.0),
            Demands::Plain | Demands::CapsOneAtATime => user,
        });
    }
    if matches!(demands, Demands::Fair) {
        builder.fairness(Fairness::Alpha(1.0));
    }
    builder.build().unwrap()
}

/// The users' `1/G` lie more than the budget apart, so each enters alone once the one before is
/// capped; and the relay hears each barely better than the destination does, so all caps fit.
fn caps_one_at_a_time(users: usize) -> Problem {
    let mut builder = Problem::builder(Power::Mw(1.0));
    builder
        .defaults(User::new().source_power(Power::Mw(1.0)).loss_db(Link::SourceDestination, 0.0));
    // A stride that is prime to the count shuffles the ranks.
    for rank in (0..users).map(|user| 1 + user * 7919 % users) {
        let user = User::new().distance(Link::RelayDestination, (rank as f64).sqrt());
        builder.user(user.loss_db(Link::SourceRelay, -1.0 / (users as f64 * rank as f64)));
    }
    let problem = builder.build().unwrap();
    let power = problem.solve(Scheme::Pas2).unwrap().power().to_vec();
    assert!(power.iter().all(|&power| power > 0.0), "a user never had its round");
    problem
}
