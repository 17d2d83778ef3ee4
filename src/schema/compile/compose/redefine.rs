//! Pairs each child of `redefine` with the definition that it replaces (`src-expredef`).

use std::collections::VecDeque;
use std::collections::hash_map::Entry;
use std::mem::discriminant;

use rustc_hash::FxHashMap;

use super::definitions::GlobalName;
use super::{Definition, Documents};
use crate::diagnostic::{Fault, quoted};

pub(super) fn link(list: &mut [Definition], documents: &Documents, faults: &mut Vec<Fault>) {
    if list.iter().all(|definition| definition.redefined_unit.is_none()) {
        return;
    }
    let mut by_name: FxHashMap<GlobalName, Vec<usize>> = FxHashMap::default();
    for (index, definition) in list.iter().enumerate() {
        by_name.entry(definition.key).or_default().push(index);
    }
    let mut reach = (None, FxHashMap::default());
    for index in 0..list.len() {
        let Definition { key, component, site, redefined_unit: Some(target), .. } = list[index]
        else {
            continue;
        };
        if reach.0 != Some((site.unit, target)) {
            reach = (Some((site.unit, target)), distances(documents, site.unit, target));
        }
        // If the other document has redefined the name itself, that is what it offers.
        let rank = |&other: &usize| {
            let definition = &list[other];
            let distance = reach.1.get(&definition.site.unit).filter(|_| other != index)?;
            let same_kind = discriminant(definition.component) == discriminant(component);
            same_kind.then_some((definition.redefined_unit.is_none(), *distance, other))
        };
        let original = by_name[&key].iter().filter_map(rank).min().map(|(_, _, other)| other);
        list[index].original = original;
        if original.is_none() && !documents.incomplete.contains(&documents.units[target].namespace)
        {
            let name = component.name();
            let message = format!(
                "the redefined schema has no such {} as {}",
                key.0.noun(),
                quoted(&name.value)
            );
            let help = "define new components outside the `redefine`";
            faults.push(Fault::error("src-expredef", name.span, message).with_help(help));
        }
    }
}

/// How many inclusions from `target` each unit is, on ways that don't lead back through `from`.
fn distances(documents: &Documents, from: usize, target: usize) -> FxHashMap<usize, usize> {
    let mut distances = FxHashMap::default();
    let mut queue = VecDeque::from([(target, 0)]);
    while let Some((unit, distance)) = queue.pop_front() {
        if unit != from
            && let Entry::Vacant(entry) = distances.entry(unit)
        {
            entry.insert(distance);
            queue.extend(documents.units[unit].inclusions().map(|(_, next)| (next, distance + 1)));
        }
    }
    distances
}
