//! Go to definition: of a name, or the file that a location names.

use gen_lsp_types::{DefinitionParams, Location};

use crate::diagnostic::Span;
use crate::lsp::workspace::Workspace;

pub(in crate::lsp) fn find(
    workspace: &mut Workspace,
    params: DefinitionParams,
) -> Option<Vec<Location>> {
    let at = params.text_document_position_params;
    let view = workspace.view(&at.text_document.uri)?;
    let analysis = &view.analysis;
    let mut spans: Vec<Span> = match view.name_at(at.position) {
        Some(name) => analysis.declarations_of(&name.symbol).map(|it| it.span).collect(),
        None => {
            let offset = view.offset(at.position);
            let point = view.source.span(offset..offset);
            let (_, file) = analysis.links.iter().find(|(span, _)| span.contains(point))?;
            vec![Span::new(*file, 0..0)]
        }
    };
    spans.dedup();
    Some(spans.into_iter().filter_map(|span| analysis.location(span)).collect())
}
