//! Comparing the attributes that two types allow.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{BREAKING, Pair, SHIFTED, Step, UNDECIDED, Walk};
use crate::datatype::Builtin;
use crate::model::{Methods, Process, SymbolSpace};
use crate::names::{NameId, NamespaceId, XsdVersion};
use crate::schema::content::ChildName;
use crate::schema::content::inclusion::Symbol;
use crate::schema::{
    AttributeId, AttributeUseId, Components, Parent, TypeId, ValueConstraint, Wildcard,
};

/// What a type makes of an attribute that it allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Binding {
    Use(AttributeUseId),
    /// Through a wildcard.
    Global(AttributeId),
    Unchecked,
}

impl Binding {
    fn declaration(self, schema: &Components) -> Option<AttributeId> {
        match self {
            Binding::Use(it) => Some(schema[it].declaration),
            Binding::Global(it) => Some(it),
            Binding::Unchecked => None,
        }
    }

    /// Its type, and the value that it is fixed to or given by default.
    fn constrained(self, schema: &Components) -> (TypeId, Option<&ValueConstraint>) {
        let ty = self
            .declaration(schema)
            .map_or(TypeId::builtin(Builtin::AnySimpleType), |it| schema[it].ty);
        match self {
            Binding::Use(it) => (ty, schema.effective_value(it)),
            Binding::Global(it) => (ty, schema[it].value.as_deref().filter(|it| it.fixed)),
            Binding::Unchecked => (ty, None),
        }
    }

    /// Whether an element that lacks the attribute is given it.
    fn supplies_value(self, schema: &Components) -> bool {
        matches!(self, Binding::Use(it) if !schema[it].required && schema.effective_value(it).is_some())
    }

    fn is_inheritable(self, schema: &Components) -> bool {
        match self {
            Binding::Use(it) => schema[it].inheritable,
            _ => self.declaration(schema).is_some_and(|it| schema[it].inheritable),
        }
    }

    /// The components in which it was written.
    pub fn places(self, schema: &Components) -> Vec<Parent> {
        let used_in = if let Binding::Use(it) = self { Some(schema[it].parent) } else { None };
        used_in.into_iter().chain(self.declaration(schema).map(Parent::Attribute)).collect()
    }
}

/// The attributes of one type.
struct Allowed<'a> {
    schema: &'a Components,
    ty: TypeId,
    uses: FxHashMap<NameId, AttributeUseId>,
    wildcard: Option<&'a Wildcard>,
}

impl<'a> Allowed<'a> {
    fn of(schema: &'a Components, ty: TypeId) -> Allowed<'a> {
        let set = schema[ty].complex().map(|it| &it.attributes);
        let uses = set.into_iter().flat_map(|it| &it.uses).map(|&it| (schema.use_name(it), it));
        Allowed {
            schema,
            ty,
            uses: uses.collect(),
            wildcard: set.and_then(|it| it.wildcard).map(|it| &schema[it]),
        }
    }

    fn binding(&self, attribute: ChildName) -> Option<Binding> {
        if let Some(&found) = attribute.name.and_then(|name| self.uses.get(&name)) {
            return Some(Binding::Use(found));
        }
        let Wildcard { allowed, process, .. } = self.wildcard?;
        let global = attribute.name.and_then(|name| self.schema.globals.attributes.get(&name));
        let is_excluded = attribute.name.is_some_and(|name| allowed.not_names.contains(&name))
            || (allowed.not_defined && global.is_some());
        match (process, global) {
            _ if is_excluded || !allowed.allows_namespace(attribute.namespace) => None,
            (Process::Skip, _) | (Process::Lax, None) => Some(Binding::Unchecked),
            (_, global) => global.filter(|&&it| !self.clashes(it)).map(|&it| Binding::Global(it)),
        }
    }

    /// Whether a global attribute that the wildcard takes is at odds with the declared ones: as a
    /// second ID in XSD 1.0, or with the type that a base gives its name in XSD 1.1.
    fn clashes(&self, global: AttributeId) -> bool {
        let (schema, global) = (self.schema, &self.schema[global]);
        let type_of = |&it: &AttributeUseId| schema[schema[it].declaration].ty;
        if schema.version == XsdVersion::V1_0 {
            let is_id = |ty| schema.datatype(ty).is_some_and(|it| it.builtin == Builtin::Id);
            return is_id(global.ty) && self.uses.values().map(type_of).any(is_id);
        }
        let bases = schema.ancestry(self.ty).filter_map(|it| schema[it].complex());
        let mut uses = bases.flat_map(|it| &it.attributes.uses);
        uses.find(|&&it| schema.use_name(it) == global.name)
            .is_some_and(|it| !schema.derives(global.ty, type_of(it), Methods::NONE))
    }

    fn is_required(&self, binding: Option<Binding>) -> bool {
        matches!(binding, Some(Binding::Use(it)) if self.schema[it].required)
    }

    /// The names that it tells from others. A wildcard tells the global ones.
    fn names(&self, with_globals: bool) -> BTreeSet<NameId> {
        let excluded = self.wildcard.into_iter().flat_map(|it| &it.allowed.not_names);
        let globals = self.schema.globals.attributes.keys().filter(|_| with_globals);
        let names = self.uses.keys().chain(excluded).chain(globals).copied();
        names.filter(|&name| self.schema.names.namespace(name) != NamespaceId::XSI).collect()
    }

    fn namespaces(&self) -> impl Iterator<Item = NamespaceId> {
        self.wildcard.into_iter().flat_map(|it| &it.allowed.namespaces).copied()
    }
}

impl Walk<'_> {
    pub(super) fn attribute_sets(&mut self, old: TypeId, new: TypeId) {
        let (bridge, mut seen) = (self.bridge, FxHashSet::default());
        let (old, new) = (Allowed::of(self.old.schema, old), Allowed::of(self.new.schema, new));
        let is_open = old.wildcard.is_some();
        let mut symbols: Vec<Symbol> = bridge.strangers(old.namespaces(), new.namespaces());
        symbols.extend(old.names(is_open).into_iter().map(|name| bridge.of_narrow(name)));
        symbols.extend(new.names(is_open).into_iter().map(|name| bridge.of_wide(name)));
        symbols.retain(|&symbol| seen.insert(symbol));
        self.work += symbols.len();
        // Namespaces that the wildcard has lost as a whole.
        let mut lost = FxHashSet::default();
        for symbol in symbols {
            let (ours, theirs) = (old.binding(symbol.narrow), new.binding(symbol.wide));
            let shown = bridge.show(symbol, "attributes");
            let shown =
                if shown.starts_with('`') { format!("the attribute {shown}") } else { shown };
            let predicate = match (ours, theirs) {
                _ if new.is_required(theirs) && !old.is_required(ours) => {
                    Some(format!("now requires {shown}"))
                }
                (Some(Binding::Use(_)), None) => Some(format!("no longer accepts {shown}")),
                (Some(_), None) if lost.contains(&symbol.narrow.namespace) => None,
                (Some(_), None) => {
                    lost.extend(
                        (symbol.narrow.name.or(symbol.wide.name).is_none())
                            .then_some(symbol.narrow.namespace),
                    );
                    Some(format!("no longer accepts {shown}"))
                }
                _ => None,
            };
            let key = self.key_of(SymbolSpace::Attribute, symbol);
            if let Some(predicate) = predicate {
                let is_undeclared = key.as_ref().is_some_and(|key| {
                    self.old.find(key).is_none() || self.new.find(key).is_none()
                });
                let note = self.note(BREAKING, predicate);
                // A wildcard can lose a name without mentioning it.
                match matches!(ours, None | Some(Binding::Use(_))) || theirs.is_some() {
                    true => note.clues.extend(key.as_ref().map(|it| it.local.clone())),
                    false => note.suspects.extend(key.clone().filter(|_| is_undeclared)),
                }
            }
            let (Some(theirs), Some(key)) = (theirs, key) else { continue };
            if ours.is_some() || theirs.supplies_value(new.schema) {
                self.descend(Pair::Attributes(ours, theirs), Step::Attribute(key.local));
            }
        }
    }

    /// The old binding is `None` for an attribute that can only get its new default.
    pub(super) fn attributes(&mut self, old: Option<Binding>, new: Binding) {
        let (new_ty, new_value) = new.constrained(self.new.schema);
        let is_inherited = old.is_some_and(|it| it.is_inheritable(self.old.schema));
        let has_alternatives =
            || self.new.schema.elements.iter().any(|it| !it.1.alternatives.is_empty());
        let Some(old) = old else {
            if new.is_inheritable(self.new.schema) && has_alternatives() {
                self.note(
                    UNDECIDED,
                    "is now inherited by default, which alternatives may see".to_owned(),
                );
            }
            return self.default_changed(false, new_ty, new_value);
        };
        let (old_ty, old_value) = old.constrained(self.old.schema);
        let inherits = new.is_inheritable(self.new.schema);
        let supplied = (old.supplies_value(self.old.schema), new.supplies_value(self.new.schema));
        let was_required = matches!(old, Binding::Use(it) if self.old.schema[it].required);
        let is_same_text = old_value.map(|it| &it.text) == new_value.map(|it| &it.text);
        let is_same_default = was_required || (is_same_text && supplied.0 == supplied.1);
        if is_same_text && !is_same_default {
            self.default_changed(false, new_ty, new_value.filter(|_| supplied.1));
        }
        if (old == Binding::Unchecked) != (new == Binding::Unchecked) && old_ty == new_ty {
            let now = if old == Binding::Unchecked { "now" } else { "no longer" };
            self.note(SHIFTED, format!("is {now} validated"));
        }
        if (inherits != is_inherited || (inherits && !is_same_default)) && has_alternatives() {
            self.note(UNDECIDED, "is inherited differently, which alternatives may see".to_owned());
        }
        // No old document leaves a required attribute to its default.
        let new_value = new_value.filter(|it| it.fixed || !was_required);
        let with_text = self.value_constraints((old_ty, old_value), (new_ty, new_value), false);
        self.descend(Pair::Types(old_ty, new_ty, with_text), Step::None);
    }
}
