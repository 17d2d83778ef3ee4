//! The facets in effect on a datatype: its own, over those of its bases.

use std::cmp::Ordering;
use std::sync::{Arc, OnceLock};

use foldhash::HashSet;

use super::pattern::{Conjunction, Pattern};
use super::{Atom, Value, WhiteSpace};
use crate::diagnostic::Span;
use crate::names::FacetKind;

/// Which facet something is, and where it was stated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FacetOrigin {
    pub kind: FacetKind,
    /// Of the datatype that states it.
    pub tag: u32,
    /// Of the first, where several patterns or enumerations make one facet.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Facet<T> {
    pub value: T,
    pub fixed: bool,
    pub stated: FacetOrigin,
}

/// One of the four bounds.
pub(crate) type Bound = Facet<Atom>;

/// Counts too large for a `u64` are `u64::MAX`. The ranges of the built-in integer types are here
/// like any other bounds; their patterns, and those of names, are not.
#[derive(Clone, Debug, Default)]
pub(crate) struct Facets {
    pub length: Option<Facet<u64>>,
    pub min_length: Option<Facet<u64>>,
    pub max_length: Option<Facet<u64>>,
    pub total_digits: Option<Facet<u64>>,
    pub fraction_digits: Option<Facet<u64>>,
    /// Unions and the special types have none.
    pub white_space: Option<Facet<WhiteSpace>>,
    pub explicit_timezone: Option<Facet<Timezone>>,
    /// At most one of each kind, the latest last. A later one is as tight as any before it.
    pub bounds: Vec<Arc<Bound>>,
    /// One entry for each step of derivation that has patterns. A text must match some pattern of
    /// every entry.
    pub patterns: Vec<Arc<Facet<Vec<Pattern>>>>,
    /// For `patterns`, if there are several. Restrictions that add none share it.
    pub(super) conjunction: Option<Arc<OnceLock<Conjunction>>>,
    pub enumeration: Option<Arc<Facet<Enumeration>>>,
    /// The base's first.
    pub assertions: Vec<Arc<Facet<Assertion>>>,
}

/// The values of the `explicitTimezone` facet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Timezone {
    Optional,
    Required,
    Prohibited,
}

#[derive(Debug)]
pub(crate) struct Assertion {
    /// What [`Context::holds`](super::Context::holds) is given.
    pub id: u32,
    pub test: String,
}

#[derive(Debug, Default)]
pub(crate) struct Enumeration {
    /// Each value with its text as written, in order.
    pub values: Vec<(String, Value)>,
    keys: HashSet<Box<[u8]>>,
}

impl Timezone {
    pub const ALL: [Timezone; 3] = [Timezone::Optional, Timezone::Required, Timezone::Prohibited];

    pub fn name(self) -> &'static str {
        ["optional", "required", "prohibited"][self as usize]
    }
}

impl<T> Facet<T> {
    /// A facet that no schema states.
    pub(super) fn implied(kind: FacetKind, tag: u32, value: T, fixed: bool) -> Facet<T> {
        Facet { value, fixed, stated: FacetOrigin { kind, tag, span: Span::NONE } }
    }
}

impl Enumeration {
    pub(super) fn push(&mut self, text: &str, value: Value) {
        let mut key = Vec::new();
        value.write_key(&mut key);
        self.keys.insert(key.into());
        self.values.push((text.to_owned(), value));
    }

    pub(super) fn has_key(&self, key: &[u8]) -> bool {
        self.keys.contains(key)
    }
}

impl Bound {
    /// Whether a value that compares so with the bound is within it.
    pub fn admits(&self, order: Option<Ordering>) -> bool {
        match order {
            Some(Ordering::Equal) => self.is_inclusive(),
            Some(order) => order.is_gt() == self.is_lower(),
            None => false,
        }
    }

    pub fn is_lower(&self) -> bool {
        matches!(self.stated.kind, FacetKind::MinInclusive | FacetKind::MinExclusive)
    }

    pub fn is_inclusive(&self) -> bool {
        matches!(self.stated.kind, FacetKind::MinInclusive | FacetKind::MaxInclusive)
    }
}

impl Facets {
    /// The tighter of `minInclusive` and `minExclusive`.
    pub fn lower_bound(&self) -> Option<&Bound> {
        self.bounds.iter().rev().find(|bound| bound.is_lower()).map(Arc::as_ref)
    }

    /// The tighter of `maxInclusive` and `maxExclusive`.
    pub fn upper_bound(&self) -> Option<&Bound> {
        self.bounds.iter().rev().find(|bound| !bound.is_lower()).map(Arc::as_ref)
    }

    /// Puts `bound` in the place of any of its kind.
    pub(super) fn set_bound(&mut self, bound: Bound) {
        self.bounds.retain(|old| old.stated.kind != bound.stated.kind);
        self.bounds.push(Arc::new(bound));
    }

    pub(super) fn add_patterns(&mut self, step: Facet<Vec<Pattern>>) {
        let are_several = step.value.len() > 1 || !self.patterns.is_empty();
        self.conjunction = are_several.then(Arc::default);
        self.patterns.push(Arc::new(step));
    }

    /// The least and greatest length that the three length facets allow.
    pub fn length_range(&self) -> (u64, u64) {
        let either = |facet: &Option<Facet<u64>>| {
            self.length.as_ref().or(facet.as_ref()).map(|facet| facet.value)
        };
        (either(&self.min_length).unwrap_or(0), either(&self.max_length).unwrap_or(u64::MAX))
    }

    /// Every facet in effect.
    pub fn stated(&self) -> impl Iterator<Item = FacetOrigin> {
        let counts = [
            &self.length,
            &self.min_length,
            &self.max_length,
            &self.total_digits,
            &self.fraction_digits,
        ];
        (counts.into_iter().flatten().map(|facet| facet.stated))
            .chain(self.white_space.iter().map(|facet| facet.stated))
            .chain(self.explicit_timezone.iter().map(|facet| facet.stated))
            .chain(self.bounds.iter().map(|facet| facet.stated))
            .chain(self.patterns.iter().map(|facet| facet.stated))
            .chain(self.enumeration.iter().map(|facet| facet.stated))
            .chain(self.assertions.iter().map(|facet| facet.stated))
    }
}
