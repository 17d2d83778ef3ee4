//! The lines of documentation and comments, apart from the indentation that a file gave them.

use crate::names::is_space;

const TAB_COLUMNS: usize = 4;

/// A line without the white space at its ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ProseLine<'a> {
    /// The columns before `text`; none if that is empty.
    pub indent: usize,
    pub text: &'a str,
}

impl<'a> ProseLine<'a> {
    pub fn new(line: &'a str) -> ProseLine<'a> {
        let text = line.trim_start_matches(is_space);
        let blanks = if text.is_empty() { "" } else { &line[..line.len() - text.len()] };
        let indent = blanks.bytes().fold(0, |column, blank| match blank {
            b'\t' => (column / TAB_COLUMNS + 1) * TAB_COLUMNS,
            _ => column + 1,
        });
        ProseLine { indent, text: text.trim_end_matches(is_space) }
    }
}

/// The lines of `text`, without blank ones at the ends and without their common indentation.
/// A line that shares the line of the opening tag counts as not indented.
pub(crate) fn prose_lines(text: &str) -> Vec<ProseLine<'_>> {
    let mut lines: Vec<_> =
        text.trim_end_matches(is_space).split('\n').map(ProseLine::new).collect();
    let indents = lines[1..].iter().filter(|line| !line.text.is_empty()).map(|line| line.indent);
    let common = indents.min().unwrap_or(0);
    lines[0].indent = 0;
    for line in &mut lines {
        line.indent = line.indent.saturating_sub(common);
    }
    let blank = lines.iter().take_while(|line| line.text.is_empty()).count();
    lines.drain(..blank);
    lines
}
