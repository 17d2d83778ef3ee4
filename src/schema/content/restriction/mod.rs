//! Whether one content model is a valid restriction of another.

mod cases;
mod declaration;
mod mismatch;
mod parts;
mod subsumption;

use super::Checker;
use crate::diagnostic::{Fault, Span};
use crate::model::Process;
use crate::names::XsdVersion;
use crate::schema::ElementContent;

pub(super) fn check(
    checker: &mut Checker,
    derived: &ElementContent,
    base: &ElementContent,
    at: Span,
) -> Result<(), Fault> {
    match checker.schema.version {
        XsdVersion::V1_0 => cases::check(checker, &derived.particle, &base.particle, at),
        _ => subsumption::check(checker, derived, base, at),
    }
}

fn weaker_wildcard(derived: Process, base: Process) -> String {
    format!(
        "this wildcard is `{}`, which is weaker than `{}` in the base",
        derived.name(),
        base.name()
    )
}
