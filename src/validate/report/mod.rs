//! The errors of a document: where they are, and which component they break.

mod clause;
mod fault;
mod path;

use std::ops::Range;
use std::sync::Arc;

pub(super) use self::clause::Clause;
pub(super) use self::fault::{DocumentFault, DocumentPlace, show_test};
pub(super) use self::path::{Bookmark, ElementPath, LONGEST_TAG, TagId};
use super::environment::Environment;
pub(super) use crate::designator::Component;
use crate::designator::Designators;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Fault, Location, Span};
use crate::schema::{Components, Grounds};

#[derive(Default)]
pub(crate) struct Report {
    file: Arc<str>,
    diagnostics: Vec<Diagnostic>,
    /// Of each diagnostic, rising.
    ids: Vec<ErrorId>,
    last_id: u64,
    max_errors: usize,
    is_closed: bool,
    local_errors: usize,
    has_gaps: bool,
    path: ElementPath,
    designators: Designators,
}

/// Names an error, and orders it among the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ErrorId(u64);

/// Where a component stands in the schema's source, with words for that place.
fn source(schema: &Components, component: &Component) -> Option<(Span, &'static str)> {
    Some(match *component {
        Component::Element(id) => (schema[id].origin.head, "the element is declared here"),
        Component::Attribute(id) => (schema[id].origin.head, "the attribute is declared here"),
        Component::AttributeUse(id) => (schema[id].origin.head, "the attribute is declared here"),
        Component::Type(id) => (schema[id].origin.head, "the type is defined here"),
        Component::Wildcard(id) => (schema[id].origin.head, "the wildcard is here"),
        Component::Constraint(id) => (schema[id].origin.head, "the constraint is defined here"),
        Component::Assertion(id) => (schema[id].origin.head, "the assertion is stated here"),
        _ => return None,
    })
}

impl Report {
    pub(super) fn begin(&mut self, file: Arc<str>, max_errors: usize) {
        (self.file, self.max_errors) = (file, max_errors.max(1));
        (self.is_closed, self.local_errors, self.has_gaps) = (false, 0, false);
    }

    /// What messages call the document.
    pub fn file(&self) -> &Arc<str> {
        &self.file
    }

    /// The errors so far.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether validation is to stop.
    #[inline]
    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    /// How many errors were against the local rules.
    pub(super) fn local_errors(&self) -> usize {
        self.local_errors
    }

    /// The path to the innermost open element, which both paths keep up to date.
    #[inline(always)]
    pub(super) fn path(&mut self) -> &mut ElementPath {
        &mut self.path
    }

    /// Takes note that an error has kept an ID or key from being seen.
    pub(super) fn note_gap(&mut self) {
        self.has_gaps = true;
    }

    /// Whether that has happened, so that a reference which finds nothing may be right after all.
    pub(super) fn has_gaps(&self) -> bool {
        self.has_gaps
    }

    /// For an error that is found now, though it may be added later.
    pub(super) fn next_id(&mut self) -> ErrorId {
        self.last_id += 1;
        ErrorId(self.last_id)
    }

    /// One that is not about the document ends validation with no verdict.
    pub fn push(&mut self, diagnostic: Diagnostic) {
        let id = self.next_id();
        self.insert(id, diagnostic);
    }

    fn insert(&mut self, id: ErrorId, diagnostic: Diagnostic) {
        if !self.is_closed {
            let at = self.ids.partition_point(|&it| it <= id);
            self.is_closed = diagnostic.kind != DiagnosticKind::Document
                || self.ids.len() + 1 >= self.max_errors;
            self.ids.insert(at, id);
            self.diagnostics.insert(at, diagnostic);
        }
    }

    /// Adds a [draft](Report::draft) of an error against a local rule.
    pub(super) fn insert_local(&mut self, id: ErrorId, diagnostic: Diagnostic) {
        self.local_errors += 1;
        self.insert(id, diagnostic);
    }

    /// Takes back an error, for another that explains the mistake better.
    pub(super) fn withdraw(&mut self, id: ErrorId) -> Option<Diagnostic> {
        let at = self.ids.binary_search(&id).ok().filter(|_| !self.is_closed)?;
        self.ids.remove(at);
        Some(self.diagnostics.remove(at))
    }

    /// Makes two errors one, with the place of the second as a related one.
    pub(super) fn merge(&mut self, kept: ErrorId, other: ErrorId, label: &str) {
        if self.ids.binary_search(&kept).is_ok()
            && let Some(other) = self.withdraw(other)
            && let Ok(at) = self.ids.binary_search(&kept)
        {
            self.diagnostics[at]
                .related
                .splice(..0, other.location.map(|at| (at, label.to_owned())));
        }
    }

    /// Counts a local error as a repeat of an earlier one, which shows at most `most` other places.
    pub(super) fn repeat(
        &mut self,
        env: Environment<'_>,
        earlier: ErrorId,
        fault: DocumentFault,
        most: usize,
    ) {
        self.local_errors += 1;
        if let Ok(at) = self.ids.binary_search(&earlier)
            && self.diagnostics[at].related.len() < most
        {
            let place = self.locate(env, fault.at);
            self.diagnostics[at].related.push((place, "the same is wrong here".to_owned()));
        }
    }

    /// Adds an error against a local rule: one of structure or value.
    #[cold]
    pub(super) fn add_local(&mut self, env: Environment<'_>, fault: DocumentFault) -> ErrorId {
        self.local_errors += 1;
        self.add(env, fault)
    }

    /// Adds an error that leaves the element fit to be judged by other rules.
    #[cold]
    pub(super) fn add(&mut self, env: Environment<'_>, fault: DocumentFault) -> ErrorId {
        let id = self.next_id();
        // Past a limit an error means nothing. `check_budget` reports the limit.
        if !self.is_closed && !env.budget.is_spent() {
            let diagnostic = self.draft(env, fault);
            self.insert(id, diagnostic);
        }
        id
    }

    /// Gives an error its places and its path, while they are known.
    pub(super) fn draft(&mut self, env: Environment<'_>, fault: DocumentFault) -> Diagnostic {
        let DocumentFault { clause, at, broken, stated, related, element, attribute, .. } = fault;
        let (schema, code) = (env.schema, clause.code());
        let related = related.map(|(at, label)| (self.locate(env, at), label.to_owned()));
        let stated = stated.or_else(|| source(schema, broken.as_ref()?));
        let stated =
            stated.and_then(|(at, label)| Some((schema.sources.locate(at)?, label.into())));
        let element = element.unwrap_or_else(|| self.path.bookmark());
        let attribute = attribute.map(|name| format!("/@{name}")).unwrap_or_default();
        let expanded = |&name| match schema.names.expand(name) {
            ("", local) => local.to_owned(),
            (uri, local) => format!("{{{uri}}}{local}"),
        };
        let grounds = match (fault.undeclared_in.as_deref(), &broken) {
            (Some(namespace), _) => Some(Grounds::Undeclared(namespace)),
            (None, Some(Component::Type(ty))) => Some(Grounds::Type(*ty)),
            (None, Some(Component::Element(id))) => Some(Grounds::Type(schema[*id].ty)),
            _ => None,
        };
        let mut diagnostic = Diagnostic {
            location: Some(self.locate(env, at)),
            related: related.into_iter().chain(stated).collect(),
            help: fault.help,
            remedies: fault.remedies,
            path: Some(self.path.show(element) + &attribute),
            component: broken.map(|it| self.designators.canonical(schema, it)),
            clause: Some(clause.name(schema.version)),
            expected: fault.expected.iter().map(expanded).collect(),
            value: fault.value,
            ..Diagnostic::new(DiagnosticKind::Document, code, fault.message)
        };
        grounds.into_iter().for_each(|it| schema.withhold_verdict(&mut diagnostic, it));
        diagnostic
    }

    /// Ends validation with no verdict, because of the element whose name is at `element`.
    #[cold]
    pub(super) fn give_up(&mut self, env: Environment<'_>, fault: Fault, element: Range<usize>) {
        let mut diagnostic = fault.locate(&env.schema.sources);
        let in_schema = diagnostic.location.replace(self.locate(env, element.into()));
        diagnostic.related.extend(in_schema.map(|at| (at, "while checking this".to_owned())));
        self.push(diagnostic);
    }

    /// Gives up if a value or an assertion has passed a limit.
    #[inline]
    pub(super) fn check_budget(&mut self, env: Environment<'_>, element: Range<usize>) {
        if let Some(fault) = env.budget.fault(Span::NONE) {
            self.give_up(env, fault, element);
        }
    }

    fn locate(&self, env: Environment<'_>, place: DocumentPlace) -> Location {
        match place {
            DocumentPlace::Near(span) => env.reader.locate(&self.file, span),
            DocumentPlace::Earlier(mark) => env.reader.locate_mark(&self.file, mark),
        }
    }

    /// Gives up the errors, and forgets the document.
    pub(super) fn finish(&mut self) -> Vec<Diagnostic> {
        self.path.clear();
        self.ids.clear();
        std::mem::take(&mut self.diagnostics)
    }
}
