//! Sets of characters, ready to be asked.

use std::sync::Arc;

use regex_syntax::hir::ClassUnicode;

#[derive(Clone, Debug)]
pub(crate) struct CharSet {
    ascii: [u64; 2],
    /// In order, and apart.
    ranges: Arc<[(char, char)]>,
}

impl CharSet {
    pub(super) fn new(class: &ClassUnicode) -> CharSet {
        let ranges: Arc<[_]> = class.iter().map(|range| (range.start(), range.end())).collect();
        let mut ascii = [0; 2];
        for &(first, last) in ranges.iter().take_while(|(first, _)| first.is_ascii()) {
            for code in first as usize..=(last as usize).min(127) {
                ascii[code / 64] |= 1 << (code % 64);
            }
        }
        CharSet { ascii, ranges }
    }

    /// The first and last character of each range.
    pub fn ranges(&self) -> &[(char, char)] {
        &self.ranges
    }

    /// False for any byte beyond ASCII.
    #[inline]
    pub(super) fn contains_ascii(&self, byte: u8) -> bool {
        self.ascii.get(usize::from(byte / 64)).is_some_and(|bits| bits >> (byte % 64) & 1 != 0)
    }

    #[inline]
    pub fn contains(&self, c: char) -> bool {
        if c.is_ascii() {
            return self.contains_ascii(c as u8);
        }
        let at = self.ranges.partition_point(|&(_, last)| last < c);
        self.ranges.get(at).is_some_and(|&(first, _)| first <= c)
    }
}
