//! From a JSON value to the text of an element or attribute.

use std::str::FromStr;

use bigdecimal::BigDecimal;

use super::document::unwritable;
use super::place::Placed;
use super::reader::{JsonReader, ValueKind};
use crate::datatype::{Builtin, Datatype, Variety};
use crate::diagnostic::quoted;
use crate::json_mapping::form::{self, Form};
use crate::json_mapping::key::read_name;
use crate::names::{Scope, is_space, trim_space};
use crate::xml::Writer;

/// A number with a greater exponent is not spelt out as a decimal.
const GREATEST_EXPONENT: u64 = 4096;

/// Reads values, and declares the prefixes that they need on the element just begun.
pub(super) struct ValueReader<'r, 'a> {
    pub json: &'r mut JsonReader<'a>,
    pub writer: &'r mut Writer<Vec<u8>>,
    /// Set once a QName in no namespace has been read, which a default namespace would change.
    pub has_unqualified_name: &'r mut bool,
}

impl ValueReader<'_, '_> {
    /// Appends the text of the next value. Without a type it is plain text.
    pub fn read(&mut self, datatype: Option<&Datatype>, text: &mut String) -> Result<(), Placed> {
        if self.json.kind()? != ValueKind::Array || !datatype.is_some_and(Datatype::has_list) {
            return self.scalar(datatype, text);
        }
        let item = datatype.map(|datatype| match &datatype.variety {
            Variety::List(item) => item,
            _ => datatype,
        });
        self.json.enter_array();
        while self.json.has_item() {
            text.extend((!text.is_empty()).then_some(' '));
            self.json.kind()?;
            let (start, at) = (text.len(), self.json.offset());
            self.scalar(item, text)?;
            if text.len() == start || text[start..].contains(is_space) {
                let message = "an item of a list can't be empty or hold white space";
                return Err(Placed::misshapen(at, message.to_owned()));
            }
        }
        Ok(())
    }

    /// Reads into `text` from its present end.
    fn scalar(&mut self, datatype: Option<&Datatype>, text: &mut String) -> Result<(), Placed> {
        let (kind, at, start) = (self.json.kind()?, self.json.offset(), text.len());
        if matches!(kind, ValueKind::Object | ValueKind::Array | ValueKind::Null) {
            let message =
                format!("expected a string, number or boolean, but found {}", kind.show());
            return Err(Placed::misshapen(at, message));
        }
        self.json.scalar(text)?;
        let respelt = match (kind, datatype) {
            (ValueKind::Number, Some(datatype)) => number(&text[start..], datatype),
            (ValueKind::String, Some(datatype)) if form::has_qnames(datatype) => {
                self.qname(&text[start..], datatype, at)?
            }
            _ => None,
        };
        respelt.into_iter().for_each(|respelt| text.replace_range(start.., &respelt));
        Ok(())
    }

    fn qname(
        &mut self,
        text: &str,
        datatype: &Datatype,
        at: u64,
    ) -> Result<Option<String>, Placed> {
        let is_certain = matches!(Form::of(datatype, false), Form::QName);
        match read_name(trim_space(text)).filter(|_| is_certain || !text.contains(is_space)) {
            Some((namespace, local)) => {
                *self.has_unqualified_name |= namespace.is_empty();
                self.writer.qname(namespace, local).map(Some).map_err(unwritable(at))
            }
            // An empty element may have a default.
            None if is_certain && !text.is_empty() => {
                let message =
                    format!("expected a name as `{{URI}}name`, but found {}", quoted(text));
                Err(Placed::misshapen(at, message))
            }
            None => Ok(None),
        }
    }
}

/// Another spelling of a JSON number, if its type needs one to read it as that number.
fn number(json: &str, datatype: &Datatype) -> Option<String> {
    if let Variety::Union(_) = datatype.variety {
        let is_number = |text: &str| {
            let member = form::active_member(datatype, text, &mut Scope::default());
            member.is_some_and(|(member, _)| match &member.variety {
                Variety::List(item) => is_numeric(item),
                _ => is_numeric(member),
            })
        };
        if is_number(json) {
            return None;
        }
        // An earlier member may have taken the plain spelling: `1` as a boolean, say.
        let signed = Some(format!("+{json}")).filter(|it| is_number(it));
        return signed.or_else(|| without_exponent(json).filter(|it| is_number(it)));
    }
    let marks: &[char] = if datatype.builtin.is_integer() { &['.', 'e', 'E'] } else { &['e', 'E'] };
    let is_decimal = datatype.builtin.primitive() == Builtin::Decimal;
    (is_decimal && json.contains(marks)).then(|| without_exponent(json)).flatten()
}

fn is_numeric(datatype: &Datatype) -> bool {
    matches!(datatype.builtin.primitive(), Builtin::Decimal | Builtin::Float | Builtin::Double)
}

/// `1.5e3` as `1500`, and `2.0` as `2`.
fn without_exponent(json: &str) -> Option<String> {
    let is_short = json.len() as u64 <= GREATEST_EXPONENT;
    let number = is_short.then(|| BigDecimal::from_str(json).ok())??;
    let is_modest = number.fractional_digit_count().unsigned_abs() <= GREATEST_EXPONENT;
    is_modest.then(|| number.normalized().to_plain_string())
}
