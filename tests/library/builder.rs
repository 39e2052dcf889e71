//! Units, defaults and refusals of the library's builder.

use relay_power::{Error, Fairness, Link, Power, Problem, ProblemBuilder, Scheme, Solver, User};

use crate::reference::assert_close;
use crate::scenario::{LINKS, assert_same_powers};

fn user(distances: [f64; 3]) -> User {
    let user = User::new().source_power(Power::Mw(10.0));
    LINKS.into_iter().zip(distances).fold(user, |user, (link, d)| user.distance(link, d))
}

fn two_users() -> ProblemBuilder {
    let mut builder = Problem::builder(Power::Mw(100.0));
    builder.user(user([0.1, 1.0, 1.0])).user(user([0.1, 10.0, 1.0]));
    builder
}

fn faults(error: Error) -> Vec<(Option<usize>, &'static str)> {
    let Error::Invalid { faults, .. } = error else { panic!("{error}") };
    faults.into_iter().map(|fault| (fault.user, fault.field)).collect()
}

#[test]
fn decibels_and_distances_describe_the_same_links() {
    let noise = Power::Dbm(-30.0);
    let shared = User::new()
        .source_power(Power::Dbm(10.0))
        .noise_at_relay(noise)
        .noise_at_destination(noise)
        .loss_db(Link::SourceRelay, 10.0)
        .loss_db(Link::RelayDestination, 30.0);
    let problem = Problem::builder(Power::Dbm(20.0))
        .path_loss_exponent(Link::SourceDestination, 4.0)
        .reference_loss_db(Link::SourceDestination, 10.0)
        .bandwidth_hz(5e6)
        .defaults(shared)
        .user(User::new().loss_db(Link::SourceDestination, 30.0))
        .user(User::new().distance(Link::SourceDestination, 10.0))
        .build()
        .unwrap();
    let got = problem.solve(Scheme::Pas0).unwrap();
    let want = two_users().build().unwrap().solve(Scheme::Pas0).unwrap();
    assert_same_powers(got.power(), want.power(), 1e-10);
    assert_close(got.throughput_bps(), want.sum_rate() * 5e6, 1e-13);
}

#[test]
fn a_field_at_its_default_changes_nothing() {
    let one = Power::Mw(1.0);
    let mut explicit = two_users();
    let defaults = User::new().weight(1.0).min_rate(0.0).subchannels(1);
    let defaults = LINKS.into_iter().fold(defaults, |user, link| user.rician_k(link, 0.0));
    explicit.defaults(defaults.noise_at_relay(one).noise_at_destination(one));
    explicit.fairness(Fairness::Alpha(0.0));
    for &scheme in Scheme::ALL {
        let [got, want] =
            [&explicit, &two_users()].map(|b| b.build().unwrap().solve(scheme).unwrap());
        assert_eq!((got.power(), got.rate()), (want.power(), want.rate()));
    }
}

#[test]
fn faults_name_the_user_and_the_field() {
    let error =
        two_users().user(user([f64::NAN, 1.0, -1.0])).user(User::new()).build().unwrap_err();
    assert!(error.to_string().contains("user 2, `d_sr`: must be a finite number, got NaN"));
    let missing = ["ps", "d_sr", "d_sd", "d_rd"].map(|field| (Some(3), field));
    assert_eq!(faults(error), [&[(Some(2), "d_sr"), (Some(2), "d_rd")], &missing[..]].concat());
}

#[test]
fn an_snr_above_200_db_is_refused_and_one_below_minus_200_is_blocked() {
    let with_loss = |link, loss_db| {
        let user = user([1.0; 3]).source_power(Power::Mw(1.0)).loss_db(link, loss_db);
        Problem::builder(Power::Mw(1.0)).user(user).build()
    };
    for (link, field) in LINKS.into_iter().zip(["loss_sr_db", "loss_sd_db", "loss_rd_db"]) {
        with_loss(link, -200.0).unwrap();
        assert_eq!(faults(with_loss(link, -200.01).unwrap_err()), [(Some(0), field)]);
    }
    let rate = |loss_db| {
        let problem = with_loss(Link::SourceDestination, loss_db).unwrap();
        problem.solve(Scheme::Pas0).unwrap().direct_sum_rate()
    };
    assert_close(rate(200.0), 1e-20 * std::f64::consts::LOG2_E, 1e-13);
    assert_eq!(rate(200.01), 0.0);
}

#[test]
fn a_rebuilt_problem_keeps_nothing_of_the_last() {
    let mut builder = two_users();
    let mut problem =
        builder.user(user([0.1, 2.0, 1.0]).weight(3.0).min_rate(1.0)).build().unwrap();
    builder.clear_users().budget(Power::Mw(2.0)).user(user([0.1, 1.0, 1.0]));
    builder.build_into(&mut problem).unwrap();
    assert_eq!(problem.solve(Scheme::Equal).unwrap().power(), [2.0]);
    builder.user(User::new()).build_into(&mut problem).unwrap_err();
    assert_eq!(problem.users(), 0);
}

#[test]
fn evaluate_refuses_what_is_not_a_power_vector() {
    let problem = two_users().build().unwrap();
    let mut solver = Solver::new();
    assert_eq!(faults(solver.evaluate(&problem, &[1.0]).unwrap_err()), [(None, "power")]);
    for bad in [-1.0, f64::NAN, 1e30] {
        assert_eq!(
            faults(solver.evaluate(&problem, &[1.0, bad]).unwrap_err()),
            [(Some(1), "power")]
        );
    }
}
