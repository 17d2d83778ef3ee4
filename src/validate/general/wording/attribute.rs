//! Errors about which attributes an element has.

use super::{
    closest_name, inconsistent, show_namespace, show_namespaces, spell_attribute, wrong_namespace,
};
use crate::diagnostic::{one_of, quoted};
use crate::names::NameId;
use crate::schema::{AttributeUseId, TypeId, WildcardId};
use crate::validate::environment::Environment;
use crate::validate::report::{Clause, Component, DocumentFault};
use crate::validate::rules::{AttributeViolation, Plan};
use crate::xml::Attribute;

/// For an attribute on an element of type `owner`. Gives also the name that was probably meant.
pub(in crate::validate::general) fn violation(
    env: Environment<'_>,
    violation: AttributeViolation,
    owner: TypeId,
    plan: &Plan,
    attribute: Attribute<'_>,
) -> (DocumentFault, Option<NameId>) {
    let schema = env.schema;
    let complain = |complaint: &str| {
        let clause = match violation {
            _ if schema[owner].simple().is_some() => Clause::SIMPLE_HAS_NO_ATTRIBUTES,
            AttributeViolation::NotAllowed | AttributeViolation::Undeclared(_) => {
                Clause::ATTRIBUTE_ALLOWED
            }
            AttributeViolation::Inconsistent { .. } | AttributeViolation::SecondId => {
                Clause::WILDCARD_AGREES
            }
        };
        let message = format!("attribute {} {complaint}", quoted(attribute.name()));
        DocumentFault::new(clause, attribute.name_span(), message)
            .breaking(Component::Type(owner))
            .in_attribute(attribute.name())
    };
    let (namespace, local) = (attribute.namespace(), attribute.local_name());
    let names = plan.uses().map(|(name, _)| name);
    let fault = match violation {
        AttributeViolation::NotAllowed => {
            let near = closest_name(schema, namespace, local, names.clone());
            let complaint = match near {
                Some((meant, true)) => wrong_namespace(schema, namespace, meant),
                _ => format!("is not allowed on element {}", quoted(env.reader.name())),
            };
            let help = match near {
                Some((meant, is_namespace)) => advise_name(env, meant, is_namespace),
                None => advise_choices(env, owner, plan, attribute),
            };
            return (
                complain(&complaint).expecting(names).with_help(help),
                near.map(|(meant, _)| meant),
            );
        }
        AttributeViolation::Undeclared(wildcard) => {
            let names = names.chain(schema.globals.attributes.keys().copied());
            let near = closest_name(schema, namespace, local, names);
            complain("is not declared, and the wildcard it matches is strict")
                .with_help(near.map(|(meant, _)| advise_name(env, meant, false)))
                .breaking(Component::Wildcard(wildcard))
                .undeclared_in(namespace)
        }
        AttributeViolation::Inconsistent { ty, local_type } => {
            complain(&inconsistent(schema, ty, local_type))
        }
        AttributeViolation::SecondId => {
            complain("would give the element a second ID attribute, which XSD 1.0 forbids")
        }
    };
    (fault, None)
}

pub(in crate::validate::general) fn in_wrong_namespace(
    env: Environment<'_>,
    attribute: Attribute<'_>,
    meant: NameId,
) -> DocumentFault {
    let complaint = wrong_namespace(env.schema, attribute.namespace(), meant);
    let message = format!("attribute {} {complaint}", quoted(attribute.name()));
    DocumentFault::new(Clause::ATTRIBUTE_ALLOWED, attribute.name_span(), message)
        .breaking(Component::Schema)
        .expecting([meant])
        .in_attribute(attribute.name())
}

/// Whether the document has no prefix here with which to write an attribute's name.
fn lacks_prefix(env: Environment<'_>, name: NameId) -> bool {
    let (uri, _) = env.schema.names.expand(name);
    !uri.is_empty() && env.attribute_prefix(uri).is_none()
}

fn advise_name(env: Environment<'_>, meant: NameId, is_namespace: bool) -> String {
    match is_namespace && lacks_prefix(env, meant) {
        true => "an attribute needs a prefix to be in a namespace".to_owned(),
        false => format!("did you mean {}?", spell_attribute(env, meant)),
    }
}

/// Advice for an attribute whose name is like none that the type has.
fn advise_choices(
    env: Environment<'_>,
    owner: TypeId,
    plan: &Plan,
    attribute: Attribute<'_>,
) -> String {
    let schema = env.schema;
    let namespace = schema.names.find_namespace(attribute.namespace());
    let is_in_range = |id: WildcardId| schema[id].allowed.allows_namespace(namespace);
    let mut children = schema.elements_in(owner).into_iter().map(|it| schema[it].name);
    if plan.wildcard().is_some_and(is_in_range) {
        "the wildcard excludes this name".to_owned()
    } else if children.any(|name| schema.names.local(name) == attribute.local_name()) {
        "it is a child element, not an attribute".to_owned()
    } else if plan.uses().len() == 0 && plan.wildcard().is_none() {
        "this element takes no attributes".to_owned()
    } else {
        let show = |id: WildcardId| {
            format!("an attribute {}", show_namespaces(schema, &schema[id].allowed))
        };
        let listed = plan.uses().map(|(name, _)| spell_attribute(env, name));
        format!("expected {}", one_of(listed.chain(plan.wildcard().map(show))))
    }
}

pub(in crate::validate::general) fn missing(
    env: Environment<'_>,
    id: AttributeUseId,
) -> DocumentFault {
    let (element, name) = (quoted(env.reader.name()), env.schema.use_name(id));
    let message =
        format!("element {element} lacks the required attribute {}", spell_attribute(env, name));
    let help = format!("it needs a prefix for {}", show_namespace(env.schema.names.expand(name).0));
    DocumentFault::new(Clause::ATTRIBUTE_REQUIRED, env.reader.name_span(), message)
        .expecting([name])
        .breaking(Component::AttributeUse(id))
        .with_help(lacks_prefix(env, name).then_some(help))
}
