//! What the checking of a text needs to know about where it stands.

use super::Value;
use crate::names::Scope;

/// The surroundings of a text. The defaults suit a text that stands in no document.
pub(crate) trait Context {
    /// The namespace of a prefix, or `None` if it is undeclared. The empty prefix is the default
    /// namespace, and the empty URI is no namespace.
    fn namespace(&self, prefix: &str) -> Option<&str>;

    /// Whether the schema declares this notation.
    fn is_notation(&self, _namespace: &str, _local: &str) -> bool {
        true
    }

    /// Whether the text is the value of a facet, which alone may be read as a bare `xs:NOTATION`.
    fn is_facet(&self) -> bool {
        false
    }

    fn is_unparsed_entity(&self, _name: &str) -> bool {
        true
    }

    /// Whether the assertion facet with this [`FacetSpec::assertion`](super::FacetSpec) is true
    /// of `value`. One that can't be evaluated is not.
    fn holds(&mut self, _assertion: u32, _value: &Value) -> bool {
        true
    }

    /// Whether the value of a long list may take this many bytes. A context that says no has to
    /// report a limit, as the verdict that follows means nothing.
    fn affords(&mut self, _bytes: usize) -> bool {
        true
    }

    /// Told of each `xs:ID` in a text, once the whole text is known to be valid.
    fn found_id(&mut self, _name: &str) {}

    /// Told of each `xs:IDREF` in a text, once the whole text is known to be valid.
    fn found_idref(&mut self, _name: &str) {}
}

impl Context for Scope {
    fn namespace(&self, prefix: &str) -> Option<&str> {
        self.resolve(prefix)
    }
}
