//! The compact syntax: text is parsed into an AST and lowered to the model; the model is raised to
//! an AST, and one printer writes that.

pub(crate) mod ast;
mod keyword;
mod literal;
mod lower;
mod parse;
mod pitfalls;
mod prefixes;
mod print;
mod raise;
mod report_names;
mod scan;
mod strict;
#[cfg(test)]
mod tests;
mod xpath_lines;

pub(crate) use self::keyword::Keyword;
pub(crate) use self::parse::parse;
pub(crate) use self::prefixes::options_for_prefixes;
use self::print::AsWritten;
pub(crate) use self::scan::{Token, TokenKind, tokens};
use crate::diagnostic::{DiagnosticKind, Fault, Source, Span, closest, quoted};
use crate::limits::Limits;
use crate::model::{Compositor, Document};

/// The columns that output is fitted into unless the user says otherwise.
pub(crate) const DEFAULT_WIDTH: usize = 100;

/// How many names a search that is only a courtesy looks at, so that it is never quadratic.
const NAMES_SEARCHED: usize = 256;
/// More errors than this mean that the text is something else.
const MAX_ERRORS: usize = 1000;

const SYNTAX: &str = "syntax";
const UNDECLARED_PREFIX: &str = "undeclared-prefix";

/// The target namespace in a wildcard, as the report spells it and as XSD does.
const TARGET_NS: &str = "##targetNS";
const TARGET_NAMESPACE: &str = "##targetNamespace";

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ReadOptions {
    /// Accept only the grammar of the 2003 report.
    pub strict: bool,
    pub limits: Limits,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct PrintOptions {
    pub width: usize,
    /// Write only the grammar of the 2003 report.
    pub strict: bool,
    /// Whether annotations, comments and processing instructions are written.
    pub annotations: bool,
}

impl Default for PrintOptions {
    fn default() -> PrintOptions {
        PrintOptions { width: DEFAULT_WIDTH, strict: false, annotations: true }
    }
}

/// Reads as much of a document as can be read, with every fault in it. Some may be warnings.
pub(crate) fn read(source: &Source, options: &ReadOptions) -> (Document, Vec<Fault>) {
    let (mut file, faults) = parse(source, &options.limits);
    if options.strict {
        report_names::restore(&mut file);
    }
    let (document, mut faults) = lowered(&file, faults, source, &options.limits);
    faults.extend(pitfalls::in_layout(&file, source).warnings);
    faults.extend(pitfalls::in_notation(&file, source));
    faults.sort_by_key(|fault| fault.span.start);
    if options.strict {
        faults.extend(strict::refusals(&file));
    }
    if source.text.trim().is_empty() {
        faults.push(Fault::warning(
            "empty-schema",
            source.span(0..0),
            "the file is empty, so it declares nothing",
        ));
    }
    (document, faults)
}

/// The document, and its faults in the order of the text, after those of the parser are added.
fn lowered(
    file: &ast::Block<'_>,
    mut faults: Vec<Fault>,
    source: &Source,
    limits: &Limits,
) -> (Document, Vec<Fault>) {
    let (document, mut refused) = lower::lower(file, source, limits);
    // An error among the options may have cost a prefix its declaration.
    let body = file.nodes.iter().find(|node| node.keyword().is_some_and(Keyword::is_component));
    if faults.iter().any(|fault| body.is_none_or(|node| fault.span.start < node.span.start)) {
        refused.retain(|fault| fault.code != UNDECLARED_PREFIX);
    }
    faults.append(&mut refused);
    faults.sort_by_key(|fault| fault.span.start);
    faults.dedup_by_key(|fault| fault.span);
    let mut errors = 0;
    faults.retain(|fault| {
        errors += usize::from(fault.is_error());
        errors <= MAX_ERRORS
    });
    (document, faults)
}

/// Writes a document. Warnings tell what was dropped; after an error the text is not to be used.
pub(crate) fn print(document: &Document, options: &PrintOptions) -> (String, Vec<Fault>) {
    let (file, mut faults) = raise::document(document, options);
    if options.strict {
        let help = "without it the schema would mean something else";
        faults.extend(strict::refusals(&file).into_iter().map(|fault| fault.with_help(help)));
    }
    (print::file(&file, options.width, AsWritten::default()), faults)
}

/// Writes the one global or local construct of `document` whose `Meta::span` is `span`, or else
/// the innermost around it that can stand alone.
pub(crate) fn print_component(
    document: &Document,
    span: Span,
    options: &PrintOptions,
) -> Option<String> {
    let index = document.items.partition_point(|item| item.meta().span.end < span.end);
    let top = raise::item(document, document.items.get(index)?, options)?;
    let mut found = top.span.contains(span).then_some(&top)?;
    let mut unseen = vec![&top];
    while let Some(node) = unseen.pop() {
        if node.span.contains(span) && found.span.contains(node.span) {
            found = node;
        }
        unseen.extend(node.blocks().flat_map(|block| &block.nodes));
    }
    Some(print::alone(found, options.width))
}

pub(crate) struct Formatted {
    pub text: String,
    /// Why some items were left as they are.
    pub warnings: Vec<Fault>,
}

/// Lays a text out afresh, with the line ends that it has, or tells its syntax errors.
pub(crate) fn format(
    source: &Source,
    width: usize,
    limits: &Limits,
) -> Result<Formatted, Vec<Fault>> {
    let (file, faults) = parse(source, limits);
    let mut faults = lowered(&file, faults, source, limits).1;
    faults.retain(|fault| fault.code == SYNTAX || fault.kind == DiagnosticKind::Limit);
    if !faults.is_empty() {
        return Err(faults);
    }
    let pitfalls::MisleadingLayout { places, warnings } = pitfalls::in_layout(&file, source);
    let text = print::file(&file, width, AsWritten { text: &source.text, places: &places });
    Ok(Formatted { text: with_line_ends_of(source.text.as_bytes(), text), warnings })
}

/// `text`, whose lines end in LF, with the line ends that `model` starts with.
pub(crate) fn with_line_ends_of(model: &[u8], text: String) -> String {
    match memchr::memchr2(b'\n', b'\r', model).map(|at| &model[at..]) {
        // The second is UTF-16.
        Some([b'\r', b'\n', ..] | [b'\r', 0, b'\n', ..]) => text.replace('\n', "\r\n"),
        Some([b'\r', ..]) => text.replace('\n', "\r"),
        _ => text,
    }
}

/// A compositor, with the space that stands before it.
fn compositor_mark(compositor: Compositor) -> &'static str {
    [",", " |", " &"][compositor as usize]
}

fn syntax_error(span: Span, message: impl Into<String>) -> Fault {
    Fault::error(SYNTAX, span, message)
}

/// The error for a `word` that is nearly one of `keywords`.
fn misspelt(word: &str, span: Span, keywords: impl Iterator<Item = &'static str>) -> Option<Fault> {
    let meant = closest(word, keywords).filter(|_| Keyword::from_text(word).is_none())?;
    let fault = syntax_error(span, format!("{} is not a keyword", quoted(word)));
    Some(fault.with_fix(format!("did you mean `{meant}`?"), span, meant))
}
