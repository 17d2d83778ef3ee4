//! Wildcards and the algebra of their namespace constraints.

use std::collections::BTreeSet;

use super::{Origin, Parent};
use crate::model::Process;
use crate::names::{NameId, Names, NamespaceId};

#[derive(Debug)]
pub(crate) struct Wildcard {
    pub origin: Origin,
    pub parent: Parent,
    pub process: Process,
    pub allowed: NameSet,
}

/// A namespace constraint. The default allows nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct NameSet {
    /// Whether `namespaces` are those left out. With none, that is `##any`.
    pub negated: bool,
    pub namespaces: BTreeSet<NamespaceId>,
    pub not_names: BTreeSet<NameId>,
    /// `##defined`. The caller applies it, as it depends on what is declared.
    pub not_defined: bool,
    /// `##definedSibling`. The caller applies it, as it depends on the content model.
    pub not_siblings: bool,
}

impl NameSet {
    pub fn any() -> NameSet {
        NameSet { negated: true, ..NameSet::default() }
    }

    /// `None` is a namespace that the schema never mentions (`cvc-wildcard-namespace`).
    pub fn allows_namespace(&self, namespace: Option<NamespaceId>) -> bool {
        namespace.is_some_and(|namespace| self.namespaces.contains(&namespace)) != self.negated
    }

    /// `cvc-wildcard-name`
    pub fn allows(&self, name: NameId, names: &Names) -> bool {
        self.allows_namespace(Some(names.namespace(name))) && !self.not_names.contains(&name)
    }

    /// `cos-ns-subset`
    pub fn is_subset(&self, of: &NameSet, names: &Names) -> bool {
        let namespaces = match (self.negated, of.negated) {
            (false, false) => self.namespaces.is_subset(&of.namespaces),
            (false, true) => self.namespaces.is_disjoint(&of.namespaces),
            (true, false) => false,
            (true, true) => of.namespaces.is_subset(&self.namespaces),
        };
        namespaces
            && !of.not_names.iter().any(|&name| self.allows(name, names))
            && self.not_defined >= of.not_defined
            && self.not_siblings >= of.not_siblings
    }

    /// `cos-aw-union`
    pub fn union(&self, other: &NameSet, names: &Names) -> NameSet {
        let negated = self.negated || other.negated;
        let allowed = |id| self.allows_namespace(Some(id)) || other.allows_namespace(Some(id));
        let refused = |&name: &NameId| !self.allows(name, names) && !other.allows(name, names);
        NameSet {
            negated,
            namespaces: self.mentioned(other).filter(|&id| allowed(id) != negated).collect(),
            not_names: self.not_names.union(&other.not_names).copied().filter(refused).collect(),
            not_defined: self.not_defined && other.not_defined,
            not_siblings: self.not_siblings && other.not_siblings,
        }
    }

    /// `cos-aw-intersect`
    pub fn intersection(&self, other: &NameSet, names: &Names) -> NameSet {
        let negated = self.negated && other.negated;
        let allowed = |id| self.allows_namespace(Some(id)) && other.allows_namespace(Some(id));
        let matters = |&name: &NameId| allowed(names.namespace(name));
        NameSet {
            negated,
            namespaces: self.mentioned(other).filter(|&id| allowed(id) != negated).collect(),
            not_names: self.not_names.union(&other.not_names).copied().filter(matters).collect(),
            not_defined: self.not_defined || other.not_defined,
            not_siblings: self.not_siblings || other.not_siblings,
        }
    }

    /// Whether some name is in both.
    pub fn overlaps(&self, other: &NameSet) -> bool {
        let allowed = |id| self.allows_namespace(Some(id)) && other.allows_namespace(Some(id));
        (self.negated && other.negated) || self.mentioned(other).any(allowed)
    }

    fn mentioned<'a>(&'a self, other: &'a NameSet) -> impl Iterator<Item = NamespaceId> + 'a {
        self.namespaces.union(&other.namespaces).copied()
    }
}
