//! A released program that uses the typed builder.

use std::collections::HashSet;
use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use relay_power::*;

fn is_plain<T: Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
fn is_value<T: Clone + PartialEq>() {}
fn is_key<T: Copy + Eq + std::hash::Hash>() {}

#[test]
fn its_types_keep_their_traits() {
    is_plain::<(Allocation, Problem, ProblemBuilder, Solver, User, Error, Fault, Shortfall)>();
    is_value::<(User, Error, Fault, Shortfall, Power, Fairness)>();
    is_key::<(Link, Scheme, Status)>();
    let _: (Allocation, Problem, Solver, User, Scheme, Fairness) = Default::default();
    let statuses = [
        Status::Direct,
        Status::AtDecodeCap,
        Status::AtMaxPower,
        Status::Idle,
        Status::AtMinRate,
        Status::Relayed,
    ];
    assert_eq!(statuses.map(Status::name).iter().collect::<HashSet<_>>().len(), 6);
    let schemes =
        [Scheme::Pas0, Scheme::Pas1, Scheme::Pas2, Scheme::Subop, Scheme::Waterfill, Scheme::Equal];
    assert_eq!(Scheme::ALL[..6], schemes);
    assert_eq!(schemes.map(|scheme| scheme.to_string()), schemes.map(Scheme::name));
    #[cfg(feature = "server")]
    let _: fn() -> std::process::ExitCode = run_cli;
}

#[test]
fn it_builds_solves_and_reads() -> Result<(), Box<dyn std::error::Error>> {
    let shared = User::new()
        .source_power(Power::Dbm(10.0))
        .noise_at_relay(Power::Dbm(-94.0))
        .noise_at_destination(Power::Mw(4e-10))
        .loss_db(Link::RelayDestination, 85.0)
        .rician_k(Link::RelayDestination, 10.0);
    let user =
        |sr, sd| User::new().distance(Link::SourceRelay, sr).distance(Link::SourceDestination, sd);
    let mut builder: ProblemBuilder = Problem::builder(Power::Mw(1.0));
    builder
        .budget(Power::Dbm(15.0))
        .path_loss_exponent(Link::SourceRelay, 2.0)
        .path_loss_exponent(Link::RelayDestination, 2.0)
        .defaults(shared)
        .path_loss_exponent(Link::SourceDestination, 3.67)
        .reference_loss_db(Link::SourceRelay, 40.0)
        .reference_loss_db(Link::SourceDestination, 35.0)
        .self_interference_db(-110.0)
        .fairness(Fairness::MaxMin)
        .fairness(Fairness::Alpha(0.0))
        .bandwidth_hz(2e6)
        .user(User::new())
        .clear_users()
        .user(user(45.0, 185.0).weight(2.0).subchannels(2).measured_gain(0.5))
        .user(user(130.0, 270.0).min_rate(3.0).max_power(Power::Mw(9.0)));
    let mut problem: Problem = builder.clone().build()?;
    builder.build_into(&mut problem)?;

    let mut solver = Solver::portable();
    let answer: Allocation = solver.solve(&problem, Scheme::Pas0)?.clone();
    let totals = [
        answer.sum_rate(),
        answer.weighted_sum_rate(),
        answer.direct_sum_rate(),
        answer.throughput_bps(),
        answer.power_unused(),
    ];
    let got = [answer.power(), answer.rate(), &totals, &[answer.power_price().unwrap()]].concat();
    let want: [f64; 10] = [
        25.36018003399,
        6.262596567696,
        13.05593890535,
        5.528101680974,
        18.58404058633,
        31.63997949168,
        0.06701998732052,
        37168081.17266,
        0.0,
        0.2247272209741,
    ];
    assert!(got.iter().zip(want).all(|(got, want)| (got - want).abs() <= 1e-9 * want), "{got:?}");
    assert_eq!((problem.users(), answer.status().len(), solver.simd()), (2, 2, "scalar"));
    assert!(problem.solve(Scheme::Pas0)?.optimality_gap() <= Some(1e-9));
    assert_eq!(solver.evaluate(&problem, answer.power())?.rate(), answer.rate());

    solver.set_cancel_flag(Some(Arc::new(AtomicBool::new(true))));
    assert_eq!(solver.solve(&problem, Scheme::Pas0).err(), Some(Error::Cancelled));
    assert!(!Error::Unproven.to_string().is_empty());
    let Err(Error::Invalid { faults, .. }) = problem.solve(Scheme::Equal) else { panic!() };
    let Fault { user: index, field, detail, .. } = &faults[0];
    let located: (Option<usize>, &'static str) = (*index, field);
    assert!(located == (Some(0), "weight") && faults[0].to_string().contains(detail.as_str()));
    let Err(Error::BudgetTooSmall { power_required, .. }) =
        builder.budget(Power::Mw(0.1)).build()?.solve(Scheme::Pas0)
    else {
        panic!()
    };
    assert!(power_required > 0.1);
    let Err(Error::RateOutOfReach { shortfalls, .. }) =
        builder.user(user(9.0, 99.0).min_rate(50.0)).build()?.solve(Scheme::Pas0)
    else {
        panic!()
    };
    assert!(matches!(shortfalls[..], [Shortfall { user: 2, max_rate, .. }] if max_rate < 50.0));
    Ok(())
}
