//! Inclusion by walking both models together with all counts at once. Failure proves nothing.
//!
//! For each pair of particles it keeps a [`Zone`] that holds every combination of counts that they
//! can be reached with. For `(a{0,600}, b{0,400})` in `(a | b){0,1000}` it learns that at `b` the
//! wide count is at most 600 above the narrow one, and so never passes 1000. The cost does not
//! depend on the bounds.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::zone::{Condition, Zone};
use super::{Models, Pairing, Symbol};
use crate::limits::Limit;
use crate::model::OpenMode;
use crate::names::XsdVersion;
use crate::schema::content::tree::{Kind, NodeId, ROOT};
use crate::schema::content::{ChildName, ContentModel, Match};
use crate::schema::{Components, Particle};

/// A zone's cost is cubic in this.
const MOST_COUNTERS: usize = 16;
/// How often a repetition may grow a zone before the bounds that keep moving are dropped.
const EXACT_ROUNDS: usize = 3;

/// Where the last child was.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Position {
    Start,
    Leaf(NodeId),
    /// In open content that follows the particles.
    Suffix,
}

/// A way to take a child.
struct Move {
    term: Match,
    /// `None` for open content.
    leaf: Option<NodeId>,
    to: Position,
    conditions: Vec<Condition>,
    /// The node that begins another round.
    repeated: Option<NodeId>,
    /// How many of the outer counters keep their values.
    kept: usize,
}

/// One of the models. Its counters say how many rounds each counted node around a leaf has begun.
struct Side<'a> {
    schema: &'a Components,
    model: &'a ContentModel,
    counters: std::ops::Range<usize>,
}

impl<'a> Side<'a> {
    fn new(schema: &'a Components, model: &'a ContentModel, first: usize) -> Option<Side<'a>> {
        let counted = model.tree.nodes.iter().filter(|node| node.is_counted());
        let end = first + counted.map(|node| node.counted_above + 1).max().unwrap_or(0);
        let is_suitable = model.tree[ROOT].kind != Kind::All && end <= MOST_COUNTERS;
        is_suitable.then_some(Side { schema, model, counters: first..end })
    }

    fn counter(&self, id: NodeId) -> Option<usize> {
        let node = &self.model.tree[id];
        node.is_counted().then_some(self.counters.start + node.counted_above)
    }

    /// That a node has room for `spare` more rounds.
    fn room(&self, id: NodeId, spare: u64) -> Option<Condition> {
        let max = Some(self.model.tree[id].max).filter(|&max| max != Particle::UNBOUNDED);
        Some(Condition::at_most(self.counter(id)?, max? - spare))
    }

    fn has_enough(&self, id: NodeId) -> Option<Condition> {
        Some(Condition::at_least(self.counter(id)?, self.model.tree[id].min))
    }

    fn path(&self, at: Position) -> impl Iterator<Item = NodeId> {
        let leaf = if let Position::Leaf(leaf) = at { Some(leaf) } else { None };
        leaf.into_iter().flat_map(|leaf| self.model.tree.path(leaf))
    }

    /// The conditions on which the content may end here, if it ever may.
    fn ending(&self, at: Position) -> Option<Vec<Condition>> {
        let tree = &self.model.tree;
        let can_end = (at != Position::Start || tree[ROOT].min == 0)
            && self.path(at).all(|id| tree[id].is_last);
        can_end.then(|| self.path(at).filter_map(|id| self.has_enough(id)).collect())
    }

    /// The moves for a child, innermost first, in ranks: a rank counts where no earlier one can.
    fn moves(&self, at: Position, child: ChildName) -> Vec<Vec<Move>> {
        let (tree, mut moves) = (&self.model.tree, Vec::new());
        let mut offer = |within, conditions: Vec<Condition>, repeated, kept| {
            moves.extend(tree.matching(self.schema, child, within).map(|entry| Move {
                term: entry.term,
                leaf: Some(entry.leaf),
                to: Position::Leaf(entry.leaf),
                conditions: conditions.clone(),
                repeated,
                kept,
            }));
        };
        if at == Position::Start {
            offer(tree[ROOT].first.clone(), Vec::new(), None, 0);
        }
        let mut finished = Vec::new();
        for id in self.path(at) {
            let node = &tree[id];
            if node.max > 1 {
                let conditions = finished.iter().copied().chain(self.room(id, 1)).collect();
                let kept = node.counted_above + usize::from(node.is_counted());
                offer(node.first.clone(), conditions, Some(id), kept);
            }
            finished.extend(self.has_enough(id));
            offer(node.next.clone(), finished.clone(), None, node.counted_above);
            if !node.is_last {
                break;
            }
        }
        let is_1_0 = self.schema.version == XsdVersion::V1_0;
        let (first, second) =
            moves.into_iter().partition(|it| is_1_0 || it.term.element().is_some());
        vec![first, second, self.open_move(at, child).into_iter().collect()]
    }

    fn open_move(&self, at: Position, child: ChildName) -> Option<Move> {
        let open = self.model.open?;
        let (to, conditions, kept) = match open.mode {
            OpenMode::Suffix => (Position::Suffix, self.ending(at)?, 0),
            _ => (at, Vec::new(), self.counters.len()),
        };
        let term = Match::Wildcard(open.wildcard);
        let is_allowed = self.model.tree.allows(self.schema, open.wildcard, child);
        is_allowed.then_some(Move { term, leaf: None, to, conditions, repeated: None, kept })
    }

    /// The counts after a move, from those that allow it.
    fn apply(&self, step: &Move, zone: &Zone) -> Option<Zone> {
        let mut zone = zone.within(&step.conditions)?;
        let first_new = self.counters.start + step.kept;
        (first_new..self.counters.end).for_each(|counter| zone.reset(counter));
        let entered = self.path(step.to).filter_map(|id| self.counter(id));
        let repeated = step.repeated.and_then(|id| self.counter(id));
        for counter in entered.filter(|&counter| counter >= first_new).chain(repeated) {
            zone.increment(counter);
        }
        Some(zone)
    }

    /// Whether a child could be attributed to something other than `term`, anywhere in the model.
    fn has_rival(&self, child: ChildName, term: Match) -> bool {
        let tree = &self.model.tree;
        tree.matching(self.schema, child, tree.all_entries()).any(|entry| entry.term != term)
    }
}

fn outside(zones: &[Zone], conditions: &[Condition]) -> Vec<Zone> {
    zones.iter().flat_map(|zone| zone.outside(conditions)).collect()
}

struct Reached {
    zone: Zone,
    /// How often a repetition has grown it.
    growths: usize,
}

struct Simulation<'a> {
    narrow: Side<'a>,
    wide: Side<'a>,
    reached: BTreeMap<(Position, Position), Reached>,
    /// In order, so that a repetition settles before what follows it is looked at.
    pending: BTreeSet<(Position, Position)>,
    pairings: Vec<Pairing>,
    paired: FxHashSet<Pairing>,
    /// The wide model could count a child in several ways, of which only one was followed.
    has_chosen: bool,
    /// A way that was not followed might have attributed a child to something else.
    has_rivals: bool,
}

/// The pairings, if the wide model can follow every move of the narrow one.
pub(super) fn prove(models: &Models) -> Option<Vec<Pairing>> {
    let Models { bridge, alphabet, .. } = models;
    let narrow = Side::new(bridge.narrow, models.narrow, 1)?;
    let wide = Side::new(bridge.wide, models.wide, narrow.counters.end)?;
    let start = (Position::Start, Position::Start);
    let reached = Reached { zone: Zone::zero(wide.counters.end), growths: 0 };
    let mut simulation = Simulation {
        narrow,
        wide,
        reached: BTreeMap::from([(start, reached)]),
        pending: BTreeSet::from([start]),
        pairings: Vec::new(),
        paired: FxHashSet::default(),
        has_chosen: false,
        has_rivals: false,
    };
    let mut seen = FxHashSet::default();
    let children = alphabet.of_leaf.iter().flatten().chain(&alphabet.of_open);
    let children: Vec<Symbol> = children.map(|it| it.0).filter(|&it| seen.insert(it)).collect();
    let mut budget = bridge.narrow.limits.get(Limit::ContentModelSize);
    while let Some(at) = simulation.pending.pop_first() {
        budget = budget.checked_sub(children.len() + 1)?;
        models.add_work(children.len() + 1);
        simulation.visit(at, &children, &alphabet.is_used)?;
    }
    (!(simulation.has_chosen && simulation.has_rivals)).then_some(simulation.pairings)
}

impl Simulation<'_> {
    fn visit(
        &mut self,
        at: (Position, Position),
        children: &[Symbol],
        is_used: &[bool],
    ) -> Option<()> {
        let sides = [(&self.narrow, at.0), (&self.wide, at.1)];
        let maxima =
            sides.iter().flat_map(|(side, at)| side.path(*at).filter_map(|id| side.room(id, 0)));
        let zone = self.reached[&at].zone.within(&maxima.collect::<Vec<_>>())?;
        if let Some(ended) = self.narrow.ending(at.0).and_then(|it| zone.within(&it))
            && ended.outside(&self.wide.ending(at.1)?).next().is_some()
        {
            return None;
        }
        for &child in children {
            let mut left = vec![zone.clone()];
            for rank in self.narrow.moves(at.0, child.narrow) {
                for step in rank.iter().filter(|it| it.leaf.is_none_or(|leaf| is_used[leaf])) {
                    let after = left.iter().filter_map(|it| self.narrow.apply(step, it)).collect();
                    self.follow(child, step, at.1, after)?;
                }
                left = rank.iter().fold(left, |left, step| outside(&left, &step.conditions));
            }
        }
        Some(())
    }

    /// Finds a move of the wide model for all the counts that a narrow move was made with.
    fn follow(
        &mut self,
        child: Symbol,
        ours: &Move,
        from: Position,
        mut left: Vec<Zone>,
    ) -> Option<()> {
        for rank in self.wide.moves(from, child.wide) {
            let offered = left.clone();
            for (index, theirs) in rank.iter().enumerate() {
                let is_also_possible = |earlier: &Move| {
                    let both = [&earlier.conditions[..], &theirs.conditions].concat();
                    offered.iter().any(|zone| zone.within(&both).is_some())
                };
                self.has_chosen |= rank[..index].iter().any(is_also_possible);
                for zone in &left {
                    if let Some(zone) = self.wide.apply(theirs, zone) {
                        self.arrive(child, ours, theirs, zone);
                    }
                }
                left = outside(&left, &theirs.conditions);
            }
        }
        left.is_empty().then_some(())
    }

    fn arrive(&mut self, child: Symbol, ours: &Move, theirs: &Move, zone: Zone) {
        let pairing = Pairing {
            child,
            narrow: ours.term,
            narrow_span: self.narrow.model.span_of(self.narrow.schema, ours.leaf),
            wide: theirs.term,
            wide_span: self.wide.model.span_of(self.wide.schema, theirs.leaf),
        };
        if self.paired.insert(pairing) {
            self.pairings.push(pairing);
            self.has_rivals |= self.wide.has_rival(child.wide, theirs.term);
        }
        let at = (ours.to, theirs.to);
        match self.reached.get_mut(&at) {
            Some(reached) if reached.zone.contains(&zone) => return,
            Some(reached) => {
                let is_repetition = ours.repeated.is_some() || ours.leaf.is_none();
                reached.growths += usize::from(is_repetition);
                if is_repetition && reached.growths > EXACT_ROUNDS {
                    reached.zone.widen(&zone);
                } else {
                    reached.zone.join(&zone);
                }
            }
            None => drop(self.reached.insert(at, Reached { zone, growths: 0 })),
        }
        self.pending.insert(at);
    }
}
