//! A released program that gets grants, and plans relays.

use std::fmt::Debug;

use relay_power::*;

fn is_plain<T: Clone + Debug + Send + Sync + Unpin + 'static>() {}

#[track_caller]
fn assert_near(got: f64, want: f64) {
    assert!((got - want).abs() <= 1e-3 * want.abs(), "{got} is not {want}");
}

fn output<'a>(
    mut outputs: impl Iterator<Item = (&'static str, Option<Output<'a>>)>,
    name: &str,
) -> Option<Output<'a>> {
    outputs.find(|(own, _)| *own == name).unwrap().1
}

fn two_users() -> Result<ProblemBuilder, Error> {
    let mut builder = ProblemBuilder::new();
    builder.set("pr_dbm", 24)?.set("snr_rd_db", 26)?.set("duplex", "full")?;
    builder.set_column("snr_sr_db", &[28.0, 9.0])?.set_column("snr_sd_db", &[2.0, 17.0])?;
    Ok(builder)
}

fn with_a_table() -> Result<ProblemBuilder, Error> {
    let mut builder = two_users()?;
    builder
        .set_column("mcs_bits", &[1.0, 2.5, 4.0])?
        .set_column("mcs_snr_db", &[2.0, 9.0, 15.0])?;
    Ok(builder)
}

#[test]
fn its_types_keep_their_traits() -> Result<(), Error> {
    is_plain::<(Relay, Assignment, AssignedRelay)>();
    let _: (Relay, Assignment, AssignedRelay) = Default::default();
    assert_eq!(Task::Assign as u8, 5);
    assert!(Field::named("mcs_bits", Task::Assign)?.is_list());
    assert!(Field::named("lat", Task::Assign)?.is_per_user());
    Ok(())
}

#[test]
fn it_reads_each_output_by_an_accessor() -> Result<(), Error> {
    let mut builder = two_users()?;
    builder.set("bandwidth_hz", 360e3)?.set("min_rate_bps", 1e5)?;
    builder.set("objective", "energy_efficiency")?.set("circuit_power", 100)?;
    let answer = builder.build()?.solve(Scheme::Pas0)?;
    let (power_dbm, rate_bps): (&[f64], &[f64]) =
        (answer.power_dbm().unwrap(), answer.rate_bps().unwrap());
    assert_near(power_dbm[0], 10.0 * answer.power()[0].log10());
    assert_near(rate_bps[0], 360e3 * answer.rate()[0]);
    let watts = (100.0 + answer.power()[0]) / 1e3;
    assert_near(answer.bits_per_joule().unwrap(), answer.throughput_bps() / watts);
    assert_eq!((answer.scheme(), power_dbm[1]), (Some(Scheme::Pas0), f64::NEG_INFINITY));
    assert_eq!((answer.mcs(), answer.relay_mcs(), answer.block_error_rate()), (None, None, None));

    let (problem, mut solver) = (two_users()?.build()?, Solver::new());
    let compared: &Compared = &compare(&mut solver, &problem)?.results[0];
    assert_eq!(output(compared.outputs(), "loss"), Some(Output::Number(0.0)));
    let seconds = compared.solve_time.as_secs_f64();
    assert_eq!(output(compared.outputs(), "solve_seconds"), Some(Output::Number(seconds)));
    let rated: Evaluation = evaluate(&mut solver, &problem, &[100.0, 0.0])?;
    assert_eq!(output(rated.outputs(), "loss"), Some(Output::Number(rated.loss.unwrap())));
    Ok(())
}

#[test]
fn it_gets_grants() -> Result<(), Error> {
    let mut builder = with_a_table()?;
    let answer = builder.build()?.solve(Scheme::Pas0)?;
    let mcs: [Option<usize>; 2] = [Some(1), Some(1)];
    assert_eq!((answer.mcs(), answer.relay_mcs()), (Some(&mcs[..]), Some(&mcs[..])));
    assert_eq!(output(answer.outputs(), "mcs"), Some(Output::Indices(&mcs)));
    assert_near(answer.block_error_rate().unwrap()[0], 0.1);
    assert_near(answer.power()[0], 53.59);
    assert_eq!(answer.subchannels(), None);

    builder.set_column("snr_sd_db", &[40.0, 40.0])?.set("total_subchannels", 5)?;
    let answer =
        builder.set_column("max_subchannels", &[3.0, 2.0])?.build()?.solve(Scheme::Pas0)?;
    assert_eq!(answer.subchannels(), Some(&[3usize, 2][..]));
    assert_eq!(answer.relay_mcs(), Some(&[None, None][..]));
    assert_eq!(output(answer.outputs(), "subchannels"), Some(Output::Counts(&[3, 2])));

    builder.set("total_subchannels", 3)?.set("min_rate", 7)?;
    let refused = builder.build()?.solve(Scheme::Pas0);
    let Err(Error::TooFewSubchannels { subchannels_required, .. }) = refused else { panic!() };
    assert_eq!(subchannels_required, 4usize);

    let refused = with_a_table()?.set_for_user(1, "min_rate", 9)?.build()?.solve(Scheme::Pas0);
    let Err(Error::RateOutOfReach { shortfalls, .. }) = refused else { panic!() };
    let Fault { relay, user, field, .. } = shortfalls[0].fault();
    assert_eq!((relay, user, field), (None::<usize>, Some(1), "min_rate"));
    Ok(())
}

#[test]
fn it_assigns_users_to_relays() -> Result<(), Error> {
    let (mut request, mut solver) = (ProblemBuilder::new(), Solver::new());
    request.set("pr_dbm", 24)?.set("snr_rd_db", 22)?.set_column("snr_sd_db", &[-5.0, -9.0])?;
    let mut relays = [Relay::default(), Relay::default()];
    relays[0].id = Some(Id::Text("roof".into()));
    relays[0].fields.set_column("snr_sr_db", &[25.0, f64::NEG_INFINITY])?;
    let fields: &mut ProblemBuilder = &mut relays[1].fields;
    fields.set_column("snr_sr_db", &[f64::NEG_INFINITY, 30.0])?;
    fields.set("duplex", "half")?.set("pr_dbm", 20)?.set("snr_rd_db", 22)?;
    let progress = |done: usize, steps: usize| assert!(done <= steps);
    let found: Assignment = assign(&mut solver, &request, &relays, progress)?;
    assert_eq!(output(found.outputs(), "relay_index"), Some(Output::Indices(&[Some(0), Some(1)])));
    assert_eq!(output(found.outputs(), "power_unused"), None);
    assert_eq!(output(found.relays[0].outputs(), "users"), Some(Output::Count(1)));

    let Assignment { allocation, relay_index, relays: assigned, warnings, .. } = found;
    let _: (&Allocation, &Vec<Option<usize>>) = (&allocation, &relay_index);
    let _: (&Vec<AssignedRelay>, &Vec<Warning>) = (&assigned, &warnings);
    assert_near(allocation.power()[1], 100.0);
    let AssignedRelay { id, users, power_unused, listen_share, power_price, .. } = &assigned[0];
    assert_eq!((id, *users, *listen_share), (&relays[0].id, 1usize, None::<f64>));
    assert!(*power_unused < 1e-9f64 && power_price.is_some_and(|price: f64| price > 0.0));
    assert_eq!(assigned[1].listen_share, Some(0.5));

    relays[1].fields.set_for_user(1, "max_power", -1)?;
    let Err(Error::Invalid { faults, .. }) = assign(&mut solver, &request, &relays, progress)
    else {
        panic!()
    };
    assert_eq!((faults[0].relay, faults[0].user, faults[0].field), (Some(1), Some(1), "max_power"));
    Ok(())
}

#[test]
fn it_places_a_relay_in_degrees() -> Result<(), Error> {
    let mut site = Problem::builder(Power::Mw(1e7));
    site.set("ps", 1e6)?.set("destination/lat", 48.1)?.set("destination/lon", 11.6121)?;
    site.set_column("lat", &[48.1007, 48.0991])?.set_column("lon", &[11.601, 11.5991])?;
    site.set_column("area/lat", &[48.098, 48.102])?.set_column("area/lon", &[11.598, 11.61])?;
    let found = place(&mut Solver::new(), site.set("grid", 3)?, |_, _| {})?;
    let axes: [&'static str; 2] = found.axes();
    assert_eq!(axes, ["lon", "lat"]);
    assert!((found.x[0] - 11.598).abs() < 1e-9 && (found.y[0] - 48.098).abs() < 1e-9);
    assert!((11.59..11.62).contains(&found.relay[0]) && (48.09..48.11).contains(&found.relay[1]));
    Ok(())
}
