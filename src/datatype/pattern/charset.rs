//! Sets of characters.

use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct CharSet {
    ascii: [u64; 2],
    /// In order, with a character between any two.
    ranges: Arc<[(char, char)]>,
}

/// The next character, which may lie across the surrogates.
fn after(c: char) -> Option<char> {
    (c..=char::MAX).nth(1)
}

fn before(c: char) -> Option<char> {
    ('\0'..c).next_back()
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
        let mut ascii = [0; 2];
        for &(first, last) in ranges.iter().take_while(|(first, _)| first.is_ascii()) {
            for code in first as usize..=(last as usize).min(127) {
                ascii[code / 64] |= 1 << (code % 64);
            }
        }
        CharSet { ascii, ranges: ranges.into() }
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
        let at = self.ranges.partition_point(|&(_, last)| last < c);
        self.ranges.get(at).is_some_and(|&(first, _)| first <= c)
    }
}
