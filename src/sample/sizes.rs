//! The fewest elements with which each component can be satisfied.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::datatype::Builtin;
use crate::model::{Compositor, Process};
use crate::schema::{Components, ElementId, ModelGroupId, Particle, Term, TypeId, WildcardId};

/// The size of what no finite document satisfies.
pub(super) const IMPOSSIBLE: u64 = u64::MAX;
/// What a last resort counts as, so that any ordinary way is preferred.
pub(super) const LAST_RESORT: u64 = 500;

/// Something that has a size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Measured {
    /// An element itself.
    Element(ElementId),
    /// An element or any of its substitutes.
    Substitutable(ElementId),
    /// The content of a type itself.
    Type(TypeId),
    Group(ModelGroupId),
    Wildcard(WildcardId),
}

impl From<Term> for Measured {
    fn from(term: Term) -> Measured {
        match term {
            Term::Element(element) => Measured::Substitutable(element),
            Term::Group(group) => Measured::Group(group),
            Term::Wildcard(wildcard) => Measured::Wildcard(wildcard),
        }
    }
}

/// How the size of a part follows from others, each of which is needed some number of times.
#[derive(Debug)]
enum Rule {
    All(Vec<(Measured, u64)>),
    /// `own`, and the least of the options and the fallback.
    Any {
        own: u64,
        options: Vec<(Measured, u64)>,
        fallback: u64,
    },
}

#[derive(Debug)]
pub(super) struct Sizes {
    rules: FxHashMap<Measured, Rule>,
    sizes: FxHashMap<Measured, u64>,
}

/// Sums and products stop short of `IMPOSSIBLE`, unless that is among their terms.
fn sum(a: u64, b: u64) -> u64 {
    if a.max(b) == IMPOSSIBLE { IMPOSSIBLE } else { a.saturating_add(b).min(IMPOSSIBLE - 1) }
}

impl Sizes {
    pub fn new(schema: &Components) -> Sizes {
        let mut sizes = Sizes { rules: rules(schema), sizes: FxHashMap::default() };
        let mut dependents: FxHashMap<Measured, Vec<Measured>> = FxHashMap::default();
        for (&part, Rule::All(needs) | Rule::Any { options: needs, .. }) in &sizes.rules {
            needs.iter().for_each(|&(need, _)| dependents.entry(need).or_default().push(part));
        }
        // Sizes only fall, from `IMPOSSIBLE`, until all rules agree.
        let mut pending: VecDeque<Measured> = sizes.rules.keys().copied().collect();
        let mut queued: FxHashSet<Measured> = pending.iter().copied().collect();
        while let Some(part) = pending.pop_front() {
            queued.remove(&part);
            let size = sizes.apply(&sizes.rules[&part]);
            if size < sizes.of(part) {
                sizes.sizes.insert(part, size);
                let affected = dependents.get(&part).into_iter().flatten();
                pending.extend(affected.filter(|&&it| queued.insert(it)));
            }
        }
        sizes
    }

    pub fn of(&self, part: Measured) -> u64 {
        self.sizes.get(&part).copied().unwrap_or(IMPOSSIBLE)
    }

    pub fn of_particle(&self, particle: &Particle) -> u64 {
        self.of_many(need(particle))
    }

    /// The types that an element can have, or the elements that can stand for an element or a wildcard.
    pub fn options(&self, part: Measured) -> impl Iterator<Item = Measured> + use<'_> {
        let options = match self.rules.get(&part) {
            Some(Rule::Any { options, .. }) => &options[..],
            _ => &[],
        };
        options.iter().map(|&(option, _)| option)
    }

    /// What the size of something follows from, other than what is optional.
    pub fn needs(&self, part: Measured) -> impl Iterator<Item = Measured> + use<'_> {
        let needs = match self.rules.get(&part) {
            Some(Rule::Any { options: needs, .. } | Rule::All(needs)) => &needs[..],
            None => &[],
        };
        needs.iter().filter(|need| need.1 > 0).map(|need| need.0)
    }

    fn of_many(&self, (part, times): (Measured, u64)) -> u64 {
        match self.of(part) {
            IMPOSSIBLE if times > 0 => IMPOSSIBLE,
            size => size.saturating_mul(times).min(IMPOSSIBLE - 1),
        }
    }

    fn apply(&self, rule: &Rule) -> u64 {
        match rule {
            Rule::All(needs) => needs.iter().map(|&need| self.of_many(need)).fold(0, sum),
            Rule::Any { own, options, fallback } => {
                sum(*own, options.iter().map(|&it| self.of_many(it)).fold(*fallback, u64::min))
            }
        }
    }
}

fn need(particle: &Particle) -> (Measured, u64) {
    (particle.term.into(), particle.min)
}

fn any(own: u64, options: impl IntoIterator<Item = Measured>, fallback: u64) -> Rule {
    Rule::Any { own, options: options.into_iter().map(|part| (part, 1)).collect(), fallback }
}

fn is_concrete(schema: &Components, ty: TypeId) -> bool {
    ty != TypeId::builtin(Builtin::Error) && schema[ty].complex().is_none_or(|it| !it.is_abstract)
}

/// A part that nothing can satisfy has no rule.
fn rules(schema: &Components) -> FxHashMap<Measured, Rule> {
    let mut rules = FxHashMap::default();
    let mut derived: FxHashMap<TypeId, Vec<TypeId>> = FxHashMap::default();
    for ty in schema.types.ids().filter(|&ty| is_concrete(schema, ty)) {
        let content = schema[ty].element_content().map(|content| need(&content.particle));
        rules.insert(Measured::Type(ty), Rule::All(content.into_iter().collect()));
        if schema[ty].name.is_some_and(|name| schema.globals.types.get(&name) == Some(&ty)) {
            let abstract_bases = schema.ancestry(ty).filter(|&base| !is_concrete(schema, base));
            abstract_bases.for_each(|base| derived.entry(base).or_default().push(ty));
        }
    }
    for (id, element) in schema.elements.iter() {
        let members = std::iter::once(&id).chain(&element.substitutes).copied();
        rules.insert(
            Measured::Substitutable(id),
            any(0, members.map(Measured::Element), IMPOSSIBLE),
        );
        if !element.is_abstract {
            let can_be_nil = element.nillable && element.value.as_ref().is_none_or(|it| !it.fixed);
            let types = types_for(schema, id, &derived);
            let fallback = if can_be_nil && !types.is_empty() { LAST_RESORT } else { IMPOSSIBLE };
            rules.insert(
                Measured::Element(id),
                any(1, types.into_iter().map(Measured::Type), fallback),
            );
        }
    }
    for (id, group) in schema.model_groups.iter() {
        let needs = group.particles.iter().map(need).collect();
        let rule = match group.compositor {
            Compositor::Choice => Rule::Any { own: 0, options: needs, fallback: IMPOSSIBLE },
            Compositor::Sequence | Compositor::All => Rule::All(needs),
        };
        rules.insert(Measured::Group(id), rule);
    }
    rules.extend(
        schema.wildcards.ids().map(|id| (Measured::Wildcard(id), wildcard_rule(schema, id))),
    );
    rules
}

/// The declared type or those of the alternatives, the default first. For one that is abstract,
/// those that `xsi:type` may name instead.
fn types_for(
    schema: &Components,
    id: ElementId,
    derived: &FxHashMap<TypeId, Vec<TypeId>>,
) -> Vec<TypeId> {
    let element = &schema[id];
    let mut selected: Vec<_> = element.alternatives.iter().rev().map(|it| it.ty).collect();
    selected.extend(element.alternatives.is_empty().then_some(element.ty));
    let concrete = |base: TypeId| {
        if is_concrete(schema, base) {
            return vec![base];
        }
        let own = schema[base].complex().map(|complex| complex.block);
        let blocks = || own.into_iter().chain([element.block]);
        let is_allowed = |&ty: &TypeId| blocks().all(|blocked| schema.derives(ty, base, blocked));
        derived.get(&base).into_iter().flatten().copied().filter(is_allowed).collect()
    };
    selected.into_iter().flat_map(concrete).collect()
}

/// A made-up element does for a wildcard, though for a strict one it needs an `xsi:type`.
fn wildcard_rule(schema: &Components, id: WildcardId) -> Rule {
    let allowed = &schema[id].allowed;
    if !allowed.negated && allowed.namespaces.is_empty() {
        return any(0, [], IMPOSSIBLE);
    } else if schema[id].process != Process::Strict {
        return any(0, [], 1);
    }
    let globals = schema.globals.elements.iter();
    let is_allowed = |name| !allowed.not_defined && allowed.allows(name, &schema.names);
    let mut elements: Vec<_> = globals.filter(|it| is_allowed(*it.0)).map(|it| *it.1).collect();
    elements.sort();
    any(0, elements.into_iter().map(Measured::Element), LAST_RESORT)
}
