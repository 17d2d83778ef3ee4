//! Runs the W3C XSD test suite, as published, under both versions of XSD:
//!
//! ```sh
//! cargo run --release --example conformance -- FOLDER [FILTER]
//! ```
//!
//! It fails on a wrong verdict that `known-failures.txt` does not list, and on a listed one that
//! has become right.

mod catalog;

use std::collections::BTreeSet;
use std::error::Error;
use std::path::Path;
use std::process::ExitCode;
use std::sync::Mutex;

use catalog::Group;
use xscs::{DiagnosticKind, Schema, Validator, XsdVersion};

const KNOWN_FAILURES: &str = include_str!("known-failures.txt");

struct Outcome {
    version: XsdVersion,
    /// `SET/GROUP` for a schema, `SET/GROUP/TEST` for an instance.
    name: String,
    /// What we said, if that is wrong.
    miss: Option<String>,
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let mut args = std::env::args().skip(1);
    let folder = args.next().ok_or("usage: conformance FOLDER [FILTER]")?;
    let filter = args.next().unwrap_or_default();
    let mut groups = catalog::groups(Path::new(&folder))?;
    groups.retain(|group| group.name.contains(&filter));
    let outcomes = run_all(&groups);

    let known = known_failures()?;
    let mut surprises = 0;
    for Outcome { version, name, miss } in &outcomes {
        match (miss, known.contains(&(version.to_string(), name.as_str()))) {
            (Some(miss), false) => println!("{version} {name}: {miss}"),
            (None, true) => {
                println!("{version} {name}: passes now; take it off the known failures")
            }
            _ => continue,
        }
        surprises += 1;
    }
    for version in [XsdVersion::V1_0, XsdVersion::V1_1] {
        let all = || outcomes.iter().filter(|outcome| outcome.version == version);
        let (right, total) =
            (all().filter(|outcome| outcome.miss.is_none()).count(), all().count());
        let share = 100.0 * right as f64 / total.max(1) as f64;
        println!("XSD {version}: {right} of {total} verdicts right, {share:.3}%");
    }
    Ok(if surprises == 0 && !outcomes.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// The version and name of each entry. Every paragraph must begin with its reason.
fn known_failures() -> Result<BTreeSet<(String, &'static str)>, String> {
    let mut known = BTreeSet::new();
    let mut has_reason = false;
    for line in KNOWN_FAILURES.lines() {
        if line.is_empty() || line.starts_with('#') {
            has_reason = !line.is_empty();
            continue;
        }
        let entry = line.rsplit_once(' ').filter(|_| has_reason);
        let (versions, name) = entry.ok_or(format!("`{line}` needs a version and a reason"))?;
        known.extend(versions.split(' ').map(|version| (version.to_owned(), name)));
    }
    Ok(known)
}

fn run_all(groups: &[Group]) -> Vec<Outcome> {
    let (pending, outcomes) = (Mutex::new(groups.iter()), Mutex::new(Vec::new()));
    let next = || pending.lock().ok()?.next();
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                let found: Vec<Outcome> =
                    std::iter::from_fn(next).flat_map(run_contained).collect();
                outcomes.lock().map(|mut all| all.extend(found)).ok()
            });
        }
    });
    let mut outcomes = outcomes.into_inner().unwrap_or_default();
    outcomes.sort_by(|a, b| (&a.name, a.version).cmp(&(&b.name, b.version)));
    outcomes
}

fn run_contained(group: &Group) -> Vec<Outcome> {
    std::panic::catch_unwind(|| run(group)).unwrap_or_else(|_| {
        let (version, name) = (group.version, group.name.clone());
        vec![Outcome { version, name, miss: Some("panicked".to_owned()) }]
    })
}

fn run(group: &Group) -> Vec<Outcome> {
    let builder = Schema::builder().xsd_version(group.version);
    let schema = group.schemas.iter().fold(builder, |builder, path| builder.file(path)).build();
    let outcome = |name: String, valid: bool, error: Option<&xscs::Error>| Outcome {
        version: group.version,
        name,
        miss: miss(valid, error),
    };
    let mut outcomes = Vec::new();
    outcomes
        .extend(group.valid.map(|valid| outcome(group.name.clone(), valid, schema.as_ref().err())));
    let validator = schema.map(|schema| Validator::new(&schema).hints(true).max_errors(1));
    for instance in &group.instances {
        let error = match &validator {
            Ok(validator) => validator.validate(instance.path.as_path()).err(),
            Err(error) => Some(error.clone()),
        };
        let name = format!("{}/{}", group.name, instance.name);
        outcomes.push(outcome(name, instance.valid, error.as_ref()));
    }
    outcomes
}

/// A limit or an unreadable file is no verdict, so it is never right. The suite counts a document
/// that has no schema as invalid.
fn miss(valid: bool, error: Option<&xscs::Error>) -> Option<String> {
    let Some(error) = error else { return (!valid).then(|| "should be invalid".to_owned()) };
    let is_verdict = matches!(error.kind(), DiagnosticKind::Schema | DiagnosticKind::Document)
        || error.diagnostics()[0].code() == "no-schema";
    let expected = if valid { "valid" } else { "invalid" };
    (valid || !is_verdict).then(|| format!("should be {expected}; {}", error.diagnostics()[0]))
}
