//! Files with a spreadsheet's habits, and headings that are renamed, ignored or refused.

use serde_json::Value;

use crate::csv::{allocate, run};

fn place(flags: &[&str], file: &str) -> (i32, String, String) {
    let command = ["place", "examples/site.json", "--users=-", "--set=grid=4", "--format=csv"];
    run(&[&command, flags].concat(), file.as_bytes())
}

#[test]
fn each_file_reads_like_its_clean_twin_or_is_refused_with_the_cause() {
    let cases: Vec<Value> = serde_json::from_str(include_str!("../cases/files.json")).unwrap();
    for case in cases {
        let name = &case["name"];
        let (code, answer, message) = place(&[], case["text"].as_str().unwrap());
        if let Some(words) = case["says"].as_str() {
            assert!(code == 1 && message.contains(words), "{name}: {message}");
            continue;
        }
        let (_, want, warnings) = place(&[], case["like"].as_str().unwrap());
        assert_eq!((code, answer), (0, want), "{name}: {message}");
        assert!(message.lines().count() <= warnings.lines().count() + 1, "{name}: {message}");
    }
}

#[test]
fn a_last_line_that_is_the_header_may_end_in_any_letter() {
    for header in ["lat,lon,Qualité", "lat lon 備考", "lat,lon,z\n°,°,m\u{a0}"] {
        let (code, answer, message) = place(&[], header);
        assert!(code == 1 && message.contains("is empty"), "{header}: {message}");
        assert_eq!((code, answer, message), place(&[], &format!("{header}\r\n")));
    }
}

#[test]
fn a_renamed_column_keeps_its_unit_and_an_ignored_one_is_silent() {
    let want = place(&[], "lat,lon,z,min_rate_bps\n46.95009,7.29921,1.5,200000\n");
    assert_eq!((want.0, &*want.2), (0, ""));
    let file = "rx lat,RX long,z ('),Speed (kbit/s),duplex\n46.95009,7.29921,1.5,200,half\n";
    let flags = [
        "--rename=rx lat=lat",
        "--rename=rx long=lon",
        "--rename=z (')=z",
        "--rename=speed=min_rate_bps",
        "--ignore=Duplex",
    ];
    assert_eq!(place(&flags, file), want);
    for (flag, words) in [
        ("--rename=tx lat=lat", "no CSV file has the column `tx lat`"),
        ("--rename=note=colour", "`colour` is no field"),
        ("--rename=Load=min_rate_bps", "8 times"),
    ] {
        let (code, _, message) =
            place(&[flag], "lat,lon,z,note,Load (MBps)\n46.95,7.299,1.5,1,1\n");
        assert!(code == 1 && message.contains(words), "{message}");
    }
}

#[test]
fn a_missing_field_is_told_with_the_files_own_headings() {
    let (code, _, message) = allocate(&[], "d_sr,to base\n0.2,1.3\n");
    let words = ["/users/0/d_sd", "`d_sr`, `to base`", "--rename"];
    assert!(code == 1 && words.iter().all(|words| message.contains(words)), "{message}");
}

#[test]
fn one_sure_separator_of_thousands_settles_the_others() {
    let flags = ["--set=bandwidth_hz=1e6"];
    let want = allocate(&flags, "d_sr,d_sd,max_rate_bps\n0.25,1.375,500000\n0.4,0.9,1200000.5\n");
    for file in [
        "d_sr,d_sd,max_rate_bps\n0.25,1.375,\"500,000\"\n0.4,0.9,\"1,200,000.5\"\n",
        "d_sr;d_sd;max_rate_bps\n0,25;1,375;500.000\n0,4;0,9;1.200.000,5\n",
        "d_sr;d_sd;max_rate_bps\n0,25;1,375;500\u{202f}000\n0,4;0,9;1 200 000,5\n",
    ] {
        assert_eq!(allocate(&flags, file), want, "{file}");
    }
    let (code, _, message) = allocate(&flags, "d_sr;d_sd;max_rate_bps\n0.25;1;1.200.000\n");
    assert!(code == 1 && message.contains("use one decimal mark"), "{message}");
}

#[test]
fn a_comment_may_hold_a_quote_or_an_old_header_and_keeps_the_lines_count() {
    let file = "# d_sr,d_sd,weight\r\nd_sr,d_sd\r\n# a 6,\"pole\r\n0.2,1.3\r\n#\r\n0.4,far\r\n";
    let (code, _, message) = allocate(&[], file);
    assert!(
        code == 1 && message.contains("/users/1/d_sd") && message.contains("(line 6)"),
        "{message}"
    );
}

#[test]
fn a_longitude_in_the_column_of_latitudes_is_refused() {
    let (code, _, message) = place(&[], "lat,lon,z\n7°18'E,46°57'N,1.5\n");
    assert!(
        code == 1 && message.contains("decimal degrees") && !message.contains("write"),
        "{message}"
    );
}
