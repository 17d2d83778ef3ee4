//! The resolved components of a schema, with the properties that the specification gives them.

mod arena;
mod declaration;
mod hierarchy;
mod memo;
mod missing;
mod particle;
mod stated_xpath;
mod types;
mod wildcard;

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub(crate) use self::{
    arena::*, declaration::*, memo::*, missing::*, particle::*, stated_xpath::*, types::*,
    wildcard::*,
};
use crate::diagnostic::{SourceId, Sources, Span};
use crate::limits::Limits;
use crate::model::{Annotation, Document, SymbolSpace};
use crate::names::{NameId, Names, NamespaceId, XsdVersion};

/// Everything in a compiled schema. Nothing changes after compilation but lazily built automata.
#[derive(Debug, Default)]
pub(crate) struct Components {
    pub version: XsdVersion,
    pub limits: Limits,
    /// Whether to do as libxml2 and Xerces do, where they pass over a rule.
    pub is_lenient: bool,
    pub names: Names,
    pub sources: Sources,
    /// In the order met, so the first that was asked for comes first.
    pub documents: Vec<SchemaDocument>,
    pub globals: Globals,
    pub missing: Missing,
    pub types: Arena<TypeId, TypeDefinition>,
    pub elements: Arena<ElementId, ElementDeclaration>,
    pub attributes: Arena<AttributeId, AttributeDeclaration>,
    pub attribute_uses: Arena<AttributeUseId, AttributeUse>,
    pub attribute_groups: Arena<AttributeGroupId, AttributeGroupDefinition>,
    pub groups: Arena<GroupId, GroupDefinition>,
    pub model_groups: Arena<ModelGroupId, ModelGroup>,
    pub wildcards: Arena<WildcardId, Wildcard>,
    pub constraints: Arena<ConstraintId, IdentityConstraint>,
    pub assertions: Arena<AssertionId, Assertion>,
    pub notations: Arena<NotationId, Notation>,
    /// Each selector comes directly before its fields.
    pub xpaths: Vec<StatedXPath>,
}

impl Components {
    /// The document that has `span` in it. A WSDL file can hold several.
    pub fn document_at(&self, span: Span) -> Option<&SchemaDocument> {
        let mut in_file = self.documents.iter().filter(|it| it.source == span.source);
        in_file.clone().find(|it| it.model.meta.span.contains(span)).or_else(|| in_file.next())
    }
}

/// A document that the schema was made from, after conditional inclusion.
#[derive(Debug)]
pub(crate) struct SchemaDocument {
    pub source: SourceId,
    pub model: Arc<Document>,
    /// The namespace of its components. A chameleon is listed once for each that it takes on.
    pub target_namespace: NamespaceId,
    /// Whether it came through an import, and is no part of a document that was named.
    pub is_imported: bool,
}

/// The components that have a name in the whole schema, built-in ones included. Components that
/// were redefined are in the arenas but not here; those that were overridden are in neither.
#[derive(Debug, Default)]
pub(crate) struct Globals {
    pub types: FxHashMap<NameId, TypeId>,
    pub elements: FxHashMap<NameId, ElementId>,
    pub attributes: FxHashMap<NameId, AttributeId>,
    pub attribute_groups: FxHashMap<NameId, AttributeGroupId>,
    pub groups: FxHashMap<NameId, GroupId>,
    pub constraints: FxHashMap<NameId, ConstraintId>,
    pub notations: FxHashMap<NameId, NotationId>,
}

/// Evaluates `$body` with `$table` bound to the table of one symbol space.
macro_rules! in_space {
    ($globals:expr, $space:expr, |$table:ident| $body:expr) => {
        match ($space, $globals) {
            (SymbolSpace::Type, Globals { types: $table, .. }) => $body,
            (SymbolSpace::Element, Globals { elements: $table, .. }) => $body,
            (SymbolSpace::Attribute, Globals { attributes: $table, .. }) => $body,
            (SymbolSpace::Group, Globals { groups: $table, .. }) => $body,
            (SymbolSpace::AttributeGroup, Globals { attribute_groups: $table, .. }) => $body,
            (SymbolSpace::Notation, Globals { notations: $table, .. }) => $body,
            (SymbolSpace::IdentityConstraint, Globals { constraints: $table, .. }) => $body,
        }
    };
}

impl Globals {
    /// The index of a component in the arena of its kind.
    pub fn get(&self, space: SymbolSpace, name: NameId) -> Option<u32> {
        in_space!(self, space, |table| table.get(&name).map(|id| id.0))
    }

    pub fn insert(&mut self, space: SymbolSpace, name: NameId, index: u32) {
        in_space!(self, space, |table| _ = table.insert(name, Id::from_index(index as usize)));
    }

    /// In no particular order.
    pub fn names(&self, space: SymbolSpace) -> Vec<NameId> {
        in_space!(self, space, |table| table.keys().copied().collect())
    }
}

/// Where a component was written. Built-in and implied components have no place.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    /// The `Meta::span` of the construct in the model.
    pub span: Span,
    /// Where a message points: its name if it has one, else its `Meta::head`.
    pub head: Span,
    pub annotations: Vec<Arc<Annotation>>,
    /// What its author wants said when a document breaks it.
    pub message: Option<Arc<str>>,
}

/// The component in whose definition a local or anonymous one was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Parent {
    Schema,
    Type(TypeId),
    Element(ElementId),
    /// The alternative of an element with this index, counting the default as the last.
    Alternative(ElementId, usize),
    Attribute(AttributeId),
    Group(GroupId),
    AttributeGroup(AttributeGroupId),
}

macro_rules! indexed {
    ($($field:ident: $id:ty => $component:ty),* $(,)?) => {$(
        impl Index<$id> for Components {
            type Output = $component;

            #[inline]
            fn index(&self, id: $id) -> &$component {
                &self.$field[id]
            }
        }

        impl IndexMut<$id> for Components {
            fn index_mut(&mut self, id: $id) -> &mut $component {
                &mut self.$field[id]
            }
        }
    )*};
}

indexed! {
    types: TypeId => TypeDefinition,
    elements: ElementId => ElementDeclaration,
    attributes: AttributeId => AttributeDeclaration,
    attribute_uses: AttributeUseId => AttributeUse,
    attribute_groups: AttributeGroupId => AttributeGroupDefinition,
    groups: GroupId => GroupDefinition,
    model_groups: ModelGroupId => ModelGroup,
    wildcards: WildcardId => Wildcard,
    constraints: ConstraintId => IdentityConstraint,
    assertions: AssertionId => Assertion,
    notations: NotationId => Notation,
}
