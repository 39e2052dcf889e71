//! Writing to standard output and to files.

use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

type Stdout = BufWriter<StdoutLock<'static>>;

pub fn print(bytes: &[u8]) -> Result<(), String> {
    print_with(|out| out.write_all(bytes))
}

pub fn print_json(value: &impl Serialize) -> Result<(), String> {
    print_with(|out| {
        serde_json::to_writer(&mut *out, value)?;
        writeln!(out)
    })
}

/// A reader that has had enough, such as `head`, is no error.
fn print_with(write: impl FnOnce(&mut Stdout) -> io::Result<()>) -> Result<(), String> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the output: {error}"))
        }
        _ => Ok(()),
    }
}

pub fn write(path: &Path, content: &str) -> Result<(), String> {
    std::fs::write(path, content).map_err(|error| format!("cannot write {path:?}: {error}"))
}

/// Parses the name of a map. Any other ending may be that of a file that the map would destroy.
pub fn svg_path(name: &str) -> Result<PathBuf, String> {
    let path = PathBuf::from(name);
    if !path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("svg")) {
        return Err("a map is SVG, so end its name in .svg".to_owned());
    }
    match path.parent().filter(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
        Some(folder) => Err(format!("there is no folder {folder:?}")),
        None => Ok(path),
    }
}

/// Refuses to write over an input, under whatever name or link it is given.
pub fn check_is_no_input(output: &Path, inputs: &[Option<&Path>]) -> Result<(), String> {
    let is_output = |input: &&&Path| same_file::is_same_file(input, output).unwrap_or(false);
    // Opening a pipe to compare it would take its data.
    match inputs.iter().flatten().filter(|input| input.is_file()).find(is_output) {
        Some(input) => Err(format!("the map would replace the input {input:?}; give another name")),
        None => Ok(()),
    }
}
