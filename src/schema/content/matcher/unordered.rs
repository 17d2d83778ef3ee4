//! Progress through an `all` group: how often each member has occurred.

use smallvec::{SmallVec, smallvec};

use crate::schema::Particle;
use crate::schema::content::tree::{NodeId, ROOT, Tree};

/// The members' counts, packed. Most need one bit, so a usual group needs no allocation.
pub(super) type Tally = SmallVec<[u64; 2]>;

/// Where a member's count is in a tally.
#[derive(Debug)]
struct Field {
    word: usize,
    shift: u32,
    mask: u64,
    /// Counting stops here, as higher counts make no difference.
    top: u64,
}

#[derive(Debug, Default)]
pub(super) struct Members {
    /// For each node after the root.
    fields: Vec<Field>,
    required: Vec<NodeId>,
}

impl Members {
    pub fn new(tree: &Tree) -> Members {
        let (mut members, mut word, mut shift) = (Members::default(), 0, 0);
        for id in tree.children(ROOT) {
            let top = match tree[id].max {
                // An optional group must know whether it has begun.
                Particle::UNBOUNDED => tree[id].min.max(u64::from(tree[ROOT].min == 0)),
                max => max,
            };
            let width = top.max(1).ilog2() + 1;
            if shift + width > u64::BITS {
                (word, shift) = (word + 1, 0);
            }
            members.fields.push(Field { word, shift, mask: u64::MAX >> (u64::BITS - width), top });
            members.required.extend((tree[id].min > 0).then_some(id));
            shift += width;
        }
        members
    }

    pub fn start(&self) -> Tally {
        smallvec![0; self.fields.last().map_or(0, |field| field.word + 1)]
    }

    fn count(&self, tally: &Tally, member: NodeId) -> u64 {
        let field = &self.fields[member - 1];
        (tally[field.word] >> field.shift) & field.mask
    }

    pub fn has_room(&self, tree: &Tree, tally: &Tally, member: NodeId) -> bool {
        self.count(tally, member) < tree[member].max
    }

    /// The tally with one more of a member that has room.
    pub fn counted(&self, tally: &Tally, member: NodeId) -> Tally {
        let (field, mut next) = (&self.fields[member - 1], Tally::from_slice(tally));
        next[field.word] += u64::from(self.count(tally, member) < field.top) << field.shift;
        next
    }

    /// The members that must still occur.
    pub fn lacking(&self, tree: &Tree, tally: &Tally) -> impl Iterator<Item = NodeId> {
        let is_left_out = tree[ROOT].min == 0 && tally.iter().all(|&word| word == 0);
        let required = if is_left_out { &[][..] } else { &self.required };
        required.iter().copied().filter(move |&id| self.count(tally, id) < tree[id].min)
    }
}
