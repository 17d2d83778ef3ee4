//! The global components whose definitions differ between two schemas.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::global_name::{GlobalName, Side};
use super::normal_form::{Normalizer, qname_values};
use super::prefixes::Prefixes;
use crate::compact::{PrintOptions, print_component};
use crate::diagnostic::Span;
use crate::model::{Construct, Document, Item};
use crate::schema::content::inclusion::Bridge;
use crate::schema::{Components, Origin};

/// A component's definition in the compact syntax: with those that it redefines, if any.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Definition {
    pub text: String,
    /// Without annotations.
    pub bare: String,
}

/// The old and new definition of each component that differs. The key `None` is the schema, whose
/// definition is its annotations.
pub(super) type Listing = BTreeMap<Option<GlobalName>, [Option<Definition>; 2]>;

pub(super) fn differing(bridge: &Bridge) -> Listing {
    let sides = [Side::old(bridge), Side::new(bridge)];
    let first = bridge.wide.documents.first();
    let target = first.map_or("", |it| bridge.wide.names.uri(it.target_namespace));
    let convention = first.map_or_else(Document::default, |it| Document {
        element_form: it.model.element_form,
        attribute_form: it.model.attribute_form,
        block_default: it.model.block_default,
        final_default: it.model.final_default,
        ..Document::default()
    });
    let mut prefixes = Prefixes::new(target, [sides[1], sides[0]]);
    let mut listing = Listing::new();
    for (number, side) in sides.into_iter().enumerate() {
        for (key, parts) in definitions(side, &convention, &mut prefixes) {
            let (text, bare) = parts.into_iter().map(|it| (it.text, it.bare)).unzip();
            listing.entry(key).or_default()[number] = Some(Definition { text, bare });
        }
    }
    // What one schema defines may be built into the other, as the `xml:` attributes are.
    let is_built_in = |key: &GlobalName, [old, new]: &[Option<Definition>; 2]| {
        (old.is_none() && sides[0].find(key).is_some())
            || (new.is_none() && sides[1].find(key).is_some())
    };
    listing.retain(|key, both| {
        both[0] != both[1] && !key.as_ref().is_some_and(|it| is_built_in(it, both))
    });
    listing
}

fn definitions(
    side: Side,
    convention: &Document,
    prefixes: &mut Prefixes,
) -> BTreeMap<Option<GlobalName>, Vec<Definition>> {
    let (in_force, qname_values) = (spans_in_force(side.schema), qname_values(side.schema));
    let mut found: BTreeMap<Option<GlobalName>, Vec<Definition>> =
        BTreeMap::from([(None, Vec::new())]);
    for document in &side.schema.documents {
        let namespace = side.carry(side.schema.names.uri(document.target_namespace));
        let mut normalizer =
            Normalizer { side, document, convention, prefixes, qname_values: &qname_values };
        for item in items(&document.model.items) {
            let key = match item {
                Item::Component(it) if in_force.contains(&it.meta().span) => Some(GlobalName {
                    space: it.space(),
                    local: it.name().value.clone(),
                    namespace: namespace.to_owned(),
                }),
                Item::Annotation(_) => None,
                _ => continue,
            };
            let mut item = item.clone();
            normalizer.apply(&mut item);
            found.entry(key).or_default().push(print(item, convention));
        }
    }
    let annotations = found.entry(None).or_default();
    annotations.sort_by(|a, b| a.text.cmp(&b.text));
    annotations.dedup();
    found
}

/// A document's items, with those in its `redefine` and `override`.
fn items(top: &[Item]) -> impl Iterator<Item = &Item> {
    top.iter().flat_map(|item| match item {
        Item::Inclusion(inclusion) => &inclusion.items[..],
        _ => std::slice::from_ref(item),
    })
}

/// The definitions that became components, which overridden ones and second copies did not.
fn spans_in_force(schema: &Components) -> FxHashSet<Span> {
    let origins = (schema.types.iter().map(|it| &it.1.origin))
        .chain(schema.elements.iter().map(|it| &it.1.origin))
        .chain(schema.attributes.iter().map(|it| &it.1.origin))
        .chain(schema.groups.iter().map(|it| &it.1.origin))
        .chain(schema.attribute_groups.iter().map(|it| &it.1.origin))
        .chain(schema.notations.iter().map(|it| &it.1.origin));
    origins.map(|origin: &Origin| origin.span).collect()
}

fn print(item: Item, convention: &Document) -> Definition {
    let span = Construct::from(&item).meta().span;
    let mut document = Document { items: vec![item], ..convention.clone() };
    let print = |document: &Document| {
        let text = print_component(document, span, &PrintOptions::default());
        text.map_or_else(String::new, |text| format!("{}\n", text.trim_end()))
    };
    let text = print(&document);
    document.strip_annotations();
    document.walk_mut(|node| node.meta().foreign.clear());
    Definition { text, bare: print(&document) }
}
