//! Dates and times as they are usually written.

use crate::datatype::{Builtin, Datatype, Timezone};

/// Of an `xs:date`, `xs:time` or `xs:dateTime` with no bounds and no patterns.
#[derive(Debug)]
pub(in crate::datatype) struct DateForm {
    has_date: bool,
    has_time: bool,
    timezone: Timezone,
}

impl DateForm {
    pub fn of(Datatype { builtin, facets, .. }: &Datatype) -> Option<DateForm> {
        let (has_date, has_time) = match builtin.primitive() {
            _ if !facets.bounds.is_empty() || !facets.patterns.is_empty() => return None,
            Builtin::Date => (true, false),
            Builtin::Time => (false, true),
            Builtin::DateTime => (true, true),
            _ => return None,
        };
        let timezone = facets.explicit_timezone.as_ref().map_or(Timezone::Optional, |it| it.value);
        Some(DateForm { has_date, has_time, timezone })
    }

    #[inline]
    pub fn matches(&self, text: &[u8]) -> bool {
        let rest = match (self.has_date, self.has_time) {
            (true, true) => after_date(text).and_then(|rest| after_time(rest.strip_prefix(b"T")?)),
            (true, false) => after_date(text),
            (false, _) => after_time(text),
        };
        match rest {
            Some([]) => self.timezone != Timezone::Required,
            Some(zone) => self.timezone != Timezone::Prohibited && is_timezone(zone),
            None => false,
        }
    }
}

/// A day that needs no thought of leap years, in the years 1000 to 9999.
#[inline(always)]
fn after_date(text: &[u8]) -> Option<&[u8]> {
    let (date, rest) = text.split_first_chunk()?;
    let is_date = lies_between(date, b"1000-00-00", b"9999-19-39")
        && matches!(
            (two_digits(date, 5), two_digits(date, 8)),
            (1..=12, 1..=28) | (1 | 3..=12, 29 | 30) | (1 | 3 | 5 | 7 | 8 | 10 | 12, 31)
        );
    is_date.then_some(rest)
}

#[inline(always)]
fn after_time(text: &[u8]) -> Option<&[u8]> {
    let (time, mut rest) = text.split_first_chunk()?;
    if let [b'.', b'0'..=b'9', ..] = rest {
        rest = super::numbers::after_digits(&rest[1..]);
    }
    (lies_between(time, b"00:00:00", b"29:59:59") && two_digits(time, 0) < 24).then_some(rest)
}

#[inline(always)]
fn is_timezone(text: &[u8]) -> bool {
    match text {
        [b'Z'] => true,
        [b'+' | b'-', offset @ ..] => offset.as_array().is_some_and(|offset| {
            lies_between(offset, b"00:00", b"19:59") && two_digits(offset, 0) < 14
        }),
        _ => false,
    }
}

/// Whether each byte is within its own bounds. With no early exit, they are compared at once.
#[inline(always)]
fn lies_between<const N: usize>(text: &[u8; N], least: &[u8; N], most: &[u8; N]) -> bool {
    (0..N).fold(true, |all, at| all & (text[at].wrapping_sub(least[at]) <= most[at] - least[at]))
}

#[inline(always)]
fn two_digits(digits: &[u8], at: usize) -> u8 {
    (digits[at] - b'0') * 10 + (digits[at + 1] - b'0')
}
