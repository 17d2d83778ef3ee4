//! The small productions that tags and declarations are made of.

use std::fmt::Display;
use std::ops::Range;

use super::error::{Error, Result};
use super::{Version, scan};
use crate::diagnostic::quoted;
use crate::names::{ascii_qname, is_name_char, is_name_start, is_space, split_qname};

/// A place in a piece of text, which knows its own offset in the document.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cursor<'t> {
    rest: &'t str,
    offset: usize,
}

/// What `&...;` stands for.
pub(super) enum Reference<'t> {
    Char(char),
    Entity(&'t str),
}

impl<'t> Cursor<'t> {
    pub fn new(text: &'t str, offset: usize) -> Cursor<'t> {
        Cursor { rest: text, offset }
    }

    pub fn rest(&self) -> &'t str {
        self.rest
    }

    pub fn offset(&self) -> usize {
        self.offset
    }

    #[inline]
    pub fn peek(&self) -> Option<char> {
        self.rest.chars().next()
    }

    /// The span of all that is left.
    pub fn span(&self) -> Range<usize> {
        self.offset..self.offset + self.rest.len()
    }

    /// The span of the next character.
    pub fn here(&self) -> Range<usize> {
        self.offset..self.offset + self.peek().map_or(0, char::len_utf8)
    }

    #[inline(always)]
    pub fn take(&mut self, len: usize) -> &'t str {
        let (taken, rest) = self.rest.split_at(len);
        *self = Cursor::new(rest, self.offset + len);
        taken
    }

    #[inline]
    pub fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'t str {
        // Going by bytes spares decoding ASCII.
        let stop = self.rest.bytes().position(|byte| !byte.is_ascii() || !keep(byte.into()));
        let end = match stop {
            Some(at) if self.rest.as_bytes()[at].is_ascii() => Some(at),
            Some(at) => self.rest[at..].find(|c| !keep(c)).map(|more| at + more),
            None => None,
        };
        self.take(end.unwrap_or(self.rest.len()))
    }

    #[inline(always)]
    pub fn eat(&mut self, text: &str) -> bool {
        self.rest.starts_with(text) && !self.take(text.len()).is_empty()
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&quoted(text))) }
    }

    /// Passes white space, and says whether there was any.
    #[inline(always)]
    pub fn skip_space(&mut self) -> bool {
        let len = self.rest.bytes().take_while(|&byte| is_space(byte.into())).count();
        len > 0 && !self.take(len).is_empty()
    }

    pub fn expect_space(&mut self) -> Result<()> {
        if self.skip_space() { Ok(()) } else { Err(self.expected("a space")) }
    }

    /// The error for anything here but `wanted`.
    pub fn expected(&self, wanted: &str) -> Error {
        let mut end = *self;
        let word = end.take_while(is_name_char);
        let found = match self.peek() {
            None => "nothing more".to_owned(),
            Some(c) if is_space(c) => "white space".to_owned(),
            Some(c) if c.is_whitespace() => format!("the special space U+{:04X}", u32::from(c)),
            Some(c) if word.is_empty() => quoted(end.take(c.len_utf8())),
            Some(_) => quoted(word),
        };
        Error::malformed(self.offset..end.offset, format!("expected {wanted}, found {found}"))
    }

    /// `Name`, of which `what` is the role.
    pub fn name(&mut self, what: &str) -> Result<&'t str> {
        match self.peek() {
            Some(c) if is_name_start(c) => Ok(self.take_while(is_name_char)),
            Some(c) if is_name_char(c) => {
                Err(self.expected(what).with_help("a name starts with a letter or `_`"))
            }
            _ => Err(self.expected(what)),
        }
    }

    /// `QName`.
    pub fn qualified_name(&mut self, what: &str) -> Result<&'t str> {
        if let Some((_, end)) = ascii_qname(self.rest.as_bytes(), 0)
            && matches!(self.rest.as_bytes().get(end), Some(..=b' ' | b'=' | b'>' | b'/'))
        {
            return Ok(self.take(end));
        }
        let start = self.offset;
        let name = self.name(what)?;
        if split_qname(name).is_none() {
            let message = format!("{} is not a name that namespaces allow", quoted(name));
            return Err(Error::malformed(start..self.offset, message)
                .with_help("a name has at most one colon, with a name on each side of it"));
        }
        Ok(name)
    }

    /// `NCName`.
    pub fn simple_name(&mut self, what: &str) -> Result<&'t str> {
        let start = self.offset;
        let name = self.name(what)?;
        if name.contains(':') {
            let message = format!("{} has a colon, which {what} may not have", quoted(name));
            return Err(Error::malformed(start..self.offset, message));
        }
        Ok(name)
    }

    /// `Eq`, after the attribute `name`.
    #[inline(always)]
    pub fn equals(&mut self, name: &str) -> Result<()> {
        self.skip_space();
        if !self.eat("=") {
            return Err(self.no_equals(name));
        }
        self.skip_space();
        Ok(())
    }

    #[cold]
    fn no_equals(&self, name: &str) -> Error {
        self.expected(&format!("`=` and a value after {}", quoted(name)))
    }

    /// Text in quotes, of which `what` is the role. Gives a cursor on what is between them.
    #[inline(always)]
    pub fn literal(&mut self, what: impl Display) -> Result<Cursor<'t>> {
        if let [quote @ (b'"' | b'\''), rest @ ..] = self.rest.as_bytes()
            && let Some(len) = scan::position(rest, *quote)
        {
            let offset = self.offset + 1;
            return Ok(Cursor::new(&self.take(len + 2)[1..len + 1], offset));
        }
        Err(self.no_literal(&what))
    }

    #[cold]
    fn no_literal(&self, what: &dyn Display) -> Error {
        const CURLY: [char; 6] = ['“', '”', '„', '‘', '’', '″'];
        let message = match self.peek() {
            Some(quote @ ('"' | '\'')) => format!("{what} has no closing `{quote}`"),
            Some(c) if CURLY.contains(&c) => format!("{what} starts with the curly quote `{c}`"),
            _ => return self.expected(&format!("{what} in quotes")),
        };
        let error = Error::malformed(self.here(), message);
        match self.rest.contains(CURLY) {
            true => error.with_help("XML needs straight quotes: write `\"`"),
            false => error,
        }
    }

    /// `Reference`, at its `&`.
    pub fn reference(&mut self, version: Version) -> Result<Reference<'t>> {
        let start = self.offset;
        self.take(1);
        if self.eat("#") {
            return self.char_reference(start, version).map(Reference::Char);
        }
        let name = self.take_while(is_name_char);
        if !name.starts_with(is_name_start) || !self.eat(";") {
            let message = "this `&` does not start a reference such as `&amp;`";
            return Err(Error::malformed(start..start + 1, message)
                .with_help("write `&amp;` for an ampersand; a reference ends in `;`"));
        }
        Ok(Reference::Entity(name))
    }

    /// `PEReference`, at its `%`. Gives the entity's name.
    pub fn parameter_reference(&mut self) -> Result<&'t str> {
        self.take(1);
        let name = self.simple_name("the name of an entity")?;
        self.expect(";").map(|()| name)
    }

    fn char_reference(&mut self, start: usize, version: Version) -> Result<char> {
        let radix = if self.eat("x") { 16 } else { 10 };
        let digits = self.take_while(|c| c.is_digit(radix));
        if digits.is_empty() || !self.eat(";") {
            let message = "a character reference has the form `&#233;` or `&#xE9;`";
            return Err(Error::malformed(start..self.offset, message));
        }
        let refuse = |what: &str| {
            Error::malformed(start..self.offset, format!("this reference stands for {what}"))
        };
        let code = u32::from_str_radix(digits, radix).unwrap_or(u32::MAX);
        match char::from_u32(code) {
            Some(c @ ('\t' | '\n' | '\r')) => Ok(c),
            Some('\0' | '\u{FFFE}' | '\u{FFFF}') => {
                Err(refuse(&format!("U+{code:04X}, which XML does not allow")))
            }
            Some('\u{1}'..' ') if version == Version::V1_0 => {
                Err(refuse(&format!("the control character U+{code:04X}, which XML 1.0 forbids")))
            }
            Some(c) => Ok(c),
            None if code < 0xE000 => Err(refuse("half of a UTF-16 surrogate pair")
                .with_help("write one reference with the number of the whole character")),
            None => Err(refuse("no character: the last is `&#x10FFFF;`")),
        }
    }
}

/// The character that one of the five predefined entities stands for.
pub(super) fn predefined(name: &str) -> Option<char> {
    quick_xml::escape::resolve_xml_entity(name)?.chars().next()
}

/// Appends `text` with each CRLF and CR as LF.
pub(super) fn push_normalized(out: &mut String, text: &str) {
    let mut pieces = text.split('\r');
    out.extend(pieces.next());
    for piece in pieces {
        out.push('\n');
        out.push_str(piece.strip_prefix('\n').unwrap_or(piece));
    }
}
