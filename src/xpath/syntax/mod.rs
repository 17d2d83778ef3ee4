//! Expressions as trees, with every name resolved.

mod analysis;
mod lexer;
mod parser;
mod rewrite;

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::functions::{Function, RegexCache};
use super::names::NameKey;
use super::subtree::Axis;
use super::tree::NodeKind;
use super::types::{NodeTest, SequenceType, Type};
use super::value::{Comparison, Operator};
use super::{EvaluationError, Needs, StaticContext};
use crate::datatype::Atom;
use crate::diagnostic::Fault;
use crate::limits;

/// An index into [`ExprTree::nodes`].
pub(super) type ExprId = usize;

#[derive(Debug, Default)]
pub(super) struct ExprTree {
    /// Each comes after its operands, so the last is the whole expression.
    pub nodes: Vec<ExprNode>,
    /// How many nodes have a `cache`.
    pub caches: usize,
    pub needs: Needs,
    /// Where each leading `/`, and each step up to its predicates, stands in the text.
    pub places: FxHashMap<ExprId, Range<usize>>,
}

#[derive(Debug)]
pub(super) struct ExprNode {
    pub expr: Expr,
    pub properties: Properties,
    /// Where its value is kept, if it stands in a loop and is the same in every round.
    pub cache: Option<usize>,
    /// How deeply its operands are nested.
    pub height: usize,
}

impl ExprNode {
    /// Runs the evaluation of this node. Most are too shallow for the stack to need a look.
    #[inline(always)]
    pub fn with_stack<T>(&self, evaluate: impl FnOnce() -> T) -> T {
        if self.height < 6 { evaluate() } else { limits::with_stack(evaluate) }
    }
}

/// What is known of an expression without evaluating it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Properties {
    pub uses_focus: bool,
    /// It calls `position()` or `last()` with its own focus.
    pub uses_position: bool,
    /// It calls `last()` with its own focus.
    pub uses_size: bool,
    /// The outermost variable that it refers to.
    pub outermost_variable: Option<usize>,
    pub gives_only_nodes: bool,
    pub gives_no_number: bool,
}

/// Chains such as `a + b - c` are one node, so that only nesting makes the tree deep.
#[derive(Debug)]
pub(super) enum Expr {
    Literal(Box<Atom>),
    /// A cast of a literal that is known to fail, should it be evaluated.
    Error(EvaluationError),
    /// `$value`
    Value,
    /// A range variable, by how many are bound outside it.
    Variable(usize),
    ContextItem,
    /// A leading `/`.
    Root,
    Sequence(Vec<ExprId>),
    For(RangeBinding),
    Some(RangeBinding),
    Every(RangeBinding),
    /// Pairs of a condition and a result, then the last `else`.
    If(Vec<(ExprId, ExprId)>, ExprId),
    Or(Vec<ExprId>),
    And(Vec<ExprId>),
    Compare(ComparisonKind, Comparison, [ExprId; 2]),
    Range([ExprId; 2]),
    Arithmetic(ExprId, Vec<(Operator, ExprId)>),
    Sign {
        negative: bool,
        operand: ExprId,
    },
    Combine(ExprId, Vec<(SetOperator, ExprId)>),
    InstanceOf(ExprId, SequenceType),
    Treat(ExprId, SequenceType),
    Cast(Cast),
    Castable(Cast),
    /// The first operand, and those after each `/`.
    Path(ExprId, Vec<ExprId>),
    Step(Step),
    Filter(ExprId, Vec<ExprId>),
    Call(Call),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct RangeBinding {
    pub source: ExprId,
    pub body: ExprId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ComparisonKind {
    /// `eq`
    Value,
    /// `=`
    General,
    /// `is`
    Node,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SetOperator {
    Union,
    Intersect,
    Except,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Cast {
    pub operand: ExprId,
    pub target: Type,
    /// Whether the operand may be empty.
    pub optional: bool,
}

#[derive(Debug)]
pub(super) struct Step {
    pub axis: Axis,
    pub test: NodeTest,
    pub predicates: Vec<ExprId>,
}

impl Step {
    /// Of a step to the children, descendants or attributes that have one name.
    #[inline]
    pub fn exact_name(&self) -> Option<NameKey> {
        match (self.axis, &self.test) {
            (Axis::Child | Axis::Descendant, NodeTest::Kind(NodeKind::Element, name))
            | (Axis::Attribute, NodeTest::Kind(NodeKind::Attribute, name)) => name.key(),
            _ => None,
        }
    }
}

#[derive(Debug)]
pub(super) struct Call {
    pub function: &'static Function,
    /// With the context item in the place of any that defaults to it.
    pub arguments: Vec<ExprId>,
    pub regex: RegexCache,
}

impl ExprTree {
    pub fn parse(text: &str, context: &StaticContext<'_>) -> Result<ExprTree, Fault> {
        let mut syntax = parser::parse(text, context)?;
        syntax.plan();
        Ok(syntax)
    }

    pub fn root(&self) -> ExprId {
        self.nodes.len() - 1
    }
}
