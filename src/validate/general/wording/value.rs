//! Errors in the value of an element or attribute.

use std::ops::Range;

use crate::datatype::{FacetOrigin, ValueError};
use crate::diagnostic::{Span, deceptive_characters, quoted};
use crate::names::FacetKind;
use crate::schema::{Components, Origin, TypeId};
use crate::validate::environment::Environment;
use crate::validate::report::{Clause, Component, DocumentFault};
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
            let value =
                text.text.get(range.clone()).filter(|it| !it.is_empty()).unwrap_or(text.text);
            let mut fault =
                DocumentFault::new(Clause::whole(code), place(range), message).with_value(value);
            fault = fault.with_help(help);
            match facet {
                _ if ty.is_builtin() => fault.breaking(owner),
                Some(facet) => with_authors_words(fault, env.schema, ty, facet)
                    .breaking(Component::Facet(ty, facet.kind))
                    .stated_at(facet.span, "the facet is stated here"),
                None => fault.breaking(Component::Type(ty)),
            }
        }
        ValueViolation::NotFixedValue(fixed_by) => {
            let (clause, broken) = match fixed_by {
                Holder::Element(id) => (Clause::FIXED_ELEMENT, Component::Element(id)),
                Holder::Attribute(id) => (Clause::FIXED_ATTRIBUTE, Component::Attribute(id)),
                Holder::Use(id) => (Clause::whole("cvc-au"), Component::AttributeUse(id)),
            };
            let fixed = fixed_by.constraint(env.schema);
            let (wanted, found) = (quoted(fixed.map_or("", |it| &it.text)), quoted(text.text));
            let message =
                format!("{holder} must have the fixed value {wanted}, but it has {found}");
            DocumentFault::new(clause, place(0..text.text.len()), message)
                .with_value(text.text)
                .with_help(deceptive_characters(text.text))
                .breaking(broken)
                .stated_at(fixed.map_or(Span::NONE, |it| it.span), "the value is fixed here")
        }
    };
    fault.in_attribute(attribute)
}

/// Adds what the author of a broken facet of `ty` wrote about it.
fn with_authors_words(
    fault: DocumentFault,
    schema: &Components,
    ty: TypeId,
    broken: FacetOrigin,
) -> DocumentFault {
    let facets = schema[ty].simple().into_iter().flat_map(|simple| &simple.facets);
    facets.filter(|facet| facet.kind == broken.kind).rev().fold(fault, |fault, facet| {
        let origin = &facet.origin;
        match facet.kind {
            FacetKind::Assertion if !origin.span.contains(broken.span) => fault,
            FacetKind::Assertion => {
                let mut assertions = schema.assertions.iter().map(|(_, it)| it);
                let own = assertions.find(|it| it.origin.span == origin.span);
                fault.with_authors_words(origin, own.map(|it| it.test.text.as_str()))
            }
            // Its documentation says what one value means, not why another is wrong.
            FacetKind::Enumeration => fault
                .with_authors_words(&Origin { annotations: Vec::new(), ..origin.clone() }, None),
            _ => fault.with_authors_words(origin, None),
        }
    })
}
