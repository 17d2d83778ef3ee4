//! A window on a document's text, or on the text of the entity being read.
//!
//! A window holds only characters that XML allows. It stops short of the first that is forbidden
//! or can't be decoded, and that fault is reported when the reader gets there.

mod feed;
mod places;

use std::borrow::Cow;
use std::io::Read;
use std::mem;
use std::ops::Range;

use super::cursor::Cursor;
use super::declaration::Declaration;
use super::encoding::{Detected, Undecodable, detect, has_new_line_ends};
use super::position::{CONTEXT, Excerpt, Lines, Mark};
use super::{Error, Version, scan};
use feed::Feed;

pub(super) struct Input<'a> {
    pub text: Cow<'a, str>,
    /// How far the reader has come in `text`.
    pub pos: usize,
    /// The offset of the document's window.
    pub base: usize,
    /// Decoded text after the window, held back so that every excerpt is whole.
    ahead: String,
    feed: Option<Feed<'a>>,
    /// Why the window can't grow, unless the document has simply ended.
    failure: Option<Error>,
    /// The windows and positions to return to from entities, the document's first.
    suspended: Vec<(Cow<'a, str>, usize)>,
    /// The document's reference to the outermost entity being read.
    reference: Range<usize>,
    lines: Lines,
    /// Places before the window that may still be asked for, in order.
    pinned: Vec<Excerpt>,
}

impl<'a> Input<'a> {
    fn new(feed: Option<Feed<'a>>) -> Input<'a> {
        Input {
            text: Cow::Borrowed(""),
            pos: 0,
            base: 0,
            ahead: String::new(),
            feed,
            failure: None,
            suspended: Vec::new(),
            reference: 0..0,
            lines: Lines::new(Mark::origin(0)),
            pinned: Vec::new(),
        }
    }

    pub fn from_text(text: &'a str, chunk: usize) -> Input<'a> {
        let body = text.strip_prefix('\u{FEFF}').unwrap_or(text);
        let base = text.len() - body.len();
        let version = Declaration::parse(Cursor::new(body, base)).unwrap_or_default().version;
        let mut input = Input { base, lines: Lines::new(Mark::origin(base)), ..Input::new(None) };
        if has_new_line_ends(body, version) {
            input.feed = Some(Feed::from_text(body, version, chunk));
        } else {
            input.text = Cow::Borrowed(body);
            input.check_chars(0, version);
        }
        input
    }

    pub fn from_bytes(bytes: &'a [u8], chunk: usize) -> Input<'a> {
        if let Ok(Detected { decoder, bom, .. }) = detect(bytes)
            && decoder.changes_nothing()
            && let Ok(text) = simdutf8::basic::from_utf8(&bytes[bom..])
        {
            let mut input = Input { text: Cow::Borrowed(text), ..Input::new(None) };
            input.check_chars(0, Version::V1_0);
            return input;
        }
        Input::from_stream(bytes, chunk)
    }

    pub fn from_stream(stream: impl Read + 'a, chunk: usize) -> Input<'a> {
        Input::new(Some(Feed::new(stream, chunk)))
    }

    /// Takes memory for a stream's text and bytes, before anything is read.
    pub fn adopt(&mut self, (mut text, bytes): (String, Vec<u8>)) {
        if let Some(feed) = &mut self.feed {
            text.clear();
            (self.text, feed.bytes) = (Cow::Owned(text), bytes);
        }
    }

    pub fn release(self) -> (String, Vec<u8>) {
        match (self.text, self.feed) {
            (Cow::Owned(text), Some(feed)) => (text, feed.bytes),
            _ => Default::default(),
        }
    }

    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        self.text.as_bytes()
    }

    pub fn rest(&self) -> &str {
        &self.text[self.pos..]
    }

    /// A cursor on the next `len` bytes.
    pub fn cursor(&self, len: usize) -> Cursor<'_> {
        Cursor::new(&self.rest()[..len], self.offset())
    }

    #[inline(always)]
    pub fn offset(&self) -> usize {
        self.base + self.pos
    }

    /// Where the document has `span`: at the reference, if an entity is being read.
    pub fn place(&self, span: Range<usize>) -> Range<usize> {
        if self.in_entity() { self.reference.clone() } else { span }
    }

    /// Passes `len` bytes and gives their place.
    pub fn advance(&mut self, len: usize) -> Range<usize> {
        self.pos += len;
        self.place(self.offset() - len..self.offset())
    }

    pub fn in_entity(&self) -> bool {
        !self.suspended.is_empty()
    }

    /// Reads `text` next, in place of the reference at `reference`.
    pub fn enter(&mut self, text: String, reference: Range<usize>) {
        self.reference = reference;
        let outer = mem::replace(&mut self.text, Cow::Owned(text));
        self.suspended.push((outer, mem::take(&mut self.pos)));
    }

    pub fn leave(&mut self) {
        if let Some(outer) = self.suspended.pop() {
            (self.text, self.pos) = outer;
        }
    }

    /// The fault that the window stops short of, if it has got as far as that.
    pub fn failure(&self) -> Option<&Error> {
        self.failure.as_ref().filter(|_| !self.in_entity())
    }

    /// Adds text to the window, or says that there is no more. Text before `pos` may go, but for
    /// excerpts at the rising offsets in `wanted`.
    pub fn fill(&mut self, wanted: impl Iterator<Item = usize>) -> bool {
        let Some(feed) = &self.feed else {
            return false;
        };
        if feed.is_spent || self.failure.is_some() || self.in_entity() {
            return false;
        }
        // A small document stays whole, so that every place in it has an excerpt.
        let spare = if self.pinned.is_empty() { 16 * feed.chunk } else { feed.chunk / 2 };
        if self.pos > spare + CONTEXT {
            self.discard(wanted);
        }
        let known = self.text.len();
        self.extend();
        self.text.len() > known
    }

    fn extend(&mut self) {
        let Some(feed) = &mut self.feed else {
            return;
        };
        let text = self.text.to_mut();
        let known = text.len();
        text.push_str(&self.ahead);
        self.ahead.clear();
        // After a short read the end is likely to be next, and then nothing need be held back.
        let enough = (CONTEXT + char::MAX_LEN_UTF8).max(feed.chunk / 2);
        while !feed.is_spent && text.len() < known + enough {
            if let Err(Undecodable { text, error }) = feed.pull(text, self.base) {
                (self.ahead, self.failure, feed.is_spent) = (text, Some(error), true);
            }
        }
        if !feed.is_spent {
            let end = text.floor_char_boundary(text.len() - CONTEXT);
            self.ahead.extend([text.drain(end..).as_str()]);
        }
        let version = feed.version;
        self.check_chars(known, version);
    }

    /// Ends the window at the first forbidden character from `from` on.
    fn check_chars(&mut self, from: usize, version: Version) {
        let Some((at, c)) = scan::forbidden_char(&self.text[from..], version) else {
            return;
        };
        let at = from + at;
        let shown = self.text.floor_char_boundary(at + CONTEXT);
        self.ahead.insert_str(0, &self.text[at..shown]);
        match &mut self.text {
            Cow::Borrowed(text) => *text = &text[..at],
            Cow::Owned(text) => text.truncate(at),
        }
        self.failure = Some(forbidden(c, self.base + at, version));
    }
}

fn forbidden(c: char, at: usize, version: Version) -> Error {
    let code = u32::from(c);
    let what = if c.is_control() { "the control character" } else { "the non-character" };
    let message = format!("XML does not allow {what} U+{code:04X}");
    let help = match (c, version) {
        ('\0', _) => "the file may be binary, padded, or in UTF-16 with no byte-order mark".into(),
        ('\u{1}'..='\u{9F}', Version::V1_1) => format!("write it as `&#x{code:X};`"),
        _ => "remove it".to_owned(),
    };
    Error::malformed(at..at + c.len_utf8(), message).with_help(help)
}
