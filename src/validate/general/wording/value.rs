//! Errors in the value of an element or attribute.

use std::ops::Range;

use crate::datatype::ValueError;
use crate::diagnostic::{Span, quoted};
use crate::schema::TypeId;
use crate::validate::environment::Environment;
use crate::validate::report::{Component, DocumentFault};
use crate::validate::rules::{Governing, Holder, Text, ValueViolation};

/// What gives the content of an element its type.
pub(in crate::validate::general) fn owner(element: Governing) -> Component {
    element.declaration.map_or(Component::Type(element.ty), Component::Element)
}

/// With no `attribute`, the text is the content of the current element. `owner` gives the text its
/// type, and takes the blame when that is built in.
pub(in crate::validate::general) fn violation(
    env: Environment<'_>,
    violation: ValueViolation,
    text: Text<'_>,
    attribute: Option<&str>,
    owner: Component,
) -> DocumentFault {
    let default = if text.is_default() { "the default of " } else { "" };
    let holder = match attribute {
        Some(name) => format!("{default}attribute {}", quoted(name)),
        None => format!("{default}element {}", quoted(env.reader.name())),
    };
    let place = |part: Range<usize>| {
        let span = text.span_of(part).filter(|span| !span.is_empty() || attribute.is_some());
        span.unwrap_or_else(|| env.reader.name_span())
    };
    let fault = match violation {
        ValueViolation::Datatype(error) => {
            let ValueError { code, message, range, help, facet, tag, .. } = *error;
            let (message, ty) = (format!("{holder}: {message}"), TypeId(tag));
            let fault = DocumentFault::new(code, place(range), message).with_help(help);
            match facet {
                _ if ty.is_builtin() => fault.breaking(owner),
                Some(facet) => fault
                    .breaking(Component::Facet(ty, facet.kind))
                    .stated_at(facet.span, "the facet is stated here"),
                None => fault.breaking(Component::Type(ty)),
            }
        }
        ValueViolation::NotFixedValue(fixed_by) => {
            let (code, broken) = match fixed_by {
                Holder::Element(id) => ("cvc-elt", Component::Element(id)),
                Holder::Attribute(id) => ("cvc-attribute", Component::Attribute(id)),
                Holder::Use(id) => ("cvc-au", Component::AttributeUse(id)),
            };
            let fixed = fixed_by.constraint(env.schema);
            let (wanted, found) = (quoted(fixed.map_or("", |it| &it.text)), quoted(text.text));
            let message =
                format!("{holder} must have the fixed value {wanted}, but it has {found}");
            DocumentFault::new(code, place(0..text.text.len()), message)
                .breaking(broken)
                .stated_at(fixed.map_or(Span::NONE, |it| it.span), "the value is fixed here")
        }
    };
    fault.in_attribute(attribute)
}
