//! What becomes of a child that both content models take, where a wildcard may be what takes it.

use rustc_hash::FxHashSet;

use super::{BREAKING, NoteKind, Pair, Step, UNDECIDED, Walk};
use crate::diagnostic::quoted;
use crate::model::{Methods, Process, SymbolSpace};
use crate::names::XsdVersion;
use crate::schema::content::inclusion::Pairing;
use crate::schema::content::{self, ChildName, Match};
use crate::schema::{Components, ElementId, Parent, TypeId, WildcardId};

/// What a child is validated against.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Governor {
    Declaration(ElementId),
    /// It has none, and this is how the wildcard takes that.
    Undeclared(Process),
}

fn governor(schema: &Components, term: Match, child: ChildName) -> Governor {
    let wildcard = match term {
        Match::Element(element) => return Governor::Declaration(element),
        Match::Wildcard(wildcard) => &schema[wildcard],
    };
    let global = child.name.and_then(|name| schema.globals.elements.get(&name));
    match global.filter(|_| wildcard.process != Process::Skip) {
        Some(&global) => Governor::Declaration(global),
        None => Governor::Undeclared(wildcard.process),
    }
}

impl Walk<'_> {
    pub(super) fn pairings(&mut self, pairings: &[Pairing], types: (TypeId, TypeId)) {
        let mut wildcards = FxHashSet::default();
        for pairing in pairings {
            match (pairing.narrow, pairing.wide) {
                (Match::Wildcard(old), Match::Wildcard(new)) if wildcards.insert((old, new)) => {
                    self.wildcards(old, new)
                }
                (Match::Wildcard(_), Match::Wildcard(_)) => {}
                _ => self.declared_child(pairing),
            }
            self.local_type(pairing, types);
        }
    }

    /// A child that at least one of the models names.
    fn declared_child(&mut self, pairing: &Pairing) {
        let (old, new) = (self.old.schema, self.new.schema);
        let Some(key) = self.key_of(SymbolSpace::Element, pairing.child) else { return };
        let (step, name) = (Step::Element(key.local.clone()), quoted(&key.local));
        match (
            governor(old, pairing.narrow, pairing.child.narrow),
            governor(new, pairing.wide, pairing.child.wide),
        ) {
            (Governor::Undeclared(Process::Strict), _) => {}
            (Governor::Declaration(ours), _) if old[ours].is_abstract => {}
            (Governor::Declaration(ours), Governor::Declaration(theirs)) => {
                self.descend(Pair::Elements(ours, Some(theirs)), step)
            }
            (Governor::Declaration(ours), Governor::Undeclared(Process::Lax)) => {
                self.descend(Pair::Elements(ours, None), step)
            }
            (_, Governor::Undeclared(Process::Strict)) => {
                self.note(BREAKING, format!("no longer accepts {name}, which has no declaration"))
                    .concerns(key);
            }
            (_, Governor::Undeclared(_)) => self.now_skipped(&name),
            (Governor::Undeclared(_), Governor::Declaration(_)) => {
                let predicate =
                    format!("now validates {name}, which a wildcard let through with any content");
                self.note(BREAKING, predicate).concerns(key);
            }
        }
    }

    fn now_skipped(&mut self, what: &str) {
        match self.has_references {
            true => self.note(UNDECIDED, format!("now skips {what}, so IDs there no longer count")),
            false => self.note(NoteKind::Shift, format!("now skips {what}")),
        };
    }

    /// Two wildcards that take some of the same children. The global elements of both schemas are
    /// compared as roots already.
    fn wildcards(&mut self, old: WildcardId, new: WildcardId) {
        let (ours, theirs) = (&self.old.schema[old], &self.new.schema[new]);
        match (ours.process, theirs.process) {
            (Process::Skip, Process::Skip) => {}
            (_, Process::Skip) => self.now_skipped("what its wildcard takes"),
            (Process::Skip, _) => {
                _ = self.note(BREAKING, "now validates what its wildcard used to skip".to_owned())
            }
            (Process::Lax, Process::Strict) => {
                self.note(
                    BREAKING,
                    "now needs a declaration for each element that its wildcard takes".to_owned(),
                );
            }
            (Process::Lax, Process::Lax) => {
                // An undeclared element may hold anything, and that is validated laxly too.
                self.descend(
                    Pair::Types(TypeId::ANY, TypeId::ANY, true),
                    Step::Element("*".to_owned()),
                );
                let (names, is_any) =
                    (&self.new.schema.names, ours.parent == Parent::Type(TypeId::ANY));
                let is_met = |&mut name: &mut _| is_any || theirs.allowed.allows(name, names);
                for name in self.added.extract_if(.., is_met).collect::<Vec<_>>() {
                    let shown = quoted(&self.new.schema.show(name));
                    let predicate = format!(
                        "now validates {shown}, which a lax wildcard let through with any content"
                    );
                    let key = self.new.key(SymbolSpace::Element, name);
                    self.note(BREAKING, predicate).concerns(key);
                }
            }
            (Process::Strict, _) => {}
        }
    }

    /// In XSD 1.1 a child that a wildcard takes must have the type that its name has elsewhere in
    /// the content model (`cvc-complex-type` 5).
    fn local_type(&mut self, pairing: &Pairing, (old_ty, new_ty): (TypeId, TypeId)) {
        let clashes = |schema: &Components, ty: TypeId, term: Match, child: ChildName| {
            let Governor::Declaration(governing) = governor(schema, term, child) else {
                return false;
            };
            let local = schema
                .ancestry(ty)
                .find_map(|it| content::model(schema, it)?.declared(child.name?));
            local.is_some_and(|local| {
                !schema.derives(schema[governing].ty, schema[local].ty, Methods::NONE)
            })
        };
        if self.new.schema.version > XsdVersion::V1_0
            && matches!(pairing.wide, Match::Wildcard(_))
            && clashes(self.new.schema, new_ty, pairing.wide, pairing.child.wide)
            && !clashes(self.old.schema, old_ty, pairing.narrow, pairing.child.narrow)
        {
            let name = self.bridge.show(pairing.child, "elements");
            self.note(
                BREAKING,
                format!("no longer accepts the global {name}, as it declares one of another type"),
            );
        }
    }
}
