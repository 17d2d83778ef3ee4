//! Simple and complex type definitions.

use super::{
    Attributes, Expression, Meta, Method, Methods, OpenContent, Particle, QName, SimpleTypeUse,
    Text, Versions,
};
use crate::limits::with_stack;
use crate::names::{FacetKind, ns};

#[derive(Clone, Debug)]
pub(crate) struct SimpleType {
    pub meta: Meta,
    /// Present at the top level, and only there.
    pub name: Option<Text>,
    pub final_: Option<Methods>,
    /// Never empty.
    pub derivation: Versions<SimpleDerivation>,
}

/// Anonymous types nest as deep as a raised limit lets them.
impl Drop for SimpleType {
    fn drop(&mut self) {
        with_stack(|| self.derivation.clear());
    }
}

/// The `restriction`, `list` or `union` in a simple type.
#[derive(Clone, Debug)]
pub(crate) struct SimpleDerivation {
    pub meta: Meta,
    pub variety: Variety,
}

impl SimpleDerivation {
    /// Stands in for one that is missing, once that has been reported.
    pub fn placeholder() -> SimpleDerivation {
        let name = QName { local: "string".into(), namespace: ns::XS.into(), ..QName::default() };
        let base = SimpleTypeUse { name: Some(name), inline: Vec::new() };
        let variety = Variety::Restriction { base, facets: Vec::new() };
        SimpleDerivation { meta: Meta::default(), variety }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Variety {
    Restriction { base: SimpleTypeUse, facets: Vec<Facet> },
    List { item: SimpleTypeUse },
    Union { named: Vec<QName>, inline: Vec<SimpleType> },
}

#[derive(Clone, Debug)]
pub(crate) struct Facet {
    pub meta: Meta,
    pub kind: FacetKind,
    /// For an assertion, its test.
    pub value: Text,
    pub fixed: bool,
    /// Only on an assertion.
    pub xpath_default_namespace: Option<Text>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ComplexType {
    pub meta: Meta,
    /// Present at the top level, and only there.
    pub name: Option<Text>,
    pub is_abstract: bool,
    /// From `complexContent` if stated there, else from the type.
    pub mixed: bool,
    pub block: Option<Methods>,
    pub final_: Option<Methods>,
    /// `defaultAttributesApply="false"`.
    pub no_default_attributes: bool,
    /// `None` where the content stands directly in the type.
    pub derivation: Option<Box<ComplexDerivation>>,
    pub open_content: Versions<OpenContent>,
    /// A group or a group reference.
    pub particle: Versions<Particle>,
    pub attributes: Attributes,
    pub asserts: Vec<Expression>,
}

/// A `simpleContent` or `complexContent`, with the `restriction` or `extension` in it.
#[derive(Clone, Debug)]
pub(crate) struct ComplexDerivation {
    /// Of the `simpleContent` or `complexContent`.
    pub content_meta: Meta,
    /// Of the `restriction` or `extension`.
    pub meta: Meta,
    /// `Extension` or `Restriction`.
    pub method: Method,
    pub base: QName,
    /// `Some` for simple content. An extension leaves it empty.
    pub simple: Option<SimpleContent>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct SimpleContent {
    pub inline: Versions<SimpleType>,
    pub facets: Vec<Facet>,
}
