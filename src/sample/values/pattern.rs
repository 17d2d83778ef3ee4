//! Texts that match a pattern, of about a wanted length.

use fastrand::Rng;

use super::MAX_LENGTH;
use crate::datatype::pattern::{CharSet, PatternNode, PatternNodeId, PatternTree};
use crate::limits::with_stack;

/// How much longer than it must be a random text may get.
const EXTRA: u64 = 10;

/// The characters that are drawn from first, as they read well and no normalization touches them.
const PREFERRED: [&[(char, char)]; 4] = [
    &[('a', 'z'), ('A', 'Z'), ('1', '9'), ('0', '0')],
    &[('!', '~')],
    &[(' ', ' ')],
    &[
        ('\u{A1}', '\u{D7FF}'),
        ('\u{E000}', '\u{FFFD}'),
        ('\u{10000}', char::MAX),
        ('\u{7F}', '\u{A0}'),
        ('\t', '\n'),
        ('\r', '\r'),
    ],
];

/// The least and greatest length of a match. If the least is the greater, nothing matches.
type Lengths = (u64, u64);

struct Speller<'a> {
    syntax: &'a PatternTree,
    /// For each set, the ranges to draw from.
    alphabets: Vec<Vec<(char, char)>>,
    lengths: Vec<Lengths>,
    random: Option<&'a mut Rng>,
    text: String,
}

/// Without `random`, the first of the shortest that are not empty.
pub(super) fn text_for(
    syntax: &PatternTree,
    (min, max): Lengths,
    random: Option<&mut Rng>,
) -> Option<String> {
    let alphabets: Vec<_> = syntax.sets().iter().map(alphabet).collect();
    let lengths = lengths(syntax, &alphabets);
    let (least, most) = (lengths[syntax.root()].0.max(min), lengths[syntax.root()].1.min(max));
    if least > most.min(MAX_LENGTH) {
        return None;
    }
    let mut speller = Speller { syntax, alphabets, lengths, random, text: String::new() };
    let length = speller.between(least.max(1).min(most), most.min(least + EXTRA));
    speller.spell(syntax.root(), length);
    Some(speller.text)
}

fn alphabet(set: &CharSet) -> Vec<(char, char)> {
    let within = |&(low, high): &(char, char)| {
        let cut = set.ranges().iter().map(move |&(first, last)| (first.max(low), last.min(high)));
        cut.filter(|(first, last)| first <= last)
    };
    let mut tiers = PREFERRED.iter().map(|tier| tier.iter().flat_map(within).collect::<Vec<_>>());
    tiers.find(|ranges| !ranges.is_empty()).unwrap_or_default()
}

fn lengths(syntax: &PatternTree, alphabets: &[Vec<(char, char)>]) -> Vec<Lengths> {
    const NOTHING: Lengths = (u64::MAX, 0);
    let mut all: Vec<Lengths> = Vec::new();
    for node in &syntax.nodes {
        let of = |&node: &PatternNodeId| all[node];
        all.push(match node {
            PatternNode::Set(set) if alphabets[*set].is_empty() => NOTHING,
            PatternNode::Sequence(parts) => parts.iter().map(of).fold((0, 0), add),
            PatternNode::Choice(branches) => {
                branches.iter().map(of).fold(NOTHING, |a, b| (a.0.min(b.0), a.1.max(b.1)))
            }
            PatternNode::Repeat { body, min, max, .. } => {
                (of(body).0.saturating_mul(*min), of(body).1.saturating_mul(*max))
            }
            _ => (1, 1),
        });
    }
    all
}

fn add(a: Lengths, b: Lengths) -> Lengths {
    (a.0.saturating_add(b.0), a.1.saturating_add(b.1))
}

impl Speller<'_> {
    /// `low`, unless there is chance and room.
    fn between(&mut self, low: u64, high: u64) -> u64 {
        self.random.as_mut().map_or(low, |random| random.u64(low..=high.max(low)))
    }

    /// Not every length between a node's least and greatest need be possible, so `length` is an aim.
    fn spell(&mut self, node: PatternNodeId, length: u64) {
        if length == 0 && self.lengths[node].0 == 0 {
            return;
        }
        let syntax = self.syntax;
        with_stack(|| match syntax.nodes[node] {
            PatternNode::Set(set) => self.character(set),
            PatternNode::Sequence(ref parts) => self.sequence(parts, length),
            PatternNode::Choice(ref branches) => {
                let misfit = |it: PatternNodeId| {
                    self.lengths[it]
                        .0
                        .saturating_sub(length)
                        .max(length.saturating_sub(self.lengths[it].1))
                };
                let least = branches.iter().map(|&it| misfit(it)).min();
                let best: Vec<_> =
                    branches.iter().filter(|&&it| Some(misfit(it)) == least).collect();
                let chosen = self.between(0, best.len() as u64 - 1);
                self.spell(*best[chosen as usize], length);
            }
            PatternNode::Repeat { body, min, max, .. } => {
                let (least, most) = self.lengths[body];
                let fewest = length.div_ceil(most.max(1)).max(if least == 0 { 0 } else { min });
                let rounds = self.between(fewest, length / least.max(1)).min(max);
                let rounds = if least > most { 0 } else { rounds };
                (0..rounds).for_each(|round| self.spell(body, (length + round) / rounds));
            }
            _ => {}
        });
    }

    /// Each part takes at least what those after it can't, and leaves them what they need.
    fn sequence(&mut self, parts: &[PatternNodeId], mut length: u64) {
        let mut after = vec![(0, 0); parts.len()];
        for index in (1..parts.len()).rev() {
            after[index - 1] = add(after[index], self.lengths[parts[index]]);
        }
        for (&part, (needed, room)) in parts.iter().zip(after) {
            let (least, most) = self.lengths[part];
            let (low, high) = (length.saturating_sub(room), length.saturating_sub(needed));
            let share = self.between(low.min(most).max(least), high.min(most));
            self.spell(part, share);
            length = length.saturating_sub(share);
        }
    }

    fn character(&mut self, set: usize) {
        let index = self.between(0, self.alphabets[set].len().saturating_sub(1) as u64);
        if let Some(&(first, last)) = self.alphabets[set].get(index as usize) {
            let code = self.between(first.into(), last.into());
            self.text.extend(char::from_u32(code as u32));
        }
    }
}
