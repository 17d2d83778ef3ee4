//! What stands between tags: text, references, CDATA sections, comments and instructions.

use std::mem;
use std::ops::Range;

use quick_xml::parser::{Parser, PiParser};

use super::tag::end_tag;
use super::{Event, OpenEntity, Reader, Stage};
use crate::diagnostic::quoted;
use crate::limits::Limit;
use crate::xml::cursor::{Reference, predefined, push_normalized};
use crate::xml::dtd::EntityId;
use crate::xml::error::{Error, Result};
use crate::xml::input::Input;
use crate::xml::scan;

const CDATA_START: &str = "<![CDATA[";

impl Reader<'_> {
    pub(super) fn step_in_content(&mut self) -> Result<Option<Event>> {
        match self.look_at_token()? {
            [] => self.end_of_text().map(|()| None),
            [b'<', b'/', ..] => self.read_end_tag().map(Some),
            [b'<', b'?', ..] => self.read_instruction(),
            [b'<', b'!', b'-', b'-', ..] => self.read_comment(),
            rest if rest.starts_with(CDATA_START.as_bytes()) => {
                self.stage = Stage::Cdata(self.input.advance(CDATA_START.len()).start);
                Ok(None)
            }
            [b'<', b'!', ..] => Err(self.unknown_markup("`<!--` or `<![CDATA[`")?),
            [b'<', ..] => self.read_start_tag().map(Some),
            [b'&', ..] => self.read_reference(),
            [b']', b']', b'>', ..] => {
                let at = self.input.offset();
                Err(Error::malformed(at..at + 3, "`]]>` may only end a CDATA section")
                    .with_help("write `]]&gt;`"))
            }
            _ => Ok(Some(self.read_piece(|bytes| scan::text_end(bytes, 1)))),
        }
    }

    pub(super) fn step_in_cdata(&mut self, start: usize) -> Result<Option<Event>> {
        match self.look_ahead(3)? {
            [] => Err(self.unclosed(start, CDATA_START, "CDATA section", "]]>")),
            [b']', b']', b'>', ..] => {
                self.input.advance(3);
                self.stage = Stage::Content;
                Ok(None)
            }
            _ => Ok(Some(self.read_piece(|bytes| {
                memchr::memchr2(b']', b'\r', &bytes[1..]).map_or(bytes.len(), |at| at + 1)
            }))),
        }
    }

    /// A piece of text, whose first byte is known to be harmless and whose end `find_end` finds.
    fn read_piece(&mut self, find_end: impl Fn(&[u8]) -> usize) -> Event {
        // In an entity, a carriage return has come from a character reference.
        let is_line_end = !self.input.in_entity() && self.input.rest().starts_with('\r');
        if is_line_end && !self.input.rest().starts_with("\r\n") {
            return self.yield_char('\n', 1);
        }
        let skipped = usize::from(is_line_end);
        let start = self.input.pos + skipped;
        let len = find_end(&self.input.bytes()[start..]);
        self.text = Some(start..start + len);
        self.span = self.input.advance(skipped + len);
        self.text_span = self.span.clone();
        Event::Text
    }

    /// Gives `c` as the text of the next `len` bytes.
    fn yield_char(&mut self, c: char, len: usize) -> Event {
        self.scratch.clear();
        self.scratch.push(c);
        self.text = None;
        self.span = self.input.advance(len);
        self.text_span = self.span.clone();
        Event::Text
    }

    fn read_reference(&mut self) -> Result<Option<Event>> {
        let token = self.reference_token()?;
        let mut cursor = self.input.cursor(token.len);
        let span = cursor.span();
        let c = match cursor.reference(self.dtd.version).map_err(|e| self.broken(token, e))? {
            Reference::Char(c) => c,
            Reference::Entity(name) => match predefined(name) {
                Some(c) => c,
                None => {
                    let entity = self.dtd.open_general(name, span)?;
                    let reference = self.input.advance(token.len);
                    return entity.map_or(Ok(()), |it| self.enter(it, reference)).map(|()| None);
                }
            },
        };
        Ok(Some(self.yield_char(c, token.len)))
    }

    /// Goes on in the text of an entity, whose reference has been passed.
    pub(super) fn enter(&mut self, entity: EntityId, reference: Range<usize>) -> Result<()> {
        let file = self.dtd.file(entity, &reference)?;
        match &file {
            Some(file) => {
                self.outer_inputs.push(mem::replace(&mut self.input, Input::for_entity(file)));
            }
            None => self.input.enter(self.dtd.text(entity).to_owned(), reference),
        }
        let depth = if self.stage == Stage::Content { self.depth } else { self.open_sections };
        self.frames.push(OpenEntity {
            entity,
            depth,
            is_external: file.is_some(),
            is_in_markup: false,
        });
        Ok(())
    }

    /// Returns from an entity, and says whether there was one.
    pub(super) fn leave(&mut self) -> bool {
        let Some(frame) = self.frames.pop() else { return false };
        self.dtd.close(frame.entity);
        match self.outer_inputs.pop_if(|_| frame.is_external) {
            Some(outer) => self.input = outer,
            None => self.input.leave(),
        }
        true
    }

    /// Whether an external entity is being read, or an internal one that it refers to.
    pub(super) fn is_in_external_entity(&self) -> bool {
        !self.outer_inputs.is_empty()
    }

    /// The end of the document or of an entity, which must close all the elements that it opens.
    fn end_of_text(&mut self) -> Result<()> {
        let is_balanced = self.frames.last().is_some_and(|frame| frame.depth == self.depth);
        let innermost = self.open_elements().next_back();
        match innermost {
            Some((name, opened_at)) if !is_balanced => {
                let at = self.input.offset();
                let whole = if self.frames.is_empty() { "document" } else { "entity" };
                Err(Error::malformed(at..at, format!("the {whole} ends before {}", end_tag(name)))
                    .with_related(opened_at, format!("{} starts here", quoted(name))))
            }
            _ => {
                self.leave();
                Ok(())
            }
        }
    }

    /// A comment. One that is not reported is passed in pieces, so it may be of any size.
    pub(super) fn read_comment(&mut self) -> Result<Option<Event>> {
        let is_wanted = self.is_markup_wanted();
        let (start, mut seen) = match self.open_comment {
            Some(start) => (start, (start + "<!--".len()).saturating_sub(self.input.offset())),
            None => (self.input.place(self.input.offset()..0).start, "<!--".len()),
        };
        self.open_comment = Some(start);
        let hyphens = loop {
            let rest = self.input.rest();
            let hyphens = scan::double_hyphen(rest.as_bytes(), seen);
            if hyphens + 2 < rest.len() {
                break hyphens;
            }
            seen = seen.max(rest.floor_char_boundary(rest.len().saturating_sub(2)));
            if is_wanted {
                self.check_limit(Limit::TokenSize, seen, start..start)?;
            } else {
                self.input.advance(mem::take(&mut seen));
            }
            if !self.fill()? {
                return Err(self.unclosed(start, "<!--", "comment", "-->"));
            }
        };
        self.open_comment = None;
        if self.input.rest().as_bytes()[hyphens + 2] != b'>' {
            let at = self.input.offset() + hyphens;
            return Err(Error::malformed(at..at + 2, "a comment may not hold `--`")
                .with_help("write `- -`; one comment can't stand inside another"));
        }
        if is_wanted {
            self.check_limit(Limit::TokenSize, hyphens, start..start)?;
            self.set_markup_text("<!--".len(), hyphens);
        }
        self.span = self.input.advance(hyphens + "-->".len());
        Ok(is_wanted.then_some(Event::Comment))
    }

    pub(super) fn read_instruction(&mut self) -> Result<Option<Event>> {
        let mut parser = PiParser::default();
        let token = self.token(2, |text| parser.feed(text.as_bytes()))?;
        let mut cursor = self.input.cursor(token.len);
        let start = cursor.offset();
        cursor.take(2);
        let target = cursor.simple_name("the target of a processing instruction")?;
        if !token.is_whole {
            return Err(self.unclosed(start, "<?", "processing instruction", "?>"));
        } else if target.eq_ignore_ascii_case("xml") {
            return Err(self.misplaced_declaration(target, start..cursor.offset()));
        } else if cursor.rest() != "?>" {
            cursor.expect_space()?;
        }
        let is_in_prolog = matches!(self.stage, Stage::Prolog | Stage::AfterDoctype);
        let is_wanted =
            self.is_markup_wanted() || (is_in_prolog && self.options.prolog_instructions);
        if is_wanted {
            self.set_markup_text(2, token.len - 2);
        }
        self.span = self.input.advance(token.len);
        Ok(is_wanted.then_some(Event::Instruction))
    }

    fn is_markup_wanted(&self) -> bool {
        self.options.comments
            && !matches!(self.stage, Stage::InternalSubset | Stage::ExternalSubset)
    }

    /// Takes the event's text from between two distances ahead.
    fn set_markup_text(&mut self, from: usize, to: usize) {
        let text = &self.input.rest()[from..to];
        self.scratch.clear();
        if self.input.in_entity() {
            self.scratch.push_str(text);
        } else {
            push_normalized(&mut self.scratch, text);
        }
        self.text = None;
        self.text_span = self.input.place(self.input.offset() + from..self.input.offset() + to);
    }

    fn unclosed(&self, start: usize, opener: &str, what: &str, closer: &str) -> Error {
        let message = format!("this {what} has no closing `{closer}`");
        self.cut_short(Error::malformed(start..start + opener.len(), message))
    }

    /// The error for `<!` followed by anything but what is `allowed` here.
    pub(super) fn unknown_markup(&mut self, allowed: &str) -> Result<Error> {
        const SHOWN: usize = "<![CDATA[".len();
        self.look_ahead(SHOWN + char::MAX_LEN_UTF8)?;
        let mut cursor = self.input.cursor(self.input.rest().floor_char_boundary(SHOWN));
        let start = cursor.offset();
        let found = quoted(cursor.take_while(|c| c > ' '));
        Ok(Error::malformed(start..cursor.offset(), format!("expected {allowed}, found {found}")))
    }
}
