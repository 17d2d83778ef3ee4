//! XPath 2.0 over typed nodes, for assertions and type alternatives.

mod tree;

pub(crate) use tree::{NodeId, NodeName, Tree, Typed};

use crate::datatype::Value;
use crate::diagnostic::{Fault, Span};
use crate::limits::Limits;
use crate::names::Scope;

/// What an expression is compiled against (`xpath-valid`).
#[derive(Clone, Copy, Debug)]
pub(crate) struct StaticContext<'a> {
    pub scope: &'a Scope,
    /// For the names of elements and types. Empty for no namespace.
    pub default_namespace: &'a str,
    pub base_uri: Option<&'a str>,
    /// Whether `$value` is bound: it is in assertions, and not in alternatives.
    pub has_value: bool,
    pub limits: &'a Limits,
    /// Where the expression's text stands.
    pub span: Span,
}

/// What an expression may look at beyond the name and attributes of its context element. The
/// rest need not be put into the [`Tree`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Needs {
    /// Text and descendants.
    pub content: bool,
    /// Namespace declarations.
    pub namespaces: bool,
}

/// What stays the same for all evaluations in one document: the limits and the time.
#[derive(Debug)]
pub(crate) struct Episode {
    steps: usize,
}

impl Episode {
    pub fn new(limits: &Limits) -> Episode {
        Episode { steps: limits.get(crate::limits::Limit::AssertionSteps) }
    }
}

/// Why an evaluation has no result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// A dynamic or type error, with XPath's code for it. The test counts as false.
    Error { code: &'static str, message: String },
    /// `Limit::AssertionSteps` is passed, so there is no verdict.
    Limit,
}

/// A compiled expression.
#[derive(Debug)]
pub(crate) struct Expression;

impl Expression {
    pub fn compile(_text: &str, _context: &StaticContext<'_>) -> Result<Expression, Fault> {
        Ok(Expression)
    }

    pub fn needs(&self) -> Needs {
        Needs { content: true, namespaces: true }
    }

    /// The effective boolean value (`cvc-xpath`). `element` is a finished element, which is seen
    /// as a root with no parent and, if it was validated, as of type `xs:anyType`. A facet has
    /// none. With no `value`, `$value` is the empty sequence.
    pub fn test(
        &self,
        _element: Option<(&Tree, NodeId)>,
        _value: Option<&Value>,
        _episode: &Episode,
    ) -> Result<bool, Failure> {
        todo!()
    }
}
