//! Gathers the findings under their causes, and makes a [`Change`] of each component.

use rustc_hash::{FxHashMap, FxHashSet};

use super::key::{Key, Side};
use super::listing::{Definition, Listing};
use super::{Change, ChangeKind, Finding};
use crate::designator::{self, Component, Designators};
use crate::diagnostic::{one_of, quoted};
use crate::schema::content::inclusion::Bridge;

pub(super) struct Report<'a> {
    bridge: &'a Bridge<'a>,
    listing: &'a Listing,
    successors: &'a FxHashMap<Key, Vec<Key>>,
    /// The components that have findings, in the order of their first.
    causes: Vec<Option<Key>>,
    findings: FxHashMap<Option<Key>, Vec<Finding>>,
    /// Where a predicate is among the findings of a component.
    said: FxHashMap<(Option<Key>, &'a str), usize>,
    /// For the new schema and the old.
    designators: [Designators; 2],
}

impl<'a> Report<'a> {
    pub fn new(
        bridge: &'a Bridge<'a>,
        listing: &'a Listing,
        successors: &'a FxHashMap<Key, Vec<Key>>,
    ) -> Report<'a> {
        let (causes, findings, said, designators) = Default::default();
        Report { bridge, listing, successors, causes, findings, said, designators }
    }

    /// Findings that say the same of different elements become one.
    pub fn add(&mut self, cause: Option<Key>, predicate: &'a str, finding: &Finding) {
        let findings = self.findings.entry(cause.clone()).or_default();
        if findings.is_empty() {
            self.causes.push(cause.clone());
        }
        let at = *self.said.entry((cause, predicate)).or_insert(findings.len());
        match findings.get_mut(at) {
            Some(earlier) => earlier.subjects.extend_from_slice(&finding.subjects),
            None => findings.push(finding.clone()),
        }
    }

    pub fn into_changes(mut self) -> Vec<Change> {
        let mut keys = std::mem::take(&mut self.causes);
        keys.extend(self.listing.keys().filter(|key| !self.findings.contains_key(key)).cloned());
        keys.into_iter().map(|key| self.change(&key)).collect()
    }

    fn change(&mut self, key: &Option<Key>) -> Change {
        let mut findings = self.findings.remove(key).unwrap_or_default();
        for finding in &mut findings {
            let mut seen = FxHashSet::default();
            finding.subjects.retain(|name| seen.insert(name.clone()));
        }
        // One that is not listed is written as before, but means something else.
        let definitions = self.listing.get(key);
        let kind = match definitions {
            Some([None, _]) => ChangeKind::Added,
            Some([_, None]) => ChangeKind::Removed,
            _ => ChangeKind::Changed,
        };
        let [old, mut new] =
            definitions.cloned().unwrap_or_default().map(Option::unwrap_or_default);
        let annotations_only =
            kind == ChangeKind::Changed && old.bare == new.bare && findings.is_empty();
        let name = key.as_ref().map_or("the schema".to_owned(), |it| {
            format!("{} {}", it.space.noun(), quoted(&it.local))
        });
        let summary = match (kind, key.as_ref().and_then(|it| self.successors.get(it))) {
            (ChangeKind::Removed, Some(successors)) => {
                new = self.added(&successors[0]).cloned().unwrap_or_default();
                format!(
                    "{name} removed, and replaced by {}",
                    one_of(successors.iter().map(|it| quoted(&it.local)))
                )
            }
            _ if annotations_only => format!("{name} changed, in its annotations only"),
            _ => format!("{name} {kind}"),
        };
        let component = self.designator(key.as_ref());
        Change { component, kind, summary, annotations_only, texts: [old.text, new.text], findings }
    }

    fn added(&self, key: &Key) -> Option<&Definition> {
        let [old, new] = self.listing.get(&Some(key.clone()))?;
        new.as_ref().filter(|_| old.is_none())
    }

    fn designator(&mut self, key: Option<&Key>) -> String {
        let sides = [Side::new(self.bridge), Side::old(self.bridge)];
        let global = |side: &Side| designator::global(side.schema, key?.space, side.find(key?)?);
        let found =
            sides.iter().enumerate().find_map(|(number, side)| Some((number, global(side)?)));
        let (number, component) = found.unwrap_or((0, Component::Schema));
        self.designators[number].canonical(sides[number].schema, component)
    }
}
