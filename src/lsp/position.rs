//! Between byte offsets and the protocol's lines and UTF-16 columns.

use std::ops;

use gen_lsp_types::{Position, Range, TextEdit};

use crate::diagnostic::Source;

/// The offset of `position`. One beyond its line or the text means the end of that.
pub(super) fn offset(source: &Source, position: Position) -> usize {
    let Some(&start) = source.line_starts().get(position.line as usize) else {
        return source.text.len();
    };
    let mut units = 0;
    let end = source.text[start..].find(|c: char| {
        units += c.len_utf16();
        matches!(c, '\n' | '\r') || units > position.character as usize
    });
    end.map_or(source.text.len(), |end| start + end)
}

pub(super) fn offsets(source: &Source, range: Range) -> ops::Range<usize> {
    let start = offset(source, range.start);
    start..offset(source, range.end).max(start)
}

fn position(source: &Source, offset: usize) -> Position {
    let offset = source.text.floor_char_boundary(offset);
    let line = source.line_starts().partition_point(|&start| start <= offset) - 1;
    let before = &source.text[source.line_starts()[line]..offset];
    let units = if before.is_ascii() { before.len() } else { before.encode_utf16().count() };
    Position { line: line as u32, character: units as u32 }
}

pub(super) fn range(source: &Source, offsets: ops::Range<usize>) -> Range {
    Range { start: position(source, offsets.start), end: position(source, offsets.end) }
}

pub(super) fn edit(source: &Source, offsets: ops::Range<usize>, new_text: String) -> TextEdit {
    TextEdit { range: range(source, offsets), new_text }
}
