//! Faults that the compact syntax has no way to write. Compiling finds them along with the rest of
//! a schema's errors, so they are looked for here only when a document is read by itself.

use super::parts::Children;
use super::rules::ElementKind;
use super::tag::Tag;
use crate::diagnostic::Fault;
use crate::model::{Construct, NO_IDENTIFIER, TWO_TYPES};

pub(super) fn check(tag: &mut Tag, parts: &Children) {
    let (attribute, code) = match tag.kind {
        ElementKind::GlobalElement | ElementKind::LocalElement => ("type", "src-element"),
        ElementKind::GlobalAttribute | ElementKind::LocalAttribute => ("type", "src-attribute"),
        ElementKind::Alternative => ("type", "src-ta"),
        ElementKind::List => ("itemType", "src-simple-type"),
        ElementKind::SimpleRestriction => ("base", "src-simple-type"),
        ElementKind::Notation if tag.get("public").or(tag.get("system")).is_none() => {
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
