//! What the layout of a text says.

use crate::compact::ast::Spacing;
use crate::model::ProseLine;

/// How the white space `gap` separates two tokens.
pub(super) fn spacing(gap: &str) -> Spacing {
    let count = |end: u8| gap.bytes().filter(|&byte| byte == end).count();
    match count(b'\n').max(count(b'\r')) {
        0 => Spacing::Spaces,
        1 => Spacing::LineBreak,
        _ => Spacing::BlankLine,
    }
}

/// The columns of white space that the line with `offset` starts with.
pub(super) fn indentation(text: &str, offset: usize) -> usize {
    let start = memchr::memrchr2(b'\n', b'\r', &text.as_bytes()[..offset]).map_or(0, |at| at + 1);
    ProseLine::new(&text[start..text.ceil_char_boundary(offset + 1)]).indent
}
