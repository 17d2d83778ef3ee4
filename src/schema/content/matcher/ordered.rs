//! Progress through sequences and choices.
//!
//! Which particle a child belongs to does not always say which round of a repetition it is in: in
//! `(a{2,3}){2,3}` the third `a` may end one round or begin the next. So progress is a set of
//! threads. Each holds, for every counted particle around it, the range of rounds that may still
//! follow, which lets threads absorb one another and keeps them few.

use std::ops::Range;

use smallvec::SmallVec;

use crate::schema::Particle;
use crate::schema::content::tree::{NodeId, ROOT, Tree};

/// How many more rounds of a particle may follow the current one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Rounds {
    pub min: u64,
    pub max: u64,
}

impl Rounds {
    fn after_one(self) -> Rounds {
        let max = if self.max == Particle::UNBOUNDED { self.max } else { self.max - 1 };
        Rounds { min: self.min.saturating_sub(1), max }
    }

    /// After the first round of a node.
    fn entering(tree: &Tree, id: NodeId) -> Rounds {
        Rounds { min: tree[id].min, max: tree[id].max }.after_one()
    }

    fn contains(self, other: Rounds) -> bool {
        self.min <= other.min && other.max <= self.max
    }

    /// The union, if it has no gap.
    fn joined(self, other: Rounds) -> Option<Rounds> {
        let touch = self.min.max(other.min) <= self.max.min(other.max).saturating_add(1);
        touch.then(|| Rounds { min: self.min.min(other.min), max: self.max.max(other.max) })
    }
}

/// One way to read the children so far.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Thread {
    /// The particle of the last child; `None` before the first.
    pub leaf: Option<NodeId>,
    /// For each counted node on the path to `leaf`, outermost first.
    rounds: SmallVec<[Rounds; 1]>,
}

/// A way on from a thread.
#[derive(Clone, Copy, Debug)]
pub(super) enum Move {
    Start,
    /// Begin another round of this node.
    Repeat(NodeId),
    /// Go on from this node to a later member of its sequence.
    Leave(NodeId),
}

impl Thread {
    pub fn size(&self) -> usize {
        1 + self.rounds.len()
    }

    pub fn counts_mut(&mut self) -> impl Iterator<Item = &mut u64> {
        self.rounds.iter_mut().flat_map(|rounds| [&mut rounds.min, &mut rounds.max])
    }

    /// What is left of a node on this thread's path.
    pub fn rounds(&self, tree: &Tree, id: NodeId) -> Rounds {
        match &tree[id] {
            node if node.is_counted() => self.rounds[node.counted_above],
            _ => Rounds::entering(tree, id),
        }
    }

    /// Offers each move with the entries that it leads to. Returns whether the content may end.
    pub fn moves(&self, tree: &Tree, mut offer: impl FnMut(Move, Range<usize>)) -> bool {
        let Some(leaf) = self.leaf else {
            offer(Move::Start, tree[ROOT].first.clone());
            return tree[ROOT].min == 0;
        };
        tree.path(leaf).all(|id| {
            let (node, rounds) = (&tree[id], self.rounds(tree, id));
            if rounds.max > 0 {
                offer(Move::Repeat(id), node.first.clone());
            }
            if rounds.min == 0 && !node.next.is_empty() {
                offer(Move::Leave(id), node.next.clone());
            }
            rounds.min == 0 && node.is_last
        })
    }

    /// The thread after a move to a leaf.
    pub fn moved(&self, tree: &Tree, how: Move, leaf: NodeId) -> Thread {
        let mut rounds = SmallVec::new();
        if let Move::Repeat(id) | Move::Leave(id) = how {
            rounds.extend_from_slice(&self.rounds[..tree[id].counted_above]);
            if matches!(how, Move::Repeat(_)) && tree[id].is_counted() {
                rounds.push(self.rounds(tree, id).after_one());
            }
        }
        let kept = rounds.len();
        let has_new =
            |&id: &NodeId| tree[id].counted_above + usize::from(tree[id].is_counted()) > kept;
        let entered = tree.path(leaf).take_while(has_new).filter(|&id| tree[id].is_counted());
        rounds.extend(entered.map(|id| Rounds::entering(tree, id)));
        rounds[kept..].reverse();
        Thread { leaf: Some(leaf), rounds }
    }

    /// One thread that accepts just what these two do, if there is one.
    fn joined(&self, other: &Thread) -> Option<Thread> {
        let pairs = || self.rounds.iter().zip(&other.rounds);
        if pairs().all(|(ours, theirs)| ours.contains(*theirs)) {
            return Some(self.clone());
        } else if pairs().all(|(ours, theirs)| theirs.contains(*ours)) {
            return Some(other.clone());
        }
        let mut differing = pairs().enumerate().filter(|(_, (ours, theirs))| ours != theirs);
        let (at, (ours, theirs)) = differing.next()?;
        let rounds = ours.joined(*theirs).filter(|_| differing.next().is_none())?;
        let mut joined = self.clone();
        joined.rounds[at] = rounds;
        Some(joined)
    }
}

pub(super) type Threads = SmallVec<[Thread; 1]>;

/// Adds a thread to a sorted set, joining what can be joined. Returns the work that it took.
pub(super) fn insert(threads: &mut Threads, mut thread: Thread) -> usize {
    let start = threads.partition_point(|it| it.leaf < thread.leaf);
    let (mut at, mut work) = (start, 1);
    while threads.get(at).is_some_and(|it| it.leaf == thread.leaf) {
        work += 1;
        match threads[at].joined(&thread) {
            Some(joined) if joined == threads[at] => return work,
            Some(joined) => {
                threads.remove(at);
                (thread, at) = (joined, start);
            }
            None => at += 1,
        }
    }
    threads.insert(threads.partition_point(|it| *it < thread), thread);
    work
}
