//! The outline of a file, and the search for components by name.

use gen_lsp_types::{
    BaseSymbolInformation, DocumentSymbol, DocumentSymbolParams, SymbolKind, WorkspaceSymbol,
    WorkspaceSymbolParams,
};
use rustc_hash::FxHashSet;

use crate::diagnostic::Source;
use crate::lsp::position;
use crate::lsp::workspace::Workspace;
use crate::model::{Construct, SymbolSpace};

/// Deeper declarations are left out of an outline, as editors' JSON parsers give up on them.
const MOST_LEVELS: usize = 24;

pub(in crate::lsp) fn outline(
    workspace: &mut Workspace,
    params: DocumentSymbolParams,
) -> Option<Vec<DocumentSymbol>> {
    let view = workspace.view(&params.text_document.uri)?;
    let document = Construct::Document(&view.analysis.part(view.source.id)?.model);
    Some(declared_in(document, &view.source, 0))
}

/// The outermost declarations inside `parent`, in the order written.
fn declared_in(parent: Construct<'_>, source: &Source, level: usize) -> Vec<DocumentSymbol> {
    let mut pending = Vec::new();
    parent.for_each_child(&mut |child| pending.push(child));
    let mut symbols = Vec::new();
    while let Some(node) = pending.pop().filter(|_| level < MOST_LEVELS) {
        let Some((space, name)) = node.declares().filter(|(_, name)| !name.value.is_empty()) else {
            node.for_each_child(&mut |child| pending.push(child));
            continue;
        };
        #[expect(deprecated, reason = "a field of the protocol that can't be left out")]
        symbols.push(DocumentSymbol {
            name: name.value.clone(),
            detail: Some(space.noun().to_owned()),
            kind: kind(space, matches!(node, Construct::ComplexType(_))),
            tags: None,
            deprecated: None,
            range: position::range(source, node.meta().span.range()),
            selection_range: position::range(source, name.span.range()),
            children: Some(declared_in(node, source, level + 1)).filter(|it| !it.is_empty()),
        });
    }
    symbols.sort_by_key(|it| (it.selection_range.start.line, it.selection_range.start.character));
    symbols.dedup_by_key(|it| it.selection_range);
    symbols
}

/// The global components of the open files' schemas that have the query's letters, in order.
pub(in crate::lsp) fn search(
    workspace: &mut Workspace,
    params: WorkspaceSymbolParams,
) -> Vec<WorkspaceSymbol> {
    let query = params.query.to_lowercase();
    let matches = |name: &str| {
        let mut letters = name.chars().flat_map(char::to_lowercase);
        query.chars().all(|wanted| letters.any(|letter| letter == wanted))
    };
    let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
    for (uri, _) in workspace.open_files() {
        let Some(view) = workspace.view(&uri) else { continue };
        for occurrence in view.analysis.occurrences() {
            let symbol = &occurrence.symbol;
            if let Some(declaration) = &occurrence.declaration
                && symbol.owner.is_none()
                && matches(&symbol.name)
                && seen.insert(occurrence.span)
                && let Some(location) = view.analysis.location(occurrence.span)
            {
                let base_symbol_information = BaseSymbolInformation {
                    name: symbol.name.clone(),
                    kind: kind(symbol.space, declaration.is_complex_type),
                    tags: None,
                    container_name: Some(symbol.namespace.to_string()).filter(|it| !it.is_empty()),
                };
                found.push(WorkspaceSymbol {
                    location: location.into(),
                    data: None,
                    base_symbol_information,
                });
            }
        }
    }
    found
}

fn kind(space: SymbolSpace, is_complex_type: bool) -> SymbolKind {
    match space {
        SymbolSpace::Type if is_complex_type => SymbolKind::Class,
        SymbolSpace::Type => SymbolKind::Enum,
        SymbolSpace::Element => SymbolKind::Field,
        SymbolSpace::Attribute => SymbolKind::Property,
        SymbolSpace::Group | SymbolSpace::AttributeGroup => SymbolKind::Interface,
        SymbolSpace::Notation => SymbolKind::Constant,
        SymbolSpace::IdentityConstraint => SymbolKind::Key,
    }
}
