//! A window on a document's text, or on the text of the entity being read.
//!
//! A window holds only characters that XML allows. It stops short of the first that is forbidden
//! or can't be decoded, and that fault is reported when the reader gets there.

mod feed;
#[cfg_attr(not(feature = "gzip"), path = "no_gzip.rs")]
mod gzip;
mod places;

use std::borrow::Cow;
use std::io::Read;
use std::mem;
use std::ops::Range;

use super::cursor::Cursor;
use super::encoding::{Detected, Undecodable, detect, has_new_line_ends};
use super::external::File;
use super::position::{CONTEXT, Excerpt, Lines, Mark};
use super::{Error, Options, Version, scan};
#[cfg(feature = "cli")]
pub(crate) use feed::is_version_1_1;
pub(crate) use feed::{Encoded, decode_text};
use feed::{Feed, declared_version};
pub(super) use gzip::Gzip;

pub(super) struct Input<'a> {
    pub text: Cow<'a, str>,
    /// How far the reader has come in `text`.
    pub pos: usize,
    /// The offset of the document's window.
    pub base: usize,
    /// Decoded text after the window, held back so that every excerpt is whole.
    ahead: String,
    /// `None` if the whole document is read in place.
    feed: Option<Feed>,
    /// Bytes that are at hand, and go into the feed a chunk at a time.
    at_hand: Option<&'a [u8]>,
    /// The most bytes to decode at once.
    chunk: usize,
    /// How much text the first read is to bring in, until that is done.
    first_window: usize,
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
    fn new(chunk: usize) -> Input<'a> {
        Input {
            text: Cow::Borrowed(""),
            pos: 0,
            base: 0,
            ahead: String::new(),
            feed: None,
            at_hand: None,
            chunk,
            first_window: 0,
            failure: None,
            suspended: Vec::new(),
            reference: 0..0,
            lines: Lines::new(Mark::origin(0)),
            pinned: Vec::new(),
        }
    }

    pub fn from_text(text: &'a str, options: &Options) -> Input<'a> {
        let (base, version) = declared_version(text);
        let body = &text[base..];
        let mut input =
            Input { base, lines: Lines::new(Mark::origin(base)), ..Input::new(options.chunk) };
        if has_new_line_ends(body, version) {
            (input.feed, input.at_hand) =
                (Some(Feed::new(Encoded::Utf8, options.limits)), Some(text.as_bytes()));
        } else {
            input.text = Cow::Borrowed(body);
            input.check_chars(0, version);
        }
        input
    }

    pub fn from_bytes(bytes: &'a [u8], options: &Options) -> Input<'a> {
        if let Ok(Detected { decoder, bom, .. }) = detect(bytes)
            && decoder.changes_nothing()
            && let Ok(text) = simdutf8::basic::from_utf8(&bytes[bom..])
        {
            let mut input = Input { text: Cow::Borrowed(text), ..Input::new(options.chunk) };
            input.check_chars(0, Version::V1_0);
            return input;
        }
        Input { at_hand: Some(bytes), ..Input::for_pieces(Encoded::AsDeclared, options) }
    }

    pub fn for_pieces(encoded: Encoded, options: &Options) -> Input<'a> {
        let feed = Some(Feed::new(encoded, options.limits));
        Input { feed, first_window: options.first_window, ..Input::new(options.chunk) }
    }

    /// The whole of an included document.
    pub fn for_included(file: &File) -> Input<'a> {
        let mut input = Input::for_entity(file);
        input.check_chars(0, declared_version(file.text()).1);
        input
    }

    /// The whole of an external entity, whose characters are checked already.
    pub fn for_entity(file: &File) -> Input<'a> {
        let text = Cow::Owned(file.text().to_owned());
        Input { text, pos: file.declaration_len, base: file.start, ..Input::new(0) }
    }

    /// Takes memory for a stream's text and bytes, before anything is read.
    pub fn adopt(&mut self, (mut text, bytes): (String, Vec<u8>)) {
        if let Some(feed) = &mut self.feed {
            text.clear();
            (self.text, feed.bytes) = (Cow::Owned(text), bytes);
        }
    }

    pub fn release(&mut self) -> (String, Vec<u8>) {
        match (&mut self.text, &mut self.feed) {
            (Cow::Owned(text), Some(feed)) => (mem::take(text), mem::take(&mut feed.bytes)),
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

    /// Whether an internal entity is being read. An external one has an input of its own.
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

    /// Whether the window that is being read may still grow.
    pub fn is_open(&self) -> bool {
        !self.in_entity() && self.is_document_open()
    }

    fn is_document_open(&self) -> bool {
        self.failure.is_none() && self.feed.as_ref().is_some_and(|feed| !feed.is_closed)
    }

    /// Lets the text before `pos` go, but for excerpts at the rising offsets in `wanted`.
    pub fn make_room(&mut self, wanted: impl Iterator<Item = usize>) {
        // A small document stays whole, so that every place in it has an excerpt.
        let spare = if self.pinned.is_empty() { 16 * self.chunk } else { self.chunk / 2 };
        if self.pos > spare + CONTEXT {
            self.discard(wanted);
        }
    }

    /// Whether more can be had without waiting for it.
    pub fn has_bytes_at_hand(&self) -> bool {
        self.at_hand.is_some()
    }

    pub fn take_bytes_at_hand(&mut self) {
        if let Some(mut bytes) = self.at_hand.take() {
            self.read_from(&mut bytes);
            self.at_hand = Some(bytes);
        }
    }

    /// Adds about a chunk to an open window.
    pub fn read_from(&mut self, stream: &mut dyn Read) {
        let (known, chunk) = (self.text.len(), self.chunk);
        // After a short read the end is likely to be next, and then nothing need be held back.
        let enough = known + (CONTEXT + char::MAX_LEN_UTF8).max(chunk / 2);
        let enough = enough.max(mem::take(&mut self.first_window));
        self.release_ahead();
        while self.text.len() < enough && self.is_document_open() {
            match self.feed.as_mut().map_or(Ok(()), |feed| feed.read(stream, chunk)) {
                Ok(()) => self.decode(chunk),
                Err(cause) => self.failure = Some(Error::io(self.base + self.text.len(), &cause)),
            }
        }
        if self.is_document_open() {
            let end = self.text.floor_char_boundary(self.text.len() - CONTEXT);
            self.ahead.extend([self.text.to_mut().drain(end..).as_str()]);
        }
        self.check_new_chars(known);
    }

    /// Adds a piece to an open window, or with `None` ends the document. Nothing is held back, so
    /// that all of the piece can be read at once.
    pub fn push(&mut self, piece: Option<&[u8]>) {
        let known = self.text.len();
        self.release_ahead();
        match (&mut self.feed, piece) {
            (Some(feed), Some(piece)) => feed.push(piece),
            (Some(feed), None) => feed.is_closed = true,
            (None, _) => {}
        }
        self.decode(usize::MAX);
        self.check_new_chars(known);
    }

    fn release_ahead(&mut self) {
        self.text.to_mut().push_str(&self.ahead);
        self.ahead.clear();
    }

    /// Of a packed document, `enough` bytes will do.
    fn decode(&mut self, enough: usize) {
        if let Some(feed) = &mut self.feed
            && let Err(Undecodable { text, error }) =
                feed.decode(self.text.to_mut(), self.base, enough)
        {
            (self.ahead, self.failure) = (text, Some(error));
        }
    }

    fn check_new_chars(&mut self, from: usize) {
        self.check_chars(from, self.feed.as_ref().map_or(Version::V1_0, |feed| feed.version));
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

/// Checks that XML allows every character of `text`.
pub(super) fn check_text(text: &str, version: Version) -> Result<(), Error> {
    scan::forbidden_char(text, version).map_or(Ok(()), |(at, c)| Err(forbidden(c, at, version)))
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
