//! The start and end of an element, and the rules of its declaration (`cvc-elt`).

use super::Validator;
use super::frame::{Frame, Holds, Recorded};
use super::report::{Component, Problem};
use super::values::Outcome;
use crate::diagnostic::quoted;
use crate::names::{NamespaceId, is_space};
use crate::schema::content::ChildName;
use crate::schema::{Components, ElementId, TypeId, WildcardId};
use crate::xml::Attribute;

/// What an element's place in the document says about how to assess it (`cvc-assess-elt`).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Declared(ElementId),
    /// It has a global declaration if there is one of its name.
    Open {
        demand: Demand,
        /// The type that its parent's type gives to elements of its name, in XSD 1.1.
        local_type: Option<TypeId>,
    },
    Skipped,
}

/// Who insists that an element has a declaration or a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Demand {
    Nobody,
    Root,
    Wildcard(WildcardId),
}

/// The attributes that say how an element is to be validated.
#[derive(Clone, Copy, Default)]
pub(super) struct Xsi<'v> {
    pub ty: Option<Attribute<'v>>,
    pub nil: Option<Attribute<'v>>,
}

/// A name in the document, as far as the schema knows it.
#[inline]
pub(super) fn known_name(
    schema: &Components,
    namespace: Option<NamespaceId>,
    local: &str,
) -> ChildName {
    ChildName { namespace, name: namespace.and_then(|id| schema.names.find(id, local)) }
}

pub(super) fn global_element(schema: &Components, name: ChildName) -> Option<ElementId> {
    schema.globals.elements.get(&name.name?).copied()
}

impl<'v> Validator<'v> {
    pub fn start_element(&mut self) {
        let reader = self.reader;
        let name = known_name(self.schema, reader.namespace_id(), reader.local_name());
        let tag = self.state.trail.intern(reader.name());
        self.state.trail.enter(tag);
        let role = match self.state.frames.last_mut() {
            Some(parent) => {
                parent.has_children = true;
                self.place_child(name)
            }
            None => Role::Open { demand: Demand::Root, local_type: None },
        };
        let flaws = self.state.report.flaws;
        let frame = self.govern(name, role).unwrap_or_else(|| Frame::skipped(self.schema, name));
        let outer = self.state.frames.last().map(|parent| parent.scope).unwrap_or_default();
        let scope = self.state.lane.memo.scope(outer, reader.declarations());
        self.state.serial += 1;
        self.state.frames.push(Frame { scope, serial: self.state.serial, flaws, ..frame });
        self.start_content();
    }

    /// Checks the attributes, and shows them to all that want them.
    fn start_content(&mut self) {
        let is_assessed = self.frame().holds != Holds::Skipped;
        let is_selectable = is_assessed && self.open_constraints();
        let is_recorded = self.start_recording();
        let is_inheriting = is_assessed && self.plans.has_alternatives;
        if !(is_selectable || is_recorded || is_inheriting) {
            return self.check_attributes(None);
        }
        let mut items = Default::default();
        self.check_attributes(Some(&mut items));
        if is_selectable {
            self.select(&items);
        }
        if is_recorded {
            self.record_attributes(&items);
        }
        if is_inheriting {
            let named = self.with_names(&items);
            self.state.inherited.enter(self.state.frames.len(), named);
        }
    }

    /// With `has_value`, the reader holds all of the element's text.
    pub fn end_element(&mut self, has_value: bool) {
        let outcome = match self.frame().holds {
            Holds::Text(ty) if has_value => self.end_value(ty),
            Holds::Text(_) | Holds::Nil | Holds::Skipped => Outcome::Unchecked,
            Holds::Elements | Holds::Mixed | Holds::Empty => {
                self.end_children();
                self.end_constrained_content();
                Outcome::Unchecked
            }
        };
        if self.frame().recorded != Recorded::No {
            self.end_recording(outcome);
        }
        self.close_constraints();
        let depth = self.state.frames.len() - 1;
        if depth == 0 {
            self.check_references();
        }
        self.state.inherited.leave(depth);
        self.state.frames.truncate(depth);
        self.state.trail.leave();
    }

    /// Finds the governing declaration and type. With `None` the element is not assessed: it is
    /// skipped, or there is no telling what it should hold.
    fn govern(&mut self, name: ChildName, role: Role) -> Option<Frame> {
        let (element, demand, local_type) = match role {
            Role::Declared(element) => (Some(element), Demand::Nobody, None),
            Role::Open { demand, local_type } => {
                (global_element(self.schema, name), demand, local_type)
            }
            Role::Skipped => return None,
        };
        let xsi = self.xsi();
        if element.is_none() && local_type.is_none() && xsi.ty.is_none() {
            if demand == Demand::Nobody {
                return Some(Frame::new(self.schema, name, None, TypeId::ANY));
            }
            self.flaw(self.undeclared_element(demand));
            return None;
        }
        if let Some(element) = element.filter(|&element| self.schema[element].is_abstract) {
            self.flaw(self.abstract_element(element));
            return None;
        }
        let ty = self.governing_type(element, local_type, xsi.ty)?;
        let mut frame = Frame::new(self.schema, name, element, ty);
        if let (Some(element), Some(nil)) = (element, xsi.nil)
            && self.is_nilled(element, nil)
        {
            frame.holds = Holds::Nil;
        }
        Some(frame)
    }

    fn xsi(&self) -> Xsi<'v> {
        let mut xsi = Xsi::default();
        for attribute in self.reader.attributes() {
            match (attribute.namespace_id(), attribute) {
                (Some(NamespaceId::XSI), it) if it.local_name() == "type" => xsi.ty = Some(it),
                (Some(NamespaceId::XSI), it) if it.local_name() == "nil" => xsi.nil = Some(it),
                _ => {}
            }
        }
        xsi
    }

    /// Whether `xsi:nil` is true. A value that is no boolean is reported with the other attributes.
    fn is_nilled(&mut self, element: ElementId, nil: Attribute<'_>) -> bool {
        let declaration = &self.schema[element];
        let is_true = matches!(nil.value().trim_matches(is_space), "true" | "1");
        let is_fixed = declaration.value.as_ref().is_some_and(|value| value.fixed);
        let why = match declaration.nillable {
            false => "is not nillable",
            true if is_true && is_fixed => "has a fixed value",
            true => return is_true,
        };
        let (name, attribute) = (quoted(self.reader.name()), quoted(nil.name()));
        let message = format!("element {name} {why}, so it cannot have {attribute}");
        let problem = Problem::new("cvc-elt", nil.name_span(), message);
        self.flaw(problem.breaking(Component::Element(element)).in_attribute(nil.name()));
        is_true
    }
}
