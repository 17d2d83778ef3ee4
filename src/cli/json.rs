//! Results as JSON Lines. Scripts rely on these fields.

use std::borrow::Cow;
use std::path::Path;

use serde::Serialize;

use super::render::is_harmful;
use crate::{Diagnostic, DiagnosticKind, Location, Severity};

/// The verdict on one document or schema.
#[derive(Serialize)]
pub(super) struct Verdict<'a> {
    file: Cow<'a, str>,
    valid: bool,
    errors: Vec<Problem<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<Problem<'a>>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    truncated: bool,
}

#[derive(Serialize)]
struct Problem<'a> {
    #[serde(flatten)]
    place: Place<'a>,
    code: &'a str,
    message: &'a str,
    path: Option<&'a str>,
    component: Option<&'a str>,
    kind: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    clause: Option<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    expected: Vec<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    help: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    related: Vec<Related<'a>>,
}

#[derive(Serialize)]
struct Place<'a> {
    file: Cow<'a, str>,
    line: Option<u64>,
    column: Option<u64>,
}

#[derive(Serialize)]
struct Related<'a> {
    #[serde(flatten)]
    place: Place<'a>,
    message: &'a str,
}

impl<'a> Verdict<'a> {
    pub fn new(file: &'a Path, diagnostics: &'a [Diagnostic]) -> Verdict<'a> {
        let problems = |severity| -> Vec<_> {
            let chosen = diagnostics.iter().filter(|it| it.severity() == severity);
            chosen.map(|it| Problem::new(file, it)).collect()
        };
        let (errors, warnings) = (problems(Severity::Error), problems(Severity::Warning));
        Verdict {
            file: file.to_string_lossy(),
            valid: errors.is_empty(),
            errors,
            warnings,
            truncated: false,
        }
    }

    pub fn truncated(self, truncated: bool) -> Verdict<'a> {
        Verdict { truncated, ..self }
    }
}

impl<'a> Problem<'a> {
    fn new(file: &'a Path, diagnostic: &'a Diagnostic) -> Problem<'a> {
        let nowhere = || Place { file: file.to_string_lossy(), line: None, column: None };
        let related = |(location, message)| Related { place: Place::new(location), message };
        Problem {
            place: diagnostic.location().map_or_else(nowhere, Place::new),
            code: diagnostic.code(),
            message: diagnostic.message(),
            path: diagnostic.path(),
            component: diagnostic.component(),
            kind: match diagnostic.kind() {
                DiagnosticKind::Document => "document",
                DiagnosticKind::Schema => "schema",
                DiagnosticKind::Limit => "limit",
                DiagnosticKind::Io => "io",
                DiagnosticKind::Usage => "usage",
            },
            clause: diagnostic.clause(),
            expected: diagnostic.expected().collect(),
            value: diagnostic.value(),
            help: diagnostic.help_for_command_line().collect(),
            related: diagnostic.related().map(related).collect(),
        }
    }
}

impl<'a> Place<'a> {
    fn new(location: &'a Location) -> Place<'a> {
        Place {
            file: location.file().into(),
            line: Some(location.line()),
            column: Some(location.column()),
        }
    }
}

/// A value on one line, with every character escaped that could harm a terminal.
pub(super) fn line(value: &impl Serialize) -> String {
    let json = serde_json::to_string(value).expect("our results have only strings as keys");
    if !json.contains(is_harmful) {
        return json;
    }
    let escape =
        |c: char| if is_harmful(c) { format!("\\u{:04x}", c as u32) } else { c.to_string() };
    json.chars().map(escape).collect()
}
