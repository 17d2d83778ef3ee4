//! Sets of characters.

use std::sync::{Arc, OnceLock};

/// A set with more ranges than this is not searched, but has a bit for each character.
const FEW_RANGES: usize = 8;

#[derive(Clone, Debug)]
pub(crate) struct CharSet {
    ascii: [u64; 2],
    /// In order, with a character between any two.
    ranges: Arc<[(char, char)]>,
    /// The bits of the basic plane, made when a text first goes beyond ASCII.
    plane: OnceLock<Box<[u64]>>,
}

/// The next character, which may lie across the surrogates.
fn after(c: char) -> Option<char> {
    (c..=char::MAX).nth(1)
}

fn before(c: char) -> Option<char> {
    ('\0'..c).next_back()
}

/// A bit for each of the first code points.
fn bits<const WORDS: usize>(ranges: &[(char, char)]) -> [u64; WORDS] {
    let mut words = [0; WORDS];
    for &(first, last) in ranges {
        let (mut code, end) = (first as usize, (last as usize + 1).min(WORDS * 64));
        while code < end {
            let count = (end - code).min(64 - code % 64);
            words[code / 64] |= u64::MAX >> (64 - count) << (code % 64);
            code += count;
        }
    }
    words
}

impl CharSet {
    /// From the first and last character of each range, in any order.
    pub(super) fn new(ranges: impl IntoIterator<Item = (char, char)>) -> CharSet {
        let mut ranges = Vec::from_iter(ranges);
        ranges.sort();
        ranges.dedup_by(|next, kept| {
            let touches = after(kept.1).is_none_or(|beyond| next.0 <= beyond);
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        let ascii = bits(&ranges);
        CharSet { ascii, ranges: ranges.into(), plane: OnceLock::new() }
    }

    pub(super) fn complement(&self) -> CharSet {
        let firsts = [Some('\0')].into_iter().chain(self.ranges.iter().map(|it| after(it.1)));
        let lasts = self.ranges.iter().map(|it| before(it.0)).chain([Some(char::MAX)]);
        CharSet::new(firsts.zip(lasts).filter_map(|(first, last)| first.zip(last)))
    }

    pub(super) fn union(&self, other: &CharSet) -> CharSet {
        match (&*self.ranges, &*other.ranges) {
            ([], _) => other.clone(),
            (_, []) => self.clone(),
            (ours, theirs) => CharSet::new(ours.iter().chain(theirs).copied()),
        }
    }

    pub(super) fn without(&self, other: &CharSet) -> CharSet {
        self.complement().union(other).complement()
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
        if self.ranges.len() > FEW_RANGES && c <= '\u{FFFF}' {
            let plane = self.plane.get_or_init(|| Box::new(bits::<1024>(&self.ranges)));
            return plane[c as usize / 64] >> (c as usize % 64) & 1 != 0;
        }
        let at = self.ranges.partition_point(|&(_, last)| last < c);
        self.ranges.get(at).is_some_and(|&(first, _)| first <= c)
    }
}
