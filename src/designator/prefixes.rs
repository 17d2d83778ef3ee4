//! The prefixes by which users name a schema's components.

use rustc_hash::FxHashMap;

use crate::names::{NameId, NamespaceId, ns};
use crate::schema::Components;

/// The prefixes that a schema's documents declare on their roots. Where two documents disagree
/// about a prefix, the one that was read first wins.
#[derive(Debug, Default)]
pub(crate) struct SchemaPrefixes {
    uris: FxHashMap<Box<str>, Box<str>>,
    prefixes: FxHashMap<NamespaceId, Box<str>>,
}

impl SchemaPrefixes {
    pub fn new(schema: &Components) -> SchemaPrefixes {
        let declared = schema.documents.iter().flat_map(|it| it.model.meta.scope.declarations());
        let declared = declared.map(|binding| (&*binding.prefix, &*binding.uri));
        let mut table = SchemaPrefixes::default();
        for (prefix, uri) in declared.chain([("xs", ns::XS), ("xml", ns::XML), ("xsi", ns::XSI)]) {
            if prefix.is_empty() || uri.is_empty() || table.uris.contains_key(prefix) {
                continue;
            }
            table.uris.insert(prefix.into(), uri.into());
            if let Some(namespace) = schema.names.find_namespace(uri) {
                table.prefixes.entry(namespace).or_insert_with(|| prefix.into());
            }
        }
        if table.uri("xs") == Some(ns::XS) {
            table.prefixes.insert(NamespaceId::XS, "xs".into());
        }
        table
    }

    pub fn uri(&self, prefix: &str) -> Option<&str> {
        self.uris.get(prefix).map(|uri| &**uri)
    }

    pub fn prefix(&self, namespace: NamespaceId) -> Option<&str> {
        self.prefixes.get(&namespace).map(|prefix| &**prefix)
    }

    /// The prefix and URI of each of the schema's namespaces that has a prefix.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.prefixes.values().map(|prefix| (&**prefix, &*self.uris[prefix]))
    }

    /// `prefix:local`, or `{URI}local` if the namespace has no prefix.
    pub fn qualified(&self, schema: &Components, name: NameId) -> String {
        let (uri, local) = schema.names.expand(name);
        match self.prefix(schema.names.namespace(name)) {
            Some(prefix) => format!("{prefix}:{local}"),
            None => format!("{{{uri}}}{local}"),
        }
    }
}
