//! Sequence types and node tests, and what matches them.

use std::fmt;

use super::names::NameKey;
use super::subtree::Subtree;
use super::tree::{NodeId, NodeKind, Tree, Typed};
use super::value::Item;
use crate::datatype::Builtin;

/// A built-in type: XSD's simple ones, and those that XPath adds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Type {
    Any,
    Untyped,
    UntypedAtomic,
    Simple(Builtin),
}

impl Type {
    pub fn all() -> impl Iterator<Item = Type> {
        [Type::Any, Type::Untyped, Type::UntypedAtomic]
            .into_iter()
            .chain(Builtin::all().map(Type::Simple))
    }

    /// The local name, in XSD's namespace.
    pub fn name(self) -> &'static str {
        match self {
            Type::Any => "anyType",
            Type::Untyped => "untyped",
            Type::UntypedAtomic => "untypedAtomic",
            Type::Simple(builtin) => builtin.name(),
        }
    }

    pub fn derives_from(self, ancestor: Type) -> bool {
        match (self, ancestor) {
            (_, Type::Any) => true,
            (Type::UntypedAtomic, Type::Simple(ancestor)) => ancestor.is_special(),
            (Type::Simple(builtin), Type::Simple(ancestor)) => builtin.derives_from(ancestor),
            _ => self == ancestor,
        }
    }

    pub fn is_atomic(self) -> bool {
        self.derives_from(Type::Simple(Builtin::AnyAtomicType))
    }

    /// Whether it is an atomic type that a value can be cast to.
    pub fn is_concrete(self) -> bool {
        self.is_atomic()
            && !matches!(self, Type::Simple(Builtin::AnyAtomicType | Builtin::Notation))
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "xs:{}", self.name())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Occurrence {
    Zero,
    One,
    Optional,
    Any,
    OneOrMore,
}

impl Occurrence {
    pub fn allows(self, count: usize) -> bool {
        match self {
            Occurrence::Zero => count == 0,
            Occurrence::One => count == 1,
            Occurrence::Optional => count <= 1,
            Occurrence::Any => true,
            Occurrence::OneOrMore => count >= 1,
        }
    }
}

#[derive(Debug)]
pub(super) struct SequenceType {
    pub item: ItemType,
    pub occurrence: Occurrence,
}

#[derive(Debug)]
pub(super) enum ItemType {
    Any,
    Atomic(Type),
    Node(NodeTest),
}

impl SequenceType {
    pub fn matches(&self, items: &[Item<'_>], nodes: Subtree<'_>) -> bool {
        let matches = |item: &Item<'_>| match (&self.item, item) {
            (ItemType::Any, _) => true,
            (ItemType::Atomic(ty), Item::Atomic(atomic)) => atomic.ty().derives_from(*ty),
            (ItemType::Node(test), Item::Node(node)) => test.matches(*node, nodes),
            _ => false,
        };
        self.occurrence.allows(items.len()) && items.iter().all(matches)
    }
}

#[derive(Debug)]
pub(super) enum NodeTest {
    Any,
    /// For documents, comments and processing instructions, which our trees never hold.
    Nothing,
    Kind(NodeKind, NameTest),
    /// `element(name, type)` or `attribute(name, type)`.
    Annotated {
        kind: NodeKind,
        name: NameTest,
        ty: Type,
        nillable: bool,
    },
}

/// A part that is `None` is a wildcard.
#[derive(Debug, Default)]
pub(super) struct NameTest {
    pub namespace: Option<Box<str>>,
    pub local: Option<Box<str>>,
    /// Of the two parts, if neither is a wildcard.
    key: Option<NameKey>,
}

impl NameTest {
    pub fn new(namespace: Option<&str>, local: Option<&str>) -> NameTest {
        let key = namespace.zip(local).map(|(namespace, local)| NameKey::new(namespace, local));
        NameTest { namespace: namespace.map(Box::from), local: local.map(Box::from), key }
    }

    pub fn key(&self) -> Option<NameKey> {
        self.key
    }

    #[inline]
    fn matches(&self, kind: NodeKind, node: NodeId, tree: &Tree) -> bool {
        match self.key {
            _ if tree.kind(node) != kind => false,
            Some(key) if kind != NodeKind::Namespace => tree.name_key(node) == key,
            _ => {
                self.local.as_deref().is_none_or(|local| local == tree.name(node).local)
                    && self.namespace.as_deref().is_none_or(|uri| uri == tree.name(node).namespace)
            }
        }
    }
}

impl NodeTest {
    #[inline]
    pub fn matches(&self, node: NodeId, nodes: Subtree<'_>) -> bool {
        match self {
            NodeTest::Any => true,
            NodeTest::Nothing => false,
            NodeTest::Kind(kind, name) => name.matches(*kind, node, nodes.tree),
            NodeTest::Annotated { kind, name, ty, nillable } => {
                name.matches(*kind, node, nodes.tree)
                    && annotation(*kind, nodes.typed(node)).derives_from(*ty)
                    && (*nillable || !matches!(nodes.typed(node), Typed::Nilled(_)))
            }
        }
    }
}

/// The nearest built-in type of an element or attribute.
fn annotation(kind: NodeKind, typed: Typed) -> Type {
    match typed {
        Typed::Simple(builtin, _) | Typed::Nilled(Some(builtin)) => Type::Simple(builtin),
        _ if kind == NodeKind::Attribute => Type::UntypedAtomic,
        Typed::Untyped => Type::Untyped,
        _ => Type::Any,
    }
}
