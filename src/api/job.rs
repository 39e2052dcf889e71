//! A body's work in two stages, decoding and running. A job that is stopped can be run again.

use std::time::Duration;

use rayon::prelude::*;
use relay_power_solver::link_budget::relay::MOST_SITES;
use relay_power_solver::request::written::Request;

use super::context::{Context, Reply};
use super::id::id_bytes;
use super::json;
use super::key::Scope;
use super::limits::Limits;
use super::operation::Operation;
use super::refusal::{Kind, Refusal};
use super::{decode, work};
use crate::{Field, Scheme, Task};

/// For setting up the decoding of one request of a batch.
const ENTRY_WORK: u64 = 2000;

pub enum Job {
    Single(Task, Box<Request>),
    Batch(Vec<Result<Request, Refusal>>),
}

impl Job {
    pub fn decode(
        operation: Operation,
        body: &[u8],
        context: &Context<'_>,
    ) -> Result<Self, Refusal> {
        if operation != Operation::Batch {
            let request = decode::request(body, Scope::Top(operation), &[], context)?;
            check_limits(operation.task(), &request, context.limits)?;
            return Ok(Self::Single(operation.task(), Box::new(request)));
        }
        let entries = decode::batch(body, context)?;
        if entries.iter().flatten().map(id_bytes).sum::<usize>() > context.limits.max_body_bytes {
            return Err(context.limits.ids_too_large());
        }
        let points = entries.iter().flatten().map(|request| user_points(Task::Allocate, request));
        if points.sum::<f64>() > context.limits.max_user_points as f64 {
            return Err(context.limits.too_many_points());
        }
        Ok(Self::Batch(entries))
    }

    pub fn run(&mut self, context: &Context<'_>) -> Result<Reply, Refusal> {
        match self {
            Self::Single(task, request) => work::to_json(*task, request, context),
            Self::Batch(entries) => run_batch(entries, context),
        }
    }
}

/// Holds a request to the limits that only the whole of it can break.
pub fn check_limits(task: Task, request: &Request, limits: &Limits) -> Result<(), Refusal> {
    let users = request.builder.users();
    let answers = if task == Task::Compare { Scheme::ALL.len() } else { 1 };
    if users > limits.max_users {
        Err(limits.too_many_users())
    } else if task == Task::Assign && users * request.relays.len() > limits.max_users {
        Err(limits.too_many_pairs())
    } else if answers * id_bytes(request) > limits.max_body_bytes {
        Err(limits.ids_too_large())
    } else if task == Task::Simulate && request.user_draws() > limits.max_user_draws {
        Err(limits.too_many_draws())
    } else if task == Task::Cover {
        check_sites(request, limits)
    } else if user_points(task, request) > limits.max_user_points as f64 {
        Err(limits.too_many_points())
    } else {
        Ok(())
    }
}

fn check_sites(request: &Request, limits: &Limits) -> Result<(), Refusal> {
    // A grid or a list that is too long is refused later, by name.
    let pairs = request.builder.users() as u64 * request.sites().min(MOST_SITES) as u64;
    if pairs > limits.max_user_points { Err(limits.too_many_sites()) } else { Ok(()) }
}

/// The users times the points of a map and the subchannels to share out, or 0 with neither.
fn user_points(task: Task, request: &Request) -> f64 {
    let builder = &request.builder;
    // A value out of its range is refused later, by name.
    let number = |field: Field| {
        builder.number(field).clamp(0.0, field.row().range().map_or(0.0, |range| range.high))
    };
    let points = if task == Task::Place { number(Field::GRID).powi(2) } else { 0.0 };
    let subchannels = number(Field::TOTAL_SUBCHANNELS);
    builder.users() as f64 * f64::max(points * subchannels, points.max(subchannels))
}

/// Maps `items` in order, on all of the pool's threads where there is a pool.
fn map_entries<T: Send, U: Send>(
    items: &mut [T],
    context: &Context<'_>,
    work: impl Fn(usize, &mut T) -> Result<U, Refusal> + Sync,
) -> Result<Vec<U>, Refusal> {
    let paid = |(index, item)| {
        context.cpu.spend(1, ENTRY_WORK)?;
        work(index, item)
    };
    match context.cpu.cancel {
        Some(_) => items.par_iter_mut().enumerate().map(paid).collect(),
        None => items.iter_mut().enumerate().map(paid).collect(),
    }
}

fn run_batch(
    entries: &mut [Result<Request, Refusal>],
    context: &Context<'_>,
) -> Result<Reply, Refusal> {
    let failure = |error: &Refusal| {
        let body = json::of_failure(error)?;
        Ok(Reply { body, solve_time: Duration::ZERO })
    };
    let replies = map_entries(entries, context, |_, entry| match entry {
        Err(refusal) => failure(refusal),
        Ok(request) => match work::to_json(Task::Allocate, request, context) {
            Err(refusal) if refusal.kind != Kind::DeadlineExceeded => failure(&refusal),
            outcome => outcome,
        },
    })?;
    let mut body =
        Vec::with_capacity(replies.iter().map(|reply| reply.body.len() + 1).sum::<usize>() + 16);
    body.extend_from_slice(br#"{"results":["#);
    for (index, reply) in replies.iter().enumerate() {
        if index > 0 {
            body.push(b',');
        }
        body.extend_from_slice(&reply.body);
    }
    body.extend_from_slice(b"]}");
    Ok(Reply { body, solve_time: replies.iter().map(|reply| reply.solve_time).sum() })
}
