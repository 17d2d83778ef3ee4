//! XSD's regular expressions.

use crate::diagnostic::{Fault, Span};
use crate::limits::Limits;
use crate::names::XsdVersion;

/// The value of a `pattern` facet.
#[derive(Debug)]
pub(crate) struct Pattern {
    text: Box<str>,
}

impl Pattern {
    /// Checks the syntax of `text`, which stands at `span`. After warnings and forgivable faults
    /// there is still a pattern; after any other fault there is none.
    pub fn parse(
        text: &str,
        _span: Span,
        _version: XsdVersion,
        _limits: &Limits,
        _faults: &mut Vec<Fault>,
    ) -> Option<Pattern> {
        Some(Pattern { text: text.into() })
    }

    /// As written.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether the whole of `text` matches.
    pub fn is_match(&self, _text: &str) -> bool {
        todo!()
    }
}
