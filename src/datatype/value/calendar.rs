//! Dates and times on the timeline of the proleptic Gregorian calendar: their order and arithmetic.

use std::cmp::Ordering;

use super::date_time::FURTHEST_TIMEZONE;
use super::{DateTime, Decimal, Digits, Duration};

pub(super) const SECONDS_IN_DAY: u64 = 24 * 60 * 60;
/// The calendar repeats every 400 years, so only the count of cycles can be a large number.
const YEARS_IN_CYCLE: u64 = 400;
const DAYS_IN_CYCLE: u64 = 146_097;

#[inline]
pub(super) fn days_in_month(year: Digits, month: u8) -> u8 {
    if month != 2 {
        return days_in_month_of(1, month);
    }
    let last_four = &year.whole[year.whole.len().saturating_sub(4)..];
    days_in_month_of(last_four.iter().fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0')), 2)
}

#[inline]
fn days_in_month_of(year: i64, month: u8) -> u8 {
    match month {
        2 => 28 + u8::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// From the start of a cycle to the start of one of its years.
fn days_before(year: i64) -> i64 {
    year * 365 + (year + 3) / 4 - (year + 99) / 100 + (year + 399) / 400
}

/// The whole part of a remainder, or of a quotient that is known to be small.
fn small(number: &Decimal) -> i64 {
    number.digits().truncated().unwrap_or(0) as i64
}

fn decimal(number: i64) -> Decimal {
    Decimal::from(i128::from(number))
}

impl DateTime {
    /// Seconds since 0000-01-01T00:00:00Z. With no timezone it is taken to be in UTC.
    pub fn instant(&self) -> Decimal {
        if let Some(minutes) = self.minutes() {
            return decimal(minutes * 60).plus(&self.second);
        }
        let (cycles, year) = self.year.div_rem(YEARS_IN_CYCLE);
        let in_cycle = decimal(self.minutes_in_cycle(small(&year)) * 60);
        cycles.times(DAYS_IN_CYCLE * SECONDS_IN_DAY).plus(&in_cycle).plus(&self.second)
    }

    /// The whole minutes of `instant`, for a year from 0 to 999999.
    fn minutes(&self) -> Option<i64> {
        let is_ordinary = !self.year.is_negative() && self.year.digit_count() <= 6;
        is_ordinary.then(|| self.minutes_in_cycle(small(&self.year)))
    }

    /// From the start of a cycle, were it `year` years later.
    fn minutes_in_cycle(&self, year: i64) -> i64 {
        let months = (1..self.month).map(|month| i64::from(days_in_month_of(year, month)));
        let days = days_before(year) + months.sum::<i64>() + i64::from(self.day) - 1;
        (days * 24 + i64::from(self.hour)) * 60 + i64::from(self.minute)
            - i64::from(self.timezone.unwrap_or(0))
    }

    /// The order of their instants.
    pub fn compare_instants(&self, other: &DateTime) -> Ordering {
        match (self.minutes(), other.minutes()) {
            (Some(ours), Some(theirs)) => (ours, &self.second).cmp(&(theirs, &other.second)),
            _ => self.instant().cmp(&other.instant()),
        }
    }

    /// The inverse of `instant`, as a clock in `timezone` shows it.
    pub fn at(instant: &Decimal, timezone: Option<i16>) -> DateTime {
        let local = instant.plus(&decimal(i64::from(timezone.unwrap_or(0)) * 60));
        let (cycles, in_cycle) = local.div_rem(DAYS_IN_CYCLE * SECONDS_IN_DAY);
        let (minutes, second) = in_cycle.div_rem(60);
        let minutes = small(&minutes);
        let mut days = minutes / (24 * 60);
        let mut year = days / 366;
        while days_before(year + 1) <= days {
            year += 1;
        }
        days -= days_before(year);
        let mut month = 1;
        while days >= i64::from(days_in_month_of(year, month)) {
            days -= i64::from(days_in_month_of(year, month));
            month += 1;
        }
        DateTime {
            year: cycles.times(YEARS_IN_CYCLE).plus(&decimal(year)),
            month,
            day: days as u8 + 1,
            hour: (minutes / 60 % 24) as u8,
            minute: (minutes % 60) as u8,
            second,
            timezone,
        }
    }

    /// Months first, with the day kept inside the month, then seconds.
    pub fn plus(&self, duration: &Duration) -> DateTime {
        let (years, month) = duration.months.plus(&decimal(i64::from(self.month) - 1)).div_rem(12);
        let (year, month) = (self.year.plus(&years), small(&month) as u8 + 1);
        let day = self.day.min(days_in_month(year.digits(), month));
        let shifted = DateTime { year, month, day, ..self.clone() };
        DateTime::at(&shifted.instant().plus(&duration.seconds), self.timezone)
    }

    /// One with no timezone is before or after one that has, only if it is so in every timezone.
    pub(super) fn compare(&self, other: &DateTime) -> Option<Ordering> {
        if self.timezone == other.timezone {
            return Some(self.fields().cmp(&other.fields()));
        }
        if self.timezone.is_some() && other.timezone.is_some() {
            return Some(self.compare_instants(other));
        }
        let in_timezone = |value: &DateTime, timezone| DateTime {
            timezone: value.timezone.or(Some(timezone)),
            ..value.clone()
        };
        let [in_east, in_west] = [FURTHEST_TIMEZONE, -FURTHEST_TIMEZONE].map(|timezone| {
            in_timezone(self, timezone).compare_instants(&in_timezone(other, timezone))
        });
        (in_east == in_west).then_some(in_east)
    }

    fn fields(&self) -> (&Decimal, [u8; 4], &Decimal) {
        (&self.year, [self.month, self.day, self.hour, self.minute], &self.second)
    }
}
