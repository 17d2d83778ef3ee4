//! Which element a sample starts from.

use super::outline::Outline;
use super::sizes::{IMPOSSIBLE, Measured, Sizes};
use crate::designator::{AMBIGUOUS_NAME, find_element, likely_roots};
use crate::diagnostic::{DiagnosticKind, Fault, Span};
use crate::schema::{Components, ElementId, Parent, Term, TypeId};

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

/// A local element can't be validated alone. This puts it, marked, in the least that can be: a
/// global element, or an element that names a global type.
pub(super) fn enclosed(schema: &Components, sizes: &Sizes, local: Outline) -> Option<Outline> {
    let mut outline = Outline { is_marked: true, ..local };
    let mut passed = Vec::new();
    while let Some(inner) =
        outline.tag.declaration().filter(|&it| schema[it].parent != Parent::Schema)
    {
        let holds = |&ty: &TypeId| {
            let content = schema[ty].element_content().filter(|_| !passed.contains(&ty));
            content
                .is_some_and(|it| schema.leaves(it.particle.term).contains(&Term::Element(inner)))
        };
        let around = |ty: TypeId| match schema[ty].parent {
            Parent::Schema => Some(Outline::of_type(ty)),
            Parent::Element(it) | Parent::Alternative(it, _) if !schema[it].is_abstract => {
                Some(Outline { ty: Some(ty), ..Outline::of_element(it) })
            }
            _ => None,
        };
        let usable = |&ty: &TypeId| sizes.of(Measured::Type(ty)) != IMPOSSIBLE;
        let own = if let Parent::Type(ty) = schema[inner].parent { Some(ty) } else { None };
        let holder = own
            .into_iter()
            .chain(schema.types.ids())
            .filter(usable)
            .filter(holds)
            .find_map(around)?;
        passed.extend(holder.ty);
        outline = holder.holding(outline);
    }
    Some(outline)
}
