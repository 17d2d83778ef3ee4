//! What is said about markup that has no place in a schema.

use super::rules::ElementKind;
use crate::diagnostic::{Fault, Remedy, Source, Span, closest, one_of, quoted};
use crate::model::Meta;
use crate::names::{Binding, Scope, is_space, ns};
use crate::xml;

/// The namespaces of XML Schema's drafts.
const DRAFTS: [(&str, &str); 2] = [
    ("http://www.w3.org/1999/XMLSchema", "the 1999 draft"),
    ("http://www.w3.org/2000/10/XMLSchema", "the October 2000 draft"),
];

pub(super) fn syntax(span: Span, message: String) -> Fault {
    Fault::error("syntax", span, message)
}

/// The refusal, under XSD 1.0, of what only XSD 1.1 has.
pub(crate) fn needs_version_1_1(what: &str, span: Span) -> Fault {
    Fault::error("xsd-version", span, format!("{what} needs XSD 1.1, but XSD 1.0 is in use"))
        .with_remedy(Remedy::Xsd1_1)
}

pub(super) fn tag_name(kind: ElementKind) -> String {
    format!("`<{}>`", kind.name())
}

/// The name of an element, with the position that decides what it may have.
pub(super) fn describe(kind: ElementKind) -> String {
    use ElementKind::*;
    let name = tag_name(kind);
    match kind {
        GlobalElement | GlobalAttribute | GlobalSimpleType | GlobalComplexType | Group
        | AttributeGroup => format!("a top-level {name}"),
        LocalElement | LocalAttribute | LocalSimpleType | LocalComplexType | GroupRef
        | AttributeGroupRef => format!("a local {name}"),
        ElementRef | AttributeRef | ConstraintRef(_) => format!("{name} with `ref`"),
        NamedModel(_) => format!("the {name} of a named group"),
        OpenAny => format!("the {name} of open content"),
        SimpleRestriction => format!("the {name} of a simple type"),
        SimpleContentRestriction | SimpleContentExtension => {
            format!("the {name} in `<simpleContent>`")
        }
        ComplexContentRestriction | ComplexContentExtension => {
            format!("the {name} in `<complexContent>`")
        }
        _ => name,
    }
}

/// "`<a>`, `<b>` or `<c>`", each name once.
pub(super) fn any_of(kinds: impl Iterator<Item = ElementKind>) -> String {
    let mut names = Vec::new();
    for name in kinds.map(tag_name) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    one_of(names)
}

/// The refusal of what stands at `span`, if `namespace` is that of a draft of XML Schema.
pub(crate) fn draft_namespace(namespace: &str, span: Span) -> Option<Fault> {
    let (uri, draft) = DRAFTS.iter().find(|(uri, _)| *uri == namespace)?;
    let message = format!("this schema is written for {draft} of XML Schema (`{uri}`)");
    Some(Fault::error("draft-namespace", span, message).with_help(format!(
        "use the namespace `{}`; some types and attributes have changed too",
        ns::XS
    )))
}

/// Refuses a file whose root is not the schema element.
pub(super) fn check_root(xml: &xml::Reader, meta: &Meta) -> Result<(), Fault> {
    let head = meta.head;
    let (name, namespace) = (xml.local_name(), xml.namespace());
    let fault = match name {
        "schema" if namespace == ns::XS => return Ok(()),
        "schema" => draft_namespace(namespace, head).unwrap_or_else(|| wrong_namespace(xml, meta)),
        _ => {
            let message = format!("this is not a schema: its root is {}", written_name(xml));
            Fault::error("not-a-schema", head, message).with_help(match namespace {
                ns::XS => "a schema's root is `<schema>`",
                _ => "if this is the document to validate, the schema and it may be swapped",
            })
        }
    };
    Err(fault)
}

fn written_name(xml: &xml::Reader) -> String {
    quoted(&format!("<{}>", xml.name()))
}

/// The declarations that a suggestion is looked for in: not all, as there may be many errors too.
pub(super) fn nearby(scope: &Scope) -> impl Iterator<Item = &Binding> {
    scope.declarations().take(100)
}

/// A prefix that stands for XSD's namespace.
pub(super) fn xsd_prefix(scope: &Scope) -> Option<&str> {
    nearby(scope).find(|binding| &*binding.uri == ns::XS).map(|binding| &*binding.prefix)
}

fn wrong_namespace(xml: &xml::Reader, meta: &Meta) -> Fault {
    let head = meta.head;
    let found = match xml.namespace() {
        "" => "no namespace".to_owned(),
        uri => format!("the namespace {}", quoted(uri)),
    };
    let fault = syntax(head, format!("{} is in {found}, not in XML Schema's", written_name(xml)));
    fault.with_help(match xsd_prefix(&meta.scope) {
        Some("") => format!("write `<{}>`", xml.local_name()),
        Some(prefix) => format!("write `<{prefix}:{}>`", xml.local_name()),
        None => format!("XML Schema's namespace is `{}`", ns::XS),
    })
}

/// The current element, which `parent` can't hold.
pub(super) fn stray_element(xml: &xml::Reader, parent: ElementKind, meta: &Meta) -> Fault {
    let head = meta.head;
    let (name, written) = (xml.local_name(), written_name(xml));
    let misplaced = || syntax(head, format!("{} can't hold {written}", describe(parent)));
    if xml.namespace() != ns::XS {
        return match parent.child(name, false) {
            Some(_) => wrong_namespace(xml, meta),
            None => {
                misplaced().with_help("other vocabularies belong in an annotation's `<appinfo>`")
            }
        };
    }
    let expected = format!("expected {}", any_of(parent.children()));
    let homes = ElementKind::all_with_parents().iter().filter(|(kind, _)| kind.name() == name);
    if homes.clone().next().is_none() {
        let fault = syntax(head, format!("XML Schema has no element {written}"));
        return match closest(name, parent.children().map(ElementKind::name)) {
            Some(meant) => fault.with_help(format!("did you mean `<{meant}>`?")),
            None => fault.with_help(expected),
        };
    }
    if name == "all" && matches!(parent, ElementKind::Model(_) | ElementKind::NamedModel(_)) {
        return misplaced().with_help("`<all>` must be the whole content model");
    }
    if matches!(name, "attribute" | "attributeGroup" | "anyAttribute")
        && matches!(parent, ElementKind::Model(_))
    {
        return misplaced().with_help("attributes are declared after the end of the content model");
    }
    // One element that is missing between the two is the likeliest mistake.
    let wrappers = parent.children().filter(|child| child.child(name, false).is_some());
    let wrappers =
        wrappers.filter(|it| !matches!(it, ElementKind::Redefine | ElementKind::Override));
    match wrappers.clone().next() {
        Some(_) => misplaced().with_help(format!("put it inside {}", any_of(wrappers))),
        None if parent.is_reference() => {
            misplaced().with_help("a reference takes its content from what it refers to")
        }
        None if name == "schema" => misplaced().with_help(expected),
        None => misplaced()
            .with_help(expected)
            .with_help(format!("{written} belongs in {}", any_of(homes.map(|(_, home)| *home)))),
    }
}

/// An attribute in no namespace, or in XSD's, that `kind` can't have.
pub(super) fn stray_attribute(attribute: xml::Attribute, kind: ElementKind, span: Span) -> Fault {
    let (name, local) = (attribute.name(), attribute.local_name());
    let message = format!("{} can't have the attribute {}", describe(kind), quoted(name));
    let fault = Fault::error(representation_rule(kind), span, message);
    let allowed = || kind.attributes().iter().copied().chain(kind.has_id().then_some("id"));
    if name != local && allowed().any(|allowed| allowed == local) {
        return fault
            .with_fix(format!("write `{local}`, without a prefix"), span, local)
            .forgivable();
    }
    let mut same_name =
        ElementKind::all_with_parents().iter().filter(|(it, _)| it.name() == kind.name());
    if let Some((other, _)) = same_name.find(|(it, _)| it.attributes().contains(&name)) {
        return fault.with_help(match name {
            "name" if matches!(kind, ElementKind::GroupRef | ElementKind::AttributeGroupRef) => {
                "define the group at the top level, and refer to it here with `ref`".into()
            }
            "name" if kind.is_reference() => "`name` declares and `ref` refers: keep one".into(),
            _ if matches!(kind, ElementKind::NamedModel(_)) => {
                "state it where the group is used".into()
            }
            _ if kind.is_reference() => "state it on the declaration that `ref` names".into(),
            _ => format!("only {} can", describe(*other)),
        });
    }
    match (kind, name) {
        (ElementKind::LocalElement | ElementKind::ElementRef, "use" | "required" | "optional") => {
            return fault.with_help("an element is required unless it has `minOccurs=\"0\"`");
        }
        (
            ElementKind::LocalAttribute | ElementKind::AttributeRef,
            "minOccurs" | "required" | "optional",
        ) => {
            return fault.with_help("an attribute is optional unless it has `use=\"required\"`");
        }
        _ => {}
    }
    match closest(name, allowed()) {
        Some(meant) => fault.with_fix(format!("did you mean `{meant}`?"), span, meant),
        None if name == "lang" => fault.with_fix("did you mean `xml:lang`?", span, "xml:lang"),
        None => fault.with_help(format!("it can have {}", one_of(allowed().map(quoted)))),
    }
}

/// The rule that keeps a reference from having what a declaration has.
fn representation_rule(kind: ElementKind) -> &'static str {
    match kind {
        ElementKind::ElementRef => "src-element",
        ElementKind::AttributeRef => "src-attribute",
        ElementKind::ConstraintRef(_) => "src-identity-constraint",
        _ => "syntax",
    }
}

pub(super) fn stray_text(xml: &xml::Reader, parent: ElementKind, source: &Source) -> Fault {
    let range = xml.text_span();
    let written = source.text.get(range.clone()).unwrap_or_default();
    let start = range.end - written.trim_start_matches(is_space).len();
    let span = source.span(start..start + written.trim_matches(is_space).len());
    let text = quoted(xml.text().trim_matches(is_space));
    syntax(span, format!("{} can't hold text, but has {text}", tag_name(parent))).with_help(
        match parent {
            ElementKind::Annotation => "put it inside `<documentation>`",
            _ if parent.attributes().contains(&"value") => "put it in the attribute `value`",
            _ if parent.attributes().contains(&"test") => "put it in the attribute `test`",
            _ => "make it a comment, or the `<documentation>` of an annotation",
        },
    )
}
