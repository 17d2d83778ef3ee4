//! Lists the top-level definitions of all documents, with `override` applied.

use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::documents::UnitLink;
use super::{Documents, Unit, duplicates, redefine};
use crate::datatype::Builtin;
use crate::diagnostic::{Fault, Span, quoted};
use crate::limits::Limit;
use crate::model::{Component, Inclusion, InclusionKind, Item, SymbolSpace};
use crate::names::{NameId, NamespaceId};
use crate::schema::Components;

pub(crate) type GlobalName = (SymbolSpace, NameId);

/// Where a definition stands. The two units differ only for a child of `override`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DefinitionSite {
    /// The unit whose namespace and defaults apply.
    pub unit: usize,
    /// The unit that holds its text.
    pub home: usize,
}

#[derive(Debug)]
pub(crate) struct Definition<'a> {
    pub key: GlobalName,
    pub component: &'a Component,
    pub site: DefinitionSite,
    /// For a child of `redefine`, the unit that is redefined.
    pub redefined_unit: Option<usize>,
    /// The definition that this one redefines.
    pub original: Option<usize>,
    /// It repeats another that counts instead, so nothing is made from it.
    pub superfluous: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Definitions<'a> {
    pub list: Vec<Definition<'a>>,
    /// The definition that each name refers to.
    pub visible: FxHashMap<GlobalName, usize>,
}

/// The components that replace others, each with the unit that holds its text.
type Overrides<'a> = Rc<BTreeMap<GlobalName, (&'a Component, usize)>>;

pub(crate) fn definitions<'a>(
    documents: &'a Documents,
    schema: &mut Components,
    faults: &mut Vec<Fault>,
) -> Definitions<'a> {
    let (listed, overridden) = (FxHashSet::default(), FxHashSet::default());
    let mut listing = DefinitionLister { schema, faults, list: Vec::new(), listed, overridden };
    listing.walk(documents);
    listing.warn_of_unused_overrides(documents);
    let mut list = listing.list;
    redefine::link(&mut list, documents, faults);
    let visible = duplicates::choose(&mut list, documents, faults);
    Definitions { list, visible }
}

struct DefinitionLister<'a, 's> {
    schema: &'s mut Components,
    faults: &'s mut Vec<Fault>,
    list: Vec<Definition<'a>>,
    listed: FxHashSet<(*const Component, NamespaceId)>,
    /// The names whose definition an override has replaced.
    overridden: FxHashSet<GlobalName>,
}

impl<'a> DefinitionLister<'a, '_> {
    /// Visits each unit once for each set of overrides that it is reached under.
    fn walk(&mut self, documents: &'a Documents) {
        // A document that is named, and also a part of another, counts only as that part.
        let inclusions = documents.units.iter().flat_map(Unit::inclusions);
        let parts: FxHashSet<usize> = inclusions.map(|(_, unit)| unit).collect();
        let mut starts = [&documents.roots[..], &documents.fallbacks].concat();
        starts.sort_by_key(|unit| parts.contains(unit));
        let (mut starts, mut queue) = (starts.into_iter(), VecDeque::new());
        let (mut reached, mut visited) = (FxHashSet::default(), FxHashSet::default());
        let mut carried = 0;
        while let Some((index, overrides)) = queue
            .pop_front()
            .or_else(|| Some((starts.find(|unit| !reached.contains(unit))?, Overrides::default())))
        {
            reached.insert(index);
            let places: Vec<Span> = overrides.values().map(|(by, _)| by.meta().span).collect();
            carried += places.len();
            if !visited.insert((index, places)) {
                continue;
            }
            let (unit, limits) = (&documents.units[index], &self.schema.limits);
            let most = limits.get(Limit::SchemaDocuments);
            // A document counts once for each way in which it is overridden.
            if visited.len() > most.saturating_add(documents.fallbacks.len())
                || carried > most.saturating_mul(200)
            {
                return self
                    .faults
                    .push(limits.passed(Limit::SchemaDocuments, unit.model.meta.head));
            }
            for &UnitLink { item, target } in &unit.links {
                let passed_on = match &unit.model.items[item] {
                    Item::Inclusion(link) => self.follow(link, (index, unit), target, &overrides),
                    _ => Overrides::default(),
                };
                queue.push_back((target, passed_on));
            }
            for component in components(&unit.model.items) {
                self.add(component, (index, unit), None, &overrides);
            }
        }
    }

    /// Takes in what an inclusion holds, and gives the overrides in force beyond it.
    fn follow(
        &mut self,
        inclusion: &'a Inclusion,
        from: (usize, &Unit),
        target: usize,
        overrides: &Overrides<'a>,
    ) -> Overrides<'a> {
        match inclusion.kind {
            InclusionKind::Include => overrides.clone(),
            InclusionKind::Redefine => {
                for component in components(&inclusion.items) {
                    self.add(component, from, Some(target), overrides);
                }
                Overrides::default()
            }
            InclusionKind::Override => {
                let mut merged = BTreeMap::new();
                for component in components(&inclusion.items) {
                    let key = self.key(component, from.1);
                    if let Some((first, _)) = merged.insert(key, (component, from.0)) {
                        self.faults.push(duplicates::clash(first, component));
                    }
                }
                merged.extend(overrides.iter());
                Rc::new(merged)
            }
        }
    }

    /// XSD has a child of `override` ignored if there is nothing of its name and kind to replace.
    fn warn_of_unused_overrides(&mut self, documents: &Documents) {
        for unit in
            documents.units.iter().filter(|it| !documents.incomplete.contains(&it.namespace))
        {
            let overrides = unit.inclusions().filter(|(it, _)| it.kind == InclusionKind::Override);
            for component in overrides.flat_map(|(it, _)| components(&it.items)) {
                let (key, name) = (self.key(component, unit), component.name());
                if !self.overridden.contains(&key) {
                    let message =
                        format!("{} overrides nothing, so it is ignored", quoted(&name.value));
                    let help = "define new components outside the `override`";
                    self.faults.push(
                        Fault::warning("unused-override", name.span, message).with_help(help),
                    );
                }
            }
        }
    }

    fn key(&mut self, component: &Component, unit: &Unit) -> GlobalName {
        (component.space(), self.schema.names.intern(unit.namespace, &component.name().value))
    }

    fn add(
        &mut self,
        written: &'a Component,
        (index, unit): (usize, &Unit),
        redefined_unit: Option<usize>,
        overrides: &Overrides<'a>,
    ) {
        let key = self.key(written, unit);
        let same_kind = |(by, _): &(&Component, usize)| {
            std::mem::discriminant(*by) == std::mem::discriminant(written)
        };
        let replacement = overrides.get(&key).copied().filter(same_kind);
        self.overridden.extend(replacement.map(|_| key));
        let (component, home) = replacement.unwrap_or((written, index));
        if !self.restates_builtin(key) && self.listed.insert((component, unit.namespace)) {
            self.list.push(Definition {
                key,
                component,
                site: DefinitionSite { unit: index, home },
                redefined_unit,
                original: None,
                superfluous: false,
            });
        }
    }

    /// The schema for schemas describes the built-in types, which no document can define.
    fn restates_builtin(&self, (space, name): GlobalName) -> bool {
        let local = self.schema.names.local(name);
        space == SymbolSpace::Type
            && self.schema.names.namespace(name) == NamespaceId::XS
            && (local == "anyType" || Builtin::from_name(local, self.schema.version).is_some())
    }
}

fn components(items: &[Item]) -> impl Iterator<Item = &Component> {
    items.iter().filter_map(|item| match item {
        Item::Component(component) => Some(component),
        _ => None,
    })
}
