//! Content models, as trees of particles. A named group's tree is shared, and has no cycles.

use super::{ElementContent, ElementId, GroupId, ModelGroupId, Origin, Parent, WildcardId};
use crate::diagnostic::Span;
use crate::model::Compositor;
use crate::names::NameId;

/// One with `maxOccurs="0"` is no component, so `max` is never 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Particle {
    pub min: u64,
    /// `Particle::UNBOUNDED`, or a number below it.
    pub max: u64,
    pub term: Term,
    /// Where a message points.
    pub span: Span,
}

impl Particle {
    pub const UNBOUNDED: u64 = u64::MAX;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    Element(ElementId),
    Wildcard(WildcardId),
    Group(ModelGroupId),
}

#[derive(Debug)]
pub(crate) struct ModelGroup {
    pub origin: Origin,
    /// The type or named group that it was written in, at any depth.
    pub parent: Parent,
    pub compositor: Compositor,
    pub particles: Vec<Particle>,
}

#[derive(Debug)]
pub(crate) struct GroupDefinition {
    pub origin: Origin,
    pub name: NameId,
    pub model: ModelGroupId,
    /// The group that this one redefines.
    pub redefines: Option<GroupId>,
}

impl GroupDefinition {
    /// The content of a type that holds just this group.
    pub fn content(&self) -> ElementContent {
        let particle =
            Particle { min: 1, max: 1, term: Term::Group(self.model), span: self.origin.head };
        ElementContent { mixed: false, particle, open: None }
    }
}
