//! The shape of comments, fences and remarks. Line breaks are kept, and indentation is made anew.

use super::syntax::bare;
use crate::compact::ast::{Decoration, DecorationKind, Spacing, Verbatim};
use crate::compact::literal::is_forbidden;
use crate::diagnostic::Span;
use crate::model::{Aside, ProseLine, Text, prose_lines};
use crate::xml::escape_text;

/// How far the lines of a comment are indented under `/* `, and in a comment or fence whose
/// delimiters have lines of their own.
const HANGING: usize = 3;
const NESTED: usize = 2;

pub(super) fn decoration(span: Span, kind: DecorationKind<'_>) -> Decoration<'_> {
    Decoration { span, spacing: Spacing::NextLine, kind }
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
    let longest = match text.contains('`') {
        true => text.split(|c| c != '`').map(str::len).max().unwrap_or(0),
        false => 0,
    };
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

/// Comments of one line join as one remark, and others are set apart by blank lines. With
/// `margin`, the first may stay on the line before.
pub(super) fn asides<'a>(asides: &[&'a Aside], margin: bool) -> Vec<Decoration<'a>> {
    let mut decorations = Vec::new();
    // Whether the last of them is a remark with a line of its own, and if so whether it may grow.
    let mut open_remark = None;
    for (index, aside) in asides.iter().enumerate() {
        let (text, in_margin) = match aside {
            Aside::Comment(text) => (text, false),
            Aside::MarginComment(text) => (text, margin && index == 0),
            Aside::Instruction { target, data } => {
                let target = Box::new(bare(target, data.span));
                decorations.push(decoration(
                    data.span,
                    DecorationKind::Instruction(target, fence(&data.value, data.span)),
                ));
                open_remark = None;
                continue;
            }
            Aside::Unknown(markup) => {
                let Text { value, span } = &markup.xml;
                decorations.push(decoration(*span, DecorationKind::Markup(fence(value, *span))));
                open_remark = None;
                continue;
            }
        };
        let lines = prose_lines(&text.value);
        let joins = lines.len() == 1;
        let spacing = match open_remark {
            _ if in_margin && lines.len() <= 1 => Spacing::SameLine,
            Some(may_grow) if !(may_grow && joins) => Spacing::BlankLine,
            _ => Spacing::NextLine,
        };
        let first = decorations.len();
        decorations.extend(lines.iter().map(|line| remark(line, text.span)));
        if lines.is_empty() {
            decorations.push(remark(&ProseLine::new(""), text.span));
        }
        decorations[first].spacing = spacing;
        open_remark = (spacing != Spacing::SameLine).then_some(joins);
    }
    decorations
}

fn remark<'a>(line: &ProseLine<'_>, span: Span) -> Decoration<'a> {
    decoration(
        span,
        DecorationKind::Remark(format!(" {:1$}{2}", "", line.indent, line.text).into()),
    )
}
