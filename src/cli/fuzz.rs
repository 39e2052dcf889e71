//! What the fuzz target calls: any bytes, through the decoders and the solver behind them.

use relay_power_solver::math::allowance::Allowance;
use relay_power_solver::request::written::Request;
use serde_json::Value;

use super::{overrides, table};
use crate::Task;
use crate::api::csv;
use crate::api::job::Job;
use crate::api::limits::Limits;
use crate::api::operation::Operation;
use crate::api::refusal::Unanswered;

/// Small enough for the fuzzer to reach.
const LIMITS: Limits = Limits {
    max_body_bytes: 1 << 16,
    max_users: 40,
    max_batch: 4,
    max_user_draws: 4000,
    max_user_points: 100,
};

/// Panics on a 5xx, and on a number that is not finite. The first byte picks the route, or after those the CSV reader.
pub fn fuzz(input: &[u8]) {
    let Some((&route, body)) = input.split_first() else { return };
    let job = Job::new(&LIMITS, Allowance::until(None));
    let choice = usize::from(route.wrapping_sub(b'0')) % (Operation::ALL.len() + 2);
    let reply = match Operation::ALL.get(choice) {
        Some(&operation) => job.answer(operation, body),
        None => from_csv(body, &job),
    };
    match reply {
        Ok(json) => check(&serde_json::from_slice(&json).unwrap()),
        Err(Unanswered::Refused(refusal)) => check(&serde_json::to_value(&refusal).unwrap()),
        Err(Unanswered::Stopped) => panic!("nothing stops this work"),
    }
}

fn from_csv(body: &[u8], job: &Job<'_>) -> Result<Vec<u8>, Unanswered> {
    let settings = ["pr=12", "ps=5", "d_rd=0.8", "bandwidth_hz=1e6", "if_infeasible=drop"];
    let mut request = Request::default();
    let subject = csv::Subject::Users(Task::Allocate, None);
    csv::read(body, subject, &csv::Wishes::default(), job, &mut request)?;
    let settings = settings.map(|text| overrides::parse(text).unwrap());
    let mut request = overrides::apply(&settings, Task::Allocate, request, job)?;
    LIMITS.check(Task::Allocate, &[&request])?;
    job.solve(Task::Allocate, &mut request, |answer| {
        assert!(!csv::write(answer).is_empty() && !table::render(answer).contains('\u{1b}'));
        serde_json::to_vec(&answer).unwrap()
    })
}

fn check(answer: &Value) {
    match answer {
        Value::Null => panic!("a number is not finite"),
        Value::Array(items) => items.iter().for_each(check),
        Value::Object(fields) => {
            for (name, value) in fields {
                match (name.as_str(), value.as_f64()) {
                    // These may be null or negative.
                    (
                        "id" | "power_dbm" | "power_required_dbm" | "reliable_rate" | "relay"
                        | "map" | "mcs" | "relay_mcs" | "block_error_rate" | "outage"
                        | "relay_index" | "x" | "y" | "z" | "lat" | "lon",
                        _,
                    ) => {}
                    ("status", Some(status)) => assert!(status < 500.0, "{answer}"),
                    // No scheme beats the optimum, but a caller's own vector can, by its slack, and
                    // grants can by the optimum's gap.
                    ("loss", Some(loss)) => {
                        let is_exact = fields.contains_key("scheme") && !fields.contains_key("mcs");
                        assert!(loss >= -1e-9 || !is_exact, "{answer}");
                    }
                    (_, Some(number)) => assert!(number >= 0.0, "{answer}"),
                    _ => check(value),
                }
            }
        }
        _ => {}
    }
}
