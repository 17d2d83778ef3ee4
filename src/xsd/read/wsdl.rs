//! The schemas in a WSDL 1.1 or 2.0 file, and the files that it imports.

use std::collections::HashSet;

use super::{Reader, Selection, errors, text};
use crate::diagnostic::{Fault, Source, quoted};
use crate::limits::Limits;
use crate::model::{Construct, Document, Import, Item, Meta, Note, NoteContent, Text};
use crate::names::{Binding, is_space, ns};
use crate::xml::Event;

/// The namespace and name of the root, in each version.
const ROOTS: [(&str, &str); 2] = [
    ("http://schemas.xmlsoap.org/wsdl/", "definitions"),
    ("http://www.w3.org/ns/wsdl", "description"),
];

pub(crate) struct Wsdl {
    /// The root element, as a document whose items are the imports of WSDL files and of schemas.
    pub outline: Document,
    /// Those in `types`, each with the prefixes that it inherits and uses declared on its root.
    pub schemas: Vec<Document>,
}

/// `None` if the root is not that of a WSDL file. `selection` is as for a schema document.
pub(crate) fn read_wsdl(
    source: &Source,
    limits: &Limits,
    selection: Option<Selection>,
) -> Option<(Wsdl, Vec<Fault>)> {
    let mut reader = Reader::new(source, limits, selection);
    while reader.events.next_nonblank().ok().filter(|&it| it != Event::Eof)? != Event::Start {}
    let root = (reader.events.xml.namespace(), reader.events.xml.local_name());
    let &(namespace, _) = ROOTS.iter().find(|it| **it == root)?;
    let target_namespace = reader.attribute("targetNamespace");
    let outline = Document { meta: reader.meta(), target_namespace, ..Document::default() };
    let mut wsdl = Wsdl { outline, schemas: Vec::new() };
    if let Err(fatal) = reader.read_wsdl(&mut wsdl, namespace) {
        reader.faults.push(fatal);
    }
    reader.faults.sort_by_key(|fault| fault.span.start);
    Some((wsdl, reader.faults))
}

impl Reader<'_> {
    /// Reads from after the root's start tag. Only `types` is entered, so depth tells the parent.
    fn read_wsdl(&mut self, wsdl: &mut Wsdl, namespace: &str) -> Result<(), Fault> {
        loop {
            match self.events.next_nonblank()? {
                Event::Start => {}
                Event::Eof => return Ok(()),
                _ => continue,
            }
            let xml = &self.events.xml;
            let (in_types, is_wsdl) = (xml.depth() > 2, xml.namespace() == namespace);
            let (is_xsd, name) = (xml.namespace() == ns::XS, xml.local_name().to_owned());
            if !in_types {
                self.open[0].meta.scope = wsdl.outline.meta.scope.clone();
            }
            let meta = self.meta();
            match &*name {
                "types" if is_wsdl && !in_types => {
                    self.open[0].meta.scope = meta.scope;
                    continue;
                }
                "schema" if in_types || is_xsd => {
                    wsdl.schemas.extend(self.inline_schema()?);
                    continue;
                }
                "import" | "include" if is_wsdl && !in_types => {
                    wsdl.outline.items.push(self.import(meta, "location"));
                }
                "import" if is_xsd => wsdl.outline.items.push(self.import(meta, "schemaLocation")),
                _ if is_xsd => {
                    let message =
                        format!("{} must be inside a `<schema>`", quoted(&format!("<{name}>")));
                    self.faults.push(errors::syntax(meta.head, message));
                }
                _ if in_types && !is_wsdl => {
                    let message = "this is not XML Schema, so its types are not read";
                    self.faults.push(Fault::warning("foreign-types", meta.head, message));
                }
                _ => {}
            }
            self.events.skip_content()?;
        }
    }

    fn attribute(&self, name: &str) -> Option<Text> {
        let found = self.events.xml.attributes().find(|it| it.name() == name)?;
        Some(text(self.source, found.value().trim_matches(is_space), found.value_span()))
    }

    fn import(&self, meta: Meta, location: &str) -> Item {
        let (location, namespace) = (self.attribute(location), self.attribute("namespace"));
        Item::Import(Box::new(Import { meta, location, namespace }))
    }

    /// Reads the current element as if it were the root.
    fn inline_schema(&mut self) -> Result<Option<Document>, Fault> {
        self.open[0].order = Default::default();
        self.start()?;
        while self.open.len() > 1 {
            self.read_event()?;
        }
        let Some(mut schema) = self.open[0].parts.document.take() else { return Ok(None) };
        for item in &mut schema.items {
            // A fragment alone names a schema beside this one, which is read anyway.
            if let Item::Import(import) = item {
                import.location.take_if(|it| it.value.starts_with('#'));
            }
        }
        let inherited = self.inherited_prefixes(&schema);
        schema.meta.declared.extend(inherited);
        Ok(Some(*schema))
    }

    /// The declarations around `schema` that it may use.
    fn inherited_prefixes(&self, schema: &Document) -> Vec<Binding> {
        let written = self.source.text.get(schema.meta.span.range()).unwrap_or_default();
        let mut uses_default = false;
        schema.walk(|construct| {
            construct.for_each_reference(&mut |_, name| uses_default |= name.prefix.is_empty());
            uses_default |=
                matches!(construct, Construct::Note(Note { content: NoteContent::Markup(_), .. }));
        });
        let may_be_used = |it: &&Binding| match &*it.prefix {
            "" => uses_default || ROOTS.iter().all(|(wsdl, _)| *wsdl != &*it.uri),
            // An entity may hide it.
            prefix => written.contains(&format!("{prefix}:")) || self.events.has_transcript(),
        };
        let mut seen: HashSet<_> = schema.meta.declared.iter().map(|it| &it.prefix).collect();
        let in_force = self.open[0].meta.scope.declarations().filter(|it| seen.insert(&it.prefix));
        in_force.filter(may_be_used).cloned().collect()
    }
}
