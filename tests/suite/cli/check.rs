use crate::support::{Folder, xsd};

#[test]
fn each_schema_gets_a_verdict_in_order() {
    let folder = Folder::with(&[("a.xscs", "element a { Missing }"), ("b.xsd", &xsd(""))]);
    let run = folder.run("check a.xscs b.xsd").exits(3).says("--> a.xscs:1:13");
    assert_eq!(run.stdout, "a.xscs: invalid, 1 error\nb.xsd: valid\n");
    assert_eq!(folder.run("check --quiet b.xsd").exits(0).stdout, "");
}

#[test]
fn together_makes_one_schema() {
    let folder =
        Folder::with(&[("a.xscs", "element a { T }"), ("b.xscs", "simpleType T { xs:int }")]);
    folder.run("check a.xscs b.xscs").exits(3);
    assert_eq!(
        folder.run("check --together a.xscs b.xscs").exits(0).stdout,
        "a.xscs + b.xscs: valid\n"
    );
}

#[test]
fn json_names_the_file_of_each_error() {
    let folder =
        Folder::with(&[("a.xscs", r#"include "b.xscs""#), ("b.xscs", "\nelement b { Missing }")]);
    let run = folder.run("check --format json a.xscs").exits(3);
    let [verdict] = &run.json()[..] else { panic!("{run:?}") };
    assert_eq!((&verdict["file"], &verdict["valid"]), (&"a.xscs".into(), &false.into()));
    let error = &verdict["errors"][0];
    assert_eq!((&error["file"], &error["code"]), (&"b.xscs".into(), &"src-resolve".into()));
    assert_eq!((&error["line"], &error["column"]), (&2.into(), &13.into()));
}

#[test]
fn the_version_is_an_option() {
    let folder = Folder::with(&[("a.xscs", r#"complexType T { empty assert "true()" }"#)]);
    folder.run("check a.xscs").exits(0);
    folder.run("check --xsd-version 1.0 a.xscs").exits(3).says("1.1");
}

#[test]
fn lenient_is_named_and_makes_a_warning() {
    let folder = Folder::with(&[("a.xscs", "element a { (b { xs:int }?, b { xs:int }) }")]);
    folder.run("check a.xscs").exits(3).says("--lenient");
    folder.run("check --lenient a.xscs").exits(0).says("warning[cos-nonambig]");
    let verdict = &folder.run("check --lenient --format json a.xscs").json()[0];
    assert_eq!(verdict["warnings"][0]["code"], "cos-nonambig");
}

#[test]
fn standard_input_may_be_either_syntax() {
    let folder = Folder::with(&[("part.xscs", "simpleType T { xs:int }")]);
    folder.pipe(r#"include "part.xscs" element a { T }"#, "check -").exits(0);
    folder.pipe(xsd(r#"<xs:element name="a" type="T"/>"#), "check -").exits(3).says("<stdin>:2:");
    folder.run("check - -").exits(2).says("only once");
}

#[test]
fn a_file_that_cannot_be_read_is_not_a_schema_error() {
    let folder = Folder::with(&[("sub/a.xscs", "")]);
    folder
        .run("check absent.xscs")
        .exits(2)
        .says("cannot read `absent.xscs`: there is no such file");
    folder.run("check sub").exits(2).says("it is a folder");
}

#[test]
fn the_wrong_extension_is_one_error() {
    let folder = Folder::with(&[("a.xscs", &xsd("")), ("b.xsd", "element b { xs:int }")]);
    let run = folder
        .run("check a.xscs b.xsd")
        .exits(3)
        .says("name the file `.xsd`")
        .says("name the file `.xscs`");
    assert_eq!(run.stdout, "a.xscs: invalid, 1 error\nb.xsd: invalid, 1 error\n");
}

#[test]
fn a_url_is_explained() {
    let run = Folder::with(&[]).run("check https://example.invalid/a.xsd");
    run.exits(2).says("the network is never used");
}

#[test]
fn an_assertion_that_cannot_see_what_it_names_is_a_warning() {
    let schema = r#"targetNamespace "urn:a"
        element range { (min { Positive }) assert "min lt 9" }
        simpleType Positive { xs:int { assert ". gt 0" } }"#;
    let folder = Folder::with(&[("a.xscs", schema)]);
    let advice =
        r#"write `p:min`, and add the options `namespace "urn:a"` and `namespace p "urn:a"`"#;
    folder.run("check a.xscs").exits(0).says(advice).says("the value is `$value`");
    let mended = schema.replace(". gt", "$value gt").replace("min lt", "p:min lt");
    folder.write("a.xscs", format!(r#"namespace "urn:a" namespace p "urn:a" {mended}"#));
    assert_eq!(folder.run("check a.xscs").exits(0).stderr, "");
}
