//! Rust's string and character literals, which may hold brackets and quotes that mean nothing.

/// The length of the string that `text` begins with, in which a backslash escapes what follows.
pub fn string(text: &str) -> Option<usize> {
    let mut is_escaped = false;
    let is_end = |character: char| {
        let ends = character == '"' && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
        ends
    };
    Some(text.strip_prefix('"')?.find(is_end)? + 2)
}

/// The length of the character or raw string that `text` begins with. One that is not closed takes all.
pub fn other(text: &str) -> Option<usize> {
    let unprefixed = text.strip_prefix(['b', 'c']).unwrap_or(text);
    let rest = if let Some(raw) = unprefixed.strip_prefix('r') {
        let quoted = raw.trim_start_matches('#');
        let (body, end) = (quoted.strip_prefix('"')?, format!("\"{}", &raw[..raw.len() - quoted.len()]));
        body.split_once(&end).map_or("", |(_, rest)| rest)
    } else {
        let mut characters = unprefixed.strip_prefix('\'')?.chars();
        if characters.next()? == '\\' {
            characters.next();
            characters.as_str().split_once('\'').map_or("", |(_, rest)| rest)
        } else {
            // Without this quote it is a lifetime.
            characters.as_str().strip_prefix('\'')?
        }
    };
    Some(text.len() - rest.len())
}
