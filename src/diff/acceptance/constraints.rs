//! Comparing identity constraints.

use super::{BREAKING, UNDECIDED, Walk};
use crate::diagnostic::quoted;
use crate::model::{ConstraintKind, Method};
use crate::schema::{ConstraintId, ElementId, NameTest, Parent, Selector, SelectorPath, TypeId};

impl Walk<'_> {
    pub(super) fn constraints(&mut self, old_element: ElementId, new_element: Option<ElementId>) {
        let (old, new) = (self.old.schema, self.new.schema);
        let ours = &old[old_element].constraints;
        let theirs = new_element.map_or(&[][..], |it| &new[it].constraints);
        for &id in theirs {
            if ours.iter().any(|&it| self.implies(it, id)) || self.selects_only_new(id) {
                continue;
            }
            let constraint = &new[id];
            let demand = match constraint.refer {
                Some(key) => format!("match a key in {}", quoted(&new.show(new[key].name))),
                None if constraint.kind == ConstraintKind::Key => {
                    "be present and unique".to_owned()
                }
                None => "be unique".to_owned(),
            };
            let selected = format!("each {}", quoted(&constraint.selector.text));
            let fields: Vec<String> = constraint.fields.iter().map(|it| quoted(&it.text)).collect();
            let subject = match fields.join(" with ").as_str() {
                "`.`" => selected,
                fields => format!("{fields} of {selected}"),
            };
            self.note(BREAKING, format!("now requires {subject} to {demand}"));
        }
        // A key may be declared on several elements, and a keyref sees the values of all.
        let is_dropped = |&&key: &&ConstraintId| {
            let is_same = |other: ConstraintId| self.is_same_key(key, other);
            !theirs.iter().any(|&it| is_same(it))
                && new.constraints.iter().any(|it| it.1.refer.is_some_and(is_same))
        };
        if let Some(&key) = ours.iter().find(is_dropped) {
            let name = quoted(&old.show(old[key].name));
            self.note(
                UNDECIDED,
                format!("no longer supplies values for {name}, to which a keyref refers"),
            );
        }
    }

    /// Whether a new constraint selects only elements that no old document can have.
    fn selects_only_new(&self, new: ConstraintId) -> bool {
        let old = self.old.schema;
        let is_new = |test: &NameTest| {
            let NameTest::Name(name) = *test else { return false };
            let name = self.bridge.of_wide(name).narrow.name;
            old.elements.iter().all(|it| Some(it.1.name) != name)
        };
        // Any name can be inside what a wildcard takes.
        let is_open = || {
            let types = old.elements.iter().flat_map(|(_, element)| {
                element.alternatives.iter().map(|it| it.ty).chain([element.ty])
            });
            let extended = old.types.iter().filter(|it| it.1.method == Method::Extension);
            types.chain(extended.map(|it| it.1.base)).any(|ty| ty == TypeId::ANY)
                || old.wildcards.iter().any(|it| it.1.parent != Parent::Type(TypeId::ANY))
        };
        let paths = &self.new.schema[new].selector.paths;
        paths.iter().all(|path| path.steps.iter().any(is_new)) && !is_open()
    }

    /// Whether content that meets an old constraint meets a new one.
    fn implies(&self, old: ConstraintId, new: ConstraintId) -> bool {
        let (ours, theirs) = (&self.old.schema[old], &self.new.schema[new]);
        let is_as_strong = ours.kind == theirs.kind
            || (ours.kind, theirs.kind) == (ConstraintKind::Key, ConstraintKind::Unique);
        is_as_strong
            && self.covers(&ours.selector, &theirs.selector)
            && self.has_same_fields(old, new)
            && ours
                .refer
                .zip(theirs.refer)
                .is_none_or(|(ours, theirs)| self.is_same_key(ours, theirs))
    }

    /// Whether two keys gather the same values, whatever they are called.
    fn is_same_key(&self, old: ConstraintId, new: ConstraintId) -> bool {
        let (ours, theirs) = (&self.old.schema[old], &self.new.schema[new]);
        let owner = self.bridge.of_narrow(self.old.schema[ours.owner].name).wide.name;
        owner == Some(self.new.schema[theirs.owner].name)
            && self.is_same(&ours.selector, &theirs.selector)
            && self.has_same_fields(old, new)
    }

    fn has_same_fields(&self, old: ConstraintId, new: ConstraintId) -> bool {
        let (ours, theirs) = (&self.old.schema[old].fields, &self.new.schema[new].fields);
        ours.len() == theirs.len()
            && ours.iter().zip(theirs).all(|(ours, theirs)| self.is_same(ours, theirs))
    }

    fn is_same(&self, old: &Selector, new: &Selector) -> bool {
        self.covers(old, new)
            && old.paths.iter().all(|it| self.carried(it).is_some_and(|it| new.paths.contains(&it)))
    }

    /// Whether each path of the new selector is one of the old.
    fn covers(&self, old: &Selector, new: &Selector) -> bool {
        let ours: Vec<SelectorPath> = old.paths.iter().filter_map(|it| self.carried(it)).collect();
        new.paths.iter().all(|path| ours.contains(path))
    }

    /// An old path in the names of the new schema.
    fn carried(&self, path: &SelectorPath) -> Option<SelectorPath> {
        let carry = |test: &NameTest| match *test {
            NameTest::Any => Some(NameTest::Any),
            NameTest::Name(name) => self.bridge.of_narrow(name).wide.name.map(NameTest::Name),
            NameTest::Namespace(it) => {
                let uri = self.old.carry(self.old.schema.names.uri(it));
                self.new.schema.names.find_namespace(uri).map(NameTest::Namespace)
            }
        };
        let attribute = match &path.attribute {
            Some(test) => Some(carry(test)?),
            None => None,
        };
        let steps = path.steps.iter().map(carry).collect::<Option<_>>()?;
        Some(SelectorPath { descendants: path.descendants, steps, attribute })
    }
}
