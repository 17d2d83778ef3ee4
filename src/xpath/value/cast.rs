//! Casts between atomic types (Functions and Operators, section 17).

use super::{Atomic, Number};
use crate::datatype::{Atom, Builtin, Data, Datatype, Value};
use crate::names::{Scope, XsdVersion, trim_space};
use crate::xpath::budget::{Budget, SLOW_OPERATION};
use crate::xpath::error::{Result, fail, type_error};
use crate::xpath::types::Type;

impl<'a> Atomic<'a> {
    /// `target` is atomic and concrete. A string literal's cast to `xs:QName` is the parser's.
    pub fn cast(&self, target: Type, budget: &Budget) -> Result<Atomic<'a>> {
        if self.ty() == target {
            return Ok(self.clone());
        }
        budget.spend(SLOW_OPERATION / 2 + self.weight())?;
        let Type::Simple(builtin) = target else { return Ok(Atomic::Untyped(self.to_text())) };
        let is_text = self.as_text().is_some() && self.ty() != Type::Simple(Builtin::AnyUri);
        let cast = match builtin {
            Builtin::String => Some(Atomic::string(self.to_text())),
            Builtin::QName => None,
            _ if is_text || builtin.primitive() == Builtin::String => {
                Some(read(&self.to_text(), builtin, budget)?)
            }
            _ => self.converted(builtin, budget)?,
        };
        cast.map_or_else(|| type_error(format!("{self} can't be cast to {target}")), Ok)
    }

    /// The value of a normalized text that is valid as `builtin`, which is no name.
    #[inline]
    pub fn from_valid_text(builtin: Builtin, text: &str) -> Option<Atomic<'a>> {
        match builtin.primitive() {
            Builtin::Boolean => Some(Atomic::Boolean(matches!(text, "true" | "1"))),
            Builtin::Double => text.parse().ok().map(Atomic::double),
            Builtin::Decimal if let Some(number) = Number::from_short_decimal(text) => {
                Some(Atomic::Number(builtin, number))
            }
            _ => Atom::from_lexical(builtin, text).map(|atom| Atomic::made(builtin, atom.data)),
        }
    }

    /// An untyped value as one of `target`, and any other as it is.
    pub fn typed_as(self, target: Builtin, budget: &Budget) -> Result<Atomic<'a>> {
        match self {
            Atomic::Untyped(text) if target == Builtin::String => Ok(Atomic::string(text)),
            Atomic::Untyped(_) => self.cast(Type::Simple(target), budget),
            typed => Ok(typed),
        }
    }

    /// Casts that do not go through text. `None` where there is no such cast.
    fn converted(&self, target: Builtin, budget: &Budget) -> Result<Option<Atomic<'a>>> {
        use Builtin as B;
        let primitive = target.primitive();
        let value = match (self, primitive) {
            (Atomic::Number(_, it), B::Boolean) => Atomic::Boolean(!it.is_zero() && !it.is_nan()),
            (Atomic::Boolean(truth), B::Decimal | B::Float | B::Double) => {
                Atomic::Number(primitive, Number::Small((*truth).into()).converted(primitive)?)
            }
            (Atomic::Number(_, number), B::Decimal) if target.is_integer() => {
                Atomic::Number(B::Integer, number.truncated(budget)?)
            }
            (Atomic::Number(_, number), B::Decimal | B::Float | B::Double) => {
                budget.spend(SLOW_OPERATION)?;
                Atomic::Number(primitive, number.converted(primitive)?)
            }
            (Atomic::Other(atom), _) => match (&atom.data, atom.builtin.primitive(), target) {
                (Data::Duration(it), _, B::YearMonthDuration) => Atomic::months(it.months.clone()),
                (Data::Duration(it), _, B::DayTimeDuration) => Atomic::seconds(it.seconds.clone()),
                (Data::Duration(_), _, B::Duration)
                | (Data::Binary(_), _, B::HexBinary | B::Base64Binary) => {
                    Atomic::made(target, atom.data.clone())
                }
                (Data::DateTime(_), B::Date, B::Time) => return Ok(None),
                (Data::DateTime(it), B::DateTime | B::Date, _) if target.is_date_time() => {
                    Atomic::moment(primitive, it)
                }
                _ => return Ok(None),
            },
            _ => return Ok(None),
        };
        // A derived type has facets to meet.
        let is_done = value.ty() == Type::Simple(target);
        Ok(Some(if is_done { value } else { read(&value.to_text(), target, budget)? }))
    }
}

fn read<'a>(text: &str, target: Builtin, budget: &Budget) -> Result<Atomic<'a>> {
    let datatype = Datatype::builtin(target, XsdVersion::V1_1);
    if target.primitive() != Builtin::String
        && target != Builtin::AnyUri
        && datatype.surely_valid(text)
        && let Some(value) = Atomic::from_valid_text(target, trim_space(text))
    {
        return Ok(value);
    }
    match datatype.parse(text, &mut Scope::default()) {
        Ok(Value::Atom(atom)) => Ok(Atomic::made(target, atom.data)),
        Ok(Value::List(_)) => type_error(format!("xs:{} is not atomic", target.name())),
        Err(error) => {
            budget.spend(4 * SLOW_OPERATION)?;
            fail("FORG0001", error.message)
        }
    }
}
