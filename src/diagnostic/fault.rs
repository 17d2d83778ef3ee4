//! Problems as the inner layers state them.

use std::ops::{Deref, DerefMut};

use super::{Diagnostic, DiagnosticKind, Remedy, Severity, Sources, Span};

/// An error or warning that points into a source. Boxed, so that a `Result` stays small.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fault(Box<FaultData>);

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FaultData {
    pub severity: Severity,
    pub kind: DiagnosticKind,
    /// The specification's name for the rule, or a name of our own where it has none.
    pub code: &'static str,
    pub message: String,
    pub span: Span,
    /// A few words under the marked text.
    pub label: Option<String>,
    pub related: Vec<(Span, String)>,
    pub help: Vec<String>,
    pub fixes: Vec<Fix>,
    pub remedies: Vec<Remedy>,
    /// The meaning is clear despite the fault, so lenient loading makes it a warning.
    pub forgivable: bool,
}

/// An edit that mends a fault, for an editor to offer.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fix {
    pub title: String,
    pub span: Span,
    pub replacement: String,
    /// Further places to change with it, each with its new text.
    pub other_edits: Vec<(Span, String)>,
}

#[cfg(test)]
impl Fix {
    /// `text` after the fix.
    pub fn applied_to(&self, text: &str) -> String {
        let mut edits = self.other_edits.clone();
        edits.push((self.span, self.replacement.clone()));
        edits.sort();
        edits.iter().rfold(text.to_owned(), |mut text, (span, replacement)| {
            text.replace_range(span.range(), replacement);
            text
        })
    }
}

impl Fault {
    pub fn new(kind: DiagnosticKind, code: &'static str, span: Span, message: String) -> Fault {
        Fault(Box::new(FaultData {
            severity: Severity::Error,
            kind,
            code,
            message,
            span,
            label: None,
            related: Vec::new(),
            help: Vec::new(),
            fixes: Vec::new(),
            remedies: Vec::new(),
            forgivable: false,
        }))
    }

    /// An error in a schema, in its syntax or by XSD's rules.
    pub fn error(code: &'static str, span: Span, message: impl Into<String>) -> Fault {
        Fault::new(DiagnosticKind::Schema, code, span, message.into())
    }

    pub fn warning(code: &'static str, span: Span, message: impl Into<String>) -> Fault {
        let mut fault = Fault::error(code, span, message);
        fault.severity = Severity::Warning;
        fault
    }

    pub fn with_label(mut self, label: impl Into<String>) -> Fault {
        self.label = Some(label.into());
        self
    }

    pub fn with_related(mut self, span: Span, label: impl Into<String>) -> Fault {
        if !span.is_none() {
            self.related.push((span, label.into()));
        }
        self
    }

    pub fn with_help(mut self, help: impl Into<String>) -> Fault {
        self.help.push(help.into());
        self
    }

    /// Adds an edit. Its title is shown as help too.
    pub fn with_fix(
        mut self,
        title: impl Into<String>,
        span: Span,
        replacement: impl Into<String>,
    ) -> Fault {
        let (title, replacement) = (title.into(), replacement.into());
        self.fixes.push(Fix { title, span, replacement, other_edits: Vec::new() });
        self
    }

    /// Makes the last fix change another place too.
    pub fn and_edit(mut self, span: Span, replacement: impl Into<String>) -> Fault {
        if let Some(fix) = self.fixes.last_mut() {
            fix.other_edits.push((span, replacement.into()));
        }
        self
    }

    pub fn with_remedy(mut self, remedy: Remedy) -> Fault {
        self.remedies.push(remedy);
        self
    }

    /// Adds the message of `cause` as the reason for this fault, and takes over its advice.
    pub fn because(mut self, cause: &Fault) -> Fault {
        self.message = format!("{}: {}", self.message, cause.message);
        self.help.extend_from_slice(&cause.help);
        self.remedies.extend_from_slice(&cause.remedies);
        self
    }

    pub fn into_warning(mut self) -> Fault {
        (self.severity, self.kind) = (Severity::Warning, DiagnosticKind::Schema);
        self
    }

    pub fn forgivable(mut self) -> Fault {
        self.forgivable = true;
        self
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Whether it is an error even to lenient loading.
    pub fn is_fatal(&self) -> bool {
        self.is_error() && !self.forgivable
    }

    pub fn locate(self, sources: &Sources) -> Diagnostic {
        let FaultData {
            severity,
            kind,
            code,
            message,
            span,
            label,
            related,
            help,
            fixes,
            remedies,
            ..
        } = *self.0;
        let mut diagnostic = Diagnostic::new(kind, code, message);
        diagnostic.severity = severity;
        diagnostic.location = sources.locate(span);
        diagnostic.label = label;
        diagnostic.related = related
            .into_iter()
            .filter_map(|(span, label)| Some((sources.locate(span)?, label)))
            .collect();
        diagnostic.help = fixes.into_iter().map(|fix| fix.title).chain(help).collect();
        diagnostic.remedies = remedies;
        diagnostic
    }
}

impl Deref for Fault {
    type Target = FaultData;

    fn deref(&self) -> &FaultData {
        &self.0
    }
}

impl DerefMut for Fault {
    fn deref_mut(&mut self) -> &mut FaultData {
        &mut self.0
    }
}
