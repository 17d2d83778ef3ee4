//! Elements, attributes, attribute groups, notations and identity constraints.

use super::{
    ComplexType, Form, Meta, Methods, QName, SimpleType, Text, ValueConstraint, Versions, Wildcard,
    XPath,
};

/// A global or local element declaration. Readers refuse what only the other kind may have.
#[derive(Clone, Debug, Default)]
pub(crate) struct Element {
    pub meta: Meta,
    pub name: Text,
    pub ty: TypeUse,
    pub value: Option<ValueConstraint>,
    pub nillable: bool,
    pub is_abstract: bool,
    pub substitutes: Vec<QName>,
    pub block: Option<Methods>,
    pub final_: Option<Methods>,
    pub form: Option<Form>,
    pub target_namespace: Option<Text>,
    pub alternatives: Vec<Alternative>,
    pub constraints: Vec<IdentityConstraint>,
}

/// A type given by name, in place, or not at all. Having both is an error (`src-element`).
#[derive(Clone, Debug, Default)]
pub(crate) struct TypeUse {
    pub name: Option<QName>,
    pub inline: Versions<AnonymousType>,
}

#[derive(Clone, Debug)]
pub(crate) enum AnonymousType {
    Simple(Box<SimpleType>),
    Complex(Box<ComplexType>),
}

/// The same where the type must be simple.
#[derive(Clone, Debug, Default)]
pub(crate) struct SimpleTypeUse {
    pub name: Option<QName>,
    pub inline: Versions<SimpleType>,
}

#[derive(Clone, Debug)]
pub(crate) struct Alternative {
    pub meta: Meta,
    pub test: Option<Text>,
    pub xpath_default_namespace: Option<Text>,
    pub ty: TypeUse,
}

/// A global or local attribute declaration.
#[derive(Clone, Debug, Default)]
pub(crate) struct Attribute {
    pub meta: Meta,
    pub name: Text,
    pub ty: SimpleTypeUse,
    pub value: Option<ValueConstraint>,
    pub usage: Usage,
    pub form: Option<Form>,
    pub target_namespace: Option<Text>,
    pub inheritable: Option<bool>,
}

#[derive(Clone, Debug)]
pub(crate) struct AttributeRef {
    pub meta: Meta,
    pub target: QName,
    pub value: Option<ValueConstraint>,
    pub usage: Usage,
    pub inheritable: Option<bool>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Usage {
    #[default]
    Optional,
    Required,
    Prohibited,
}

impl Usage {
    pub fn name(self) -> &'static str {
        ["optional", "required", "prohibited"][self as usize]
    }
}

/// A reference with nothing more to say: to an element, a group or an attribute group.
#[derive(Clone, Debug)]
pub(crate) struct Reference {
    pub meta: Meta,
    pub target: QName,
}

#[derive(Clone, Debug)]
pub(crate) enum AttributeItem {
    Local(Box<Attribute>),
    Ref(Box<AttributeRef>),
    Group(Box<Reference>),
}

/// The attributes of a complex type or an attribute group.
#[derive(Clone, Debug, Default)]
pub(crate) struct Attributes {
    pub items: Vec<AttributeItem>,
    pub wildcard: Versions<Wildcard>,
}

#[derive(Clone, Debug)]
pub(crate) struct AttributeGroup {
    pub meta: Meta,
    pub name: Text,
    pub attributes: Attributes,
}

#[derive(Clone, Debug)]
pub(crate) struct Notation {
    pub meta: Meta,
    pub name: Text,
    pub public: Option<Text>,
    pub system: Option<Text>,
}

#[derive(Clone, Debug)]
pub(crate) struct IdentityConstraint {
    pub meta: Meta,
    pub kind: ConstraintKind,
    pub body: ConstraintBody,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ConstraintKind {
    Key,
    Keyref,
    Unique,
}

impl ConstraintKind {
    pub fn name(self) -> &'static str {
        ["key", "keyref", "unique"][self as usize]
    }
}

#[derive(Clone, Debug)]
pub(crate) enum ConstraintBody {
    Ref(QName),
    Defined(Box<ConstraintDefinition>),
}

#[derive(Clone, Debug)]
pub(crate) struct ConstraintDefinition {
    pub name: Text,
    /// Present on a keyref, and only there.
    pub refer: Option<QName>,
    pub selector: Expression,
    pub fields: Vec<Expression>,
}

/// A `selector`, `field` or `assert`.
#[derive(Clone, Debug)]
pub(crate) struct Expression {
    pub meta: Meta,
    pub xpath: XPath,
}
