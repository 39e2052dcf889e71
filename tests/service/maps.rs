//! What the maps show, read back from their SVG.

use std::fs;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

use crate::csv::run;
use crate::samples::scratch;

/// The answer and the map.
fn drawn(command: &str, name: &str, request: &Value) -> (Value, String) {
    let map = scratch(name).join("map.svg");
    let (code, answer, message) =
        run(&[command, "-", "--map", map.to_str().unwrap()], request.to_string().as_bytes());
    assert_eq!(code, 0, "{message}");
    (serde_json::from_str(&answer).unwrap(), fs::read_to_string(map).unwrap())
}

/// The text of each element of this name that has these words, from its name on.
fn elements<'a>(svg: &'a str, name: &'a str, words: &'a str) -> impl Iterator<Item = &'a str> {
    svg.split('<').filter(move |element| element.starts_with(name) && element.contains(words))
}

fn attribute<'a>(element: &'a str, name: &str) -> &'a str {
    element.split(&format!(" {name}=\"")).nth(1).unwrap().split('"').next().unwrap()
}

fn number(element: &str, name: &str) -> f64 {
    attribute(element, name).parse().unwrap()
}

fn town(users: Value) -> Value {
    json!({"ps_dbm": 14, "pr_dbm": 10, "frequency_hz": 3.5e9, "bandwidth_hz": 180e3, "noise_figure_relay_db": 7,
        "noise_figure_dest_db": 5, "path_loss": {"sr": "umi_nlos", "sd": "umi_nlos", "rd": "umi_los"}, "z": 1.5,
        "relay": {"z": 8}, "destination": {"x": 0, "y": 0, "z": 25}, "users": users, "grid": 24,
        "duplex": "full", "efficiency": 1, "snr_gap_db": 0})
}

#[test]
fn a_placement_is_coloured_by_what_was_asked() {
    let users = json!({"x": [500, 520, 540, 700], "y": [-200, -220, -190, 300]});
    let floor = |bps: f64| json!({"min_rate_bps": bps, "if_infeasible": "drop"});
    for (fields, key) in [
        (json!({}), "sum rate (Mbit/s)"),
        (json!({"fairness": "max_min"}), "lowest rate (kbit/s)"),
        (json!({"fairness": 1}), "mean rate at fairness 1"),
        (json!({"objective": "least_power", "min_rate_bps": 2e5}), "power for the floors (mW)"),
        (
            json!({"objective": "energy_efficiency", "circuit_power": 10}),
            "energy efficiency (Mbit/J)",
        ),
        (floor(9e5), "floors met"),
    ] {
        let mut request = town(users.clone());
        request.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
        let (answer, svg) = drawn("place", "colours", &request);
        assert_eq!(elements(&svg, "text", &format!(">\n{key}")).count(), 1, "{key}");
        assert_eq!(svg.contains("user below its floor"), answer.get("unmet").is_some(), "{key}");
        // The relay's marker is the map's last, and the key is to the right of the map.
        let apex =
            attribute(elements(&svg, "polygon", "").last().unwrap(), "points").split([',', ' ']);
        let [x, y] =
            <[f64; 2]>::try_from(Vec::from_iter(apex.take(2).map(|at| at.parse().unwrap())))
                .unwrap();
        let is_near = |cell: &&str| {
            let reaches = |at: f64, start, size| {
                (number(cell, start) - 40.0..number(cell, start) + number(cell, size) + 40.0)
                    .contains(&at)
            };
            reaches(x, "x", "width") && reaches(y, "y", "height")
        };
        assert!(
            elements(&svg, "rect", "fill=\"#F7E").any(|cell| is_near(&cell)),
            "{key}: the best place is not the brightest"
        );
    }
}

#[test]
fn no_label_hides_another_or_a_user_and_the_scale_bar_is_true() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    for count in [50, 200] {
        let mut anywhere = || rng.random_range(-1200.0..1200.0);
        let mut users: Vec<Value> = (0..count)
            .map(|user| json!({"id": format!("meter {user}"), "x": anywhere(), "y": anywhere()}))
            .collect();
        users[0] = json!({"x": -1200, "y": 0});
        users[1] = json!({"x": 1200, "y": 0});
        let mut request = town(json!(users));
        request["min_rate_bps"] = json!(3e5);
        let (answer, svg) = drawn("cover", "labels", &request);
        let sides = |rect| {
            [("x", "width"), ("y", "height")].map(|(start, size)| {
                [number(rect, start), number(rect, start) + number(rect, size)]
            })
        };
        let plates: Vec<[[f64; 2]; 2]> =
            elements(&svg, "rect", "opacity=\"0.8\"").map(sides).collect();
        let centres: Vec<[f64; 2]> = elements(&svg, "circle", "")
            .map(|disc| [number(disc, "cx"), number(disc, "cy")])
            .collect();
        let discs = centres.iter().map(|centre| centre.map(|at| [at - 4.0, at + 4.0]));
        let overlap = |a: &[[f64; 2]; 2], b: [[f64; 2]; 2]| {
            (0..2).all(|axis| a[axis][0] < b[axis][1] && b[axis][0] < a[axis][1])
        };
        for (index, plate) in plates.iter().enumerate() {
            assert!(
                !plates[..index]
                    .iter()
                    .copied()
                    .chain(discs.clone())
                    .any(|other| overlap(plate, other))
            );
        }
        let relays = answer["relays"].as_array().unwrap().len();
        assert!((0..relays).all(|relay| svg.contains(&format!("relay {relay} ("))));
        assert_eq!(svg.contains("\nmeter "), count == 50);

        // The legend's discs come first, and the two outermost users are 2,400 m apart.
        let across = centres.iter().skip(4).map(|centre| centre[0]);
        let pixels = across.clone().fold(0.0, f64::max) - across.fold(f64::MAX, f64::min);
        let bar =
            attribute(elements(&svg, "polyline", "stroke-width=\"2\"").next().unwrap(), "points");
        let ends: Vec<f64> = bar
            .split_whitespace()
            .map(|point| point.split(',').next().unwrap().parse().unwrap())
            .collect();
        assert!(
            svg.contains("\n500 m\n")
                && ((ends[3] - ends[0]) / pixels * 2400.0 - 500.0).abs() < 5.0,
            "{bar}"
        );
    }
}

#[test]
fn a_far_user_is_left_off_the_map() {
    let mut request = town(json!({"lat": [47.401, 47.404, 48.4], "lon": [8.508, 8.507, 8.5]}));
    request["destination"] = json!({"lat": 47.4, "lon": 8.5, "z": 25});
    let (_, svg) = drawn("place", "far", &request);
    assert!(svg.contains("1 user far off the map") && !svg.contains(" km\n"));
}

#[test]
fn a_map_is_written_only_under_an_svg_name_and_never_over_an_input() {
    let folder = scratch("map-names");
    let users = fs::read("examples/users.csv").unwrap();
    for name in ["mine.csv", "mine.svg"] {
        fs::write(folder.join(name), &users).unwrap();
    }
    fs::hard_link(folder.join("mine.csv"), folder.join("link.svg")).unwrap();
    let place = |users: &str, map: &str| {
        let [users, map] = [users, map].map(|name| folder.join(name).display().to_string());
        run(&["place", "examples/site.json", "--users", &users, "--map", &map], b"")
    };
    for (input, map, says) in [
        ("mine.csv", "mine.csv", ".svg"),
        ("mine.csv", "plan.png", ".svg"),
        ("mine.csv", "plan", ".svg"),
        ("mine.csv", "nowhere/plan.svg", "no folder"),
        ("mine.csv", "link.svg", "would replace the input"),
        ("mine.svg", "mine.svg", "would replace the input"),
    ] {
        let (code, out, message) = place(input, map);
        assert!(code != 0 && out.is_empty() && message.contains(says), "{map}: {message}");
        assert_eq!(fs::read(folder.join(input)).unwrap(), users);
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 3);
    assert_eq!(place("mine.csv", "plan.SVG").0, 0);
    assert!(fs::read_to_string(folder.join("plan.SVG")).unwrap().contains("<svg"));
}
