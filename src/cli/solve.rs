//! `relay-power allocate` and the other commands that give a route's answer, with no server.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use relay_power_solver::fields::coordinates::{BOTH, Coordinates};
use relay_power_solver::math::allowance::Allowance;
use relay_power_solver::request::census::Rules;
use relay_power_solver::request::outcome::Outcome;
use relay_power_solver::request::written::{LocatedWarning, Request};
use relay_power_solver::text::printable;

use super::output::{check_is_no_input, print, print_json, svg_path, write};
use super::progress::with_a_bar;
use super::{geojson, map, overrides, table};
use crate::Field;
use crate::api::answer::Answer;
use crate::api::csv::{self, Subject, Wishes};
use crate::api::decode;
use crate::api::job::Job;
use crate::api::key::{Key, Scope};
use crate::api::limits::Limits;
use crate::api::operation::Operation;
use crate::api::refusal::{Kind, Refusal, Unanswered};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum AnswerFormat {
    Table,
    Json,
    Csv,
    /// For `place`, `assign` and `cover`, with positions in degrees
    Geojson,
}

#[derive(clap::Args)]
pub struct Arguments {
    /// The request, as JSON; `-` for standard input. A CSV file goes to --users
    #[arg(required_unless_present_any = ["users", "set"])]
    file: Option<PathBuf>,

    /// A CSV file of users, whose header has the fields' names; `-` for standard input
    #[arg(long, value_name = "USERS.csv")]
    users: Option<PathBuf>,

    /// A field at the top, over the file's, such as pr_dbm=20 or relay/z=6; repeat it for more
    #[arg(long, value_name = "NAME=VALUE", value_parser = overrides::parse)]
    set: Vec<overrides::Setting>,

    /// Leave out this column of a CSV file; repeat it for more
    #[arg(long, value_name = "HEADING")]
    ignore: Vec<String>,

    /// Read a column of a CSV file as this field, such as 'rx lat=lat'; repeat it for more
    #[arg(long, value_name = "HEADING=FIELD", value_parser = parse_rename)]
    rename: Vec<(String, String)>,

    /// [default: table on a terminal, else json]
    #[arg(long)]
    format: Option<AnswerFormat>,
}

#[derive(clap::Args)]
pub struct MapArguments {
    /// Draw the map to this file
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path)]
    pub map: Option<PathBuf>,

    #[command(flatten)]
    pub common: Arguments,
}

#[derive(clap::Args)]
pub struct AssignArguments {
    /// A CSV file of relays, one a row; `-` for standard input
    #[arg(long, value_name = "RELAYS.csv")]
    pub relays: Option<PathBuf>,

    #[command(flatten)]
    pub drawn: MapArguments,
}

/// The files that only some commands have.
#[derive(Default)]
pub struct Files {
    pub map: Option<PathBuf>,
    pub relays: Option<PathBuf>,
}

pub fn run(
    operation: Operation,
    arguments: &Arguments,
    files: Files,
    limits: &Limits,
) -> Result<(), String> {
    let Arguments { file, users, format, .. } = arguments;
    let paths = [file, users, &files.relays].map(Option::as_deref);
    if paths.iter().filter(|&&path| path == Some(Path::new("-"))).count() > 1 {
        return Err(
            "standard input cannot hold both the request and the users or the relays".to_owned()
        );
    }
    if let Some(map) = &files.map {
        check_is_no_input(map, &paths)?;
    }
    let [body, users, relays] = paths.map(|path| path.map(|path| read(path, limits)).transpose());
    let format = format.unwrap_or(if io::stdout().is_terminal() {
        AnswerFormat::Table
    } else {
        AnswerFormat::Json
    });
    if format == AnswerFormat::Geojson && !operation.task().is_a_search() {
        return Err("only `place`, `assign` and `cover` write GeoJSON".to_owned());
    }

    let bodies = [body?, users?, relays?];
    let mut early_warnings = Vec::new();
    let reply = with_a_bar(|bar| {
        let progress = |done, steps| {
            bar.set_length(steps as u64);
            bar.set_position(done as u64);
        };
        let mut job = Job::new(limits, Allowance::until(None));
        job.progress = &progress;
        let mut request = assemble(operation, arguments, bodies, &job)?;
        early_warnings.clone_from(&request.warnings);
        limits.check(operation.task(), &[&request])?;
        if format == AnswerFormat::Geojson && !geojson::suits(&request) {
            let cause =
                "GeoJSON needs positions in degrees; give `lat` and `lon`, or another --format";
            return Err(Refusal::new(Kind::InvalidRequest, cause).into());
        }
        job.solve(operation.task(), &mut request, |answer| {
            bar.finish_and_clear();
            show(answer, format, files.map.as_deref())
        })
    });
    let mut refusal = match reply {
        Ok(shown) => return shown,
        Err(Unanswered::Refused(refusal)) => refusal,
        Err(Unanswered::Stopped) => unreachable!("nothing limits or cancels a command's work"),
    };
    if refusal.kind == Kind::MalformedJson
        && let Some(cure) = file.as_deref().and_then(where_a_table_goes)
    {
        refusal.detail = cure;
    }
    // A column that was left out is a likely cause of a missing field.
    early_warnings.iter().for_each(warn);
    if format == AnswerFormat::Json {
        print_json(&refusal)?;
    }
    Err(in_words(&refusal))
}

fn show(answer: Answer<'_>, format: AnswerFormat, map: Option<&Path>) -> Result<(), String> {
    answer.warnings.iter().for_each(warn);
    let svg = |_| match answer.outcome {
        Outcome::Placement(found) => Some(map::place::draw(found, answer)),
        outcome => outcome.assignment().map(|found| map::assign::draw(found, answer)),
    };
    if let Some((path, svg)) = map.zip(map.and_then(svg)) {
        write(path, &svg.map_err(|error| format!("cannot draw the map: {error}"))?)?;
    }
    match format {
        AnswerFormat::Table => print(table::render(answer).as_bytes()),
        AnswerFormat::Json => print_json(&answer),
        AnswerFormat::Geojson => print_json(&geojson::Collection::of(answer)),
        AnswerFormat::Csv => print(&csv::write(answer)),
    }
}

fn assemble(
    operation: Operation,
    arguments: &Arguments,
    [body, users, relays]: [Option<Vec<u8>>; 3],
    job: &Job<'_>,
) -> Result<Request, Unanswered> {
    for bytes in [&body, &users, &relays].into_iter().flatten() {
        job.limits.check_body(bytes.len())?;
    }
    let set = arguments.set.iter().filter_map(|setting| setting.supplies(operation.task()));
    let mut supplied: Vec<Key> = set.collect();
    if users.is_some() {
        supplied.extend([Key::Users, Key::Field(Field::POWER)]);
    }
    supplied.extend(relays.is_some().then_some(Key::Relays));
    let mut request = match &body {
        Some(body) => {
            decode::request(body, Scope::Top(operation), &supplied, job.limits, &job.allowance)?
        }
        None => Request::default(),
    };
    let wishes = Wishes { ignore: arguments.ignore.clone(), rename: arguments.rename.clone() };
    let mut columns = Vec::new();
    if let Some(relays) = &relays {
        columns.extend(csv::read(relays, Subject::Relays, &wishes, job, &mut request)?);
        request.lists_relays = true;
    }
    if let Some(users) = &users {
        let others = kind_of_other_positions(operation, arguments, &request, job);
        let subject = Subject::Users(operation.task(), others);
        columns.extend(csv::read(users, subject, &wishes, job, &mut request)?);
    }
    wishes.check_renamed(&columns)?;
    let mut request = overrides::apply(&arguments.set, operation.task(), request, job)?;
    if body.is_none() && users.is_none() {
        request.count_users(Rules::FLAGS);
    }
    Ok(request)
}

fn parse_rename(argument: &str) -> Result<(String, String), &'static str> {
    let (heading, field) =
        argument.rsplit_once('=').ok_or("give a heading and a field, such as 'rx lat=lat'")?;
    Ok((heading.to_owned(), field.trim().to_owned()))
}

/// Of the positions that are no user's, once `--set` has had its say.
fn kind_of_other_positions(
    operation: Operation,
    arguments: &Arguments,
    request: &Request,
    job: &Job<'_>,
) -> Option<&'static Coordinates> {
    let top = Request { builder: request.builder.clone(), ..Request::default() };
    // A fault here comes up again when the settings are applied to the whole request.
    let mut top = overrides::apply(&arguments.set, operation.task(), top, job).ok()?;
    top.builder.clear_users();
    let has = |field| [&top].into_iter().chain(&request.relays).any(|part| part.builder.has(field));
    BOTH.into_iter().find(|kind| kind.on_ground().into_iter().any(has))
}

/// For a file that is no JSON, and whose name says that it is a table.
fn where_a_table_goes(file: &Path) -> Option<String> {
    let extension = file.extension()?;
    ["csv", "tsv"].iter().any(|known| extension.eq_ignore_ascii_case(known)).then(|| {
        let name = printable(&file.to_string_lossy());
        format!("{name} is CSV, not JSON; give it as `--users {name}`, and the radio in a JSON file or by --set")
    })
}

/// Reads one byte past the limit at most.
fn read(file: &Path, limits: &Limits) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    let most = (limits.max_body_bytes as u64).saturating_add(1);
    let outcome = match file == Path::new("-") {
        true => io::stdin().take(most).read_to_end(&mut bytes),
        false => File::open(file).and_then(|file| file.take(most).read_to_end(&mut bytes)),
    };
    outcome.map(|_| bytes).map_err(|error| format!("cannot read {file:?}: {error}"))
}

fn warn(LocatedWarning { pointer, detail, .. }: &LocatedWarning) {
    eprintln!("warning: {}: {detail}", printable(pointer));
}

fn in_words(refusal: &Refusal) -> String {
    let lines: Vec<String> = refusal.errors.iter().map(ToString::to_string).collect();
    if lines.is_empty() { refusal.detail.clone() } else { lines.join("\nerror: ") }
}
