//! A component's definition in the compact syntax, and its documentation.

use gen_lsp_types::{Contents, Hover, HoverParams, MarkupContent, MarkupKind};

use super::documentation;
use crate::compact::{self, PrintOptions};
use crate::datatype::Builtin;
use crate::diagnostic::SourceId;
use crate::lsp::position;
use crate::lsp::workspace::{Analysis, Declaration, Symbol, Workspace};
use crate::model::SymbolSpace;
use crate::names::{XsdVersion, ns};

/// What fits in an editor's pop-up.
const WIDTH: usize = 80;
const MOST_LINES: usize = 30;

pub(in crate::lsp) fn describe(workspace: &mut Workspace, params: HoverParams) -> Option<Hover> {
    let at = params.text_document_position_params;
    let view = workspace.view(&at.text_document.uri)?;
    let name = view.name_at(at.position)?;
    let declared =
        view.analysis.declarations_of(&name.symbol).filter_map(|it| it.declaration.as_ref());
    let value = match name.declaration.iter().chain(declared).next() {
        Some(declaration) => of_declaration(&view.analysis, declaration, view.source.id),
        None => of_builtin(&name.symbol, workspace.config.settings.version)?,
    };
    Some(Hover {
        contents: Contents::MarkupContent(MarkupContent { kind: MarkupKind::Markdown, value }),
        range: Some(position::range(&view.source, name.span.range())),
    })
}

fn of_declaration(analysis: &Analysis, declaration: &Declaration, here: SourceId) -> String {
    let file = declaration.span.source;
    let options = PrintOptions { width: WIDTH, strict: false, annotations: false };
    let code = analysis
        .part(file)
        .and_then(|part| compact::print_component(&part.model, declaration.span, &options));
    let lines: Vec<_> =
        documentation::lines(declaration).iter().map(|line| escaped(line)).collect();
    let path = analysis.address(file).and_then(|address| address.as_path()?.file_name());
    let origin = path
        .filter(|_| file != here)
        .map(|name| format!("From {}", escaped(&name.to_string_lossy())));
    // Two spaces keep the author's line breaks.
    let sections = [code.as_deref().map(code_block), Some(lines.join("  \n")), origin];
    sections.into_iter().flatten().filter(|it| !it.is_empty()).collect::<Vec<_>>().join("\n\n")
}

fn of_builtin(symbol: &Symbol, version: XsdVersion) -> Option<String> {
    if symbol.space != SymbolSpace::Type || &*symbol.namespace != ns::XS {
        return None;
    } else if symbol.name == "anyType" {
        return Some("`xs:anyType`: built in; allows any attributes and content".to_owned());
    }
    let builtin = Builtin::from_name(&symbol.name, version)?;
    let bases = std::iter::successors(builtin.base(version), |it| it.base(version));
    let bases: Vec<_> =
        bases.filter(|it| !it.is_special()).map(|it| format!("`xs:{}`", it.name())).collect();
    let mut facts = vec!["built in".to_owned()];
    facts.extend(builtin.item().map(|item| format!("a list of `xs:{}`", item.name())));
    facts.extend((!bases.is_empty()).then(|| format!("restricts {}", bases.join(", "))));
    let (least, most) = builtin.integer_range();
    facts.extend(least.map(|least| format!("at least {least}")));
    facts.extend(most.map(|most| format!("at most {most}")));
    Some(format!("`xs:{}`: {}", builtin.name(), facts.join("; ")))
}

fn code_block(code: &str) -> String {
    let mut lines: Vec<_> = code.lines().take(MOST_LINES + 1).collect();
    if let Some(beyond) = lines.get_mut(MOST_LINES) {
        *beyond = "  # …";
    }
    let longest = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}xscs\n{}\n{fence}", lines.join("\n"))
}

/// `line` as Markdown that shows just that.
fn escaped(line: &str) -> String {
    let mut markdown = String::new();
    for (at, c) in line.char_indices() {
        if "\\`*_[]<>&|~".contains(c) || (at == 0 && "#+-=".contains(c)) {
            markdown.push('\\');
        }
        markdown.push(c);
    }
    markdown
}
