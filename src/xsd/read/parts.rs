//! What elements become, and how their parents gather that.

use std::sync::Arc;

use super::rules::ElementKind;
use crate::diagnostic::Span;
use crate::model::*;

/// What an element becomes.
pub(super) enum BuiltElement {
    Nothing,
    Document(Box<Document>),
    Item(Item),
    Annotation(Arc<Annotation>),
    Note(Note),
    Type(AnonymousType),
    SimpleDerivation(SimpleDerivation),
    Facet(Facet),
    Derivation(Box<Derived>),
    Content(Box<Derived>),
    OpenContent(Box<OpenContent>),
    Particle(Particle),
    Model(ModelGroup),
    Attribute(AttributeItem),
    Wildcard(Wildcard),
    Alternative(Alternative),
    Constraint(IdentityConstraint),
    Selector(Box<Expression>),
    Expression(Expression),
}

impl BuiltElement {
    /// Gives it what stands between the previous sibling and itself.
    pub fn lead_with(&mut self, asides: Vec<Aside>) {
        let mut node: ConstructMut = match self {
            BuiltElement::Nothing => return,
            BuiltElement::Document(it) => ConstructMut::Document(it),
            BuiltElement::Item(it) => it.into(),
            BuiltElement::Annotation(it) => it.into(),
            BuiltElement::Note(it) => it.into(),
            BuiltElement::Type(it) => it.into(),
            BuiltElement::SimpleDerivation(it) => it.into(),
            BuiltElement::Facet(it) => it.into(),
            BuiltElement::Derivation(it) => ConstructMut::ComplexDerivation(&mut it.derivation),
            BuiltElement::Content(it) => ConstructMut::Content(&mut it.derivation),
            BuiltElement::OpenContent(it) => ConstructMut::OpenContent(it),
            BuiltElement::Particle(it) => it.into(),
            BuiltElement::Model(it) => it.into(),
            BuiltElement::Attribute(it) => it.into(),
            BuiltElement::Wildcard(it) => it.into(),
            BuiltElement::Alternative(it) => it.into(),
            BuiltElement::Constraint(it) => it.into(),
            BuiltElement::Selector(it) => ConstructMut::Expression(it),
            BuiltElement::Expression(it) => it.into(),
        };
        node.meta().leading = asides;
    }
}

/// A `restriction` or `extension` on its way up to its complex type.
pub(super) struct Derived {
    pub derivation: ComplexDerivation,
    /// What `complexContent` says, and where.
    pub mixed: Option<(bool, Span)>,
    pub parts: Children,
}

/// The children of an element so far.
#[derive(Default)]
pub(super) struct Children {
    pub document: Option<Box<Document>>,
    pub note_content: Option<NoteContent>,
    pub annotation: Option<Arc<Annotation>>,
    pub items: Vec<Item>,
    pub notes: Vec<Note>,
    pub types: Vec<AnonymousType>,
    pub simple_derivations: Vec<SimpleDerivation>,
    pub facets: Vec<Facet>,
    pub derived: Option<Box<Derived>>,
    pub open_content: Vec<OpenContent>,
    pub particles: Vec<Particle>,
    pub models: Vec<ModelGroup>,
    pub attributes: Vec<AttributeItem>,
    pub wildcards: Vec<Wildcard>,
    pub alternatives: Vec<Alternative>,
    pub constraints: Vec<IdentityConstraint>,
    pub selector: Option<Box<Expression>>,
    /// Fields or asserts.
    pub expressions: Vec<Expression>,
}

/// Most lists get one member, and members are large, so the first takes no room for more.
pub(super) fn push<T>(list: &mut Vec<T>, member: T) {
    if list.is_empty() {
        list.reserve_exact(1);
    }
    list.push(member);
}

impl Children {
    pub fn add(&mut self, parent: ElementKind, child: BuiltElement) {
        match child {
            BuiltElement::Nothing => {}
            BuiltElement::Document(it) => self.document = Some(it),
            BuiltElement::Item(it) => self.items.push(it),
            BuiltElement::Annotation(it) => match parent {
                ElementKind::Schema | ElementKind::Redefine | ElementKind::Override => {
                    self.items.push(Item::Annotation(it));
                }
                _ => self.annotation = Some(it),
            },
            BuiltElement::Note(it) => push(&mut self.notes, it),
            BuiltElement::Type(it) => push(&mut self.types, it),
            BuiltElement::SimpleDerivation(it) => push(&mut self.simple_derivations, it),
            BuiltElement::Facet(it) => push(&mut self.facets, it),
            BuiltElement::Derivation(it) | BuiltElement::Content(it) => self.derived = Some(it),
            BuiltElement::OpenContent(it) => push(&mut self.open_content, *it),
            BuiltElement::Particle(it) => push(&mut self.particles, it),
            BuiltElement::Model(it) => push(&mut self.models, it),
            BuiltElement::Attribute(it) => self.attributes.push(it),
            BuiltElement::Wildcard(it) => push(&mut self.wildcards, it),
            BuiltElement::Alternative(it) => self.alternatives.push(it),
            BuiltElement::Constraint(it) => push(&mut self.constraints, it),
            BuiltElement::Selector(it) => self.selector = Some(it),
            BuiltElement::Expression(it) => push(&mut self.expressions, it),
        }
    }
}
