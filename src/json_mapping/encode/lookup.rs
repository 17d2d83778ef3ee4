//! What the keys of an object stand for, and the errors for those that stand for nothing.

use super::place::Placed;
use crate::datatype::Builtin;
use crate::diagnostic::{DiagnosticKind, closest, one_of, quoted};
use crate::json_mapping::key::{CONTENT, VALUE, read_name};
use crate::json_mapping::shape::{Body, Child, Member, Place, Shape, Shapes};
use crate::model::Process;
use crate::names::NamespaceId;
use crate::schema::content::ChildName;
use crate::schema::{Components, ElementId, TypeId};
use crate::validate::{Position, ValidationRoot};

#[derive(Clone, Copy)]
pub(super) struct ElementName<'n> {
    /// The namespace and the local name.
    pub expanded: (&'n str, &'n str),
    pub known: ChildName,
    /// The declaration that its key stands for, unless that is the key for a wildcard.
    pub declaration: Option<ElementId>,
}

/// What a member of an object, other than an attribute, stands for.
#[derive(Clone, Copy)]
pub(super) enum Part<'n> {
    Value,
    Content,
    Child { name: ElementName<'n>, repeats: bool },
}

fn declared_name(schema: &Components, declaration: ElementId) -> ElementName<'_> {
    let name = schema[declaration].name;
    let (expanded, known) = (schema.names.expand(name), ChildName::of(&schema.names, name));
    ElementName { expanded, known, declaration: Some(declaration) }
}

pub(super) fn undeclared_name<'n>(schema: &Components, key: &'n str) -> Option<ElementName<'n>> {
    let expanded = read_name(key)?;
    let namespace = schema.names.find_namespace(expanded.0);
    let name = namespace.and_then(|namespace| schema.names.find(namespace, expanded.1));
    Some(ElementName { expanded, known: ChildName { namespace, name }, declaration: None })
}

/// The root that a key stands for. One that names its type needs no declaration.
pub(super) fn find_root<'n>(
    (schema, shapes): (&'n Components, &Shapes),
    start: &ValidationRoot,
    (key, at): (&'n str, u64),
    has_xsi_type: bool,
) -> Result<(ElementName<'n>, Position), Placed> {
    let (globals, spelt_out) = (shapes.roots(schema), undeclared_name(schema, key));
    if let ValidationRoot::Roots(roots) | ValidationRoot::Payloads(roots) = start {
        let keys: Vec<_> =
            roots.iter().map(|&it| shapes.root_key(schema, schema[it].name)).collect();
        let named =
            |&it: &ElementId| spelt_out.and_then(|it| it.known.name) == Some(schema[it].name);
        let index =
            keys.iter().position(|it| *it.text == *key).or_else(|| roots.iter().position(named));
        let index = index.ok_or_else(|| unknown_key(key, at, keys.iter().map(|it| &*it.text)).0)?;
        return Ok((declared_name(schema, roots[index]), Position::DeclaredRoot(roots[index])));
    }
    let name = globals.keyed(key).map(|root| declared_name(schema, root.item)).or(spelt_out);
    match (name, start) {
        (Some(name), &ValidationRoot::Type(ty)) => Ok((name, Position::TypedRoot(ty))),
        (Some(name), _) if has_xsi_type || globals.named(name.known.name).is_some() => {
            Ok((name, Position::Root))
        }
        _ => Err(unknown_key(key, at, globals.iter().map(|it| &*it.key.text)).0),
    }
}

/// The name that a key stands for, and its type if it has one.
pub(super) fn find_attribute<'n>(
    (schema, shapes): (&'n Components, &Shapes),
    types: &[TypeId],
    key: &'n str,
    is_skipped: bool,
) -> Option<((&'n str, &'n str), Option<TypeId>)> {
    let attributes = || types.iter().map(|&ty| &shapes.get(schema, ty).attributes);
    let declared = attributes().find_map(|it| it.keyed(key)).or_else(|| {
        let name = undeclared_name(schema, &key[1..])?.known.name;
        attributes().find_map(|it| it.named(name))
    });
    if let Some(declared) = declared {
        let ty = schema[schema[declared.item].declaration].ty;
        return Some((schema.names.expand(declared.name), Some(ty)));
    }
    let ElementName { expanded, known, .. } = undeclared_name(schema, &key[1..])?;
    let global = known.name.and_then(|name| schema.globals.attributes.get(&name));
    let ty = global.map(|&id| schema[id].ty);
    if known.namespace == Some(NamespaceId::XSI) && ty.is_some() {
        return Some((
            expanded,
            ty.filter(|&ty| !is_skipped || ty == TypeId::builtin(Builtin::QName)),
        ));
    }
    let mut wildcards = types.iter().filter_map(|&ty| schema[ty].complex()?.attributes.wildcard);
    let wildcard = wildcards.find(|&id| schema[id].allowed.allows_namespace(known.namespace))?;
    Some((expanded, ty.filter(|_| !is_skipped && schema[wildcard].process != Process::Skip)))
}

pub(super) fn find_child<'n>(
    schema: &'n Components,
    shape: &Shape,
    key: &'n str,
) -> Option<(ElementName<'n>, Place)> {
    let declared = |child: &Member<Child>| {
        (declared_name(schema, child.item.declarations[0]), child.item.place)
    };
    shape.children.keyed(key).map(declared).or_else(|| {
        let name = undeclared_name(schema, key)?;
        let by_wildcard = shape.wildcard_place(schema, name.known.namespace).map(|it| (name, it));
        by_wildcard.or_else(|| shape.children.named(name.known.name).map(declared))
    })
}

/// What a key stands for in an element's object, with its rank.
pub(super) fn find_part<'n>(
    schema: &'n Components,
    shape: &Shape,
    key: &'n str,
) -> Option<(u32, Part<'n>)> {
    match key {
        VALUE => (shape.body != Body::Children).then_some((0, Part::Value)),
        CONTENT => Some((shape.content_rank?, Part::Content)),
        _ => match find_child(schema, shape, key)? {
            (name, Place::Key { rank, max }) => {
                Some((rank, Part::Child { name, repeats: max > 1 }))
            }
            (_, Place::Content) => None,
        },
    }
}

pub(super) fn unknown_part<'s>(
    schema: &Components,
    shape: &'s Shape,
    key: &str,
    at: u64,
) -> (Placed, Option<&'s str>) {
    let children = shape.children.iter().filter(|it| it.item.place != Place::Content);
    let keys = (children.map(|it| &*it.key.text))
        .chain(matches!(shape.body, Body::Value(_) | Body::Text).then_some(VALUE))
        .chain(shape.content_rank.map(|_| CONTENT))
        .chain(shape.attributes.iter().map(|it| &*it.key.text));
    let (mut error, meant) = unknown_key(key, at, keys);
    let child = find_child(schema, shape, key);
    if child.is_some_and(|(name, _)| name.declaration.is_some() || meant.is_none()) {
        let item = quoted(&format!("{{\"{key}\": ...}}"));
        error.diagnostic.help =
            vec![format!("its order matters, so it goes into `{CONTENT}` as {item}")];
        return (error, None);
    }
    (error, meant)
}

/// The error for a key that is none of `keys`, and the one that was probably meant.
pub(super) fn unknown_key<'k>(
    key: &str,
    at: u64,
    keys: impl Iterator<Item = &'k str> + Clone,
) -> (Placed, Option<&'k str>) {
    let local = |key: &str| key.rsplit(['@', '}', ':']).next().unwrap_or_default().to_owned();
    let meant =
        keys.clone().find(|it| local(it) == local(key)).or_else(|| closest(key, keys.clone()));
    let help = match meant {
        Some(meant) => Some(format!("did you mean {}?", quoted(meant))),
        None => keys.clone().next().map(|_| format!("expected {}", one_of(keys.map(quoted)))),
    };
    let message = format!("the key {} is not allowed here", quoted(key));
    (Placed::new(at, DiagnosticKind::Document, "unknown-key", message).with_help(help), meant)
}
