//! Comparing the types that `xsi:type` may give an element in the place of its declared one.
//!
//! Nearly any edit breaks some document with an idle `xsi:type`, if only by renaming a type. So one
//! that restates the declared type does not count, and where that is an ordinary built-in type,
//! neither does one whose type has gone or has another base.

use rustc_hash::FxHashSet;

use super::text::refuses_default;
use super::{BREAKING, NoteKind, Pair, Step, UNDECIDED, Walk};
use crate::datatype::Builtin;
use crate::diagnostic::quoted;
use crate::diff::key::Key;
use crate::model::{Methods, SymbolSpace};
use crate::schema::{Components, Parent, TypeId, ValueConstraint, Variety};

/// A declared type, and the derivations that may not take its place.
pub(super) type Declared = (TypeId, Methods);

pub(super) fn declared(schema: &Components, ty: TypeId, blocked: Methods) -> Declared {
    (ty, schema[ty].complex().map_or(blocked, |it| it.block.union(blocked)))
}

/// A named old type that a document can give an element.
struct Substitute {
    ty: TypeId,
    key: Key,
    namesake: Option<TypeId>,
}

impl Walk<'_> {
    /// Has the derived types compared, unless none of them counts.
    pub(super) fn descend_to_derived(&mut self, old: Declared, new: Declared) {
        if !is_ordinary_builtin(old.0) || self.new.schema.derives(old.0, new.0, Methods::NONE) {
            self.descend(Pair::Derived(old, new), Step::None);
        }
    }

    pub(super) fn derived_types(&mut self, old: Declared, new: Declared) {
        if let Some(builtin) = self.lost_builtin(old, new) {
            // The schema's own types are lost with it, and need no mention.
            self.note(BREAKING, format!("no longer accepts `xs:{}` in `xsi:type`", builtin.name()));
            return;
        }
        let schema = self.new.schema;
        for Substitute { ty, key, namesake } in self.substitutes(old) {
            let derives = |blocked| namesake.filter(|&it| schema.derives(it, new.0, blocked));
            if let Some(namesake) = derives(new.1) {
                let (pair, step) = (Pair::Types(ty, namesake, true), Step::XsiType(key.local));
                match old.0.is_builtin() {
                    true => self.postponed.push((self.at, pair, step)),
                    false => self.descend(pair, step),
                }
            } else if !is_ordinary_builtin(old.0) || derives(Methods::NONE).is_some() {
                let is_incidental = old.0.is_builtin() && namesake.is_none();
                let kind = if is_incidental { NoteKind::Unreplaced(ty) } else { BREAKING };
                let bases = self.old.schema.ancestry(ty);
                let bases: Vec<_> =
                    bases.filter_map(|it| self.old.owner(Parent::Type(it))).collect();
                let predicate = format!("no longer accepts {} in `xsi:type`", quoted(&key.local));
                self.note(kind, predicate).concerns(key).suspects.extend(bases);
            }
        }
    }

    /// An element with no declaration may hold anything, or name any type.
    pub(super) fn undeclared(&mut self) {
        self.descend(Pair::Types(TypeId::ANY, TypeId::ANY, true), Step::None);
        for Substitute { ty, key, namesake } in self.substitutes((TypeId::ANY, Methods::NONE)) {
            let pair = namesake.map(|it| Pair::Types(ty, it, true));
            self.postponed.extend(pair.map(|it| (self.at, it, Step::XsiType(key.local))));
        }
    }

    /// An empty element is given the default, which must suit the type that it names.
    pub(super) fn default_in_derived(&mut self, old: Declared, default: &ValueConstraint) {
        if old.0.is_builtin() {
            return;
        }
        let substitutes = self.substitutes(old);
        let refuses = |it: &&Substitute| {
            it.namesake.is_some_and(|ty| refuses_default(self.new.schema, ty, default))
        };
        if let Some(it) = substitutes.iter().find(refuses) {
            let (name, text) = (quoted(&it.key.local), quoted(&default.text));
            self.note(
                UNDECIDED,
                format!("now has the default {text}, which does not suit {name} in `xsi:type`"),
            );
        }
    }

    /// A built-in type that is now blocked, or that a type for any value no longer makes way for.
    fn lost_builtin(&self, old: Declared, new: Declared) -> Option<Builtin> {
        let (ours, theirs) = (self.old.schema, self.new.schema);
        let is_for_any = old.0.is_builtin() && !is_ordinary_builtin(old.0);
        let is_lost = |&builtin: &Builtin| {
            let ty = TypeId::builtin(builtin);
            ty != old.0
                && ours.derives(ty, old.0, old.1)
                && !theirs.derives(ty, new.0, new.1)
                && (is_for_any || theirs.derives(ty, new.0, Methods::NONE))
        };
        let exists =
            |it: &Builtin| !it.is_special() && *it != Builtin::Error && it.since() <= ours.version;
        (is_for_any || new.1 != Methods::NONE)
            .then(|| Builtin::all().filter(exists).find(is_lost))?
    }

    fn substitutes(&mut self, (declared, blocked): Declared) -> Vec<Substitute> {
        let descendants = self.descendants(declared);
        let (old, new) = (self.old.schema, self.new.schema);
        let substitute = |ty: TypeId| {
            let name = old[ty].name.filter(|_| old[ty].parent == Parent::Schema)?;
            let is_abstract = old[ty].complex().is_some_and(|it| it.is_abstract);
            (!is_abstract && old.derives(ty, declared, blocked)).then(|| {
                let key = self.old.key(SymbolSpace::Type, name);
                let namesake = self.new.find(&key).map(|name| new.globals.types[&name]);
                Substitute { ty, key, namesake }
            })
        };
        descendants.into_iter().filter_map(substitute).collect()
    }

    /// The types that derive from an old one, or from its members.
    fn descendants(&mut self, ty: TypeId) -> Vec<TypeId> {
        let (mut found, mut seen, mut at) = (vec![ty], FxHashSet::from_iter([ty]), 0);
        while let Some(&next) = found.get(at) {
            let members = match self.old.schema[next].simple().map(|it| &it.variety) {
                Some(Variety::Union(members)) => &members[..],
                _ => &[],
            };
            let members = members.iter().filter(|it| !it.is_builtin());
            let below = self.derived.get(&next).into_iter().flatten().chain(members);
            found.extend(below.filter(|&&it| seen.insert(it)));
            at += 1;
        }
        found.retain(|&it| it != ty && !it.is_builtin());
        self.work += found.len();
        found
    }
}

/// As against `xs:anyType` and its like, which are there to be replaced.
fn is_ordinary_builtin(ty: TypeId) -> bool {
    Builtin::all().any(|it| TypeId::builtin(it) == ty && !it.is_special())
}
