//! The edits that faults come with, as code actions.

use std::collections::HashMap;

use gen_lsp_types::{CodeAction, CodeActionKind, CodeActionParams, TextEdit, Uri, WorkspaceEdit};

use super::diagnostics::diagnostic;
use crate::diagnostic::{Fault, Fix};
use crate::lsp::position;
use crate::lsp::workspace::{Analysis, Workspace};

/// The fixes for the faults on the lines of the range, as a cursor is seldom on the very spot.
pub(in crate::lsp) fn list(
    workspace: &mut Workspace,
    params: CodeActionParams,
) -> Option<Vec<CodeAction>> {
    if params.context.only.is_some_and(|kinds| !kinds.contains(&CodeActionKind::QuickFix)) {
        return None;
    }
    let view = workspace.view(&params.text_document.uri)?;
    let faults = view.analysis.faults.iter().filter(|fault| {
        let range = position::range(&view.source, fault.span.range());
        fault.span.source == view.source.id
            && range.start.line <= params.range.end.line
            && params.range.start.line <= range.end.line
    });
    let fixes = faults.flat_map(|fault| fault.fixes.iter().map(move |fix| (fault, fix)));
    Some(fixes.filter_map(|(fault, fix)| action(&view.analysis, fault, fix)).collect())
}

fn action(analysis: &Analysis, fault: &Fault, fix: &Fix) -> Option<CodeAction> {
    let mut changes: HashMap<Uri, Vec<TextEdit>> = HashMap::new();
    let others = fix.other_edits.iter().map(|(span, text)| (*span, text));
    for (span, text) in [(fix.span, &fix.replacement)].into_iter().chain(others) {
        let location = analysis.location(span)?;
        let edit = TextEdit { range: location.range, new_text: text.clone() };
        changes.entry(location.uri).or_default().push(edit);
    }
    Some(CodeAction {
        title: fix.title.clone(),
        kind: Some(CodeActionKind::QuickFix),
        diagnostics: Some(vec![diagnostic(analysis, fault)]),
        is_preferred: Some(fault.fixes.len() == 1),
        edit: Some(WorkspaceEdit { changes: Some(changes), ..WorkspaceEdit::default() }),
        ..CodeAction::default()
    })
}
