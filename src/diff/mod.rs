//! What changed between two schemas, and whether that can make a valid document invalid.
//!
//! These are two questions, answered apart. [`listing`] matches global components by name and
//! compares their definitions. [`acceptance`] ignores the names of components and compares what the
//! schemas accept. [`blame`] then puts each finding of the second down to a change of the first.

mod acceptance;
mod blame;
mod change;
mod key;
mod listing;
mod normal_form;
mod prefixes;
mod report;
mod values;

pub use self::change::{Change, ChangeKind, Finding, Verdict};
use self::key::Side;
use self::prefixes::respell_xpath;
use self::report::Report;
use crate::schema::content::inclusion::Bridge;
use crate::schema::{Components, Test};

/// The changes that are not safe come first, in the order of a document, and the rest by name within
/// their kinds.
pub(crate) fn compare(old: &Components, new: &Components) -> Vec<Change> {
    let moved = moved_namespace(old, new);
    // No namespace is also that of unqualified names, which stay as they are.
    let swapped = moved.filter(|(old, new)| !old.is_empty() && !new.is_empty());
    let bridge = Bridge { narrow: old, wide: new, swapped };
    let (listing, outcome) = (listing::differing(&bridge), acceptance::compare(&bridge));
    let mut report = Report::new(&bridge, &listing, &outcome.successors);
    if let Some(moved) = moved {
        report.add(None, "", &namespace_finding(moved, swapped.is_some()));
    }
    if old.version != new.version {
        let message = format!("the version of XSD changed from {} to {}", old.version, new.version);
        report.add(None, "version", &Finding::general(Verdict::Undecided, message));
    }
    for found in &outcome.found {
        for cause in blame::causes(found, &listing) {
            report.add(cause, &found.predicate, &found.finding);
        }
    }
    report.into_changes()
}

/// The target namespaces, if each schema has one that the other knows nothing of.
fn moved_namespace<'a>(old: &'a Components, new: &'a Components) -> Option<(&'a str, &'a str)> {
    let targets = |schema: &'a Components| {
        schema.documents.iter().map(|it| schema.names.uri(it.target_namespace))
    };
    let (ours, theirs) = (targets(old).next()?, targets(new).next()?);
    (targets(new).all(|it| it != ours) && targets(old).all(|it| it != theirs))
        .then_some((ours, theirs))
}

fn namespace_finding((old, new): (&str, &str), is_swapped: bool) -> Finding {
    let show = |uri: &str| {
        if uri.is_empty() { "none".to_owned() } else { format!("`{}`", uri.escape_debug()) }
    };
    let rest =
        if is_swapped { "; all else is compared as if documents had moved with it" } else { "" };
    let message = format!("the target namespace changed from {} to {}{rest}", show(old), show(new));
    Finding::general(Verdict::Breaking, message)
}

/// Whether an old and a new expression are the same but for their prefixes.
fn same_test(bridge: &Bridge, old: &Test, new: &Test) -> bool {
    let expanded = |side: Side, test: &Test| {
        let expand =
            |prefix: &str| Some(format!("{{{}}}", side.carry(test.scope.resolve(prefix)?)));
        let default = side.carry(side.schema.names.uri(test.default_namespace)).to_owned();
        (default, respell_xpath(&test.text, expand))
    };
    expanded(Side::old(bridge), old) == expanded(Side::new(bridge), new)
}
