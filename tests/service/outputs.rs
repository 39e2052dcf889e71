//! Every front end gives every output. `tests/system` sends the same requests through Python and C.

use std::collections::BTreeSet;

use relay_power::Allocation;
use serde_json::Value;

use crate::samples::{ALLOCATE, allocate_command};
use crate::server::Server;

fn every_output() -> BTreeSet<String> {
    Allocation::default().outputs().map(|(name, _)| name.to_owned()).collect()
}

#[test]
fn json_csv_and_the_table_have_every_output() {
    let (server, mut seen) = (Server::start(&[]), BTreeSet::new());
    for request in
        serde_json::from_str::<Vec<Value>>(include_str!("../cases/outputs.json")).unwrap()
    {
        let answer = server.post(ALLOCATE, &request).json();
        let (columns, singles): (Vec<_>, Vec<_>) =
            answer.as_object().unwrap().iter().partition(|(_, value)| value.is_array());
        let [csv, table] = ["--format=csv", "--format=table"].map(|format| {
            String::from_utf8(allocate_command(&[format], request.to_string().as_bytes()).stdout)
                .unwrap()
        });
        let header: BTreeSet<&str> = csv.lines().next().unwrap().split(',').skip(1).collect();
        assert_eq!(header, columns.iter().map(|(name, _)| name.as_str()).collect());
        let (users, totals) = table.split_once("\n\n").unwrap();
        // With a bandwidth the table has each rate only once, and on a shared band nothing without the relay.
        let is_shown = |(name, _): &&(&String, &Value)| match name.as_str() {
            "rate_bps" | "throughput_bps" => {
                request.get("bandwidth_hz").or(request.get("scs_khz")).is_none()
            }
            "floors" => false,
            "direct_sum_rate" => request.get("total_subchannels").is_none(),
            _ => true,
        };
        let cells = users.lines().nth(1).unwrap().split_whitespace();
        assert_eq!(cells.count(), 1 + columns.iter().filter(is_shown).count());
        let lines = totals.lines().filter(|line| !line.starts_with("floors"));
        assert_eq!(lines.count(), singles.iter().filter(is_shown).count());
        seen.extend(columns.into_iter().chain(singles).map(|(name, _)| name.clone()));
    }
    assert_eq!(seen, every_output(), "tests/cases/outputs.json needs a request for each output");
}

#[test]
fn the_spec_and_the_manual_have_every_output() {
    let spec: Value = serde_json::from_str(include_str!("../../openapi/openapi.json")).unwrap();
    let manual = include_str!("../../docs/api.md");
    let named: String = manual.lines().filter_map(|line| line.split('|').nth(1)).collect();
    for name in every_output() {
        assert!(
            spec["components"]["schemas"]["Allocation"]["properties"][&name].is_object(),
            "{name}"
        );
        assert!(named.contains(&format!("`{name}`")), "docs/api.md lacks a row for `{name}`");
    }
}
