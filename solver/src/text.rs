//! Numbers and a caller's own text, made fit for a message or a terminal.

const MAX_CHARS: usize = 48;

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
