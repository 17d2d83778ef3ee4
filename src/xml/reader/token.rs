//! Getting a whole token into the window.

use quick_xml::parser::{ElementParser, Parser};

use super::{Reader, Stage};
use crate::limits::Limit;
use crate::names::is_name_char;
use crate::xml::error::{Error, Result};

/// How much of the window a token takes up.
#[derive(Clone, Copy)]
pub(super) struct Token {
    pub len: usize,
    /// False if the input ended first.
    pub is_whole: bool,
}

impl Reader<'_> {
    /// Adds text to the window, or says that there is no more. This may move the window.
    pub(super) fn fill(&mut self) -> bool {
        let tags = self.elements[..self.depth].iter().map(|open| open.span.start.saturating_sub(1));
        let section = if let Stage::Cdata(start) = self.stage { Some(start) } else { None };
        let mut others = [self.held[0], self.held[1], section];
        others.sort_unstable();
        self.input.fill(tags.chain(others.into_iter().flatten()))
    }

    /// What is left of the window, with at least `len` bytes if the input has them.
    pub(super) fn look_ahead(&mut self, len: usize) -> &[u8] {
        while self.input.rest().len() < len && self.fill() {}
        self.input.rest().as_bytes()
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
            if last.is_some() || !self.fill() {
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
