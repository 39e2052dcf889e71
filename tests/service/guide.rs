//! Each command in the guide prints what the guide shows.

use std::fs;

use crate::reference::assert_close;
use crate::server::binary;

fn output(command: &str) -> String {
    let map = format!("{}/map.svg", env!("CARGO_TARGET_TMPDIR"));
    let words = command.split(' ').map(|word| if word.ends_with(".svg") { &map } else { word });
    match words.collect::<Vec<_>>()[..] {
        ["cat", file] => fs::read_to_string(file).unwrap(),
        ["head", "-n", count, file] => fs::read_to_string(file)
            .unwrap()
            .split_inclusive('\n')
            .take(count.parse().unwrap())
            .collect(),
        ["relay-power", ref arguments @ .., ">", _] => {
            String::from_utf8(binary().args(arguments).output().unwrap().stderr).unwrap()
        }
        ["relay-power", ref arguments @ ..] => {
            let output = binary().args(arguments).output().unwrap();
            String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
        }
        _ => panic!("no way to run `{command}`"),
    }
}

/// The gap is a rounding error, which depends on the processor.
fn words(text: &str) -> Vec<&str> {
    let lines = text.lines().filter(|line| !line.starts_with("optimality gap"));
    lines.flat_map(str::split_whitespace).collect()
}

#[test]
fn each_command_prints_what_is_shown() {
    let guide = fs::read_to_string("docs/guide.md").unwrap().replace("\r\n", "\n");
    let blocks = guide.split("```").filter_map(|block| block.strip_prefix("console"));
    let runs: Vec<&str> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
    assert!(runs.len() >= 9);
    for (command, shown) in runs.iter().map(|run| run.split_once('\n').unwrap()) {
        let real = output(command);
        println!("{command}\n{real}");
        assert_eq!(words(shown).len(), words(&real).len());
        for (shown, real) in words(shown).into_iter().zip(words(&real)) {
            match (shown.parse(), real.parse()) {
                (Ok(shown), Ok(real)) => assert_close(shown, real, 1e-3),
                _ => assert_eq!(shown, real),
            }
        }
    }
}
