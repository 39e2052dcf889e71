//! The command line.

mod figures;
#[cfg(fuzzing)]
pub mod fuzz;
mod geojson;
mod healthcheck;
mod help;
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
use crate::server;
use crate::server::config::{Address, Config};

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
    let matches = help::trim(Cli::command()).try_get_matches();
    let cli = match matches.and_then(|matches| Cli::from_arg_matches(&matches)) {
        Ok(cli) => cli,
        Err(help) if !help.use_stderr() => help.exit(),
        Err(error) => {
            eprintln!("{}", one_line(&error));
            return ExitCode::from(2);
        }
    };
    let result = match cli.command.unwrap_or(Command::Serve(cli.serve)) {
        Command::Serve(Serve { config, logging }) => {
            logging.start();
            server::run(config)
        }
        Command::Allocate(arguments) => {
            solve::run(Operation::Allocate, &arguments, Files::default())
        }
        Command::Compare(arguments) => solve::run(Operation::Compare, &arguments, Files::default()),
        Command::Evaluate(arguments) => {
            solve::run(Operation::Evaluate, &arguments, Files::default())
        }
        Command::Simulate(arguments) => {
            solve::run(Operation::Simulate, &arguments, Files::default())
        }
        Command::Place(own) => {
            solve::run(Operation::Place, &own.common, Files { map: own.map, relays: None })
        }
        Command::Assign(solve::AssignArguments { relays, drawn: own }) => {
            solve::run(Operation::Assign, &own.common, Files { map: own.map, relays })
        }
        Command::Cover(solve::AssignArguments { relays, drawn: own }) => {
            solve::run(Operation::Cover, &own.common, Files { map: own.map, relays })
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
