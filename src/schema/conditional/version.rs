//! What XSD 1.1 added to the syntax, and XSD 1.0 must refuse.

use crate::diagnostic::{Fault, Span};
use crate::model::*;
use crate::names::XsdVersion;
use crate::xsd::needs_version_1_1;

/// Reports what `node` itself has of XSD 1.1.
pub(super) fn refuse_1_1(node: Construct, faults: &mut Vec<Fault>) {
    new_in_1_1(node, |what, span| faults.push(needs_version_1_1(what, span)));
}

/// Tells `found` the name and place of each thing that `node` itself has of XSD 1.1.
pub(super) fn new_in_1_1(node: Construct, mut found: impl FnMut(&str, Span)) {
    let head = node.meta().head;
    let mut refuse = |what: &str, place: Option<Span>| {
        place.into_iter().for_each(|span| found(what, span.or(head)));
    };
    let place = |text: &Option<Text>| text.as_ref().map(|text| text.span);
    let here = |present: bool| present.then_some(head);
    match node {
        Construct::Document(it) => {
            refuse("`defaultAttributes`", it.default_attributes.as_ref().map(|name| name.span));
            refuse("`xpathDefaultNamespace`", place(&it.xpath_default_namespace));
        }
        Construct::Inclusion(it) => refuse("`override`", here(it.kind == InclusionKind::Override)),
        Construct::OpenContent(_) => refuse("open content", Some(head)),
        Construct::SimpleType(it) => {
            let listed = it.final_.filter(|methods| *methods != Methods::ALL);
            let extension = listed.is_some_and(|methods| methods.contains(Method::Extension));
            refuse("making a simple type final for extension", here(extension));
        }
        Construct::Facet(it) if it.kind.since() > XsdVersion::V1_0 => {
            refuse(&format!("the facet `{}`", it.kind.name()), Some(head));
        }
        Construct::ComplexType(it) => {
            refuse("opting out of default attributes", here(it.no_default_attributes));
            it.asserts.iter().for_each(|assert| refuse("`assert`", Some(assert.meta.head)));
            for Particle { occurs, term } in &it.particle {
                let is_all = matches!(term, Term::Group(it) if it.compositor == Compositor::All);
                let never = is_all && occurs.max == Some(Count::ZERO);
                refuse("an `all` group that never occurs", never.then_some(term.meta().head));
            }
        }
        Construct::Element(it) => {
            refuse("a second substitution group", it.substitutes.get(1).map(|name| name.span));
            refuse("`targetNamespace` on an element", place(&it.target_namespace));
        }
        Construct::Alternative(_) => refuse("`alternative`", Some(head)),
        Construct::Attribute(it) => {
            refuse("`targetNamespace` on an attribute", place(&it.target_namespace));
            refuse("`inheritable`", here(it.inheritable.is_some()));
        }
        Construct::AttributeRef(it) => refuse("`inheritable`", here(it.inheritable.is_some())),
        Construct::ModelGroup(it) if it.compositor == Compositor::All => {
            for particle in &it.particles {
                if let Some(what) = new_in_all(particle) {
                    refuse(&format!("{what} in an `all` group"), Some(particle.term.meta().head));
                }
            }
        }
        Construct::Wildcard(it) => {
            refuse("`notNamespace`", here(matches!(it.namespaces, Namespaces::Not(_))));
            refuse("`notQName`", here(it.not_names.is_some()));
        }
        Construct::IdentityConstraint(it) => match &it.body {
            ConstraintBody::Ref(name) => {
                refuse("referring to an identity constraint", Some(name.span))
            }
            ConstraintBody::Defined(it) => {
                for path in it.fields.iter().chain([&it.selector]) {
                    refuse("`xpathDefaultNamespace`", place(&path.xpath.default_namespace));
                }
            }
        },
        _ => {}
    }
}

fn new_in_all(particle: &Particle) -> Option<&'static str> {
    let repeats = particle.occurs.max.as_ref().is_none_or(|max| *max > Count::ONE);
    match particle.term {
        Term::Any(_) => Some("a wildcard"),
        Term::GroupRef(_) => Some("a group reference"),
        Term::Element(_) | Term::ElementRef(_) if repeats => Some("an element that repeats"),
        _ => None,
    }
}
