//! Which element a sample starts from.

use super::sizes::{IMPOSSIBLE, Measured, Sizes};
use crate::designator::{AMBIGUOUS_NAME, find_element, likely_roots};
use crate::diagnostic::{DiagnosticKind, Fault, Span};
use crate::schema::{Components, ElementId};

/// The element that a NAME means. Of several global elements with a bare name, that is the one in
/// the main namespace.
pub(crate) fn named_root(schema: &Components, name: &str) -> Result<ElementId, Fault> {
    let found = find_element(schema, name).or_else(|fault| {
        let main = schema.documents.first().filter(|_| fault.code == AMBIGUOUS_NAME);
        let uri = main.map(|it| schema.names.uri(it.target_namespace));
        uri.and_then(|uri| find_element(schema, &format!("/{{{uri}}}{name}")).ok()).ok_or(fault)
    });
    Ok(found?.declaration())
}

/// The likeliest root that a document can be made for, if there is one.
pub(super) fn default_root(schema: &Components, sizes: &Sizes) -> Result<ElementId, Fault> {
    let roots = likely_roots(schema);
    let is_possible = |&&root: &&ElementId| sizes.of(Measured::Substitutable(root)) != IMPOSSIBLE;
    roots.iter().find(is_possible).or(roots.first()).copied().ok_or_else(|| {
        let message = "the schema declares no global element".to_owned();
        Fault::new(DiagnosticKind::Usage, "sample-root", Span::NONE, message)
    })
}
