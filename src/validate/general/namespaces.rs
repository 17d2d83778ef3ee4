//! One error for a wrong namespace, however many names it reaches.

use super::{GeneralStep, wording};
use crate::names::{NameId, NamespaceId, ns};
use crate::schema::content::{ChildName, ContentModel, State};
use crate::validate::event::Attribute;
use crate::validate::report::{DocumentFault, ErrorId};
use crate::validate::rules::{AttributeRule, Governance, Name, attribute_rule};

/// A namespace that was found in the place of another.
pub(super) struct WrongNamespace {
    found: String,
    meant: NamespaceId,
    error: ErrorId,
}

/// How many are remembered, and how many more places an error shows.
const MOST_REMEMBERED: usize = 64;
const MOST_PLACES: usize = 3;

impl GeneralStep<'_, '_> {
    /// Reports that `name` stands for `meant`, unless the same namespace was wrong before. `fault`
    /// is the error at the name.
    #[cold]
    pub fn refuse_namespace(&mut self, name: Name<'_>, meant: NameId, mut fault: DocumentFault) {
        let (env, meant) = (self.env, self.env.schema.names.namespace(meant));
        let mut earlier = self.general.wrong_namespaces.iter();
        if let Some(earlier) = earlier.find(|it| it.found == name.namespace && it.meant == meant) {
            return self.report.repeat(env, earlier.error, fault, MOST_PLACES);
        }
        // With a prefix for the right namespace at hand, the likelier slip is in the name.
        let uri = env.schema.names.uri(meant);
        let is_near = wording::how_near(name.namespace, uri).is_some();
        let is_foreign = name.known.namespace.is_none() && !uri.is_empty();
        if (is_near || (is_foreign && env.element_prefix(uri).is_none()))
            && let Some(declaration) = env.reader.declaration_of(name.prefix())
        {
            fault = wording::mistyped_namespace(fault, declaration, name, uri);
        }
        let error = self.report.add_local(env, fault.with_value(name.namespace));
        if self.general.wrong_namespaces.len() < MOST_REMEMBERED {
            let found = name.namespace.to_owned();
            self.general.wrong_namespaces.push(WrongNamespace { found, meant, error });
        }
    }

    /// Takes a child that does not fit for the element of the same local name, if the model has
    /// one in another namespace.
    #[cold]
    pub fn correct_child(
        &mut self,
        name: &mut Name<'_>,
        model: &ContentModel,
        state: &State,
    ) -> bool {
        let (env, schema, parent) = (self.env, self.env.schema, self.frame().governing.ty);
        if name.known.name.is_some_and(|it| model.declared(it).is_some()) {
            return false;
        }
        let expected = model.expected(schema, state);
        let candidates = wording::children::element_names(schema, &expected);
        let same = candidates.filter(|&it| schema.names.local(it) == name.local);
        let Some(near) = wording::near_name(env, name.namespace, name.local, same) else {
            return false;
        };
        let misfit = wording::children::Misfit { env, parent, model, state, expected: &expected };
        self.refuse_namespace(*name, near.meant, misfit.misnamed(&near));
        name.known = ChildName::of(&schema.names, near.meant);
        true
    }

    /// Takes an attribute for the `xsi:` one of its local name, if its namespace is nearly that and
    /// the element is in error as it stands.
    #[inline]
    pub fn correct_xsi(
        &mut self,
        attributes: &mut [Attribute<'_>],
        governance: &Governance,
    ) -> bool {
        let (env, schema) = (self.env, self.env.schema);
        let foreign = attributes.iter_mut().zip(env.reader.attributes());
        for (Attribute { name, .. }, written) in
            foreign.filter(|it| it.0.name.known.namespace.is_none())
        {
            let is_in_error = match *governance {
                Governance::Valid(element) => {
                    matches!(
                        attribute_rule(schema, self.plans, element, *name),
                        AttributeRule::Invalid(_)
                    )
                }
                Governance::Invalid(..) => true,
                Governance::Conditional(_) => false,
            };
            if is_in_error
                && (name.prefix() == "xsi" || wording::how_near(name.namespace, ns::XSI).is_some())
                && let Some(meant) = schema.names.find(NamespaceId::XSI, name.local)
            {
                self.refuse_namespace(
                    *name,
                    meant,
                    wording::attribute::in_wrong_namespace(env, written, meant),
                );
                name.known = ChildName::of(&schema.names, meant);
                return true;
            }
        }
        false
    }
}
