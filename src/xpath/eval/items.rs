//! What operators and functions make of a sequence: its values, its truth, or its one item.

use super::operands::SimpleOperand;
use super::{Evaluator, Focus, Items, any, get_or_make};
use crate::datatype::Builtin;
use crate::diagnostic::quoted;
use crate::names::split_space;
use crate::xpath::error::{Result, fail, type_error};
use crate::xpath::functions::Intrinsic;
use crate::xpath::syntax::{Call, Expr, ExprId};
use crate::xpath::tree::{NodeId, NodeKind, Typed, TypedValue};
use crate::xpath::value::{Atomic, Item, Sequence, Shared};

impl<'a> Evaluator<'a> {
    /// The effective boolean value.
    #[inline]
    pub fn truth(&self, id: ExprId, focus: Focus<'_, 'a>) -> Result<bool> {
        let node = self.node(id);
        if node.properties.gives_only_nodes {
            self.exists(id, focus)
        } else if node.cache.is_some() {
            truth_of(&self.items(id, focus)?)
        } else {
            self.budget.spend(1)?;
            node.with_stack(|| self.compute_truth(&node.expr, focus))
        }
    }

    /// Conditions give their truth without a sequence around it.
    pub(super) fn compute_truth(&self, expr: &'a Expr, focus: Focus<'_, 'a>) -> Result<bool> {
        match expr {
            Expr::Compare(kind, comparison, operands) => {
                Ok(self.compare(*kind, *comparison, *operands, focus)? == Some(true))
            }
            Expr::Or(parts) => any(parts, |&part| self.truth(part, focus)),
            Expr::And(parts) => Ok(!any(parts, |&part| Ok(!self.truth(part, focus)?))?),
            Expr::Some(it) => self.search(*it, focus, |body| self.truth(body, focus)),
            Expr::Every(it) => {
                Ok(!self.search(*it, focus, |body| Ok(!self.truth(body, focus)?))?)
            }
            Expr::If(cases, otherwise) => self.truth(self.branch(cases, *otherwise, focus)?, focus),
            Expr::Call(Call { function, arguments, .. }) => match function.intrinsic {
                Some(Intrinsic::Constant(truth)) => Ok(truth),
                Some(Intrinsic::Boolean) => self.truth(arguments[0], focus),
                Some(Intrinsic::Not) => Ok(!self.truth(arguments[0], focus)?),
                Some(Intrinsic::Exists) => self.exists(arguments[0], focus),
                Some(Intrinsic::Empty) => Ok(!self.exists(arguments[0], focus)?),
                Some(Intrinsic::Count) | None => truth_of(&self.compute(expr, focus)?),
            },
            _ => truth_of(&self.compute(expr, focus)?),
        }
    }

    /// The items with each node replaced by its typed value.
    pub fn atomize(&self, items: Sequence<'a>) -> Result<Sequence<'a>> {
        if items.iter().all(|item| item.as_atomic().is_some()) {
            return Ok(items);
        }
        let mut values = Sequence::with_capacity(items.len());
        for item in items {
            match item {
                Item::Node(node) => self.typed_value(node, &mut values)?,
                atomic => values.push(atomic),
            }
        }
        Ok(values)
    }

    fn typed_value(&self, node: NodeId, values: &mut Sequence<'a>) -> Result<()> {
        let tree = self.nodes.tree;
        match self.nodes.typed(node) {
            _ if tree.kind(node) == NodeKind::Namespace => {
                values.push(Atomic::string(tree.string_value(node)).into());
            }
            Typed::Simple(_, TypedValue::Atomic(builtin)) => {
                values.push(self.lexical_value(builtin, tree.string_value(node))?.into());
            }
            Typed::Simple(_, TypedValue::List(builtin)) => {
                for item in split_space(tree.string_value(node)) {
                    values.push(self.lexical_value(builtin, item)?.into());
                }
            }
            Typed::Simple(_, TypedValue::Stored(index)) => {
                let atoms = tree.stored_value(index).atoms();
                self.budget.spend_on_items(atoms.len())?;
                values.extend(atoms.iter().map(|atom| Atomic::borrowed(atom).into()));
            }
            Typed::Untyped | Typed::Mixed => {
                self.budget.spend_on_items(1)?;
                values.push(Atomic::Untyped(tree.string_value(node).into()).into());
            }
            Typed::Empty | Typed::Nilled(_) => {}
            Typed::ElementOnly => {
                let name = quoted(tree.name(node).local);
                return fail("FOTY0012", format!("{name} holds only elements, so it has no value"));
            }
        }
        Ok(())
    }

    /// The value of a normalized text that is valid as `builtin`.
    #[inline]
    pub(super) fn lexical_value(&self, builtin: Builtin, text: &'a str) -> Result<Atomic<'a>> {
        self.budget.spend_on_items(1)?;
        match builtin.primitive() {
            _ if builtin.is_special() => Ok(Atomic::Untyped(text.into())),
            Builtin::String | Builtin::AnyUri => Ok(Atomic::String(builtin, text.into())),
            _ => {
                self.budget.spend_on_bytes(text.len())?;
                match Atomic::from_valid_text(builtin, text) {
                    Some(value) => Ok(value),
                    None => fail("FORG0001", format!("{} has no typed value", quoted(text))),
                }
            }
        }
    }

    pub fn string_value(&self, item: &Item<'a>) -> Shared<'a, str> {
        match item {
            Item::Node(node) => self.nodes.tree.string_value(*node).into(),
            Item::Atomic(atomic) => atomic.to_text(),
        }
    }

    pub(super) fn atomized(&self, id: ExprId, focus: Focus<'_, 'a>) -> Result<Items<'_, 'a>> {
        let atomize = || self.atomize(self.evaluate(id, focus)?);
        match self.cache(id) {
            Some(cache) => get_or_make(&cache.atomized, atomize).map(|items| Items::Cached(items)),
            None => atomize().map(Items::Fresh),
        }
    }

    /// The operand of `what`, which takes one value or none.
    pub(super) fn operand(
        &self,
        id: ExprId,
        focus: Focus<'_, 'a>,
        what: &str,
    ) -> Result<Option<Atomic<'a>>> {
        match self.simple_operand(id, focus)? {
            SimpleOperand::Empty => return Ok(None),
            SimpleOperand::One(value) => return Ok(Some(value)),
            SimpleOperand::Other => {}
        }
        match &*self.atomized(id, focus)? {
            [] => Ok(None),
            [only] => Ok(only.as_atomic().cloned()),
            many => type_error(format!("{what} takes one value, but there are {}", many.len())),
        }
    }

    #[inline]
    pub(super) fn context_node(&self, focus: Focus<'_, 'a>) -> Result<NodeId> {
        match focus.item()? {
            Item::Node(node) => Ok(*node),
            Item::Atomic(value) => fail("XPTY0020", format!("a path can't start from {value}")),
        }
    }
}

pub(super) fn truth_of(items: &[Item<'_>]) -> Result<bool> {
    match items {
        [] => Ok(false),
        [Item::Node(_), ..] => Ok(true),
        [Item::Atomic(only)] => match only {
            Atomic::Boolean(truth) => Ok(*truth),
            Atomic::Untyped(text) | Atomic::String(_, text) => Ok(!text.is_empty()),
            Atomic::Number(_, number) => Ok(!number.is_zero() && !number.is_nan()),
            Atomic::Other(_) => fail("FORG0006", format!("{only} is neither true nor false")),
        },
        _ => fail(
            "FORG0006",
            format!("a sequence of {} values is neither true nor false", items.len()),
        ),
    }
}
