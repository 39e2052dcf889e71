//! Grants against the plain street solve and against HiGHS, and what they gain over an equal split.

use relay_power::{Problem, Scheme, Solver, compare};
use serde_json::{Value, json};

use crate::process::Peer;
use crate::report::quantile;
use crate::slots::{against_plain, problem, slot};
use crate::slowest::climb;
use crate::street::{Fields, PLACEMENTS, USERS, add_users, cell, distances, microseconds};

/// A buffer of up to about what the top MCS carries through the relay.
const BUFFER: f64 = 2.5;

pub fn time() {
    for (links, k) in [("Rayleigh", json!({})), ("Rician", json!({"sr": 3, "rd": 10}))] {
        let request = |seed| {
            let mut request = slot(USERS, BUFFER, seed);
            request["rician_k"] = k.clone();
            request
        };
        report(&format!("100 users, {links}"), &(0..PLACEMENTS).map(request).collect::<Vec<_>>());
    }
    let gaps =
        (2..=40).flat_map(|users| (0..100).map(move |seed| (users, seed))).map(|(users, seed)| {
            let mut request = slot(users, [BUFFER, 100.0][seed as usize % 2], seed);
            request["snr_rd_db"] = json!(10 + seed / 4);
            problem(&request).solve(Scheme::Pas0).unwrap().optimality_gap().unwrap()
        });
    let gaps: Vec<f64> = gaps.collect();
    let (wide, most) = (gaps.iter().filter(|&&gap| gap > 1e-3).count(), quantile(&gaps, 1.0));
    println!(
        "of {} slots of 2 to 40 users, {wide} have a gap above 1e-3, and the widest is {most:.1e}",
        gaps.len()
    );
    slowest("the slowest found", |genes| problem(&strange_slot(genes)));
    // A second peak, which that search can miss: the most grants to list, each at the most work.
    slowest("with a leak, K and 64 MCSs", |[sr, sd, rd, spread, leak, table, k]: [f64; 7]| {
        let [rd, radio, table, k] = [rd, leak, table, k].map(|gene| 0.51 + 0.49 * gene);
        problem(&strange_slot([1.0, sr, sd, rd, spread, radio, table, k, 1.0]))
    });

    let mut request = slot(USERS, BUFFER, 0);
    request["users"]["rician_k/rd"] = (1..=USERS).map(|user| 0.1 * user as f64).collect();
    let own_ks = problem(&request);
    let first = |_| microseconds(|| _ = own_ks.solve(Scheme::Pas0)) / USERS as f64;
    println!("a first solve, for each new K: {:.0} µs", quantile(&[0; 9].map(first), 0.5));
}

fn slowest<const N: usize>(name: &str, problem: impl Fn([f64; N]) -> Problem) {
    let slowest = problem(climb(&problem));
    let gap = slowest.solve(Scheme::Pas0).unwrap().optimality_gap().unwrap();
    let (users, [time, ratio]) = (slowest.users(), against_plain(&[slowest]));
    println!("{name:<36}{time:>9.1} µs{ratio:>7.1}×   gap {gap:.1e}, {users} users");
}

/// Prints the slots' time and highest gap, and HiGHS's median time and how much more it finds.
fn report(name: &str, requests: &[Value]) {
    let problems: Vec<Problem> = requests.iter().map(problem).collect();
    let answers: Vec<_> = problems.iter().map(|own| own.solve(Scheme::Pas0).unwrap()).collect();
    let gap = answers.iter().filter_map(|own| own.optimality_gap()).fold(0.0, f64::max);
    let [time, ratio] = against_plain(&problems);
    print!("{name:<36}{time:>9.1} µs{ratio:>7.1}×   gap up to {gap:.1e}");
    // The peer shares our core, so it must not start while our solves are timed.
    if let Some(mut highs) = Peer::python("highs.py") {
        let (mut times, mut losses) = (Vec::new(), Vec::new());
        for (request, answer) in requests.iter().zip(&answers).take(5) {
            let [seconds, best] = highs.ask(request.to_string());
            let loss = 1.0 - answer.weighted_sum_rate() / best;
            assert!(
                (loss >= -2e-4 || seconds > 29.0)
                    && loss <= answer.optimality_gap().unwrap() + 1e-5,
                "{request}"
            );
            times.push(1e3 * seconds);
            losses.push(loss);
        }
        print!(
            "; HiGHS {:.0} ms, better by {:.1e} on average and {:.1e} at most",
            quantile(&times, 0.5),
            losses.iter().sum::<f64>() / losses.len() as f64,
            quantile(&losses, 1.0)
        );
    }
    println!();
}

/// Any number of users, table, duplex, leak, fading and budget, with users that are nearly twins or not.
fn strange_slot([users, sr, sd, rd, spread, radio, table, k, buffer]: [f64; 9]) -> Value {
    let users = 1 + (99.0 * users) as usize;
    let mut request = slot(users, 10f64.powf(3.0 * buffer), 0);
    for (name, centre) in
        [("snr_sr_db", 60.0 * sr), ("snr_sd_db", 60.0 * sd - 40.0), ("weight", 1.0)]
    {
        let column = request["users"][name].as_array_mut().unwrap();
        let first = column[0].as_f64().unwrap();
        let narrowed =
            |value: &Value| centre + 0.5 * spread.powi(3) * (value.as_f64().unwrap() - first);
        column.iter_mut().for_each(|value| *value = json!(narrowed(value)));
    }
    request["snr_rd_db"] = json!(70.0 * rd);
    if radio < 0.5 {
        request["listen_share"] = json!(0.1 + 1.6 * radio);
    } else {
        (request["duplex"], request["self_interference_db"]) =
            (json!("full"), json!(140.0 * radio - 110.0));
    }
    if table > 0.5 {
        request["mcs_bits"] =
            (1..=64).map(|index| f64::from(index) * (table - 0.49) / 4.0).collect();
    }
    request["rician_k"] = json!(if k < 0.3 { 0.0 } else { 10f64.powf(5.0 * k - 2.0) });
    request
}

pub fn gains() {
    // The optimum's weighted sum rate over the equal split's, less 1: the median and the most.
    let show = |name: &str, problem: &dyn Fn(u64) -> Problem| {
        let gain = |seed| {
            let all = compare(&mut Solver::new(), &problem(seed)).unwrap();
            100.0 * (1.0 / (1.0 - all.results.last().unwrap().loss.unwrap()) - 1.0)
        };
        let gains: Vec<f64> = (0..200).map(gain).collect();
        println!("{name:<56}{:>7.1}%{:>7.1}%", quantile(&gains, 0.5), quantile(&gains, 1.0));
    };
    for users in [16, 100] {
        show(&format!("{users} users, mean rates"), &|seed| {
            let mut builder = cell(Fields::None, seed);
            add_users(builder.clear_users(), &distances(users, seed), Fields::None);
            builder.build().unwrap()
        });
        for (name, kept) in [("", 2), (", buffers", 3), (", buffers and weights", 4)] {
            show(&format!("{users} users, grants{name}"), &|seed| {
                let mut request = slot(users, BUFFER, seed);
                let columns = &["snr_sr_db", "snr_sd_db", "max_rate", "weight"][..kept];
                request["users"]
                    .as_object_mut()
                    .unwrap()
                    .retain(|name, _| columns.contains(&&**name));
                problem(&request)
            });
        }
    }
}
