//! Makes a caller's text safe to repeat in a message or on a terminal.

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
