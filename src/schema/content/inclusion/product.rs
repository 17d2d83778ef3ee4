//! Inclusion by walking both models together, shortest lists of children first.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Comparison, Gap, GapKind, Goal, Models, Pairing, Symbol};
use crate::diagnostic::{Fault, Span};
use crate::schema::content::matcher::MatchedChild;
use crate::schema::content::{Match, State};

/// Counts up to this are told apart by a walk that skips.
const NEAR: u64 = 8;
/// How many points that differ only in higher counts such a walk visits.
const VISITS: usize = 12;
/// The longest list of children whose repetition it notices.
const LONGEST_PERIOD: usize = 64;

/// How a walk treats high counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Counts {
    Every,
    /// Skip from the first rounds of a repetition to the last. The gaps found are real, but there
    /// may be others.
    Extremes,
}

/// The states of both models after the same children.
#[derive(Clone, PartialEq, Eq, Hash)]
struct States {
    narrow: State,
    wide: State,
    /// The wide model had no place for the last child.
    is_lost: bool,
}

impl States {
    fn counts_mut(&mut self) -> impl Iterator<Item = &mut u64> {
        self.narrow.counts_mut().chain(self.wide.counts_mut())
    }

    fn capped(&self, cap: u64) -> States {
        let mut capped = self.clone();
        capped.counts_mut().for_each(|count| *count = cap.min(*count));
        capped
    }

    /// By how much each count fell on the way to later states that are otherwise the same.
    fn fall_to(&self, later: &States) -> Option<Vec<u64>> {
        if self.capped(1) != later.capped(1) {
            return None;
        }
        let (mut earlier, mut later) = (self.clone(), later.clone());
        earlier.counts_mut().zip(later.counts_mut()).map(|(a, b)| a.checked_sub(*b)).collect()
    }
}

/// That the last `period` steps are made so many more times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Skip {
    period: usize,
    times: u64,
}

/// A list of children, with its long repetitions given by their counts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Example(Vec<(Symbol, Option<Skip>)>);

impl Example {
    /// Unless there are more than `most`.
    pub fn children(&self, most: usize) -> Option<Vec<Symbol>> {
        let (mut children, mut starts) = (Vec::new(), Vec::new());
        for &(child, skip) in &self.0 {
            starts.push(children.len());
            children.push(child);
            if let Some(Skip { period, times }) = skip {
                let round = starts[starts.len() - period]..children.len();
                if times > (most.checked_sub(children.len())? / round.len()) as u64 {
                    return None;
                }
                (0..times).for_each(|_| children.extend_from_within(round.clone()));
            }
        }
        Some(children)
    }
}

#[derive(Clone)]
struct Point {
    states: States,
    /// The number of the point before it.
    before: Option<usize>,
    last: Option<Symbol>,
    skip: Option<Skip>,
}

struct Walk<'a> {
    models: &'a Models<'a>,
    counts: Counts,
    /// In the order of their visits.
    points: Vec<Point>,
    visited: FxHashSet<States>,
    visits: FxHashMap<States, usize>,
    paired: FxHashSet<Pairing>,
    reported: FxHashSet<GapKind>,
    found: Comparison,
}

pub(super) fn explore(
    models: &Models,
    goal: Goal,
    counts: Counts,
    mut budget: usize,
) -> Comparison {
    let Models { bridge, narrow, wide, alphabet, .. } = models;
    let mut children_of: FxHashMap<Match, &[(Symbol, Match)]> = FxHashMap::default();
    for children in alphabet.of_leaf.iter().chain([&alphabet.of_open]) {
        children_of.extend(children.chunk_by(|a, b| a.1 == b.1).map(|run| (run[0].1, run)));
    }
    let states = States { narrow: narrow.start(), wide: wide.start(), is_lost: false };
    let mut walk = Walk {
        models,
        counts,
        points: vec![Point { states, before: None, last: None, skip: None }],
        visited: FxHashSet::default(),
        visits: FxHashMap::default(),
        paired: FxHashSet::default(),
        reported: FxHashSet::default(),
        found: Comparison::default(),
    };
    for number in 0.. {
        let Some(point) = walk.points.get(number).cloned() else { break };
        let states = &point.states;
        if narrow.can_end(&states.narrow) && !wide.can_end(&states.wide) {
            walk.report_missing(&point, wide.missing(bridge.wide, &states.wide), None);
        }
        let offered = narrow.offered(&states.narrow);
        for &(child, _) in
            offered.iter().filter_map(|term| children_of.get(term)).copied().flatten()
        {
            let cost = 1 + states.narrow.excess() + states.wide.excess();
            if budget < cost || walk.follow(&point, number, child).is_err() {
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
    fn follow(&mut self, from: &Point, number: usize, child: Symbol) -> Result<(), Fault> {
        let Models { bridge, narrow, wide, alphabet, .. } = self.models;
        let Some(ours) = narrow.after(bridge.narrow, &from.states.narrow, child.narrow)? else {
            return Ok(());
        };
        if ours.state.is_only_at(|leaf| !alphabet.is_used[leaf]) {
            return Ok(());
        }
        let theirs = match wide.after(bridge.wide, &from.states.wide, child.wide)? {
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
                if ours.term.element().is_none() {
                    self.found.examples.insert(pairing, self.example(from, Some(child)));
                }
            }
        }
        let is_lost = theirs.is_none();
        let wide = theirs.map_or_else(|| from.states.wide.clone(), |theirs| theirs.state);
        let states = States { narrow: ours.state, wide, is_lost };
        if !self.visited.insert(states.clone()) {
            return Ok(());
        }
        let mut point = Point { states, before: Some(number), last: Some(child), skip: None };
        if self.counts == Counts::Extremes {
            point = self.skipped(&point).unwrap_or(point);
            let visits = self.visits.entry(point.states.capped(NEAR)).or_default();
            *visits += 1;
            if *visits > VISITS * (1 + usize::from(point.skip.is_some())) {
                return Ok(());
            }
        }
        self.points.push(point);
        Ok(())
    }

    /// If the same steps have twice lowered the counts alike, the point that more of them lead to
    /// shortly before a count runs out.
    fn skipped(&self, point: &Point) -> Option<Point> {
        let earlier = std::iter::successors(Some(point), |it| Some(&self.points[it.before?]));
        let trail: Vec<&Point> = earlier.take(2 * LONGEST_PERIOD + 1).collect();
        (1..=(trail.len() - 1) / 2).find_map(|period| {
            let step = |at: usize| (trail[at].last, trail[at].skip);
            if (0..period).any(|at| step(at) != step(at + period)) {
                return None;
            }
            let fall = trail[period].states.fall_to(&point.states)?;
            if trail[2 * period].states.fall_to(&trail[period].states)? != fall {
                return None;
            }
            let mut states = point.states.clone();
            let room = states.counts_mut().zip(&fall).filter_map(|(it, &by)| it.checked_div(by));
            let times = room.min()?.checked_sub(2).filter(|&times| times > 0)?;
            states.counts_mut().zip(&fall).for_each(|(count, by)| *count -= by * times);
            Some(Point { states, skip: Some(Skip { period, times }), ..*point })
        })
    }

    /// Reports why the wide model refuses a child, and finds how it could go on.
    fn refused(&mut self, from: &Point, child: Symbol, span: Span) -> Option<MatchedChild> {
        let Models { bridge, wide, .. } = self.models;
        let refused = Some((child, span));
        let misplaced = GapKind::Misplaced { child, after: from.last };
        if !wide.has_place_for(bridge.wide, child.wide) {
            self.report(GapKind::Unknown(child), from, refused);
        } else if let Some(max) = wide.exhausted(bridge.wide, &from.states.wide, child.wide) {
            self.report(GapKind::TooMany { children: vec![child], max }, from, refused);
        } else if let Some(recovery) = wide.recover(bridge.wide, &from.states.wide, child.wide) {
            if recovery.missing.is_empty() {
                self.report(misplaced, from, refused);
            }
            self.report_missing(from, recovery.missing, refused);
            return Some(MatchedChild {
                term: recovery.matched,
                span: Span::NONE,
                state: recovery.state,
            });
        } else {
            self.report(misplaced, from, refused);
        }
        None
    }

    fn report_missing(
        &mut self,
        at: &Point,
        places: Vec<Vec<Match>>,
        refused: Option<(Symbol, Span)>,
    ) {
        let Models { bridge, narrow, .. } = self.models;
        let is_shared = |term: &Match| {
            let child = term.element().map(|it| bridge.of_wide(bridge.wide[it].name).narrow);
            child.is_none_or(|child| child.name.and_then(|name| narrow.declared(name)).is_some())
        };
        // A place that the refused child was meant to fill is no second fault.
        for choices in
            places.into_iter().filter(|it| !(at.states.is_lost && it.iter().any(is_shared)))
        {
            self.report(GapKind::Required { choices, after: at.last }, at, refused);
        }
    }

    /// Keeps the first of the gaps that differ only in what came before.
    fn report(&mut self, kind: GapKind, at: &Point, refused: Option<(Symbol, Span)>) {
        let mut key = kind.clone();
        if let GapKind::Misplaced { after, .. } | GapKind::Required { after, .. } = &mut key {
            *after = None;
        }
        if self.reported.insert(key) {
            let (span, example) =
                (refused.map_or(Span::NONE, |it| it.1), self.example(at, refused.map(|it| it.0)));
            self.found.gaps.push(Gap { kind, span, example: Some(example) });
        }
    }

    /// The children that lead to a point, and perhaps one more.
    fn example(&self, to: &Point, next: Option<Symbol>) -> Example {
        let earlier = std::iter::successors(Some(to), |it| Some(&self.points[it.before?]));
        let steps = earlier.filter_map(|it| Some((it.last?, it.skip)));
        let mut steps: Vec<_> = next.map(|child| (child, None)).into_iter().chain(steps).collect();
        steps.reverse();
        Example(steps)
    }
}
