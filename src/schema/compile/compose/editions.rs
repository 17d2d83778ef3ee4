//! Several editions of one namespace, which different imports bring in.
//!
//! libxml2 and Xerces read documents depth first, and skip an import of a namespace that they have
//! met. So where editions clash, lenient loading prefers the one that they would keep.

use rustc_hash::FxHashSet;

use super::Documents;
use crate::diagnostic::Span;
use crate::model::Item;
use crate::names::{Names, NamespaceId};

impl Documents {
    /// For each unit, its place in depth-first order.
    pub(super) fn depth_first_ranks(&self) -> Vec<usize> {
        let mut ranks = vec![usize::MAX; self.units.len()];
        let mut pending: Vec<usize> = self.roots.iter().rev().copied().collect();
        let mut next = 0..;
        while let Some(unit) = pending.pop() {
            if ranks[unit] == usize::MAX {
                ranks[unit] = next.next().unwrap_or_default();
                pending.extend(self.units[unit].links.iter().rev().map(|link| link.target));
            }
        }
        ranks
    }

    /// The places of the imports that lead to anything but the first edition of their namespace.
    pub fn later_imports(&self, names: &Names) -> FxHashSet<Span> {
        let mut later = FxHashSet::default();
        let mut met: FxHashSet<NamespaceId> =
            self.roots.iter().map(|&root| self.units[root].namespace).collect();
        let mut reached: FxHashSet<usize> = self.roots.iter().copied().collect();
        let items_of =
            |unit: usize| (0..self.units[unit].model.items.len()).map(move |it| (unit, it));
        let mut pending: Vec<_> = self.roots.iter().rev().map(|&root| items_of(root)).collect();
        while let Some(items) = pending.last_mut() {
            let Some((unit, index)) = items.next() else {
                pending.pop();
                continue;
            };
            let unit = &self.units[unit];
            let link = unit.links.binary_search_by_key(&index, |link| link.item).ok();
            let target = link.map(|it| unit.links[it].target);
            if target.is_some_and(|it| reached.contains(&it)) {
                continue;
            }
            if let Item::Import(import) = &unit.model.items[index]
                && import.location.is_some()
                && names
                    .find_namespace(import.namespace.as_ref().map_or("", |it| &it.value))
                    .is_some_and(|it| met.contains(&it))
            {
                later.insert(import.meta.head);
            } else if let Some(target) = target {
                reached.insert(target);
                met.insert(self.units[target].namespace);
                pending.push(items_of(target));
            }
        }
        later
    }
}
