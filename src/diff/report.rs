//! Gathers the findings under their causes, and makes a [`Change`] of each component.

use rustc_hash::{FxHashMap, FxHashSet};

use super::key::{Key, Side};
use super::listing::{Definition, Listing};
use super::{Change, ChangeKind, Finding};
use crate::designator::{self, Component, Designators};
use crate::diagnostic::quoted;
use crate::names::split_space;
use crate::schema::content::inclusion::Bridge;

/// What was done to a component, from the most to the least worth reading.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Edit {
    Changed,
    Replaced,
    Added,
    Removed,
    /// Replaced by one that differs only in referring to the successors of other types.
    Followed,
    Renamed,
    Annotated,
}

pub(super) struct Report<'a> {
    bridge: &'a Bridge<'a>,
    listing: &'a Listing,
    successors: &'a FxHashMap<Key, Key>,
    /// The same, by local names.
    renames: FxHashSet<(&'a str, &'a str)>,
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
        successors: &'a FxHashMap<Key, Key>,
    ) -> Report<'a> {
        let (causes, findings, said, designators) = Default::default();
        let renames = successors.iter().map(|(old, new)| (&*old.local, &*new.local)).collect();
        Report { bridge, listing, successors, renames, causes, findings, said, designators }
    }

    /// Findings that say the same of different elements become one.
    pub fn add(&mut self, cause: Option<Key>, predicate: &'a str, finding: &Finding) {
        let findings = self.findings.entry(cause.clone()).or_default();
        if findings.is_empty() {
            self.causes.push(cause.clone());
        }
        let at = *self.said.entry((cause, predicate)).or_insert(findings.len());
        match findings.get_mut(at) {
            Some(earlier) => {
                earlier.recurs |= finding.recurs || earlier.path != finding.path;
                earlier.subjects.extend_from_slice(&finding.subjects);
            }
            None => findings.push(finding.clone()),
        }
    }

    pub fn into_changes(mut self) -> Vec<Change> {
        let mut keys = std::mem::take(&mut self.causes);
        let mut safe: Vec<_> =
            self.listing.keys().filter(|key| !self.findings.contains_key(key)).collect();
        safe.sort_by_cached_key(|key| self.edit(key));
        keys.extend(safe.into_iter().cloned());
        keys.into_iter().map(|key| self.change(&key)).collect()
    }

    fn edit(&self, key: &Option<Key>) -> Edit {
        let successor = key.as_ref().and_then(|it| self.successors.get(it));
        match (self.listing.get(key), successor) {
            (Some([None, _]), _) => Edit::Added,
            (Some([Some(old), None]), Some(successor)) => {
                self.added(successor).map_or(Edit::Replaced, |new| self.succession(old, new))
            }
            (Some([_, None]), _) => Edit::Removed,
            (Some([Some(old), Some(new)]), _) if old.bare == new.bare => Edit::Annotated,
            // One that is not listed is written as before, but means something else.
            _ => Edit::Changed,
        }
    }

    fn succession<'d>(&self, old: &'d Definition, new: &'d Definition) -> Edit {
        let words = |it: &'d Definition| split_space(&it.bare);
        let changed: Vec<_> = words(old).zip(words(new)).filter(|(old, new)| old != new).collect();
        let local = |word: &'d str| word.rsplit(':').next().unwrap_or(word);
        let follows =
            |&(old, new): &(&'d str, &'d str)| self.renames.contains(&(local(old), local(new)));
        match changed.len() {
            _ if words(old).count() != words(new).count() || !changed.iter().all(follows) => {
                Edit::Replaced
            }
            1 => Edit::Renamed,
            _ => Edit::Followed,
        }
    }

    fn change(&mut self, key: &Option<Key>) -> Change {
        let mut findings = self.findings.remove(key).unwrap_or_default();
        for finding in &mut findings {
            let mut seen = FxHashSet::default();
            finding.subjects.retain(|name| seen.insert(name.clone()));
        }
        let edit = match self.edit(key) {
            Edit::Annotated if !findings.is_empty() => Edit::Changed,
            edit => edit,
        };
        let successor = key.as_ref().and_then(|it| self.successors.get(it));
        let heir = successor.map(|it| quoted(&it.local)).unwrap_or_default();
        let (kind, what) = match edit {
            Edit::Changed => (ChangeKind::Changed, "changed".to_owned()),
            Edit::Replaced => (ChangeKind::Removed, format!("replaced by {heir}")),
            Edit::Added => (ChangeKind::Added, "added".to_owned()),
            Edit::Removed => (ChangeKind::Removed, "removed".to_owned()),
            Edit::Followed => {
                (ChangeKind::Removed, format!("replaced by {heir}, only to use other replacements"))
            }
            Edit::Renamed => (ChangeKind::Removed, format!("renamed to {heir}")),
            Edit::Annotated => (ChangeKind::Changed, "changed, in its annotations only".to_owned()),
        };
        let name = key.as_ref().map_or("the schema".to_owned(), |it| {
            format!("{} {}", it.space.noun(), quoted(&it.local))
        });
        let [old, new] = self.listing.get(key).cloned().unwrap_or_default();
        let new = new.or_else(|| self.added(successor?).cloned());
        Change {
            component: self.designator(key.as_ref()),
            kind,
            replacement: successor.map(|it| self.designator(Some(it))),
            summary: format!("{name} {what}"),
            annotations_only: edit == Edit::Annotated,
            texts: [old, new].map(|it| it.unwrap_or_default().text),
            findings,
        }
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
