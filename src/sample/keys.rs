//! Meeting identity constraints: the fields that keys need, unique values, and references.

use std::collections::VecDeque;
use std::sync::OnceLock;

use foldhash::HashSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Draft, DraftId, ROOT, ValuePlace};
use super::values::Values;
use crate::model::ConstraintKind;
use crate::names::NameId;
use crate::schema::{
    AttributeUseId, Components, ConstraintId, IdentityConstraint, NameTest, Selector, SelectorPath,
    Term,
};

/// How many keys are offered to one reference, whose types may not take them all.
const OFFERS: usize = 20;
/// How far above an element the keys that may select it are looked for.
const REACH: usize = 64;

/// A path that should lead somewhere from an element.
#[derive(Clone, Copy, Debug)]
pub(super) struct RequiredPath<'a> {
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

impl<'a> RequiredPath<'a> {
    fn of(selector: &'a Selector) -> Option<RequiredPath<'a>> {
        selector
            .paths
            .first()
            .map(|path| RequiredPath { steps: &path.steps, attribute: path.attribute })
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
    pub fn inside(self, schema: &Components, name: NameId) -> Option<RequiredPath<'a>> {
        let (&first, steps) = self.steps.split_first()?;
        passes(schema, first, name).then_some(RequiredPath { steps, ..self })
    }
}

/// The keys and uniques of a schema, by the names of the elements that they may select.
#[derive(Debug, Default)]
pub(super) struct KeyIndex {
    /// `None` for those whose selector ends in a wildcard or in `.`.
    by_name: FxHashMap<Option<NameId>, Vec<ConstraintId>>,
    /// For each constraint, once it is needed: see [`steps_to_target`].
    routes: Vec<OnceLock<Vec<NameTest>>>,
}

impl KeyIndex {
    pub fn new(schema: &Components) -> KeyIndex {
        let routes = schema.constraints.ids().map(|_| OnceLock::new()).collect();
        let mut index = KeyIndex { routes, ..KeyIndex::default() };
        for (id, constraint) in schema.constraints.iter().filter(|it| it.1.refer.is_none()) {
            for path in &constraint.selector.paths {
                let name =
                    if let Some(&NameTest::Name(it)) = path.steps.last() { Some(it) } else { None };
                let listed = index.by_name.entry(name).or_default();
                listed.extend((listed.last() != Some(&id)).then_some(id));
            }
        }
        index
    }

    fn selecting(&self, name: Option<NameId>) -> impl Iterator<Item = ConstraintId> {
        let lists = name.map(Some).into_iter().chain([None]).filter_map(|it| self.by_name.get(&it));
        lists.flatten().copied()
    }
}

/// The names of the elements on a shortest way from a key's element to one that it selects.
fn steps_to_target(schema: &Components, key: &IdentityConstraint) -> Vec<NameTest> {
    let paths = &key.selector.paths;
    if let Some(direct) = paths.iter().find(|path| !path.descendants) {
        return direct.steps.clone();
    }
    let mut pending = VecDeque::from([(schema[key.owner].ty, Vec::new())]);
    let mut seen = FxHashSet::from_iter([schema[key.owner].ty]);
    while let Some((ty, steps)) = pending.pop_front() {
        let declared = schema.elements_in(ty).into_iter();
        let children =
            declared.flat_map(|it| [it].into_iter().chain(schema[it].substitutes.iter().copied()));
        for child in children.map(|it| &schema[it]).filter(|it| !it.is_abstract) {
            let starts = |path: &&SelectorPath| {
                path.steps.first().is_some_and(|&it| passes(schema, it, child.name))
            };
            if let Some(path) = paths.iter().find(starts) {
                return [steps, path.steps.clone()].concat();
            } else if seen.insert(child.ty) {
                pending.push_back((child.ty, [&steps[..], &[NameTest::Name(child.name)]].concat()));
            }
        }
    }
    Vec::new()
}

/// The fields of the keys that select a node, and with `is_retry` those of the uniques too. For each
/// of its own keys that is `needed`, also an element to refer to.
pub(super) fn demands<'a>(
    (schema, index): (&'a Components, &'a KeyIndex),
    (draft, node): (&Draft, DraftId),
    needed: &[ConstraintId],
    is_retry: bool,
) -> Vec<RequiredPath<'a>> {
    let mut demands = Vec::new();
    for id in index.selecting(draft[node].name(schema)) {
        let constraint = &schema[id];
        let selects = |scope: DraftId| {
            draft[scope].declaration().is_some_and(|it| schema[it].constraints.contains(&id))
                && constraint
                    .selector
                    .paths
                    .iter()
                    .any(|it| leads_to(schema, draft, scope, it, node))
        };
        if (is_retry || constraint.kind == ConstraintKind::Key)
            && draft.ancestry(node).take(REACH).any(selects)
        {
            demands.extend(constraint.fields.iter().filter_map(RequiredPath::of));
        }
    }
    let own = draft[node].declaration().map_or(&[][..], |it| &schema[it].constraints);
    for &key in needed.iter().filter(|key| own.contains(key)) {
        let steps =
            index.routes[key.0 as usize].get_or_init(|| steps_to_target(schema, &schema[key]));
        demands.push(RequiredPath { steps, attribute: None });
    }
    demands
}

/// Whether the element steps of `path` lead from `scope` to `node`, which is at or below it.
fn leads_to(
    schema: &Components,
    draft: &Draft,
    scope: DraftId,
    path: &SelectorPath,
    node: DraftId,
) -> bool {
    let distance = draft[node].depth - draft[scope].depth;
    let is_named = |(node, &test): (DraftId, &NameTest)| {
        draft[node].name(schema).is_some_and(|name| passes(schema, test, name))
    };
    (distance == path.steps.len() || (path.descendants && distance > path.steps.len()))
        && draft.ancestry(node).zip(path.steps.iter().rev()).all(is_named)
}

/// Returns the keys that a reference needs and that have no value for it, each with the keyref's
/// element.
pub(super) fn link(
    schema: &Components,
    draft: &mut Draft,
    values: &mut Values<'_>,
) -> Vec<(ConstraintId, DraftId)> {
    let mut lacking = Vec::new();
    let mut linker = Linker { schema, draft, values, descendants: None };
    // From the inside out, as tables of keys rise to the elements around them.
    let scopes = linker.draft.subtree(ROOT).into_iter().rev();
    let mut tables: FxHashMap<NameId, Vec<(DraftId, Vec<ValuePlace>)>> = FxHashMap::default();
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
            let is_inside = |it: &&(DraftId, _)| linker.draft.ancestry(it.0).any(|it| it == scope);
            let keys: Vec<_> = table.take_while(is_inside).map(|it| &it.1[..]).collect();
            let references = linker.rows(scope, keyref);
            if !linker.refer(&references, &keys) {
                lacking.push((key, scope));
            }
        }
    }
    lacking
}

struct Linker<'s, 'a> {
    schema: &'s Components,
    draft: &'s mut Draft,
    values: &'s mut Values<'a>,
    /// The last scope that was searched at any depth, and the elements below it by their names.
    descendants: Option<(DraftId, FxHashMap<NameId, Vec<DraftId>>)>,
}

impl Linker<'_, '_> {
    /// The elements at any depth below one that have a name.
    fn below(&mut self, from: DraftId, name: NameId) -> Vec<DraftId> {
        if self.descendants.as_ref().is_none_or(|known| known.0 != from) {
            let mut by_name: FxHashMap<NameId, Vec<DraftId>> = FxHashMap::default();
            for node in self.draft.subtree(from).into_iter().skip(1) {
                self.draft[node]
                    .name(self.schema)
                    .inspect(|&it| by_name.entry(it).or_default().push(node));
            }
            self.descendants = Some((from, by_name));
        }
        self.descendants.as_ref().and_then(|known| known.1.get(&name)).cloned().unwrap_or_default()
    }

    /// The places that a selector or field leads to.
    fn select(&mut self, from: DraftId, selector: &Selector) -> Vec<ValuePlace> {
        let (schema, mut places) = (self.schema, Vec::new());
        for path in &selector.paths {
            let (mut nodes, steps) = match (path.descendants, &path.steps[..]) {
                (true, [NameTest::Name(name), rest @ ..]) => (self.below(from, *name), rest),
                (true, steps) => (self.draft.subtree(from), steps),
                (false, steps) => (vec![from], steps),
            };
            let draft = &*self.draft;
            for &test in steps {
                let children = nodes.iter().flat_map(|&it| &draft[it].children).copied();
                let is_named = |&it: &DraftId| {
                    draft[it].name(schema).is_some_and(|it| passes(schema, test, it))
                };
                nodes = children.filter(is_named).collect();
            }
            for node in nodes {
                let Some(test) = path.attribute else {
                    places.push(ValuePlace { node, attribute: None });
                    continue;
                };
                let present = draft[node].attributes.iter().map(|&(id, _)| id);
                let named = present.filter(|&id| passes(schema, test, schema.use_name(id)));
                places.extend(named.map(|id| ValuePlace { node, attribute: Some(id) }));
            }
        }
        places.sort_unstable();
        places.dedup();
        places
    }

    /// The fields of each selected element that has them all.
    fn rows(&mut self, scope: DraftId, constraint: &IdentityConstraint) -> Vec<Vec<ValuePlace>> {
        let targets = self.select(scope, &constraint.selector);
        let row = |target: ValuePlace| {
            let field = |field| self.select(target.node, field).first().copied();
            constraint.fields.iter().map(field).collect()
        };
        targets.into_iter().filter_map(row).collect()
    }

    /// The bytes that are the same for rows with the same values.
    fn key(&mut self, row: &[ValuePlace]) -> Vec<u8> {
        let mut key = Vec::new();
        for &place in row {
            let typed = self.draft.datatype(self.schema, place).zip(self.draft.text(place));
            let value = typed.and_then(|(datatype, text)| self.values.parse(datatype, text));
            value.inspect(|value| value.write_key(&mut key));
        }
        key
    }

    fn make_distinct(&mut self, rows: &[Vec<ValuePlace>]) {
        let mut taken = HashSet::default();
        for row in rows {
            for &place in row.iter().cycle().take(OFFERS * row.len()) {
                if taken.insert(self.key(row)) {
                    break;
                }
                let datatype = self
                    .draft
                    .datatype(self.schema, place)
                    .filter(|_| !self.draft.is_fixed(self.schema, place));
                if let Some(text) = datatype.and_then(|it| self.values.another(it, |_, _| true)) {
                    self.draft.set_text(place, text);
                }
            }
        }
    }

    /// References that dangle take the keys in turn, since they may have to be unique themselves.
    /// Returns whether each was met, or could be left out.
    fn refer(&mut self, references: &[Vec<ValuePlace>], keys: &[&[ValuePlace]]) -> bool {
        if references.is_empty() {
            return true;
        }
        let mut is_settled = true;
        let known: HashSet<_> = keys.iter().map(|key| self.key(key)).collect();
        let mut offers = keys.iter().rev().cycle();
        for reference in references {
            let is_met = known.contains(&self.key(reference))
                || offers.by_ref().take(OFFERS).any(|key| self.copy(key, reference))
                || keys.first().is_some_and(|key| self.copy(reference, key));
            if !is_met {
                reference.iter().for_each(|&place| self.draft.drop_if_optional(self.schema, place));
                is_settled &= reference.iter().any(|&place| self.draft.text(place).is_none());
            }
        }
        is_settled
    }

    /// Copies a row's texts to another row, if they are valid there.
    fn copy(&mut self, from: &[ValuePlace], to: &[ValuePlace]) -> bool {
        let copied = |(&from, &to): (&ValuePlace, &ValuePlace)| {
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
