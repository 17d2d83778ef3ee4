//! Numbers that are surely within the bounds and digit counts of a datatype.

use super::lists::PlainNumbers;
use crate::datatype::{Bound, Builtin, Data, Datatype, Facet};

/// Twice a number of this many digits fits an `i64`.
const MOST_DIGITS: usize = 18;

/// For numbers with up to `MOST_DIGITS` digits before the point.
///
/// Bounds are in halves: an integer counts twice its value, and anything between two integers
/// counts the odd number between theirs. So no fraction has to be compared.
#[derive(Debug)]
pub(in crate::datatype) struct DecimalRange {
    least: i64,
    greatest: i64,
    total_digits: usize,
    fraction_digits: usize,
}

/// Both bounds are inclusive.
#[derive(Debug)]
pub(in crate::datatype) struct FloatRange {
    least: f64,
    greatest: f64,
    is_double: bool,
}

/// The text after the digits that it starts with. They are passed eight at a time.
#[inline(always)]
pub(super) fn after_digits(mut text: &[u8]) -> &[u8] {
    const EACH_BYTE: u64 = u64::MAX / 255;
    while let Some((word, rest)) = text.split_first_chunk() {
        // A carry only spoils the bytes after one that is no digit.
        let values = u64::from_le_bytes(*word) ^ (EACH_BYTE * b'0' as u64);
        let others = (values | values.wrapping_add(EACH_BYTE * (0x80 - 10))) & (EACH_BYTE * 0x80);
        if others != 0 {
            return &text[others.trailing_zeros() as usize / 8..];
        }
        text = rest;
    }
    while let [b'0'..=b'9', rest @ ..] = text {
        text = rest;
    }
    text
}

impl DecimalRange {
    pub fn of(datatype: &Datatype) -> DecimalRange {
        let facets = &datatype.facets;
        let limit = |facet: &Option<Facet<u64>>| {
            facet.as_ref().and_then(|facet| facet.value.try_into().ok()).unwrap_or(usize::MAX)
        };
        let edges = |lower| {
            facets.bounds.iter().filter(move |it| it.is_lower() == lower).map(|it| sure_edge(it))
        };
        let is_integer = datatype.builtin.is_integer();
        DecimalRange {
            least: edges(true).max().unwrap_or(i64::MIN),
            greatest: edges(false).min().unwrap_or(i64::MAX),
            total_digits: limit(&facets.total_digits),
            fraction_digits: if is_integer { 0 } else { limit(&facets.fraction_digits) },
        }
    }

    /// Counts digits as written, which is never fewer than the value has.
    #[inline]
    pub fn contains(&self, text: &[u8]) -> bool {
        let (negative, mut rest) = match text {
            [sign @ (b'+' | b'-'), unsigned @ ..] => (*sign == b'-', unsigned),
            _ => (false, text),
        };
        let (written, mut halves) = (rest.len(), 0i64);
        while let [digit @ b'0'..=b'9', after @ ..] = rest {
            halves = halves.wrapping_mul(10).wrapping_add(i64::from(digit - b'0') * 2);
            rest = after;
        }
        let whole_digits = written - rest.len();
        let fraction = match rest {
            [] => rest,
            [b'.', fraction @ ..] if (1..=self.fraction_digits).contains(&fraction.len()) => {
                fraction
            }
            _ => return false,
        };
        let is_within = |halves: i64| {
            (self.least..=self.greatest).contains(&if negative { -halves } else { halves })
        };
        // Only next to a bound does it matter whether the fraction is zero.
        whole_digits <= MOST_DIGITS
            && (1..=self.total_digits).contains(&(whole_digits + fraction.len()))
            && after_digits(fraction).is_empty()
            && ((is_within(halves) && is_within(halves | 1))
                || is_within(halves | i64::from(fraction.iter().any(|&digit| digit != b'0'))))
    }

    /// The numbers that are in range whatever their digits are.
    pub(super) fn plain_numbers(&self) -> Option<PlainNumbers> {
        let has_fractions = self.fraction_digits == usize::MAX && self.total_digits == usize::MAX;
        let fits = |digits: &usize| {
            let halves = 2 * 10i64.pow(*digits as u32) - if has_fractions { 1 } else { 2 };
            halves <= self.greatest && (self.least >= 0 || -halves >= self.least)
        };
        let digits = (1..=MOST_DIGITS.min(self.total_digits)).take_while(fits).last()?;
        (self.least <= 2).then_some(PlainNumbers {
            most_digits: Some(digits as u32),
            may_be_negative: self.least < 0,
            may_start_with_zero: self.least <= 0,
            has_fractions,
            has_exponents: false,
        })
    }
}

/// The last count of halves that is surely within a bound.
fn sure_edge(bound: &Bound) -> i64 {
    let inward = if bound.is_lower() { 1 } else { -1 };
    let Data::Decimal(number) = &bound.value.data else { return inward * i64::MAX };
    let digits = number.digits();
    let sign = if digits.negative { -1 } else { 1 };
    let whole = digits.truncated().and_then(|whole| i64::try_from(whole).ok());
    let has_fraction = !digits.fraction.is_empty();
    let nudge =
        i64::from(has_fraction) * sign + i64::from(has_fraction || !bound.is_inclusive()) * inward;
    whole.unwrap_or(sign * i64::MAX).saturating_mul(2).saturating_add(nudge)
}

impl FloatRange {
    pub fn of(datatype: &Datatype) -> FloatRange {
        let is_double = datatype.builtin == Builtin::Double;
        let mut range = FloatRange { least: f64::NEG_INFINITY, greatest: f64::INFINITY, is_double };
        for bound in &datatype.facets.bounds {
            let edge = match bound.value.data {
                Data::Float(number) => f64::from(number),
                Data::Double(number) => number,
                _ => f64::NAN,
            };
            match (bound.is_lower(), bound.is_inclusive()) {
                _ if edge.is_nan() || (edge.is_infinite() && !bound.is_inclusive()) => {
                    return FloatRange { least: 1.0, greatest: 0.0, is_double };
                }
                (true, true) => range.least = range.least.max(edge),
                (true, false) => range.least = range.least.max(edge.next_up()),
                (false, true) => range.greatest = range.greatest.min(edge),
                (false, false) => range.greatest = range.greatest.min(edge.next_down()),
            }
        }
        range
    }

    #[inline]
    pub fn contains(&self, text: &str) -> bool {
        let Some(is_negative) = scan_float(text.as_bytes()) else { return false };
        let (least, greatest) =
            if is_negative { (f64::NEG_INFINITY, 0.0) } else { (0.0, f64::INFINITY) };
        (self.least <= least && greatest <= self.greatest) || self.contains_value(text)
    }

    fn contains_value(&self, text: &str) -> bool {
        let number = if self.is_double { text.parse() } else { text.parse::<f32>().map(f64::from) };
        number.is_ok_and(|number| (self.least..=self.greatest).contains(&number))
    }

    /// The numbers that are in range whatever their digits are.
    pub(super) fn plain_numbers(&self) -> Option<PlainNumbers> {
        (self.least <= 0.0 && self.greatest == f64::INFINITY).then_some(PlainNumbers {
            most_digits: None,
            may_be_negative: self.least == f64::NEG_INFINITY,
            may_start_with_zero: true,
            has_fractions: true,
            has_exponents: true,
        })
    }
}

/// Whether a finite float has a minus sign, if `text` is one.
#[inline(always)]
fn scan_float(text: &[u8]) -> Option<bool> {
    fn after_sign(text: &[u8]) -> &[u8] {
        if let [b'+' | b'-', rest @ ..] = text { rest } else { text }
    }
    let unsigned = after_sign(text);
    let mut rest = after_digits(unsigned);
    let mut has_digits = rest.len() < unsigned.len();
    if let [b'.', fraction @ ..] = rest {
        rest = after_digits(fraction);
        has_digits |= rest.len() < fraction.len();
    }
    if let [b'e' | b'E', exponent @ ..] = rest {
        rest = after_digits(after_sign(exponent));
        has_digits &= !after_sign(exponent).is_empty();
    }
    (has_digits && rest.is_empty()).then(|| text[0] == b'-')
}
