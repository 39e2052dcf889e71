//! Users from CSV, answers as CSV, `--set`, and the commands of the other routes.

use std::fs;
use std::io::Write;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::samples::{ALLOCATE, scratch, three_users, with};
use crate::server::{Server, binary};

const CELL: [&str; 3] = ["--set=ps=5", "--set=pr=12", "--set=d_rd=0.8"];
const CLEAN: &str = "id,d_sr,d_sd\nbüs,0.2,1.3\n7,0.4,0.9\n007,0.5,0.45\n";

/// The exit code, standard output and standard error.
pub fn run(arguments: &[&str], input: &[u8]) -> (i32, String, String) {
    let mut command = binary();
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut process = command.spawn().unwrap();
    // A command that refuses early closes its input.
    let _ = process.stdin.take().unwrap().write_all(input);
    let output = process.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, err)
}

pub fn allocate(flags: &[&str], users: impl AsRef<[u8]>) -> (i32, String, String) {
    run(&[&["allocate", "--users=-"], &CELL[..], flags].concat(), users.as_ref())
}

#[test]
fn a_file_as_people_save_it_reads_as_a_clean_one() {
    let users = json!({"id": ["büs", 7, "007"], "d_sr": [0.2, 0.4, 0.5], "d_sd": [1.3, 0.9, 0.45]});
    let want = Server::start(&[]).post(ALLOCATE, with(json!({"users": users}))).body + "\n";
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let semicolons = CLEAN.replace(',', ";").replace('.', ",");
    let texts = [
        CLEAN.to_owned(),
        format!("\u{feff}{}", CLEAN.replace('\n', "\r\n")),
        CLEAN.replace('\n', "\r"),
        format!("sep=;\n{semicolons}"),
        CLEAN.replace(',', "\t").replace('.', ","),
        CLEAN.replace(',', " , ").replace("id , d_sr , d_sd", " ID , D SR ,\"d-sd\""),
        format!("Site 4, \"north\n\n,,\n{}", CLEAN.replace("\n7", "\n\n,,\n7")),
        ",id,d_sr,d_sd,weight,\n0,büs,0.2,1.3,,\n1,7,0.4,0.9,NA,\n2,,,,,\n3,007,\"0.5\",4.5e-1"
            .to_owned(),
    ];
    let encoded = [
        utf16(&format!("\u{feff}{CLEAN}"), u16::to_le_bytes),
        utf16(&format!("\u{feff}{semicolons}"), u16::to_be_bytes),
    ];
    for file in texts.map(String::into_bytes).into_iter().chain(encoded) {
        assert_eq!(
            allocate(&[], &file),
            (0, want.clone(), String::new()),
            "{}",
            String::from_utf8_lossy(&file)
        );
    }
    let (_, out, err) = allocate(&[], CLEAN.chars().map(|c| c as u8).collect::<Vec<u8>>());
    assert!(
        out.starts_with(want.trim_end().trim_end_matches('}'))
            && err.contains("read as windows-125"),
        "{err}"
    );
}

#[test]
fn an_unclear_file_is_refused_with_its_line_and_the_cause() {
    for (file, words) in [
        ("d_sr;d_sd\n0,2;1,3\n\n1.234;2\n", ["line 2 has `0,2`", "line 4 has `1.234`"]),
        ("d_sr;d_sd\n2;1\n1.234;2\n", ["line 3", "`1,234` or `1234`"]),
        ("d_sr,d_sd\n\"1,234\",2\n", ["line 2", "`1.234` or `1234`"]),
        ("d_sr,d_sd\n0,2,1,3\n", ["line 2", "decimal comma"]),
        ("title\nd_sr,D_SR,d_sd\n1,1,1\n", ["line 2", "two columns for `d_sr`"]),
        ("id,d_sr,d_sd\n\"a,1,2\nb,1,2\n", ["line 2", "close its quote"]),
        ("d_sr,d_sd,notes,more\n1,2,\"6 ft\n1,2\n1,2,x\n", ["line 2", "close its quote"]),
        ("```csv\nid,d_sr,d_sd\na,1,2\n```\n", ["remove the", "Markdown code fence"]),
        ("d_sr (km),d_sd\n1,2\n", ["`d_sr (km)`", "metres"]),
        ("d_sr,d_sd,min_rate_bps (Mbit/s)\n1,2,3\n", ["`min_rate_bps (Mbit/s)`", "name one unit"]),
        ("d_sr,d_sd,Min rate (Mb/s)\n1,2,3\n", ["`Min rate (Mb/s)`", "Mbit/s"]),
        ("d_sr,d_sd,Min rate (kbps),Min rate (Mbps)\n1,2,3,4\n", ["line 1", "two columns"]),
        ("d_sr,d_sd,Min rate (kbps)\n1,2,\"1,500\"\n", ["line 2", "`1.500` or `1500`"]),
        ("d_sr,d_sd,Min rate (kbps)\n1,2,fast\n", ["(line 2)", "must be a number"]),
        ("d_sr,d_sd,max_rate (B/s)\n1,2,3\n", ["`max_rate (B/s)`", "8 times"]),
        ("d_sr,d_sd,max_rate (MBps)\n1,2,3\n", ["`max_rate (MBps)`", "8 times"]),
        ("d_sr,d_sd,max_rate [bytes/s]\n1,2,3\n", ["`max_rate [bytes/s]`", "8 times"]),
        ("d_sr,d_sd,max_rate (Tbps)\n1,2,3\n", ["`max_rate (Tbps)`", "name one unit"]),
        ("d_sr,d_sd,z (m asl)\n1,2,3\n", ["`z (m asl)`", "a unit that is not taken"]),
        ("d_sr,d_sd,weight (%)\n1,2,3\n", ["`weight (%)`", "has no unit"]),
        ("# d_sr d_sd\n1 2\n# 3 4\n#5 6\n", ["(line 4)", "must be a number"]),
        ("d_sr,d_sd,ps_dbm [mW]\n1,2,3\n", ["`ps_dbm [mW]`", "dBm"]),
        ("d_sr,d_sd,rician_k_db\n1,2,3\n", ["`rician_k_db`", "10^(dB/10)"]),
        ("d_sr,d_sd\nm,furlong\n1,2\n", ["`d_sd (furlong)`", "line 1"]),
        ("d_sr,d_sd\nm,m\n1,2%\n", ["(line 3)", "must be a number"]),
        ("d_sr,d_sd\r\n\r\n1,2\r\n\r\n1,far\r\n", ["(line 5)", "/users/1/d_sd: must be a number"]),
        ("d_sr,d_sd\n1,2\n1,\n", ["(line 3)", "\"blocked\""]),
        ("d_sr,gain_sd_db\n1,2\n", ["negate", "/users/0/d_sd: is required"]),
        ("0.2,1.3\n", ["no line is a header", "`0.2`, `1.3`"]),
        ("{\"pr\": 1}", ["JSON", "FILE"]),
        ("PK\u{3}\u{4}\u{14}\0", ["workbook", "CSV"]),
        ("d\0,\0", ["no byte-order mark", "UTF-8"]),
        ("d_sr,d_sr (km),d_sd\n1,1,1\n", ["`d_sr (km)`", "--ignore"]),
        ("d_sr,d_sd,max_rate (Bps)\n1,1,1\n", ["`max_rate (Bps)`", "8 times"]),
        ("d_sr,d_sd,pr\n1,1,3\n", ["`pr`", "--set"]),
        ("d_sr,d_sd,duplx\n1,1,half\n", ["`duplx`", "--set duplex"]),
        ("", ["empty", "/users"]),
    ] {
        let (code, _, message) = allocate(&[], file);
        assert!(
            code == 1 && words.iter().all(|words| message.contains(words)),
            "{file:?}: {message}"
        );
    }
    assert!(allocate(&["--max-users=2"], CLEAN).2.contains("--max-users"));
    assert!(allocate(&["--max-body-bytes=20"], CLEAN).2.contains("--max-body-bytes"));
}

#[test]
fn a_row_of_totals_is_not_taken_for_a_user() {
    for (file, line) in [
        (format!("{CLEAN}Total,1.1,2.65\n"), "line 5"),
        (format!("{CLEAN}Mean,0.37,0.88\n"), "line 5"),
        (",d_sr,d_sd\n0,0.2,1.3\nSUM:,0.2,1.3\n".to_owned(), "line 3"),
    ] {
        let (code, _, error) = allocate(&[], file);
        assert!(code == 1 && error.contains(line) && error.contains("a summary"), "{error}");
    }
}

#[test]
fn unknown_columns_are_named_and_left_out() {
    let (code, out, err) =
        allocate(&[], "d_sr,d_sd,notes,duplex,rician_k/rd\n0.2,blocked,hello,TDD,5\n");
    let answer: Value = serde_json::from_str(&out).unwrap();
    assert_eq!(
        (code, &answer["power"], &answer["direct_sum_rate"]),
        (0, &json!([12.0]), &json!(0.0))
    );
    assert!(err.lines().count() == 1 && err.contains("`notes`, `duplex`"), "{err}");
    assert_eq!(answer["warnings"][0]["kind"], "unused");
}

#[test]
fn an_id_that_a_spreadsheet_would_run_stays_text_and_reads_back() {
    let ids = [
        "=1+1", "+A1", "-A1", "@SUM(A1)", "＝1＋1", "a;=1+2;", "a\t\"@b", "a,b", "-5", "-0.5",
        "plain", "'=1", "''=1", "'tis",
    ];
    let request = with(json!({"users": {"id": ids, "d_sr": 0.2, "d_sd": 1}}));
    let (_, out, _) = run(&["allocate", "-", "--format=csv"], request.to_string().as_bytes());
    for delimiter in [b',', b';', b'\t'] {
        let rows = csv::ReaderBuilder::new()
            .delimiter(delimiter)
            .flexible(true)
            .from_reader(out.as_bytes())
            .into_records();
        for cell in rows.flat_map(|row| Vec::from_iter(row.unwrap().iter().map(str::to_owned))) {
            assert!(
                cell.parse::<f64>().is_ok()
                    || !cell.trim_start_matches('"').starts_with(['=', '+', '-', '@', '＝']),
                "{cell}"
            );
        }
    }
    assert!(
        out.contains(",\"'=1+1\",") && out.contains(",\"a;'=1+2;\",") && out.contains(",-0.5,"),
        "{out}"
    );
    let back: Value =
        serde_json::from_str(&allocate(&["--set=d_sr=1", "--set=d_sd=1"], out).1).unwrap();
    assert_eq!(back["id"].to_string(), json!(ids).to_string().replace("\"-5\"", "-5"));
}

#[test]
fn set_goes_over_the_file_and_its_other_spellings() {
    let server = Server::start(&[]);
    let file = with(json!({"alpha": {"sd": 4}, "noise_relay": 1, "noise_dest": 1})).to_string();
    let flags = [
        "allocate",
        "-",
        "--set",
        "pr_dbm=10",
        "--set",
        "alpha=3",
        "--set=rician_k.rd=2",
        "--set=duplex=half",
        "--set=loss_rd_db=-1",
    ];
    let want = with(
        json!({"pr": null, "pr_dbm": 10, "alpha": 3, "rician_k": {"rd": 2}, "duplex": "half", "d_rd": null, "loss_rd_db": -1, "noise_relay": 1, "noise_dest": 1}),
    );
    assert_eq!(run(&flags, file.as_bytes()).1.trim_end(), server.post(ALLOCATE, want).body);
    let alone = run(
        &[&["allocate", "--set=d_sr=[0.2,0.4,0.5]", "--set=d_sd=[1.3,0.9,0.45]"], &CELL[..]]
            .concat(),
        b"",
    );
    assert_eq!(alone.1.trim_end(), server.post(ALLOCATE, three_users()).body);
    for (flag, code, words) in [
        ("--set=pr", 2, "pr_dbm=20"),
        ("--set=pr_w=1", 1, "mW"),
        ("--set=draws=9", 1, "simulate"),
        ("--set=pr=true", 1, "a number"),
    ] {
        let (got, _, message) = allocate(&[flag], CLEAN);
        assert!(got == code && message.contains(words), "{message}");
    }
}

#[test]
fn each_route_has_a_command_with_each_format() {
    let server = Server::start(&[]);
    for (command, file, rows) in [
        ("evaluate", "evaluate", 4),
        ("simulate", "simulate", 4),
        ("place", "place", 5),
        ("assign", "assign", 4),
        ("cover", "cover", 4),
        ("compare", "three-users", 19),
    ] {
        let file = format!("examples/requests/{file}.json");
        let [json, csv, table] = ["json", "csv", "table"]
            .map(|format| run(&[command, &file, "--format", format], b"").1);
        let served =
            server.post(&format!("/v1/{command}"), fs::read_to_string(&file).unwrap()).body;
        assert_eq!(
            json.trim_end().split("solve_seconds").next(),
            served.split("solve_seconds").next()
        );
        assert!(csv.lines().count() == rows && table.contains("sum rate"), "{csv}{table}");
    }
    let own = run(
        &[&["evaluate", "--users=-", "--format=csv"], &CELL[..]].concat(),
        b"d_sr,d_sd,power\n0.2,1.3,0\n0.4,0.9,12\n",
    );
    assert!(own.1.lines().nth(1).unwrap().ends_with("idle"), "{own:?}");
}

#[test]
fn the_map_is_svg_in_which_an_id_stays_text() {
    let map = scratch("map").join("map.svg");
    let flags = [
        "place",
        "--users=-",
        "--set=ps=5",
        "--set=pr=9",
        "--set=destination={\"x\":1,\"y\":0}",
        "--set=area/x=0,1",
        "--map",
        map.to_str().unwrap(),
    ];
    assert_eq!(run(&flags, b"id,x,y\n<script>&x</script>,0,0.2\nb,0.1,-0.3\n").0, 0);
    let svg = fs::read_to_string(&map).unwrap();
    assert!(svg.contains("&lt;script&gt;&amp;x") && !svg.contains("<script"));
    assert!(
        ["sum rate (bit/s/Hz)", "destination", "Best relay place"]
            .iter()
            .all(|words| svg.contains(words))
    );
    assert!(
        run(&[&flags[..], &["--max-user-points=8000"]].concat(), b"x,y\n0,0\n0,1\n")
            .2
            .contains("--max-user-points")
    );
}

#[test]
fn place_answers_in_the_kind_asked_and_in_full_digits_in_each_format() {
    let map = scratch("kinds").join("map.svg");
    for (users, destination, axis, starts) in [
        ("x,y\n683200,5247000\n", r#"{"x":683900,"y":5247000}"#, "x", "683"),
        (
            "Latitude,Longitude,x,y\n-16.8,179.999,0,0\n",
            r#"{"lat":-16.8,"lon":-179.99}"#,
            "lon",
            "-179.99",
        ),
    ] {
        let destination = format!("--set=destination={destination}");
        let flags = [
            "place",
            "--users=-",
            "--set=ps=1e6",
            "--set=pr=1e6",
            &destination,
            "--map",
            map.to_str().unwrap(),
            "--format",
        ];
        let [json, csv, table] = ["json", "csv", "table"]
            .map(|format| run(&[&flags[..], &[format]].concat(), users.as_bytes()).1);
        let answer: Value = serde_json::from_str(&json).unwrap();
        let best = answer["relay"][axis].as_f64().unwrap();
        assert!(best.to_string().starts_with(starts) && answer["map"][axis].is_array(), "{best}");
        assert!(
            csv.contains(&format!("relay_{axis},")) && csv.contains(&format!(",{best},")),
            "{csv}"
        );
        let shown = table
            .lines()
            .find_map(|line| line.strip_prefix(&format!("best relay {axis}")))
            .unwrap();
        assert!((shown.trim().parse::<f64>().unwrap() / best - 1.0).abs() < 1e-9, "{table}");
        assert!(fs::read_to_string(&map).unwrap().contains(&format!("\n{axis}\n")));
    }
}

#[test]
fn degrees_that_nothing_can_use_are_left_out() {
    let (code, _, warnings) = allocate(&[], "lat,lon,d_sr,d_sd\n48°N,11°E,0.2,1.3\n");
    assert!(code == 0 && warnings.contains("no other position is in degrees"), "{warnings}");
}

#[test]
fn nan_is_an_empty_cell_but_in_a_link_may_have_been_an_infinity() {
    let clean = allocate(&[], "d_sr,d_sd,d_rd,weight\n0.2,1.3,,\n0.4,0.9,1,2\n");
    assert_eq!(
        (&allocate(&[], "d_sr,d_sd,d_rd,weight\n0.2,1.3,,NaN\n0.4,0.9,1,2\n"), &*clean.2),
        (&clean, "")
    );
    let (code, _, warning) = allocate(&[], "d_sr,d_sd,d_rd\n0.2,1.3,1\n0.4,0.9,nan\n");
    assert!(
        code == 0 && warning.contains("the request's `d_rd`") && warning.contains("line 3"),
        "{warning}"
    );
}

#[test]
fn setting_the_budget_alone_under_an_snr_is_refused() {
    let flags = ["allocate", "examples/requests/grants.json", "--set=pr_dbm=30"];
    assert!(run(&flags, b"").2.contains("/pr_dbm: differs from the budget"));
    assert_eq!(run(&[flags[0], flags[1], "--set=pr_dbm=24"], b"").0, 0);
    assert_eq!(run(&[&flags[..], &["--set=snr_rd_db=32"]].concat(), b"").2, "");
}

#[test]
fn a_file_of_another_format_is_told_which() {
    let point = json!({"type": "Feature", "id": 1, "geometry": {"coordinates": [7.3, 46.95]}});
    let collection = json!({"type": "FeatureCollection", "features": [point]});
    for (file, format) in [
        (collection.to_string(), "is GeoJSON"),
        (format!("{collection:#}"), "is GeoJSON"),
        (format!("{point}\n{point}\n"), "is GeoJSON"),
        ("<?xml version=\"1.0\"?>\n<kml></kml>".to_owned(), "is KML"),
    ] {
        let (code, _, message) = allocate(&[], file);
        assert!(code == 1 && message.contains(format) && !message.contains("FILE"), "{message}");
    }
    assert!(run(&["allocate", "-"], collection.to_string().as_bytes()).2.contains("GeoJSON"));
}

#[test]
fn an_ids_control_characters_are_spelled_out_and_read_back() {
    let ids = ["\0=1+1", "\u{1b}]0;title\u{7}", "a;\u{9b}=1", "\\u{1b}"];
    let request = with(json!({"users": {"id": ids, "d_sr": 0.2, "d_sd": 1}}));
    let (_, out, _) = run(&["allocate", "-", "--format=csv"], request.to_string().as_bytes());
    for cell in [r"\u{0}=1+1", r"\u{1b}]0;title\u{7}", r"a;\u{9b}=1", r"\u{5c}u{1b}"] {
        assert!(out.contains(cell), "{cell:?} in {out:?}");
    }
    let back: Value =
        serde_json::from_str(&allocate(&["--set=d_sr=1", "--set=d_sd=1"], out).1).unwrap();
    assert_eq!(back["id"], json!(ids));
}
