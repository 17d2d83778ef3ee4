//! The white space of an XPath expression, which is only spelling outside its strings.

use std::ops::Range;

use crate::names::is_space;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum XPathPart {
    Code,
    /// With its quotes.
    String,
    Comment,
}

/// Splits any text into strings, comments and the code between them. A string or comment that is
/// never closed runs to the end.
pub(crate) fn xpath_parts(text: &str) -> impl Iterator<Item = (XPathPart, Range<usize>)> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let rest = &text.as_bytes()[start..];
        let opens = |at: &usize| matches!(rest[*at..], [b'"' | b'\'', ..] | [b'(', b':', ..]);
        let (part, length) = match rest {
            [] => return None,
            [b'(', b':', ..] => (XPathPart::Comment, comment_length(rest)),
            [quote @ (b'"' | b'\''), inside @ ..] => {
                (XPathPart::String, memchr::memchr(*quote, inside).map(|at| at + 2))
            }
            _ => (XPathPart::Code, (0..rest.len()).find(opens)),
        };
        let range = start..start + length.unwrap_or(rest.len());
        start = range.end;
        Some((part, range))
    })
}

/// Comments nest.
fn comment_length(text: &[u8]) -> Option<usize> {
    let (mut depth, mut at) = (1, 2);
    while depth > 0 {
        (depth, at) = match text.get(at..at + 2)? {
            b"(:" => (depth + 1, at + 2),
            b":)" => (depth - 1, at + 2),
            _ => (depth, at + 1),
        };
    }
    Some(at)
}

/// The expression with one space for each run of white space outside its strings, and none at its
/// ends.
pub(crate) fn collapse_xpath(text: &str) -> String {
    let text = text.trim_matches(is_space);
    let mut collapsed = String::with_capacity(text.len());
    for (part, range) in xpath_parts(text) {
        if part == XPathPart::String {
            collapsed.push_str(&text[range]);
            continue;
        }
        for c in text[range].chars() {
            if !is_space(c) {
                collapsed.push(c);
            } else if !collapsed.ends_with(' ') {
                collapsed.push(' ');
            }
        }
    }
    collapsed
}
