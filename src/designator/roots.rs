//! Which elements a schema's documents most likely start with. XSD has no way to say so.

use std::cmp::Reverse;
use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::Item;
use crate::names::NamespaceId;
use crate::schema::{Components, ElementId, Parent, Term};

/// How many candidates are compared by what they can hold, and how far that is followed.
const MEASURED_CANDIDATES: usize = 200;
const MEASURED_TYPES: usize = 1000;

/// How an element is used by the rest of the schema. A root is used least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    Unused,
    AsSubstitute,
    InContent,
}

/// The global elements that look most like roots, the likeliest first: concrete, in the main
/// namespace or few imports from it, with children, and in no other element's content.
pub(crate) fn likely_roots(schema: &Components) -> Vec<ElementId> {
    let (distances, used) = (import_distances(schema), used_in_content(schema));
    let substitutes: FxHashSet<_> = used.iter().flat_map(|&id| &schema[id].substitutes).collect();
    let rank = |id: ElementId| {
        let element = &schema[id];
        let usage = match (used.contains(&id), substitutes.contains(&id)) {
            (true, _) => Use::InContent,
            (false, true) => Use::AsSubstitute,
            (false, false) => Use::Unused,
        };
        let distance = distances.get(&schema.names.namespace(element.name)).copied();
        let is_leaf = schema[element.ty].element_content().is_none();
        (element.is_abstract, distance.unwrap_or(usize::MAX), is_leaf, usage)
    };
    let mut roots: Vec<_> = schema.globals.elements.values().copied().collect();
    let best = roots.iter().map(|&id| rank(id)).min();
    roots.retain(|&id| Some(rank(id)) == best);
    roots.sort_by_key(|&id| (schema[id].origin.span, id));
    let main = schema.documents.first().map(|document| document.source);
    let measured = roots.len().min(MEASURED_CANDIDATES);
    roots[..measured].sort_by_cached_key(|&id| {
        (Some(schema[id].origin.span.source) != main, Reverse(reach(schema, id)))
    });
    roots
}

/// The elements that a content model refers to, other than their own.
fn used_in_content(schema: &Components) -> FxHashSet<ElementId> {
    let mut used = FxHashSet::default();
    for (_, group) in schema.model_groups.iter() {
        for particle in &group.particles {
            if let Term::Element(id) = particle.term
                && group.parent != Parent::Type(schema[id].ty)
            {
                used.insert(id);
            }
        }
    }
    used
}

/// How many imports lead from the main namespace to each other.
fn import_distances(schema: &Components) -> FxHashMap<NamespaceId, usize> {
    let mut imports: FxHashMap<NamespaceId, Vec<NamespaceId>> = FxHashMap::default();
    for document in &schema.documents {
        for item in &document.model.items {
            if let Item::Import(import) = item {
                let uri = import.namespace.as_ref().map_or("", |uri| &uri.value);
                let imported = schema.names.find_namespace(uri);
                imports.entry(document.target_namespace).or_default().extend(imported);
            }
        }
    }
    let mut distances = FxHashMap::default();
    let mut pending =
        VecDeque::from_iter(schema.documents.first().map(|it| (it.target_namespace, 0)));
    while let Some((namespace, distance)) = pending.pop_front() {
        distances.entry(namespace).or_insert(distance);
        let imported = imports.remove(&namespace).unwrap_or_default();
        pending.extend(imported.into_iter().map(|it| (it, distance + 1)));
    }
    distances
}

/// How many types can be met below an element.
fn reach(schema: &Components, element: ElementId) -> usize {
    let (mut seen, mut pending) = (FxHashSet::default(), vec![element]);
    while let Some(next) = pending.pop().filter(|_| seen.len() < MEASURED_TYPES) {
        if seen.insert(schema[next].ty) {
            pending.extend(schema.elements_in(schema[next].ty));
        }
    }
    seen.len()
}
