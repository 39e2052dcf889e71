//! How much the search for a shared band loses against HiGHS on awkward slots. HiGHS solves the first slots of each
//! family, which gives the mean loss and checks the gaps. After that it solves only the slots with a wide gap,
//! since a slot's loss is at most its gap.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use relay_power::{Error, Scheme};
use serde_json::{Value, json};

use crate::process::Peer;
use crate::report::quantile;
use crate::slots::{nr_64qam_bits, problem};

const SLOTS: u64 = 1000;
const SLOTS_FOR_HIGHS: u64 = 30;
const WIDE_GAP: f64 = 0.02;

type Family = fn(&mut Value, &mut Rng);

const FAMILIES: [(&str, Family); 10] = [
    ("plain", |_, _| {}),
    ("identical users", |slot, _| {
        each_column(slot, |column| *column = vec![column[0]; column.len()])
    }),
    ("whole dB", whole_decibels),
    ("weights over 1e6", spread_weights),
    ("few grants", few_grants),
    ("floors", floors),
    ("floors that only just fit", tight_floors),
    ("a leak", leak),
    ("Rician links", |slot, _| slot["rician_k"] = json!({"sr": 3, "rd": 10})),
    ("4 antennas", |slot, _| slot["antennas"] = json!(4)),
];

fn users(slot: &Value) -> usize {
    slot["users"]["weight"].as_array().unwrap().len()
}

fn column(count: usize, rng: &mut Rng, low: f64, high: f64) -> Vec<f64> {
    (0..count).map(|_| rng.random_range(low..high)).collect()
}

fn each_column(slot: &mut Value, change: impl Fn(&mut Vec<f64>)) {
    for column in slot["users"].as_object_mut().unwrap().values_mut() {
        let mut numbers = serde_json::from_value(column.take()).unwrap();
        change(&mut numbers);
        *column = json!(numbers);
    }
}

/// Links are SNRs or losses, buffers full or finite, and the relay's power scarce or ample.
fn plain(rng: &mut Rng, most_users: usize, bands: &[usize]) -> Value {
    let count = rng.random_range(2..=most_users);
    let band = bands[rng.random_range(0..bands.len())];
    let mut slot = json!({"pr": 1, "ps": 1, "mcs_bits": nr_64qam_bits(), "snr_gap_db": 2, "total_subchannels": band,
        "duplex": if rng.random() { "half" } else { "full" },
        "snr_rd_db": 10.0 * (band as f64).log10() + rng.random_range(0.0..25.0), "users": {"weight": column(count, rng, 0.6, 2.4)}});
    let by_losses = rng.random();
    for (link, low, high) in [("sr", 10.0, 32.0), ("sd", -10.0, 8.0)] {
        match by_losses {
            true => {
                slot["users"][format!("loss_{link}_db")] =
                    json!(column(count, rng, -high - 6.0, -low - 6.0))
            }
            false => slot["users"][format!("snr_{link}_db")] = json!(column(count, rng, low, high)),
        }
    }
    if rng.random() {
        let share = band as f64 / count as f64;
        slot["users"]["max_rate"] = json!(column(count, rng, 0.6 + 0.5 * share, 1.0 + 4.0 * share));
    }
    slot
}

fn whole_decibels(slot: &mut Value, _: &mut Rng) {
    each_column(slot, |column| column.iter_mut().for_each(|number| *number = number.round()));
    slot["users"]["weight"] = json!(vec![1; users(slot)]);
}

fn spread_weights(slot: &mut Value, rng: &mut Rng) {
    slot["users"]["weight"] =
        column(users(slot), rng, -3.0, 3.0).into_iter().map(|power| 10f64.powf(power)).collect();
}

fn few_grants(slot: &mut Value, rng: &mut Rng) {
    slot["max_grants"] = json!(rng.random_range(1..=users(slot).div_ceil(2)));
    slot["min_subchannels"] = json!(rng.random_range(1..5));
}

fn leak(slot: &mut Value, rng: &mut Rng) {
    slot["duplex"] = json!("full");
    slot["self_interference_db"] = json!(rng.random_range(5.0..30.0));
}

fn floors(slot: &mut Value, rng: &mut Rng) {
    let share = slot["total_subchannels"].as_f64().unwrap() / users(slot) as f64;
    let floors = column(users(slot), rng, -0.3 * share, 0.5 * share);
    slot["users"]["min_rate"] = floors.into_iter().map(|floor| floor.max(0.0)).collect();
}

/// The budget is at most 10% above what the floors need, and the weights are spread too.
fn tight_floors(slot: &mut Value, rng: &mut Rng) {
    floors(slot, rng);
    spread_weights(slot, rng);
    slot["snr_rd_db"] = json!(-50);
    if let Err(Error::BudgetTooSmall { snr_rd_increase_db: Some(increase), .. }) =
        problem(slot).solve(Scheme::Pas0)
    {
        slot["snr_rd_db"] =
            json!(-50.0 + increase + 4.0 * 10f64.powf(rng.random_range(-4.0..-1.0)));
    }
}

pub fn losses() {
    let mut highs = Peer::python("highs.py");
    for (name, family) in FAMILIES {
        let mut gaps = Vec::new();
        let mut sampled = Vec::new();
        let mut of_wide_gaps = Vec::new();
        for seed in 0.. {
            let mut rng = Rng::seed_from_u64(seed);
            // HiGHS takes seconds on a wide band, so most of its slots are small.
            let is_sampled = (gaps.len() as u64) < SLOTS_FOR_HIGHS;
            let mut slot = if is_sampled {
                plain(&mut rng, 10, &[11, 24, 51])
            } else {
                plain(&mut rng, 24, &[6, 11, 24, 51, 106, 273])
            };
            family(&mut slot, &mut rng);
            let Ok(answer) = problem(&slot).solve(Scheme::Pas0) else { continue };
            let gap = answer.optimality_gap().unwrap();
            if let Some(highs) = highs.as_mut().filter(|_| is_sampled || gap > WIDE_GAP) {
                let [_, best] = highs.ask(slot.to_string());
                let loss = if best > 0.0 { 1.0 - answer.weighted_sum_rate() / best } else { 0.0 };
                assert!(loss <= gap + 1e-5, "a loss of {loss} with a gap of {gap}: {slot}");
                if is_sampled { &mut sampled } else { &mut of_wide_gaps }.push(loss);
            }
            gaps.push(gap);
            if gaps.len() as u64 == SLOTS {
                break;
            }
        }
        let [median, most] = [0.5, 1.0].map(|share| 100.0 * quantile(&gaps, share));
        let wide = gaps.iter().filter(|&&gap| gap > WIDE_GAP).count();
        print!("{name:<26}gap {median:.2}%, at most {most:.2}%, above 2% in {wide} of {SLOTS}");
        if highs.is_some() {
            let mean = 100.0 * sampled.iter().sum::<f64>() / sampled.len() as f64;
            let known = [sampled, of_wide_gaps].concat();
            let bad = known.iter().filter(|&&loss| loss > WIDE_GAP).count();
            print!(
                "; loss {mean:.3}% on average, above 2% in {bad}, and {:.2}% at most where HiGHS ran",
                100.0 * quantile(&known, 1.0)
            );
        }
        println!();
    }
}
