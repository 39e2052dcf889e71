//! Ends each `--help` with an example, and hides the flags that do not apply. A hidden flag is still accepted.

use clap::Command;

use crate::{Field, Task};

const USAGE: &str = "relay-power <COMMAND>\n       relay-power [OPTIONS of serve]";
const FOOTER: &str = "`relay-power <COMMAND> --help` lists a command's options.";

/// The top level takes the flags of `serve` too, but they would bury the commands.
pub fn trim(top: Command) -> Command {
    top.override_usage(USAGE)
        .after_help(FOOTER)
        .mut_args(|flag| flag.hide(true))
        .mut_subcommands(hide_idle_limits)
}

/// The end of a command's help.
pub fn example(arguments: &str) -> String {
    format!("Example:\n  relay-power {arguments}")
}

/// Where a command solves, hides the limits that none of its requests can reach.
fn hide_idle_limits(command: Command) -> Command {
    let Some(&task) = Task::ALL.iter().find(|task| task.name() == command.get_name()) else {
        return command;
    };
    let has_points = Field::GRID.is_for(task) || Field::TOTAL_SUBCHANNELS.is_for(task);
    command
        .mut_arg("max_batch", |flag| flag.hide(true))
        .mut_arg("max_user_draws", |flag| flag.hide(!Field::DRAWS.is_for(task)))
        .mut_arg("max_user_points", |flag| flag.hide(!has_points))
}
