//! From documents to components, in three steps:
//!
//! 1. `compose` finds the documents and works out which top-level definitions count, after
//!    `redefine` and `override`.
//! 2. `build` turns each definition into components and resolves its references.
//! 3. `rules` checks the constraints that need finished components.
//!
//! A fault never stops a step. What it damaged is replaced by something harmless and marked, so
//! that later steps report nothing that only follows from it.

mod build;
mod compose;
mod rules;

use std::collections::BTreeSet;
use std::sync::Arc;

use super::Components;
use super::locate::Loader;
use crate::diagnostic::{DiagnosticKind, Fault, Severity, SourceId};
use crate::limits::Limits;
use crate::model::Document;
use crate::names::XsdVersion;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options {
    pub version: XsdVersion,
    pub lenient: bool,
    pub limits: Limits,
}

/// The components are as complete as the faults allow, but fit to validate with only if no fault
/// is an error.
pub(crate) fn compile(
    loader: &mut Loader,
    roots: &[(SourceId, Arc<Document>)],
    options: &Options,
) -> (Components, Vec<Fault>) {
    let mut schema =
        Components { version: options.version, limits: options.limits, ..Components::default() };
    schema.is_lenient = options.lenient;
    let mut faults = Vec::new();
    let documents = compose::Documents::load(loader, roots, &mut schema.names, &mut faults);
    let definitions = compose::definitions(&documents, &mut schema, &mut faults);
    let built = build::build(&documents, &definitions, &mut schema, &mut faults);
    rules::check(&mut schema, &built, &mut faults);
    schema.documents = documents.summary();
    // What a reader put in the place of broken text is no ground for further errors.
    faults.retain(|fault| !loader.has_errors(fault.span.source));
    faults.extend(loader.take_faults());
    schema.sources = loader.sources().clone();
    (schema, settle(faults, options.lenient))
}

/// Puts faults in reading order, each once, and applies `--lenient`.
fn settle(mut faults: Vec<Fault>, lenient: bool) -> Vec<Fault> {
    faults.sort_by_key(|fault| (fault.span.source, fault.span.start));
    let mut seen = BTreeSet::new();
    faults.retain(|fault| {
        let place = (fault.kind != DiagnosticKind::Limit).then_some(fault.span);
        seen.insert((place, fault.message.clone()))
    });
    for fault in faults.iter_mut().filter(|fault| fault.forgivable && fault.is_error()) {
        if lenient {
            fault.severity = Severity::Warning;
        } else {
            fault.help.push("to use the schema as it is, pass `--lenient`".to_owned());
        }
    }
    faults
}
