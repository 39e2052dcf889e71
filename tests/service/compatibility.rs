//! Programs written against the last release keep working. See `tests/released`.

use std::process::Command;

use serde_json::Value;

use crate::server::{Server, binary};

fn read(file: &str) -> String {
    std::fs::read_to_string(format!("tests/released/79fc2e4/{file}")).unwrap()
}

fn frozen(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

/// `now` may have more fields, and other last digits.
fn assert_keeps(then: &Value, now: &Value) {
    match (then, now) {
        (Value::Object(then), Value::Object(now)) => {
            for (name, value) in then {
                let own = now.get(name).unwrap_or_else(|| panic!("`{name}` is gone"));
                assert_keeps(value, own);
            }
        }
        (Value::Array(then), Value::Array(now)) => {
            assert_eq!(then.len(), now.len(), "{then:?} is now {now:?}");
            then.iter().zip(now).for_each(|(then, now)| assert_keeps(then, now));
        }
        (Value::Number(then), Value::Number(now)) if then.is_f64() => {
            let [then, now] = [then, now].map(|number| number.as_f64().unwrap());
            assert!((then - now).abs() <= 1e-8 * then.abs() + 1e-12, "{then} is now {now}");
        }
        _ => assert_eq!(then, now),
    }
}

#[test]
fn each_request_keeps_its_answer_and_each_metric_its_name() {
    let server = Server::start(&[]);
    for exchange in frozen(&read("exchanges.json")).as_array().unwrap() {
        let [path, body] = ["path", "body"].map(|name| exchange[name].as_str().unwrap());
        println!("{path} {body}");
        let reply = server.post(path, body);
        assert_eq!(reply.status, exchange["status"]);
        assert_keeps(&exchange["answer"], &frozen(&reply.body));
    }
    let metrics = server.get("/metrics").body;
    let owed = read("metrics.txt");
    for series in
        owed.lines().filter(|series| cfg!(target_os = "linux") || !series.contains("process_"))
    {
        assert!(metrics.lines().any(|line| line.starts_with(series)), "{series} is gone");
    }
}

#[test]
fn flags_limits_paths_and_schemas_keep_their_names() {
    let (names, server) = (frozen(&read("names.json")), Server::start(&[]));
    let each = |list: &Value| serde_json::from_value::<Vec<String>>(list.clone()).unwrap();
    let mut info = server.get("/v1/info").json();
    info["schemes"].as_array_mut().unwrap().truncate(each(&names["info"]["schemes"]).len());
    assert_keeps(&names["info"], &info);
    for (command, settings) in names["commands"].as_object().unwrap() {
        assert!(binary().args([command, "--help"]).output().unwrap().status.success(), "{command}");
        for setting in each(settings) {
            if setting.starts_with("--") {
                assert_accepts_flag(command, &setting);
            } else {
                assert_reads_variable(command, &setting);
            }
        }
    }
    let spec = server.get("/openapi.json").json();
    for (list, now) in [("paths", &spec["paths"]), ("schemas", &spec["components"]["schemas"])] {
        each(&names[list])
            .iter()
            .for_each(|name| assert!(now.get(name).is_some(), "{name} is gone"));
    }
}

/// Every released flag takes a value. So one that is accepted asks for it, and nothing runs.
fn assert_accepts_flag(command: &str, flag: &str) {
    let message = complaint(binary().args([command, flag]));
    assert!(message.contains(&format!("a value is required for '{flag} ")), "{command}: {message}");
}

fn assert_reads_variable(command: &str, variable: &str) {
    // These would go on to use the network if they ignored it, and their help hides nothing.
    if ["serve", "healthcheck"].contains(&command) {
        let help = binary().args([command, "--help"]).output().unwrap().stdout;
        let help = String::from_utf8(help).unwrap();
        assert!(help.split([' ', '\n', '=']).any(|word| word == variable), "{command}: {variable}");
    } else {
        let message = complaint(binary().arg(command).env(variable, "nonsense"));
        assert!(message.contains("invalid value 'nonsense'"), "{command}, {variable}: {message}");
    }
}

fn complaint(command: &mut Command) -> String {
    String::from_utf8(command.output().unwrap().stderr).unwrap()
}
