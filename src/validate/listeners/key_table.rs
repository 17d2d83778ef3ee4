//! A compact set of keys, each with a few numbers that say where it was met.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use crate::xml::Mark;

/// What is remembered of a key's first occurrence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct KeyOccurrence {
    pub mark: Mark,
    /// The user's own: the element that an ID names, or the path of a reference.
    pub note: u64,
}

/// Records lie end to end in one buffer, as the key's length, the key and its occurrence, with
/// numbers in as few bytes as they need. Hashing is seeded, since documents choose the keys.
#[derive(Debug, Default)]
pub(super) struct KeyTable {
    hasher: RandomState,
    buckets: HashTable<Bucket>,
    records: Vec<u8>,
}

/// The hash is kept so that growing never has to visit the records.
#[derive(Clone, Copy, Debug)]
#[repr(Rust, packed(4))]
struct Bucket {
    hash: u32,
    record: usize,
}

/// Emptying a table costs as much as its capacity, so one is kept for reuse only if it is small, or
/// was well filled and is not huge.
const SMALL: usize = 256;
const HUGE: usize = 1 << 13;

impl KeyTable {
    fn len(&self) -> usize {
        self.buckets.len()
    }

    pub fn contains(&self, key: &[u8]) -> bool {
        let hash = self.hash(key);
        self.buckets.find(spread(hash), |bucket| bucket.holds(hash, key, &self.records)).is_some()
    }

    /// Adds `key`, unless it is here already: then the earlier occurrence is returned.
    pub fn insert(
        &mut self,
        key: &[u8],
        occurrence: impl FnOnce() -> KeyOccurrence,
    ) -> Option<KeyOccurrence> {
        let hash = self.hash(key);
        let records = &mut self.records;
        let same = |bucket: &Bucket| bucket.holds(hash, key, records);
        match self.buckets.entry(spread(hash), same, |bucket| spread(bucket.hash)) {
            Entry::Occupied(found) => Some(read_record(records, found.get().record).1),
            Entry::Vacant(vacant) => {
                vacant.insert(Bucket { hash, record: records.len() });
                write_record(records, key, occurrence());
                None
            }
        }
    }

    pub fn remove(&mut self, key: &[u8]) {
        let hash = self.hash(key);
        let same = |bucket: &Bucket| bucket.holds(hash, key, &self.records);
        if let Ok(found) = self.buckets.find_entry(spread(hash), same) {
            found.remove();
        }
    }

    /// In no particular order.
    pub fn iter(&self) -> impl Iterator<Item = (&[u8], KeyOccurrence)> {
        self.buckets.iter().map(|bucket| read_record(&self.records, bucket.record))
    }

    /// The keys for which `wanted` holds, in document order.
    pub fn filter(&self, wanted: impl Fn(&[u8]) -> bool) -> Vec<(&[u8], KeyOccurrence)> {
        let mut found: Vec<_> = self.iter().filter(|(key, _)| wanted(key)).collect();
        found.sort_unstable_by_key(|&(key, occurrence)| (occurrence.mark.offset, key));
        found
    }

    /// Adds the keys of `other`, and tells `shared` of those in both. The smaller table is the
    /// one that is copied, so that handing keys up a deep document is not quadratic.
    pub fn absorb(&mut self, mut other: KeyTable, mut shared: impl FnMut((&[u8], KeyOccurrence))) {
        if other.len() > self.len() {
            std::mem::swap(self, &mut other);
        }
        for (key, occurrence) in other.iter() {
            if self.insert(key, || occurrence).is_some() {
                shared((key, occurrence));
            }
        }
    }

    pub fn clear(&mut self) {
        if self.buckets.capacity() > (4 * self.len()).clamp(SMALL, HUGE) {
            *self = KeyTable::default();
        } else {
            self.buckets.clear();
            self.records.clear();
        }
    }

    fn hash(&self, key: &[u8]) -> u32 {
        self.hasher.hash_one(key) as u32
    }
}

impl Bucket {
    fn holds(self, hash: u32, key: &[u8], records: &[u8]) -> bool {
        self.hash == hash && read_key(&mut &records[self.record..]) == key
    }
}

/// The table takes a position from a hash's low bits and a tag from its high ones.
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

fn write_record(records: &mut Vec<u8>, key: &[u8], KeyOccurrence { mark, note }: KeyOccurrence) {
    write_number(records, key.len() as u64);
    records.extend_from_slice(key);
    for number in [mark.offset as u64, mark.line.into(), mark.column.into(), note] {
        write_number(records, number);
    }
}

fn read_record(records: &[u8], at: usize) -> (&[u8], KeyOccurrence) {
    let rest = &mut &records[at..];
    let key = read_key(rest);
    let [offset, line, column, note] = std::array::from_fn(|_| read_number(rest));
    let mark = Mark { offset: offset as usize, line: line as u32, column: column as u32 };
    (key, KeyOccurrence { mark, note })
}

fn read_key<'a>(rest: &mut &'a [u8]) -> &'a [u8] {
    let length = read_number(rest) as usize;
    let (key, after) = rest.split_at(length);
    *rest = after;
    key
}

/// Seven bits a byte, low bits first; the high bit says that more follow.
fn write_number(records: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        records.push(number as u8 | 0x80);
        number >>= 7;
    }
    records.push(number as u8);
}

fn read_number(rest: &mut &[u8]) -> u64 {
    let (mut number, mut shift) = (0, 0);
    while let Some(&byte) = rest.split_off_first() {
        number |= u64::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            break;
        }
        shift += 7;
    }
    number
}
