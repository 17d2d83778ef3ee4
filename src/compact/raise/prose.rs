//! The shape of comments, fences and remarks. Line breaks are kept, and indentation is made anew.

use super::syntax::bare;
use crate::compact::ast::{Decoration, DecorationKind, Spacing, Verbatim};
use crate::compact::literal::{is_forbidden, longest_backticks};
use crate::diagnostic::Span;
use crate::model::{Aside, ProseLine, Text, prose_lines};
use crate::xml::escape_text;

/// How far the lines of a comment are indented under `/* `, and in a comment or fence whose
/// delimiters have lines of their own.
const HANGING: usize = 3;
const NESTED: usize = 2;
/// So many comments of one line in a row are a banner or a paragraph, and become one remark.
const JOINED_RUN: usize = 3;

pub(super) fn decoration(span: Span, kind: DecorationKind<'_>) -> Decoration<'_> {
    Decoration { span, spacing: Spacing::LineBreak, kind }
}

fn push_line(text: &mut String, indent: usize, line: &ProseLine<'_>) {
    text.push('\n');
    text.extend(std::iter::repeat_n(' ', indent + line.indent));
    text.push_str(line.text);
}

fn nested(lines: &[ProseLine<'_>]) -> String {
    let mut text = String::with_capacity(
        lines.iter().map(|line| line.text.len() + line.indent + NESTED + 1).sum::<usize>() + 1,
    );
    lines.iter().for_each(|line| push_line(&mut text, NESTED, line));
    text + "\n"
}

fn cannot_stand_in_comment(c: char) -> bool {
    c == '\r' || is_forbidden(c)
}

/// `text` for `/* … */`, if that can hold it. If the comment `starts_line`, its text may hang.
pub(super) fn comment<'a>(text: &Text, starts_line: bool) -> Option<Verbatim<'a>> {
    let lines = prose_lines(&text.value);
    if lines
        .iter()
        .any(|line| line.text.contains("*/") || line.text.contains(cannot_stand_in_comment))
    {
        return None;
    }
    let is_flush = |line: &ProseLine<'_>| line.indent == 0 && !line.text.is_empty();
    let shaped = match &lines[..] {
        [] => " ".to_owned(),
        // Read back, the least indented of the later lines counts as not indented.
        [first, rest @ ..]
            if rest.is_empty() || starts_line && is_flush(first) && rest.iter().any(is_flush) =>
        {
            let mut shaped = format!(" {}", first.text);
            rest.iter().for_each(|line| push_line(&mut shaped, HANGING, line));
            shaped + " "
        }
        _ => nested(&lines),
    };
    Some(Verbatim { text: shaped.into(), span: text.span, ticks: 0, indent: 0 })
}

/// A comment for a text that [`comment`] refuses.
pub(super) fn altered_comment<'a>(text: &Text) -> Verbatim<'a> {
    let value = text.value.replace("*/", "* /").replace(cannot_stand_in_comment, " ");
    comment(&Text { value, span: text.span }, true)
        .expect("nothing is left that a comment cannot hold")
}

/// Plain text in a fence, which holds XML.
pub(super) fn escaped<'a>(text: &Text) -> Verbatim<'a> {
    let lines = nested(&prose_lines(&text.value));
    fence(&escape_text(&lines), text.span)
}

pub(super) fn fence<'a>(text: &str, span: Span) -> Verbatim<'a> {
    let longest = longest_backticks(text);
    let (shaped, ticks) = match &prose_lines(text)[..] {
        [] => (" ".to_owned(), 1),
        [only] if longest > 0 => (format!(" {} ", only.text), longest + 1),
        [only] => (only.text.to_owned(), 1),
        lines => (nested(lines), 3.max(longest + 1)),
    };
    Verbatim { text: shaped.into(), span, ticks, indent: 0 }
}

pub(super) fn starts_in_margin(asides: &[Aside]) -> bool {
    matches!(asides.first(), Some(Aside::MarginComment(_)))
}

/// Blank lines set comments apart.
/// With `margin`, the first may stay on the line before.
pub(super) fn asides<'a>(asides: &[&'a Aside], margin: bool) -> Vec<Decoration<'a>> {
    let mut decorations = Vec::new();
    let mut comments = Vec::new();
    for (index, aside) in asides.iter().enumerate() {
        let (span, kind) = match aside {
            Aside::MarginComment(text) if margin && index == 0 && !text.value.contains('\n') => {
                let remark =
                    remark(&ProseLine { indent: 0, ..ProseLine::new(&text.value) }, text.span);
                decorations.push(Decoration { spacing: Spacing::Spaces, ..remark });
                continue;
            }
            Aside::Comment(text) | Aside::MarginComment(text) => {
                comments.push((prose_lines(&text.value), text.span));
                continue;
            }
            Aside::Instruction { target, data } => {
                let target = Box::new(bare(target, data.span));
                (data.span, DecorationKind::Instruction(target, fence(&data.value, data.span)))
            }
            Aside::Unknown(it) => {
                (it.xml.span, DecorationKind::Markup(fence(&it.xml.value, it.xml.span)))
            }
        };
        push_remarks(&mut decorations, &std::mem::take(&mut comments));
        decorations.push(decoration(span, kind));
    }
    push_remarks(&mut decorations, &comments);
    decorations
}

/// An empty comment at either end of a run stands alone, since a comment has no blank lines there.
fn push_remarks(decorations: &mut Vec<Decoration<'_>>, comments: &[(Vec<ProseLine<'_>>, Span)]) {
    let start = decorations.len();
    for run in comments.chunk_by(|a, b| a.0.len() <= 1 && b.0.len() <= 1) {
        let first = run.iter().position(|it| !it.0.is_empty()).unwrap_or(run.len());
        let last = run.iter().rposition(|it| !it.0.is_empty()).unwrap_or(0);
        for (index, (lines, span)) in run.iter().enumerate() {
            let at = decorations.len();
            let lines = if lines.is_empty() { &[ProseLine::new("")][..] } else { lines };
            decorations.extend(lines.iter().map(|line| remark(line, *span)));
            if at > start && !(run.len() >= JOINED_RUN && first < index && index <= last) {
                decorations[at].spacing = Spacing::BlankLine;
            }
        }
    }
}

fn remark<'a>(line: &ProseLine<'_>, span: Span) -> Decoration<'a> {
    decoration(
        span,
        DecorationKind::Remark(format!(" {:1$}{2}", "", line.indent, line.text).into()),
    )
}
