//! The tree of a regular expression.

use super::charset::CharSet;
use super::class::CharClass;

/// An index into [`PatternTree::nodes`].
pub(crate) type PatternNodeId = usize;

/// The upper count of `*`. A count too large to store is as good, since no text is that long.
pub(crate) const UNBOUNDED: u64 = u64::MAX;

#[derive(Clone, Debug, Default)]
pub(crate) struct PatternTree {
    /// Each comes after its children, so the last is the root.
    pub nodes: Vec<PatternNode>,
    /// Each once, however often it is written.
    pub(super) classes: Vec<CharClass>,
    /// The number of capturing groups.
    pub(super) groups: usize,
    /// How deeply counted repeats are nested.
    pub(super) counted_depth: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum PatternNode {
    /// One character of the set with this index in [`PatternTree::sets`].
    Set(usize),
    Sequence(Vec<PatternNodeId>),
    Choice(Vec<PatternNodeId>),
    Repeat {
        body: PatternNodeId,
        min: u64,
        max: u64,
        greedy: bool,
    },
    /// This and the rest are XPath's only. Groups are numbered from 1.
    Capture {
        group: usize,
        body: PatternNodeId,
    },
    BackReference(usize),
    Start,
    End,
}

impl PatternTree {
    pub fn root(&self) -> PatternNodeId {
        self.nodes.len() - 1
    }

    /// Works out the characters of each class.
    pub fn sets(&self) -> Vec<CharSet> {
        self.classes.iter().map(|class| class.to_set(false)).collect()
    }

    /// For each node, whether it can match the empty string.
    pub(super) fn emptiable(&self) -> Vec<bool> {
        let mut emptiable: Vec<bool> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            emptiable.push(match node {
                PatternNode::Set(_) => false,
                PatternNode::Sequence(parts) => parts.iter().all(|&part| emptiable[part]),
                PatternNode::Choice(branches) => branches.iter().any(|&branch| emptiable[branch]),
                PatternNode::Repeat { body, min, .. } => *min == 0 || emptiable[*body],
                PatternNode::Capture { body, .. } => emptiable[*body],
                PatternNode::BackReference(_) | PatternNode::Start | PatternNode::End => true,
            });
        }
        emptiable
    }
}

/// Whether what may follow a round depends on which round it is. For `?`, `*` and `+` it doesn't.
pub(super) fn is_counted(min: u64, max: u64) -> bool {
    min > 1 || (max > 1 && max != UNBOUNDED)
}
