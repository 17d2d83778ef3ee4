//! Type definitions.

use std::sync::Arc;

use super::{AssertionId, AttributeSet, Memo, Origin, Parent, Particle, TypeId, WildcardId};
use crate::datatype::{Builtin, Datatype};
use crate::model::{Method, Methods, OpenMode};
use crate::names::{FacetKind, NameId};

impl TypeId {
    /// `xs:anyType`, which is its own base.
    pub const ANY: TypeId = TypeId(Builtin::COUNT as u32);

    /// Built-in simple types come first, so a `TypeId` and a datatype's tag are the same number.
    pub const fn builtin(builtin: Builtin) -> TypeId {
        TypeId(builtin as u32)
    }

    pub fn is_builtin(self) -> bool {
        self <= TypeId::ANY
    }
}

#[derive(Debug)]
pub(crate) struct TypeDefinition {
    pub origin: Origin,
    /// `Parent::Schema` if it has a name, except that a redefined type's parent is its
    /// redefinition.
    pub parent: Parent,
    pub name: Option<NameId>,
    pub base: TypeId,
    /// `Extension` or `Restriction`. Lists and unions restrict `xs:anySimpleType`.
    pub method: Method,
    pub final_: Methods,
    pub kind: TypeKind,
}

#[derive(Debug)]
pub(crate) enum TypeKind {
    Simple(SimpleType),
    Complex(Box<ComplexType>),
}

#[derive(Debug)]
pub(crate) struct SimpleType {
    pub datatype: Arc<Datatype>,
    pub variety: Variety,
    /// The facets stated in this definition, as written. `datatype` has those in effect.
    pub facets: Vec<StatedFacet>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Variety {
    /// `xs:anySimpleType` has none.
    Absent,
    Atomic,
    List(TypeId),
    /// The members as given, not flattened.
    Union(Arc<[TypeId]>),
}

#[derive(Debug)]
pub(crate) struct StatedFacet {
    pub origin: Origin,
    pub kind: FacetKind,
}

#[derive(Debug, Default)]
pub(crate) struct ComplexType {
    pub is_abstract: bool,
    /// {prohibited substitutions}
    pub block: Methods,
    pub attributes: AttributeSet,
    pub content: Content,
    /// The base's first.
    pub assertions: Vec<AssertionId>,
    /// What matches children against `content`, once that is needed.
    pub matcher: Memo,
}

#[derive(Clone, Debug, Default)]
pub(crate) enum Content {
    #[default]
    Empty,
    /// Text of this simple type.
    Simple(TypeId),
    Elements(ElementContent),
}

#[derive(Clone, Debug)]
pub(crate) struct ElementContent {
    pub mixed: bool,
    /// With the base's, for an extension.
    pub particle: Particle,
    pub open: Option<OpenContent>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct OpenContent {
    /// Never `OpenMode::None`.
    pub mode: OpenMode,
    pub wildcard: WildcardId,
}

impl TypeDefinition {
    pub fn simple(&self) -> Option<&SimpleType> {
        match &self.kind {
            TypeKind::Simple(simple) => Some(simple),
            TypeKind::Complex(_) => None,
        }
    }

    pub fn complex(&self) -> Option<&ComplexType> {
        match &self.kind {
            TypeKind::Simple(_) => None,
            TypeKind::Complex(complex) => Some(complex),
        }
    }

    pub fn element_content(&self) -> Option<&ElementContent> {
        match &self.complex()?.content {
            Content::Elements(content) => Some(content),
            _ => None,
        }
    }
}
