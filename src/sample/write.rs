//! A draft as indented XML.

use std::collections::BTreeSet;

use super::draft::{Draft, Node, NodeId, ROOT, Tag};
use super::values::Values;
use crate::datatype::Builtin;
use crate::names::ns;
use crate::schema::Components;
use crate::xml::{Holds, WriteError, Writer};

/// The name of an element that is made up for a wildcard.
const INVENTED: (&str, &str) = ("urn:example:other", "anything");

#[derive(Debug, Default)]
pub(super) struct Written {
    pub text: String,
    /// Where each tag starts, and whose it is.
    tags: Vec<(usize, NodeId)>,
}

impl Written {
    /// The element whose tag or value is at an offset.
    pub fn element_at(&self, offset: usize) -> NodeId {
        let after = self.tags.partition_point(|&(start, _)| start <= offset);
        after.checked_sub(1).map_or(ROOT, |index| self.tags[index].1)
    }
}

fn name<'a>(schema: &'a Components, node: &Node) -> (&'a str, &'a str) {
    match node.tag {
        Tag::Declared(element) => schema.names.expand(schema[element].name),
        Tag::Invented(Some(namespace)) => (schema.names.uri(namespace), INVENTED.1),
        Tag::Invented(None) => INVENTED,
    }
}

pub(super) fn write(
    schema: &Components,
    draft: &Draft,
    values: &mut Values<'_>,
) -> Result<Written, WriteError> {
    let (nodes, mut prefixes) = (draft.subtree(ROOT), values.prefixes.clone());
    let stated_type =
        |node: &Node| Some(schema.names.expand(schema[node.ty].name.filter(|_| node.states_type)?));
    let names =
        |&node: &NodeId| [name(schema, &draft[node])].into_iter().chain(stated_type(&draft[node]));
    let has_bare_names =
        prefixes.has_bare_names || nodes.iter().flat_map(names).any(|it| it.0.is_empty());
    let default = if has_bare_names { "" } else { name(schema, &draft[ROOT]).0 };
    for id in &nodes {
        let node = &draft[*id];
        let own = node.attributes.iter().map(|it| schema.names.expand(schema.use_name(it.0)));
        let xsi = (node.states_type || node.is_nil).then_some((ns::XSI, "type"));
        for (namespace, local) in names(id).filter(|it| it.0 != default).chain(xsi).chain(own) {
            prefixes.qualify(schema, namespace, local);
        }
    }
    let mut writer = Writer::indented(Vec::new());
    let slots = draft.slots(schema).into_iter().filter(|(_, datatype)| !datatype.is_context_free());
    let entities = slots.flat_map(|(slot, datatype)| {
        values.atoms_of(datatype, draft.text(slot).unwrap_or_default(), Builtin::Entity)
    });
    for entity in entities.collect::<BTreeSet<_>>() {
        writer.unparsed_entity(&entity)?;
    }
    let (mut tags, mut open) = (Vec::new(), Vec::new());
    for id in nodes {
        let node = &draft[id];
        while open.len() > node.depth
            && let Some(ended) = open.pop()
        {
            tags.push((writer.output().len(), ended));
            writer.end()?;
        }
        let (namespace, local) = name(schema, node);
        writer.start(
            namespace,
            local,
            if node.text.is_empty() { Holds::Elements } else { Holds::Text },
        )?;
        tags.push((writer.output().len(), id));
        open.push(id);
        if id == ROOT {
            writer.declare("", default)?;
            prefixes.bindings.iter().try_for_each(|it| writer.declare(&it.prefix, &it.uri))?;
        }
        if let Some((namespace, local)) = stated_type(node) {
            let value = if namespace == default {
                local.to_owned()
            } else {
                writer.qname(namespace, local)?
            };
            writer.attribute(ns::XSI, "type", &value)?;
        }
        if node.is_nil {
            writer.attribute(ns::XSI, "nil", "true")?;
        }
        for (id, text) in &node.attributes {
            let (namespace, local) = schema.names.expand(schema.use_name(*id));
            writer.attribute(namespace, local, text)?;
        }
        writer.text(&node.text)?;
    }
    while let Some(ended) = open.pop() {
        tags.push((writer.output().len(), ended));
        writer.end()?;
    }
    Ok(Written { text: String::from_utf8_lossy(&writer.finish()?).into_owned(), tags })
}
