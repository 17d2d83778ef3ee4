//! Functions that make one value of many (section 15.4).

use std::cmp::Ordering;

use super::parameter::{ATOMIC, COLLATION, ITEM};
use super::{Arguments, Function, Intrinsic, function, just};
use crate::datatype::Builtin;
use crate::xpath::error::{Result, fail};
use crate::xpath::types::Type;
use crate::xpath::value::{
    Atomic, Number, Operator, Relation, Sequence, atomics, calculate, sequence,
};

pub(super) const FUNCTIONS: &[Function] = &[
    function("count", &[ITEM.many()], |args| just(args.items(0).len())).known_as(Intrinsic::Count),
    function("sum", &[ATOMIC.many(), ATOMIC.or_empty().optional()], sum),
    function("avg", &[ATOMIC.many()], average),
    function("max", &[ATOMIC.many(), COLLATION], |args| extreme(args, Ordering::Greater)),
    function("min", &[ATOMIC.many(), COLLATION], |args| extreme(args, Ordering::Less)),
];

/// The converted sequence: untyped values are doubles, and all numbers are promoted to one type
/// before any two meet, so that none is rounded twice.
fn values<'a>(args: &Arguments<'_, 'a>) -> impl Iterator<Item = Result<Atomic<'a>>> {
    let primitive = |value: &Atomic<'_>| match value {
        Atomic::Untyped(_) => Some(Builtin::Double),
        _ => value.as_number().map(Number::primitive),
    };
    let common = atomics(args.items(0)).filter_map(primitive).max().unwrap_or(Builtin::Decimal);
    atomics(args.items(0)).map(move |value| match value {
        Atomic::Number(_, number) if number.primitive() != common => {
            Ok(Atomic::Number(common, number.converted(common)?))
        }
        _ => value.clone().typed_as(Builtin::Double, args.budget()),
    })
}

fn total<'a>(args: &Arguments<'_, 'a>) -> Result<Option<Atomic<'a>>> {
    use Builtin::{DayTimeDuration, YearMonthDuration};
    let mut total: Option<Atomic<'a>> = None;
    for value in values(args) {
        let value = value?;
        let so_far = total.as_ref().unwrap_or(&value);
        let is_span = matches!(value.ty(), Type::Simple(YearMonthDuration | DayTimeDuration));
        let adds = (is_span && so_far.ty() == value.ty())
            || (value.as_number().is_some() && so_far.as_number().is_some());
        if !adds {
            return fail("FORG0006", format!("{value} can't be added up with the others"));
        }
        total = Some(match total {
            Some(total) => calculate(Operator::Add, &total, &value, args.budget())?,
            None => value,
        });
    }
    Ok(total)
}

fn sum<'a>(args: &mut Arguments<'_, 'a>) -> Result<Sequence<'a>> {
    match total(args)? {
        Some(total) => just(total),
        None if args.has(1) => Ok(args.take(1)),
        None => just(0),
    }
}

fn average<'a>(args: &mut Arguments<'_, 'a>) -> Result<Sequence<'a>> {
    let Some(total) = total(args)? else { return Ok(Sequence::new()) };
    let count = Atomic::integer(args.items(0).len() as i64);
    just(calculate(Operator::Divide, &total, &count, args.budget())?)
}

/// The value that is `beyond` all others, promoted to the type that they have in common.
fn extreme<'a>(args: &Arguments<'_, 'a>, beyond: Ordering) -> Result<Sequence<'a>> {
    let mut best: Option<Atomic<'a>> = None;
    for value in values(args) {
        let value = value?;
        let rival = best.unwrap_or_else(|| value.clone());
        let Relation::Ordered(order) = value.relation(&rival, args.budget())? else {
            return fail("FORG0006", format!("{value} and {rival} have no order"));
        };
        let wins = order == Some(beyond) || value.is_nan();
        best = Some(if wins { promoted(value, &rival) } else { promoted(rival, &value) });
    }
    Ok(sequence(best))
}

/// A URI among strings is a string.
fn promoted<'a>(value: Atomic<'a>, other: &Atomic<'a>) -> Atomic<'a> {
    match &value {
        Atomic::String(Builtin::AnyUri, text) if value.ty() != other.ty() => {
            Atomic::string(text.clone())
        }
        _ => value,
    }
}
