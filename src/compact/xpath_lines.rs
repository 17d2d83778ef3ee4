//! XPath over several lines, in both directions.
//!
//! A line break stands for a space, so an expression is broken only where it has one. The one
//! exception lets `a|b|c` be broken too: a line may end in a `|` that has no space before it, and
//! the next line then follows with none.

use std::borrow::Cow;
use std::ops::Range;

use crate::model::{ProseLine, XPathPart, xpath_parts};
use crate::names::{is_name_char, is_space};

const INDENT: usize = 2;
/// Breaks inside more brackets than this are all equally bad, which bounds the recursion.
const DEEPEST: usize = 16;

/// The expression that the text of a fence stands for. It is that text itself wherever possible,
/// so that errors can point into it.
pub(super) fn joined(text: &str) -> Cow<'_, str> {
    let (mut joined, mut copied) = (String::new(), 0);
    for (_, code) in xpath_parts(text).filter(|(part, _)| *part == XPathPart::Code) {
        for (at, _) in text[code.clone()].match_indices('|') {
            let after = code.start + at + 1;
            let next = text.len() - text[after..].trim_start_matches(is_space).len();
            if ends_in_tight_bar(&text[..after]) && text[after..next].contains(['\n', '\r']) {
                joined.push_str(&text[copied..after]);
                copied = next;
            }
        }
    }
    if copied == 0 { text.into() } else { (joined + &text[copied..]).into() }
}

fn ends_in_tight_bar(text: &str) -> bool {
    text.strip_suffix('|').is_some_and(|before| before.ends_with(|c| !is_space(c)))
}

/// What a break separates, from the best place for one to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Separates {
    /// Before `then`, `else`, `return` or `satisfies`.
    Clauses,
    Items,
    Alternatives,
    Conditions,
    Comparands,
    Paths,
    Words,
}

struct Break {
    /// The space that the line break replaces, if there is one.
    gap: Range<usize>,
    separates: Separates,
    /// How many brackets are around it.
    depth: usize,
}

impl Break {
    /// Lower is better.
    fn rank(&self) -> (bool, usize, Separates) {
        (self.separates == Separates::Words, self.depth.min(DEEPEST), self.separates)
    }
}

/// Breaks a collapsed expression into lines of `width` columns, as far as its spaces allow.
pub(super) fn broken(text: &str, width: usize) -> Vec<ProseLine<'_>> {
    let mut layout = Layout { text, width, lines: Vec::new() };
    layout.part(0..text.len(), &breaks(text), 0, None);
    layout.lines
}

fn breaks(text: &str) -> Vec<Break> {
    let (mut breaks, mut depth) = (Vec::new(), 0_usize);
    for (part, range) in xpath_parts(text).filter(|(part, _)| *part != XPathPart::String) {
        for (at, byte) in range.clone().zip(text[range].bytes()) {
            let (gap, separates) = match (part, byte) {
                (XPathPart::Comment, b' ') => (at..at + 1, Separates::Words),
                (XPathPart::Comment, _) => continue,
                (_, b' ') if !ends_in_tight_bar(&text[..at]) => {
                    (at..at + 1, separates(&text[..at], &text[at + 1..]))
                }
                (_, b'|')
                    if ends_in_tight_bar(&text[..=at])
                        && text[at + 1..].starts_with(|c| c != ' ' && c != '|') =>
                {
                    (at + 1..at + 1, Separates::Paths)
                }
                _ => {
                    depth += usize::from(matches!(byte, b'(' | b'['));
                    depth = depth.saturating_sub(usize::from(matches!(byte, b')' | b']')));
                    continue;
                }
            };
            breaks.push(Break { gap, separates, depth });
        }
    }
    breaks
}

fn separates(before: &str, after: &str) -> Separates {
    match &after[..after.find(|c| !is_name_char(c)).unwrap_or(after.len())] {
        _ if before.ends_with(',') => Separates::Items,
        "then" | "else" | "return" | "satisfies" => Separates::Clauses,
        "or" => Separates::Alternatives,
        "and" => Separates::Conditions,
        "eq" | "ne" | "lt" | "le" | "gt" | "ge" => Separates::Comparands,
        "union" | "intersect" | "except" => Separates::Paths,
        _ if after.starts_with(['=', '!', '<', '>']) => Separates::Comparands,
        _ if after.starts_with('|') => Separates::Paths,
        _ => Separates::Words,
    }
}

struct Layout<'a> {
    text: &'a str,
    width: usize,
    lines: Vec<ProseLine<'a>>,
}

impl Layout<'_> {
    fn fits(&self, part: Range<usize>, indent: usize) -> bool {
        self.text[part].chars().nth(self.width.saturating_sub(indent)).is_none()
    }

    /// Splits `part` at the best of the `breaks` in it, and each piece again if it must. `outer`
    /// is the kind of break that `part` came from.
    fn part(
        &mut self,
        part: Range<usize>,
        breaks: &[Break],
        indent: usize,
        outer: Option<Separates>,
    ) {
        let best = breaks.iter().map(Break::rank).min();
        let Some(best @ (_, depth, kind)) = best.filter(|_| !self.fits(part.clone(), indent))
        else {
            return self.lines.push(ProseLine { indent, text: &self.text[part] });
        };
        let mut chosen: Vec<usize> =
            (0..breaks.len()).filter(|&it| breaks[it].rank() == best).collect();
        let hanging = if outer.is_none() && depth == 0 { indent } else { indent + INDENT };
        if matches!(kind, Separates::Items | Separates::Words) {
            chosen = self.filled(&part, breaks, &chosen, hanging);
        }
        let (mut start, mut first_break, mut indent) = (part.start, 0, indent);
        for index in chosen.into_iter().chain([breaks.len()]) {
            let gap = breaks.get(index).map_or(part.end..part.end, |it| it.gap.clone());
            self.part(start..gap.start, &breaks[first_break..index], indent, Some(kind));
            (start, first_break, indent) = (gap.end, index + 1, hanging);
        }
    }

    /// Those of the `candidates` that are needed if each line takes as much as fits. Never none.
    fn filled(
        &self,
        part: &Range<usize>,
        breaks: &[Break],
        candidates: &[usize],
        indent: usize,
    ) -> Vec<usize> {
        let ends = candidates.iter().skip(1).map(|&it| breaks[it].gap.start).chain([part.end]);
        let (mut needed, mut start) = (Vec::new(), part.start);
        for (&index, end) in candidates.iter().zip(ends) {
            if !self.fits(start..end, indent) {
                needed.push(index);
                start = breaks[index].gap.end;
            }
        }
        needed
    }
}
