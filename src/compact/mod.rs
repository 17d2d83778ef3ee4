//! The compact syntax: text is parsed into an AST and lowered to the model; the model is raised to
//! an AST, and one printer writes that.

use crate::diagnostic::{Fault, Source, Span};
use crate::limits::Limits;
use crate::model::Document;

/// The columns that output is fitted into unless the user says otherwise.
pub(crate) const DEFAULT_WIDTH: usize = 100;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ReadOptions {
    /// Accept only the grammar of the 2003 report.
    pub strict: bool,
    pub limits: Limits,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct PrintOptions {
    pub width: usize,
    /// Write only the grammar of the 2003 report.
    pub strict: bool,
    /// Whether annotations, comments and processing instructions are written.
    pub annotations: bool,
}

impl Default for PrintOptions {
    fn default() -> PrintOptions {
        PrintOptions { width: DEFAULT_WIDTH, strict: false, annotations: true }
    }
}

/// Reads as much of a document as can be read, with every fault in it. Some may be warnings.
pub(crate) fn read(_source: &Source, _options: &ReadOptions) -> (Document, Vec<Fault>) {
    todo!()
}

/// Writes a document. Warnings tell what was dropped; after an error the text is not to be used.
pub(crate) fn print(_document: &Document, _options: &PrintOptions) -> (String, Vec<Fault>) {
    todo!()
}

/// Writes the one global or local construct of `document` whose `Meta::span` is `span`, or else
/// the innermost around it that can stand alone.
pub(crate) fn print_component(
    _document: &Document,
    _span: Span,
    _options: &PrintOptions,
) -> Option<String> {
    todo!()
}

/// Lays a text out afresh, or tells its syntax errors.
pub(crate) fn format(
    _source: &Source,
    _width: usize,
    _limits: &Limits,
) -> Result<String, Vec<Fault>> {
    todo!()
}
