//! Making IDs unique, and IDREFs refer to them.

use foldhash::HashSet;

use super::draft::{Draft, ROOT, ValuePlace, uses};
use super::values::Values;
use crate::datatype::{Builtin, Datatype};
use crate::schema::Components;

/// How many IDs are offered to one reference, whose type may restrict them.
const OFFERS: usize = 20;

pub(super) fn link(schema: &Components, draft: &mut Draft, values: &mut Values<'_>) {
    let mut places = draft.places(schema);
    // A value that can't be changed must get its ID first.
    places.sort_by_key(|&(place, _)| !draft.is_fixed(schema, place));
    let mut ids = Ids::default();
    for &(place, datatype) in places.iter().filter(|(_, datatype)| datatype.has_id()) {
        ids.claim(draft, values, place, datatype);
    }
    for &(place, datatype) in places.iter().filter(|(_, datatype)| datatype.has_idref()) {
        let text = draft.text(place).unwrap_or_default();
        let references = values.atoms_of(datatype, text, Builtin::IdRef);
        if references.iter().all(|reference| ids.taken.contains(reference)) {
            continue;
        }
        let refer = |id: &String| vec![&**id; references.len()].join(" ");
        let offers = ids.in_order.iter().cycle().skip(values.up_to(ids.in_order.len()));
        let most = if draft.is_fixed(schema, place) { 0 } else { OFFERS };
        match offers.take(most).map(refer).find(|text| values.is_valid(datatype, text)) {
            Some(text) => draft.set_text(place, text),
            None if ids.give(schema, draft, values, &references[0]) => {
                draft.set_text(place, refer(&references[0]));
            }
            None => draft.drop_if_optional(schema, place),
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
    /// Takes the IDs in a place, after changing its value if they are taken already.
    fn claim(
        &mut self,
        draft: &mut Draft,
        values: &mut Values<'_>,
        place: ValuePlace,
        datatype: &Datatype,
    ) {
        let first = draft.text(place).unwrap_or_default().to_owned();
        let is_free = |values: &mut Values<'_>, text: &str| {
            values.atoms_of(datatype, text, Builtin::Id).iter().all(|id| !self.taken.contains(id))
        };
        let text = if draft.is_given(place) || is_free(values, &first) {
            Some(first)
        } else {
            values.another(datatype, is_free)
        };
        if let Some(text) = text {
            values.atoms_of(datatype, &text, Builtin::Id).into_iter().for_each(|id| self.add(id));
            draft.set_text(place, text);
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
        let mut places = nodes.into_iter().flat_map(|node| {
            uses(schema, draft[node].ty)
                .iter()
                .map(move |&it| ValuePlace { node, attribute: Some(it) })
        });
        let vacant = places.find(|&place| {
            let holds_id = |it: &Datatype| it.has_id() && values.is_valid(it, id);
            draft.text(place).is_none() && draft.datatype(schema, place).is_some_and(holds_id)
        });
        self.is_exhausted = vacant.is_none();
        if let Some(place) = vacant {
            draft.set_text(place, id.to_owned());
            self.add(id.to_owned());
        }
        vacant.is_some()
    }
}
