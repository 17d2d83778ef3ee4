//! The elements that declare constraints, and the tables of keys that pass from them outward.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Nesting, fault, show_values};
use crate::datatype::show_key;
use crate::diagnostic::quoted;
use crate::schema::{Components, ConstraintId, ElementId};
use crate::validate::environment::Environment;
use crate::validate::event::Element;
use crate::validate::listeners::key_table::{KeyOccurrence, KeyTable};
use crate::validate::report::{Bookmark, Clause, Report};
use crate::xml::Mark;

/// For each key, the values so far. For each keyref, the references that are not yet found.
type Tables = FxHashMap<ConstraintId, KeyTable>;

#[derive(Default)]
pub(super) struct Scopes {
    /// In the order of depth, as `passed_up` is.
    open: Vec<Scope>,
    passed_up: Vec<PassedUp>,
    /// How many open scopes each declaration has, in the order of their outermost.
    declarations: Vec<(ElementId, usize)>,
    /// The keys that each declaration's keyrefs refer to.
    referred_by: FxHashMap<ElementId, FxHashSet<ConstraintId>>,
    /// The keys that an error has kept a value from. References to them are not checked.
    with_gaps: FxHashSet<ConstraintId>,
    spare_tables: Vec<KeyTable>,
    spare_maps: Vec<Tables>,
}

struct Scope {
    declaration: ElementId,
    depth: usize,
    tables: Tables,
}

/// The node tables that the children of an open element have, for keyrefs further out.
#[derive(Default)]
struct PassedUp {
    depth: usize,
    tables: Tables,
    /// The values that came from more than one child, and so identify nothing.
    conflicts: Tables,
}

const SPARES: usize = 256;

impl Scopes {
    /// Of the innermost element that has tables, or 0.
    #[inline]
    pub fn depth(&self) -> usize {
        let own = self.open.last().map_or(0, |scope| scope.depth);
        own.max(self.passed_up.last().map_or(0, |passed| passed.depth))
    }

    pub fn declaration(&self, scope: usize) -> ElementId {
        self.open[scope].declaration
    }

    pub fn clear(&mut self) {
        self.open.clear();
        self.passed_up.clear();
        self.declarations.clear();
        self.with_gaps.clear();
    }

    /// Takes note that a target of a key is in error, so that its value is not known.
    pub fn note_gap(&mut self, key: ConstraintId) {
        self.with_gaps.insert(key);
    }

    /// Gives the new scope's index.
    pub fn open(
        &mut self,
        schema: &Components,
        declaration: ElementId,
        depth: usize,
    ) -> (usize, Nesting) {
        let tables = self.spare_maps.pop().unwrap_or_default();
        self.open.push(Scope { declaration, depth, tables });
        let nesting = match self.declarations.iter_mut().find(|(id, _)| *id == declaration) {
            Some((_, count)) => {
                *count += 1;
                Nesting::Inner
            }
            None => {
                let keys =
                    schema[declaration].constraints.iter().filter_map(|&id| schema[id].refer);
                self.referred_by.entry(declaration).or_insert_with(|| keys.collect());
                self.declarations.push((declaration, 1));
                Nesting::Outermost
            }
        };
        (self.open.len() - 1, nesting)
    }

    #[inline]
    fn table(&mut self, scope: usize, id: ConstraintId) -> &mut KeyTable {
        let new = || self.spare_tables.pop().unwrap_or_default();
        self.open[scope].tables.entry(id).or_insert_with(new)
    }

    /// Enters the values of a key's or unique's target. Gives where they first were, if not here.
    #[inline]
    pub fn add_key(
        &mut self,
        scope: usize,
        id: ConstraintId,
        key: &[u8],
        mark: Mark,
    ) -> Option<Mark> {
        self.table(scope, id)
            .insert(key, || KeyOccurrence { mark, note: 0 })
            .map(|first| first.mark)
    }

    /// Enters the values of a keyref's target, unless its key already has them.
    #[inline]
    pub fn add_reference(
        &mut self,
        scope: usize,
        (id, refer): (ConstraintId, ConstraintId),
        key: &[u8],
        occurrence: impl FnOnce() -> KeyOccurrence,
    ) {
        if !self.open[scope].tables.get(&refer).is_some_and(|keys| keys.contains(key)) {
            self.table(scope, id).insert(key, occurrence);
        }
    }

    /// Checks the keyrefs of an element that ends, and passes up the tables that others need.
    pub fn close(&mut self, element: &Element<'_>, env: Environment<'_>, report: &mut Report) {
        let mut passed = self.passed_up.pop_if(|it| it.depth == element.depth).unwrap_or_default();
        for (id, conflicts) in &passed.conflicts {
            let Some(keys) = passed.tables.get_mut(id) else { continue };
            conflicts.iter().for_each(|(key, _)| keys.remove(key));
        }
        let Some(mut scope) = self.open.pop_if(|scope| scope.depth == element.depth) else {
            return self.pass_up(env.schema, passed.tables, element.depth - 1);
        };
        for (id, keys) in passed.tables {
            scope.tables.entry(id).or_default().absorb(keys, |_| {});
        }
        if let Some((_, count)) = self.declarations.iter_mut().find(|it| it.0 == scope.declaration)
        {
            *count -= 1;
        }
        self.declarations.pop_if(|(_, count)| *count == 0);
        self.check_keyrefs(&scope.tables, element, env, report);
        self.pass_up(env.schema, scope.tables, element.depth - 1);
    }

    fn check_keyrefs(
        &self,
        tables: &Tables,
        element: &Element<'_>,
        env: Environment<'_>,
        report: &mut Report,
    ) {
        let schema = env.schema;
        let mut keyrefs: Vec<_> =
            tables.keys().filter_map(|&id| Some((id, schema[id].refer?))).collect();
        keyrefs.sort_unstable();
        for (id, key) in keyrefs.into_iter().filter(|(_, key)| !self.with_gaps.contains(key)) {
            let keys = tables.get(&key);
            let is_dangling = |value: &[u8]| !keys.is_some_and(|keys| keys.contains(value));
            for (value, occurrence) in tables[&id].filter(is_dangling) {
                if report.is_closed() || report.has_gaps() {
                    return;
                }
                let (shown, name) = (show_values(value), schema.show(schema[key].name));
                let within = quoted(element.name.written);
                let complaint =
                    format!("refers to {shown}, but no `{name}` in this {within} has that value");
                let declares = |it: &(ElementId, usize)| schema[it.0].constraints.contains(&key);
                let is_further_out = keys.is_none() && self.declarations.iter().any(declares);
                let help = "a keyref sees only the keys declared on its own element or inside it";
                let fault = fault(schema, (id, Clause::KEYREF), occurrence.mark, &complaint)
                    .with_value(&show_key(value).join(" "))
                    .with_help(is_further_out.then(|| help.to_owned()));
                report.add(env, fault.in_element(Bookmark(occurrence.note)));
            }
        }
    }

    /// Gives node tables to the element at `depth`, if a keyref out there wants them.
    fn pass_up(&mut self, schema: &Components, mut tables: Tables, depth: usize) {
        for (id, mut keys) in tables.drain() {
            let refers = |it: &(ElementId, usize)| self.referred_by[&it.0].contains(&id);
            if schema[id].refer.is_some() || !self.declarations.iter().any(refers) {
                keys.clear();
                self.spare_tables.extend((self.spare_tables.len() < SPARES).then_some(keys));
                continue;
            }
            if self.passed_up.last().is_none_or(|passed| passed.depth != depth) {
                self.passed_up.push(PassedUp { depth, ..PassedUp::default() });
            }
            let Some(PassedUp { tables, conflicts, .. }) = self.passed_up.last_mut() else {
                continue;
            };
            tables.entry(id).or_default().absorb(keys, |(key, occurrence)| {
                conflicts.entry(id).or_default().insert(key, || occurrence);
            });
        }
        // Emptying a map costs as much as its capacity.
        if self.spare_maps.len() < SPARES && tables.capacity() < 16 {
            self.spare_maps.push(tables);
        }
    }
}
