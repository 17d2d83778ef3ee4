//! Errors in finding an element's declaration and type.

use super::{inclusion, inconsistent, near_name, root, show_namespace, spell, wrong_namespace};
use crate::diagnostic::{Remedy, one_of, quoted};
use crate::model::{Method, Methods};
use crate::names::{NameId, NamespaceId, ns, split_qname, split_space, trim_space};
use crate::schema::{ElementId, TypeId};
use crate::validate::environment::Environment;
use crate::validate::event;
use crate::validate::report::{Clause, Component, DocumentFault};
use crate::validate::rules::{ElementViolation, Name, Strictness, prohibited_substitutions};
use crate::xml::Attribute;

/// The start tag that has just been read.
pub(in crate::validate::general) struct StartTag<'a, 't> {
    pub env: Environment<'a>,
    pub name: Name<'a>,
    pub attributes: &'t [event::Attribute<'a>],
    pub parent: TypeId,
    /// The `xsi:schemaLocation` of the root.
    pub hints: &'t str,
}

/// An error, and if it is that a name has the wrong namespace, that name and the one meant.
type Worded<'a> = (DocumentFault, Option<(Name<'a>, NameId)>);

impl<'a> StartTag<'a, '_> {
    pub fn violation(&self, violation: ElementViolation) -> Worded<'a> {
        let env = self.env;
        let fault = match violation {
            ElementViolation::Undeclared(strictness) => return self.undeclared(strictness),
            ElementViolation::UnresolvedType(element) => return self.unresolved_type(element),
            ElementViolation::Abstract(element) => abstract_element(env, element),
            ElementViolation::NotSubstitutable { element, named, selected } => {
                not_substitutable(env, self.xsi("type"), element, named, selected)
            }
            ElementViolation::Inconsistent { ty, local_type } => {
                complain(env, Clause::WILDCARD_AGREES, &inconsistent(env.schema, ty, local_type))
                    .breaking(Component::Type(self.parent))
            }
            ElementViolation::AbstractType(ty) => abstract_type(env, ty),
            ElementViolation::ErrorType(element) => error_type(env, element),
            ElementViolation::NotNillable(element) => {
                self.nil(element, Clause::NILLABLE, "is not nillable")
            }
            ElementViolation::NilButFixed(element) => {
                self.nil(element, Clause::NIL_IS_NOT_FIXED, "has a fixed value")
            }
        };
        (fault, None)
    }

    fn find_xsi(&self, local: &str) -> Option<Attribute<'a>> {
        let is_it =
            |name: Name<'_>| name.known.namespace == Some(NamespaceId::XSI) && name.local == local;
        self.env.reader.attributes().nth(self.attributes.iter().position(|it| is_it(it.name))?)
    }

    /// The `xsi:` attribute that a violation is about.
    fn xsi(&self, local: &str) -> Attribute<'a> {
        self.find_xsi(local).expect("the rule has read it")
    }

    /// If the document says where the schema is for a namespace that has none here.
    fn hint_for(&self, namespace: &str) -> Option<Remedy> {
        let own = self.find_xsi("schemaLocation").map_or("", Attribute::value);
        let mut hinted =
            [own, self.hints].into_iter().flat_map(|hints| split_space(hints).step_by(2));
        let (names, mut documents) = (&self.env.schema.names, self.env.schema.documents.iter());
        let is_loaded = documents.any(|it| names.uri(it.target_namespace) == namespace);
        (!is_loaded && hinted.any(|it| it == namespace)).then_some(Remedy::Hints)
    }

    fn undeclared(&self, strictness: Strictness) -> Worded<'a> {
        let (env, name, schema) = (self.env, self.name, self.env.schema);
        let near =
            near_name(env, name.namespace, name.local, schema.globals.elements.keys().copied());
        let meant = near.as_ref().filter(|near| near.is_namespace).map(|near| near.meant);
        let complaint = match (meant, strictness) {
            (Some(meant), _) => wrong_namespace(schema, name.namespace, meant),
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
        let start = (strictness == Strictness::Root && meant.is_none()).then(|| root::remedy(env));
        let remedies = [start.flatten(), self.hint_for(name.namespace), inclusion(env)];
        let fault = complain(env, Clause::DECLARED, &complaint)
            .breaking(broken)
            .undeclared_in(name.namespace)
            .expecting(near.as_ref().map(|near| near.meant))
            .with_help(near.map(|near| near.help).or_else(|| declared_instead(env)))
            .with_remedies(remedies.into_iter().flatten());
        (fault, meant.map(|meant| (name, meant)))
    }

    fn unresolved_type(&self, element: Option<ElementId>) -> Worded<'a> {
        let (env, attribute) = (self.env, self.xsi("type"));
        let written = trim_space(attribute.value());
        let refuse = |why: String| {
            let message = format!("{} names no type: {why}", quoted(attribute.name()));
            DocumentFault::new(Clause::XSI_TYPE_RESOLVES, attribute.value_span(), message)
                .breaking(element.map_or(Component::Schema, Component::Element))
                .in_attribute(attribute.name())
                .with_value(written)
        };
        let Some((prefix, local)) = split_qname(written) else {
            return (refuse(format!("{} is not a qualified name", quoted(written))), None);
        };
        let Some(uri) = env.prefixes.resolve(prefix) else {
            let help = format!("declare it with {}", quoted(&format!("xmlns:{prefix}=\"…\"")));
            return (
                refuse(format!("the prefix {} is not declared", quoted(prefix))).with_help(help),
                None,
            );
        };
        let fault =
            refuse(format!("the schema has no type {}", quoted(written))).undeclared_in(uri);
        if let Some(remedy) = self.hint_for(uri) {
            let help = format!("the schema has nothing in {}", show_namespace(uri));
            return (fault.with_help(help).with_remedies([remedy]), None);
        }
        let near = near_name(env, uri, local, env.schema.globals.types.keys().copied());
        let name = Name::new(env.schema, written, local, uri);
        let is_foreign = name.known.namespace.is_none();
        let meant =
            near.as_ref().filter(|it| it.is_namespace && is_foreign).map(|it| (name, it.meant));
        (fault.with_help(near.map(|near| near.help)), meant)
    }

    fn nil(&self, element: ElementId, clause: Clause, why: &str) -> DocumentFault {
        let nil = self.xsi("nil");
        let (name, attribute) = (quoted(self.name.written), quoted(nil.name()));
        let message = format!("element {name} {why}, so it cannot have {attribute}");
        DocumentFault::new(clause, nil.name_span(), message)
            .breaking(Component::Element(element))
            .in_attribute(nil.name())
    }
}

fn complain(env: Environment<'_>, clause: Clause, complaint: &str) -> DocumentFault {
    let message = format!("element {} {complaint}", quoted(env.reader.name()));
    DocumentFault::new(clause, env.reader.name_span(), message)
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
    complain(env, Clause::ELEMENT_NOT_ABSTRACT, "is abstract")
        .breaking(Component::Element(element))
        .with_help(help)
}

fn abstract_type(env: Environment<'_>, ty: TypeId) -> DocumentFault {
    let schema = env.schema;
    let is_concrete = |id: TypeId| schema[id].complex().is_some_and(|it| !it.is_abstract);
    let derived =
        schema.types.ids().filter(|&id| is_concrete(id) && schema.derives(id, ty, Methods::NONE));
    let names: Vec<_> = derived.filter_map(|id| Some(spell(env, schema[id].name?))).collect();
    let help = (!names.is_empty()).then(|| format!("choose {} with `xsi:type`", one_of(names)));
    complain(
        env,
        Clause::TYPE_NOT_ABSTRACT,
        &format!("has {}, which is abstract", schema.show_type(ty)),
    )
    .breaking(Component::Type(ty))
    .with_help(help)
}

fn error_type(env: Environment<'_>, element: Option<ElementId>) -> DocumentFault {
    let has_alternatives = element.is_some_and(|id| !env.schema[id].alternatives.is_empty());
    let cause = if has_alternatives { "its attributes select" } else { "it has" };
    let fault = complain(
        env,
        Clause::SIMPLE_VALUE,
        &format!("cannot be valid: {cause} the type `xs:error`"),
    );
    element.into_iter().fold(fault, |fault, id| fault.breaking(Component::Element(id)))
}

fn not_substitutable(
    env: Environment<'_>,
    attribute: Attribute<'_>,
    element: Option<ElementId>,
    named: TypeId,
    selected: TypeId,
) -> DocumentFault {
    let schema = env.schema;
    let (by_type, holder) = (prohibited_substitutions(schema, selected), Component::Type(selected));
    let base = schema[selected]
        .name
        .map_or("the element's own type".into(), |_| schema.show_type(selected));
    let (why, broken) = if !schema.derives(named, selected, Methods::NONE) {
        (format!("it is not derived from {base}"), element.map_or(holder, Component::Element))
    } else {
        let (blocker, blocked, broken) =
            match element.filter(|_| schema.derives(named, selected, by_type)) {
                Some(id) => ("the element".to_owned(), schema[id].block, Component::Element(id)),
                None => (base, by_type, holder),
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
    DocumentFault::new(Clause::XSI_TYPE_DERIVES, attribute.value_span(), message)
        .breaking(broken)
        .in_attribute(attribute.name())
        .with_value(attribute.value())
}
