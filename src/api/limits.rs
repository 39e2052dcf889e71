//! The limits on one request, and the refusals that name them.

use relay_power_solver::link_budget::relay::MOST_SITES;
use relay_power_solver::request::written::Request;
use serde::Serialize;
use utoipa::ToSchema;

use super::id::id_bytes;
use super::refusal::{Kind, Refusal};
use crate::{Field, Scheme, Task};

#[derive(Clone, Copy, Debug, Serialize, ToSchema)]
pub struct Limits {
    #[schema(format = Int64)]
    pub max_body_bytes: usize,
    #[schema(format = Int64)]
    pub max_users: usize,
    #[schema(format = Int64)]
    pub max_batch: usize,
    #[schema(format = Int64)]
    pub max_user_draws: usize,
    #[schema(format = Int64)]
    pub max_user_points: usize,
}

impl Limits {
    pub const DEFAULT: Self = Self {
        max_body_bytes: 16 << 20,
        max_users: 100_000,
        max_batch: 10_000,
        max_user_draws: 100_000_000,
        max_user_points: 20_000_000,
    };
    pub fn check_body(&self, bytes: usize) -> Result<(), Refusal> {
        within(bytes, self.max_body_bytes, "bytes in the body", "--max-body-bytes")
    }

    pub fn check_ids(&self, bytes: usize) -> Result<(), Refusal> {
        within(bytes, self.max_body_bytes, "bytes of ids in the answer", "--max-body-bytes")
    }

    /// As many as a body could spell out. Rows that leave most of them out could ask for far more memory.
    pub fn check_site_values(&self, values: usize) -> Result<(), Refusal> {
        let what = "values and gaps in the sites' own `users`";
        within(values, self.max_body_bytes / 2, what, "--max-body-bytes")
    }

    #[inline]
    pub fn check_users(&self, users: usize) -> Result<(), Refusal> {
        within(users, self.max_users, "users", "--max-users")
    }

    pub fn check_batch(&self, requests: usize) -> Result<(), Refusal> {
        within(requests, self.max_batch, "requests in the batch", "--max-batch")
    }

    /// Holds a request, or all those of a batch together, to the limits that only the whole can break.
    pub fn check(&self, task: Task, requests: &[&Request]) -> Result<(), Refusal> {
        let sum =
            |size: &dyn Fn(&Request) -> usize| requests.iter().map(|request| size(request)).sum();
        let for_each_user =
            |count: fn(&Request) -> usize| sum(&|it| it.builder.users() * count(it));
        let answers = if task == Task::Compare { Scheme::ALL.len() } else { 1 };
        self.check_users(for_each_user(|_| 1))?;
        self.check_ids(answers * sum(&id_bytes))?;
        match task {
            Task::Assign => {
                let pairs = for_each_user(|request| request.relays.len());
                within(pairs, self.max_users, "users × relays", "--max-users")?;
            }
            Task::Simulate => {
                let draws = sum(&|request| request.user_draws().try_into().unwrap_or(usize::MAX));
                within(draws, self.max_user_draws, "users × draws", "--max-user-draws")?;
            }
            // A grid that is too fine is refused later, by name.
            Task::Cover => {
                let pairs = for_each_user(|request| request.sites().min(MOST_SITES));
                return within(pairs, self.max_user_points, "users × sites", "--max-user-points");
            }
            _ => {}
        }
        let what = "users × points of a map × subchannels to share out";
        within(
            sum(&|request| user_points(task, request)),
            self.max_user_points,
            what,
            "--max-user-points",
        )
    }
}

/// The users times the points of a map and the subchannels to share out, or 0 with neither.
fn user_points(task: Task, request: &Request) -> usize {
    // A value out of its range is refused later, by name.
    let number = |field: Field| {
        request.builder.number(field).min(field.row().range().map_or(0.0, |range| range.high))
            as usize
    };
    let points = if task == Task::Place { number(Field::GRID).pow(2) } else { 0 };
    let subchannels = number(Field::TOTAL_SUBCHANNELS);
    request.builder.users() * (points * subchannels).max(points).max(subchannels)
}

#[inline]
fn within(size: usize, limit: usize, what: &str, flag: &'static str) -> Result<(), Refusal> {
    if size <= limit {
        return Ok(());
    }
    let mut refusal = Refusal::at_limit(Kind::TooLarge, format!("more than {limit} {what}"), flag);
    refusal.limit = Some(limit as u64);
    Err(refusal)
}
