//! The flags that set the limits on a request. A command has those that its requests can reach.

use clap::builder::{RangedU64ValueParser, ValueParser};
use clap::{Arg, ArgMatches, Command};

use crate::api::limits::Limits;
use crate::server::flag_values::{count, size};
use crate::{Field, Task};

const DEFAULT: Limits = Limits::DEFAULT;

/// Adds those of a task's command, or with no task those of the service.
pub fn add(command: Command, task: Option<Task>) -> Command {
    let takes = |field: Field| task.is_none_or(|task| field.is_for(task));
    let any_count = || RangedU64ValueParser::<usize>::new().range(1..);
    let body = flag("max-body-bytes", size, "16MiB").value_name("SIZE").help("Largest body");
    let users =
        flag("max-users", count(1), DEFAULT.max_users).help("Most users in a request or a batch");
    let batch = flag("max-batch", count(1), DEFAULT.max_batch).help("Most requests in a batch");
    let draws = flag("max-user-draws", any_count(), DEFAULT.max_user_draws)
        .help("Most users × draws in a simulation");
    let points = flag("max-user-points", any_count(), DEFAULT.max_user_points)
        .help("Most users × points in the map of a placement × subchannels to share out, or users × sites");
    command
        .args([body, users])
        .args(task.is_none().then_some(batch))
        .args(takes(Field::DRAWS).then_some(draws))
        .args((takes(Field::GRID) || takes(Field::TOTAL_SUBCHANNELS)).then_some(points))
}

pub fn read(matches: &ArgMatches) -> Limits {
    let value =
        |name, default| matches.try_get_one(name).ok().flatten().copied().unwrap_or(default);
    Limits {
        max_body_bytes: value("max-body-bytes", DEFAULT.max_body_bytes),
        max_users: value("max-users", DEFAULT.max_users),
        max_batch: value("max-batch", DEFAULT.max_batch),
        max_user_draws: value("max-user-draws", DEFAULT.max_user_draws),
        max_user_points: value("max-user-points", DEFAULT.max_user_points),
    }
}

fn flag(name: &'static str, parser: impl Into<ValueParser>, default: impl ToString) -> Arg {
    Arg::new(name)
        .long(name)
        .env(format!("RELAY_POWER_{}", name.replace('-', "_").to_uppercase()))
        .value_name("N")
        .value_parser(parser.into())
        .default_value(default.to_string())
        .help_heading("Limits on a request")
}
