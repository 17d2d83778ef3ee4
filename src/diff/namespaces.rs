//! The namespaces that a new version has replaced by others, as `urn:parts:1` by `urn:parts:2`.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::acceptance::Outcome;
use super::graph::{Pair, START, Step, Usage};
use super::reason::{Note, Reason};
use crate::model::SymbolSpace;
use crate::schema::Components;
use crate::schema::content::inclusion::Bridge;

#[derive(Default)]
pub(super) struct Moves<'a> {
    /// The old namespace and the new one, the main one first.
    pairs: Vec<(&'a str, &'a str)>,
    /// Both ways. No namespace is also that of unqualified names, so it is never among them.
    pub counterparts: FxHashMap<&'a str, &'a str>,
}

type Contents<'a> = FxHashSet<(SymbolSpace, &'a str)>;

/// The target namespaces of a schema, each with the names of its global components.
fn contents(schema: &Components) -> BTreeMap<&str, Contents<'_>> {
    let targets = schema.documents.iter().map(|it| schema.names.uri(it.target_namespace));
    let mut contents: BTreeMap<_, _> = targets.map(|uri| (uri, Contents::default())).collect();
    for space in [SymbolSpace::Element, SymbolSpace::Attribute, SymbolSpace::Type] {
        for name in schema.globals.names(space) {
            let (uri, local) = schema.names.expand(name);
            contents.entry(uri).and_modify(|names| _ = names.insert((space, local)));
        }
    }
    contents
}

fn without_numbers(uri: &str) -> impl Iterator<Item = char> {
    uri.chars().filter(|c| c.is_alphabetic())
}

impl<'a> Moves<'a> {
    /// A namespace that only the old schema has is paired with one that only the new has, if both
    /// are the main one, if they differ only in numbers, or if they share most of their names.
    pub fn between(old: &'a Components, new: &'a Components) -> Moves<'a> {
        let main = |schema: &'a Components| {
            Some(schema.names.uri(schema.documents.first()?.target_namespace))
        };
        let (ours, theirs) = (contents(old), contents(new));
        let mut candidates = Vec::new();
        for (&from, before) in ours.iter().filter(|it| !theirs.contains_key(it.0)) {
            for (&to, after) in theirs.iter().filter(|it| !ours.contains_key(it.0)) {
                let is_main = (Some(from), Some(to)) == (main(old), main(new));
                let shared = before.intersection(after).count();
                let is_renumbered = without_numbers(from).eq(without_numbers(to));
                let is_alike = (is_renumbered && shared > 0) || 2 * shared > before.len();
                if is_main || (is_alike && !from.is_empty() && !to.is_empty()) {
                    candidates.push((Reverse((is_main, is_renumbered, shared)), from, to));
                }
            }
        }
        candidates.sort_unstable();
        let (mut moves, mut taken) = (Moves::default(), FxHashSet::default());
        for (_, from, to) in candidates {
            if !taken.contains(from) && !taken.contains(to) {
                taken.extend([from, to]);
                moves.pairs.push((from, to));
                if !from.is_empty() && !to.is_empty() {
                    moves.counterparts.extend([(from, to), (to, from)]);
                }
            }
        }
        moves
    }

    /// Notes each move that a document can meet, at the first place where it can. `None` if no
    /// element or attribute is in a namespace that moved.
    pub fn add_notes(&self, bridge: &Bridge, outcome: &mut Outcome) -> Option<()> {
        let (old, graph) = (bridge.narrow, &outcome.graph);
        let mut first_uses = FxHashMap::default();
        let mut is_met = self.counterparts.is_empty();
        for (id, visit) in graph.visits() {
            let Some(entry) = visit.entries.first() else { continue };
            let name = match (entry.step, visit.pair) {
                (Step::Element(it) | Step::Attribute(it), _) => it.narrow.name,
                (Step::XsiType, Pair::Types { old: ty, .. }) => old[ty].name,
                _ => None,
            };
            let Some(uri) = name.map(|name| old.names.expand(name).0) else { continue };
            first_uses.entry(uri).or_insert(id);
            is_met |= visit.usage == Usage::Ordinary && self.counterparts.contains_key(uri);
        }
        let lost_roots = outcome.notes.iter().filter_map(|note| match note.reason {
            Reason::RootLost(root) => Some((old.names.expand(old[root].name).0, root)),
            _ => None,
        });
        let lost_roots: FxHashMap<_, _> = lost_roots.collect();
        is_met |= lost_roots.keys().any(|uri| self.counterparts.contains_key(uri));
        let main = old.documents.first().map(|it| old.names.uri(it.target_namespace));
        let notes = self.pairs.iter().filter_map(|&(from, to)| {
            let (first_use, root) = (first_uses.get(from).copied(), lost_roots.get(from).copied());
            let reason = Reason::NamespaceMoved {
                from: from.to_owned(),
                to: to.to_owned(),
                is_main: main == Some(from),
                first_use,
                root,
            };
            (first_use.is_some() || root.is_some()).then(|| Note::new(START, reason))
        });
        outcome.notes.splice(..0, notes.collect::<Vec<_>>());
        is_met.then_some(())
    }
}
