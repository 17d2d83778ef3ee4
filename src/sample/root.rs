//! Which element a sample starts from.

use rustc_hash::FxHashSet;

use crate::diagnostic::{Diagnostic, DiagnosticKind, closest, one_of, quoted};
use crate::schema::{Components, ElementId, Term};

/// The global element that `name` means, as `local` or `{URI}local`. With no name, the one that is
/// most likely meant as a root.
pub(crate) fn find_root(
    schema: &Components,
    name: Option<&str>,
) -> Result<ElementId, Box<Diagnostic>> {
    let mut globals: Vec<ElementId> = schema.globals.elements.values().copied().collect();
    globals.sort_by_key(|&element| (schema[element].origin.span, element));
    let Some(name) = name else {
        let none = || usage("the schema declares no global element".to_owned(), None);
        return likeliest(schema, &globals).ok_or_else(none);
    };
    let expanded = |&element: &ElementId| schema.names.expand(schema[element].name);
    let full_name =
        |element| quoted(&format!("{{{}}}{}", expanded(element).0, expanded(element).1));
    let (namespace, local) = match name.strip_prefix('{').and_then(|rest| rest.split_once('}')) {
        Some((namespace, local)) => (Some(namespace), local),
        None => (None, name),
    };
    let named: Vec<_> = globals.iter().copied().filter(|it| expanded(it).1 == local).collect();
    let own = schema.documents.first().map(|first| schema.names.uri(first.target_namespace));
    let (problem, help) = match named[..] {
        [only] if namespace.is_none() => return Ok(only),
        [] => {
            let locals = || globals.iter().map(|it| expanded(it).1);
            let unprefixed =
                local.rsplit(':').next().and_then(|bare| locals().find(|&it| it == bare));
            let help = match unprefixed.or_else(|| closest(local, locals())) {
                Some(near) => format!("did you mean {}?", quoted(near)),
                None => format!("the root can be {}", one_of(locals().map(quoted))),
            };
            ("no global element", help)
        }
        _ => match named.iter().find(|it| Some(expanded(it).0) == namespace.or(own)) {
            Some(&element) => return Ok(element),
            None => {
                let problem =
                    if namespace.is_some() { "no global element" } else { "several elements" };
                (problem, format!("write {}", one_of(named.iter().map(full_name))))
            }
        },
    };
    Err(usage(format!("the schema has {problem} called {}", quoted(name)), Some(help)))
}

fn usage(message: String, help: Option<String>) -> Box<Diagnostic> {
    let mut diagnostic = Diagnostic::new(DiagnosticKind::Usage, "sample-root", message);
    diagnostic.help.extend(help);
    Box::new(diagnostic)
}

/// The first that is concrete, near the main document, in no content model, and has children.
fn likeliest(schema: &Components, globals: &[ElementId]) -> Option<ElementId> {
    let particles = schema.model_groups.iter().flat_map(|(_, group)| &group.particles);
    let used: FxHashSet<Term> = particles.map(|particle| particle.term).collect();
    let main = schema.documents.first()?;
    globals.iter().copied().min_by_key(|&id| {
        let element = &schema[id];
        (
            element.is_abstract,
            schema.names.namespace(element.name) != main.target_namespace,
            element.origin.span.source != main.source,
            used.contains(&Term::Element(id)) || !element.heads.is_empty(),
            schema[element.ty].element_content().is_none(),
        )
    })
}
