//! A content model with its groups expanded, and an index of what can begin each part.
//!
//! Every element, substitute and wildcard is an *entry*. Entries are numbered so that those which
//! can begin a node are a range, and so are those which can begin what follows a node in its
//! sequence. What may follow a particle is then a few ranges, found by walking up from it, and no
//! table of all pairs is ever made.

use std::ops::Range;

use super::bounds::Bounds;
use super::{ChildName, Match};
use crate::diagnostic::Span;
use crate::limits::with_stack;
use crate::model::Compositor;
use crate::names::{NameId, NamespaceId, XsdVersion};
use crate::schema::{Components, ElementId, ModelGroupId, Particle, Term, WildcardId};

/// A node's number in document order, so that its descendants follow it.
pub(super) type NodeId = usize;

pub(super) const ROOT: NodeId = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Leaf(Match),
    Sequence,
    Choice,
    /// Only at the root, with leaves for children.
    All,
}

#[derive(Debug)]
pub(super) struct ParticleNode {
    pub kind: Kind,
    pub span: Span,
    /// 0 if the term can be empty, whatever was written: empty rounds make up the number.
    pub min: u64,
    pub max: u64,
    pub parent: Option<NodeId>,
    /// The number after its last descendant's.
    pub end: NodeId,
    /// Whether it can begin its parent's term.
    pub is_first: bool,
    /// Whether it can end its parent's term.
    pub is_last: bool,
    /// How many of its ancestors are counted.
    pub counted_above: usize,
    /// The entries that can begin it.
    pub first: Range<usize>,
    /// The entries that can begin the rest of its sequence.
    pub next: Range<usize>,
}

impl ParticleNode {
    /// An empty sequence at the root.
    const EMPTY: ParticleNode = ParticleNode {
        kind: Kind::Sequence,
        span: Span::NONE,
        min: 0,
        max: 1,
        parent: None,
        end: 1,
        is_first: true,
        is_last: true,
        counted_above: 0,
        first: 0..0,
        next: 0..0,
    };

    pub fn bounds(&self) -> Bounds {
        Bounds { min: self.min, max: self.max }
    }

    /// Whether its bounds are other than those of `?`, `*`, `+` and once.
    pub fn is_counted(&self) -> bool {
        self.min > 1 || (self.max > 1 && self.max != Particle::UNBOUNDED)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub leaf: NodeId,
    pub term: Match,
}

/// What an entry is filed under.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Key {
    Name(NameId),
    /// A wildcard, under each namespace that it lists.
    Namespace(NamespaceId),
    /// A wildcard that lists the namespaces it leaves out.
    Other,
}

#[derive(Debug, Default)]
pub(super) struct Tree {
    pub nodes: Vec<ParticleNode>,
    pub entries: Vec<Entry>,
    /// Ranges of entries that are all allowed at once. Each entry is in exactly one.
    pub regions: Vec<Range<usize>>,
    /// Sorted.
    index: Vec<(Key, usize)>,
}

impl Tree {
    pub fn new(schema: &Components, particle: &Particle) -> Tree {
        let mut tree = Tree::default();
        tree.add(schema, particle, None);
        for id in 1..tree.nodes.len() {
            let parent = &tree[tree[id].parent.unwrap_or(ROOT)];
            tree.nodes[id].counted_above = parent.counted_above + usize::from(parent.is_counted());
        }
        tree.number_entries(schema);
        tree.build_index(schema);
        tree
    }

    pub fn empty() -> Tree {
        Tree { nodes: vec![ParticleNode::EMPTY], ..Tree::default() }
    }

    pub fn children(&self, id: NodeId) -> impl Iterator<Item = NodeId> + Clone {
        self.siblings_from(id + 1, self[id].end)
    }

    /// The siblings after a node in a sequence; none in any other group.
    pub fn rest(&self, id: NodeId) -> impl Iterator<Item = NodeId> + Clone {
        let sequence = self[id].parent.filter(|&parent| self[parent].kind == Kind::Sequence);
        self.siblings_from(self[id].end, sequence.map_or(0, |parent| self[parent].end))
    }

    fn siblings_from(&self, start: NodeId, end: NodeId) -> impl Iterator<Item = NodeId> + Clone {
        let within = move |id: NodeId| (id < end).then_some(id);
        std::iter::successors(within(start), move |&id| within(self[id].end))
    }

    /// A node and its ancestors.
    pub fn path(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(id), |&id| self[id].parent)
    }

    pub fn all_entries(&self) -> Range<usize> {
        0..self.entries.len()
    }

    /// The entries in a range that are filed under a key.
    pub fn filed(&self, key: Key, within: Range<usize>) -> impl Iterator<Item = Entry> + use<'_> {
        let start = self.index.partition_point(|&row| row < (key, within.start));
        let rows = self.index[start..].iter().take_while(move |&&row| row < (key, within.end));
        rows.map(|&(_, entry)| self.entries[entry])
    }

    /// The element entries in a range that have a child's name.
    pub fn elements(&self, child: ChildName, within: Range<usize>) -> impl Iterator<Item = Entry> {
        child.name.into_iter().flat_map(move |name| self.filed(Key::Name(name), within.clone()))
    }

    /// The wildcard entries in a range that allow a child.
    pub fn wildcards(
        &self,
        schema: &Components,
        child: ChildName,
        within: Range<usize>,
    ) -> impl Iterator<Item = Entry> {
        let keys = child.namespace.map(Key::Namespace).into_iter().chain([Key::Other]);
        keys.flat_map(move |key| self.filed(key, within.clone())).filter(move |entry| {
            matches!(entry.term, Match::Wildcard(id) if self.allows(schema, id, child))
        })
    }

    /// The entries in a range that match a child, elements first.
    pub fn matching(
        &self,
        schema: &Components,
        child: ChildName,
        within: Range<usize>,
    ) -> impl Iterator<Item = Entry> {
        self.elements(child, within.clone()).chain(self.wildcards(schema, child, within))
    }

    /// `cvc-wildcard`, for a wildcard of this model or of its open content.
    pub fn allows(&self, schema: &Components, wildcard: WildcardId, child: ChildName) -> bool {
        let allowed = &schema[wildcard].allowed;
        let is_excluded = |name| {
            allowed.not_names.contains(&name)
                || (allowed.not_defined && schema.globals.elements.contains_key(&name))
                || (allowed.not_siblings && self.declared(name).is_some())
        };
        allowed.allows_namespace(child.namespace) && !child.name.is_some_and(is_excluded)
    }

    /// Whether the constraints count an entry: XSD 1.0 leaves abstract substitutes out.
    pub fn counts(&self, schema: &Components, entry: &Entry) -> bool {
        schema.version > XsdVersion::V1_0
            || !entry.term.is_abstract(schema)
            || self[entry.leaf].kind == Kind::Leaf(entry.term)
    }

    pub fn declared(&self, name: NameId) -> Option<ElementId> {
        self.filed(Key::Name(name), self.all_entries()).find_map(|entry| entry.term.element())
    }

    fn add(&mut self, schema: &Components, particle: &Particle, parent: Option<NodeId>) {
        let id = self.nodes.len();
        let kind = match particle.term {
            Term::Element(element) => Kind::Leaf(Match::Element(element)),
            Term::Wildcard(wildcard) => Kind::Leaf(Match::Wildcard(wildcard)),
            Term::Group(group) => match schema[group].compositor {
                Compositor::Sequence => Kind::Sequence,
                Compositor::All if parent.is_none() && particle.max == 1 => Kind::All,
                // Any other `all` breaks `cos-all-limited`, and validates nothing.
                Compositor::Choice | Compositor::All => Kind::Choice,
            },
        };
        let (min, max, end) = (particle.min, particle.max, id + 1);
        self.nodes.push(ParticleNode {
            kind,
            span: particle.span,
            min,
            max,
            parent,
            end,
            ..ParticleNode::EMPTY
        });
        if let Term::Group(group) = particle.term {
            self.add_members(schema, group, id);
            self.close_group(id);
        }
    }

    /// Adds a group's particles, dissolving the groups among them that change nothing.
    fn add_members(&mut self, schema: &Components, group: ModelGroupId, parent: NodeId) {
        for member in &schema[group].particles {
            let dissolves = |inner: ModelGroupId| {
                let (kind, compositor) = (self[parent].kind, schema[inner].compositor);
                let once = (member.min, member.max) == (1, 1);
                kind == Kind::All
                    || (once && schema[inner].particles.len() == 1)
                    || (once && (kind, compositor) == (Kind::Sequence, Compositor::Sequence))
                    || (once && (kind, compositor) == (Kind::Choice, Compositor::Choice))
            };
            match member.term {
                Term::Group(inner) if !dissolves(inner) => {
                    with_stack(|| self.add(schema, member, Some(parent)));
                }
                Term::Group(inner) => with_stack(|| self.add_members(schema, inner, parent)),
                _ => self.add(schema, member, Some(parent)),
            }
        }
    }

    fn close_group(&mut self, id: NodeId) {
        self.nodes[id].end = self.nodes.len();
        let children: Vec<NodeId> = self.children(id).collect();
        let mut required = children.iter().copied().filter(|&child| self[child].min > 0);
        let can_be_empty = match self[id].kind {
            Kind::Choice => required.clone().count() < children.len(),
            _ => required.clone().next().is_none(),
        };
        if let (Kind::Sequence, Some(first)) = (self[id].kind, required.next()) {
            let last = required.next_back().unwrap_or(first);
            for child in children {
                self.nodes[child].is_first = child <= first;
                self.nodes[child].is_last = child >= last;
            }
        }
        if can_be_empty {
            self.nodes[id].min = 0;
        }
    }

    fn number_entries(&mut self, schema: &Components) {
        self.number_first(schema, ROOT);
        self.regions.push(self.all_entries());
        for id in 0..self.nodes.len() {
            if self[id].min > 0 && self.rest(id).next().is_some() {
                let start = self.entries.len();
                self.number_run(schema, self[id].end);
                self.nodes[id].next = start..self.entries.len();
                self.regions.push(start..self.entries.len());
            }
        }
    }

    /// Numbers the entries that can begin a node.
    fn number_first(&mut self, schema: &Components, id: NodeId) {
        let start = self.entries.len();
        match self[id].kind {
            Kind::Leaf(term) => {
                let substitutes = term.element().map_or(&[][..], |it| &schema[it].substitutes);
                let terms =
                    [term].into_iter().chain(substitutes.iter().map(|&it| Match::Element(it)));
                self.entries.extend(terms.map(|term| Entry { leaf: id, term }));
            }
            Kind::Sequence if self[id].end > id + 1 => {
                with_stack(|| self.number_run(schema, id + 1))
            }
            _ => {
                for child in self.children(id).collect::<Vec<_>>() {
                    with_stack(|| self.number_first(schema, child));
                }
            }
        }
        self.nodes[id].first = start..self.entries.len();
    }

    /// Numbers the members of a sequence from `start` up to the first that is required.
    fn number_run(&mut self, schema: &Components, start: NodeId) {
        let mut last = start;
        self.number_first(schema, last);
        while self[last].min == 0 && self.rest(last).next().is_some() {
            last = self[last].end;
            self.number_first(schema, last);
        }
        let mut id = start;
        while id != last {
            self.nodes[id].next = self[id].first.end..self.entries.len();
            id = self[id].end;
        }
    }

    fn build_index(&mut self, schema: &Components) {
        for (number, entry) in self.entries.iter().enumerate() {
            match entry.term {
                Match::Element(element) => {
                    self.index.push((Key::Name(schema[element].name), number))
                }
                Match::Wildcard(wildcard) if schema[wildcard].allowed.negated => {
                    self.index.push((Key::Other, number));
                }
                Match::Wildcard(wildcard) => {
                    let listed = schema[wildcard].allowed.namespaces.iter();
                    self.index.extend(listed.map(|&namespace| (Key::Namespace(namespace), number)));
                }
            }
        }
        self.index.sort_unstable();
    }
}

impl std::ops::Index<NodeId> for Tree {
    type Output = ParticleNode;

    #[inline]
    fn index(&self, id: NodeId) -> &ParticleNode {
        &self.nodes[id]
    }
}
