//! The kinds of component.

/// What sort of thing a component is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ComponentKind {
    /// The schema as a whole.
    Schema,
    /// A simple type definition.
    SimpleType,
    /// A complex type definition.
    ComplexType,
    /// An element declaration.
    Element,
    /// An attribute declaration.
    Attribute,
    /// The use of an attribute in a type or group, which may require it.
    AttributeUse,
    /// An attribute group definition.
    AttributeGroup,
    /// A named model group.
    Group,
    /// A sequence, choice or `all` group.
    ModelGroup,
    /// A member of a model group, with how often it may occur.
    Particle,
    /// A wildcard for elements or attributes.
    Wildcard,
    /// A `key`, `keyref` or `unique`.
    IdentityConstraint,
    /// A type alternative.
    Alternative,
    /// An assertion on a simple or complex type.
    Assertion,
    /// A notation declaration.
    Notation,
    /// A constraining or fundamental facet.
    Facet,
    /// An annotation.
    Annotation,
}

impl ComponentKind {
    /// The name that the designators' specification gives it, such as `element-declaration`.
    pub fn name(self) -> &'static str {
        match self {
            ComponentKind::Schema => "schema",
            ComponentKind::SimpleType => "simple-type-definition",
            ComponentKind::ComplexType => "complex-type-definition",
            ComponentKind::Element => "element-declaration",
            ComponentKind::Attribute => "attribute-declaration",
            ComponentKind::AttributeUse => "attribute-use",
            ComponentKind::AttributeGroup => "attribute-group-definition",
            ComponentKind::Group => "model-group-definition",
            ComponentKind::ModelGroup => "model-group",
            ComponentKind::Particle => "particle",
            ComponentKind::Wildcard => "wildcard",
            ComponentKind::IdentityConstraint => "identity-constraint-definition",
            ComponentKind::Alternative => "type-alternative",
            ComponentKind::Assertion => "assertion",
            ComponentKind::Notation => "notation-declaration",
            ComponentKind::Facet => "facet",
            ComponentKind::Annotation => "annotation",
        }
    }
}
