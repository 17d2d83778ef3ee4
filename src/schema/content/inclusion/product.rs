//! Inclusion by walking both models together, shortest lists of children first.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Comparison, Gap, GapKind, Goal, Models, Pairing, Symbol};
use crate::diagnostic::{Fault, Span};
use crate::limits::Limit;
use crate::schema::content::matcher::Taken;
use crate::schema::content::{Match, State};

/// Both models after the same children.
#[derive(Clone)]
struct Point {
    narrow: State,
    wide: State,
    last: Option<Symbol>,
    /// The wide model had no place for the last child.
    is_adrift: bool,
}

struct Walk<'a> {
    models: &'a Models<'a>,
    pending: VecDeque<Point>,
    visited: FxHashSet<(State, State, bool)>,
    paired: FxHashSet<Pairing>,
    reported: FxHashSet<GapKind>,
    found: Comparison,
}

pub(super) fn explore(models: &Models, goal: Goal) -> Comparison {
    let Models { bridge, narrow, wide, alphabet, .. } = models;
    let mut children_of: FxHashMap<Match, &[(Symbol, Match)]> = FxHashMap::default();
    for children in alphabet.of_leaf.iter().chain([&alphabet.of_open]) {
        children_of.extend(children.chunk_by(|a, b| a.1 == b.1).map(|run| (run[0].1, run)));
    }
    let start = Point { narrow: narrow.start(), wide: wide.start(), last: None, is_adrift: false };
    let mut walk = Walk {
        models,
        pending: VecDeque::from([start]),
        visited: FxHashSet::default(),
        paired: FxHashSet::default(),
        reported: FxHashSet::default(),
        found: Comparison::default(),
    };
    let mut budget = bridge.narrow.limits.get(Limit::ContentModelSize);
    while let Some(point) = walk.pending.pop_front() {
        if narrow.can_end(&point.narrow) && !wide.can_end(&point.wide) {
            walk.report_missing(&point, wide.missing(bridge.wide, &point.wide), Span::NONE);
        }
        let offered = narrow.offered(&point.narrow);
        for &(child, _) in
            offered.iter().filter_map(|term| children_of.get(term)).copied().flatten()
        {
            let cost = 1 + point.narrow.excess() + point.wide.excess();
            if budget < cost || walk.follow(&point, child).is_err() {
                walk.found.is_partial = true;
                return walk.found;
            }
            budget -= cost;
            models.add_work(cost);
        }
        if goal == Goal::Restriction && !walk.found.gaps.is_empty() {
            break;
        }
    }
    walk.found
}

impl Walk<'_> {
    fn follow(&mut self, from: &Point, child: Symbol) -> Result<(), Fault> {
        let Models { bridge, narrow, wide, alphabet, .. } = self.models;
        let Some(ours) = narrow.after(bridge.narrow, &from.narrow, child.narrow)? else {
            return Ok(());
        };
        if ours.state.is_only_at(|leaf| !alphabet.is_used[leaf]) {
            return Ok(());
        }
        let theirs = match wide.after(bridge.wide, &from.wide, child.wide)? {
            None => self.refused(from, child, ours.span),
            taken => taken,
        };
        if let Some(theirs) = &theirs {
            let pairing = Pairing {
                child,
                narrow: ours.term,
                narrow_span: ours.span,
                wide: theirs.term,
                wide_span: theirs.span,
            };
            if self.paired.insert(pairing) {
                self.found.pairings.push(pairing);
            }
        }
        let is_adrift = theirs.is_none();
        let wide = theirs.map_or_else(|| from.wide.clone(), |theirs| theirs.state);
        if self.visited.insert((ours.state.clone(), wide.clone(), is_adrift)) {
            self.pending.push_back(Point {
                narrow: ours.state,
                wide,
                last: Some(child),
                is_adrift,
            });
        }
        Ok(())
    }

    /// Reports why the wide model refuses a child, and finds how it could go on.
    fn refused(&mut self, from: &Point, child: Symbol, span: Span) -> Option<Taken> {
        let Models { bridge, wide, .. } = self.models;
        let misplaced = GapKind::Misplaced { child, after: from.last };
        if !wide.has_place_for(bridge.wide, child.wide) {
            self.report(GapKind::Unknown(child), span);
        } else if let Some(max) = wide.exhausted(bridge.wide, &from.wide, child.wide) {
            self.report(GapKind::TooMany { children: vec![child], max }, span);
        } else if let Some(recovery) = wide.recover(bridge.wide, &from.wide, child.wide) {
            if recovery.missing.is_empty() {
                self.report(misplaced, span);
            }
            self.report_missing(from, recovery.missing, span);
            return Some(Taken { term: recovery.matched, span: Span::NONE, state: recovery.state });
        } else {
            self.report(misplaced, span);
        }
        None
    }

    fn report_missing(&mut self, at: &Point, places: Vec<Vec<Match>>, span: Span) {
        let Models { bridge, narrow, .. } = self.models;
        let is_shared = |term: &Match| {
            let child = term.element().map(|it| bridge.of_wide(bridge.wide[it].name).narrow);
            child.is_none_or(|child| child.name.and_then(|name| narrow.declared(name)).is_some())
        };
        // A place that the refused child was meant to fill is no second fault.
        for choices in places.into_iter().filter(|it| !(at.is_adrift && it.iter().any(is_shared))) {
            self.report(GapKind::Required { choices, after: at.last }, span);
        }
    }

    /// Keeps the first of the gaps that differ only in what came before.
    fn report(&mut self, kind: GapKind, span: Span) {
        let mut key = kind.clone();
        if let GapKind::Misplaced { after, .. } | GapKind::Required { after, .. } = &mut key {
            *after = None;
        }
        if self.reported.insert(key) {
            self.found.gaps.push(Gap { kind, span });
        }
    }
}
