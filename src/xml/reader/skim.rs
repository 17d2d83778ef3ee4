//! Skimming: reading ahead through plain content with no events and no bookkeeping.
//!
//! It is for a caller that knows which tags to expect, and keeps track of the elements itself. A
//! skim changes nothing: whatever it declines is left for the reader, and [`Reader::resume_at`]
//! takes over what was read.

use std::borrow::Cow;
use std::ops::Range;

use super::Reader;
use super::fast::{PlainName, simple_name_end};
use crate::limits::Limit;
use crate::xml::Version;
use crate::xml::cursor::{Cursor, Reference, predefined, push_normalized};
use crate::xml::dtd::normalize_without_entities;
use crate::xml::input::Input;
use crate::xml::namespaces::{Namespaces, declared_prefix};
use crate::xml::scan::{self, Literal};

/// The most bytes in one skim, which bounds what the caller piles up meanwhile.
const REACH: usize = 128 << 10;

/// A place in the reader's window.
#[derive(Clone, Copy)]
pub(crate) struct Skim<'r> {
    text: &'r str,
    at: usize,
}

/// The kind of tag that a skim has come to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ahead {
    StartTag,
    EndTag,
}

/// What comes next in a start tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum InTag {
    Attribute,
    /// `>`
    Content,
    /// `/>`
    NoContent,
}

impl<'r> Skim<'r> {
    #[inline(always)]
    fn bytes(&self) -> &'r [u8] {
        self.text.as_bytes()
    }

    /// `str::get` would be a call.
    #[inline(always)]
    fn slice(&self, start: usize, end: usize) -> Option<&'r str> {
        Some(self.text.split_at_checked(end)?.0.split_at_checked(start)?.1)
    }

    #[inline(always)]
    pub fn position(&self) -> usize {
        self.at
    }

    /// Whether only white space and comments stand before an end tag.
    #[inline]
    pub fn is_before_end_tag(mut self) -> bool {
        self.pass_space() == Some(Ahead::EndTag)
    }

    /// Passes white space and comments, up to a tag.
    #[inline(always)]
    pub fn pass_space(&mut self) -> Option<Ahead> {
        loop {
            if self.bytes().get(self.at) != Some(&b'<') {
                self.at = scan::space_end(self.bytes(), self.at);
            }
            match *self.bytes().get(self.at..)?.first_chunk()? {
                [b'<', b'/'] => return Some(Ahead::EndTag),
                [b'<', b'!'] => self.at = scan::comment_end(self.bytes(), self.at)?,
                [b'<', _] => return Some(Ahead::StartTag),
                _ => return None,
            }
        }
    }

    /// Passes text that nobody needs, and comments, up to a tag.
    #[inline(always)]
    pub fn pass_text(&mut self) -> Option<Ahead> {
        loop {
            self.at = scan::text_end(self.bytes(), self.at);
            match *self.bytes().get(self.at..)?.first_chunk()? {
                [b'<', b'/'] => return Some(Ahead::EndTag),
                [b'<', b'!'] | [0..b'<' | b'='.., _] => self.at = self.pass_markup_in_text(None)?,
                [b'<', _] => return Some(Ahead::StartTag),
            }
        }
    }

    /// All the text up to the next tag, and where it is without any markup around it.
    #[inline(always)]
    pub fn take_text(&mut self) -> Option<(Cow<'r, str>, Range<usize>)> {
        let start = self.at;
        self.at = scan::text_end(self.bytes(), start);
        if self.is_at_tag()? {
            return Some((Cow::Borrowed(self.slice(start, self.at)?), start..self.at));
        }
        let (text, span, end) = self.gather_text(start)?;
        self.at = end;
        Some((Cow::Owned(text), span))
    }

    #[inline(always)]
    fn is_at_tag(&self) -> Option<bool> {
        let [first, second] = *self.bytes().get(self.at..)?.first_chunk()?;
        Some(first == b'<' && second != b'!')
    }

    /// The text from `start` on, its span, and where the next tag is.
    #[inline(never)]
    fn gather_text(mut self, mut start: usize) -> Option<(String, Range<usize>, usize)> {
        let (mut text, mut span) = (String::with_capacity(self.at - start + 64), None);
        let mut widen = |by: Range<usize>| {
            if !by.is_empty() {
                span.get_or_insert(by.clone()).end = by.end;
            }
        };
        loop {
            text.push_str(self.slice(start, self.at)?);
            widen(start..self.at);
            if self.is_at_tag()? {
                return Some((text, span.unwrap_or(self.at..self.at), self.at));
            }
            start = self.pass_markup_in_text(Some(&mut text))?;
            match self.bytes()[self.at..] {
                [b'<', b'!', b'[', ..] => widen(self.at + "<![CDATA[".len()..start - "]]>".len()),
                [b'<', ..] => {}
                _ => widen(self.at..start),
            }
            self.at = scan::text_end(self.bytes(), start);
        }
    }

    /// The end of what interrupts a run of text here, if it is surely well-formed. What it stands
    /// for is added to `text`.
    #[inline(never)]
    fn pass_markup_in_text(self, text: Option<&mut String>) -> Option<usize> {
        let rest = self.text.get(self.at..)?;
        let (c, length) = match rest.as_bytes() {
            [b'\r', b'\n', ..] => ('\n', 2),
            [b'\r', _, ..] => ('\n', 1),
            [b']', b']', b'>', ..] => return None,
            [b']', _, _, ..] => (']', 1),
            [b'&', b'l', b't', b';', ..] => ('<', 4),
            [b'&', b'g', b't', b';', ..] => ('>', 4),
            [b'&', ..] => {
                // XML 1.0 allows fewer characters than 1.1, so what it takes is safe in both.
                let mut cursor = Cursor::new(rest, 0);
                match cursor.reference(Version::V1_0).ok()? {
                    Reference::Char(c) => (c, cursor.offset()),
                    Reference::Entity(name) => (predefined(name)?, cursor.offset()),
                }
            }
            [b'<', b'!', b'[', ..] => {
                let content = rest.strip_prefix("<![CDATA[")?;
                let length = scan::cdata_end(content.as_bytes())?;
                text.into_iter().for_each(|text| push_normalized(text, &content[..length]));
                return Some(self.at + "<![CDATA[]]>".len() + length);
            }
            _ => return scan::comment_end(self.bytes(), self.at),
        };
        text.into_iter().for_each(|text| text.push(c));
        Some(self.at + length)
    }

    /// What stands for the name in the start tag that is next. It may be no name at all.
    #[inline(always)]
    pub fn element_name(&self) -> Option<&'r str> {
        self.slice(self.at + 1, scan::word_end(self.bytes(), self.at + 1))
    }

    /// The same for the attribute that is next.
    #[inline(always)]
    pub fn attribute_name(&self) -> Option<&'r str> {
        self.slice(self.at, scan::word_end(self.bytes(), self.at))
    }

    /// Whether the start tag that is next has this name.
    #[inline(always)]
    pub fn is_start_tag(&self, name: &Literal) -> bool {
        matches!(name.byte_after(self.bytes(), self.at + 1), Some(b'>' | b'/' | ..=b' '))
    }

    /// Passes the `<` and the name of a start tag whose name is known.
    #[inline(always)]
    pub fn enter_tag(&mut self, name_len: usize) {
        self.at += 1 + name_len;
    }

    #[inline(always)]
    pub fn next_in_tag(&mut self) -> Option<InTag> {
        let (length, next) = match *self.bytes().get(self.at..)?.first_chunk()? {
            [b'>', _] => (1, InTag::Content),
            [b' ', b'A'..=u8::MAX] => (1, InTag::Attribute),
            [b'/', b'>'] => (2, InTag::NoContent),
            [..=b' ', _] => {
                self.at = scan::space_end(self.bytes(), self.at);
                match *self.bytes().get(self.at..)?.first_chunk()? {
                    [b'>', _] => (1, InTag::Content),
                    [b'/', b'>'] => (2, InTag::NoContent),
                    _ => (0, InTag::Attribute),
                }
            }
            _ => return None,
        };
        self.at += length;
        Some(next)
    }

    /// Whether the attribute that is next has this name.
    #[inline(always)]
    pub fn is_attribute(&self, name: &Literal) -> bool {
        matches!(name.byte_after(self.bytes(), self.at), Some(b'=' | ..=b' '))
    }

    /// The normalized value of the attribute that is known to be next, and where it is.
    #[inline(always)]
    pub fn take_attribute(&mut self, name_len: usize) -> Option<(Cow<'r, str>, Range<usize>)> {
        let start = self.at + name_len + 2;
        if let [b'=', quote @ (b'"' | b'\'')] = *self.bytes().get(start - 2..)?.first_chunk()?
            && let end = scan::value_end(self.bytes(), start, quote)
            && *self.bytes().get(end)? == quote
        {
            self.at = end + 1;
            return Some((Cow::Borrowed(self.slice(start, end)?), start..end));
        }
        let (value, span) = self.unusual_value(start - 2)?;
        self.at = span.end + 1;
        Some((value, span))
    }

    /// A value that has white space around its `=`, or needs normalizing.
    #[inline(never)]
    fn unusual_value(self, name_end: usize) -> Option<(Cow<'r, str>, Range<usize>)> {
        let bytes = self.bytes();
        let equals =
            Some(scan::space_end(bytes, name_end)).filter(|&at| bytes.get(at) == Some(&b'='))?;
        let start = scan::space_end(bytes, equals + 1) + 1;
        let quote = *bytes.get(start - 1).filter(|quote| matches!(quote, b'"' | b'\''))?;
        let plain = scan::value_end(bytes, start, quote);
        let end = plain + memchr::memchr(quote, bytes.get(plain..)?)?;
        let literal = self.slice(start, end)?;
        let value =
            if end == plain { literal.into() } else { normalize_without_entities(literal)?.into() };
        Some((value, start..end))
    }

    /// Passes the end tag that is next, if it has this name.
    #[inline(always)]
    pub fn pass_end_tag(&mut self, name: &Literal) -> Option<()> {
        let is_end = self.bytes().get(self.at..)?.first_chunk() == Some(b"</");
        let mut end = self.at + 2 + name.len();
        if !is_end || name.byte_after(self.bytes(), self.at + 2) != Some(b'>') {
            end = self.unusual_end_tag(name)?;
        }
        self.at = end + 1;
        Some(())
    }

    /// Where the `>` is of an end tag that has white space in it, or is near the window's end.
    #[inline(never)]
    fn unusual_end_tag(self, name: &Literal) -> Option<usize> {
        let rest = self.bytes().get(self.at..)?.strip_prefix(b"</")?;
        let end = scan::space_end(self.bytes(), self.at + 2 + name.len());
        (name.is_prefix_of(rest) && self.bytes().get(end) == Some(&b'>')).then_some(end)
    }

    /// Passes the element that is next if it has no attributes or children. `declared` is the last
    /// prefix that was found to be so.
    #[inline(always)]
    fn pass_leaf(&mut self, namespaces: &Namespaces, declared: &mut &'r [u8]) -> Option<()> {
        let (bytes, start) = (self.bytes(), self.at + 1);
        let mut end = simple_name_end(bytes, start)?;
        if *bytes.get(end)? == b':' {
            let prefix = &bytes[start..end];
            (scan::same(prefix, declared) || namespaces.find(prefix).is_some()).then_some(())?;
            (*declared, end) = (prefix, simple_name_end(bytes, end + 1)?);
        }
        self.at = Some(end + 1).filter(|_| bytes.get(end) == Some(&b'>'))?;
        self.pass_text()?;
        let tag = self.at..self.at + (end - start) + 3;
        let [b'<', b'/', name @ .., b'>'] = bytes.get(tag.clone())? else { return None };
        scan::same(name, &bytes[start..end]).then(|| self.at = tag.end)
    }
}

impl Reader<'_> {
    /// Starts a skim at the next event, if plain content may be there. No token in it passes a
    /// limit, and it passes comments even if they are wanted.
    #[inline]
    pub fn skim(&self) -> Option<Skim<'_>> {
        if !self.is_plain {
            return None;
        }
        let (text, at) = (&*self.input.text, self.input.pos);
        let reach = REACH.min(self.options.limits.get(Limit::TokenSize));
        Some(Skim { text: &text[..text.floor_char_boundary(at + reach)], at })
    }

    /// The offset in the document of a skim's position.
    #[inline]
    pub fn offset_of(&self, position: usize) -> usize {
        self.input.base + position
    }

    /// Passes text, and elements that have nothing but text, as in documentation.
    #[inline]
    pub(super) fn pass_leaves(&mut self) {
        let has_room = self.depth < self.options.limits.get(Limit::DocumentDepth);
        let Some(mut skim) = self.skim().filter(|_| has_room) else { return };
        let (mut passed, mut prefix) = (skim.at, &[][..]);
        while let Some(ahead) = skim.pass_text() {
            passed = skim.at;
            if ahead == Ahead::EndTag || skim.pass_leaf(&self.namespaces, &mut prefix).is_none() {
                break;
            }
            passed = skim.at;
        }
        self.input.pos = passed;
    }

    /// Goes on from a position that a skim has reached between two tags. The skim has read whole
    /// elements, the last of which starts at `last_ended`, and the start tags at `unclosed`.
    pub fn resume_at(
        &mut self,
        position: usize,
        last_ended: Option<usize>,
        unclosed: impl Iterator<Item = usize>,
    ) {
        self.last_ended = last_ended.map_or(self.last_ended, |start| self.offset_of(start + 1));
        for start in unclosed {
            let outer_bindings = self.namespaces.len();
            let skim = Skim { text: &self.input.text, at: start };
            let name = reread_tag(skim, &self.input, &mut self.namespaces)
                .expect("the skim has read this tag");
            self.open_plain(name, outer_bindings, false);
        }
        self.input.pos = position;
    }
}

/// Declares the namespaces of a start tag that is well-formed, and gives its name.
fn reread_tag(
    mut skim: Skim<'_>,
    input: &Input<'_>,
    namespaces: &mut Namespaces,
) -> Option<PlainName> {
    let (start, name) = (skim.at + 1, skim.element_name()?);
    skim.enter_tag(name.len());
    while skim.next_in_tag()? == InTag::Attribute {
        let (at, attribute) = (input.base + skim.at, skim.attribute_name()?);
        let (value, _) = skim.take_attribute(attribute.len())?;
        if let Some(prefix) = declared_prefix(attribute) {
            namespaces.push(prefix, &value, Some(input.mark(at)));
        }
    }
    let prefix_len = name.bytes().position(|byte| byte == b':').map_or(0, |colon| colon + 1);
    let binding = namespaces.resolve(&name[..prefix_len.saturating_sub(1)])?;
    Some(PlainName { range: start..start + name.len(), prefix_len, binding })
}
