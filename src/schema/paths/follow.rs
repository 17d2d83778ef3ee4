//! One expression's steps, from declarations to declarations.

use std::ops::Range;
use std::rc::Rc;

use super::contents::{Contents, ContentsCache, Declaration, DeclaredType, Depth};
use crate::model::{Methods, Process};
use crate::names::{NameId, ns};
use crate::schema::{Components, ElementId, TypeId};
use crate::xpath::{Axis, Navigator, PathStep, StepTest};

/// How many steps back a selection remembers its parents.
const REMEMBERED_LEVELS: usize = 32;

/// The element that an expression is about.
#[derive(Clone, Copy)]
pub(super) enum Subject<'a> {
    /// Any element of this type, or of one derived from it.
    Type(TypeId),
    Elements(&'a [ElementId]),
    /// As an alternative sees it: with its own and inherited attributes, and no content.
    StartTag(ElementId),
}

/// The nodes that a path may select.
#[derive(Clone)]
pub(super) struct Selection {
    has_subject: bool,
    declarations: Rc<[Declaration]>,
    /// There may also be elements of which the schema says nothing.
    has_unknown: bool,
    /// What they are all children or attributes of, if that is known.
    parents: Option<Rc<Selection>>,
}

impl Default for Selection {
    fn default() -> Selection {
        Selection { has_unknown: true, ..Selection::of([]) }
    }
}

impl Selection {
    fn of(declarations: impl Into<Rc<[Declaration]>>) -> Selection {
        Selection {
            has_subject: false,
            declarations: declarations.into(),
            has_unknown: false,
            parents: None,
        }
    }

    pub fn subject() -> Selection {
        Selection { has_subject: true, ..Selection::of([]) }
    }

    fn is_subject(&self) -> bool {
        self.has_subject && self.declarations.is_empty() && !self.has_unknown
    }

    fn is_empty(&self) -> bool {
        !self.has_subject && self.declarations.is_empty() && !self.has_unknown
    }

    fn with_parents(self, parents: &Selection) -> Selection {
        let levels = std::iter::successors(Some(parents), |it| it.parents.as_deref()).count();
        Selection {
            parents: (levels < REMEMBERED_LEVELS).then(|| Rc::new(parents.clone())),
            ..self
        }
    }
}

/// What following one expression found.
#[derive(Default)]
pub(super) struct Trace {
    /// The place of each step that has a name, with a declaration that it selects.
    #[cfg_attr(not(any(test, feature = "cli")), allow(dead_code, reason = "only an editor asks"))]
    pub selected: Vec<(Range<usize>, Declaration)>,
    pub dead_ends: Vec<DeadEnd>,
}

/// A step that can select nothing.
pub(super) struct DeadEnd {
    pub place: Range<usize>,
    pub cause: Cause,
}

pub(super) enum Cause {
    /// A leading `/`. Its focus may be the subject, or something in it.
    Root {
        from_subject: bool,
    },
    /// A step up or sideways from the subject.
    Outside,
    /// A step into the content, in the test of an alternative.
    ContentOfStartTag,
    /// A step up, sideways or to the node itself, that meets no such name.
    NoSuchRelative,
    NotDeclared(Undeclared),
}

/// A step down that no declaration matches.
pub(super) struct Undeclared {
    pub is_attribute: bool,
    pub namespace: Option<String>,
    pub local: Option<String>,
    pub depth: Depth,
    /// What is there instead.
    pub contents: Rc<Contents>,
    /// Something of that name may be there nonetheless.
    pub has_wildcard: bool,
    /// What has the same local name, in another namespace.
    pub namesake: Option<Declaration>,
}

/// A name test, with a part that is `None` for a wildcard.
#[derive(Clone, Copy, Default)]
struct Wanted<'e> {
    is_attribute: bool,
    namespace: Option<&'e str>,
    local: Option<&'e str>,
}

impl Wanted<'_> {
    fn is_whole_name(self) -> bool {
        self.namespace.is_some() && self.local.is_some()
    }

    /// `None` also for a name that the schema never mentions.
    fn name(self, schema: &Components) -> Option<NameId> {
        schema.names.find(schema.names.find_namespace(self.namespace?)?, self.local?)
    }

    fn matches(self, declaration: Declaration, schema: &Components) -> bool {
        let (namespace, local) = schema.names.expand(declaration.name(schema));
        declaration.is_attribute() == self.is_attribute
            && self.local.is_none_or(|it| it == local)
            && self.namespace.is_none_or(|it| it == namespace)
            && !declaration.is_abstract(schema)
    }

    fn global(self, schema: &Components) -> Option<Declaration> {
        let name = self.name(schema)?;
        match self.is_attribute {
            true => schema.globals.attributes.get(&name).map(|&it| Declaration::Attribute(it)),
            false => schema.globals.elements.get(&name).map(|&it| Declaration::Element(it)),
        }
    }
}

pub(super) struct Follower<'f, 's> {
    schema: &'s Components,
    cache: &'f mut ContentsCache<'s>,
    subject: Subject<'f>,
    trace: Trace,
}

impl Navigator for Follower<'_, '_> {
    type Nodes = Selection;

    fn step(&mut self, from: &Selection, step: &PathStep<'_>) -> Selection {
        let selection = self.follow(from, step).unwrap_or_default();
        if let (StepTest::Name { local: Some(_), .. }, Some(place)) = (step.test, &step.place) {
            let own = match self.subject {
                Subject::Elements(elements) if selection.has_subject => elements,
                _ => &[],
            };
            let own = own.iter().map(|&it| Declaration::Element(it));
            let selected = selection.declarations.iter().copied().chain(own);
            self.trace.selected.extend(selected.map(|it| (place.clone(), it)));
        }
        selection
    }

    fn root(&mut self, from: &Selection, place: Range<usize>) -> Selection {
        self.trace
            .dead_ends
            .push(DeadEnd { place, cause: Cause::Root { from_subject: from.is_subject() } });
        Selection::default()
    }

    fn union(&mut self, parts: Vec<Selection>) -> Selection {
        if self.cache.spend(parts.iter().map(|it| it.declarations.len()).sum()).is_none() {
            return Selection::default();
        }
        let mut declarations: Vec<_> =
            parts.iter().flat_map(|it| it.declarations.iter().copied()).collect();
        declarations.sort_unstable();
        declarations.dedup();
        Selection {
            has_subject: parts.iter().any(|it| it.has_subject),
            has_unknown: parts.is_empty() || parts.iter().any(|it| it.has_unknown),
            ..Selection::of(declarations)
        }
    }
}

impl<'f, 's> Follower<'f, 's> {
    pub fn new(cache: &'f mut ContentsCache<'s>, subject: Subject<'f>) -> Follower<'f, 's> {
        Follower { schema: cache.schema, cache, subject, trace: Trace::default() }
    }

    pub fn finish(self) -> Trace {
        self.trace
    }

    /// Nothing is known after a dead end, so that one mistake gives one warning.
    fn dead_end(&mut self, step: &PathStep<'_>, cause: Cause) -> Option<Selection> {
        self.trace.dead_ends.push(DeadEnd { place: step.place.clone()?, cause });
        None
    }

    /// `None` if nothing is known.
    fn follow(&mut self, from: &Selection, step: &PathStep<'_>) -> Option<Selection> {
        use Axis::*;
        let is_start_tag = matches!(self.subject, Subject::StartTag(_));
        let wanted = match (step.axis, step.test) {
            (
                Parent | Ancestor | Following | FollowingSibling | Preceding | PrecedingSibling,
                _,
            ) if from.is_subject() => {
                return self.dead_end(step, Cause::Outside);
            }
            (Child | Descendant, _) if is_start_tag && from.is_subject() => {
                return self.dead_end(step, Cause::ContentOfStartTag);
            }
            (_, StepTest::Other) | (Namespace, _) => return None,
            (_, StepTest::AnyNode) => None,
            (_, StepTest::Name { is_attribute, namespace, local }) => {
                Some(Wanted { is_attribute, namespace, local })
            }
        };
        let candidates = match (step.axis, wanted) {
            (Child | Attribute, Some(wanted)) => {
                return Some(
                    self.step_down(from, step, wanted, Depth::Children)?.with_parents(from),
                );
            }
            (Descendant, Some(wanted)) => {
                return self.step_down(from, step, wanted, Depth::Descendants);
            }
            (Child, None) => self.below(from, Depth::Children)?.with_parents(from),
            (Descendant, None) => self.below(from, Depth::Descendants)?,
            (Attribute | Namespace, _) => return None,
            (Itself, _) => from.clone(),
            (DescendantOrSelf, _) if is_start_tag => from.clone(),
            (DescendantOrSelf, _) => self.with_descendants(from)?,
            (AncestorOrSelf, _) if from.is_subject() => from.clone(),
            (Parent, _) if let Some(parents) = &from.parents => Selection::clone(parents),
            (FollowingSibling | PrecedingSibling, _) if let Some(parents) = &from.parents => {
                self.below(parents, Depth::Children)?.with_parents(parents)
            }
            // Wherever it leads, it stays inside the subject.
            _ => {
                let inside = self.with_descendants(&Selection::subject())?;
                self.union(vec![inside, from.clone()])
            }
        };
        let Some(wanted) = wanted else { return Some(candidates) };
        match self.filter(candidates, wanted)? {
            selection if selection.is_empty() => self.dead_end(step, Cause::NoSuchRelative),
            selection => Some(selection),
        }
    }

    fn contents(&mut self, from: &Selection, depth: Depth) -> Option<Rc<Contents>> {
        let mut types = Vec::new();
        let own = match &self.subject {
            _ if !from.has_subject => &[],
            Subject::Type(ty) => {
                types.push(DeclaredType { ty: *ty, blocked: Methods::NONE });
                &[]
            }
            Subject::Elements(elements) => *elements,
            Subject::StartTag(element) => std::slice::from_ref(element),
        };
        let elements = from.declarations.iter().filter_map(|it| match it {
            Declaration::Element(element) => Some(element),
            Declaration::Attribute(_) => None,
        });
        types.extend(own.iter().chain(elements).flat_map(|&it| self.cache.types_of(it)));
        self.cache.contents(types, depth)
    }

    /// All elements below `from`.
    fn below(&mut self, from: &Selection, depth: Depth) -> Option<Selection> {
        let contents = self.contents(from, depth)?;
        Some(Selection {
            has_unknown: from.has_unknown || !contents.element_wildcards.is_empty(),
            ..Selection::of(self.matching(&contents.declarations, Wanted::default())?)
        })
    }

    fn with_descendants(&mut self, from: &Selection) -> Option<Selection> {
        let descendants = self.below(from, Depth::Descendants)?;
        Some(self.union(vec![from.clone(), descendants]))
    }

    fn matching(&mut self, among: &[Declaration], wanted: Wanted<'_>) -> Option<Vec<Declaration>> {
        self.cache.spend(among.len())?;
        Some(among.iter().copied().filter(|&it| wanted.matches(it, self.schema)).collect())
    }

    fn filter(&mut self, candidates: Selection, wanted: Wanted<'_>) -> Option<Selection> {
        let declarations = self.matching(&candidates.declarations, wanted)?.into();
        let has_subject = candidates.has_subject && self.subject_may_be(wanted)?;
        Some(Selection { has_subject, declarations, ..candidates })
    }

    fn subject_may_be(&mut self, wanted: Wanted<'_>) -> Option<bool> {
        let schema = self.schema;
        let matches = |element| wanted.matches(Declaration::Element(element), schema);
        Some(match self.subject {
            Subject::StartTag(element) => matches(element),
            Subject::Elements(elements) => elements.iter().copied().any(matches),
            Subject::Type(_) if wanted.local.is_none() => !wanted.is_attribute,
            Subject::Type(ty) => {
                self.cache.spend(schema.elements.len())?;
                let is_related = |other: TypeId| {
                    schema.ancestry(ty).any(|it| it == other)
                        || schema.ancestry(other).any(|it| it == ty)
                };
                let mut named = schema.elements.ids().filter(|&it| matches(it));
                named.any(|element| self.cache.types_of(element).any(|it| is_related(it.ty)))
            }
        })
    }

    fn step_down(
        &mut self,
        from: &Selection,
        step: &PathStep<'_>,
        wanted: Wanted<'_>,
        depth: Depth,
    ) -> Option<Selection> {
        let schema = self.schema;
        let contents = self.contents(from, depth)?;
        let mut declared = match wanted.name(schema) {
            Some(name) => self.matching(contents.named(name), wanted)?,
            None if wanted.is_whole_name() => Vec::new(),
            None => self.matching(&contents.declarations, wanted)?,
        };
        if let Subject::StartTag(_) = self.subject {
            self.cache.spend(schema.attribute_uses.len())?;
            let inheritable = schema
                .attribute_uses
                .iter()
                .filter(|(_, it)| it.inheritable)
                .map(|(_, it)| it.declaration);
            let global =
                schema.globals.attributes.values().copied().filter(|&it| schema[it].inheritable);
            let inherited = inheritable.chain(global).map(Declaration::Attribute);
            declared.extend(inherited.filter(|&it| wanted.matches(it, schema)));
        }
        let is_xsi = wanted.is_attribute && wanted.namespace.is_none_or(|it| it == ns::XSI);
        let has_wildcard =
            from.has_unknown || is_xsi || self.wildcard_allows(&contents, wanted, depth)?;
        declared.extend(wanted.global(schema).filter(|it| has_wildcard && !it.is_abstract(schema)));
        if !declared.is_empty() || has_wildcard && !wanted.is_whole_name() || is_xsi {
            return Some(Selection { has_unknown: has_wildcard, ..Selection::of(declared) });
        }
        let by_local_name = Wanted { namespace: None, ..wanted };
        let namesakes = match wanted.local {
            Some(_) => self.matching(&contents.declarations, by_local_name)?,
            None => Vec::new(),
        };
        let undeclared = Undeclared {
            is_attribute: wanted.is_attribute,
            namespace: wanted.namespace.map(str::to_owned),
            local: wanted.local.map(str::to_owned),
            depth,
            contents,
            has_wildcard,
            namesake: namesakes.first().copied(),
        };
        self.dead_end(step, Cause::NotDeclared(undeclared));
        // The rest of the path most likely lacks its namespace too, and one edit can mend it all.
        (!namesakes.is_empty() && !has_wildcard).then(|| Selection::of(namesakes))
    }

    fn wildcard_allows(
        &mut self,
        contents: &Contents,
        wanted: Wanted<'_>,
        depth: Depth,
    ) -> Option<bool> {
        let schema = self.schema;
        let wildcards = if wanted.is_attribute {
            &contents.attribute_wildcards
        } else {
            &contents.element_wildcards
        };
        // Below what a wildcard allows, there can be anything.
        let Some(uri) = wanted.namespace.filter(|_| depth == Depth::Children) else {
            return Some(!wildcards.is_empty());
        };
        self.cache.spend(wildcards.len())?;
        let (namespace, name) = (schema.names.find_namespace(uri), wanted.name(schema));
        let is_undeclared = wanted.is_whole_name()
            && wanted.global(schema).is_none()
            && schema.documents.iter().any(|it| Some(it.target_namespace) == namespace);
        Some(wildcards.iter().map(|&it| &schema[it]).any(|wildcard| {
            wildcard.allowed.allows_namespace(namespace)
                && name.is_none_or(|name| !wildcard.allowed.not_names.contains(&name))
                && !(wildcard.process == Process::Strict && is_undeclared)
        }))
    }
}
