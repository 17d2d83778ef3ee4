//! From a place in an expression to its place in the file.

use std::ops::Range;

use crate::diagnostic::Span;
use crate::names::{is_name_char, is_space};
use crate::schema::{Components, StatedXPath};

/// The name, with its prefix, in a step such as `@a`, `child::p:a` or `element(a, T)`.
pub(super) fn name_in_step(text: &str, step: Range<usize>) -> Range<usize> {
    let mut rest = &text[step.clone()];
    for opener in ["@", "::", "("] {
        rest = rest.split_once(opener).map_or(rest, |(_, after)| after);
    }
    rest = rest.trim_start_matches(is_space);
    let start = step.end - rest.len();
    start..start + rest.find(|c| c != '*' && !is_name_char(c)).unwrap_or(rest.len())
}

/// Escapes and character references shift a piece of an expression, but it stays the same one
/// among its equals, if the file has as many of them.
pub(super) fn in_source(
    schema: &Components,
    stated: &StatedXPath,
    range: Range<usize>,
) -> Option<Span> {
    let (text, span) = (&stated.text.value, stated.text.span);
    let source = schema.sources.get(span.source)?;
    let (written, piece) = (source.text.get(span.range())?, &text[range.clone()]);
    let at = if written.len() == text.len() && written.get(range.clone()) == Some(piece) {
        range.start
    } else {
        let places = |text: &str| text.match_indices(piece).map(|(at, _)| at).collect::<Vec<_>>();
        let (in_text, in_file) = (places(text), places(written));
        let index = in_text.binary_search(&range.start).ok();
        in_file[index.filter(|_| in_text.len() == in_file.len())?]
    };
    let start = span.start as usize + at;
    Some(source.span(start..start + piece.len()))
}
