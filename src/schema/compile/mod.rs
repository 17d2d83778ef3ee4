//! From documents to components, in three steps:
//!
//! 1. `compose` finds the documents and works out which top-level definitions count, after
//!    `redefine` and `override`.
//! 2. `build` turns each definition into components and resolves its references.
//! 3. `rules` checks the constraints that need finished components.
//!
//! A fault never stops a step. What it damaged is replaced by something harmless and marked, so
//! that later steps report nothing that only follows from it. A forgivable fault leaves components
//! that are fit to validate with.

mod build;
mod compose;
mod rules;

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use self::compose::{Definitions, Documents};
use super::Components;
use super::locate::{EMPTY, Loader, Syntax};
use crate::diagnostic::{DiagnosticKind, Fault, Remedy, SourceId, Span};
use crate::limits::Limits;
use crate::model::Document;
use crate::names::{XsdVersion, ns};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options {
    pub version: XsdVersion,
    pub lenient: bool,
    pub limits: Limits,
}

/// A document that was named, with its source.
pub(crate) type Root = (SourceId, Arc<Document>);

/// The components are as complete as the faults allow, but fit to validate with only if no fault
/// is an error.
pub(crate) fn compile(
    loader: &mut Loader,
    roots: &[Root],
    options: &Options,
) -> (Components, Vec<Fault>) {
    let start = loader.checkpoint();
    let (schema, documents, faults) = attempt(loader, roots, options, &FxHashSet::default());
    let mut faults = in_reading_order(faults);
    if faults.iter().any(Fault::is_fatal) {
        // A second edition of a namespace may not fit with the first. Leniency then skips it.
        let later = documents.later_imports(&schema.names);
        if !later.is_empty() {
            loader.rewind(start);
            let (without, _, fewer) = attempt(loader, roots, options, &later);
            if options.lenient {
                return (without, forgive(in_reading_order(fewer)));
            } else if !fewer.iter().any(Fault::is_fatal) {
                advise_leniency(&mut faults, Fault::is_error);
                return (schema, faults);
            }
        }
    }
    if options.lenient {
        return (schema, forgive(faults));
    }
    // The compact syntax is the user's own, so where there is a fix for it, that is the advice.
    let has_own_fix =
        |it: &Fault| !it.fixes.is_empty() && loader.syntax(it.span.source) == Some(Syntax::Xscs);
    advise_leniency(&mut faults, |it| it.is_error() && it.forgivable && !has_own_fix(it));
    (schema, faults)
}

/// Compiles without the imports at the `skipped` places.
fn attempt(
    loader: &mut Loader,
    roots: &[Root],
    options: &Options,
    skipped: &FxHashSet<Span>,
) -> (Components, Documents, Vec<Fault>) {
    let mut schema = Components {
        version: options.version,
        is_lenient: options.lenient,
        limits: options.limits,
        ..Components::default()
    };
    let mut faults = Vec::new();
    let documents = Documents::load(loader, roots, skipped, &mut schema.names, &mut faults);
    let definitions = compose::definitions(&documents, &mut schema, &mut faults);
    let built = build::build(&documents, &definitions, &mut schema, &mut faults);
    rules::check(&mut schema, &built, &mut faults);
    schema.documents = documents.summary();
    schema.missing.documents = documents.unread(&schema.names);
    // What a reader put in the place of broken text is no ground for further errors.
    faults.retain(|fault| !loader.is_damaged(fault.span.source));
    faults.extend(loader.take_faults());
    schema.sources = loader.sources().clone();
    schema.missing.everything = emptiness(&documents, &definitions, &schema, &mut faults);
    // An error may have cost the schema the very declaration that a path names.
    if !faults.iter().any(Fault::is_fatal) && schema.missing.parts.is_empty() {
        faults.extend(super::paths::warnings(&schema));
    }
    (schema, documents, faults)
}

/// Why the schema declares nothing, if so. Unless a fault says it already, a warning is added.
fn emptiness(
    documents: &Documents,
    definitions: &Definitions,
    schema: &Components,
    faults: &mut Vec<Fault>,
) -> Option<Fault> {
    if definitions.list.iter().any(|it| !documents.fallbacks.contains(&it.site.home)) {
        return None;
    }
    let Some(first) = documents.units.first() else {
        let message = "no schema was given".to_owned();
        let fault = Fault::new(DiagnosticKind::Usage, EMPTY, Span::NONE, message);
        return Some(fault.with_remedy(Remedy::Schema));
    };
    let cause = match schema.missing.documents.first() {
        Some(unread) => unread.cause.clone(),
        None => {
            let (meta, version) = (&first.model.meta, schema.version);
            let fault =
                Fault::error(EMPTY, meta.head, format!("`{}` declares nothing", first.name));
            match meta.scope.prefix_for(ns::VC) {
                Some(_) => fault
                    .with_help(format!("`vc:` attributes may exclude it all under XSD {version}")),
                None => fault,
            }
        }
    };
    if !faults.iter().any(|it| it.is_fatal() || it.code == cause.code) {
        faults.push(cause.clone().into_warning());
    }
    Some(cause)
}

/// Each fault once.
fn in_reading_order(mut faults: Vec<Fault>) -> Vec<Fault> {
    faults.sort_by_key(|fault| (fault.span.source, fault.span.start));
    let mut seen = BTreeSet::new();
    // The same fault comes again with each use of a group, or of a document that has no namespace.
    faults.retain(|fault| {
        let place = (fault.kind != DiagnosticKind::Limit).then_some(fault.span);
        seen.insert((place, fault.message.clone()))
    });
    faults
}

fn forgive(faults: Vec<Fault>) -> Vec<Fault> {
    faults.into_iter().map(|it| if it.forgivable { it.into_warning() } else { it }).collect()
}

/// It is said once, at the last fault that it would help with.
fn advise_leniency(faults: &mut [Fault], would_help: impl Fn(&Fault) -> bool) {
    if let Some(last) = faults.iter_mut().rfind(|it| would_help(it)) {
        last.remedies.push(Remedy::Lenient);
    }
}
