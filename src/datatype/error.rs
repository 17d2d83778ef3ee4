//! Why a text is not valid.

use std::ops::Range;

use super::Stated;
use crate::diagnostic::{Fault, Span};

#[derive(Clone, Debug)]
pub(crate) struct ValueError {
    /// The specification's name for the rule.
    pub code: &'static str,
    /// It names the value, and not the element or attribute that holds it.
    pub message: String,
    pub help: Option<String>,
    /// A valid text that was probably meant, to put in the place of `range`. `help` mentions it.
    pub replacement: Option<String>,
    /// The bytes of the text that are at fault: one item of a list, or else all but the padding.
    pub range: Range<usize>,
    /// Of the datatype that states the broken facet, or else of the one whose form was not met.
    pub tag: u32,
    pub facet: Option<Stated>,
}

impl ValueError {
    /// As an error in a schema, under the rule that asks for a valid value there.
    pub fn into_fault(self, code: &'static str, span: Span) -> Fault {
        let fault = Fault::error(code, span, self.message);
        let fault = self.help.into_iter().fold(fault, Fault::with_help);
        match self.facet {
            Some(facet) => fault.with_related(facet.span, "the facet is stated here"),
            None => fault,
        }
    }
}
