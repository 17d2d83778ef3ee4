//! Decides which definition a name refers to (`sch-props-correct`).

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::definitions::Key;
use super::{Definition, Documents, Unit};
use crate::compact::{PrintOptions, print_component};
use crate::diagnostic::{Fault, quoted};
use crate::model::Component;

pub(super) fn choose(
    list: &mut [Definition],
    documents: &Documents,
    faults: &mut Vec<Fault>,
) -> FxHashMap<Key, usize> {
    let redefined: FxHashSet<usize> = list.iter().filter_map(|it| it.original).collect();
    let mut visible = FxHashMap::with_capacity_and_hasher(list.len(), Default::default());
    for index in (0..list.len()).filter(|it| !redefined.contains(it)) {
        let first = match visible.entry(list[index].key) {
            Entry::Occupied(first) => &list[*first.get()],
            Entry::Vacant(entry) => {
                entry.insert(index);
                continue;
            }
        };
        let second = &list[index];
        let misplaced = |it: &Definition| it.redefined_unit.is_some() && it.original.is_none();
        if !(misplaced(first) || misplaced(second) || is_copy(first, second, documents)) {
            faults.push(clash(first.component, second.component));
        }
        list[index].superfluous = true;
    }
    for (index, definition) in list.iter().enumerate() {
        if let Entry::Vacant(entry) = visible.entry(definition.key) {
            entry.insert(index);
            let name = definition.component.name();
            let message = format!("{} redefines its own redefinition", quoted(&name.value));
            faults.push(Fault::error("src-redefine", name.span, message));
        }
    }
    visible
}

pub(super) fn clash(first: &Component, second: &Component) -> Fault {
    let name = second.name();
    let message = format!("the {} {} is defined twice", second.space().noun(), quoted(&name.value));
    Fault::error("sch-props-correct", name.span, message)
        .with_related(first.name().span, "first defined here")
        .with_help("rename or remove one of them")
}

/// Whether two imports brought in the same definition, from two copies of a schema.
fn is_copy(first: &Definition, second: &Definition, documents: &Documents) -> bool {
    let [a, b] = [first, second].map(|definition| &documents.units[definition.site.home]);
    let imported = [a, b].iter().any(|unit| !documents.roots.contains(&unit.whole));
    let text = |unit: &Unit, definition: &Definition| {
        let options = PrintOptions { annotations: false, ..PrintOptions::default() };
        print_component(&unit.model, definition.component.meta().span, &options)
    };
    let defaults = |Unit { model, .. }: &Unit| {
        (model.element_form, model.attribute_form, model.block_default, model.final_default)
    };
    let (ours, theirs) = (&first.component.meta().scope, &second.component.meta().scope);
    let same_prefixes = ours.declarations().all(|it| {
        theirs.resolve(&it.prefix).is_none_or(|uri| Some(uri) == ours.resolve(&it.prefix))
    });
    imported
        && a.whole != b.whole
        && defaults(a) == defaults(b)
        && same_prefixes
        && text(a, first).is_some_and(|ours| Some(ours) == text(b, second))
}
