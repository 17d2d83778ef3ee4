//! Values as bytes that are the same exactly when the values match.
//!
//! An atom's key is the number of its primitive type, then a text, then `END`. A list's is its
//! items' keys between two `LIST`s, unless it has just one. UTF-8 holds neither of these bytes.

use std::fmt::{self, Write};

use super::date_time::FURTHEST_TIMEZONE;
use super::{Atom, Data, DateTime, Decimal, Literal, Value, value_space};
use crate::datatype::{Builtin, Context};

const LIST: u8 = 0xFE;
const END: u8 = 0xFF;

struct TextOf<'a, Key>(&'a mut Key);

impl<Key: Extend<u8>> Write for TextOf<'_, Key> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.extend(text.bytes());
        Ok(())
    }
}

impl Value {
    /// Appends self-delimiting bytes that are the same exactly for values that match.
    pub fn write_key(&self, key: &mut impl Extend<u8>) {
        if let [atom] = self.atoms() {
            return atom.write_key(key);
        }
        key.extend([LIST]);
        self.atoms().iter().for_each(|atom| atom.write_key(key));
        key.extend([LIST]);
    }
}

impl Atom {
    fn write_key(&self, key: &mut impl Extend<u8>) {
        key.extend([value_space(self.builtin) as u8]);
        let out = &mut TextOf(key);
        // Writing to memory does not fail.
        _ = match &self.data {
            // Adding zero takes the sign off a negative zero.
            Data::Float(number) => write!(out, "{:?}", number + 0.0),
            Data::Double(number) => write!(out, "{:?}", number + 0.0),
            Data::Duration(duration) => duration.write(Builtin::Duration, out),
            Data::DateTime(value) => {
                write!(out, "{}{}", value.instant(), value.timezone.map_or("", |_| "Z"))
            }
            Data::QName(name) if name.namespace.is_empty() => out.write_str(&name.local),
            Data::QName(name) => write!(out, "{{{}}}{}", name.namespace, name.local),
            _ => write!(out, "{self}"),
        };
        key.extend([END]);
    }
}

impl Literal<'_> {
    /// The key of its value, which for strings and decimals is never built.
    #[inline]
    pub fn write_key(&self, builtin: Builtin, context: &dyn Context, key: &mut impl Extend<u8>) {
        let pieces: &[&[u8]] = match self {
            Literal::String(text) => &[text.as_bytes()],
            Literal::Decimal(digits) => &digits.pieces(),
            _ => return Atom::new(builtin, self.to_data(builtin, context)).write_key(key),
        };
        key.extend([value_space(builtin) as u8]);
        pieces.iter().for_each(|piece| key.extend(piece.iter().copied()));
        key.extend([END]);
    }
}

/// A text for each value in a run of keys.
pub(crate) fn show_key(mut key: &[u8]) -> Vec<String> {
    let mut shown = Vec::new();
    while let [first, rest @ ..] = key {
        let is_list = *first == LIST;
        let length = memchr::memchr(if is_list { LIST } else { END }, rest).unwrap_or(rest.len());
        shown.push(if is_list {
            show_key(&rest[..length]).join(" ")
        } else {
            show_atom(*first, &String::from_utf8_lossy(&rest[..length]))
        });
        key = rest.get(length + 1..).unwrap_or_default();
    }
    shown
}

fn show_atom(primitive: u8, text: &str) -> String {
    match Builtin::all().nth(primitive.into()) {
        Some(Builtin::Float | Builtin::Double) => text.replace("inf", "INF"),
        Some(builtin) if builtin.is_date_time() => {
            let instant = Decimal::parse(text.trim_end_matches('Z')).unwrap_or_default();
            let value = if text.ends_with('Z') { zoned_at(&instant, builtin) } else { None };
            let value = value.unwrap_or_else(|| DateTime::at(&instant, None));
            Atom::new(builtin, Data::DateTime(value)).to_string()
        }
        _ => text.to_owned(),
    }
}

/// A value of `builtin` at `instant`: in UTC if it can be, else in a timezone where a day starts
/// or ends then.
fn zoned_at(instant: &Decimal, builtin: Builtin) -> Option<DateTime> {
    let utc = DateTime::at(instant, None);
    let minutes = i16::from(utc.hour) * 60 + i16::from(utc.minute);
    [0, -minutes, 24 * 60 - minutes, -minutes - 1]
        .into_iter()
        .filter(|timezone| timezone.abs() <= FURTHEST_TIMEZONE)
        .map(|timezone| DateTime::at(instant, Some(timezone)))
        .find(|value| value.projected(builtin) == *value)
}
