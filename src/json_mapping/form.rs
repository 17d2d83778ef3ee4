//! Which JSON the values of a simple type become.

use std::borrow::Cow;

use crate::datatype::{Builtin, Context, Data, Datatype, Variety};
use crate::limits::with_stack;

/// How exact numbers are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decimals {
    /// As JSON numbers, with every digit.
    #[default]
    Number,
    /// As strings, for readers that would round them. That goes for decimals, and for the integer
    /// types that have values which a 64-bit float can't hold.
    String,
}

/// The greatest integer up to which a 64-bit float holds them all.
const EXACT_IN_FLOAT: u128 = 1 << 53;

/// The JSON of a type's values.
#[derive(Clone, Copy, Debug)]
pub(super) enum Form<'t> {
    String,
    Boolean,
    Number(Number),
    QName,
    List(&'t Datatype),
    /// That of the member which takes the value.
    Union,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Number {
    Integer,
    Decimal,
    Float,
}

impl<'t> Form<'t> {
    /// `is_patterned` if a list or union around the type has a pattern. A pattern makes spelling
    /// matter, except that a prefix means nothing outside its document.
    #[inline]
    pub fn of(datatype: &'t Datatype, is_patterned: bool) -> Form<'t> {
        let is_patterned = is_patterned || has_pattern(datatype);
        match &datatype.variety {
            Variety::Union(_) => Form::Union,
            Variety::List(item) if !is_patterned || has_qnames(item) => Form::List(item),
            Variety::List(_) => Form::String,
            Variety::Atomic => match datatype.builtin.primitive() {
                Builtin::QName | Builtin::Notation => Form::QName,
                _ if is_patterned => Form::String,
                Builtin::Boolean => Form::Boolean,
                Builtin::Float | Builtin::Double => Form::Number(Number::Float),
                Builtin::Decimal if datatype.builtin.is_integer() => Form::Number(Number::Integer),
                Builtin::Decimal => Form::Number(Number::Decimal),
                _ => Form::String,
            },
        }
    }
}

pub(super) fn has_pattern(datatype: &Datatype) -> bool {
    !datatype.facets.patterns.is_empty()
}

/// Whether a value may be, or hold, a QName.
pub(super) fn has_qnames(datatype: &Datatype) -> bool {
    let (mut pending, mut seen) = (Vec::new(), Vec::new());
    let mut next = Some(datatype).filter(|it| !it.is_context_free());
    while let Some(datatype) = next {
        match &datatype.variety {
            Variety::Atomic if matches!(Form::of(datatype, false), Form::QName) => return true,
            Variety::Atomic => {}
            Variety::List(item) => pending.push(&**item),
            Variety::Union(_) if seen.contains(&datatype.tag) => {}
            Variety::Union(members) => {
                seen.push(datatype.tag);
                pending.extend(members.iter().map(|it| &**it));
            }
        }
        next = pending.pop();
    }
    false
}

/// The member of a union, at any depth, that takes a text, and whether a union on the way to it
/// has a pattern.
pub(super) fn active_member<'t>(
    union: &'t Datatype,
    text: &str,
    context: &mut dyn Context,
) -> Option<(&'t Datatype, bool)> {
    let Variety::Union(members) = &union.variety else { return Some((union, false)) };
    let member = members.iter().find(|it| it.parse_valid(text, context).is_some())?;
    let (member, is_patterned) = with_stack(|| active_member(member, text, context))?;
    Some((member, is_patterned || has_pattern(union)))
}

impl Decimals {
    /// Whether the numbers of a type are written as strings.
    #[inline]
    pub(super) fn quotes(self, number: Number, datatype: &Datatype) -> bool {
        self == Decimals::String
            && (number == Number::Decimal || (number == Number::Integer && !is_small(datatype)))
    }
}

fn is_small(integer: &Datatype) -> bool {
    let facets = &integer.facets;
    let is_within = |bound: Option<&crate::datatype::Bound>| match bound.map(|it| &it.value.data) {
        Some(Data::Decimal(bound)) => {
            bound.to_i128().is_some_and(|it| it.unsigned_abs() <= EXACT_IN_FLOAT)
        }
        _ => false,
    };
    facets.total_digits.as_ref().is_some_and(|it| it.value <= EXACT_IN_FLOAT.ilog10().into())
        || (is_within(facets.lower_bound()) && is_within(facets.upper_bound()))
}

/// Whether a float is one that JSON has no number for.
#[inline]
pub(super) fn is_special_float(text: &str) -> bool {
    text.ends_with(['F', 'N'])
}

/// A valid number of XSD as JSON spells it, with all its digits: `+01.50` is `1.50`.
#[inline]
pub(super) fn json_number(text: &str) -> Cow<'_, str> {
    let (sign, unsigned) = match text.as_bytes().first() {
        Some(b'-') => text.split_at(1),
        Some(b'+') => ("", &text[1..]),
        _ => ("", text),
    };
    let (whole, rest) = unsigned.split_at(unsigned.bytes().take_while(u8::is_ascii_digit).count());
    let has_bare_point = matches!(rest.as_bytes(), [b'.'] | [b'.', b'e' | b'E', ..]);
    let is_plain = matches!(whole.as_bytes(), [_] | [b'1'..=b'9', ..]) && !has_bare_point;
    if is_plain || is_special_float(text) {
        return Cow::Borrowed(if sign.is_empty() { unsigned } else { text });
    }
    let whole = Some(whole.trim_start_matches('0')).filter(|it| !it.is_empty()).unwrap_or("0");
    Cow::Owned([sign, whole, &rest[usize::from(has_bare_point)..]].concat())
}
