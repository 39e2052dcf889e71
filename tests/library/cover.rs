//! The fewest relays, against the reference cases and against trying every set of sites.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use relay_power::{Cover, Error, Solver, Status, cover};
use serde_json::{Value, json};

use crate::assign::{assert_each_relay_is_as_if_alone, cell, relays};
use crate::assign_floors::{
    assert_unmet_is_true, best_over_relays, floor_of, floored_district, unmet_alone,
};
use crate::by_name::{builder, relays_of, solve, with};
use crate::mixes::mixers;
use crate::reference::rows;

fn try_cover(request: &Value) -> Result<Cover, Error> {
    cover(&mut Solver::new(), &builder(request), &relays_of(request), |_, _| {})
}

/// A cover that keeps every promise which needs no optimum to check.
#[track_caller]
fn covered(request: &Value) -> Cover {
    let found = try_cover(request).unwrap_or_else(|error| panic!("{error}: {request}"));
    let relay = |site: &relay_power::Site| match (site.index, site.position) {
        (Some(index), _) => request["relays"][index].clone(),
        (None, Some([lon, lat, z])) if request["destination"]["lat"].is_number() => {
            json!({"lon": lon, "lat": lat, "z": z})
        }
        (None, at) => json!({"x": at.unwrap()[0], "y": at.unwrap()[1], "z": at.unwrap()[2]}),
    };
    let chosen: Value = found.sites.iter().map(relay).collect();
    assert_each_relay_is_as_if_alone(
        &with(request, json!({"relays": chosen, "if_infeasible": "drop"})),
        &found.assignment,
    );
    assert_unmet_is_true(request, &found.assignment);
    assert!(found.relays_at_least <= found.sites.len());
    assert_eq!(found.sites.len(), found.assignment.relays.len());
    found
}

fn unmet(found: &Cover) -> &[usize] {
    found.assignment.allocation.unmet().unwrap()
}

fn cases() -> Vec<Value> {
    serde_json::from_str(include_str!("../cases/cover.json")).unwrap()
}

#[test]
fn every_case_gets_the_fewest_relays_and_most_a_proof() {
    let mut proven = 0;
    for case in cases() {
        let found = covered(&case["request"]);
        assert_eq!(found.sites.len(), case["fewest_relays"], "{}", case["name"]);
        assert_eq!(json!(unmet(&found)), case["out_of_reach"], "{}", case["name"]);
        proven += usize::from(found.relays_at_least == found.sites.len());

        let few = covered(&with(&case["request"], json!({"max_relays": 3})));
        assert_eq!(few.sites.len(), 3);
        assert_eq!(json!(few.out_of_reach), case["out_of_reach"], "{}", case["name"]);
        assert_eq!(unmet(&few).len(), case["unmet_with_3_relays"], "{}", case["name"]);
    }
    assert!(4 * proven >= 3 * cases().len(), "{proven} are proven");
}

#[test]
fn any_radio_matches_trying_every_set_of_sites() {
    for mut mixer in mixers(60) {
        let request = floored_district(&mut mixer);
        let users = rows(&request).len();
        if (0..users).all(|user| floor_of(&request, user) == 0.0) {
            continue;
        }
        println!("{request}");
        let meets_all = |relay: usize, users: &[usize]| unmet_alone(&request, relay, users) == 0;
        let needs_no_relay = |&user: &usize| {
            let mut alone = cell(&request, 0, [user].into_iter());
            alone["users"][0]["snr_rd_db"] = json!("blocked");
            solve(&with(&alone, json!({"if_infeasible": "drop"}))).unmet().unwrap().is_empty()
        };
        let direct: Vec<usize> = (0..users).filter(needs_no_relay).collect();
        // For each set of users, minus the fewest relays that meet all their floors.
        let fewest = best_over_relays(&request, |relay, users| match users {
            _ if users.iter().all(|user| direct.contains(user)) => 0.0,
            _ if meets_all(relay, users) => -1.0,
            _ => f64::NEG_INFINITY,
        });
        for most in 0..=relays(&request) {
            let allowed = fewest.iter().enumerate().filter(|&(_, &count)| -count <= most as f64);
            let best = allowed
                .map(|(set, &count)| (users - set.count_ones() as usize, -count as usize))
                .min();
            let found = covered(&with(&request, json!({"max_relays": most})));
            assert_eq!(Some((unmet(&found).len(), found.sites.len())), best, "at most {most}");
        }
    }
}

#[test]
fn a_grid_gives_what_its_points_give_as_a_list() {
    let mut request = with(&cases()[1]["request"], json!({"relay": {"z": 8}, "relays": null}));
    let steps = || (0..9).map(|step| -800.0 + 200.0 * f64::from(step));
    let on_grid =
        covered(&with(&request, json!({"grid": 9, "area": {"x": [-800, 800], "y": [-800, 800]}})));
    request["relays"] =
        steps().flat_map(|y| steps().map(move |x| json!({"x": x, "y": y}))).collect();
    let listed = covered(&request);
    let positions = |found: &Cover| Vec::from_iter(found.sites.iter().map(|site| site.position));
    assert_eq!(positions(&on_grid), positions(&listed));
    assert!(on_grid.sites.iter().all(|site| site.index.is_none()));
}

#[test]
fn the_default_grid_needs_no_more_relays_than_a_few_sites_do() {
    for case in [&cases()[0], &cases()[4]] {
        let found = covered(&with(&case["request"], json!({"relay": {"z": 8}, "relays": null})));
        assert!(
            unmet(&found).is_empty()
                && found.sites.len() as u64 <= case["fewest_relays"].as_u64().unwrap()
        );
    }
}

#[test]
fn an_area_that_is_one_point_is_one_site() {
    let area = json!({"x": [300, 300], "y": [300, 300]});
    let request = with(
        &cases()[1]["request"],
        json!({"relay": {"z": 8}, "relays": null, "area": area, "pr_dbm": -10}),
    );
    assert_eq!(covered(&request).sites.len(), 1);
}

#[test]
fn direct_links_that_meet_every_floor_need_no_relay() {
    let request = json!({"pr": 1, "snr_rd_db": 20, "snr_sr_db": 30, "min_rate": 1, "users": {"snr_sd_db": [9, 12]}, "relays": [{}]});
    let found = covered(&request);
    let allocation = &found.assignment.allocation;
    assert_eq!((found.sites.len(), found.relays_at_least), (0, 0));
    assert_eq!(allocation.status(), [Status::Direct; 2]);
    assert_eq!(allocation.sum_rate(), solve(&cell(&request, 0, 0..2)).direct_sum_rate());
}

/// Pairs of users along a road, each pair within reach of one site only.
#[test]
fn hundreds_of_relays_are_no_fault() {
    for count in [80, 300] {
        let users: Value =
            (0..2 * count).map(|user| json!({"x": 100 * (user / 2), "y": 1 + user % 2})).collect();
        let sites: Value = (0..count).map(|site| json!({"x": 100 * site, "y": 0})).collect();
        let request = json!({"ps": 50, "pr": 1, "snr_rd_db": 15, "snr_sd_db": "blocked", "min_rate": 2, "users": users, "relays": sites});
        let found = try_cover(&request).unwrap();
        assert_eq!((found.sites.len(), found.relays_at_least), (count, count));
        assert!(
            found
                .assignment
                .relay_index
                .iter()
                .copied()
                .eq((0..2 * count).map(|user| Some(user / 2)))
        );
        let first = solve(&cell(&request, 0, 0..2));
        assert!(
            unmet(&found).is_empty() && found.assignment.allocation.power()[..2] == *first.power()
        );
    }
}

#[test]
fn long_work_tells_its_progress_and_can_be_cancelled_at_any_step() {
    let request = &cases()[1]["request"];
    for last in 1..=16 {
        let cancel = Arc::new(AtomicBool::new(false));
        let mut solver = Solver::new();
        solver.set_cancel_flag(Some(cancel.clone()));
        let progress = |done: usize, _| _ = cancel.fetch_or(done >= last, Ordering::Relaxed);
        let outcome = cover(&mut solver, &builder(request), &relays_of(request), progress);
        assert_eq!(outcome.err(), Some(Error::Cancelled), "after step {last}");
    }
}

#[test]
fn the_library_refuses_what_the_route_has_no_field_for() {
    let error =
        try_cover(&with(&cases()[0]["request"], json!({"if_infeasible": "drop"}))).unwrap_err();
    assert!(error.to_string().contains("`if_infeasible`"), "{error}");
}
