//! Numbers. Integers and decimals are exact and of any size; only division rounds.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::rc::Rc;

use bigdecimal::num_bigint::BigInt;
use bigdecimal::{BigDecimal, RoundingMode};

use super::{Operator, Shared};
use crate::datatype::{Atom, Builtin, Data, Decimal};
use crate::xpath::budget::{BYTES_PER_STEP, Budget, SLOW_OPERATION};
use crate::xpath::error::{Result, fail};

/// A quotient has this many digits after the point beyond those of its operands, and at least
/// this many that are significant.
const QUOTIENT_DIGITS: i64 = 18;

#[derive(Clone, Debug)]
pub(in crate::xpath) enum Number<'a> {
    /// Every integer or decimal that fits.
    Small(i64),
    Decimal(Shared<'a, Decimal>),
    Float(f32),
    Double(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::xpath) enum Rounding {
    Floor,
    Ceiling,
    TowardZero,
    /// To the nearest, with a half going towards positive infinity.
    HalfUp,
    HalfEven,
}

fn small(number: &Decimal) -> Option<i64> {
    number.to_i128()?.try_into().ok()
}

/// Converting to binary and multiplying take quadratic time.
fn to_big(number: &Decimal, budget: &Budget) -> Result<BigDecimal> {
    let digits = number.digit_count();
    budget.spend(SLOW_OPERATION + digits + digits.saturating_mul(digits) / 1024)?;
    Ok(number.to_string().parse().unwrap_or_default())
}

fn from_big(number: &BigDecimal) -> Number<'static> {
    Number::from(Decimal::parse(&number.to_plain_string()).unwrap_or_default())
}

impl From<Decimal> for Number<'_> {
    fn from(number: Decimal) -> Self {
        small(&number).map_or_else(|| Number::Decimal(Shared::Made(Rc::new(number))), Number::Small)
    }
}

impl<'a> Number<'a> {
    pub fn borrowed(number: &'a Decimal) -> Number<'a> {
        small(number).map_or(Number::Decimal(Shared::Borrowed(number)), Number::Small)
    }

    /// `xs:decimal`, `xs:float` or `xs:double`. Of two numbers, the later in that order is the
    /// type that both are promoted to.
    pub fn primitive(&self) -> Builtin {
        match self {
            Number::Small(_) | Number::Decimal(_) => Builtin::Decimal,
            Number::Float(_) => Builtin::Float,
            Number::Double(_) => Builtin::Double,
        }
    }

    pub fn weight(&self) -> usize {
        if let Number::Decimal(it) = self { 2 + it.digit_count() / BYTES_PER_STEP } else { 0 }
    }

    pub fn is_nan(&self) -> bool {
        matches!(self, Number::Float(_) | Number::Double(_)) && self.to_f64().is_nan()
    }

    pub fn is_zero(&self) -> bool {
        !matches!(self, Number::Decimal(_)) && self.to_f64() == 0.0
    }

    /// True of a negative zero.
    pub fn is_negative(&self) -> bool {
        match self {
            Number::Decimal(number) => number.is_negative(),
            _ => self.to_f64().is_sign_negative(),
        }
    }

    pub fn to_f64(&self) -> f64 {
        match self {
            Number::Small(number) => *number as f64,
            Number::Decimal(number) => number.to_string().parse().unwrap_or(f64::NAN),
            Number::Float(number) => f64::from(*number),
            Number::Double(number) => *number,
        }
    }

    pub fn to_f32(&self) -> f32 {
        match self {
            Number::Small(number) => *number as f32,
            Number::Decimal(number) => number.to_string().parse().unwrap_or(f32::NAN),
            _ => self.to_f64() as f32,
        }
    }

    /// Of an integer: the nearest that fits.
    pub fn to_i64(&self) -> i64 {
        if let Number::Small(number) = self { *number } else { self.to_f64() as i64 }
    }

    /// The very same number, unless it is infinite or not a number.
    pub fn to_decimal(&self) -> Result<Cow<'_, Decimal>> {
        match self {
            Number::Small(number) => Ok(Cow::Owned(i128::from(*number).into())),
            Number::Decimal(number) => Ok(Cow::Borrowed(number)),
            _ => match BigDecimal::try_from(self.to_f64()) {
                Ok(exact) => Ok(Cow::Owned(from_big(&exact).to_decimal()?.into_owned())),
                Err(_) => fail("FOCA0002", format!("`{self}` is neither an integer nor a decimal")),
            },
        }
    }

    /// As a value of one of the three primitive types.
    pub fn converted(&self, primitive: Builtin) -> Result<Number<'a>> {
        Ok(match primitive {
            _ if primitive == self.primitive() => self.clone(),
            Builtin::Float => Number::Float(self.to_f32()),
            Builtin::Double => Number::Double(self.to_f64()),
            _ => Number::from(self.to_decimal()?.into_owned()),
        })
    }

    pub fn compare(&self, other: &Number<'_>) -> Option<Ordering> {
        if let (Number::Small(a), Number::Small(b)) = (self, other) {
            return Some(a.cmp(b));
        }
        match self.primitive().max(other.primitive()) {
            Builtin::Double => self.to_f64().partial_cmp(&other.to_f64()),
            Builtin::Float => self.to_f32().partial_cmp(&other.to_f32()),
            _ => Some(self.to_decimal().ok()?.cmp(&other.to_decimal().ok()?)),
        }
    }

    pub fn negated(&self) -> Number<'a> {
        match self {
            Number::Small(i64::MIN) => Number::from(Decimal::from(-i128::from(i64::MIN))),
            Number::Small(number) => Number::Small(-number),
            Number::Decimal(number) => Number::from(number.negated()),
            Number::Float(number) => Number::Float(-number),
            Number::Double(number) => Number::Double(-number),
        }
    }

    pub fn apply<'r>(
        &self,
        operator: Operator,
        other: &Number<'_>,
        budget: &Budget,
    ) -> Result<Number<'r>> {
        let primitive = self.primitive().max(other.primitive());
        let divides = matches!(operator, Operator::Divide | Operator::Modulo);
        let must_be_finite =
            operator == Operator::IntegerDivide || (divides && primitive == Builtin::Decimal);
        if must_be_finite && other.is_zero() {
            return fail("FOAR0001", format!("`{self}` is divided by zero"));
        }
        if let (Number::Small(a), Number::Small(b)) = (self, other)
            && let Some(result) = apply_to_small(operator, *a, *b)
        {
            return Ok(Number::Small(result));
        }
        if primitive == Builtin::Decimal {
            return apply_to_decimals(
                operator,
                &*self.to_decimal()?,
                &*other.to_decimal()?,
                budget,
            );
        }
        // One operation on floats, done in doubles and rounded, gives just the float result.
        let (a, b) = (self.converted(primitive)?.to_f64(), other.converted(primitive)?.to_f64());
        let result = Number::Double(apply_to_doubles(operator, a, b)).converted(primitive)?;
        match operator {
            Operator::IntegerDivide if !result.to_f64().is_finite() => {
                fail("FOAR0002", format!("`{self} idiv {other}` is not an integer"))
            }
            Operator::IntegerDivide => result.truncated(budget),
            _ => Ok(result),
        }
    }

    /// The integer part, as an exact number.
    pub fn truncated(&self, budget: &Budget) -> Result<Number<'a>> {
        budget.spend(SLOW_OPERATION)?;
        self.converted(Builtin::Decimal)?.rounded(Rounding::TowardZero, 0, budget)
    }

    /// With `places` digits after the point, and of the same primitive type.
    pub fn rounded(&self, rounding: Rounding, places: i64, budget: &Budget) -> Result<Number<'a>> {
        let is_exact = self.primitive() == Builtin::Decimal;
        let is_whole = matches!(self, Number::Small(_)) && places >= 0;
        if is_whole || (!is_exact && !self.to_f64().is_finite()) {
            return Ok(self.clone());
        }
        let exact = to_big(&*self.to_decimal()?, budget)?;
        let mode = match rounding {
            Rounding::Floor => RoundingMode::Floor,
            Rounding::Ceiling => RoundingMode::Ceiling,
            Rounding::TowardZero => RoundingMode::Down,
            Rounding::HalfUp if self.is_negative() => RoundingMode::HalfDown,
            Rounding::HalfUp => RoundingMode::HalfUp,
            Rounding::HalfEven => RoundingMode::HalfEven,
        };
        let places = places.clamp(-(exact.digits() as i64) - 1, exact.fractional_digit_count());
        let rounded =
            from_big(&exact.with_scale_round(places, mode)).converted(self.primitive())?;
        // What rounds to zero keeps its sign.
        Ok(if rounded.is_negative() == self.is_negative() { rounded } else { rounded.negated() })
    }
}

/// `None` if the result is not a small integer.
fn apply_to_small(operator: Operator, a: i64, b: i64) -> Option<i64> {
    match operator {
        Operator::Add => a.checked_add(b),
        Operator::Subtract => a.checked_sub(b),
        Operator::Multiply => a.checked_mul(b),
        Operator::Divide => a.checked_div(b).filter(|_| a % b == 0),
        Operator::IntegerDivide => a.checked_div(b),
        Operator::Modulo => a.checked_rem(b),
    }
}

fn apply_to_doubles(operator: Operator, a: f64, b: f64) -> f64 {
    match operator {
        Operator::Add => a + b,
        Operator::Subtract => a - b,
        Operator::Multiply => a * b,
        Operator::Divide | Operator::IntegerDivide => a / b,
        Operator::Modulo => a % b,
    }
}

fn apply_to_decimals<'a>(
    operator: Operator,
    a: &Decimal,
    b: &Decimal,
    budget: &Budget,
) -> Result<Number<'a>> {
    let big = || Ok((to_big(a, budget)?, to_big(b, budget)?));
    let result = match operator {
        Operator::Add => return Ok(a.plus(b).into()),
        Operator::Subtract => return Ok(a.plus(&b.negated()).into()),
        Operator::Multiply => big().map(|(a, b)| a * b)?,
        Operator::Modulo => big().map(|(a, b)| a % b)?,
        Operator::IntegerDivide => big().map(|(a, b)| quotient(&a, &b, 0))?,
        Operator::Divide => {
            let (a, b) = big()?;
            let scale = a.fractional_digit_count().max(b.fractional_digit_count());
            let places =
                QUOTIENT_DIGITS + scale.max(b.order_of_magnitude() - a.order_of_magnitude());
            quotient(&a, &b, places + 1).with_scale_round(places, RoundingMode::HalfUp)
        }
    };
    Ok(from_big(&result))
}

/// Cut off after `places` digits.
fn quotient(a: &BigDecimal, b: &BigDecimal, places: i64) -> BigDecimal {
    let scale = a.fractional_digit_count().max(b.fractional_digit_count());
    let units =
        |it: &BigDecimal, scale| -> BigInt { it.with_scale(scale).into_bigint_and_scale().0 };
    BigDecimal::new(units(a, scale + places) / units(b, scale), places)
}

/// As a cast to `xs:string` writes it.
impl fmt::Display for Number<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Number::Small(number) => write!(f, "{number}"),
            Number::Decimal(ref number) => write!(f, "{}", **number),
            Number::Float(it) if it == 0.0 || (1e-6..1e6).contains(&it.abs()) => write!(f, "{it}"),
            Number::Double(it) if it == 0.0 || (1e-6..1e6).contains(&it.abs()) => write!(f, "{it}"),
            Number::Float(it) => write!(f, "{}", Atom::new(Builtin::Float, Data::Float(it))),
            Number::Double(it) => write!(f, "{}", Atom::new(Builtin::Double, Data::Double(it))),
        }
    }
}
