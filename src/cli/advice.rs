//! Keeping advice for a schema's author away from those who only use the schema.

use std::path::PathBuf;

use super::commands::counted;
use super::console::Console;
use crate::schema::conditional::EXCLUDED_DOCUMENT;
use crate::schema::locate::{EMPTY, MISSING_COPY, MISSING_DOCUMENT};
use crate::{Diagnostic, DiagnosticKind, Severity};

/// Whether a warning says that the schema is not all that was asked for, which bears on verdicts.
fn qualifies_verdicts(warning: &Diagnostic) -> bool {
    warning.kind() != DiagnosticKind::Schema
        || [MISSING_DOCUMENT, MISSING_COPY, EMPTY, EXCLUDED_DOCUMENT, "skipped-import"]
            .contains(&warning.code())
}

/// Shows the warnings of a schema to someone who uses it.
pub(super) fn warn(console: &mut Console, warnings: &[Diagnostic], paths: &[PathBuf]) {
    let (shown, line) = set_aside(warnings, paths);
    console.report(&shown);
    line.iter().for_each(|line| console.remark(line));
}

/// What is to be shown of the diagnostics of the schema in `paths`, and one line for the rest.
pub(super) fn set_aside(
    diagnostics: &[Diagnostic],
    paths: &[PathBuf],
) -> (Vec<Diagnostic>, Option<String>) {
    let is_shown = |it: &&Diagnostic| it.severity() == Severity::Error || qualifies_verdicts(it);
    let (shown, advice): (Vec<_>, Vec<_>) = diagnostics.iter().partition(is_shown);
    let line = advice.first().map(|first| {
        let arguments = match paths {
            [] => first.location().map_or("SCHEMA", |it| it.file()).to_owned(),
            [only] => only.display().to_string(),
            all => all
                .iter()
                .fold("--together".to_owned(), |line, path| format!("{line} {}", path.display())),
        };
        let count = counted(advice.len(), "warning");
        format!("note: the schema has {count} for its author: see `xscs check {arguments}`")
    });
    (shown.into_iter().cloned().collect(), line)
}
