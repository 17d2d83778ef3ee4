use crate::support::Folder;

const XSI: &str = r#"xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance""#;

fn hinted(location: &str, value: &str) -> String {
    format!(r#"<n {XSI} xsi:noNamespaceSchemaLocation="{location}">{value}</n>"#)
}

#[test]
fn a_hint_is_relative_to_its_document() {
    let folder = Folder::with(&[
        ("ints/s.xscs", "element n { xs:int }"),
        ("ints/n.xml", &hinted("s.xscs", "x")),
        ("words/s.xscs", "element n { xs:string }"),
        ("words/n.xml", &hinted("s.xscs", "x")),
    ]);
    let run = folder.run("validate words/n.xml ints/n.xml words/n.xml").exits(1);
    assert_eq!(
        run.stdout,
        "words/n.xml: valid\nints/n.xml: invalid, 1 error\nwords/n.xml: valid\n"
    );
}

#[test]
fn a_hint_follows_the_xml_base_around_it() {
    let hint = format!(r#"{XSI} xsi:noNamespaceSchemaLocation="s.xscs""#);
    let folder = Folder::with(&[
        ("s.xscs", "element r"),
        ("a/s.xscs", "element r { xs:int }"),
        ("inside.xml", &format!(r#"<r xml:base="a/"><x/><n {hint}/></r>"#)),
        ("after.xml", &format!(r#"<r><x xml:base="a/"/><n {hint}/></r>"#)),
        ("remote.xml", &format!(r#"<r xml:base="urn:x:/"><x/><n {hint}/></r>"#)),
    ]);
    folder.run("validate inside.xml").exits(1).says("cvc-type");
    folder.run("validate after.xml remote.xml").exits(0);
}

#[test]
fn standard_input_has_hints_too() {
    let folder = Folder::with(&[("s.xscs", "element n { xs:int }")]);
    folder.pipe(hinted("s.xscs", "1"), "validate -").exits(0);
    folder.pipe(hinted("s.xscs", "x"), "validate -").exits(1).says("<stdin>:1:");
}

#[test]
fn hints_supply_only_what_the_schema_lacks() {
    let folder = Folder::with(&[
        ("ints.xscs", "element n { xs:int }"),
        ("words.xscs", "element n { xs:string }"),
        ("other.xscs", r#"targetNamespace "urn:other" element o { xs:int }"#),
        ("n.xml", &hinted("words.xscs", "x")),
    ]);
    folder.run("validate --hints -s ints.xscs n.xml").exits(1).says("xs:int");
    folder.run("validate -s other.xscs n.xml").exits(1);
    folder.run("validate --hints -s other.xscs n.xml").exits(0);
}

#[test]
fn a_hint_may_stand_on_any_element_in_any_spelling() {
    let folder = Folder::with(&[
        ("box.xscs", "element box { ({ any }) }"),
        ("in.xscs", r#"targetNamespace "urn:in" element n { xs:int }"#),
    ]);
    let root = format!(r#"<box {XSI} xsi:noNamespaceSchemaLocation="box.xscs">"#);
    let inner = "<n xmlns='urn:in' xsi:schemaLocation='urn:in\n in.xscs'>1</n>";
    let entity = format!(
        r#"<!DOCTYPE box [<!ENTITY n "{}">]>{root}&n;</box>"#,
        inner.replace("Loc", "&#76;oc")
    );
    let utf16 =
        format!("\u{feff}{root}{inner}</box>").encode_utf16().flat_map(u16::to_le_bytes).collect();
    // The second hint's name lies across the end of the first block that is searched.
    let padding = " ".repeat(65_536 - root.len() - inner.find("Location").unwrap());
    for document in [format!("{root}{padding}{inner}</box>").into_bytes(), entity.into(), utf16] {
        folder.pipe(document, "validate -").exits(0);
    }
}

#[test]
fn a_hint_that_leads_nowhere_is_explained() {
    let folder = Folder::with(&[
        ("s.xscs", "element n { xs:int }"),
        ("t.xscs", r#"targetNamespace "urn:t""#),
    ]);
    let remote = hinted("https://example.org/s.xsd", "1");
    folder.pipe(&remote, "validate -").exits(2).says("--map https://example.org/s.xsd=PATH");
    folder.pipe(&remote, "validate --map https://example.org/s.xsd=s.xscs -").exits(0);
    folder
        .pipe(hinted("absent.xsd", "1"), "validate -")
        .exits(2)
        .says("there is no file `absent.xsd`");
    folder.pipe(hinted("t.xscs", "1"), "validate -").exits(2).says("is a schema for `urn:t`");
    folder.pipe("<n>1</n>", "validate -").exits(2).says("give one with `--schema`");
    let unpaired = format!(r#"<n {XSI} xsi:schemaLocation="s.xscs">1</n>"#);
    folder.pipe(unpaired, "validate -").exits(2).says("`s.xscs` stands alone");
}

#[test]
fn a_broken_schema_is_shown_once_and_is_no_verdict() {
    let folder =
        Folder::with(&[("s.xscs", "element n { Missing }"), ("n.xml", &hinted("s.xscs", "1"))]);
    let run = folder.run("validate n.xml n.xml").exits(3);
    assert_eq!(
        (run.stderr.matches("src-resolve").count(), run.stdout.matches("no verdict").count()),
        (1, 2)
    );
    assert_eq!(folder.run("validate --format json n.xml n.xml").exits(3).json().len(), 2);
}

#[test]
fn a_hint_cannot_show_a_file_that_is_no_schema() {
    let folder =
        Folder::with(&[("notes", "private words\n"), ("notes.xml", "<private>words</private>")]);
    for location in ["notes", "notes.xml"] {
        let run = folder
            .pipe(hinted(location, "1"), "validate -")
            .exits(3)
            .says("is not a schema document");
        assert!(!run.stderr.contains("private"), "{run:?}");
    }
}

#[test]
fn only_xsd_1_0_forbids_a_new_hint_for_a_namespace_in_use() {
    let folder = Folder::with(&[("s.xscs", "element n { (n?) }")]);
    folder.pipe(hinted("s.xscs", &hinted("s.xscs", "")), "validate --xsd-version 1.0 -").exits(0);
    let late = hinted("s.xscs", &hinted("t.xscs", ""));
    folder.pipe(&late, "validate --xsd-version 1.0 -").exits(1).says("error[late-hint]");
    folder.pipe(&late, "validate -").exits(0);
}
