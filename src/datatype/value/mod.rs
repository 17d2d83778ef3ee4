//! Values, and the mappings between them and text.

use std::cmp::Ordering;
use std::fmt;

use super::Builtin;
use crate::names::XsdVersion;

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Atom(Atom),
    List(Vec<Atom>),
}

#[derive(Clone, Debug)]
pub(crate) struct Atom {
    /// The nearest built-in type. It tells a URI from a string, and a date from a time.
    pub builtin: Builtin,
    /// Of the atomic datatype that it was read as: in a union, the member that matched.
    pub tag: u32,
    pub data: Data,
}

#[derive(Clone, Debug)]
pub(crate) enum Data {
    /// Of `xs:anyURI` and the special types too.
    String(String),
    Boolean(bool),
    Decimal(Decimal),
    Float(f32),
    Double(f64),
    Duration(Duration),
    DateTime(DateTime),
    Binary(Vec<u8>),
    /// Of `xs:NOTATION` too.
    QName(QName),
}

#[derive(Clone, Debug)]
pub(crate) struct QName {
    pub namespace: String,
    pub prefix: String,
    pub local: String,
}

impl Value {
    pub fn atoms(&self) -> &[Atom] {
        todo!()
    }
    /// "Equal or identical", as fixed values, enumerations and keys compare.
    pub fn matches(&self, _other: &Value) -> bool {
        todo!()
    }
    /// Appends self-delimiting bytes that are the same exactly for values that match.
    pub fn write_key(&self, _key: &mut Vec<u8>) {
        todo!()
    }
}
/// The canonical text of each value in a run of keys.
pub(crate) fn show_key(_key: &[u8]) -> Vec<String> {
    todo!()
}

impl Atom {
    pub fn new(builtin: Builtin, data: Data) -> Atom {
        Atom { builtin, tag: builtin as u32, data }
    }
    /// XSD 1.1's partial order; types with no order give `Equal` or `None`.
    pub fn compare(&self, _other: &Atom) -> Option<Ordering> {
        todo!()
    }
}
/// The canonical text of XSD 1.1.
impl fmt::Display for Atom {
    fn fmt(&self, _: &mut fmt::Formatter) -> fmt::Result {
        todo!()
    }
}
impl fmt::Display for Value {
    fn fmt(&self, _: &mut fmt::Formatter) -> fmt::Result {
        todo!()
    }
}

/// A number with any count of digits. Displays canonically: `-1.5`, `3`.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Decimal;
impl Decimal {
    pub fn parse(_text: &str) -> Option<Decimal> {
        todo!()
    }
    /// `None` if it has a fraction or does not fit.
    pub fn to_i128(&self) -> Option<i128> {
        todo!()
    }
    pub fn is_zero(&self) -> bool {
        todo!()
    }
    pub fn is_negative(&self) -> bool {
        todo!()
    }
    pub fn plus(&self, _other: &Decimal) -> Decimal {
        todo!()
    }
    pub fn negated(&self) -> Decimal {
        todo!()
    }
    pub fn times(&self, _factor: u64) -> Decimal {
        todo!()
    }
    /// The whole quotient, rounded down, and what is left, which is never negative.
    pub fn div_rem(&self, _divisor: u64) -> (Decimal, Decimal) {
        todo!()
    }
}
impl From<i128> for Decimal {
    fn from(_: i128) -> Decimal {
        todo!()
    }
}
impl fmt::Display for Decimal {
    fn fmt(&self, _: &mut fmt::Formatter) -> fmt::Result {
        todo!()
    }
}

/// The two never differ in sign.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Duration {
    pub months: Decimal,
    pub seconds: Decimal,
}

/// A date, a time, or part of either. Fields that its type lacks are those of
/// 1972-01-01T00:00:00, which is the default.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct DateTime {
    pub year: Decimal,
    pub month: u8,
    pub day: u8,
    pub hour: u8,
    pub minute: u8,
    pub second: Decimal,
    /// In minutes east of UTC.
    pub timezone: Option<i16>,
}
impl DateTime {
    /// Seconds since 0000-01-01T00:00:00Z. With no timezone it is taken to be in UTC.
    pub fn instant(&self) -> Decimal {
        todo!()
    }
    /// The inverse of `instant`, as a clock in `timezone` shows it.
    pub fn at(_instant: &Decimal, _timezone: Option<i16>) -> DateTime {
        todo!()
    }
    /// Months first, with the day kept inside the month, then seconds.
    pub fn plus(&self, _duration: &Duration) -> DateTime {
        todo!()
    }
    /// With only the fields that a type has, as a cast gives it.
    pub fn projected(&self, _onto: Builtin) -> DateTime {
        todo!()
    }
}
