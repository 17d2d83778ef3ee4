//! Keys, uniques and keyrefs (`cvc-identity-constraint`).
//!
//! An element that declares a constraint opens a [`Scope`]. An element that a scope's selector
//! picks is a [`Target`], which gathers its fields and, at its end, enters its scope's table.
//! Paths are matched backwards against the stack of open elements, so they need no state.
//!
//! Both the general path and the lane show elements to [`Identity`], which words no errors: it
//! leaves a [`Finding`] for the general path to act on.

mod findings;
mod paths;
mod scopes;
mod targets;

use rustc_hash::FxHashMap;

pub(super) use self::paths::Watchlist;
pub(super) use self::targets::Site;
use super::table::KeyTable;
use crate::schema::ConstraintId;
use crate::xml::Mark;

/// Depths count open elements: the root's is 1. Every list is in the order of depth.
#[derive(Default)]
pub(super) struct Identity {
    scopes: Vec<Scope>,
    targets: Vec<Target>,
    /// Those of the targets, in their order. Any beyond are kept for their memory.
    fields: Vec<Field>,
    /// The fields whose value is the text of the current element.
    awaiting: Vec<usize>,
    handed: Vec<Handed>,
    /// For each constraint, what the open scopes have to do with it.
    demand: FxHashMap<ConstraintId, Demand>,
    spare: Vec<KeyTable>,
    key: Vec<u8>,
    findings: Vec<Finding>,
    /// How many tags the lane has shown that the general path has yet to read.
    ahead: usize,
    /// The last target that was reported, which nested scopes would report again.
    reported: Option<(ConstraintId, u64)>,
}

#[derive(Clone, Copy, Default)]
struct Demand {
    scopes: usize,
    keyrefs: usize,
}

struct Scope {
    constraint: ConstraintId,
    depth: usize,
    /// The greatest depth at which this scope or an earlier one can select an element.
    reach: usize,
    /// How far below a target its fields can be.
    field_reach: usize,
    /// For a keyref, the scope of its key on the same element.
    partner: Option<usize>,
    /// The keys so far; for a keyref, the references that are not yet found.
    table: KeyTable,
}

struct Target {
    scope: usize,
    depth: usize,
    /// The greatest depth at which a field of this target or an earlier one can be.
    reach: usize,
    first_field: usize,
    end_field: usize,
    mark: Mark,
}

#[derive(Default)]
struct Field {
    found: Found,
    key: Vec<u8>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Found {
    #[default]
    Nothing,
    Value,
    /// An element that is nil.
    Nil,
    /// Something whose error is reported, or an element whose value has yet to come.
    Invalid,
}

/// Something about the current element that needs its path.
enum Finding {
    /// A field, by its number in the constraint, selects what it must not.
    BadField {
        constraint: ConstraintId,
        number: usize,
        fault: &'static str,
    },
    NoField {
        constraint: ConstraintId,
        number: usize,
    },
    Duplicate {
        constraint: ConstraintId,
        key: Vec<u8>,
        first: Mark,
    },
    /// A reference to a key that has not come yet.
    Forward {
        scope: usize,
        key: Vec<u8>,
        mark: Mark,
    },
}

/// The keys that the children of an open element hand up to it, for keyrefs further out.
struct Handed {
    constraint: ConstraintId,
    depth: usize,
    keys: KeyTable,
    /// Those that came from more than one child, and so identify nothing.
    conflicts: KeyTable,
}

impl Identity {
    pub fn awaits_value(&self) -> bool {
        !self.awaiting.is_empty()
    }

    fn has_findings(&self) -> bool {
        !self.findings.is_empty()
    }

    /// Tells the lane, which has just shown so many tags, whether it may go on. If not, the general
    /// path will read those tags again, and is not to show them twice.
    #[inline]
    pub fn go_on_or_wait(&mut self, tags: usize) -> Option<()> {
        self.ahead = if self.has_findings() { tags } else { 0 };
        (self.ahead == 0).then_some(())
    }

    pub fn is_waiting(&self) -> bool {
        self.ahead > 0
    }

    /// Whether the general path is to show its tag.
    fn takes_turn(&mut self) -> bool {
        let was_waiting = self.is_waiting();
        self.ahead = self.ahead.saturating_sub(1);
        !was_waiting
    }

    /// The greatest depth at which an element can be selected, or be a field.
    #[inline]
    pub fn reach(&self) -> usize {
        let of_scopes = self.scopes.last().map_or(0, |scope| scope.reach);
        of_scopes.max(self.targets.last().map_or(0, |target| target.reach))
    }

    pub fn clear(&mut self) {
        self.scopes.clear();
        self.targets.clear();
        self.awaiting.clear();
        self.handed.clear();
        self.demand.clear();
        self.findings.clear();
        (self.ahead, self.reported) = (0, None);
    }

    fn recycle(&mut self, mut table: KeyTable) {
        const KEPT: usize = 16;
        if self.spare.len() < KEPT {
            table.clear();
            self.spare.push(table);
        }
    }
}
