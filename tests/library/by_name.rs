//! Hands a request in JSON to the library, field by field and by name.

use relay_power::{
    Allocation, Assignment, Error, Field, Output, ProblemBuilder, Relay, Scheme, Solver, Task,
    Value as Given, assign,
};
use serde_json::{Value, json};

use crate::ideal::spelled_out;
use crate::reference::numbers;

pub fn builder(request: &Value) -> ProblemBuilder {
    as_written(&spelled_out(request))
}

pub fn as_written(request: &Value) -> ProblemBuilder {
    let mut builder = ProblemBuilder::new();
    for (name, value) in request.as_object().unwrap() {
        match (name.as_str(), value) {
            ("users", Value::Array(rows)) => {
                builder.ensure_users(rows.len());
                for (user, row) in rows.iter().enumerate() {
                    row.as_object()
                        .unwrap()
                        .iter()
                        .for_each(|(name, value)| set(&mut builder, Some(user), name, value));
                }
            }
            ("users", Value::Object(columns)) => {
                let users =
                    columns.values().filter_map(|column| Some(column.as_array()?.len())).max();
                for ((name, column), user) in
                    columns.iter().flat_map(|c| (0..users.unwrap_or(1)).map(move |user| (c, user)))
                {
                    set(&mut builder, Some(user), name, column.get(user).unwrap_or(column));
                }
            }
            ("relays" | "id", _) => {}
            _ => set(&mut builder, None, name, value),
        }
    }
    builder
}

fn set(builder: &mut ProblemBuilder, user: Option<usize>, name: &str, value: &Value) {
    let given = value.as_str().map_or(value.as_f64().into(), Given::Text);
    let outcome = match (value, user) {
        (Value::Object(parts), _) => {
            return parts
                .iter()
                .for_each(|(part, value)| set(builder, user, &format!("{name}/{part}"), value));
        }
        (Value::Array(_), _) => builder.set_column(name, &numbers(value)),
        (_, Some(user)) => builder.set_for_user(user, name, given),
        (_, None) => builder.set(name, given),
    };
    outcome.unwrap();
}

pub fn relays_of(request: &Value) -> Vec<Relay> {
    let relay = |fields| {
        let mut relay = Relay::default();
        relay.fields = as_written(fields);
        relay
    };
    request["relays"].as_array().into_iter().flatten().map(relay).collect()
}

pub fn try_assign(request: &Value) -> Result<Assignment, Error> {
    assign(&mut Solver::new(), &builder(request), &relays_of(request), |_, _| {})
}

pub fn try_solve(request: &Value) -> Result<Allocation, Error> {
    let builder = builder(request);
    builder.build()?.solve(builder.scheme())
}

#[track_caller]
pub fn solve(request: &Value) -> Allocation {
    try_solve(request).unwrap_or_else(|error| panic!("{error}: {request}"))
}

/// `request`, with these fields set at the top.
pub fn with(request: &Value, fields: Value) -> Value {
    let mut request = request.clone();
    request.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    request
}

/// An answer as the service writes it.
pub fn as_json(allocation: &Allocation) -> Value {
    let value = |output| match output {
        Output::Number(number) => json!(number),
        Output::Count(count) => json!(count),
        Output::Word(word) => json!(word),
        Output::Numbers(numbers) => json!(numbers),
        Output::Users(whole) | Output::Counts(whole) => json!(whole),
        Output::Indices(indices) => json!(indices),
        Output::Statuses(statuses) => statuses.iter().map(|status| status.name()).collect(),
        _ => panic!("{output:?}"),
    };
    allocation.outputs().filter_map(|(name, output)| Some((name, value(output?)))).collect()
}

#[test]
fn a_column_gives_what_its_values_give_one_by_one() {
    let rows = json!({"pr": 2, "snr_rd_db": 9, "snr_sd_db": 1, "users": [{"snr_sr_db": 20}, {"snr_sr_db": "blocked"}]});
    let mut columns = builder(&with(&rows, json!({"users": []})));
    columns
        .set_column("SNR_sr_db", &[1.0, 2.0, 3.0])
        .unwrap()
        .set_column("snr_sr_db", &[20.0, f64::NEG_INFINITY])
        .unwrap();
    assert_eq!(
        as_json(&columns.build().unwrap().solve(Scheme::Pas0).unwrap()),
        as_json(&solve(&rows))
    );

    columns.set_column("weight", &[1.0]).unwrap();
    assert!(columns.build().unwrap_err().to_string().contains("`weight`: has 1 entries"));
    assert_eq!(columns.unset("weight").unwrap().build().unwrap().users(), 2);
}

#[test]
fn a_wrong_name_or_kind_is_refused_at_once() {
    let mut builder = ProblemBuilder::new();
    let says = |outcome: Result<&mut ProblemBuilder, Error>, words: &str| {
        let message = outcome.unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    };
    says(builder.set("wieght", 1.0), "did you mean `weight`?");
    says(builder.set("duplex", 1.0), "one of full, half");
    says(builder.set("pr", "blocked"), "must be a number");
    says(builder.set("id", 3), "belongs to a user");
    says(builder.set_column("pr", &[1.0]), "got an array");
    says(builder.set_for_user(0, "pr", 1.0), "belongs at the top");
    says(builder.set_for_user(usize::MAX, "d_sr", 1.0), "past the");
    assert!(
        Field::named("draws", Task::Place).unwrap_err().to_string().contains("belongs to simulate")
    );
}

#[test]
fn defaults_replace_only_the_quantities_that_they_give() {
    use relay_power::{Link, Power, User};
    let kept = json!({"pr": 2, "snr_sr_db": 20, "snr_sd_db": 1, "max_rate": 2, "outage_target": 0.1,
        "rician_k": 3, "antenna_gain_db": 4, "bandwidth_hz": 1e5, "min_rate_bps": 1e4, "weight": 0, "users": [{}]});
    let mut typed = builder(&with(&kept, json!({"snr_rd_db": 9})));
    typed.defaults(User::new().loss_db(Link::RelayDestination, 3.0).max_power(Power::Mw(1.5)));
    let want = solve(&with(&kept, json!({"loss_rd_db": 3, "max_power": 1.5})));
    assert_eq!(as_json(&typed.build().unwrap().solve(Scheme::Pas0).unwrap()), as_json(&want));
}
