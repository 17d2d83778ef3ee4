//! Comparing the sets of texts that patterns match.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::FxHashSet;

use super::Pattern;
use super::counting::{Automaton, Scratch, State};

/// How many positions in patterns a search may visit.
const BUDGET: usize = 400_000;
/// Where the ranges of characters that XML allows begin and end.
const XML_RANGES: [(char, char); 5] = [
    ('\t', '\n'),
    ('\r', '\r'),
    (' ', '\u{d7ff}'),
    ('\u{e000}', '\u{fffd}'),
    ('\u{10000}', char::MAX),
];

/// The texts that match any of some patterns.
pub(crate) struct Language(Vec<Automaton>);

pub(crate) enum Difference {
    Empty,
    /// One of its shortest texts.
    Holds(String),
    TooLarge,
}

impl Language {
    pub fn new(patterns: &[Pattern]) -> Language {
        Language(patterns.iter().map(|pattern| Automaton::new(pattern.syntax())).collect())
    }

    /// The texts that are in all of `within` but not in this language.
    pub fn missing_from(&self, within: &[Language]) -> Difference {
        let languages: Vec<&Language> = [self].into_iter().chain(within).collect();
        let (characters, mut scratch) = (distinct_characters(&languages), Scratch::default());
        let start =
            languages.iter().map(|it| it.0.iter().map(|it| it.start(&mut scratch)).collect());
        // Each text is a character added to an earlier text.
        let mut texts: Vec<(Option<usize>, char)> = Vec::new();
        let mut pending = VecDeque::from([(start.collect::<Vec<Vec<State>>>(), None)]);
        let (mut seen, mut work) = (FxHashSet::default(), 0);
        while let Some((states, text)) = pending.pop_front() {
            let accepts = |states: &Vec<State>| states.iter().any(|state| state.accepts);
            if !accepts(&states[0]) && states[1..].iter().all(accepts) {
                let backwards = std::iter::successors(text, |&at: &usize| texts[at].0);
                let backwards: Vec<char> = backwards.map(|at| texts[at].1).collect();
                return Difference::Holds(backwards.into_iter().rev().collect());
            }
            work +=
                characters.len() * states.iter().flatten().map(|it| 1 + it.size()).sum::<usize>();
            if work > BUDGET {
                return Difference::TooLarge;
            }
            for &c in &characters {
                let step = |(language, states): (&&Language, &Vec<State>)| {
                    language
                        .0
                        .iter()
                        .zip(states)
                        .map(|(it, state)| it.step(state, c, &mut scratch))
                        .collect()
                };
                let next: Vec<Vec<State>> = languages.iter().zip(&states).map(step).collect();
                let is_alive =
                    |states: &Vec<State>| states.iter().any(|it| it.accepts || !it.is_stuck());
                if next[1..].iter().all(is_alive) && seen.insert(next.clone()) {
                    texts.push((text, c));
                    pending.push_back((next, Some(texts.len() - 1)));
                }
            }
        }
        Difference::Empty
    }
}

/// One character of each kind that the patterns tell apart, the more familiar first.
fn distinct_characters(languages: &[&Language]) -> Vec<char> {
    let sets = || languages.iter().flat_map(|it| &it.0).flat_map(Automaton::sets);
    let ranges = sets().flat_map(|set| set.ranges()).chain(&XML_RANGES);
    let edges = ranges.flat_map(|&(first, last)| [Some(first), (last..=char::MAX).nth(1)]);
    let edges: BTreeSet<char> = edges.flatten().collect();
    let is_allowed = |c: &char| XML_RANGES.iter().any(|(first, last)| (first..=last).contains(&c));
    let familiar = ('a'..='z').chain('A'..='Z').chain('0'..='9').chain(' '..='~');
    let mut kinds = FxHashSet::default();
    let is_new = |&c: &char| kinds.insert(sets().map(|set| set.contains(c)).collect::<Vec<_>>());
    familiar.chain(edges).filter(is_allowed).filter(is_new).collect()
}
