//! Bodies as people send them, on every POST route and to `relay-power allocate`.

use serde_json::Value;

use crate::http::{self, Reply};
use crate::samples::{
    ALLOCATE, BATCH, EVALUATE, POST_ROUTES, SIMULATE, allocate_command, assert_says,
};
use crate::server::Server;

const CLEAN: &str = r#"{"ps": 5, "pr": 12, "d_rd": 0.8, "subchannels": 2,
"users": [{"id": "é", "d_sr": 0.2, "d_sd": 1.3}, {"d_sr": 0.4, "d_sd": 0.9}]}"#;

fn clean(path: &str) -> String {
    match path {
        BATCH => format!(r#"{{"requests": [{CLEAN}]}}"#),
        EVALUATE => CLEAN.replacen('{', r#"{"power": [6, 6], "#, 1),
        SIMULATE => CLEAN.replacen('{', r#"{"draws": 100, "seed": 3, "#, 1),
        _ => CLEAN.to_owned(),
    }
}

type Habit = Box<dyn Fn(&str) -> Vec<u8>>;

fn edit(edits: &'static [(&str, &str)]) -> Habit {
    let replace = |text: String, (old, new): &(&str, &str)| text.replace(old, new);
    Box::new(move |text| edits.iter().fold(text.to_owned(), replace).into())
}

fn wrap(before: &'static str, after: &'static str) -> Habit {
    Box::new(move |text| format!("{before}{text}{after}").into())
}

fn utf16(mark: &'static str, bytes: fn(u16) -> [u8; 2]) -> Habit {
    Box::new(move |text| mark.encode_utf16().chain(text.encode_utf16()).flat_map(bytes).collect())
}

/// An answer without the one number that changes from run to run.
fn untimed(reply: &Reply) -> Value {
    let mut answer = reply.json();
    for result in answer.get_mut("results").and_then(Value::as_array_mut).into_iter().flatten() {
        result.as_object_mut().unwrap().remove("solve_seconds");
    }
    assert!(!reply.body.contains("\"error\""), "{answer}");
    answer
}

#[test]
fn each_habit_gives_the_clean_bodys_answer() {
    let habits = [
        wrap("\u{feff}", ""),
        wrap(" \r\n", "\r\n"),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        edit(&[("ps", "Ps"), ("pr", "PR"), ("users", "Users"), ("d_sr", "D_SR"), ("req", "REQ")]),
        edit(&[(": 5", r#": "5""#), ("0.2", r#"" 0.2 ""#), ("100", r#""100""#), ("[6", r#"["6""#)]),
        edit(&[(": 2", ": 2.0"), ("100", "100.0"), (": 3", ": 3e0")]),
        edit(&[("12", "[12]"), ("0.4", "[0.4]"), (r#""é""#, r#"["é"]"#), ("100", "[100]")]),
        edit(&[(r#""ps""#, r#""alpha": null, "max_power": [], "fairness": null, "ps""#)]),
        edit(&[("0.9", r#"0.9, "id": null, "weight": [], "loss_sr_db": null"#)]),
    ];
    let server = Server::start(&[]);
    for path in POST_ROUTES {
        let want = server.post(path, clean(path));
        for body in habits.iter().map(|habit| habit(&clean(path))) {
            assert_ne!(body, clean(path).as_bytes());
            assert_eq!(untimed(&server.send(&http::post(path, &[], &body))), untimed(&want));
            if path == ALLOCATE {
                assert_eq!(allocate_command(&[], &body).stdout.trim_ascii(), want.body.as_bytes());
            }
        }
    }
}

#[test]
fn a_scheme_may_be_spelled_freely() {
    let server = Server::start(&[]);
    for (spelling, name) in [("PAS-1", "pas1"), ("pas_2", "pas2"), ("Optimal", "pas0")] {
        let body = format!(r#"{{"scheme": ["{spelling}"], "pr": 1, "users": []}}"#);
        assert_eq!(server.post(ALLOCATE, body).json()["scheme"], name);
    }
}

#[test]
fn each_mistake_is_refused_with_its_cause() {
    let latin1 = |text: &str| text.chars().map(|c| c as u8).collect();
    let mistakes: [(Habit, u16, &str); 16] = [
        (edit(&[("0.2", "NaN")]), 400, "NaN and Infinity are not JSON"),
        (edit(&[("12", "-Infinity")]), 400, "NaN and Infinity are not JSON"),
        (edit(&[("0.9}", "0.9,}")]), 400, "trailing comma"),
        (edit(&[("0.9}", "0.9},")]), 400, "trailing comma"),
        (edit(&[("\n", " // two users\n")]), 400, "no comments"),
        (edit(&[("0.8", "0,8")]), 400, "decimal comma"),
        (edit(&[("\"", "'")]), 400, "double quotes"),
        (wrap("```json\n", "\n```"), 400, "code fence"),
        (wrap("'", "'"), 400, "single quotes"),
        (utf16("", u16::to_le_bytes), 400, "UTF-16"),
        (Box::new(latin1), 400, "legacy code page"),
        (Box::new(|_| Vec::new()), 400, "empty"),
        (edit(&[("0.8", r#""0,8""#)]), 422, "decimal comma"),
        (edit(&[("0.2", "null")]), 422, "how MATLAB writes NaN"),
        (edit(&[("0.2", "0")]), 422, "must be above 0, got 0"),
        (edit(&[("0.8", r#"0.8, "noise_dest": -94"#)]), 422, "did you mean `noise_dest_dbm`?"),
    ];
    let server = Server::start(&[]);
    for (mistake, status, words) in mistakes {
        for path in POST_ROUTES {
            let reply = server.send(&http::post(path, &[], mistake(&clean(path))));
            let problem = match (status, path) {
                (400, _) => reply.problem(400, "malformed-json"),
                (_, BATCH) => reply.json()["results"][0]["error"].take(),
                _ => reply.problem(422, "invalid-request"),
            };
            assert_eq!(problem["status"], status);
            assert_says(&problem["detail"], words);
        }
        let output = allocate_command(&[], &mistake(CLEAN));
        assert_eq!(output.status.code(), Some(1));
        assert_says(&String::from_utf8(output.stderr).unwrap().into(), words);
        assert_eq!(serde_json::from_slice::<Value>(&output.stdout).unwrap()["status"], status);
    }
}

#[test]
fn malformed_json_gives_its_line_and_column() {
    let problem =
        Server::start(&[]).post(ALLOCATE, "{\"pr\": 1,\n \"é\": ?}").problem(400, "malformed-json");
    assert_eq!([&problem["line"], &problem["column"]], [2, 7]);
}

#[test]
fn any_type_that_can_be_json_is_taken() {
    let server = Server::start(&[]);
    for path in POST_ROUTES {
        let send = |header| server.send(&http::post(path, &[header], clean(path)));
        let want = untimed(&send("Content-Type: application/json"));
        for header in [
            "Accept: */*",
            "Content-Type: text/plain",
            "Content-Type: application/x-www-form-urlencoded",
            "Content-Type: Application/JSON; charset=UTF-8",
        ] {
            assert_eq!(untimed(&send(header)), want);
        }
        for header in ["Content-Type: application/xml", "Content-Encoding: gzip"] {
            let problem = send(header).problem(415, "unsupported-media-type");
            assert_says(&problem["detail"], header.split_once(": ").unwrap().1);
        }
    }
}

#[test]
fn numbers_keep_all_their_digits_and_nesting_cannot_exhaust_the_stack() {
    let server = Server::start(&[]);
    let with_id = |id: &str| server.post(ALLOCATE, CLEAN.replace(r#""é""#, id));
    for id in ["18446744073709551615", "-9223372036854775808"] {
        assert!(with_id(id).body.contains(&format!("[{id},null]")));
    }
    with_id("18446744073709551616").problem(422, "invalid-request");
    // It is halfway between two floats but for its last digit.
    let budget = "1.000000000000000111022302462515654042363166809082031251";
    let unspent = server.post(ALLOCATE, format!(r#"{{"pr": {budget}, "users": []}}"#));
    assert_eq!(unspent.json()["power_unused"], 1f64.next_up());

    with_id(&format!("{}7{}", "[".repeat(20), "]".repeat(20))).problem(422, "invalid-request");
    for opening in ["[", r#"{"sr":"#] {
        with_id(&opening.repeat(100_000)).problem(400, "malformed-json");
    }
}
