//! Where in a document validation starts (Assessing Schema-Validity).

use super::{GeneralStep, wording};
use crate::names::ns;
use crate::schema::{ElementId, TypeId};
use crate::validate::event::Attribute;
use crate::validate::rules::{Attribution, Name};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum ValidationRoot {
    /// The root, by the global declaration of its name.
    #[default]
    AnyGlobal,
    /// The root, which must have the name of one of these declarations.
    Roots(Vec<ElementId>),
    /// The root, whatever its name, by this type.
    Type(TypeId),
    /// Each outermost element with the name of one of these declarations. There must be one.
    Payloads(Vec<ElementId>),
}

/// What is known of a document apart from its open elements.
#[derive(Default)]
pub(in crate::validate) struct Outline {
    pub root: ValidationRoot,
    /// The `xsi:schemaLocation` of the document's root.
    pub hints: String,
    has_payload: bool,
    /// The namespace of an element in the envelope that has a payload's local name.
    near_payload: Option<String>,
}

impl Outline {
    pub fn begin(&mut self, root: &ValidationRoot) {
        self.root.clone_from(root);
        self.hints.clear();
        (self.has_payload, self.near_payload) = (false, None);
    }

    /// Takes the attributes of an element that no element under validation holds.
    pub fn note_hints(&mut self, attributes: &[Attribute<'_>]) {
        let is_hint =
            |it: &&Attribute<'_>| it.name.local == "schemaLocation" && it.name.namespace == ns::XSI;
        if let Some(hint) = attributes.iter().find(is_hint) {
            hint.text.text.clone_into(&mut self.hints);
        }
    }
}

impl GeneralStep<'_, '_> {
    /// For an element that no element under validation holds. One in an envelope has no attribution.
    pub fn attribute_outermost(
        &mut self,
        name: Name<'_>,
        attributes: &[Attribute<'_>],
    ) -> Option<Attribution> {
        let (schema, outline) = (self.env.schema, &mut self.general.outline);
        outline.note_hints(attributes);
        let named = |among: &[ElementId]| {
            let found = among.iter().find(|&&id| Some(schema[id].name) == name.known.name);
            found.map(|&id| Attribution::Declaration(id))
        };
        match &outline.root {
            ValidationRoot::AnyGlobal => Some(Attribution::ROOT),
            ValidationRoot::Type(ty) => Some(Attribution::Type(*ty)),
            ValidationRoot::Roots(roots) => named(roots).or_else(|| {
                let fault = wording::root::unwanted(self.env, roots);
                self.report.add_local(self.env, fault);
                Some(Attribution::Skipped)
            }),
            ValidationRoot::Payloads(payloads) => {
                if payloads.iter().any(|&id| schema.names.local(schema[id].name) == name.local) {
                    outline.near_payload.get_or_insert_with(|| name.namespace.to_owned());
                }
                named(payloads).inspect(|_| outline.has_payload = true)
            }
        }
    }

    /// At the end tag of an element of the envelope.
    pub fn end_envelope(&mut self) {
        let Outline { root, has_payload, near_payload, .. } = &self.general.outline;
        if let (ValidationRoot::Payloads(payloads), false, 1) =
            (root, has_payload, self.report.path().depth())
        {
            self.refuse(wording::root::no_payload(self.env, payloads, near_payload.as_deref()));
        }
        self.report.path().leave();
    }
}
