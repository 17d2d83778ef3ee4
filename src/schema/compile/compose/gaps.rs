//! Documents that were named, and gave the schema nothing.

use std::sync::Arc;

use super::Documents;
use crate::diagnostic::Fault;
use crate::names::{Names, NamespaceId};
use crate::schema::UnreadDocument;
use crate::schema::locate::Loader;

/// A document that was not found, or that conditions exclude. XSD allows that, so it is an error
/// only if a component is then missing.
#[derive(Debug)]
pub(crate) struct Gap {
    pub namespace: NamespaceId,
    pub kind: GapKind,
    pub cause: Fault,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GapKind {
    Inclusion,
    /// An import of a file that is not there.
    LocalImport,
    RemoteImport,
    /// An import that leaves it to others to supply its namespace.
    OpenImport,
    /// An import that found a schema for another namespace, which has been reported.
    WrongImport,
    /// An import in a WSDL file, which may lead to schemas for any namespace.
    WsdlImport,
    Excluded,
}

impl Documents {
    /// Adds a gap for each document of which `vc:` attributes leave nothing, unless another with
    /// such attributes stands in for it.
    pub(super) fn add_exclusions(&mut self, loader: &Loader) {
        let mut excluded = Vec::new();
        for unit in &self.units {
            let mut exclusions = loader.exclusions(unit.source).iter();
            let Some((_, cause)) = exclusions.find(|it| Arc::ptr_eq(&it.0, &unit.model)) else {
                continue;
            };
            let mut others = self.units.iter().filter(|it| it.namespace == unit.namespace);
            if !others.any(|it| it.model.meta.conditions().next().is_some()) {
                let (namespace, cause) = (unit.namespace, cause.clone());
                excluded.push(Gap { namespace, kind: GapKind::Excluded, cause });
            }
        }
        self.gaps.splice(0..0, excluded);
    }

    /// Whether another document does the job of the one that is missing.
    fn is_filled(&self, gap: &Gap) -> bool {
        !matches!(gap.kind, GapKind::Inclusion | GapKind::WsdlImport | GapKind::Excluded)
            && (matches!(gap.namespace, NamespaceId::XS | NamespaceId::XSI)
                || self.namespaces.contains(&gap.namespace))
    }

    pub(super) fn warn_of_gaps(&self, faults: &mut Vec<Fault>) {
        for gap in &self.gaps {
            let mut warning = gap.cause.clone().into_warning();
            match gap.kind {
                GapKind::OpenImport | GapKind::WrongImport => continue,
                GapKind::RemoteImport if self.is_filled(gap) => continue,
                GapKind::Excluded => {}
                _ => warning.message += ", so it is left out",
            }
            faults.push(warning);
        }
    }

    /// The gaps that may hold declarations which a document needs.
    pub fn unread(&self, names: &Names) -> Vec<UnreadDocument> {
        let unread = |gap: &Gap| UnreadDocument {
            namespace: names.uri(gap.namespace).to_owned(),
            may_supply_others: gap.kind == GapKind::WsdlImport,
            cause: gap.cause.clone(),
        };
        self.gaps.iter().filter(|gap| !self.is_filled(gap)).map(unread).collect()
    }
}
