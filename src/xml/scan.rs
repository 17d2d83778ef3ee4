//! Where the runs of text and markup in a window end, and which characters and lines it has.

use std::ops::Range;

use wide::u8x16;

use super::Version;
use crate::byte_search::{LANES, equal, find, padded, run_end, within};
use crate::names::spaces;

/// As `memchr`, for a byte that is likely to be near.
#[inline(always)]
pub(super) fn position(bytes: &[u8], byte: u8) -> Option<usize> {
    Some(find(bytes, 0, |block| equal(block, byte))).filter(|&at| at < bytes.len())
}

/// The end of a run of white space. The only control characters in a window are white space.
#[inline(always)]
pub(super) fn space_end(bytes: &[u8], from: usize) -> usize {
    run_end(bytes, from, |block| within(block, 0, b' '))
}

/// The end of whatever stands where a tag has a name: at white space, `/`, `=` or `>`.
#[inline(always)]
pub(super) fn word_end(bytes: &[u8], from: usize) -> usize {
    find(bytes, from, |block| {
        within(block, 0, b' ') | equal(block, b'/') | within(block, b'=', b'>')
    })
}

/// Where the `]]>` is that ends the content of a CDATA section.
pub(super) fn cdata_end(bytes: &[u8]) -> Option<usize> {
    memchr::memchr_iter(b']', bytes).find(|&at| bytes[at..].starts_with(b"]]>"))
}

/// The end of a run of character data that needs no second look.
#[inline(always)]
pub(super) fn text_end(bytes: &[u8], from: usize) -> usize {
    find(bytes, from, |block| {
        let markup = equal(block, b'<') | equal(block, b'&');
        markup | equal(block, b']') | equal(block, b'\r')
    })
}

/// The end of a run in an attribute value that normalization leaves as it is.
#[inline(always)]
pub(super) fn value_end(bytes: &[u8], from: usize, quote: u8) -> usize {
    find(bytes, from, |block| {
        let markup = equal(block, b'<') | equal(block, b'&') | equal(block, quote);
        markup | within(block, 0, b'\r')
    })
}

/// Where the next `--` is, or the length.
#[inline]
pub(super) fn double_hyphen(bytes: &[u8], from: usize) -> usize {
    let mut at = from;
    loop {
        at = find(bytes, at, |block| equal(block, b'-'));
        match bytes.get(at + 1) {
            Some(b'-') => return at,
            Some(_) => at += 2,
            None => return bytes.len(),
        }
    }
}

/// The end of the comment at `start`, if that is what it is.
#[inline(never)]
pub(super) fn comment_end(bytes: &[u8], start: usize) -> Option<usize> {
    bytes[start..].strip_prefix(b"<!--")?;
    let end = double_hyphen(bytes, start + 4) + 2;
    (*bytes.get(end)? == b'>').then_some(end + 1)
}

/// `a == b`, without a call for texts as short as most names are.
#[inline(always)]
pub(crate) fn same(a: &[u8], b: &[u8]) -> bool {
    /// Decides for lengths from `N` to `2 * N`.
    #[inline(always)]
    fn ends_agree<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        (a.first_chunk::<N>() == b.first_chunk()) & (a.last_chunk::<N>() == b.last_chunk())
    }
    a.len() == b.len()
        && match a.len() {
            1 => a[0] == b[0],
            2..4 => ends_agree::<2>(a, b),
            4..8 => ends_agree::<4>(a, b),
            8..16 => ends_agree::<8>(a, b),
            16..=32 => ends_agree::<16>(a, b),
            _ => a == b,
        }
}

/// A name with its markup, which is looked for again and again. It is laid out to be compared in one
/// step.
#[derive(Clone, Debug)]
pub(crate) struct Literal {
    head: [u8x16; 2],
    /// The bits of `head`'s bytes that are beyond the text.
    padding: u32,
    text: Box<[u8]>,
}

impl Literal {
    const HEAD: usize = 2 * LANES;

    /// `<name`
    pub fn start_tag(name: &str) -> Literal {
        Literal::new(["<", name, ""])
    }

    /// `</name>`
    pub fn end_tag(name: &str) -> Literal {
        Literal::new(["</", name, ">"])
    }

    /// `name=`
    pub fn attribute(name: &str) -> Literal {
        Literal::new(["", name, "="])
    }

    fn new(parts: [&str; 3]) -> Literal {
        let text = parts.concat().into_bytes();
        Literal {
            head: [padded(&text), padded(text.get(LANES..).unwrap_or_default())],
            padding: u32::MAX.unbounded_shl(text.len() as u32),
            text: text.into(),
        }
    }

    #[inline(always)]
    pub(super) fn bytes(&self) -> &[u8] {
        &self.text
    }

    /// What follows it, if `bytes` start with it.
    #[inline(always)]
    pub(super) fn strip_from<'b>(&self, bytes: &'b [u8]) -> Option<&'b [u8]> {
        let Some([first, second]) =
            bytes.get(..Literal::HEAD).and_then(|it| it.as_chunks().0.first_chunk())
        else {
            return self.strip_by_bytes(bytes);
        };
        let agreed = u8x16::from_array(*first).simd_eq(self.head[0]).to_bitmask()
            | u8x16::from_array(*second).simd_eq(self.head[1]).to_bitmask() << LANES;
        match self.text.len() {
            _ if agreed | self.padding != u32::MAX => None,
            len @ ..=Literal::HEAD => bytes.get(len..),
            _ => self.strip_by_bytes(bytes),
        }
    }

    #[cold]
    #[inline(never)]
    fn strip_by_bytes<'b>(&self, bytes: &'b [u8]) -> Option<&'b [u8]> {
        bytes.strip_prefix(&*self.text)
    }
}

/// The first character that may not stand as itself in a document: `Char` and `RestrictedChar`.
pub(super) fn forbidden_char(text: &str, version: Version) -> Option<(usize, char)> {
    const BLOCK: usize = 128;
    let is_1_1 = version == Version::V1_1;
    let suspects = |block: u8x16| {
        let of_1_0 = (within(block, 0, b' ') & !spaces(block)) | equal(block, 0xEF);
        if is_1_1 { of_1_0 | equal(block, 0x7F) | equal(block, 0xC2) } else { of_1_0 }
    };
    let is_forbidden = |c: char| match c {
        '\0'..' ' | '\u{FFFE}' | '\u{FFFF}' => true,
        '\u{7F}'..='\u{84}' | '\u{86}'..='\u{9F}' => is_1_1,
        _ => false,
    };
    let bytes = text.as_bytes();
    let is_clean = |block: &[u8; BLOCK]| {
        let (mut least, mut most) = (u8x16::splat(u8::MAX), u8x16::splat(0));
        for &lanes in block.as_chunks::<LANES>().0 {
            let lanes = u8x16::from_array(lanes);
            // A tab and a carriage return differ in one bit.
            let is_space = equal(lanes | u8x16::splat(4), b'\r') | equal(lanes, b'\n');
            (least, most) = (least.min(lanes | is_space), most.max(lanes));
        }
        let first_suspect = if is_1_1 { 0x7F } else { 0xEF };
        (within(least, 0, b' ' - 1) | within(most, first_suspect, u8::MAX)).to_bitmask() == 0
    };
    let (blocks, _) = bytes.as_chunks::<BLOCK>();
    let search = |mut at: usize| {
        let up_to_end = &bytes[..bytes.len().min(at + BLOCK)];
        loop {
            at = Some(find(up_to_end, at, suspects)).filter(|&at| at < up_to_end.len())?;
            match text[at..].chars().next()? {
                c if is_forbidden(c) => return Some((at, c)),
                _ => at += 1,
            }
        }
    };
    let mut next = 0;
    while let Some(clean) = blocks[next..].iter().position(|block| !is_clean(block)) {
        if let Some(found) = search((next + clean) * BLOCK) {
            return Some(found);
        }
        next += clean + 1;
    }
    // The last block overlaps the one before it.
    match bytes.last_chunk() {
        Some(last) if is_clean(last) => None,
        _ => search(blocks.len() * BLOCK),
    }
}

/// For a short stretch of ASCII, how many lines end in it, and where the last begins. `bytes` goes
/// on after it.
#[inline]
pub(super) fn ascii_lines(bytes: &[u8], stretch: Range<usize>) -> Option<(usize, usize)> {
    let (mut ended, mut line_start, mut at) = (0, stretch.start, stretch.start);
    while at < stretch.end {
        let block = u8x16::from_array(*bytes.get(at..)?.first_chunk()?);
        let inside = (1 << (stretch.end - at).min(LANES)) - 1;
        let mut found = (block | equal(block, b'\n') | equal(block, b'\r')).to_bitmask() & inside;
        while found != 0 {
            let index = at + found.trailing_zeros() as usize;
            match bytes[index..] {
                [b'\r', b'\n', ..] => {}
                [b'\r' | b'\n', ..] => (ended, line_start) = (ended + 1, index + 1),
                _ => return None,
            }
            found &= found - 1;
        }
        at += LANES;
    }
    Some((ended, line_start))
}

/// How many lines end in `bytes`, given the byte after them.
pub(super) fn count_line_ends(bytes: &[u8], next: Option<u8>) -> usize {
    let (mut feeds, mut returns) = (0, u8x16::splat(0));
    let (blocks, tail) = bytes.as_chunks::<LANES>();
    for group in blocks.chunks(u8::MAX.into()) {
        let mut counts = u8x16::splat(0);
        for &block in group {
            let block = u8x16::from_array(block);
            (counts, returns) = (counts - equal(block, b'\n'), returns | equal(block, b'\r'));
        }
        feeds += counts.to_array().into_iter().map(usize::from).sum::<usize>();
    }
    feeds += tail.iter().filter(|&&byte| byte == b'\n').count();
    if returns.to_bitmask() == 0 && !tail.contains(&b'\r') {
        return feeds;
    }
    // Blocks are short enough to count in a byte, which the compiler vectorizes.
    let blocks = bytes.chunks(224).zip(bytes[1..].chunks(224));
    let lone = blocks.map(|(these, following)| {
        let pairs = these.iter().zip(following);
        usize::from(pairs.map(|(&a, &b)| u8::from((a == b'\r') & (b != b'\n'))).sum::<u8>())
    });
    feeds + lone.sum::<usize>() + usize::from(bytes.ends_with(b"\r") && next != Some(b'\n'))
}
