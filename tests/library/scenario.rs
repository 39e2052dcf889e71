//! Reference cells as problems, and the checks that any answer must pass.

use relay_power::{Allocation, Fairness, Link, Power, Problem, Scheme, Solver, User};

use crate::reference::{Cell, IDEAL, Source, assert_close};

pub const LINKS: [Link; 3] = [Link::SourceRelay, Link::SourceDestination, Link::RelayDestination];

impl Source {
    /// A plain user with these losses, and every power and noise at 1.
    pub fn with_losses(loss: [f64; 3]) -> Self {
        Self {
            ps: 1.0,
            loss,
            noise: [1.0; 2],
            rician_k: [0.0; 3],
            order: [1.0; 3],
            subchannels: 1,
            weight: 1.0,
            min_rate: 0.0,
            max_power: None,
            h2_sr: None,
            top_rate: f64::INFINITY,
            outage_target: None,
        }
    }

    fn user(&self) -> User {
        let mut user = User::new()
            .source_power(Power::Mw(self.ps))
            .noise_at_relay(Power::Mw(self.noise[0]))
            .noise_at_destination(Power::Mw(self.noise[1]))
            .subchannels(self.subchannels)
            .weight(self.weight)
            .min_rate(self.min_rate);
        for (i, link) in LINKS.into_iter().enumerate() {
            user = user.distance(link, self.loss[i]).rician_k(link, self.rician_k[i]);
        }
        if let Some(max_power) = self.max_power {
            user = user.max_power(Power::Mw(max_power));
        }
        if let Some(gain) = self.h2_sr {
            user = user.measured_gain(gain);
        }
        user
    }
}

impl Cell {
    pub fn plain(pr: f64, losses: impl IntoIterator<Item = [f64; 3]>) -> Self {
        let users = losses.into_iter().map(Source::with_losses).collect();
        Self { pr, self_interference_db: None, fairness: 0.0, users, radio: IDEAL }
    }

    pub fn problem(&self) -> Problem {
        let mut builder = Problem::builder(Power::Mw(self.pr));
        for link in LINKS {
            builder.path_loss_exponent(link, 1.0).reference_loss_db(link, 0.0);
        }
        builder.fairness(match self.fairness {
            f64::INFINITY => Fairness::MaxMin,
            alpha => Fairness::Alpha(alpha),
        });
        if let Some(leak) = self.self_interference_db {
            builder.self_interference_db(leak);
        }
        for source in &self.users {
            builder.user(source.user());
        }
        builder.build().unwrap()
    }

    pub fn solve(&self, scheme: Scheme) -> Allocation {
        self.problem().solve(scheme).unwrap()
    }

    /// The answer on each code path that this processor can run.
    pub fn solve_on_each_path(&self, scheme: Scheme) -> [Allocation; 2] {
        let problem = self.problem();
        [Solver::new(), Solver::portable()].map(|mut s| s.solve(&problem, scheme).unwrap().clone())
    }

    /// Finite, within the budget and the bounds, and with the exact rates of its powers.
    pub fn assert_feasible(&self, answer: &Allocation) {
        let spent: f64 = answer.power().iter().sum();
        assert!(spent <= self.pr * (1.0 + 1e-12), "spends {spent:e}");
        assert!((self.pr - spent - answer.power_unused()).abs() <= 2e-12 * self.pr);
        assert_eq!(answer.power().len(), self.users.len());
        for (user, (&power, &rate)) in answer.power().iter().zip(answer.rate()).enumerate() {
            assert!(power >= 0.0 && power <= self.users[user].max_power.unwrap_or(f64::MAX));
            assert!(rate >= self.users[user].min_rate * (1.0 - 1e-10));
            assert_close(rate, self.rate(user, power), 1e-12);
        }
        assert_close(answer.sum_rate(), answer.rate().iter().sum(), 1e-13);
    }

    pub fn assert_within_caps(&self, answer: &Allocation) {
        for (user, &power) in answer.power().iter().enumerate() {
            let [_, decode, combined] = self.link_rates(user, power);
            assert!(power == 0.0 || combined <= decode * (1.0 + 1e-12), "user {user} is past it");
        }
    }

    /// Neither the unused budget nor a shift between two users improves the objective.
    pub fn assert_no_shift_helps(&self, answer: &Allocation) {
        let power = answer.power();
        let before: Vec<f64> = (0..power.len()).map(|user| self.rate(user, power[user])).collect();
        let after = |user: usize, extra: f64| {
            let most = self.users[user].max_power.unwrap_or(f64::MAX);
            self.rate(user, (power[user] + extra).min(most))
        };
        // A user with no weight or no rate is no part of the objective.
        let counts =
            |&user: &usize| self.users[user].weight > 0.0 && after(user, self.pr * 1e-6) > 0.0;
        for (to, &rate) in before.iter().enumerate().filter(|(user, _)| counts(user)) {
            assert!(after(to, answer.power_unused()) <= rate * (1.0 + 1e-9), "{to} wants more");
        }
        for (from, share) in (0..power.len()).flat_map(|user| [(user, 0.5), (user, 1e-3)]) {
            let moved = share * power[from];
            let reduced = after(from, -moved);
            if moved == 0.0 || reduced < self.users[from].min_rate || !counts(&from) {
                continue;
            }
            for to in (0..power.len()).filter(|&to| to != from && counts(&to)) {
                let weights = [from, to].map(|user| self.users[user].weight);
                let old = [before[from], before[to]];
                let gain = self.improvement(weights, old, [reduced, after(to, moved)]);
                assert!(gain <= 1e-9, "moving {moved:e} from {from} to {to} gains {gain:e}");
            }
        }
    }

    /// The relative rise in two users' part of the objective.
    fn improvement(&self, weights: [f64; 2], old: [f64; 2], new: [f64; 2]) -> f64 {
        let f = self.fairness;
        if f == 0.0 {
            let sum = |rates: [f64; 2]| weights[0] * rates[0] + weights[1] * rates[1];
            return sum(new) / sum(old) - 1.0;
        }
        if f == f64::INFINITY {
            let lowest = |rates: [f64; 2]| (rates[0] / weights[0]).min(rates[1] / weights[1]);
            return lowest(new) / lowest(old) - 1.0;
        }
        let scale = [0, 1].map(|i| weights[i] * (old[i] / old[0].min(old[1])).powf(1.0 - f));
        let rise = [0, 1].map(|i| (new[i] / old[i]).ln()).map(|log| match f {
            1.0 => log,
            _ => ((1.0 - f) * log).min(700.0).exp_m1() / (1.0 - f),
        });
        (scale[0] * rise[0] + scale[1] * rise[1]) / (scale[0] + scale[1])
    }
}

#[track_caller]
pub fn assert_same_powers(got: &[f64], want: &[f64], tolerance: f64) {
    assert_eq!(got.len(), want.len());
    let close = got.iter().zip(want).all(|(got, want)| (got - want).abs() <= tolerance);
    assert!(close, "{got:?} is not {want:?}");
}
