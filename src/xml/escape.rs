//! Writing text so that a reader gets the same text back.

use std::borrow::Cow;
use std::fmt::Write;

/// `text` as the content of an element.
pub(crate) fn escape_text(text: &str) -> Cow<'_, str> {
    escape(text, |c| matches!(c, '<' | '>' | '&') || (is_fragile(c) && !matches!(c, '\t' | '\n')))
}

/// `text` as an attribute value between double quotes.
pub(crate) fn escape_attribute(text: &str) -> Cow<'_, str> {
    escape(text, |c| matches!(c, '<' | '&' | '"') || is_fragile(c))
}

/// Whether some version of XML would normalize or refuse `c` if it stood as itself.
fn is_fragile(c: char) -> bool {
    c.is_control() || c == '\u{2028}'
}

fn escape(text: &str, needs_escape: impl Fn(char) -> bool) -> Cow<'_, str> {
    let Some(first) = text.find(&needs_escape) else {
        return Cow::Borrowed(text);
    };
    let mut escaped = text[..first].to_owned();
    for c in text[first..].chars() {
        match c {
            _ if !needs_escape(c) => escaped.push(c),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            '"' => escaped.push_str("&quot;"),
            _ => _ = write!(escaped, "&#{};", u32::from(c)),
        }
    }
    Cow::Owned(escaped)
}
