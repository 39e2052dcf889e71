//! What each route does with a decoded request.

use std::cell::RefCell;
use std::time::{Duration, Instant};

use serde::Serialize;

use super::Operation;
use super::answer::{Answer, BatchEntry, Compared, Comparison, Evaluation, Simulation, Skipped};
use super::job::{Context, Reply};
use super::refusal::{Kind, Refusal};
use super::request::Request;
use crate::model::field::short;
use crate::simulate::fading::simulate;
use crate::{Allocation, Error, Fault, Problem, Scheme, Solver};

/// How far a caller's own powers may break a bound, relative.
const EVALUATE_SLACK: f64 = 1e-6;

/// Up to this size, cold caches would cost more than a solve and mostly slow the first scheme, so a
/// comparison solves each once before it times it.
const WARM_UP_USERS: usize = 1000;

thread_local! {
    static BUFFERS: RefCell<(Problem, Solver)> = RefCell::default();
}

pub fn run(
    operation: Operation,
    mut request: Request,
    context: &Context<'_>,
) -> Result<Reply, Refusal> {
    BUFFERS.with_borrow_mut(|(problem, solver)| {
        request.build(problem)?;
        solver.set_cancel_flag(context.cancel.cloned());
        let mut work =
            Work { request: &request, problem, solver, context, solve_time: Duration::ZERO };
        let body = match operation {
            Operation::Allocate | Operation::Batch => work.allocate(),
            Operation::Compare => work.compare(),
            Operation::Evaluate => work.evaluate(),
            Operation::Simulate => work.simulate(),
        };
        let body = body.map_err(|error| request.refuse(error))?.map_err(unwritable)?;
        Ok(Reply { body, solve_time: work.solve_time })
    })
}

/// An entry's answer, or its refusal as a body.
pub fn batch_entry(
    entry: Result<Request, Refusal>,
    context: &Context<'_>,
) -> Result<Reply, Refusal> {
    entry.and_then(|request| run(Operation::Batch, request, context)).or_else(|error| {
        let body = serde_json::to_vec(&BatchEntry::Failed { error }).map_err(unwritable)?;
        Ok(Reply { body, solve_time: Duration::ZERO })
    })
}

fn unwritable(error: serde_json::Error) -> Refusal {
    Refusal::new(Kind::Internal, format!("the answer could not be written: {error}"))
}

type Body = serde_json::Result<Vec<u8>>;

/// `vectors` is about how many numbers the answer has for each user.
fn write(answer: &impl Serialize, request: &Request, vectors: usize) -> Body {
    let mut body = Vec::with_capacity(320 + 20 * vectors * request.users());
    serde_json::to_writer(&mut body, answer).map(|()| body)
}

struct Work<'a> {
    request: &'a Request,
    problem: &'a Problem,
    solver: &'a mut Solver,
    context: &'a Context<'a>,
    solve_time: Duration,
}

impl Work<'_> {
    fn solve(&mut self, scheme: Scheme) -> Result<(&Allocation, Duration), Error> {
        let start = Instant::now();
        let allocation = self.solver.solve(self.problem, scheme)?;
        let time = start.elapsed();
        (self.context.observe)(scheme, self.problem.users(), time);
        self.solve_time += time;
        Ok((allocation, time))
    }

    fn loss(&self, allocation: &Allocation, best: f64) -> Option<f64> {
        let loss = if best > 0.0 { 1.0 - allocation.weighted_sum_rate() / best } else { 0.0 };
        self.problem.maximises_sum_rate().then_some(loss)
    }

    fn allocate(&mut self) -> Result<Body, Error> {
        let request = self.request;
        let (allocation, _) = self.solve(request.scheme)?;
        Ok(write(&Answer::new(request, request.scheme, allocation), request, 3))
    }

    fn compare(&mut self) -> Result<Body, Error> {
        let (mut solved, mut skipped) = (Vec::new(), Vec::new());
        for &scheme in Scheme::ALL {
            if self.problem.users() <= WARM_UP_USERS {
                // An error comes again in the timed solve.
                let _ = self.solver.solve(self.problem, scheme);
            }
            match self.solve(scheme) {
                Ok((allocation, time)) => solved.push((scheme, allocation.clone(), time)),
                Err(Error::Invalid { faults }) => {
                    let causes: Vec<String> =
                        faults.into_iter().map(|fault| fault.detail).collect();
                    skipped.push(Skipped { scheme: scheme.name(), reason: causes.join(". ") });
                }
                Err(error) => return Err(error),
            }
        }
        let best = solved.first().map_or(0.0, |(_, optimum, _)| optimum.weighted_sum_rate());
        let results = solved.iter().map(|(scheme, allocation, time)| Compared {
            answer: Answer::new(self.request, *scheme, allocation),
            loss: self.loss(allocation, best),
            solve_seconds: time.as_secs_f64(),
        });
        Ok(write(
            &Comparison { results: results.collect(), skipped },
            self.request,
            3 * solved.len(),
        ))
    }

    fn evaluate(&mut self) -> Result<Body, Error> {
        let (request, problem) = (self.request, self.problem);
        let power = request.power.as_deref().unwrap_or_default();
        let own = self.solver.evaluate(problem, power)?.clone();
        Error::check(broken_bounds(problem, &own))?;
        let best = if problem.maximises_sum_rate() { self.best_sum_rate()? } else { 0.0 };
        let evaluation = Evaluation {
            id: &request.ids,
            rate: own.rate(),
            status: own.status(),
            sum_rate: own.sum_rate(),
            loss: self.loss(&own, best),
        };
        Ok(write(&evaluation, request, 2))
    }

    /// The mark for a caller's own vector, which can meet within its slack what no vector meets
    /// exactly.
    fn best_sum_rate(&mut self) -> Result<f64, Error> {
        match self.solve(Scheme::Pas0) {
            Err(Error::BudgetTooSmall { .. } | Error::RateOutOfReach { .. }) => {
                let relaxed = self.problem.relaxed(EVALUATE_SLACK);
                Ok(self.solver.solve(&relaxed, Scheme::Pas0)?.weighted_sum_rate())
            }
            outcome => Ok(outcome?.0.weighted_sum_rate()),
        }
    }

    fn simulate(&mut self) -> Result<Body, Error> {
        let (request, problem) = (self.request, self.problem);
        let cancel = self.context.cancel.map(|flag| &**flag);
        let (allocation, _) = self.solve(request.scheme)?;
        let measured = simulate(problem, allocation.power(), request.settings, cancel)?;
        let answer = Answer::new(request, request.scheme, allocation);
        Ok(write(&Simulation::new(answer, &measured), request, 9))
    }
}

fn broken_bounds(problem: &Problem, own: &Allocation) -> impl Iterator<Item = Fault> {
    let fault = |user, detail| Fault { user, field: "power", detail };
    let (spent, budget) = (own.power().iter().sum::<f64>(), problem.budget);
    let overspent = (spent > budget * (1.0 + EVALUATE_SLACK)).then(|| {
        fault(
            None,
            format!("sums to {} mW, above the budget of {} mW", short(spent), short(budget)),
        )
    });
    let users = own.power().iter().zip(own.rate()).enumerate();
    overspent.into_iter().chain(users.filter_map(move |(user, (&power, &rate))| {
        let (most, least) =
            (problem.max_power[user], problem.min_rate.get(user).copied().unwrap_or(0.0));
        let detail = if power > most * (1.0 + EVALUATE_SLACK) {
            format!("is {} mW, above the user's `max_power` of {} mW", short(power), short(most))
        } else if rate < least * (1.0 - EVALUATE_SLACK) {
            format!(
                "gives a rate of {}, below the user's `min_rate` of {}",
                short(rate),
                short(least)
            )
        } else {
            return None;
        };
        Some(fault(Some(user), detail))
    }))
}
