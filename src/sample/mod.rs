//! Making a valid document for a schema.
//!
//! [`sizes`] knows the smallest way to fill each component, which keeps recursion finite. [`grow`]
//! makes a [`draft`] by those ways, with [`values`] that meet their facets, and [`ids`] and
//! [`keys`] tie its references together. The validator then judges it. What it refuses, such as a
//! false assertion, is grown anew with more left to chance, and failing that its parent is.

mod draft;
#[cfg(feature = "site")]
mod examples;
mod grow;
mod ids;
mod keys;
mod prefixes;
mod root;
mod sizes;
mod values;
mod write;

use std::collections::BTreeMap;

use draft::{Draft, NodeId};
#[cfg(feature = "site")]
pub(crate) use examples::Examples;
use grow::Grower;
pub(crate) use root::find_root;
use sizes::{Part, Sizes};
use values::Values;
use write::Written;

use crate::diagnostic::{Diagnostic, DiagnosticKind, quoted};
use crate::schema::{Components, ElementId};
use crate::validate::{self, Cache, Input};

/// The most elements in a sample.
const MAX_ELEMENTS: u64 = 200_000;
const FULL_EFFORT: Effort = Effort { drafts: 2_000, bytes: 16 << 20 };
/// How often an element is grown anew before its parent is. Assertions take more luck.
const PATIENCE: u32 = 4;
const PATIENCE_WITH_ASSERTIONS: u32 = 60;
/// The most errors that are mended from one draft to the next.
const ERRORS_AT_ONCE: usize = 200;

/// A search gives up after this many drafts, or when they have had this many bytes in all.
#[derive(Clone, Copy)]
struct Effort {
    drafts: usize,
    bytes: usize,
}

/// A valid document whose root is `root` or a substitute for it: the smallest that is found, or
/// with a `seed` a varied one. Otherwise an error that says so, and then what was in the way.
pub(crate) fn sample(
    schema: &Components,
    cache: &Cache,
    root: ElementId,
    seed: Option<u64>,
) -> Result<String, Vec<Diagnostic>> {
    let sizes = Sizes::new(schema);
    let refusal = |reason: &str| {
        let name = quoted(&schema.show(schema[root].name));
        let message = format!("could not make a valid document for {name}: {reason}");
        let mut refusal = Diagnostic::new(DiagnosticKind::Document, "no-sample", message);
        refusal.location = schema.sources.locate(schema[root].origin.head);
        vec![refusal]
    };
    match sizes.of(Part::Slot(root)) {
        sizes::IMPOSSIBLE => {
            let reason = "it must hold itself, or something abstract with nothing to stand for it";
            return Err(refusal(reason));
        }
        size if size > MAX_ELEMENTS => {
            return Err(refusal(&format!("it would need more than {MAX_ELEMENTS} elements")));
        }
        _ => {}
    }
    let values = Values::new(schema, seed);
    search(Grower::new(schema, &sizes, values, root), cache, FULL_EFFORT)
        .map_err(|errors| [refusal("the best draft has the errors that follow"), errors].concat())
}

/// Mends the draft until it is valid, or else gives the errors of the draft that had the fewest.
fn search(
    mut grower: Grower<'_>,
    cache: &Cache,
    effort: Effort,
) -> Result<String, Vec<Diagnostic>> {
    let (schema, options) = (grower.schema, validate::Options::new(ERRORS_AT_ONCE));
    let (mut best, mut bytes) = (Vec::new(), 0);
    for _ in 0..effort.drafts {
        ids::link(schema, &mut grower.draft, &mut grower.values);
        keys::link(schema, &mut grower.draft, &mut grower.values);
        let written = write::write(schema, &grower.draft, &mut grower.values).map_err(|error| {
            vec![Diagnostic::new(DiagnosticKind::Document, "no-sample", error.to_string())]
        })?;
        let input = Input::Text(&written.text);
        let errors = validate::validate(schema, cache, input, "<draft>", &options);
        if errors.is_empty() {
            return Ok(written.text);
        } else if errors.iter().any(|error| error.kind == DiagnosticKind::Limit) {
            return Err(errors);
        }
        let culprits = culprits(&grower.draft, &written, &errors);
        if best.is_empty() || errors.len() < best.len() {
            best = errors;
        }
        bytes += written.text.len();
        if bytes > effort.bytes {
            break;
        }
        culprits.into_iter().for_each(|(node, patience)| grower.regrow(node, patience));
    }
    Err(best)
}

/// The innermost elements that have errors, each with the patience that it deserves.
fn culprits(draft: &Draft, written: &Written, errors: &[Diagnostic]) -> BTreeMap<NodeId, u32> {
    let mut culprits = BTreeMap::new();
    for error in errors {
        let offset = error.location().map_or(0, |location| location.span().start as usize);
        let needs_luck = error.code().starts_with("cvc-assertion");
        let patience = if needs_luck { PATIENCE_WITH_ASSERTIONS } else { PATIENCE };
        culprits.entry(written.element_at(offset)).or_insert(patience);
    }
    for node in culprits.keys().copied().collect::<Vec<_>>() {
        draft.ancestry(node).skip(1).for_each(|ancestor| _ = culprits.remove(&ancestor));
    }
    culprits
}
