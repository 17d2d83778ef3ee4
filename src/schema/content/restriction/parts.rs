//! Particles as XSD 1.0's rules of restriction see them (`cos-particle-restrict`, clause 2): a
//! substitution group is a choice, and pointless groups are gone.

use std::ops::Index;

use crate::diagnostic::Span;
use crate::limits::with_stack;
use crate::model::Compositor;
use crate::schema::content::bounds::Bounds;
use crate::schema::{Components, ElementId, Particle, Term, WildcardId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ReducedId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Element(ElementId),
    Wildcard(WildcardId),
    Group(Compositor),
}

#[derive(Debug)]
pub(super) struct ReducedParticle {
    pub shape: Shape,
    pub span: Span,
    pub bounds: Bounds,
    /// The effective total range (`cos-seq-range`, `cos-choice-range`).
    pub total: Bounds,
    pub members: Vec<ReducedId>,
    /// How many members of its substitution group come before it, which is in no set order.
    pub rank: usize,
}

#[derive(Default)]
pub(super) struct ReducedParticles(Vec<ReducedParticle>);

impl ReducedParticles {
    /// Adds a content model. `None` is one that is pointless as a whole.
    pub fn add_root(&mut self, schema: &Components, particle: &Particle) -> Option<ReducedId> {
        let mut added = Vec::new();
        self.add(schema, particle, None, &mut added);
        added.pop()
    }

    /// Adds to the members of a group what a particle stands for there.
    fn add(
        &mut self,
        schema: &Components,
        particle: &Particle,
        within: Option<Compositor>,
        siblings: &mut Vec<ReducedId>,
    ) {
        let (bounds, span) = (Bounds { min: particle.min, max: particle.max }, particle.span);
        let (compositor, mut members) = match particle.term {
            Term::Wildcard(it) => {
                return siblings.push(self.leaf(Shape::Wildcard(it), bounds, span, 0));
            }
            Term::Element(head) => {
                let group = [head].into_iter().chain(schema[head].substitutes.iter().copied());
                let group: Vec<ElementId> = group.filter(|&it| !schema[it].is_abstract).collect();
                if group.iter().all(|&it| it == head) {
                    return siblings.push(self.leaf(Shape::Element(head), bounds, span, 0));
                }
                let member = |(rank, it)| self.leaf(Shape::Element(it), Bounds::ONCE, span, rank);
                (Compositor::Choice, group.into_iter().enumerate().map(member).collect())
            }
            Term::Group(group) => {
                let (compositor, mut members) = (schema[group].compositor, Vec::new());
                for member in &schema[group].particles {
                    with_stack(|| self.add(schema, member, Some(compositor), &mut members));
                }
                (compositor, members)
            }
        };
        let is_pointless = match members.len() {
            0 => compositor != Compositor::Choice || bounds.min == 0,
            1 => bounds == Bounds::ONCE,
            _ => bounds == Bounds::ONCE && within == Some(compositor),
        };
        if is_pointless {
            return siblings.append(&mut members);
        }
        let totals = members.iter().map(|&member| self[member].total);
        let round = if compositor == Compositor::Choice {
            Bounds::either(totals)
        } else {
            Bounds::sum(totals)
        };
        let (shape, total) = (Shape::Group(compositor), round.times(bounds));
        siblings.push(self.push(ReducedParticle { shape, span, bounds, total, members, rank: 0 }));
    }

    fn leaf(&mut self, shape: Shape, bounds: Bounds, span: Span, rank: usize) -> ReducedId {
        self.push(ReducedParticle { shape, span, bounds, total: bounds, members: Vec::new(), rank })
    }

    fn push(&mut self, part: ReducedParticle) -> ReducedId {
        self.0.push(part);
        ReducedId(self.0.len() - 1)
    }

    /// `cos-group-emptiable`
    pub fn is_emptiable(&self, id: ReducedId) -> bool {
        self[id].total.min == 0
    }
}

impl Index<ReducedId> for ReducedParticles {
    type Output = ReducedParticle;

    fn index(&self, id: ReducedId) -> &ReducedParticle {
        &self.0[id.0]
    }
}
