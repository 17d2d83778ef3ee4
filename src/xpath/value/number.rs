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

/// Any two numbers with this many places or fewer have a common unit in 128 bits.
const MOST_PLACES: u32 = 18;

#[derive(Clone, Debug)]
pub(in crate::xpath) enum Number<'a> {
    /// Every whole number that fits.
    Small(i64),
    /// Every other decimal that fits: `units` has no zero at its end, and 1 to `MOST_PLACES` of its
    /// digits are after the point.
    Scaled {
        units: i64,
        places: u32,
    },
    /// Any decimal that fits neither.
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

#[inline]
fn small<'a>(number: &Decimal) -> Option<Number<'a>> {
    match number.to_units()? {
        (whole, 0) => Some(Number::Small(whole)),
        (units, places) if places <= MOST_PLACES as usize => {
            Some(Number::Scaled { units, places: places as u32 })
        }
        _ => None,
    }
}

/// Two numbers as counts of one unit, and its places.
#[inline]
fn in_common_units(a: &Number<'_>, b: &Number<'_>) -> Option<(i128, i128, u32)> {
    let ((a, a_places), (b, b_places)) = (a.units()?, b.units()?);
    let places = a_places.max(b_places);
    let scaled = |units, own| i128::from(units) * i128::from(10i64.pow(places - own));
    Some((scaled(a, a_places), scaled(b, b_places), places))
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
        small(&number).unwrap_or_else(|| Number::Decimal(Shared::Made(Rc::new(number))))
    }
}

impl<'a> Number<'a> {
    pub fn borrowed(number: &'a Decimal) -> Number<'a> {
        small(number).unwrap_or(Number::Decimal(Shared::Borrowed(number)))
    }

    /// Reads a valid `xs:decimal`, if it is short.
    #[inline]
    pub fn from_short_decimal(text: &str) -> Option<Number<'a>> {
        let (mut units, mut places) = (0i64, 0);
        if text.len() > MOST_PLACES as usize {
            return None;
        }
        for (at, byte) in text.bytes().enumerate() {
            match byte {
                b'0'..=b'9' => units = units * 10 + i64::from(byte - b'0'),
                b'.' => places = text.len() - at - 1,
                _ => {}
            }
        }
        let units = if text.starts_with('-') { -units } else { units };
        Some(Number::from_units(units.into(), places as u32))
    }

    #[inline]
    fn from_units(units: i128, mut places: u32) -> Number<'a> {
        if let Ok(mut units) = i64::try_from(units)
            && places <= MOST_PLACES
        {
            while places > 0 && units % 10 == 0 {
                (units, places) = (units / 10, places - 1);
            }
            return if places == 0 {
                Number::Small(units)
            } else {
                Number::Scaled { units, places }
            };
        }
        Decimal::from_units(units, places as usize).into()
    }

    #[inline]
    fn units(&self) -> Option<(i64, u32)> {
        match *self {
            Number::Small(whole) => Some((whole, 0)),
            Number::Scaled { units, places } => Some((units, places)),
            _ => None,
        }
    }

    /// `xs:decimal`, `xs:float` or `xs:double`. Of two numbers, the later in that order is the
    /// type that both are promoted to.
    pub fn primitive(&self) -> Builtin {
        match self {
            Number::Small(_) | Number::Scaled { .. } | Number::Decimal(_) => Builtin::Decimal,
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
            // Both are exact as doubles, so only the division rounds.
            Number::Scaled { units, places } if units.unsigned_abs() < 1 << 53 => {
                *units as f64 / 10i64.pow(*places) as f64
            }
            Number::Scaled { .. } | Number::Decimal(_) => {
                self.to_string().parse().unwrap_or(f64::NAN)
            }
            Number::Float(number) => f64::from(*number),
            Number::Double(number) => *number,
        }
    }

    pub fn to_f32(&self) -> f32 {
        match self {
            Number::Small(number) => *number as f32,
            Number::Scaled { .. } | Number::Decimal(_) => {
                self.to_string().parse().unwrap_or(f32::NAN)
            }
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
            Number::Scaled { units, places } => {
                Ok(Cow::Owned(Decimal::from_units((*units).into(), *places as usize)))
            }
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
        if let Some((a, b, _)) = in_common_units(self, other) {
            return Some(a.cmp(&b));
        }
        match self.primitive().max(other.primitive()) {
            Builtin::Double => self.to_f64().partial_cmp(&other.to_f64()),
            Builtin::Float => self.to_f32().partial_cmp(&other.to_f32()),
            _ => Some(self.to_decimal().ok()?.cmp(&other.to_decimal().ok()?)),
        }
    }

    pub fn negated(&self) -> Number<'a> {
        match self {
            Number::Small(whole) => Number::from_units(-i128::from(*whole), 0),
            Number::Scaled { units, places } => Number::from_units(-i128::from(*units), *places),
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
        if let Some(result) = apply_to_units(operator, self, other) {
            return Ok(result);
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
        if let (Number::Scaled { units, places: own }, Ok(kept)) = (self, u32::try_from(places)) {
            let kept = kept.min(*own);
            return Ok(Number::from_units(
                divide(*units, 10i64.pow(own - kept), rounding).into(),
                kept,
            ));
        }
        if let (Number::Double(number), 0) = (self, places) {
            return Ok(Number::Double(round_double(*number, rounding)));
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

/// `None` unless both are `Small` or `Scaled`, and the result is exact. A divisor is not zero.
fn apply_to_units<'a>(operator: Operator, a: &Number<'_>, b: &Number<'_>) -> Option<Number<'a>> {
    let (ours, theirs, places) = in_common_units(a, b)?;
    Some(match operator {
        Operator::Add => Number::from_units(ours + theirs, places),
        Operator::Subtract => Number::from_units(ours - theirs, places),
        Operator::Modulo => Number::from_units(ours % theirs, places),
        Operator::IntegerDivide => Number::from_units(ours / theirs, 0),
        Operator::Multiply => {
            let ((a, a_places), (b, b_places)) = (a.units()?, b.units()?);
            Number::from_units(i128::from(a) * i128::from(b), a_places + b_places)
        }
        Operator::Divide => {
            let places = 9;
            let dividend = ours.checked_mul(10i128.pow(places)).filter(|it| it % theirs == 0)?;
            Number::from_units(dividend / theirs, places)
        }
    })
}

/// `divisor` is a power of ten.
fn divide(dividend: i64, divisor: i64, rounding: Rounding) -> i64 {
    let (floor, left) = (dividend.div_euclid(divisor), dividend.rem_euclid(divisor));
    let goes_up = match rounding {
        Rounding::Floor => false,
        Rounding::Ceiling => left > 0,
        Rounding::TowardZero => left > 0 && dividend < 0,
        Rounding::HalfUp => 2 * left >= divisor,
        Rounding::HalfEven => 2 * left > divisor || (2 * left == divisor && floor % 2 != 0),
    };
    floor + i64::from(goes_up)
}

/// To a whole number. What rounds to zero keeps its sign.
pub(in crate::xpath) fn round_double(number: f64, rounding: Rounding) -> f64 {
    match rounding {
        Rounding::Floor => number.floor(),
        Rounding::Ceiling => number.ceil(),
        Rounding::TowardZero => number.trunc(),
        // Adding a half first would itself round.
        Rounding::HalfUp if number.fract() == -0.5 => number.ceil(),
        Rounding::HalfUp => number.round(),
        Rounding::HalfEven => number.round_ties_even(),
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
            Number::Scaled { units, places } => {
                write!(f, "{}", Decimal::from_units(units.into(), places as usize))
            }
            Number::Decimal(ref number) => write!(f, "{}", **number),
            Number::Float(it) if it == 0.0 || (1e-6..1e6).contains(&it.abs()) => write!(f, "{it}"),
            Number::Double(it) if it == 0.0 || (1e-6..1e6).contains(&it.abs()) => write!(f, "{it}"),
            Number::Float(it) => write!(f, "{}", Atom::new(Builtin::Float, Data::Float(it))),
            Number::Double(it) => write!(f, "{}", Atom::new(Builtin::Double, Data::Double(it))),
        }
    }
}
