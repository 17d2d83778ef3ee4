//! Datatypes, and the built-in ones, lists and unions.

use std::sync::Arc;

use super::{Builtin, Facets, WhiteSpace};
use crate::names::{FacetKind, XsdVersion};

/// A simple type, as far as it bears on which texts are valid and what they mean.
#[derive(Debug)]
pub(crate) struct Datatype {
    /// The owner's number for it: `Builtin as u32` for a built-in one.
    pub tag: u32,
    pub version: XsdVersion,
    /// The nearest built-in type that it is or restricts.
    pub builtin: Builtin,
    pub variety: Variety,
    pub facets: Facets,
}

#[derive(Clone, Debug)]
pub(crate) enum Variety {
    /// The two special types too.
    Atomic,
    List(Arc<Datatype>),
    /// The members as given. `xs:error` has none.
    Union(Arc<[Arc<Datatype>]>),
}

impl Datatype {
    pub fn builtin(builtin: Builtin, version: XsdVersion) -> &'static Arc<Datatype> {
        todo!("{builtin:?}{version}")
    }
    /// The caller sees to `cos-list-of-atomic`, by `has_list`.
    pub fn list(_tag: u32, _item: Arc<Datatype>) -> Arc<Datatype> {
        todo!()
    }
    pub fn union(_tag: u32, _members: Vec<Arc<Datatype>>, _version: XsdVersion) -> Arc<Datatype> {
        todo!()
    }
    /// Whether it is a list, or a union with a list among its members at any depth.
    pub fn has_list(&self) -> bool {
        todo!()
    }
    /// Whether a value may hold an `xs:ID`.
    pub fn has_id(&self) -> bool {
        todo!()
    }
    /// Whether a value may hold an `xs:IDREF`.
    pub fn has_idref(&self) -> bool {
        todo!()
    }
    /// Whether checking asks or tells the [`Context`](super::Context) nothing.
    pub fn is_context_free(&self) -> bool {
        todo!()
    }
    /// Whether every text is valid, with nothing to tell the context.
    pub fn accepts_anything(&self) -> bool {
        todo!()
    }
    /// Whether it is or restricts `xs:NOTATION` with no enumeration, so that no declaration may use it (`enumeration-required-notation`).
    pub fn is_bare_notation(&self) -> bool {
        todo!()
    }
    pub fn white_space(&self) -> WhiteSpace {
        todo!()
    }
    /// `cos-applicable-facets`
    pub fn allows_facet(&self, _kind: FacetKind) -> bool {
        todo!()
    }
}
