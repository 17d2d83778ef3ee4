//! Tests of the XML layer, and the transcript of events that they compare.

mod agreement;
mod encodings;
mod errors;
mod events;
mod limits;

use std::fmt::Write;

use super::{Error, Event, Options, Reader};
use crate::diagnostic::{Diagnostic, Location};

fn expanded(namespace: &str, local: &str) -> String {
    if namespace.is_empty() { local.to_owned() } else { format!("{{{namespace}}}{local}") }
}

/// An event in a form much like XML, with names expanded and nothing escaped.
fn shown(reader: &Reader<'_>, event: Event) -> String {
    match event {
        Event::Start => {
            let mut tag = format!("<{}", expanded(reader.namespace(), reader.local_name()));
            for attribute in reader.attributes() {
                let name = expanded(attribute.namespace(), attribute.local_name());
                write!(tag, " {name}='{}'", attribute.value()).unwrap();
            }
            tag + ">"
        }
        Event::End => "</>".to_owned(),
        Event::Text => reader.text().to_owned(),
        Event::Comment => format!("<!--{}-->", reader.text()),
        Event::Instruction => format!("<?{}|{}?>", reader.instruction().0, reader.instruction().1),
        Event::Eof => String::new(),
    }
}

fn transcript(mut reader: Reader<'_>) -> Result<String, Box<Diagnostic>> {
    let mut all = String::new();
    loop {
        match reader.next().map_err(|error| diagnose(&reader, error))? {
            Event::Eof => return Ok(all),
            event => all += &shown(&reader, event),
        }
    }
}

fn diagnose(reader: &Reader<'_>, error: Error) -> Box<Diagnostic> {
    Box::new(reader.diagnose(&"in".into(), error))
}

/// The transcript of `bytes`, which must not depend on how they arrive.
fn read(bytes: &[u8], options: Options<'_>) -> Result<String, Box<Diagnostic>> {
    let whole = transcript(Reader::from_bytes(bytes, options));
    let dripped = transcript(Reader::from_stream(bytes, Options { chunk: 1, ..options }));
    let brief =
        |result: &Result<String, Box<Diagnostic>>| result.clone().map_err(|e| e.to_string());
    assert_eq!(brief(&whole), brief(&dripped));
    whole
}

/// The text that `location` marks.
fn marked(location: &Location) -> &str {
    location.excerpt().map_or("", |(line, range)| &line[range])
}
