//! What HTTP's standards, Prometheus and client generators expect.

use serde_json::{Value, json};

use crate::http;
use crate::samples::{ALLOCATE, three_users, with};
use crate::server::{Server, binary};

#[test]
fn refusals_have_the_headers_that_the_standards_ask_for() {
    let keyed = Server::of(binary().arg("--listen=127.0.0.1:0").env("RELAY_POWER_API_KEYS", "k"));
    assert_eq!(
        keyed.post(ALLOCATE, three_users()).header("www-authenticate"),
        Some("Bearer realm=\"relay-power\"")
    );
    let server = Server::start(&[]);
    for (header, accepted) in
        [("Content-Encoding: br", Some("identity")), ("Content-Type: text/xml", None)]
    {
        let reply = server.send(&http::post(ALLOCATE, &[header], "{}"));
        assert_eq!((reply.status, reply.header("accept-encoding")), (415, accepted));
    }
    for hosts in ["", "Host: a\r\nHost: b\r\n"] {
        server
            .send(format!("GET /healthz HTTP/1.1\r\n{hosts}\r\n").as_bytes())
            .problem(400, "bad-request");
    }
    assert_eq!(server.send(b"GET /healthz HTTP/1.0\r\n\r\n").status, 200);
    let foreign = server.send(&http::post(
        ALLOCATE,
        &["Origin: http://elsewhere.test"],
        three_users().to_string(),
    ));
    assert_eq!(foreign.header("access-control-allow-origin"), None);
}

#[test]
fn series_exist_before_their_first_event_and_a_scrape_is_not_in_flight() {
    let server = Server::start(&[]);
    for status in [200, 500, 503] {
        assert_eq!(
            server
                .metric(&format!("http_requests_total{{route=\"/v1/place\",status=\"{status}\"}}")),
            Some(0.0)
        );
    }
    assert_eq!(server.metric("http_requests_in_flight"), Some(0.0));
    server.post(ALLOCATE, with(json!({"min_rate": 9, "if_infeasible": "drop"}))).json();
    assert_eq!(server.metric("unmet_floors_total"), Some(3.0));
}

#[test]
#[cfg(target_os = "linux")]
fn cpu_time_rises_between_two_scrapes() {
    let server = Server::start(&[]);
    let [first, second] = [0; 2].map(|_| {
        let metrics = server.get("/metrics").body;
        metrics
            .lines()
            .find_map(|line| line.strip_prefix("process_cpu_seconds_total ")?.parse::<f64>().ok())
            .unwrap()
    });
    assert!(0.0 < first && first < second && second.fract() != 0.0);
}

#[test]
fn every_number_in_the_spec_has_its_width_and_every_shape_a_name() {
    fn check(schema: &Value, named: bool) {
        let has_type = |kind: &str| schema["type"] == kind || schema["type"][0] == kind;
        assert!(!has_type("number") || schema["format"] == "double", "{schema}");
        assert!(!has_type("integer") || schema["format"] == "int64", "{schema}");
        assert!(
            named || (schema.get("properties").is_none() && schema.get("enum").is_none()),
            "{schema}"
        );
        let options =
            ["anyOf", "oneOf"].into_iter().filter_map(|key| schema[key].as_array()).flatten();
        let properties = schema["properties"].as_object().into_iter().flat_map(|all| all.values());
        options.chain(properties).chain(schema.get("items")).for_each(|inner| check(inner, false));
        // The parts of `allOf` make up the one named shape.
        schema["allOf"].as_array().into_iter().flatten().for_each(|part| check(part, named));
    }
    let spec: Value = serde_json::from_str(include_str!("../../openapi/openapi.json")).unwrap();
    spec["components"]["schemas"]
        .as_object()
        .unwrap()
        .values()
        .for_each(|schema| check(schema, true));
}
