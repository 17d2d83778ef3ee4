//! The built-in types that values are labelled with, which only XPath can tell apart.

use super::members;
use crate::datatype::{Builtin, Datatype, Variety};
use crate::names::is_name_char;

/// The words of XPath that test for a type, or that take integers and no other numbers.
const TYPE_WORDS: [&str; 9] = [
    "instance",
    "treat",
    "element",
    "attribute",
    "to",
    "remove",
    "insert-before",
    "codepoints-to-string",
    "round-half-to-even",
];

/// Whether an expression may give another result for the same values under other labels.
pub(in crate::diff) fn depends_on_types(test: &str) -> bool {
    // After `@` such a word is a name.
    let mut words = test.split(|c| c != '@' && (c == ':' || !is_name_char(c)));
    words.any(|word| TYPE_WORDS.contains(&word))
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::diff) enum Relabelling {
    None,
    /// Only an expression that [`depends_on_types`] can tell.
    Slight,
    /// Each kind of duration has its own operators.
    Operators,
}

/// For two types that give each text the same value.
pub(in crate::diff) fn relabelling(old: &Datatype, new: &Datatype) -> Relabelling {
    let compare = |(old, new): (Builtin, Builtin)| match old.primitive() {
        _ if old == new => Relabelling::None,
        Builtin::Duration => Relabelling::Operators,
        _ => Relabelling::Slight,
    };
    labels(old).into_iter().zip(labels(new)).map(compare).max().unwrap_or(Relabelling::None)
}

/// Of its atomic items and members, in order.
fn labels(datatype: &Datatype) -> Vec<Builtin> {
    let atomic = members(datatype).into_iter().flat_map(|member| match &member.variety {
        Variety::List(item) => members(item),
        _ => vec![member],
    });
    atomic.map(|it| it.builtin).collect()
}
