//! The report for scripts.

use serde::Serialize;

use super::hunks;
use super::witnesses::WitnessFiles;
use crate::{Change, Finding, Verdict};

/// One change as JSON. Scripts rely on these fields.
#[derive(Serialize)]
pub(super) struct ChangeLine<'a> {
    component: &'a str,
    change: String,
    breaking: Option<bool>,
    message: String,
    annotations_only: bool,
    replacement: Option<&'a str>,
    findings: Vec<FindingObject<'a>>,
    diff: String,
}

#[derive(Serialize)]
struct FindingObject<'a> {
    breaking: Option<bool>,
    message: &'a str,
    path: &'a str,
    recurs: bool,
    others: Vec<&'a str>,
    declarations: Vec<DeclarationObject<'a>>,
    xsi_type: bool,
    witness: Option<&'a str>,
    witness_moved: Option<&'a str>,
}

#[derive(Serialize)]
struct DeclarationObject<'a> {
    component: &'a str,
    path: &'a str,
}

impl<'a> ChangeLine<'a> {
    pub fn new(change: &'a Change, files: &'a WitnessFiles<'a>) -> ChangeLine<'a> {
        let breaking =
            |verdict| (verdict != Verdict::Undecided).then_some(verdict == Verdict::Breaking);
        let finding = |it: &'a Finding| FindingObject {
            breaking: breaking(it.verdict()),
            message: it.message(),
            path: it.path(),
            recurs: it.recurs(),
            others: it.others().collect(),
            declarations: it
                .declarations()
                .map(|it| DeclarationObject { component: it.component(), path: it.path() })
                .collect(),
            xsi_type: it.needs_xsi_type(),
            witness: files.of(it).map(|paths| paths.witness.as_str()),
            witness_moved: files.of(it).and_then(|paths| paths.moved.as_deref()),
        };
        let reasons: Vec<&str> = change.findings().iter().map(Finding::message).collect();
        ChangeLine {
            component: change.component(),
            change: change.kind().to_string(),
            breaking: breaking(change.verdict()),
            message: if reasons.is_empty() {
                change.summary().to_owned()
            } else {
                reasons.join("; ")
            },
            annotations_only: change.is_annotations_only(),
            replacement: change.replacement(),
            findings: change.findings().iter().map(finding).collect(),
            diff: hunks(change),
        }
    }
}
