//! A caller that reuses its buffers causes no heap allocation.

use allocation_counter::measure;
use relay_power::{
    Fairness, Field, Link, Power, Problem, ProblemBuilder, Scheme, Solver, Task, User,
};

/// Replaces the users, as a scheduler does in each slot.
fn place(builder: &mut ProblemBuilder, slot: u32) {
    builder.clear_users();
    for user in 0..100 {
        let offset = f64::from((37 * user + 11 * slot) % 100) / 100.0;
        let user = User::new().distance(Link::SourceRelay, 0.05 + 0.7 * offset);
        builder.user(user.distance(Link::SourceDestination, 1.5 - offset));
    }
}

fn assert_allocates_only_at_first(builder: &mut ProblemBuilder, scheme: Scheme) {
    let (mut problem, mut solver) = (Problem::default(), Solver::new());
    let mut allocations = |slot| {
        let counted = measure(|| {
            place(builder, slot);
            builder.build_into(&mut problem).unwrap();
            assert!(solver.solve(&problem, scheme).unwrap().sum_rate() > 0.0);
        });
        counted.count_total
    };
    assert!(allocations(0) > 0);
    assert_eq!([0, 1, 2, 3].map(allocations), [0; 4], "{scheme}");
}

fn shared() -> User {
    User::new().source_power(Power::Mw(5.0)).distance(Link::RelayDestination, 0.75)
}

#[test]
fn in_any_scheme() {
    for &scheme in Scheme::ALL {
        for budget in [2.0, 400.0, 1e6] {
            assert_allocates_only_at_first(
                Problem::builder(Power::Mw(budget)).defaults(shared()),
                scheme,
            );
        }
    }
}

#[test]
fn with_a_real_radio() {
    for (name, word) in
        [("if_infeasible", "drop"), ("if_infeasible", "scale"), ("objective", "energy_efficiency")]
    {
        let mut builder = Problem::builder(Power::Mw(40.0));
        builder.defaults(shared().rician_k(Link::RelayDestination, 5.0)).bandwidth_hz(1e5);
        builder.set("duplex", "half").unwrap().set(name, word).unwrap();
        let own = if name == "objective" { ("circuit_power", 9.0) } else { ("min_rate", 0.6) };
        for (name, number) in [("outage_target", 0.1), ("max_rate_bps", 3e5), own] {
            builder.set(name, number).unwrap();
        }
        assert_allocates_only_at_first(&mut builder, Scheme::Pas0);
    }
}

#[test]
fn with_grants() {
    for (name, value) in
        [("duplex", "half"), ("self_interference_db", "-20"), ("rician_k", "5"), ("antennas", "4")]
    {
        let mut builder = Problem::builder(Power::Mw(40.0));
        builder.defaults(shared()).set("duplex", "full").unwrap().set(name, value).unwrap();
        builder.set("mcs_table", "nr_256qam").unwrap().set("snr_gap_db", 2).unwrap();
        assert_allocates_only_at_first(&mut builder, Scheme::Equal);
        builder.set("min_rate", 0.5).unwrap().set("if_infeasible", "drop").unwrap();
        assert_allocates_only_at_first(&mut builder, Scheme::Pas0);
    }
}

#[test]
fn with_a_band_that_is_shared_out_again() {
    let mut builder = Problem::builder(Power::Mw(40.0));
    place(builder.defaults(shared().min_rate(0.5)), 0);
    for (name, value) in [
        ("mcs_table", "nr_64qam"),
        ("snr_gap_db", "2"),
        ("duplex", "full"),
        ("total_subchannels", "51"),
        ("if_infeasible", "drop"),
    ] {
        builder.set(name, value).unwrap();
    }
    let (problem, mut solver) = (builder.build().unwrap(), Solver::new());
    let allocations = [0; 3]
        .map(|_| measure(|| solver.solve(&problem, Scheme::Pas0).map(drop).unwrap()).count_total);
    assert!(allocations[0] > 0 && allocations[1..] == [0, 0], "{allocations:?}");
}

#[test]
fn with_every_extension() {
    let demands = shared().weight(2.0).min_rate(2.5).subchannels(2).max_power(Power::Mw(50.0));
    for fairness in [Fairness::Alpha(0.0), Fairness::Alpha(1.0), Fairness::MaxMin] {
        let mut builder = Problem::builder(Power::Mw(400.0));
        builder.defaults(demands.clone().rician_k(Link::RelayDestination, 5.0));
        builder.fairness(fairness).self_interference_db(-20.0);
        assert_allocates_only_at_first(&mut builder, Scheme::Pas0);
    }
}

/// A batch can ask for 200,000 hints, so one must not split every field's name anew.
#[test]
fn a_hint_takes_few_allocations() {
    let hint = || assert!(Field::named("colour", Task::Allocate).is_err());
    hint();
    assert!(measure(hint).count_total < 50);
}

#[test]
fn with_an_nr_slot_that_is_shared_out_again() {
    let mut builder = Problem::builder(Power::Mw(40.0));
    place(builder.defaults(shared().min_rate(0.5).buffer_bytes(90)), 0);
    builder.scs_khz(30).listen_symbols(6).total_subchannels(51).snr_gap_db(2.0);
    builder.set("mcs_table", "nr_64qam").unwrap().set("if_infeasible", "drop").unwrap();
    let (problem, mut solver) = (builder.build().unwrap(), Solver::new());
    let allocations = [0; 3]
        .map(|_| measure(|| solver.solve(&problem, Scheme::Pas0).map(drop).unwrap()).count_total);
    assert_eq!(allocations[1..], [0, 0]);
}
