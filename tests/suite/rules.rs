//! XSD's constraints on schemas. Each schema in `tests/data/rules` marks the lines that are in
//! error: `#~ CODE` under both versions, `#~ 1.0 CODE` under one. A folder is a schema of several
//! documents, starting at `main.xscs`.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use xscs::{Diagnostic, Schema, Severity, XsdVersion};

use crate::support::repository;

fn listing(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()).collect();
    paths.sort();
    paths
}

fn file_name(path: impl AsRef<Path>) -> String {
    path.as_ref().file_name().unwrap().to_string_lossy().into_owned()
}

fn root(case: &Path) -> PathBuf {
    if case.is_dir() { case.join("main.xscs") } else { case.to_owned() }
}

/// `None` if the case is not for this version.
fn marked(case: &Path, version: XsdVersion) -> Option<Vec<String>> {
    let files = if case.is_dir() { listing(case) } else { vec![case.to_owned()] };
    let mut marks = Vec::new();
    for file in files {
        for (line, text) in (1..).zip(fs::read_to_string(&file).unwrap().lines()) {
            let Some((_, mark)) = text.split_once("#~ ") else { continue };
            let code = match mark.split_once(' ') {
                Some(("only", only)) if only != version.to_string() => return None,
                Some((only, _)) if only != version.to_string() => continue,
                Some((_, code)) => code,
                None => mark,
            };
            marks.push(format!("{}:{line} {code}", file_name(&file)));
        }
    }
    marks.sort();
    Some(marks)
}

fn diagnostics(case: &Path, version: XsdVersion) -> Vec<Diagnostic> {
    match Schema::builder().file(root(case)).xsd_version(version).build() {
        Ok(schema) => schema.warnings().to_vec(),
        Err(error) => error.diagnostics().to_vec(),
    }
}

fn place(error: &Diagnostic) -> String {
    let location = error.location().unwrap();
    format!("{}:{}", file_name(location.file()), location.line())
}

#[test]
fn exactly_the_marked_lines_are_errors() {
    for case in listing(&repository("tests/data/rules")) {
        for version in [XsdVersion::V1_0, XsdVersion::V1_1] {
            let Some(expected) = marked(&case, version) else { continue };
            let mut errors = diagnostics(&case, version);
            errors.retain(|it| it.severity() == Severity::Error);
            let mut found: Vec<_> =
                errors.iter().map(|it| format!("{} {}", place(it), it.code())).collect();
            found.sort();
            assert_eq!(found, expected, "{} under {version}", case.display());
        }
    }
}

#[test]
fn messages() {
    let mut text = String::new();
    for case in listing(&repository("tests/data/rules")) {
        writeln!(text, "\n== {}", file_name(&case)).unwrap();
        for error in diagnostics(&case, XsdVersion::V1_1) {
            writeln!(text, "{}: {}", place(&error), error.message()).unwrap();
            for (location, label) in error.related() {
                writeln!(text, "    line {}: {label}", location.line()).unwrap();
            }
            error.help().for_each(|help| writeln!(text, "    help: {help}").unwrap());
        }
    }
    insta::assert_snapshot!(text);
}

#[test]
fn leniency_forgives_a_false_restriction_but_not_a_circle() {
    let lenient = |case: &str| {
        Schema::builder().file(repository("tests/data/rules").join(case)).lenient(true).build()
    };
    assert_eq!(lenient("restriction.xscs").unwrap().warnings().len(), 13);
    assert!(lenient("circles.xscs").is_err());
}
