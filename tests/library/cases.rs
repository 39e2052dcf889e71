//! The reference cases, on both the vector and the scalar code.

use relay_power::Solver;

use crate::by_name::{as_json, builder};
use crate::reference::{assert_matches_case, cases};

#[test]
fn every_case_on_every_path() {
    for case in cases() {
        let builder = builder(&case["request"]);
        let problem = builder.build().unwrap();
        for mut solver in [Solver::new(), Solver::portable()] {
            assert_matches_case(&case, &as_json(solver.solve(&problem, builder.scheme()).unwrap()));
        }
    }
}

#[test]
#[cfg(target_arch = "aarch64")]
fn the_vector_path_is_neon() {
    assert_eq!(Solver::new().simd(), "neon");
}
