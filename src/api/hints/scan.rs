//! Finds the hints in a document.

use std::collections::HashSet;
use std::io::{self, Read};
use std::sync::Arc;

use memchr::memmem;

use super::covers;
use crate::api::input::Repeatable;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Location, quoted};
use crate::limits::Limit;
use crate::names::{XsdVersion, ns, split_space, trim_space};
use crate::schema::Components;
use crate::schema::locate::{Address, Syntax};
use crate::validate::Input;
use crate::xml::{self, Attribute, Event, ExternalFiles, Reader};

/// No file has a longer path, and nested bases could else add up to any length.
const LONGEST_BASE: usize = 4096;

/// Where a document says that the schema for a namespace is.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::api) struct Hint {
    /// Empty for no namespace. For a model, that of the document's root.
    pub namespace: String,
    pub location: String,
    /// The base of its element, if `xml:base` or another file gives it one.
    pub rebased: Option<Address>,
    /// It is an `<?xml-model?>`, which may name a schema for any namespace.
    pub is_model: bool,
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
    files: Option<ExternalFiles>,
) -> io::Result<Found> {
    let mut unseen = if files.is_none() { count_hints(document.as_input())? } else { None };
    document.rewind()?;
    let options =
        xml::Options { limits: schema.limits, prolog_instructions: true, ..Default::default() };
    let mut input = document.as_input();
    let mut reader = input.reader(options).with_files(files);
    let (found, seen, met, bases, models, root_namespace) = Default::default();
    let mut search = Search { schema, name, found, seen, met, bases, models, root_namespace };
    while (unseen != Some(0) || search.root_namespace.is_none()) && !search.is_full() {
        match input.drive(&mut reader, Reader::next_nonblank) {
            Ok(Event::Start) => {
                let count = search.start_tag(&reader);
                unseen = unseen.map(|unseen| unseen.saturating_sub(count));
            }
            Ok(Event::Instruction) if search.root_namespace.is_none() => {
                search.instruction(&reader);
            }
            Ok(Event::Eof) | Err(_) => break,
            Ok(_) => {}
        }
    }
    Ok(search.finish())
}

struct Search<'a> {
    schema: &'a Components,
    name: &'a str,
    found: Found,
    /// Namespaces, each with a location.
    seen: HashSet<(String, String)>,
    /// Under XSD 1.0, the namespaces of the earlier start tags.
    met: HashSet<String>,
    /// One for each open element that has `xml:base`, or is in another file than its parent.
    bases: Vec<Base>,
    models: Vec<Hint>,
    /// `None` in the prolog.
    root_namespace: Option<String>,
}

struct Base {
    depth: usize,
    /// The name of the file that the element is in, unless that is the document.
    file: Option<Arc<str>>,
    address: Address,
}

impl Search<'_> {
    fn is_full(&self) -> bool {
        self.found.hints.len() + self.models.len() > self.schema.limits.get(Limit::SchemaDocuments)
    }

    /// Models come after the attributes, which are XSD's own way to name a schema.
    fn finish(mut self) -> Found {
        let namespace = self.root_namespace.unwrap_or_default();
        let for_root = |model| Hint { namespace: namespace.clone(), ..model };
        self.found.hints.extend(self.models.into_iter().map(for_root));
        self.found
    }

    fn instruction(&mut self, reader: &Reader<'_>) {
        if let Some(location) = model_location(reader) {
            let rebased = reader.other_file(reader.span().start);
            let rebased = rebased.map(|file| Address::Path((*file).into()));
            self.models.push(Hint { namespace: String::new(), location, rebased, is_model: true });
        }
    }

    /// Takes the hints in a tag, and tells how many attributes held them.
    fn start_tag(&mut self, reader: &Reader<'_>) -> usize {
        self.root_namespace.get_or_insert_with(|| reader.namespace().to_owned());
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
        let depth = reader.depth();
        self.bases.truncate(self.bases.partition_point(|it| it.depth < depth));
        let (file, outer) = (reader.other_file(reader.span().start), self.bases.last());
        let stated = reader.attributes().find(|it| it.name() == "xml:base");
        if stated.is_none() && file.as_ref() == outer.and_then(|it| it.file.as_ref()) {
            return;
        }
        let mut address = match outer.filter(|it| it.file == file) {
            Some(outer) => outer.address.clone(),
            None => Address::Path(file.as_deref().unwrap_or(self.name).into()),
        };
        if let Some(stated) = stated {
            address = address.join(trim_space(stated.value()));
        }
        if address.to_string().len() <= LONGEST_BASE {
            self.bases.push(Base { depth, file, address });
        }
    }

    fn add(&mut self, namespace: &str, location: &str, at: Attribute<'_>, reader: &Reader<'_>) {
        let named = (namespace.to_owned(), location.to_owned());
        if covers(self.schema, namespace) || self.is_full() || !self.seen.insert(named.clone()) {
            return;
        }
        let rebased = self.bases.last().map(|it| it.address.clone());
        let hint = Hint { namespace: named.0, location: named.1, rebased, is_model: false };
        if self.met.contains(namespace) {
            self.found
                .errors
                .push(too_late(&hint, reader.locate(&self.name.into(), at.name_span())));
        }
        self.found.hints.push(hint);
    }
}

/// The schema that an instruction names, if it is an `<?xml-model?>` for XSD. One in a `group` is
/// for a tool that was asked for that group.
fn model_location(reader: &Reader<'_>) -> Option<String> {
    let fields = (reader.instruction().0 == "xml-model").then(|| reader.pseudo_attributes())??;
    let field = |name: &str| {
        let value = fields.iter().find(|field| field.0 == name).map(|field| trim_space(&field.1));
        value.filter(|value| !value.is_empty())
    };
    let href = field("href")?;
    let by_name = || Syntax::of_path(href).is_some();
    let is_xsd = field("schematypens").map_or_else(by_name, |language| language == ns::XS);
    (is_xsd && field("group").is_none()).then(|| href.to_owned())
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
        // A DTD can multiply attributes. UTF-16 and gzip hide their names, and start with bytes
        // that UTF-8 documents don't have.
        if doctype.find(&chunk).is_some() || chunk.iter().take(4).any(|it| matches!(it, 0 | 0x1F)) {
            return Ok(None);
        }
        count += names.find_iter(&chunk).count();
        chunk.drain(..chunk.len().saturating_sub(NAME.len() - 1));
    }
    Ok(Some(count))
}
