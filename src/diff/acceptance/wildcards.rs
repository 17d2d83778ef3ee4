//! What becomes of a child that both content models take, where a wildcard may be what takes it.

use rustc_hash::FxHashSet;

use super::{BREAKING, NoteKind, Pair, SHIFTED, Step, UNDECIDED, Walk};
use crate::diagnostic::quoted;
use crate::model::{Methods, Process, SymbolSpace};
use crate::names::XsdVersion;
use crate::schema::content::inclusion::{Pairing, Symbol};
use crate::schema::content::{self, ChildName, Match};
use crate::schema::{Components, ElementId, Parent, TypeId, WildcardId};

/// What a child is validated against.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Governor {
    Declaration(ElementId),
    /// It has none, so XSD 1.1 gives it the type of this local element of its name.
    Namesake(ElementId),
    /// It has none, and this is how the wildcard takes that.
    Undeclared(Process),
}

fn governor(schema: &Components, parent: TypeId, term: Match, child: ChildName) -> Governor {
    let wildcard = match term {
        Match::Element(element) => return Governor::Declaration(element),
        Match::Wildcard(wildcard) => &schema[wildcard],
    };
    let global = child.name.and_then(|name| schema.globals.elements.get(&name));
    match (global, local_namesake(schema, parent, child)) {
        _ if wildcard.process == Process::Skip => Governor::Undeclared(Process::Skip),
        (Some(&global), _) => Governor::Declaration(global),
        (None, Some(local)) => Governor::Namesake(local),
        (None, None) => Governor::Undeclared(wildcard.process),
    }
}

/// In XSD 1.1 a child that a wildcard takes must have the type that its name has elsewhere in the
/// content model, or in that of a base (`cvc-complex-type` 5).
fn local_namesake(schema: &Components, parent: TypeId, child: ChildName) -> Option<ElementId> {
    let name = child.name.filter(|_| schema.version > XsdVersion::V1_0)?;
    schema.ancestry(parent).find_map(|it| content::model(schema, it)?.declared(name))
}

/// Whether a wildcard takes a global element whose type is at odds with its local namesake's.
fn clashes(schema: &Components, parent: TypeId, term: Match, child: ChildName) -> bool {
    let (Match::Wildcard(_), Governor::Declaration(global)) =
        (term, governor(schema, parent, term, child))
    else {
        return false;
    };
    local_namesake(schema, parent, child)
        .is_some_and(|local| !schema.derives(schema[global].ty, schema[local].ty, Methods::NONE))
}

impl Walk<'_> {
    pub(super) fn pairings(&mut self, pairings: &[Pairing], types: (TypeId, TypeId)) {
        let mut wildcards = FxHashSet::default();
        for pairing in pairings {
            match (pairing.narrow, pairing.wide) {
                (Match::Wildcard(old), Match::Wildcard(new)) => {
                    if wildcards.insert((old, new)) {
                        self.wildcards(old, new);
                        self.inherited_names(pairing, types);
                    }
                    if self.has_namesake(pairing.child, types) {
                        self.declared_child(pairing, types);
                    }
                }
                _ => self.declared_child(pairing, types),
            }
        }
    }

    fn has_namesake(&self, child: Symbol, (old, new): (TypeId, TypeId)) -> bool {
        local_namesake(self.old.schema, old, child.narrow).is_some()
            || local_namesake(self.new.schema, new, child.wide).is_some()
    }

    /// The names that only the bases of the new type declare, which neither model tells from others.
    fn inherited_names(&mut self, pairing: &Pairing, types: (TypeId, TypeId)) {
        let (old, new) = (self.old.schema, self.new.schema);
        let takes = |schema: &Components, term: Match, child: ChildName| {
            let Match::Wildcard(wildcard) = term else { return false };
            let allowed = &schema[wildcard].allowed;
            allowed.allows_namespace(child.namespace)
                && child.name.is_none_or(|name| !allowed.not_names.contains(&name))
        };
        let own = content::model(new, types.1);
        let bases = new.ancestry(types.1).skip(1).filter(|_| new.version > XsdVersion::V1_0);
        for name in bases.flat_map(|base| new.elements_in(base)).map(|it| new[it].name) {
            let child = self.bridge.of_wide(name);
            if own.is_some_and(|it| it.declared(name).is_none())
                && takes(old, pairing.narrow, child.narrow)
                && takes(new, pairing.wide, child.wide)
            {
                self.declared_child(&Pairing { child, ..*pairing }, types);
            }
        }
    }

    /// A child that at least one of the types names.
    fn declared_child(&mut self, pairing: &Pairing, (old_ty, new_ty): (TypeId, TypeId)) {
        let (old, new) = (self.old.schema, self.new.schema);
        let Some(key) = self.key_of(SymbolSpace::Element, pairing.child) else { return };
        let (step, name) = (Step::Element(key.local.clone()), quoted(&key.local));
        let predicate = match (
            governor(old, old_ty, pairing.narrow, pairing.child.narrow),
            governor(new, new_ty, pairing.wide, pairing.child.wide),
        ) {
            (Governor::Undeclared(Process::Strict), _) => return,
            (Governor::Declaration(ours), _) if old[ours].is_abstract => return,
            _ if clashes(old, old_ty, pairing.narrow, pairing.child.narrow) => return,
            _ if clashes(new, new_ty, pairing.wide, pairing.child.wide) => {
                format!("no longer accepts the global {name}, as it declares one of another type")
            }
            (Governor::Declaration(ours), Governor::Declaration(theirs)) => {
                return self.descend(Pair::Elements(ours, Some(theirs)), step);
            }
            (Governor::Namesake(ours), Governor::Namesake(theirs)) => {
                return self.descend(Pair::Namesakes(ours, theirs), step);
            }
            (Governor::Declaration(ours), Governor::Namesake(theirs))
                if !old[ours].nillable
                    && old[ours].value.is_none()
                    && old[ours].alternatives.is_empty()
                    && old[ours].constraints.is_empty() =>
            {
                return self.descend(Pair::Namesakes(ours, theirs), step);
            }
            (Governor::Declaration(_), Governor::Namesake(_))
            | (Governor::Namesake(_), Governor::Declaration(_)) => {
                let predicate = format!(
                    "has {name} declared in one schema, and in the other taken by a wildcard"
                );
                self.note(UNDECIDED, predicate).concerns(key);
                return;
            }
            (
                Governor::Declaration(ours) | Governor::Namesake(ours),
                Governor::Undeclared(Process::Lax),
            ) => return self.descend(Pair::Elements(ours, None), step),
            (_, Governor::Undeclared(Process::Strict)) => {
                format!("no longer accepts {name}, which has no declaration")
            }
            (Governor::Undeclared(_), Governor::Undeclared(_)) => return,
            (_, Governor::Undeclared(_)) => return self.now_skipped(&name),
            (Governor::Undeclared(_), _) => {
                format!("now validates {name}, which a wildcard let through with any content")
            }
        };
        self.note(BREAKING, predicate).concerns(key);
    }

    /// Only the types of two elements, as nothing else of the new one applies.
    pub(super) fn namesakes(&mut self, old: ElementId, new: ElementId) {
        let (old, new) = (self.old.schema[old].ty, self.new.schema[new].ty);
        self.descend(Pair::Types(old, new, true), Step::None);
        self.descend_to_derived((old, Methods::NONE), (new, Methods::NONE));
    }

    fn now_skipped(&mut self, what: &str) {
        match self.has_references {
            true => self.note(UNDECIDED, format!("now skips {what}, so IDs there no longer count")),
            false => self.note(SHIFTED, format!("now skips {what}")),
        };
    }

    /// Two wildcards that take some of the same children. The global elements of both schemas are
    /// compared as roots already.
    fn wildcards(&mut self, old: WildcardId, new: WildcardId) {
        let (ours, theirs) = (&self.old.schema[old], &self.new.schema[new]);
        if theirs.process != Process::Skip {
            self.wildcards.push(self.at);
        }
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
                self.descend(Pair::Undeclared, Step::Element("*".to_owned()));
                let (names, is_any) =
                    (&self.new.schema.names, ours.parent == Parent::Type(TypeId::ANY));
                let is_met = |&mut name: &mut _| is_any || theirs.allowed.allows(name, names);
                for name in self.added.extract_if(.., is_met).collect::<Vec<_>>() {
                    let shown = quoted(&self.new.schema.show(name));
                    let predicate = format!(
                        "now validates {shown}, which a lax wildcard let through with any content"
                    );
                    let key = self.new.key(SymbolSpace::Element, name);
                    self.note(NoteKind::Declared, predicate).concerns(key);
                }
            }
            (Process::Strict, _) => {}
        }
    }
}
