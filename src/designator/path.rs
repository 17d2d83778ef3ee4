//! Paths, with their abbreviations spelt out.

use std::ops::Range;

use super::axis::Axis;
use crate::diagnostic::{DiagnosticKind, Fault, SourceId, Span};

/// Two are equal if their steps are.
#[derive(Clone, Debug)]
pub(crate) struct Path {
    /// It starts at the schema, not at a given component.
    pub(super) is_complete: bool,
    /// It stood outside `xscd()`, so the schema supplies its prefixes and default namespace.
    pub(super) is_bare: bool,
    pub(super) steps: Vec<Step>,
    /// Where the name test of each step stands in the text.
    pub(super) ranges: Vec<Range<usize>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Step {
    /// It follows `//`.
    pub at_any_depth: bool,
    pub axis: Axis,
    pub test: NameTest,
    /// From 1.
    pub position: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum NameTest {
    Any,
    Anonymous,
    /// The namespace is empty if there was no prefix.
    Expanded {
        namespace: String,
        local: String,
    },
    /// In a bare path.
    Prefixed {
        prefix: String,
        local: String,
    },
}

impl PartialEq for Path {
    fn eq(&self, other: &Path) -> bool {
        self.is_complete == other.is_complete && self.steps == other.steps
    }
}

impl Eq for Path {}

/// A fault in a designator, whose text is taken to be the only source.
pub(super) fn fault(range: Range<usize>, message: impl Into<String>) -> Fault {
    Fault::new(DiagnosticKind::Usage, "designator", Span::new(SourceId(0), range), message.into())
}
