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
pub(crate) struct Scope(Option<Arc<Level>>);

/// The declarations of one element.
#[derive(Debug)]
struct Level {
    bindings: Vec<Binding>,
    /// Indices of `bindings` in the order of their prefixes, as there can be thousands.
    by_prefix: Vec<usize>,
    outer: Scope,
}

impl Level {
    fn find(&self, prefix: &str) -> Option<&Binding> {
        let at = self.by_prefix.partition_point(|&index| &*self.bindings[index].prefix < prefix);
        Some(&self.bindings[*self.by_prefix.get(at)?]).filter(|found| &*found.prefix == prefix)
    }
}

impl Scope {
    /// This scope with `bindings` declared inside it.
    pub fn extended(&self, bindings: &[Binding]) -> Scope {
        if bindings.is_empty() {
            return self.clone();
        }
        let mut by_prefix: Vec<usize> = (0..bindings.len()).collect();
        by_prefix.sort_by_key(|&index| &bindings[index].prefix);
        Scope(Some(Arc::new(Level { bindings: bindings.to_vec(), by_prefix, outer: self.clone() })))
    }

    /// The namespace of a prefix, or `None` if it is undeclared. `xml` is always declared, and
    /// the empty prefix always has an answer.
    pub fn resolve(&self, prefix: &str) -> Option<&str> {
        match self.levels().find_map(|level| level.find(prefix)) {
            Some(binding) => (prefix.is_empty() || !binding.uri.is_empty()).then_some(&binding.uri),
            None if prefix.is_empty() => Some(""),
            None => (prefix == "xml").then_some(ns::XML),
        }
    }

    /// A prefix that stands for `uri` here, the empty one if that does.
    pub fn prefix_for(&self, uri: &str) -> Option<&str> {
        let declared = self.declarations().filter(|it| &*it.uri == uri).map(|it| &*it.prefix);
        ["", "xml"].into_iter().chain(declared).find(|prefix| self.resolve(prefix) == Some(uri))
    }

    /// Every declaration, innermost first, hidden ones included.
    pub fn declarations(&self) -> impl Iterator<Item = &Binding> {
        self.levels().flat_map(|level| &level.bindings)
    }

    fn levels(&self) -> impl Iterator<Item = &Level> {
        std::iter::successors(self.0.as_deref(), |level| level.outer.0.as_deref())
    }
}
