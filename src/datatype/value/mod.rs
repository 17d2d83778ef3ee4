//! Values, and the mappings between them and text.

mod binary;
mod calendar;
mod date_time;
mod decimal;
mod duration;
mod float;
mod key;
mod literal;
mod uri;

use std::cmp::Ordering;
use std::fmt;

pub(super) use binary::count_base64_symbols;
pub(crate) use date_time::DateTime;
pub(crate) use decimal::Decimal;
pub(super) use decimal::Digits;
pub(crate) use duration::Duration;
pub(crate) use key::show_key;
pub(super) use literal::Literal;
pub(super) use uri::is_uri_reference;

use super::Builtin;
use crate::names::{Scope, XsdVersion};

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Atom(Atom),
    List(Vec<Atom>),
}

#[derive(Clone, Debug)]
pub(crate) struct Atom {
    /// The nearest built-in type. It tells a URI from a string, and a date from a time.
    pub builtin: Builtin,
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
        match self {
            Value::Atom(atom) => std::slice::from_ref(atom),
            Value::List(atoms) => atoms,
        }
    }

    /// "Equal or identical", as fixed values, enumerations and keys compare. A list of one item
    /// matches that item.
    pub fn matches(&self, other: &Value) -> bool {
        let (ours, theirs) = (self.atoms(), other.atoms());
        ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(a, b)| a.matches(b))
    }
}

impl Atom {
    pub fn new(builtin: Builtin, data: Data) -> Atom {
        Atom { builtin, data }
    }

    /// The value of a normalized text as a built-in type that needs no prefixes. Facets, even
    /// those of the built-in type, are not checked.
    #[inline]
    pub fn from_lexical(builtin: Builtin, text: &str) -> Option<Atom> {
        let literal = Literal::scan(builtin, text, XsdVersion::V1_1)?;
        Some(Atom::new(builtin, literal.to_data(builtin, &Scope::default())))
    }

    /// XSD 1.1's partial order. Types with no order give `Equal` or `None`, and values of
    /// different primitive types `None`.
    pub fn compare(&self, other: &Atom) -> Option<Ordering> {
        if value_space(self.builtin) != value_space(other.builtin) {
            return None;
        }
        let equal_if = |same: bool| same.then_some(Ordering::Equal);
        match (&self.data, &other.data) {
            (Data::Decimal(a), Data::Decimal(b)) => a.partial_cmp(b),
            (Data::Float(a), Data::Float(b)) => a.partial_cmp(b),
            (Data::Double(a), Data::Double(b)) => a.partial_cmp(b),
            (Data::Duration(a), Data::Duration(b)) => a.compare(b),
            (Data::DateTime(a), Data::DateTime(b)) => a.compare(b),
            (Data::String(a), Data::String(b)) => equal_if(a == b),
            (Data::Boolean(a), Data::Boolean(b)) => equal_if(a == b),
            (Data::Binary(a), Data::Binary(b)) => equal_if(a == b),
            (Data::QName(a), Data::QName(b)) => {
                equal_if(a.local == b.local && a.namespace == b.namespace)
            }
            _ => None,
        }
    }

    /// Equal or identical: the two zeros are equal, and `NaN` is identical to itself.
    pub fn matches(&self, other: &Atom) -> bool {
        match (&self.data, &other.data) {
            (Data::Float(a), Data::Float(b)) if a.is_nan() => b.is_nan(),
            (Data::Double(a), Data::Double(b)) if a.is_nan() => b.is_nan(),
            _ => self.compare(other) == Some(Ordering::Equal),
        }
    }
}

/// The primitive type among whose values a type's are. The special types read text as strings.
fn value_space(builtin: Builtin) -> Builtin {
    if builtin.is_special() { Builtin::String } else { builtin.primitive() }
}

/// The canonical text of XSD 1.1. A QName, which has none, keeps its prefix.
impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.data {
            Data::String(text) => f.write_str(text),
            Data::Boolean(truth) => write!(f, "{truth}"),
            Data::Decimal(number) => write!(f, "{number}"),
            Data::Float(number) => float::write(*number, f),
            Data::Double(number) => float::write(*number, f),
            Data::Duration(duration) => duration.write(self.builtin, f),
            Data::DateTime(date_time) => date_time.write(self.builtin, f),
            Data::Binary(bytes) if self.builtin == Builtin::HexBinary => {
                binary::write_hex(bytes, f)
            }
            Data::Binary(bytes) => binary::write_base64(bytes, f),
            Data::QName(name) if name.prefix.is_empty() => f.write_str(&name.local),
            Data::QName(name) => write!(f, "{}:{}", name.prefix, name.local),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (index, atom) in self.atoms().iter().enumerate() {
            write!(f, "{}{atom}", if index == 0 { "" } else { " " })?;
        }
        Ok(())
    }
}
