//! Finds the hints in a document.

use std::collections::HashSet;
use std::io::{self, Read};

use memchr::memmem;

use crate::api::input::Repeatable;
use crate::limits::{Limit, Limits};
use crate::names::ns;
use crate::validate::Input;
use crate::xml::{self, Event, Reader};

/// Where a document says that the schema for a namespace is.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::api) struct Hint {
    /// Empty for no namespace.
    pub namespace: String,
    pub location: String,
}

pub(in crate::api) fn reader<'a>(input: Input<'a>, options: xml::Options<'a>) -> Reader<'a> {
    match input {
        Input::Bytes(bytes) => Reader::from_bytes(bytes, options),
        Input::Text(text) => Reader::from_text(text, options),
        Input::Stream(stream) => Reader::from_stream(stream, options),
    }
}

/// The hints in order, each once, up to one more than a schema may have documents. A fault in the
/// XML ends the search, and is left for validation to report.
pub(in crate::api) fn scan(
    document: &mut Repeatable<'_>,
    limits: &Limits,
) -> io::Result<Vec<Hint>> {
    let mut unseen = count_hints(document.as_input())?;
    document.rewind()?;
    let options = xml::Options { limits: *limits, ..xml::Options::default() };
    let mut reader = reader(document.as_input(), options);
    let (mut hints, mut seen) = (Vec::new(), HashSet::new());
    while unseen != Some(0) && hints.len() <= limits.get(Limit::SchemaDocuments) {
        match reader.next_nonblank() {
            Ok(Event::Start) => {}
            Ok(Event::Eof) | Err(_) => break,
            Ok(_) => continue,
        }
        for attribute in reader.attributes().filter(|it| it.namespace() == ns::XSI) {
            let pairs: Box<dyn Iterator<Item = (&str, &str)>> = match attribute.local_name() {
                "noNamespaceSchemaLocation" => {
                    Box::new([("", attribute.value().trim())].into_iter())
                }
                "schemaLocation" => {
                    let mut words = attribute.value().split_ascii_whitespace();
                    Box::new(std::iter::from_fn(move || words.next().zip(words.next())))
                }
                _ => continue,
            };
            let stated = pairs.map(|(namespace, location)| Hint {
                namespace: namespace.to_owned(),
                location: location.to_owned(),
            });
            let room = limits.get(Limit::SchemaDocuments).saturating_add(1) - hints.len();
            hints.extend(stated.filter(|hint| seen.insert(hint.clone())).take(room));
            unseen = unseen.map(|count| count.saturating_sub(1));
        }
    }
    Ok(hints)
}

/// At most how many hint attributes there are, if a search of the bytes can tell. That is many
/// times faster than parsing, which can then stop at the last hint: nearly always on the root.
fn count_hints(input: Input<'_>) -> io::Result<Option<usize>> {
    match input {
        Input::Bytes(bytes) => count_in(bytes),
        Input::Text(text) => count_in(text.as_bytes()),
        Input::Stream(stream) => count_in(stream),
    }
}

fn count_in(mut stream: impl Read) -> io::Result<Option<usize>> {
    const NAME: &[u8] = b"chemaLocation";
    const CHUNK: usize = 64 << 10;
    let (names, doctype) = (memmem::Finder::new(NAME), memmem::Finder::new(b"<!DOCTYPE"));
    let mut chunk = Vec::with_capacity(CHUNK + NAME.len());
    let mut count = 0;
    while stream.by_ref().take(CHUNK as u64).read_to_end(&mut chunk)? > 0 {
        // A DTD can multiply attributes, and UTF-16 hides their names.
        if doctype.find(&chunk).is_some() || chunk.iter().take(4).any(|&byte| byte == 0) {
            return Ok(None);
        }
        count += names.find_iter(&chunk).count();
        chunk.drain(..chunk.len().saturating_sub(NAME.len() - 1));
    }
    Ok(Some(count))
}
