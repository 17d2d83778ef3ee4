//! The commonest operands, such as `@min`, `total`, `count(line)` and `'EUR'`, evaluated with no
//! sequence to hold them.

use super::{Evaluator, Focus};
use crate::datatype::Value;
use crate::xpath::error::Result;
use crate::xpath::functions::Intrinsic;
use crate::xpath::syntax::{Call, Expr, ExprId};
use crate::xpath::tree::{NodeId, NodeKind, Typed, TypedValue};
use crate::xpath::value::{Atomic, Item};

/// The atomized value of an expression.
pub(super) enum SimpleOperand<'a> {
    Empty,
    One(Atomic<'a>),
    /// It has to be evaluated as a sequence.
    Other,
}

impl<'a> Evaluator<'a> {
    /// Gives up before anything that could be costly to do again.
    #[inline]
    pub(super) fn simple_operand(
        &self,
        id: ExprId,
        focus: Focus<'_, 'a>,
    ) -> Result<SimpleOperand<'a>> {
        let node = self.node(id);
        self.budget.spend(1)?;
        Ok(match &node.expr {
            Expr::Literal(atom) => SimpleOperand::One(Atomic::borrowed(atom)),
            _ if node.cache.is_some() => SimpleOperand::Other,
            Expr::Step(step) if let Some(mut nodes) = self.named_nodes(step, focus)? => {
                match (nodes.next(), nodes.next()) {
                    (None, _) => SimpleOperand::Empty,
                    (Some(only), None) => self.node_operand(only)?,
                    _ => SimpleOperand::Other,
                }
            }
            Expr::Value => match self.value {
                Some(Value::Atom(atom)) => SimpleOperand::One(Atomic::borrowed(atom)),
                _ => SimpleOperand::Other,
            },
            Expr::ContextItem => match focus.item()? {
                Item::Node(node) => self.node_operand(*node)?,
                Item::Atomic(value) => SimpleOperand::One(value.clone()),
            },
            Expr::Call(Call { function, arguments, .. }) => match function.intrinsic {
                Some(Intrinsic::Count) => {
                    let count = node.with_stack(|| self.count(arguments[0], focus))?;
                    SimpleOperand::One(Atomic::integer(count as i64))
                }
                Some(_) => SimpleOperand::One(Atomic::Boolean(self.truth(id, focus)?)),
                None => SimpleOperand::Other,
            },
            Expr::Arithmetic(first, rest) => {
                let result = node.with_stack(|| self.arithmetic(*first, rest, focus))?;
                result.map_or(SimpleOperand::Empty, SimpleOperand::One)
            }
            _ => SimpleOperand::Other,
        })
    }

    #[inline]
    fn node_operand(&self, node: NodeId) -> Result<SimpleOperand<'a>> {
        let tree = self.nodes.tree;
        Ok(match self.nodes.typed(node) {
            _ if tree.kind(node) == NodeKind::Namespace => SimpleOperand::Other,
            Typed::Untyped | Typed::Mixed => {
                SimpleOperand::One(Atomic::Untyped(tree.string_value(node).into()))
            }
            Typed::Simple(_, TypedValue::Atomic(builtin)) => {
                SimpleOperand::One(self.lexical_value(builtin, tree.string_value(node))?)
            }
            _ => SimpleOperand::Other,
        })
    }

    fn count(&self, id: ExprId, focus: Focus<'_, 'a>) -> Result<usize> {
        let node = self.node(id);
        if let (Expr::Step(step), None) = (&node.expr, node.cache)
            && let Some(nodes) = self.named_nodes(step, focus)?
        {
            return Ok(nodes.count());
        }
        Ok(self.items(id, focus)?.len())
    }
}
