//! The path to the current element, such as `/order/item[2]/quantity`.
//!
//! A valid element costs one entry in a log of tags. Siblings are counted from the log when a path
//! is wanted, or when the log gets long.

use std::fmt::Write;
use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use rustc_hash::FxHashMap;

use crate::xml::same_bytes;

/// A name as the document writes it, interned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::validate) struct TagId(u32);

impl TagId {
    /// Stands for all names that there was no room for.
    pub const OTHER: TagId = TagId(u32::MAX);
}

/// A path that can be shown after its element has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::validate) struct Bookmark(pub u64);

const MAX_TAGS: usize = 1 << 14;
pub(in crate::validate) const LONGEST_TAG: usize = 200;
const MAX_LOG: usize = 1 << 13;
/// A longer path starts with `//` and shows only its end.
const SHOWN_STEPS: usize = 64;

#[derive(Default)]
pub(in crate::validate) struct ElementPath {
    hasher: RandomState,
    names: Vec<Box<str>>,
    tags: HashTable<TagId>,
    /// The children of the open elements that are not yet counted, outermost parent first.
    log: Vec<TagId>,
    open: Vec<Level>,
    /// For the first `counted` open elements. Any others are kept for their memory.
    counts: Vec<Counts>,
    counted: usize,
    /// How many elements have been entered.
    entered: u64,
    last_ended: Option<TagId>,
    steps: Vec<PathStep>,
}

#[derive(Clone, Copy)]
struct Level {
    tag: TagId,
    /// Where its children start in the log.
    start: u32,
    serial: u64,
}

#[derive(Default)]
struct Counts {
    children: FxHashMap<TagId, u64>,
    /// Its own, if its path was asked for.
    step: Option<usize>,
}

/// The end of a path that was asked for.
struct PathStep {
    parent: Option<usize>,
    tag: TagId,
    position: u64,
}

impl ElementPath {
    #[inline]
    pub fn intern(&mut self, name: &str) -> TagId {
        let ElementPath { hasher, names, tags, .. } = self;
        let hash = hasher.hash_one(name);
        if let Some(&tag) =
            tags.find(hash, |tag| same_bytes(names[tag.0 as usize].as_bytes(), name.as_bytes()))
        {
            return tag;
        }
        if names.len() == MAX_TAGS || name.len() > LONGEST_TAG {
            return TagId::OTHER;
        }
        let tag = TagId(names.len() as u32);
        names.push(name.into());
        tags.insert_unique(hash, tag, |tag| hasher.hash_one(&*names[tag.0 as usize]));
        tag
    }

    pub fn name(&self, tag: TagId) -> &str {
        self.names.get(tag.0 as usize).map_or("*", |name| name)
    }

    /// How many elements are open.
    #[inline(always)]
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// A number that tells the open element `outward` levels above the innermost from all others.
    pub fn serial(&self, outward: usize) -> Option<u64> {
        self.open.iter().nth_back(outward).map(|level| level.serial)
    }

    /// Passes a whole element.
    #[inline(always)]
    pub fn pass(&mut self, tag: TagId) {
        self.log.push(tag);
        self.last_ended = Some(tag);
    }

    #[inline(always)]
    pub fn enter(&mut self, tag: TagId) {
        self.log.push(tag);
        self.entered += 1;
        self.open.push(Level { tag, start: self.log.len() as u32, serial: self.entered });
    }

    #[inline(always)]
    pub fn leave(&mut self) {
        let Some(level) = self.open.pop() else { return };
        self.log.truncate(level.start as usize);
        self.last_ended = Some(level.tag);
        if self.counted > self.open.len() {
            self.forget_counts();
        }
    }

    #[inline(never)]
    fn forget_counts(&mut self) {
        self.counted -= 1;
        let Counts { children, step } = &mut self.counts[self.counted];
        children.clear();
        children.shrink_to(16);
        *step = None;
    }

    /// Keeps the log from growing with the document.
    #[inline]
    pub fn shorten(&mut self) {
        if self.log.len() > MAX_LOG {
            self.count();
        }
    }

    /// Empties the log into the counts of children.
    fn count(&mut self) {
        self.counted = self.open.len();
        if self.counts.len() < self.counted {
            self.counts.resize_with(self.counted, Counts::default);
        }
        for (level, counts) in self.open.iter_mut().zip(&mut self.counts).rev() {
            let start = std::mem::take(&mut level.start) as usize;
            for run in self.log[start..].chunk_by(TagId::eq) {
                *counts.children.entry(run[0]).or_default() += run.len() as u64;
            }
            self.log.truncate(start);
            if self.log.is_empty() {
                break;
            }
        }
        self.log.clear();
    }

    /// The path of the innermost open element.
    pub fn bookmark(&mut self) -> Bookmark {
        self.count();
        let counts = &mut self.counts[..self.counted];
        let known = counts.iter().rposition(|level| level.step.is_some()).map_or(0, |at| at + 1);
        for at in known..counts.len() {
            let (tag, parent) = (self.open[at].tag, counts[..at].last());
            let position = parent.map_or(1, |parent| parent.children[&tag]);
            self.steps.push(PathStep { parent: parent.and_then(|it| it.step), tag, position });
            counts[at].step = Some(self.steps.len() - 1);
        }
        Bookmark(counts.last().and_then(|level| level.step).map_or(u64::MAX, |step| step as u64))
    }

    /// The tag of the element that ended last.
    pub fn last_ended(&self) -> TagId {
        self.last_ended.unwrap_or(TagId::OTHER)
    }

    /// The path of that element, which must be the sibling before the innermost open one.
    pub fn bookmark_previous(&mut self) -> Bookmark {
        let (own, tag) = (self.bookmark(), self.last_ended());
        let (Some(own), Some(parent)) =
            (self.steps.get(own.0 as usize), self.counts[..self.counted].iter().nth_back(1))
        else {
            return own;
        };
        let position =
            parent.children.get(&tag).map_or(1, |count| count - u64::from(own.tag == tag));
        self.steps.push(PathStep { parent: own.parent, tag, position });
        Bookmark(self.steps.len() as u64 - 1)
    }

    /// The names of the siblings before the innermost open element, each once and in no order.
    pub fn earlier_siblings(&mut self) -> Vec<String> {
        self.count();
        let own = self.open.last().map(|level| level.tag);
        let children =
            self.counts[..self.counted].iter().nth_back(1).into_iter().flat_map(|it| &it.children);
        let earlier = children.filter(|&(&tag, &count)| Some(tag) != own || count > 1);
        earlier.map(|(&tag, _)| self.name(tag).to_owned()).collect()
    }

    /// A first child has no number, since it is not yet known whether others follow.
    pub fn show(&self, bookmark: Bookmark) -> String {
        let last = self.steps.get(bookmark.0 as usize);
        let mut upward = std::iter::successors(last, |step| Some(&self.steps[step.parent?]));
        let shown: Vec<&PathStep> = upward.by_ref().take(SHOWN_STEPS).collect();
        let mut path = String::from(if upward.next().is_some() { "/" } else { "" });
        for step in shown.into_iter().rev() {
            _ = write!(path, "/{}", self.name(step.tag));
            if step.position > 1 && step.tag != TagId::OTHER {
                _ = write!(path, "[{}]", step.position);
            }
        }
        path
    }

    /// Whether earlier documents have used up so many tags that the next should start afresh.
    pub fn is_crowded(&self) -> bool {
        self.names.len() > MAX_TAGS / 2
    }

    pub fn clear(&mut self) {
        while self.depth() > 0 {
            self.leave();
        }
        self.log.clear();
        self.steps = Vec::new();
    }
}
