//! Comparing identity constraints.

use rustc_hash::FxHashSet;

use super::Walk;
use crate::diff::graph::{Pair, VisitId};
use crate::diff::reason::{NewConstraint, Note, Reason};
use crate::diff::routes::{Reach, in_old_names};
use crate::model::ConstraintKind;
use crate::schema::{ConstraintId, ElementId, Selector, SelectorPath};

/// A new keyref that an old one implies, provided that the same elements supply their keys.
pub(super) struct KeptKeyref {
    visit: VisitId,
    keyref: ConstraintId,
    old_key: ConstraintId,
    new_key: ConstraintId,
}

impl Walk<'_> {
    pub(super) fn constraints(&mut self, scope: ElementId, new_element: Option<ElementId>) {
        let (old, new) = (self.old.schema, self.new.schema);
        for &id in new_element.map_or(&[][..], |it| &new[it].constraints) {
            let paths = self.old_paths(&new[id].selector);
            let lacking = |ours: Option<ConstraintId>| -> Vec<usize> {
                let is_covered = |path: &SelectorPath| {
                    ours.is_some_and(|it| old[it].selector.paths.contains(path))
                };
                (0..paths.len()).filter(|&at| !paths[at].as_ref().is_some_and(is_covered)).collect()
            };
            // Most constraints keep their names, and then one comparison is enough.
            let name = self.bridge.of_wide(new[id].name).narrow.name;
            let ours = old[scope].constraints.iter().copied();
            let same = ours.clone().find(|&it| {
                Some(old[it].name) == name
                    && lacking(Some(it)).is_empty()
                    && self.is_as_strong(it, id, scope)
            });
            let nearest = same.or_else(|| {
                let sharing = ours.filter(|&it| lacking(Some(it)).len() < paths.len());
                sharing
                    .filter(|&it| self.is_as_strong(it, id, scope))
                    .min_by_key(|&it| lacking(Some(it)).len())
            });
            let reaches: Vec<(usize, Reach)> = (lacking(nearest).into_iter())
                .map(|at| (at, self.routes.reach(scope, paths[at].as_ref())))
                .collect();
            if let Some(reach) =
                reaches.iter().map(|it| it.1).max().filter(|&it| it > Reach::Nothing)
            {
                let paths = reaches.iter().filter(|it| it.1 == reach).map(|it| it.0).collect();
                self.note(Reason::Constraint(NewConstraint {
                    id,
                    paths,
                    needs_wildcard: reach == Reach::Wildcard,
                }));
            }
            if let Some((old_key, new_key)) =
                nearest.and_then(|it| old[it].refer).zip(new[id].refer)
            {
                self.kept_keyrefs.push(KeptKeyref { visit: self.at, keyref: id, old_key, new_key });
            }
        }
    }

    /// Each path of a new selector in the names of the old schema, if it has them.
    fn old_paths(&self, new: &Selector) -> Vec<Option<SelectorPath>> {
        new.paths.iter().map(|path| in_old_names(self.bridge, path)).collect()
    }

    /// Whether elements that meet an old constraint meet a new one, if it selects no others.
    fn is_as_strong(&self, old: ConstraintId, new: ConstraintId, scope: ElementId) -> bool {
        let (ours, theirs) = (&self.old.schema[old], &self.new.schema[new]);
        (ours.kind == theirs.kind
            || (ours.kind, theirs.kind) == (ConstraintKind::Key, ConstraintKind::Unique))
            && self.has_same_fields(old, new)
            && ours
                .refer
                .zip(theirs.refer)
                .is_none_or(|(ours, theirs)| self.keeps_keys(ours, theirs, scope))
    }

    /// Whether a new key gives a keyref on `scope` all the values that an old one did, where the
    /// same elements have both.
    fn keeps_keys(&self, old: ConstraintId, new: ConstraintId, scope: ElementId) -> bool {
        let (ours, theirs) = (&self.old.schema[old].selector, &self.new.schema[new].selector);
        // More keys can mean fewer: those that two children both supply are dropped. That can't hurt
        // if the keyref's own element selects them all.
        let is_all_selected = self.old.schema[scope].constraints.contains(&old)
            && ours.paths.iter().all(|it| it.descendants);
        let paths = self.old_paths(theirs);
        let is_kept = |path: &SelectorPath| paths.iter().flatten().any(|it| it == path);
        self.has_same_fields(old, new)
            && (self.is_same(ours, theirs) || (is_all_selected && ours.paths.iter().all(is_kept)))
    }

    fn has_same_fields(&self, old: ConstraintId, new: ConstraintId) -> bool {
        let (ours, theirs) = (&self.old.schema[old].fields, &self.new.schema[new].fields);
        ours.len() == theirs.len()
            && ours.iter().zip(theirs).all(|(ours, theirs)| self.is_same(ours, theirs))
    }

    fn is_same(&self, old: &Selector, new: &Selector) -> bool {
        let paths: Option<Vec<SelectorPath>> = self.old_paths(new).into_iter().collect();
        paths.is_some_and(|paths| {
            paths.iter().all(|it| old.paths.contains(it))
                && old.paths.iter().all(|it| paths.contains(it))
        })
    }

    /// A keyref sees the keys of every element inside its own, so each element that had the old key
    /// must have the new one, and no other may.
    pub(super) fn note_moved_keys(&mut self) {
        let (old, new) = (self.old.schema, self.new.schema);
        let keyed = self.graph.visits().filter_map(|(_, visit)| {
            let Pair::Elements { old: ours, new: theirs } = visit.pair else { return None };
            let (ours, theirs) =
                (&old[ours].constraints, theirs.map_or(&[][..], |it| &new[it].constraints));
            let sets = (FxHashSet::from_iter(ours), FxHashSet::from_iter(theirs));
            (ours.len() + theirs.len() > 0).then_some(sets)
        });
        let keyed: Vec<_> = keyed.collect();
        for &KeptKeyref { visit, keyref, old_key, new_key } in &self.kept_keyrefs {
            if keyed
                .iter()
                .any(|(ours, theirs)| ours.contains(&old_key) != theirs.contains(&new_key))
            {
                self.notes.push(Note::new(visit, Reason::KeysElsewhere { keyref }));
            }
        }
    }
}
