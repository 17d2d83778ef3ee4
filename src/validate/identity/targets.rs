//! The elements that selectors pick, and the values of their fields.

use super::{Field, Finding, Found, Identity, Target, paths};
use crate::model::ConstraintKind;
use crate::names::Scope;
use crate::schema::content::ChildName;
use crate::schema::{ConstraintId, ElementId, Selector, SelectorPath, TypeId};
use crate::validate::attributes::{Assessed, Item};
use crate::validate::table::Sighting;
use crate::validate::values::Surroundings;
use crate::validate::walk::Setting;

/// An element whose start tag has just been checked.
pub(in crate::validate) struct Site<'a> {
    pub depth: usize,
    pub name: ChildName,
    /// The name of the element that is so many levels further out, from 1.
    pub ancestor: &'a dyn Fn(usize) -> ChildName,
    pub element: Option<ElementId>,
    pub ty: TypeId,
    pub is_nil: bool,
    pub attributes: &'a [Item<'a>],
    /// Where its name is in the document.
    pub offset: usize,
}

/// One field of one target.
#[derive(Clone, Copy)]
struct Slot {
    constraint: ConstraintId,
    /// Among the constraint's fields, and among [`Identity::fields`].
    number: usize,
    index: usize,
}

impl Identity {
    /// Makes an element a target of the scopes that select it, and finds the fields of all targets
    /// in its tag.
    pub fn start_element(&mut self, setting: Setting<'_>, site: &Site<'_>) {
        self.open_targets(setting, site);
        for at in (0..self.targets.len()).rev() {
            let Target { scope, depth, reach, first_field, .. } = self.targets[at];
            if reach < site.depth {
                break;
            }
            let constraint = self.scopes[scope].constraint;
            for (number, field) in setting.schema[constraint].fields.iter().enumerate() {
                let slot = Slot { constraint, number, index: first_field + number };
                self.find_field(setting, site, slot, field, depth);
            }
        }
    }

    #[inline]
    fn open_targets(&mut self, setting: Setting<'_>, site: &Site<'_>) {
        let mut mark = None;
        let near = self.scopes.iter().rposition(|scope| scope.reach < site.depth);
        for at in near.map_or(0, |at| at + 1)..self.scopes.len() {
            let scope = &self.scopes[at];
            let constraint = &setting.schema[scope.constraint];
            if !constraint.selector.paths.iter().any(|it| paths::leads_to(it, scope.depth, site)) {
                continue;
            }
            let (first_field, outer) =
                self.targets.last().map_or((0, 0), |it| (it.end_field, it.reach));
            let end_field = first_field + constraint.fields.len();
            if self.fields.len() < end_field {
                self.fields.resize_with(end_field, Field::default);
            }
            self.fields[first_field..end_field].iter_mut().for_each(|it| it.found = Found::Nothing);
            let reach = outer.max(site.depth.saturating_add(scope.field_reach));
            let mark = *mark.get_or_insert_with(|| setting.reader.mark(site.offset));
            self.targets.push(Target {
                scope: at,
                depth: site.depth,
                reach,
                first_field,
                end_field,
                mark,
            });
        }
    }

    /// Looks for a field of the target at depth `from` in an element and its attributes.
    #[inline]
    fn find_field(
        &mut self,
        setting: Setting<'_>,
        site: &Site<'_>,
        slot: Slot,
        field: &Selector,
        from: usize,
    ) {
        let leads_here = |path: &SelectorPath| paths::leads_to(path, from, site);
        if field.paths.iter().any(|path| path.attribute.is_none() && leads_here(path)) {
            self.take_element(setting, site, slot);
        }
        for item in site.attributes {
            let names_it = |test| paths::passes(test, item.name);
            let selects =
                |path: &SelectorPath| path.attribute.is_some_and(names_it) && leads_here(path);
            if !field.paths.iter().any(selects)
                || item.assessed == Assessed::Skipped
                || !self.claim(slot)
            {
                continue;
            }
            match item.assessed {
                Assessed::Valid(ty) => {
                    self.fields[slot.index].fill(setting, ty, item.text, item.scope)
                }
                Assessed::Undeclared => self.refuse(slot, "selects an attribute that has no type"),
                Assessed::Invalid | Assessed::Skipped => {}
            }
        }
    }

    /// A field may select one node only. Tells whether this is the first.
    fn claim(&mut self, slot: Slot) -> bool {
        let earlier = std::mem::replace(&mut self.fields[slot.index].found, Found::Invalid);
        if matches!(earlier, Found::Value | Found::Nil) {
            self.refuse(slot, "selects more than one value");
        }
        earlier == Found::Nothing
    }

    fn take_element(&mut self, setting: Setting<'_>, site: &Site<'_>, slot: Slot) {
        if !self.claim(slot) {
            return;
        }
        let schema = setting.schema;
        let is_nillable = site.element.is_some_and(|element| schema[element].nillable);
        if schema.text_type(site.ty).is_none() {
            self.refuse(slot, "selects an element whose content is not simple");
        } else if is_nillable && schema[slot.constraint].kind == ConstraintKind::Key {
            self.refuse(slot, "selects an element that is nillable");
        } else if site.is_nil {
            self.fields[slot.index].found = Found::Nil;
        } else {
            self.awaiting.push(slot.index);
        }
    }

    #[cold]
    fn refuse(&mut self, Slot { constraint, number, .. }: Slot, fault: &'static str) {
        self.findings.push(Finding::BadField { constraint, number, fault });
    }

    /// Gives the valid text of the element that is ending to the fields that await it.
    #[inline]
    pub fn supply(&mut self, setting: Setting<'_>, ty: TypeId, text: &str, scope: Option<&Scope>) {
        while let Some(index) = self.awaiting.pop() {
            self.fields[index].fill(setting, ty, text, scope);
        }
    }

    /// Enters the targets that end with the element at `depth` into their tables.
    pub fn end_element(&mut self, setting: Setting<'_>, depth: usize) {
        self.awaiting.clear();
        while let Some(target) = self.targets.pop_if(|target| target.depth == depth) {
            let constraint = self.scopes[target.scope].constraint;
            let kind = setting.schema[constraint].kind;
            let fields = &self.fields[target.first_field..target.end_field];
            match fields.iter().position(|field| field.found != Found::Value) {
                None => self.enter_key(&target, kind),
                Some(number)
                    if kind == ConstraintKind::Key && fields[number].found != Found::Invalid =>
                {
                    self.findings.push(Finding::NoField { constraint, number });
                }
                Some(_) => {}
            }
        }
    }

    #[inline]
    fn enter_key(&mut self, target: &Target, kind: ConstraintKind) {
        let key = match &self.fields[target.first_field..target.end_field] {
            [only] => &only.key,
            fields => {
                self.key.clear();
                fields.iter().for_each(|field| self.key.extend_from_slice(&field.key));
                &self.key
            }
        };
        let (&Target { scope, mark, .. }, scopes) = (target, &mut self.scopes);
        if kind == ConstraintKind::Keyref {
            let is_found = scopes[scope].partner.is_some_and(|at| scopes[at].table.contains(key));
            if !is_found && !scopes[scope].table.contains(key) {
                self.findings.push(Finding::Forward { scope, key: key.clone(), mark });
            }
        } else if let Some(first) = scopes[scope].table.insert(key, || Sighting { mark, note: 0 }) {
            let (constraint, key) = (scopes[scope].constraint, key.clone());
            self.findings.push(Finding::Duplicate { constraint, key, first: first.mark });
        }
    }
}

impl Field {
    /// `text` is valid.
    #[inline]
    fn fill(&mut self, setting: Setting<'_>, ty: TypeId, text: &str, scope: Option<&Scope>) {
        self.key.clear();
        setting.datatype(ty).write_key(text, &mut Surroundings::new(setting, scope), &mut self.key);
        self.found = Found::Value;
    }
}
