//! A draft as indented XML.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::draft::{Draft, DraftElement, DraftId, ROOT};
use super::prefixes::Prefixes;
use super::values::Values;
use crate::datatype::Builtin;
use crate::names::ns;
use crate::schema::Components;
use crate::xml::{Holds, WriteError, Writer};

#[derive(Debug, Default)]
pub(crate) struct Written {
    pub text: String,
    /// Where each tag starts, and whose it is.
    tags: Vec<(usize, DraftId)>,
    /// The marked elements and their children.
    marked: FxHashSet<DraftId>,
}

impl Written {
    /// The element whose tag or value is at an offset.
    pub(super) fn element_at(&self, offset: usize) -> DraftId {
        let after = self.tags.partition_point(|&(start, _)| start <= offset);
        self.tags[after.saturating_sub(1)].1
    }

    /// Whether an offset is in a tag or the value of a marked element, or of a child of one.
    pub fn is_marked(&self, offset: usize) -> bool {
        self.marked.contains(&self.element_at(offset))
    }
}

/// The namespaces and local names of an element's attributes, with their texts.
fn attributes<'a>(
    schema: &'a Components,
    element: &'a DraftElement,
) -> impl Iterator<Item = ((&'a str, &'a str), &'a str)> {
    let declared = element.attributes.iter();
    let declared = declared.map(|(id, text)| (schema.names.expand(schema.use_name(*id)), &**text));
    let others = element.other_attributes.iter();
    let others = others.map(|(name, text)| ((&*name.namespace, &*name.local), &**text));
    let nil = element.is_nil.then_some(((ns::XSI, "nil"), "true"));
    let is_generated = move |name: (&str, &str)| {
        name.0 == ns::XSI && (name.1 == "type" || (name.1 == "nil" && element.is_nil))
    };
    nil.into_iter().chain(declared.chain(others).filter(move |it| !is_generated(it.0)))
}

fn stated_type<'a>(schema: &'a Components, element: &DraftElement) -> Option<(&'a str, &'a str)> {
    Some(schema.names.expand(schema[element.ty].name.filter(|_| element.states_type)?))
}

/// The default namespace, and the prefixes for all others. The root declares them all.
fn namespaces<'a>(
    schema: &'a Components,
    draft: &'a Draft,
    nodes: &[DraftId],
    mut prefixes: Prefixes,
) -> (&'a str, Prefixes) {
    let names = |&id: &DraftId| {
        [draft[id].tag.expand(schema)].into_iter().chain(stated_type(schema, &draft[id]))
    };
    let has_bare_names =
        prefixes.has_bare_names || nodes.iter().flat_map(names).any(|it| it.0.is_empty());
    let default = if has_bare_names { "" } else { draft[ROOT].tag.expand(schema).0 };
    for id in nodes {
        let xsi = draft[*id].states_type.then_some((ns::XSI, "type"));
        let own = attributes(schema, &draft[*id]).map(|it| it.0);
        for (namespace, local) in names(id).filter(|it| it.0 != default).chain(xsi).chain(own) {
            prefixes.qualify(schema, namespace, local);
        }
    }
    (default, prefixes)
}

/// With each namespace replaced as `rename` says.
pub(super) fn write<'a>(
    schema: &Components,
    draft: &Draft,
    values: &Values<'_>,
    rename: impl Fn(&str) -> Option<&'a str>,
) -> Result<Written, WriteError> {
    let renamed = |uri: &str| rename(uri).unwrap_or(uri).to_owned();
    let nodes = draft.subtree(ROOT);
    let (default, prefixes) = namespaces(schema, draft, &nodes, values.prefixes.clone());
    let mut writer = Writer::indented(Vec::new());
    let places = draft.places(schema).into_iter().filter(|it| !it.1.is_context_free());
    let entities = places.flat_map(|(place, datatype)| {
        values.atoms_of(datatype, draft.text(place).unwrap_or_default(), Builtin::Entity)
    });
    for entity in entities.collect::<BTreeSet<_>>() {
        writer.unparsed_entity(&entity)?;
    }
    let (mut written, mut open) = (Written::default(), Vec::new());
    for id in nodes {
        let element = &draft[id];
        while open.last().is_some_and(|&it| Some(it) != element.parent) {
            written.tags.extend(open.pop().map(|it| (writer.output().len(), it)));
            writer.end()?;
        }
        let (namespace, local) = element.tag.expand(schema);
        // White space would be text to an assertion or a fixed value.
        let is_mixed = schema[element.ty].element_content().is_some_and(|it| it.mixed)
            && element.declaration().is_some_and(|it| schema[it].value.is_some());
        let holds =
            if element.text.is_empty() && !is_mixed { Holds::Elements } else { Holds::Text };
        writer.start(&renamed(namespace), local, holds)?;
        written.tags.push((writer.output().len(), id));
        open.push(id);
        if element.is_marked() {
            written.marked.extend(element.children.iter().copied().chain([id]));
        }
        if id == ROOT {
            writer.declare("", &renamed(default))?;
            for binding in &prefixes.bindings {
                writer.declare(&binding.prefix, &renamed(&binding.uri))?;
            }
        }
        if let Some((namespace, local)) = stated_type(schema, element) {
            let value = match namespace == default {
                true => local.to_owned(),
                false => writer.qname(&renamed(namespace), local)?,
            };
            writer.attribute(ns::XSI, "type", &value)?;
        }
        for ((namespace, local), text) in attributes(schema, element) {
            writer.attribute(&renamed(namespace), local, text)?;
        }
        writer.text(&element.text)?;
    }
    while let Some(ended) = open.pop() {
        written.tags.push((writer.output().len(), ended));
        writer.end()?;
    }
    written.text = String::from_utf8_lossy(&writer.finish()?).into_owned();
    Ok(written)
}
