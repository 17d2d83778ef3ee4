//! `xscs diff`

use std::collections::HashSet;

use serde::Serialize;

use crate::cli::args::Diff;
use crate::cli::console::{Console, Status};
use crate::cli::{comparable, files, render};
use crate::diagnostic::quoted;
use crate::{Change, ChangeKind, Error, Finding, Verdict};

/// How many other elements a finding names.
const SHOWN_OTHERS: usize = 6;

pub(super) fn run(args: &Diff, console: &mut Console) -> Result<(), Error> {
    let paths = [args.old.clone(), args.new.clone()];
    files::check_stdin(&paths)?;
    let schemas = paths.map(|path| args.schema.build(&[path]));
    for schema in &schemas {
        match schema {
            Ok(schema) => console.report(schema.warnings()),
            Err(error) => console.fail(error),
        }
    }
    let [Ok(old), Ok(new)] = schemas else { return Ok(()) };
    console.report(&comparable::check([(&args.old, &old), (&args.new, &new)])?);
    let mut all = old.diff(&new);
    if !args.schema.is_json() {
        drop_replacements(&mut all);
    }
    let shown: Vec<&Change> =
        all.iter().filter(|it| !args.breaking || it.verdict() != Verdict::Safe).collect();
    if !shown.is_empty() {
        console.raise(Status::Negative);
    }
    for change in shown {
        match args.schema.is_json() {
            true => console.json(&Line::new(change)),
            false => print(change, args.breaking, console),
        }
    }
    if !args.schema.is_json() && !all.is_empty() {
        console.line(&tally(&all));
    }
    Ok(())
}

/// A type that was added in the place of another is shown with that one, as one change.
fn drop_replacements(changes: &mut Vec<Change>) {
    let replacements: HashSet<String> =
        changes.iter().filter_map(Change::replacement).map(String::from).collect();
    changes.retain(|it| {
        it.kind() != ChangeKind::Added
            || it.verdict() != Verdict::Safe
            || !replacements.contains(it.component())
    });
}

fn print(change: &Change, only_findings: bool, console: &mut Console) {
    console.line(change.summary());
    if !only_findings {
        for designator in [change.component()].into_iter().chain(change.replacement()) {
            console.line(&format!("  {designator}"));
        }
    }
    let mut findings = change.findings().iter().peekable();
    while let Some(finding) = findings.next() {
        console.line(&format!("  {}: {}", finding.verdict(), finding.message()));
        let place = place(finding);
        if !place.is_empty() && findings.peek().is_none_or(|&next| self::place(next) != place) {
            console.line(&format!("    {place}"));
        }
    }
    if !only_findings {
        console.diff(&hunks(change));
    }
    console.line("");
}

/// "at /order/billTo; likewise `shipTo`"
fn place(finding: &Finding) -> String {
    let mut others: Vec<String> = finding.others().take(SHOWN_OTHERS).map(quoted).collect();
    let more = finding.others().len() - others.len();
    others.extend((more > 0).then(|| format!("{more} more")));
    match finding.path() {
        "" => String::new(),
        path if others.is_empty() && finding.recurs() => format!("at {path}, and elsewhere"),
        path if others.is_empty() => format!("at {path}"),
        path => format!("at {path}; likewise {}", others.join(", ")),
    }
}

/// A unified diff of the definitions, without a heading.
fn hunks(change: &Change) -> String {
    let diff = render::unified_diff(["", ""], change.old_text(), change.new_text());
    diff.split_inclusive('\n').skip(2).collect()
}

fn tally(changes: &[Change]) -> String {
    let counts =
        [Verdict::Breaking, Verdict::Undecided, Verdict::Safe].into_iter().filter_map(|verdict| {
            let count = changes.iter().filter(|it| it.verdict() == verdict).count();
            (count > 0).then(|| format!("{count} {verdict}"))
        });
    let noun = if changes.len() == 1 { "change" } else { "changes" };
    format!("{} {noun}: {}", changes.len(), counts.collect::<Vec<_>>().join(", "))
}

/// One change as JSON. Scripts rely on these fields.
#[derive(Serialize)]
struct Line<'a> {
    component: &'a str,
    change: String,
    breaking: Option<bool>,
    message: String,
    annotations_only: bool,
    replacement: Option<&'a str>,
    findings: Vec<Reason<'a>>,
    diff: String,
}

#[derive(Serialize)]
struct Reason<'a> {
    breaking: Option<bool>,
    message: &'a str,
    path: &'a str,
    recurs: bool,
    others: Vec<&'a str>,
}

impl<'a> Line<'a> {
    fn new(change: &'a Change) -> Line<'a> {
        let breaking =
            |verdict| (verdict != Verdict::Undecided).then_some(verdict == Verdict::Breaking);
        let reason = |it: &'a Finding| Reason {
            breaking: breaking(it.verdict()),
            message: it.message(),
            path: it.path(),
            recurs: it.recurs(),
            others: it.others().collect(),
        };
        let reasons: Vec<&str> = change.findings().iter().map(Finding::message).collect();
        Line {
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
            findings: change.findings().iter().map(reason).collect(),
            diff: hunks(change),
        }
    }
}
