//! The header is the one that cbindgen writes, and a slot allocates nothing.

use relay_power_c::*;

#[test]
fn the_header_has_not_drifted() {
    let config = cbindgen::Config::from_file("cbindgen.toml").unwrap();
    let bindings = cbindgen::Builder::new().with_config(config).with_src("src/lib.rs").generate();
    let mut header = Vec::new();
    bindings.unwrap().write(&mut header);
    if std::env::var_os("UPDATE_HEADER").is_some() {
        std::fs::write("include/relay_power.h", &header).unwrap();
    }
    assert!(
        std::fs::read("include/relay_power.h").unwrap() == header,
        "run this with UPDATE_HEADER=1"
    );
}

#[test]
fn a_repeated_set_and_solve_allocates_nothing() {
    let rp = relay_power_new();
    let slot = |slot: u32| {
        let snrs: [f64; 50] =
            std::array::from_fn(|user| 10.0 + f64::from((7 * user as u32 + slot) % 20));
        let counted = allocation_counter::measure(|| unsafe {
            for (name, value) in [
                (c"pr_dbm", 20.0),
                (c"snr_rd_db", 28.0),
                (c"snr_sd_db", 0.0),
                (c"min_rate", 1.5),
                (c"outage_target", 0.1),
            ] {
                assert_eq!(relay_power_set(rp, name.as_ptr(), value), Code::RELAY_POWER_OK);
            }
            relay_power_set_text(rp, c"if_infeasible".as_ptr(), c"drop".as_ptr());
            relay_power_set_column(rp, c"snr_sr_db".as_ptr(), snrs.as_ptr(), snrs.len());
            assert_eq!(relay_power_solve(rp), Code::RELAY_POWER_OK);
            assert!(!relay_power_column(rp, c"reliable_rate".as_ptr()).is_null());
            assert!(relay_power_column_length(rp, c"unmet".as_ptr()) > 0);
            assert!(relay_power_value(rp, c"sum_rate".as_ptr()) > 0.0);
        });
        counted.count_total
    };
    assert!(slot(0) > 0);
    assert_eq!([1, 2, 3].map(slot), [0; 3]);
    unsafe { relay_power_free(rp) };
}
