//! The strict reader against the tolerant one and the standard library.

use super::clean::number;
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
fn rounds_as_the_standard_library_does() {
    let halfway = "1.00000000000000011102230246251565404236316680908203125";
    let above = format!("{halfway}1");
    for text in ["-0", "9007199254740993", "2.2250738585072011e-308", "1e-400", halfway, &above] {
        let (got, length) = number(format!("{text},").as_bytes()).unwrap();
        assert_eq!((got.to_bits(), length), (text.parse::<f64>().unwrap().to_bits(), text.len()));
    }
    assert_eq!(number(b"1e999"), None);
}
