//! Restriction by facets.

use std::sync::Arc;

use super::{Context, Datatype};
use crate::diagnostic::{Fault, Span};
use crate::limits::Limits;
use crate::names::{FacetKind, Scope};

/// A facet as a schema writes it.
#[derive(Clone, Debug)]
pub(crate) struct FacetSpec<'a> {
    pub kind: FacetKind,
    /// For an assertion, its test.
    pub value: &'a str,
    pub fixed: bool,
    /// Of the value.
    pub span: Span,
    /// For the prefixes of QNames in `value`.
    pub scope: Scope,
    /// For an assertion, what [`Context::holds`] will be given.
    pub assertion: u32,
}

impl Datatype {
    /// Checks every constraint on the facets, and leaves out those that break one. `context` is
    /// asked about notations and assertions only. Faults that `--lenient` pardons are marked
    /// forgivable, and their facets are kept.
    pub fn restrict(
        _tag: u32,
        _base: &Datatype,
        _specs: &[FacetSpec],
        _limits: &Limits,
        _context: &mut dyn Context,
        _faults: &mut Vec<Fault>,
    ) -> Arc<Datatype> {
        todo!()
    }
}
