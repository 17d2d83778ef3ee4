//! The words of errors about the reader's current event: what was found, what was expected and
//! what was meant. This file has the words for names.

pub(super) mod attribute;
pub(super) mod children;
pub(super) mod element;
pub(super) mod root;
pub(super) mod value;

use crate::diagnostic::{
    Remedy, appearance, closest, deceptive_characters, looks_alike, one_of, quoted,
};
use crate::names::{NameId, NamespaceId, is_space, ns};
use crate::schema::{Components, NameSet, TypeId};
use crate::validate::environment::Environment;
use crate::validate::report::DocumentFault;
use crate::validate::rules::Name;
use crate::xml::Mark;

/// A name in the schema that a wrong one was probably meant to be.
pub(super) struct NearName {
    pub meant: NameId,
    /// The local name is right, and the namespace wrong.
    pub is_namespace: bool,
    pub help: String,
}

/// "the namespace `urn:x`", or "no namespace".
fn show_namespace(uri: &str) -> String {
    if uri.is_empty() { "no namespace".into() } else { format!("the namespace {}", quoted(uri)) }
}

fn with_prefix(prefix: Option<&str>, local: &str) -> String {
    match prefix {
        None | Some("") => quoted(local),
        Some(prefix) => quoted(&format!("{prefix}:{local}")),
    }
}

/// The name of an element or type as the document would write it here, in backticks.
fn spell(env: Environment<'_>, name: NameId) -> String {
    let (uri, local) = env.schema.names.expand(name);
    with_prefix(env.element_prefix(uri), local)
}

fn spell_attribute(env: Environment<'_>, name: NameId) -> String {
    let (uri, local) = env.schema.names.expand(name);
    with_prefix(env.attribute_prefix(uri), local)
}

/// The candidate with the same local name in another namespace, or else with a similar one. The
/// flag tells which.
fn closest_name(
    schema: &Components,
    namespace: &str,
    local: &str,
    candidates: impl Iterator<Item = NameId>,
) -> Option<(NameId, bool)> {
    let names = &schema.names;
    let mut candidates: Vec<NameId> = candidates.collect();
    candidates.sort_unstable_by_key(|&name| (names.expand(name).0 != namespace, name));
    let with_local = |local| candidates.iter().copied().find(|&it| names.local(it) == local);
    match with_local(local) {
        Some(same) => Some((same, true)).filter(|_| names.expand(same).0 != namespace),
        None => {
            let (locals, seen) =
                (candidates.iter().map(|&name| names.local(name)), appearance(local));
            let similar = locals
                .clone()
                .find(|&it| appearance(it) == seen)
                .or_else(|| closest(local, locals))?;
            Some((with_local(similar)?, false))
        }
    }
}

/// [`closest_name`] for an element or type, with advice.
pub(super) fn near_name(
    env: Environment<'_>,
    namespace: &str,
    local: &str,
    candidates: impl Iterator<Item = NameId>,
) -> Option<NearName> {
    let (meant, is_namespace) = closest_name(env.schema, namespace, local, candidates)?;
    let (uri, meant_local) = env.schema.names.expand(meant);
    let is_unprefixed = env.prefixes.resolve("") == Some(namespace);
    let help = match env.element_prefix(uri) {
        Some(_) if is_namespace => format!("write it as {}", spell(env, meant)),
        None if is_namespace && (uri.is_empty() || (is_unprefixed && uri != ns::XS)) => format!(
            "it belongs in {}: write it with no prefix, under `xmlns=\"{}\"`",
            show_namespace(uri),
            uri.escape_debug()
        ),
        None if is_namespace => {
            format!("it belongs in {}: give it a prefix for that", show_namespace(uri))
        }
        _ if appearance(local) == appearance(meant_local) => looks_alike(local, meant_local),
        _ => format!("did you mean {}?", spell(env, meant)),
    };
    Some(NearName { meant, is_namespace, help })
}

/// "in any namespace but `urn:x`"
fn show_namespaces(schema: &Components, allowed: &NameSet) -> String {
    let show = |&id: &NamespaceId| schema.names.show_namespace(id);
    let named = allowed.namespaces.iter().filter(|&&id| id != NamespaceId::NONE);
    let others = one_of(named.map(|&id| quoted(schema.names.uri(id))));
    let allows_none = allowed.allows_namespace(Some(NamespaceId::NONE));
    match (allowed.negated, allowed.namespaces.len(), allows_none) {
        (false, ..) => format!("in {}", one_of(allowed.namespaces.iter().map(show))),
        (true, 0, _) => "in any namespace".to_owned(),
        (true, 1, false) => "that has a namespace".to_owned(),
        (true, _, false) => format!("in a namespace other than {others}"),
        (true, _, true) => format!("that is not in {others}"),
    }
}

fn wrong_namespace(schema: &Components, found: &str, meant: NameId) -> String {
    let (found, expected) = (show_namespace(found), show_namespace(schema.names.expand(meant).0));
    format!("has the right name but the wrong namespace: found {found}, expected {expected}")
}

/// How a namespace differs from the one that was meant, if it is nearly that.
pub(super) fn how_near(found: &str, meant: &str) -> Option<String> {
    let bare = |uri: &'_ str| uri.trim_end_matches(['/', '#']).to_owned();
    let schemeless = |uri: &'_ str| uri.split_once("://").map(|(_, rest)| rest.to_owned());
    let how = if found.is_empty() || meant.is_empty() || found.len() > 2 * meant.len() + 8 {
        return None;
    } else if appearance(found) == appearance(meant) {
        return deceptive_characters(found).or_else(|| Some(looks_alike(found, meant)));
    } else if found.replace(is_space, "") == meant {
        "white space"
    } else if found.eq_ignore_ascii_case(meant) {
        "upper and lower case"
    } else if bare(found) == bare(meant) {
        "the `/` or `#` at the end"
    } else if schemeless(found).is_some() && schemeless(found) == schemeless(meant) {
        "the scheme"
    } else if strsim::osa_distance(found, meant) <= 2 {
        let same = found.chars().zip(meant.chars()).take_while(|(a, b)| a == b).count();
        return Some(format!("the two first differ at character {}", same + 1));
    } else {
        return None;
    };
    Some(format!("the two differ only in {how}, but namespaces are compared letter by letter"))
}

/// Moves the error about a name in the wrong namespace to the declaration that puts it there.
pub(super) fn mistyped_namespace(
    fault: DocumentFault,
    declaration: Mark,
    name: Name<'_>,
    meant: &str,
) -> DocumentFault {
    let attribute = match name.prefix() {
        "" => "xmlns".to_owned(),
        prefix => format!("xmlns:{prefix}"),
    };
    fault
        .caused_at(declaration, "it is first used here")
        .without_help()
        .with_help(how_near(name.namespace, meant))
        .with_help(format!("write `{attribute}=\"{}\"`", meant.escape_debug()))
}

/// For an element that does not belong where it is, if it is one that XInclude would replace.
pub(super) fn inclusion(env: Environment<'_>) -> Option<Remedy> {
    let name = (env.reader.namespace(), env.reader.local_name());
    (name == (ns::XINCLUDE, "include")).then_some(Remedy::XInclude)
}

/// For an element or attribute that a wildcard lets in.
fn inconsistent(schema: &Components, ty: TypeId, local_type: TypeId) -> String {
    let (own, local) = (schema.show_type(ty), schema.show_type(local_type));
    format!("matches a wildcard and has {own}, but its parent's type gives that name {local}")
}
