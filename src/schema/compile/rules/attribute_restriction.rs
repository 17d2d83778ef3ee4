//! What a restriction may do to its base's attributes (`derivation-ok-restriction`).

use rustc_hash::FxHashMap;

use super::Rules;
use super::values::keeps_fixed;
use crate::diagnostic::{Fault, Span, quoted};
use crate::model::Methods;
use crate::names::NameId;
use crate::schema::{AttributeSet, AttributeUseId, Parent, TypeId, Wildcard};

impl Rules<'_> {
    pub(super) fn attribute_restriction(
        &mut self,
        ours: &AttributeSet,
        theirs: &AttributeSet,
        head: Span,
        code: &'static str,
    ) {
        let schema = self.schema;
        let mut found: Vec<(Span, String, Span)> = Vec::new();
        let mut inherited: FxHashMap<NameId, AttributeUseId> =
            theirs.uses.iter().map(|&id| (schema.use_name(id), id)).collect();
        let wildcard = theirs.wildcard.map(|id| &schema[id]);
        for &id in &ours.uses {
            let (name, span) = (schema.use_name(id), schema[id].origin.head);
            let (problem, other) = match inherited.remove(&name) {
                Some(base) => (self.use_restriction(id, base), schema[base].origin.head),
                None if wildcard.is_some_and(|it| self.admits(it, name)) => continue,
                None => (
                    Some("is not in the base; only an extension can add one".to_owned()),
                    Span::NONE,
                ),
            };
            let message = |problem| format!("the attribute `{}` {problem}", schema.show(name));
            found.extend(problem.map(|problem| (span, message(problem), other)));
        }
        for (name, base) in inherited.into_iter().filter(|&(_, base)| schema[base].required) {
            let message =
                format!("the base requires the attribute `{}`, so it must stay", schema.show(name));
            found.push((head, message, schema[base].origin.head));
        }
        if let Some(ours) = ours.wildcard.map(|id| &schema[id]) {
            let other = wildcard.map_or(Span::NONE, |it| it.origin.head);
            let problem = self.wildcard_restriction(ours, wildcard);
            found.extend(problem.map(|problem| (ours.origin.head.or(head), problem, other)));
        }
        self.faults.extend(found.into_iter().map(|(span, message, other)| {
            Fault::error(code, span, message).with_related(other, "in the base").forgivable()
        }));
    }

    fn admits(&self, wildcard: &Wildcard, name: NameId) -> bool {
        wildcard.allowed.allows(name, &self.schema.names)
            && !(wildcard.allowed.not_defined && self.schema.globals.attributes.contains_key(&name))
    }

    fn use_restriction(&self, id: AttributeUseId, base: AttributeUseId) -> Option<String> {
        let schema = self.schema;
        let (ours, theirs) = (&schema[id], &schema[base]);
        let damaged = |it| self.built.damaged.contains(&Parent::Attribute(it));
        if id == base || damaged(ours.declaration) || damaged(theirs.declaration) {
            return None;
        }
        let (ty, base_ty) = (schema[ours.declaration].ty, schema[theirs.declaration].ty);
        let fixed = schema.effective_value(base).filter(|value| value.fixed);
        if theirs.required && !ours.required {
            Some("is required in the base, so it must be here too".to_owned())
        } else if !schema.derives(ty, base_ty, Methods::NONE) {
            let (ours, theirs) = (schema.show_type(ty), schema.show_type(base_ty));
            Some(format!("has {ours}, which is not derived from what it has in the base, {theirs}"))
        } else if let Some(fixed) = fixed.filter(|it| !keeps_fixed(schema.effective_value(id), it))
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
