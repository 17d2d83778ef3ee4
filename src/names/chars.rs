//! Which texts are names and white space, by XML 1.0 (fifth edition) and XML 1.1, which agree.

use wide::u8x16;

use crate::byte_search::{equal, find, letters, run_end, within};

#[inline]
pub(crate) fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\n' | '\r')
}

/// The bytes that are white space.
#[inline(always)]
pub(crate) fn spaces(block: u8x16) -> u8x16 {
    equal(block, b' ') | within(block, b'\t', b'\n') | equal(block, b'\r')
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
    std::iter::from_fn(move || {
        let rest = &text[text.bytes().position(|byte| !is_space(byte.into()))?..];
        let item;
        (item, text) = rest.split_at(find(rest.as_bytes(), 0, spaces));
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
        return c.is_ascii_alphanumeric() || matches!(c, '_' | '-' | '.' | ':');
    }
    is_name_start(c) || matches!(c as u32, 0xB7 | 0x300..=0x36F | 0x203F..=0x2040)
}

/// The end of a run of ASCII name characters other than the colon.
#[inline(always)]
fn ascii_name_end(bytes: &[u8], from: usize) -> usize {
    run_end(bytes, from, |block| {
        letters(block) | within(block, b'0', b'9') | within(block, b'-', b'.') | equal(block, b'_')
    })
}

/// The text after the ASCII name characters that it starts with, up to a colon.
#[inline]
fn after_simple(text: &str) -> &str {
    &text[ascii_name_end(text.as_bytes(), 0)..]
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

/// Of the name that starts at `start`, where its local part starts and where it ends, if it is a
/// qualified name as far as it is ASCII.
#[inline(always)]
pub(crate) fn ascii_qname(bytes: &[u8], start: usize) -> Option<(usize, usize)> {
    let end = ascii_ncname_end(bytes, start)?;
    match bytes.get(end) {
        Some(b':') => Some((end + 1, ascii_ncname_end(bytes, end + 1)?)),
        _ => Some((start, end)),
    }
}

#[inline(always)]
fn ascii_ncname_end(bytes: &[u8], start: usize) -> Option<usize> {
    let end = ascii_name_end(bytes, start);
    // Of the name characters, only digits, `-` and `.` come before the letters.
    (end > start && *bytes.get(start)? >= b'A').then_some(end)
}

/// The prefix (empty if there is none) and local part, if `text` is a qualified name.
pub(crate) fn split_qname(text: &str) -> Option<(&str, &str)> {
    if let Some((local, end)) = ascii_qname(text.as_bytes(), 0)
        && end == text.len()
    {
        return Some((&text[..local.saturating_sub(1)], &text[local..]));
    }
    match text.split_once(':') {
        Some((prefix, local)) => (is_ncname(prefix) && is_ncname(local)).then_some((prefix, local)),
        None => is_name(text).then_some(("", text)),
    }
}
