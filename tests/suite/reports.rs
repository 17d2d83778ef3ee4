//! Small model-written inputs for faults that users have met in other validators.

use std::fs;

use xscs::{DiagnosticKind, Schema, XsdVersion};

use crate::support::repository;

#[test]
fn every_verdict_is_right() {
    let root = repository("tests/data/reports");
    let table = fs::read_to_string(root.join("cases.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = table.lines().skip(1).map(|row| row.split('\t').collect()).collect();
    assert!(!rows.is_empty());
    for cases in rows.chunk_by(|a, b| a[..4] == b[..4]) {
        let [_, version, schema, catalog, _, _, confirmed_by] = cases[0][..] else {
            panic!("{cases:?}")
        };
        let version = if version == "1.0" { XsdVersion::V1_0 } else { XsdVersion::V1_1 };
        let builder = Schema::builder()
            .file(root.join(schema))
            .xsd_version(version)
            .lenient(confirmed_by == "lenient");
        let schema =
            if catalog == "-" { builder } else { builder.catalog(root.join(catalog)) }.build();
        for case in cases {
            let (outcome, fault) = match case[4] {
                "-" => (schema.clone().map(drop), DiagnosticKind::Schema),
                instance => (
                    schema.as_ref().unwrap().validate(&root.join(instance)),
                    DiagnosticKind::Document,
                ),
            };
            let kind = outcome.as_ref().err().map(|error| error.kind());
            assert_eq!(kind, (case[5] == "invalid").then_some(fault), "{case:?}: {outcome:?}");
        }
    }
}
