//! A child's name, what it is attributed to, and how messages speak of both.

use crate::diagnostic::{one_of, quoted};
use crate::names::{NameId, Names, NamespaceId};
use crate::schema::{Components, ElementId, NameSet, Particle, WildcardId};

/// A child's name, as far as the schema knows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ChildName {
    pub namespace: Option<NamespaceId>,
    pub name: Option<NameId>,
}

impl ChildName {
    pub fn of(names: &Names, name: NameId) -> ChildName {
        ChildName { namespace: Some(names.namespace(name)), name: Some(name) }
    }
}

/// What a child is attributed to. A substitute is given as itself, and may be abstract.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Match {
    Element(ElementId),
    Wildcard(WildcardId),
}

impl Match {
    pub fn element(self) -> Option<ElementId> {
        match self {
            Match::Element(element) => Some(element),
            Match::Wildcard(_) => None,
        }
    }

    pub fn is_abstract(self, schema: &Components) -> bool {
        self.element().is_some_and(|element| schema[element].is_abstract)
    }

    /// "`item`", or "any element in the namespace `urn:x`".
    pub fn show(self, schema: &Components) -> String {
        match self {
            Match::Element(element) => quoted(&schema.show(schema[element].name)),
            Match::Wildcard(wildcard) => {
                format!("any element{}", show_namespaces(&schema.names, &schema[wildcard].allowed))
            }
        }
    }
}

/// Where a wildcard's names are, to follow a noun: " in no namespace", or nothing for anywhere.
pub(crate) fn show_namespaces(names: &Names, set: &NameSet) -> String {
    let listed = set.namespaces.iter().copied();
    let show = |namespace| names.show_namespace(namespace);
    if !set.negated {
        return format!(" in {}", one_of(listed.map(show)));
    }
    let others: Vec<String> = listed.filter(|&it| it != NamespaceId::NONE).map(show).collect();
    match (set.namespaces.contains(&NamespaceId::NONE), others.is_empty()) {
        (false, true) => String::new(),
        (true, true) => " in a namespace".to_owned(),
        (false, false) => format!(" outside {}", one_of(others)),
        (true, false) => format!(" in a namespace other than {}", one_of(others)),
    }
}

/// "once", "3 times", "any number of times".
pub(crate) fn show_times(count: u64) -> String {
    match count {
        1 => "once".to_owned(),
        2 => "twice".to_owned(),
        Particle::UNBOUNDED => "any number of times".to_owned(),
        _ => format!("{count} times"),
    }
}
