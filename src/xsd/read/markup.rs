//! XML events, and the markup that they came from.
//!
//! Markup is kept as a slice of the source. That can't be done where a DTD or XML 1.1 gives the
//! source a meaning that it would not have elsewhere: there, events are written out afresh.

use std::fmt::Write;
use std::ops::Range;

use memchr::{memchr, memchr_iter, memmem};

use crate::diagnostic::{Fault, Source};
use crate::limits::Limits;
use crate::model::{NoteContent, Text};
use crate::xml::{self, Event, escape_attribute, escape_text};

pub(super) struct Events<'s> {
    pub xml: xml::Reader<'s>,
    source: &'s Source,
    /// All events from the root on, as plain XML, if the source won't do.
    transcript: Option<Transcript>,
}

#[derive(Default)]
struct Transcript {
    text: String,
    /// Where the latest event starts.
    latest: usize,
    /// Whether the latest event is a start tag.
    after_start: bool,
}

impl<'s> Events<'s> {
    pub fn new(source: &'s Source, limits: &Limits) -> Events<'s> {
        let options = xml::Options { limits: *limits, comments: true, ..Default::default() };
        Events { xml: xml::Reader::from_text(&source.text, options), source, transcript: None }
    }

    pub fn next_nonblank(&mut self) -> Result<Event, Fault> {
        if self.transcript.is_some() {
            loop {
                let event = self.next()?;
                if event != Event::Text || !self.xml.text().chars().all(crate::names::is_space) {
                    return Ok(event);
                }
            }
        }
        let event = self.xml.next_nonblank().map_err(|error| error.into_fault(self.source.id))?;
        if event == Event::Start && self.xml.depth() == 1 && !self.source_stands_alone() {
            self.transcript = Some(Transcript::default());
        }
        Ok(event)
    }

    /// Whether the source may not show all that the events hold.
    pub fn has_transcript(&self) -> bool {
        self.transcript.is_some()
    }

    /// At the root, whether slices of the source mean the same in any document.
    fn source_stands_alone(&self) -> bool {
        let prolog = &self.source.text[..self.xml.span().start];
        self.xml.version() == xml::Version::V1_0
            && !prolog.contains("<!ENTITY")
            && !prolog.contains("<!ATTLIST")
    }

    fn next(&mut self) -> Result<Event, Fault> {
        let event = self.xml.next().map_err(|error| error.into_fault(self.source.id))?;
        if let Some(transcript) = &mut self.transcript {
            transcript.record(event, &self.xml);
        }
        Ok(event)
    }

    /// Passes the rest of the innermost open element, its end included.
    pub fn skip_content(&mut self) -> Result<(), Fault> {
        if self.transcript.is_none() {
            return self.xml.skip_content().map_err(|error| error.into_fault(self.source.id));
        }
        let depth = self.xml.depth();
        while self.xml.depth() >= depth {
            self.next()?;
        }
        Ok(())
    }

    /// Where the latest event starts, for [`Events::markup`].
    pub fn start_of_event(&self) -> usize {
        self.transcript.as_ref().map_or(self.xml.span().start, |transcript| transcript.latest)
    }

    pub fn end_of_event(&self) -> usize {
        self.transcript.as_ref().map_or(self.xml.span().end, |transcript| transcript.text.len())
    }

    /// Whole events as XML that needs no DTD, and whose lines can be indented anew.
    pub fn markup(&self, range: Range<usize>) -> String {
        match &self.transcript {
            Some(transcript) => transcript.text[range].to_owned(),
            None => normalize(&self.source.text[range]),
        }
    }

    /// Reads the rest of a `documentation` or `appinfo`.
    pub fn note_content(&mut self) -> Result<NoteContent, Fault> {
        let (start, span_start) = (self.end_of_event(), self.xml.span().end);
        let mut value = String::new();
        let mut event = self.next()?;
        while event == Event::Text {
            value.push_str(self.xml.text());
            event = self.next()?;
        }
        if event == Event::Start {
            self.skip_content()?;
        }
        if event != Event::End {
            self.skip_content()?;
            value = self.markup(start..self.start_of_event());
        }
        let span = self.source.span(span_start..self.xml.span().start.max(span_start));
        let text = Text { value, span };
        Ok(if event == Event::End { NoteContent::Text(text) } else { NoteContent::Markup(text) })
    }
}

impl Transcript {
    fn record(&mut self, event: Event, xml: &xml::Reader) {
        let out = &mut self.text;
        self.latest = out.len();
        let is_empty_element = std::mem::replace(&mut self.after_start, event == Event::Start);
        match event {
            Event::Start => {
                _ = write!(out, "<{}", xml.name());
                for (prefix, uri) in xml.declarations() {
                    let colon = if prefix.is_empty() { "" } else { ":" };
                    _ = write!(out, " xmlns{colon}{prefix}=\"{}\"", escape_attribute(uri));
                }
                for it in xml.attributes() {
                    _ = write!(out, " {}=\"{}\"", it.name(), escape_attribute(it.value()));
                }
                out.push('>');
            }
            Event::End if is_empty_element => out.insert(out.len() - 1, '/'),
            Event::End => _ = write!(out, "</{}>", xml.name()),
            Event::Text => out.push_str(&escape_text(xml.text())),
            Event::Comment => _ = write!(out, "<!--{}-->", xml.text()),
            Event::Instruction => _ = write!(out, "<?{}?>", xml.text()),
            Event::Eof => {}
        }
    }
}

/// Well-formed content with line ends as LF, and white space in attribute values as spaces.
fn normalize(markup: &str) -> String {
    let mut text = match memchr(b'\r', markup.as_bytes()) {
        Some(_) => markup.replace("\r\n", "\n").replace('\r', "\n"),
        None => markup.to_owned(),
    };
    if memchr(b'=', text.as_bytes()).is_some() {
        let mut bytes = text.into_bytes();
        for value in attribute_values(&bytes) {
            let blanks = bytes[value].iter_mut().filter(|byte| matches!(byte, b'\n' | b'\t'));
            blanks.for_each(|blank| *blank = b' ');
        }
        text = String::from_utf8(bytes).expect("only ASCII has changed");
    }
    text
}

/// The places of the attribute values in well-formed content.
fn attribute_values(markup: &[u8]) -> Vec<Range<usize>> {
    const OPAQUE: [(&[u8], &[u8]); 3] = [(b"<!--", b"-->"), (b"<![", b"]]>"), (b"<?", b"?>")];
    let find = |from: usize, end: &[u8]| {
        memmem::find(&markup[from..], end).map_or(markup.len(), |distance| from + distance)
    };
    let mut values = Vec::new();
    let mut at = 0;
    for start in memchr_iter(b'<', markup) {
        if start < at {
            continue;
        }
        if let Some((open, end)) = OPAQUE.iter().find(|(open, _)| markup[start..].starts_with(open))
        {
            at = find(start + open.len(), end);
            continue;
        }
        at = start;
        while let Some(&byte) = markup.get(at).filter(|&&byte| byte != b'>') {
            if matches!(byte, b'"' | b'\'') {
                let end = find(at + 1, &[byte]);
                values.push(at + 1..end);
                at = end;
            }
            at += 1;
        }
    }
    values
}
