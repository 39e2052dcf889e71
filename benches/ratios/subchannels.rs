//! Sharing out the subchannels, against the plain street solve and against HiGHS.

use relay_power::Scheme;
use serde_json::{Value, json};

use crate::grants::report;
use crate::process::Peer;
use crate::report::quantile;
use crate::slots::{against_plain, problem, slot};
use crate::slowest::climb;
use crate::street::PLACEMENTS;

/// A slot whose band is shared out. Its buffers together hold about `load` bit/s/Hz a subchannel.
/// With `by_position` the sources spread their power, and otherwise they keep their SNRs.
fn band(users: usize, total: usize, load: f64, by_position: bool, seed: u64) -> Value {
    let mut request = slot(users, 2.0 * load * total as f64 / users as f64, seed);
    request["total_subchannels"] = json!(total);
    if by_position {
        request["ps"] = json!(1);
        for link in ["sr", "sd"] {
            let snrs = request["users"]
                .as_object_mut()
                .unwrap()
                .remove(&format!("snr_{link}_db"))
                .unwrap();
            let losses = snrs.as_array().unwrap().iter().map(|snr| -snr.as_f64().unwrap() - 5.0);
            request["users"][format!("loss_{link}_db")] = losses.collect();
        }
    }
    request
}

pub fn time() {
    let mut highs = Peer::python("highs.py");
    for (links, k) in [("Rayleigh", json!({})), ("Rician", json!({"sr": 3, "rd": 10}))] {
        let faded = |mut request: Value| {
            request["rician_k"] = k.clone();
            request
        };
        let mut ratios = Vec::new();
        for (way, by_position) in [("SNRs", false), ("positions", true)] {
            for (buffers, load) in [("full", 1e3), ("finite", 1.5)] {
                let requests: Vec<Value> = (0..PLACEMENTS)
                    .map(|seed| faded(band(16, 106, load, by_position, seed)))
                    .collect();
                let peer = if links == "Rayleigh" { &mut highs } else { &mut None };
                report(&format!("{links}, {way}, {buffers} buffers"), &requests, peer);
                ratios.extend(
                    requests[..5].iter().map(|request| against_plain(&[problem(request)])[1]),
                );
            }
        }
        let strange = |genes| problem(&faded(strange_band(genes)));
        let (median, [time, ratio]) =
            (quantile(&ratios, 0.5), against_plain(&[strange(climb(strange))]));
        println!(
            "16 on 106: a median of {median:.0}×; the slowest found takes {time:.0} µs, {ratio:.0}×, {:.1} times that",
            ratio / median
        );
    }

    let requests: Vec<Value> = (0..2).map(|seed| band(64, 273, 1.5, seed % 2 == 1, seed)).collect();
    report("64 on 273, finite buffers", &requests, &mut highs);
    for (users, total) in [(16, 106), (160, 106), (16, 1060)] {
        let requests: Vec<Value> =
            (0..8).map(|seed| band(users, total, 1.5, seed % 2 == 1, seed)).collect();
        report(&format!("{users} on {total}, finite buffers"), &requests, &mut None);
        let solve = |request| problem(request).solve(Scheme::Pas0).map(drop).unwrap();
        let peak = |request| allocation_counter::measure(|| solve(request)).bytes_max;
        println!(
            "    {:.1} MiB at most",
            requests.iter().map(peak).max().unwrap() as f64 / f64::from(1 << 20)
        );
    }
}

/// 16 users on 106 subchannels, with any budget, load, share and floors.
fn strange_band([rd, load, way, share, floors, seed]: [f64; 6]) -> Value {
    let load = 10f64.powf(3.0 * load - 1.0);
    let mut request = band(16, 106, load, way > 0.5, (100.0 * seed) as u64);
    (request["snr_rd_db"], request["listen_share"]) =
        (json!(10.0 + 50.0 * rd), json!(0.2 + 0.6 * share));
    (request["min_rate"], request["if_infeasible"]) =
        (json!((40.0 * floors - 20.0).max(0.0)), json!("drop"));
    request
}
