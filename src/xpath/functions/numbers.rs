//! Functions of numbers (sections 6.4 and 14.4).

use super::parameter::{ATOMIC, INTEGER, NUMBER};
use super::{Arguments, Function, function, just};
use crate::datatype::Builtin;
use crate::xpath::error::{Result, attempt};
use crate::xpath::types::Type;
use crate::xpath::value::{Atomic, Number, Rounding, Sequence};

pub(super) const FUNCTIONS: &[Function] = &[
    function("number", &[ATOMIC.or_empty().or_context()], number),
    function("abs", &[NUMBER.or_empty_result()], |args| {
        map(args, |number| Ok(if number.is_negative() { number.negated() } else { number.clone() }))
    }),
    function("ceiling", &[NUMBER.or_empty_result()], |args| round(args, Rounding::Ceiling)),
    function("floor", &[NUMBER.or_empty_result()], |args| round(args, Rounding::Floor)),
    function("round", &[NUMBER.or_empty_result()], |args| round(args, Rounding::HalfUp)),
    function("round-half-to-even", &[NUMBER.or_empty_result(), INTEGER.optional()], |args| {
        round(args, Rounding::HalfEven)
    }),
];

fn number<'a>(args: &mut Arguments<'_, 'a>) -> Result<Sequence<'a>> {
    let cast = match args.atomic(0) {
        Some(value) => attempt(value.cast(Type::Simple(Builtin::Double), args.budget()))?,
        None => None,
    };
    just(cast.unwrap_or(Atomic::double(f64::NAN)))
}

fn map<'a>(
    args: &Arguments<'_, 'a>,
    change: impl FnOnce(&Number<'a>) -> Result<Number<'a>>,
) -> Result<Sequence<'a>> {
    let Some((value, number)) = args.atomic(0).zip(args.number(0)) else {
        return Ok(Sequence::new());
    };
    just(value.with_number(change(number)?))
}

fn round<'a>(args: &Arguments<'_, 'a>, rounding: Rounding) -> Result<Sequence<'a>> {
    map(args, |number| number.rounded(rounding, args.integer(1), args.budget()))
}
