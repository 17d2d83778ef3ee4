//! The names that a construct declares and refers to, which an editor follows.

use super::*;

impl<'a> Construct<'a> {
    /// The name that this construct declares, whether globally or locally.
    #[cfg(any(test, feature = "site"))]
    pub fn declares(self) -> Option<(SymbolSpace, &'a Text)> {
        match self {
            Construct::SimpleType(SimpleType { name, .. })
            | Construct::ComplexType(ComplexType { name, .. }) => {
                Some((SymbolSpace::Type, name.as_ref()?))
            }
            Construct::Element(it) => Some((SymbolSpace::Element, &it.name)),
            Construct::Attribute(it) => Some((SymbolSpace::Attribute, &it.name)),
            Construct::Group(it) => Some((SymbolSpace::Group, &it.name)),
            Construct::AttributeGroup(it) => Some((SymbolSpace::AttributeGroup, &it.name)),
            Construct::Notation(it) => Some((SymbolSpace::Notation, &it.name)),
            Construct::IdentityConstraint(IdentityConstraint {
                body: ConstraintBody::Defined(it),
                ..
            }) => Some((SymbolSpace::IdentityConstraint, &it.name)),
            _ => None,
        }
    }

    /// Visits the names of the components that this construct itself refers to.
    pub fn for_each_reference(self, visit: &mut dyn FnMut(SymbolSpace, &'a QName)) {
        use SymbolSpace::{AttributeGroup, IdentityConstraint, Type};
        let (space, names) = match self {
            Construct::Document(it) => (AttributeGroup, it.default_attributes.as_slice()),
            Construct::SimpleDerivation(it) => match &it.variety {
                Variety::Restriction { base: ty, .. } | Variety::List { item: ty } => {
                    (Type, ty.name.as_slice())
                }
                Variety::Union { named, .. } => (Type, &named[..]),
            },
            Construct::ComplexDerivation(it) => return visit(Type, &it.base),
            Construct::Element(it) => {
                it.substitutes.iter().for_each(|head| visit(SymbolSpace::Element, head));
                (Type, it.ty.name.as_slice())
            }
            Construct::Alternative(it) => (Type, it.ty.name.as_slice()),
            Construct::Attribute(it) => (Type, it.ty.name.as_slice()),
            Construct::AttributeRef(it) => return visit(SymbolSpace::Attribute, &it.target),
            Construct::Reference(space, it) => return visit(space, &it.target),
            Construct::IdentityConstraint(it) => match &it.body {
                ConstraintBody::Ref(target) => return visit(IdentityConstraint, target),
                ConstraintBody::Defined(it) => (IdentityConstraint, it.refer.as_slice()),
            },
            _ => return,
        };
        names.iter().for_each(|name| visit(space, name));
    }
}
