//! What `validate` can read: gzip, other files and their bounds, and where it starts.

use xscs::{Address, Content, DiagnosticKind, Input, Schema, Validator};

use crate::support::{Folder, gzip, xsd};

const FLEET: &str = "element fleet { (boat*) }
element boat { (size { xs:decimal }) attribute id { xs:ID } attribute tows { xs:IDREF } }";
const BOAT: &str = "<boat><size>7</size></boat>";

fn including(hrefs: &[&str]) -> String {
    let includes: String = hrefs.iter().map(|it| format!("<xi:include href='{it}'/>\n")).collect();
    format!("<fleet xmlns:xi='http://www.w3.org/2001/XInclude'>\n{includes}</fleet>")
}

/// The file and line of each error.
fn places(folder: &Folder, args: &str) -> Vec<String> {
    let verdict = folder.run(&format!("validate --format json {args}")).exits(1).json().remove(0);
    let errors = verdict["errors"].as_array().unwrap().iter();
    errors.map(|it| format!("{}:{}", it["file"].as_str().unwrap(), it["line"])).collect()
}

#[test]
fn gzip_is_known_by_its_content_however_it_arrives() {
    let folder = Folder::with(&[("s.xscs", FLEET), ("d.xml", &including(&["boat.gz"]))]);
    let hinted = "<boat xmlns:i='http://www.w3.org/2001/XMLSchema-instance'>\n\
        <size i:noNamespaceSchemaLocation='s.xscs'>x</size></boat>";
    folder.write("packed.xml", gzip(hinted));
    folder.write("boat.gz", gzip(BOAT));
    assert_eq!(places(&folder, "packed.xml"), ["packed.xml:2"]);
    folder.pipe(gzip(BOAT), "validate -s s.xscs -").exits(0);
    folder.pipe(&gzip(BOAT)[..30], "validate -s s.xscs -").exits(2).says("cut short");
    folder.run("validate --xinclude -s s.xscs d.xml").exits(0);
    for packing in [&b"BZh91AY"[..], b"\xFD7zXZ\0", b"\x28\xB5\x2F\xFD", b"PK\x03\x04"] {
        folder.pipe(packing, "validate -s s.xscs -").exits(2);
    }
    let mut feed = Validator::new(&Schema::from_text(FLEET).unwrap()).feed("d.xml");
    gzip(BOAT).chunks(3).for_each(|piece| assert!(feed.push(piece)));
    feed.finish().unwrap();
}

#[test]
fn errors_are_in_the_file_that_holds_them() {
    let entities = "<!DOCTYPE fleet SYSTEM 'parts/all.dtd'>\n<fleet>&a;&b;\nstray</fleet>";
    let folder = Folder::with(&[
        ("s.xscs", FLEET),
        ("in/d.xml", &including(&["parts/a.xml", "parts/b.xml"]).replace("</f", "stray</f")),
        ("in/e.xml", entities),
        ("in/parts/all.dtd", "<!ENTITY a SYSTEM 'a.xml'><!ENTITY b SYSTEM 'b.xml'>"),
        ("in/parts/a.xml", "\n<boat id='a' tows='none'>\n<size>long</size></boat>"),
        ("in/parts/b.xml", "<boat id='a'><size>1</size></boat>"),
    ]);
    let expected = |own| ["in/parts/a.xml:3", "in/parts/b.xml:1", own, "in/parts/a.xml:2"];
    assert_eq!(places(&folder, "--xinclude -s s.xscs in/d.xml"), expected("in/d.xml:4"));
    assert_eq!(places(&folder, "--external-entities -s s.xscs in/e.xml"), expected("in/e.xml:3"));
    // Each needs its own option.
    folder.run("validate --external-entities -s s.xscs in/d.xml").exits(1).says("`--xinclude`");
    folder.run("validate --xinclude -s s.xscs in/e.xml").exits(2).says("`--external-entities`");
}

#[test]
fn no_file_outside_the_bounds_is_read() {
    let rewrite = "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>
        <rewriteSystem systemIdStartString='urn:lib/' rewritePrefix='lib/'/></catalog>";
    let folder = Folder::with(&[
        ("s.xscs", FLEET),
        ("catalog.xml", rewrite),
        ("private.xml", "<hidden/>"),
        ("in-too/private.xml", "<hidden/>"),
        ("in/sub/boat.xml", BOAT),
        ("lib/boat.xml", BOAT),
    ]);
    let absolute = |name| folder.path(name).to_string_lossy().replace('\\', "/");
    let mut outside = vec![
        "../private.xml".to_owned(),
        "../absent.xml".into(),
        "../in-too/private.xml".into(),
        "sub/../../private.xml".into(),
        "%2e%2e/private.xml".into(),
        "..\\private.xml".into(),
        "../lib/../private.xml".into(),
        "lib:/%2e%2e/private.xml".into(),
        "urn:lib/%2e%2e/private.xml".into(),
        absolute("private.xml"),
        format!("file://{}", absolute("in/../private.xml")),
    ];
    let mut inside =
        vec!["../in/sub/boat.xml", "lib:/boat.xml", "urn:lib/boat.xml", "../lib/boat.xml"];
    #[cfg(unix)]
    {
        for (link, target) in [("file", "../private.xml"), ("up", ".."), ("near", "sub/boat.xml")] {
            std::os::unix::fs::symlink(target, folder.path("in").join(link)).unwrap();
        }
        outside.extend(["file", "up/private.xml", "up/absent.xml"].map(String::from));
        inside.push("near");
    }
    let runs = |href: &str| {
        let entity = format!("<!DOCTYPE fleet [<!ENTITY e SYSTEM '{href}'>]><fleet>&e;</fleet>");
        let fallback = including(&[href]).replace("/>", "><xi:fallback/></xi:include>");
        [entity, fallback].map(|document| {
            folder.write("in/d.xml", document);
            folder.run(
                "validate --xinclude --external-entities --map lib:/=lib --map ../lib/=lib \
                 --catalog catalog.xml -s s.xscs in/d.xml",
            )
        })
    };
    for run in outside.iter().flat_map(|href| runs(href)) {
        assert!(!run.exits(2).says("was not read").stderr.contains("hidden"));
    }
    inside.into_iter().flat_map(runs).for_each(|run| _ = run.exits(0));
}

#[test]
fn a_catalog_gives_a_dtd_by_its_public_identifier_and_a_map_its_neighbours() {
    let catalog = "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>
        <public publicId='-//Boats//EN' uri='lib/main.dtd'/></catalog>";
    let folder = Folder::with(&[
        ("catalog.xml", catalog),
        ("lib/main.dtd", "<!ENTITY % more SYSTEM 'more.ent'>%more;"),
        ("lib/more.ent", "<!ENTITY e '<open>'>"),
        ("in/d.xml", "<!DOCTYPE a PUBLIC '-//Boats//EN' 'boats:/v1/boats.dtd'><a>&e;</a>"),
    ]);
    let run = |more: &str| {
        folder.run(&format!("validate --well-formed --external-entities in/d.xml{more}"))
    };
    run("").exits(2).says("--map boats:/v1/boats.dtd=PATH");
    run(" --catalog catalog.xml").exits(2).says("`more.ent` was not read");
    run(" --catalog catalog.xml --map boats:/v1/=lib").exits(1).says("</open>");
    run(" --catalog absent.xml").exits(2).says("absent.xml");
}

#[test]
fn the_library_reads_through_its_resolver_and_only_for_a_named_document() {
    let resolver = |address: &Address| match address.to_string().replace('\\', "/").as_str() {
        "memory/boat.xml" => Ok(Content::from(BOAT)),
        _ => Err(std::io::ErrorKind::NotFound.into()),
    };
    let schema = Schema::builder().content("s.xscs", FLEET).resolver(resolver).build().unwrap();
    let (validator, document) = (Validator::new(&schema).xinclude(true), including(&["boat.xml"]));
    validator.validate(Input::from(&document).named("memory/d.xml")).unwrap();
    let error = validator.validate(&document).unwrap_err();
    assert_eq!(error.kind(), DiagnosticKind::Io);
    assert!(error.to_string().contains("the document has no folder"));
}

#[test]
fn a_hint_in_another_file_is_relative_to_that_file() {
    let hint = "<boat xmlns:i='http://www.w3.org/2001/XMLSchema-instance' \
        i:noNamespaceSchemaLocation='s.xscs'>";
    let folder = Folder::with(&[
        ("d.xml", &including(&["parts/boat.xml"])),
        ("parts/boat.xml", &BOAT.replace("<boat>", hint)),
        ("parts/s.xscs", FLEET),
    ]);
    folder.run("validate --xinclude d.xml").exits(0);
}

#[test]
fn xml_model_is_a_hint_if_it_names_an_xsd() {
    let folder = Folder::with(&[
        ("a&b.xsd", &xsd("<xs:element name='n' type='xs:int'/>")),
        ("any", &xsd("<xs:element name='n'/>")),
        ("p.xscs", "targetNamespace \"urn:p\" element n { xs:int }"),
    ]);
    let xsi = "xmlns:i='http://www.w3.org/2001/XMLSchema-instance' i:noNamespaceSchemaLocation";
    for (document, status) in [
        ("<?xml-model href='a&amp;b.xsd'?><n>x</n>", 1),
        ("<?xml-model href='s.rng'?><!DOCTYPE n><?xml-model href = \"a&amp;b.xsd\" ?><n>1</n>", 0),
        ("<?xml-model href='any' schematypens='http://www.w3.org/2001/XMLSchema'?><n/>", 0),
        ("<?xml-model href='p.xscs'?><n xmlns='urn:p'>1</n>", 0),
        (&format!("<?xml-model href='a&amp;b.xsd'?><n {xsi}='any'>x</n>"), 0),
        ("<?xml-model href='a&amp;b.xsd' schematypens='urn:other'?><n>1</n>", 2),
        ("<?xml-model href='a&amp;b.xsd' group='print'?><n>1</n>", 2),
        ("<?xml-model href='absent.xsd'?><n>1</n>", 2),
        ("<n>1</n><?xml-model href='a&amp;b.xsd'?>", 2),
    ] {
        assert_eq!(folder.pipe(document, "validate -").status, status, "{document}");
    }
    folder.pipe("<?xml-model href='a&amp;b.xsd'?><n>x</n>", "validate -s any -").exits(0);
}

#[test]
fn validation_starts_where_it_is_told_to() {
    let folder = Folder::with(&[("s.xscs", FLEET)]);
    let envelope =
        |body: &str| format!("<e:Envelope xmlns:e='urn:e'><e:Body>{body}</e:Body></e:Envelope>");
    for (options, document, status, words) in [
        ("--root fleet", BOAT.to_owned(), 1, "fleet"),
        ("--root fleet --root boat", BOAT.into(), 0, ""),
        ("--root /boat/size", "<size>1</size>".into(), 0, ""),
        ("--type /boat", "<ship><size>1</size></ship>".into(), 0, ""),
        ("--type xs:int", "<n>x</n>".into(), 1, "cvc-"),
        ("--payload boat", envelope(BOAT), 0, ""),
        ("--payload boat", envelope(&format!("{BOAT}<boat/>")), 1, "size"),
        ("--payload boat", envelope(""), 1, "boat"),
        ("--root boot", BOAT.into(), 2, "boat"),
        ("--root boat --payload boat", BOAT.into(), 2, "cannot be used with"),
        ("-q", "<size>1</size>".into(), 1, "`--root size`"),
        ("-q", envelope(BOAT), 1, "`--payload"),
    ] {
        folder.pipe(document, &format!("validate {options} -s s.xscs -")).exits(status).says(words);
    }
    let hinted = format!("<?xml-model href='s.xscs'?>{BOAT}");
    folder.pipe(&hinted, "validate --root boat -").exits(0);
    folder.pipe(&hinted, "validate --root fleet -").exits(1);
}

#[test]
fn the_library_advises_without_naming_flags() {
    let schema = Schema::from_text(FLEET).unwrap();
    let deep = format!("<fleet>{}", "<a>".repeat(10_001));
    let entity = "<!DOCTYPE fleet SYSTEM 'a.dtd'><fleet>&e;</fleet>";
    for document in ["<size/>", "<e xmlns='urn:e'/>", &including(&["a"]), entity, &deep] {
        let error = schema.validate(document).unwrap_err();
        let help: Vec<_> = error.diagnostics().iter().flat_map(|it| it.help()).collect();
        assert!(!help.is_empty() && !help.concat().contains("--"), "{help:?}");
    }
}
