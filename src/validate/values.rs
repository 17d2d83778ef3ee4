//! The text of an element or attribute against its simple type (`cvc-simple-type`) and its fixed
//! value.

use std::ops::Range;

use super::Validator;
use super::ids::Found;
use super::report::{Component, Problem};
use super::walk::Setting;
use crate::datatype::{Context, Datatype, Value, ValueError};
use crate::diagnostic::quoted;
use crate::names::Scope;
use crate::schema::{TypeId, ValueConstraint};

/// A text to check, and where it comes from.
pub(super) struct Subject<'a> {
    pub text: &'a str,
    /// `None` for a default.
    pub span: Option<Range<usize>>,
    /// `None` for the content of the current element.
    pub attribute: Option<&'a str>,
    /// For a default, the prefixes in force where the schema states it.
    pub scope: Option<&'a Scope>,
    /// What gives the text its type. It takes the blame when that is built in.
    pub owner: Component,
}

/// A value that a text must have, with the rule and the component that say so.
pub(super) struct Fixed<'v> {
    constraint: &'v ValueConstraint,
    code: &'static str,
    owner: Component,
}

pub(super) enum Outcome {
    Unchecked,
    Invalid,
    /// With the value, if it was asked for.
    Valid(Option<Value>),
}

/// What a datatype may ask of the document and the schema.
pub(super) struct Surroundings<'a> {
    setting: Setting<'a>,
    scope: Option<&'a Scope>,
    found: Option<&'a mut Found>,
}

impl<'v> Fixed<'v> {
    pub fn of(
        constraint: Option<&'v ValueConstraint>,
        code: &'static str,
        owner: Component,
    ) -> Option<Fixed<'v>> {
        constraint.filter(|it| it.fixed).map(|constraint| Fixed { constraint, code, owner })
    }
}

impl<'a> Surroundings<'a> {
    /// For a second look at a text that was found valid: its IDs are not taken again.
    #[inline]
    pub fn new(setting: Setting<'a>, scope: Option<&'a Scope>) -> Surroundings<'a> {
        Surroundings { setting, scope, found: None }
    }
}

impl Context for Surroundings<'_> {
    fn namespace(&self, prefix: &str) -> Option<&str> {
        match self.scope {
            Some(scope) => scope.resolve(prefix),
            None => self.setting.reader.resolve(prefix),
        }
    }

    fn is_notation(&self, namespace: &str, local: &str) -> bool {
        self.setting.schema.has_notation(namespace, local)
    }

    fn is_unparsed_entity(&self, name: &str) -> bool {
        self.setting.reader.is_unparsed_entity(name)
    }

    fn affords(&mut self, bytes: usize) -> bool {
        self.setting.budget.affords(bytes)
    }

    fn holds(&mut self, assertion: u32, value: &Value) -> bool {
        self.setting.budget.holds(assertion, value)
    }

    fn found_id(&mut self, name: &str) {
        if let Some(found) = &mut self.found {
            found.add_id(name);
        }
    }

    fn found_idref(&mut self, name: &str) {
        if let Some(found) = &mut self.found {
            found.add_reference(name);
        }
    }
}

impl<'v> Validator<'v> {
    #[inline]
    pub fn check_value(
        &mut self,
        ty: TypeId,
        subject: &Subject<'_>,
        fixed: Option<Fixed<'v>>,
        wants_value: bool,
    ) -> Outcome {
        let datatype = self.setting().datatype(ty);
        if fixed.is_none() && !wants_value && datatype.surely_valid(subject.text) {
            return Outcome::Valid(None);
        }
        let Some(value) = self.read_value(datatype, subject, wants_value || fixed.is_some()) else {
            return Outcome::Invalid;
        };
        if let (Some(fixed), Some(value)) = (fixed, &value)
            && !self.is_fixed_value(datatype, value, fixed.constraint)
        {
            self.flaw(self.not_fixed_value(subject, fixed));
            return Outcome::Invalid;
        }
        Outcome::Valid(value)
    }

    /// `None` after an error.
    fn read_value(
        &mut self,
        datatype: &Datatype,
        subject: &Subject<'_>,
        wants_value: bool,
    ) -> Option<Option<Value>> {
        let (text, plain) = (subject.text, Surroundings::new(self.setting(), subject.scope));
        let mut context = Surroundings { found: Some(&mut self.state.ids.found), ..plain };
        let result = match wants_value {
            true => datatype.parse(text, &mut context).map(Some),
            false => datatype.check(text, &mut context).map(|()| None),
        };
        self.take_ids(subject);
        result.map_err(|error| self.flaw(self.invalid_value(subject, *error))).ok()
    }

    /// Where the declared type has no values of its own, `xsi:type` decides what the text means.
    fn is_fixed_value(
        &self,
        datatype: &Datatype,
        value: &Value,
        fixed: &'v ValueConstraint,
    ) -> bool {
        let is_typed = |it: &&Value| it.atoms().iter().all(|atom| !atom.builtin.is_special());
        match fixed.value.as_ref().filter(is_typed) {
            Some(wanted) => value.matches(wanted),
            None => datatype
                .parse(&fixed.text, &mut Surroundings::new(self.setting(), Some(&fixed.scope)))
                .is_ok_and(|wanted| value.matches(&wanted)),
        }
    }

    /// "attribute `size`", or "element `item`".
    pub fn show_holder(&self, subject: &Subject<'_>) -> String {
        let default = if subject.span.is_none() { "the default of " } else { "" };
        match subject.attribute {
            Some(name) => format!("{default}attribute {}", quoted(name)),
            None => format!("{default}element {}", quoted(self.reader.name())),
        }
    }

    /// The place of some bytes of the text, or as near to them as can be told.
    pub fn place_in(&self, subject: &Subject<'_>, part: Range<usize>) -> Range<usize> {
        match subject.span.clone() {
            Some(span) if span.len() == subject.text.len() && !part.is_empty() => {
                span.start + part.start..span.start + part.end
            }
            Some(span) if !span.is_empty() || subject.attribute.is_some() => span,
            _ => self.reader.name_span(),
        }
    }

    pub fn invalid_value(&self, subject: &Subject<'_>, error: ValueError) -> Problem {
        let message = format!("{}: {}", self.show_holder(subject), error.message);
        let problem = Problem::new(error.code, self.place_in(subject, error.range), message);
        let problem = problem.in_attribute(subject.attribute).with_help(error.help);
        let ty = TypeId(error.tag);
        match error.facet {
            _ if ty.is_builtin() => problem.breaking(subject.owner.clone()),
            Some(facet) => problem
                .breaking(Component::Facet(ty, facet.kind))
                .stated_at(facet.span, "the facet is stated here"),
            None => problem.breaking(Component::Type(ty)),
        }
    }

    pub fn not_fixed_value(&self, subject: &Subject<'_>, fixed: Fixed<'_>) -> Problem {
        let (wanted, found) = (quoted(&fixed.constraint.text), quoted(subject.text));
        let holder = self.show_holder(subject);
        let message = format!("{holder} must have the fixed value {wanted}, but it has {found}");
        Problem::new(fixed.code, self.place_in(subject, 0..subject.text.len()), message)
            .in_attribute(subject.attribute)
            .breaking(fixed.owner)
            .stated_at(fixed.constraint.span, "the value is fixed here")
    }
}
