//! Faults that the compact syntax has no way to write. Compiling finds them along with the rest of
//! a schema's errors, so they are looked for here only when a document is read by itself.

use super::parts::Parts;
use super::rules::Kind;
use super::tag::Tag;
use crate::diagnostic::Fault;
use crate::model::{Construct, NO_IDENTIFIER, TWO_TYPES};

pub(super) fn check(tag: &mut Tag, parts: &Parts) {
    let (attribute, code) = match tag.kind {
        Kind::GlobalElement | Kind::LocalElement => ("type", "src-element"),
        Kind::GlobalAttribute | Kind::LocalAttribute => ("type", "src-attribute"),
        Kind::Alternative => ("type", "src-ta"),
        Kind::List => ("itemType", "src-simple-type"),
        Kind::SimpleRestriction => ("base", "src-simple-type"),
        Kind::Notation if tag.get("public").or(tag.get("system")).is_none() => {
            return tag.faults.push(Fault::error("n-props-correct", tag.head, NO_IDENTIFIER));
        }
        _ => return,
    };
    let is_certain = |ty| Construct::from(ty).meta().conditions().next().is_none();
    if parts.types.iter().any(is_certain)
        && let Some(name) = tag.get(attribute)
    {
        tag.faults.push(Fault::error(code, name.span, TWO_TYPES).with_help("keep one of the two"));
    }
}
