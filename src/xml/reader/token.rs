//! Getting a whole token into the window.
//!
//! Where that takes a piece that has not come yet, the step is given up with an error that
//! [is waiting](Error::is_waiting), and later begun again. So no step passes text or changes the
//! reader before it has its whole token.

use std::io::Read;

use quick_xml::parser::{ElementParser, Parser};

use super::{Reader, Stage};
use crate::limits::Limit;
use crate::names::is_name_char;
use crate::xml::error::{Error, Result};
use crate::xml::external::is_external;
use crate::xml::input::Input;

/// How much of the window a token takes up.
#[derive(Clone, Copy)]
pub(super) struct Token {
    pub len: usize,
    /// False if the input ended first.
    pub is_whole: bool,
}

/// A longer token is searched again only when it has grown by a quarter, so that a huge one in
/// small pieces takes linear time.
const LONG_TOKEN: usize = 4096;

impl<'a> Reader<'a> {
    /// Gives a waiting reader the next piece of the document.
    pub fn push(&mut self, piece: &[u8]) {
        if let Some(input) = self.make_room() {
            input.push(Some(piece));
        }
    }

    /// Tells a waiting reader that the document has ended.
    pub fn close_input(&mut self) {
        if let Some(processor) = &mut self.xinclude {
            processor.written_mut().close_input();
        } else if self.input.is_open() {
            self.input.push(None);
        }
    }

    /// Gives a waiting reader the next bytes of a stream, or the end of it.
    pub fn read_from(&mut self, stream: &mut dyn Read) {
        if let Some(input) = self.make_room() {
            input.read_from(stream);
        }
    }

    /// The document's input, if its window may grow. If so, this may move the window.
    fn make_room(&mut self) -> Option<&mut Input<'a>> {
        let run = self.open_run.as_ref().map(|run| run.start);
        let reader = match self.xinclude.is_some() {
            true => self.xinclude.as_mut()?.written_mut(),
            false => self,
        };
        if !reader.input.is_open() {
            return None;
        }
        let open = reader.elements[..reader.depth].iter();
        let tags = open.map(|open| open.span.start.saturating_sub(1));
        let section = match reader.stage {
            Stage::Cdata(start) => Some(start),
            _ => reader.open_comment,
        };
        // A run of text may have started in another file, or before an open `xi:include`.
        let innermost = tags.clone().next_back().unwrap_or(0);
        let run = run.filter(|&start| start >= innermost && !is_external(start));
        let sibling = reader.last_child_of(reader.depth).filter(|&name| !is_external(name));
        let tags = tags.chain(sibling.map(|name| name - 1));
        reader.input.make_room(tags.chain(run).chain(section));
        Some(&mut reader.input)
    }

    /// Adds text to the window, or says that there is no more. This may move the window.
    pub(super) fn fill(&mut self) -> Result<bool> {
        if !self.input.is_open() {
            return Ok(false);
        } else if !self.input.has_bytes_at_hand() {
            let held = self.input.rest().len();
            self.awaited = if held > LONG_TOKEN { held + held / 4 } else { 0 };
            return Err(Error::waiting(self.input.offset()));
        }
        self.make_room();
        self.input.take_bytes_at_hand();
        Ok(true)
    }

    /// Goes on waiting, if too little has come for another try.
    pub(super) fn check_awaited(&mut self) -> Result<()> {
        if self.input.rest().len() < self.awaited && self.input.is_open() {
            return Err(Error::waiting(self.input.offset()));
        }
        self.awaited = 0;
        Ok(())
    }

    /// What is left of the window, with at least `len` bytes if the input has them.
    pub(super) fn look_ahead(&mut self, len: usize) -> Result<&[u8]> {
        while self.input.rest().len() < len && self.fill()? {}
        Ok(self.input.rest().as_bytes())
    }

    /// What is left of the window, with just enough to tell what kind of token is next. A tag at
    /// the end of a piece is then read without waiting for the next piece.
    pub(super) fn look_at_token(&mut self) -> Result<&[u8]> {
        loop {
            let is_enough = match self.input.rest().as_bytes() {
                [] | [b'<' | b'\r' | b']'] | [b']', b']'] => false,
                [b'<', b'!', b'-', b'-', ..] => true,
                rest @ [b'<', b'!', ..] => rest.len() >= "<![CDATA[".len(),
                _ => true,
            };
            if is_enough || !self.fill()? {
                return Ok(self.input.rest().as_bytes());
            }
        }
    }

    /// Brings in the token that is next. From its byte `skip` on, `find_last` is given each new
    /// piece of text until it finds the token's last byte there.
    pub(super) fn token(
        &mut self,
        skip: usize,
        mut find_last: impl FnMut(&str) -> Option<usize>,
    ) -> Result<Token> {
        let mut seen = skip;
        loop {
            let rest = self.input.rest();
            let last = find_last(&rest[seen..]);
            seen = last.map_or(rest.len(), |last| seen + last + 1);
            self.check_limit(Limit::TokenSize, seen, self.input.offset()..self.input.offset())?;
            if last.is_some() || !self.fill()? {
                return Ok(Token { len: seen, is_whole: last.is_some() });
            }
        }
    }

    /// A tag. No tag holds a `<`, so a broken one ends there at the latest.
    pub(super) fn tag_token(&mut self) -> Result<Token> {
        let mut parser = ElementParser::default();
        self.token(1, |text| {
            let stop = memchr::memchr(b'<', text.as_bytes());
            parser.feed(&text.as_bytes()[..stop.unwrap_or(text.len())]).or(stop)
        })
    }

    /// A reference, up to the first character that can't be part of its name or number.
    pub(super) fn reference_token(&mut self) -> Result<Token> {
        self.token(1, |text| {
            let (at, c) = text.char_indices().find(|&(_, c)| !is_name_char(c) && c != '#')?;
            Some(at + c.len_utf8() - 1)
        })
    }

    /// The error for input that ends too soon: `error`, unless the window stops short of a fault.
    pub(super) fn cut_short(&self, error: Error) -> Error {
        self.input.failure().cloned().unwrap_or(error)
    }

    /// The error for `token` when reading it gave `error`.
    pub(super) fn broken(&self, token: Token, error: Error) -> Error {
        if token.is_whole { error } else { self.cut_short(error) }
    }
}
