//! Each schema in `tests/data/validate` is followed by documents, one a line: `#> valid <a/>`, or
//! the codes of the errors in place of `valid`. `1.0:` or `1.1:` before them is for one version, and
//! a file whose name ends in `-1.1` is for that version only. The prefixes `xs` and `xsi` are given.

mod agreement;
mod generated;
mod interface;
mod scale;

use std::fmt::Write;
use std::fs;
use std::path::Path;

use crate::names::ns;
use crate::{Diagnostic, Schema, XsdVersion};

/// One file under one version.
struct Topic {
    name: String,
    schema: Schema,
    /// Each document with the codes of its errors.
    cases: Vec<(String, Vec<String>)>,
}

fn topics() -> Vec<Topic> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/validate");
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()).collect();
    paths.sort();
    let mut topics = Vec::new();
    for path in paths {
        let (name, text) =
            (path.file_name().unwrap().to_str().unwrap(), fs::read_to_string(&path).unwrap());
        for version in [XsdVersion::V1_0, XsdVersion::V1_1] {
            if version == XsdVersion::V1_1 || !name.ends_with("-1.1.xscs") {
                let builder = Schema::builder().content(name, text.as_str()).xsd_version(version);
                let schema = builder.build().unwrap_or_else(|error| panic!("{error}"));
                let lines = text.lines().filter_map(|line| line.strip_prefix("#> "));
                let cases = lines.map(|line| case(line, version)).collect();
                topics.push(Topic { name: format!("{name} under {version}"), schema, cases });
            }
        }
    }
    topics
}

fn case(line: &str, version: XsdVersion) -> (String, Vec<String>) {
    let (verdicts, document) = line.split_at(line.find('<').unwrap());
    let own = |verdict: &'_ str| match verdict.split_once(':') {
        Some((only, codes)) => (only == version.to_string()).then(|| codes.to_owned()),
        None => Some(verdict.to_owned()),
    };
    let codes = verdicts.split_whitespace().find_map(own).unwrap();
    let mut document = document.to_owned();
    for (prefix, uri) in [("xs", ns::XS), ("xsi", ns::XSI)] {
        if document.contains(&format!("{prefix}:")) {
            let name_end = document.find([' ', '/', '>']).unwrap();
            document.insert_str(name_end, &format!(" xmlns:{prefix}='{uri}'"));
        }
    }
    (document, codes.split(',').filter(|&code| code != "valid").map(str::to_owned).collect())
}

fn errors(schema: &Schema, document: &str) -> Vec<Diagnostic> {
    schema.validate(document).err().map_or(Vec::new(), |error| error.diagnostics().to_vec())
}

#[test]
fn each_document_has_exactly_its_errors() {
    let mut wrong = String::new();
    for Topic { name, schema, cases } in topics() {
        for (document, expected) in cases {
            let errors = errors(&schema, &document);
            if !errors.iter().map(Diagnostic::code).eq(&expected) {
                writeln!(wrong, "{name}: {document}\n  expected {expected:?}").unwrap();
                errors.iter().for_each(|error| writeln!(wrong, "  found {error}").unwrap());
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn messages() {
    let mut text = String::new();
    for Topic { name, schema, cases } in topics() {
        writeln!(text, "\n== {name}").unwrap();
        let is_new = |document: &str, text: &str| !text.contains(&format!("\n{document}\n"));
        for (document, _) in cases {
            let errors = errors(&schema, &document);
            if !errors.is_empty() && is_new(&document, &text) {
                writeln!(text, "\n{document}").unwrap();
                errors.iter().for_each(|error| show(error, &mut text));
            }
        }
    }
    insta::assert_snapshot!(text);
}

fn show(error: &Diagnostic, out: &mut String) {
    let column = error.location().unwrap().column();
    writeln!(out, "  {column}: {} [{}]", error.message(), error.code()).unwrap();
    if let Some(path) = error.path() {
        writeln!(out, "    at {path} {}", error.component().unwrap_or("-")).unwrap();
    }
    for (location, label) in error.related() {
        writeln!(out, "    {location}: {label}").unwrap();
    }
    error.help().for_each(|help| writeln!(out, "    help: {help}").unwrap());
}
