//! The namespace declarations in force at a place in a schema document.

use std::sync::Arc;

use super::ns;

/// One declaration. The empty prefix is the default namespace; the empty URI is no namespace.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Binding {
    pub prefix: Arc<str>,
    pub uri: Arc<str>,
}

/// A chain of declarations, cheap to clone.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scope(Option<Arc<(Vec<Binding>, Scope)>>);

impl Scope {
    /// This scope with `bindings` declared inside it.
    pub fn extended(&self, bindings: &[Binding]) -> Scope {
        match bindings {
            [] => self.clone(),
            _ => Scope(Some(Arc::new((bindings.to_vec(), self.clone())))),
        }
    }

    /// The namespace of a prefix, or `None` if it is undeclared. `xml` is always declared, and
    /// the empty prefix always has an answer.
    pub fn resolve(&self, prefix: &str) -> Option<&str> {
        match self.declarations().find(|binding| &*binding.prefix == prefix) {
            Some(binding) => (prefix.is_empty() || !binding.uri.is_empty()).then_some(&binding.uri),
            None if prefix.is_empty() => Some(""),
            None => (prefix == "xml").then_some(ns::XML),
        }
    }

    /// A prefix that stands for `uri` here, the empty one if that does.
    pub fn prefix_for(&self, uri: &str) -> Option<&str> {
        let declared = self.declarations().map(|binding| &*binding.prefix);
        ["", "xml"].into_iter().chain(declared).find(|prefix| self.resolve(prefix) == Some(uri))
    }

    /// Every declaration, innermost first, hidden ones included.
    pub fn declarations(&self) -> impl Iterator<Item = &Binding> {
        std::iter::successors(self.0.as_deref(), |(_, outer)| outer.0.as_deref())
            .flat_map(|(bindings, _)| bindings)
    }
}
