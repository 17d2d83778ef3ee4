//! A set of texts that are mostly short.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

/// A text of up to this many bytes is told by its length and its two ends.
const SHORT: usize = 16;

#[derive(Debug, Default)]
pub(in crate::datatype) struct TextSet {
    hasher: RandomState,
    texts: HashTable<([u64; 2], Box<str>)>,
}

/// The first and last bytes. They overlap in a short text, which spares a loop.
#[inline(always)]
fn ends(text: &[u8]) -> [u64; 2] {
    if let (Some(first), Some(last)) = (text.first_chunk(), text.last_chunk()) {
        [u64::from_le_bytes(*first), u64::from_le_bytes(*last)]
    } else if let (Some(first), Some(last)) = (text.first_chunk(), text.last_chunk()) {
        [u32::from_le_bytes(*first).into(), u32::from_le_bytes(*last).into()]
    } else if let (Some(&first), Some(&last)) = (text.first(), text.last()) {
        [u64::from(first) << 8 | u64::from(text[text.len() / 2]), last.into()]
    } else {
        [0, 0]
    }
}

#[inline(always)]
fn hash(hasher: &RandomState, [first, last]: [u64; 2], text: &str) -> u64 {
    if text.len() <= SHORT { hasher.hash_one((first, last)) } else { hasher.hash_one(text) }
}

impl TextSet {
    #[inline]
    pub fn contains(&self, text: &str) -> bool {
        let sought = ends(text.as_bytes());
        let is_same = |(ends, known): &([u64; 2], Box<str>)| {
            *ends == sought
                && known.len() == text.len()
                && (text.len() <= SHORT || **known == *text)
        };
        self.texts.find(hash(&self.hasher, sought, text), is_same).is_some()
    }
}

impl<'a> FromIterator<&'a str> for TextSet {
    fn from_iter<I: IntoIterator<Item = &'a str>>(texts: I) -> TextSet {
        let mut set = TextSet::default();
        for text in texts {
            if !set.contains(text) {
                let entry = (ends(text.as_bytes()), text.into());
                let hash = |(ends, text): &([u64; 2], Box<str>)| hash(&set.hasher, *ends, text);
                set.texts.insert_unique(hash(&entry), entry, hash);
            }
        }
        set
    }
}
