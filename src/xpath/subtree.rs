//! An element of a tree seen as a root, and the axes that lead through it.

use std::sync::LazyLock;

use foldhash::HashSet;

use super::budget::Budget;
use super::error::Result;
use super::tree::{NodeId, NodeKind, Tree, Typed};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Axis {
    Child,
    Descendant,
    DescendantOrSelf,
    Attribute,
    Namespace,
    Itself,
    FollowingSibling,
    Following,
    Parent,
    Ancestor,
    AncestorOrSelf,
    PrecedingSibling,
    Preceding,
}

impl Axis {
    pub const NAMED: [(&str, Axis); 13] = [
        ("child", Axis::Child),
        ("descendant", Axis::Descendant),
        ("descendant-or-self", Axis::DescendantOrSelf),
        ("attribute", Axis::Attribute),
        ("namespace", Axis::Namespace),
        ("self", Axis::Itself),
        ("following-sibling", Axis::FollowingSibling),
        ("following", Axis::Following),
        ("parent", Axis::Parent),
        ("ancestor", Axis::Ancestor),
        ("ancestor-or-self", Axis::AncestorOrSelf),
        ("preceding-sibling", Axis::PrecedingSibling),
        ("preceding", Axis::Preceding),
    ];

    pub fn is_reverse(self) -> bool {
        use Axis::*;
        matches!(self, Ancestor | AncestorOrSelf | PrecedingSibling | Preceding)
    }

    /// The kind of node that a name selects.
    pub(super) fn principal_kind(self) -> NodeKind {
        match self {
            Axis::Attribute => NodeKind::Attribute,
            Axis::Namespace => NodeKind::Namespace,
            _ => NodeKind::Element,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Subtree<'a> {
    pub tree: &'a Tree,
    pub root: Option<NodeId>,
}

impl<'a> Subtree<'a> {
    pub fn new(element: Option<(&'a Tree, NodeId)>) -> Subtree<'a> {
        static EMPTY: LazyLock<Tree> = LazyLock::new(Tree::default);
        match element {
            Some((tree, root)) => Subtree { tree, root: Some(root) },
            None => Subtree { tree: &EMPTY, root: None },
        }
    }

    pub fn parent(self, node: NodeId) -> Option<NodeId> {
        (Some(node) != self.root).then(|| self.tree.parent(node))
    }

    /// The node, and then those around it.
    pub fn ancestry(self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), move |&node| self.parent(node))
    }

    /// The root is still being validated, so its own type is not known yet (`cvc-assertion`).
    pub fn typed(self, node: NodeId) -> Typed {
        match self.tree.typed(node) {
            _ if self.tree.kind(node) == NodeKind::Namespace => Typed::Untyped,
            Typed::Untyped => Typed::Untyped,
            _ if Some(node) == self.root => Typed::Mixed,
            typed => typed,
        }
    }

    pub fn attributes(self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.inside(node).take_while(move |&node| self.is_attribute(node))
    }

    pub fn children(self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.row(self.inside(node).find(|&node| !self.is_attribute(node)), node)
    }

    /// The namespace nodes of an element, in document order.
    pub fn namespaces(self, node: NodeId, budget: &Budget) -> Result<Vec<NodeId>> {
        let (mut prefixes, mut nodes) = (HashSet::default(), Vec::new());
        if self.tree.kind(node) == NodeKind::Element {
            for declared in self.tree.declarations(node) {
                budget.spend_on_items(1)?;
                let is_hidden = !prefixes.insert(self.tree.name(declared).local);
                if !is_hidden && !self.tree.string_value(declared).is_empty() {
                    nodes.push(declared);
                }
            }
        }
        nodes.reverse();
        Ok(nodes)
    }

    /// Visits the nodes on an axis, nearest first, for as long as `visit` says to go on.
    pub fn walk(
        self,
        axis: Axis,
        from: NodeId,
        budget: &Budget,
        visit: &mut dyn FnMut(NodeId) -> Result<bool>,
    ) -> Result<()> {
        let root = self.root.unwrap_or(from);
        let is_content = |node| matches!(self.tree.kind(node), NodeKind::Element | NodeKind::Text);
        let parent_of_content = self.parent(from).filter(|_| is_content(from));
        let mut walk = Walk { budget, visit };
        match axis {
            Axis::Itself => walk.all([from]),
            Axis::Parent => walk.all(self.parent(from)),
            Axis::Ancestor => walk.all(self.ancestry(from).skip(1)),
            Axis::AncestorOrSelf => walk.all(self.ancestry(from)),
            Axis::Attribute => walk.all(self.attributes(from)),
            Axis::Namespace => walk.all(self.namespaces(from, budget)?),
            Axis::Child => walk.those(self.row(self.inside(from).next(), from), is_content),
            Axis::Descendant => walk.those(self.inside(from), is_content),
            Axis::DescendantOrSelf => {
                let nodes = std::iter::once(from).chain(self.inside(from));
                walk.those(nodes, |node| node == from || is_content(node))
            }
            Axis::Following => {
                walk.those((self.tree.end(from)..self.tree.end(root)).map(NodeId::at), is_content)
            }
            Axis::Preceding => {
                let before = (root.index()..from.index()).rev().map(NodeId::at);
                walk.those(before, |node| is_content(node) && self.tree.end(node) <= from.index())
            }
            Axis::FollowingSibling => match parent_of_content {
                Some(parent) => walk.all(self.row(Some(from), parent).skip(1)),
                None => Ok(()),
            },
            Axis::PrecedingSibling => match parent_of_content {
                Some(parent) => walk.those(self.way_back(from, parent), |node| {
                    self.tree.parent(node) == parent && is_content(node)
                }),
                None => Ok(()),
            },
        }
    }

    fn is_attribute(self, node: NodeId) -> bool {
        self.tree.kind(node) == NodeKind::Attribute
    }

    /// Attributes and descendants.
    fn inside(self, node: NodeId) -> impl Iterator<Item = NodeId> {
        (node.index() + 1..self.tree.end(node)).map(NodeId::at)
    }

    /// `first`, and the attributes and children of `parent` that follow it.
    fn row(self, first: Option<NodeId>, parent: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(first, move |&node| {
            let next = self.tree.end(node);
            (next < self.tree.end(parent)).then_some(NodeId::at(next))
        })
    }

    /// Leads through the siblings before `from`, reaching each from its last descendant.
    fn way_back(self, from: NodeId, parent: NodeId) -> impl Iterator<Item = NodeId> {
        let back = move |&node: &NodeId| {
            let above = self.tree.parent(node);
            let next = if above == parent { NodeId::at(node.index() - 1) } else { above };
            (next != parent).then_some(next)
        };
        std::iter::successors(Some(from), back).skip(1)
    }
}

struct Walk<'a> {
    budget: &'a Budget,
    visit: &'a mut dyn FnMut(NodeId) -> Result<bool>,
}

impl Walk<'_> {
    fn all(&mut self, nodes: impl IntoIterator<Item = NodeId>) -> Result<()> {
        self.those(nodes, |_| true)
    }

    /// Nodes that are passed over cost a step too.
    fn those(
        &mut self,
        nodes: impl IntoIterator<Item = NodeId>,
        is_on_axis: impl Fn(NodeId) -> bool,
    ) -> Result<()> {
        for node in nodes {
            self.budget.spend(1)?;
            if is_on_axis(node) && !(self.visit)(node)? {
                break;
            }
        }
        Ok(())
    }
}
