//! Most type alternatives test `@kind = 'a'`, and an element may have dozens. All but one are
//! false, which a look at the attribute tells without an evaluation.

use super::budget::Budget;
use super::names::NameKey;
use super::subtree::Axis;
use super::syntax::{ComparisonKind, Expr, ExprTree};
use super::tree::{NodeId, Tree, Typed};
use super::value::Comparison;
use crate::datatype::Data;

/// An attribute's text without which an expression is false.
#[derive(Debug)]
pub(super) struct Guard {
    attribute: NameKey,
    text: Box<str>,
}

impl Guard {
    /// For `@a = 'b'` or `@a eq 'b'`, alone or before an `and`.
    pub fn of(syntax: &ExprTree) -> Option<Guard> {
        let expr = |id: usize| &syntax.nodes[id].expr;
        let first = match expr(syntax.root()) {
            Expr::And(parts) => expr(*parts.first()?),
            whole => whole,
        };
        let &Expr::Compare(
            ComparisonKind::Value | ComparisonKind::General,
            Comparison::Equal,
            [a, b],
        ) = first
        else {
            return None;
        };
        match (expr(a), expr(b)) {
            (Expr::Step(step), Expr::Literal(literal))
                if step.axis == Axis::Attribute
                    && step.predicates.is_empty()
                    && let Data::String(text) = &literal.data =>
            {
                Some(Guard { attribute: step.exact_name()?, text: text.as_str().into() })
            }
            _ => None,
        }
    }

    /// A typed attribute is left to the evaluator, as it may be a list or no string at all.
    #[inline]
    pub fn rules_out(&self, tree: &Tree, element: NodeId) -> bool {
        let unmetered = Budget::new(0);
        let found = tree.named_nodes(Axis::Attribute, element, self.attribute, &unmetered).next();
        found.is_none_or(|attribute| {
            matches!(tree.typed(attribute), Typed::Untyped)
                && tree.string_value(attribute) != &*self.text
        })
    }
}
