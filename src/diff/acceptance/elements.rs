//! Comparing two declarations of an element.

use super::derived::declared;
use super::{BREAKING, NoteKind, Pair, SHIFTED, Shift, Step, UNDECIDED, Walk};
use crate::datatype::Builtin;
use crate::diagnostic::quoted;
use crate::diff::same_test;
use crate::model::{Methods, SymbolSpace};
use crate::schema::{Alternative, ElementDeclaration, ElementId, TypeId, ValueConstraint};

impl Walk<'_> {
    /// Any global element can be the root of a document.
    pub(super) fn roots(&mut self) {
        let (old, new) = (self.old.schema, self.new.schema);
        let mut roots: Vec<ElementId> = old.globals.elements.values().copied().collect();
        roots.retain(|&root| !old[root].is_abstract);
        roots.sort_by_key(|&root| old[root].origin.span);
        for root in roots {
            let (key, name) =
                (self.old.key(SymbolSpace::Element, old[root].name), old.show(old[root].name));
            match self.new.find(&key).map(|name| new.globals.elements[&name]) {
                Some(counterpart) => {
                    self.descend(Pair::Elements(root, Some(counterpart)), Step::Element(name))
                }
                None => {
                    _ = self
                        .note(
                            BREAKING,
                            format!("{} is no longer accepted as a root", quoted(&name)),
                        )
                        .concerns(key)
                }
            }
        }
    }

    pub(super) fn elements(&mut self, old_id: ElementId, new_id: Option<ElementId>) {
        let old = &self.old.schema[old_id];
        let new = new_id.map(|id| &self.new.schema[id]);
        if old.is_abstract {
            return;
        } else if new.is_some_and(|new| new.is_abstract) {
            self.note(BREAKING, "is now abstract".to_owned());
            return;
        }
        let (old_value, new_value) = (old.value.as_deref(), new.and_then(|it| it.value.as_deref()));
        let is_fixed = |value: Option<&ValueConstraint>| value.is_some_and(|it| it.fixed);
        // An element with a fixed value can't be nil.
        let loses_nil =
            |it: &ElementDeclaration| !it.nillable || (is_fixed(new_value) && !is_fixed(old_value));
        if old.nillable && new.is_some_and(loses_nil) {
            self.note(BREAKING, "no longer accepts `xsi:nil`".to_owned());
        } else if !old.nillable && new.is_some_and(|new| new.nillable) {
            self.note(NoteKind::Shift(Shift::Nillable), "is now nillable".to_owned());
        } else if old.nillable && new.is_none() {
            self.note(SHIFTED, "is no longer nil when it has `xsi:nil`".to_owned());
        }
        let new_alternatives = new.map_or(&[][..], |new| &new.alternatives);
        for (old_ty, new_ty) in self.type_choices(
            (old.ty, &old.alternatives),
            (new.map_or(TypeId::ANY, |it| it.ty), new_alternatives),
        ) {
            let with_text = self.value_constraints((old_ty, old_value), (new_ty, new_value), true);
            self.descend(Pair::Types(old_ty, new_ty, with_text), Step::None);
            let ours = declared(self.old.schema, old_ty, old.block);
            let blocked = new.map_or(Methods::NONE, |it| it.block);
            self.descend_to_derived(ours, declared(self.new.schema, new_ty, blocked));
            if let Some(value) =
                new_value.filter(|new| old_value.is_none_or(|it| it.text != new.text))
            {
                self.default_in_derived(ours, value);
            }
        }
        self.constraints(old_id, new_id);
    }

    /// The pairs of types that one element can be given by two type tables.
    fn type_choices(
        &mut self,
        old: (TypeId, &[Alternative]),
        new: (TypeId, &[Alternative]),
    ) -> Vec<(TypeId, TypeId)> {
        let types = |(declared, table): (TypeId, &[Alternative])| match table {
            [] => vec![declared],
            _ => table.iter().map(|it| it.ty).collect(),
        };
        let same = |(old, new): (&Alternative, &Alternative)| match (&old.test, &new.test) {
            (Some(old), Some(new)) => same_test(self.bridge, old, new),
            (old, new) => old.is_none() && new.is_none(),
        };
        let (ours, theirs) = (types(old), types(new));
        let is_possible = |&(ty, _): &(TypeId, TypeId)| ty != TypeId::builtin(Builtin::Error);
        if let [only] = theirs[..] {
            return ours.into_iter().map(|ty| (ty, only)).filter(is_possible).collect();
        } else if old.1.len() == new.1.len() && old.1.iter().zip(new.1).all(same) {
            return ours.into_iter().zip(theirs).filter(is_possible).collect();
        }
        self.note(UNDECIDED, "has other alternatives, which may give it another type".to_owned());
        Vec::new()
    }
}
