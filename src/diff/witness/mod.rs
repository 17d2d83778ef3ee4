//! Documents that prove a finding: the old schema accepts them, and the new one refuses them.
//!
//! The path to a note becomes a [`Branch`] of elements, and its reason says what to put at the end
//! of that: see [`candidates`], and for what takes two elements, [`pairs`]. The sampler fills in
//! the rest so that the old schema accepts it. A candidate counts only if the new schema then has
//! an error that fits the reason, since a document that breaks for another reason proves nothing.

mod branch;
mod candidates;
mod pairs;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::branch::Branch;
use super::Version;
use super::acceptance::Outcome;
use super::change::Witness;
use super::graph::{Graph, Pair, Path, Step, VisitId};
use super::reason::{IdentifierChange, Note, Observer, Reason, WildcardChange};
use super::report::Sighting;
use super::routes::Routes;
use crate::designator::{Component, Designators};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Severity};
use crate::sample::{Generator, Outline, Request, Written};
use crate::schema::Parent;
use crate::schema::content::inclusion::Bridge;
use crate::validate::{self, Input, ValidationRoot};

/// How many other ways into each of the last visits of a path are tried.
const OTHER_ENTRIES: usize = 2;
const VARIED_VISITS: usize = 4;
/// A longer path gives no small document.
const LONGEST_PATH: usize = 1_000;
/// How many candidates are tried for one path.
const MOST_CANDIDATES: usize = 150;
/// It takes so many to pass a `maxOccurs` of tens of thousands.
const MOST_ELEMENTS: u64 = 500_000;
/// How many drafts the search for one witness may take, and how many of them one candidate.
const ALL_DRAFTS: usize = 300;
const DRAFTS: usize = 6;
/// If the old schema has assertions, meeting them takes luck.
const DRAFTS_WITH_ASSERTIONS: usize = 30;
const MOST_ERRORS: usize = 1_000;

/// An outline to try, and a seed if part of it is varied.
struct Candidate {
    outline: Outline,
    seed: Option<u64>,
}

impl From<Outline> for Candidate {
    fn from(outline: Outline) -> Candidate {
        Candidate { outline, seed: None }
    }
}

/// The error that the new schema must find.
enum Expected {
    Any,
    /// In the marked element, or in a tag of one of its children.
    AtMark,
    /// The same, in a value.
    ValueAtMark,
    Code(&'static str),
    /// One that breaks the component with this designator.
    Broken(String),
}

impl Expected {
    fn is_met_by(&self, error: &Diagnostic, written: &Written) -> bool {
        let is_at_mark =
            || error.location().is_some_and(|it| written.is_marked(it.span().start as usize));
        match self {
            Expected::Any => true,
            Expected::AtMark => is_at_mark(),
            Expected::ValueAtMark => is_at_mark() && error.code().ends_with("-valid"),
            Expected::Code(code) => error.code() == *code,
            Expected::Broken(designator) => error.component() == Some(designator),
        }
    }
}

pub(super) struct Prover<'a> {
    bridge: &'a Bridge<'a>,
    graph: &'a Graph,
    notes: &'a [Note],
    new: Version<'a>,
    generator: Generator<'a>,
    routes: Routes<'a>,
    designators: Designators,
    known: FxHashMap<Sighting, Option<Arc<Witness>>>,
}

impl<'a> Prover<'a> {
    pub fn new(
        bridge: &'a Bridge<'a>,
        outcome: &'a Outcome,
        old: Version<'a>,
        new: Version<'a>,
    ) -> Prover<'a> {
        Prover {
            bridge,
            graph: &outcome.graph,
            notes: &outcome.notes,
            new,
            generator: Generator::new(old.schema, old.cache),
            routes: Routes::new(old.schema),
            designators: Designators::default(),
            known: FxHashMap::default(),
        }
    }

    pub fn prove(&mut self, sighting: Sighting) -> Option<Arc<Witness>> {
        if let Some(known) = self.known.get(&sighting) {
            return known.clone();
        }
        let witness = self.search(&self.notes[sighting.0], sighting.1).map(Arc::new);
        self.known.entry(sighting).or_insert(witness).clone()
    }

    fn search(&mut self, note: &Note, place: VisitId) -> Option<Witness> {
        let (expected, hints) = (self.expected(&note.reason), self.hints(&note.reason));
        let is_moved = !matches!(note.reason, Reason::NamespaceMoved { .. });
        let last_draft = self.generator.drafts() + ALL_DRAFTS;
        for path in self.paths(note, place).into_iter().filter(|it| it.len() <= LONGEST_PATH) {
            let root = match path.first().map(|it| self.graph[it.1].pair) {
                Some(Pair::Elements { new: Some(root), .. })
                    if self.new.schema[root].parent != Parent::Schema =>
                {
                    ValidationRoot::Roots(vec![root])
                }
                _ => ValidationRoot::AnyGlobal,
            };
            let options = validate::Options { start: root, ..validate::Options::new(MOST_ERRORS) };
            let candidates = self.candidates(note, &path).into_iter().take(MOST_CANDIDATES);
            for Candidate { outline, seed } in candidates {
                if self.generator.drafts() > last_draft {
                    return None;
                }
                let has_assertions = self.bridge.narrow.assertions.len() > 0;
                let request = Request {
                    seed,
                    hints: hints.clone(),
                    max_elements: MOST_ELEMENTS,
                    max_drafts: if has_assertions { DRAFTS_WITH_ASSERTIONS } else { DRAFTS },
                    ..Request::new(outline)
                };
                if let Some(witness) = self.attempt(&request, (&options, &expected), is_moved) {
                    return Some(witness);
                }
            }
        }
        None
    }

    /// With `is_moved`, the new schema is given the document in its own namespaces.
    fn attempt(
        &self,
        request: &Request,
        (options, expected): (&validate::Options, &Expected),
        is_moved: bool,
    ) -> Option<Witness> {
        let sample = self.generator.generate(request).ok()?;
        let counterparts = self.bridge.moved.filter(|it| is_moved && !it.is_empty());
        let moved = counterparts.and_then(|moved| sample.renamed(|uri| moved.get(uri).copied()));
        let moved = moved.filter(|it| it.text != sample.written.text);
        let written = moved.as_ref().unwrap_or(&sample.written);
        let errors = validate::validate(
            self.new.schema,
            self.new.cache,
            Input::Text(&written.text),
            "<witness>",
            options,
        );
        let mut errors = errors.iter().filter(|it| it.severity() == Severity::Error);
        let is_proved = errors.clone().all(|it| it.kind() == DiagnosticKind::Document)
            && errors.any(|it| expected.is_met_by(it, written));
        is_proved.then(|| Witness { text: sample.written.text, moved: moved.map(|it| it.text) })
    }

    fn expected(&mut self, reason: &Reason) -> Expected {
        let mut broken =
            |it: Component| Expected::Broken(self.designators.canonical(self.new.schema, it));
        match *reason {
            Reason::NamespaceMoved { .. } | Reason::VersionChanged => Expected::Any,
            Reason::Value(_) => Expected::ValueAtMark,
            Reason::Identifier(IdentifierChange::NowEntity) => Expected::AtMark,
            Reason::Identifier(_) | Reason::Observed { observer: Observer::Reference, .. } => {
                Expected::Code("cvc-id")
            }
            Reason::Wildcard { change: WildcardChange::SkipsIds, .. } => Expected::Code("cvc-id"),
            Reason::Assertion(id)
            | Reason::Observed { observer: Observer::Assertion(id, _), .. } => broken(id.into()),
            Reason::Constraint(ref constraint) => broken(constraint.id.into()),
            Reason::KeysElsewhere { keyref } => broken(keyref.into()),
            Reason::Observed { observer: Observer::Constraint(id, _), .. } => broken(id.into()),
            _ => Expected::AtMark,
        }
    }

    /// Paths to a note's visit by way of a place, the likeliest first.
    fn paths(&self, note: &Note, place: VisitId) -> Vec<Path> {
        let graph = self.graph;
        let mut first = match note.reason {
            Reason::NamespaceMoved { first_use: Some(visit), .. } => graph.path(visit),
            Reason::Observed {
                observer: Observer::Constraint(_, by) | Observer::Assertion(_, by),
                ..
            } => graph.path_through(by, place).unwrap_or_else(|| graph.path(place)),
            _ => graph.path(place),
        };
        let entry = graph[note.visit].entries.iter().find(|it| it.from == place);
        first.extend(entry.filter(|_| place != note.visit).map(|it| (it.step, note.visit)));
        let end = first.len() - usize::from(place != note.visit);
        let others = (end.saturating_sub(VARIED_VISITS)..end).rev().flat_map(|at| {
            let (first, visit) = (&first, first[at].1);
            graph[visit].entries.iter().skip(1).take(OTHER_ENTRIES).map(move |entry| {
                [&graph.path(entry.from)[..], &[(entry.step, visit)], &first[at + 1..]].concat()
            })
        });
        [first.clone()].into_iter().chain(others).collect()
    }

    fn branch(&self, path: &[(Step, VisitId)]) -> Option<Branch> {
        Branch::along(self.bridge, self.graph, path)
    }
}
