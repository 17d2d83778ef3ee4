//! Wildcards, as written and as combined.

use super::{Builder, Context, origin};
use crate::diagnostic::Fault;
use crate::model::{self, ExcludedName, NamespaceToken, Namespaces};
use crate::names::NamespaceId;
use crate::schema::{NameSet, Wildcard, WildcardId};

impl Builder<'_, '_> {
    pub(super) fn wildcard(&mut self, wildcard: &model::Wildcard, cx: Context) -> WildcardId {
        let allowed = self.name_set(wildcard, cx.site.home);
        let (origin, process) = (origin(&wildcard.meta, None), wildcard.process);
        self.schema.wildcards.push(Wildcard { origin, parent: cx.parent, process, allowed })
    }

    pub(super) fn name_set(&mut self, wildcard: &model::Wildcard, home: usize) -> NameSet {
        let target = self.documents.units[home].namespace;
        let mut listed = |tokens: &[NamespaceToken]| {
            let namespace = |token: &NamespaceToken| match token {
                NamespaceToken::Target => target,
                NamespaceToken::Local => NamespaceId::NONE,
                NamespaceToken::Uri(uri) => self.schema.names.intern_namespace(uri),
            };
            tokens.iter().map(namespace).collect()
        };
        let (negated, namespaces) = match &wildcard.namespaces {
            Namespaces::Any => (true, [].into()),
            Namespaces::Other => (true, [target, NamespaceId::NONE].into()),
            Namespaces::Only(tokens) => (false, listed(tokens)),
            Namespaces::Not(tokens) => (true, listed(tokens)),
        };
        let mut set = NameSet { negated, namespaces, ..NameSet::default() };
        for excluded in wildcard.not_names.iter().flatten() {
            match excluded {
                ExcludedName::Defined => set.not_defined = true,
                ExcludedName::DefinedSibling => set.not_siblings = true,
                ExcludedName::Name(name) => {
                    let namespace = self.namespace_of(name, home);
                    if !set.allows_namespace(Some(namespace)) {
                        let message = format!(
                            "`{name}` is excluded, but the wildcard does not allow its namespace"
                        );
                        self.error("w-props-correct", name.span.or(wildcard.meta.head), message);
                    }
                    set.not_names.insert(self.schema.names.intern(namespace, &name.local));
                }
            }
        }
        set
    }

    pub(super) fn wildcard_union(
        &mut self,
        own: WildcardId,
        base: WildcardId,
        cx: Context,
    ) -> WildcardId {
        let allowed =
            self.schema[own].allowed.union(&self.schema[base].allowed, &self.schema.names);
        self.combined(own, base, allowed, "cos-aw-union", cx)
    }

    /// The first wildcard gives the result its `processContents`.
    pub(super) fn wildcard_intersection(
        &mut self,
        wildcards: &[WildcardId],
        cx: Context,
    ) -> Option<WildcardId> {
        let (&first, rest) = wildcards.split_first()?;
        let Some(&last) = rest.last() else { return Some(first) };
        let schema = &*self.schema;
        let narrowed = |set: NameSet, &next: &WildcardId| {
            set.intersection(&schema[next].allowed, &schema.names)
        };
        let allowed = rest.iter().fold(schema[first].allowed.clone(), narrowed);
        Some(self.combined(first, last, allowed, "cos-aw-intersect", cx))
    }

    fn combined(
        &mut self,
        first: WildcardId,
        other: WildcardId,
        allowed: NameSet,
        code: &'static str,
        cx: Context,
    ) -> WildcardId {
        let Wildcard { origin, process, .. } = &self.schema[first];
        if self.is_1_0() && !fits_1_0(&allowed) {
            let message = "XSD 1.0 can't express what these attribute wildcards allow together";
            let fault = Fault::error(code, origin.head, message)
                .with_related(self.schema[other].origin.head, "the other wildcard")
                .with_help("XSD 1.1 can");
            self.faults.push(fault.forgivable());
        }
        let (origin, process) = (origin.clone(), *process);
        self.schema.wildcards.push(Wildcard { origin, parent: cx.parent, process, allowed })
    }
}

/// XSD 1.0 can exclude only no namespace, and with it one namespace.
fn fits_1_0(set: &NameSet) -> bool {
    let NameSet { negated, namespaces, .. } = set;
    !negated
        || namespaces.is_empty()
        || (namespaces.contains(&NamespaceId::NONE) && namespaces.len() <= 2)
}
