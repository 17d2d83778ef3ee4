//! What stands outside the root element: the XML declaration, and all but the inside of the DOCTYPE.

use std::ops::Range;

use super::{Event, Reader, Stage};
use crate::names::is_name_char;
use crate::xml::declaration::Declaration;
use crate::xml::error::{Error, Result};
use crate::xml::scan;

const DOCTYPE: &[u8] = b"<!DOCTYPE";
/// How much of a file is looked at to guess what it is.
const GLANCE: usize = 64;

impl Reader<'_> {
    /// Reads the XML declaration, unless that is done, so that a skim can start at the root.
    pub fn begin(&mut self) -> Result<()> {
        if self.stage != Stage::Beginning || self.xinclude.is_some() {
            return Ok(());
        }
        self.check_awaited()?;
        self.read_declaration().map_err(|error| self.settle(error))
    }

    pub(super) fn read_declaration(&mut self) -> Result<()> {
        if !(self.look_ahead(2)?.starts_with(b"<?") && self.look_ahead(6)?.starts_with(b"<?xml")) {
            self.stage = Stage::Prolog;
            return Ok(());
        }
        let token = self.token(0, |text| scan::position(text.as_bytes(), b'>'))?;
        self.stage = Stage::Prolog;
        let Declaration { version, standalone, len, .. } =
            Declaration::parse(self.input.cursor(token.len)).map_err(|e| self.broken(token, e))?;
        (self.dtd.version, self.dtd.standalone) = (version, standalone);
        self.span = self.input.advance(len);
        Ok(())
    }

    pub(super) fn misplaced_declaration(&self, target: &str, span: Range<usize>) -> Error {
        if target != "xml" {
            return Error::malformed(span, format!("the target `{target}` is reserved"))
                .with_help("an XML declaration starts `<?xml`, in lower case");
        }
        let (message, help) = match self.stage {
            Stage::Prolog if self.span.is_empty() => (
                "a blank line or space comes before the XML declaration",
                "remove it: the declaration must be the very first thing in the file",
            ),
            Stage::Prolog | Stage::AfterDoctype | Stage::InternalSubset | Stage::ExternalSubset => {
                (
                    "the XML declaration is not the first thing in the file",
                    "move it to the very start, before any comment",
                )
            }
            _ => (
                "an XML declaration may only stand at the start of a file",
                "if one document was pasted into or after another, remove it",
            ),
        };
        Error::malformed(span, message).with_help(help)
    }

    pub(super) fn pass_space(&mut self) -> Result<()> {
        loop {
            self.input.pos = scan::space_end(self.input.bytes(), self.input.pos);
            if !self.input.rest().is_empty() || !self.fill()? {
                return Ok(());
            }
        }
    }

    pub(super) fn step_outside_root(&mut self) -> Result<Option<Event>> {
        self.pass_space()?;
        let stage = self.stage;
        match self.look_at_token()? {
            [] => self.end_of_document().map(Some),
            [b'<', b'?', ..] => self.read_instruction(),
            [b'<', b'!', b'-', b'-', ..] => self.read_comment(),
            [b'<', b'/', ..] => self.read_end_tag().map(Some),
            rest if rest.starts_with(DOCTYPE) && stage == Stage::Prolog => {
                self.read_doctype().map(|()| None)
            }
            [b'<', b'!', ..] => Err(self.unknown_markup(match stage {
                Stage::Prolog => "`<!--`, `<!DOCTYPE` or the root element",
                Stage::AfterDoctype => "`<!--` or the root element",
                _ => "only comments after the root element",
            })?),
            [b'<', ..] if stage == Stage::Epilog => {
                Err(Error::malformed(self.glance()?, "a document has only one root element")
                    .with_help("put both in one element, or each in a file of its own"))
            }
            [b'<', ..] => {
                let event = self.read_start_tag()?;
                self.stage = Stage::Content;
                Ok(Some(event))
            }
            _ => {
                let span = self.glance()?;
                Err(self.stray_text(span))
            }
        }
    }

    fn end_of_document(&mut self) -> Result<Event> {
        self.span = self.input.advance(0);
        let message = match self.stage {
            Stage::Epilog => return self.input.failure().cloned().map_or(Ok(Event::Eof), Err),
            _ if self.input.text.is_empty() => "the file is empty",
            _ => "the file has no root element",
        };
        Err(Error::malformed(self.span(), message))
    }

    /// The span of the next character and the word after it.
    pub(super) fn glance(&mut self) -> Result<Range<usize>> {
        self.look_ahead(GLANCE + char::MAX_LEN_UTF8)?;
        let mut cursor = self.input.cursor(self.input.rest().floor_char_boundary(GLANCE));
        let first = cursor.here();
        cursor.take(first.len());
        cursor.take_while(is_name_char);
        Ok(first.start..cursor.offset())
    }

    fn stray_text(&self, span: Range<usize>) -> Error {
        if self.stage == Stage::Epilog {
            return Error::malformed(span, "there is text after the end of the root element");
        }
        let rest = self.input.rest();
        match &rest[..span.len()] {
            "\u{FEFF}" => {
                Error::malformed(span, "a byte-order mark may only stand first, and once")
            }
            word if looks_like_compact_schema(word, rest) => {
                Error::malformed(span, "this looks like a compact schema, not an XML document")
            }
            _ if rest.starts_with(['{', '[']) => {
                Error::malformed(span, "this looks like JSON, not XML")
            }
            _ => Error::malformed(span, "there is text before the root element")
                .with_help("an XML document starts with `<`"),
        }
    }
}

/// Whether a text whose first word is `word` starts as compact schemas do.
fn looks_like_compact_schema(word: &str, text: &str) -> bool {
    const FIRST_WORDS: [&str; 14] = [
        "targetNamespace",
        "namespace",
        "default",
        "elementDefault",
        "attributeDefault",
        "version",
        "include",
        "import",
        "redefine",
        "element",
        "attribute",
        "simpleType",
        "complexType",
        "group",
    ];
    FIRST_WORDS.contains(&word) || text.starts_with("/*") || text.starts_with("//")
}
