//! The spec and the manual say what the service does.

use std::fs;
use std::path::PathBuf;

use serde_json::Value;

use crate::reference::assert_close;
use crate::samples::POST_ROUTES;
use crate::server::{Server, binary};

#[test]
fn the_committed_spec_is_the_served_and_the_printed_one() {
    let served = Server::start(&[]).get("/openapi.json").body;
    let committed = include_str!("../../openapi/openapi.json").replace("\r\n", "\n");
    assert!(served == committed, "run `cargo run -- openapi > openapi/openapi.json`");
    assert!(served.as_bytes() == binary().arg("openapi").output().unwrap().stdout);
}

#[test]
fn each_example_in_the_spec_works() {
    let server = Server::start(&[]);
    let spec = server.get("/openapi.json").json();
    for path in POST_ROUTES.into_iter().chain(["/v1/place"]) {
        let content = &spec["paths"][path]["post"]["requestBody"]["content"]["application/json"];
        let examples: Vec<&Value> = match content["examples"].as_object() {
            Some(named) => named.values().map(|example| &example["value"]).collect(),
            None => vec![&content["example"]],
        };
        for example in examples {
            assert!(!server.post(path, example).json().to_string().contains("\"error\""));
        }
    }
}

#[test]
fn each_answer_in_the_spec_has_an_example_and_a_success_is_the_real_one() {
    let server = Server::start(&[]);
    let spec = server.get("/openapi.json").json();
    let names = |object: &Value| object.as_object().unwrap().keys().cloned().collect::<Vec<_>>();
    for (path, methods) in spec["paths"].as_object().unwrap() {
        let operation = methods.get("post").unwrap_or(&methods["get"]);
        for (status, response) in operation["responses"].as_object().unwrap() {
            let content = response["content"].as_object().unwrap().values().next().unwrap();
            assert!(
                content.get("example").or(content.get("examples")).is_some(),
                "{path} {status}"
            );
        }
        let content = &operation["responses"]["200"]["content"];
        if let Some(text) = content["text/plain"]["example"].as_str() {
            assert!(server.get(path).body.contains(text), "{path}");
            continue;
        }
        let shown = &content["application/json"]["example"];
        let Some(requests) = operation.pointer("/requestBody/content/application~1json") else {
            // The values of `/v1/info` depend on the machine.
            let real = server.get(path).json();
            assert_eq!(names(shown), names(&real));
            assert_eq!(names(&shown["limits"]), names(&real["limits"]));
            continue;
        };
        let first = requests["examples"].as_object().and_then(|named| named.values().next());
        let real =
            server.post(path, first.map_or(&requests["example"], |one| &one["value"])).json();
        println!("src/server/routes/answers must have, for {path}: {real}");
        assert_eq!(names(shown), names(&real));
        assert_shows(shown, &real);
    }
}

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir("docs").unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|e| e == "md"))
        .chain(["README.md".into()])
        .collect()
}

/// A `curl` block is followed by a `json` block that holds its answer, rounded and perhaps in part.
#[test]
fn each_request_in_the_manual_gives_the_answer_shown() {
    let (server, mut count) = (Server::start(&[]), 0);
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let blocks: Vec<&str> = text.split("```").skip(1).step_by(2).collect();
        for (index, block) in blocks.iter().enumerate().filter(|(_, block)| block.contains("curl "))
        {
            let path = block.split_once(":8080").unwrap().1.split_whitespace().next().unwrap();
            let reply = match block.split_once("-d ").map(|(_, data)| data.trim()) {
                None => server.get(path),
                Some(data) => match data.strip_prefix('@') {
                    Some(file) => server.post(path, fs::read_to_string(file).unwrap()),
                    None => server.post(path, data.trim_matches('\'')),
                },
            };
            let shown = blocks[index + 1].strip_prefix("json").expect("an answer follows");
            println!("{}: {block}", page.display());
            assert_eq!(reply.body.contains("\"warnings\""), shown.contains("\"warnings\""));
            assert_shows(
                &serde_json::from_str(shown).unwrap(),
                &serde_json::from_str(&reply.body).unwrap(),
            );
            count += 1;
        }
    }
    assert!(count >= 8, "only {count} requests were found");
}

fn assert_shows(shown: &Value, real: &Value) {
    match (shown, real) {
        (Value::Object(shown), Value::Object(real)) => {
            for (name, value) in shown {
                match name.as_str() {
                    // These depend on the processor.
                    "optimality_gap" | "solve_seconds" => assert!(real[name].is_number()),
                    _ => assert_shows(value, &real[name]),
                }
            }
        }
        (Value::Array(shown), Value::Array(real)) => {
            assert_eq!(shown.len(), real.len());
            shown.iter().zip(real).for_each(|(shown, real)| assert_shows(shown, real));
        }
        // Four digits are shown.
        (Value::Number(shown), Value::Number(real)) => {
            assert_close(shown.as_f64().unwrap(), real.as_f64().unwrap(), 5e-4);
        }
        _ => assert_eq!(shown, real),
    }
}

#[test]
fn each_link_in_the_manual_leads_to_a_file() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let targets = text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.contains("://")) {
            let file = page.parent().unwrap().join(target);
            assert!(target.is_empty() || file.exists(), "{} links to {target}", page.display());
        }
    }
}
