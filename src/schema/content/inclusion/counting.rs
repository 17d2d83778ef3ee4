//! Inclusion by how often children of each kind can occur, whatever the size of the bounds.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Gap, GapKind, Models, Pairing, Symbol};
use crate::model::OpenMode;
use crate::names::XsdVersion;
use crate::schema::Particle;
use crate::schema::content::Match;
use crate::schema::content::bounds::Bounds;
use crate::schema::content::tree::{Entry, Kind, NodeId, ROOT, Tree};

/// For each leaf that can take a child of some kind, whether it takes nothing else.
type Leaves = BTreeMap<NodeId, bool>;

/// How many children of a kind one round of the root can hold.
fn count_in_round(tree: &Tree, leaves: &Leaves) -> Bounds {
    // For each node, the counts of those of its children that have any.
    let mut parts: BTreeMap<NodeId, Vec<Bounds>> = leaves
        .iter()
        .map(|(&leaf, &only)| (leaf, vec![Bounds { min: u64::from(only), max: 1 }]))
        .collect();
    while let Some((id, mut counts)) = parts.pop_last() {
        let round = if tree[id].kind == Kind::Choice {
            counts.extend(tree.children(id).nth(counts.len()).map(|_| Bounds::NONE));
            Bounds::either(counts)
        } else {
            Bounds::sum(counts)
        };
        let Some(parent) = tree[id].parent else { return round };
        parts.entry(parent).or_default().push(round.times(tree[id].bounds()));
    }
    Bounds::NONE
}

fn count(tree: &Tree, leaves: &Leaves) -> Bounds {
    count_in_round(tree, leaves).times(tree[ROOT].bounds())
}

/// Gives each child to the member of the wide `all` group that would take it, and tells whether
/// every member then stays within its bounds.
pub(super) fn assign_to_members(models: &Models) -> (Vec<Pairing>, bool) {
    let Models { bridge, narrow, wide, alphabet, .. } = models;
    let (mut pairings, mut fits) = (Vec::new(), true);
    // For each member, how many of the children of each narrow leaf it is given.
    let mut given: FxHashMap<NodeId, BTreeMap<Option<NodeId>, usize>> = FxHashMap::default();
    let leaves = alphabet.of_leaf.iter().enumerate().map(|(leaf, children)| (Some(leaf), children));
    for (leaf, children) in leaves.chain([(None, &alphabet.of_open)]) {
        for &(child, term) in children {
            let narrow_span = narrow.span_of(bridge.narrow, leaf);
            let open = wide.open.filter(|open| open.mode == OpenMode::Interleave);
            let open = open.filter(|open| wide.tree.allows(bridge.wide, open.wildcard, child.wide));
            let (member, wide_term) = match (member_for(models, child, term), open) {
                (Some(entry), _) => (Some(entry.leaf), entry.term),
                (None, Some(open)) => (None, Match::Wildcard(open.wildcard)),
                (None, None) => {
                    fits = false;
                    continue;
                }
            };
            if let Some(member) = member {
                *given.entry(member).or_default().entry(leaf).or_default() += 1;
            }
            let wide_span = wide.span_of(bridge.wide, member);
            pairings.push(Pairing { child, narrow: term, narrow_span, wide: wide_term, wide_span });
        }
    }
    // If the wide group may be left out, so may the narrow one, unless open content takes a child.
    let mut rounds = narrow.tree[ROOT].bounds();
    if wide.tree[ROOT].min == 0 && alphabet.of_open.is_empty() {
        rounds.min = rounds.min.max(1);
    }
    let is_kept = |member: NodeId| {
        let given = given.remove(&member).unwrap_or_default();
        let only = |(&leaf, &number): (&Option<NodeId>, &usize)| {
            leaf.map(|leaf| (leaf, number == alphabet.of_leaf[leaf].len()))
        };
        let mut count =
            count_in_round(&narrow.tree, &given.iter().filter_map(only).collect()).times(rounds);
        if given.contains_key(&None) {
            count.max = Particle::UNBOUNDED;
        }
        wide.tree[member].bounds().contains(count)
    };
    (pairings, fits && wide.tree.children(ROOT).all(is_kept))
}

/// The member of the wide `all` group for a child that the narrow model attributes to `term`.
fn member_for(models: &Models, child: Symbol, term: Match) -> Option<Entry> {
    let Models { bridge, narrow, wide, alphabet, .. } = models;
    let (ours, theirs) = (&narrow.tree, &wide.tree);
    // A wildcard gets a child only when its element is full, and then so is that element's counterpart.
    let is_full = |entry: &Entry| {
        let counterpart = ours.elements(child.narrow, ours.all_entries()).next();
        let takes = |&(it, _): &(Symbol, Match)| {
            theirs.elements(it.wide, theirs[entry.leaf].first.clone()).next().is_some()
        };
        term.element().is_none()
            && bridge.narrow.version > XsdVersion::V1_0
            && ours[ROOT].kind == Kind::All
            && counterpart.is_some_and(|counterpart| {
                ours[counterpart.leaf].max == theirs[entry.leaf].max
                    && alphabet.of_leaf[counterpart.leaf].iter().all(takes)
            })
    };
    let element =
        theirs.elements(child.wide, theirs.all_entries()).next().filter(|it| !is_full(it));
    element.or_else(|| theirs.wildcards(bridge.wide, child.wide, theirs.all_entries()).next())
}

/// The kinds of children that the narrow model allows more or fewer of than the wide one.
pub(super) fn gaps(models: &Models) -> Vec<Gap> {
    let Some(index) = LeafIndex::new(models) else { return Vec::new() };
    let singles = models.alphabet.symbols.iter().map(|&child| vec![child]);
    let mut gaps: Vec<Gap> = singles.filter_map(|kind| index.gap(kind)).collect();
    let groups = index.of_wide_leaf.values().filter(|kind| kind.len() > 1);
    let mut seen = FxHashSet::default();
    gaps.extend(
        groups.filter(|&kind| seen.insert(kind)).filter_map(|kind| index.gap(kind.clone())),
    );
    if gaps.is_empty() {
        gaps.extend(index.gap(Vec::new()));
    }
    gaps
}

/// Which leaves take which children.
struct LeafIndex<'a> {
    models: &'a Models<'a>,
    narrow_leaves: FxHashMap<Symbol, Vec<NodeId>>,
    /// How many children each narrow leaf takes.
    sizes: Vec<usize>,
    of_wide_leaf: BTreeMap<NodeId, Vec<Symbol>>,
    open: FxHashSet<Symbol>,
}

impl<'a> LeafIndex<'a> {
    /// `None` if the narrow model's counts can't be read from its bounds.
    fn new(models: &'a Models) -> Option<LeafIndex<'a>> {
        let Models { bridge, narrow, wide, alphabet, .. } = models;
        // An element particle may come before a wildcard, so only the other children are sure.
        let is_sure = |&&(child, term): &&(Symbol, Match)| {
            term.element().is_some()
                || child.narrow.name.and_then(|it| narrow.declared(it)).is_none()
        };
        let mut narrow_leaves: FxHashMap<Symbol, Vec<NodeId>> = FxHashMap::default();
        let mut sizes = vec![0; alphabet.of_leaf.len()];
        for (leaf, children) in alphabet.of_leaf.iter().enumerate() {
            for &(child, _) in children.iter().filter(is_sure) {
                narrow_leaves.entry(child).or_default().push(leaf);
                sizes[leaf] += 1;
            }
            if !alphabet.is_used[leaf] && narrow.tree[leaf].min > 0 {
                return None;
            }
        }
        let mut of_wide_leaf: BTreeMap<NodeId, Vec<Symbol>> = BTreeMap::new();
        for &child in &alphabet.symbols {
            for entry in wide.tree.matching(bridge.wide, child.wide, wide.tree.all_entries()) {
                of_wide_leaf.entry(entry.leaf).or_default().push(child);
            }
        }
        let open = alphabet.of_open.iter().map(|&(child, _)| child);
        let open = open.filter(|child| !narrow_leaves.contains_key(child)).collect();
        Some(LeafIndex { models, narrow_leaves, sizes, of_wide_leaf, open })
    }

    /// Compares the counts of some children together; none stands for all.
    fn gap(&self, children: Vec<Symbol>) -> Option<Gap> {
        let Models { bridge, narrow, wide, alphabet, .. } = self.models;
        let kind = if children.is_empty() { &alphabet.symbols } else { &children };
        let narrow_leaves = kind.iter().filter_map(|it| self.narrow_leaves.get(it)).flatten();
        let leaves = tally_leaves(narrow_leaves.copied(), |leaf| self.sizes[leaf]);
        let mut ours = count(&narrow.tree, &leaves);
        if kind.iter().any(|child| self.open.contains(child)) {
            ours.max = Particle::UNBOUNDED;
        }
        let theirs = self.wide_count(kind);
        let span = narrow.span_of(bridge.narrow, leaves.keys().next_back().copied());
        let kind = match children[..] {
            [child] if ours.max > 0 && !wide.has_place_for(bridge.wide, child.wide) => {
                GapKind::Unknown(child)
            }
            _ if ours.max > theirs.max && (theirs.max > 0 || children.len() == 1) => {
                GapKind::TooMany { children, max: theirs.max }
            }
            _ if ours.min < theirs.min => GapKind::TooFew { children, min: theirs.min },
            _ => return None,
        };
        Some(Gap { kind, span, example: None })
    }

    fn wide_count(&self, kind: &[Symbol]) -> Bounds {
        let Models { bridge, wide, .. } = self.models;
        let tree = &wide.tree;
        let entries =
            kind.iter().flat_map(|it| tree.matching(bridge.wide, it.wide, tree.all_entries()));
        let size = |leaf: NodeId| self.of_wide_leaf[&leaf].len();
        let mut count = count(tree, &tally_leaves(entries.map(|entry| entry.leaf), size));
        let is_open = |it: &Symbol| {
            wide.open.is_some_and(|open| tree.allows(bridge.wide, open.wildcard, it.wide))
        };
        if kind.iter().any(is_open) {
            count.max = Particle::UNBOUNDED;
        }
        count
    }
}

/// From a leaf for each child of a kind that it takes, and how many it takes in all.
fn tally_leaves(leaves: impl Iterator<Item = NodeId>, size: impl Fn(NodeId) -> usize) -> Leaves {
    let mut hits: BTreeMap<NodeId, usize> = BTreeMap::new();
    for leaf in leaves {
        *hits.entry(leaf).or_default() += 1;
    }
    hits.into_iter().map(|(leaf, hits)| (leaf, hits == size(leaf))).collect()
}
