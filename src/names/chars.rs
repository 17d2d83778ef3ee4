//! Which texts are names and white space, by XML 1.0 (fifth edition) and XML 1.1, which agree.

#[inline]
pub(crate) fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\n' | '\r')
}

/// The text without XML's white space around it. `str::trim` takes no-break spaces too.
#[inline]
pub(crate) fn trim_space(text: &str) -> &str {
    match text.as_bytes() {
        [b'!'..=u8::MAX, .., b'!'..=u8::MAX] => text,
        _ => text.trim_matches(is_space),
    }
}

/// The parts between runs of XML's white space, as the items of a list. Even
/// `str::split_ascii_whitespace` splits at a form feed too.
#[inline]
pub(crate) fn split_space(mut text: &str) -> impl Iterator<Item = &str> + Clone {
    // Going by bytes spares decoding the characters.
    let is_blank = |byte: u8| byte <= b' ' && is_space(byte.into());
    std::iter::from_fn(move || {
        let rest = &text[text.bytes().position(|byte| !is_blank(byte))?..];
        let item;
        (item, text) = rest.split_at(rest.bytes().position(is_blank).unwrap_or(rest.len()));
        Some(item)
    })
}

/// The colon included.
#[inline]
pub(crate) fn is_name_start(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphabetic() || c == '_' || c == ':';
    }
    matches!(c as u32,
        0xC0..=0xD6 | 0xD8..=0xF6 | 0xF8..=0x2FF | 0x370..=0x37D | 0x37F..=0x1FFF
        | 0x200C..=0x200D | 0x2070..=0x218F | 0x2C00..=0x2FEF | 0x3001..=0xD7FF
        | 0xF900..=0xFDCF | 0xFDF0..=0xFFFD | 0x10000..=0xEFFFF)
}

/// The colon included.
#[inline]
pub(crate) fn is_name_char(c: char) -> bool {
    if c.is_ascii() {
        return IS_SIMPLE[c as usize] || c == ':';
    }
    is_name_start(c) || matches!(c as u32, 0xB7 | 0x300..=0x36F | 0x203F..=0x2040)
}

/// Whether each byte is an ASCII name character other than the colon.
const IS_SIMPLE: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0u8);
    while byte < 0x80 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.');
        byte += 1;
    }
    table
};

/// The text after the ASCII name characters that it starts with, up to a colon.
#[inline]
fn after_simple(text: &str) -> &str {
    text.bytes().position(|byte| !IS_SIMPLE[usize::from(byte)]).map_or("", |at| &text[at..])
}

#[inline]
pub(crate) fn is_nmtoken(text: &str) -> bool {
    !text.is_empty() && after_simple(text).chars().all(is_name_char)
}

pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(is_name_start) && is_nmtoken(text)
}

pub(crate) fn is_ncname(text: &str) -> bool {
    text.starts_with(is_name_start)
        && after_simple(text).chars().all(|c| c != ':' && is_name_char(c))
}

/// The prefix (empty if there is none) and local part, if `text` is a qualified name.
pub(crate) fn split_qname(text: &str) -> Option<(&str, &str)> {
    // Most names are ASCII, and then one pass finds the colon too.
    let is_start = |part: &str| part.as_bytes().first().is_some_and(|&byte| byte >= b'A');
    let rest = after_simple(text);
    let prefix = &text[..text.len() - rest.len()];
    match rest.strip_prefix(':') {
        None if rest.is_empty() => return is_start(text).then_some(("", text)),
        Some(local) if after_simple(local).is_empty() => {
            return (is_start(prefix) && is_start(local)).then_some((prefix, local));
        }
        _ => {}
    }
    match text.split_once(':') {
        Some((prefix, local)) => (is_ncname(prefix) && is_ncname(local)).then_some((prefix, local)),
        None => is_name(text).then_some(("", text)),
    }
}
