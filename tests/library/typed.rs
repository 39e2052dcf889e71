//! Each typed method of the builder does the same as setting the field of that name.

use relay_power::Link::{RelayDestination, SourceDestination, SourceRelay};
use relay_power::{
    Duplex, Error, Field, Id, McsTable, Position, Power, Problem, ProblemBuilder, Relay, Scheme,
    Solver, User, assign,
};

fn answer(builder: &ProblemBuilder) -> Result<String, Error> {
    Ok(format!("{:?}", builder.build()?.solve(Scheme::Pas0)?.outputs().collect::<Vec<_>>()))
}

fn by_snrs() -> Result<(ProblemBuilder, ProblemBuilder), Error> {
    let mut typed = Problem::builder(Power::Dbm(24.0));
    typed.defaults(User::new().distance(RelayDestination, 9.0).snr_db(RelayDestination, 30.0));
    for (at_relay, direct) in [(28.0, 2.0), (19.0, -3.0)] {
        typed.user(User::new().snr_db(SourceRelay, at_relay).snr_db(SourceDestination, direct));
    }
    let mut named = ProblemBuilder::new();
    named.set("pr_dbm", 24)?.set("snr_rd_db", 30)?;
    named.set_column("snr_sr_db", &[28.0, 19.0])?.set_column("snr_sd_db", &[2.0, -3.0])?;
    Ok((typed, named))
}

#[test]
fn each_duplex_mode_replaces_the_one_before() -> Result<(), Error> {
    let (mut typed, mut named) = by_snrs()?;
    let full = answer(&named)?;
    named.set("duplex", "half")?;
    assert_eq!(answer(typed.duplex(Duplex::Half(0.3)))?, answer(named.set("listen_share", 0.3)?)?);
    assert_eq!(
        answer(typed.duplex(Duplex::HalfAtBestShare))?,
        answer(named.set("listen_share", "optimal")?)?
    );
    assert_eq!(answer(typed.duplex(Duplex::Full))?, full);
    Ok(())
}

#[test]
fn each_table_shares_out_a_band() -> Result<(), Error> {
    let (mut typed, mut named) = by_snrs()?;
    for builder in [&mut typed, &mut named] {
        builder.set("duplex", "full")?;
    }
    typed.set_column(Field::MCS_BITS, &[1.0])?.snr_gap_db(2.0).total_subchannels(9);
    typed.defaults(User::new().snr_db(RelayDestination, 30.0).max_subchannels(5));
    named.set("snr_gap_db", 2)?.set("total_subchannels", 9usize)?.set("max_subchannels", 5)?;
    for (table, name) in [
        (McsTable::Nr64Qam, "nr_64qam"),
        (McsTable::Nr256Qam, "nr_256qam"),
        (McsTable::NrLowSe, "nr_low_se"),
    ] {
        assert_eq!(answer(typed.mcs_table(table))?, answer(named.set("mcs_table", name)?)?);
    }
    Ok(())
}

#[test]
fn new_defaults_remove_an_earlier_defaults_snr_but_not_one_set_by_name() -> Result<(), Error> {
    let (mut typed, named) = by_snrs()?;
    assert!(typed.clone().defaults(User::new()).build().is_err());
    typed.set(Field::SNR_RD_DB, 30)?.defaults(User::new());
    assert_eq!(answer(&typed)?, answer(&named)?);
    Ok(())
}

#[test]
fn a_position_replaces_one_of_the_other_kind() -> Result<(), Error> {
    let mut typed = Problem::builder(Power::Mw(9e4));
    typed.relay_at(Position::xy(1.0, 2.0)).relay_at(Position::lat_lon(47.001, 8.002).height(9.0));
    typed.destination_at(Position::lat_lon(47.0, 8.0));
    typed.user(User::new().source_power(Power::Mw(5e4)).at(Position::lat_lon(47.002, 8.003)));
    let mut named = ProblemBuilder::new();
    named.set("pr", 9e4)?.set("ps", 5e4)?.set("lat", 47.002)?.set("lon", 8.003)?.ensure_users(1);
    named.set("relay/lat", 47.001)?.set("relay/lon", 8.002)?.set("relay/z", 9)?;
    named.set("destination/lat", 47)?.set("destination/lon", 8)?;
    assert_eq!(answer(&typed)?, answer(&named)?);
    Ok(())
}

#[test]
fn a_relay_stands_where_it_is_put() -> Result<(), Error> {
    let mut request = Problem::builder(Power::Mw(1.0));
    request.destination_at(Position::xy(0.0, 0.0));
    request.user(User::new().source_power(Power::Mw(5.0)).at(Position::xy(2.0, 1.0)));
    let relay = Relay::new().named("roof").at(Position::xy(1.0, 0.5).height(0.2));
    let relay = relay.budget(Power::Mw(3.0)).defaults(User::new().noise_at_relay(Power::Mw(0.5)));
    let found = assign(&mut Solver::new(), &request, &[relay], |_, _| {})?;
    request.set("pr", 3)?.set("noise_relay", 0.5)?;
    request.set("relay/x", 1)?.set("relay/y", 0.5)?.set("relay/z", 0.2)?;
    assert_eq!(found.allocation.rate(), request.build()?.solve(Scheme::Pas0)?.rate());
    assert_eq!(found.relays[0].id, Some(Id::Text("roof".into())));
    Ok(())
}
