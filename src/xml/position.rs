//! Lines and columns, worked out only when asked for.

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::sync::Arc;

use super::scan;
use crate::diagnostic::Location;

/// How many bytes on each side of a place are kept for its excerpt.
pub(super) const CONTEXT: usize = 256;
/// The distance between the marks that bound the cost of looking back.
const STRIDE: usize = 4096;

/// Over a distance up to this, lines are counted one by one.
const NEAR: usize = 256;

/// A place that can be located after the text around it is gone. Where the text will stay, only its
/// offset is worked out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Mark {
    pub offset: usize,
    pub line: u32,
    pub column: u32,
}

impl Mark {
    /// The start of a document whose first character is at `offset`.
    pub(super) fn origin(offset: usize) -> Mark {
        Mark { offset, line: 1, column: 1 }
    }

    /// The mark at the later `offset`, in a text that starts at `base`.
    fn advanced(self, text: &str, base: usize, offset: usize) -> Mark {
        let end = text.floor_char_boundary(offset - base);
        let stretch = self.offset - base..end;
        let near =
            (stretch.len() <= NEAR).then(|| scan::ascii_lines(text.as_bytes(), stretch.clone()));
        let (ended, columns) = match near.flatten() {
            Some((ended, line_start)) => (ended, end - line_start),
            None => {
                let (passed, next) = (&text[stretch], text.as_bytes().get(end).copied());
                let ended = scan::count_line_ends(passed.as_bytes(), next);
                let last_line = if ended == 0 { passed } else { &passed[line_start(passed)..] };
                (ended, last_line.chars().count())
            }
        };
        let add = |a: u32, b: usize| a.saturating_add(u32::try_from(b).unwrap_or(u32::MAX));
        let column = add(if ended == 0 { self.column } else { 1 }, columns);
        Mark { offset: base + end, line: add(self.line, ended), column }
    }

    /// The `len` bytes from here, with no excerpt.
    pub(super) fn location(self, file: &Arc<str>, len: usize) -> Location {
        let span = self.offset as u64..(self.offset + len) as u64;
        Location::new(file.clone(), self.line.into(), self.column.into(), span)
    }
}

fn line_start(before: &str) -> usize {
    memchr::memrchr2(b'\n', b'\r', before.as_bytes()).map_or(0, |at| at + 1)
}

/// Marks in a window of text, kept so that no question costs more than a short scan.
#[derive(Debug)]
pub(super) struct Lines {
    /// At the start of the window, and then every `STRIDE` bytes for as far as was needed.
    strides: RefCell<Vec<Mark>>,
    last: Cell<Mark>,
}

impl Lines {
    pub fn new(start: Mark) -> Lines {
        Lines { strides: RefCell::new(vec![start]), last: Cell::new(start) }
    }

    /// The mark at `offset` in the window `text`, which starts at `base`.
    pub fn mark(&self, text: &str, base: usize, offset: usize) -> Mark {
        let mut from = self.last.get();
        if offset < from.offset {
            let mut strides = self.strides.borrow_mut();
            while let Some(&mark) = strides.last().filter(|mark| mark.offset + STRIDE <= offset) {
                strides.push(mark.advanced(text, base, mark.offset + STRIDE));
            }
            from = strides[strides.partition_point(|mark| mark.offset <= offset).max(1) - 1];
            return from.advanced(text, base, offset.max(from.offset));
        }
        self.last.set(from.advanced(text, base, offset));
        self.last.get()
    }
}

/// A copy of the text around a mark.
#[derive(Debug)]
pub(super) struct Excerpt {
    pub mark: Mark,
    text: String,
    /// The offset of the text in the document.
    base: usize,
}

impl Excerpt {
    /// Copies `reach` bytes from `mark` on, and some context, out of a window that starts at
    /// `base` and goes on in `ahead`.
    pub fn new(window: &str, ahead: &str, base: usize, mark: Mark, reach: usize) -> Excerpt {
        let at = mark.offset - base;
        let start = window.floor_char_boundary(at.saturating_sub(CONTEXT));
        let end = at + reach + CONTEXT;
        let mut text = window[start..window.floor_char_boundary(end)].to_owned();
        text.push_str(&ahead[..ahead.floor_char_boundary(end.saturating_sub(window.len()))]);
        Excerpt { mark, text, base: base + start }
    }

    /// The mark at `offset`, or this excerpt's own if that is not in it.
    pub fn mark_at(&self, offset: usize) -> Mark {
        if (self.mark.offset..self.base + self.text.len()).contains(&offset) {
            self.mark.advanced(&self.text, self.base, offset)
        } else {
            self.mark
        }
    }

    pub fn locate(&self, file: &Arc<str>, span: Range<usize>) -> Location {
        let mark = self.mark_at(span.start);
        let at = mark.offset - self.base;
        let start = line_start(&self.text[..at]);
        let line = self.text[start..].split(['\n', '\r']).next().unwrap_or_default();
        mark.location(file, span.len()).with_excerpt(line, at - start..at - start + span.len())
    }
}
