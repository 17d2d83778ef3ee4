//! The elements that selectors pick, and the values of their fields.

use super::{Field, Found, Target, paths};
use crate::datatype::show_key;
use crate::diagnostic::quoted;
use crate::model::ConstraintKind;
use crate::names::Scope;
use crate::schema::{ConstraintId, Selector, TypeId};
use crate::validate::Validator;
use crate::validate::attributes::{Assessed, Item};
use crate::validate::frame::Holds;
use crate::validate::report::{Component, Place, Problem};
use crate::validate::table::Sighting;

/// "`7`", or "(`7`, `a`)" for several fields.
pub(super) fn show_values(key: &[u8]) -> String {
    let values: Vec<String> = show_key(key).iter().map(|value| quoted(value)).collect();
    if values.len() == 1 { values.concat() } else { format!("({})", values.join(", ")) }
}

/// One field of one target.
#[derive(Clone, Copy)]
struct Slot<'v> {
    constraint: ConstraintId,
    field: &'v Selector,
    index: usize,
}

impl<'v> Validator<'v> {
    /// Makes the element that has just started a target of the scopes that select it, and finds
    /// the fields of all targets in its tag.
    pub fn select(&mut self, attributes: &[Item<'v>]) {
        self.open_targets();
        let (schema, depth) = (self.schema, self.state.frames.len());
        for at in (0..self.state.identity.targets.len()).rev() {
            let identity = &self.state.identity;
            let target = &identity.targets[at];
            if target.reach < depth {
                break;
            }
            let (constraint, from) = (identity.scopes[target.scope].constraint, target.depth);
            for (field, index) in schema[constraint].fields.iter().zip(target.fields.clone()) {
                self.find_field(Slot { constraint, field, index }, from, attributes);
            }
        }
    }

    fn open_targets(&mut self) {
        let (frames, identity) = (&self.state.frames, &mut self.state.identity);
        let depth = frames.len();
        let near =
            identity.scopes.iter().rposition(|scope| scope.reach < depth).map_or(0, |at| at + 1);
        for (at, scope) in identity.scopes.iter().enumerate().skip(near) {
            let (constraint, below) = (&self.schema[scope.constraint], &frames[scope.depth..]);
            if !constraint.selector.paths.iter().any(|path| paths::leads_to(path, below)) {
                continue;
            }
            let (first, outer) =
                identity.targets.last().map_or((0, 0), |it| (it.fields.end, it.reach));
            let fields = first..first + constraint.fields.len();
            if identity.fields.len() < fields.end {
                identity.fields.resize_with(fields.end, Field::default);
            }
            identity.fields[fields.clone()].iter_mut().for_each(|it| it.found = Found::Nothing);
            let reach =
                constraint.fields.iter().map(|it| paths::reach(it, depth)).fold(outer, usize::max);
            let mark = self.reader.mark(self.reader.name_span().start);
            identity.targets.push(Target { scope: at, depth, reach, fields, mark });
        }
    }

    /// Looks for a field of the target at depth `from` in the current element and its attributes.
    fn find_field(&mut self, slot: Slot<'v>, from: usize, attributes: &[Item<'v>]) {
        let leads_here = |this: &Self, path| paths::leads_to(path, &this.state.frames[from..]);
        let all = &slot.field.paths;
        if all.iter().any(|path| path.attribute.is_none() && leads_here(self, path)) {
            self.take_element(slot);
        }
        for item in attributes.iter().filter(|item| item.assessed != Assessed::Skipped) {
            let names_it = |test| paths::passes(test, item.name);
            if all.iter().any(|path| path.attribute.is_some_and(names_it) && leads_here(self, path))
            {
                self.take_attribute(slot, item);
            }
        }
    }

    /// A field may select one node only. Tells whether this is the first.
    fn claim(&mut self, slot: Slot<'_>) -> bool {
        let field = &mut self.state.identity.fields[slot.index];
        let earlier = std::mem::replace(&mut field.found, Found::Invalid);
        if matches!(earlier, Found::Value | Found::Nil) {
            self.refuse_field(slot, "selects more than one value");
        }
        earlier == Found::Nothing
    }

    fn take_attribute(&mut self, slot: Slot<'_>, item: &Item<'v>) {
        match item.assessed {
            _ if !self.claim(slot) => {}
            Assessed::Valid(ty) => self.supply_field(slot.index, ty, item.text, item.scope),
            Assessed::Undeclared => {
                self.refuse_field(slot, "selects an attribute that has no type")
            }
            Assessed::Invalid | Assessed::Skipped => {}
        }
    }

    fn take_element(&mut self, slot: Slot<'_>) {
        let (schema, frame) = (self.schema, self.frame());
        let is_nillable = frame.element.is_some_and(|element| schema[element].nillable);
        let (is_simple, is_nil) = (schema.text_type(frame.ty).is_some(), frame.holds == Holds::Nil);
        if !self.claim(slot) {
        } else if !is_simple {
            self.refuse_field(slot, "selects an element whose content is not simple");
        } else if is_nillable && schema[slot.constraint].kind == ConstraintKind::Key {
            self.refuse_field(slot, "selects an element that is nillable");
        } else if is_nil {
            self.state.identity.fields[slot.index].found = Found::Nil;
        } else {
            self.state.identity.awaiting.push(slot.index);
        }
    }

    /// Gives the valid text of the element that has just ended to the fields that await it.
    pub fn supply_fields(&mut self, ty: TypeId, text: &str, scope: Option<&'v Scope>) {
        while let Some(index) = self.state.identity.awaiting.pop() {
            self.supply_field(index, ty, text, scope);
        }
    }

    fn supply_field(&mut self, index: usize, ty: TypeId, text: &str, scope: Option<&'v Scope>) {
        let (datatype, mut context) = (self.datatype(ty), self.surroundings(scope));
        let field = &mut self.state.identity.fields[index];
        field.key.clear();
        if datatype.check_key(text, &mut context, &mut field.key).is_ok() {
            field.found = Found::Value;
        }
    }

    /// Enters the targets that end with the element at `depth` into their tables.
    pub(super) fn close_targets(&mut self, depth: usize) {
        while let Some(target) = self.state.identity.targets.pop_if(|it| it.depth == depth) {
            let identity = &mut self.state.identity;
            let fields = &identity.fields[target.fields.clone()];
            match fields.iter().position(|field| field.found != Found::Value) {
                Some(absent) if fields[absent].found == Found::Invalid => {}
                Some(absent) => self.check_absent_field(&target, absent),
                None => {
                    identity.key.clear();
                    fields.iter().for_each(|field| identity.key.extend_from_slice(&field.key));
                    self.enter_key(&target);
                }
            }
        }
    }

    /// Only a key insists on all of its fields.
    fn check_absent_field(&mut self, target: &Target, absent: usize) {
        let id = self.state.identity.scopes[target.scope].constraint;
        let constraint = &self.schema[id];
        if constraint.kind == ConstraintKind::Key && self.frame().flaws == self.state.report.flaws {
            let (name, field) =
                (quoted(self.reader.name()), quoted(&constraint.fields[absent].text));
            let complaint = format!("needs the field {field}, which this {name} lacks");
            self.report_once(id, self.constraint_problem(id, self.reader.name_span(), &complaint));
        }
    }

    fn enter_key(&mut self, target: &Target) {
        let (identity, mark) = (&mut self.state.identity, target.mark);
        let (key, scopes) = (&identity.key, &mut identity.scopes);
        let id = scopes[target.scope].constraint;
        if self.schema[id].kind == ConstraintKind::Keyref {
            if !scopes[target.scope].partner.is_some_and(|at| scopes[at].table.contains(key)) {
                let sighting = || Sighting { mark, note: self.state.trail.bookmark().0 };
                scopes[target.scope].table.insert(key, sighting);
            }
        } else if let Some(first) =
            scopes[target.scope].table.insert(key, || Sighting { mark, note: 0 })
        {
            let complaint = format!("has the value {} twice", show_values(key));
            let problem = self.constraint_problem(id, self.reader.name_span(), &complaint);
            self.report_once(id, problem.with_earlier(first.mark, "it is first used here"));
        }
    }

    #[cold]
    fn refuse_field(&mut self, slot: Slot<'_>, fault: &str) {
        let complaint = format!("has the field {}, which {fault}", quoted(&slot.field.text));
        let problem = self.constraint_problem(slot.constraint, self.reader.name_span(), &complaint);
        self.report_once(slot.constraint, problem);
    }

    /// Reports one error for a constraint at the current element, however many scopes find it.
    #[cold]
    fn report_once(&mut self, constraint: ConstraintId, problem: Problem) {
        let here = (constraint, self.frame().serial);
        if self.state.identity.reported.replace(here) != Some(here) {
            self.report(problem);
        }
    }

    pub(super) fn constraint_problem(
        &self,
        id: ConstraintId,
        at: impl Into<Place>,
        complaint: &str,
    ) -> Problem {
        let kind = match self.schema[id].kind {
            ConstraintKind::Unique => "unique constraint",
            kind => kind.name(),
        };
        let message = format!("{kind} `{}` {complaint}", self.schema.show(self.schema[id].name));
        Problem::new("cvc-identity-constraint", at, message).breaking(Component::Constraint(id))
    }
}
