//! Numbers and a caller's own text, made fit for a message or a terminal.

use std::borrow::Borrow;

const MAX_CHARS: usize = 48;
/// A list in a message names so many, and counts the rest.
const MOST_LISTED: usize = 5;

/// `text`, cut to a bounded length.
pub fn shortened(text: &str) -> String {
    match text.char_indices().nth(MAX_CHARS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// `text`, with control and invisible characters spelled out.
pub fn printable(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '"' | '\'' | '\\' => out.push(c),
            _ => out.extend(c.escape_debug()),
        }
    }
    out
}

/// Both of the above.
pub fn echo(text: &str) -> String {
    printable(&shortened(text))
}

/// A number for a message, without hundreds of zeros.
pub fn short(value: f64) -> String {
    if value == 0.0 || (1e-5..1e16).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// A number for people: four digits of it, which `round` takes up or down so that the advice in it holds.
pub fn four_digits(value: f64, round: fn(f64) -> f64) -> String {
    if !value.is_normal() {
        return short(value);
    }
    let exponent = value.abs().log10().floor() as i32 - 3;
    // A value that has few digits already must not move for the rounding of this division.
    let nearest: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    if (nearest - value).abs() <= 1e-13 * value.abs() {
        return short(nearest);
    }
    let digits = round(value / 10f64.powi(exponent / 2) / 10f64.powi(exponent - exponent / 2));
    short(format!("{digits}e{exponent}").parse().unwrap_or(value))
}

/// Such as "a, b and c", or "a, b, c, d, e and 7 more".
pub fn listed(names: impl ExactSizeIterator<Item = String>) -> String {
    let more = names.len().saturating_sub(MOST_LISTED);
    let mut names: Vec<String> = names.take(MOST_LISTED).collect();
    names.extend((more > 0).then(|| format!("{more} more")));
    with_and(&names)
}

/// All of the names, as in "a, b and c".
pub fn with_and<S: Borrow<str>>(names: &[S]) -> String {
    match names.split_last() {
        Some((last, others @ [_, ..])) => format!("{} and {}", others.join(", "), last.borrow()),
        _ => names.concat(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn four_digits_round_the_way_that_is_asked() {
        for (value, down, up) in [
            (10216.622451718269, "10210", "10220"),
            (0.3, "0.3", "0.3"),
            (-11.16451, "-11.17", "-11.16"),
            (9999.5, "9999", "10000"),
            (1.23456e-200, "1.234e-200", "1.235e-200"),
            (0.0, "0", "0"),
        ] {
            assert_eq!([f64::floor, f64::ceil].map(|round| four_digits(value, round)), [down, up]);
        }
    }

    #[test]
    fn a_long_list_counts_the_rest() {
        let of = |count: usize| listed((0..count).map(|name| name.to_string()));
        assert_eq!([1, 3, 12].map(of), ["0", "0, 1 and 2", "0, 1, 2, 3, 4 and 7 more"]);
    }
}
