//! Saying why no document was made.

use rustc_hash::FxHashSet;

use super::draft::{Draft, ValuePlace};
use super::sizes::{IMPOSSIBLE, Measured, Sizes};
use crate::datatype::wording;
use crate::diagnostic::quoted;
use crate::schema::Components;

/// Of a longer chain of required elements, only the ends are named.
const SHOWN_LINKS: usize = 6;

/// For something that no finite document satisfies: "`a` needs `b`, which is abstract…".
pub(super) fn why_impossible(schema: &Components, sizes: &Sizes, start: Measured) -> String {
    let (mut at, mut chain, mut seen) = (start, Vec::new(), FxHashSet::default());
    let cause = loop {
        if let Measured::Element(element) = at {
            chain.push(quoted(&schema.show(schema[element].name)));
        }
        // A substitute that is not abstract says more than its head.
        let is_abstract =
            |it: &Measured| matches!(*it, Measured::Element(it) if schema[it].is_abstract);
        let needs = sizes.needs(at).filter(|&it| sizes.of(it) == IMPOSSIBLE);
        match (needs.min_by_key(|it| (is_abstract(it), seen.contains(it))), at) {
            (_, Measured::Element(_)) if !seen.insert(at) => {
                break "must hold itself without end".to_owned();
            }
            (Some(next), _) => at = next,
            (None, Measured::Element(it)) if schema[it].is_abstract => {
                break "is abstract, and has no substitute".to_owned();
            }
            (None, Measured::Element(it)) => {
                let ty = schema.show_type(schema[it].ty);
                break format!("can't have {ty} itself, and no type can take its place");
            }
            (None, Measured::Wildcard(_)) => break "has a wildcard that allows no name".to_owned(),
            (None, Measured::Type(_)) => break "has an abstract type".to_owned(),
            (None, _) => break "has a choice with nothing to choose".to_owned(),
        }
    };
    chain.dedup();
    if chain.len() > SHOWN_LINKS {
        chain.splice(1..chain.len() - (SHOWN_LINKS - 2), ["…".to_owned()]);
    }
    match &chain[..] {
        [] | [_] => format!("it {cause}"),
        [_, needed @ ..] => format!("it needs {}, which {cause}", needed.join(", which needs ")),
    }
}

/// For a place that no valid text was found for.
pub(super) fn no_value(schema: &Components, draft: &Draft, place: ValuePlace) -> String {
    let steps = draft.ancestry(place.node).map(|it| draft[it].tag.expand(schema).1);
    let mut path: String =
        steps.collect::<Vec<_>>().iter().rev().flat_map(|it| ["/", it]).collect();
    path.extend(place.attribute.map(|it| format!("/@{}", schema.show(schema.use_name(it)))));
    let values = draft.datatype(schema, place).map(wording::values).unwrap_or_default();
    format!("no value was found for {}, which must be {values}", quoted(&path))
}
