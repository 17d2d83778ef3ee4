//! Rename, formatting and quick fixes.

use serde_json::{Value, json};

use super::editor::{Editor, list};
use crate::support::xsd;

/// The texts after renaming, in the order of the files' names, or why it was refused.
fn renamed(files: &[(&str, &str)], name: &str) -> Result<Vec<String>, String> {
    let mut editor = Editor::with(files);
    let edit = editor.try_ask("rename", json!({"newName": name})).map_err(|error| error.message)?;
    editor.apply_all(&edit);
    Ok(editor.texts.into_values().collect())
}

#[test]
fn rename_changes_just_the_one_component() {
    for (before, name, after) in [
        ("element $a { (a?) attribute a {} }", "é", "element é { (é?) attribute a {} }"),
        (
            "element a { ($a, a) element a { xs:int } }",
            "b",
            "element a { (b, b) element b { xs:int } }",
        ),
        ("complexType $T element a { T }", "list", "complexType \\list element a { \\list }"),
        ("complexType \\li$st element a { \\list }", "T", "complexType T element a { T }"),
        (
            "element a { key $k field \".\" in \".\" keyref r refers k field \".\" in \".\" }",
            "id",
            "element a { key id field \".\" in \".\" keyref r refers id field \".\" in \".\" }",
        ),
    ] {
        assert_eq!(renamed(&[("a.xscs", before)], name), Ok(vec![after.to_owned()]));
    }
}

#[test]
fn rename_reaches_into_paths() {
    let text = |name: &str, in_path: &str| {
        format!(
            "element a {{\n  ({name} {{ attribute b {{}} }}*, c {{ (b {{}}) }})\n  \
             key k field \"@b\" in \"{in_path}\"\n  \
             assert \"{in_path}/@b = '\\\\b' or c/b or c/../{in_path}\"\n}}"
        )
    };
    let after = Ok(vec![text("\\list", "list")]);
    assert_eq!(renamed(&[("a.xscs", &text("$b", "b"))], "list"), after);
    let shared = "element a { ($b {}, c { (b {}) }) assert \".//b\" }";
    assert!(
        renamed(&[("a.xscs", shared)], "d").unwrap_err().contains("also selects another element")
    );
}

#[test]
fn rename_goes_through_every_file_in_either_syntax() {
    let texts = |name: &str, escaped: &str| {
        [
            format!(
                "targetNamespace \"a\"\nnamespace p \"a\"\ninclude \"c.xscs\"\nelement a {{ p:{name} }}"
            ),
            xsd(&format!(
                "<xs:include schemaLocation='c.xscs'/><xs:element name='b' type='{name}'/>"
            )),
            format!("simpleType {escaped} {{ xs:int }}"),
        ]
    };
    let [a, b, c] = texts("Code", "Code");
    let a = a.replace("p:Code", "p:$Code");
    let after = renamed(&[("a.xscs", &a), ("b.xsd", &b), ("c.xscs", &c)], "key");
    assert_eq!(after, Ok(texts("key", "\\key").into()));
}

#[test]
fn rename_refuses_what_would_break_or_change_the_schema() {
    for (text, name, reason) in [
        ("element $a", "1 b", "is not a name"),
        ("element a { xs:$int }", "b", "is not defined in any file"),
        ("element$ a", "b", "no name of a component here"),
        ("element $a\nelement b", "b", "a.xscs:2:9 is already named `b`"),
        ("element $a\nelement c { (a, b) element b { xs:int } }", "b", "already named `b`"),
        ("element b\nelement c { ($a, b) element a { xs:int } }", "b", "already named `b`"),
        ("element $a\nelement c { (a a }", "b", "first mend the syntax error"),
    ] {
        let refusal = renamed(&[("a.xscs", text)], name).unwrap_err();
        assert!(refusal.contains(reason), "{text}: {refusal}");
    }
}

#[test]
fn prepare_rename_leaves_the_prefix_out() {
    let text = "targetNamespace \"u\" namespace p \"u\" element a { ($p:a?) }";
    let mut editor = Editor::with(&[("a.xscs", text)]);
    let location = json!([{"uri": editor.uri("a.xscs"), "range": editor.ask("prepareRename")}]);
    assert_eq!(editor.places(&location), ["a.xscs:1 a"]);
}

#[test]
fn formatting_does_what_fmt_does_and_only_where_needed() {
    for end in ["\n", "\r\n"] {
        let text = "$# 😀\nelement   a{xs:int}\n\nelement b\n\nelement  c".replace('\n', end);
        let mut editor = Editor::with(&[("a.xscs", &text)]);
        let edits = editor.ask("formatting");
        assert_eq!(list(&edits).len(), 2);
        editor.apply("a.xscs", list(&edits));
        editor.folder.run("fmt a.xscs").exits(0);
        assert_eq!(editor.texts["a.xscs"], editor.folder.read("a.xscs"));
    }
    assert_eq!(Editor::with(&[("a.xscs", "$element   a {")]).ask("formatting"), Value::Null);
}

#[test]
fn quick_fixes_mend_their_faults() {
    for (before, after) in [
        ("$element é { string }", "element é { xs:string }"),
        (
            "complexType Address\nelement a { Adr$ess }",
            "complexType Address\nelement a { Address }",
        ),
        ("$elemnt a", "element a"),
        ("element $list", "element \\list"),
    ] {
        let mut editor = Editor::with(&[("a.xscs", before)]);
        let actions = editor.ask("codeAction");
        editor.apply_all(&actions[0]["edit"]);
        assert_eq!(editor.texts["a.xscs"], after);
    }
}
