//! Skimming: reading ahead through plain content with no events and no bookkeeping.
//!
//! It is for a caller that knows which tags to expect, and keeps track of the elements itself. A
//! skim changes nothing: whatever it declines is left for the reader, and [`Reader::resume_at`]
//! takes over what was read.

use super::Reader;
use super::fast::{Name, name_at, simple_name_end};
use crate::limits::Limit;
use crate::names::{NamespaceId, is_name_char, split_qname};
use crate::xml::namespaces::{BindingIndex, NO_NAMESPACE, Namespaces};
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

/// A name that a skim has come to, resolved.
pub(crate) struct SkimmedName<'r> {
    pub written: &'r str,
    pub local: &'r str,
    pub namespace: Option<NamespaceId>,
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
                [b'<', b'!'] => self.at = scan::comment_end(self.bytes(), self.at)?,
                [b'<', _] => return Some(Ahead::StartTag),
                _ => self.at = harmless_end(self.bytes(), self.at)?,
            }
        }
    }

    /// A run of text that stands for itself. It is all of a value if an end tag follows.
    #[inline(always)]
    pub fn take_text(&mut self) -> Option<&'r str> {
        let start = self.at;
        self.at = scan::text_end(self.bytes(), start);
        self.slice(start, self.at)
    }

    /// Whether the start tag that is next has this name.
    #[inline(always)]
    pub fn is_start_tag(&self, name: &Literal) -> bool {
        matches!(name.byte_after(self.bytes(), self.at + 1), Some(b'>' | b'/' | ..=b' '))
    }

    /// Passes the `<` and the name of a start tag that is known to have it.
    #[inline(always)]
    pub fn enter_tag(&mut self, name: &Literal) {
        self.at += 1 + name.len();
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
        name.byte_after(self.bytes(), self.at) == Some(b'=')
    }

    /// The value of the attribute that is known to be next, if it stands for itself.
    #[inline(always)]
    pub fn take_attribute(&mut self, name_len: usize) -> Option<&'r str> {
        let start = self.at + name_len + 2;
        let [b'=', quote @ (b'"' | b'\'')] = *self.bytes().get(start - 2..)?.first_chunk()? else {
            return None;
        };
        let end = scan::value_end(self.bytes(), start, quote);
        self.at = end + 1;
        (*self.bytes().get(end)? == quote).then(|| self.slice(start, end))?
    }

    /// Passes the end tag that is next, if it has this name.
    #[inline(always)]
    pub fn pass_end_tag(&mut self, name: &Literal) -> Option<()> {
        let is_end = self.bytes().get(self.at..)?.first_chunk() == Some(b"</");
        (is_end && name.byte_after(self.bytes(), self.at + 2) == Some(b'>'))
            .then(|| self.at += name.len() + 3)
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

/// The end of what interrupts a run of text at `start`, if it is surely well-formed.
#[inline(never)]
fn harmless_end(bytes: &[u8], start: usize) -> Option<usize> {
    let length = match &bytes[start..] {
        [b']', b']', ..] => return None,
        [b'\r' | b']', _, ..] => 1,
        rest => [&b"&amp;"[..], b"&lt;", b"&gt;", b"&quot;", b"&apos;"]
            .into_iter()
            .find(|reference| rest.starts_with(reference))?
            .len(),
    };
    Some(start + length)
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

    /// The name in the start tag that `skim` has come to, if it is plain.
    pub fn skimmed_element<'r>(&self, skim: Skim<'r>) -> Option<SkimmedName<'r>> {
        self.skimmed_name(skim.text, skim.at + 1, self.namespaces.default_binding())
    }

    /// The name of the attribute that `skim` has come to, if it is plain and declares nothing.
    pub fn skimmed_attribute<'r>(&self, skim: Skim<'r>) -> Option<SkimmedName<'r>> {
        self.skimmed_name(skim.text, skim.at, NO_NAMESPACE).filter(|name| name.written != "xmlns")
    }

    fn skimmed_name<'r>(
        &self,
        text: &'r str,
        start: usize,
        unprefixed: BindingIndex,
    ) -> Option<SkimmedName<'r>> {
        let Name { range, prefix_len, binding } = self.any_name_at(text, start, unprefixed)?;
        let (written, namespace) = (&text[range], self.namespaces.id(binding));
        Some(SkimmedName { written, local: &written[prefix_len..], namespace })
    }

    /// As [`name_at`], but also beyond ASCII.
    fn any_name_at(&self, text: &str, start: usize, unprefixed: BindingIndex) -> Option<Name> {
        let is_whole = |name: &Name| text.as_bytes()[name.range.end].is_ascii();
        name_at(text.as_bytes(), start, &self.namespaces, unprefixed)
            .filter(|name| name.range.end < text.len() && is_whole(name))
            .or_else(|| {
                let rest = text.get(start..)?;
                let written = &rest[..rest.find(|c| !is_name_char(c))?];
                let (binding, local) = match split_qname(written)? {
                    ("", local) => (unprefixed, local),
                    (prefix, local) => (self.namespaces.resolve(prefix)?, local),
                };
                let (range, prefix_len) =
                    (start..start + written.len(), written.len() - local.len());
                Some(Name { range, prefix_len, binding })
            })
    }

    /// Goes on from a position that a skim has reached between two tags. The skim has read whole
    /// elements, and the start tags at `unclosed`.
    pub fn resume_at(&mut self, position: usize, unclosed: impl Iterator<Item = usize>) {
        for start in unclosed {
            let default = self.namespaces.default_binding();
            let name = self.any_name_at(&self.input.text, start + 1, default);
            self.open_plain(name.expect("the skim has read this name"), false);
        }
        self.input.pos = position;
    }
}
