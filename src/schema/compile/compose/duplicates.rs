//! Decides which definition a name refers to (`sch-props-correct`).

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::definitions::GlobalName;
use super::equivalence::same_definition;
use super::{Definition, Documents, Unit};
use crate::diagnostic::{Fault, quoted};
use crate::model::{Component, SymbolSpace};

pub(super) fn choose(
    list: &mut [Definition],
    documents: &Documents,
    faults: &mut Vec<Fault>,
) -> FxHashMap<GlobalName, usize> {
    let redefined: FxHashSet<usize> = list.iter().filter_map(|it| it.original).collect();
    let mut visible = FxHashMap::with_capacity_and_hasher(list.len(), Default::default());
    let mut order: Vec<usize> = (0..list.len()).filter(|it| !redefined.contains(it)).collect();
    let ranks = documents.depth_first_ranks();
    order.sort_by_key(|&index| ranks[documents.units[list[index].site.home].whole]);
    for index in order {
        let first = match visible.entry(list[index].key) {
            Entry::Occupied(first) => &list[*first.get()],
            Entry::Vacant(entry) => {
                entry.insert(index);
                continue;
            }
        };
        let second = &list[index];
        let misplaced = |it: &Definition| it.redefined_unit.is_some() && it.original.is_none();
        if !misplaced(first) && !misplaced(second) {
            faults.extend(conflict(first, second, documents));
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

/// What is wrong with two definitions of one name, unless they are from two copies of a schema.
fn conflict(first: &Definition, second: &Definition, documents: &Documents) -> Option<Fault> {
    let [a, b] = [first, second].map(|definition| &documents.units[definition.site.home]);
    let (first, second) = (first.component, second.component);
    let mut fault = clash(first, second);
    if a.whole == b.whole {
        // Validation needs only the name of a notation.
        fault.forgivable = first.space() == SymbolSpace::Notation;
        return Some(fault);
    } else if [a, b].iter().all(|it| !documents.is_imported(it) && !it.is_inline) {
        return Some(fault.forgivable());
    } else if is_copy((first, a), (second, b)) {
        return None;
    }
    fault.message += ", in two editions of its namespace";
    fault.help.clear();
    fault.related.clear();
    Some(fault.with_related(first.name().span, "this one is read first, and counts").forgivable())
}

fn is_copy((first, a): (&Component, &Unit), (second, b): (&Component, &Unit)) -> bool {
    let defaults = |Unit { model, .. }: &Unit| {
        (model.element_form, model.attribute_form, model.block_default, model.final_default)
    };
    // Values and expressions may hold prefixes.
    let (ours, theirs) = (&first.meta().scope, &second.meta().scope);
    let same_prefixes = ours.declarations().filter(|it| !it.prefix.is_empty()).all(|it| {
        theirs.resolve(&it.prefix).is_none_or(|uri| Some(uri) == ours.resolve(&it.prefix))
    });
    defaults(a) == defaults(b) && same_prefixes && same_definition(first, second)
}
