//! Positions in degrees, against GeographicLib's geodesics.

use geographiclib_rs::{DirectGeodesic, Geodesic, InverseGeodesic};
use relay_power::{Error, Solver, place};
use serde_json::{Value, json};

use crate::by_name::{builder, solve, with};
use crate::mixes::mixers;
use crate::reference::assert_close;

/// A latitude and a longitude.
type Place = (f64, f64);

fn at((lat, lon): Place) -> Value {
    json!({"lat": lat, "lon": lon})
}

fn step((lat, lon): Place, azimuth: f64, metres: f64) -> Place {
    Geodesic::wgs84().direct(lat, lon, azimuth, metres)
}

#[test]
fn each_case_has_its_sum_rate_and_no_warning() {
    for case in serde_json::from_str::<Vec<Value>>(include_str!("../cases/degrees.json")).unwrap() {
        assert_close(solve(&case["request"]).sum_rate(), case["sum_rate"].as_f64().unwrap(), 3e-4);
        assert_eq!(builder(&case["request"]).build().unwrap().warnings(), []);
    }
}

#[test]
fn a_distance_is_the_geodesics_at_any_latitude_and_across_the_date_line() {
    for mut mixer in mixers(2000) {
        let centre = (
            mixer.pick(&[-90.0, -33.9, 0.0, 48.1, 78.2, 89.9]),
            mixer.pick(&[-180.0, 11.6, 179.9]),
        );
        let [first, user, other] = [0; 3].map(|_| {
            step(centre, mixer.between(0.0, 360.0), 50e3 * mixer.between(0.0, 1.0).sqrt())
        });
        // With no fading, an exponent of 1 and no other loss, the rate is log2(1 + ps / distance).
        let request = json!({"ps": 1e4, "pr": 1, "alpha": 1, "rician_k": "inf", "snr_sd_db": "blocked", "snr_rd_db": 99, "users": [at(first), at(user)]});
        for (ends, relay) in [
            (json!({"relay": at(other), "destination": at(centre)}), other),
            (json!({"relay": at(centre)}), centre),
        ] {
            let request = with(&request, ends);
            let want: f64 = Geodesic::wgs84().inverse(user.0, user.1, relay.0, relay.1);
            assert_close(1e4 / (solve(&request).rate()[1].exp2() - 1.0), want, 5e-5);
            assert_eq!(builder(&request).build().unwrap().warnings(), []);
        }
    }
}

#[test]
fn a_far_place_is_warned_of_and_a_wrong_one_refused() {
    let centre = (48.1, 11.6);
    let request =
        json!({"ps": 1e4, "pr": 1, "relay": at(step(centre, 0.0, 9.0)), "destination": at(centre)});
    for far in [step(centre, 70.0, 50.1e3), step(centre, 200.0, 490e3)] {
        let problem =
            builder(&with(&request, json!({"users": [at(step(centre, 9.0, 99.0)), at(far)]})))
                .build()
                .unwrap();
        assert!(
            matches!(problem.warnings(), [own] if (own.kind, own.user) == ("outside-model", Some(1))),
            "{far:?}"
        );
    }
    for (user, field, says) in [
        (json!({"lat": 151.2, "lon": -33.9}), "lat", "swapped"),
        (json!({"lat": 48, "lon": 350}), "lon", "subtract 360"),
        (json!({"lat": 5.3e6, "lon": 11}), "lat", "metres"),
        (json!({"lat": 48}), "lon", "required"),
        (at((11.6, 48.1)), "lat", "swapped"),
        (at((-48.1, -168.4)), "lat", "signs"),
        (json!({"x": 1, "y": 1}), "x", "`relay/lon`"),
    ] {
        let Err(Error::Invalid { faults, .. }) =
            builder(&with(&request, json!({"users": [user]}))).build()
        else {
            panic!("{user}")
        };
        assert!(faults[0].field == field && faults[0].detail.contains(says), "{faults:?}");
    }
}

#[test]
fn an_area_with_its_longitudes_swapped_is_refused() {
    let request = json!({"ps": 1e4, "pr": 1e4, "destination": at((40.7, -74.0)), "grid": 4,
        "users": [at((40.7, -74.01))], "area": {"lon": [-74.0, -74.01]}});
    let error = place(&mut Solver::new(), &builder(&request), |_, _| {}).unwrap_err();
    assert!(
        matches!(&error, Error::Invalid { faults, .. } if faults[0].field == "area/lon"),
        "{error}"
    );
}

#[test]
fn a_placement_is_that_in_metres_wherever_it_is() {
    let cell = json!({"ps_dbm": 0, "pr_dbm": 10, "noise_relay_dbm": -111, "noise_dest_dbm": -113, "frequency_hz": 3.5e9,
        "path_loss": {"sr": "umi_nlos", "sd": "umi_nlos", "rd": "umi_los"}, "z": 1.5, "relay": {"z": 6}, "grid": 16});
    let offsets = [(-60.0, 10.0), (10.0, -120.0), (45.0, 110.0), (-20.0, 70.0), (600.0, 0.0)];
    let placed = |positions: [Value; 5], area: Value| {
        let ends = json!({"users": positions[..4], "destination": with(&positions[4], json!({"z": 12})), "area": area});
        place(&mut Solver::new(), &builder(&with(&cell, ends)), |_, _| {}).unwrap()
    };
    let want = placed(offsets.map(|(x, y)| json!({"x": x, "y": y})), json!({}));
    for (centre, area) in [
        ((46.95, 7.3), json!({})),
        ((-78.0, 180.0), json!({})),
        ((0.0, 180.0), json!({"lon": [179.99, -179.99]})),
    ] {
        let moved = |(x, y): (f64, f64)| step(centre, x.atan2(y).to_degrees(), x.hypot(y));
        let (found, best) =
            (placed(offsets.map(moved).map(at), area), moved((want.relay[0], want.relay[1])));
        let off: f64 = Geodesic::wgs84().inverse(best.0, best.1, found.relay[1], found.relay[0]);
        assert!(off < 0.5 && found.axes() == ["lon", "lat"], "{off} m off at {centre:?}");
        assert_close(found.allocation.sum_rate(), want.allocation.sum_rate(), 1e-6);
        assert!(found.x.iter().all(|lon| lon.abs() <= 180.0) && found.warnings.is_empty());
    }
}
