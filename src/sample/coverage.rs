//! What a full sample has shown so far, and so what it still lacks.

use rustc_hash::FxHashSet;

use super::sizes::{LAST_RESORT, Measured, Sizes};
use crate::schema::{Components, ElementId, Term, TypeId};

/// Until a document has this many elements, every element gets all of its optional parts. After
/// that it gets only those that the document has nowhere else.
const WITH_REPEATS: usize = 2_000;
/// Nothing optional is added beyond this many.
const MOST: usize = 50_000;
/// An optional part that needs more elements than this is left out. So is one that needs a last
/// resort, such as an undeclared element in a strict wildcard, which libxml2 refuses.
const LARGEST_PART: u64 = LAST_RESORT - 1;

pub(super) struct Coverage {
    /// The children of the element that is being filled.
    here: FxHashSet<ElementId>,
    anywhere: FxHashSet<ElementId>,
    types: FxHashSet<TypeId>,
    added: usize,
    repeats_until: usize,
}

impl Coverage {
    pub fn new() -> Coverage {
        Coverage {
            here: FxHashSet::default(),
            anywhere: FxHashSet::default(),
            types: FxHashSet::default(),
            added: 0,
            repeats_until: WITH_REPEATS,
        }
    }

    /// Makes up for so many elements that are about to be replaced.
    pub fn give_back(&mut self, elements: usize) {
        self.added = self.added.saturating_sub(elements);
        self.repeats_until = self.added + elements;
    }

    /// Begins an element, and tells whether it should have its optional attributes.
    pub fn begin(&mut self, ty: TypeId) -> bool {
        self.here.clear();
        self.types.insert(ty) || self.added <= self.repeats_until
    }

    pub fn add(&mut self, child: ElementId) {
        self.here.insert(child);
        self.anywhere.insert(child);
        self.added += 1;
    }

    /// How many different children the current element has.
    pub fn progress(&self) -> usize {
        self.here.len()
    }

    /// How much an element is lacking, if it is.
    pub fn lack_of(&self, sizes: &Sizes, element: ElementId) -> Option<Lack> {
        match self.anywhere.contains(&element) {
            _ if self.added >= MOST || sizes.of(Measured::Element(element)) > LARGEST_PART => None,
            false => Some(Lack::Everywhere),
            true if self.added >= self.repeats_until || self.here.contains(&element) => None,
            true => Some(Lack::Here),
        }
    }

    /// The same for the most lacking element that a term can give.
    pub fn lack_in(&self, schema: &Components, sizes: &Sizes, term: Term) -> Option<Lack> {
        if sizes.of(term.into()) > LARGEST_PART {
            return None;
        }
        let elements = schema.leaves(term).into_iter().filter_map(|leaf| match leaf {
            Term::Element(element) => Some(element),
            _ => None,
        });
        let members = elements.flat_map(|it| schema[it].substitutes.iter().copied().chain([it]));
        members.filter_map(|it| self.lack_of(sizes, it)).max()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Lack {
    Here,
    Everywhere,
}
