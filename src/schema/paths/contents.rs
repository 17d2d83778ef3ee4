//! What can stand in an element, whichever of its possible types it has.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::Methods;
use crate::names::NameId;
use crate::schema::{AttributeId, Components, ElementId, Origin, Term, TypeId, WildcardId};

/// How many types, particles and declarations may be gone through for all the paths of a schema.
/// Beyond that nothing more is known, and nothing more is said.
const BUDGET: usize = 20_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Declaration {
    Element(ElementId),
    Attribute(AttributeId),
}

impl Declaration {
    pub fn name(self, schema: &Components) -> NameId {
        match self {
            Declaration::Element(id) => schema[id].name,
            Declaration::Attribute(id) => schema[id].name,
        }
    }

    pub fn origin(self, schema: &Components) -> &Origin {
        match self {
            Declaration::Element(id) => &schema[id].origin,
            Declaration::Attribute(id) => &schema[id].origin,
        }
    }

    pub fn is_attribute(self) -> bool {
        matches!(self, Declaration::Attribute(_))
    }

    pub fn is_abstract(self, schema: &Components) -> bool {
        matches!(self, Declaration::Element(id) if schema[id].is_abstract)
    }
}

/// A type, and with it those that `xsi:type` could put in its place.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct DeclaredType {
    pub ty: TypeId,
    pub blocked: Methods,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Depth {
    Children,
    Descendants,
}

#[derive(Default)]
pub(super) struct Contents {
    /// Elements and attributes, abstract ones too, in the order in which they were met.
    pub declarations: Vec<Declaration>,
    pub element_wildcards: Vec<WildcardId>,
    pub attribute_wildcards: Vec<WildcardId>,
    by_name: FxHashMap<NameId, Vec<Declaration>>,
}

impl Contents {
    pub fn named(&self, name: NameId) -> &[Declaration] {
        self.by_name.get(&name).map_or(&[], |it| it)
    }
}

pub(super) struct ContentsCache<'s> {
    pub schema: &'s Components,
    /// The types that are derived directly from each.
    derived: FxHashMap<TypeId, Vec<TypeId>>,
    known: FxHashMap<(Vec<DeclaredType>, Depth), Rc<Contents>>,
    spent: usize,
}

impl<'s> ContentsCache<'s> {
    pub fn new(schema: &'s Components) -> ContentsCache<'s> {
        let mut derived: FxHashMap<TypeId, Vec<TypeId>> = FxHashMap::default();
        // `xs:anyType` allows everything by itself.
        for (id, ty) in schema.types.iter().filter(|(_, ty)| ty.base != TypeId::ANY) {
            derived.entry(ty.base).or_default().push(id);
        }
        ContentsCache { schema, derived, known: FxHashMap::default(), spent: 0 }
    }

    /// `None` once the budget is spent.
    pub fn spend(&mut self, work: usize) -> Option<()> {
        self.spent = self.spent.saturating_add(work);
        (self.spent <= BUDGET).then_some(())
    }

    pub fn types_of(&self, element: ElementId) -> impl Iterator<Item = DeclaredType> + use<'s> {
        let (schema, element) = (self.schema, &self.schema[element]);
        let types = [element.ty].into_iter().chain(element.alternatives.iter().map(|it| it.ty));
        types.map(move |ty| {
            let own = schema[ty].complex().map_or(Methods::NONE, |it| it.block);
            DeclaredType { ty, blocked: element.block.union(own) }
        })
    }

    pub fn contents(&mut self, mut types: Vec<DeclaredType>, depth: Depth) -> Option<Rc<Contents>> {
        self.spend(types.len())?;
        types.sort_by_key(|it| it.ty);
        types.dedup();
        let key = (types, depth);
        if let Some(known) = self.known.get(&key) {
            return Some(known.clone());
        }
        let contents = Rc::new(self.gather(key.0.clone(), depth)?);
        self.known.insert(key, contents.clone());
        Some(contents)
    }

    fn gather(&mut self, mut pending: Vec<DeclaredType>, depth: Depth) -> Option<Contents> {
        let schema = self.schema;
        let mut contents = Contents::default();
        let (mut seen_types, mut seen_terms, mut seen) =
            (FxHashSet::default(), FxHashSet::default(), FxHashSet::default());
        let mut terms = Vec::new();
        while let Some(declared) = pending.pop() {
            if !seen_types.insert(declared) {
                continue;
            }
            let derived = self.derived.get(&declared.ty).into_iter().flatten();
            let allowed = derived.filter(|&&ty| !declared.blocked.contains(schema[ty].method));
            pending.extend(allowed.map(|&ty| DeclaredType { ty, ..declared }));
            self.spend(1)?;
            let Some(complex) = schema[declared.ty].complex() else { continue };
            self.spend(complex.attributes.uses.len())?;
            let attributes = complex
                .attributes
                .uses
                .iter()
                .map(|&it| Declaration::Attribute(schema[it].declaration));
            contents.declarations.extend(attributes.filter(|&it| seen.insert(it)));
            contents.attribute_wildcards.extend(complex.attributes.wildcard);
            if let Some(content) = schema[declared.ty].element_content() {
                terms.extend(content.open.map(|open| Term::Wildcard(open.wildcard)));
                terms.push(content.particle.term);
            }
            while let Some(term) = terms.pop() {
                self.spend(1)?;
                match term {
                    _ if !seen_terms.insert(term) => {}
                    Term::Group(group) => {
                        terms.extend(schema[group].particles.iter().rev().map(|it| it.term))
                    }
                    Term::Wildcard(wildcard) => contents.element_wildcards.push(wildcard),
                    Term::Element(head) => {
                        self.spend(schema[head].substitutes.len())?;
                        let elements =
                            [head].into_iter().chain(schema[head].substitutes.iter().copied());
                        for element in elements.filter(|&it| seen.insert(Declaration::Element(it)))
                        {
                            contents.declarations.push(Declaration::Element(element));
                            if depth == Depth::Descendants && !schema[element].is_abstract {
                                pending.extend(self.types_of(element));
                            }
                        }
                    }
                }
            }
        }
        // What is kept costs memory as well.
        self.spend(16 * contents.declarations.len())?;
        for &declaration in &contents.declarations {
            contents.by_name.entry(declaration.name(schema)).or_default().push(declaration);
        }
        Some(contents)
    }
}
