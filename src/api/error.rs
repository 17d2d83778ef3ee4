//! The one error type.

use std::fmt;

use crate::diagnostic::{Diagnostic, DiagnosticKind, Fault, Severity, Sources};

/// Why a schema or a document was refused: one error or more, then any warnings.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(super) is_truncated: bool,
}

impl Error {
    /// The first of `diagnostics` is an error.
    pub(crate) fn of(diagnostics: Vec<Diagnostic>) -> Error {
        Error { diagnostics, is_truncated: false }
    }

    /// An error with no place in a file.
    pub(crate) fn new(kind: DiagnosticKind, code: &'static str, message: String) -> Error {
        Diagnostic::new(kind, code, message).into()
    }

    /// The error that `fault` is, for one with no place.
    pub(crate) fn unplaced(fault: Fault) -> Error {
        fault.locate(&Sources::default()).into()
    }

    /// The warnings, if there is nothing worse.
    pub(crate) fn check(mut diagnostics: Vec<Diagnostic>) -> Result<Vec<Diagnostic>, Error> {
        diagnostics.sort_by_key(|it| it.severity != Severity::Error);
        match diagnostics.first() {
            Some(first) if first.severity == Severity::Error => Err(Error::of(diagnostics)),
            _ => Ok(diagnostics),
        }
    }

    pub(crate) fn check_faults(
        faults: Vec<Fault>,
        sources: &Sources,
    ) -> Result<Vec<Diagnostic>, Error> {
        Error::check(faults.into_iter().map(|fault| fault.locate(sources)).collect())
    }

    /// Adds help to the first error.
    #[cfg(feature = "cli")]
    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Error {
        self.diagnostics[0].help.push(help.into());
        self
    }

    /// Every problem. The first is an error.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether validation stopped at [`max_errors`](crate::Validator::max_errors), so that the
    /// document may have more.
    pub fn is_truncated(&self) -> bool {
        self.is_truncated
    }

    pub(crate) fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|it| it.severity == Severity::Error)
    }

    /// What is at fault. It is [`DiagnosticKind::Document`] only if the document was judged, and
    /// not if a limit, a failure to read or a lack in the schema cut the work short.
    pub fn kind(&self) -> DiagnosticKind {
        let first_besides = |kinds: &[DiagnosticKind]| {
            self.errors().map(Diagnostic::kind).find(|kind| !kinds.contains(kind))
        };
        first_besides(&[DiagnosticKind::Document, DiagnosticKind::Schema])
            .or_else(|| first_besides(&[DiagnosticKind::Document]))
            .unwrap_or(DiagnosticKind::Document)
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Error {
        Error::of(vec![diagnostic])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostics[0].fmt(f)?;
        match self.errors().count() {
            0 | 1 => Ok(()),
            count => write!(f, " (and {} more)", count - 1),
        }
    }
}

impl std::error::Error for Error {}
