//! A deterministic automaton over tags as they are written, built as documents call for it.
//!
//! A node is a position in a content model. An edge says what a tag means there, under one set of
//! namespace declarations, and which node follows. All of it may be forgotten at any time.

use std::collections::HashMap;
use std::ops::{Index, IndexMut};

use foldhash::fast::RandomState;
use rustc_hash::FxHashMap;

use super::shape::{Naming, Shape, ordinary_frame};
use crate::schema::content::{self, State};
use crate::schema::{Components, TypeId};
use crate::validate::children::role;
use crate::validate::element::{Role, known_name};
use crate::validate::frame::{Frame, Holds};
use crate::validate::trail::{Tag, Trail};
use crate::validate::walk::Setting;
use crate::xml::{Literal, Skim, SkimmedName};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct NodeId(u32);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct ShapeId(u32);

/// Where two places have the same id, their prefixes mean the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::validate) struct ScopeId(u64);

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Edge {
    pub shape: ShapeId,
    pub next: NodeId,
}

pub(super) struct Node {
    /// The edges that were last looked up, the latest first. They are tried by comparing bytes.
    recent: [Edge; RECENT],
    recent_count: u8,
    pub is_mixed: bool,
    pub can_end: bool,
    /// `None` inside an element that is not assessed.
    ty: Option<TypeId>,
    pub state: State,
}

const RECENT: usize = 4;
/// Counted particles and `all` groups have more states than are worth remembering.
const MOST_NODES_OF_A_TYPE: u32 = 1024;
/// These bound the memory, to a few megabytes.
const MOST_ENTRIES: usize = 1 << 14;
const MOST_SCOPE_BYTES: usize = 1 << 20;

#[derive(Default)]
pub(in crate::validate) struct Memo {
    nodes: Vec<Node>,
    shapes: Vec<Shape>,
    node_ids: FxHashMap<(Option<TypeId>, State), NodeId>,
    node_counts: FxHashMap<Option<TypeId>, u32>,
    shape_ids: FxHashMap<(Tag, ScopeId, Role), ShapeId>,
    edges: FxHashMap<(NodeId, Tag, ScopeId), Edge>,
    scopes: Scopes,
}

/// Sets of declarations, each known by the set around it and the text of its own.
#[derive(Default)]
struct Scopes {
    ids: HashMap<Box<[u8]>, ScopeId, RandomState>,
    bytes: usize,
    last: ScopeId,
    key: Vec<u8>,
}

impl Memo {
    /// The scope inside an element that has these declarations.
    pub fn scope<'a>(
        &mut self,
        outer: ScopeId,
        declarations: impl Iterator<Item = (&'a str, &'a str)>,
    ) -> ScopeId {
        let Scopes { ids, bytes, last, key } = &mut self.scopes;
        key.clear();
        for part in declarations.flat_map(<[&str; 2]>::from) {
            key.extend_from_slice(part.as_bytes());
            key.push(0);
        }
        if key.is_empty() {
            return outer;
        }
        key.extend(outer.0.to_le_bytes());
        if let Some(&known) = ids.get(key.as_slice()) {
            return known;
        }
        if *bytes > MOST_SCOPE_BYTES {
            (*ids, *bytes) = Default::default();
        }
        *bytes += key.len() + size_of::<(Box<[u8]>, ScopeId)>();
        last.0 += 1;
        ids.insert(key.as_slice().into(), *last);
        *last
    }

    /// Forgets the automaton, but gives no scope's id to another.
    pub fn forget(&mut self) {
        *self = Memo { scopes: std::mem::take(&mut self.scopes), ..Memo::default() };
    }

    fn is_full(&self) -> bool {
        self.nodes.len() + self.edges.len() + 2 * self.shapes.len() >= MOST_ENTRIES
    }

    /// To be called while no id of a node or shape is held.
    pub(super) fn make_room(&mut self) {
        if self.is_full() {
            self.forget();
        }
    }

    /// The node for a position in the content of an element.
    pub(super) fn node(
        &mut self,
        schema: &Components,
        ty: TypeId,
        holds: Holds,
        state: &State,
    ) -> Option<NodeId> {
        let key = ((holds != Holds::Skipped).then_some(ty), state.clone());
        if let Some(&known) = self.node_ids.get(&key) {
            return Some(known);
        }
        let count = self.node_counts.entry(key.0).or_default();
        *count = Some(*count + 1).filter(|&count| count <= MOST_NODES_OF_A_TYPE)?;
        let id = NodeId(self.nodes.len() as u32);
        self.nodes.push(Node {
            recent: Default::default(),
            recent_count: 0,
            is_mixed: holds != Holds::Elements,
            can_end: content::model(schema, ty)?.can_end(state),
            ty: key.0,
            state: state.clone(),
        });
        self.node_ids.insert(key, id);
        Some(id)
    }

    /// The edge for the start tag that is next, if it was taken lately.
    #[inline(always)]
    pub(super) fn predict(&self, node: NodeId, skim: &Skim<'_>, scope: ScopeId) -> Option<Edge> {
        let node = &self[node];
        for &edge in node.recent.get(..node.recent_count.into())? {
            let shape = &self[edge.shape];
            if skim.is_start_tag(&shape.literal) && shape.scope == scope {
                return Some(edge);
            }
        }
        None
    }

    /// The edge for the start tag that is next, if the content model takes it.
    #[inline(never)]
    pub(super) fn look_up(
        &mut self,
        setting: Setting<'_>,
        scope: ScopeId,
        trail: &mut Trail,
        node: NodeId,
        skim: Skim<'_>,
    ) -> Option<Edge> {
        let name = setting.reader.skimmed_element(skim)?;
        let tag = Some(trail.intern(name.written)).filter(|&tag| tag != Tag::OTHER)?;
        let edge = match self.edges.get(&(node, tag, scope)) {
            Some(&edge) => edge,
            None => self.learn(setting, (node, tag, scope), &name)?,
        };
        let Node { recent, recent_count, .. } = &mut self.nodes[node.0 as usize];
        recent.copy_within(..RECENT - 1, 1);
        (recent[0], *recent_count) = (edge, (*recent_count + 1).min(RECENT as u8));
        Some(edge)
    }

    #[cold]
    fn learn(
        &mut self,
        setting: Setting<'_>,
        (node, tag, scope): (NodeId, Tag, ScopeId),
        name: &SkimmedName<'_>,
    ) -> Option<Edge> {
        if self.is_full() {
            return None;
        }
        let schema = setting.schema;
        let child = known_name(schema, name.namespace, name.local);
        let (role, next) = match self[node].ty {
            None => (Role::Skipped, node),
            Some(ty) => {
                let mut state = self[node].state.clone();
                let matched =
                    content::model(schema, ty)?.step(schema, &mut state, child).ok()??;
                let next = self.node(schema, ty, Holds::of(schema, ty), &state)?;
                (role(schema, ty, child, matched), next)
            }
        };
        let shape = match self.shape_ids.get(&(tag, scope, role)) {
            Some(&shape) => shape,
            None => {
                let naming =
                    Naming { literal: Literal::new(name.written), tag, scope, name: child };
                let frame = ordinary_frame(setting, child, role);
                let id = self.add_shape(setting, naming, frame)?;
                self.shape_ids.insert((tag, scope, role), id);
                id
            }
        };
        self.edges.insert((node, tag, scope), Edge { shape, next });
        Some(Edge { shape, next })
    }

    /// With no `frame`, the shape is that of an element that the lane declines.
    pub(super) fn add_shape(
        &mut self,
        setting: Setting<'_>,
        naming: Naming,
        frame: Option<Frame>,
    ) -> Option<ShapeId> {
        if self.is_full() {
            return None;
        }
        let shape = Shape::new(setting, self, naming, frame);
        self.shapes.push(shape);
        Some(ShapeId(self.shapes.len() as u32 - 1))
    }
}

impl Index<NodeId> for Memo {
    type Output = Node;

    #[inline(always)]
    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }
}

impl Index<ShapeId> for Memo {
    type Output = Shape;

    #[inline(always)]
    fn index(&self, id: ShapeId) -> &Shape {
        &self.shapes[id.0 as usize]
    }
}

impl IndexMut<ShapeId> for Memo {
    #[inline(always)]
    fn index_mut(&mut self, id: ShapeId) -> &mut Shape {
        &mut self.shapes[id.0 as usize]
    }
}
