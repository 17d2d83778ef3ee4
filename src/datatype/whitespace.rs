//! The normalization of white space.

use std::borrow::Cow;

use crate::byte_search::find;
use crate::names::{is_space, spaces, split_space, trim_space};

/// The values of the `whiteSpace` facet, from the mildest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum WhiteSpace {
    #[default]
    Preserve,
    Replace,
    Collapse,
}

impl WhiteSpace {
    pub const ALL: [WhiteSpace; 3] =
        [WhiteSpace::Preserve, WhiteSpace::Replace, WhiteSpace::Collapse];

    pub fn name(self) -> &'static str {
        ["preserve", "replace", "collapse"][self as usize]
    }

    /// Copies the text only if something inside it has to change.
    #[inline]
    pub fn apply(self, text: &str) -> Cow<'_, str> {
        match self {
            WhiteSpace::Preserve => Cow::Borrowed(text),
            WhiteSpace::Replace if !has_tab_or_line_end(text) => Cow::Borrowed(text),
            WhiteSpace::Replace => Cow::Owned(text.replace(is_space, " ")),
            WhiteSpace::Collapse => collapse(trim_space(text)),
        }
    }
}

#[inline]
fn has_tab_or_line_end(text: &str) -> bool {
    // With no early exit, the loop is vectorized.
    text.bytes().fold(false, |found, byte| found | matches!(byte, b'\t' | b'\n' | b'\r'))
}

#[inline]
fn collapse(trimmed: &str) -> Cow<'_, str> {
    let no_blank = find(trimmed.as_bytes(), 0, spaces) == trimmed.len();
    if no_blank || !(has_tab_or_line_end(trimmed) || trimmed.contains("  ")) {
        return Cow::Borrowed(trimmed);
    }
    let mut collapsed = String::with_capacity(trimmed.len());
    for item in split_space(trimmed) {
        collapsed.push_str(item);
        collapsed.push(' ');
    }
    collapsed.pop();
    Cow::Owned(collapsed)
}
