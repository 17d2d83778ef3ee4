//! The ways in which a path of an identity constraint can lead down from an element of the old schema.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::Process;
use crate::names::NameId;
use crate::schema::content::inclusion::Bridge;
use crate::schema::{
    Components, ElementId, NameTest, Parent, SelectorPath, Term, TypeId, WildcardId,
};

/// How many ways to one element are kept.
const WAYS: usize = 3;

/// What a path can select in a valid document.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reach {
    Nothing,
    /// Perhaps something in what a wildcard takes.
    Wildcard,
    Declared,
}

/// A child, with the type that its parent must have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Hop {
    pub parent_type: TypeId,
    pub element: ElementId,
}

pub(super) type Route = Vec<Hop>;

/// A path of the new schema in the names of the old one, unless the old one lacks one of them.
pub(super) fn in_old_names(bridge: &Bridge, path: &SelectorPath) -> Option<SelectorPath> {
    let carry = |test: &NameTest| match *test {
        NameTest::Any => Some(NameTest::Any),
        NameTest::Name(name) => bridge.of_wide(name).narrow.name.map(NameTest::Name),
        NameTest::Namespace(it) => {
            let uri = bridge.counterpart(bridge.wide.names.uri(it));
            bridge.narrow.names.find_namespace(uri).map(NameTest::Namespace)
        }
    };
    let attribute = match &path.attribute {
        Some(test) => Some(carry(test)?),
        None => None,
    };
    let steps = path.steps.iter().map(carry).collect::<Option<_>>()?;
    Some(SelectorPath { descendants: path.descendants, steps, attribute })
}

/// What one type declares.
#[derive(Default)]
struct Children {
    elements: Vec<ElementId>,
    wildcards: Vec<WildcardId>,
}

/// The declarations at any depth below one.
#[derive(Default)]
struct Descendants {
    /// Each with the number of the one that it is a child of, nearest to the top first.
    hops: Vec<(Option<usize>, Hop)>,
    by_name: FxHashMap<NameId, Vec<usize>>,
    /// So many of the hops pass no wildcard.
    declared: usize,
    has_wildcard: bool,
}

impl Descendants {
    fn route(&self, last: usize) -> Route {
        let numbers = std::iter::successors(Some(last), |&it| self.hops[it].0);
        let mut route: Route = numbers.map(|it| self.hops[it].1).collect();
        route.reverse();
        route
    }
}

pub(super) struct Routes<'a> {
    schema: &'a Components,
    /// The global types by their bases, at any distance.
    derived: Option<FxHashMap<TypeId, Vec<TypeId>>>,
    children: FxHashMap<TypeId, Rc<Children>>,
    descendants: FxHashMap<ElementId, Rc<Descendants>>,
}

impl<'a> Routes<'a> {
    pub fn new(schema: &'a Components) -> Routes<'a> {
        Routes {
            schema,
            derived: None,
            children: FxHashMap::default(),
            descendants: FxHashMap::default(),
        }
    }

    /// `None` is a path with a name that the schema does not know.
    pub fn reach(&mut self, from: ElementId, path: Option<&SelectorPath>) -> Reach {
        match path {
            Some(path) if !self.search(from, path, false).is_empty() => Reach::Declared,
            _ if self.descendants(from).has_wildcard => Reach::Wildcard,
            _ => Reach::Nothing,
        }
    }

    /// Some routes to each declaration that the element steps of a path select, the shortest first.
    pub fn select(&mut self, from: ElementId, path: &SelectorPath) -> Vec<Route> {
        self.search(from, path, true)
    }

    /// Some routes to a declaration.
    pub fn to(&mut self, from: ElementId, wanted: ElementId) -> Vec<Route> {
        let steps = vec![NameTest::Name(self.schema[wanted].name)];
        let mut routes =
            self.select(from, &SelectorPath { descendants: true, steps, attribute: None });
        routes.retain(|route| route.last().is_some_and(|hop| hop.element == wanted));
        routes
    }

    fn search(
        &mut self,
        from: ElementId,
        path: &SelectorPath,
        passes_wildcards: bool,
    ) -> Vec<Route> {
        let schema = self.schema;
        let passes = |test: NameTest, element: ElementId| match test {
            NameTest::Any => true,
            NameTest::Namespace(namespace) => {
                schema.names.namespace(schema[element].name) == namespace
            }
            NameTest::Name(name) => schema[element].name == name,
        };
        let (mut routes, mut steps) = (vec![Route::new()], &path.steps[..]);
        if let (true, [first, rest @ ..]) = (path.descendants, steps) {
            let all = self.descendants(from);
            let numbers = match first {
                NameTest::Name(name) => all.by_name.get(name).cloned().unwrap_or_default(),
                _ => (0..all.hops.len())
                    .filter(|&it| passes(*first, all.hops[it].1.element))
                    .collect(),
            };
            let numbers = numbers.into_iter().filter(|&it| passes_wildcards || it < all.declared);
            (routes, steps) = (numbers.map(|it| all.route(it)).collect(), rest);
        }
        for &test in steps {
            let mut ways: FxHashMap<ElementId, usize> = FxHashMap::default();
            for route in std::mem::take(&mut routes) {
                for parent_type in self.types_of(route.last().map_or(from, |hop| hop.element)) {
                    for &element in
                        self.children(parent_type).elements.iter().filter(|&&it| passes(test, it))
                    {
                        let count = ways.entry(element).or_default();
                        *count += 1;
                        routes.extend(
                            (*count <= WAYS)
                                .then(|| [&route[..], &[Hop { parent_type, element }]].concat()),
                        );
                    }
                }
            }
        }
        routes
    }

    /// Those that an alternative or `xsi:type` could give it too. What derives from `xs:anyType` is
    /// left to that type's wildcard.
    fn types_of(&mut self, element: ElementId) -> Vec<TypeId> {
        let (schema, element) = (self.schema, &self.schema[element]);
        let derived = self.derived.get_or_insert_with(|| {
            let mut derived: FxHashMap<TypeId, Vec<TypeId>> = FxHashMap::default();
            for (id, _) in schema
                .types
                .iter()
                .filter(|it| it.1.parent == Parent::Schema && it.1.element_content().is_some())
            {
                let bases = schema.ancestry(id).skip(1).filter(|&base| base != TypeId::ANY);
                bases.for_each(|base| derived.entry(base).or_default().push(id));
            }
            derived
        });
        let own: Vec<TypeId> =
            [element.ty].into_iter().chain(element.alternatives.iter().map(|it| it.ty)).collect();
        let named = own.iter().filter_map(|ty| derived.get(ty)).flatten();
        let is_concrete = |&ty: &TypeId| schema[ty].complex().is_some_and(|it| !it.is_abstract);
        own.iter().chain(named).copied().filter(is_concrete).collect()
    }

    fn children(&mut self, ty: TypeId) -> Rc<Children> {
        let schema = self.schema;
        let list = || {
            let mut children = Children::default();
            let Some(content) = schema[ty].element_content() else { return Rc::new(children) };
            children.wildcards.extend(content.open.map(|open| open.wildcard));
            for leaf in schema.leaves(content.particle.term) {
                match leaf {
                    Term::Element(it) => {
                        children.elements.extend([it].iter().chain(&schema[it].substitutes))
                    }
                    Term::Wildcard(it) => children.wildcards.push(it),
                    Term::Group(_) => {}
                }
            }
            children.elements.retain(|&it| !schema[it].is_abstract);
            Rc::new(children)
        };
        self.children.entry(ty).or_insert_with(list).clone()
    }

    fn descendants(&mut self, from: ElementId) -> Rc<Descendants> {
        if let Some(known) = self.descendants.get(&from) {
            return known.clone();
        }
        let (schema, mut all) = (self.schema, Descendants::default());
        let (mut ways, mut expanded) =
            (FxHashMap::<ElementId, usize>::default(), FxHashSet::default());
        let (mut pending, mut behind_wildcards) = (VecDeque::from([(None, from)]), Vec::new());
        let mut add = |all: &mut Descendants, pending: &mut VecDeque<_>, parent, hop: Hop| {
            let count = ways.entry(hop.element).or_default();
            *count += 1;
            if *count <= WAYS {
                pending.extend((*count == 1).then_some((Some(all.hops.len()), hop.element)));
                all.by_name.entry(schema[hop.element].name).or_default().push(all.hops.len());
                all.hops.push((parent, hop));
            }
        };
        for is_declared in [true, false] {
            while let Some((number, element)) = pending.pop_front() {
                for parent_type in
                    self.types_of(element).into_iter().filter(|&it| expanded.insert(it))
                {
                    let children = self.children(parent_type);
                    for &element in &children.elements {
                        add(&mut all, &mut pending, number, Hop { parent_type, element });
                    }
                    behind_wildcards
                        .extend(children.wildcards.iter().map(|&it| (number, parent_type, it)));
                }
            }
            if is_declared {
                (all.declared, all.has_wildcard) = (all.hops.len(), !behind_wildcards.is_empty());
                behind_wildcards.retain(|it| schema[it.2].process != Process::Skip);
                let globals = schema
                    .elements
                    .iter()
                    .filter(|it| it.1.parent == Parent::Schema && !it.1.is_abstract);
                for (element, global) in globals {
                    let taker = behind_wildcards
                        .iter()
                        .find(|it| schema[it.2].allowed.allows(global.name, &schema.names));
                    if let Some(&(number, parent_type, _)) = taker {
                        add(&mut all, &mut pending, number, Hop { parent_type, element });
                    }
                }
            }
        }
        self.descendants.entry(from).or_insert(Rc::new(all)).clone()
    }
}
