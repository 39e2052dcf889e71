//! Shapes `--help`.

use clap::Command;

const USAGE: &str = "relay-power <COMMAND>\n       relay-power [OPTIONS of serve]";
const FOOTER: &str = "`relay-power <COMMAND> --help` lists a command's options.";

/// The top level takes the flags of `serve` too, but they would bury the commands.
pub fn trim(top: Command) -> Command {
    top.override_usage(USAGE).after_help(FOOTER).mut_args(|flag| flag.hide(true))
}

/// The end of a command's help.
pub fn example(arguments: &str) -> String {
    format!("Example:\n  relay-power {arguments}")
}
