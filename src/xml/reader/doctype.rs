//! The DOCTYPE: its internal subset, and on request its external one.

use quick_xml::parser::{ElementParser, Parser};

use super::{Reader, Stage};
use crate::names::{is_name_start, trim_space};
use crate::xml::cursor::Cursor;
use crate::xml::dtd::Setting;
use crate::xml::error::{Error, Result};

/// Markup from outside the internal subset, with the parameter entities in it replaced.
struct Markup {
    text: String,
    /// It had none, so the text is as it stands in the input.
    is_verbatim: bool,
}

impl Reader<'_> {
    pub(super) fn read_doctype(&mut self) -> Result<()> {
        let mut quote = None;
        let token = self.token(0, |text| {
            text.bytes().position(|byte| {
                match (quote, byte) {
                    (None, b'"' | b'\'') => quote = Some(byte),
                    (Some(open), _) if open == byte => quote = None,
                    _ => {}
                }
                quote.is_none() && matches!(byte, b'[' | b'>')
            })
        })?;
        let mut cursor = self.input.cursor(token.len);
        self.dtd.read_head(&mut cursor).map_err(|error| self.broken(token, error))?;
        let (stage, len) = match cursor.rest() {
            "[" => (Stage::InternalSubset, token.len),
            ">" => (Stage::AfterSubset, token.len - 1),
            _ => return Err(cursor.expected("`[` or `>` in the DOCTYPE")),
        };
        self.stage = stage;
        self.input.advance(len);
        Ok(())
    }

    /// The external subset comes after the internal one, whose declarations thus win.
    pub(super) fn end_doctype(&mut self) -> Result<()> {
        self.pass_space()?;
        if !self.input.rest().starts_with('>') {
            return Err(self.unexpected("`>` to end the DOCTYPE")?);
        }
        self.input.advance(1);
        self.stage = Stage::AfterDoctype;
        if let Some((subset, at)) = self.dtd.open_external_subset()? {
            self.stage = Stage::ExternalSubset;
            self.enter(subset, at)?;
        }
        Ok(())
    }

    pub(super) fn step_in_subset(&mut self) -> Result<()> {
        self.pass_space()?;
        let (is_nested, is_external) = (!self.frames.is_empty(), self.is_in_external_entity());
        let in_section = self.open_sections > self.sections_outside_entity();
        match self.look_ahead(4)? {
            [b'<', b'?', ..] => self.read_instruction().map(drop),
            [b'<', b'!', b'-', b'-', ..] => self.read_comment().map(drop),
            [b'<', b'!', b'[', ..] if is_external => self.start_conditional_section(),
            [b'<', b'!', ..] if is_external => self.read_external_declaration(),
            [b'<', b'!', ..] => self.read_internal_declaration(),
            [b'%', ..] => self.read_parameter_reference().map(drop),
            [b']', b']', b'>', ..] if in_section => {
                self.input.advance(3);
                self.open_sections -= 1;
                Ok(())
            }
            [b']', ..] if !is_nested => {
                self.input.advance(1);
                self.stage = Stage::AfterSubset;
                Ok(())
            }
            [] if is_nested => self.end_parameter_entity(in_section),
            _ if is_external => Err(self.unexpected("a declaration")?),
            _ => Err(self.unexpected("a declaration, or `]>` to end the DOCTYPE")?),
        }
    }

    /// How many conditional sections the entity being read may not end: PE Between Declarations.
    fn sections_outside_entity(&self) -> usize {
        self.frames.last().map_or(0, |frame| frame.depth)
    }

    fn end_parameter_entity(&mut self, in_section: bool) -> Result<()> {
        if self.leave_entity_in_markup() {
            return Ok(());
        } else if in_section {
            return Err(self.unexpected("`]]>` to end the conditional section")?);
        }
        self.leave();
        if self.frames.is_empty() && self.stage == Stage::ExternalSubset {
            self.stage = Stage::AfterDoctype;
        }
        Ok(())
    }

    /// Returns from an entity whose reference stood inside markup, if that is what has ended.
    fn leave_entity_in_markup(&mut self) -> bool {
        self.frames.last().is_some_and(|frame| frame.is_in_markup) && self.leave()
    }

    fn unexpected(&mut self, wanted: &str) -> Result<Error> {
        let len = self.glance()?.len();
        Ok(self.input.cursor(len).expected(wanted))
    }

    fn setting(&self) -> Setting {
        Setting {
            is_normalized: self.input.in_entity(),
            in_entity: !self.frames.is_empty(),
            is_external: self.is_in_external_entity(),
            offset: self.input.place(self.input.offset()..0).start,
        }
    }

    fn read_internal_declaration(&mut self) -> Result<()> {
        let mut parser = ElementParser::default();
        let token = self.token(0, |text| parser.feed(text.as_bytes()))?;
        let read = self.dtd.read_declaration(&mut self.input.cursor(token.len), self.setting());
        read.map_err(|error| self.broken(token, error))?;
        self.input.advance(token.len);
        Ok(())
    }

    fn read_external_declaration(&mut self) -> Result<()> {
        let (setting, start) = (self.setting(), self.input.offset());
        let opener = self.input.place(start..start + "<!".len());
        let Markup { text, is_verbatim } = self.gather_markup('>')?;
        let read = self.dtd.read_declaration(&mut Cursor::new(&text, start), setting);
        read.map_err(|error| if is_verbatim { error } else { error.at(opener) })
    }

    fn start_conditional_section(&mut self) -> Result<()> {
        let opener = self.input.advance("<![".len());
        let keyword = self.gather_markup('[')?.text;
        match trim_space(keyword.trim_end_matches('[')) {
            "INCLUDE" => self.open_sections += 1,
            "IGNORE" if self.pass_ignored_section() => {}
            "IGNORE" => {
                return Err(Error::malformed(opener, "this section has no closing `]]>`"));
            }
            _ => {
                let message = "a conditional section starts `<![INCLUDE[` or `<![IGNORE[`";
                return Err(Error::malformed(opener, message));
            }
        }
        Ok(())
    }

    /// Says whether it has an end.
    fn pass_ignored_section(&mut self) -> bool {
        let mut depth = 1;
        while depth > 0 {
            let rest = self.input.rest();
            let marker = rest.as_bytes().windows(3).position(|it| it == b"<![" || it == b"]]>");
            match marker {
                Some(at) => {
                    depth = if rest[at..].starts_with('<') { depth + 1 } else { depth - 1 };
                    self.input.advance(at + 3);
                }
                None if self.leave_entity_in_markup() => {}
                None => return false,
            }
        }
        true
    }

    /// Passes markup up to and including `last`. The whole of an entity is at hand, so this never
    /// waits. Literals are left as they are, since each kind has its own rules for references.
    fn gather_markup(&mut self, last: char) -> Result<Markup> {
        let mut markup = Markup { text: String::new(), is_verbatim: true };
        loop {
            let mut cursor = self.input.cursor(self.input.rest().len());
            cursor.take_while(|c| c != last && !matches!(c, '%' | '"' | '\''));
            let next = cursor.peek();
            let is_reference = next == Some('%') && cursor.rest()[1..].starts_with(is_name_start);
            match next {
                Some('"' | '\'') => _ = cursor.literal("this text")?,
                Some(_) if !is_reference => _ = cursor.take(1),
                _ => {}
            }
            let len = cursor.offset() - self.input.offset();
            markup.text.push_str(&self.input.rest()[..len]);
            self.input.advance(len);
            match next {
                Some(c) if c == last => return Ok(markup),
                Some(_) if is_reference => self.enter_entity_in_markup()?,
                Some(_) => continue,
                None if self.leave_entity_in_markup() => {}
                None => return Err(self.unexpected(&format!("`{last}`"))?),
            }
            // The text of a parameter entity has a space put on each side.
            markup.text.push(' ');
            markup.is_verbatim = false;
        }
    }

    fn enter_entity_in_markup(&mut self) -> Result<()> {
        let depth = self.sections_outside_entity();
        if self.read_parameter_reference()?
            && let Some(frame) = self.frames.last_mut()
        {
            (frame.is_in_markup, frame.depth) = (true, depth);
        }
        Ok(())
    }

    /// Says whether the entity is read.
    fn read_parameter_reference(&mut self) -> Result<bool> {
        let token = self.reference_token()?;
        let mut cursor = self.input.cursor(token.len);
        let span = cursor.span();
        let entity = self.dtd.open_parameter(cursor.parameter_reference()?, span)?;
        let reference = self.input.advance(token.len);
        entity.map_or(Ok(false), |entity| self.enter(entity, reference).map(|()| true))
    }
}
