//! Lists, checked in place. Numbers are checked 64 bytes at a time.
//!
//! A window of the text becomes one mask for each kind of byte, in which bit `n` stands for byte
//! `n`. Shifting a mask left by one marks the bytes that follow, so "a digit follows each point" is
//! `points << 1 & !digits == 0`. Adding a bit at the start of a run of digits carries it to the
//! byte after the run, which shows what ends a fraction or an exponent.

use wide::u8x16;

use super::{Lengths, Shortcut};
use crate::byte_search::{equal, within};
use crate::datatype::Datatype;
use crate::names::{self, split_space};

const WINDOW: usize = 64;
/// A shorter text is as quickly checked item by item.
const SHORT: usize = 16;

#[derive(Debug)]
pub(in crate::datatype) struct ListShortcut {
    pub(super) lengths: Lengths,
    numbers: Option<PlainNumbers>,
}

/// Numbers of the form `-1.5e+3` that are valid whatever their digits are.
#[derive(Debug)]
pub(super) struct PlainNumbers {
    /// Before the point.
    pub most_digits: Option<u32>,
    pub may_be_negative: bool,
    pub may_start_with_zero: bool,
    pub has_fractions: bool,
    pub has_exponents: bool,
}

impl ListShortcut {
    pub fn new(item: &Datatype, lengths: Lengths) -> ListShortcut {
        let numbers = match item.shortcut() {
            Shortcut::Decimal(range) => range.plain_numbers(),
            Shortcut::Float(range) => range.plain_numbers(),
            _ => None,
        };
        ListShortcut { lengths, numbers }
    }

    pub fn count_valid_items(&self, item: &Datatype, mut text: &str) -> Option<usize> {
        let Some(numbers) = &self.numbers else { return count_one_by_one(item, text) };
        let (mut count, mut padded) = (0, [b' '; WINDOW]);
        while text.len() >= SHORT {
            let window = text.as_bytes().first_chunk().unwrap_or_else(|| {
                padded[..text.len()].copy_from_slice(text.as_bytes());
                &padded
            });
            let spaces = mask(window, names::spaces);
            if spaces == 0 {
                break;
            }
            // The last item may go on beyond the window, and is left for the next.
            let whole_items;
            let length = WINDOW - spaces.leading_zeros() as usize;
            (whole_items, text) = text.split_at(length.min(text.len()));
            let plain = numbers.count(window, spaces, u64::MAX >> spaces.leading_zeros());
            count += plain.or_else(|| count_one_by_one(item, whole_items))?;
        }
        Some(count + count_one_by_one(item, text)?)
    }
}

fn count_one_by_one(item: &Datatype, text: &str) -> Option<usize> {
    split_space(text).try_fold(0, |count, text| {
        (item.surely_valid(text) || item.surely_valid_names(text)).then_some(count + 1)
    })
}

#[inline(always)]
fn mask(window: &[u8; WINDOW], test: impl Fn(u8x16) -> u8x16) -> u64 {
    let (parts, _) = window.as_chunks::<16>();
    let bits = |part: &[u8; 16]| u64::from(test(u8x16::from_array(*part)).to_bitmask());
    parts.iter().rev().fold(0, |mask, part| mask << 16 | bits(part))
}

impl PlainNumbers {
    /// How many items the bytes in `used` have, if all are plain. The last of them is a space.
    #[inline(always)]
    fn count(&self, window: &[u8; WINDOW], spaces: u64, used: u64) -> Option<usize> {
        let only_if = |allowed: bool, mask: u64| if allowed { mask } else { 0 };
        let digits = used & mask(window, |bytes| within(bytes, b'0', b'9'));
        let points = only_if(self.has_fractions, used & mask(window, |bytes| equal(bytes, b'.')));
        let minuses = used & mask(window, |bytes| equal(bytes, b'-'));
        let starts = used & !spaces & (spaces << 1 | 1);
        let signs = only_if(self.may_be_negative, starts & minuses);
        let after_run = |starts: u64| digits.wrapping_add(starts) & !digits;

        let mut known = spaces | digits | points | signs;
        let mut before_digits = points | signs;
        let (mut exponents, mut faults) = (0, 0);
        if self.has_exponents && known != used {
            exponents = used & mask(window, |bytes| equal(bytes | u8x16::splat(0x20), b'e'));
            let signs = exponents << 1 & (minuses | mask(window, |bytes| equal(bytes, b'+')));
            let before_power = signs | (exponents & !(signs >> 1));
            faults |= after_run(before_power << 1) & !spaces;
            known |= exponents | signs;
            before_digits |= before_power;
        }
        faults |= used & !known;
        faults |= before_digits << 1 & !digits;
        faults |= (points | exponents) & !(digits << 1);
        faults |= after_run(points << 1) & !(spaces | exponents);
        if !self.may_start_with_zero {
            faults |= starts & mask(window, |bytes| equal(bytes, b'0'));
        }
        if let Some(most) = self.most_digits {
            // Adding clears the runs that are fractions.
            faults |= runs_longer_than(most, digits & digits.wrapping_add(points << 1));
        }
        (faults == 0).then(|| starts.count_ones() as usize)
    }
}

/// Not zero if `bits` has more than `most` ones in a row.
#[inline(always)]
fn runs_longer_than(most: u32, mut bits: u64) -> u64 {
    let mut covered = 1;
    while covered <= most {
        let step = covered.min(most + 1 - covered);
        bits &= bits >> step;
        covered += step;
    }
    bits
}
