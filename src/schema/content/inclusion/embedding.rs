//! Inclusion by finding the narrow tree in the wide one. Failing to find it proves nothing.

use super::{Models, Pairing, Symbol};
use crate::limits::{Limit, with_stack};
use crate::model::OpenMode;
use crate::schema::content::Match;
use crate::schema::content::bounds::Bounds;
use crate::schema::content::tree::{Kind, NodeId, ROOT};

/// How many steps the search may take for each part that a content model may have.
const STEPS_PER_PART: usize = 8;

/// The pairings, if both models are the same but for the declarations and wildcards in them.
pub(super) fn same_shape(models: &Models) -> Option<Vec<Pairing>> {
    let Models { bridge, narrow, wide, alphabet, .. } = models;
    let (ours, theirs) = (&narrow.tree, &wide.tree);
    let same_wildcard = |a, b| {
        let same = |it: &Symbol| {
            ours.allows(bridge.narrow, a, it.narrow) == theirs.allows(bridge.wide, b, it.wide)
        };
        alphabet.symbols.iter().all(same)
    };
    let same_node = |id: NodeId| {
        let (a, b) = (&ours[id], &theirs[id]);
        (a.bounds(), a.end, a.first.len()) == (b.bounds(), b.end, b.first.len())
            && match (a.kind, b.kind) {
                (Kind::Leaf(Match::Wildcard(a)), Kind::Leaf(Match::Wildcard(b))) => {
                    same_wildcard(a, b)
                }
                (Kind::Leaf(Match::Element(_)), Kind::Leaf(Match::Element(_))) => {
                    let mut elements =
                        ours.entries[a.first.clone()].iter().filter_map(|it| it.term.element());
                    elements.all(|it| {
                        let child = bridge.of_narrow(bridge.narrow[it].name).wide;
                        theirs.elements(child, b.first.clone()).next().is_some()
                    })
                }
                (a, b) => a == b,
            }
    };
    let same_open = match (narrow.open, wide.open) {
        (Some(a), Some(b)) => a.mode == b.mode && same_wildcard(a.wildcard, b.wildcard),
        (a, _) => a.is_none(),
    };
    if !same_open || !(0..ours.nodes.len()).all(same_node) {
        return None;
    }
    let mut pairings = Vec::new();
    for (leaf, children) in alphabet.of_leaf.iter().enumerate() {
        for &child in children {
            pairings.push(pairing(models, child, Some(leaf), Some(leaf))?);
        }
    }
    for &child in &alphabet.of_open {
        pairings.push(pairing(models, child, None, None)?);
    }
    Some(pairings)
}

/// Pairs a child of a narrow leaf with a wide leaf, if that takes it. `None` is open content.
fn pairing(
    Models { bridge, narrow, wide, .. }: &Models,
    (child, term): (Symbol, Match),
    ours: Option<NodeId>,
    theirs: Option<NodeId>,
) -> Option<Pairing> {
    let tree = &wide.tree;
    let taker = match theirs {
        Some(leaf) => tree.matching(bridge.wide, child.wide, tree[leaf].first.clone()).next()?.term,
        None => {
            let open = wide.open.filter(|open| tree.allows(bridge.wide, open.wildcard, child.wide));
            Match::Wildcard(open?.wildcard)
        }
    };
    let (narrow_span, wide_span) =
        (narrow.span_of(bridge.narrow, ours), wide.span_of(bridge.wide, theirs));
    Some(Pairing { child, narrow: term, narrow_span, wide: taker, wide_span })
}

/// The pairings, if each part of the narrow model has its place in a wide one that is not `all`.
pub(super) fn embed(models: &Models) -> Option<Vec<Pairing>> {
    let Models { bridge, narrow, wide, alphabet, .. } = models;
    let steps = bridge.narrow.limits.get(Limit::ContentModelSize).saturating_mul(STEPS_PER_PART);
    let mut search = Search { models, pairings: Vec::new(), steps };
    for &child in &alphabet.of_open {
        let is_wide_enough =
            wide.open?.mode == OpenMode::Interleave || narrow.open?.mode == OpenMode::Suffix;
        let mut rivals = wide.tree.matching(bridge.wide, child.0.wide, wide.tree.all_entries());
        if !is_wide_enough || rivals.next().is_some() {
            return None;
        }
        search.pairings.push(pairing(models, child, None, None)?);
    }
    let pieces = search.pieces([ROOT]);
    (search.take(&pieces, ROOT)? == pieces.len()).then_some(search.pairings)
}

/// A node of the narrow model, or one of the children of a leaf, so many times.
#[derive(Clone, Copy)]
struct Piece {
    node: NodeId,
    child: Option<usize>,
    bounds: Bounds,
}

struct Search<'a> {
    models: &'a Models<'a>,
    pairings: Vec<Pairing>,
    steps: usize,
}

impl<'a> Search<'a> {
    fn pieces(&self, nodes: impl IntoIterator<Item = NodeId>) -> Vec<Piece> {
        let Models { narrow, alphabet, .. } = self.models;
        let used = nodes.into_iter().filter(|&node| alphabet.is_used[node]);
        used.map(|node| Piece { node, child: None, bounds: narrow.tree[node].bounds() }).collect()
    }

    /// Runs a part of the search, and forgets its pairings if it fails.
    fn attempt<T>(&mut self, part: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.steps = self.steps.checked_sub(1)?;
        self.models.add_work(usize::from(self.steps.is_multiple_of(STEPS_PER_PART)));
        let mark = self.pairings.len();
        let outcome = with_stack(|| part(self));
        if outcome.is_none() {
            self.pairings.truncate(mark);
        }
        outcome
    }

    /// How many of the first pieces a wide node takes within its bounds.
    fn take(&mut self, pieces: &[Piece], wide: NodeId) -> Option<usize> {
        let bounds = self.models.wide.tree[wide].bounds();
        self.attempt(|search| {
            let (taken, rounds) = search.take_rounds(pieces, wide, bounds.max);
            (rounds.min >= bounds.min).then_some(taken)
        })
    }

    /// How many of the first pieces fit in `max` rounds of a wide node, and the rounds they take.
    fn take_rounds(&mut self, pieces: &[Piece], wide: NodeId, max: u64) -> (usize, Bounds) {
        let (mut taken, mut total) = (0, Bounds::NONE);
        while let Some(&piece) = pieces.get(taken) {
            let fits = |rounds: &Bounds| total.plus(*rounds).max <= max;
            let as_repeats = |it: &mut Self| Some((1, it.repeats(piece, wide).filter(fits)?));
            let as_round = |it: &mut Self| {
                let count = it.round(&pieces[taken..], wide).filter(|&count| count > 0)?;
                Some((count, Some(Bounds::ONCE).filter(fits)?))
            };
            let as_parts = |it: &mut Self| Some((1, it.parts(piece, wide).filter(fits)?));
            let found = self.attempt(as_repeats).or_else(|| self.attempt(as_round));
            let Some((count, rounds)) = found.or_else(|| self.attempt(as_parts)) else { break };
            (taken, total) = (taken + count, total.plus(rounds));
        }
        (taken, total)
    }

    /// The rounds of a wide node that a piece takes, if each of its own rounds is one of them.
    fn repeats(&mut self, piece: Piece, wide: NodeId) -> Option<Bounds> {
        let tree = &self.models.narrow.tree;
        let round = match tree[piece.node].kind {
            Kind::Sequence => self.pieces(tree.children(piece.node)),
            _ if piece.bounds == Bounds::ONCE => return None,
            _ => vec![Piece { bounds: Bounds::ONCE, ..piece }],
        };
        (self.round(&round, wide)? == round.len()).then_some(piece.bounds)
    }

    /// The rounds of a wide node that a piece takes, if each of its parts takes whole rounds.
    fn parts(&mut self, piece: Piece, wide: NodeId) -> Option<Bounds> {
        let Models { narrow, alphabet, .. } = self.models;
        let kind = narrow.tree[piece.node].kind;
        let parts = match (kind, alphabet.of_leaf[piece.node].len()) {
            (Kind::Leaf(_), children) if children == 1 || piece.child.is_some() => return None,
            (Kind::Leaf(_), children) => (0..children)
                .map(|it| Piece { child: Some(it), bounds: Bounds::ONCE, ..piece })
                .collect(),
            _ => self.pieces(narrow.tree.children(piece.node)),
        };
        let mut whole = |pieces: &[Piece]| {
            let (taken, rounds) = self.take_rounds(pieces, wide, u64::MAX);
            (taken == pieces.len()).then_some(rounds)
        };
        let round = match kind {
            Kind::Sequence => whole(&parts)?,
            // The members of an `all` group interleave, so each occurrence must stand alone.
            Kind::All => {
                let alone = |&it: &Piece| {
                    Some(whole(&[Piece { bounds: Bounds::ONCE, ..it }])?.times(it.bounds))
                };
                Bounds::sum(parts.iter().map(alone).collect::<Option<Vec<_>>>()?)
            }
            _ => Bounds::either(parts.chunks(1).map(whole).collect::<Option<Vec<_>>>()?),
        };
        Some(round.times(piece.bounds))
    }

    /// How many of the first pieces make one round of a wide node.
    fn round(&mut self, pieces: &[Piece], wide: NodeId) -> Option<usize> {
        let Models { bridge, wide: model, .. } = self.models;
        let (tree, &piece) = (&model.tree, pieces.first()?);
        match tree[wide].kind {
            Kind::Leaf(_) => self.leaf(piece, wide).then_some(1),
            Kind::Sequence => tree
                .children(wide)
                .try_fold(0, |taken, it| Some(taken + self.take(&pieces[taken..], it)?)),
            Kind::Choice => {
                let child = self.first_child(piece)?.wide;
                let mut entries = tree.matching(bridge.wide, child, tree[wide].first.clone());
                entries.find_map(|entry| {
                    let branch = tree.path(entry.leaf).find(|&it| tree[it].parent == Some(wide))?;
                    self.attempt(|search| search.take(pieces, branch).filter(|&taken| taken > 0))
                })
            }
            Kind::All => None,
        }
    }

    /// Whether a piece is one child, which a wide leaf always takes.
    fn leaf(&mut self, piece: Piece, wide: NodeId) -> bool {
        let models = self.models;
        let children = self.children(piece);
        let pair = |&child: &(Symbol, Match)| {
            let pairing = pairing(models, child, Some(piece.node), Some(wide))?;
            // An element particle might come before a wide wildcard.
            let rival = child.0.wide.name.and_then(|name| models.wide.declared(name));
            (pairing.wide.element().is_some() || rival.is_none()).then_some(pairing)
        };
        let mark = self.pairings.len();
        if piece.bounds == Bounds::ONCE {
            self.pairings.extend(children.iter().map_while(pair));
        }
        !children.is_empty() && self.pairings.len() - mark == children.len()
    }

    fn first_child(&self, piece: Piece) -> Option<Symbol> {
        let Models { narrow, alphabet, .. } = self.models;
        let mut later = alphabet.of_leaf[piece.node..narrow.tree[piece.node].end].iter().flatten();
        self.children(piece).first().or_else(|| later.next()).map(|&(child, _)| child)
    }

    fn children(&self, piece: Piece) -> &'a [(Symbol, Match)] {
        let children = &self.models.alphabet.of_leaf[piece.node];
        piece.child.map_or(children, |it| &children[it..=it])
    }
}
