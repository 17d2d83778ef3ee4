//! Keys, uniques and keyrefs (`cvc-identity-constraint`).
//!
//! An element that declares a constraint opens a [`Scope`]. An element that a scope's selector
//! picks is a [`Target`], which gathers its fields and, at its end, enters its scope's table.
//! Paths are matched backwards against the stack of open elements, so they need no state.

mod paths;
mod scopes;
mod targets;

use rustc_hash::FxHashMap;

pub(super) use self::paths::Watchlist;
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
    fields: std::ops::Range<usize>,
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

    /// The greatest depth at which an element can be selected, or be a field.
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
        self.reported = None;
    }

    fn recycle(&mut self, mut table: KeyTable) {
        const KEPT: usize = 16;
        if self.spare.len() < KEPT {
            table.clear();
            self.spare.push(table);
        }
    }
}
