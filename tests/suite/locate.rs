//! Finding schema documents: locations, maps and catalogs.

use crate::support::{Folder, Run, xsd};

const PART: &str = "simpleType Part { xs:int }";
const REMOTE: &str = "http://example.org/lib/part.xsd";

fn including(locations: &[&str]) -> String {
    let includes = locations.iter().map(|it| format!(r#"<xs:include schemaLocation="{it}"/>"#));
    xsd(&format!(r#"{}<xs:element name="a" type="Part"/>"#, includes.collect::<String>()))
}

fn catalog(entries: &str) -> String {
    format!(r#"<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{entries}</catalog>"#)
}

#[test]
fn odd_locations_lead_to_their_files() {
    let folder =
        Folder::with(&[("my dir/pärt.xscs", PART), ("100%25.xscs", PART), ("c#.xscs", PART)]);
    let absolute = folder.path("my%20dir/pärt.xscs").display().to_string().replace('\\', "/");
    let absolute = absolute.trim_start_matches('/');
    let urls =
        ["file:///", "file://localhost/", "FILE:/"].map(|start| format!("{start}{absolute}"));
    let relative = [
        "my dir/pärt.xscs",
        "my%20dir/p%C3%A4rt.xscs#top",
        "./x/../my dir//pärt.xscs",
        "my dir/pärt.xscs?v2",
        "100%25.xscs",
        "c#.xscs",
    ];
    for location in urls.iter().map(String::as_str).chain(relative) {
        folder.write("a.xsd", including(&[location]));
        assert_eq!(folder.run("check a.xsd").exits(0).stderr, "", "{location}");
    }
    folder.write("a.xsd", including(&["my dir\\pärt.xscs"]));
    folder.run("check a.xsd").exits(0).says("write `my dir/pärt.xscs`");
}

#[test]
fn a_location_follows_xml_base_and_else_its_document() {
    let folder = Folder::with(&[("a/b/deep.xscs", PART), ("near.xscs", PART)]);
    for (outer, inner, location) in [("a/", "b/x.xsd", "deep.xscs"), (REMOTE, "c/", "near.xscs")] {
        let include = format!(r#"@xml:base="{inner}" include "{location}""#);
        let text = format!(r#"@xml:base="{outer}" version "1" {include} element a {{ Part }}"#);
        folder.write("main.xscs", text);
        assert_eq!(folder.run("check main.xscs").exits(0).stderr, "");
    }
}

#[test]
#[cfg(unix)]
fn a_file_is_one_document_under_all_its_names() {
    let folder = Folder::with(&[
        ("part.xscs", &format!(r#"include "loop/part.xscs" {PART}"#)),
        ("a.xsd", &including(&["part.xscs", "./part.xscs", "link.xscs", "hard.xscs", REMOTE])),
    ]);
    std::os::unix::fs::symlink("part.xscs", folder.path("link.xscs")).unwrap();
    std::os::unix::fs::symlink(".", folder.path("loop")).unwrap();
    std::fs::hard_link(folder.path("part.xscs"), folder.path("hard.xscs")).unwrap();
    folder.run(&format!("check --map {REMOTE}=part.xscs --together a.xsd part.xscs")).exits(0);
}

#[test]
#[cfg(unix)]
fn devices_and_pipes_are_refused() {
    let folder = Folder::with(&[]);
    assert!(
        std::process::Command::new("mkfifo")
            .arg(folder.path("pipe.xsd"))
            .status()
            .unwrap()
            .success()
    );
    for location in ["pipe.xsd", "/dev/null"] {
        folder.write("a.xsd", including(&[location]));
        folder.run("check a.xsd").exits(2).says("a device or a pipe").says("--> a.xsd:2:");
        folder.run("convert --recursive a.xsd -o out").exits(2).says("a device or a pipe");
        let xsi = r#"xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance""#;
        let hinted = format!(r#"<a {xsi} xsi:noNamespaceSchemaLocation="{location}"/>"#);
        folder.pipe(hinted, "validate -").exits(2).says("a device or a pipe");
    }
}

#[test]
fn a_missing_document_matters_only_if_a_component_is_missing() {
    let folder = Folder::with(&[
        ("part.xscs", PART),
        ("needless.xsd", &including(&["part.xscs", REMOTE, "absent.xsd"])),
        ("needed.xsd", &including(&[REMOTE])),
    ]);
    folder.run("check needless.xsd").exits(0).says("no file `absent.xsd`").says("was not read");
    folder.run("check needed.xsd").exits(3).says(&format!("--map {REMOTE}=PATH"));
    folder
        .run(&format!("check needed.xsd --map {REMOTE}=typo.xsd"))
        .exits(3)
        .says("is mapped to `typo.xsd`");
}

#[test]
fn the_longest_map_wins() {
    let folder = Folder::with(&[
        ("a.xsd", &including(&[REMOTE])),
        ("copy/part.xsd", &xsd("")),
        ("lib/part.xsd", &part_xsd()),
    ]);
    for maps in [
        "http://example.org/=.",
        "http://example.org=.",
        "http://example.org/lib=lib --map http://=copy",
    ] {
        folder.run(&format!("check a.xsd --map {maps}")).exits(0);
    }
}

fn part_xsd() -> String {
    xsd(r#"<xs:simpleType name="Part"><xs:restriction base="xs:int"/></xs:simpleType>"#)
}

/// Whether a catalog with `entries` sends `location` to the document that defines `Part`.
fn finds(location: &str, entries: &str) -> bool {
    let right = format!(
        r#"<uri name="{REMOTE}" uri="../lib/part.xsd"/><public publicId="-//X//Part" uri="../lib/part.xsd"/>"#
    );
    let folder = Folder::with(&[
        ("a.xsd", &including(&[location])),
        ("lib/part.xsd", &part_xsd()),
        ("wrong/part.xsd", &xsd("")),
        ("catalog.xml", &catalog(entries)),
        ("more/right.xml", &catalog(&right)),
        ("more/wrong.xml", &catalog(&right.replace("../lib", "../wrong"))),
        ("more/cycle.xml", &catalog(r#"<nextCatalog catalog="../catalog.xml"/>"#)),
    ]);
    let run = folder.run("check --catalog catalog.xml a.xsd");
    assert!([0, 3].contains(&run.status), "{run:?}");
    run.status == 0
}

#[test]
fn every_kind_of_catalog_entry_resolves() {
    for entries in [
        r#"<uri name="http://example.org/lib/part.xsd" uri="lib/part.xsd"/>"#,
        r#"<system systemId="http://example.org/lib/part.xsd" uri="lib/part.xsd"/>"#,
        r#"<rewriteURI uriStartString="http://example.org/" rewritePrefix="./"/>"#,
        r#"<rewriteSystem systemIdStartString="http://example.org/li" rewritePrefix="li"/>"#,
        r#"<rewriteURI uriStartString="http://example.org/" rewritePrefix="."/>"#,
        r#"<rewriteURI uriStartString="http://example.org" rewritePrefix="."/>"#,
        r#"<rewriteSystem xml:base="more/" systemIdStartString="http://example.org/" rewritePrefix=".."/>"#,
        r#"<rewriteURI uriStartString="http://example.org/lib/" rewritePrefix="lib/x/.."/>"#,
        r#"<uriSuffix uriSuffix="/part.xsd" uri="lib/part.xsd"/>"#,
        r#"<systemSuffix systemIdSuffix="/part.xsd" uri="lib/part.xsd"/>"#,
        r#"<delegateURI uriStartString="http://example.org/" catalog="more/right.xml"/>"#,
        r#"<nextCatalog catalog="absent.xml"/><nextCatalog catalog="more/cycle.xml"/><nextCatalog catalog="more/right.xml"/>"#,
        r#"<group xml:base="lib/x/"><uriSuffix xml:base="../" uriSuffix=".xsd" uri="part.xsd"/></group>"#,
    ] {
        assert!(finds(REMOTE, entries), "{entries}");
    }
    let urn = "urn:publicid:-:X:Part";
    assert!(finds(urn, r#"<public publicId=" -//X//Part " uri="lib/part.xsd"/>"#));
    assert!(finds(urn, r#"<delegatePublic publicIdStartString="-//X" catalog="more/right.xml"/>"#));
    assert!(finds(
        "http://example.org/a ä.xsd",
        r#"<uri name="http://example.org/a%20%C3%A4.xsd" uri="lib/part.xsd"/>"#
    ));
    assert!(finds("wrong/part.xsd", r#"<uriSuffix uriSuffix="part.xsd" uri="lib/part.xsd"/>"#));
}

#[test]
fn catalog_entries_have_the_standard_precedence() {
    for entries in [
        r#"<rewriteURI uriStartString="http://example.org/lib" rewritePrefix="wrong"/><uri name="http://example.org/lib/part.xsd" uri="lib/part.xsd"/>"#,
        r#"<rewriteURI uriStartString="http://" rewritePrefix="wrong/"/><rewriteURI uriStartString="http://example.org/" rewritePrefix="./"/>"#,
        r#"<nextCatalog catalog="more/wrong.xml"/><uriSuffix uriSuffix="d" uri="lib/part.xsd"/>"#,
        r#"<nextCatalog catalog="more/right.xml"/><nextCatalog catalog="more/wrong.xml"/>"#,
        r#"<delegateURI uriStartString="h" catalog="more/wrong.xml"/><delegateURI uriStartString="http" catalog="more/right.xml"/>"#,
    ] {
        assert!(finds(REMOTE, entries), "{entries}");
    }
    for entries in [
        r#"<delegateURI uriStartString="http" catalog="more/cycle.xml"/><nextCatalog catalog="more/right.xml"/>"#,
        r#"<x:other xmlns:x="urn:x"><nextCatalog catalog="more/right.xml"/></x:other>"#,
    ] {
        assert!(!finds(REMOTE, entries), "{entries}");
    }
}

#[test]
fn an_import_is_found_by_its_namespace() {
    let folder = Folder::with(&[
        ("a.xscs", r#"namespace p "urn:p" import namespace "urn:p" element a { p:Part }"#),
        ("p.xscs", &format!(r#"targetNamespace "urn:p" {PART}"#)),
        ("uri.xml", &catalog(r#"<uri name="urn:p" uri="p.xscs"/>"#)),
        ("public.xml", &catalog(r#"<public publicId="urn:p" uri="p.xscs"/>"#)),
    ]);
    folder.run("check a.xscs").exits(3).says("--map urn:p=PATH");
    for option in ["--catalog uri.xml", "--catalog public.xml", "--map urn:p=p.xscs"] {
        folder.run(&format!("check a.xscs {option}")).exits(0);
    }
    let mut command = folder.command(&["check", "a.xscs"]);
    Run::of(command.env("XML_CATALOG_FILES", "absent.xml uri.xml"), b"").exits(0);
}

#[test]
fn a_copy_of_a_remote_document_finds_its_neighbours_by_their_urls() {
    let folder = Folder::with(&[
        ("a.xscs", r#"include "http://example.org/main/b.xsd""#),
        ("one/b.xsd", &including(&["../lib/part.xsd"])),
        ("two/part.xscs", PART),
    ]);
    folder
        .run(&format!(
            "check a.xscs --map http://example.org/main/=one --map {REMOTE}=two/part.xscs"
        ))
        .exits(0);
}

#[test]
fn a_catalog_that_was_asked_for_must_be_one() {
    let folder = Folder::with(&[
        ("a.xscs", ""),
        ("other.xml", "<other/>"),
        ("half.xml", &catalog("<uri name='x'/>")),
    ]);
    folder.run("check a.xscs --catalog absent.xml").exits(2).says("cannot read `absent.xml`");
    folder.run("check a.xscs --catalog other.xml").exits(2).says("not an XML catalog");
    folder.run("check a.xscs --catalog half.xml").exits(2).says("needs the attribute `uri`");
}

#[test]
fn an_argument_that_is_no_file_is_a_location() {
    let folder = Folder::with(&[
        ("main/a.xsd", &including(&["../lib/part.xsd"])),
        ("main/a.xml", "<a>1</a>"),
        ("elsewhere/part.xscs", PART),
        (
            "catalog.xml",
            &catalog(r#"<uriSuffix uriSuffix="/part.xsd" uri="elsewhere/part.xscs"/>"#),
        ),
    ]);
    let [schema, document] = ["xsd", "xml"].map(|it| format!("http://example.org/main/a.{it}"));
    for command in [
        format!("check {schema}"),
        format!("validate -s {schema} {document}"),
        format!("components {schema}#xscd(/a)"),
        format!("convert {schema}"),
        format!("convert -r {schema} -o out"),
    ] {
        folder.run(&command).exits(2).says(&format!("--map {schema}=PATH"));
        let options = "--catalog catalog.xml --map http://example.org/main/=main";
        assert_eq!(folder.run(&format!("{command} {options}")).exits(0).stderr, "", "{command}");
    }
    folder.run("check out/a.xscs").exits(0);
    // A file that is there is what was meant, and a `#` in a path is no fragment.
    folder.write("other/part.xsd", "<broken");
    folder.run("check --catalog catalog.xml other/part.xsd").exits(3);
    folder.run("check elsewhere/part.xscs#x").exits(2);
}

#[test]
fn a_recursive_conversion_follows_maps_and_keeps_its_layout() {
    let folder = Folder::with(&[
        ("own/a.xsd", &including(&["urn:part"])),
        ("lib/deep/part.xsd", &part_xsd()),
    ]);
    folder.run("convert -r own/a.xsd -o out").exits(0).says("`urn:part` was not read");
    let run = folder.run("convert -r own/a.xsd -o out --map urn:part=lib/deep/part.xsd").exits(0);
    assert_eq!(run.stdout.replace('\\', "/"), "out/a.xscs\nout/external/part.xscs\n");
    folder.run("check out/a.xscs").exits(0);
}

#[test]
fn documents_that_are_parsed_side_by_side_give_their_errors_in_order() {
    let names: Vec<String> = (0..6).map(|index| format!("{index}.xsd")).collect();
    let folder =
        Folder::with(&[("a.xsd", &including(&Vec::from_iter(names.iter().map(|it| &**it))))]);
    for (index, name) in names.iter().enumerate() {
        folder.write(name, xsd(&format!("{}<xs:wrong/>", " ".repeat(30_000 * index))));
    }
    let report = folder.run("check --format json a.xsd").exits(3).json();
    let errors = report[0]["errors"].as_array().unwrap();
    assert_eq!(Vec::from_iter(errors.iter().map(|it| it["file"].as_str().unwrap())), names);
}
