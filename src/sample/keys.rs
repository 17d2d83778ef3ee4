//! Meeting identity constraints: the fields that keys need, unique values, and references.

use foldhash::HashSet;
use rustc_hash::FxHashMap;

use super::draft::{Draft, NodeId, ROOT, Slot};
use super::values::Values;
use crate::model::ConstraintKind;
use crate::names::NameId;
use crate::schema::{
    AttributeUseId, Components, IdentityConstraint, NameTest, Selector, SelectorPath, Term,
};

/// How many keys are offered to one reference, whose types may not take them all.
const OFFERS: usize = 20;
/// How far above an element the keys that may select it are looked for.
const REACH: usize = 64;

/// A path that should lead somewhere from an element.
#[derive(Clone, Copy, Debug)]
pub(super) struct Demand<'a> {
    steps: &'a [NameTest],
    attribute: Option<NameTest>,
}

fn passes(schema: &Components, test: NameTest, name: NameId) -> bool {
    match test {
        NameTest::Any => true,
        NameTest::Namespace(namespace) => schema.names.namespace(name) == namespace,
        NameTest::Name(wanted) => name == wanted,
    }
}

impl<'a> Demand<'a> {
    fn of(selector: &'a Selector) -> Option<Demand<'a>> {
        selector.paths.first().map(|path| Demand { steps: &path.steps, attribute: path.attribute })
    }

    /// Whether `term` can give the child that the path starts with.
    pub fn wants(self, schema: &Components, term: Term) -> bool {
        let Some(&test) = self.steps.first() else { return false };
        schema.leaves(term).into_iter().any(|leaf| {
            let Term::Element(element) = leaf else { return false };
            let mut members = std::iter::once(&element).chain(&schema[element].substitutes);
            members.any(|&member| passes(schema, test, schema[member].name))
        })
    }

    pub fn wants_attribute(self, schema: &Components, id: AttributeUseId) -> bool {
        self.steps.is_empty()
            && self.attribute.is_some_and(|it| passes(schema, it, schema.use_name(id)))
    }

    /// What is left to demand of a child called `name`.
    pub fn inside(self, schema: &Components, name: NameId) -> Option<Demand<'a>> {
        let (&first, steps) = self.steps.split_first()?;
        passes(schema, first, name).then_some(Demand { steps, ..self })
    }
}

/// The fields of the keys that select a node. With `targets`, also something for each of its own
/// keyrefs to refer to, and the fields of what is merely unique.
pub(super) fn demands<'a>(
    schema: &'a Components,
    draft: &Draft,
    node: NodeId,
    targets: bool,
) -> Vec<Demand<'a>> {
    let mut demands = Vec::new();
    for scope in draft.ancestry(node).take(REACH) {
        for constraint in draft[scope].constraints(schema) {
            let needs_fields = constraint.kind == ConstraintKind::Key
                || (targets && constraint.kind == ConstraintKind::Unique);
            let selects = |path| leads_to(schema, draft, scope, path, node);
            if needs_fields && constraint.selector.paths.iter().any(selects) {
                demands.extend(constraint.fields.iter().filter_map(Demand::of));
            }
        }
    }
    let referred = draft[node].constraints(schema).filter_map(|it| it.refer).filter(|_| targets);
    demands.extend(referred.filter_map(|key| Demand::of(&schema[key].selector)));
    demands
}

/// Whether the element steps of `path` lead from `scope` to `node`, which is at or below it.
fn leads_to(
    schema: &Components,
    draft: &Draft,
    scope: NodeId,
    path: &SelectorPath,
    node: NodeId,
) -> bool {
    let distance = draft[node].depth - draft[scope].depth;
    let is_named = |(node, &test): (NodeId, &NameTest)| {
        draft[node].name(schema).is_some_and(|name| passes(schema, test, name))
    };
    (distance == path.steps.len() || (path.descendants && distance > path.steps.len()))
        && draft.ancestry(node).zip(path.steps.iter().rev()).all(is_named)
}

pub(super) fn link(schema: &Components, draft: &mut Draft, values: &mut Values<'_>) {
    let mut linker = Linker { schema, draft, values };
    // From the inside out, as tables of keys rise to the elements around them.
    let scopes = linker.draft.subtree(ROOT).into_iter().rev();
    let mut tables: FxHashMap<NameId, Vec<(NodeId, Vec<Slot>)>> = FxHashMap::default();
    for scope in scopes {
        let constraints: Vec<_> = linker.draft[scope].constraints(schema).collect();
        for key in constraints.iter().filter(|it| it.refer.is_none()) {
            let rows = linker.rows(scope, key);
            linker.make_distinct(&rows);
            tables.entry(key.name).or_default().extend(rows.into_iter().map(|row| (scope, row)));
        }
        for keyref in &constraints {
            let Some(key) = keyref.refer else { continue };
            let table = tables.get(&schema[key].name).into_iter().flatten().rev();
            let is_inside = |it: &&(NodeId, _)| linker.draft.ancestry(it.0).any(|it| it == scope);
            let keys: Vec<_> = table.take_while(is_inside).map(|it| &it.1[..]).collect();
            linker.refer(&linker.rows(scope, keyref), &keys);
        }
    }
}

struct Linker<'s, 'a> {
    schema: &'s Components,
    draft: &'s mut Draft,
    values: &'s mut Values<'a>,
}

impl Linker<'_, '_> {
    /// The slots that a selector or field leads to.
    fn select(&self, from: NodeId, selector: &Selector) -> Vec<Slot> {
        let (schema, draft, mut slots) = (self.schema, &*self.draft, Vec::new());
        for node in draft.subtree(from) {
            let paths =
                selector.paths.iter().filter(|path| leads_to(schema, draft, from, path, node));
            for path in paths {
                let Some(test) = path.attribute else {
                    slots.push(Slot { node, attribute: None });
                    continue;
                };
                let present = draft[node].attributes.iter().map(|&(id, _)| id);
                let named = present.filter(|&id| passes(schema, test, schema.use_name(id)));
                slots.extend(named.map(|id| Slot { node, attribute: Some(id) }));
            }
        }
        slots.dedup();
        slots
    }

    /// The fields of each selected element that has them all.
    fn rows(&self, scope: NodeId, constraint: &IdentityConstraint) -> Vec<Vec<Slot>> {
        let row = |target: Slot| {
            let field = |field| self.select(target.node, field).first().copied();
            constraint.fields.iter().map(field).collect()
        };
        self.select(scope, &constraint.selector).into_iter().filter_map(row).collect()
    }

    /// The bytes that are the same for rows with the same values.
    fn key(&mut self, row: &[Slot]) -> Vec<u8> {
        let mut key = Vec::new();
        for &slot in row {
            let typed = self.draft.datatype(self.schema, slot).zip(self.draft.text(slot));
            let value = typed.and_then(|(datatype, text)| self.values.parse(datatype, text));
            value.inspect(|value| value.write_key(&mut key));
        }
        key
    }

    fn make_distinct(&mut self, rows: &[Vec<Slot>]) {
        let mut taken = HashSet::default();
        for row in rows {
            for &slot in row.iter().cycle().take(OFFERS * row.len()) {
                if taken.insert(self.key(row)) {
                    break;
                }
                let datatype = self
                    .draft
                    .datatype(self.schema, slot)
                    .filter(|_| !self.draft.is_fixed(self.schema, slot));
                if let Some(text) = datatype.and_then(|it| self.values.another(it, |_, _| true)) {
                    self.draft.set_text(slot, text);
                }
            }
        }
    }

    /// References that dangle take the keys in turn, since they may have to be unique themselves.
    fn refer(&mut self, references: &[Vec<Slot>], keys: &[&[Slot]]) {
        let known: HashSet<_> = keys.iter().map(|key| self.key(key)).collect();
        let mut offers = keys.iter().rev().cycle();
        for reference in references {
            let is_met = known.contains(&self.key(reference))
                || offers.by_ref().take(OFFERS).any(|key| self.copy(key, reference))
                || keys.first().is_some_and(|key| self.copy(reference, key));
            if !is_met {
                reference.iter().for_each(|&slot| self.draft.drop_if_optional(self.schema, slot));
            }
        }
    }

    /// Copies a row's texts to another row, if they are valid there.
    fn copy(&mut self, from: &[Slot], to: &[Slot]) -> bool {
        let copied = |(&from, &to): (&Slot, &Slot)| {
            let (text, datatype) = (self.draft.text(from)?, self.draft.datatype(self.schema, to)?);
            let may_change =
                self.draft.text(to) == Some(text) || !self.draft.is_fixed(self.schema, to);
            (may_change && self.values.is_valid(datatype, text)).then(|| (to, text.to_owned()))
        };
        let copies: Option<Vec<_>> = from.iter().zip(to).map(copied).collect();
        copies
            .map(|all| all.into_iter().for_each(|(to, text)| self.draft.set_text(to, text)))
            .is_some()
    }
}
