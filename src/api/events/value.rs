//! The values of elements and attributes.

use crate::datatype::{self, Atom, Builtin, Data};
use crate::schema::TypeId;
use crate::validate::{Environment, Text};

/// The value of an element or attribute, with the text that it was read from.
#[derive(Clone, Debug, PartialEq)]
pub struct TypedValue {
    text: String,
    value: Value,
    is_defaulted: bool,
}

/// A value of a simple type. That of a union is the value of the member that took the text.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// Of `xs:string` or `xs:anyURI`, or of no type.
    String(String),
    /// Of `xs:boolean`.
    Boolean(bool),
    /// Of `xs:integer`. One too large for this is a [`Value::Decimal`].
    Integer(i128),
    /// Of `xs:decimal`, exactly, in its canonical form: `-1.5`, `20`.
    Decimal(String),
    /// Of `xs:float`.
    Float(f32),
    /// Of `xs:double`.
    Double(f64),
    /// Of `xs:duration`, in its canonical form.
    Duration(String),
    /// Of `xs:dateTime`, `xs:date`, `xs:time` or a part of a date, in its canonical form.
    DateTime(String),
    /// Of `xs:hexBinary` or `xs:base64Binary`.
    Binary(Vec<u8>),
    /// Of `xs:QName` or `xs:NOTATION`.
    QName {
        /// What its prefix stands for, if that is a namespace.
        namespace: Option<String>,
        /// Its local name.
        name: String,
    },
    /// Of a list type.
    List(Vec<Value>),
}

impl TypedValue {
    /// `text` is valid for `ty`.
    pub(super) fn new(text: Text<'_>, ty: Option<TypeId>, env: Environment<'_>) -> TypedValue {
        let is_defaulted = text.is_default();
        let parse = |ty| env.datatype(ty).parse_valid(text.text, &mut env.context(text.scope()));
        let (value, text) = match ty.and_then(parse) {
            Some((value, white_space)) => {
                (Value::of(value), white_space.apply(text.text).into_owned())
            }
            None => (Value::String(text.text.to_owned()), text.text.to_owned()),
        };
        TypedValue { text, value, is_defaulted }
    }

    /// As it is spelt, after its type's rule for white space.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// What the text means.
    pub fn value(&self) -> &Value {
        &self.value
    }

    /// Whether the schema supplied it, as a default or fixed value.
    pub fn is_defaulted(&self) -> bool {
        self.is_defaulted
    }
}

impl Value {
    fn of_atom(atom: Atom) -> Value {
        match atom.data {
            Data::String(text) => Value::String(text),
            Data::Boolean(truth) => Value::Boolean(truth),
            Data::Decimal(number) => {
                let digits = number.to_string();
                let integer = digits.parse().ok().filter(|_| atom.builtin != Builtin::Decimal);
                integer.map_or(Value::Decimal(digits), Value::Integer)
            }
            Data::Float(number) => Value::Float(number),
            Data::Double(number) => Value::Double(number),
            Data::Duration(_) => Value::Duration(atom.to_string()),
            Data::DateTime(_) => Value::DateTime(atom.to_string()),
            Data::Binary(bytes) => Value::Binary(bytes),
            Data::QName(name) => Value::QName {
                namespace: Some(name.namespace).filter(|it| !it.is_empty()),
                name: name.local,
            },
        }
    }

    fn of(value: datatype::Value) -> Value {
        match value {
            datatype::Value::Atom(atom) => Value::of_atom(atom),
            datatype::Value::List(atoms) => {
                Value::List(atoms.into_iter().map(Value::of_atom).collect())
            }
        }
    }
}
