//! `--format geojson`, as a GeoJSON library reads it.

use std::collections::HashSet;

use geojson::GeometryValue::{LineString, MultiLineString, Point};
use geojson::{Feature, FeatureCollection};
use serde_json::{Value, json};

use crate::csv::run;

fn features(arguments: &[&str], input: &[u8]) -> Vec<Feature> {
    let (code, text, message) = run(&[arguments, &["--format=geojson"]].concat(), input);
    assert_eq!(code, 0, "{message}");
    text.parse::<FeatureCollection>().unwrap().features
}

fn of_kind<'a>(features: &'a [Feature], kind: &str) -> Vec<&'a Feature> {
    features.iter().filter(|feature| feature.property("kind").unwrap() == kind).collect()
}

fn shape(feature: &Feature) -> &geojson::GeometryValue {
    &feature.geometry.as_ref().unwrap().value
}

fn place(feature: &Feature) -> Vec<f64> {
    let Point { coordinates } = shape(feature) else { panic!("{feature}") };
    coordinates.as_slice().to_vec()
}

#[test]
fn each_planning_command_writes_its_points_its_links_and_its_outputs() {
    let users = "--users=examples/users.csv";
    for command in [
        &["place", "examples/site.json", users][..],
        &["assign", "examples/district.json", users, "--relays=examples/relays.csv"],
        &[
            "cover",
            "examples/district.json",
            users,
            "--relays=examples/relays.csv",
            "--set=min_rate=2",
            "--set=duplex=full",
            "--set=efficiency=1",
            "--set=snr_gap_db=0",
        ],
        &["cover", "examples/town.json", users, "--set=relay/z=6", "--set=ps_dbm=-10"],
    ] {
        let answer: Value = serde_json::from_str(&run(command, b"").1).unwrap();
        let all = features(command, b"");
        let ids = all.iter().map(|feature| serde_json::to_string(&feature.id).unwrap());
        assert_eq!(ids.collect::<HashSet<_>>().len(), all.len());
        let [destination, relays, users, links] =
            ["destination", "relay", "user", "link"].map(|kind| of_kind(&all, kind));
        assert_eq!(place(destination[0]), [7.3079, 46.95]);
        assert_eq!(destination[0].property("sum_rate"), answer.get("sum_rate"));
        assert_eq!(destination[0].property("relays_at_least"), answer.get("relays_at_least"));
        assert_eq!(relays.len(), answer["relays"].as_array().map_or(1, Vec::len));
        for (relay, outputs) in relays.iter().zip(answer["relays"].as_array().into_iter().flatten())
        {
            assert!(
                outputs
                    .as_object()
                    .unwrap()
                    .iter()
                    .all(|(name, value)| relay.property(name) == Some(value))
            );
        }
        assert_eq!(place(users[1]), [7.30013, 46.94892]);
        assert_eq!((users.len(), links.len()), (4, 4));
        for (index, (user, link)) in users.iter().zip(links).enumerate() {
            for name in ["id", "power", "rate", "status"] {
                assert_eq!(user.property(name), Some(&answer[name][index]));
            }
            let relay = relays[answer["relay_index"][index].as_u64().unwrap_or(0) as usize];
            assert_eq!(
                *shape(link),
                LineString { coordinates: vec![place(user).into(), place(relay).into()] }
            );
            assert_eq!(user.property("relay_id"), relay.property("id"));
        }
    }
}

#[test]
fn a_link_is_cut_at_the_date_line_and_a_user_with_no_position_has_no_geometry() {
    let request = json!({"pr": 1, "ps": 1e7, "snr_rd_db": 20, "snr_sd_db": 0,
        "users": [{"lat": 0.002, "lon": 179.999}, {"snr_sr_db": 20}], "relays": [{"lat": 0, "lon": -179.999}]});
    let all = features(&["assign", "-"], request.to_string().as_bytes());
    let [link] = of_kind(&all, "link")[..] else { panic!("{all:?}") };
    let MultiLineString { coordinates: parts } = shape(link) else { panic!("{link}") };
    assert_eq!((parts[0][1][0], parts[1][0][0]), (180.0, -180.0));
    assert!((parts[0][1][1] - 0.001).abs() < 1e-9);
    assert!(of_kind(&all, "user")[1].geometry.is_none());
}

#[test]
fn it_is_refused_with_no_degrees_and_by_the_other_commands() {
    for (command, file, says) in
        [("place", "place", "`lat` and `lon`"), ("allocate", "street", "only `place`")]
    {
        let (code, out, message) =
            run(&[command, &format!("examples/requests/{file}.json"), "--format=geojson"], b"");
        assert!(code == 1 && out.is_empty() && message.contains(says), "{message}");
    }
}
