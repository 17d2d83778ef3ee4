//! Texts that have the form of a built-in type, read in place.

use super::{Data, DateTime, Digits, Duration, QName, binary, duration, float, uri};
use crate::datatype::{Builtin, Context};
use crate::names::{self, XsdVersion};

/// As much of a value as comes free with checking its form.
#[derive(Clone, Debug)]
pub(in crate::datatype) enum Literal<'a> {
    String(&'a str),
    Boolean(bool),
    Decimal(Digits<'a>),
    Float(&'a str),
    Duration(&'a str),
    DateTime(DateTime<Digits<'a>>),
    Binary { text: &'a str, length: usize },
    QName { prefix: &'a str, local: &'a str },
}

fn is_language(text: &str) -> bool {
    text.as_bytes().split(|&byte| byte == b'-').enumerate().all(|(index, part)| {
        let allowed = if index == 0 { u8::is_ascii_alphabetic } else { u8::is_ascii_alphanumeric };
        (1..=8).contains(&part.len()) && part.iter().all(allowed)
    })
}

impl<'a> Literal<'a> {
    /// Checks the form of a normalized text, which includes the patterns of built-in types but
    /// none of their other facets.
    #[inline]
    pub fn scan(builtin: Builtin, text: &'a str, version: XsdVersion) -> Option<Literal<'a>> {
        use Builtin as B;
        let string_if = |valid: bool| valid.then_some(Literal::String(text));
        let binary = |length| Literal::Binary { text, length };
        match builtin {
            B::Language => string_if(is_language(text)),
            B::NmToken => string_if(names::is_nmtoken(text)),
            B::Name => string_if(names::is_name(text)),
            B::NcName | B::Id | B::IdRef | B::Entity => string_if(names::is_ncname(text)),
            B::AnyUri => string_if(version >= XsdVersion::V1_1 || uri::is_uri_reference(text)),
            B::Boolean => match text {
                "true" | "1" => Some(Literal::Boolean(true)),
                "false" | "0" => Some(Literal::Boolean(false)),
                _ => None,
            },
            B::Decimal => Digits::scan(text.as_bytes()).map(Literal::Decimal),
            B::Float | B::Double => float::is_float(text, version).then_some(Literal::Float(text)),
            B::Duration | B::YearMonthDuration | B::DayTimeDuration => {
                duration::scan(builtin, text).map(|_| Literal::Duration(text))
            }
            B::HexBinary => binary::hex_length(text).map(binary),
            B::Base64Binary => binary::base64_length(text).map(binary),
            B::QName | B::Notation => {
                names::split_qname(text).map(|(prefix, local)| Literal::QName { prefix, local })
            }
            _ if builtin.is_integer() => {
                Digits::scan_integer(text.as_bytes()).map(Literal::Decimal)
            }
            _ if builtin.is_date_time() => {
                DateTime::scan(builtin, text, version).map(Literal::DateTime)
            }
            _ => Some(Literal::String(text)),
        }
    }

    /// Whether `scan` accepts every text, for an atomic type.
    pub fn takes_any_text(builtin: Builtin, version: XsdVersion) -> bool {
        builtin.is_special()
            || matches!(builtin, Builtin::String | Builtin::NormalizedString | Builtin::Token)
            || (builtin == Builtin::AnyUri && version >= XsdVersion::V1_1)
    }

    /// What the length facets measure. They hold of any QName.
    pub fn length(&self) -> Option<usize> {
        match self {
            Literal::String(text) => Some(text.chars().count()),
            Literal::Binary { length, .. } => Some(*length),
            _ => None,
        }
    }

    /// `builtin` is the type that it was scanned as.
    pub fn to_data(&self, builtin: Builtin, context: &dyn Context) -> Data {
        match *self {
            Literal::String(text) => Data::String(text.to_owned()),
            Literal::Boolean(truth) => Data::Boolean(truth),
            Literal::Decimal(digits) => Data::Decimal(digits.into()),
            Literal::Float(text) if builtin == Builtin::Float => {
                Data::Float(text.parse().unwrap_or(f32::NAN))
            }
            Literal::Float(text) => Data::Double(text.parse().unwrap_or(f64::NAN)),
            Literal::Duration(text) => {
                Data::Duration(Duration::parse(builtin, text).unwrap_or_default())
            }
            Literal::DateTime(ref fields) => Data::DateTime(fields.to_value(builtin)),
            Literal::Binary { text, .. } if builtin == Builtin::HexBinary => {
                Data::Binary(binary::decode_hex(text))
            }
            Literal::Binary { text, .. } => Data::Binary(binary::decode_base64(text)),
            Literal::QName { prefix, local } => Data::QName(QName {
                namespace: context.namespace(prefix).unwrap_or_default().to_owned(),
                prefix: prefix.to_owned(),
                local: local.to_owned(),
            }),
        }
    }
}
