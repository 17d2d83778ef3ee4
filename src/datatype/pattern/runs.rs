//! The commonest shape of pattern: repeated sets in a row, at most one of them of varying length,
//! as in `[A-Z]{2}\d{2}\w{1,30}`. The length of a text then tells where each run ends.

use super::charset::CharSet;
use super::syntax::{PatternNode, PatternNodeId, PatternTree};

#[derive(Clone, Debug)]
pub(super) struct Runs {
    runs: Vec<Run>,
    /// The least length of a match, and how much longer one may be.
    min: usize,
    slack: usize,
}

#[derive(Clone, Debug)]
struct Run {
    set: CharSet,
    min: usize,
    /// How much longer it may be.
    slack: usize,
}

impl Runs {
    /// `None` for a pattern of any other shape.
    pub fn new(syntax: &PatternTree) -> Option<Runs> {
        let root = [syntax.root()];
        let pieces = match &syntax.nodes[syntax.root()] {
            PatternNode::Sequence(pieces) => &pieces[..],
            _ => &root,
        };
        let shapes: Vec<_> = pieces.iter().map(|&it| shape(syntax, it)).collect::<Option<_>>()?;
        let mut slacks = shapes.iter().map(|&(.., slack)| slack).filter(|&slack| slack > 0);
        let (slack, None) = (slacks.next().unwrap_or(0), slacks.next()) else { return None };
        let min = shapes.iter().try_fold(0usize, |sum, &(_, min, _)| sum.checked_add(min))?;
        let sets = syntax.sets();
        let run = |(set, min, slack): (usize, _, _)| Run { set: sets[set].clone(), min, slack };
        Some(Runs { runs: shapes.into_iter().map(run).collect(), min, slack })
    }

    /// How far an automaton would have to count.
    pub fn longest_count(&self) -> usize {
        let count = |run: &Run| match run.min.checked_add(run.slack) {
            Some(max) if max < usize::MAX => max,
            _ => run.min,
        };
        self.runs.iter().map(count).max().unwrap_or(0)
    }

    #[inline]
    pub fn is_match(&self, text: &str) -> bool {
        self.matches_ascii(text.as_bytes()) || (!text.is_ascii() && self.matches_any(text))
    }

    /// The length of each run in a text of `length` characters.
    #[inline]
    fn lengths(&self, length: usize) -> Option<impl Iterator<Item = (&CharSet, usize)>> {
        let extra = length.checked_sub(self.min).filter(|&extra| extra <= self.slack)?;
        Some(self.runs.iter().map(move |run| (&run.set, run.min + extra.min(run.slack))))
    }

    #[inline]
    fn matches_ascii(&self, mut text: &[u8]) -> bool {
        let Some(mut lengths) = self.lengths(text.len()) else { return false };
        lengths.all(|(set, length)| {
            let (run, rest) = text.split_at(length);
            text = rest;
            run.iter().all(|&byte| set.contains_ascii(byte))
        })
    }

    fn matches_any(&self, text: &str) -> bool {
        let Some(mut lengths) = self.lengths(text.chars().count()) else { return false };
        let mut chars = text.chars();
        lengths.all(|(set, length)| chars.by_ref().take(length).all(|c| set.contains(c)))
    }
}

/// The set, least length and slack of a piece that is a run.
fn shape(syntax: &PatternTree, piece: PatternNodeId) -> Option<(usize, usize, usize)> {
    let (body, min, max) = match syntax.nodes[piece] {
        PatternNode::Repeat { body, min, max, .. } => (body, min, max),
        _ => (piece, 1, 1),
    };
    let PatternNode::Set(set) = syntax.nodes[body] else { return None };
    Some((set, min.try_into().ok()?, (max - min).try_into().unwrap_or(usize::MAX)))
}
