//! The columns of a table of transitions: characters that are in just the same sets share one.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::charset::CharSet;

/// The columns of 256 characters in a row.
type Page = [u32; 256];

#[derive(Debug)]
pub(super) struct Alphabet {
    /// Bytes beyond ASCII have column 0, which no character has.
    bytes: Page,
    /// The first code point and the column of each stretch of characters.
    stretches: Vec<(u32, u32)>,
    /// For the basic plane, each made when a text first has one of its characters.
    pages: OnceLock<Box<[OnceLock<Box<Page>>]>>,
    width: usize,
}

impl Alphabet {
    /// Sweeps over the code points. Each set has 128 random bits, so the XOR of the sets that
    /// hold a character tells which they are, at a cost that doesn't grow with their number.
    pub fn new<'a>(sets: impl IntoIterator<Item = &'a CharSet>) -> Alphabet {
        let mut random = fastrand::Rng::new();
        let mut edges = vec![(0, 0)];
        for set in sets {
            let bits = random.u128(..);
            let bounds = set.ranges().iter().flat_map(|&(a, z)| [a as u32, z as u32 + 1]);
            edges.extend(bounds.map(|bound| (bound, bits)));
        }
        edges.sort_by_key(|&(bound, _)| bound);
        let (mut inside, mut columns) = (0, FxHashMap::default());
        let stretch = |edges: &[(u32, u128)]| {
            inside = edges.iter().fold(inside, |inside, (_, bits)| inside ^ bits);
            let unused = columns.len() as u32 + 1;
            (edges[0].0, *columns.entry(inside).or_insert(unused))
        };
        let stretches: Vec<_> = edges.chunk_by(|a, b| a.0 == b.0).map(stretch).collect();
        let bytes =
            std::array::from_fn(|byte| if byte < 0x80 { search(&stretches, byte) } else { 0 });
        Alphabet { bytes, stretches, pages: OnceLock::new(), width: columns.len() + 1 }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn column_of_byte(&self, byte: u8) -> usize {
        self.bytes[usize::from(byte)] as usize
    }

    #[inline]
    pub fn column(&self, c: char) -> usize {
        let code = c as usize;
        if c.is_ascii() {
            return self.bytes[code] as usize;
        }
        let pages = self.pages.get_or_init(|| (0..256).map(|_| OnceLock::new()).collect());
        let Some(page) = pages.get(code / 256) else {
            return search(&self.stretches, code) as usize;
        };
        let column = |offset| search(&self.stretches, code / 256 * 256 + offset);
        page.get_or_init(|| Box::new(std::array::from_fn(column)))[code % 256] as usize
    }
}

fn search(stretches: &[(u32, u32)], code: usize) -> u32 {
    stretches[stretches.partition_point(|&(first, _)| first as usize <= code) - 1].1
}
