//! Problems as users of the library receive them.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::Remedy;

/// Whether a problem makes the work fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The input is refused.
    Error,
    /// The input is accepted, but may not say what its author meant.
    Warning,
}

/// What is at fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DiagnosticKind {
    /// A document is invalid or not well-formed.
    Document,
    /// A schema is in error, in its syntax or by XSD's rules.
    Schema,
    /// A [`Limit`](crate::Limit) was passed, so there is no verdict.
    Limit,
    /// Something could not be found, read or written.
    Io,
    /// An argument makes no sense, such as a malformed designator.
    Usage,
}

/// A place in a file, with the text around it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    file: Arc<str>,
    line: u64,
    column: u64,
    span: Range<u64>,
    excerpt: Option<(String, Range<usize>)>,
}

/// How many bytes of a long line an excerpt keeps on each side of the marked text's start.
const EXCERPT_REACH: usize = 200;

impl Location {
    pub(crate) fn new(file: Arc<str>, line: u64, column: u64, span: Range<u64>) -> Location {
        Location { file, line, column, span, excerpt: None }
    }

    /// Keeps the part of `line` around `marked`. A whole document can be one line.
    pub(crate) fn with_excerpt(mut self, line: &str, marked: Range<usize>) -> Location {
        let start = line.floor_char_boundary(marked.start);
        let from = line.floor_char_boundary(start.saturating_sub(EXCERPT_REACH));
        let to = line.floor_char_boundary(start + EXCERPT_REACH);
        let end = line.floor_char_boundary(marked.end).clamp(start, to);
        self.excerpt = Some((line[from..to].to_owned(), start - from..end - from));
        self
    }

    /// The path or name that the input was given.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line, from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The column, from 1, in characters.
    pub fn column(&self) -> u64 {
        self.column
    }

    /// The bytes meant, counted in the text as decoded to UTF-8, without a byte-order mark.
    pub fn span(&self) -> Range<u64> {
        self.span.clone()
    }

    /// The source line, cut down if it is very long, and the bytes in it that are meant.
    pub fn excerpt(&self) -> Option<(&str, Range<usize>)> {
        self.excerpt.as_ref().map(|(text, marked)| (text.as_str(), marked.clone()))
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// One error or warning.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub(crate) severity: Severity,
    pub(crate) kind: DiagnosticKind,
    pub(crate) code: &'static str,
    pub(crate) message: String,
    pub(crate) location: Option<Location>,
    pub(crate) label: Option<String>,
    pub(crate) related: Vec<(Location, String)>,
    pub(crate) help: Vec<String>,
    pub(crate) remedies: Vec<Remedy>,
    pub(crate) path: Option<String>,
    pub(crate) component: Option<String>,
    pub(crate) clause: Option<String>,
    pub(crate) expected: Vec<String>,
    pub(crate) value: Option<String>,
}

impl Diagnostic {
    pub(crate) fn new(kind: DiagnosticKind, code: &'static str, message: String) -> Diagnostic {
        Diagnostic {
            severity: Severity::Error,
            kind,
            code,
            message,
            location: None,
            label: None,
            related: Vec::new(),
            help: Vec::new(),
            remedies: Vec::new(),
            path: None,
            component: None,
            clause: None,
            expected: Vec::new(),
            value: None,
        }
    }

    /// Error or warning.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// What is at fault.
    pub fn kind(&self) -> DiagnosticKind {
        self.kind
    }

    /// The specification's name for the rule, such as `cvc-pattern-valid`, or a name of our own.
    pub fn code(&self) -> &str {
        self.code
    }

    /// What is wrong, in one line. The wording may change between releases.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where it is wrong.
    pub fn location(&self) -> Option<&Location> {
        self.location.as_ref()
    }

    /// Other places that bear on the problem, each with a few words.
    pub fn related(&self) -> impl Iterator<Item = (&Location, &str)> {
        self.related.iter().map(|(location, label)| (location, label.as_str()))
    }

    /// Ways to mend it.
    pub fn help(&self) -> impl Iterator<Item = &str> {
        let remedies = self.remedies.iter().map(|it| -> &str { it.for_library() });
        self.help.iter().map(String::as_str).chain(remedies)
    }

    /// The same, with each setting named by its option.
    #[cfg(feature = "cli")]
    pub(crate) fn help_for_command_line(&self) -> impl Iterator<Item = String> {
        self.help.iter().cloned().chain(self.remedies.iter().map(Remedy::for_command_line))
    }

    /// In a document, the path of the element or attribute, such as `/order/item[2]/quantity`.
    pub fn path(&self) -> Option<&str> {
        self.path.as_deref()
    }

    /// In a document, the canonical designator of the schema component that was violated.
    pub fn component(&self) -> Option<&str> {
        self.component.as_deref()
    }

    /// In a document, the clause that is broken, as the schema's version of XSD numbers it:
    /// `cvc-complex-type.2.4`. For a rule with no numbered clauses it is the [code](Self::code).
    pub fn clause(&self) -> Option<&str> {
        self.clause.as_deref()
    }

    /// In a document, the names of the elements or attributes that were expected, each as
    /// `{URI}name`, or `name` in no namespace. What a wildcard allows is not listed.
    pub fn expected(&self) -> impl Iterator<Item = &str> {
        self.expected.iter().map(String::as_str)
    }

    /// In a document, the value that is at fault, cut after 4,096 bytes.
    pub fn value(&self) -> Option<&str> {
        self.value.as_deref()
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(location) = &self.location {
            write!(f, "{location}: ")?;
        }
        write!(f, "{} [{}]", self.message, self.code)
    }
}

impl std::error::Error for Diagnostic {}
