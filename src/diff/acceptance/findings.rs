//! From the notes of a walk to findings, each with its subject, its path and its likely causes.

use std::cell::LazyCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::suspects::parts_of;
use super::{Note, NoteKind, Pair, Step, Visit, VisitId, Walk};
use crate::diagnostic::quoted;
use crate::diff::key::{Key, Side};
use crate::diff::{Finding, Verdict};
use crate::schema::{Parent, TypeId};

/// A longer path is shown by its end.
const SHOWN_STEPS: usize = 24;

pub(in crate::diff) struct Outcome {
    /// In the order of a document.
    pub found: Vec<Found>,
    /// For each named type that has gone, the one that its elements and attributes now have. Of
    /// several, one that is compatible comes first, and then the most used.
    pub successors: FxHashMap<Key, Key>,
}

pub(in crate::diff) struct Found {
    pub finding: Finding,
    /// The finding without its subject.
    pub predicate: String,
    /// The components that make up what was compared, the nearest first.
    pub suspects: Vec<Key>,
    /// Names that the cause is likely to mention.
    pub clues: Vec<String>,
    /// The suspects that may be the cause without mentioning a clue.
    pub reshaped: Vec<Key>,
}

impl Walk<'_> {
    pub(super) fn finish(mut self) -> Outcome {
        let successors = self.successors();
        let (order, mut notes) = (self.document_order(), std::mem::take(&mut self.notes));
        notes.sort_by_key(|note| order[note.visit]);
        let replaced = LazyCell::new(|| self.compared_types());
        let mut found = Vec::new();
        for mut note in notes {
            let verdict = match note.kind {
                NoteKind::Sure(verdict) => verdict,
                NoteKind::Declared => {
                    found.push(self.found(&note, Verdict::Breaking, note.visit, Vec::new()));
                    continue;
                }
                NoteKind::Unreplaced(ty) if replaced.contains(&Parent::Type(ty)) => continue,
                NoteKind::Unreplaced(_) => Verdict::Breaking,
                NoteKind::Shift(shift) => {
                    let Some(watcher) = self.watcher(note.visit, shift) else { continue };
                    note.predicate += &format!(", which {watcher} may see");
                    Verdict::Undecided
                }
            };
            for (place, suspects) in self.places(note.visit, &successors) {
                found.push(self.found(&note, verdict, place, suspects));
            }
        }
        Outcome { found, successors }
    }

    /// The old types that were compared with new ones, with their parts.
    fn compared_types(&self) -> FxHashSet<Parent> {
        let parts = self.visits.iter().flat_map(|visit| match visit.pair {
            Pair::Types(old, ..) => parts_of(self.old, old),
            _ => Vec::new(),
        });
        parts.collect()
    }

    fn successors(&self) -> FxHashMap<Key, Key> {
        let is_sure = |note: &&Note| matches!(note.kind, NoteKind::Sure(_));
        let faulty: FxHashSet<VisitId> =
            self.notes.iter().filter(is_sure).map(|it| it.visit).collect();
        let mut best: FxHashMap<Key, ((bool, usize), Key)> = FxHashMap::default();
        for (id, visit) in self.visits.iter().enumerate() {
            let merit = (!faulty.contains(&id), visit.parents.len());
            if let Pair::Types(old, new, _) = visit.pair
                && let Some(old) = self.gone(old)
                && let Some(new) = named(self.new, new).filter(|_| !new.is_builtin())
                && best.get(&old).is_none_or(|&(other, _)| other < merit)
            {
                best.insert(old, (merit, new));
            }
        }
        best.into_iter().map(|(old, (_, new))| (old, new)).collect()
    }

    /// The name of an old type, if the new schema lacks it.
    fn gone(&self, ty: TypeId) -> Option<Key> {
        named(self.old, ty).filter(|key| self.new.find(key).is_none())
    }

    /// The visits at which to report a note, each with the components that may be the cause there.
    fn places(&self, visit: VisitId, successors: &FxHashMap<Key, Key>) -> Vec<(VisitId, Vec<Key>)> {
        let (Pair::Types(old, new, _) | Pair::Derived((old, _), (new, _))) =
            self.visits[visit].pair
        else {
            return vec![(visit, self.makers(visit))];
        };
        let parents = self.visits[visit].parents.iter().copied();
        if named(self.old, old) == named(self.new, new) {
            let mut suspects = self.makers(visit);
            // What a declaration blocks is part of the comparison.
            if let Pair::Derived(..) = self.visits[visit].pair {
                suspects.extend(parents.flat_map(|it| self.makers(it)));
            }
            return vec![(visit, suspects)];
        }
        let parts = parts_of(self.new, new).into_iter().filter_map(|it| self.new.owner(it));
        let parts: Vec<Key> = parts.collect();
        match self.gone(old).filter(|_| !self.is_exception(visit, successors)) {
            // The declarations have only followed the type to its new name.
            Some(gone) if successors.contains_key(&gone) => {
                vec![(visit, [gone].into_iter().chain(parts).collect())]
            }
            gone => {
                let suspects = |parent| {
                    let shared = gone.iter().chain(&parts).cloned();
                    self.switchers(parent, successors).into_iter().chain(shared).collect()
                };
                parents.map(|parent| (parent, suspects(parent))).collect()
            }
        }
    }

    /// Whether a visit compares a type that has gone with another than its successor.
    fn is_exception(&self, visit: VisitId, successors: &FxHashMap<Key, Key>) -> bool {
        let Pair::Types(old, new, _) = self.visits[visit].pair else { return false };
        let successor = named(self.old, old).and_then(|key| successors.get(&key));
        successor.is_some_and(|it| Some(it) != named(self.new, new).as_ref())
    }

    /// The components that gave a declaration another type. Inside a type that is compared with
    /// another than its successor, they are those that chose that other type.
    fn switchers(&self, declaration: VisitId, successors: &FxHashMap<Key, Key>) -> Vec<Key> {
        let (mut found, mut pending, mut seen) =
            (Vec::new(), vec![declaration], FxHashSet::default());
        while let Some(id) = pending.pop() {
            let holders = &self.visits[id].parents;
            if holders.is_empty() || !holders.iter().all(|&it| self.is_exception(it, successors)) {
                found.extend(self.makers(id));
            } else {
                let outer = holders.iter().flat_map(|&it| &self.visits[it].parents);
                pending.extend(outer.filter(|&&it| seen.insert(it)));
            }
        }
        found
    }

    /// For each visit, its place when each comes right after the one that first led to it.
    fn document_order(&self) -> Vec<usize> {
        let (mut order, mut pending, mut count) = (vec![0; self.visits.len()], vec![0], 0);
        while let Some(id) = pending.pop() {
            (order[id], count) = (count, count + 1);
            let own =
                self.visits[id].children.iter().filter(|&&it| self.visits[it].parents[0] == id);
            pending.extend(own.rev());
        }
        order
    }

    /// The elements or attributes that a visit is about, the one on the shortest path first.
    pub(super) fn subjects(&self, visit: VisitId) -> Vec<&Step> {
        let (mut subjects, mut pending) = (Vec::new(), vec![visit]);
        let (mut seen, mut passed) = (FxHashSet::default(), FxHashSet::default());
        while let Some(id) = pending.pop() {
            let Visit { step, pair, parents, .. } = &self.visits[id];
            if matches!(step, Step::Element(_) | Step::Attribute(_)) {
                subjects.extend(seen.insert(step).then_some(step));
            }
            if matches!(pair, Pair::Types(..) | Pair::Derived(..)) && passed.insert(id) {
                pending.extend(parents.iter().rev());
            }
        }
        subjects
    }

    /// A visit and those on the shortest path to it, from the inside out.
    fn upwards(&self, visit: VisitId) -> impl Iterator<Item = &Visit> {
        std::iter::successors(Some(&self.visits[visit]), |it| {
            Some(&self.visits[*it.parents.first()?])
        })
    }

    fn path(&self, visit: VisitId) -> String {
        let steps = self.upwards(visit).filter_map(|it| match &it.step {
            Step::None => None,
            Step::XsiType(name) => Some(format!("[@xsi:type='{name}']")),
            step => Some(format!("/{}", step.name())),
        });
        let mut steps: Vec<String> = steps.take(SHOWN_STEPS + 1).collect();
        if let Some(cut) = steps.get_mut(SHOWN_STEPS) {
            *cut = "…".to_owned();
        }
        steps.into_iter().rev().collect()
    }

    fn found(&self, note: &Note, verdict: Verdict, place: VisitId, suspects: Vec<Key>) -> Found {
        let Note { predicate, clues, reshaped, .. } = note;
        let subjects: Vec<String> = self.subjects(place).into_iter().map(Step::name).collect();
        let message =
            subjects.first().map_or(predicate.clone(), |it| format!("{} {predicate}", quoted(it)));
        let recurs = self.upwards(place).any(|it| it.parents.len() > 1);
        Found {
            finding: Finding { verdict, message, path: self.path(place), recurs, subjects },
            predicate: predicate.clone(),
            suspects: note.suspects.iter().cloned().chain(suspects).collect(),
            clues: clues.clone(),
            reshaped: reshaped.clone(),
        }
    }
}

impl Step {
    fn name(&self) -> String {
        match self {
            Step::Attribute(local) => format!("@{local}"),
            Step::Element(local) | Step::XsiType(local) => local.clone(),
            Step::None => String::new(),
        }
    }
}

fn named(side: Side, ty: TypeId) -> Option<Key> {
    side.schema[ty].name.and_then(|_| side.owner(Parent::Type(ty)))
}
