//! Matching any pattern a character at a time, with counters for its counted repeats.
//!
//! A [`State`] holds every position in the pattern that the text so far can have led to. Each
//! position has, for each counted repeat around it, the range of further rounds that are allowed.
//! Ranges that touch are joined and those inside others dropped, so a state stays small however
//! large the counts are.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::alphabet::Alphabet;
use super::charset::CharSet;
use super::syntax::{PatternNode, PatternNodeId, PatternTree, UNBOUNDED, is_counted};
use super::table::{Row, Table, TableFull, Transitions, Unfinished};

/// How many of the positions before it a position is compared with, to see if it adds nothing.
const COMPARED: usize = 32;

#[derive(Debug)]
pub(super) struct Automaton {
    nodes: Vec<PatternNode>,
    sets: Vec<CharSet>,
    emptiable: Vec<bool>,
    after: Vec<After>,
}

/// What comes when a node has matched.
#[derive(Clone, Copy, Debug)]
enum After {
    /// The next part of its sequence.
    Sibling(PatternNodeId),
    /// The end of its parent, or of one round of it.
    Parent(PatternNodeId),
    End,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct State {
    /// Each is at a set, waiting for a character.
    positions: Vec<Position>,
    pub accepts: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Position {
    node: PatternNodeId,
    /// Outermost first.
    rounds: SmallVec<[Rounds; 2]>,
}

/// How many more rounds of a repeat may follow this one. A range sorts before those inside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Rounds {
    min: u64,
    max: Reverse<u64>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Move {
    /// To the sets that a node can start with.
    Enter(Position),
    /// To what can follow a node.
    Leave(Position),
}

/// Memory that steps share.
#[derive(Debug, Default)]
pub(super) struct Scratch {
    pending: Vec<Move>,
    made: FxHashSet<Move>,
}

impl Rounds {
    /// What is left of `min..=max` rounds when one has begun.
    fn after_one(min: u64, max: u64) -> Rounds {
        let max = if max == UNBOUNDED { max } else { max - 1 };
        Rounds { min: min.saturating_sub(1), max: Reverse(max) }
    }

    fn contains(self, other: Rounds) -> bool {
        self.min <= other.min && other.max.0 <= self.max.0
    }
}

impl Position {
    fn moved(&self, node: PatternNodeId) -> Position {
        Position { node, rounds: self.rounds.clone() }
    }

    fn covers(&self, other: &Position) -> bool {
        self.node == other.node
            && self.rounds.iter().zip(&other.rounds).all(|(a, &b)| a.contains(b))
    }

    /// Everything but the counter at `level`.
    fn apart_from(&self, level: usize) -> (PatternNodeId, &[Rounds], &[Rounds]) {
        let (outer, rest) = self.rounds.split_at(level.min(self.rounds.len()));
        (self.node, outer, rest.get(1..).unwrap_or_default())
    }
}

impl State {
    /// Whether no longer text can match.
    pub fn is_stuck(&self) -> bool {
        self.positions.is_empty()
    }

    pub fn size(&self) -> usize {
        self.positions.len()
    }

    /// Makes the list of positions as short as is cheap, and sorts it.
    fn reduce(&mut self) {
        let levels = self.positions.iter().map(|position| position.rounds.len()).max().unwrap_or(0);
        (0..levels).for_each(|level| self.join_ranges(level));
        self.positions.sort_unstable();
        if levels > 1 {
            for position in std::mem::take(&mut self.positions) {
                if !self.positions.iter().rev().take(COMPARED).any(|kept| kept.covers(&position)) {
                    self.positions.push(position);
                }
            }
        }
    }

    /// Joins positions that differ only at `level`, in ranges that touch.
    fn join_ranges(&mut self, level: usize) {
        self.positions.sort_unstable_by(|a, b| {
            (a.apart_from(level), a.rounds.get(level))
                .cmp(&(b.apart_from(level), b.rounds.get(level)))
        });
        self.positions.dedup_by(|next, kept| {
            let alike = next.apart_from(level) == kept.apart_from(level);
            match (kept.rounds.get_mut(level), next.rounds.get(level)) {
                (Some(kept), Some(next)) if alike && next.min <= kept.max.0.saturating_add(1) => {
                    kept.max.0 = kept.max.0.max(next.max.0);
                    true
                }
                _ => false,
            }
        });
    }
}

impl Automaton {
    pub fn new(syntax: &PatternTree) -> Automaton {
        let (mut nodes, emptiable) = (syntax.nodes.clone(), syntax.emptiable());
        let mut after = vec![After::End; nodes.len()];
        for (id, node) in nodes.iter_mut().enumerate() {
            match node {
                PatternNode::Sequence(parts) => {
                    parts.iter().for_each(|&part| after[part] = After::Parent(id));
                    parts.windows(2).for_each(|pair| after[pair[0]] = After::Sibling(pair[1]));
                }
                PatternNode::Choice(branches) => {
                    branches.iter().for_each(|&branch| after[branch] = After::Parent(id));
                }
                PatternNode::Repeat { body, min, .. } => {
                    after[*body] = After::Parent(id);
                    // Only rounds that match something are counted; empty ones make up the rest.
                    *min = if emptiable[*body] { 0 } else { *min };
                }
                _ => {}
            }
        }
        Automaton { nodes, sets: syntax.sets(), emptiable, after }
    }

    pub fn sets(&self) -> &[CharSet] {
        &self.sets
    }

    pub fn start(&self, scratch: &mut Scratch) -> State {
        let root = self.nodes.len() - 1;
        scratch.pending.push(Move::Enter(Position { node: root, rounds: SmallVec::new() }));
        State { accepts: self.emptiable[root], ..self.settle(scratch) }
    }

    pub fn step(&self, state: &State, c: char, scratch: &mut Scratch) -> State {
        let takes = |position: &&Position| matches!(self.nodes[position.node], PatternNode::Set(set) if self.sets[set].contains(c));
        scratch.pending.extend(state.positions.iter().filter(takes).cloned().map(Move::Leave));
        self.settle(scratch)
    }

    /// Makes the pending moves, and all that they lead to.
    fn settle(&self, Scratch { pending, made }: &mut Scratch) -> State {
        let mut state = State::default();
        made.clear();
        while let Some(next) = pending.pop() {
            match next {
                _ if !made.insert(next.clone()) => {}
                Move::Enter(position) => self.enter(position, pending, &mut state),
                Move::Leave(position) => self.leave(position, pending, &mut state),
            }
        }
        state.reduce();
        state
    }

    fn enter(&self, mut position: Position, pending: &mut Vec<Move>, state: &mut State) {
        match self.nodes[position.node] {
            PatternNode::Set(_) => state.positions.push(position),
            PatternNode::Sequence(ref parts) => {
                let skippable = parts.iter().take_while(|&&part| self.emptiable[part]).count();
                let first = parts.iter().take(skippable + 1);
                pending.extend(first.map(|&part| Move::Enter(position.moved(part))));
            }
            PatternNode::Choice(ref branches) => {
                pending.extend(branches.iter().map(|&branch| Move::Enter(position.moved(branch))));
            }
            PatternNode::Repeat { body, min, max: max @ 1.., .. } => {
                position.rounds.extend(is_counted(min, max).then(|| Rounds::after_one(min, max)));
                pending.push(Move::Enter(Position { node: body, ..position }));
            }
            _ => {}
        }
    }

    fn leave(&self, mut position: Position, pending: &mut Vec<Move>, state: &mut State) {
        match self.after[position.node] {
            After::End => state.accepts = true,
            After::Sibling(next) => {
                pending.extend(self.emptiable[next].then(|| Move::Leave(position.moved(next))));
                pending.push(Move::Enter(Position { node: next, ..position }));
            }
            After::Parent(parent) => {
                let PatternNode::Repeat { min, max, .. } = self.nodes[parent] else {
                    return pending.push(Move::Leave(Position { node: parent, ..position }));
                };
                let counter = if is_counted(min, max) { position.rounds.pop() } else { None };
                let left = counter.unwrap_or_else(|| Rounds::after_one(min, max));
                pending.extend((left.min == 0).then(|| Move::Leave(position.moved(parent))));
                if left.max.0 > 0 {
                    position
                        .rounds
                        .extend(counter.map(|_| Rounds::after_one(left.min, left.max.0)));
                    pending.push(Move::Enter(position));
                }
            }
        }
    }
}

impl Transitions for Automaton {
    type State = State;
    type Scratch = Scratch;

    fn start(&self, scratch: &mut Scratch) -> State {
        Automaton::start(self, scratch)
    }

    fn step(&self, state: &State, c: char, scratch: &mut Scratch) -> Result<State, TableFull> {
        Ok(Automaton::step(self, state, c, scratch))
    }

    fn accepts(&self, state: &State) -> bool {
        state.accepts
    }

    fn is_dead(&self, state: &State) -> bool {
        state.is_stuck() && !state.accepts
    }

    fn size(&self, state: &State) -> usize {
        state.size()
    }
}

impl Table<Automaton> {
    pub fn of_pattern(syntax: &PatternTree) -> Table<Automaton> {
        let automaton = Automaton::new(syntax);
        let alphabet = Alphabet::new(automaton.sets());
        Table::new(automaton, alphabet)
    }

    #[inline]
    pub fn is_match(&self, text: &str) -> bool {
        self.run(text).unwrap_or_else(|Unfinished { row, at }| self.finish(row, &text[at..]))
    }

    /// Goes on without the table.
    #[cold]
    fn finish(&self, row: Row, rest: &str) -> bool {
        let (mut state, mut scratch) = (State::clone(&self.state(row)), Scratch::default());
        for c in rest.chars() {
            if state.is_stuck() {
                return false;
            }
            state = self.automaton().step(&state, c, &mut scratch);
        }
        state.accepts
    }
}
