//! The solver as a library, in a loop that reuses its buffers: a user walks away from the relay,
//! and the power follows it. Run with `cargo run --example slots --no-default-features`.

use relay_power::{Error, Link, Power, Problem, Scheme, Solver, User};

fn main() -> Result<(), Error> {
    let noise = Power::Dbm(-94.0);
    let shared = User::new()
        .source_power(Power::Dbm(10.0))
        .noise_at_relay(noise)
        .noise_at_destination(noise)
        .distance(Link::RelayDestination, 150.0);
    let mut builder = Problem::builder(Power::Dbm(15.0));
    builder.defaults(shared);
    for (link, exponent, loss_at_one_metre) in [
        (Link::SourceRelay, 2.2, 37.5),
        (Link::SourceDestination, 3.67, 35.1),
        (Link::RelayDestination, 2.2, 37.5),
    ] {
        builder.path_loss_exponent(link, exponent).reference_loss_db(link, loss_at_one_metre);
    }

    let mut problem = Problem::default();
    let mut solver = Solver::new();
    for walked in [20.0, 80.0, 140.0, 200.0, 260.0] {
        builder.clear_users();
        for (to_relay, to_destination) in [(walked, 150.0 + walked), (45.0, 185.0), (80.0, 95.0)] {
            let user = User::new().distance(Link::SourceRelay, to_relay);
            builder.user(user.distance(Link::SourceDestination, to_destination));
        }
        builder.build_into(&mut problem)?;
        let allocation = solver.solve(&problem, Scheme::Pas0)?;
        println!(
            "at {walked:3} m: {:5.2} mW, {:.2} bit/s/Hz, {}",
            allocation.power()[0],
            allocation.rate()[0],
            allocation.status()[0].name()
        );
    }
    Ok(())
}
