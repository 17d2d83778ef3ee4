//! The JSON Schema of a simple type. A facet is left out where JSON Schema would judge the spelling
//! of a value, and XSD the value.

use super::pattern;
use super::tree::{Json, any_of, array, object, of_type};
use crate::datatype::{Bound, Builtin, Data, Datatype, Value};
use crate::json_mapping::form::{self, Decimals, Form, Number};
use crate::json_mapping::key::write_expanded;
use crate::names::Scope;
use crate::schema::{SimpleType, TypeId, Variety};

/// A reader that rounds to 64-bit floats tells decimals apart up to this many digits.
const EXACT_DIGITS: usize = 15;
/// A greater `totalDigits` is not spelt out as a bound.
const MOST_DIGITS: u64 = 40;

/// `refer` gives the schema of an item or member type.
pub(super) fn simple_type(
    simple: &SimpleType,
    decimals: Decimals,
    mut refer: impl FnMut(TypeId) -> Json,
) -> Json {
    let datatype = &*simple.datatype;
    let schema = match (Form::of(datatype, false), &simple.variety) {
        (Form::List(_) | Form::Union, _) if form::has_pattern(datatype) => {
            let may_be_array = datatype.has_list() && form::has_qnames(datatype);
            let types = ["string"].into_iter().chain(may_be_array.then_some("array"));
            any_of(types.map(of_type))
        }
        (Form::List(_), &Variety::List(item)) => {
            with_lengths(of_type("array").with("items", refer(item)), datatype, "Items", 1)
        }
        (Form::Union, Variety::Union(members)) => any_of(members.iter().map(|&it| refer(it))),
        (Form::List(_) | Form::Union, _) => object([]),
        (Form::String, _) => string(datatype),
        (Form::QName, _) => of_type("string"),
        (Form::Boolean, _) => of_type("boolean"),
        (Form::Number(number), _) if decimals.quotes(number, datatype) => {
            let fraction = if number == Number::Integer { "" } else { r"(?:\.[0-9]+)?" };
            of_type("string").with("pattern", Json::from(&*format!("^-?[0-9]+{fraction}$")))
        }
        (Form::Number(Number::Float), _) => float(datatype),
        (Form::Number(Number::Integer), _) => bounded("integer", datatype),
        (Form::Number(Number::Decimal), _) => bounded("number", datatype),
    };
    let enumeration = datatype.facets.enumeration.as_ref().and_then(|facet| {
        let values = facet.value.values.iter();
        values.map(|(_, value)| constant(datatype, value, decimals)).collect::<Option<Vec<_>>>()
    });
    schema.with("enum", enumeration.map(Json::Array))
}

/// The JSON of every text that has this value, if that is one thing.
pub(super) fn constant(datatype: &Datatype, value: &Value, decimals: Decimals) -> Option<Json> {
    let Value::Atom(atom) = value else { return None };
    Some(match (Form::of(datatype, false), &atom.data) {
        (Form::String | Form::Union, Data::String(text)) if !datatype.has_list() => {
            (&**text).into()
        }
        (Form::Boolean, &Data::Boolean(truth)) => truth.into(),
        (Form::Number(number), Data::Decimal(digits)) if !decimals.quotes(number, datatype) => {
            Json::Scalar(digits.to_string())
        }
        (Form::QName, Data::QName(name)) => {
            let mut text = String::new();
            write_expanded(&mut text, &name.namespace, &name.local);
            (&*text).into()
        }
        _ => return None,
    })
}

fn string(datatype: &Datatype) -> Json {
    let primitive = datatype.builtin.primitive();
    let mut schema = match primitive {
        _ if datatype.has_list() => of_type("string"),
        Builtin::String | Builtin::AnyUri => with_lengths(of_type("string"), datatype, "Length", 1),
        Builtin::HexBinary => with_lengths(of_type("string"), datatype, "Length", 2),
        _ => of_type("string"),
    };
    if primitive == Builtin::Base64Binary {
        schema = schema.with("contentEncoding", Json::from("base64"));
    }
    let stated = datatype.facets.patterns.iter().rev().map(|it| pattern::of_patterns(&it.value));
    let mut patterns = stated.chain(pattern::of_primitive(primitive)).map(|it| Json::from(&*it));
    let schema = schema.with("pattern", patterns.next());
    schema.with("allOf", array(patterns.map(|it| object([("pattern", it)]))).non_empty())
}

/// Adds `minItems` and `maxItems`, or `minLength` and `maxLength`.
fn with_lengths(schema: Json, datatype: &Datatype, keyword: &str, scale: u64) -> Json {
    let (least, most) = datatype.facets.length_range();
    let scaled =
        |length: u64| length.checked_mul(scale).filter(|&it| it < u64::MAX).map(Json::from);
    (schema.with(&format!("min{keyword}"), scaled(least).filter(|_| least > 0)))
        .with(&format!("max{keyword}"), scaled(most))
}

fn float(datatype: &Datatype) -> Json {
    let is_allowed = |text: &&str| datatype.check(text, &mut Scope::default()).is_ok();
    let special = array(["INF", "-INF", "NaN"].into_iter().filter(is_allowed)).non_empty();
    any_of(
        [bounded("number", datatype)].into_iter().chain(special.map(|it| object([("enum", it)]))),
    )
}

fn bounded(type_name: &str, datatype: &Datatype) -> Json {
    let facets = &datatype.facets;
    let digits = facets.total_digits.as_ref().filter(|it| it.value <= MOST_DIGITS);
    let nines = digits.map(|it| "9".repeat(it.value as usize));
    let lower = facets.lower_bound().and_then(|it| bound(it, ["minimum", "exclusiveMinimum"]));
    let upper = facets.upper_bound().and_then(|it| bound(it, ["maximum", "exclusiveMaximum"]));
    let bounds = [
        lower.or_else(|| Some(("minimum", format!("-{}", nines.as_ref()?)))),
        upper.or_else(|| Some(("maximum", nines.clone()?))),
    ];
    let add = |schema: Json, (keyword, number)| schema.with(keyword, Json::Scalar(number));
    bounds.into_iter().flatten().fold(of_type(type_name), add)
}

/// The keyword and the number for a bound.
fn bound(
    bound: &Bound,
    [inclusive, exclusive]: [&'static str; 2],
) -> Option<(&'static str, String)> {
    let keyword = if bound.is_inclusive() { inclusive } else { exclusive };
    match bound.value.data {
        Data::Decimal(ref number) => {
            let is_exact = bound.value.builtin.is_integer() || number.digit_count() <= EXACT_DIGITS;
            Some((if is_exact { keyword } else { inclusive }, number.to_string()))
        }
        // A text a little beyond the bound may round to it.
        Data::Float(number) if bound.is_inclusive() => {
            let beyond = if bound.is_lower() { number.next_down() } else { number.next_up() };
            (number.is_finite() && beyond.is_finite()).then(|| (exclusive, format!("{beyond:?}")))
        }
        Data::Float(number) => number.is_finite().then(|| (keyword, format!("{number:?}"))),
        Data::Double(number) => number.is_finite().then(|| (keyword, format!("{number:?}"))),
        _ => None,
    }
}
