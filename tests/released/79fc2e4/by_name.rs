//! A released program that sets fields by name, and runs the studies.

use std::fmt::Debug;
use std::hash::Hash;
use std::time::Duration;

use relay_power::*;

fn is_plain<T: Clone + Debug + Send + Sync + Unpin + 'static>() {}
fn is_value<T: Clone + PartialEq>() {}
fn is_key<T: Clone + Eq + Hash>() {}

#[track_caller]
fn assert_near(got: f64, want: f64) {
    assert!((got - want).abs() <= 1e-3 * want.abs(), "{got} is not {want}");
}

fn three_users() -> Result<ProblemBuilder, Error> {
    let mut builder = ProblemBuilder::new();
    builder.set("ps", 5)?.set("pr", 12.0)?.set("d_rd", "0.8")?.set("weight", None::<f64>)?;
    builder.set_column("d_sr", &[0.2, 0.4, 0.5])?.set_column("d_sd", &[1.3, 0.9, 0.45])?;
    Ok(builder)
}

#[test]
fn its_types_keep_their_traits() {
    is_plain::<(Field, Task, Id, Value<'static>, Output<'static>, Warning, Draws)>();
    is_plain::<(Comparison, Compared, Evaluation, Placement, Simulation)>();
    is_value::<(Value<'_>, Output<'_>, Warning, Draws)>();
    is_key::<(Field, Task, Id)>();
    let _: (ProblemBuilder, Comparison, Simulation, Draws) = Default::default();
    let _: [Value<'_>; 4] = [1i32.into(), 1u32.into(), 1i64.into(), 1u64.into()];
    let _ = [Value::Unset, Value::Number(1.0), Value::Integer(1), Value::Text("half")];
    let tasks = [Task::Allocate, Task::Compare, Task::Evaluate, Task::Simulate, Task::Place];
    assert_eq!(tasks.map(|task| task as u8), [0, 1, 2, 3, 4]);
    assert_eq!(Status::AtMaxRate.name(), "at_max_rate");
}

#[test]
fn it_goes_by_name() -> Result<(), Error> {
    let field: Field = Field::named("D_SR", Task::Allocate)?;
    assert!(field.is_per_user() && field.is_for(Task::Place) && !field.is_list());
    assert_eq!((field.name(), FieldName::field("d_sr")?), ("d_sr", field));
    assert!(Field::all().any(|field| field.name() == "rician_k/rd"));
    let Err(Error::UnknownField { name, detail, .. }) = Field::named("draws", Task::Place) else {
        panic!()
    };
    assert!(name == "draws" && !detail.is_empty());

    let mut builder = three_users()?;
    builder.set_for_user(0, "id", "bus")?.set_for_user(1, "id", 7)?.ensure_users(2);
    builder.set("scheme", "pas2")?.set("frequency_hz", 3e9)?;
    assert_eq!(builder.ids(), [Some(Id::Text("bus".into())), Some(Id::Integer(7))]);
    assert_eq!((builder.users(), builder.scheme()), (3, Scheme::Pas2));
    let problem = builder.build()?;
    let Warning { kind, user, field, detail, .. } = &problem.warnings()[0];
    assert_eq!((*kind, *user, *field), ("unused", None, "frequency_hz"));
    assert!(problem.warnings()[0].to_string().contains(detail.as_str()));

    builder.unset("scheme")?.set("duplex", "half")?.set("outage_target", 0.1)?;
    let problem = builder.set("min_rate", 9)?.set("if_infeasible", "drop")?.build()?;
    let mut solver = Solver::new();
    solver.solve(&problem, builder.scheme())?;
    let answer: &Allocation = solver.allocation();
    assert_eq!((answer.unmet(), answer.listen_share()), (Some(&[0, 1, 2][..]), Some(0.5)));
    assert!(answer.reliable_rate().is_some_and(|rates| rates[0] < answer.rate()[0]));
    let output = |name| answer.outputs().find(|(own, _)| *own == name).unwrap().1;
    assert_eq!(output("scheme"), Some(Output::Word("pas0")));
    assert_eq!(output("power"), Some(Output::Numbers(answer.power())));
    assert_eq!(output("status"), Some(Output::Statuses(answer.status())));
    assert_eq!(output("unmet"), Some(Output::Users(&[0, 1, 2])));
    assert_eq!(output("sum_rate"), Some(Output::Number(answer.sum_rate())));
    assert_eq!(output("bits_per_joule"), None);

    solver.set_work_limit(Some(Duration::from_nanos(1)));
    assert_eq!(solver.solve(&problem, Scheme::Pas0).err(), Some(Error::Cancelled));
    let refused = three_users()?.set("min_rate", 3.9)?.build()?.solve(Scheme::Pas0);
    let Err(Error::BudgetTooSmall { power_required_dbm, snr_rd_increase_db, .. }) = refused else {
        panic!()
    };
    assert_eq!((power_required_dbm, snr_rd_increase_db), (None::<f64>, None::<f64>));
    Ok(())
}

#[test]
fn it_runs_the_studies() -> Result<(), Error> {
    let (mut builder, mut solver) = (three_users()?, Solver::new());
    let problem = builder.build()?;
    let Comparison { results, skipped, .. } = compare(&mut solver, &problem)?;
    let Compared { scheme, allocation, loss, solve_time, .. } = &results[5];
    let _: (Vec<(Scheme, String)>, Duration) = (skipped, *solve_time);
    assert_eq!((*scheme, allocation.power()), (Scheme::Equal, &[4.0; 3][..]));
    assert_near(loss.unwrap(), 0.05593);

    builder.set_column("power", &[6.0, 6.0, 0.0])?.set("draws", 5000)?.set("seed", 1)?;
    let Evaluation { allocation, loss, .. } = evaluate(&mut solver, &problem, builder.power())?;
    assert_near(allocation.rate()[0], 3.375);
    assert_near(loss.unwrap(), 0.0006954);

    let Draws { draws, seed, outage_rate, .. } = builder.draws();
    assert_eq!((draws, seed, outage_rate), (5000u64, 1u64, 1.0));
    let drawn: Simulation = simulate(&mut solver, &problem, Scheme::Pas0, builder.draws())?;
    let columns: [&Vec<f64>; 6] = [
        &drawn.decode_rate,
        &drawn.decode_rate_stderr,
        &drawn.combined_rate,
        &drawn.combined_rate_stderr,
        &drawn.instantaneous_rate,
        &drawn.outage,
    ];
    let by_name: Vec<(&'static str, Output<'_>)> = drawn.outputs().collect();
    assert!(columns.iter().all(|own| by_name.iter().any(|(_, got)| *got == Output::Numbers(own))));
    assert_eq!(drawn.allocation.power().len(), 3);

    let mut site = Problem::builder(Power::Mw(12.0));
    site.set("ps", 5)?.set("destination/x", 1)?.set("destination/y", 0)?.set("grid", 4)?;
    site.set_column("x", &[0.0, 0.2])?.set_column("y", &[0.3, -0.1])?;
    let Placement { relay, allocation, warnings, x, y, sum_rate, .. } =
        place(&mut solver, &site, |done: usize, steps: usize| assert!(done <= steps))?;
    let _: ([f64; 3], Vec<Warning>) = (relay, warnings);
    assert_eq!([x.len(), y.len(), sum_rate.len()], [4, 4, 16]);
    assert!(sum_rate.iter().all(|&rate: &f64| rate <= allocation.sum_rate()));
    Ok(())
}
