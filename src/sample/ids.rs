//! Making IDs unique, and IDREFs refer to them.

use foldhash::HashSet;

use super::draft::{Draft, ROOT, Slot, uses};
use super::values::Values;
use crate::datatype::{Builtin, Datatype};
use crate::schema::Components;

/// How many IDs are offered to one reference, whose type may restrict them.
const OFFERS: usize = 20;

pub(super) fn link(schema: &Components, draft: &mut Draft, values: &mut Values<'_>) {
    let slots = draft.slots(schema);
    let mut ids = Ids::default();
    for &(slot, datatype) in slots.iter().filter(|(_, datatype)| datatype.has_id()) {
        ids.claim(draft, values, slot, datatype);
    }
    for &(slot, datatype) in slots.iter().filter(|(_, datatype)| datatype.has_idref()) {
        let text = draft.text(slot).unwrap_or_default();
        let references = values.atoms_of(datatype, text, Builtin::IdRef);
        if references.iter().all(|reference| ids.taken.contains(reference)) {
            continue;
        }
        let refer = |id: &String| vec![&**id; references.len()].join(" ");
        let offers = ids.in_order.iter().cycle().skip(values.up_to(ids.in_order.len()));
        match offers.take(OFFERS).map(refer).find(|text| values.is_valid(datatype, text)) {
            Some(text) => draft.set_text(slot, text),
            None if ids.give(schema, draft, values, &references[0]) => {
                draft.set_text(slot, refer(&references[0]));
            }
            None => draft.drop_if_optional(schema, slot),
        }
    }
}

#[derive(Default)]
struct Ids {
    taken: HashSet<String>,
    in_order: Vec<String>,
    /// No element is left that could be given an ID.
    is_exhausted: bool,
}

impl Ids {
    /// Takes the IDs in a slot, after changing its value if they are taken already.
    fn claim(
        &mut self,
        draft: &mut Draft,
        values: &mut Values<'_>,
        slot: Slot,
        datatype: &Datatype,
    ) {
        let first = draft.text(slot).unwrap_or_default().to_owned();
        let is_free = |values: &mut Values<'_>, text: &str| {
            values.atoms_of(datatype, text, Builtin::Id).iter().all(|id| !self.taken.contains(id))
        };
        let text =
            if is_free(values, &first) { Some(first) } else { values.another(datatype, is_free) };
        if let Some(text) = text {
            values.atoms_of(datatype, &text, Builtin::Id).into_iter().for_each(|id| self.add(id));
            draft.set_text(slot, text);
        }
    }

    fn add(&mut self, id: String) {
        self.taken.insert(id.clone());
        self.in_order.push(id);
    }

    /// Gives `id` to the first element that may have it in an attribute and has none yet.
    fn give(
        &mut self,
        schema: &Components,
        draft: &mut Draft,
        values: &mut Values<'_>,
        id: &str,
    ) -> bool {
        let nodes = if self.is_exhausted { Vec::new() } else { draft.subtree(ROOT) };
        let mut slots = nodes.into_iter().flat_map(|node| {
            uses(schema, draft[node].ty).iter().map(move |&it| Slot { node, attribute: Some(it) })
        });
        let vacant = slots.find(|&slot| {
            let holds_id = |it: &Datatype| it.has_id() && values.is_valid(it, id);
            draft.text(slot).is_none() && draft.datatype(schema, slot).is_some_and(holds_id)
        });
        self.is_exhausted = vacant.is_none();
        if let Some(slot) = vacant {
            draft.set_text(slot, id.to_owned());
            self.add(id.to_owned());
        }
        vacant.is_some()
    }
}
