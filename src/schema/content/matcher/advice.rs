//! What a message about a wrong child needs: what was expected, what is missing, how to go on.

use std::ops::Range;

use rustc_hash::FxHashSet;
use smallvec::smallvec;

use super::ordered::{Move, Thread};
use super::{ContentModel, Progress, State};
use crate::limits::with_stack;
use crate::schema::Components;
use crate::schema::content::tree::{Entry, Kind, NodeId, ROOT};
use crate::schema::content::{ChildName, Match};

/// A way to go on after a child that came too early.
#[derive(Debug)]
pub(crate) struct SkipAhead {
    /// What should have come first, in order: for each place, the choices.
    pub missing: Vec<Vec<Match>>,
    pub matched: Match,
    /// The state after the child.
    pub state: State,
}

impl ContentModel {
    /// Everything that may come next, in order, without abstract elements.
    pub fn expected(&self, schema: &Components, state: &State) -> Vec<Match> {
        let mut expected = self.offered(state);
        expected.retain(|term| !term.is_abstract(schema));
        expected
    }

    /// Everything that may come next, in order.
    pub(in crate::schema::content) fn offered(&self, state: &State) -> Vec<Match> {
        let tree = &self.tree;
        let mut ranges = Vec::new();
        match &state.0 {
            Progress::Ordered(threads) => {
                for thread in threads {
                    thread.moves(tree, |_, within| ranges.push(within));
                }
            }
            Progress::Unordered(all_counts) => {
                let has_room =
                    |&id: &NodeId| all_counts.iter().any(|it| self.members.has_room(tree, it, id));
                ranges
                    .extend(tree.children(ROOT).filter(has_room).map(|id| tree[id].first.clone()));
            }
            Progress::Suffix => {}
        }
        let terms = ranges.into_iter().flat_map(|within| &tree.entries[within]).map(|it| it.term);
        let open = self.open_at(state).map(|open| Match::Wildcard(open.wildcard));
        let mut seen = FxHashSet::default();
        terms.chain(open).filter(|&term| seen.insert(term)).collect()
    }

    /// What must still come before the end, in order: for each place, the choices.
    pub fn missing(&self, schema: &Components, state: &State) -> Vec<Vec<Match>> {
        let tree = &self.tree;
        let skipped = match &state.0 {
            Progress::Ordered(threads) => {
                let ways = threads.iter().map(|thread| self.skipped_below(thread, None));
                ways.min_by_key(Vec::len)
            }
            Progress::Unordered(all_counts) => {
                let ways =
                    all_counts.iter().map(|counts| self.members.lacking(tree, counts).collect());
                ways.min_by_key(Vec::len)
            }
            Progress::Suffix => None,
        };
        self.places(schema, skipped.unwrap_or_default())
    }

    /// Finds where a child that `step` refused would fit if required elements were missing.
    pub fn recover(
        &self,
        schema: &Components,
        state: &State,
        child: ChildName,
    ) -> Option<SkipAhead> {
        let tree = &self.tree;
        if let Progress::Ordered(threads) = &state.0 {
            let thread = threads.first()?;
            let elements: Vec<Entry> = tree.elements(child, tree.all_entries()).collect();
            let found = self.nearest(thread, &elements).or_else(|| {
                let wildcards = tree.wildcards(schema, child, tree.all_entries());
                self.nearest(thread, &wildcards.collect::<Vec<_>>())
            });
            if let Some((how, entry)) = found {
                let missing = self.places(schema, self.skipped(thread, how, entry.leaf));
                let state =
                    State(Progress::Ordered(smallvec![thread.moved(tree, how, entry.leaf)]));
                return Some(SkipAhead { missing, matched: entry.term, state });
            }
        }
        let taken = self.take_as_open(schema, &State(Progress::Suffix), child)?;
        Some(SkipAhead {
            missing: self.missing(schema, state),
            matched: taken.term,
            state: taken.state,
        })
    }

    /// If the child is refused only because its particle has occurred too often, the maximum.
    pub fn exhausted(&self, schema: &Components, state: &State, child: ChildName) -> Option<u64> {
        let tree = &self.tree;
        let find = |within| tree.matching(schema, child, within).next();
        let full = match &state.0 {
            Progress::Ordered(threads) => {
                let thread = threads.first()?;
                let is_full = |&id: &NodeId| {
                    (thread.leaf == Some(id) || tree[id].is_counted())
                        && thread.rounds(tree, id).max == 0
                        && find(tree[id].first.clone()).is_some()
                };
                tree.path(thread.leaf?).filter(is_full).last()?
            }
            Progress::Unordered(_) => find(tree.all_entries())?.leaf,
            Progress::Suffix => return None,
        };
        Some(tree[full].max)
    }

    /// The first of `entries` that lies ahead of a thread, and the move that leads towards it.
    fn nearest(&self, thread: &Thread, entries: &[Entry]) -> Option<(Move, Entry)> {
        let tree = &self.tree;
        let first_in = |how, nodes: Range<NodeId>| {
            let inside = entries.iter().filter(|entry| nodes.contains(&entry.leaf));
            Some((how, *inside.min_by_key(|entry| entry.leaf)?))
        };
        let Some(leaf) = thread.leaf else { return first_in(Move::Start, ROOT..tree[ROOT].end) };
        tree.path(leaf).find_map(|id| {
            let repeats = thread.rounds(tree, id).max > 0;
            let again = repeats.then(|| first_in(Move::Repeat(id), id..tree[id].end)).flatten();
            again.or_else(|| {
                let (start, parent) = (tree.rest(id).next()?, tree[id].parent?);
                first_in(Move::Leave(id), start..tree[parent].end)
            })
        })
    }

    /// The required nodes that a move to `target` jumps over, in order.
    fn skipped(&self, thread: &Thread, how: Move, target: NodeId) -> Vec<NodeId> {
        let tree = &self.tree;
        let (mut skipped, from) = match how {
            Move::Start => (Vec::new(), ROOT),
            Move::Repeat(id) => (self.skipped_below(thread, Some(id)), id),
            Move::Leave(id) => {
                let mut skipped = self.skipped_below(thread, Some(id));
                skipped.extend((thread.rounds(tree, id).min > 0).then_some(id));
                (skipped, tree[id].end)
            }
        };
        let sequences = tree.path(target).filter(|&id| tree[id].kind == Kind::Sequence);
        let is_between = |&id: &NodeId| from <= id && tree[id].end <= target && tree[id].min > 0;
        let start = skipped.len();
        skipped.extend(sequences.flat_map(|id| tree.children(id)).filter(is_between));
        skipped[start..].sort_unstable();
        skipped
    }

    /// The required nodes from a thread to the end of the current round of `top`, or of all.
    fn skipped_below(&self, thread: &Thread, top: Option<NodeId>) -> Vec<NodeId> {
        let tree = &self.tree;
        let is_required = |&id: &NodeId| tree[id].min > 0;
        let Some(leaf) = thread.leaf else {
            return [ROOT].into_iter().filter(is_required).collect();
        };
        let mut skipped = Vec::new();
        for id in tree.path(leaf).take_while(|&id| Some(id) != top) {
            skipped.extend((thread.rounds(tree, id).min > 0).then_some(id));
            skipped.extend(tree.rest(id).filter(is_required));
        }
        skipped
    }

    /// The places that required nodes need filled, each with its choices.
    fn places(&self, schema: &Components, nodes: Vec<NodeId>) -> Vec<Vec<Match>> {
        let tree = &self.tree;
        let of_node = |id: NodeId| {
            if tree[id].kind == Kind::Sequence {
                let required = tree.children(id).filter(|&child| tree[child].min > 0);
                return with_stack(|| self.places(schema, required.collect()));
            }
            let mut choices: Vec<Match> =
                tree.entries[tree[id].first.clone()].iter().map(|entry| entry.term).collect();
            if choices.iter().any(|term| !term.is_abstract(schema)) {
                choices.retain(|term| !term.is_abstract(schema));
            }
            vec![choices]
        };
        nodes.into_iter().flat_map(of_node).collect()
    }
}
