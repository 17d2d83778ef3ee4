//! The errors of a document: where they are, and which component they break.

mod path;

use std::ops::Range;
use std::sync::Arc;

pub(super) use self::path::{Bookmark, LONGEST_TAG, Path, Tag};
use super::environment::Environment;
pub(super) use crate::designator::Component;
use crate::designator::Designators;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Fault, Location, Span};
use crate::schema::{Components, Grounds};
use crate::xml::Mark;

#[derive(Default)]
pub(crate) struct Report {
    file: Arc<str>,
    diagnostics: Vec<Diagnostic>,
    /// How many more may be added.
    room: usize,
    local_errors: usize,
    path: Path,
    designators: Designators,
}

/// A [`Fault`] in a document, whose places only the reader can work out.
pub(super) struct DocumentFault {
    code: &'static str,
    message: String,
    at: Place,
    broken: Option<Component>,
    /// Where the schema states what was broken, if that is not the component's head.
    stated: Option<(Span, &'static str)>,
    earlier: Option<(Mark, &'static str)>,
    help: Vec<String>,
    /// The element, if it is not the current one.
    element: Option<Bookmark>,
    attribute: Option<String>,
    /// The namespace in which a global component was looked for in vain.
    undeclared_in: Option<String>,
}

/// A place in the document.
#[derive(Clone, Debug)]
pub(super) enum Place {
    /// In the current event, or in the start tag of an open element.
    Near(Range<usize>),
    Earlier(Mark),
}

impl DocumentFault {
    pub fn new(code: &'static str, at: impl Into<Place>, message: String) -> DocumentFault {
        DocumentFault {
            code,
            message,
            at: at.into(),
            broken: None,
            stated: None,
            earlier: None,
            help: Vec::new(),
            element: None,
            attribute: None,
            undeclared_in: None,
        }
    }

    pub fn breaking(mut self, component: Component) -> DocumentFault {
        self.broken = Some(component);
        self
    }

    pub fn stated_at(mut self, span: Span, label: &'static str) -> DocumentFault {
        self.stated = Some((span, label)).filter(|_| !span.is_none());
        self
    }

    pub fn with_earlier(mut self, mark: Option<Mark>, label: &'static str) -> DocumentFault {
        self.earlier = mark.map(|mark| (mark, label));
        self
    }

    pub fn with_help(mut self, help: impl Into<Option<String>>) -> DocumentFault {
        self.help.extend(help.into());
        self
    }

    pub fn undeclared_in<'a>(mut self, namespace: impl Into<Option<&'a str>>) -> DocumentFault {
        self.undeclared_in = namespace.into().map(str::to_owned);
        self
    }

    pub fn in_element(mut self, element: Bookmark) -> DocumentFault {
        self.element = Some(element);
        self
    }

    pub fn in_attribute<'a>(mut self, name: impl Into<Option<&'a str>>) -> DocumentFault {
        self.attribute = name.into().map(str::to_owned);
        self
    }
}

impl From<Range<usize>> for Place {
    fn from(span: Range<usize>) -> Place {
        Place::Near(span)
    }
}

impl From<Mark> for Place {
    fn from(mark: Mark) -> Place {
        Place::Earlier(mark)
    }
}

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
        (self.file, self.room, self.local_errors) = (file, max_errors.max(1), 0);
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
        self.room == 0
    }

    /// How many errors were against the local rules.
    pub(super) fn local_errors(&self) -> usize {
        self.local_errors
    }

    /// The path to the innermost open element, which both paths keep up to date.
    #[inline(always)]
    pub(super) fn path(&mut self) -> &mut Path {
        &mut self.path
    }

    /// One that is not about the document ends validation with no verdict.
    pub fn push(&mut self, diagnostic: Diagnostic) {
        if !self.is_closed() {
            self.room = if diagnostic.kind == DiagnosticKind::Document { self.room - 1 } else { 0 };
            self.diagnostics.push(diagnostic);
        }
    }

    /// Adds an error against a local rule: one of structure or value.
    #[cold]
    pub(super) fn add_local(&mut self, env: Environment<'_>, fault: DocumentFault) {
        self.local_errors += 1;
        self.add(env, fault);
    }

    /// Adds an error that leaves the element fit to be judged by other rules.
    #[cold]
    pub(super) fn add(&mut self, env: Environment<'_>, fault: DocumentFault) {
        // Past a limit an error means nothing. `check_budget` reports the limit.
        if self.is_closed() || env.budget.is_spent() {
            return;
        }
        let grounds = match (fault.undeclared_in.as_deref(), &fault.broken) {
            (Some(namespace), _) => Some(Grounds::Undeclared(namespace)),
            (None, Some(Component::Type(ty))) => Some(Grounds::Type(*ty)),
            (None, Some(Component::Element(id))) => Some(Grounds::Type(env.schema[*id].ty)),
            _ => None,
        };
        let DocumentFault {
            code,
            message,
            at,
            broken,
            stated,
            earlier,
            help,
            element,
            attribute,
            ..
        } = fault;
        let (schema, mut diagnostic) =
            (env.schema, Diagnostic::new(DiagnosticKind::Document, code, message));
        diagnostic.help = help;
        let earlier = earlier.map(|(at, label)| (self.locate(env, at.into()), label.into()));
        diagnostic.related.extend(earlier);
        diagnostic.location = Some(self.locate(env, at));
        if let Some((span, label)) = stated.or_else(|| source(schema, broken.as_ref()?)) {
            diagnostic.related.extend(schema.sources.locate(span).map(|at| (at, label.into())));
        }
        let element = element.unwrap_or_else(|| self.path.bookmark());
        let attribute = attribute.map(|name| format!("/@{name}")).unwrap_or_default();
        diagnostic.path = Some(self.path.show(element) + &attribute);
        diagnostic.component = broken.map(|it| self.designators.canonical(schema, it));
        grounds.into_iter().for_each(|it| schema.withhold_verdict(&mut diagnostic, it));
        self.push(diagnostic);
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

    fn locate(&self, env: Environment<'_>, place: Place) -> Location {
        match place {
            Place::Near(span) => env.reader.locate(&self.file, span),
            Place::Earlier(mark) => env.reader.locate_mark(&self.file, mark),
        }
    }

    /// Gives up the errors, and forgets the document.
    pub(super) fn finish(&mut self) -> Vec<Diagnostic> {
        self.path.clear();
        std::mem::take(&mut self.diagnostics)
    }
}
