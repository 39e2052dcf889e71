//! Talks to another process, which answers each line with a line of JSON. `benches/run` sets these processes up.

use std::io::{BufRead, BufReader, Lines, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

pub struct Peer {
    process: Child,
    answers: Lines<BufReader<ChildStdout>>,
}

impl Peer {
    /// The program that a variable names, or `None` if that is not set.
    pub fn named_by(variable: &str, arguments: &[&str]) -> Option<Self> {
        let Some(program) = std::env::var_os(variable) else {
            println!("skipped: benches/run sets up what this needs");
            return None;
        };
        let mut command = Command::new(program);
        command.args(arguments).current_dir(env!("CARGO_TARGET_TMPDIR"));
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        Some(Self { answers: BufReader::new(process.stdout.take().unwrap()).lines(), process })
    }

    pub fn python(script: &str) -> Option<Self> {
        Self::named_by(
            "PEERS_PYTHON",
            &[&format!("{}/benches/peers/{script}", env!("CARGO_MANIFEST_DIR"))],
        )
    }

    pub fn ask(&mut self, line: String) -> [f64; 2] {
        serde_json::from_value(self.ask_for_json(line)).unwrap()
    }

    pub fn ask_for_json(&mut self, line: String) -> serde_json::Value {
        writeln!(self.process.stdin.as_mut().unwrap(), "{line}").unwrap();
        let answer = self.answers.next().expect("the peer failed").unwrap();
        serde_json::from_str(&answer).expect(&answer)
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        let _ = self.process.wait();
    }
}
