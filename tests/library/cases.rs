//! The requests with known answers, on each code path.

use relay_power::Scheme;

use crate::reference::{Cell, assert_matches_case, cases};

#[test]
fn every_case_on_every_path() {
    for case in cases() {
        let name = case["request"]["scheme"].as_str().unwrap_or("pas0");
        let scheme = *Scheme::ALL.iter().find(|scheme| scheme.name() == name).unwrap();
        for answer in Cell::from_request(&case["request"]).solve_on_each_path(scheme) {
            assert_matches_case(&case, answer.power(), answer.rate(), answer.sum_rate());
        }
    }
}
