//! Shared by the benchmarks that print their own tables.

/// Runs each part that the command line names, or all if it names none.
pub fn run_parts(parts: &[(&str, fn())]) {
    let named: Vec<String> = std::env::args().skip(1).filter(|a| !a.starts_with("--")).collect();
    for (name, part) in parts {
        if named.is_empty() || named.iter().any(|own| own == name) {
            println!("\n== {name}");
            part();
        }
    }
}

/// The value that a `share` of the samples do not exceed.
pub fn quantile(samples: &[f64], share: f64) -> f64 {
    let mut sorted = samples.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted[((share * sorted.len() as f64).ceil() as usize).max(1) - 1]
}

/// Takes `measure` of each side in turn, `rounds` times, so that drift in the machine's speed hits
/// both. Returns each side's median, and the median of the first over the second.
pub fn side_by_side(rounds: usize, mut measure: impl FnMut(usize) -> f64) -> [f64; 3] {
    let pairs: Vec<[f64; 2]> = (0..rounds).map(|_| [0, 1].map(&mut measure)).collect();
    let median =
        |of: fn(&[f64; 2]) -> f64| quantile(&pairs.iter().map(of).collect::<Vec<_>>(), 0.5);
    [median(|pair| pair[0]), median(|pair| pair[1]), median(|pair| pair[0] / pair[1])]
}
