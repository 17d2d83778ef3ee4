//! Interned namespaces and expanded names.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::ns;

/// An interned namespace name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NamespaceId(pub u32);

impl NamespaceId {
    /// No namespace, whose URI is the empty string.
    pub const NONE: NamespaceId = NamespaceId(0);
    pub const XS: NamespaceId = NamespaceId(1);
    pub const XSI: NamespaceId = NamespaceId(2);
    pub const XML: NamespaceId = NamespaceId(3);
}

/// An interned pair of namespace and local name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NameId(pub u32);

/// The names of one schema. A name in a document that is not here is declared nowhere.
#[derive(Debug)]
pub(crate) struct Names {
    hasher: RandomState,
    uris: Vec<Box<str>>,
    uri_index: HashTable<NamespaceId>,
    names: Vec<(NamespaceId, Box<str>)>,
    name_index: HashTable<NameId>,
}

impl Default for Names {
    fn default() -> Names {
        let mut names = Names {
            hasher: RandomState::default(),
            uris: Vec::new(),
            uri_index: HashTable::new(),
            names: Vec::new(),
            name_index: HashTable::new(),
        };
        for uri in ["", ns::XS, ns::XSI, ns::XML] {
            names.intern_namespace(uri);
        }
        names
    }
}

impl Names {
    pub fn intern_namespace(&mut self, uri: &str) -> NamespaceId {
        self.find_namespace(uri).unwrap_or_else(|| {
            let Names { hasher, uris, uri_index, .. } = self;
            let id = NamespaceId(uris.len() as u32);
            uris.push(uri.into());
            let hash = |id: &NamespaceId| hasher.hash_one(&*uris[id.0 as usize]);
            uri_index.insert_unique(hash(&id), id, hash);
            id
        })
    }

    pub fn intern(&mut self, namespace: NamespaceId, local: &str) -> NameId {
        self.find(namespace, local).unwrap_or_else(|| {
            let Names { hasher, names, name_index, .. } = self;
            let id = NameId(names.len() as u32);
            names.push((namespace, local.into()));
            let hash = |id: &NameId| {
                let (namespace, local) = &names[id.0 as usize];
                hasher.hash_one((*namespace, &**local))
            };
            name_index.insert_unique(hash(&id), id, hash);
            id
        })
    }

    pub fn find_namespace(&self, uri: &str) -> Option<NamespaceId> {
        self.uri_index.find(self.hasher.hash_one(uri), |&id| self.uri(id) == uri).copied()
    }

    #[inline]
    pub fn find(&self, namespace: NamespaceId, local: &str) -> Option<NameId> {
        let same = |&id: &NameId| self.namespace(id) == namespace && self.local(id) == local;
        self.name_index.find(self.hasher.hash_one((namespace, local)), same).copied()
    }

    #[inline]
    pub fn uri(&self, namespace: NamespaceId) -> &str {
        &self.uris[namespace.0 as usize]
    }

    #[inline]
    pub fn namespace(&self, name: NameId) -> NamespaceId {
        self.names[name.0 as usize].0
    }

    #[inline]
    pub fn local(&self, name: NameId) -> &str {
        &self.names[name.0 as usize].1
    }

    /// "the namespace `urn:x`", or "no namespace".
    pub fn show_namespace(&self, namespace: NamespaceId) -> String {
        match self.uri(namespace) {
            "" => "no namespace".to_owned(),
            uri => format!("the namespace `{}`", uri.escape_debug()),
        }
    }

    /// The namespace URI and local name.
    pub fn expand(&self, name: NameId) -> (&str, &str) {
        (self.uri(self.namespace(name)), self.local(name))
    }
}
