//! The fast path: plain content, read in place.
//!
//! It takes ASCII names, attribute values that need no normalization, text without references,
//! and comments that nobody asked for, when they are wholly in the window. It gives no errors:
//! whatever it declines, the general path reads.

use std::ops::Range;

use super::attributes::AttributeRanges;
use super::{Element, Event, Reader};
use crate::limits::Limit;
use crate::names::ascii_qname;
use crate::xml::namespaces::{BindingIndex, NO_NAMESPACE, Namespaces};
use crate::xml::scan;

/// With more attributes than this, comparing each pair of names would cost too much.
const MOST_ATTRIBUTES: usize = 16;

/// A qualified name in the window.
pub(super) struct PlainName {
    pub range: Range<usize>,
    /// With the colon.
    pub prefix_len: usize,
    pub binding: BindingIndex,
}

/// The name at `start`, which has the binding `unprefixed` if it has no prefix.
#[inline(always)]
fn name_at(
    bytes: &[u8],
    start: usize,
    namespaces: &Namespaces,
    unprefixed: BindingIndex,
) -> Option<PlainName> {
    let (local, end) = ascii_qname(bytes, start)?;
    let binding =
        if local == start { unprefixed } else { namespaces.find(&bytes[start..local - 1])? };
    Some(PlainName { range: start..end, prefix_len: local - start, binding })
}

/// Reads the attributes from `at` on into `slots`. Gives the end of the tag, and whether it is
/// that of an empty element.
#[inline]
fn attributes_at(
    bytes: &[u8],
    mut at: usize,
    namespaces: &Namespaces,
    slots: &mut Vec<AttributeRanges>,
) -> Option<(usize, bool)> {
    loop {
        let start = match *bytes.get(at..)? {
            [b'>', ..] => return Some((at + 1, false)),
            [b'/', b'>', ..] => return Some((at + 2, true)),
            [b' ', b'A'..=b'z', ..] => at + 1,
            [..=b' ', ..] => scan::space_end(bytes, at),
            _ => return None,
        };
        if matches!(bytes.get(start)?, b'>' | b'/') {
            at = start;
            continue;
        }
        let PlainName { range: name, prefix_len, binding } =
            name_at(bytes, start, namespaces, NO_NAMESPACE)?;
        let [b'=', quote @ (b'"' | b'\''), ..] = *bytes.get(name.end..)? else {
            return None;
        };
        let value = name.end + 2..scan::value_end(bytes, name.end + 2, quote);
        let local = &bytes[name.start + prefix_len..name.end];
        let clashes = |slot: &AttributeRanges| {
            scan::same(&bytes[slot.name.start + slot.prefix_len..slot.name.end], local)
        };
        if *bytes.get(value.end)? != quote
            || local == b"xmlns"
            || slots.len() == MOST_ATTRIBUTES
            || slots.iter().any(clashes)
        {
            return None;
        }
        at = value.end + 1;
        slots.push(AttributeRanges { name, prefix_len, value, binding });
    }
}

impl Reader<'_> {
    #[inline]
    pub(super) fn plain_event(&mut self) -> Option<Event> {
        let (bytes, start) = (self.input.bytes(), self.input.pos);
        if bytes.get(start) == Some(&b'<') {
            return self.plain_tag();
        }
        let end = scan::text_end(bytes, start);
        (end > start).then(|| {
            self.set_plain_text(start..end);
            self.span = self.text_span.clone();
            self.input.pos = end;
            Event::Text
        })
    }

    /// Passes white space and unwanted comments, and says whether other markup is next.
    #[inline(always)]
    pub(super) fn pass_to_tag(&mut self) -> bool {
        loop {
            let bytes = self.input.bytes();
            let mut at = self.input.pos;
            if bytes.get(at) != Some(&b'<') {
                at = scan::space_end(bytes, at);
            }
            match bytes.get(at..) {
                Some([b'<', b'!', ..]) => self.input.pos = at,
                Some([b'<', ..]) => {
                    self.input.pos = at;
                    return true;
                }
                _ => return false,
            }
            match scan::comment_end(self.input.bytes(), at) {
                Some(end) if !self.options.comments => self.input.pos = end,
                _ => return false,
            }
        }
    }

    /// The tag whose `<` is next.
    #[inline]
    pub(super) fn plain_tag(&mut self) -> Option<Event> {
        let (bytes, start) = (self.input.bytes(), self.input.pos);
        if *bytes.get(start + 1)? == b'/' {
            return self.plain_end(start).then_some(Event::End);
        }
        let name = name_at(bytes, start + 1, &self.namespaces, self.namespaces.default_binding())?;
        self.plain_start(name).then_some(Event::Start)
    }

    /// The rest of the start tag whose name is `name`, if that is where the name ends.
    #[inline(always)]
    fn plain_start(&mut self, name: PlainName) -> bool {
        let (bytes, slots) = (self.input.bytes(), &mut self.attributes.slots);
        slots.clear();
        let (end, is_empty) = match bytes.get(name.range.end) {
            Some(b'>') => (name.range.end + 1, false),
            _ => match attributes_at(bytes, name.range.end, &self.namespaces, slots) {
                Some(found) => found,
                None => return false,
            },
        };
        let limits = &self.options.limits;
        if self.depth >= limits.get(Limit::DocumentDepth)
            || end - self.input.pos > limits.get(Limit::TokenSize)
        {
            return false;
        }
        self.attributes.are_copied = false;
        self.span = self.input.offset()..self.input.base + end;
        self.input.pos = end;
        self.open_plain(name, self.namespaces.len(), is_empty);
        true
    }

    /// Opens an element whose name is in the window.
    #[inline(always)]
    pub(super) fn open_plain(
        &mut self,
        name: PlainName,
        outer_bindings: BindingIndex,
        is_empty: bool,
    ) {
        let (base, names_end) = (self.input.base, self.names_end());
        self.element_names.truncate(names_end);
        self.element_names.push_str(&self.input.text[name.range.clone()]);
        let element = Element {
            name: names_end..names_end + name.range.len(),
            prefix_len: name.prefix_len,
            span: base + name.range.start..base + name.range.end,
            binding: name.binding,
            outer_bindings,
        };
        self.open(element, is_empty);
    }

    /// The end tag at `start`, if it is that of the innermost element.
    #[inline(always)]
    fn plain_end(&mut self, start: usize) -> bool {
        let name = &self.element_names.as_bytes()[self.elements[self.depth - 1].name.clone()];
        let end = start + name.len() + 3;
        let Some([b'<', b'/', found @ .., b'>']) = self.input.bytes().get(start..end) else {
            return false;
        };
        if !scan::same(found, name) || end - start > self.options.limits.get(Limit::TokenSize) {
            return false;
        }
        self.span = self.input.base + start..self.input.base + end;
        self.input.pos = end;
        self.close();
        true
    }

    /// A run of text, which may be empty, and the end tag after it.
    #[inline(always)]
    pub(super) fn plain_text_and_end(&mut self) -> bool {
        let start = self.input.pos;
        let end = scan::text_end(self.input.bytes(), start);
        let found = end - start <= self.options.limits.get(Limit::TokenSize) && self.plain_end(end);
        if found {
            self.set_plain_text(start..end);
        }
        found
    }

    #[inline(always)]
    fn set_plain_text(&mut self, range: Range<usize>) {
        self.text_span = self.input.base + range.start..self.input.base + range.end;
        self.text = Some(range);
    }
}
