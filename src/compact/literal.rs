//! How strings, patterns and numbers are spelt, in both directions.

use std::borrow::Cow;
use std::fmt::Write;
use std::ops::Range;

/// The inside of a string literal that stands for `text`.
pub(super) fn escape_string(text: &str) -> Cow<'_, str> {
    if !text.contains(|c| c == '"' || c == '\\' || is_invisible(c)) {
        return Cow::Borrowed(text);
    }
    let mut spelt = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        match c {
            '"' | '\\' | '\n' | '\r' | '\t' => spelt.extend(c.escape_default()),
            _ if is_invisible(c) => _ = write!(spelt, "\\u{{{:X}}}", c as u32),
            _ => spelt.push(c),
        }
    }
    Cow::Owned(spelt)
}

/// Control characters, which editors hide or take for line ends.
pub(super) fn is_invisible(c: char) -> bool {
    c.is_control()
}

/// Whether XML 1.0 has no way to hold `c`.
pub(super) fn is_forbidden(c: char) -> bool {
    matches!(c, '\0'..='\u{8}' | '\u{B}' | '\u{C}' | '\u{E}'..='\u{1F}' | '\u{FFFE}' | '\u{FFFF}')
}

/// The text that the inside of a string literal stands for, or the first escape that is none.
pub(super) fn unescape_string(spelt: &str) -> Result<String, Range<usize>> {
    let mut text = String::with_capacity(spelt.len());
    let mut rest = spelt;
    while let Some((before, after)) = rest.split_once('\\') {
        let at = spelt.len() - after.len() - 1;
        let (meant, length) = escape(after);
        text.push_str(before);
        text.push(meant.ok_or(at..at + 1 + length)?);
        rest = &after[length..];
    }
    Ok(text + rest)
}

/// The character that the text after a backslash stands for, and how many bytes spell it.
fn escape(after: &str) -> (Option<char>, usize) {
    if let Some(rest) = after.strip_prefix("u{")
        && let Some((digits, _)) = rest.split_once('}')
        && digits.bytes().all(|byte| byte.is_ascii_hexdigit())
    {
        let meant = u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
        // XML 1.1 can hold all the others.
        return (meant.filter(|c| !matches!(c, '\0' | '\u{FFFE}' | '\u{FFFF}')), digits.len() + 3);
    }
    let first = after.chars().next();
    let meant = first.and_then(|c| match c {
        '"' | '\\' => Some(c),
        'n' => Some('\n'),
        'r' => Some('\r'),
        't' => Some('\t'),
        _ => None,
    });
    (meant, first.map_or(0, char::len_utf8))
}

/// What to write between slashes for `pattern`, if it can be written so.
pub(super) fn escape_pattern(pattern: &str) -> Option<Cow<'_, str>> {
    if pattern.starts_with('*') || pattern.contains(is_invisible) {
        return None;
    }
    let mut escaped = false;
    for byte in pattern.bytes() {
        if escaped && byte == b'/' {
            return None;
        }
        escaped = !escaped && byte == b'\\';
    }
    let spelt =
        if pattern.contains('/') { pattern.replace('/', "\\/").into() } else { pattern.into() };
    (!escaped).then_some(spelt)
}

/// Between slashes every slash has a backslash of its own, and other pairs are the pattern's.
pub(super) fn unescape_pattern(spelt: &str) -> String {
    spelt.replace("\\/", "/")
}

/// Whether `text` is a `Number` of the report, and so needs no quotes as a bound.
pub(super) fn is_number(text: &str) -> bool {
    let starts = |c: char| c.is_ascii_digit() || "+-.P".contains(c);
    let continues = |c: char| c.is_ascii_digit() || "+-.:eETZYMDHS".contains(c);
    matches!(text, "INF" | "-INF" | "NaN")
        || text
            .strip_prefix("-P")
            .or(text.strip_prefix(starts))
            .is_some_and(|rest| rest.chars().all(continues))
}

/// The length of the longest run of backticks, which a fence around `text` must exceed.
pub(super) fn longest_backticks(text: &str) -> usize {
    match text.contains('`') {
        true => text.split(|c| c != '`').map(str::len).max().unwrap_or(0),
        false => 0,
    }
}

/// Whether the text of a comment seems to start another, as when its own `*/` was left out.
pub(super) fn inner_comment_start(text: &str) -> Option<usize> {
    let mut starts = memchr::memmem::find_iter(text.as_bytes(), b"/*");
    starts.find(|&at| {
        text[..at].ends_with(crate::names::is_space)
            && text[at + 2..].starts_with(crate::names::is_space)
    })
}

/// `text` with LF for each CRLF or CR.
pub(super) fn with_line_feeds(text: &str) -> Cow<'_, str> {
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text.into()
    }
}

/// The words of an attribute's value, as XML splits it.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(crate::names::is_space).filter(|word| !word.is_empty())
}

/// `text` with its white space collapsed, as XSD does to URIs and tokens.
pub(super) fn collapse(text: &str) -> String {
    words(text).collect::<Vec<_>>().join(" ")
}
