//! The command line.

mod columns;
mod csv;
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
mod solve;
mod table;
mod words;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use relay_power_solver::text::printable;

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
    Serve(Serve),
    /// Split the relay's power, with no server
    Allocate(solve::Arguments),
    /// Run every scheme on one request
    Compare(solve::Arguments),
    /// Rate a power vector of your own
    Evaluate(solve::Arguments),
    /// Check an allocation against drawn fading
    Simulate(solve::Arguments),
    /// Find where the relay should stand
    Place(solve::MapArguments),
    /// Choose which of several relays each user goes through
    Assign(solve::AssignArguments),
    /// Find the fewest relays that meet the floors, and where they stand
    Cover(solve::AssignArguments),
    /// Print the OpenAPI spec
    Openapi,
    /// Write the paper's figures 3 to 8, as SVG and CSV
    Figures(figures::FigureArguments),
    /// Exit with 0 if the service at --listen is ready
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
