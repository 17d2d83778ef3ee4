//! Searches that look at sixteen bytes at once.
//!
//! Names and values are short, so unlike `memchr` these are inlined and cost next to nothing to
//! start.

use wide::u8x16;

pub(crate) const LANES: usize = 16;

/// The first index from `from` whose byte `hits` marks, or the length if there is none.
#[inline(always)]
pub(crate) fn find(bytes: &[u8], from: usize, hits: impl Fn(u8x16) -> u8x16) -> usize {
    search(bytes, from, |block| hits(block).to_bitmask())
}

/// The end of the run from `from` of bytes that `belongs` marks.
#[inline(always)]
pub(crate) fn run_end(bytes: &[u8], from: usize, belongs: impl Fn(u8x16) -> u8x16) -> usize {
    search(bytes, from, |block| belongs(block).to_bitmask() ^ 0xFFFF)
}

#[inline(always)]
fn search(bytes: &[u8], from: usize, hits: impl Fn(u8x16) -> u32) -> usize {
    let (blocks, tail) = bytes.get(from..).unwrap_or_default().as_chunks();
    let mut at = from;
    for &block in blocks {
        let found = hits(u8x16::from_array(block));
        if found != 0 {
            return at + found.trailing_zeros() as usize;
        }
        at += LANES;
    }
    std::hint::cold_path();
    (at + hits(padded(tail)).trailing_zeros() as usize).min(bytes.len())
}

/// The first bytes as a block, with zeros beyond the end. Loads that overlap spare a loop.
#[inline(never)]
pub(crate) fn padded(bytes: &[u8]) -> u8x16 {
    let (len, mut halves) = (bytes.len() as u32, [0u64; 2]);
    if let Some(&block) = bytes.first_chunk() {
        return u8x16::from_array(block);
    } else if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        halves =
            [u64::from_le_bytes(first), u64::from_le_bytes(last).unbounded_shr(8 * (16 - len))];
    } else if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let [first, last] = [first, last].map(|it| u64::from(u32::from_le_bytes(it)));
        halves[0] = first | last << (8 * (len - 4));
    } else {
        halves[0] = bytes.iter().rev().fold(0, |half, &byte| half << 8 | u64::from(byte));
    }
    u8x16::from_array((u128::from(halves[1]) << 64 | u128::from(halves[0])).to_le_bytes())
}

#[inline(always)]
pub(crate) fn equal(block: u8x16, byte: u8) -> u8x16 {
    block.simd_eq(u8x16::splat(byte))
}

#[inline(always)]
pub(crate) fn within(block: u8x16, first: u8, last: u8) -> u8x16 {
    let shifted = block - u8x16::splat(first);
    shifted.min(u8x16::splat(last - first)).simd_eq(shifted)
}

/// The ASCII letters.
#[inline(always)]
pub(crate) fn letters(block: u8x16) -> u8x16 {
    within(block | u8x16::splat(0x20), b'a', b'z')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn searches_agree_with_a_loop_at_every_length() {
        for len in 0..50 {
            let bytes: Vec<u8> = (1..=len).collect();
            for (from, sought) in (0..=len).flat_map(|from| (0..=len + 1).map(move |it| (from, it)))
            {
                let from = usize::from(from);
                let expected = (from..bytes.len()).find(|&at| bytes[at] == sought);
                let expected = expected.unwrap_or(bytes.len());
                assert_eq!(find(&bytes, from, |block| equal(block, sought)), expected);
                assert_eq!(run_end(&bytes, from, |block| !equal(block, sought)), expected);
            }
        }
    }
}
