//! OASIS XML Catalogs 1.1: resolution, as its section 7 has it.

mod entry;
mod read;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use self::entry::{Entry, Key, MatchRule, normalize_public, normalize_uri, unwrap_urn};
use super::address::may_climb;
use super::{Address, Resolver, Settings};
use crate::diagnostic::{Fault, Severity, Sources};
use crate::limits::{Limit, Limits};

/// The catalogs in use. Each file is read when it is first needed.
pub(super) struct Catalogs {
    resolver: Arc<dyn Resolver>,
    limits: Limits,
    required: Vec<Address>,
    optional: Vec<Address>,
    files: HashMap<Address, Arc<[Entry]>>,
    faults: Vec<Fault>,
    /// A rewritten prefix gives only what is below it.
    is_confined: bool,
}

impl Catalogs {
    pub fn new(settings: &Settings) -> Catalogs {
        Catalogs {
            resolver: settings.resolver.clone(),
            limits: settings.limits,
            required: settings.catalogs.clone(),
            optional: settings.optional_catalogs.clone(),
            files: HashMap::new(),
            faults: Vec::new(),
            is_confined: false,
        }
    }

    pub fn confined(self) -> Catalogs {
        Catalogs { is_confined: true, ..self }
    }

    pub fn is_empty(&self) -> bool {
        self.required.is_empty() && self.optional.is_empty()
    }

    /// What is wrong with the catalogs that were needed, and with those that the user named.
    pub fn faults(&mut self, sources: &mut Sources) -> &[Fault] {
        for address in self.required.clone() {
            self.entries(&address, sources);
        }
        &self.faults
    }

    /// Tools differ on whether a location is a URI or a system identifier, so it is tried as both.
    pub fn find_location(&mut self, location: &str, sources: &mut Sources) -> Option<Address> {
        if let Some(public) = unwrap_urn(location) {
            return self.find(Key::Public, &public, sources);
        }
        let uri = normalize_uri(location);
        self.find(Key::Uri, &uri, sources).or_else(|| self.find(Key::System, &uri, sources))
    }

    /// A namespace may be listed as a public identifier too.
    pub fn find_namespace(&mut self, namespace: &str, sources: &mut Sources) -> Option<Address> {
        self.find_location(namespace, sources).or_else(|| self.find_public(namespace, sources))
    }

    pub fn find_public(&mut self, id: &str, sources: &mut Sources) -> Option<Address> {
        self.find(Key::Public, &normalize_public(id), sources)
    }

    fn find(&mut self, key: Key, name: &str, sources: &mut Sources) -> Option<Address> {
        // A stack: the catalog to try next is the last.
        let mut pending: Vec<_> =
            self.required.iter().chain(&self.optional).rev().cloned().collect();
        let mut visited = HashSet::new();
        while let Some(address) = pending.pop() {
            if !visited.insert(address.clone()) {
                continue;
            } else if visited.len() > self.limits.get(Limit::SchemaDocuments) {
                break;
            }
            let entries = self.entries(&address, sources);
            let matching = |rule| {
                let mut found: Vec<_> =
                    entries.iter().filter(|it| it.matches(key, rule, name)).collect();
                found.sort_by_key(|entry| std::cmp::Reverse(entry.pattern.len()));
                found
            };
            let mut answers = [MatchRule::Exact, MatchRule::Rewrite, MatchRule::Suffix]
                .into_iter()
                .flat_map(matching);
            if let Some(entry) = answers.next() {
                let climbs =
                    entry.rule == MatchRule::Rewrite && may_climb(&name[entry.pattern.len()..]);
                return (!(self.is_confined && climbs)).then(|| entry.target(name));
            }
            let mut further = matching(MatchRule::Delegate);
            if further.is_empty() {
                further = matching(MatchRule::Next);
            } else {
                pending.clear();
            }
            pending.extend(further.iter().rev().map(|entry| entry.target(name)));
        }
        None
    }

    /// A catalog that can't be read is an error if the user named it. Otherwise section 8 has it
    /// ignored, which is done with a warning if the file is there.
    fn entries(&mut self, address: &Address, sources: &mut Sources) -> Arc<[Entry]> {
        if let Some(entries) = self.files.get(address) {
            return entries.clone();
        }
        let required = self.required.contains(address);
        let entries = match self.resolver.resolve(address) {
            Ok(content) => read::read(address, content, sources, &self.limits),
            Err(cause) if required => Err(super::unreadable(address, &cause)),
            Err(_) => Ok(Vec::new()),
        };
        let entries = entries.unwrap_or_else(|mut fault| {
            fault.severity = if required { Severity::Error } else { Severity::Warning };
            self.faults.push(fault);
            Vec::new()
        });
        self.files.entry(address.clone()).or_insert(entries.into()).clone()
    }
}
