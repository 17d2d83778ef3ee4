//! Evaluating an expression, by walking its tree.

mod items;
mod join;
mod operands;
mod operators;
mod paths;

use std::cell::{OnceCell, RefCell};
use std::ops::Deref;

use super::budget::Budget;
use super::error::{Result, fail};
use super::subtree::Subtree;
use super::syntax::{Expr, ExprId, ExprNode, RangeBinding};
use super::value::{Atomic, AtomicSet, Item, Sequence, sequence, single};
use super::{DynamicContext, Expression};
use crate::datatype::Value;
use crate::limits::Limit;

/// One evaluation. The first error ends it.
pub(super) struct Evaluator<'a> {
    pub expression: &'a Expression,
    pub nodes: Subtree<'a>,
    pub dynamic: &'a DynamicContext,
    pub budget: Budget,
    value: Option<&'a Value>,
    variables: RefCell<Vec<Item<'a>>>,
    caches: Vec<LoopCache<'a>>,
}

/// What has been worked out of an expression that is the same in every round of a loop.
#[derive(Default)]
struct LoopCache<'a> {
    items: OnceCell<Sequence<'a>>,
    atomized: OnceCell<Sequence<'a>>,
    set: OnceCell<AtomicSet<'a>>,
    index: OnceCell<join::JoinIndex<'a>>,
}

/// A sequence that is only read, so that a cached one need not be copied.
enum Items<'s, 'a> {
    Cached(&'s [Item<'a>]),
    Fresh(Sequence<'a>),
}

impl<'a> Deref for Items<'_, 'a> {
    type Target = [Item<'a>];

    fn deref(&self) -> &[Item<'a>] {
        match self {
            Items::Cached(items) => items,
            Items::Fresh(items) => items,
        }
    }
}

/// The context item and where it stands.
#[derive(Clone, Copy)]
pub(super) struct Focus<'s, 'a> {
    item: Option<&'s Item<'a>>,
    pub position: usize,
    pub size: usize,
}

impl<'s, 'a> Focus<'s, 'a> {
    /// On each of `items` in turn.
    fn each(items: &'s [Item<'a>]) -> impl Iterator<Item = Focus<'s, 'a>> {
        let focus = |(item, position)| Focus { item: Some(item), position, size: items.len() };
        items.iter().zip(1..).map(focus)
    }

    #[inline]
    pub fn item(self) -> Result<&'s Item<'a>> {
        let message = "a facet has no context item; `$value` holds its value";
        self.item.map_or_else(|| fail("XPDY0002", message), Ok)
    }
}

fn get_or_make<T>(cell: &OnceCell<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(value) => Ok(value),
        None => make().map(|value| cell.get_or_init(|| value)),
    }
}

impl<'a> Evaluator<'a> {
    #[inline]
    pub fn new(
        expression: &'a Expression,
        nodes: Subtree<'a>,
        value: Option<&'a Value>,
        dynamic: &'a DynamicContext,
    ) -> Evaluator<'a> {
        let budget = Budget::new(dynamic.limits.get(Limit::AssertionSteps));
        let mut caches = Vec::new();
        if expression.syntax.caches > 0 {
            caches.resize_with(expression.syntax.caches, LoopCache::default);
        }
        let variables = RefCell::default();
        Evaluator { expression, nodes, dynamic, budget, value, variables, caches }
    }

    /// The effective boolean value of the whole expression.
    pub fn test(&self) -> Result<bool> {
        self.at_root(Self::truth)
    }

    pub fn at_root<T>(&self, run: impl FnOnce(&Self, ExprId, Focus<'_, 'a>) -> T) -> T {
        let root = self.nodes.root.map(Item::Node);
        run(
            self,
            self.expression.syntax.root(),
            Focus { item: root.as_ref(), position: 1, size: 1 },
        )
    }

    fn node(&self, id: ExprId) -> &'a ExprNode {
        &self.expression.syntax.nodes[id]
    }

    fn cache(&self, id: ExprId) -> Option<&LoopCache<'a>> {
        self.node(id).cache.map(|slot| &self.caches[slot])
    }

    pub fn evaluate(&self, id: ExprId, focus: Focus<'_, 'a>) -> Result<Sequence<'a>> {
        match self.items(id, focus)? {
            Items::Fresh(items) => Ok(items),
            Items::Cached(items) => {
                self.budget.spend_on_items(items.len())?;
                Ok(items.into())
            }
        }
    }

    fn items(&self, id: ExprId, focus: Focus<'_, 'a>) -> Result<Items<'_, 'a>> {
        self.budget.spend(1)?;
        let node = self.node(id);
        let compute = || node.with_stack(|| self.compute(&node.expr, focus));
        match self.cache(id) {
            Some(cache) => get_or_make(&cache.items, compute).map(|items| Items::Cached(items)),
            None => compute().map(Items::Fresh),
        }
    }

    fn compute(&self, expr: &'a Expr, focus: Focus<'_, 'a>) -> Result<Sequence<'a>> {
        match expr {
            Expr::Literal(atom) => Ok(single(Atomic::borrowed(atom))),
            Expr::Error(failure) => Err(failure.clone()),
            Expr::Value => {
                let atoms = self.value.map_or(&[][..], Value::atoms);
                self.budget.spend_on_items(atoms.len())?;
                Ok(sequence(atoms.iter().map(Atomic::borrowed)))
            }
            Expr::Variable(slot) => Ok(single(self.variables.borrow()[*slot].clone())),
            Expr::ContextItem => Ok(single(focus.item()?.clone())),
            Expr::Root => self.context_node(focus).and_then(|_| {
                let message = "no document is above the element: start the path with `.` or a name";
                fail("XPDY0050", message)
            }),
            Expr::Sequence(parts) => {
                let mut all = Sequence::new();
                parts.iter().try_for_each(|&part| self.append(part, focus, &mut all))?;
                Ok(all)
            }
            Expr::For(binding) => {
                let mut all = Sequence::new();
                self.search(*binding, focus, |body| {
                    self.append(body, focus, &mut all).map(|()| false)
                })?;
                Ok(all)
            }
            Expr::Some(_) | Expr::Every(_) | Expr::Or(_) | Expr::And(_) => {
                self.compute_truth(expr, focus).map(single)
            }
            Expr::If(cases, otherwise) => {
                self.evaluate(self.branch(cases, *otherwise, focus)?, focus)
            }
            Expr::Compare(kind, comparison, operands) => {
                self.compare(*kind, *comparison, *operands, focus).map(sequence)
            }
            Expr::Range(bounds) => self.range(*bounds, focus),
            Expr::Arithmetic(first, rest) => self.arithmetic(*first, rest, focus).map(sequence),
            Expr::Sign { negative, operand } => self.sign(*negative, *operand, focus).map(sequence),
            Expr::Combine(first, rest) => self.combine(*first, rest, focus),
            Expr::InstanceOf(operand, ty) => {
                Ok(single(ty.matches(&self.evaluate(*operand, focus)?, self.nodes)))
            }
            Expr::Treat(operand, ty) => match self.evaluate(*operand, focus)? {
                items if ty.matches(&items, self.nodes) => Ok(items),
                _ => fail("XPDY0050", "the value is not of the type that `treat as` names"),
            },
            Expr::Cast(cast) => self.cast(*cast, focus).map(sequence),
            Expr::Castable(cast) => self.is_castable(*cast, focus).map(single),
            Expr::Path(first, steps) => self.path(*first, steps, focus),
            Expr::Step(step) => self.step(step, focus, usize::MAX),
            Expr::Filter(base, predicates) => self.filter(*base, predicates, focus),
            Expr::Call(call) => call.function.call(self, call, focus),
        }
    }

    /// The result of the first case whose condition is true.
    fn branch(
        &self,
        cases: &[(ExprId, ExprId)],
        otherwise: ExprId,
        focus: Focus<'_, 'a>,
    ) -> Result<ExprId> {
        let case = first(cases, |&&(condition, _)| self.truth(condition, focus))?;
        Ok(case.map_or(otherwise, |case| case.1))
    }

    fn append(&self, id: ExprId, focus: Focus<'_, 'a>, all: &mut Sequence<'a>) -> Result<()> {
        let items = self.evaluate(id, focus)?;
        self.budget.spend_on_items(items.len())?;
        all.extend(items);
        Ok(())
    }

    /// Whether `holds` is true of the body for some value of the variable.
    fn search(
        &self,
        binding: RangeBinding,
        focus: Focus<'_, 'a>,
        mut holds: impl FnMut(ExprId) -> Result<bool>,
    ) -> Result<bool> {
        any(&*self.items(binding.source, focus)?, |item| {
            self.variables.borrow_mut().push(item.clone());
            let result = holds(binding.body);
            self.variables.borrow_mut().pop();
            result
        })
    }
}

fn first<T>(
    all: impl IntoIterator<Item = T>,
    mut holds: impl FnMut(&T) -> Result<bool>,
) -> Result<Option<T>> {
    for one in all {
        if holds(&one)? {
            return Ok(Some(one));
        }
    }
    Ok(None)
}

/// As `Iterator::any`, for a test that can fail.
pub(super) fn any<T: Copy>(
    all: impl IntoIterator<Item = T>,
    mut holds: impl FnMut(T) -> Result<bool>,
) -> Result<bool> {
    Ok(first(all, |&one| holds(one))?.is_some())
}
