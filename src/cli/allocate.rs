//! `relay-power allocate`: the route's answer, with no server.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::{print, table};
use crate::api::Operation;
use crate::api::job::{Context, Job};
use crate::api::limits::Limits;
use crate::api::refusal::Refusal;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Table,
    Json,
}

#[derive(clap::Args)]
pub struct Arguments {
    /// The request, as JSON; `-` for standard input
    file: PathBuf,

    /// [default: table on a terminal, else json]
    #[arg(long)]
    format: Option<Format>,

    #[command(flatten)]
    limits: Limits,
}

pub fn run(Arguments { file, format, limits }: &Arguments) -> Result<(), String> {
    let body = read(file, limits.max_body_bytes)
        .map_err(|error| format!("cannot read {file:?}: {error}"))?;
    let context = Context { limits, observe: &|_, _, _| {}, cancel: None };
    let reply = match body.len() > limits.max_body_bytes {
        true => Err(limits.body_too_large()),
        false => {
            Job::decode(Operation::Allocate, &body, &context).and_then(|job| job.run(&context))
        }
    };
    let as_table =
        format.map_or_else(|| io::stdout().is_terminal(), |format| format == Format::Table);
    match reply {
        Ok(reply) if as_table => {
            let answer = serde_json::from_slice(&reply.body).map_err(|error| error.to_string())?;
            print(table::render(&answer).as_bytes())
        }
        Ok(reply) => print_line(reply.body),
        Err(refusal) => {
            if !as_table {
                print_line(serde_json::to_vec(&refusal).map_err(|error| error.to_string())?)?;
            }
            Err(in_words(&refusal))
        }
    }
}

/// Reads one byte past `limit` at most.
fn read(file: &Path, limit: usize) -> io::Result<Vec<u8>> {
    let source: Box<dyn Read> =
        if file == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(file)?) };
    let mut body = Vec::new();
    source.take((limit as u64).saturating_add(1)).read_to_end(&mut body)?;
    Ok(body)
}

fn print_line(mut json: Vec<u8>) -> Result<(), String> {
    json.push(b'\n');
    print(&json)
}

fn in_words(refusal: &Refusal) -> String {
    let lines: Vec<String> = refusal.errors.iter().map(ToString::to_string).collect();
    if lines.is_empty() { refusal.detail.clone() } else { lines.join("\nerror: ") }
}
