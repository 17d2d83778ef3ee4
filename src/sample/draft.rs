//! A document in the making.

use std::ops::{Index, IndexMut};

use crate::datatype::Datatype;
use crate::names::{NameId, NamespaceId};
use crate::schema::{
    AttributeUseId, Components, ElementId, IdentityConstraint, TypeId, ValueConstraint,
};

pub(super) type NodeId = usize;

pub(super) const ROOT: NodeId = 0;

/// Elements that have been replaced stay in the list, out of the root's reach.
#[derive(Debug, Default)]
pub(super) struct Draft {
    nodes: Vec<Node>,
}

#[derive(Debug)]
pub(super) struct Node {
    pub tag: Tag,
    pub parent: Option<NodeId>,
    pub depth: usize,
    pub ty: TypeId,
    /// Whether it names `ty` in `xsi:type`.
    pub states_type: bool,
    pub is_nil: bool,
    pub attributes: Vec<(AttributeUseId, String)>,
    pub text: String,
    pub children: Vec<NodeId>,
    /// How often it has been grown anew.
    pub retries: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Tag {
    Declared(ElementId),
    /// A name made up for a wildcard. `None` is a namespace that the schema doesn't mention.
    Invented(Option<NamespaceId>),
}

/// A place that holds a simple value: an element's text, or one of its attributes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slot {
    pub node: NodeId,
    pub attribute: Option<AttributeUseId>,
}

impl Node {
    pub fn new(tag: Tag, parent: Option<NodeId>, depth: usize) -> Node {
        let (attributes, text, children) = Default::default();
        let (ty, states_type, is_nil) = (TypeId::ANY, false, false);
        Node { tag, parent, depth, ty, states_type, is_nil, attributes, text, children, retries: 0 }
    }

    pub fn declaration(&self) -> Option<ElementId> {
        if let Tag::Declared(element) = self.tag { Some(element) } else { None }
    }

    pub fn name(&self, schema: &Components) -> Option<NameId> {
        Some(schema[self.declaration()?].name)
    }

    pub fn constraints<'s>(
        &self,
        schema: &'s Components,
    ) -> impl Iterator<Item = &'s IdentityConstraint> + use<'s> {
        let ids = self.declaration().into_iter().flat_map(|element| &schema[element].constraints);
        ids.map(|&id| &schema[id])
    }
}

/// The attributes that a type allows.
pub(super) fn uses(schema: &Components, ty: TypeId) -> &[AttributeUseId] {
    schema[ty].complex().map_or(&[], |complex| &complex.attributes.uses)
}

impl Draft {
    pub fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// The node, and then those around it.
    pub fn ancestry(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |&node| self[node].parent)
    }

    /// The node and all below it, in document order.
    pub fn subtree(&self, node: NodeId) -> Vec<NodeId> {
        let (mut all, mut pending) = (Vec::new(), vec![node]);
        while let Some(node) = pending.pop() {
            all.push(node);
            pending.extend(self[node].children.iter().rev());
        }
        all
    }

    /// Every slot that has a value, in document order, with its datatype.
    pub fn slots<'s>(&self, schema: &'s Components) -> Vec<(Slot, &'s Datatype)> {
        let of_node = |node| {
            let attributes = self[node].attributes.iter().map(|&(id, _)| Some(id));
            attributes.chain([None]).map(move |attribute| Slot { node, attribute })
        };
        let slots = self.subtree(ROOT).into_iter().flat_map(of_node);
        slots.filter_map(|slot| Some((slot, self.datatype(schema, slot)?))).collect()
    }

    /// `None` for an element that has no simple value.
    pub fn datatype<'s>(&self, schema: &'s Components, slot: Slot) -> Option<&'s Datatype> {
        let ty = match slot.attribute {
            Some(id) => schema[schema[id].declaration].ty,
            None if self[slot.node].is_nil => return None,
            None => self[slot.node].ty,
        };
        Some(schema.datatype(ty)?)
    }

    pub fn value_constraint<'s>(
        &self,
        schema: &'s Components,
        slot: Slot,
    ) -> Option<&'s ValueConstraint> {
        match slot.attribute {
            Some(id) => schema.effective_value(id),
            None => schema[self[slot.node].declaration()?].value.as_deref(),
        }
    }

    pub fn is_fixed(&self, schema: &Components, slot: Slot) -> bool {
        self.value_constraint(schema, slot).is_some_and(|constraint| constraint.fixed)
    }

    /// `None` for an attribute that is absent.
    pub fn text(&self, slot: Slot) -> Option<&str> {
        let node = &self[slot.node];
        let Some(wanted) = slot.attribute else { return Some(&node.text) };
        node.attributes.iter().find(|(id, _)| *id == wanted).map(|(_, text)| &**text)
    }

    /// Adds the attribute if it is absent.
    pub fn set_text(&mut self, slot: Slot, text: String) {
        let node = &mut self[slot.node];
        let Some(wanted) = slot.attribute else { return node.text = text };
        match node.attributes.iter_mut().find(|(id, _)| *id == wanted) {
            Some((_, old)) => *old = text,
            None => node.attributes.push((wanted, text)),
        }
    }

    /// Removes the slot if it is an attribute that may be left out.
    pub fn drop_if_optional(&mut self, schema: &Components, slot: Slot) {
        let is_dropped = |id| Some(id) == slot.attribute && !schema[id].required;
        self[slot.node].attributes.retain(|&(id, _)| !is_dropped(id));
    }
}

impl Index<NodeId> for Draft {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id]
    }
}

impl IndexMut<NodeId> for Draft {
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id]
    }
}
