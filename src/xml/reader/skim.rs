//! Skimming: reading ahead through plain content with no events and no bookkeeping.
//!
//! It is for a caller that knows which tags to expect, and keeps track of the elements itself. A
//! skim changes nothing: whatever it declines is left for the reader, and [`Reader::resume_at`]
//! takes over what was read.

use std::borrow::Cow;
use std::ops::Range;

use super::fast::PlainName;
use super::{Reader, Stage};
use crate::limits::Limit;
use crate::names::ascii_qname;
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
    /// The end of `text` that is still to read.
    rest: &'r [u8],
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
    fn new(text: &'r str, position: usize) -> Skim<'r> {
        Skim { text, rest: &text.as_bytes()[position..] }
    }

    /// In the window.
    #[inline(always)]
    pub fn position(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    /// The same skim at a position that it, or a copy of it, has reached.
    #[inline(always)]
    pub fn at(&self, position: usize) -> Skim<'r> {
        Skim::new(self.text, position)
    }

    /// `str::get` would be a call.
    #[inline(always)]
    pub fn slice(&self, Range { start, end }: Range<usize>) -> Option<&'r str> {
        Some(self.text.split_at_checked(end)?.0.split_at_checked(start)?.1)
    }

    #[inline(always)]
    fn pass(&mut self, len: usize) -> Option<()> {
        self.rest = self.rest.get(len..)?;
        Some(())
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
            self.pass(scan::space_end(self.rest, 0))?;
            match *self.rest.first_chunk()? {
                [b'<', b'/'] => return Some(Ahead::EndTag),
                [b'<', b'!'] => self.pass(scan::comment_end(self.rest, 0)?)?,
                [b'<', _] => return Some(Ahead::StartTag),
                _ => return None,
            }
        }
    }

    /// Passes text that nobody needs, and comments, up to a tag.
    #[inline(always)]
    pub fn pass_text(&mut self) -> Option<Ahead> {
        loop {
            self.pass(scan::text_end(self.rest, 0))?;
            match *self.rest.first_chunk()? {
                [b'<', b'/'] => return Some(Ahead::EndTag),
                [b'<', b'!'] | [0..b'<' | b'='.., _] => {
                    self.pass(markup_in_text(self.text.get(self.position()..)?, None)?)?;
                }
                [b'<', _] => return Some(Ahead::StartTag),
            }
        }
    }

    /// Passes text up to the first markup or carriage return, and gives it if a tag is next.
    #[inline(always)]
    pub fn take_plain_text(&mut self) -> Option<&'r str> {
        let start = self.position();
        self.pass(scan::text_end(self.rest, 0))?;
        self.is_at_tag()?.then_some(())?;
        self.slice(start..self.position())
    }

    #[inline(always)]
    fn is_at_tag(&self) -> Option<bool> {
        Some(matches!(*self.rest.first_chunk()?, [b'<', second] if second != b'!'))
    }

    /// All the text up to the next tag, and where it is without any markup around it.
    #[inline(always)]
    pub fn take_text(&mut self) -> Option<(Cow<'r, str>, Range<usize>)> {
        let start = self.position();
        if let Some(text) = self.take_plain_text() {
            return Some((Cow::Borrowed(text), start..self.position()));
        }
        let (text, span, end) = self.gather_text(start)?;
        *self = self.at(end);
        Some((Cow::Owned(text), span))
    }

    /// The text from `start` on, its span, and where the next tag is. It is plain up to here.
    #[inline(never)]
    fn gather_text(mut self, mut start: usize) -> Option<(String, Range<usize>, usize)> {
        let (mut text, mut span) = (String::with_capacity(self.position() - start + 64), None);
        let mut widen = |by: Range<usize>| {
            if !by.is_empty() {
                span.get_or_insert(by.clone()).end = by.end;
            }
        };
        loop {
            let at = self.position();
            text.push_str(self.slice(start..at)?);
            widen(start..at);
            if self.is_at_tag()? {
                return Some((text, span.unwrap_or(at..at), at));
            }
            start = at + markup_in_text(self.text.get(at..)?, Some(&mut text))?;
            match self.rest {
                [b'<', b'!', b'[', ..] => widen(at + "<![CDATA[".len()..start - "]]>".len()),
                [b'<', ..] => {}
                _ => widen(at..start),
            }
            self.pass(scan::text_end(self.rest, start - at))?;
        }
    }

    /// What stands for the name in the start tag that is next. It may be no name at all.
    #[inline(always)]
    pub fn element_name(&self) -> Option<&'r str> {
        self.slice(self.position() + 1..self.position() + scan::word_end(self.rest, 1))
    }

    /// The same for the attribute that is next.
    #[inline(always)]
    pub fn attribute_name(&self) -> Option<&'r str> {
        self.slice(self.position()..self.position() + scan::word_end(self.rest, 0))
    }

    #[inline(always)]
    pub fn is_at(&self, literal: &Literal) -> bool {
        literal.strip_from(self.rest).is_some()
    }

    /// Whether the start tag that is next has this name, and not a longer one.
    #[inline(always)]
    pub fn is_start_tag(&self, start_tag: &Literal) -> bool {
        matches!(start_tag.strip_from(self.rest), Some([b'>' | b'/' | ..=b' ', ..]))
    }

    /// Passes the `<` and the name of a start tag whose name is known.
    #[inline(always)]
    pub fn enter_tag(&mut self, name_len: usize) -> Option<()> {
        self.pass(1 + name_len)
    }

    #[inline(always)]
    pub fn next_in_tag(&mut self) -> Option<InTag> {
        let (rest, next) = match self.rest {
            [b'>', rest @ ..] => (rest, InTag::Content),
            [b' ', rest @ ..] if matches!(rest, [b'A'..=u8::MAX, ..]) => (rest, InTag::Attribute),
            [b'/', b'>', rest @ ..] => (rest, InTag::NoContent),
            [..=b' ', ..] => match self.rest.get(scan::space_end(self.rest, 0)..)? {
                [b'>', rest @ ..] => (rest, InTag::Content),
                [b'/', b'>', rest @ ..] => (rest, InTag::NoContent),
                rest => (rest, InTag::Attribute),
            },
            _ => return None,
        };
        self.rest = rest;
        Some(next)
    }

    /// Passes the attribute that is known to be next, if its value needs no normalizing, and gives
    /// where that is.
    #[inline(always)]
    pub fn pass_plain_attribute(&mut self, name_len: usize) -> Option<Range<usize>> {
        let [b'=', quote @ (b'"' | b'\''), value @ ..] = self.rest.get(name_len..)? else {
            return None;
        };
        let (start, len) = (self.text.len() - value.len(), scan::value_end(value, 0, *quote));
        self.rest = value.get(len..)?.strip_prefix(&[*quote])?;
        Some(start..start + len)
    }

    /// The normalized value of the attribute that is known to be next, and where it is.
    #[inline(always)]
    pub fn take_attribute(&mut self, name_len: usize) -> Option<(Cow<'r, str>, Range<usize>)> {
        if let Some(span) = self.pass_plain_attribute(name_len) {
            return Some((Cow::Borrowed(self.slice(span.clone())?), span));
        }
        let (value, span) = unusual_value(self.text, self.position() + name_len)?;
        *self = self.at(span.end + 1);
        Some((value, span))
    }

    /// Passes the end tag that is next, if it is this one.
    #[inline(always)]
    pub fn pass_end_tag(&mut self, end_tag: &Literal) -> Option<()> {
        self.rest = end_tag.strip_from(self.rest).or_else(|| after_spaced(end_tag, self.rest))?;
        Some(())
    }

    /// Passes the element that is next if it has no attributes or children. `declared` is the last
    /// prefix that was found to be so.
    #[inline(always)]
    fn pass_leaf(&mut self, namespaces: &Namespaces, declared: &mut &'r [u8]) -> Option<()> {
        let (local, end) = ascii_qname(self.rest, 1)?;
        let (name, rest) = self.rest[1..].split_at(end - 1);
        if local > 1 {
            let prefix = &name[..local - 2];
            (scan::same(prefix, declared) || namespaces.find(prefix).is_some()).then_some(())?;
            *declared = prefix;
        }
        self.rest = rest.strip_prefix(b">")?;
        self.pass_text()?;
        let (tag, rest) = self.rest.split_at_checked(name.len() + 3)?;
        let [b'<', b'/', found @ .., b'>'] = tag else { return None };
        scan::same(found, name).then(|| self.rest = rest)
    }
}

/// The length of what interrupts a run of text at the start of `rest`, if it is surely well-formed.
/// What it stands for is added to `text`.
#[inline(never)]
fn markup_in_text(rest: &str, text: Option<&mut String>) -> Option<usize> {
    let (c, length) = match rest.as_bytes() {
        [b'\r', b'\n', ..] => ('\n', 2),
        [b'\r', _, ..] => ('\n', 1),
        [b']', b']', b'>', ..] => return None,
        [b']', _, _, ..] => (']', 1),
        [b'&', b'l', b't', b';', ..] => ('<', 4),
        [b'&', b'g', b't', b';', ..] => ('>', 4),
        [b'&', b'a', b'm', b'p', b';', ..] => ('&', 5),
        [b'&', b'q', b'u', b'o', b't', b';', ..] => ('"', 6),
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
            return Some("<![CDATA[]]>".len() + length);
        }
        comment => return scan::comment_end(comment, 0),
    };
    text.into_iter().for_each(|text| text.push(c));
    Some(length)
}

/// A value that has white space around its `=`, or needs normalizing, and where it is in `text`.
#[inline(never)]
fn unusual_value(text: &str, name_end: usize) -> Option<(Cow<'_, str>, Range<usize>)> {
    let bytes = text.as_bytes();
    let equals =
        Some(scan::space_end(bytes, name_end)).filter(|&at| bytes.get(at) == Some(&b'='))?;
    let start = scan::space_end(bytes, equals + 1) + 1;
    let quote = *bytes.get(start - 1).filter(|quote| matches!(quote, b'"' | b'\''))?;
    let plain = scan::value_end(bytes, start, quote);
    let end = plain + scan::position(bytes.get(plain..)?, quote)?;
    let literal = text.get(start..end)?;
    let value =
        if end == plain { literal.into() } else { normalize_without_entities(literal)?.into() };
    Some((value, start..end))
}

/// What follows an end tag that has white space before its `>`.
#[cold]
#[inline(never)]
fn after_spaced<'r>(end_tag: &Literal, bytes: &'r [u8]) -> Option<&'r [u8]> {
    let rest = bytes.strip_prefix(end_tag.bytes().strip_suffix(b">")?)?;
    rest[scan::space_end(rest, 0)..].strip_prefix(b">")
}

impl Reader<'_> {
    /// Starts a skim at the next event, if plain content may be there. No token in it passes a
    /// limit, and it passes comments even if they are wanted.
    #[inline]
    pub fn skim(&self) -> Option<Skim<'_>> {
        self.is_plain.then(|| self.skim_here())
    }

    /// Starts a skim at the root's start tag, if that is next and there is no DTD.
    pub fn skim_root(&self) -> Option<Skim<'_>> {
        let may_be_next =
            self.stage == Stage::Prolog && self.open_comment.is_none() && self.awaited == 0;
        let mut skim = (may_be_next && self.options.fast_path).then(|| self.skim_here())?;
        (skim.pass_space()? == Ahead::StartTag).then_some(skim)
    }

    #[inline]
    fn skim_here(&self) -> Skim<'_> {
        let (text, at) = (&*self.input.text, self.input.pos);
        let reach = REACH.min(self.options.limits.get(Limit::TokenSize));
        Skim::new(&text[..text.floor_char_boundary(at + reach)], at)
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
        let (mut passed, mut prefix) = (skim.position(), &[][..]);
        while let Some(ahead) = skim.pass_text() {
            passed = skim.position();
            if ahead == Ahead::EndTag || skim.pass_leaf(&self.namespaces, &mut prefix).is_none() {
                break;
            }
            passed = skim.position();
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
            let skim = Skim::new(&self.input.text, start);
            let name = reread_tag(skim, &self.input, &mut self.namespaces)
                .expect("the skim has read this tag");
            self.open_plain(name, outer_bindings, false);
        }
        (self.input.pos, self.stage, self.is_plain) = (position, Stage::Content, self.depth > 0);
    }
}

/// Declares the namespaces of a start tag that is well-formed, and gives its name.
fn reread_tag(
    mut skim: Skim<'_>,
    input: &Input<'_>,
    namespaces: &mut Namespaces,
) -> Option<PlainName> {
    let (start, name) = (skim.position() + 1, skim.element_name()?);
    skim.enter_tag(name.len())?;
    while skim.next_in_tag()? == InTag::Attribute {
        let (at, attribute) = (input.base + skim.position(), skim.attribute_name()?);
        let (value, _) = skim.take_attribute(attribute.len())?;
        if let Some(prefix) = declared_prefix(attribute) {
            namespaces.push(prefix, &value, Some(input.mark(at)));
        }
    }
    let prefix_len = name.bytes().position(|byte| byte == b':').map_or(0, |colon| colon + 1);
    let binding = namespaces.resolve(&name[..prefix_len.saturating_sub(1)])?;
    Some(PlainName { range: start..start + name.len(), prefix_len, binding })
}
