//! The formats that give each error one line.

use crate::cli::render::harmless;
use crate::{Diagnostic, Severity};

/// `file:line:column: message`, as compilers write it and editors read it. `file` is for an error
/// that has no place.
pub(super) fn short(diagnostic: &Diagnostic, file: &str) -> String {
    let place = diagnostic.location().map_or_else(|| file.to_owned(), ToString::to_string);
    let level = if diagnostic.severity() == Severity::Error { "" } else { "warning: " };
    let words: Vec<_> = diagnostic.message().lines().collect();
    harmless(&format!("{place}: {level}{} [{}]", words.join(" "), diagnostic.code())).into_owned()
}

/// What a diagnostic says beside its message, a line each.
pub(super) fn details(diagnostic: &Diagnostic) -> Vec<String> {
    let path = diagnostic.path().map(|path| format!("path: {path}"));
    let related = diagnostic.related().map(|(place, label)| format!("note: {place}: {label}"));
    let help = diagnostic
        .help_for_command_line()
        .flat_map(|help| help.lines().map(|line| format!("help: {line}")).collect::<Vec<_>>());
    path.into_iter().chain(related).chain(help).map(|it| harmless(&it).into_owned()).collect()
}

/// A workflow command of GitHub Actions, which shows it beside the line in a pull request.
pub(super) fn github(diagnostic: &Diagnostic, file: &str) -> String {
    let command = if diagnostic.severity() == Severity::Error { "error" } else { "warning" };
    let file = diagnostic.location().map_or(file, |it| it.file());
    let mut properties = format!("file={}", escape_property(file.trim_start_matches("./")));
    if let Some(place) = diagnostic.location() {
        properties += &format!(",line={},col={}", place.line(), place.column());
    }
    // The log shows only the message, so that starts with the place.
    let lines = [vec![short(diagnostic, file)], details(diagnostic)].concat();
    let (title, message) = (escape_property(diagnostic.code()), escape_data(&lines.join("\n")));
    format!("::{command} {properties},title={title}::{message}")
}

fn escape_data(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}

fn escape_property(text: &str) -> String {
    harmless(&escape_data(text)).replace(':', "%3A").replace(',', "%2C")
}
