//! The global components that go into what a visit compares, and so may cause its findings.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::{Pair, VisitId, Walk};
use crate::diff::key::{Key, Side};
use crate::model::SymbolSpace;
use crate::schema::content::inclusion::Symbol;
use crate::schema::{AttributeSet, ElementId, Parent, Particle, Term, TypeId, Variety};

impl Walk<'_> {
    /// The global components that the two things of a visit are made of.
    pub(super) fn makers(&self, visit: VisitId) -> Vec<Key> {
        let (old, new) = (self.old.schema, self.new.schema);
        let (ours, theirs) = match self.visits[visit].pair {
            Pair::Schemas | Pair::Undeclared => return Vec::new(),
            Pair::Elements(ours, theirs) => {
                (vec![Parent::Element(ours)], theirs.map(Parent::Element).into_iter().collect())
            }
            Pair::Namesakes(ours, theirs) => {
                (vec![Parent::Element(ours)], vec![Parent::Element(theirs)])
            }
            Pair::Attributes(ours, theirs) => {
                (ours.map(|it| it.places(old)).unwrap_or_default(), theirs.places(new))
            }
            Pair::Types(ours, theirs, _) | Pair::Derived((ours, _), (theirs, _)) => {
                (parts_of(self.old, ours), parts_of(self.new, theirs))
            }
        };
        let ours: Vec<Key> = ours.into_iter().filter_map(|it| self.old.owner(it)).collect();
        let theirs: Vec<Key> = theirs.into_iter().filter_map(|it| self.new.owner(it)).collect();
        // A declaration is in another place if the type refers to another one.
        let has_moved = ours != theirs
            && matches!(self.visits[visit].pair, Pair::Elements(..) | Pair::Attributes(..));
        let holders = self.visits[visit].parents.iter().filter(|_| has_moved);
        [ours, theirs]
            .into_iter()
            .flatten()
            .chain(holders.flat_map(|&it| self.makers(it)))
            .collect()
    }

    /// The components whose share of two content models differs in more than its elements.
    pub(super) fn reshaped(&self, old: TypeId, new: TypeId) -> Vec<Key> {
        let (ours, theirs) = (shapes(self.old, old), shapes(self.new, new));
        let keys: BTreeSet<&Key> = ours.keys().chain(theirs.keys()).collect();
        keys.into_iter().filter(|&it| ours.get(it) != theirs.get(it)).cloned().collect()
    }

    /// The global components that may have changed where a child fits: the element of its name and
    /// its heads, or else the types that let it substitute.
    pub(super) fn substitution_suspects(&self, child: Symbol) -> Vec<Key> {
        let old = self.old.schema;
        let Some(&global) = child.narrow.name.and_then(|it| old.globals.elements.get(&it)) else {
            // A new declaration takes its name away from a wildcard that excludes `##defined`.
            let may_matter = self.new.schema.wildcards.iter().any(|it| it.1.allowed.not_defined);
            let key = self.key_of(SymbolSpace::Element, child).filter(|_| may_matter);
            return key.into_iter().filter(|it| self.new.find(it).is_some()).collect();
        };
        let (mut chain, mut seen, mut at) = (vec![global], FxHashSet::default(), 0);
        while let Some(&next) = chain.get(at) {
            chain.extend(old[next].heads.iter().filter(|&&it| seen.insert(it)));
            at += 1;
        }
        let key = |&it: &ElementId| self.old.key(SymbolSpace::Element, old[it].name);
        let has_moved = |it: &&ElementId| {
            let name = self.new.find(&key(it));
            let namesake = name.map(|name| self.new.schema.globals.elements[&name]);
            namesake.is_none_or(|new| standing(self.old, **it) != standing(self.new, new))
        };
        let mut suspects: Vec<Key> = chain.iter().filter(has_moved).map(key).collect();
        let can_substitute = |side: Side, key: &Key| {
            let element = |key| side.find(key).map(|name| side.schema.globals.elements[&name]);
            let member = self.key_of(SymbolSpace::Element, child);
            let pair = element(key).zip(member.as_ref().and_then(element));
            pair.is_some_and(|(head, member)| side.schema[head].substitutes.contains(&member))
        };
        let is_lost =
            |head: Key| can_substitute(self.old, &head) && !can_substitute(self.new, &head);
        if suspects.is_empty() && chain.iter().map(key).any(is_lost) {
            let types = old.ancestry(old[global].ty).map(Parent::Type);
            suspects.extend(types.filter_map(|it| self.old.owner(it)).chain(chain.iter().map(key)));
        }
        suspects
    }
}

/// What a global element says about taking the place of others, and about their taking its own.
fn standing(side: Side, element: ElementId) -> impl PartialEq + use<> {
    let element = &side.schema[element];
    let heads =
        element.heads.iter().map(|&it| side.key(SymbolSpace::Element, side.schema[it].name));
    (element.is_abstract, element.block, heads.collect::<BTreeSet<_>>())
}

/// The groups and wildcards of a content model in order, by the component that states them.
fn shapes(side: Side, ty: TypeId) -> BTreeMap<Key, Vec<String>> {
    let schema = side.schema;
    let mut shapes: BTreeMap<Key, Vec<String>> = BTreeMap::new();
    let mut add = |place: Parent, shape: String| {
        side.owner(place)
            .into_iter()
            .for_each(|it| shapes.entry(it).or_default().push(shape.clone()));
    };
    let content = schema[ty].element_content();
    let mut pending: Vec<_> =
        content.map(|it| (Parent::Type(ty), it.particle)).into_iter().collect();
    let open = content.and_then(|it| Some((it.particle, it.open?.wildcard)));
    pending.extend(open.map(|(particle, it)| {
        (schema[it].parent, Particle { term: Term::Wildcard(it), ..particle })
    }));
    let mut seen = FxHashSet::default();
    while let Some((mut stated_in, particle)) = pending.pop() {
        let shape = match particle.term {
            Term::Element(_) => continue,
            Term::Wildcard(it) => {
                let allowed = &schema[it].allowed;
                let uris = allowed.namespaces.iter().map(|&it| side.carry(schema.names.uri(it)));
                let excluded = (allowed.not_names.len(), allowed.not_defined, allowed.not_siblings);
                format!("{:?}", (allowed.negated, uris.collect::<BTreeSet<_>>(), excluded))
            }
            Term::Group(id) => {
                let group = &schema[id];
                let inner = group.particles.iter().map(|&it| (group.parent, it));
                pending.extend(seen.insert(id).then_some(inner).into_iter().flatten());
                // A base states the bounds of its own content, but a group does not.
                if let Parent::Type(_) = group.parent {
                    stated_in = group.parent;
                }
                add(group.parent, format!("{:?}", group.compositor));
                side.owner(group.parent).map(|it| it.local).unwrap_or_default()
            }
        };
        add(stated_in, format!("{shape} {} {}", particle.min, particle.max));
    }
    shapes
}

/// A type, and the bases, groups, items and members that go into it.
pub(super) fn parts_of(side: Side, ty: TypeId) -> Vec<Parent> {
    let schema = side.schema;
    let (mut types, mut seen) = (vec![ty], FxHashSet::from_iter([ty]));
    let mut parts = Vec::new();
    while let Some(ty) = types.pop() {
        parts.push(Parent::Type(ty));
        let inner = match schema[ty].simple().map(|it| &it.variety) {
            Some(Variety::List(item)) => std::slice::from_ref(item),
            Some(Variety::Union(members)) => members,
            _ => &[],
        };
        let inner = inner.iter().copied().chain(schema.text_type(ty)).chain([schema[ty].base]);
        types.extend(inner.filter(|&it| seen.insert(it)));
    }
    if let Some(attributes) = schema[ty].complex().map(|it| &it.attributes) {
        parts.extend(attributes.uses.iter().map(|&it| schema[it].parent));
        parts.extend(attributes.wildcard.map(|it| schema[it].parent));
        // A group that only refers to others leaves no trace but their attributes.
        let groups = schema.attribute_groups.iter();
        let groups = groups.filter(|(_, group)| is_part(&group.attributes, attributes));
        parts.extend(groups.map(|(id, _)| Parent::AttributeGroup(id)));
    }
    let mut terms: Vec<Term> =
        schema[ty].element_content().map(|it| it.particle.term).into_iter().collect();
    let mut groups = FxHashSet::default();
    while let Some(term) = terms.pop() {
        if let Term::Group(group) = term
            && groups.insert(group)
        {
            parts.push(schema[group].parent);
            terms.extend(schema[group].particles.iter().map(|it| it.term));
        }
    }
    let mut distinct = FxHashSet::default();
    parts.retain(|&part| distinct.insert(part));
    parts
}

fn is_part(group: &AttributeSet, of: &AttributeSet) -> bool {
    match &group.uses[..] {
        [] => group.wildcard.is_some() && of.wildcard.is_some(),
        uses => uses.iter().all(|it| of.uses.contains(it)),
    }
}
