//! When one element declaration may stand for another of the same name in a restriction
//! (`rcase-NameAndTypeOK` in XSD 1.0, subsumption in XSD 1.1).

use crate::diagnostic::quoted;
use crate::model::{Method, Methods};
use crate::names::XsdVersion;
use crate::schema::content::consistency::same_type_table;
use crate::schema::{Components, ElementId, ValueConstraint};

/// How a declaration allows what the one in the base does not.
#[derive(Clone, Copy, Debug)]
pub(super) enum Widening {
    Nillable,
    Unfixed,
    Constraints,
    Unblocked(Method),
    Type,
    Alternatives,
}

impl Widening {
    pub fn find(schema: &Components, derived: ElementId, base: ElementId) -> Option<Widening> {
        if derived == base {
            return None;
        }
        let (ours, theirs) = (&schema[derived], &schema[base]);
        let is_fixed_alike =
            |fixed| ours.value.as_deref().is_some_and(|it| it.fixed && same_value(it, fixed));
        // XSD 1.0 has this the other way round.
        let (fewer, more) = match schema.version {
            XsdVersion::V1_0 => (&ours.constraints, &theirs.constraints),
            _ => (&theirs.constraints, &ours.constraints),
        };
        let blockable = [Method::Extension, Method::Restriction, Method::Substitution];
        let unblocked =
            blockable.into_iter().find(|&it| theirs.block.contains(it) && !ours.block.contains(it));
        if ours.nillable && !theirs.nillable {
            Some(Widening::Nillable)
        } else if theirs.value.as_deref().is_some_and(|it| it.fixed && !is_fixed_alike(it)) {
            Some(Widening::Unfixed)
        } else if !fewer.iter().all(|it| more.contains(it)) {
            Some(Widening::Constraints)
        } else if let Some(method) = unblocked {
            Some(Widening::Unblocked(method))
        } else if !schema.derives(ours.ty, theirs.ty, Methods::NONE.with(Method::Extension)) {
            Some(Widening::Type)
        } else {
            (!same_type_table(schema, derived, base)).then_some(Widening::Alternatives)
        }
    }

    pub fn message(self, schema: &Components, derived: ElementId, base: ElementId) -> String {
        let (ours, theirs) = (&schema[derived], &schema[base]);
        let what = match self {
            Widening::Nillable => "is nillable here, but not in the base".to_owned(),
            Widening::Unfixed => {
                let value = theirs.value.as_ref().map_or("", |it| &it.text);
                format!("must be fixed to {}, as it is in the base", quoted(value))
            }
            Widening::Constraints => {
                "has other identity constraints here than in the base".to_owned()
            }
            Widening::Unblocked(method) => {
                format!("must block {}, as it does in the base", method.name())
            }
            Widening::Type => format!(
                "has {} here, which is not a restriction of what it has in the base, {}",
                schema.show_type(ours.ty),
                schema.show_type(theirs.ty)
            ),
            Widening::Alternatives => "has other alternatives here than in the base".to_owned(),
        };
        format!("element {} {what}", quoted(&schema.show(ours.name)))
    }
}

fn same_value(a: &ValueConstraint, b: &ValueConstraint) -> bool {
    match (&a.value, &b.value) {
        (Some(a), Some(b)) => a.matches(b),
        _ => a.text == b.text,
    }
}
