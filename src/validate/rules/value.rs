//! A text against its simple type (`cvc-simple-type`) and its default or fixed value.

use std::ops::Range;
use std::sync::Arc;

use super::Governing;
use crate::datatype::{Datatype, Value, ValueError};
use crate::names::Scope;
use crate::schema::{AttributeId, AttributeUseId, Components, ElementId, TypeId, ValueConstraint};
use crate::validate::environment::Environment;

/// The text of an element or attribute, before its type's rule for white space.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Text<'a> {
    pub text: &'a str,
    origin: TextOrigin<'a>,
}

#[derive(Clone, Copy, Debug)]
enum TextOrigin<'a> {
    Written { start: usize, end: usize },
    Default(&'a ValueConstraint),
}

/// What a text has to be.
#[derive(Clone, Copy, Debug)]
pub(in crate::validate) struct ValueRule {
    ty: TypeId,
    fixed_by: Option<Holder>,
}

/// A component that can have a value constraint.
#[derive(Clone, Copy, Debug)]
pub(in crate::validate) enum Holder {
    Element(ElementId),
    Attribute(AttributeId),
    Use(AttributeUseId),
}

pub(in crate::validate) enum ValueViolation {
    Datatype(Box<ValueError>),
    NotFixedValue(Holder),
}

/// A test that only texts pass which meet a [`ValueRule`]. It needs no [`Environment`].
pub(in crate::validate) enum Shortcut {
    Anything,
    Datatype(Arc<Datatype>),
    /// IDs or references, whose tables are a listener's concern.
    Names(Arc<Datatype>),
    None,
}

impl<'a> Text<'a> {
    #[inline]
    pub(in crate::validate) fn written(text: &'a str, span: Range<usize>) -> Text<'a> {
        Text { text, origin: TextOrigin::Written { start: span.start, end: span.end } }
    }

    pub(in crate::validate) fn of_default(default: &'a ValueConstraint) -> Text<'a> {
        Text { text: &default.text, origin: TextOrigin::Default(default) }
    }

    /// Where the document has it. A default is nowhere.
    pub fn span(self) -> Option<Range<usize>> {
        match self.origin {
            TextOrigin::Written { start, end } => Some(start..end),
            TextOrigin::Default(_) => None,
        }
    }

    pub fn is_default(self) -> bool {
        matches!(self.origin, TextOrigin::Default(_))
    }

    /// For a default, the prefixes in force where the schema states it.
    pub fn scope(self) -> Option<&'a Scope> {
        match self.origin {
            TextOrigin::Written { .. } => None,
            TextOrigin::Default(default) => Some(&default.scope),
        }
    }

    /// The place of some of its bytes, or of all where references have moved them.
    pub(in crate::validate) fn span_of(self, part: Range<usize>) -> Option<Range<usize>> {
        let span = self.span()?;
        let is_exact = span.len() == self.text.len() && !part.is_empty();
        Some(if is_exact { span.start + part.start..span.start + part.end } else { span })
    }

    /// Its value, if it is valid for the simple type `ty`.
    pub fn value(self, env: Environment<'_>, ty: TypeId) -> Option<Value> {
        env.datatype(ty).parse(self.text, &mut env.context(self.scope())).ok()
    }
}

impl Holder {
    pub fn constraint(self, schema: &Components) -> Option<&ValueConstraint> {
        match self {
            Holder::Element(id) => schema[id].value.as_deref(),
            Holder::Attribute(id) => schema[id].value.as_deref(),
            Holder::Use(id) => schema[id].value.as_deref(),
        }
    }

    /// The simple type that its value was read in.
    fn text_type(self, schema: &Components) -> Option<TypeId> {
        match self {
            Holder::Element(id) => schema.text_type(schema[id].ty),
            Holder::Attribute(id) => Some(schema[id].ty),
            Holder::Use(id) => Some(schema[schema[id].declaration].ty),
        }
    }
}

impl ValueRule {
    pub(super) fn free(ty: TypeId) -> ValueRule {
        ValueRule { ty, fixed_by: None }
    }

    pub(super) fn new(
        schema: &Components,
        ty: TypeId,
        holders: impl IntoIterator<Item = Holder>,
    ) -> ValueRule {
        let fixes = |holder: &Holder| holder.constraint(schema).is_some_and(|it| it.fixed);
        ValueRule { ty, fixed_by: holders.into_iter().find(fixes) }
    }

    /// For text that is written in an element with simple content of type `ty`.
    #[inline]
    pub fn of_content(schema: &Components, element: Governing, ty: TypeId) -> ValueRule {
        let holder = element.declaration.filter(|_| element.has_value_constraint);
        ValueRule::new(schema, ty, holder.map(Holder::Element))
    }

    /// Checks the simple content of an element, which if it is empty takes the default
    /// (`cvc-elt`, clause 5). Gives the text that counts.
    #[inline]
    pub fn check_content<'a>(
        self,
        env: Environment<'a>,
        element: Governing,
        written: Text<'a>,
    ) -> (Text<'a>, Result<(), ValueViolation>) {
        let (rule, text) = match element.value_constraint(env.schema) {
            Some(default) if written.text.is_empty() => {
                (ValueRule::free(self.ty), Text::of_default(default))
            }
            _ => (self, written),
        };
        (text, rule.check(env, text))
    }

    #[inline]
    pub fn check(self, env: Environment<'_>, text: Text<'_>) -> Result<(), ValueViolation> {
        let (datatype, mut context) = (env.datatype(self.ty), env.context(text.scope()));
        let fixed = self.fixed_by.and_then(|holder| Some((holder, holder.constraint(env.schema)?)));
        let is_as_stated = |(holder, fixed): &(Holder, &ValueConstraint)| {
            text.text == fixed.text
                && datatype.is_context_free()
                && holder.text_type(env.schema) == Some(self.ty)
        };
        let Some((holder, fixed)) = fixed.filter(|it| !is_as_stated(it)) else {
            return datatype.check(text.text, &mut context).map_err(ValueViolation::Datatype);
        };
        let value = datatype.parse(text.text, &mut context).map_err(ValueViolation::Datatype)?;
        let is_met = match fixed.typed_value() {
            Some(wanted) => value.matches(wanted),
            None => {
                Text::of_default(fixed).value(env, self.ty).is_some_and(|it| value.matches(&it))
            }
        };
        if is_met { Ok(()) } else { Err(ValueViolation::NotFixedValue(holder)) }
    }

    /// For written texts. It knows nothing of the default that empty content takes.
    pub fn shortcut(self, schema: &Components) -> Shortcut {
        let ValueRule { ty, fixed_by } = self;
        match schema.datatype(ty).filter(|_| fixed_by.is_none()) {
            Some(datatype) if datatype.accepts_anything() => Shortcut::Anything,
            Some(datatype) if datatype.has_id() || datatype.has_idref() => {
                Shortcut::Names(datatype.clone())
            }
            Some(datatype) => Shortcut::Datatype(datatype.clone()),
            None => Shortcut::None,
        }
    }
}

impl Shortcut {
    /// `false` only means that the rule has to decide.
    #[inline(always)]
    pub fn accepts(&self, text: &str) -> bool {
        match self {
            Shortcut::Anything => true,
            Shortcut::Datatype(datatype) => datatype.surely_valid(text),
            Shortcut::Names(datatype) => datatype.surely_valid_names(text),
            Shortcut::None => false,
        }
    }
}
