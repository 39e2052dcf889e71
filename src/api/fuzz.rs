//! What the fuzz target calls: any bytes, through the decoder and the solver behind it.

use serde_json::Value;

use super::job::{Context, Job};
use super::limits::Limits;
use super::{Operation, decode};

const LIMITS: Limits =
    Limits { max_body_bytes: 1 << 16, max_users: 40, max_batch: 4, max_user_draws: 4000 };

/// Panics on a 5xx, on a number that is not finite, and if the two readers differ. The first byte
/// picks the route.
pub fn fuzz(input: &[u8]) {
    let Some((&route, body)) = input.split_first() else { return };
    let operation = Operation::ALL[usize::from(route) % Operation::ALL.len()];
    if let (Ok(text), false) = (decode::as_text(body), operation == Operation::Batch) {
        decode::assert_readers_agree(&text, operation, &LIMITS);
    }
    let context = Context { limits: &LIMITS, observe: &|_, _, _| {}, cancel: None };
    match Job::decode(operation, body, &context).and_then(|job| job.run(&context)) {
        Ok(reply) => check(&serde_json::from_slice(&reply.body).unwrap()),
        Err(refusal) => check(&serde_json::to_value(&refusal).unwrap()),
    }
}

fn check(answer: &Value) {
    match answer {
        Value::Null => panic!("a number is not finite"),
        Value::Array(items) => items.iter().for_each(check),
        Value::Object(fields) => {
            for (name, value) in fields {
                match (name.as_str(), value.as_f64()) {
                    ("id" | "power_dbm", _) => {}
                    ("status", Some(status)) => assert!(status < 500.0, "{answer}"),
                    // No scheme beats the optimum, but a caller's own vector can, by its slack.
                    ("loss", Some(loss)) => {
                        assert!(loss >= -1e-9 || !fields.contains_key("scheme"), "{answer}");
                    }
                    (_, Some(number)) => assert!(number >= 0.0, "{answer}"),
                    _ => check(value),
                }
            }
        }
        _ => {}
    }
}
