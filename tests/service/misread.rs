//! Input that is read in full and as it was meant, or else refused.

use serde_json::json;

use crate::samples::ALLOCATE;
use crate::server::Server;

/// A request by positions, with this text as the object of one end.
fn with_position(end: &str, members: &[String]) -> String {
    let mut request = json!({"ps": 5, "pr": 12, "users": {"x": [0.1], "y": [0.2]},
        "relay": {"x": 0.5, "y": 0}, "destination": {"x": 1, "y": 0}});
    request[end] = json!("?");
    request.to_string().replace("\"?\"", &format!("{{{}}}", members.join(",")))
}

#[test]
fn a_position_keeps_every_key_in_any_order() {
    let server = Server::start(&[]);
    let member = |(key, value): (&str, &str)| format!("\"{key}\": {value}");
    let given = [("x", "0.7"), ("y", "0.1"), ("z", "0.3")].map(member);
    let unused = [("lat", "null"), ("lon", "null")].map(member);
    for end in ["relay", "destination"] {
        let want = server.post(ALLOCATE, with_position(end, &given)).json();
        let flat = server.post(ALLOCATE, with_position(end, &given[..2])).json();
        assert_ne!(want["sum_rate"], flat["sum_rate"]);
        let mut members = [&given[..], &unused[..]].concat();
        for _ in 0..members.len() {
            members.rotate_left(1);
            assert_eq!(
                server.post(ALLOCATE, with_position(end, &members)).json(),
                want,
                "{members:?}"
            );
        }
        for last in ["height", "z"] {
            let members = [&members[..], &[member((last, "2"))]].concat();
            let refusal =
                server.post(ALLOCATE, with_position(end, &members)).problem(422, "invalid-request");
            assert_eq!(refusal["errors"][0]["pointer"], format!("/{end}/{last}"));
        }
    }
}
