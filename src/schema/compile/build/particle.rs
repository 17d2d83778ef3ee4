//! Particles, model groups and named groups.

use super::{Builder, Context, origin};
use crate::diagnostic::Fault;
use crate::limits::with_stack;
use crate::model::{self, Count, Occurs, Reference, SymbolSpace};
use crate::schema::{ElementId, GroupId, ModelGroup, Particle, Term};

impl<'a> Builder<'a, '_> {
    pub(super) fn group(&mut self, id: GroupId, group: &'a model::Group, cx: Context) {
        if let Some(stated) = group.model.first() {
            let (reserved, filled) = (self.schema[id].model, self.model_group(stated, cx));
            self.schema[reserved] = filled;
        }
    }

    /// `None` if it is no component or could not be resolved.
    pub(super) fn particle(
        &mut self,
        particle: &'a model::Particle,
        cx: Context,
    ) -> Option<Particle> {
        let (Occurs { min, max }, head) = (&particle.occurs, particle.term.meta().head);
        let (term, span) = match &particle.term {
            model::Term::Element(element) => {
                (Some(Term::Element(self.local_element(element, cx))), element.name.span)
            }
            model::Term::ElementRef(reference) => {
                let name = &reference.target;
                let element = match self.find(SymbolSpace::Element, name, cx) {
                    Some(target) => ElementId(target.id),
                    None => self.placeholder_element(SymbolSpace::Element, name, cx),
                };
                (Some(Term::Element(element)), name.span)
            }
            model::Term::Any(wildcard) => (Some(Term::Wildcard(self.wildcard(wildcard, cx))), head),
            model::Term::Group(group) => {
                let group = with_stack(|| self.model_group(group, cx));
                (Some(Term::Group(self.schema.model_groups.push(group))), head)
            }
            model::Term::GroupRef(reference) => {
                (self.group_ref(reference, &particle.occurs, cx), reference.target.span)
            }
        };
        let span = span.or(head);
        if let Some(max) = max.as_ref().filter(|&max| max < min) {
            let message =
                format!("the least number of occurrences, {min}, is above the greatest, {max}");
            let mut fault = Fault::error("p-props-correct", span, message);
            if [min, max].contains(&&Count::ONE) {
                fault = fault.with_help("a bound that is not stated is 1");
            }
            match *max == Count::ZERO {
                true => self.faults.push(fault.forgivable()),
                false => self.damage(fault, cx),
            }
            return None;
        }
        // No document can tell bounds this large apart.
        let bound = |count: &Count| count.saturating().min(Particle::UNBOUNDED - 1);
        let (min, max) = (bound(min), max.as_ref().map_or(Particle::UNBOUNDED, bound));
        (max > 0).then_some(Particle { min, max, term: term?, span })
    }

    fn model_group(&mut self, group: &'a model::ModelGroup, cx: Context) -> ModelGroup {
        ModelGroup {
            origin: origin(&group.meta, None),
            parent: cx.parent,
            compositor: group.compositor,
            particles: group.particles.iter().filter_map(|it| self.particle(it, cx)).collect(),
        }
    }

    fn group_ref(&mut self, reference: &Reference, occurs: &Occurs, cx: Context) -> Option<Term> {
        let name = &reference.target;
        let Some(target) = self.find_or_original(SymbolSpace::Group, name, cx) else {
            return Some(Term::Element(self.placeholder_element(SymbolSpace::Group, name, cx)));
        };
        let original = self.definitions.list[cx.definition].original;
        if original.is_some() && target.definition == original && *occurs != Occurs::ONCE {
            let message = "in a redefined group, the original must occur exactly once";
            self.forgivable_error("src-redefine", name.span, message);
        }
        let id = GroupId(self.complete(target, name, cx)?);
        Some(Term::Group(self.schema[id].model))
    }
}
