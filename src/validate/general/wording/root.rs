//! Errors about where validation starts.

use super::{near_name, show_namespace, spell, wrong_namespace};
use crate::diagnostic::{Remedy, one_of, quoted};
use crate::names::{NameId, ns};
use crate::schema::{Components, ElementId};
use crate::validate::environment::Environment;
use crate::validate::report::{Clause, Component, DocumentFault};

/// The root is none of those that were asked for.
pub(in crate::validate::general) fn unwanted(
    env: Environment<'_>,
    roots: &[ElementId],
) -> DocumentFault {
    let (schema, reader) = (env.schema, env.reader);
    let names = roots.iter().map(|&id| schema[id].name);
    let near = near_name(env, reader.namespace(), reader.local_name(), names.clone());
    let complaint = match &near {
        Some(near) if near.is_namespace => wrong_namespace(schema, reader.namespace(), near.meant),
        _ => format!(
            "cannot be the root: expected {}",
            one_of(names.clone().map(|it| spell(env, it)))
        ),
    };
    let message = format!("element {} {complaint}", quoted(reader.name()));
    let broken = roots.first().map_or(Component::Schema, |&id| Component::Element(id));
    DocumentFault::new(Clause::DECLARED, reader.name_span(), message)
        .breaking(broken)
        .expecting(names)
        .with_help(near.map(|near| near.help))
}

/// At the end of a document that has no payload. `near` is the namespace of an element that has
/// the local name of one.
pub(in crate::validate::general) fn no_payload(
    env: Environment<'_>,
    payloads: &[ElementId],
    near: Option<&str>,
) -> DocumentFault {
    let names = payloads.iter().map(|&id| env.schema[id].name);
    let show = |name: NameId| {
        let (uri, local) = env.schema.names.expand(name);
        format!("{} in {}", quoted(local), show_namespace(uri))
    };
    let message = format!("the document has no element {}", one_of(names.clone().map(show)));
    let help = near.map(|uri| format!("it has an element of that name in {}", show_namespace(uri)));
    DocumentFault::new(Clause::DECLARED, env.reader.name_span(), message)
        .breaking(Component::Schema)
        .expecting(names)
        .with_help(help)
}

/// A name in the form that every option takes.
fn option_name(schema: &Components, name: NameId, is_unique: bool) -> String {
    match schema.names.expand(name) {
        (_, local) if is_unique => local.to_owned(),
        (uri, local) => format!("{{{uri}}}{local}"),
    }
}

/// The other start that would fit a root which has no global declaration.
pub(super) fn remedy(env: Environment<'_>) -> Option<Remedy> {
    let (schema, namespace, local) = (env.schema, env.reader.namespace(), env.reader.local_name());
    let same =
        schema.elements.iter().map(|(_, it)| it.name).filter(|&it| schema.names.local(it) == local);
    let same: Vec<NameId> = same.collect();
    if let Some(&name) = same.iter().find(|&&it| schema.names.expand(it).0 == namespace) {
        return Some(Remedy::Root(option_name(schema, name, same.iter().all(|&it| it == name))));
    }
    let types = schema.globals.types.keys().copied().filter(|&it| {
        let (uri, name) = schema.names.expand(it);
        let stem = name.strip_suffix("Type").unwrap_or(name);
        uri != ns::XS && (name.eq_ignore_ascii_case(local) || stem.eq_ignore_ascii_case(local))
    });
    let types: Vec<NameId> = types.collect();
    if let Some(&name) = types.iter().min() {
        return Some(Remedy::Type(option_name(schema, name, types.len() == 1)));
    }
    // An envelope is in a vocabulary of its own.
    let is_known = schema.globals.elements.keys().any(|&it| schema.names.expand(it).0 == namespace);
    let mut globals = schema.globals.elements.keys();
    let payload = match (globals.next(), globals.next()) {
        (Some(&only), None) => option_name(schema, only, true),
        (Some(_), Some(_)) => "NAME".to_owned(),
        (None, _) => return None,
    };
    (!is_known && namespace != ns::XS).then_some(Remedy::Payload(payload))
}
