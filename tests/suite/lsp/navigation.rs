//! Definition, references, hover and symbols.

use serde_json::{Value, json};

use super::editor::{Editor, list};
use crate::support::xsd;

fn places(method: &str, files: &[(&str, &str)]) -> Vec<String> {
    let mut editor = Editor::with(files);
    let found = editor.ask(method);
    editor.places(&found)
}

fn hover(files: &[(&str, &str)]) -> String {
    Editor::with(files).ask("hover")["contents"]["value"].as_str().unwrap().to_owned()
}

#[test]
fn definition_knows_kinds_and_scopes_apart() {
    let definitions = "\nelement x\nattribute x\ncomplexType x\ngroup x { () }\nattributeGroup x";
    for (used, line) in [
        ("element a { ($x) }", 2),
        ("element a { attribute x$ }", 3),
        ("element a { $x }", 4),
        ("element a { @$x }", 5),
        ("element a { attributeGroup $x }", 6),
        ("element a { ($x) element x { xs:int } }", 1),
    ] {
        let found = places("definition", &[("a.xscs", &format!("{used}{definitions}"))]);
        assert_eq!(found, [format!("a.xscs:{line} x")], "{used}");
    }
}

#[test]
fn definition_leads_into_xsd() {
    let part = xsd("<!-- é😀 --><xs:complexType name='Größe'/>");
    let follow = |main| places("definition", &[("a.xscs", main), ("ü [1].xsd", &part)]);
    assert_eq!(follow("include \"ü [1].xsd\"\nelement a { Grö$ße }"), ["ü [1].xsd:2 Größe"]);
    assert_eq!(follow("include \"ü [1].$xsd\""), ["ü [1].xsd:1 "]);
}

#[test]
fn references_are_found_in_files_that_are_not_open() {
    let found = places(
        "references",
        &[
            (
                "types.xscs",
                "targetNamespace \"t\"\nsimpleType $Code { xs:int }\nelement e { Code }",
            ),
            (
                "sub/user.xscs",
                "namespace t \"t\"\nimport \"../types.xscs\" namespace \"t\"\nelement a { t:Code }",
            ),
            ("stranger.xscs", "targetNamespace \"t\"\nsimpleType Code { xs:date }"),
        ],
    );
    assert_eq!(found, ["sub/user.xscs:3 t:Code", "types.xscs:2 Code", "types.xscs:3 Code"]);
}

#[test]
fn highlights_tell_the_declaration_from_its_uses() {
    let mut editor =
        Editor::with(&[("a.xscs", "complexType T { ($a, b{T}, a) element a { xs:int } }")]);
    let kinds: Vec<_> =
        list(&editor.ask("documentHighlight")).iter().map(|it| it["kind"].clone()).collect();
    assert_eq!(kinds, [2, 2, 3]);
}

#[test]
fn hover_shows_the_definition_and_its_documentation_as_text() {
    let text = "element a { $Code }\n/* A *code* <b>.\n   Two lines. */\nsimpleType Code { xs:int { [1,9] } }";
    assert_eq!(
        hover(&[("a.xscs", text)]),
        "```xscs\nsimpleType Code { xs:int { [1,9] } }\n```\n\nA \\*code\\* \\<b\\>.  \nTwo lines."
    );
    let part = xsd("<xs:element name='b'><xs:annotation xmlns:h='h'>\
         <xs:documentation>A <h:i>fine</h:i> one.</xs:documentation></xs:annotation></xs:element>");
    assert_eq!(
        hover(&[("a.xscs", "include \"b.xsd\"\nelement a { ($b) }"), ("b.xsd", &part)]),
        "```xscs\nelement b\n```\n\nA fine one.\n\nFrom b.xsd"
    );
    assert_eq!(
        hover(&[("a.xscs", "element a { xs:$long }")]),
        "`xs:long`: built in; restricts `xs:integer`, `xs:decimal`; \
         at least -9223372036854775808; at most 9223372036854775807"
    );
}

fn outline(symbols: &Value) -> String {
    let symbol = |it: &Value| match list(&it["children"]) {
        [] => it["name"].as_str().unwrap().to_owned(),
        _ => format!("{}({})", it["name"].as_str().unwrap(), outline(&it["children"])),
    };
    list(symbols).iter().map(symbol).collect::<Vec<_>>().join(" ")
}

#[test]
fn symbols_nest_and_survive_errors() {
    let text = "$element order { (item, id{xs:ID}, item) element item { attribute n { xs:int } } }\n\
                complexType Broken { (a b }\nsimpleType OrderCode { xs:int }";
    let mut editor = Editor::with(&[("a.xscs", text)]);
    assert_eq!(outline(&editor.ask("documentSymbol")), "order(id item(n)) Broken OrderCode");
    let found = editor.connection.request("workspace/symbol", json!({"query": "ordr"})).unwrap();
    assert_eq!(outline(&found), "order OrderCode");
}
