//! Dates, times and parts of dates: their fields and their text.

use std::fmt;

use super::calendar::days_in_month;
use super::decimal::split_digits;
use super::{Decimal, Digits, Duration};
use crate::datatype::Builtin;
use crate::names::XsdVersion;

/// The furthest that a timezone may be from UTC, in minutes.
pub(super) const FURTHEST_TIMEZONE: i16 = 14 * 60;

/// A date, a time, or part of either. Fields that its type lacks are those of
/// 1972-01-01T00:00:00, which is the default.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct DateTime<Number = Decimal> {
    pub year: Number,
    pub month: u8,
    pub day: u8,
    pub hour: u8,
    pub minute: u8,
    pub second: Number,
    /// In minutes east of UTC.
    pub timezone: Option<i16>,
}

/// Which fields a type has.
#[derive(Clone, Copy)]
struct PresentFields {
    year: bool,
    month: bool,
    day: bool,
    time: bool,
}

impl PresentFields {
    #[inline]
    fn of(builtin: Builtin) -> PresentFields {
        let [year, month, day, time] = match builtin {
            Builtin::Date => [true, true, true, false],
            Builtin::Time => [false, false, false, true],
            Builtin::GYearMonth => [true, true, false, false],
            Builtin::GYear => [true, false, false, false],
            Builtin::GMonthDay => [false, true, true, false],
            Builtin::GMonth => [false, true, false, false],
            Builtin::GDay => [false, false, true, false],
            _ => [true; 4],
        };
        PresentFields { year, month, day, time }
    }

    /// What stands in for the fields before the first that is there.
    fn lead(self) -> &'static str {
        match self {
            PresentFields { year: false, month: true, .. } => "-",
            PresentFields { year: false, day: true, .. } => "--",
            _ => "",
        }
    }

    fn before_time(self) -> &'static str {
        if self.day { "T" } else { "" }
    }
}

const DEFAULT: DateTime<Digits> = DateTime {
    year: Digits { negative: false, whole: b"1972", fraction: &[] },
    month: 1,
    day: 1,
    hour: 0,
    minute: 0,
    second: Digits { negative: false, whole: &[], fraction: &[] },
    timezone: None,
};

/// Reads `before`, then two digits that make a number from `least` to `most`.
#[inline(always)]
fn two_digits(text: &mut &[u8], before: &str, least: u8, most: u8) -> Option<u8> {
    let [tens @ b'0'..=b'9', ones @ b'0'..=b'9', rest @ ..] =
        text.strip_prefix(before.as_bytes())?
    else {
        return None;
    };
    *text = rest;
    Some((tens - b'0') * 10 + (ones - b'0')).filter(|number| (least..=most).contains(number))
}

#[inline(always)]
fn scan_year<'a>(text: &mut &'a [u8], version: XsdVersion) -> Option<Digits<'a>> {
    let unsigned = text.strip_prefix(b"-");
    let (digits, rest) = split_digits(unsigned.unwrap_or(text));
    *text = rest;
    let year = Digits::new(unsigned.is_some(), digits, &[]);
    let well_padded = digits.len() == year.count().max(4);
    (well_padded && (year.count() > 0 || version >= XsdVersion::V1_1)).then_some(year)
}

#[inline(always)]
fn scan_seconds<'a>(text: &mut &'a [u8]) -> Option<Digits<'a>> {
    let whole = text.get(1..3)?;
    two_digits(text, ":", 0, 59)?;
    let Some((fraction, rest)) = text.strip_prefix(b".").map(split_digits) else {
        return Some(Digits::new(false, whole, &[]));
    };
    *text = rest;
    (!fraction.is_empty()).then(|| Digits::new(false, whole, fraction))
}

/// Reads all of `text`.
#[inline(always)]
fn scan_timezone(text: &[u8]) -> Option<i16> {
    let (sign, mut rest) = match text {
        b"Z" => return Some(0),
        [b'+', rest @ ..] => (1, rest),
        [b'-', rest @ ..] => (-1, rest),
        _ => return None,
    };
    let hours = i16::from(two_digits(&mut rest, "", 0, 14)?);
    let minutes = hours * 60 + i16::from(two_digits(&mut rest, ":", 0, 59)?);
    (rest.is_empty() && minutes <= FURTHEST_TIMEZONE).then_some(sign * minutes)
}

impl<'a> DateTime<Digits<'a>> {
    /// Reads the lexical form of a date or time type. The hour may be 24.
    #[inline]
    pub(super) fn scan(builtin: Builtin, text: &'a str, version: XsdVersion) -> Option<Self> {
        let (present, mut fields, mut text) =
            (PresentFields::of(builtin), DEFAULT, text.as_bytes());
        if present.year {
            fields.year = scan_year(&mut text, version)?;
        } else {
            text = text.strip_prefix(present.lead().as_bytes())?;
        }
        if present.month {
            fields.month = two_digits(&mut text, "-", 1, 12)?;
        }
        if present.day {
            fields.day = two_digits(&mut text, "-", 1, days_in_month(fields.year, fields.month))?;
        }
        if present.time {
            fields.hour = two_digits(&mut text, present.before_time(), 0, 24)?;
            fields.minute = two_digits(&mut text, ":", 0, 59)?;
            fields.second = scan_seconds(&mut text)?;
        }
        if !text.is_empty() {
            fields.timezone = Some(scan_timezone(text)?);
        }
        (fields.hour < 24 || (fields.minute == 0 && fields.second.count() == 0)).then_some(fields)
    }

    /// The value, in which the end of a day is the start of the next.
    pub(super) fn to_value(&self, builtin: Builtin) -> DateTime {
        let DateTime { year, month, day, hour, minute, second, timezone } = *self;
        let (year, second) = (year.into(), second.into());
        let value = DateTime { year, month, day, hour, minute, second, timezone };
        if hour == 24 { value.plus(&Duration::default()).projected(builtin) } else { value }
    }
}

impl Default for DateTime {
    fn default() -> DateTime {
        DEFAULT.to_value(Builtin::DateTime)
    }
}

impl DateTime {
    /// With only the fields that a type has, as a cast gives it.
    pub fn projected(&self, onto: Builtin) -> DateTime {
        let (present, default) = (PresentFields::of(onto), DateTime::default());
        let from = |kept: bool| if kept { self } else { &default };
        DateTime {
            year: from(present.year).year.clone(),
            month: from(present.month).month,
            day: from(present.day).day,
            hour: from(present.time).hour,
            minute: from(present.time).minute,
            second: from(present.time).second.clone(),
            timezone: self.timezone,
        }
    }

    /// Writes the canonical text that it has as a value of `builtin`.
    pub(super) fn write(&self, builtin: Builtin, out: &mut impl fmt::Write) -> fmt::Result {
        let DateTime { year, month, day, hour, minute, second, timezone } = self;
        let present = PresentFields::of(builtin);
        out.write_str(present.lead())?;
        if present.year {
            write!(out, "{year:04}")?;
        }
        if present.month {
            write!(out, "-{month:02}")?;
        }
        if present.day {
            write!(out, "-{day:02}")?;
        }
        if present.time {
            write!(out, "{}{hour:02}:{minute:02}:{second:02}", present.before_time())?;
        }
        match *timezone {
            None => Ok(()),
            Some(0) => out.write_char('Z'),
            Some(minutes) => {
                let sign = if minutes < 0 { '-' } else { '+' };
                write!(out, "{sign}{:02}:{:02}", minutes.abs() / 60, minutes.abs() % 60)
            }
        }
    }
}
