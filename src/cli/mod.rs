//! The command line.

mod figures;
#[cfg(fuzzing)]
pub mod fuzz;
mod geojson;
mod healthcheck;
mod help;
mod limit_flags;
mod logging;
mod map;
mod output;
mod overrides;
mod progress;
mod solve;
mod table;
mod words;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use relay_power_solver::text::printable;

use self::help::example;
use self::logging::Logging;
use self::output::print;
use self::solve::Files;
use crate::api::operation::Operation;
use crate::server::config::{Address, Config};
use crate::{Task, server};

/// Splits a radio relay's transmit power among its users. With no command, it serves.
#[derive(Parser)]
#[command(name = "relay-power", version, args_conflicts_with_subcommands = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    serve: Serve,
}

#[derive(Subcommand)]
enum Command {
    /// Serve the HTTP API
    #[command(after_help = example("serve --listen 127.0.0.1:9000"))]
    Serve(Serve),
    /// Split the relay's power, with no server
    #[command(after_help = example("allocate examples/requests/street.json --set pr_dbm=20"))]
    Allocate(solve::Arguments),
    /// Run every scheme on one request
    #[command(after_help = example("compare examples/requests/three-users.json"))]
    Compare(solve::Arguments),
    /// Rate a power vector of your own
    #[command(after_help = example("evaluate examples/requests/evaluate.json --set power=4,8,0"))]
    Evaluate(solve::Arguments),
    /// Check an allocation against drawn fading
    #[command(after_help = example("simulate examples/requests/simulate.json --set draws=10000"))]
    Simulate(solve::Arguments),
    /// Find where the relay should stand
    #[command(after_help = example("place examples/site.json --users examples/users.csv --map map.svg"))]
    Place(solve::MapArguments),
    /// Choose which of several relays each user goes through
    #[command(after_help = example("assign examples/district.json --users examples/users.csv --relays examples/relays.csv"))]
    Assign(solve::AssignArguments),
    /// Find the fewest relays that meet the floors, and where they stand
    #[command(after_help = example("cover examples/town.json --users examples/sensors.csv --relays examples/masts.csv"))]
    Cover(solve::AssignArguments),
    /// Print the OpenAPI spec
    #[command(after_help = example("openapi > openapi.json"))]
    Openapi,
    /// Write the paper's figures 3 to 8, as SVG and CSV
    #[command(after_help = example("figures --out figures --placements 200"))]
    Figures(figures::FigureArguments),
    /// Exit with 0 if the service at --listen is ready
    #[command(after_help = example("healthcheck --listen 127.0.0.1:9000"))]
    Healthcheck(Address),
}

#[derive(clap::Args)]
struct Serve {
    #[command(flatten)]
    config: Config,
    #[command(flatten)]
    logging: Logging,
}

/// Runs the `relay-power` command line on this process's arguments. Needs the feature `server`.
pub fn run_cli() -> ExitCode {
    let with_limits = limit_flags::add(Cli::command(), None).mut_subcommands(|command| {
        let task = Task::ALL.iter().copied().find(|task| task.name() == command.get_name());
        let has_limits = task.is_some() || command.get_name() == "serve";
        if has_limits { limit_flags::add(command, task) } else { command }
    });
    let parsed = help::trim(with_limits).try_get_matches().and_then(|matches| {
        let limits = limit_flags::read(matches.subcommand().map_or(&matches, |(_, own)| own));
        Ok((Cli::from_arg_matches(&matches)?, limits))
    });
    let (cli, limits) = match parsed {
        Ok(parsed) => parsed,
        Err(help) if !help.use_stderr() => help.exit(),
        Err(error) => {
            eprintln!("{}", one_line(&error));
            return ExitCode::from(2);
        }
    };
    let solve = |operation, arguments, files| solve::run(operation, &arguments, files, &limits);
    let result = match cli.command.unwrap_or(Command::Serve(cli.serve)) {
        Command::Serve(Serve { config, logging }) => {
            logging.start();
            server::run(config, limits)
        }
        Command::Allocate(arguments) => solve(Operation::Allocate, arguments, Files::default()),
        Command::Compare(arguments) => solve(Operation::Compare, arguments, Files::default()),
        Command::Evaluate(arguments) => solve(Operation::Evaluate, arguments, Files::default()),
        Command::Simulate(arguments) => solve(Operation::Simulate, arguments, Files::default()),
        Command::Place(own) => {
            solve(Operation::Place, own.common, Files { map: own.map, relays: None })
        }
        Command::Assign(solve::AssignArguments { relays, drawn: own }) => {
            solve(Operation::Assign, own.common, Files { map: own.map, relays })
        }
        Command::Cover(solve::AssignArguments { relays, drawn: own }) => {
            solve(Operation::Cover, own.common, Files { map: own.map, relays })
        }
        Command::Openapi => print(server::routes::spec_json().as_bytes()),
        Command::Figures(arguments) => figures::run(&arguments),
        Command::Healthcheck(address) => healthcheck::run(address.listen),
    };
    result.map_or_else(
        |message| {
            eprintln!("error: {message}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

/// clap's message and its tip, without the usage that follows them.
fn one_line(error: &clap::Error) -> String {
    let text = error.to_string();
    let lines = text
        .lines()
        .take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"));
    let words: Vec<&str> = lines.flat_map(str::split_whitespace).collect();
    format!("{} (see --help)", printable(&words.join(" ").replace(" tip:", ";")))
}
