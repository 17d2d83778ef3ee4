//! No command succeeds after looking at nothing, and no document is blamed for what a schema lacks.

use crate::support::{Folder, xsd};

const XSI: &str = r#"xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance""#;

/// A schema for `n`, with this condition on its root.
fn conditional(condition: &str, ty: &str) -> String {
    let vc = format!(
        r#"xmlns:vc="http://www.w3.org/2007/XMLSchema-versioning" vc:{condition} xmlns:xs"#
    );
    xsd(&format!(r#"<xs:element name="n" type="xs:{ty}"/>"#)).replace("xmlns:xs", &vc)
}

fn versions() -> Folder {
    Folder::with(&[
        ("words.xsd", &conditional(r#"maxVersion="1.1""#, "string")),
        ("ints.xsd", &conditional(r#"maxVersion="1.1""#, "int")),
        ("dates.xsd", &conditional(r#"minVersion="1.1""#, "date")),
        ("never.xsd", &conditional(r#"minVersion="2""#, "int")),
        ("n.xml", &format!(r#"<n {XSI} xsi:noNamespaceSchemaLocation="words.xsd">a</n>"#)),
    ])
}

#[test]
fn with_no_version_given_the_named_documents_choose() {
    let folder = versions();
    assert_eq!(folder.run("validate -s words.xsd n.xml").exits(0).stderr, "");
    assert_eq!(folder.run("validate n.xml").exits(0).stderr, "");
    folder.run("validate -s ints.xsd n.xml").exits(1);
    folder.run("diff --breaking words.xsd ints.xsd").exits(1);
    folder.run("validate -s words.xsd -s dates.xsd n.xml").exits(1).says("xs:date");
}

#[test]
fn every_command_says_what_emptied_a_schema() {
    let folder = versions();
    for (command, status) in [
        ("check words.xsd", 0),
        ("components words.xsd", 0),
        ("explain words.xsd", 0),
        ("doc words.xsd -o site", 0),
        ("validate -q -s words.xsd n.xml", 3),
        ("validate n.xml", 3),
        ("diff --breaking words.xsd ints.xsd", 3),
    ] {
        let run = folder.run(&format!("{command} --xsd-version 1.1")).exits(status);
        run.says(r#"`vc:maxVersion="1.1"` leaves nothing"#).says("--xsd-version 1.0");
    }
    folder.run("check never.xsd").exits(0).says("minVersion");
    folder.run("sample never.xsd").says("minVersion");
}

#[test]
fn an_excluded_part_is_named_unless_another_stands_in() {
    let folder = versions();
    folder.write("both.xscs", r#"include "words.xsd" include "dates.xsd""#);
    assert_eq!(folder.run("check both.xscs").exits(0).stderr, "");
    folder.write("lax.xscs", r#"include "ints.xsd" element box { ({ lax any }) }"#);
    folder.pipe("<box><n>a</n></box>", "validate -s lax.xscs -").exits(0).says("maxVersion");
    folder.write("one.xscs", r#"include "words.xsd" element box { (n) }"#);
    folder.run("check one.xscs").exits(3).says("no element named `n` is defined: `vc:maxVersion");
}

#[test]
fn a_schema_that_declares_nothing_gives_no_all_clear() {
    let folder =
        Folder::with(&[("n.xscs", "element n"), ("bare.xsd", &xsd("")), ("n.xml", "<n/>")]);
    folder.run("check bare.xsd").exits(0).says("declares nothing");
    folder.run("validate -s bare.xsd n.xml").exits(3).says("declares nothing");
    folder.run("diff --breaking bare.xsd n.xscs").exits(3).says("nothing to compare");
    folder.pipe("", "diff --breaking - n.xscs").exits(3).says("nothing to compare");
}

#[test]
fn a_document_that_needs_an_unread_schema_gets_no_verdict() {
    let schema = r#"import "http://example.org/p.xsd" namespace "urn:p"
        element box { ({ any }?) anyAttribute }"#;
    let folder = Folder::with(&[("s.xscs", schema)]);
    folder.run("check s.xscs").exits(0).says("`http://example.org/p.xsd` was not read");
    for document in [
        "<a xmlns='urn:p'/>",
        "<box><a xmlns='urn:p'/></box>",
        "<box xmlns:p='urn:p' p:a=''/>",
        &format!("<box xmlns:p='urn:p' {XSI} xsi:type='p:T'/>"),
    ] {
        let run = folder.pipe(document, "validate -q -s s.xscs -");
        run.exits(2).says("--map http://example.org/p.xsd=PATH");
        folder.pipe(document.replace("urn:p", "urn:q"), "validate -s s.xscs -").exits(1);
    }
}

#[test]
fn what_cannot_be_read_gets_no_verdict() {
    let folder = Folder::with(&[("a.xscs", "element a")]);
    for document in [
        &b"<!DOCTYPE a SYSTEM 'a.dtd'><a>&e;</a>"[..],
        b"<!DOCTYPE a [<!ENTITY e SYSTEM 'e.txt'>]><a>&e;</a>",
        b"<?xml version='1.0' encoding='x-unheard-of'?><a/>",
        b"\x28\xB5\x2F\xFD",
    ] {
        let report = folder.pipe(document, "validate --format json -s a.xscs -").exits(2).json();
        assert_eq!(report[0]["errors"][0]["kind"], "io");
    }
    folder.pipe("<a>&e;</a>", "validate -s a.xscs -").exits(1);
}

#[test]
fn a_valid_document_is_told_of_a_hint_that_was_not_followed() {
    let folder = Folder::with(&[("s.xscs", "element box { ({ lax any }) }")]);
    let document = format!("<box {XSI} xsi:schemaLocation='urn:p p.xsd'><a xmlns='urn:p'/></box>");
    folder.pipe(document, "validate --hints -s s.xscs -").exits(0).says("there is no file `p.xsd`");
}

#[test]
fn what_is_ignored_or_replaced_is_warned_of() {
    let folder = Folder::with(&[
        ("t.xscs", "simpleType T { xs:int }"),
        ("main.xscs", r#"include "t.xscs" element a { T }"#),
        (
            "over.xsd",
            &xsd(r#"<xs:override schemaLocation="t.xscs"><xs:element name="T"/></xs:override>"#),
        ),
    ]);
    folder.run("check over.xsd").exits(0).says("`T` overrides nothing");
    folder.run("check main.xscs --map t.xscs=typo.xscs").exits(0).says("`t.xscs` is read instead");
    folder
        .pipe(folder.read("main.xscs"), "diff - main.xscs")
        .exits(0)
        .says("no change in `t.xscs`");
}

#[test]
#[cfg(unix)]
fn a_link_to_nowhere_in_a_folder_is_reported() {
    let folder = Folder::with(&[("in/a.xml", "<a/>")]);
    std::os::unix::fs::symlink("gone.xml", folder.path("in/b.xml")).unwrap();
    folder.run("validate --well-formed in").exits(2).says("b.xml");
}
