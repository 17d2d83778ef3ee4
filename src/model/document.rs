//! The schema element and its children.

use std::sync::Arc;

use super::{
    Annotation, Aside, Attribute, AttributeGroup, ComplexType, Element, Form, Group, Meta, Methods,
    Notation, OpenContent, QName, SimpleType, Text,
};

#[derive(Clone, Debug, Default)]
pub(crate) struct Document {
    /// Its `leading` is the prolog.
    pub meta: Meta,
    pub target_namespace: Option<Text>,
    pub version: Option<Text>,
    pub element_form: Form,
    pub attribute_form: Form,
    pub block_default: Methods,
    pub final_default: Methods,
    pub default_attributes: Option<QName>,
    pub xpath_default_namespace: Option<Text>,
    pub items: Vec<Item>,
    /// What follows the schema element.
    pub epilog: Vec<Aside>,
}

/// A child of the schema, or of a `redefine` or `override`, which hold only annotations and
/// components.
#[derive(Clone, Debug)]
pub(crate) enum Item {
    Annotation(Arc<Annotation>),
    Inclusion(Box<Inclusion>),
    Import(Box<Import>),
    DefaultOpenContent(Box<DefaultOpenContent>),
    Component(Component),
}

impl Item {
    pub fn meta(&self) -> &Meta {
        match self {
            Item::Annotation(it) => &it.meta,
            Item::Inclusion(it) => &it.meta,
            Item::Import(it) => &it.meta,
            Item::DefaultOpenContent(it) => &it.content.meta,
            Item::Component(it) => it.meta(),
        }
    }
}

/// A top-level, named component.
#[derive(Clone, Debug)]
pub(crate) enum Component {
    SimpleType(Box<SimpleType>),
    ComplexType(Box<ComplexType>),
    Element(Box<Element>),
    Attribute(Box<Attribute>),
    Group(Box<Group>),
    AttributeGroup(Box<AttributeGroup>),
    Notation(Box<Notation>),
}

/// The kinds of thing that are named apart from each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum SymbolSpace {
    Type,
    Element,
    Attribute,
    Group,
    AttributeGroup,
    Notation,
    IdentityConstraint,
}

impl SymbolSpace {
    pub const ALL: [SymbolSpace; 7] = [
        SymbolSpace::Type,
        SymbolSpace::Element,
        SymbolSpace::Attribute,
        SymbolSpace::Group,
        SymbolSpace::AttributeGroup,
        SymbolSpace::Notation,
        SymbolSpace::IdentityConstraint,
    ];

    /// What a message calls one.
    pub fn noun(self) -> &'static str {
        match self {
            SymbolSpace::Type => "type",
            SymbolSpace::Element => "element",
            SymbolSpace::Attribute => "attribute",
            SymbolSpace::Group => "group",
            SymbolSpace::AttributeGroup => "attribute group",
            SymbolSpace::Notation => "notation",
            SymbolSpace::IdentityConstraint => "identity constraint",
        }
    }
}

impl Component {
    fn parts(&self) -> (SymbolSpace, &Meta, Option<&Text>) {
        match self {
            Component::SimpleType(it) => (SymbolSpace::Type, &it.meta, it.name.as_ref()),
            Component::ComplexType(it) => (SymbolSpace::Type, &it.meta, it.name.as_ref()),
            Component::Element(it) => (SymbolSpace::Element, &it.meta, Some(&it.name)),
            Component::Attribute(it) => (SymbolSpace::Attribute, &it.meta, Some(&it.name)),
            Component::Group(it) => (SymbolSpace::Group, &it.meta, Some(&it.name)),
            Component::AttributeGroup(it) => {
                (SymbolSpace::AttributeGroup, &it.meta, Some(&it.name))
            }
            Component::Notation(it) => (SymbolSpace::Notation, &it.meta, Some(&it.name)),
        }
    }

    pub fn space(&self) -> SymbolSpace {
        self.parts().0
    }

    pub fn meta(&self) -> &Meta {
        self.parts().1
    }

    pub fn name(&self) -> &Text {
        self.parts().2.expect("readers refuse a top-level type without a name")
    }
}

/// An `include`, `redefine` or `override`.
#[derive(Clone, Debug)]
pub(crate) struct Inclusion {
    pub meta: Meta,
    pub kind: InclusionKind,
    pub location: Text,
    /// Empty for an `include`.
    pub items: Vec<Item>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum InclusionKind {
    Include,
    Redefine,
    Override,
}

impl InclusionKind {
    pub fn name(self) -> &'static str {
        ["include", "redefine", "override"][self as usize]
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Import {
    pub meta: Meta,
    pub location: Option<Text>,
    pub namespace: Option<Text>,
}

#[derive(Clone, Debug)]
pub(crate) struct DefaultOpenContent {
    pub content: OpenContent,
    pub applies_to_empty: bool,
}
