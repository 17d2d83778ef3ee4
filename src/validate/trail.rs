//! The path to the current element, such as `/order/item[2]/quantity`.
//!
//! A valid element costs one entry in a log of tags. Siblings are counted from the log when a path
//! is wanted, or when the log gets long.

use std::fmt::Write;
use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use rustc_hash::FxHashMap;

/// A name as the document writes it, interned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Tag(u32);

impl Tag {
    /// Stands for all names that there was no room for.
    pub const OTHER: Tag = Tag(u32::MAX);
}

/// A path that can be shown after its element has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Bookmark(pub u64);

const MAX_TAGS: usize = 1 << 14;
pub(super) const MAX_TAG_BYTES: usize = 200;
const MAX_LOG: usize = 1 << 13;
/// A longer path starts with `//` and shows only its end.
const SHOWN_STEPS: usize = 64;

#[derive(Default)]
pub(super) struct Trail {
    hasher: RandomState,
    names: Vec<Box<str>>,
    tags: HashTable<Tag>,
    /// The children of the open elements that are not yet counted, outermost parent first.
    pub log: Vec<Tag>,
    /// The first `depth` are the open elements; the others are kept for their memory.
    levels: Vec<Level>,
    depth: usize,
    steps: Vec<Step>,
}

struct Level {
    tag: Tag,
    /// Where its children start in the log.
    start: usize,
    children: FxHashMap<Tag, u64>,
    step: Option<usize>,
}

/// The end of a path that was asked for.
struct Step {
    parent: Option<usize>,
    tag: Tag,
    position: u64,
}

impl Trail {
    pub fn intern(&mut self, name: &str) -> Tag {
        let Trail { hasher, names, tags, .. } = self;
        let hash = hasher.hash_one(name);
        if let Some(&tag) = tags.find(hash, |tag| *names[tag.0 as usize] == *name) {
            return tag;
        }
        if names.len() == MAX_TAGS || name.len() > MAX_TAG_BYTES {
            return Tag::OTHER;
        }
        let tag = Tag(names.len() as u32);
        names.push(name.into());
        tags.insert_unique(hash, tag, |tag| hasher.hash_one(&*names[tag.0 as usize]));
        tag
    }

    pub fn name(&self, tag: Tag) -> &str {
        self.names.get(tag.0 as usize).map_or("*", |name| name)
    }

    /// The name of the open element that is `outward` levels above the innermost.
    pub fn open_name(&self, outward: usize) -> &str {
        self.name(self.levels[self.depth - 1 - outward].tag)
    }

    pub fn enter(&mut self, tag: Tag) {
        self.log.push(tag);
        self.descend(tag, self.log.len());
        self.shorten();
    }

    /// Opens an element that is in the log already, and whose children follow from `start`.
    pub fn descend(&mut self, tag: Tag, start: usize) {
        match self.levels.get_mut(self.depth) {
            Some(level) => (level.tag, level.start, level.step) = (tag, start, None),
            None => {
                self.levels.push(Level { tag, start, children: FxHashMap::default(), step: None });
            }
        }
        self.depth += 1;
    }

    pub fn leave(&mut self) {
        self.depth -= 1;
        let level = &mut self.levels[self.depth];
        self.log.truncate(level.start);
        if !level.children.is_empty() {
            level.children.clear();
            level.children.shrink_to(16);
        }
    }

    /// Keeps the log from growing with the document.
    pub fn shorten(&mut self) {
        if self.log.len() > MAX_LOG {
            self.count();
        }
    }

    /// Empties the log into the counts of children.
    fn count(&mut self) {
        for level in self.levels[..self.depth].iter_mut().rev() {
            for run in self.log[level.start..].chunk_by(Tag::eq) {
                *level.children.entry(run[0]).or_default() += run.len() as u64;
            }
            self.log.truncate(std::mem::take(&mut level.start));
            if self.log.is_empty() {
                break;
            }
        }
        self.log.clear();
    }

    /// The path of the innermost open element.
    pub fn bookmark(&mut self) -> Bookmark {
        self.count();
        let open = &mut self.levels[..self.depth];
        let known = open.iter().rposition(|level| level.step.is_some()).map_or(0, |at| at + 1);
        for at in known..open.len() {
            let (tag, parent) = (open[at].tag, open[..at].last());
            let position = parent.map_or(1, |parent| parent.children[&tag]);
            self.steps.push(Step { parent: parent.and_then(|it| it.step), tag, position });
            open[at].step = Some(self.steps.len() - 1);
        }
        Bookmark(open.last().and_then(|level| level.step).map_or(u64::MAX, |step| step as u64))
    }

    /// A first child has no number, since it is not yet known whether others follow.
    pub fn path(&self, bookmark: Bookmark) -> String {
        let last = self.steps.get(bookmark.0 as usize);
        let mut upward = std::iter::successors(last, |step| Some(&self.steps[step.parent?]));
        let shown: Vec<&Step> = upward.by_ref().take(SHOWN_STEPS).collect();
        let mut path = String::from(if upward.next().is_some() { "/" } else { "" });
        for step in shown.into_iter().rev() {
            _ = write!(path, "/{}", self.name(step.tag));
            if step.position > 1 && step.tag != Tag::OTHER {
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
        while self.depth > 0 {
            self.leave();
        }
        self.log.clear();
        self.steps = Vec::new();
    }
}
