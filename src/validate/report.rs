//! Errors: where they are, and which component they break. Nothing here runs for valid input.

use std::ops::Range;
use std::sync::Arc;

use super::Validator;
use super::trail::Bookmark;
pub(super) use crate::designator::Component;
use crate::designator::Designators;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Fault, Location, Span};
use crate::schema::Components;
use crate::xml::Mark;

/// The errors of one document.
#[derive(Default)]
pub(super) struct Report {
    pub file: Arc<str>,
    diagnostics: Vec<Diagnostic>,
    /// How many more may be added.
    room: usize,
    /// How many were about structure or values. Keys and assertions that span such an error would
    /// only repeat it.
    pub flaws: usize,
    designators: Designators,
}

/// An error on its way to the report.
pub(super) struct Problem {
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
}

/// A place in the document.
#[derive(Clone, Debug)]
pub(super) enum Place {
    /// In the current event, or in the start tag of an open element.
    Near(Range<usize>),
    Earlier(Mark),
}

impl Report {
    pub fn begin(&mut self, file: &str, max_errors: usize) {
        (self.file, self.room, self.flaws) = (file.into(), max_errors.max(1), 0);
    }

    /// Whether validation is to stop.
    pub fn is_closed(&self) -> bool {
        self.room == 0
    }

    pub fn push(&mut self, diagnostic: Diagnostic) {
        if !self.is_closed() {
            self.room = if diagnostic.kind == DiagnosticKind::Document { self.room - 1 } else { 0 };
            self.diagnostics.push(diagnostic);
        }
    }

    pub fn take(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.diagnostics)
    }
}

impl Problem {
    pub fn new(code: &'static str, at: impl Into<Place>, message: String) -> Problem {
        Problem {
            code,
            message,
            at: at.into(),
            broken: None,
            stated: None,
            earlier: None,
            help: Vec::new(),
            element: None,
            attribute: None,
        }
    }

    pub fn breaking(mut self, component: Component) -> Problem {
        self.broken = Some(component);
        self
    }

    pub fn stated_at(mut self, span: Span, label: &'static str) -> Problem {
        self.stated = Some((span, label)).filter(|_| !span.is_none());
        self
    }

    pub fn with_earlier(mut self, mark: Option<Mark>, label: &'static str) -> Problem {
        self.earlier = mark.map(|mark| (mark, label));
        self
    }

    pub fn with_help(mut self, help: impl Into<Option<String>>) -> Problem {
        self.help.extend(help.into());
        self
    }

    pub fn in_element(mut self, element: Bookmark) -> Problem {
        self.element = Some(element);
        self
    }

    pub fn in_attribute<'a>(mut self, name: impl Into<Option<&'a str>>) -> Problem {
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

impl Validator<'_> {
    /// Reports an error of structure or value.
    #[cold]
    pub fn flaw(&mut self, problem: Problem) {
        self.state.report.flaws += 1;
        self.report(problem);
    }

    /// Reports an error that leaves the element fit to be judged by other rules.
    #[cold]
    pub fn report(&mut self, problem: Problem) {
        self.check_budget();
        if self.state.report.is_closed() {
            return;
        }
        let Problem { code, message, at, broken, stated, earlier, help, element, attribute } =
            problem;
        let mut diagnostic = Diagnostic::new(DiagnosticKind::Document, code, message);
        diagnostic.help = help;
        diagnostic
            .related
            .extend(earlier.map(|(at, label)| (self.locate(at.into()), label.into())));
        diagnostic.location = Some(self.locate(at));
        if let Some((span, label)) = stated.or_else(|| source(self.schema, broken.as_ref()?)) {
            diagnostic
                .related
                .extend(self.schema.sources.locate(span).map(|at| (at, label.into())));
        }
        let element = element.unwrap_or_else(|| self.state.trail.bookmark());
        let attribute = attribute.map(|name| format!("/@{name}")).unwrap_or_default();
        diagnostic.path = Some(self.state.trail.path(element) + &attribute);
        let designators = &mut self.state.report.designators;
        diagnostic.component = broken.map(|it| designators.canonical(self.schema, it));
        self.state.report.push(diagnostic);
    }

    /// Ends validation with no verdict, as the current element has passed a limit.
    #[cold]
    pub fn give_up(&mut self, fault: Fault) {
        let mut diagnostic = fault.locate(&self.schema.sources);
        let here = self.locate(self.reader.name_span().into());
        let in_schema = diagnostic.location.replace(here);
        diagnostic.related.extend(in_schema.map(|at| (at, "while checking this".to_owned())));
        self.state.report.push(diagnostic);
    }

    #[inline]
    pub fn check_budget(&mut self) {
        if let Some(fault) = self.budget.fault(Span::NONE) {
            self.give_up(fault);
        }
    }

    fn locate(&self, place: Place) -> Location {
        match place {
            Place::Near(span) => self.reader.locate(&self.state.report.file, span),
            Place::Earlier(mark) => self.reader.locate_mark(&self.state.report.file, mark),
        }
    }
}
