//! Which documents the old schema accepts and the new one may not.
//!
//! The walk starts at each global element and pairs what the two schemas make of the same element
//! or attribute, whatever the components are called. Each pair is compared once.

mod attributes;
mod constraints;
mod content;
mod derived;
mod elements;
mod findings;
mod suspects;
mod text;
mod watchers;
mod wildcards;

use rustc_hash::FxHashMap;

use self::attributes::Binding;
use self::derived::Declared;
pub(super) use self::findings::{Found, Outcome};
use super::Verdict;
use super::key::{Key, Side};
use crate::limits::Limit;
use crate::model::SymbolSpace;
use crate::names::NameId;
use crate::schema::content::inclusion::{Bridge, Symbol};
use crate::schema::{ElementId, TypeId};

/// The whole comparison may cost as much as this many content models of the largest size.
const LARGEST_MODELS: usize = 40;

/// Two things to compare, the old one first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Pair {
    /// Above the global elements.
    Schemas,
    /// The new one is `None` where a lax wildcard takes the element undeclared.
    Elements(ElementId, Option<ElementId>),
    /// The new one only lends its type to an element of its name that a wildcard takes.
    Namesakes(ElementId, ElementId),
    Attributes(Option<Binding>, Binding),
    /// The flag is off where a fixed value stands in for all the texts of the old type.
    Types(TypeId, TypeId, bool),
    /// The types that `xsi:type` can put in the place of declared ones, given what is blocked.
    Derived(Declared, Declared),
    /// An element that lax wildcards take, and that neither schema declares.
    Undeclared,
}

type VisitId = usize;

struct Visit {
    pair: Pair,
    step: Step,
    /// The first is on a shortest path from a root.
    parents: Vec<VisitId>,
    children: Vec<VisitId>,
    /// Other visits that lead here, but only through an unlikely `xsi:type`.
    retypers: Vec<VisitId>,
}

impl Visit {
    fn new(pair: Pair, step: Step) -> Visit {
        Visit { pair, step, parents: Vec::new(), children: Vec::new(), retypers: Vec::new() }
    }
}

/// What a visit adds to the path in a document.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Step {
    None,
    Element(String),
    Attribute(String),
    XsiType(String),
}

/// Something said of the element or attribute of a visit.
struct Note {
    visit: VisitId,
    kind: NoteKind,
    predicate: String,
    /// Components that may be the cause, besides those of the visit.
    suspects: Vec<Key>,
    /// Names that the cause is likely to mention.
    clues: Vec<String>,
    /// The suspects that may be the cause without mentioning a clue.
    reshaped: Vec<Key>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum NoteKind {
    Sure(Verdict),
    /// Valid content stays so, unless a constraint or an assertion sees the difference.
    Shift(Shift),
    /// Breaking, and only because a global component was added.
    Declared,
    /// Breaking unless a type of another name has taken the place of this old one.
    Unreplaced(TypeId),
}

/// What is different about content that is still valid.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shift {
    Value,
    /// The built-in type of the same value.
    Label,
    /// The element is now nillable, which the field of a key must not be.
    Nillable,
}

const SHIFTED: NoteKind = NoteKind::Shift(Shift::Value);
const BREAKING: NoteKind = NoteKind::Sure(Verdict::Breaking);
const UNDECIDED: NoteKind = NoteKind::Sure(Verdict::Undecided);

struct Walk<'a> {
    bridge: &'a Bridge<'a>,
    old: Side<'a>,
    new: Side<'a>,
    visits: Vec<Visit>,
    known: FxHashMap<Pair, VisitId>,
    /// The visit that is being made.
    at: VisitId,
    notes: Vec<Note>,
    /// The visits to types with a wildcard that validates.
    wildcards: Vec<VisitId>,
    /// Types that an unlikely `xsi:type` leads to. They wait, so that paths take the likely way.
    postponed: Vec<(VisitId, Pair, Step)>,
    /// The old types by their bases.
    derived: FxHashMap<TypeId, Vec<TypeId>>,
    /// The global elements that only the new schema has, until a wildcard meets them.
    added: Vec<NameId>,
    /// Whether some element or attribute of the new schema refers to an ID.
    has_references: bool,
    work: usize,
}

pub(super) fn compare(bridge: &Bridge) -> Outcome {
    let mut walk = Walk::new(bridge);
    let budget = bridge.wide.limits.get(Limit::ContentModelSize).saturating_mul(LARGEST_MODELS);
    while let Some(pair) = walk.next_pair() {
        match pair {
            _ if walk.work > budget => {
                walk.note(
                    UNDECIDED,
                    "was not compared: the limit `content-model-size` is passed".to_owned(),
                );
                break;
            }
            Pair::Schemas => walk.roots(),
            Pair::Elements(old, new) => walk.elements(old, new),
            Pair::Namesakes(old, new) => walk.namesakes(old, new),
            Pair::Attributes(old, new) => walk.attributes(old, new),
            Pair::Types(old, new, with_text) => walk.types(old, new, with_text),
            Pair::Derived(old, new) => walk.derived_types(old, new),
            Pair::Undeclared => walk.undeclared(),
        }
        walk.at += 1;
    }
    walk.finish()
}

impl<'a> Walk<'a> {
    fn new(bridge: &'a Bridge<'a>) -> Walk<'a> {
        let (old, new) = (Side::old(bridge), Side::new(bridge));
        let mut derived: FxHashMap<TypeId, Vec<TypeId>> = FxHashMap::default();
        for (id, ty) in old.schema.types.iter().filter(|&(id, _)| id != TypeId::ANY) {
            derived.entry(ty.base).or_default().push(id);
        }
        let mut added = new.schema.globals.names(SymbolSpace::Element);
        added.retain(|&name| old.find(&new.key(SymbolSpace::Element, name)).is_none());
        added.sort_unstable();
        let types = new
            .schema
            .elements
            .iter()
            .map(|it| it.1.ty)
            .chain(new.schema.attributes.iter().map(|it| it.1.ty));
        let own_types = new.schema.types.ids().filter(|ty| !ty.is_builtin());
        let has_references = types
            .chain(own_types)
            .any(|ty| new.schema.datatype(ty).is_some_and(|it| it.has_idref()));
        Walk {
            bridge,
            old,
            new,
            visits: vec![Visit::new(Pair::Schemas, Step::None)],
            known: FxHashMap::default(),
            at: 0,
            notes: Vec::new(),
            wildcards: Vec::new(),
            postponed: Vec::new(),
            derived,
            added,
            has_references,
            work: 0,
        }
    }

    fn next_pair(&mut self) -> Option<Pair> {
        let next = self.at;
        if next == self.visits.len() {
            for (parent, pair, step) in std::mem::take(&mut self.postponed) {
                self.at = parent;
                match self.known.get(&pair) {
                    Some(&id) => self.visits[id].retypers.push(parent),
                    None => self.descend(pair, step),
                }
            }
            self.at = next;
        }
        self.visits.get(next).map(|visit| visit.pair)
    }

    /// Has a pair compared, as a part of the current one.
    fn descend(&mut self, pair: Pair, step: Step) {
        let id = *self.known.entry(pair).or_insert(self.visits.len());
        if id == self.visits.len() {
            self.visits.push(Visit::new(pair, step));
        }
        if self.visits[id].parents.last() != Some(&self.at) {
            self.visits[id].parents.push(self.at);
            self.visits[self.at].children.push(id);
        }
        self.work += 1;
    }

    /// The key that a global component of this name has, or would have.
    fn key_of(&self, space: SymbolSpace, symbol: Symbol) -> Option<Key> {
        let old = symbol.narrow.name.map(|name| self.old.key(space, name));
        old.or_else(|| Some(self.new.key(space, symbol.wide.name?)))
    }

    fn note(&mut self, kind: NoteKind, predicate: String) -> &mut Note {
        self.notes.push_mut(Note {
            visit: self.at,
            kind,
            predicate,
            suspects: Vec::new(),
            clues: Vec::new(),
            reshaped: Vec::new(),
        })
    }
}

impl Note {
    /// Names a global component, or a local one by its name alone, as a likely cause.
    fn concerns(&mut self, key: Key) -> &mut Note {
        self.clues.push(key.local.clone());
        self.suspects.push(key);
        self
    }
}
