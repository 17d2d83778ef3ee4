//! The XML that is being written: it is validated before it goes out, and each part of it can be
//! traced to the JSON that it came from.

use std::io::Write;

use super::Stop;
use super::place::Placed;
use crate::diagnostic::{Diagnostic, DiagnosticKind};
use crate::schema::Components;
use crate::validate::{
    self, Cache, End, Environment, Governing, Listener, Progress, Report, Start, Validation,
};
use crate::xml::{self, Encoded, Holds, Reader, WriteError, Writer};

/// What the validator calls the XML. No file has this name.
pub(super) const XML_NAME: &str = "\0";

/// How many bytes are gathered before they are validated and written.
const CHUNK: usize = 64 << 10;

pub(super) struct Document<'a> {
    schema: (&'a Components, &'a Cache),
    pub writer: Writer<Vec<u8>>,
    validation: Validation<'static>,
    /// How much of the writer's buffer has been validated.
    validated: usize,
    /// `None` once it is known that the document will be refused.
    out: Option<&'a mut dyn Write>,
    /// The offset of the writer's buffer.
    base: u64,
    /// The places in the JSON of the element whose start tag can still grow, and its attributes.
    tag: Vec<u64>,
    /// Offsets in the XML to trace, in rising order, and the places in the JSON of the first ones.
    wanted: &'a [u64],
    traced: Vec<u64>,
}

/// Hears what governs the last element that started.
struct LastStart(Option<Governing>);

impl Listener for LastStart {
    fn start(&mut self, start: &Start<'_>, _: Environment<'_>, _: &mut Report) {
        self.0 = Some(start.element.governing);
    }

    fn end(&mut self, _: &End<'_>, _: Environment<'_>, _: &mut Report) {}
}

/// The error for what the value at `at` asks to be written.
pub(super) fn unwritable(at: u64) -> impl Fn(WriteError) -> Placed {
    move |error| Placed::new(at, DiagnosticKind::Document, "unwritable", error.to_string())
}

impl<'a> Document<'a> {
    pub fn new(
        schema: (&'a Components, &'a Cache),
        options: &validate::Options,
        out: Option<&'a mut dyn Write>,
        wanted: &'a [u64],
    ) -> Document<'a> {
        let limits = schema.0.limits;
        let reader =
            Reader::for_pieces(Encoded::Utf8, xml::Options { limits, ..Default::default() });
        Document {
            schema,
            writer: Writer::indented(Vec::new()),
            validation: Validation::new(schema, reader, XML_NAME, options),
            validated: 0,
            out,
            base: 0,
            tag: Vec::new(),
            wanted,
            traced: Vec::new(),
        }
    }

    /// Writes no more, though it goes on validating.
    pub fn withhold(&mut self) {
        self.out = None;
    }

    /// Each method is told where the JSON has what it writes.
    pub fn start(&mut self, name: (&str, &str), holds: Holds, at: u64) -> Result<(), Stop> {
        self.close_start_tag()?;
        // Only here is anything written out early, so the root's end tag waits for the verdict.
        if self.writer.output().len() >= CHUNK {
            self.validate(None)?;
            self.write_out()?;
        }
        self.tag.push(at);
        Ok(self.writer.start(name.0, name.1, holds).map_err(unwritable(at))?)
    }

    pub fn attribute(&mut self, name: (&str, &str), value: &str, at: u64) -> Result<(), Placed> {
        self.writer.attribute(name.0, name.1, value).map_err(unwritable(at))?;
        self.tag.push(at);
        Ok(())
    }

    /// Has errors about the element just begun point at `at`.
    pub fn blame(&mut self, at: u64) {
        self.tag.first_mut().into_iter().for_each(|first| *first = at);
    }

    pub fn text(&mut self, text: &str, at: u64) -> Result<(), Placed> {
        if !text.is_empty() {
            self.close_start_tag()?;
            self.writer.text(text).map_err(unwritable(at))?;
            self.trace(at);
        }
        Ok(())
    }

    pub fn end(&mut self, at: u64) -> Result<(), Placed> {
        self.writer.end().map_err(unwritable(at))?;
        self.trace(at);
        Ok(())
    }

    #[inline]
    fn close_start_tag(&mut self) -> Result<(), Placed> {
        if let Some(&at) = self.tag.first() {
            self.writer.close_start_tag().map_err(unwritable(at))?;
            self.trace(at);
        }
        Ok(())
    }

    /// Asks the validator what governs the element just begun, which ends its start tag.
    pub fn governing(&mut self) -> Result<Governing, Stop> {
        self.close_start_tag()?;
        let mut last = LastStart(None);
        self.validate(Some(&mut last))?;
        last.0.ok_or(Stop::Enough)
    }

    /// Notes that all which was written since the last call came from `at`, or from a start tag.
    #[inline]
    fn trace(&mut self, at: u64) {
        let buffer = self.writer.output();
        while let Some(&offset) = self.wanted.get(self.traced.len())
            && let Some(pos) = usize::try_from(offset.saturating_sub(self.base)).ok()
            && pos < buffer.len()
        {
            // A start tag ends with its attributes, and their values hold no quotes.
            let from_end = memchr::memchr_iter(b'"', &buffer[pos..]).count().div_ceil(2);
            let is_name = buffer[pos.saturating_sub(1)..=pos].contains(&b'<');
            let is_attribute = !is_name && (1..self.tag.len()).contains(&from_end);
            let index = if is_attribute { self.tag.len() - from_end } else { 0 };
            self.traced.push(self.tag.get(index).copied().unwrap_or(at));
        }
        self.tag.clear();
    }

    fn validate(&mut self, listener: Option<&mut dyn Listener>) -> Result<(), Stop> {
        self.validation.reader().push(&self.writer.output()[self.validated..]);
        self.validated = self.writer.output().len();
        let progress = self.validation.advance(self.schema, listener);
        if !self.validation.diagnostics().is_empty() {
            self.withhold();
        }
        if progress == Progress::Done { Err(Stop::Enough) } else { Ok(()) }
    }

    fn write_out(&mut self) -> Result<(), Stop> {
        let buffer = self.writer.output_mut();
        self.out.as_mut().map_or(Ok(()), |out| out.write_all(buffer)).map_err(Stop::Unwritten)?;
        (self.base, self.validated) = (self.base + buffer.len() as u64, 0);
        buffer.clear();
        Ok(())
    }

    /// After the root's end, validates and writes what is left.
    pub fn close(&mut self) -> Result<(), Stop> {
        self.writer.output_mut().push(b'\n');
        self.validate(None)?;
        self.validation.reader().close_input();
        self.validation.advance(self.schema, None);
        if self.validation.diagnostics().is_empty() {
            self.write_out()?;
        }
        Ok(())
    }

    /// The validator's errors in all that was written, and the places of the offsets to trace.
    pub fn finish(mut self) -> (Vec<Diagnostic>, Vec<u64>) {
        _ = self.validate(None);
        (self.validation.finish(self.schema.1), self.traced)
    }
}
