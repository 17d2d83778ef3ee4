//! What a restriction may do to its base's attributes (`derivation-ok-restriction`).

use rustc_hash::FxHashMap;

use super::Rules;
use super::values::keeps_fixed;
use crate::diagnostic::{Fault, Span, quoted};
use crate::model::{Methods, Process};
use crate::names::{NameId, XsdVersion};
use crate::schema::{
    AttributeDeclaration, AttributeId, AttributeSet, AttributeUse, AttributeUseId, Components,
    Parent, TypeId, ValueConstraint, Wildcard,
};

/// What an attribute of one name is checked by.
struct AttributeBinding<'s> {
    declaration: AttributeId,
    place: Span,
    required: bool,
    value: Option<&'s ValueConstraint>,
    inheritable: bool,
}

impl AttributeBinding<'_> {
    fn of_use(schema: &Components, id: AttributeUseId) -> AttributeBinding<'_> {
        let AttributeUse { ref origin, declaration, required, inheritable, .. } = schema[id];
        let value = schema.effective_value(id);
        AttributeBinding { declaration, place: origin.head, required, value, inheritable }
    }
}

impl Rules<'_> {
    pub(super) fn attribute_restriction(
        &mut self,
        ours: &AttributeSet,
        theirs: &AttributeSet,
        head: Span,
        code: &'static str,
    ) {
        let schema = self.schema;
        // A reference that leads nowhere may have been meant for any attribute.
        let mut declarations =
            ours.uses.iter().chain(&theirs.uses).map(|&id| schema[id].declaration);
        if !self.built.damaged.is_empty()
            && declarations.any(|id| {
                schema[id].parent == Parent::Schema
                    && self.built.damaged.contains(&Parent::Attribute(id))
            })
        {
            return;
        }
        let mut found: Vec<(Span, String, Span)> = Vec::new();
        let mut inherited: FxHashMap<NameId, AttributeUseId> =
            theirs.uses.iter().map(|&id| (schema.use_name(id), id)).collect();
        let [our_wildcard, wildcard] = [ours, theirs].map(|set| set.wildcard.map(|id| &schema[id]));
        let about = |name, complaint| format!("the attribute `{}` {complaint}", schema.show(name));
        for &id in &ours.uses {
            let (name, own) = (schema.use_name(id), AttributeBinding::of_use(schema, id));
            let base = match (inherited.remove(&name), wildcard.filter(|it| self.admits(it, name)))
            {
                (Some(base), _) if base == id => None,
                (Some(base), _) => Some(AttributeBinding::of_use(schema, base)),
                (None, Some(wildcard)) => self.wildcard_binding(wildcard, name),
                (None, None) => {
                    let complaint = "is not in the base; only an extension can add one".to_owned();
                    found.push((own.place, about(name, complaint), Span::NONE));
                    None
                }
            };
            let Some(base) = base else { continue };
            found.extend(
                self.loosening(&own, &base).map(|it| (own.place, about(name, it), base.place)),
            );
        }
        for (name, base) in inherited {
            let base = AttributeBinding::of_use(schema, base);
            let complaint = self.omission(name, &base, our_wildcard);
            found.extend(complaint.map(|complaint| (head, about(name, complaint), base.place)));
        }
        if let Some(ours) = our_wildcard {
            let other = wildcard.map_or(Span::NONE, |it| it.origin.head);
            let complaint = self.wildcard_restriction(ours, wildcard);
            found.extend(complaint.map(|complaint| (ours.origin.head.or(head), complaint, other)));
        }
        self.faults.extend(found.into_iter().map(|(span, message, other)| {
            Fault::error(code, span, message).with_related(other, "in the base").forgivable()
        }));
    }

    fn admits(&self, wildcard: &Wildcard, name: NameId) -> bool {
        wildcard.allowed.allows(name, &self.schema.names)
            && !(wildcard.allowed.not_defined && self.schema.globals.attributes.contains_key(&name))
    }

    /// In XSD 1.1, the global declaration by which a wildcard checks an attribute.
    fn wildcard_binding(&self, wildcard: &Wildcard, name: NameId) -> Option<AttributeBinding<'_>> {
        let schema = self.schema;
        let applies = schema.version > XsdVersion::V1_0 && wildcard.process != Process::Skip;
        let declaration = *schema.globals.attributes.get(&name).filter(|_| applies)?;
        let AttributeDeclaration { origin, value, inheritable, .. } = &schema[declaration];
        let (place, value) = (origin.head, value.as_deref());
        Some(AttributeBinding {
            declaration,
            place,
            required: false,
            value,
            inheritable: *inheritable,
        })
    }

    /// What is wrong with leaving out an attribute of the base.
    fn omission(
        &self,
        name: NameId,
        base: &AttributeBinding,
        wildcard: Option<&Wildcard>,
    ) -> Option<String> {
        if base.required {
            return Some("is required in the base, so it can't be left out".to_owned());
        }
        let is_1_1 = self.schema.version > XsdVersion::V1_0;
        let wildcard = wildcard.filter(|it| is_1_1 && self.admits(it, name))?;
        let is_as_strict = |ours| self.loosening(&ours, base).is_none();
        (!self.wildcard_binding(wildcard, name).is_some_and(is_as_strict))
            .then(|| "is prohibited, but the wildcard lets it in with any value".to_owned())
    }

    /// How `ours` allows what `theirs` does not.
    fn loosening(&self, ours: &AttributeBinding, theirs: &AttributeBinding) -> Option<String> {
        let schema = self.schema;
        let damaged = |it| self.built.damaged.contains(&Parent::Attribute(it));
        let (ty, base_ty) = (schema[ours.declaration].ty, schema[theirs.declaration].ty);
        if damaged(ours.declaration) || damaged(theirs.declaration) {
            None
        } else if theirs.required && !ours.required {
            Some("is required in the base, so it must be here too".to_owned())
        } else if !schema.derives(ty, base_ty, Methods::NONE) {
            let (ours, theirs) = (schema.show_type(ty), schema.show_type(base_ty));
            Some(format!("has {ours}, which is not derived from what it has in the base, {theirs}"))
        } else if let Some(fixed) =
            theirs.value.filter(|it| it.fixed && !keeps_fixed(ours.value, it))
        {
            Some(format!("is fixed at {} in the base, so it must be here too", quoted(&fixed.text)))
        } else {
            (ours.inheritable != theirs.inheritable)
                .then(|| "must be `inheritable` here if and only if it is in the base".to_owned())
        }
    }

    fn wildcard_restriction(&self, ours: &Wildcard, theirs: Option<&Wildcard>) -> Option<String> {
        let Some(theirs) = theirs else {
            return Some(
                "the base has no attribute wildcard, so a restriction can't add one".to_owned(),
            );
        };
        if !ours.allowed.is_subset(&theirs.allowed, &self.schema.names) {
            return Some("the attribute wildcard allows names that the base's does not".to_owned());
        }
        (ours.process < theirs.process && theirs.parent != Parent::Type(TypeId::ANY)).then(|| {
            let (ours, theirs) = (ours.process.name(), theirs.process.name());
            format!(
                "the attribute wildcard is `{ours}`, which checks less than the base's `{theirs}`"
            )
        })
    }
}
