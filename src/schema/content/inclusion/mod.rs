//! Whether one content model, the *wide* one, accepts every list of children that another, the
//! *narrow* one, does. They may belong to different schemas.
//!
//! Walking both models together (`product`) always gives the answer, but visits every count up to
//! a bound and every subset of an `all` group. So quicker arguments that are sound but not complete
//! come first: by the shape of the trees (`embedding`) and by counting children (`counting`).

mod alphabet;
mod counting;
mod embedding;
mod product;

use self::alphabet::Alphabet;
use std::cell::Cell;

pub(crate) use self::alphabet::{Bridge, Symbol};
use super::tree::{Kind, Node, ROOT};
use super::{ContentModel, Match};
use crate::diagnostic::Span;
use crate::schema::Particle;

/// Bounds below this are quick to walk through.
const FEW: u64 = 100;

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
    let is_large = |node: &Node| node.min > FEW || (FEW..Particle::UNBOUNDED).contains(&node.max);
    if goal == Goal::Restriction && models.narrow.tree.nodes.iter().any(is_large) {
        let gaps = counting::gaps(models);
        if !gaps.is_empty() {
            return Comparison { gaps, ..Comparison::default() };
        }
    }
    let mut comparison = product::explore(models, goal);
    if comparison.is_partial && comparison.gaps.is_empty() {
        comparison.gaps = counting::gaps(models);
    }
    comparison
}
