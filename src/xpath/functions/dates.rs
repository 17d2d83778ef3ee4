//! Functions of dates, times and durations (sections 5.2, 10.5 and 10.7).

use super::parameter::Parameter;
use super::{Arguments, Function, function, just};
use crate::datatype::{Builtin, Data, DateTime, Decimal};
use crate::xpath::error::{Result, fail};
use crate::xpath::value::{Atomic, Sequence, sequence};

const DURATION: Parameter = Parameter::of(Builtin::Duration).or_empty_result();
const DATE_TIME: Parameter = Parameter::of(Builtin::DateTime).or_empty_result();
const DATE: Parameter = Parameter::of(Builtin::Date).or_empty_result();
const TIME: Parameter = Parameter::of(Builtin::Time).or_empty_result();
const TIMEZONE: Parameter = Parameter::of(Builtin::DayTimeDuration).or_empty().optional();

pub(super) const FUNCTIONS: &[Function] = &[
    function("dateTime", &[DATE, TIME], combine),
    function("years-from-duration", &[DURATION], |args| part(args, DateComponent::Year)),
    function("months-from-duration", &[DURATION], |args| part(args, DateComponent::Month)),
    function("days-from-duration", &[DURATION], |args| part(args, DateComponent::Day)),
    function("hours-from-duration", &[DURATION], |args| part(args, DateComponent::Hour)),
    function("minutes-from-duration", &[DURATION], |args| part(args, DateComponent::Minute)),
    function("seconds-from-duration", &[DURATION], |args| part(args, DateComponent::Second)),
    function("year-from-dateTime", &[DATE_TIME], |args| part(args, DateComponent::Year)),
    function("month-from-dateTime", &[DATE_TIME], |args| part(args, DateComponent::Month)),
    function("day-from-dateTime", &[DATE_TIME], |args| part(args, DateComponent::Day)),
    function("hours-from-dateTime", &[DATE_TIME], |args| part(args, DateComponent::Hour)),
    function("minutes-from-dateTime", &[DATE_TIME], |args| part(args, DateComponent::Minute)),
    function("seconds-from-dateTime", &[DATE_TIME], |args| part(args, DateComponent::Second)),
    function("timezone-from-dateTime", &[DATE_TIME], timezone),
    function("year-from-date", &[DATE], |args| part(args, DateComponent::Year)),
    function("month-from-date", &[DATE], |args| part(args, DateComponent::Month)),
    function("day-from-date", &[DATE], |args| part(args, DateComponent::Day)),
    function("timezone-from-date", &[DATE], timezone),
    function("hours-from-time", &[TIME], |args| part(args, DateComponent::Hour)),
    function("minutes-from-time", &[TIME], |args| part(args, DateComponent::Minute)),
    function("seconds-from-time", &[TIME], |args| part(args, DateComponent::Second)),
    function("timezone-from-time", &[TIME], timezone),
    function("adjust-dateTime-to-timezone", &[DATE_TIME, TIMEZONE], |args| {
        adjust(args, Builtin::DateTime)
    }),
    function("adjust-date-to-timezone", &[DATE, TIMEZONE], |args| adjust(args, Builtin::Date)),
    function("adjust-time-to-timezone", &[TIME, TIMEZONE], |args| adjust(args, Builtin::Time)),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum DateComponent {
    Year,
    Month,
    Day,
    Hour,
    Minute,
    Second,
}

fn moment<'s>(args: &'s Arguments<'_, '_>, index: usize) -> Option<&'s DateTime> {
    if let Data::DateTime(moment) = args.data(index)? { Some(moment) } else { None }
}

/// Division towards zero, so that the parts of a negative duration are all negative.
fn split(amount: &Decimal, unit: u64) -> (Decimal, Decimal) {
    if !amount.is_negative() {
        return amount.div_rem(unit);
    }
    let (whole, left) = amount.negated().div_rem(unit);
    (whole.negated(), left.negated())
}

fn part<'a>(args: &Arguments<'_, 'a>, part: DateComponent) -> Result<Sequence<'a>> {
    let number = match args.data(0) {
        Some(Data::Duration(duration)) => match part {
            DateComponent::Year => split(&duration.months, 12).0,
            DateComponent::Month => split(&duration.months, 12).1,
            DateComponent::Day => split(&duration.seconds, 24 * 3600).0,
            DateComponent::Hour => split(&split(&duration.seconds, 3600).0, 24).1,
            DateComponent::Minute => split(&split(&duration.seconds, 60).0, 60).1,
            DateComponent::Second => split(&duration.seconds, 60).1,
        },
        Some(Data::DateTime(moment)) => match part {
            DateComponent::Year => moment.year.clone(),
            DateComponent::Month => i128::from(moment.month).into(),
            DateComponent::Day => i128::from(moment.day).into(),
            DateComponent::Hour => i128::from(moment.hour).into(),
            DateComponent::Minute => i128::from(moment.minute).into(),
            DateComponent::Second => moment.second.clone(),
        },
        _ => return Ok(Sequence::new()),
    };
    let builtin = if part == DateComponent::Second { Builtin::Decimal } else { Builtin::Integer };
    just(Atomic::Number(builtin, number.into()))
}

fn timezone<'a>(args: &mut Arguments<'_, 'a>) -> Result<Sequence<'a>> {
    let minutes = moment(args, 0).and_then(|moment| moment.timezone);
    Ok(sequence(minutes.map(|minutes| Atomic::seconds((i128::from(minutes) * 60).into()))))
}

fn combine<'a>(args: &mut Arguments<'_, 'a>) -> Result<Sequence<'a>> {
    let Some((date, time)) = moment(args, 0).zip(moment(args, 1)) else {
        return Ok(Sequence::new());
    };
    if date.timezone.zip(time.timezone).is_some_and(|(ours, theirs)| ours != theirs) {
        return fail("FORG0008", "the date and the time are in different timezones");
    }
    let (DateTime { year, month, day, .. }, timezone) =
        (date.clone(), date.timezone.or(time.timezone));
    just(Atomic::moment(
        Builtin::DateTime,
        &DateTime { year, month, day, timezone, ..time.clone() },
    ))
}

fn adjust<'a>(args: &Arguments<'_, 'a>, builtin: Builtin) -> Result<Sequence<'a>> {
    let timezone = match args.data(1) {
        Some(Data::Duration(offset)) => Some(minutes(&offset.seconds)?),
        _ => (!args.has(1)).then_some(0),
    };
    let adjusted = moment(args, 0).map(|moment| match moment.timezone.and(timezone) {
        Some(_) => DateTime::at(&moment.instant(), timezone),
        None => DateTime { timezone, ..moment.clone() },
    });
    Ok(sequence(adjusted.map(|moment| Atomic::moment(builtin, &moment))))
}

fn minutes(seconds: &Decimal) -> Result<i16> {
    match seconds.to_i128() {
        Some(seconds @ -50_400..=50_400) if seconds % 60 == 0 => Ok((seconds / 60) as i16),
        _ => fail("FODT0003", "a timezone is a whole number of minutes, of up to 14 hours"),
    }
}
