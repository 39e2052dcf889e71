//! The strict reader against the tolerant one.

use super::*;
use crate::api::limits::Limits;
use crate::api::operation::Operation::{Allocate, Evaluate, Place, Simulate};

#[test]
fn takes_each_example_and_agrees_with_the_tolerant_reader_on_every_slip() {
    let limits = Limits { max_users: 4, ..Limits::default() };
    let context = Context::new(&limits, &|_| {});
    for (operation, text) in [
        (Allocate, include_str!("../../../examples/requests/street.json")),
        (Allocate, include_str!("../../../examples/requests/scheduler.json")),
        (Place, include_str!("../../../examples/requests/place.json")),
        (Evaluate, include_str!("../../../examples/requests/evaluate.json")),
        (Simulate, include_str!("../../../examples/requests/simulate.json")),
    ] {
        assert!(clean::read(Decoder::new(operation, &context, None), text).is_some());
        for at in 0..text.len() {
            for slip in
                ["", "0", ".", "-", "+", "e", ",", ",1", ":", "\"", "\\", "[", "]", "{", "}", "é"]
            {
                for end in [at, at + 1] {
                    let text = format!("{}{slip}{}", &text[..at], &text[end..]);
                    assert_readers_agree(&text, operation, &context);
                }
            }
        }
    }
}

#[test]
fn a_key_that_is_nearly_the_last_rows_or_is_repeated_is_not_taken_for_it() {
    let limits = Limits::default();
    let context = Context::new(&limits, &|_| {});
    let keys = ["x", "y", "d_sr", "d_sd", "loss_sr_db", "loss_sd_db", "noise_figure_relay_db"];
    let rows: Vec<String> = keys
        .iter()
        .flat_map(|first| keys.map(|second| format!(r#"{{"{first}":1,"{second}":2}}"#)))
        .collect();
    for last_row in &rows {
        for row in &rows {
            assert_readers_agree(&format!(r#"{{"users":[{last_row},{row}]}}"#), Allocate, &context);
        }
    }
}
