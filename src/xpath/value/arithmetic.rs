//! The arithmetic operators on numbers, durations, dates and times (XPath, appendix B.2).

use super::{Atomic, Number, Rounding};
use crate::datatype::{Builtin, Data, DateTime, Decimal, Duration};
use crate::xpath::budget::{Budget, SLOW_OPERATION};
use crate::xpath::error::{Result, fail, type_error};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::xpath) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    IntegerDivide,
    Modulo,
}

impl Operator {
    pub fn symbol(self) -> &'static str {
        ["+", "-", "*", "div", "idiv", "mod"][self as usize]
    }
}

/// A value by the part that it can play.
#[derive(Clone, Copy)]
enum ArithmeticOperand<'s, 'a> {
    Number(Builtin, &'s Number<'a>),
    /// One of the two ordered kinds of duration.
    OrderedDuration(Builtin, &'s Duration),
    /// An `xs:dateTime`, `xs:date` or `xs:time`.
    DateOrTime(Builtin, &'s DateTime),
    Other,
}

fn operand<'s, 'a>(value: &'s Atomic<'a>) -> ArithmeticOperand<'s, 'a> {
    use Builtin::{Date, DayTimeDuration, Time, YearMonthDuration};
    match value {
        Atomic::Number(builtin, number) => ArithmeticOperand::Number(*builtin, number),
        Atomic::Other(atom) => match (&atom.data, atom.builtin, atom.builtin.primitive()) {
            (Data::Duration(span), kind @ (YearMonthDuration | DayTimeDuration), _) => {
                ArithmeticOperand::OrderedDuration(kind, span)
            }
            (Data::DateTime(moment), _, kind @ (Builtin::DateTime | Date | Time)) => {
                ArithmeticOperand::DateOrTime(kind, moment)
            }
            _ => ArithmeticOperand::Other,
        },
        _ => ArithmeticOperand::Other,
    }
}

/// Untyped operands have been cast to `xs:double` already.
pub(in crate::xpath) fn calculate<'a>(
    operator: Operator,
    left: &Atomic<'a>,
    right: &Atomic<'a>,
    budget: &Budget,
) -> Result<Atomic<'a>> {
    use ArithmeticOperand::{DateOrTime, Number, OrderedDuration};
    use Operator::{Add, Divide, IntegerDivide, Multiply, Subtract};
    budget.spend(1 + 2 * (left.weight() + right.weight()))?;
    let shifts = |kind, span| kind != Builtin::Time || span == Builtin::DayTimeDuration;
    match (operand(left), operator, operand(right)) {
        (Number(ours, a), _, Number(theirs, b)) => {
            let result = a.apply(operator, b, budget)?;
            let is_integer = operator == IntegerDivide
                || (operator != Divide && ours.is_integer() && theirs.is_integer());
            Ok(Atomic::Number(
                if is_integer { Builtin::Integer } else { result.primitive() },
                result,
            ))
        }
        (OrderedDuration(kind, a), Add | Subtract, OrderedDuration(theirs, b))
            if kind == theirs =>
        {
            span(kind, &amount(kind, a).apply(operator, &amount(kind, b), budget)?, budget)
        }
        (OrderedDuration(kind, a), Divide, OrderedDuration(theirs, b)) if kind == theirs => {
            let ratio = amount(kind, a).apply(Divide, &amount(kind, b), budget)?;
            Ok(Atomic::Number(Builtin::Decimal, ratio))
        }
        (OrderedDuration(kind, duration), Multiply | Divide, Number(_, factor))
        | (Number(_, factor), Multiply, OrderedDuration(kind, duration)) => {
            span(kind, &scaled(&amount(kind, duration), operator, factor, budget)?, budget)
        }
        (DateOrTime(kind, moment), Add, OrderedDuration(span, duration))
        | (OrderedDuration(span, duration), Add, DateOrTime(kind, moment))
            if shifts(kind, span) =>
        {
            Ok(Atomic::moment(kind, &moment.plus(duration)))
        }
        (DateOrTime(kind, moment), Subtract, OrderedDuration(span, duration))
            if shifts(kind, span) =>
        {
            Ok(Atomic::moment(kind, &moment.plus(&duration.negated())))
        }
        (DateOrTime(kind, a), Subtract, DateOrTime(theirs, b)) if kind == theirs => {
            Ok(Atomic::seconds(a.instant().plus(&b.instant().negated())))
        }
        _ => type_error(format!("`{}` does not apply to {left} and {right}", operator.symbol())),
    }
}

/// The months or the seconds.
fn amount(kind: Builtin, duration: &Duration) -> Number<'_> {
    let is_months = kind == Builtin::YearMonthDuration;
    Number::borrowed(if is_months { &duration.months } else { &duration.seconds })
}

fn span<'a>(kind: Builtin, amount: &Number<'_>, budget: &Budget) -> Result<Atomic<'a>> {
    Ok(if kind == Builtin::YearMonthDuration {
        Atomic::months(amount.rounded(Rounding::HalfUp, 0, budget)?.to_decimal()?.into_owned())
    } else {
        Atomic::seconds(amount.to_decimal()?.into_owned())
    })
}

fn scaled<'a>(
    amount: &Number<'a>,
    operator: Operator,
    factor: &Number<'_>,
    budget: &Budget,
) -> Result<Number<'a>> {
    budget.spend(SLOW_OPERATION)?;
    // The shortest digits, so that a tenth of a second is not followed by binary noise.
    let digits = match factor {
        Number::Float(factor) => factor.to_string(),
        Number::Double(factor) => factor.to_string(),
        exact => exact.to_string(),
    };
    match Decimal::parse(&digits) {
        _ if factor.is_nan() => fail("FOCA0005", "a duration can't be scaled by `NaN`"),
        None if operator == Operator::Divide => Ok(Number::Small(0)),
        Some(factor) if operator == Operator::Multiply || !factor.is_zero() => {
            amount.apply(operator, &factor.into(), budget)
        }
        _ => fail("FODT0002", "the duration would be infinite"),
    }
}
