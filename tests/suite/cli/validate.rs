use serde_json::json;

use super::COUNT;
use crate::support::Folder;

#[test]
fn verdicts_go_to_standard_output_and_errors_to_standard_error() {
    let folder = Folder::with(&COUNT);
    assert_eq!(folder.run("validate -s count.xscs good.xml").exits(0).stderr, "");
    let run = folder.run("validate -s count.xscs good.xml bad.xml").exits(1);
    assert_eq!(run.stdout, "good.xml: valid\nbad.xml: invalid, 1 error\n");
    assert!(run.stderr.starts_with("error[cvc-maxInclusive-valid]: "), "{run:?}");
    let quiet = folder.run("validate -q -s count.xscs good.xml bad.xml").exits(1);
    let total = "2 files: 1 valid, 1 invalid\n";
    assert_eq!((&*quiet.stdout, quiet.stderr + total), ("", run.stderr));
}

#[test]
fn json_has_the_promised_fields() {
    let run = Folder::with(&COUNT)
        .run("validate --format json -s count.xscs ./good.xml bad.xml")
        .exits(1);
    let lines = run.json();
    assert_eq!(lines[0], json!({"file": "./good.xml", "valid": true, "errors": []}));
    let error = &lines[1]["errors"][0];
    let fields = ["line", "column", "code", "path", "kind"].map(|name| &error[name]);
    assert_eq!(json!(fields), json!([1, 8, "cvc-maxInclusive-valid", "/count", "document"]));
    assert!(error["message"].is_string() && error["component"].is_string(), "{error}");
    assert_eq!(run.stderr, "");
}

#[test]
fn every_document_gets_its_line_whatever_is_wrong() {
    let folder = Folder::with(&COUNT);
    folder.write("broken.xml", "<count>");
    let run = folder
        .pipe("<count>1</count>", "validate --format json -s count.xscs absent.xml broken.xml -");
    let kinds: Vec<_> =
        run.json().iter().map(|it| json!([it["file"], it["errors"][0]["kind"]])).collect();
    assert_eq!(
        json!(kinds),
        json!([["absent.xml", "io"], ["broken.xml", "document"], ["-", null]])
    );
    run.exits(2);

    folder.write("count.xscs", "element count { Missing }");
    let lines = folder.run("validate --format json -s count.xscs good.xml bad.xml").exits(3).json();
    assert_eq!(lines.iter().filter(|it| it["errors"][0]["kind"] == "schema").count(), 2);
}

#[test]
fn many_files_keep_their_order_on_many_threads() {
    let folder = Folder::with(&COUNT);
    // The first is slow, so that the others pile up behind it.
    folder.write("in/000.xml", format!("<count>{}1</count>", "<!-- -->".repeat(100_000)));
    (1..600).for_each(|n| {
        folder.write(&format!("in/{n:03}.xml"), format!("<count>{}</count>", n % 50 + 1))
    });
    let lines = folder.run("validate --format json --jobs 4 -s count.xscs in").exits(1).json();
    assert_eq!(lines.len(), 600);
    for (n, line) in lines.iter().enumerate() {
        assert!(line["file"].as_str().unwrap().ends_with(&format!("{n:03}.xml")), "{line}");
        assert_eq!(line["valid"], n % 50 < 9);
    }
}

#[test]
fn a_folder_gives_the_xml_files_below_it() {
    let folder = Folder::with(&[
        COUNT[0],
        ("in/b/c.XML", COUNT[1].1),
        ("in/a.xml", COUNT[1].1),
        ("in/d/e.txt", ""),
    ]);
    let run = folder.run("validate -s count.xscs in").exits(0);
    assert_eq!(run.stdout.replace('\\', "/"), "in/a.xml: valid\nin/b/c.XML: valid\n");
    folder.run("validate -s count.xscs in/d").exits(2).says("there is no .xml file below `in/d`");
}

#[test]
fn errors_stop_at_the_maximum() {
    let document = format!("<all>{}</all>", "<n>x</n>".repeat(150));
    let folder =
        Folder::with(&[("all.xscs", "element all { (n { xs:int }*) }"), ("all.xml", &document)]);
    for (option, count) in [("", 100), (" --max-errors 3", 3), (" --max-errors 0", 150)] {
        let lines =
            folder.run(&format!("validate --format json -s all.xscs all.xml{option}")).json();
        assert_eq!(lines[0]["errors"].as_array().unwrap().len(), count);
    }
}

#[test]
fn well_formed_needs_no_schema() {
    let folder = Folder::with(&[("a.xml", "<a><b/></a>"), ("b.xml", "<p:a/>")]);
    let run = folder.run("validate --well-formed a.xml b.xml").exits(1);
    assert_eq!(run.stdout, "a.xml: well-formed\nb.xml: invalid, 1 error\n");
    folder.run("validate --well-formed -s a.xsd a.xml").exits(2);
}

#[test]
fn a_swap_is_named() {
    let folder = Folder::with(&COUNT);
    folder
        .run("validate -s good.xml count.xscs")
        .exits(3)
        .says("swapped")
        .says("--schema count.xscs good.xml");
    folder.run("validate count.xscs good.xml").exits(2).says("this is a schema, not a document");
}
