//! What elements become, and how their parents gather that.

use std::sync::Arc;

use super::rules::Kind;
use crate::diagnostic::Span;
use crate::model::*;

/// What an element becomes.
pub(super) enum Built {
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

impl Built {
    /// Gives it what stands between the previous sibling and itself.
    pub fn lead_with(&mut self, asides: Vec<Aside>) {
        let mut node: ConstructMut = match self {
            Built::Nothing => return,
            Built::Document(it) => ConstructMut::Document(it),
            Built::Item(it) => it.into(),
            Built::Annotation(it) => it.into(),
            Built::Note(it) => it.into(),
            Built::Type(it) => it.into(),
            Built::SimpleDerivation(it) => it.into(),
            Built::Facet(it) => it.into(),
            Built::Derivation(it) => ConstructMut::ComplexDerivation(&mut it.derivation),
            Built::Content(it) => ConstructMut::Content(&mut it.derivation),
            Built::OpenContent(it) => ConstructMut::OpenContent(it),
            Built::Particle(it) => it.into(),
            Built::Model(it) => it.into(),
            Built::Attribute(it) => it.into(),
            Built::Wildcard(it) => it.into(),
            Built::Alternative(it) => it.into(),
            Built::Constraint(it) => it.into(),
            Built::Selector(it) => ConstructMut::Expression(it),
            Built::Expression(it) => it.into(),
        };
        node.meta().leading = asides;
    }
}

/// A `restriction` or `extension` on its way up to its complex type.
pub(super) struct Derived {
    pub derivation: ComplexDerivation,
    /// What `complexContent` says, and where.
    pub mixed: Option<(bool, Span)>,
    pub parts: Parts,
}

/// The children of an element so far.
#[derive(Default)]
pub(super) struct Parts {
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

impl Parts {
    pub fn add(&mut self, parent: Kind, child: Built) {
        match child {
            Built::Nothing => {}
            Built::Document(it) => self.document = Some(it),
            Built::Item(it) => self.items.push(it),
            Built::Annotation(it) => match parent {
                Kind::Schema | Kind::Redefine | Kind::Override => {
                    self.items.push(Item::Annotation(it));
                }
                _ => self.annotation = Some(it),
            },
            Built::Note(it) => push(&mut self.notes, it),
            Built::Type(it) => push(&mut self.types, it),
            Built::SimpleDerivation(it) => push(&mut self.simple_derivations, it),
            Built::Facet(it) => push(&mut self.facets, it),
            Built::Derivation(it) | Built::Content(it) => self.derived = Some(it),
            Built::OpenContent(it) => push(&mut self.open_content, *it),
            Built::Particle(it) => push(&mut self.particles, it),
            Built::Model(it) => push(&mut self.models, it),
            Built::Attribute(it) => self.attributes.push(it),
            Built::Wildcard(it) => push(&mut self.wildcards, it),
            Built::Alternative(it) => self.alternatives.push(it),
            Built::Constraint(it) => push(&mut self.constraints, it),
            Built::Selector(it) => self.selector = Some(it),
            Built::Expression(it) => push(&mut self.expressions, it),
        }
    }
}
