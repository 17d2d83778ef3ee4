//! Diagnostics follow unsaved text, across files.

use serde_json::json;

use super::editor::Editor;
use crate::support::xsd;

const NONE: [&str; 0] = [];

#[test]
fn they_follow_typing_beyond_ascii() {
    let mut editor = Editor::with(&[("ä b#%.xscs", "$/* 😀é */ element 名 { xs:strng }\r\n")]);
    assert_eq!(editor.problems("ä b#%.xscs"), ["xs:strng [src-resolve]"]);
    editor.replace("ä b#%.xscs", "strng", "string");
    assert_eq!(editor.problems("ä b#%.xscs"), NONE);
    editor.replace("ä b#%.xscs", " }", "");
    assert_eq!(editor.problems("ä b#%.xscs"), ["{ [syntax]"]);
}

#[test]
fn an_edit_reaches_the_files_that_depend_on_it_until_it_is_given_up() {
    let mut editor = Editor::with(&[
        ("main.xscs", "$include \"types.xscs\"\nelement a { Code }"),
        ("types.xscs", "simpleType Code { xs:int }"),
    ]);
    editor.open("types.xscs");
    editor.replace("types.xscs", "Code", "Other");
    assert_eq!(editor.problems("main.xscs"), ["Code [src-resolve]"]);
    let closed = json!({"textDocument": {"uri": editor.uri("types.xscs")}});
    editor.connection.notify("textDocument/didClose", closed);
    editor.replace("main.xscs", "element a", "element b");
    assert_eq!(editor.problems("main.xscs"), NONE);
}

#[test]
fn an_error_in_an_included_xsd_shows_there_and_at_the_inclusion() {
    let part = xsd("<xs:element name='b' type='Nothing'/>");
    let mut editor = Editor::with(&[("main.xscs", "$include \"part.xsd\"\n"), ("part.xsd", &part)]);
    assert_eq!(editor.problems("part.xsd"), ["Nothing [src-resolve]"]);
    assert_eq!(editor.problems("main.xscs"), ["part.xsd [src-resolve]"]);
    editor.replace("main.xscs", "include \"part.xsd\"", "");
    assert_eq!(editor.problems("part.xsd"), NONE);
}

#[test]
fn a_part_is_checked_within_the_schema_that_includes_it() {
    let mut editor = Editor::with(&[
        (
            "all/main.xscs",
            "targetNamespace \"u\"\ninclude \"../x/y/part.xscs\"\nsimpleType Code { xs:int }",
        ),
        ("x/y/part.xscs", "$element a { Code }\nelement b { Nothing }"),
    ]);
    assert_eq!(editor.problems("x/y/part.xscs"), ["Nothing [src-resolve]"]);
}

#[test]
fn an_import_without_a_location_is_left_to_the_importer() {
    let mut editor = Editor::with(&[
        ("main.xscs", "import \"a.xscs\" namespace \"a\"\nimport \"b.xscs\" namespace \"b\""),
        (
            "a.xscs",
            "$targetNamespace \"a\"\nnamespace b \"b\"\nimport namespace \"b\"\nelement a { b:Code }",
        ),
        ("b.xscs", "targetNamespace \"b\"\nsimpleType Code { xs:int }"),
    ]);
    assert_eq!(editor.problems("a.xscs"), NONE);
}

#[test]
fn mending_a_part_mends_its_inclusion() {
    let mut editor = Editor::with(&[
        ("main.xscs", "$targetNamespace \"u\"\ninclude \"part.xscs\""),
        ("part.xscs", "targetNamespace \"v\"\ninclude \"main.xscs\""),
    ]);
    assert_eq!(editor.problems("main.xscs"), ["part.xscs [src-include]"]);
    editor.open("part.xscs");
    editor.replace("part.xscs", "\"v\"", "\"u\"");
    assert_eq!((editor.problems("main.xscs"), editor.problems("part.xscs")), (vec![], vec![]));
}

#[test]
fn the_options_of_check_apply() {
    let files = [
        (
            "a.xscs",
            "$include \"http://example.org/b.xscs\"\nelement a { B }\nelement c { xs:dateTimeStamp }",
        ),
        ("b.xscs", "simpleType B { xs:int }"),
    ];
    let options = ["--stdio", "--xsd-version", "1.0", "--map", "http://example.org/b.xscs=b.xscs"];
    assert_eq!(
        Editor::with_options(&options, &files).problems("a.xscs"),
        ["xs:dateTimeStamp [src-resolve]"]
    );
}

#[test]
fn a_change_on_disk_is_noticed_without_being_told() {
    let mut editor = Editor::with(&[("main.xscs", "$include \"new.xscs\"\nelement a { Code }")]);
    editor.folder.write("new.xscs", "simpleType Code { xs:int }");
    assert_eq!(editor.connection.diagnostics(&editor.uri("main.xscs"), 0), json!([]));
}
