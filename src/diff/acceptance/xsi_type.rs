//! Comparing the types that `xsi:type` may give an element in the place of its declared one.
//!
//! A type that both schemas let an element name is compared in full. But nearly any edit takes away
//! some name that an idle `xsi:type` could give, if only by renaming a type. So the loss of a name
//! does not count if it is that of the declared type itself, or if the declared type is an ordinary
//! built-in one and the cause is not `block`.

use rustc_hash::FxHashSet;

use super::Walk;
use crate::datatype::Builtin;
use crate::diff::graph::{DeclaredType, Pair, Step, Usage};
use crate::diff::reason::Reason;
use crate::model::{Methods, SymbolSpace};
use crate::schema::{Components, Parent, TypeId, Variety};

pub(super) fn declared_type(schema: &Components, ty: TypeId, blocked: Methods) -> DeclaredType {
    let blocked = schema[ty].complex().map_or(blocked, |it| it.block.union(blocked));
    DeclaredType { ty, blocked }
}

pub(super) fn is_abstract(schema: &Components, ty: TypeId) -> bool {
    schema[ty].complex().is_some_and(|it| it.is_abstract)
}

/// `xs:anyType` and its like, which are there to be replaced.
pub(super) fn is_for_any_value(ty: TypeId) -> bool {
    ty == TypeId::ANY || Builtin::all().any(|it| TypeId::builtin(it) == ty && it.is_special())
}

impl Walk<'_> {
    pub(super) fn xsi_types(&mut self, old: DeclaredType, new: DeclaredType) {
        if let Some(builtin) = self.lost_builtin(old, new) {
            // The schema's own types are lost with it, and need no mention.
            return self.note(Reason::XsiTypeLost(builtin));
        }
        let usage = match old.ty {
            ty if self.old.schema[ty].complex().is_none() || ty == TypeId::ANY => {
                Usage::XsiTypeOnSimple
            }
            ty if is_abstract(self.old.schema, ty) => Usage::Ordinary,
            _ => Usage::XsiType,
        };
        for (ours, theirs) in self.nameable_types(old) {
            let derives =
                |blocked| theirs.filter(|&it| self.new.schema.derives(it, new.ty, blocked));
            let is_idle = ours == old.ty || self.is_by_builtin(ours, old.ty);
            match derives(new.blocked) {
                Some(theirs) if (ours, theirs) == (old.ty, new.ty) => {}
                Some(theirs) => {
                    let pair = Pair::Types { old: ours, new: theirs, is_fixed: false };
                    self.descend_by(usage, pair, Step::XsiType);
                }
                None if is_idle && (ours == old.ty || derives(Methods::NONE).is_none()) => {}
                None => self.note(Reason::XsiTypeLost(ours)),
            }
        }
    }

    /// Whether an old type may stand for a declared one only because it derives from an ordinary
    /// built-in type: the declared type, or a member of it.
    fn is_by_builtin(&self, ty: TypeId, declared: TypeId) -> bool {
        let schema = self.old.schema;
        let mut builtins = schema.ancestry(ty).filter(|it| it.is_builtin());
        let is_member = |ty| matches!(schema[declared].simple().map(|it| &it.variety), Some(Variety::Union(members)) if members.contains(&ty));
        !is_for_any_value(declared)
            && !is_member(ty)
            && builtins.any(|it| schema.derives(it, declared, Methods::NONE))
    }

    /// An element with no declaration may hold anything, or name any type.
    pub(super) fn undeclared(&mut self) {
        self.descend(
            Pair::Types { old: TypeId::ANY, new: TypeId::ANY, is_fixed: false },
            Step::None,
        );
        for (old, new) in
            self.nameable_types(DeclaredType { ty: TypeId::ANY, blocked: Methods::NONE })
        {
            if let Some(new) = new {
                let pair = Pair::Types { old, new, is_fixed: false };
                self.descend_by(Usage::XsiTypeOnSimple, pair, Step::XsiType);
            }
        }
    }

    /// The types that an element can name under both schemas: the old one, and the new.
    pub(super) fn kept_xsi_types(
        &mut self,
        old: DeclaredType,
        new: DeclaredType,
    ) -> Vec<(TypeId, TypeId)> {
        let own =
            self.nameable_types(old).into_iter().filter_map(|(ours, theirs)| Some((ours, theirs?)));
        let builtins = self.nameable_builtins(old).filter(|_| is_for_any_value(old.ty));
        let is_kept = |it: &(TypeId, TypeId)| self.new.schema.derives(it.1, new.ty, new.blocked);
        own.chain(builtins.map(|ty| (ty, ty))).filter(is_kept).collect()
    }

    fn nameable_builtins(&self, declared: DeclaredType) -> impl Iterator<Item = TypeId> {
        let schema = self.old.schema;
        let exists = |it: &Builtin| {
            !it.is_special() && *it != Builtin::Error && it.since() <= schema.version
        };
        let types = Builtin::all().filter(exists).map(TypeId::builtin);
        types.filter(move |&ty| {
            ty != declared.ty && schema.derives(ty, declared.ty, declared.blocked)
        })
    }

    /// A built-in type that is now blocked, or that a type for any value no longer makes way for.
    fn lost_builtin(&self, old: DeclaredType, new: DeclaredType) -> Option<TypeId> {
        let (schema, is_for_any) = (self.new.schema, is_for_any_value(old.ty));
        let is_lost = |&ty: &TypeId| {
            !schema.derives(ty, new.ty, new.blocked)
                && (is_for_any || schema.derives(ty, new.ty, Methods::NONE))
        };
        (is_for_any || new.blocked != Methods::NONE)
            .then(|| self.nameable_builtins(old).find(is_lost))?
    }

    /// The old schema's own types that an element can name, each with the new type of that name.
    fn nameable_types(&mut self, declared: DeclaredType) -> Vec<(TypeId, Option<TypeId>)> {
        let descendants = self.descendants(declared.ty);
        let (old, new) = (self.old.schema, self.new.schema);
        let with_counterpart = |ty: TypeId| {
            let name = old[ty].name.filter(|_| old[ty].parent == Parent::Schema)?;
            (!is_abstract(old, ty) && old.derives(ty, declared.ty, declared.blocked)).then(|| {
                let name = self.new.find(&self.old.global_name(SymbolSpace::Type, name));
                (ty, name.map(|name| new.globals.types[&name]))
            })
        };
        descendants.into_iter().filter_map(with_counterpart).collect()
    }

    /// An old type and those that derive from it or from its members, unless they are built in.
    fn descendants(&mut self, ty: TypeId) -> Vec<TypeId> {
        let (mut found, mut seen, mut at) = (vec![ty], FxHashSet::from_iter([ty]), 0);
        while let Some(&next) = found.get(at) {
            let members = match self.old.schema[next].simple().map(|it| &it.variety) {
                Some(Variety::Union(members)) => &members[..],
                _ => &[],
            };
            let below = self.derived.get(&next).into_iter().flatten().chain(members);
            found.extend(below.filter(|&&it| seen.insert(it)));
            at += 1;
        }
        found.retain(|&it| !it.is_builtin());
        self.work += found.len();
        found
    }
}
