//! One type for a component of any kind, with the accessors that paths are defined by.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::ComponentKind;
use crate::diagnostic::Span;
use crate::model::{Annotation, Item};
use crate::names::{FacetKind, NameId};
use crate::schema::{
    AssertionId, AttributeGroupId, AttributeId, AttributeUseId, Components, ConstraintId,
    ElementId, GroupId, ModelGroupId, NotationId, Origin, Parent, Term, TypeId, WildcardId,
};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Component {
    Schema,
    Type(TypeId),
    Element(ElementId),
    Attribute(AttributeId),
    AttributeUse(AttributeUseId),
    AttributeGroup(AttributeGroupId),
    Group(GroupId),
    ModelGroup(ModelGroupId),
    /// By its index in a model group.
    Particle(ModelGroupId, usize),
    Wildcard(WildcardId),
    Constraint(ConstraintId),
    /// By its index in an element's alternatives.
    Alternative(ElementId, usize),
    Assertion(AssertionId),
    Notation(NotationId),
    /// Of the type that states it.
    Facet(TypeId, FacetKind),
    /// By its name.
    FundamentalFacet(TypeId, &'static str),
    /// By its index among a component's annotations.
    Annotation(Box<Component>, usize),
}

/// What a name test is matched against.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Name {
    /// Only `*` matches.
    None,
    /// An anonymous type's `0`.
    Anonymous,
    /// The variety of a model group or facet.
    Word(&'static str),
    Declared(NameId),
}

macro_rules! from_ids {
    ($($id:ty => $variant:ident),*) => {$(
        impl From<$id> for Component {
            fn from(id: $id) -> Component {
                Component::$variant(id)
            }
        }
    )*};
}

from_ids! {
    TypeId => Type, ElementId => Element, AttributeId => Attribute, AttributeUseId => AttributeUse,
    AttributeGroupId => AttributeGroup, GroupId => Group, ModelGroupId => ModelGroup,
    WildcardId => Wildcard, ConstraintId => Constraint, AssertionId => Assertion,
    NotationId => Notation
}

impl From<Term> for Component {
    fn from(term: Term) -> Component {
        match term {
            Term::Element(id) => id.into(),
            Term::Wildcard(id) => id.into(),
            Term::Group(id) => id.into(),
        }
    }
}

impl From<Parent> for Component {
    fn from(parent: Parent) -> Component {
        match parent {
            Parent::Schema => Component::Schema,
            Parent::Type(id) => id.into(),
            Parent::Element(id) => id.into(),
            Parent::Alternative(id, index) => Component::Alternative(id, index),
            Parent::Attribute(id) => id.into(),
            Parent::Group(id) => id.into(),
            Parent::AttributeGroup(id) => id.into(),
        }
    }
}

impl Component {
    /// `component-kind`
    pub fn kind(&self, schema: &Components) -> ComponentKind {
        match self {
            Component::Schema => ComponentKind::Schema,
            Component::Type(id) if schema[*id].simple().is_some() => ComponentKind::SimpleType,
            Component::Type(_) => ComponentKind::ComplexType,
            Component::Element(_) => ComponentKind::Element,
            Component::Attribute(_) => ComponentKind::Attribute,
            Component::AttributeUse(_) => ComponentKind::AttributeUse,
            Component::AttributeGroup(_) => ComponentKind::AttributeGroup,
            Component::Group(_) => ComponentKind::Group,
            Component::ModelGroup(_) => ComponentKind::ModelGroup,
            Component::Particle(..) => ComponentKind::Particle,
            Component::Wildcard(_) => ComponentKind::Wildcard,
            Component::Constraint(_) => ComponentKind::IdentityConstraint,
            Component::Alternative(..) => ComponentKind::Alternative,
            Component::Assertion(_) => ComponentKind::Assertion,
            Component::Notation(_) => ComponentKind::Notation,
            Component::Facet(..) | Component::FundamentalFacet(..) => ComponentKind::Facet,
            Component::Annotation(..) => ComponentKind::Annotation,
        }
    }

    /// `component-name`. A type that was redefined has lost its name to the redefinition.
    pub fn name(&self, schema: &Components) -> Name {
        match *self {
            Component::Type(id) => {
                let name = schema[id].name.filter(|_| schema[id].parent == Parent::Schema);
                name.map_or(Name::Anonymous, Name::Declared)
            }
            Component::Element(id) => Name::Declared(schema[id].name),
            Component::Attribute(id) => Name::Declared(schema[id].name),
            Component::AttributeGroup(id) => Name::Declared(schema[id].name),
            Component::Group(id) => Name::Declared(schema[id].name),
            Component::Constraint(id) => Name::Declared(schema[id].name),
            Component::Notation(id) => Name::Declared(schema[id].name),
            Component::ModelGroup(id) => Name::Word(schema[id].compositor.name()),
            Component::Facet(_, FacetKind::Assertion) => Name::Word("assertions"),
            Component::Facet(_, kind) => Name::Word(kind.name()),
            Component::FundamentalFacet(_, name) => Name::Word(name),
            _ => Name::None,
        }
    }

    /// The component in whose definition it was written. Identity constraints are the schema's.
    pub fn owner(&self, schema: &Components) -> Component {
        match *self {
            Component::Type(id) => schema[id].parent.into(),
            Component::Element(id) => schema[id].parent.into(),
            Component::Attribute(id) => schema[id].parent.into(),
            Component::AttributeUse(id) => schema[id].parent.into(),
            Component::ModelGroup(id) => schema[id].parent.into(),
            Component::Wildcard(id) => schema[id].parent.into(),
            Component::Assertion(id) => schema[id].owner.into(),
            Component::Particle(group, _) => group.into(),
            Component::Alternative(element, _) => element.into(),
            Component::Facet(ty, _) | Component::FundamentalFacet(ty, _) => ty.into(),
            Component::Annotation(ref owner, _) => (**owner).clone(),
            _ => Component::Schema,
        }
    }

    /// Where it was written: for a facet, each of the patterns, enumerations or assertions in it.
    fn origins<'a>(&self, schema: &'a Components) -> Vec<&'a Origin> {
        vec![match *self {
            Component::Type(id) => &schema[id].origin,
            Component::Element(id) => &schema[id].origin,
            Component::Attribute(id) => &schema[id].origin,
            Component::AttributeUse(id) => &schema[id].origin,
            Component::AttributeGroup(id) => &schema[id].origin,
            Component::Group(id) => &schema[id].origin,
            Component::ModelGroup(id) => &schema[id].origin,
            Component::Wildcard(id) => &schema[id].origin,
            Component::Constraint(id) => &schema[id].origin,
            Component::Alternative(id, index) => &schema[id].alternatives[index].origin,
            Component::Assertion(id) => &schema[id].origin,
            Component::Notation(id) => &schema[id].origin,
            Component::Facet(ty, kind) => {
                let facets = schema[ty].simple().into_iter().flat_map(|simple| &simple.facets);
                return facets.filter(|it| it.kind == kind).map(|it| &it.origin).collect();
            }
            _ => return Vec::new(),
        }]
    }

    /// The whole of what was written for it, and where a message about it points.
    pub fn spans(&self, schema: &Components) -> (Span, Span) {
        let spans = match *self {
            Component::Schema => {
                schema.documents.first().map(|it| (it.model.meta.span, it.model.meta.head))
            }
            Component::Particle(group, index) => {
                Some(schema[group].particles[index].span).map(|span| (span, span))
            }
            Component::Annotation(ref owner, index) => {
                owner.annotations(schema).get(index).map(|it| (it.meta.span, it.meta.head))
            }
            _ => self.origins(schema).first().map(|origin| (origin.span, origin.head)),
        };
        spans.unwrap_or_default()
    }

    pub(super) fn annotations<'a>(&self, schema: &'a Components) -> Vec<&'a Arc<Annotation>> {
        if *self != Component::Schema {
            return self.origins(schema).into_iter().flat_map(|it| &it.annotations).collect();
        }
        let mut seen = FxHashSet::default();
        let documents =
            schema.documents.iter().filter(|document| seen.insert(document.model.meta.span));
        documents.flat_map(|document| item_annotations(&document.model.items)).collect()
    }
}

/// Those at the top level, and on and in the directives there.
fn item_annotations(items: &[Item]) -> Vec<&Arc<Annotation>> {
    let mut annotations = Vec::new();
    for item in items {
        match item {
            Item::Annotation(annotation) => annotations.push(annotation),
            Item::Import(import) => annotations.extend(&import.meta.annotation),
            Item::Inclusion(inclusion) => {
                annotations.extend(&inclusion.meta.annotation);
                annotations.extend(item_annotations(&inclusion.items));
            }
            Item::DefaultOpenContent(_) | Item::Component(_) => {}
        }
    }
    annotations
}
