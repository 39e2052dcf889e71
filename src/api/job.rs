//! A body's work in two stages, decoding and running, so that the server can look at the cost in
//! between and choose where to run it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use rayon::prelude::*;

use super::limits::Limits;
use super::refusal::{Kind, Refusal};
use super::request::Request;
use super::{Operation, decode, operations};
use crate::Scheme;
use crate::model::field::Field;

pub struct Context<'a> {
    pub limits: &'a Limits,
    /// Told the scheme, the number of users and the time of every solve.
    pub observe: &'a (dyn Fn(Scheme, usize, Duration) + Sync),
    /// Set on the worker pool: the flag that ends the work. Only there is a batch spread over
    /// threads.
    pub cancel: Option<&'a Arc<AtomicBool>>,
}

pub struct Reply {
    pub body: Vec<u8>,
    /// The sum over every solve.
    pub solve_time: Duration,
}

pub enum Job {
    Single(Operation, Box<Request>),
    Batch(Vec<Result<Request, Refusal>>),
}

impl Job {
    pub fn decode(
        operation: Operation,
        body: &[u8],
        context: &Context<'_>,
    ) -> Result<Self, Refusal> {
        let limits = context.limits;
        let text = decode::as_text(body)?;
        let job = match operation {
            Operation::Batch => Self::Batch(decode_batch(&text, context)?),
            _ => {
                Self::Single(operation, Box::new(decode::request(&text, operation, limits, None)?))
            }
        };
        if job.requests().map(Request::id_bytes).sum::<usize>() > limits.max_body_bytes {
            return Err(limits.ids_too_large());
        }
        if let Self::Single(Operation::Simulate, request) = &job
            && request.settings.draws.saturating_mul(request.users() as u64) > limits.max_user_draws
        {
            return Err(limits.too_many_draws());
        }
        Ok(job)
    }

    /// Roughly how long running will take, from each kind of work's measured cost a user.
    pub fn cost(&self) -> Duration {
        let operation =
            if let Self::Single(operation, _) = self { *operation } else { Operation::Batch };
        let nanoseconds = |request: &Request| {
            let solve = match (operation, request.scheme) {
                (Operation::Compare, _) => 2500,
                (_, Scheme::Pas1) => 1000,
                _ => 200,
            };
            let leak = if request.builder.table.has(Field::SelfInterference) { 300 } else { 0 };
            let rician = if request.builder.table.has_rician_k() { 15_000 } else { 0 };
            let draws = if operation == Operation::Simulate { request.settings.draws } else { 0 };
            let extras = (leak + rician) * if operation == Operation::Compare { 3 } else { 1 };
            let per_user = draws.saturating_mul(50).saturating_add(solve + extras);
            per_user
                .saturating_mul(request.users() as u64)
                .saturating_add(2000 + request.id_bytes() as u64)
        };
        Duration::from_nanos(self.requests().map(nanoseconds).fold(0, u64::saturating_add))
    }

    pub fn run(self, context: &Context<'_>) -> Result<Reply, Refusal> {
        match self {
            Self::Single(operation, request) => operations::run(operation, *request, context),
            Self::Batch(entries) => run_batch(entries, context),
        }
    }

    fn requests(&self) -> impl Iterator<Item = &Request> {
        let (single, batch) = match self {
            Self::Single(_, request) => (Some(&**request), &[][..]),
            Self::Batch(entries) => (None, &entries[..]),
        };
        single.into_iter().chain(batch.iter().flatten())
    }
}

/// Maps `items` in order, on all of the pool's threads where there is a pool.
fn map_entries<T: Send, U: Send>(
    items: Vec<T>,
    context: &Context<'_>,
    work: impl Fn(usize, T) -> Result<U, Refusal> + Sync,
) -> Result<Vec<U>, Refusal> {
    let Some(cancel) = context.cancel else {
        return items.into_iter().enumerate().map(|(index, item)| work(index, item)).collect();
    };
    let unless_cancelled = |(index, item)| match cancel.load(Ordering::Relaxed) {
        true => Err(Refusal::new(Kind::DeadlineExceeded, "the batch was cancelled")),
        false => work(index, item),
    };
    items.into_par_iter().enumerate().map(unless_cancelled).collect()
}

fn decode_batch(
    text: &str,
    context: &Context<'_>,
) -> Result<Vec<Result<Request, Refusal>>, Refusal> {
    let limits = context.limits;
    let users = AtomicUsize::new(0);
    map_entries(decode::entries(text, limits)?, context, |index, text| {
        let entry = decode::request(text, Operation::Allocate, limits, Some(index));
        let count = match &entry {
            Ok(request) => request.users(),
            Err(refusal) if refusal.kind == Kind::TooLarge => return Err(limits.too_many_users()),
            Err(_) => 0,
        };
        match users.fetch_add(count, Ordering::Relaxed) + count > limits.max_users {
            true => Err(limits.too_many_users()),
            false => Ok(entry),
        }
    })
}

fn run_batch(
    entries: Vec<Result<Request, Refusal>>,
    context: &Context<'_>,
) -> Result<Reply, Refusal> {
    let replies =
        map_entries(entries, context, |_, entry| operations::batch_entry(entry, context))?;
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
