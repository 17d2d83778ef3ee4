//! A document in the making.

use std::ops::{Index, IndexMut};
use std::rc::Rc;

use super::outline::{ExpandedName, Outline, Tag};
use crate::datatype::Datatype;
use crate::names::NameId;
use crate::schema::{
    AttributeUseId, Components, ElementId, IdentityConstraint, TypeId, ValueConstraint,
};

pub(super) type DraftId = usize;

pub(super) const ROOT: DraftId = 0;

/// Elements that have been replaced stay in the list, out of the root's reach.
#[derive(Debug, Default)]
pub(super) struct Draft {
    nodes: Vec<DraftElement>,
}

#[derive(Debug)]
pub(super) struct DraftElement {
    pub tag: Tag,
    pub parent: Option<DraftId>,
    pub depth: usize,
    pub ty: TypeId,
    /// Whether it names `ty` in `xsi:type`.
    pub states_type: bool,
    pub is_nil: bool,
    pub attributes: Vec<(AttributeUseId, String)>,
    /// Those that a wildcard takes.
    pub other_attributes: Vec<(ExpandedName, String)>,
    pub text: String,
    /// The attributes, and as `None` the text, whose values the outline gave.
    pub given: Vec<Option<AttributeUseId>>,
    pub outline: Option<Rc<Outline>>,
    pub children: Vec<DraftId>,
    /// How often it has been grown anew.
    pub retries: u32,
}

/// A place that holds a simple value: an element's text, or one of its attributes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ValuePlace {
    pub node: DraftId,
    pub attribute: Option<AttributeUseId>,
}

impl DraftElement {
    pub fn new(tag: Tag, parent: Option<DraftId>, depth: usize) -> DraftElement {
        DraftElement {
            tag,
            parent,
            depth,
            ty: TypeId::ANY,
            states_type: false,
            is_nil: false,
            attributes: Vec::new(),
            other_attributes: Vec::new(),
            text: String::new(),
            given: Vec::new(),
            outline: None,
            children: Vec::new(),
            retries: 0,
        }
    }

    pub fn declaration(&self) -> Option<ElementId> {
        self.tag.declaration()
    }

    pub fn is_marked(&self) -> bool {
        self.outline.as_ref().is_some_and(|outline| outline.is_marked)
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
    pub fn add(&mut self, node: DraftElement) -> DraftId {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// The node, and then those around it.
    pub fn ancestry(&self, node: DraftId) -> impl Iterator<Item = DraftId> {
        std::iter::successors(Some(node), |&node| self[node].parent)
    }

    /// The node and all below it, in document order.
    pub fn subtree(&self, node: DraftId) -> Vec<DraftId> {
        let (mut all, mut pending) = (Vec::new(), vec![node]);
        while let Some(node) = pending.pop() {
            all.push(node);
            pending.extend(self[node].children.iter().rev());
        }
        all
    }

    /// Every place that has a value, in document order, with its datatype.
    pub fn places<'s>(&self, schema: &'s Components) -> Vec<(ValuePlace, &'s Datatype)> {
        let of_node = |node| {
            let attributes = self[node].attributes.iter().map(|&(id, _)| Some(id));
            attributes.chain([None]).map(move |attribute| ValuePlace { node, attribute })
        };
        let places = self.subtree(ROOT).into_iter().flat_map(of_node);
        places.filter_map(|place| Some((place, self.datatype(schema, place)?))).collect()
    }

    /// `None` for an element that has no simple value.
    pub fn datatype<'s>(&self, schema: &'s Components, place: ValuePlace) -> Option<&'s Datatype> {
        let ty = match place.attribute {
            Some(id) => schema[schema[id].declaration].ty,
            None if self[place.node].is_nil => return None,
            None => self[place.node].ty,
        };
        Some(schema.datatype(ty)?)
    }

    pub fn value_constraint<'s>(
        &self,
        schema: &'s Components,
        place: ValuePlace,
    ) -> Option<&'s ValueConstraint> {
        match place.attribute {
            Some(id) => schema.effective_value(id),
            None => schema[self[place.node].declaration()?].value.as_deref(),
        }
    }

    pub fn is_given(&self, place: ValuePlace) -> bool {
        self[place.node].given.contains(&place.attribute)
    }

    /// Whether the schema or the outline leaves no choice of its value.
    pub fn is_fixed(&self, schema: &Components, place: ValuePlace) -> bool {
        self.is_given(place)
            || self.value_constraint(schema, place).is_some_and(|constraint| constraint.fixed)
    }

    /// `None` for an attribute that is absent.
    pub fn text(&self, place: ValuePlace) -> Option<&str> {
        let node = &self[place.node];
        let Some(wanted) = place.attribute else { return Some(&node.text) };
        node.attributes.iter().find(|(id, _)| *id == wanted).map(|(_, text)| &**text)
    }

    /// Adds the attribute if it is absent.
    pub fn set_text(&mut self, place: ValuePlace, text: String) {
        let node = &mut self[place.node];
        let Some(wanted) = place.attribute else { return node.text = text };
        match node.attributes.iter_mut().find(|(id, _)| *id == wanted) {
            Some((_, old)) => *old = text,
            None => node.attributes.push((wanted, text)),
        }
    }

    /// Removes the place if it is an attribute that may be left out.
    pub fn drop_if_optional(&mut self, schema: &Components, place: ValuePlace) {
        let wanted = self[place.node].outline.iter().flat_map(|outline| &outline.attributes);
        let wanted: Vec<_> = wanted.filter_map(|(name, _)| name.in_schema(schema).name).collect();
        let is_dropped = |id| {
            Some(id) == place.attribute
                && !schema[id].required
                && !wanted.contains(&schema.use_name(id))
        };
        self[place.node].attributes.retain(|&(id, _)| !is_dropped(id));
    }
}

impl Index<DraftId> for Draft {
    type Output = DraftElement;

    fn index(&self, id: DraftId) -> &DraftElement {
        &self.nodes[id]
    }
}

impl IndexMut<DraftId> for Draft {
    fn index_mut(&mut self, id: DraftId) -> &mut DraftElement {
        &mut self.nodes[id]
    }
}
