//! The elements that declare constraints, and the tables of keys that pass from them outward.

use smallvec::SmallVec;

use super::findings::show_values;
use super::{Handed, Identity, Scope, paths};
use crate::diagnostic::quoted;
use crate::model::ConstraintKind;
use crate::schema::ConstraintId;
use crate::validate::Validator;
use crate::validate::table::KeyTable;
use crate::validate::trail::Bookmark;

/// For each key, its node table at one element.
type Tables = SmallVec<[(ConstraintId, KeyTable); 2]>;

impl Validator<'_> {
    /// Opens the scopes of the element that has just started. Tells whether the element might be
    /// selected or be a field.
    pub fn open_constraints(&mut self) -> bool {
        let (schema, depth) = (self.schema, self.state.frames.len());
        let constraints = self.frame().element.map_or(&[][..], |id| &schema[id].constraints);
        let identity = &mut self.state.identity;
        let first = identity.scopes.len();
        for &id in constraints {
            let constraint = &schema[id];
            let demand = identity.demand.entry(id).or_default();
            // An outer scope that selects at any depth already finds all duplicates in this one.
            if demand.scopes > 0
                && constraint.refer.is_none()
                && constraint.selector.paths.iter().all(|path| path.descendants)
                && !self.plans.referred.contains(&id)
            {
                continue;
            }
            demand.scopes += 1;
            if let Some(key) = constraint.refer {
                identity.demand.entry(key).or_default().keyrefs += 1;
            }
            let outer = identity.scopes.last().map_or(0, |scope| scope.reach);
            let reach = outer.max(depth.saturating_add(paths::reach(&constraint.selector)));
            let field_reach = constraint.fields.iter().map(paths::reach).max().unwrap_or(0);
            let table = identity.spare.pop().unwrap_or_default();
            identity.scopes.push(Scope {
                constraint: id,
                depth,
                reach,
                field_reach,
                partner: None,
                table,
            });
        }
        let opened = &mut identity.scopes[first..];
        for at in 0..opened.len() {
            let Some(key) = schema[opened[at].constraint].refer else { continue };
            let partner = opened.iter().position(|scope| scope.constraint == key);
            opened[at].partner = partner.map(|partner| first + partner);
        }
        identity.reach() >= depth
    }

    pub(super) fn close_scopes(&mut self, depth: usize) {
        let (schema, identity) = (self.schema, &mut self.state.identity);
        let mut tables = identity.take_handed(depth);
        let mut keyrefs = SmallVec::<[Scope; 2]>::new();
        while let Some(scope) = identity.scopes.pop_if(|scope| scope.depth == depth) {
            let demand = identity.demand.entry(scope.constraint).or_default();
            demand.scopes -= 1;
            if schema[scope.constraint].kind == ConstraintKind::Keyref {
                keyrefs.push(scope);
            } else if demand.keyrefs == 0 {
                identity.recycle(scope.table);
            } else if let Some((_, table)) = tables.iter_mut().find(|it| it.0 == scope.constraint) {
                table.absorb(scope.table, |_| {});
            } else {
                tables.push((scope.constraint, scope.table));
            }
        }
        for scope in keyrefs.into_iter().rev() {
            self.check_keyref(scope, &tables);
        }
        for (key, table) in tables {
            self.state.identity.hand_up(key, table, depth - 1);
        }
    }

    fn check_keyref(&mut self, scope: Scope, tables: &Tables) {
        let Some(key) = self.schema[scope.constraint].refer else { return };
        self.state.identity.demand.entry(key).or_default().keyrefs -= 1;
        let keys = tables.iter().find(|(id, _)| *id == key).map(|(_, table)| table);
        let name = self.schema.show(self.schema[key].name);
        let within = quoted(self.reader.name());
        for (value, sighting) in
            scope.table.filter(|it| !keys.is_some_and(|keys| keys.contains(it)))
        {
            let shown = show_values(value);
            let complaint =
                format!("refers to {shown}, but no `{name}` in this {within} has that value");
            let is_elsewhere = keys.is_none() && self.state.identity.demand[&key].scopes > 0;
            let help = "a keyref sees only the keys declared on its own element or inside it";
            let problem = self.constraint_problem(scope.constraint, sighting.mark, &complaint);
            let problem = problem.with_help(is_elsewhere.then(|| help.to_owned()));
            self.report(problem.in_element(Bookmark(sighting.note)));
        }
        self.state.identity.recycle(scope.table);
    }
}

impl Identity {
    /// What the children of the element at `depth` have handed up, without the conflicts.
    fn take_handed(&mut self, depth: usize) -> Tables {
        let mut tables = Tables::new();
        while let Some(mut handed) = self.handed.pop_if(|handed| handed.depth == depth) {
            handed.conflicts.iter().for_each(|(key, _)| handed.keys.remove(key));
            tables.push((handed.constraint, handed.keys));
        }
        tables
    }

    /// Gives a node table to the parent, if a keyref out there wants it.
    fn hand_up(&mut self, constraint: ConstraintId, keys: KeyTable, depth: usize) {
        if self.demand.get(&constraint).is_none_or(|demand| demand.keyrefs == 0) {
            return self.recycle(keys);
        }
        let mut siblings = self.handed.iter_mut().rev().take_while(|it| it.depth == depth);
        match siblings.find(|handed| handed.constraint == constraint) {
            Some(Handed { keys: earlier, conflicts, .. }) => {
                earlier.absorb(keys, |(key, sighting)| _ = conflicts.insert(key, || sighting));
            }
            None => {
                self.handed.push(Handed {
                    constraint,
                    depth,
                    keys,
                    conflicts: KeyTable::default(),
                });
            }
        }
    }
}
