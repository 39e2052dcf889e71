//! The service's log, on standard error.

use std::io::{IsTerminal, stderr};

use clap::ValueEnum;
use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::prelude::*;

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Logging")]
pub struct Logging {
    /// Lines for people, or JSON for a collector
    #[arg(long, env = "RELAY_POWER_LOG_FORMAT", value_name = "FORMAT", default_value = "text")]
    log_format: Format,

    /// off, error, warn, info or debug; debug adds a line for each request
    #[arg(long, env = "RELAY_POWER_LOG_LEVEL", value_name = "LEVEL", default_value = "info")]
    log_level: LevelFilter,
}

impl Logging {
    pub fn start(&self) {
        // Dependencies stay at warnings: their debug lines can hold headers, and so keys.
        let filter = Targets::new()
            .with_default(self.log_level.min(LevelFilter::WARN))
            .with_target(env!("CARGO_CRATE_NAME"), self.log_level);
        let text = tracing_subscriber::fmt::layer()
            .with_writer(stderr)
            .with_target(false)
            .log_internal_errors(false);
        let lines = match self.log_format {
            Format::Text if stderr().is_terminal() => text.boxed(),
            Format::Text => text.with_ansi(false).boxed(),
            // A request's fields are at the top of its line, where a collector finds them.
            Format::Json => json_subscriber::fmt::layer()
                .with_writer(stderr)
                .with_target(false)
                .log_internal_errors(false)
                .flatten_event(true)
                .flatten_current_span_on_top_level(true)
                .with_span_list(false)
                .boxed(),
        };
        tracing_subscriber::registry().with(lines).with(filter).init();
        std::panic::set_hook(Box::new(|panic| tracing::error!("{panic}")));
    }
}
