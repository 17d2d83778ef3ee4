//! Prints XPath: in quotes if that takes no escapes and fits a line, and else in a fence.

use pretty::DocAllocator;

use super::{Doc, INDENT, Printer, spelt};
use crate::compact::ast::{Value, ValueKind};
use crate::compact::literal::{longest_backticks, with_line_feeds};
use crate::compact::xpath_lines::broken;
use crate::model::{ProseLine, prose_lines};
use crate::names::is_space;

/// The columns beside an expression on one line, as in `assert "…"`.
const KEYWORD_AND_QUOTES: usize = 10;
/// However deep an expression stands, its lines may be this long.
const LEAST_WIDTH: usize = 40;

impl<'d> Printer<'d> {
    pub(super) fn value(self, value: &Value<'_>) -> Doc<'d> {
        let text = &*value.text;
        match value.kind {
            ValueKind::Fence if text.contains(['\n', '\r']) => {
                self.fenced_lines(text, &prose_lines(&with_line_feeds(text)))
            }
            ValueKind::Fence => self.fenced_line(text.trim_matches(is_space)),
            ValueKind::XPath => {
                let room = self.width.saturating_sub(self.indent + KEYWORD_AND_QUOTES);
                match &broken(text, room.max(LEAST_WIDTH))[..] {
                    [_] if text.contains(['\\', '"']) => self.fenced_line(text),
                    [_] => self.text(format!("\"{text}\"")),
                    lines => self.fenced_lines(text, lines),
                }
            }
            _ => self.text(spelt(value)),
        }
    }

    fn fenced_line(self, text: &str) -> Doc<'d> {
        let ticks = "`".repeat(longest_backticks(text) + 1);
        self.text(match text {
            "" => "` `".to_owned(),
            _ if ticks.len() > 1 => format!("{ticks} {text} {ticks}"),
            _ => format!("`{text}`"),
        })
    }

    fn fenced_lines(self, text: &str, lines: &[ProseLine<'_>]) -> Doc<'d> {
        let ticks = self.text("`".repeat(longest_backticks(text) + 1));
        let lines = lines
            .iter()
            .filter(|line| !line.text.is_empty())
            .map(|line| self.arena.hardline() + self.text(" ".repeat(line.indent) + line.text));
        ticks.clone()
            + self.arena.concat(lines).nest(INDENT as isize)
            + self.arena.hardline()
            + ticks
    }
}
