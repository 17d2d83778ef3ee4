//! Durations: their text and their partial order.

use std::cmp::Ordering;
use std::fmt;

use super::calendar::SECONDS_IN_DAY;
use super::decimal::split_digits;
use super::{DateTime, Decimal, Digits};
use crate::datatype::Builtin;

/// The months from whose starts durations are measured to be compared.
const STARTS: [(i128, u8); 4] = [(1696, 9), (1697, 2), (1903, 3), (1903, 7)];

/// The two never differ in sign.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Duration {
    pub months: Decimal,
    pub seconds: Decimal,
}

/// Reads a number and its `unit`, if they come next. Only seconds have fractions.
fn scan_part<'a>(text: &mut &'a [u8], unit: u8) -> Option<Digits<'a>> {
    let (whole, rest) = split_digits(text);
    let (fraction, rest) = match rest {
        [b'.', b'0'..=b'9', ..] if unit == b'S' => split_digits(&rest[1..]),
        _ => (&[][..], rest),
    };
    *text = rest.strip_prefix(&[unit]).filter(|_| !whole.is_empty())?;
    Some(Digits::new(false, whole, fraction))
}

/// The sign, and the years, months, days, hours, minutes and seconds that a text gives.
pub(super) fn scan(builtin: Builtin, text: &str) -> Option<(bool, [Option<Digits<'_>>; 6])> {
    let unsigned = text.strip_prefix('-');
    let mut text = unsigned.unwrap_or(text).strip_prefix('P')?.as_bytes();
    let [years, months, days] = b"YMD".map(|unit| scan_part(&mut text, unit));
    let mut time = [None; 3];
    if let [b'T', rest @ ..] = text
        && !rest.is_empty()
    {
        text = rest;
        time = b"HMS".map(|unit| scan_part(&mut text, unit));
    }
    let parts = [years, months, days, time[0], time[1], time[2]];
    let (has_months, has_seconds) = (parts[..2] != [None; 2], parts[2..] != [None; 4]);
    let fits = match builtin {
        Builtin::YearMonthDuration => has_months && !has_seconds,
        Builtin::DayTimeDuration => has_seconds && !has_months,
        _ => has_months || has_seconds,
    };
    (fits && text.is_empty()).then_some((unsigned.is_some(), parts))
}

/// Writes the parts that are not zero.
fn write_parts(parts: [&Decimal; 3], units: &str, out: &mut impl fmt::Write) -> fmt::Result {
    let mut parts = parts.into_iter().zip(units.chars()).filter(|(part, _)| !part.is_zero());
    parts.try_for_each(|(part, unit)| write!(out, "{part}{unit}"))
}

impl Duration {
    pub(super) fn parse(builtin: Builtin, text: &str) -> Option<Duration> {
        let (negative, parts) = scan(builtin, text)?;
        let [years, months, days, hours, minutes, seconds] =
            parts.map(|part| Decimal::from(part.unwrap_or_default()));
        let minutes = days.times(24).plus(&hours).times(60).plus(&minutes);
        let (months, seconds) = (years.times(12).plus(&months), minutes.times(60).plus(&seconds));
        let duration = Duration { months, seconds };
        Some(if negative { duration.negated() } else { duration })
    }

    pub fn negated(&self) -> Duration {
        Duration { months: self.months.negated(), seconds: self.seconds.negated() }
    }

    /// One is longer than another only if it is so whatever the lengths of the months.
    pub(super) fn compare(&self, other: &Duration) -> Option<Ordering> {
        match (self.months.cmp(&other.months), self.seconds.cmp(&other.seconds)) {
            (Ordering::Equal, order) | (order, Ordering::Equal) => Some(order),
            _ => {
                let orders = STARTS.map(|(year, month)| {
                    let start = DateTime { year: year.into(), month, ..DateTime::default() };
                    start.plus(self).compare(&start.plus(other))
                });
                orders[0].filter(|order| order.is_ne() && orders == [Some(*order); 4])
            }
        }
    }

    /// Writes the canonical text that it has as a value of `builtin`.
    pub(super) fn write(&self, builtin: Builtin, out: &mut impl fmt::Write) -> fmt::Result {
        if self.months.is_negative() || self.seconds.is_negative() {
            out.write_char('-')?;
            return self.negated().write(builtin, out);
        }
        if *self == Duration::default() {
            return out.write_str(if builtin == Builtin::YearMonthDuration {
                "P0M"
            } else {
                "PT0S"
            });
        }
        let (years, months) = self.months.div_rem(12);
        let (days, time) = self.seconds.div_rem(SECONDS_IN_DAY);
        out.write_char('P')?;
        write_parts([&years, &months, &days], "YMD", out)?;
        if time.is_zero() {
            return Ok(());
        }
        let (minutes, seconds) = time.div_rem(60);
        let (hours, minutes) = minutes.div_rem(60);
        out.write_char('T')?;
        write_parts([&hours, &minutes, &seconds], "HMS", out)
    }
}
