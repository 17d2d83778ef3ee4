//! Comparing two declarations of an element, and the types that `xsi:type` may give it.

use rustc_hash::FxHashSet;

use super::{BREAKING, NoteKind, Pair, Step, UNDECIDED, Walk};
use crate::diagnostic::quoted;
use crate::diff::same_test;
use crate::model::{Methods, SymbolSpace};
use crate::schema::{Alternative, Components, ElementId, Parent, TypeId, Variety};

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
        if old.nillable && new.is_some_and(|new| !new.nillable) {
            self.note(BREAKING, "no longer accepts `xsi:nil`".to_owned());
        }
        let new_alternatives = new.map_or(&[][..], |new| &new.alternatives);
        for (old_ty, new_ty) in self.type_choices(
            (old.ty, &old.alternatives),
            (new.map_or(TypeId::ANY, |it| it.ty), new_alternatives),
        ) {
            let with_text = self.value_constraints(
                (old_ty, old.value.as_deref()),
                (new_ty, new.and_then(|it| it.value.as_deref())),
                true,
            );
            self.descend(Pair::Types(old_ty, new_ty, with_text), Step::None);
            if old_ty == TypeId::ANY || !old_ty.is_builtin() {
                let ours = (old_ty, blocked(self.old.schema, old.block, old_ty));
                let theirs = (
                    new_ty,
                    blocked(self.new.schema, new.map_or(Methods::NONE, |it| it.block), new_ty),
                );
                self.descend(Pair::Derived(ours, theirs), Step::None);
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
        if let [only] = theirs[..] {
            return ours.into_iter().map(|ty| (ty, only)).collect();
        } else if old.1.len() == new.1.len() && old.1.iter().zip(new.1).all(same) {
            return ours.into_iter().zip(theirs).collect();
        }
        self.note(UNDECIDED, "has other alternatives, which may give it another type".to_owned());
        Vec::new()
    }

    pub(super) fn derived_types(
        &mut self,
        (old_ty, old_blocked): (TypeId, Methods),
        (new_ty, new_blocked): (TypeId, Methods),
    ) {
        let (old, new) = (self.old.schema, self.new.schema);
        for ty in self.descendants(old_ty) {
            let Some(name) = old[ty].name.filter(|_| old[ty].parent == Parent::Schema) else {
                continue;
            };
            if old[ty].complex().is_some_and(|it| it.is_abstract)
                || !old.derives(ty, old_ty, old_blocked)
            {
                continue;
            }
            let (key, name) = (self.old.key(SymbolSpace::Type, name), old.show(name));
            let counterpart = self.new.find(&key).map(|name| new.globals.types[&name]);
            match counterpart.filter(|&it| new.derives(it, new_ty, new_blocked)) {
                Some(counterpart) => {
                    self.descend(Pair::Types(ty, counterpart, true), Step::XsiType(name))
                }
                None => {
                    let is_incidental = old_ty == TypeId::ANY && counterpart.is_none();
                    let kind = if is_incidental { NoteKind::Unreplaced(ty) } else { BREAKING };
                    let bases =
                        old.ancestry(ty).filter_map(|base| self.old.owner(Parent::Type(base)));
                    let bases: Vec<_> = bases.collect();
                    let note = self
                        .note(kind, format!("no longer accepts {} in `xsi:type`", quoted(&name)));
                    note.concerns(key).suspects.extend(bases);
                }
            }
        }
    }

    /// The old schema's own types that derive from one, or from its members.
    fn descendants(&mut self, ty: TypeId) -> Vec<TypeId> {
        let (mut found, mut seen, mut at) = (vec![ty], FxHashSet::default(), 0);
        while let Some(&next) = found.get(at) {
            let members = match self.old.schema[next].simple().map(|it| &it.variety) {
                Some(Variety::Union(members)) => &members[..],
                _ => &[],
            };
            let below = self.derived.get(&next).into_iter().flatten().chain(members);
            found.extend(below.filter(|&&it| !it.is_builtin() && it != ty && seen.insert(it)));
            at += 1;
        }
        self.work += found.len();
        found.split_off(1)
    }
}

fn blocked(schema: &Components, by_element: Methods, ty: TypeId) -> Methods {
    schema[ty].complex().map_or(by_element, |it| it.block.union(by_element))
}
