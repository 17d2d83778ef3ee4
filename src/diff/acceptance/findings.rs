//! From the notes of a walk to findings, each with its subject, its path and its likely causes.

use rustc_hash::{FxHashMap, FxHashSet};

use super::constraints::may_be_field;
use super::{Note, NoteKind, Pair, Step, VisitId, Walk};
use crate::diagnostic::quoted;
use crate::diff::key::{Key, Side};
use crate::diff::{Finding, Verdict};
use crate::schema::{ConstraintId, Parent, Term, TypeId, Variety};

/// A longer path is shown by its end.
const SHOWN_STEPS: usize = 24;

pub(in crate::diff) struct Outcome {
    /// In the order of a document.
    pub found: Vec<Found>,
    /// Old named types, and the new ones that the same elements and attributes have.
    pub successors: FxHashMap<Key, Vec<Key>>,
}

pub(in crate::diff) struct Found {
    pub finding: Finding,
    /// The finding without its subject.
    pub predicate: String,
    /// The components that make up what was compared, the nearest first.
    pub suspects: Vec<Key>,
    pub switch: Option<Switch>,
    /// Names that the cause is likely to mention.
    pub clues: Vec<String>,
}

/// The types that were compared have different names.
pub(in crate::diff) struct Switch {
    /// The old one, if it has a name.
    pub from: Option<Key>,
    /// The components with declarations that have gone from the one to the other.
    pub by: Vec<Key>,
}

impl Walk<'_> {
    pub(super) fn finish(mut self) -> Outcome {
        let mut successors: FxHashMap<Key, Vec<Key>> = FxHashMap::default();
        let mut replaced = FxHashSet::default();
        for visit in &self.visits {
            if let Pair::Types(old, new, _) = visit.pair {
                replaced.insert(old);
                if let (Some(old), Some(new)) = (named(self.old, old), named(self.new, new)) {
                    let known = successors.entry(old).or_default();
                    known.extend((!known.contains(&new)).then_some(new));
                }
            }
        }
        let (order, mut notes) = (self.document_order(), std::mem::take(&mut self.notes));
        notes.sort_by_key(|note| order[note.visit]);
        let found = notes.into_iter().filter_map(|mut note| {
            let verdict = match note.kind {
                NoteKind::Sure(verdict) => verdict,
                NoteKind::Unreplaced(ty) if replaced.contains(&ty) => return None,
                NoteKind::Unreplaced(_) => Verdict::Breaking,
                NoteKind::Shift => {
                    note.predicate += &format!(", which {} may see", self.watcher(note.visit)?);
                    Verdict::Undecided
                }
            };
            Some(self.found(note, verdict))
        });
        Outcome { found: found.collect(), successors }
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

    /// An identity constraint or an assertion that may depend on the values at a visit.
    fn watcher(&self, visit: VisitId) -> Option<String> {
        let schema = self.new.schema;
        if schema.constraints.len() + schema.assertions.len() == 0 {
            return None;
        }
        // What is skipped may hold any field.
        let has_children = matches!(self.visits[visit].pair, Pair::Types(ty, ..) if self.old.schema[ty].element_content().is_some());
        let subjects = self.subjects(visit);
        let is_field = |&&it: &&ConstraintId| {
            has_children || subjects.iter().any(|step| may_be_field(schema, it, step))
        };
        let (mut pending, mut seen) = (vec![visit], FxHashSet::default());
        while let Some(id) = pending.pop() {
            match self.visits[id].pair {
                Pair::Elements(_, Some(element)) => {
                    if let Some(&it) = schema[element].constraints.iter().find(is_field) {
                        return Some(format!(
                            "the constraint {}",
                            quoted(&schema.show(schema[it].name))
                        ));
                    }
                }
                Pair::Types(_, ty, _) => {
                    if let Some(&it) = schema[ty].complex().and_then(|it| it.assertions.first()) {
                        return Some(format!("the assertion {}", quoted(&schema[it].test.text)));
                    }
                }
                _ => {}
            }
            pending.extend(self.visits[id].parents.iter().filter(|&&it| seen.insert(it)));
        }
        // A wildcard can put any global element inside any other.
        let has_wildcard =
            schema.wildcards.iter().any(|it| it.1.parent != Parent::Type(TypeId::ANY))
                || self.known.contains_key(&Pair::Types(TypeId::ANY, TypeId::ANY, true));
        let ids: Vec<ConstraintId> = schema.constraints.ids().filter(|_| has_wildcard).collect();
        let reaches = |it: &&ConstraintId| {
            is_field(it) && schema[**it].selector.paths.iter().any(|it| it.descendants)
        };
        ids.iter()
            .find(reaches)
            .map(|&it| format!("the constraint {}", quoted(&schema.show(schema[it].name))))
    }

    /// The elements or attributes that a visit is about, the one on the shortest path first.
    fn subjects(&self, visit: VisitId) -> Vec<&Step> {
        let (mut subjects, mut pending) = (Vec::new(), vec![visit]);
        let mut seen = FxHashSet::default();
        while let Some(id) = pending.pop() {
            match &self.visits[id].step {
                Step::None | Step::XsiType(_) => {
                    pending.extend(self.visits[id].parents.iter().rev())
                }
                step => subjects.extend(seen.insert(step).then_some(step)),
            }
        }
        subjects
    }

    fn path(&self, visit: VisitId) -> String {
        let upwards =
            std::iter::successors(Some(visit), |&id| self.visits[id].parents.first().copied());
        let steps = upwards.filter_map(|id| match &self.visits[id].step {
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

    fn found(&self, note: Note, verdict: Verdict) -> Found {
        let Note { visit, predicate, mut suspects, clues, .. } = note;
        let subjects: Vec<String> = self.subjects(visit).into_iter().map(Step::name).collect();
        let message =
            subjects.first().map_or(predicate.clone(), |it| format!("{} {predicate}", quoted(it)));
        let finding = Finding { verdict, message, path: self.path(visit), subjects };
        let mut switch = None;
        match self.visits[visit].pair {
            Pair::Types(old, new, _) | Pair::Derived((old, _), (new, _))
                if named(self.old, old) != named(self.new, new) =>
            {
                let by =
                    self.visits[visit].parents.iter().flat_map(|&it| self.makers(it)).collect();
                switch = Some(Switch { from: named(self.old, old), by });
                suspects.extend(
                    parts_of(self.new, new).into_iter().filter_map(|it| self.new.owner(it)),
                );
            }
            // What a declaration blocks is part of the comparison.
            Pair::Derived(..) => {
                let visits = [&visit].into_iter().chain(&self.visits[visit].parents);
                suspects.extend(visits.flat_map(|&it| self.makers(it)));
            }
            _ => suspects.extend(self.makers(visit)),
        }
        Found { finding, predicate, suspects, switch, clues }
    }

    /// The global components that the two things of a visit are made of.
    fn makers(&self, visit: VisitId) -> Vec<Key> {
        let (old, new) = (self.old.schema, self.new.schema);
        let (ours, theirs) = match self.visits[visit].pair {
            Pair::Schemas => return Vec::new(),
            Pair::Elements(ours, theirs) => {
                (vec![Parent::Element(ours)], theirs.map(Parent::Element).into_iter().collect())
            }
            Pair::Attributes(ours, theirs) => {
                (ours.map(|it| it.places(old)).unwrap_or_default(), theirs.places(new))
            }
            Pair::Types(ours, theirs, _) | Pair::Derived((ours, _), (theirs, _)) => {
                (parts_of(self.old, ours), parts_of(self.new, theirs))
            }
        };
        let ours = ours.into_iter().filter_map(|it| self.old.owner(it));
        let mut makers: Vec<Key> =
            ours.chain(theirs.into_iter().filter_map(|it| self.new.owner(it))).collect();
        // A declaration is in another place if the content model refers to another one.
        if let (Pair::Elements(..) | Pair::Attributes(..), false) =
            (self.visits[visit].pair, makers.iter().all(|it| *it == makers[0]))
        {
            let parents = self.visits[visit]
                .parents
                .iter()
                .filter(|&&it| matches!(self.visits[it].pair, Pair::Types(..)));
            makers.extend(parents.take(1).flat_map(|&parent| self.makers(parent)));
        }
        makers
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

/// A type, and the bases, groups, items and members that go into it.
fn parts_of(side: Side, ty: TypeId) -> Vec<Parent> {
    let schema = side.schema;
    let (mut types, mut seen) = (vec![ty], FxHashSet::from_iter([ty]));
    let mut parts = Vec::new();
    while let Some(ty) = types.pop() {
        parts.push(Parent::Type(ty));
        let inner = match schema[ty].simple().map(|it| &it.variety) {
            Some(Variety::List(item)) => std::slice::from_ref(item),
            Some(Variety::Union(members)) => members,
            _ => &[],
        };
        let inner = inner.iter().copied().chain(schema.text_type(ty)).chain([schema[ty].base]);
        types.extend(inner.filter(|&it| seen.insert(it)));
    }
    let attributes = schema[ty].complex().map(|it| &it.attributes);
    parts.extend(attributes.into_iter().flat_map(|it| &it.uses).map(|&it| schema[it].parent));
    parts.extend(attributes.and_then(|it| it.wildcard).map(|it| schema[it].parent));
    let mut terms: Vec<Term> =
        schema[ty].element_content().map(|it| it.particle.term).into_iter().collect();
    let mut groups = FxHashSet::default();
    while let Some(term) = terms.pop() {
        if let Term::Group(group) = term
            && groups.insert(group)
        {
            parts.push(schema[group].parent);
            terms.extend(schema[group].particles.iter().map(|it| it.term));
        }
    }
    let mut distinct = FxHashSet::default();
    parts.retain(|&part| distinct.insert(part));
    parts
}
