//! Progress through an `all` group: how often each member has occurred.

use smallvec::{SmallVec, smallvec};

use crate::schema::Particle;
use crate::schema::content::tree::{NodeId, ROOT, Tree};

/// The members' counts, packed. Most need one bit, so a usual group needs no allocation.
pub(super) type MemberCounts = SmallVec<[u64; 2]>;

/// Where a member's count is among the packed counts.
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

    pub fn start(&self) -> MemberCounts {
        smallvec![0; self.fields.last().map_or(0, |field| field.word + 1)]
    }

    fn count(&self, counts: &MemberCounts, member: NodeId) -> u64 {
        let field = &self.fields[member - 1];
        (counts[field.word] >> field.shift) & field.mask
    }

    pub fn has_room(&self, tree: &Tree, counts: &MemberCounts, member: NodeId) -> bool {
        self.count(counts, member) < tree[member].max
    }

    /// The counts with one more of a member that has room.
    pub fn counted(&self, counts: &MemberCounts, member: NodeId) -> MemberCounts {
        let (field, mut next) = (&self.fields[member - 1], MemberCounts::from_slice(counts));
        next[field.word] += u64::from(self.count(counts, member) < field.top) << field.shift;
        next
    }

    /// The members that must still occur.
    pub fn lacking(&self, tree: &Tree, counts: &MemberCounts) -> impl Iterator<Item = NodeId> {
        let is_left_out = tree[ROOT].min == 0 && counts.iter().all(|&word| word == 0);
        let required = if is_left_out { &[][..] } else { &self.required };
        required.iter().copied().filter(move |&id| self.count(counts, id) < tree[id].min)
    }
}
