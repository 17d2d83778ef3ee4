//! Comparing the text of an element or attribute: its type, its IDs, its default or fixed value.

use std::sync::Arc;

use super::{BREAKING, NoteKind, SHIFTED, Shift, UNDECIDED, Walk};
use crate::datatype::{Builtin, Datatype, Variety};
use crate::diagnostic::quoted;
use crate::diff::values::{self, Domain, Relabelling};
use crate::schema::{Components, Parent, TypeId, ValueConstraint, ValueContext};

/// A type with the default or fixed value of a declaration.
type Constrained<'a> = (TypeId, Option<&'a ValueConstraint>);

impl Walk<'_> {
    pub(super) fn texts(&mut self, old: &Domain, new: &Datatype) {
        for loss in values::losses(self.bridge, old, new) {
            let suspect = loss.stated_by.and_then(|ty| self.new.owner(Parent::Type(ty)));
            self.note(NoteKind::Sure(loss.verdict), loss.predicate).suspects.extend(suspect);
            self.work += 1000;
        }
    }

    /// What a change of type does to IDs, and to values as constraints see them.
    pub(super) fn meanings(&mut self, old: &Datatype, new: &Datatype) {
        if values::mean_the_same(self.bridge, old, new) {
            let shift = match values::relabelling(old, new) {
                Relabelling::None => return,
                Relabelling::Slight => Shift::Label,
                Relabelling::Operators => Shift::Value,
            };
            self.note(NoteKind::Shift(shift), "has another built-in type".to_owned());
            return;
        }
        let is_union = |it: &Datatype| match &it.variety {
            Variety::List(item) => matches!(item.variety, Variety::Union(_)),
            variety => matches!(variety, Variety::Union(_)),
        };
        let has_names = new.has_id() || new.has_idref() || (old.has_id() && self.has_references);
        let (kind, predicate) = if new.has_id() && !old.has_id() {
            (BREAKING, "is now an ID, so its values must be unique")
        } else if new.has_idref() && !old.has_idref() {
            (BREAKING, "is now an IDREF, so its values must be IDs in the document")
        } else if old.has_id() && !new.has_id() && self.has_references {
            (BREAKING, "is no longer an ID, so references to it are left dangling")
        } else if has_names && (is_union(old) || is_union(new)) {
            (UNDECIDED, "has other member types, so other values may be IDs or IDREFs")
        } else {
            (SHIFTED, "has a type that compares its values differently")
        };
        self.note(kind, predicate.to_owned());
    }

    /// Compares defaults and fixed values. Returns whether the types' texts are still to compare.
    pub(super) fn value_constraints(
        &mut self,
        (old_ty, old): Constrained,
        (new_ty, new): Constrained,
        is_element: bool,
    ) -> bool {
        let datatypes = self.old.schema.datatype(old_ty).zip(self.new.schema.datatype(new_ty));
        let is_same = match (old, new) {
            (Some(old), Some(new)) => match (&old.value, &new.value) {
                (Some(old), Some(new)) => values::same_value(self.bridge, old, new),
                _ => old.value.is_none() && new.value.is_none() && old.text == new.text,
            },
            _ => old.is_none() && new.is_none(),
        };
        let fixed = old.filter(|it| it.fixed);
        let fixed_domain =
            datatypes.zip(fixed).and_then(|((datatype, _), fixed)| Domain::fixed(datatype, fixed));
        if let Some(new) = new.filter(|it| it.fixed) {
            let is_only = |(ours, theirs): (&Arc<Datatype>, &Arc<Datatype>)| {
                let domain =
                    fixed_domain.clone().unwrap_or_else(|| Domain::of(self.old.schema, ours));
                new.value.as_ref().is_some_and(|it| domain.is_only(self.bridge, theirs, it))
            };
            if !datatypes.map_or(fixed.is_some() && is_same, is_only) {
                let is_alike = fixed.is_some_and(|it| is_same || it.text == new.text);
                let kind = if is_alike { UNDECIDED } else { BREAKING };
                self.note(kind, format!("must now be {}", quoted(&new.text)));
                return false;
            }
        }
        // The default need not suit the type of an alternative.
        if let Some(new) = new.filter(|it| refuses_default(self.new.schema, new_ty, it))
            && old.is_none_or(|it| !refuses_default(self.old.schema, old_ty, it))
        {
            let text = quoted(&new.text);
            self.note(UNDECIDED, format!("has the default {text}, which does not suit its type"));
        } else if !is_same {
            self.default_changed(old.is_some() && is_element, new_ty, new);
        }
        let Some((domain, (_, theirs))) = fixed_domain.zip(datatypes) else { return true };
        self.texts(&domain, theirs);
        false
    }

    pub(super) fn default_changed(
        &mut self,
        filled_empty_element: bool,
        new_ty: TypeId,
        new: Option<&ValueConstraint>,
    ) {
        let schema = self.new.schema;
        let datatype = schema.datatype(new_ty);
        let (kind, predicate) = match (datatype, new) {
            (Some(it), None)
                if filled_empty_element && values::refusal(schema, it, "").is_some() =>
            {
                (BREAKING, "can no longer be empty, as it has no default value")
            }
            (Some(it), Some(_)) if it.has_idref() || it.has_id() => {
                (BREAKING, "has another default, which may not fit the IDs in a document")
            }
            (Some(it), None) if it.has_id() && self.has_references => {
                (BREAKING, "no longer has a default ID, so references to it are left dangling")
            }
            (Some(it), Some(_))
                if it.builtin == Builtin::Entity || it.builtin == Builtin::Entities =>
            {
                (BREAKING, "has another default, which a document may not declare as an entity")
            }
            _ => (SHIFTED, "has another default"),
        };
        self.note(kind, predicate.to_owned());
    }
}

/// Whether an empty element of some type is invalid once it is given a default.
pub(super) fn refuses_default(schema: &Components, ty: TypeId, default: &ValueConstraint) -> bool {
    match schema.datatype(ty) {
        Some(it) => {
            it.check(&default.text, &mut ValueContext::new(schema, &default.scope)).is_err()
        }
        None => !schema[ty].element_content().is_some_and(|it| it.mixed),
    }
}
