//! A draft as indented XML.

use std::collections::BTreeSet;

use super::draft::{Draft, Node, NodeId, ROOT, Tag};
use super::prefixes::Prefixes;
use super::values::Values;
use crate::datatype::Builtin;
use crate::names::{NameId, ns};
use crate::schema::Components;
use crate::xml::{escape_attribute, escape_text};

/// The name of an element that is made up for a wildcard.
const INVENTED: (&str, &str) = ("urn:example:other", "anything");
/// A start tag longer than this has an attribute on each line.
const WIDTH: usize = 100;
/// Indentation stops growing here, or its size would be quadratic in the depth.
const MAX_INDENT: usize = 40;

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

struct Writer<'a> {
    schema: &'a Components,
    draft: &'a Draft,
    prefixes: Prefixes,
    default_namespace: Option<&'a str>,
    out: Written,
}

struct StartTag {
    node: NodeId,
    name: String,
    attributes: Vec<(String, String)>,
}

pub(super) fn write(schema: &Components, draft: &Draft, values: &mut Values<'_>) -> Written {
    let (nodes, prefixes) = (draft.subtree(ROOT), values.prefixes.clone());
    let mut writer =
        Writer { schema, draft, prefixes, default_namespace: None, out: Written::default() };
    writer.default_namespace = writer.default_for(&nodes);
    // The root's declarations are known only when every name has been written.
    let mut tags: Vec<_> = nodes.into_iter().map(|node| writer.start_tag(node)).collect();
    tags[0].attributes.splice(..0, writer.declarations());
    writer.out.text.push_str("<?xml version=\"1.0\" encoding=\"UTF-8\"?>");
    let slots = draft.slots(schema).into_iter().filter(|(_, datatype)| !datatype.is_context_free());
    let entities = slots.flat_map(|(slot, datatype)| {
        values.atoms_of(datatype, draft.text(slot).unwrap_or_default(), Builtin::Entity)
    });
    writer.doctype(&tags[0].name, &entities.collect());
    writer.elements(&tags);
    writer.out.text.push('\n');
    writer.out
}

impl<'a> Writer<'a> {
    fn name(&self, node: &Node) -> (&'a str, &'a str) {
        match node.tag {
            Tag::Declared(element) => self.schema.names.expand(self.schema[element].name),
            Tag::Invented(Some(namespace)) => (self.schema.names.uri(namespace), INVENTED.1),
            Tag::Invented(None) => INVENTED,
        }
    }

    fn stated_type(&self, node: &Node) -> Option<NameId> {
        self.schema[node.ty].name.filter(|_| node.states_type)
    }

    /// The root's namespace, unless something is in none.
    fn default_for(&self, nodes: &[NodeId]) -> Option<&'a str> {
        let is_bare = |&node: &NodeId| {
            let ty = self.stated_type(&self.draft[node]).map(|name| self.schema.names.expand(name));
            ty.into_iter().chain([self.name(&self.draft[node])]).any(|name| name.0.is_empty())
        };
        let has_bare_names = self.prefixes.has_bare_names || nodes.iter().any(is_bare);
        (!has_bare_names).then(|| self.name(&self.draft[ROOT]).0)
    }

    /// For an element or a type, which the default namespace applies to.
    fn shorten(&mut self, (namespace, local): (&str, &str)) -> String {
        if Some(namespace) == self.default_namespace {
            return local.to_owned();
        }
        self.prefixes.qualify(self.schema, namespace, local)
    }

    fn start_tag(&mut self, id: NodeId) -> StartTag {
        let (schema, node) = (self.schema, &self.draft[id]);
        let name = self.shorten(self.name(node));
        let ty = self
            .stated_type(node)
            .map(|ty| ((ns::XSI, "type"), self.shorten(schema.names.expand(ty))));
        let nil = node.is_nil.then(|| ((ns::XSI, "nil"), "true".to_owned()));
        let own = node.attributes.iter();
        let own = own.map(|(id, text)| (schema.names.expand(schema.use_name(*id)), text.clone()));
        let written =
            |((namespace, local), text)| (self.prefixes.qualify(schema, namespace, local), text);
        StartTag {
            node: id,
            name,
            attributes: ty.into_iter().chain(nil).chain(own).map(written).collect(),
        }
    }

    fn declarations(&self) -> Vec<(String, String)> {
        let default = self.default_namespace.map(|uri| ("xmlns".to_owned(), uri.to_owned()));
        let bound = self.prefixes.bindings.iter();
        default
            .into_iter()
            .chain(bound.map(|it| (format!("xmlns:{}", it.prefix), it.uri.to_string())))
            .collect()
    }

    /// Values of `xs:ENTITY` need declarations.
    fn doctype(&mut self, root: &str, entities: &BTreeSet<String>) {
        if entities.is_empty() {
            return;
        }
        self.out.text += &format!("\n<!DOCTYPE {root} [\n  <!NOTATION data SYSTEM \"data\">");
        for entity in entities {
            self.out.text += &format!("\n  <!ENTITY {entity} SYSTEM \"{entity}\" NDATA data>");
        }
        self.out.text += "\n]>";
    }

    fn elements(&mut self, tags: &[StartTag]) {
        let mut open: Vec<&StartTag> = Vec::new();
        for tag in tags {
            let node = &self.draft[tag.node];
            self.close(&mut open, node.depth);
            self.open(tag, node.depth);
            match (&*node.text, node.children.is_empty()) {
                ("", true) => self.out.text += "/>",
                (text, true) => self.out.text += &format!(">{}</{}>", escape_text(text), tag.name),
                (text, false) => {
                    self.out.text += &format!(">{}", escape_text(text));
                    open.push(tag);
                }
            }
        }
        self.close(&mut open, 0);
    }

    fn new_line(&mut self, depth: usize) {
        self.out.text.push('\n');
        self.out.text.extend(std::iter::repeat_n("  ", depth.min(MAX_INDENT)));
    }

    /// All of a start tag but its end.
    fn open(&mut self, tag: &StartTag, depth: usize) {
        self.new_line(depth);
        self.out.tags.push((self.out.text.len(), tag.node));
        self.out.text += &format!("<{}", tag.name);
        let length: usize =
            tag.attributes.iter().map(|(name, text)| name.len() + text.len() + 4).sum();
        for (name, text) in &tag.attributes {
            if 2 * depth + tag.name.len() + length > WIDTH && tag.attributes.len() > 1 {
                self.new_line(depth + 2);
            } else {
                self.out.text.push(' ');
            }
            self.out.text += &format!("{name}=\"{}\"", escape_attribute(text));
        }
    }

    /// Ends elements until `depth` of them are open.
    fn close(&mut self, open: &mut Vec<&StartTag>, depth: usize) {
        while open.len() > depth
            && let Some(tag) = open.pop()
        {
            self.new_line(open.len());
            self.out.tags.push((self.out.text.len(), tag.node));
            self.out.text += &format!("</{}>", tag.name);
        }
    }
}
