//! Locating offsets, in the window and in what is kept of the text before it.

use std::ops::Range;
use std::sync::Arc;

use super::Input;
use crate::diagnostic::Location;
use crate::xml::position::{CONTEXT, Excerpt, Lines, Mark};

impl Input<'_> {
    /// The document's window, also while an entity is being read.
    fn window(&self) -> &str {
        self.suspended.first().map_or(&self.text, |(text, _)| text)
    }

    /// Drops the text that has been read, keeping excerpts at the rising offsets in `wanted`.
    pub(super) fn discard(&mut self, wanted: impl Iterator<Item = usize>) {
        let cut = self.text.floor_char_boundary(self.pos - CONTEXT);
        let mut earlier = std::mem::take(&mut self.pinned).into_iter().peekable();
        let mut pinned = Vec::new();
        // Lines are counted in one pass if the marks are taken in rising order.
        let mut at_cut = None;
        let mark_cut = || self.lines.mark(&self.text, self.base, self.base + cut);
        for offset in wanted {
            if offset > self.base + cut {
                at_cut.get_or_insert_with(mark_cut);
            }
            while earlier.next_if(|pin| pin.mark.offset < offset).is_some() {}
            if let Some(pin) = earlier.next_if(|pin| pin.mark.offset == offset) {
                pinned.push(pin);
            } else if (self.base..self.offset()).contains(&offset) {
                pinned.push(self.excerpt(offset, CONTEXT));
            }
        }
        self.lines = Lines::new(at_cut.unwrap_or_else(mark_cut));
        self.text.to_mut().drain(..cut);
        (self.base, self.pos, self.pinned) = (self.base + cut, self.pos - cut, pinned);
    }

    fn excerpt(&self, offset: usize, reach: usize) -> Excerpt {
        let mark = self.lines.mark(self.window(), self.base, offset);
        Excerpt::new(self.window(), &self.ahead, self.base, mark, reach)
    }

    /// The kept excerpt that answers for `offset`, if the window can't do so as well.
    fn pin(&self, offset: usize) -> Option<&Excerpt> {
        if offset >= self.base + CONTEXT {
            return None;
        }
        let pin =
            self.pinned[..self.pinned.partition_point(|pin| pin.mark.offset <= offset)].last();
        pin.filter(|pin| offset < self.base || offset < pin.mark.offset + CONTEXT)
    }

    #[inline]
    pub fn mark(&self, offset: usize) -> Mark {
        // Once the window has its last text, lines can be counted if they are ever asked for.
        let is_kept = offset >= self.base && !self.is_document_open();
        if is_kept { Mark::origin(offset) } else { self.counted_mark(offset) }
    }

    #[inline]
    pub fn counted_mark(&self, offset: usize) -> Mark {
        match self.pin(offset) {
            Some(pin) => pin.mark_at(offset),
            None => self.lines.mark(self.window(), self.base, offset),
        }
    }

    pub fn locate(&self, file: &Arc<str>, span: Range<usize>) -> Location {
        if let Some(pin) = self.pin(span.start) {
            return pin.locate(file, span);
        }
        let end = self.base + self.window().len();
        // A fault in the declaration is found before any text has reached the window.
        self.excerpt(span.start.min(end), span.start.saturating_sub(end)).locate(file, span)
    }

    pub fn locate_mark(&self, file: &Arc<str>, mark: Mark) -> Location {
        let span = mark.offset..mark.offset;
        let is_kept = self.pin(mark.offset).is_some_and(|pin| pin.mark_at(mark.offset) == mark);
        if is_kept || mark.offset >= self.base {
            self.locate(file, span)
        } else {
            mark.location(file, 0)
        }
    }
}
