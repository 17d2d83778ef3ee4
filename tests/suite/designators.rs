//! Schema component designators, through the library and the `components` command.

use xscs::{Component, ComponentKind, Designator, Schema};

use crate::support::{Folder, repository, run_in, xsd};

fn library() -> Schema {
    Schema::from_file(repository("tests/data/designators/library.xsd")).unwrap()
}

fn select(schema: &Schema, designator: &str) -> Vec<Component> {
    schema.select(&designator.parse().unwrap()).unwrap()
}

/// The number of components that were tried.
pub fn assert_canonical_designators_select_one(schema: &Schema) -> usize {
    let helpers = ["/component::*", "//particle::*", "//attributeUse::*", "//annotation::*"];
    let mut components = schema.own_components();
    components.extend(helpers.into_iter().flat_map(|path| select(schema, path)));
    for component in &components {
        let designator = component.designator();
        let selected = select(schema, &designator);
        assert_eq!(selected, std::slice::from_ref(component), "in {schema:?}");
    }
    components.len()
}

#[test]
fn each_canonical_designator_selects_its_component_alone() {
    assert!(assert_canonical_designators_select_one(&library()) > 100);
}

#[test]
fn all_components_are_listed_in_order() {
    let listed: Vec<String> =
        library().own_components().iter().map(Component::designator).collect();
    // Asked for in another order, and not all at once, the designators are the same.
    let fresh = library();
    listed.iter().rev().for_each(|it| assert_eq!(&select(&fresh, it)[0].designator(), it));
    insta::assert_snapshot!(listed.join("\n"));
}

/// A path, and the names of what it selects, with `-` for none.
const SELECTIONS: &[(&str, &str)] = &[
    ("/", "-"),
    ("/*", "library item book"),
    ("/library/*", "item shelf"),
    ("/library/~0/model::sequence/shelf", "shelf"),
    ("/library/@xml:lang", "lang"),
    ("/library/identityConstraint::*", "codes shelved"),
    ("/identityConstraint::shelved/key::*", "codes"),
    ("/library/~0/context::*", "library"),
    ("/item/alternative::*/~*", "- Item"),
    ("/book/substitutionGroup::*", "item"),
    ("/book/*", "title author author price year publisher"),
    ("/book/author[2]/~*/baseType::0/name", "name"),
    ("/book/title/scope::*", "Item"),
    ("/book/year/scope::*", "Imprint"),
    ("/book/@code/scope::*", "Coded"),
    ("/book/attributeUse::*/@*", "code"),
    ("/book/assertion::*", "- -"),
    ("/book/price/~0/~0/facet::minInclusive", "minInclusive"),
    ("/~Item/particle::*/*", "title"),
    ("/~Shelf/any::*", "- -"),
    ("/~Shelf/anyAttribute::*", "-"),
    ("/~Shelf//*", "shelf"),
    ("/~Shelf/shelf/shelf/shelf/.", "shelf"),
    ("/~Shelf/currentComponent::Shelf", "Shelf"),
    ("/~Amount/component::*", "decimal whiteSpace"),
    ("//author", "author author"),
    ("//author[2]", "author"),
    ("//@code", "code"),
    ("/~Item//annotation::*", "-"),
    (
        "/~ShortCode/facet::*",
        "maxLength pattern whiteSpace assertions ordered bounded cardinality numeric",
    ),
    ("/~ShortCode/facet::assertions/assertion::*", "-"),
    ("/~ShortCode/primitiveType::*", "string"),
    ("/@sizes/~0/itemType::0/memberType::*", "Code - -"),
    ("/@sizes/~0/itemType::0/memberType::0[02]/baseType::*", "date"),
    ("/group::Imprint/model::*", "sequence choice"),
    ("/attributeGroup::*", "Coded specialAttrs"),
    ("/notation::png", "png"),
    ("/~xs:anyType/baseType::*", "anyType"),
    ("/title", ""),
    ("/~0", ""),
    ("/library[99999999999999999999999]", ""),
];

#[test]
fn paths_follow_every_axis() {
    let schema = library();
    for (path, expected) in SELECTIONS {
        let selected = select(&schema, path);
        let names: Vec<&str> = selected.iter().map(|it| it.name().unwrap_or("-")).collect();
        assert_eq!(names.join(" "), *expected, "{path}");
    }
}

#[test]
fn a_component_tells_of_itself_and_starts_incomplete_paths() {
    let item = select(&library(), "/~Item").remove(0);
    assert_eq!((item.kind(), item.namespace()), (ComponentKind::ComplexType, None));
    assert_eq!(item.location().map(|it| it.line()), Some(47));
    for path in ["title", "./model::sequence/schemaElement::title", "//title"] {
        let selected = item.select(&path.parse().unwrap()).unwrap();
        assert_eq!(selected.iter().map(Component::name).collect::<Vec<_>>(), [Some("title")]);
    }
    let string = item.select(&"title/~*".parse().unwrap()).unwrap().remove(0);
    assert_eq!((string.location(), string.to_xscs()), (None, None));
}

#[test]
fn namespaces_are_bound_and_escaped() {
    let text = xsd(r#"<xs:element name="a"><xs:complexType><xs:attribute name="b"/></xs:complexType></xs:element>"#)
        .replacen(">", r#" xmlns:n="urn:(é^)%20#" targetNamespace="urn:(é^)%20#">"#, 1);
    let schema = Schema::from_text(&text).unwrap();
    let canonical =
        "xmlns(p=urn:^(é^^^)%2520#)xscd(/schemaElement::p:a/type::0/schemaAttribute::b)";
    for designator in [
        canonical,
        "/a/@b",
        "/n:a/@b",
        "xmlns(q=urn:other) xmlns(q = urn:(%C3%A9^^)%2520%23) xscd(/q:a/@b%5B1%5D)",
        "any.xsd#xmlns(q=urn:(é^^)%2520#)xscd(//@b)",
    ] {
        let selected = select(&schema, designator);
        assert_eq!(selected.iter().map(Component::designator).collect::<Vec<_>>(), [canonical]);
    }
    assert_eq!(select(&schema, "xscd(/a)"), []);
    assert!(schema.select(&"/q:a".parse().unwrap()).is_err());
}

#[test]
fn equality_is_by_steps() {
    for (left, right, equal) in [
        ("xmlns(a=u)xscd(/~a:T/@b)", "xmlns(p=u)xscd(/type::p:T/schemaAttribute::b)", true),
        ("xmlns(p=u)xscd(/p:a)", "xmlns(p=v)xscd(/p:a)", false),
        ("/a[01]", "xscd(/schemaElement::a[1])", true),
        ("/a[1]", "/a", false),
        ("/a", "//a", false),
        ("a.xsd#xscd(/a)", "a.xsd#xscd(/schemaElement::a)", true),
        ("a.xsd#xscd(/a)", "b.xsd#xscd(/a)", false),
    ] {
        let [left, right] = [left, right].map(|text| text.parse::<Designator>().unwrap());
        assert_eq!(left == right, equal, "{left} and {right}");
    }
}

#[test]
fn errors_point_into_the_designator() {
    for (text, column, message) in [
        ("", 1, "expected a name, `*` or `0`, found the end"),
        ("/a/", 4, "expected a name, `*` or `0`, found the end"),
        ("///a", 3, "expected a name, `*` or `0`, found `/`"),
        ("/é b", 3, "expected `/` or the end of the path, found ` `"),
        ("/a[0]", 4, "positions start at 1"),
        ("/a%5B1", 7, "expected `]`, found the end"),
        ("/a[last()]", 4, "expected a position, such as `1`, found `l`"),
        ("/element::a", 2, "there is no axis `element`"),
        ("/x:y::a", 2, "there is no axis `x:y`"),
        ("/a/x:name()", 4, "there is no accessor `x:name`"),
        ("xscd(a)", 6, "expected `/`, found `a`"),
        ("xscd(/a", 8, "expected `/` or `)`, found the end"),
        ("xscd(/a)x", 9, "expected the end, found `x`"),
        ("a.xsd#xscd(/p:a)", 13, "the prefix `p` is not bound"),
        ("xmlns(p=u)", 11, "expected `xscd(`, found the end"),
        ("xmlns(p)xscd(/)", 8, "expected `=` and a namespace, found `)`"),
        ("xmlns(p=^u)xscd(/)", 10, "expected `^`, `(` or `)` after `^`, found `u`"),
        ("xpointer(/a)", 1, "expected `xmlns(` or `xscd(`, found `xpointer`"),
    ] {
        let error = text.parse::<Designator>().unwrap_err();
        let found = &error.diagnostics()[0];
        assert_eq!(
            (found.location().unwrap().column(), found.message()),
            (column, message),
            "{text}"
        );
    }
}

#[test]
fn the_command_takes_each_form_of_designator() {
    let run = |args: &[&str]| {
        run_in(&repository("tests/data/designators"), &[&["components"], args].concat())
    };
    for args in [
        &["library.xsd", "/~ShortCode/facet::pattern"][..],
        &["library.xsd", "xscd(/~Code/facet::pattern)"],
        &["library.xsd#xscd(/~Code/facet::pattern)"],
        &["libr%61ry.xsd#/~Code/facet::pattern"],
    ] {
        assert_eq!(run(args).exits(0).stdout, "xscd(/type::Code/facet::pattern)\n");
    }
    let line = run(&["library.xsd", "/book", "--format", "json"]).exits(0).json().remove(0);
    assert_eq!((&line["kind"], &line["line"]), (&"element-declaration".into(), &45.into()));
    run(&["library.xsd", "/libary"]).exits(1).says("did you mean `library`?");
    run(&["library.xsd", "/library["]).exits(2).says("expected a position");
    run(&["https://example.org/a.xsd#xscd(/)"]).exits(2).says("the network is never used");
}

#[test]
fn the_command_shows_components_in_the_compact_syntax() {
    let folder = Folder::with(&[("a.xsd", &xsd(r#"<xs:element name="a" type="xs:int"/>"#))]);
    let shown = folder.run("components a.xsd /a --show").exits(0).stdout;
    assert_eq!(shown, "# xscd(/schemaElement::a)\nelement a { xs:int }\n");
}
