//! Matching an element's children, one at a time (`cvc-complex-content`).

mod advice;
mod ordered;
mod unordered;

use smallvec::{SmallVec, smallvec};

pub(crate) use self::advice::SkipAhead;
use self::ordered::{Thread, Threads};
use self::unordered::{MemberCounts, Members};
use super::tree::{Entry, Kind, NodeId, ROOT, Tree};
use super::{ChildName, Match};
use crate::diagnostic::{Fault, Span};
use crate::limits::Limit;
use crate::model::OpenMode;
use crate::names::{NameId, XsdVersion};
use crate::schema::{Components, ElementContent, ElementId, OpenContent, WildcardId};

/// How far the children of one element have got. Only unusual models make it allocate.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct State(Progress);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
enum Progress {
    Ordered(Threads),
    /// More than one only if the group is ambiguous.
    Unordered(SmallVec<[MemberCounts; 1]>),
    /// Past the particles, where only open content may follow.
    #[default]
    Suffix,
}

impl State {
    /// Whether the last child has a particle in an ordered model, and each such passes a test.
    pub(super) fn is_only_at(&self, test: impl Fn(NodeId) -> bool) -> bool {
        let Progress::Ordered(threads) = &self.0 else { return false };
        threads.iter().all(|thread| thread.leaf.is_some_and(&test))
    }

    /// How many more rounds each counted particle of an ordered model needs and allows. Only
    /// whether such a count is zero bears on the next step.
    pub(super) fn counts_mut(&mut self) -> impl Iterator<Item = &mut u64> {
        let threads = match &mut self.0 {
            Progress::Ordered(threads) => &mut threads[..],
            _ => &mut [],
        };
        threads.iter_mut().flat_map(Thread::counts_mut)
    }

    /// How much more than a usual state it holds.
    pub(super) fn excess(&self) -> usize {
        match &self.0 {
            Progress::Ordered(threads) => threads.iter().map(Thread::size).sum::<usize>() / 4,
            Progress::Unordered(all_counts) => {
                all_counts.iter().map(MemberCounts::len).sum::<usize>() / 8
            }
            Progress::Suffix => 0,
        }
    }
}

#[derive(Debug)]
pub(crate) struct ContentModel {
    pub(super) tree: Tree,
    pub(super) open: Option<OpenContent>,
    /// Empty unless the model is an `all` group.
    members: Members,
}

/// A child that was taken.
pub(super) struct MatchedChild {
    pub term: Match,
    /// Its particle, or the wildcard of open content.
    pub span: Span,
    pub state: State,
}

impl ContentModel {
    pub fn new(schema: &Components, content: &ElementContent) -> ContentModel {
        let tree = Tree::new(schema, &content.particle);
        let is_all = tree[ROOT].kind == Kind::All;
        let members = if is_all { Members::new(&tree) } else { Members::default() };
        ContentModel { tree, open: content.open, members }
    }

    /// The model that allows no children.
    pub fn empty() -> ContentModel {
        ContentModel { tree: Tree::empty(), open: None, members: Members::default() }
    }

    /// The state before the first child.
    pub fn start(&self) -> State {
        State(match self.tree[ROOT].kind {
            Kind::All => Progress::Unordered(smallvec![self.members.start()]),
            _ => Progress::Ordered(smallvec![Thread::default()]),
        })
    }

    /// Takes a child. With `None` it is not allowed here, and the state is as it was. The error
    /// is a passed limit.
    pub fn step(
        &self,
        schema: &Components,
        state: &mut State,
        child: ChildName,
    ) -> Result<Option<Match>, Fault> {
        Ok(self.after(schema, state, child)?.map(|taken| {
            *state = taken.state;
            taken.term
        }))
    }

    pub fn can_end(&self, state: &State) -> bool {
        let tree = &self.tree;
        match &state.0 {
            Progress::Ordered(threads) => threads.iter().any(|it| it.moves(tree, |_, _| {})),
            Progress::Unordered(all_counts) => {
                all_counts.iter().any(|counts| self.members.lacking(tree, counts).next().is_none())
            }
            Progress::Suffix => true,
        }
    }

    /// The declaration of this name anywhere in the model, substitutes included.
    pub fn declared(&self, name: NameId) -> Option<ElementId> {
        self.tree.declared(name)
    }

    /// Whether a wildcard of this model allows a child.
    pub fn allows(&self, schema: &Components, wildcard: WildcardId, child: ChildName) -> bool {
        self.tree.allows(schema, wildcard, child)
    }

    /// Whether a child matches some particle, or the open content.
    pub(super) fn has_place_for(&self, schema: &Components, child: ChildName) -> bool {
        self.tree.matching(schema, child, self.tree.all_entries()).next().is_some()
            || self.open.is_some_and(|open| self.tree.allows(schema, open.wildcard, child))
    }

    /// Where a leaf was written, or with `None` the open content.
    pub(super) fn span_of(&self, schema: &Components, leaf: Option<NodeId>) -> Span {
        let open = || self.open.map_or(Span::NONE, |open| schema[open.wildcard].origin.head);
        leaf.map_or_else(open, |leaf| self.tree[leaf].span)
    }

    pub(super) fn after(
        &self,
        schema: &Components,
        state: &State,
        child: ChildName,
    ) -> Result<Option<MatchedChild>, Fault> {
        let tree = &self.tree;
        let taken = if schema.version == XsdVersion::V1_0 {
            self.advance(schema, state, |within| tree.matching(schema, child, within))?
        } else {
            // An element particle beats a wildcard (the definition of a validation-path).
            match self.advance(schema, state, |within| tree.elements(child, within))? {
                None => {
                    self.advance(schema, state, |within| tree.wildcards(schema, child, within))?
                }
                taken => taken,
            }
        };
        Ok(taken.or_else(|| self.take_as_open(schema, state, child)))
    }

    /// Moves to every entry that may come next among those that `find` picks from a range.
    fn advance<I: Iterator<Item = Entry>>(
        &self,
        schema: &Components,
        state: &State,
        find: impl Fn(std::ops::Range<usize>) -> I,
    ) -> Result<Option<MatchedChild>, Fault> {
        let (tree, budget) = (&self.tree, schema.limits.get(Limit::ContentModelSize));
        let (mut chosen, mut work) = (None::<Entry>, 0);
        // Only an ambiguous model has a choice to make.
        let rank = |entry: &Entry| (entry.term.is_abstract(schema), entry.term.element().is_none());
        let mut choose = |entry| chosen = chosen.into_iter().chain([entry]).min_by_key(rank);
        let progress = match &state.0 {
            Progress::Ordered(threads) => {
                let mut next = Threads::new();
                for thread in threads {
                    thread.moves(tree, |how, within| {
                        for entry in find(within) {
                            if work > budget {
                                break;
                            }
                            choose(entry);
                            work += ordered::insert(&mut next, thread.moved(tree, how, entry.leaf));
                        }
                    });
                }
                Progress::Ordered(next)
            }
            Progress::Unordered(all_counts) => {
                let mut next = SmallVec::<[MemberCounts; 1]>::new();
                for counts in all_counts {
                    for entry in find(tree.all_entries()) {
                        if work <= budget && self.members.has_room(tree, counts, entry.leaf) {
                            choose(entry);
                            work += counts.len();
                            next.push(self.members.counted(counts, entry.leaf));
                        }
                    }
                }
                next.sort_unstable();
                next.dedup();
                Progress::Unordered(next)
            }
            Progress::Suffix => return Ok(None),
        };
        if work > budget {
            return Err(schema.limits.passed(Limit::ContentModelSize, tree[ROOT].span));
        }
        let state = State(progress);
        Ok(chosen.map(|entry| MatchedChild {
            term: entry.term,
            span: tree[entry.leaf].span,
            state,
        }))
    }

    fn take_as_open(
        &self,
        schema: &Components,
        state: &State,
        child: ChildName,
    ) -> Option<MatchedChild> {
        let open = self.open_at(state).filter(|it| self.tree.allows(schema, it.wildcard, child))?;
        let state =
            if open.mode == OpenMode::Suffix { State(Progress::Suffix) } else { state.clone() };
        Some(MatchedChild {
            term: Match::Wildcard(open.wildcard),
            span: self.span_of(schema, None),
            state,
        })
    }

    /// The open content, if it may come here.
    fn open_at(&self, state: &State) -> Option<OpenContent> {
        self.open.filter(|open| open.mode != OpenMode::Suffix || self.can_end(state))
    }
}
