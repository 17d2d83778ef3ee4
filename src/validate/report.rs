//! Errors: where they are, and which component they break. Nothing here runs for valid input.

use std::ops::Range;
use std::sync::Arc;

use super::Validator;
use super::trail::Bookmark;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Fault, Location, Span};
use crate::limits::Limit;
use crate::names::FacetKind;
use crate::schema::{
    AssertionId, AttributeId, AttributeUseId, Components, ConstraintId, ElementId, TypeId,
    WildcardId,
};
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

/// A part of the schema that a document can violate.
#[derive(Clone, Copy, Debug)]
pub(super) enum Component {
    Element(ElementId),
    Attribute(AttributeId),
    AttributeUse(AttributeUseId),
    Type(TypeId),
    Facet(TypeId, FacetKind),
    Wildcard(WildcardId),
    Constraint(ConstraintId),
    Assertion(AssertionId),
}

impl Report {
    pub fn new(file: &str, max_errors: usize) -> Report {
        Report { file: file.into(), diagnostics: Vec::new(), room: max_errors.max(1), flaws: 0 }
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

    pub fn with_earlier(mut self, mark: Mark, label: &'static str) -> Problem {
        self.earlier = Some((mark, label));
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

impl Component {
    /// Where it stands in the schema's source, with words for that place.
    fn source(self, schema: &Components) -> (Span, &'static str) {
        match self {
            Component::Element(id) => (schema[id].origin.head, "the element is declared here"),
            Component::Attribute(id) => (schema[id].origin.head, "the attribute is declared here"),
            Component::AttributeUse(id) => {
                (schema[id].origin.head, "the attribute is declared here")
            }
            Component::Type(id) | Component::Facet(id, _) => {
                (schema[id].origin.head, "the type is defined here")
            }
            Component::Wildcard(id) => (schema[id].origin.head, "the wildcard is here"),
            Component::Constraint(id) => (schema[id].origin.head, "the constraint is defined here"),
            Component::Assertion(id) => (schema[id].origin.head, "the assertion is stated here"),
        }
    }
}

fn designator(_schema: &Components, _component: Component) -> Option<String> {
    None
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
        if let Some((span, label)) = stated.or(broken.map(|it| it.source(self.schema))) {
            diagnostic
                .related
                .extend(self.schema.sources.locate(span).map(|at| (at, label.into())));
        }
        let element = element.unwrap_or_else(|| self.state.trail.bookmark());
        let attribute = attribute.map(|name| format!("/@{name}")).unwrap_or_default();
        diagnostic.path = Some(self.state.trail.path(element) + &attribute);
        diagnostic.component = broken.and_then(|component| designator(self.schema, component));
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

    /// Gives up on the XPath expression at `span`.
    pub fn give_up_test(&mut self, span: Span) {
        self.give_up(self.schema.limits.passed(Limit::AssertionSteps, span));
    }

    fn locate(&self, place: Place) -> Location {
        match place {
            Place::Near(span) => self.reader.locate(&self.state.report.file, span),
            Place::Earlier(mark) => self.reader.locate_mark(&self.state.report.file, mark),
        }
    }
}
