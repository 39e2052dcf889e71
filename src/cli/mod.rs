//! The command line.

mod allocate;
mod figures;
mod healthcheck;
mod logging;
mod table;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use self::logging::Logging;
use crate::api::echo::printable;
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
    /// Answer one request from a file, with no server
    Allocate(allocate::Arguments),
    /// Print the OpenAPI spec
    Openapi,
    /// Write the paper's six figures, as SVG and CSV
    Figures(figures::Arguments),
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
    let cli = match Cli::try_parse() {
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
        Command::Allocate(arguments) => allocate::run(&arguments),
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

/// A reader that has had enough, such as `head`, is no error.
fn print(bytes: &[u8]) -> Result<(), String> {
    let mut out = io::stdout().lock();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the output: {error}"))
        }
        _ => Ok(()),
    }
}
