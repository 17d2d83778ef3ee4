//! The namespace declarations in force while a document is read.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::{Mark, Version, scan};
use crate::diagnostic::quoted;
use crate::names::ns;

/// The first so many bindings are searched, which beats a hash. Only the others are in the tables.
const FEW: BindingIndex = 16;

/// A binding's place on the stack.
pub(super) type BindingIndex = u32;

/// The binding that unprefixed attributes have, and unprefixed elements at first.
pub(super) const NO_NAMESPACE: BindingIndex = 0;

#[derive(Debug)]
struct Binding {
    /// In `Namespaces::text`, where the URI follows it.
    prefix: Range<usize>,
    uri_end: usize,
    /// How many declarations came before it in the document.
    number: u64,
    /// Where it is declared, unless it is built in.
    mark: Option<Mark>,
    /// The same for all bindings in force that have one URI.
    first_with_uri: BindingIndex,
    /// The default binding, or else the one in the table, that this one hides.
    hidden: Option<BindingIndex>,
}

#[derive(Debug, Default)]
pub(super) struct Namespaces {
    stack: Vec<Binding>,
    text: String,
    /// The innermost binding of each prefix.
    by_prefix: HashTable<BindingIndex>,
    /// The outermost binding of each URI.
    by_uri: HashTable<BindingIndex>,
    hasher: RandomState,
    default: BindingIndex,
    declared: u64,
}

/// The prefix that an attribute of this name declares, if it is a namespace declaration.
#[inline]
pub(crate) fn declared_prefix(attribute: &str) -> Option<&str> {
    let rest = attribute.strip_prefix("xmlns")?;
    if rest.is_empty() { Some(rest) } else { rest.strip_prefix(':') }
}

/// Says which constraint of Namespaces in XML a declaration breaks, if it breaks one.
pub(crate) fn check_declaration(prefix: &str, uri: &str, version: Version) -> Result<(), String> {
    match (prefix, uri) {
        ("xml", ns::XML) => Ok(()),
        ("xml", _) => Err(format!("the prefix `xml` always stands for `{}`", ns::XML)),
        ("xmlns", _) => Err("the prefix `xmlns` can't be declared".to_owned()),
        (_, ns::XML | ns::XMLNS) => {
            Err(format!("the namespace `{uri}` is reserved for its own prefix"))
        }
        (_, "") if !prefix.is_empty() && version == Version::V1_0 => {
            Err(format!("the namespace of prefix {} is empty", quoted(prefix)))
        }
        _ => Ok(()),
    }
}

impl Namespaces {
    /// What is in force before any declaration.
    pub fn new() -> Namespaces {
        let (stack, text) = (Vec::with_capacity(FEW as usize), String::with_capacity(512));
        let mut namespaces = Namespaces { stack, text, ..Namespaces::default() };
        namespaces.push("", "", None);
        namespaces.push("xml", ns::XML, None);
        namespaces
    }

    #[inline(always)]
    pub fn len(&self) -> BindingIndex {
        self.stack.len() as BindingIndex
    }

    /// Adds a declaration, or says which constraint of Namespaces in XML it breaks.
    pub fn declare(
        &mut self,
        prefix: &str,
        uri: &str,
        version: Version,
        at: Mark,
    ) -> Result<(), String> {
        check_declaration(prefix, uri, version).map(|()| self.push(prefix, uri, Some(at)))
    }

    /// Adds a declaration that is known to be allowed.
    pub fn push(&mut self, prefix: &str, uri: &str, mark: Option<Mark>) {
        let index = self.len();
        let among_few = (0..index.min(FEW)).find(|&at| self.uri(at) == uri);
        let (mut hidden, mut first_with_uri) = (None, among_few.unwrap_or(index));
        if index >= FEW {
            (hidden, first_with_uri) = self.add_to_tables(prefix, uri, first_with_uri);
        }
        if prefix.is_empty() {
            hidden = Some(std::mem::replace(&mut self.default, index));
        }
        let start = self.text.len();
        self.text.extend([prefix, uri]);
        let prefix = start..start + prefix.len();
        let (uri_end, number) = (self.text.len(), self.declared);
        self.stack.push(Binding { prefix, uri_end, number, mark, first_with_uri, hidden });
        self.declared += 1;
    }

    /// Enters the binding that is about to be pushed. Gives the one that it hides, and the first
    /// with its URI, which is `first` unless the table has an earlier one.
    fn add_to_tables(
        &mut self,
        prefix: &str,
        uri: &str,
        first: BindingIndex,
    ) -> (Option<BindingIndex>, BindingIndex) {
        let (index, mut hidden, mut first) = (self.len(), None, first);
        let (mut by_prefix, mut by_uri) =
            (std::mem::take(&mut self.by_prefix), std::mem::take(&mut self.by_uri));
        let hash = |text: &str| self.hasher.hash_one(text);
        match by_prefix.find_mut(hash(prefix), |&at| self.prefix(at) == prefix) {
            _ if prefix.is_empty() => {}
            Some(slot) => hidden = Some(std::mem::replace(slot, index)),
            None => _ = by_prefix.insert_unique(hash(prefix), index, |&at| hash(self.prefix(at))),
        }
        if first == index {
            let entry =
                by_uri.entry(hash(uri), |&at| self.uri(at) == uri, |&at| hash(self.uri(at)));
            first = *entry.or_insert(index).get();
        }
        (self.by_prefix, self.by_uri) = (by_prefix, by_uri);
        (hidden, first)
    }

    fn remove_from_tables(&mut self, index: BindingIndex, hidden: Option<BindingIndex>) {
        let hashes = [self.prefix(index), self.uri(index)].map(|text| self.hasher.hash_one(text));
        match (self.by_prefix.find_entry(hashes[0], |&at| at == index), hidden) {
            (Ok(entry), Some(hidden)) => *entry.into_mut() = hidden,
            (Ok(entry), None) => _ = entry.remove(),
            (Err(_), _) => {}
        }
        if let Ok(entry) = self.by_uri.find_entry(hashes[1], |&at| at == index) {
            entry.remove();
        }
    }

    /// Takes back all but the first `len` bindings.
    pub fn truncate(&mut self, len: BindingIndex) {
        for index in (len..self.len()).rev() {
            let (hidden, prefix) =
                (self.stack[index as usize].hidden, self.stack[index as usize].prefix.clone());
            if index >= FEW {
                self.remove_from_tables(index, hidden);
            }
            if prefix.is_empty() {
                self.default = hidden.unwrap_or(NO_NAMESPACE);
            }
            self.text.truncate(prefix.start);
            self.stack.pop();
        }
    }

    #[inline(always)]
    pub fn default_binding(&self) -> BindingIndex {
        self.default
    }

    /// The binding in force for a prefix that is not empty.
    #[inline]
    pub fn find(&self, prefix: &[u8]) -> Option<BindingIndex> {
        let text = self.text.as_bytes();
        let matches = |binding: &Binding| {
            binding.prefix.len() == prefix.len()
                && scan::same(&text[binding.prefix.clone()], prefix)
        };
        let few = &self.stack[..self.len().min(FEW) as usize];
        let later = if self.len() > FEW { self.find_by_hash(prefix) } else { None };
        let index = later.or_else(|| Some(few.iter().rposition(matches)? as BindingIndex))?;
        // XML 1.1 takes a prefix back by binding it to nothing.
        let binding = &self.stack[index as usize];
        (binding.uri_end > binding.prefix.end).then_some(index)
    }

    fn find_by_hash(&self, prefix: &[u8]) -> Option<BindingIndex> {
        let prefix = str::from_utf8(prefix).ok()?;
        self.by_prefix.find(self.hasher.hash_one(prefix), |&at| self.prefix(at) == prefix).copied()
    }

    /// The binding in force for any prefix.
    pub fn resolve(&self, prefix: &str) -> Option<BindingIndex> {
        if prefix.is_empty() { Some(self.default) } else { self.find(prefix.as_bytes()) }
    }

    pub fn prefix(&self, index: BindingIndex) -> &str {
        &self.text[self.stack[index as usize].prefix.clone()]
    }

    #[inline]
    pub fn uri(&self, index: BindingIndex) -> &str {
        let binding = &self.stack[index as usize];
        &self.text[binding.prefix.end..binding.uri_end]
    }

    pub fn mark(&self, index: BindingIndex) -> Option<Mark> {
        self.stack[index as usize].mark
    }

    /// A number that two bindings share just if they have the same URI.
    pub fn uri_number(&self, index: BindingIndex) -> u32 {
        self.stack[index as usize].first_with_uri
    }

    /// The prefix and URI of each binding from `start` on, hidden ones included.
    pub fn since(&self, start: BindingIndex) -> impl Iterator<Item = (&str, &str)> {
        (start..self.len()).map(|index| (self.prefix(index), self.uri(index)))
    }

    pub fn numbered(&self, start: usize) -> impl Iterator<Item = (u64, &str, &str)> {
        let number = |index: BindingIndex| self.stack[index as usize].number;
        (start as BindingIndex..self.len())
            .map(move |index| (number(index), self.prefix(index), self.uri(index)))
    }
}
