//! Whether one content model, the *wide* one, accepts every list of children that another, the
//! *narrow* one, does. They may belong to different schemas.
//!
//! Walking both models together (`product`) always gives the answer, but visits every count up to
//! a bound and every subset of an `all` group. So quicker arguments that are sound but not complete
//! come first: by the shape of the trees (`embedding`) and by counting children (`counting`).
//! Where bounds are large, a proof is then sought with all counts at once (`simulation`), and a
//! gap by a walk that skips the middle of each repetition.

mod alphabet;
mod counting;
mod embedding;
mod product;
mod simulation;
mod zone;

use std::cell::Cell;

use rustc_hash::FxHashMap;

use self::alphabet::Alphabet;
pub(crate) use self::alphabet::{Bridge, Symbol};
use self::product::Counts;
pub(crate) use self::product::Example;
use super::tree::{Kind, ParticleNode, ROOT};
use super::{ContentModel, Match};
use crate::diagnostic::Span;
use crate::limits::Limit;

/// A walk of so many steps is too quick to be worth avoiding.
const SHORT_WALK: usize = 1000;

/// What a comparison is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    /// One gap is enough, and abstract elements count as children.
    Restriction,
    /// Every gap that a real document can meet.
    Documents,
}

/// A child, and what each model attributes it to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Pairing {
    pub child: Symbol,
    pub narrow: Match,
    pub narrow_span: Span,
    pub wide: Match,
    pub wide_span: Span,
}

/// A way in which the wide model refuses what the narrow one accepts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Gap {
    pub kind: GapKind,
    /// The particle of the narrow model that is at fault, if it is one.
    pub span: Span,
    /// Children that the narrow model takes, up to where the wide one can't follow.
    pub example: Option<Example>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum GapKind {
    /// It has no place for this child.
    Unknown(Symbol),
    /// It has a place for the child, but not after this one, or not at the start.
    Misplaced { child: Symbol, after: Option<Symbol> },
    /// It needs one of its own terms where the narrow model does not.
    Required { choices: Vec<Match>, after: Option<Symbol> },
    /// It allows no more than `max` of these children together; none stands for all.
    TooMany { children: Vec<Symbol>, max: u64 },
    /// It needs `min` of these children together; none stands for all.
    TooFew { children: Vec<Symbol>, min: u64 },
}

#[derive(Debug, Default)]
pub(crate) struct Comparison {
    pub pairings: Vec<Pairing>,
    pub gaps: Vec<Gap>,
    /// For some pairings of a narrow wildcard, children that end with the one that is paired.
    pub examples: FxHashMap<Pairing, Example>,
    /// The search met `Limit::ContentModelSize`, so there may be more of both.
    pub is_partial: bool,
    /// How many steps it took.
    pub work: usize,
}

/// Two models and the children that tell them apart.
struct Models<'a> {
    bridge: &'a Bridge<'a>,
    narrow: &'a ContentModel,
    wide: &'a ContentModel,
    alphabet: Alphabet,
    work: Cell<usize>,
}

impl Models<'_> {
    fn add_work(&self, steps: usize) {
        self.work.set(self.work.get() + steps);
    }
}

pub(crate) fn compare(
    bridge: &Bridge,
    narrow: &ContentModel,
    wide: &ContentModel,
    goal: Goal,
) -> Comparison {
    let alphabet = Alphabet::new(bridge, narrow, wide, goal);
    let work = Cell::new(alphabet.of_leaf.iter().map(Vec::len).sum());
    let models = Models { bridge, narrow, wide, alphabet, work };
    let comparison = decide(&models, goal);
    Comparison { work: models.work.get(), ..comparison }
}

/// The result of a walk through every count, and that of the methods for large bounds alone.
#[cfg(test)]
pub(super) fn compare_both_ways(
    bridge: &Bridge,
    narrow: &ContentModel,
    wide: &ContentModel,
) -> (Comparison, Option<Comparison>) {
    let (goal, budget) = (Goal::Documents, 3000);
    let alphabet = Alphabet::new(bridge, narrow, wide, goal);
    let models = Models { bridge, narrow, wide, alphabet, work: Cell::new(0) };
    let walked = product::explore(&models, goal, Counts::Every, budget);
    (walked, decide_with_large_bounds(&models, goal, budget))
}

fn decide(models: &Models, goal: Goal) -> Comparison {
    let included = |pairings| Comparison { pairings, ..Comparison::default() };
    if models.alphabet.accepts_nothing {
        return Comparison::default();
    }
    if let Some(pairings) = embedding::same_shape(models) {
        return included(pairings);
    }
    if models.wide.tree[ROOT].kind == Kind::All {
        let (pairings, fits) = counting::assign_to_members(models);
        let gaps = if fits { Vec::new() } else { counting::gaps(models) };
        if fits || !gaps.is_empty() {
            return Comparison { pairings, gaps, ..Comparison::default() };
        }
    } else if let Some(pairings) = embedding::embed(models) {
        return included(pairings);
    }
    let limit = models.bridge.narrow.limits.get(Limit::ContentModelSize);
    let mut nodes = models.narrow.tree.nodes.iter().chain(&models.wide.tree.nodes);
    if nodes.any(ParticleNode::is_counted) {
        let short_walk = product::explore(models, goal, Counts::Every, limit.min(SHORT_WALK));
        if !short_walk.is_partial {
            return short_walk;
        } else if let Some(comparison) = decide_with_large_bounds(models, goal, limit) {
            return comparison;
        }
    }
    let mut comparison = product::explore(models, goal, Counts::Every, limit);
    if comparison.is_partial && comparison.gaps.is_empty() {
        comparison.gaps = counting::gaps(models);
    }
    comparison
}

/// A proof or a gap, by the methods whose cost does not depend on the bounds.
fn decide_with_large_bounds(models: &Models, goal: Goal, limit: usize) -> Option<Comparison> {
    if let Some(pairings) = simulation::prove(models) {
        return Some(Comparison { pairings, ..Comparison::default() });
    }
    // The counts of an `all` group can't be skipped.
    let is_all = |model: &ContentModel| model.tree[ROOT].kind == Kind::All;
    let budget = if is_all(models.narrow) || is_all(models.wide) { SHORT_WALK } else { limit };
    let mut comparison = product::explore(models, goal, Counts::Extremes, budget.min(limit));
    if comparison.gaps.is_empty() {
        comparison.gaps = counting::gaps(models);
    }
    (!comparison.gaps.is_empty()).then_some(Comparison { is_partial: false, ..comparison })
}
