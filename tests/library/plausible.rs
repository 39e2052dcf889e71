//! No rule refuses a link budget that an engineer could mean.

use rand::prelude::*;
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use serde_json::{Value, json};

use crate::by_name::as_written;

/// A kind of radio: its carriers in Hz, a subchannel's widths, its models, and how far it reaches in metres.
struct Radio(&'static [f64], &'static [f64], &'static [&'static str], [f64; 2]);

const RADIOS: [Radio; 7] = [
    Radio(
        &[169e6, 433e6, 868e6],
        &[100.0, 7.8e3, 125e3],
        &["free_space", "power law"],
        [200.0, 50e3],
    ),
    Radio(&[433e6, 868e6], &[125e3, 500e3], &["rma_nlos", "uma_nlos"], [300.0, 8e3]),
    Radio(&[7e8, 18e8], &[3750.0, 15e3, 180e3], &["rma_los", "rma_nlos"], [500.0, 9e3]),
    Radio(&[26e8, 35e8], &[180e3, 360e3], &["uma_los", "umi_nlos", "power law"], [30.0, 3e3]),
    Radio(
        &[24e8, 58e8],
        &[2e6, 20e6, 160e6],
        &["inh_los", "inh_nlos", "free_space", "power law"],
        [3.0, 120.0],
    ),
    Radio(&[28e9, 39e9], &[1.44e6, 100e6], &["umi_los", "umi_nlos", "free_space"], [25.0, 400.0]),
    Radio(&[6e10], &[2.16e9], &["inh_los", "free_space"], [2.0, 20.0]),
];

fn link_budget(random: &mut Random) -> Value {
    let Radio(carriers, widths, models, [near, far]) = RADIOS.choose(random).unwrap();
    let [carrier, width] = [carriers, widths].map(|all| *all.choose(random).unwrap());
    let reach = near * (far / near).powf(random.random());
    let is_indoors = *far < 200.0;
    let [origin_x, origin_y] = *[[0.0, 0.0], [2.6e6, 1.2e6], [40.0, 25.0]].choose(random).unwrap();
    let place = |random: &mut Random, share: f64, z: f64| {
        let (sin, cos) = random.random_range(0.0..1.5_f64).sin_cos();
        json!({"x": origin_x + share * reach * cos, "y": origin_y + share * reach * sin, "z": z})
    };
    let [mast, pole] = if is_indoors {
        [3.0, 2.5]
    } else {
        [random.random_range(10.0..60.0), random.random_range(3.0..30.0)]
    };
    let user = |_| {
        let (share, z) = (random.random_range(0.6..1.0), random.random_range(1.1..2.0));
        place(random, share, z)
    };
    let users: Vec<Value> = (0..4).map(user).collect();
    let mut request = json!({"bandwidth_hz": width, "users": users[..random.random_range(1..=4)],
        "destination": place(random, 0.0, mast), "relay": place(random, 0.45, pole),
        "ps_dbm": random.random_range(-10.0..if is_indoors { 20.0 } else { 27.0 }),
        "pr_dbm": random.random_range(0.0..if is_indoors { 24.0 } else { 33.0 }),
        "noise_figure_relay_db": random.random_range(2.0..10.0),
        "noise_dest_dbm": -174.0 + 10.0 * width.log10() + random.random_range(-6.0..20.0),
        "antenna_gain_db": random.random_range(-3.0..if carrier > 1e10 { 35.0 } else { 12.0 }),
        "min_rate_bps": f64::max(12.0, width * random.random_range(0.001..0.5)), "if_infeasible": "drop"});
    match *models.choose(random).unwrap() {
        "power law" => {
            request["alpha"] = json!(random.random_range(2.0..4.0));
            request["reference_loss_db"] = json!(20.0 * carrier.log10() - 147.55);
        }
        model => (request["path_loss"], request["frequency_hz"]) = (json!(model), json!(carrier)),
    }
    request
}

#[test]
fn none_is_refused_from_lora_to_millimetre_waves_and_from_a_room_to_50_km() {
    let mut random = Random::seed_from_u64(1);
    for _ in 0..20_000 {
        let request = link_budget(&mut random);
        if let Err(error) = as_written(&request).build() {
            panic!("{request}: {error}");
        }
    }
}
