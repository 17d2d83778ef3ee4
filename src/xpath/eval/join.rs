//! `item[@id = $ref]` in a loop over `$ref`. The items are indexed by their keys once, so that the
//! loop takes linear time.

use super::{Evaluator, Focus, get_or_make};
use crate::xpath::error::Result;
use crate::xpath::syntax::{ComparisonKind, Expr, ExprId};
use crate::xpath::value::{AtomicSet, Comparison, Item, Sequence, atomics};

pub(super) struct JoinIndex<'a> {
    keys: AtomicSet<'a>,
    /// For each of the keys, the items that have it.
    holders: Vec<Vec<usize>>,
}

impl<'a> Evaluator<'a> {
    /// Those of `items`, the value of `base`, that can pass `predicate`, if an index can tell.
    pub(super) fn candidates(
        &self,
        base: ExprId,
        items: &[Item<'a>],
        predicate: ExprId,
    ) -> Result<Option<Sequence<'a>>> {
        let (Some(cache), Some((key, sought)), Some(focus)) =
            (self.cache(base), self.join_operands(predicate), Focus::each(items).next())
        else {
            return Ok(None);
        };
        let index = get_or_make(&cache.index, || self.index(items, key))?;
        let mut positions = Vec::new();
        for value in atomics(&self.atomized(sought, focus)?) {
            if !index.keys.can_look_up(value) {
                return Ok(None);
            } else if let Some(key) = index.keys.position(value, &self.budget)? {
                self.budget.spend_on_items(index.holders[key].len())?;
                positions.extend_from_slice(&index.holders[key]);
            }
        }
        positions.sort_unstable();
        positions.dedup();
        Ok(Some(positions.into_iter().map(|position| items[position].clone()).collect()))
    }

    /// Of an equation, the side that depends on the item alone and the side that doesn't on it.
    fn join_operands(&self, predicate: ExprId) -> Option<(ExprId, ExprId)> {
        let node = self.node(predicate);
        let Expr::Compare(
            ComparisonKind::Value | ComparisonKind::General,
            Comparison::Equal,
            [a, b],
        ) = node.expr
        else {
            return None;
        };
        [(a, b), (b, a)].into_iter().filter(|_| !node.properties.uses_position).find(
            |&(key, sought)| {
                self.node(key).properties.outermost_variable.is_none()
                    && !self.node(sought).properties.uses_focus
            },
        )
    }

    fn index(&self, items: &[Item<'a>], key: ExprId) -> Result<JoinIndex<'a>> {
        let (mut values, mut owners) = (Vec::new(), Vec::new());
        for (position, focus) in Focus::each(items).enumerate() {
            let own = self.atomized(key, focus)?;
            self.budget.spend_on_items(3 * own.len())?;
            values.extend_from_slice(&own);
            owners.resize(values.len(), position);
        }
        let keys = AtomicSet::new(&values, &self.budget)?;
        let mut holders = vec![Vec::new(); values.len()];
        for (value, owner) in atomics(&values).zip(owners) {
            if let Some(key) = keys.position(value, &self.budget)? {
                holders[key].push(owner);
            }
        }
        Ok(JoinIndex { keys, holders })
    }
}
