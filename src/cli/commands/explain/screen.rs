//! Laying out headings, paragraphs and tables in a given width.

use clap::builder::styling::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

use crate::explain::shortened;

pub(super) const PLAIN: Style = Style::new();
pub(super) const BOLD: Style = Style::new().bold();
pub(super) const DIM: Style = Style::new().dimmed();
pub(super) const NAME: Style = AnsiColor::Cyan.on_default().bold();

const INDENT: usize = 2;
const GAP: usize = 2;
const NARROWEST_SCREEN: usize = 36;
/// Notes that don't fit beside their rows go below them, unless there are this many columns left.
const NARROWEST_NOTE: usize = 50;
/// A wider cell runs on into the next column, and does not widen its own.
const WIDEST_CELL: usize = 44;

pub(super) type Line = Vec<(Style, String)>;

/// Cells that line up with those of other rows, and remarks that are wrapped.
#[derive(Default)]
pub(super) struct Row {
    /// How far the first cell is indented, in levels.
    pub level: usize,
    pub cells: Line,
    /// It stands before the notes, and is cut to one line.
    pub summary: String,
    pub notes: Vec<String>,
    /// A remark across the table, which takes no part in its columns.
    pub spans_table: bool,
}

pub(super) struct Screen {
    width: usize,
    lines: Vec<Line>,
}

impl Screen {
    pub fn new(width: usize) -> Screen {
        Screen { width: width.max(NARROWEST_SCREEN), lines: Vec::new() }
    }

    pub fn lines(&self) -> impl Iterator<Item = &Line> {
        self.lines.iter()
    }

    pub fn line(&mut self, line: Line) {
        self.lines.push(line);
    }

    pub fn blank(&mut self) {
        if self.lines.last().is_some_and(|line| !line.is_empty()) {
            self.lines.push(Line::new());
        }
    }

    pub fn heading(&mut self, heading: &str, remark: &str) {
        self.blank();
        self.line(vec![(BOLD, heading.to_owned()), (PLAIN, remark.to_owned())]);
    }

    pub fn paragraph(&mut self, text: &str) {
        self.indented(text, INDENT, PLAIN);
    }

    pub fn wrap(&self, text: &str) -> Vec<String> {
        wrap(text, self.width - INDENT)
    }

    fn indented(&mut self, text: &str, indent: usize, style: Style) {
        for line in wrap(text, self.width.saturating_sub(indent).max(NARROWEST_SCREEN / 2)) {
            match line.is_empty() {
                true => self.blank(),
                false => self.line(vec![(PLAIN, " ".repeat(indent)), (style, line)]),
            }
        }
    }

    pub fn table(&mut self, rows: Vec<Row>) {
        let mut widths: Vec<usize> = Vec::new();
        for row in rows.iter().filter(|row| !row.spans_table) {
            widths.resize(widths.len().max(row.cells.len()), 0);
            for (index, (_, cell)) in row.cells.iter().enumerate() {
                let indent = if index == 0 { INDENT * row.level } else { 0 };
                widths[index] = widths[index].max(indent + cell.width().min(WIDEST_CELL));
            }
        }
        let mut starts = vec![INDENT];
        for &width in &widths {
            starts.push(starts[starts.len() - 1] + if width == 0 { 0 } else { width + GAP });
        }
        let room = self.width.saturating_sub(starts[starts.len() - 1]);
        let fits = |row: &Row| row.notes.iter().chain([&row.summary]).all(|it| it.width() <= room);
        let is_beside = room >= NARROWEST_NOTE || (room > 0 && rows.iter().all(fits));
        rows.into_iter().for_each(|row| self.row(row, &starts, is_beside));
    }

    /// `starts` has the column of each cell, and then that of the notes.
    fn row(&mut self, mut row: Row, starts: &[usize], is_beside: bool) {
        let indent = INDENT * (row.level + 1);
        if row.spans_table {
            return row.cells.iter().for_each(|(style, text)| self.indented(text, indent, *style));
        }
        let (mut line, mut column) = (vec![(PLAIN, " ".repeat(indent))], indent);
        for (index, (style, cell)) in row.cells.into_iter().enumerate() {
            if !cell.is_empty() {
                let gap =
                    if index == 0 { 0 } else { starts[index].saturating_sub(column).max(GAP) };
                column += gap + cell.width();
                line.extend([(PLAIN, " ".repeat(gap)), (style, cell)]);
            }
        }
        let beside = starts[starts.len() - 1];
        let is_beside = is_beside && column + GAP <= beside;
        let room = self.width.saturating_sub(if is_beside { beside } else { indent + 2 * INDENT });
        if row.summary.width() > room {
            row.summary = shortened(&row.summary, room.max(NARROWEST_SCREEN / 2) - 1);
        }
        row.notes.insert(0, row.summary);
        row.notes.retain(|note| !note.is_empty());
        if !is_beside {
            self.line(line);
            return row.notes.iter().for_each(|note| self.indented(note, indent + 2 * INDENT, DIM));
        }
        let mut notes = row.notes.iter().flat_map(|note| wrap(note, self.width - beside));
        if let Some(first) = notes.next() {
            line.extend([(PLAIN, " ".repeat(beside - column)), (PLAIN, first)]);
        }
        let rest: Vec<_> = notes.map(|note| vec![(PLAIN, " ".repeat(beside) + &note)]).collect();
        self.lines.push(line);
        self.lines.extend(rest);
    }
}

/// The lines of `text`, broken at spaces to fit `width`. A longer word stays whole.
fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines = Vec::new();
    for given in text.split('\n') {
        let (mut line, mut used) = (String::new(), 0);
        for word in given.split_inclusive(' ') {
            if used > 0 && used + word.trim_end().width() > width {
                lines.push(line.trim_end().to_owned());
                (line, used) = (String::new(), 0);
            }
            line += word;
            used += word.width();
        }
        lines.push(line.trim_end().to_owned());
    }
    lines
}
