//! Paths, predicates and the operators on sets of nodes.

use smallvec::{SmallVec, smallvec};

use super::items::truth_of;
use super::{Evaluator, Focus, any};
use crate::xpath::error::{Result, fail, type_error};
use crate::xpath::syntax::{Expr, ExprId, SetOperator, Step};
use crate::xpath::tree::NamedNodes;
use crate::xpath::value::{Atomic, Item, Number, Sequence, sequence};

impl<'a> Evaluator<'a> {
    /// Whether there is any item. A path stops at the first that it finds.
    pub fn exists(&self, id: ExprId, focus: Focus<'_, 'a>) -> Result<bool> {
        let node = self.node(id);
        match &node.expr {
            _ if node.cache.is_some() => Ok(!self.items(id, focus)?.is_empty()),
            Expr::Step(step) => match self.named_nodes(step, focus)? {
                Some(mut nodes) => Ok(nodes.next().is_some()),
                None => Ok(!node.with_stack(|| self.step(step, focus, 1))?.is_empty()),
            },
            Expr::Combine(first, rest)
                if rest.iter().all(|it| it.0 == SetOperator::Union)
                    && rest
                        .iter()
                        .map(|it| it.1)
                        .chain([*first])
                        .all(|it| self.node(it).properties.gives_only_nodes) =>
            {
                node.with_stack(|| {
                    Ok(self.exists(*first, focus)? || any(rest, |it| self.exists(it.1, focus))?)
                })
            }
            Expr::Path(first, steps) if let [before @ .., last] = &steps[..] => {
                node.with_stack(|| {
                    let starts = self.path(*first, before, focus)?;
                    check_starts(&starts)?;
                    any(Focus::each(&starts), |focus| self.exists(*last, focus))
                })
            }
            _ => Ok(!self.items(id, focus)?.is_empty()),
        }
    }

    /// The nodes of a step such as `a`, `@a` or `.//a`, in document order. `None` for other steps.
    #[inline]
    pub(super) fn named_nodes(
        &self,
        step: &Step,
        focus: Focus<'_, 'a>,
    ) -> Result<Option<NamedNodes<'_>>> {
        let (Some(name), []) = (step.exact_name(), &step.predicates[..]) else { return Ok(None) };
        let nodes =
            self.nodes.tree.named_nodes(step.axis, self.context_node(focus)?, name, &self.budget);
        Ok(Some(nodes))
    }

    pub(super) fn path(
        &self,
        first: ExprId,
        steps: &[ExprId],
        focus: Focus<'_, 'a>,
    ) -> Result<Sequence<'a>> {
        steps.iter().try_fold(self.evaluate(first, focus)?, |starts, &step| {
            check_starts(&starts)?;
            let mut found = Sequence::new();
            for focus in Focus::each(&starts) {
                match &self.node(step).expr {
                    Expr::Step(step) => self.append_step(step, focus, usize::MAX, &mut found)?,
                    _ => self.append(step, focus, &mut found)?,
                }
            }
            match found.iter().filter_map(Item::as_node).count() {
                0 => Ok(found),
                nodes if nodes == found.len() => self.in_document_order(found),
                _ => fail("XPTY0018", "a path gives both nodes and values"),
            }
        })
    }

    /// Most paths find their nodes in order, and need no sorting.
    fn in_document_order(&self, mut nodes: Sequence<'a>) -> Result<Sequence<'a>> {
        if !nodes.is_sorted_by(|a, b| a.as_node() < b.as_node()) {
            self.budget.spend_on_items(nodes.len())?;
            nodes.sort_by_key(Item::as_node);
            nodes.dedup_by_key(|item| item.as_node());
        }
        Ok(nodes)
    }

    /// The nodes of a step, in document order. It may stop once it has `wanted` of them.
    pub(super) fn step(
        &self,
        step: &Step,
        focus: Focus<'_, 'a>,
        wanted: usize,
    ) -> Result<Sequence<'a>> {
        let mut found = Sequence::new();
        self.append_step(step, focus, wanted, &mut found)?;
        Ok(found)
    }

    /// Predicates are tried on each node as it is met, up to the first that calls `last()`. So
    /// `following-sibling::a[1]` looks no further than it must.
    fn append_step(
        &self,
        step: &Step,
        focus: Focus<'_, 'a>,
        wanted: usize,
        found: &mut Sequence<'a>,
    ) -> Result<()> {
        let start = found.len();
        if let Some(nodes) = self.named_nodes(step, focus)? {
            found.extend(nodes.take(wanted).map(Item::Node));
            return self.budget.spend_on_items(found.len() - start);
        }
        let streamed =
            step.predicates.iter().take_while(|&&it| !self.node(it).properties.uses_size);
        let (streamed, delayed) = step.predicates.split_at(streamed.count());
        let mut positions: SmallVec<[usize; 2]> = smallvec![0; streamed.len()];
        self.nodes.walk(step.axis, self.context_node(focus)?, &self.budget, &mut |node| {
            if !step.test.matches(node, self.nodes) {
                return Ok(true);
            }
            let (item, mut goes_on) = (Item::Node(node), true);
            for (&predicate, position) in streamed.iter().zip(&mut positions) {
                *position += 1;
                if !self
                    .passes(predicate, Focus { item: Some(&item), position: *position, size: 0 })?
                {
                    return Ok(goes_on);
                }
                goes_on &= !self.is_fixed_position(predicate);
            }
            self.budget.spend_on_items(1)?;
            found.push(item);
            Ok(goes_on && (found.len() - start < wanted || !delayed.is_empty()))
        })?;
        if !delayed.is_empty() {
            let candidates: Vec<_> = found.drain(start..).collect();
            found.extend(self.select(&candidates, delayed)?);
        }
        if step.axis.is_reverse() {
            found[start..].reverse();
        }
        Ok(())
    }

    fn is_fixed_position(&self, predicate: ExprId) -> bool {
        matches!(&self.node(predicate).expr, Expr::Literal(it) if it.builtin.is_integer())
    }

    pub(super) fn filter(
        &self,
        base: ExprId,
        predicates: &[ExprId],
        focus: Focus<'_, 'a>,
    ) -> Result<Sequence<'a>> {
        let items = self.items(base, focus)?;
        let candidates = self.candidates(base, &items, predicates[0])?;
        self.select(candidates.as_deref().unwrap_or(&items), predicates)
    }

    fn select(&self, items: &[Item<'a>], predicates: &[ExprId]) -> Result<Sequence<'a>> {
        let mut selected: Option<Sequence<'a>> = None;
        for &predicate in predicates {
            selected = Some(self.select_by(selected.as_deref().unwrap_or(items), predicate)?);
        }
        Ok(selected.unwrap_or_default())
    }

    fn select_by(&self, items: &[Item<'a>], predicate: ExprId) -> Result<Sequence<'a>> {
        let mut selected = Sequence::new();
        // `$list[$i]` goes straight to its item.
        if let Some(focus) = Focus::each(items).next()
            && !self.node(predicate).properties.uses_focus
            && let [Item::Atomic(Atomic::Number(_, Number::Small(position)))] =
                *self.items(predicate, focus)?
        {
            let index = usize::try_from(position).ok().and_then(|position| position.checked_sub(1));
            return Ok(sequence(index.and_then(|index| items.get(index)).cloned()));
        }
        for focus in Focus::each(items) {
            if self.passes(predicate, focus)? {
                self.budget.spend_on_items(1)?;
                selected.push(focus.item()?.clone());
            }
        }
        Ok(selected)
    }

    /// A number is a position, and anything else a condition.
    fn passes(&self, predicate: ExprId, focus: Focus<'_, 'a>) -> Result<bool> {
        if self.node(predicate).properties.gives_no_number {
            return self.truth(predicate, focus);
        }
        match &*self.items(predicate, focus)? {
            [Item::Atomic(Atomic::Number(_, number))] => Ok(number
                .compare(&Number::Small(focus.position as i64))
                .is_some_and(|it| it.is_eq())),
            items => truth_of(items),
        }
    }

    pub(super) fn combine(
        &self,
        first: ExprId,
        rest: &[(SetOperator, ExprId)],
        focus: Focus<'_, 'a>,
    ) -> Result<Sequence<'a>> {
        let operand = |id| match self.evaluate(id, focus)? {
            nodes if nodes.iter().all(|it| it.as_node().is_some()) => self.in_document_order(nodes),
            _ => type_error("`|`, `union`, `intersect` and `except` take nodes, not values"),
        };
        let mut nodes = operand(first)?;
        for &(operator, other) in rest {
            let others = operand(other)?;
            if operator == SetOperator::Union {
                self.budget.spend_on_items(others.len())?;
                nodes.extend(others);
            } else {
                self.budget.spend(nodes.len())?;
                let is_shared = |it: &Item<'_>| {
                    others.binary_search_by_key(&it.as_node(), Item::as_node).is_ok()
                };
                nodes.retain(|item| is_shared(item) == (operator == SetOperator::Intersect));
            }
        }
        self.in_document_order(nodes)
    }
}

fn check_starts(starts: &[Item<'_>]) -> Result<()> {
    match starts.iter().find_map(Item::as_atomic) {
        Some(value) => fail("XPTY0019", format!("a `/` can't follow {value}")),
        None => Ok(()),
    }
}
