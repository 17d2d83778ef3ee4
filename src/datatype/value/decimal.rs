//! Decimal numbers with any count of digits. Every operation takes linear time.

use std::cmp::Ordering;
use std::fmt::{self, Write};

use smallvec::SmallVec;

type Buffer = SmallVec<[u8; 24]>;

/// A number read in place: ASCII digits, with no zeros at either end. Zero is not negative.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::datatype) struct Digits<'a> {
    pub negative: bool,
    pub whole: &'a [u8],
    pub fraction: &'a [u8],
}

/// A number that owns its digits. It displays canonically: `-1.5`, `3`.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Decimal {
    negative: bool,
    /// How many of `digits` come before the point.
    point: usize,
    digits: Buffer,
}

/// Splits the digits at the start of `text` from the rest.
#[inline]
pub(super) fn split_digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().position(|byte| !byte.is_ascii_digit()).unwrap_or(text.len()))
}

/// Whether `text` starts with a minus, and what follows the sign, if any.
#[inline]
pub(super) fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [sign @ (b'+' | b'-'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, text),
    }
}

impl<'a> Digits<'a> {
    #[inline]
    pub fn new(negative: bool, mut whole: &'a [u8], mut fraction: &'a [u8]) -> Digits<'a> {
        while let [b'0', rest @ ..] = whole {
            whole = rest;
        }
        while let [rest @ .., b'0'] = fraction {
            fraction = rest;
        }
        Digits { negative: negative && whole.len() + fraction.len() > 0, whole, fraction }
    }

    /// Reads the lexical form of `xs:decimal`.
    #[inline]
    pub fn scan(text: &'a [u8]) -> Option<Digits<'a>> {
        Digits::scan_start(text).and_then(|(digits, rest)| rest.is_empty().then_some(digits))
    }

    /// Reads a number at the start of `text`, and gives the rest too.
    #[inline]
    pub fn scan_start(text: &'a [u8]) -> Option<(Digits<'a>, &'a [u8])> {
        let (negative, unsigned) = split_sign(text);
        let (whole, rest) = split_digits(unsigned);
        let (fraction, rest) = rest.strip_prefix(b".").map_or((&[][..], rest), split_digits);
        (whole.len() + fraction.len() > 0).then(|| (Digits::new(negative, whole, fraction), rest))
    }

    /// Reads the lexical form of `xs:integer`.
    #[inline]
    pub fn scan_integer(text: &'a [u8]) -> Option<Digits<'a>> {
        let (negative, unsigned) = split_sign(text);
        let (whole, rest) = split_digits(unsigned);
        (!whole.is_empty() && rest.is_empty()).then(|| Digits::new(negative, whole, &[]))
    }

    /// What `totalDigits` limits.
    pub fn count(self) -> usize {
        self.whole.len() + self.fraction.len()
    }

    /// The part before the point, if it fits.
    pub fn truncated(self) -> Option<i128> {
        let sign = if self.negative { -1 } else { 1 };
        self.whole.iter().try_fold(0i128, |sum, digit| {
            sum.checked_mul(10)?.checked_add(sign * i128::from(digit - b'0'))
        })
    }

    /// The canonical text, in pieces.
    pub fn pieces(self) -> [&'a [u8]; 4] {
        let only_if = |wanted: bool, piece: &'a [u8]| if wanted { piece } else { &[] };
        let whole = if self.whole.is_empty() { b"0" } else { self.whole };
        let point = only_if(!self.fraction.is_empty(), b".");
        [only_if(self.negative, b"-"), whole, point, self.fraction]
    }

    fn magnitude(self) -> (usize, &'a [u8], &'a [u8]) {
        (self.whole.len(), self.whole, self.fraction)
    }

    /// The digits' values from the last, padded to `scale` places, and then zeros for ever.
    fn rising(self, scale: usize) -> impl Iterator<Item = u8> {
        let digits = self.whole.iter().chain(self.fraction).rev().map(|digit| digit - b'0');
        let padding = std::iter::repeat_n(0, scale - self.fraction.len());
        padding.chain(digits).chain(std::iter::repeat(0))
    }
}

impl Ord for Digits<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.negative, other.negative) {
            (false, false) => self.magnitude().cmp(&other.magnitude()),
            (true, true) => other.magnitude().cmp(&self.magnitude()),
            (ours, theirs) => theirs.cmp(&ours),
        }
    }
}

impl PartialOrd for Digits<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Decimal {
    /// Reads the lexical form of `xs:decimal`.
    pub fn parse(text: &str) -> Option<Decimal> {
        Digits::scan(text.as_bytes()).map(Decimal::from)
    }

    #[inline]
    pub(in crate::datatype) fn digits(&self) -> Digits<'_> {
        let (whole, fraction) = self.digits.split_at(self.point);
        Digits { negative: self.negative, whole, fraction }
    }

    /// `None` if it has a fraction or does not fit.
    pub fn to_i128(&self) -> Option<i128> {
        self.digits().truncated().filter(|_| self.point == self.digits.len())
    }

    /// As a count of units, and how many places after the point a unit is, if the count fits.
    #[inline]
    pub fn to_units(&self) -> Option<(i64, usize)> {
        let sign = if self.negative { -1 } else { 1 };
        let add =
            |sum: i64, digit: &u8| sum.checked_mul(10)?.checked_add(sign * i64::from(digit - b'0'));
        Some((self.digits.iter().try_fold(0, add)?, self.digits.len() - self.point))
    }

    /// The inverse of `to_units`.
    pub fn from_units(units: i128, places: usize) -> Decimal {
        let Decimal { negative, mut digits, .. } = Decimal::from(units);
        digits.insert_many(0, std::iter::repeat_n(b'0', places.saturating_sub(digits.len())));
        let (whole, fraction) = digits.split_at(digits.len() - places);
        Digits::new(negative, whole, fraction).into()
    }

    pub fn digit_count(&self) -> usize {
        self.digits.len()
    }

    pub fn is_zero(&self) -> bool {
        self.digits.is_empty()
    }

    pub fn is_negative(&self) -> bool {
        self.negative
    }

    pub fn negated(&self) -> Decimal {
        Decimal { negative: !self.negative && !self.is_zero(), ..self.clone() }
    }

    pub fn plus(&self, other: &Decimal) -> Decimal {
        let (mut large, mut small) = (self.digits(), other.digits());
        if large.magnitude() < small.magnitude() {
            (large, small) = (small, large);
        }
        let sign = if large.negative == small.negative { 1 } else { -1 };
        let scale = large.fraction.len().max(small.fraction.len());
        let columns = large.rising(scale).zip(small.rising(scale)).take(scale + large.whole.len());
        let sums = columns.map(|(a, b)| i64::from(a) + sign * i64::from(b));
        Decimal::carried(large.negative, sums, scale)
    }

    /// `factor` is below 10^17.
    pub fn times(&self, factor: u64) -> Decimal {
        let products =
            self.digits.iter().rev().map(|digit| i64::from(digit - b'0') * factor as i64);
        Decimal::carried(self.negative, products, self.digits.len() - self.point)
    }

    /// The whole quotient, rounded down, and what is left, which is never negative. `divisor` is
    /// below 10^17.
    pub fn div_rem(&self, divisor: u64) -> (Decimal, Decimal) {
        let Digits { negative, whole, fraction } = self.digits();
        let mut left = 0;
        let divide = |digit: &u8| {
            let part = left * 10 + u64::from(digit - b'0');
            left = part % divisor;
            b'0' + (part / divisor) as u8
        };
        let quotient: Buffer = whole.iter().map(divide).collect();
        let quotient = Decimal::from(Digits::new(negative, &quotient, &[]));
        let left = Decimal::from(i128::from(left)).plus(&Digits::new(false, &[], fraction).into());
        if negative && !left.is_zero() {
            let divisor = Decimal::from(i128::from(divisor));
            return (quotient.plus(&Decimal::from(-1)), divisor.plus(&left.negated()));
        }
        (quotient, left)
    }

    /// The number whose columns, from the last of `scale` places, hold these amounts. Their total
    /// is not negative.
    fn carried(negative: bool, columns: impl Iterator<Item = i64>, scale: usize) -> Decimal {
        let mut columns = columns.fuse();
        let (mut digits, mut carry) = (Buffer::new(), 0);
        while let Some(column) = columns.next().or((carry > 0).then_some(0)) {
            digits.push(b'0' + (column + carry).rem_euclid(10) as u8);
            carry = (column + carry).div_euclid(10);
        }
        digits.reverse();
        let (whole, fraction) = digits.split_at(digits.len() - scale);
        Digits::new(negative, whole, fraction).into()
    }
}

impl From<Digits<'_>> for Decimal {
    fn from(Digits { negative, whole, fraction }: Digits) -> Decimal {
        let mut digits = Buffer::from_slice(whole);
        digits.extend_from_slice(fraction);
        Decimal { negative, point: whole.len(), digits }
    }
}

impl From<i128> for Decimal {
    fn from(number: i128) -> Decimal {
        let (mut digits, mut left) = (Buffer::new(), number.unsigned_abs());
        // Dividing 128 bits is slow.
        while left > u128::from(u64::MAX) {
            digits.push(b'0' + (left % 10) as u8);
            left /= 10;
        }
        let mut left = left as u64;
        while left > 0 {
            digits.push(b'0' + (left % 10) as u8);
            left /= 10;
        }
        digits.reverse();
        Decimal { negative: number < 0, point: digits.len(), digits }
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Decimal) -> Ordering {
        self.digits().cmp(&other.digits())
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Decimal) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A width pads the part before the point with zeros.
impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [sign, whole, point, fraction] = self.digits().pieces();
        let zeros = std::iter::repeat_n(&b'0', f.width().unwrap_or(0).saturating_sub(whole.len()));
        let mut text = sign.iter().chain(zeros).chain(whole).chain(point).chain(fraction);
        text.try_for_each(|&byte| f.write_char(byte.into()))
    }
}

impl fmt::Debug for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{self}")
    }
}
