//! Decoded texts and places in them.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::Location;

/// A text's number among [`Sources`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SourceId(pub u32);

impl SourceId {
    /// Where built-in and generated things come from.
    pub const NONE: SourceId = SourceId(u32::MAX);
}

/// A range of bytes in one source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    pub source: SourceId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The place of something that nobody wrote.
    pub const NONE: Span = Span { source: SourceId::NONE, start: 0, end: 0 };

    pub fn new(source: SourceId, range: Range<usize>) -> Span {
        let clamp = |offset: usize| u32::try_from(offset).unwrap_or(u32::MAX);
        Span { source, start: clamp(range.start), end: clamp(range.end) }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn is_none(self) -> bool {
        self.source == SourceId::NONE
    }

    /// This span, or `fallback` if this one has no place.
    pub fn or(self, fallback: Span) -> Span {
        if self.is_none() { fallback } else { self }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }

    /// Whether `text`, which was read from this span, stands there with no escapes.
    pub fn is_verbatim(self, text: &str) -> bool {
        !self.is_none() && self.range().len() == text.len()
    }

    /// The place of `range` in `text`, which was read from this span. If escapes have moved it,
    /// the whole span.
    pub fn part(self, text: &str, range: Range<usize>) -> Span {
        if !self.is_verbatim(text) {
            return self;
        }
        let start = self.start as usize;
        Span::new(self.source, start + range.start..start + range.end)
    }

    pub fn contains(self, inner: Span) -> bool {
        self.source == inner.source && self.start <= inner.start && inner.end <= self.end
    }
}

impl Default for Span {
    fn default() -> Span {
        Span::NONE
    }
}

/// A whole text, decoded to UTF-8, with its line ends as they were saved.
#[derive(Debug)]
pub(crate) struct Source {
    pub id: SourceId,
    /// The path or label that messages show.
    pub name: Arc<str>,
    pub text: String,
    line_starts: OnceLock<Vec<usize>>,
    /// How many characters stand before each block, since a whole file can be one line.
    block_chars: OnceLock<Vec<usize>>,
}

const BLOCK_BYTES: usize = 1024;

fn count_chars(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}

impl Source {
    pub fn new(id: SourceId, name: impl Into<Arc<str>>, text: String) -> Source {
        Source {
            id,
            name: name.into(),
            text,
            line_starts: OnceLock::new(),
            block_chars: OnceLock::new(),
        }
    }

    pub fn span(&self, range: Range<usize>) -> Span {
        Span::new(self.id, range)
    }

    /// The offset of each line. LF, CRLF and CR all end a line.
    pub fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let ends = memchr::memchr2_iter(b'\n', b'\r', bytes)
                .filter(|&at| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n'));
            std::iter::once(0).chain(ends.map(|at| at + 1)).collect()
        })
    }

    fn chars_before(&self, offset: usize) -> usize {
        let bytes = self.text.as_bytes();
        let totals = self.block_chars.get_or_init(|| {
            let running = bytes.chunks(BLOCK_BYTES).scan(0, |total, block| {
                *total += count_chars(block);
                Some(*total)
            });
            std::iter::once(0).chain(running).collect()
        });
        let block = offset / BLOCK_BYTES;
        totals[block] + count_chars(&bytes[block * BLOCK_BYTES..offset])
    }

    pub fn locate(&self, range: Range<usize>) -> Location {
        let start = self.text.floor_char_boundary(range.start);
        let starts = self.line_starts();
        let line = starts.partition_point(|&offset| offset <= start);
        let line_start = starts[line - 1];
        let line_end = starts.get(line).copied().unwrap_or(self.text.len());
        let text = self.text[line_start..line_end].trim_end_matches(['\n', '\r']);
        let column = self.chars_before(start) - self.chars_before(line_start) + 1;
        let end = range.end.max(start);
        Location::new(self.name.clone(), line as u64, column as u64, start as u64..end as u64)
            .with_excerpt(text, start - line_start..end - line_start)
    }
}

/// Every text that one schema or one command has read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sources(Vec<Arc<Source>>);

impl Sources {
    pub fn add(&mut self, name: impl Into<Arc<str>>, text: String) -> Arc<Source> {
        let source = Arc::new(Source::new(SourceId(self.0.len() as u32), name, text));
        self.0.push(source.clone());
        source
    }

    /// Puts `source` in the place of the one with its id.
    pub fn replace(&mut self, source: Arc<Source>) {
        let index = source.id.0 as usize;
        self.0[index] = source;
    }

    pub fn get(&self, id: SourceId) -> Option<&Arc<Source>> {
        self.0.get(id.0 as usize)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Arc<Source>> {
        self.0.iter()
    }

    pub fn locate(&self, span: Span) -> Option<Location> {
        Some(self.get(span.source)?.locate(span.range()))
    }
}
