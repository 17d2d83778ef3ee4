//! An explanation as JSON. Scripts rely on these fields.

use serde_json::{Value, json};

use crate::Location;
use crate::components::{
    ConstraintKind, Content, Derivation, Documentation, Element, Facet, IdentityConstraint,
    Namespaces, OpenContent, ProcessContents, Type, Variety, Wildcard,
};
use crate::explain::{
    ExplainedAttribute, Explainer, Explanation, Member, MemberKind, Opening, Subject,
    compositor_words,
};

/// How deep the item and member types of anonymous simple types are spelt out.
const NESTED_TYPES: usize = 8;

pub(super) fn root<'s>(explainer: &Explainer<'s>, element: Element<'s>) -> Value {
    let subject = Subject::Element(element);
    with(reference(explainer, subject), json!({ "summary": summary(explainer, &[], subject) }))
}

pub(super) fn explanation<'s>(explainer: &Explainer<'s>, explanation: &Explanation<'s>) -> Value {
    let (subject, element) = (explanation.subject, explanation.element());
    let references = |subjects: Vec<Subject<'s>>| -> Vec<_> {
        subjects.into_iter().map(|it| reference(explainer, it)).collect()
    };
    let base = |&(derivation, base): &(Derivation, Type<'s>)| {
        let method = if derivation == Derivation::Extension { "extension" } else { "restriction" };
        with(reference(explainer, Subject::Type(base)), json!({ "derivation": method }))
    };
    let alternatives = element.into_iter().flat_map(Element::alternatives).map(|it| {
        json!({ "test": it.test(), "type": reference(explainer, Subject::Type(it.type_definition())) })
    });
    let assertions = explanation
        .assertions()
        .into_iter()
        .map(|it| json!({ "test": it.test(), "documentation": documentation(it.documentation()) }));
    let open_content = explanation.ty.and_then(Type::open_content).map(|open| match open {
        OpenContent::Interleave(it) => with(wildcard(it), json!({ "mode": "interleave" })),
        OpenContent::Suffix(it) => with(wildcard(it), json!({ "mode": "suffix" })),
    });
    let component = subject.component();
    let location = component.location();
    let heads = element.into_iter().flat_map(Element::substitution_heads);
    let substitutes = element.into_iter().flat_map(Element::substitutes);
    let constraints = element.into_iter().flat_map(Element::identity_constraints);
    let details = json!({
        "component": component.designator(),
        "file": location.as_ref().map(Location::file),
        "line": location.as_ref().map(Location::line),
        "column": location.as_ref().map(Location::column),
        "documentation": documentation(explanation.documentation.iter().copied()),
        "bases": Value::from_iter(explanation.bases.iter().map(base)),
        "children": explanation.children.as_ref().map(|it| member(explainer, it)),
        "open_content": open_content,
        "attributes": Value::from_iter(explanation.attributes.iter().map(|it| attribute(explainer, it))),
        "any_attribute": explanation.attribute_wildcard.map(wildcard),
        "alternatives": Value::from_iter(alternatives),
        "assertions": Value::from_iter(assertions),
        "constraints": Value::from_iter(constraints.map(constraint)),
        "heads": references(heads.map(Subject::Element).collect()),
        "substitutes": references(substitutes.map(Subject::Element).collect()),
        "derived_types": references(explanation.derived_types().into_iter().map(Subject::Type).collect()),
        "used_in": references(explainer.uses(subject).to_vec()),
    });
    with(declaration(explainer, subject), details)
}

/// The fields of both objects.
fn with(mut object: Value, more: Value) -> Value {
    if let (Value::Object(object), Value::Object(more)) = (&mut object, more) {
        object.extend(more);
    }
    object
}

fn reference<'s>(explainer: &Explainer<'s>, subject: Subject<'s>) -> Value {
    let component = subject.component();
    json!({
        "kind": component.kind().name(),
        "name": component.name(),
        "namespace": component.namespace(),
        "path": explainer.path(subject),
    })
}

/// What is told of an element, attribute or type wherever it stands.
fn declaration<'s>(explainer: &Explainer<'s>, subject: Subject<'s>) -> Value {
    let (ty, value) = (subject.type_definition(), subject.value());
    let content = ty.map(|ty| match ty.content() {
        Content::Empty => "empty",
        Content::Simple(_) => "text",
        Content::Elements(_) => "elements",
        Content::Mixed(_) => "mixed",
    });
    let details = json!({
        "abstract": subject.qualifiers().contains(&"abstract"),
        "nillable": subject.qualifiers().contains(&"nillable"),
        "type": ty.map(Subject::Type).filter(|ty| ty.is_global()).map(|ty| reference(explainer, ty)),
        "content": content,
        "text": ty.and_then(crate::explain::text_type).map(|it| simple_type(explainer, it, NESTED_TYPES)),
        "default": value.filter(|it| it.kind == "default").map(|it| it.text),
        "fixed": value.filter(|it| it.kind == "fixed").map(|it| it.text),
    });
    with(reference(explainer, subject), details)
}

fn summary<'s>(
    explainer: &Explainer<'s>,
    in_place: &[Documentation<'s>],
    subject: Subject<'s>,
) -> Option<String> {
    Some(explainer.summary(in_place, Some(subject))).filter(|summary| !summary.is_empty())
}

fn documentation<'s>(notes: impl Iterator<Item = Documentation<'s>>) -> Vec<String> {
    notes.map(Documentation::text).filter(|text| !text.is_empty()).collect()
}

fn member<'s>(explainer: &Explainer<'s>, this: &Member<'s>) -> Value {
    let mut members = this.members.iter().map(|it| member(explainer, it));
    let term = match this.kind {
        MemberKind::Element(element) => {
            let subject = Subject::Element(element);
            let substitutes =
                element.substitutes().map(|it| reference(explainer, Subject::Element(it)));
            let details = json!({
                "summary": summary(explainer, &this.documentation, subject),
                "substitutes": Value::from_iter(substitutes),
                "children": members.next(),
                "shown_before": this.opening == Opening::ShownBefore,
            });
            with(declaration(explainer, subject), details)
        }
        MemberKind::Wildcard(it) => wildcard(it),
        MemberKind::Group { compositor, .. } if this.opening == Opening::Open => {
            json!({ "kind": compositor_words(compositor).0, "members": Value::from_iter(members) })
        }
        MemberKind::Group { .. } | MemberKind::Omitted => json!({ "kind": "omitted" }),
    };
    let source = this.source.map(|it| reference(explainer, it));
    with(term, json!({ "min": this.occurs.min, "max": this.occurs.max, "from": source }))
}

fn attribute<'s>(explainer: &Explainer<'s>, attribute: &ExplainedAttribute<'s>) -> Value {
    let details = json!({
        "required": attribute.usage.is_required(),
        "default": attribute.usage.default_value(),
        "fixed": attribute.usage.fixed_value(),
        "summary": summary(explainer, &attribute.documentation(), attribute.subject()),
        "from": attribute.source.map(|it| reference(explainer, it)),
    });
    with(declaration(explainer, attribute.subject()), details)
}

fn wildcard(wildcard: Wildcard) -> Value {
    let process = match wildcard.process_contents() {
        ProcessContents::Strict => "strict",
        ProcessContents::Lax => "lax",
        ProcessContents::Skip => "skip",
    };
    let (only, except) = match wildcard.namespaces() {
        Namespaces::Only(uris) => (Some(uris), None),
        Namespaces::Except(uris) => (None, Some(uris)),
    };
    json!({ "kind": "wildcard", "namespaces": only, "not_namespaces": except, "process": process })
}

fn constraint(constraint: IdentityConstraint) -> Value {
    let (kind, key) = match constraint.kind() {
        ConstraintKind::Key => ("key", None),
        ConstraintKind::Unique => ("unique", None),
        ConstraintKind::KeyRef(key) => ("keyref", Some(key.name())),
    };
    json!({
        "kind": kind,
        "name": constraint.name(),
        "selector": constraint.selector(),
        "fields": Value::from_iter(constraint.fields()),
        "refer": key,
    })
}

/// Its variety, and the facets that the schema states, under their names in XSD.
fn simple_type<'s>(explainer: &Explainer<'s>, ty: Type<'s>, levels: usize) -> Value {
    let part = |part: Type<'s>| match levels.checked_sub(1) {
        Some(levels) if part.name().is_none() => simple_type(explainer, part, levels),
        _ => json!({ "type": reference(explainer, Subject::Type(part)) }),
    };
    let mut object = match ty.variety() {
        Some(Variety::Atomic(builtin)) => json!({ "builtin": builtin.name() }),
        Some(Variety::List(item)) => json!({ "list": part(item) }),
        Some(Variety::Union(members)) => {
            json!({ "union": Value::from_iter(members.into_iter().map(part)) })
        }
        None => json!({}),
    };
    let mut patterns = Vec::new();
    for (facet, _) in ty.stated_facets().into_iter().filter(|(_, owner)| !owner.is_builtin()) {
        let (name, value) = match facet {
            Facet::Length(it) => ("length", json!(it)),
            Facet::MinLength(it) => ("minLength", json!(it)),
            Facet::MaxLength(it) => ("maxLength", json!(it)),
            Facet::MinInclusive(it) => ("minInclusive", json!(it)),
            Facet::MinExclusive(it) => ("minExclusive", json!(it)),
            Facet::MaxInclusive(it) => ("maxInclusive", json!(it)),
            Facet::MaxExclusive(it) => ("maxExclusive", json!(it)),
            Facet::TotalDigits(it) => ("totalDigits", json!(it)),
            Facet::FractionDigits(it) => ("fractionDigits", json!(it)),
            Facet::WhiteSpace(it) => ("whiteSpace", json!(it)),
            Facet::ExplicitTimezone(it) => ("explicitTimezone", json!(it)),
            Facet::Enumeration(it) => ("enumeration", it.iter().map(|it| it.value()).collect()),
            Facet::Pattern(step) => {
                patterns.push(step.join("|"));
                ("patterns", json!(patterns))
            }
        };
        object[name] = value;
    }
    object
}
