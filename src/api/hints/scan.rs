//! Finds the hints in a document.

use std::collections::HashSet;
use std::io::{self, Read};

use memchr::memmem;

use crate::api::input::Repeatable;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Location, quoted};
use crate::limits::Limit;
use crate::names::{XsdVersion, ns, split_space, trim_space};
use crate::schema::Components;
use crate::schema::locate::Address;
use crate::validate::Input;
use crate::xml::{self, Attribute, Event, Reader};

/// No file has a longer path, and nested bases could else add up to any length.
const LONGEST_BASE: usize = 4096;

/// Where a document says that the schema for a namespace is.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::api) struct Hint {
    /// Empty for no namespace.
    pub namespace: String,
    pub location: String,
    /// The base that `xml:base` gives its element.
    pub rebased: Option<Address>,
}

/// What a search has found.
#[derive(Default)]
pub(in crate::api) struct Found {
    /// In order, each once, up to one more than a schema may have documents.
    pub hints: Vec<Hint>,
    pub errors: Vec<Diagnostic>,
    /// The first word of an `xsi:schemaLocation` that was left without a partner.
    pub unpaired: Option<String>,
}

/// Finds the hints for the namespaces that `schema` lacks. A fault in the XML ends the search, and
/// is left for validation to report.
pub(in crate::api) fn scan(
    document: &mut Repeatable<'_>,
    name: &str,
    schema: &Components,
) -> io::Result<Found> {
    let mut unseen = count_hints(document.as_input())?;
    document.rewind()?;
    let options = xml::Options { limits: schema.limits, ..xml::Options::default() };
    let mut input = document.as_input();
    let mut reader = input.reader(options);
    let (found, seen, met, bases) = Default::default();
    let mut search = Search { schema, name, found, seen, met, bases };
    while unseen != Some(0) && !search.is_full() {
        match input.drive(&mut reader, Reader::next_nonblank) {
            Ok(Event::Start) => {
                let count = search.start_tag(&reader);
                unseen = unseen.map(|unseen| unseen.saturating_sub(count));
            }
            Ok(Event::Eof) | Err(_) => break,
            Ok(_) => {}
        }
    }
    Ok(search.found)
}

struct Search<'a> {
    schema: &'a Components,
    name: &'a str,
    found: Found,
    /// Namespaces, each with a location.
    seen: HashSet<(String, String)>,
    /// Under XSD 1.0, the namespaces of the earlier start tags.
    met: HashSet<String>,
    /// The base of each open element that has `xml:base`, with its depth.
    bases: Vec<(usize, Address)>,
}

impl Search<'_> {
    fn is_full(&self) -> bool {
        self.found.hints.len() > self.schema.limits.get(Limit::SchemaDocuments)
    }

    /// Takes the hints in a tag, and tells how many attributes held them.
    fn start_tag(&mut self, reader: &Reader<'_>) -> usize {
        self.follow_base(reader);
        let mut count = 0;
        for attribute in reader.attributes().filter(|it| it.namespace() == ns::XSI) {
            let value = attribute.value();
            match attribute.local_name() {
                "noNamespaceSchemaLocation" => self.add("", trim_space(value), attribute, reader),
                "schemaLocation" => {
                    let mut words = split_space(value);
                    while let Some(first) = words.next() {
                        match words.next() {
                            Some(location) => self.add(first, location, attribute, reader),
                            None => _ = self.found.unpaired.get_or_insert_with(|| first.to_owned()),
                        }
                    }
                }
                _ => continue,
            }
            count += 1;
        }
        if self.schema.version == XsdVersion::V1_0 {
            let qualified =
                reader.attributes().map(Attribute::namespace).filter(|it| !it.is_empty());
            for namespace in qualified.chain([reader.namespace()]) {
                if !self.met.contains(namespace) {
                    self.met.insert(namespace.to_owned());
                }
            }
        }
        count
    }

    fn follow_base(&mut self, reader: &Reader<'_>) {
        self.bases.truncate(self.bases.partition_point(|it| it.0 < reader.depth()));
        let Some(stated) = reader.attributes().find(|it| it.name() == "xml:base") else { return };
        let document = Address::Path(self.name.into());
        let base = self.bases.last().map_or(&document, |it| &it.1).join(trim_space(stated.value()));
        if base.to_string().len() <= LONGEST_BASE {
            self.bases.push((reader.depth(), base));
        }
    }

    fn add(&mut self, namespace: &str, location: &str, at: Attribute<'_>, reader: &Reader<'_>) {
        let id = self.schema.names.find_namespace(namespace);
        let is_covered = self.schema.documents.iter().any(|it| Some(it.target_namespace) == id);
        let named = (namespace.to_owned(), location.to_owned());
        if is_covered || self.is_full() || !self.seen.insert(named.clone()) {
            return;
        }
        let rebased = self.bases.last().map(|it| it.1.clone());
        let hint = Hint { namespace: named.0, location: named.1, rebased };
        if self.met.contains(namespace) {
            self.found
                .errors
                .push(too_late(&hint, reader.locate(&self.name.into(), at.name_span())));
        }
        self.found.hints.push(hint);
    }
}

/// XSD 1.0 Structures, 4.3.2, clause 4. XSD 1.1 has no such rule.
fn too_late(hint: &Hint, location: Location) -> Diagnostic {
    let message = format!(
        "the hint {} comes after its namespace was first used, which XSD 1.0 forbids",
        quoted(&hint.location)
    );
    let mut diagnostic = Diagnostic::new(DiagnosticKind::Document, "late-hint", message);
    diagnostic.location = Some(location);
    diagnostic.help.push("move it to the root element".to_owned());
    diagnostic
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
