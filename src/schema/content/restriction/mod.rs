//! Whether one content model is a valid restriction of another.

mod cases;
mod declaration;
mod mismatch;
mod parts;
mod subsumption;

use super::shape;
use crate::diagnostic::{Fault, Span};
use crate::model::Process;
use crate::names::XsdVersion;
use crate::schema::{Components, ElementContent};

/// Checks that `derived` restricts `base`, mixedness aside. `at` is the derived type or group.
pub(crate) fn check_restriction(
    schema: &Components,
    derived: &ElementContent,
    base: &ElementContent,
    at: Span,
) -> Result<(), Fault> {
    shape::check_size(schema, &derived.particle, at)?;
    shape::check_size(schema, &base.particle, at)?;
    match schema.version {
        XsdVersion::V1_0 => cases::check(schema, &derived.particle, &base.particle, at),
        _ => subsumption::check(schema, derived, base, at),
    }
}

fn weaker_wildcard(derived: Process, base: Process) -> String {
    format!(
        "this wildcard is `{}`, which is weaker than `{}` in the base",
        derived.name(),
        base.name()
    )
}
