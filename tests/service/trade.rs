//! The names that schedulers and planners use. One whose meaning is certain is read, and any other gets a hint.

use std::fs;

use serde_json::json;

use crate::csv::run;
use crate::samples::{ALLOCATE, assert_says, scratch, with};
use crate::server::Server;

const RELAYS: &str =
    "id,lat,lon,z,pr_dbm\nyard,46.95027,7.29974,6,12\nfield,46.94919,7.30026,8,3\n";
const USERS: &str = "id,lat,lon,z,ps_dbm\ngate,46.95009,7.29921,1.5,2\npump,46.94892,7.30013,2,4\n";

/// The exit code, the answer as CSV and the messages, for the example's district.
fn assign(test: &str, relays: &str, users: &str) -> (i32, String, String) {
    let file = scratch(test).join("relays.csv");
    fs::write(&file, relays).unwrap();
    let relays = format!("--relays={}", file.display());
    let flags = ["assign", "examples/district.json", "--users=-", "--format=csv", &relays];
    run(&flags, users.as_bytes())
}

fn under(header: &str, file: &str) -> String {
    format!("{header}\n{}", file.split_once('\n').unwrap().1)
}

/// The same file with more columns, whose cells are alike in each row.
fn beside(file: &str, names: &str, cells: &str) -> String {
    let more = [names].into_iter().chain(std::iter::repeat(cells));
    file.lines().zip(more).map(|(line, more)| format!("{line},{more}\n")).collect()
}

#[test]
fn a_header_whose_meaning_is_certain_is_read() {
    let want = assign("certain", RELAYS, USERS);
    assert_eq!((want.0, &*want.2), (0, ""));
    for (relays, users) in [
        (
            "Site Name,Latitude,Longitude,Height (m),TX power (dBm)",
            "RNTI,lat,lon,Height (m),TX power (dBm)",
        ),
        (
            "site_id,lat,lon,Antenna height [m],tx_power_dbm",
            "Name,lat,lon,height,Transmit Power in dBm",
        ),
        ("id,lat,lon,Mast height (m),pr_dbm\n,-,-,m,dBm", "Customer,lat,lon,z,ps_dbm"),
        (
            "Site,lat,lon,Height AGL,Tx Power\n-,deg,deg,m,dBm",
            "UE ID,lat,lon,UE height (m),txPowerDbm",
        ),
    ] {
        assert_eq!(
            assign("certain", &under(relays, RELAYS), &under(users, USERS)),
            want,
            "{relays}"
        );
    }
}

#[test]
fn a_header_in_doubt_is_left_out_with_a_hint() {
    let relays = "id,lat,lon\nyard,46.95027,7.29974\n";
    let at_six_metres = beside(relays, "z", "6");
    let want = assign("doubt", &at_six_metres, USERS).1;
    for (names, cells, hint) in [
        ("altitude", "560", "above the sea"),
        ("Height ASL (m)", "560", "above the sea"),
        ("EIRP (dBm)", "38", "into the antenna"),
        ("Gain (dBi)", "8", "`antenna_gain_db`"),
        ("Site Name", "north", "another column gives the `id`"),
    ] {
        let (code, answer, warning) = assign("doubt", &beside(&at_six_metres, names, cells), USERS);
        assert_eq!((code, &answer), (0, &want), "{names}: {warning}");
        assert!(warning.contains(hint) && !warning.contains("loss_sr_db"), "{names}: {warning}");
    }
    let (_, answer, warning) = assign("doubt", &at_six_metres, &beside(USERS, "Site Name", "yard"));
    assert!(answer == want && warning.contains("its `id`"), "{warning}");
    let two_names = beside(&under("Site ID,lat,lon,z", &at_six_metres), "Site Name", "north");
    let (_, answer, warning) = assign("doubt", &two_names, USERS);
    assert!(answer == want && warning.contains("`Site Name`"), "{warning}");
    for (names, cells, cause) in [
        ("Height (ft)", "20", "two columns for `z`"),
        ("TX power", "30", "names no unit"),
        ("TX power (dBm),Transmit power (mW)", "30,5", "two columns for `pr`"),
    ] {
        let (code, _, message) = assign("doubt", &beside(&at_six_metres, names, cells), USERS);
        assert!(code == 1 && message.contains(cause), "{names}: {message}");
    }
}

#[test]
fn the_trades_words_get_a_hint() {
    let server = Server::start(&[]);
    for (name, hint) in [
        ("n_prb", "`total_subchannels`"),
        ("nof_prb", "`total_subchannels`"),
        ("min_rb_size", "`min_subchannels`"),
        ("max_ues_per_slot", "`max_grants`"),
        ("nof_dci", "`max_grants`"),
        ("maxRBs", "`max_subchannels`"),
        ("numerology", "`scs_khz`"),
        ("channel_bandwidth_mhz", "one PRB"),
        ("bsr", "index must first be turned into bytes"),
        ("buffer_bits", "divide bits by 8"),
        ("tti", "`slot_seconds`"),
        ("olla_offset_db", "`snr_offset_db`"),
        ("shadowing_margin_db", "negate a margin"),
        ("n_rx", "`antennas`"),
        ("rx_antennas", "not the UE's"),
        ("phr", "`max_subchannels`"),
        ("rnti", "did you mean `id`?"),
        ("bler", "`outage_target`"),
        ("gbr_bps", "did you mean `min_rate_bps`?"),
        ("mbr_kbps", "`max_rate_bps` is in bit/s"),
        ("max_ue_mcs", "did you mean `max_mcs`?"),
        ("mcs_limit", "is `max_mcs`"),
        ("rx_gain_db", "both ends' gains"),
        ("rx_noise_dbm", "`noise_relay`"),
        ("sinr_thresholds", "`mcs_snr_db`"),
    ] {
        let request = with(json!({"users": [{"d_sr": 0.2, "d_sd": 1.3, name: 1}]}));
        assert_says(
            &server.post(ALLOCATE, request).problem(422, "invalid-request")["detail"],
            hint,
        );
    }
}

#[test]
fn a_coordinate_with_a_hemisphere_or_minutes_is_told_its_decimal_degrees() {
    let server = Server::start(&[]);
    for (written, ending) in [
        ("46.95N", "; write 46.95"),
        ("33.9° s", "; write -33.9"),
        ("S 7.25", "; write -7.25"),
        ("W 7.25", "\"W 7.25\""),
        ("46°57'36\"N", "; write 46.96"),
        ("-0°30'", "; write -0.5"),
        ("4657.00N", "\"4657.00N\""),
        ("-46.95S", "\"-46.95S\""),
    ] {
        let request = with(json!({"relay": {"lat": written}}));
        let detail =
            server.post(ALLOCATE, request).problem(422, "invalid-request")["detail"].take();
        assert_says(&detail, "south and west negative");
        assert!(detail.as_str().unwrap().ends_with(ending), "{detail}");
    }
}

#[test]
fn a_buffer_is_read_in_bytes_and_in_no_other_unit() {
    let slot = |header: &str| {
        let flags = ["allocate", "-", "--set=slot_seconds=0.0005"];
        let file = scratch("buffers").join("users.csv");
        fs::write(&file, format!("snr_sr_db,snr_sd_db,{header}\n28,2,20\n")).unwrap();
        let users = format!("--users={}", file.display());
        let cell = json!({"pr": 9, "snr_rd_db": 26, "bandwidth_hz": 360e3});
        run(&[&flags[..], &[&users]].concat(), cell.to_string().as_bytes())
    };
    let want = slot("buffer_bytes");
    assert!(want.1.contains("\"rate_bps\":[320000") && want.2.is_empty(), "{want:?}");
    for header in ["Buffer (bytes)", "Buffer size [Bytes]", "queue_bytes", "buffer\ndB,dB,bytes"] {
        assert_eq!(slot(header), want, "{header}");
    }
    for (header, cure) in
        [("Buffer (kB)", "multiply kB"), ("buffer_bits", "by 8"), ("BSR", "index")]
    {
        let (_, answer, message) = slot(header);
        assert!(!answer.contains("320000") && message.contains(cure), "{header}: {message}");
    }
}
