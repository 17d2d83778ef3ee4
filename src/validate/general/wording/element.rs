//! Errors in finding an element's declaration and type.

use super::{inconsistent, near_name, show_namespace, spell, wrong_namespace};
use crate::diagnostic::{one_of, quoted};
use crate::model::{Method, Methods};
use crate::names::{is_space, ns, split_qname};
use crate::schema::{ElementId, TypeId};
use crate::validate::environment::Environment;
use crate::validate::report::{Component, DocumentFault};
use crate::validate::rules::{ElementViolation, Strictness, prohibited_substitutions};
use crate::xml::Attribute;

pub(in crate::validate::general) fn violation(
    env: Environment<'_>,
    violation: ElementViolation,
    parent: TypeId,
) -> DocumentFault {
    match violation {
        ElementViolation::Undeclared(strictness) => undeclared(env, strictness),
        ElementViolation::Abstract(element) => abstract_element(env, element),
        ElementViolation::UnresolvedType(element) => {
            unresolved_type(env).breaking(element.map_or(Component::Schema, Component::Element))
        }
        ElementViolation::NotSubstitutable { element, named, selected } => {
            not_substitutable(env, element, named, selected)
        }
        ElementViolation::Inconsistent { ty, local_type } => {
            complain(env, "cvc-complex-type", &inconsistent(env.schema, ty, local_type))
                .breaking(Component::Type(parent))
        }
        ElementViolation::AbstractType(ty) => abstract_type(env, ty),
        ElementViolation::ErrorType(element) => error_type(env, element),
        ElementViolation::NotNillable(element) => nil(env, element, "is not nillable"),
        ElementViolation::NilButFixed(element) => nil(env, element, "has a fixed value"),
    }
}

fn complain(env: Environment<'_>, code: &'static str, complaint: &str) -> DocumentFault {
    let message = format!("element {} {complaint}", quoted(env.reader.name()));
    DocumentFault::new(code, env.reader.name_span(), message)
}

/// The `xsi:` attribute that a violation is about.
fn xsi<'a>(env: Environment<'a>, local: &str) -> Attribute<'a> {
    let is_it = |it: &Attribute<'_>| it.namespace() == ns::XSI && it.local_name() == local;
    env.reader.attributes().find(is_it).expect("the rule has read it")
}

fn undeclared(env: Environment<'_>, strictness: Strictness) -> DocumentFault {
    let (schema, reader) = (env.schema, env.reader);
    let globals = schema.globals.elements.keys().copied();
    let near = near_name(env, reader.namespace(), reader.local_name(), globals);
    let complaint = match (&near, strictness) {
        (Some(near), _) if near.is_namespace => {
            wrong_namespace(schema, reader.namespace(), near.meant)
        }
        (_, Strictness::StrictWildcard(_)) => {
            "is not declared, and the wildcard it matches is strict".into()
        }
        _ if schema.documents.is_empty() => "has no schema to be validated against".to_owned(),
        _ => "is not declared in the schema, so it cannot be the root".to_owned(),
    };
    let broken = match (strictness, &near) {
        (Strictness::StrictWildcard(wildcard), _) => Component::Wildcard(wildcard),
        (_, Some(near)) => Component::Element(schema.globals.elements[&near.meant]),
        _ => Component::Schema,
    };
    let help = near.map(|near| near.help).or_else(|| declared_instead(env));
    complain(env, "cvc-elt", &complaint)
        .breaking(broken)
        .with_help(help)
        .undeclared_in(reader.namespace())
}

/// Advice for an element whose name is like none in the schema.
fn declared_instead(env: Environment<'_>) -> Option<String> {
    let (schema, namespace) = (env.schema, env.reader.namespace());
    if namespace == ns::XS && env.reader.local_name() == "schema" {
        return Some("this file is a schema: were the schema and the document swapped?".into());
    }
    let globals = schema.globals.elements.iter();
    let mut same: Vec<_> =
        globals.filter(|(name, _)| schema.names.expand(**name).0 == namespace).collect();
    same.sort_unstable_by_key(|&(_, &element)| element);
    Some(match same.as_slice() {
        [] if schema.documents.is_empty() => return None,
        [] => format!("the schema declares no global element in {}", show_namespace(namespace)),
        _ => format!("expected {}", one_of(same.iter().map(|(name, _)| spell(env, **name)))),
    })
}

fn abstract_element(env: Environment<'_>, element: ElementId) -> DocumentFault {
    let substitutes = env.schema[element].substitutes.iter().map(|&id| &env.schema[id]);
    let names: Vec<_> =
        substitutes.filter(|it| !it.is_abstract).map(|it| spell(env, it.name)).collect();
    let help = (!names.is_empty()).then(|| format!("use {} in its place", one_of(names)));
    complain(env, "cvc-elt", "is abstract").breaking(Component::Element(element)).with_help(help)
}

fn abstract_type(env: Environment<'_>, ty: TypeId) -> DocumentFault {
    let schema = env.schema;
    let is_concrete = |id: TypeId| schema[id].complex().is_some_and(|it| !it.is_abstract);
    let derived =
        schema.types.ids().filter(|&id| is_concrete(id) && schema.derives(id, ty, Methods::NONE));
    let names: Vec<_> = derived.filter_map(|id| Some(spell(env, schema[id].name?))).collect();
    let help = (!names.is_empty()).then(|| format!("choose {} with `xsi:type`", one_of(names)));
    complain(env, "cvc-type", &format!("has {}, which is abstract", schema.show_type(ty)))
        .breaking(Component::Type(ty))
        .with_help(help)
}

fn error_type(env: Environment<'_>, element: Option<ElementId>) -> DocumentFault {
    let has_alternatives = element.is_some_and(|id| !env.schema[id].alternatives.is_empty());
    let cause = if has_alternatives { "its attributes select" } else { "it has" };
    let fault = complain(env, "cvc-type", &format!("cannot be valid: {cause} the type `xs:error`"));
    element.into_iter().fold(fault, |fault, id| fault.breaking(Component::Element(id)))
}

fn nil(env: Environment<'_>, element: ElementId, why: &str) -> DocumentFault {
    let nil = xsi(env, "nil");
    let (name, attribute) = (quoted(env.reader.name()), quoted(nil.name()));
    let message = format!("element {name} {why}, so it cannot have {attribute}");
    DocumentFault::new("cvc-elt", nil.name_span(), message)
        .breaking(Component::Element(element))
        .in_attribute(nil.name())
}

fn unresolved_type(env: Environment<'_>) -> DocumentFault {
    let attribute = xsi(env, "type");
    let (why, help) = why_no_type(env, attribute.value().trim_matches(is_space));
    let message = format!("{} names no type: {why}", quoted(attribute.name()));
    let name = split_qname(attribute.value().trim_matches(is_space));
    DocumentFault::new("cvc-elt", attribute.value_span(), message)
        .with_help(help)
        .undeclared_in(name.and_then(|(prefix, _)| env.prefixes.resolve(prefix)))
        .in_attribute(attribute.name())
}

/// The reason, and advice.
fn why_no_type(env: Environment<'_>, written: &str) -> (String, Option<String>) {
    let Some((prefix, local)) = split_qname(written) else {
        return (format!("{} is not a qualified name", quoted(written)), None);
    };
    let Some(uri) = env.prefixes.resolve(prefix) else {
        let help = format!("declare it with {}", quoted(&format!("xmlns:{prefix}=\"…\"")));
        return (format!("the prefix {} is not declared", quoted(prefix)), Some(help));
    };
    let near = near_name(env, uri, local, env.schema.globals.types.keys().copied());
    (format!("the schema has no type {}", quoted(written)), near.map(|near| near.help))
}

fn not_substitutable(
    env: Environment<'_>,
    element: ElementId,
    named: TypeId,
    selected: TypeId,
) -> DocumentFault {
    let (schema, attribute) = (env.schema, xsi(env, "type"));
    let by_type = prohibited_substitutions(schema, selected);
    let base = schema[selected]
        .name
        .map_or("the element's own type".into(), |_| schema.show_type(selected));
    let (why, broken) = if !schema.derives(named, selected, Methods::NONE) {
        (format!("it is not derived from {base}"), Component::Element(element))
    } else {
        let (blocker, blocked, broken) = match schema.derives(named, selected, by_type) {
            true => ("the element".to_owned(), schema[element].block, Component::Element(element)),
            false => (base, by_type, Component::Type(selected)),
        };
        let is_cause = |method: &Method| {
            blocked.contains(*method)
                && !schema.derives(named, selected, Methods::NONE.with(*method))
        };
        let method = Some(Method::Extension).filter(is_cause).unwrap_or(Method::Restriction);
        (format!("{blocker} blocks derivation by {}", method.name()), broken)
    };
    let name = quoted(env.reader.name());
    let message = format!("element {name} cannot have {}: {why}", schema.show_type(named));
    DocumentFault::new("cvc-elt", attribute.value_span(), message)
        .breaking(broken)
        .in_attribute(attribute.name())
}
