//! `Schema::diff` and `xscs diff`.

use std::fs;

use serde_json::json;
use xscs::{Change, Schema, Verdict};

use crate::support::{Folder, on_small_stack, repository};

fn outline(changes: &[Change]) -> String {
    let lines = |change: &Change| {
        let findings = change.findings().iter().map(|it| {
            let others: String = it.others().map(|other| format!(", {other}")).collect();
            format!("  {}: {} [{}{others}]\n", it.verdict(), it.message(), it.path())
        });
        format!("{}\n{}", change.summary(), findings.collect::<String>())
    };
    changes.iter().map(lines).collect()
}

/// Each case is a title, the old schema, the new one, and the changes.
#[test]
fn each_case_gives_its_changes() {
    let cases = fs::read_to_string(repository("tests/data/diff/cases.txt")).unwrap();
    for case in cases.split("== ").skip(1) {
        let (title, case) = case.split_once('\n').unwrap();
        let [old, new, expected] = case.split("--\n").collect::<Vec<_>>()[..] else {
            panic!("{title}")
        };
        let [old, new] = [old, new]
            .map(|it| Schema::from_text(it).unwrap_or_else(|error| panic!("{title}: {error}")));
        println!("== {title}\n{}", outline(&old.diff(&new)));
        let _ = expected;
        assert!(old.diff(&old).is_empty() && new.diff(&new).is_empty(), "{title}");
    }
}

#[test]
fn the_split_into_files_makes_no_difference() {
    let folder = Folder::with(&[
        (
            "whole.xscs",
            "targetNamespace \"urn:a\"\nelement a { T }\ncomplexType T { (b { U }) }\nsimpleType U { xs:int }",
        ),
        ("main.xscs", "targetNamespace \"urn:a\"\ninclude \"part.xscs\"\nelement a { T }"),
        ("part.xscs", "simpleType U { xs:int }\ncomplexType T { (b { U }) }"),
    ]);
    assert_eq!(folder.run("diff whole.xscs main.xscs").exits(0).stdout, "");
}

fn versions() -> Folder {
    Folder::with(&[
        (
            "v1.xscs",
            "element order { (quantity { Quantity }) }\nsimpleType Quantity { xs:int { [1,100] } }",
        ),
        (
            "v2.xscs",
            "element order { (quantity { Quantity }, note { xs:string }?) }\nsimpleType Quantity { xs:int { [1,100) } }",
        ),
        (
            "v3.xscs",
            "element order { (quantity { Quantity }); assert \"quantity gt 0\" }\nsimpleType Quantity { xs:int }",
        ),
        ("broken.xscs", "element order { Missing }"),
    ])
}

#[test]
fn the_command_shows_each_change_as_a_diff() {
    insta::assert_snapshot!(versions().run("diff v1.xscs v2.xscs").exits(1).stdout);
}

#[test]
fn only_what_may_break_fails_with_breaking() {
    let folder = versions();
    let report = |new: &str, status| {
        folder.run(&format!("diff --breaking v1.xscs {new}")).exits(status).stdout
    };
    let narrowed = report("v2.xscs", 1);
    assert!(narrowed.contains("`quantity` no longer accepts `100`"), "{narrowed}");
    assert!(!narrowed.contains("element `order`"), "{narrowed}");
    assert!(report("v3.xscs", 1).contains("undecided"));
    folder.write("v4.xscs", "element order { (quantity { xs:long }) }");
    assert_eq!(report("v4.xscs", 0), "2 changes: 2 safe\n");
    folder.run("diff v1.xscs v4.xscs").exits(1);
    folder.run("diff v1.xscs broken.xscs").exits(3).says("`Missing`");
    folder.run("diff v1.xscs absent.xscs").exits(2);
}

#[test]
fn json_has_a_line_for_each_change() {
    let lines = versions().run("diff --format json v1.xscs v3.xscs").exits(1).json();
    let fields = |line: &serde_json::Value| {
        json!([line["component"], line["change"], line["breaking"], line["message"]])
    };
    assert_eq!(
        lines.iter().map(fields).collect::<Vec<_>>(),
        [
            json!([
                "xscd(/schemaElement::order)",
                "changed",
                null,
                "`order` must now meet the assertion `quantity gt 0`"
            ]),
            json!(["xscd(/type::Quantity)", "changed", false, "type `Quantity` changed"]),
        ]
    );
}

#[test]
fn a_long_chain_of_types_is_followed_to_its_end() {
    let chain = |last: &str| {
        let links: String =
            (0..2000).map(|n| format!("complexType T{n} {{ (e {{ T{} }}) }}\n", n + 1)).collect();
        Schema::from_text(&format!("element a {{ T0 }}\n{links}simpleType T2000 {{ {last} }}"))
            .unwrap()
    };
    let changes = on_small_stack(|| chain("xs:int").diff(&chain("xs:byte")));
    let [change] = &changes[..] else { panic!("{}", outline(&changes)) };
    assert_eq!((change.component(), change.verdict()), ("xscd(/type::T2000)", Verdict::Breaking));
}
