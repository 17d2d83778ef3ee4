//! Which keys the object of an element has, by its type alone.
//!
//! The elements and wildcards of a content model are numbered in the order written, and that is
//! their *rank*. Some are *free*: keys alone would lose their order. All from the first free one to
//! the last go into `$content`. In `(a, (b | c)*, d, d, e+)`:
//!
//! ```text
//! rank   0    1   2   3   4    5
//!        a    b   c   d   d    e
//! key   "a"  \__"$content"__/  "e"
//! ```
//!
//! The children of a valid element then never go back in rank. So `decode` can write each key once
//! as it streams, and `encode` gets the order back by sorting.

use std::ops::RangeInclusive;
use std::sync::OnceLock;

use foldhash::{HashMap, HashMapExt};
use rustc_hash::FxHashMap;

use super::key::{self, Key, NameOf};
use crate::limits::with_stack;
use crate::model::{Compositor, OpenMode};
use crate::names::{NameId, NamespaceId};
use crate::schema::{
    AttributeUseId, Components, Content, ElementContent, ElementId, Particle, Term, TypeId,
    WildcardId,
};

/// The shapes of one schema, each worked out at first use and once for all threads.
#[derive(Debug, Default)]
pub(crate) struct Shapes {
    types: OnceLock<Box<[OnceLock<Box<Shape>>]>>,
    roots: OnceLock<Members<ElementId>>,
}

#[derive(Debug)]
pub(super) struct Shape {
    pub body: Body,
    pub attributes: Members<AttributeUseId>,
    pub children: Members<Child>,
    /// The wildcards of the content model, with that of open content.
    pub wildcards: Vec<(WildcardId, Place)>,
    /// The rank of `$content`, if there is one.
    pub content_rank: Option<u32>,
    /// Whether a key alone may not tell which particle takes a child.
    pub is_ambiguous: bool,
}

/// What an object has besides attributes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Body {
    /// A value of this simple type.
    Value(TypeId),
    /// Mixed content that allows no child.
    Text,
    /// Text and children, all in `$content`.
    Mixed,
    /// Children, or nothing.
    Children,
}

/// Things that have a name and a key, in the order written.
#[derive(Debug)]
pub(super) struct Members<T> {
    list: Vec<Member<T>>,
    by_name: FxHashMap<NameId, u32>,
    by_key: HashMap<Box<str>, u32>,
}

#[derive(Debug)]
pub(super) struct Member<T> {
    pub name: NameId,
    pub key: Key,
    pub item: T,
}

#[derive(Debug)]
pub(super) struct Child {
    /// More than one only if its name stands twice.
    pub declarations: Vec<ElementId>,
    pub place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    /// Under a key of its own. If it may occur more than once, that holds an array.
    Key {
        rank: u32,
        max: u64,
    },
    Content,
}

/// An element or wildcard of a content model.
struct Leaf {
    term: Term,
    /// How often it may occur in all.
    max: u64,
    is_free: bool,
}

impl Shapes {
    #[inline]
    pub(super) fn get(&self, schema: &Components, ty: TypeId) -> &Shape {
        let types =
            self.types.get_or_init(|| schema.types.ids().map(|_| OnceLock::new()).collect());
        types[ty.0 as usize].get_or_init(|| Box::new(Shape::new(schema, ty)))
    }

    /// The key of a declared root, which may be a local element.
    pub(super) fn root_key(&self, schema: &Components, name: NameId) -> Key {
        let roots = self.roots(schema);
        roots.named(Some(name)).map(|root| root.key.clone()).unwrap_or_else(|| {
            let (namespace, local) = schema.names.expand(name);
            let is_alone = roots.iter().all(|root| schema.names.local(root.name) != local);
            Key::declared(NameOf::Element, (namespace, local), is_alone)
        })
    }

    /// The global elements.
    pub(super) fn roots(&self, schema: &Components) -> &Members<ElementId> {
        self.roots.get_or_init(|| {
            let mut globals: Vec<_> = schema.globals.elements.values().copied().collect();
            globals.sort_by_key(|&id| (schema[id].origin.span, id));
            let named = globals.into_iter().map(|id| (schema[id].name, id)).collect();
            Members::new(schema, NameOf::Element, named)
        })
    }
}

impl<T> Members<T> {
    fn new(schema: &Components, of: NameOf, named: Vec<(NameId, T)>) -> Members<T> {
        let has_fixed_prefix =
            |name| matches!(schema.names.namespace(name), NamespaceId::XML | NamespaceId::XSI);
        let mut counts: HashMap<&str, usize> = HashMap::new();
        for &(name, _) in named.iter().filter(|it| !has_fixed_prefix(it.0)) {
            *counts.entry(schema.names.local(name)).or_default() += 1;
        }
        let member = |(name, item)| {
            let is_alone = counts.get(schema.names.local(name)) == Some(&1);
            Member { name, key: Key::declared(of, schema.names.expand(name), is_alone), item }
        };
        let list: Vec<Member<T>> = named.into_iter().map(member).collect();
        let by_name = list.iter().map(|it| it.name).zip(0..).collect();
        let by_key = list.iter().map(|it| it.key.text.clone()).zip(0..).collect();
        Members { list, by_name, by_key }
    }

    #[inline]
    pub fn named(&self, name: Option<NameId>) -> Option<&Member<T>> {
        self.by_name.get(&name?).map(|&index| &self.list[index as usize])
    }

    #[inline]
    pub fn keyed(&self, key: &str) -> Option<&Member<T>> {
        self.by_key.get(key).map(|&index| &self.list[index as usize])
    }

    pub fn iter(&self) -> std::slice::Iter<'_, Member<T>> {
        self.list.iter()
    }

    /// Sets `key` to that of a name which a wildcard took, among these members.
    pub fn set_undeclared_key(&self, key: &mut String, of: NameOf, name: (&str, &str)) {
        key::set_undeclared(key, of, name, |key| self.keyed(key).is_some());
    }
}

impl Shape {
    fn new(schema: &Components, ty: TypeId) -> Shape {
        let complex = schema[ty].complex();
        let uses = complex.iter().flat_map(|complex| &complex.attributes.uses);
        let attributes = uses.map(|&id| (schema.use_name(id), id)).collect();
        let mut shape = Shape {
            body: schema.text_type(ty).map_or(Body::Children, Body::Value),
            attributes: Members::new(schema, NameOf::Attribute, attributes),
            children: Members::new(schema, NameOf::Element, Vec::new()),
            wildcards: Vec::new(),
            content_rank: None,
            is_ambiguous: false,
        };
        if let Some(Content::Elements(content)) = complex.map(|it| &it.content) {
            shape.add_content(schema, content);
        }
        shape
    }

    fn add_content(&mut self, schema: &Components, content: &ElementContent) {
        let mut leaves = Vec::new();
        collect_leaves(schema, &content.particle, &mut leaves);
        let is_all = matches!(content.particle.term,
            Term::Group(group) if schema[group].compositor == Compositor::All);
        let is_interleaved = content.open.is_some_and(|open| open.mode != OpenMode::Suffix)
            || (is_all && leaves.iter().any(|leaf| leaf.max > 1));
        leaves.extend(content.open.map(|open| Leaf {
            term: Term::Wildcard(open.wildcard),
            max: Particle::UNBOUNDED,
            is_free: true,
        }));
        if content.mixed {
            self.body = if leaves.is_empty() { Body::Text } else { Body::Mixed };
        }
        let first_leaves = self.name_leaves(schema, &mut leaves);
        let mut stretch = free_stretch(&leaves);
        if content.mixed || is_interleaved || (is_all && stretch.is_some()) {
            stretch = leaves.len().checked_sub(1).map(|last| 0..=last);
        }
        self.content_rank = stretch.as_ref().map(|it| *it.start() as u32);
        let place = |index: usize| match stretch.as_ref().is_some_and(|it| it.contains(&index)) {
            true => Place::Content,
            // The members of an `all` group keep the order that they come in.
            false => {
                Place::Key { rank: if is_all { 0 } else { index as u32 }, max: leaves[index].max }
            }
        };
        for (child, first_leaf) in self.children.list.iter_mut().zip(first_leaves) {
            child.item.place = place(first_leaf);
        }
        self.wildcards = wildcards(&leaves).map(|(index, id)| (id, place(index))).collect();
        self.is_ambiguous |= !self.wildcards.is_empty();
    }

    /// Lists the children, and frees the leaves that could give one key twice. Gives the first
    /// leaf of each child.
    fn name_leaves(&mut self, schema: &Components, leaves: &mut [Leaf]) -> Vec<usize> {
        let (mut children, mut first_leaves) = (Vec::<(NameId, Child)>::new(), Vec::<usize>::new());
        let mut indices = FxHashMap::default();
        for leaf in 0..leaves.len() {
            let Term::Element(head) = leaves[leaf].term else { continue };
            for element in concrete_elements(schema, head) {
                let index = *indices.entry(schema[element].name).or_insert(children.len());
                if index == children.len() {
                    let child = Child { declarations: Vec::new(), place: Place::Content };
                    children.push((schema[element].name, child));
                    first_leaves.push(leaf);
                } else {
                    self.is_ambiguous = true;
                    (leaves[first_leaves[index]].is_free, leaves[leaf].is_free) = (true, true);
                }
                let declarations = &mut children[index].1.declarations;
                if !declarations.contains(&element) {
                    declarations.push(element);
                }
            }
        }
        self.children = Members::new(schema, NameOf::Element, children);
        self.free_wildcards(schema, leaves);
        first_leaves
    }

    /// Frees the wildcards that share a name with another, or a key with a declared child.
    fn free_wildcards(&self, schema: &Components, leaves: &mut [Leaf]) {
        let all: Vec<_> = wildcards(leaves).collect();
        let mut counts: FxHashMap<WildcardId, usize> = FxHashMap::default();
        all.iter().for_each(|&(_, id)| *counts.entry(id).or_default() += 1);
        let long_keys = self.children.iter().filter(|it| it.key.text.contains(['{', ':']));
        let long_names: Vec<NameId> = long_keys.map(|it| it.name).collect();
        for (index, id) in all {
            let allowed = &schema[id].allowed;
            let overlaps = |(&other, &count): (&WildcardId, &usize)| match other == id {
                true => count > 1,
                false => allowed.overlaps(&schema[other].allowed),
            };
            leaves[index].is_free |= counts.iter().any(overlaps)
                || long_names.iter().any(|&name| allowed.allows(name, &schema.names));
        }
    }

    /// Where a child goes that a wildcard took, or could take.
    pub fn wildcard_place(
        &self,
        schema: &Components,
        namespace: Option<NamespaceId>,
    ) -> Option<Place> {
        let allows = |id: WildcardId| schema[id].allowed.allows_namespace(namespace);
        self.wildcards.iter().find(|it| allows(it.0)).map(|it| it.1)
    }
}

/// The elements that may stand for `head` in a document.
pub(super) fn concrete_elements(
    schema: &Components,
    head: ElementId,
) -> impl Iterator<Item = ElementId> {
    let all = std::iter::once(head).chain(schema[head].substitutes.iter().copied());
    all.filter(|&element| !schema[element].is_abstract)
}

fn collect_leaves(schema: &Components, particle: &Particle, leaves: &mut Vec<Leaf>) {
    let first = leaves.len();
    match particle.term {
        Term::Group(group) => {
            for particle in &schema[group].particles {
                with_stack(|| collect_leaves(schema, particle, leaves));
            }
        }
        term => leaves.push(Leaf { term, max: 1, is_free: false }),
    }
    if particle.max > 1 {
        let is_one_name = matches!(leaves[first..],
            [Leaf { term: Term::Element(element), .. }] if schema[element].substitutes.is_empty());
        for leaf in &mut leaves[first..] {
            leaf.max = leaf.max.saturating_mul(particle.max);
            leaf.is_free |= !is_one_name;
        }
    }
}

fn wildcards(leaves: &[Leaf]) -> impl Iterator<Item = (usize, WildcardId)> {
    leaves.iter().enumerate().filter_map(|(index, leaf)| match leaf.term {
        Term::Wildcard(id) => Some((index, id)),
        _ => None,
    })
}

fn free_stretch(leaves: &[Leaf]) -> Option<RangeInclusive<usize>> {
    let is_free = |leaf: &Leaf| leaf.is_free;
    Some(leaves.iter().position(is_free)?..=leaves.iter().rposition(is_free)?)
}
