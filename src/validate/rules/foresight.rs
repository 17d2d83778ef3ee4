//! What will govern an element that is about to be written.

use super::element::XsiType;
use super::{Attribution, Content, Governance, Governing, Instance, attribution, govern};
use crate::schema::content::{ChildName, Match};
use crate::schema::{Components, ElementId, TypeId};

/// Where an element will stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Position {
    /// The root, by the global declaration of its name.
    Root,
    DeclaredRoot(ElementId),
    TypedRoot(TypeId),
    Child {
        parent: TypeId,
        matched: Match,
    },
    Skipped,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Foreseen {
    /// Were it not nil.
    Governed(Governing),
    /// The alternatives of this declaration decide, by its attributes.
    Conditional(ElementId),
    /// It is invalid, and has no type to go on with.
    Invalid,
}

/// `xsi_type` is there if the element has that attribute, with the type if it names one.
pub(crate) fn foresee(
    schema: &Components,
    position: Position,
    name: ChildName,
    xsi_type: Option<Option<TypeId>>,
) -> Foreseen {
    let attribution = match position {
        Position::Root => Attribution::ROOT,
        Position::DeclaredRoot(element) => Attribution::Declaration(element),
        Position::TypedRoot(ty) => Attribution::Type(ty),
        Position::Child { parent, matched } => attribution(schema, parent, name, matched),
        Position::Skipped => Attribution::Skipped,
    };
    let named = |ty: Option<TypeId>| ty.map_or(XsiType::Unresolved, XsiType::Names);
    let instance = Instance {
        xsi_type: xsi_type.map_or(XsiType::Absent, named),
        // It governs whatever the alternatives select, so they need not be asked.
        selected: xsi_type.flatten(),
        xsi_nil: None,
    };
    match govern(schema, name, attribution, instance) {
        Governance::Invalid(Governing { content: Content::Skipped, .. }, _) => Foreseen::Invalid,
        Governance::Valid(governing) | Governance::Invalid(governing, _) => {
            Foreseen::Governed(governing)
        }
        Governance::Conditional(element) => Foreseen::Conditional(element),
    }
}
