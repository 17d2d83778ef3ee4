//! Items and sequences, and the operators on atomic values.

mod arithmetic;
mod cast;
mod compare;
mod number;
mod set;

use std::fmt;
use std::ops::Deref;
use std::rc::Rc;

pub(super) use arithmetic::{Operator, calculate};
pub(super) use compare::{Comparison, Relation};
pub(super) use number::{Number, Rounding, round_double};
pub(super) use set::AtomicSet;
use smallvec::SmallVec;

use super::budget::{BYTES_PER_STEP, SLOW_OPERATION};
use super::tree::NodeId;
use super::types::Type;
use crate::datatype::{Atom, Builtin, Data, DateTime, Decimal, Duration, QName};
use crate::diagnostic::quoted;

pub(super) type Sequence<'a> = SmallVec<[Item<'a>; 1]>;

#[derive(Clone, Debug)]
pub(super) enum Item<'a> {
    Node(NodeId),
    Atomic(Atomic<'a>),
}

/// An atomic value. It is small and cheap to clone, and borrows from the tree where it can.
#[derive(Clone, Debug)]
pub(super) enum Atomic<'a> {
    Untyped(Shared<'a, str>),
    /// Of `xs:anyURI` too.
    String(Builtin, Shared<'a, str>),
    Boolean(bool),
    Number(Builtin, Number<'a>),
    /// A duration, date, time, binary value or name.
    Other(Shared<'a, Atom>),
}

#[derive(Debug)]
pub(super) enum Shared<'a, T: ?Sized> {
    Borrowed(&'a T),
    Made(Rc<T>),
}

impl<T: ?Sized> Clone for Shared<'_, T> {
    fn clone(&self) -> Self {
        match self {
            Shared::Borrowed(value) => Shared::Borrowed(value),
            Shared::Made(value) => Shared::Made(Rc::clone(value)),
        }
    }
}

impl<T: ?Sized> Deref for Shared<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        match self {
            Shared::Borrowed(value) => value,
            Shared::Made(value) => value,
        }
    }
}

impl<'a> From<&'a str> for Shared<'a, str> {
    fn from(text: &'a str) -> Self {
        Shared::Borrowed(text)
    }
}

impl From<String> for Shared<'_, str> {
    fn from(text: String) -> Self {
        Shared::Made(text.into())
    }
}

impl<'a> Atomic<'a> {
    pub fn string(text: impl Into<Shared<'a, str>>) -> Atomic<'a> {
        Atomic::String(Builtin::String, text.into())
    }

    pub fn uri(text: impl Into<Shared<'a, str>>) -> Atomic<'a> {
        Atomic::String(Builtin::AnyUri, text.into())
    }

    pub fn integer(number: i64) -> Atomic<'a> {
        Atomic::Number(Builtin::Integer, Number::Small(number))
    }

    pub fn double(number: f64) -> Atomic<'a> {
        Atomic::Number(Builtin::Double, Number::Double(number))
    }

    /// A date, a time or part of one, with the fields of `value` that `builtin` has.
    pub fn moment(builtin: Builtin, value: &DateTime) -> Atomic<'a> {
        Atomic::made(builtin, Data::DateTime(value.projected(builtin)))
    }

    /// An `xs:yearMonthDuration`.
    pub fn months(months: Decimal) -> Atomic<'a> {
        let duration = Duration { months, ..Duration::default() };
        Atomic::made(Builtin::YearMonthDuration, Data::Duration(duration))
    }

    /// An `xs:dayTimeDuration`.
    pub fn seconds(seconds: Decimal) -> Atomic<'a> {
        let duration = Duration { seconds, ..Duration::default() };
        Atomic::made(Builtin::DayTimeDuration, Data::Duration(duration))
    }

    pub fn qname(namespace: &str, prefix: &str, local: &str) -> Atomic<'a> {
        let [namespace, prefix, local] = [namespace, prefix, local].map(String::from);
        Atomic::made(Builtin::QName, Data::QName(QName { namespace, prefix, local }))
    }

    #[inline]
    pub fn borrowed(atom: &'a Atom) -> Atomic<'a> {
        match &atom.data {
            Data::String(text) if atom.builtin.is_special() => {
                Atomic::Untyped(Shared::Borrowed(text))
            }
            Data::String(text) => Atomic::String(atom.builtin, Shared::Borrowed(text)),
            Data::Decimal(number) => Atomic::Number(atom.builtin, Number::borrowed(number)),
            Data::Boolean(_) | Data::Float(_) | Data::Double(_) => {
                Atomic::made(atom.builtin, atom.data.clone())
            }
            _ => Atomic::Other(Shared::Borrowed(atom)),
        }
    }

    pub fn made(builtin: Builtin, data: Data) -> Atomic<'a> {
        match data {
            Data::String(text) => Atomic::String(builtin, text.into()),
            Data::Boolean(truth) => Atomic::Boolean(truth),
            Data::Decimal(number) => Atomic::Number(builtin, Number::from(number)),
            Data::Float(number) => Atomic::Number(builtin, Number::Float(number)),
            Data::Double(number) => Atomic::Number(builtin, Number::Double(number)),
            _ => Atomic::Other(Shared::Made(Rc::new(Atom::new(builtin, data)))),
        }
    }

    pub fn ty(&self) -> Type {
        match self {
            Atomic::Untyped(_) => Type::UntypedAtomic,
            Atomic::String(builtin, _) | Atomic::Number(builtin, _) => Type::Simple(*builtin),
            Atomic::Boolean(_) => Type::Simple(Builtin::Boolean),
            Atomic::Other(atom) => Type::Simple(atom.builtin),
        }
    }

    /// Of a string, a URI or an untyped value.
    pub fn as_text(&self) -> Option<&str> {
        match self {
            Atomic::Untyped(text) | Atomic::String(_, text) => Some(text),
            _ => None,
        }
    }

    pub fn as_number(&self) -> Option<&Number<'a>> {
        if let Atomic::Number(_, number) = self { Some(number) } else { None }
    }

    /// The result of a function of this number, which is an `xs:integer` if this is one.
    pub fn with_number(&self, result: Number<'a>) -> Atomic<'a> {
        let is_integer = matches!(self, Atomic::Number(builtin, _) if builtin.is_integer());
        Atomic::Number(if is_integer { Builtin::Integer } else { result.primitive() }, result)
    }

    pub fn as_data(&self) -> Option<&Data> {
        if let Atomic::Other(atom) = self { Some(&atom.data) } else { None }
    }

    pub fn is_nan(&self) -> bool {
        self.as_number().is_some_and(Number::is_nan)
    }

    /// What a cast to `xs:string` gives.
    pub fn to_text(&self) -> Shared<'a, str> {
        match self {
            Atomic::Untyped(text) | Atomic::String(_, text) => text.clone(),
            Atomic::Boolean(truth) => if *truth { "true" } else { "false" }.into(),
            Atomic::Number(_, number) => number.to_string().into(),
            Atomic::Other(atom) => atom.to_string().into(),
        }
    }

    /// The steps that it takes to go through it once.
    #[inline]
    pub fn weight(&self) -> usize {
        let of_parts = |a: usize, b: usize| SLOW_OPERATION / 2 + (a + b) / BYTES_PER_STEP;
        match self {
            Atomic::Untyped(text) | Atomic::String(_, text) => text.len() / BYTES_PER_STEP,
            Atomic::Boolean(_) => 0,
            Atomic::Number(_, number) => number.weight(),
            Atomic::Other(atom) => match &atom.data {
                Data::Duration(it) => of_parts(it.months.digit_count(), it.seconds.digit_count()),
                Data::DateTime(it) => of_parts(it.year.digit_count(), it.second.digit_count()),
                Data::QName(name) => of_parts(name.namespace.len(), name.local.len()),
                Data::Binary(bytes) => of_parts(bytes.len(), 0),
                _ => 0,
            },
        }
    }
}

/// For messages: "the xs:integer `5`".
impl fmt::Display for Atomic<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the {} {}", self.ty(), quoted(&self.to_text()))
    }
}

impl<'a> Item<'a> {
    pub fn as_node(&self) -> Option<NodeId> {
        if let Item::Node(node) = self { Some(*node) } else { None }
    }

    pub fn as_atomic(&self) -> Option<&Atomic<'a>> {
        if let Item::Atomic(atomic) = self { Some(atomic) } else { None }
    }
}

impl<'a> From<Atomic<'a>> for Item<'a> {
    fn from(atomic: Atomic<'a>) -> Item<'a> {
        Item::Atomic(atomic)
    }
}

impl From<NodeId> for Item<'_> {
    fn from(node: NodeId) -> Self {
        Item::Node(node)
    }
}

impl From<bool> for Item<'_> {
    fn from(truth: bool) -> Self {
        Item::Atomic(Atomic::Boolean(truth))
    }
}

impl From<usize> for Item<'_> {
    fn from(count: usize) -> Self {
        Item::Atomic(Atomic::integer(count as i64))
    }
}

impl From<String> for Item<'_> {
    fn from(text: String) -> Self {
        Item::Atomic(Atomic::string(text))
    }
}

pub(super) fn single<'a>(item: impl Into<Item<'a>>) -> Sequence<'a> {
    Sequence::from_buf([item.into()])
}

pub(super) fn sequence<'a>(items: impl IntoIterator<Item: Into<Item<'a>>>) -> Sequence<'a> {
    items.into_iter().map(Into::into).collect()
}

/// The values of a sequence that has been atomized.
pub(super) fn atomics<'s, 'a>(
    items: &'s [Item<'a>],
) -> impl Iterator<Item = &'s Atomic<'a>> + Clone {
    items.iter().filter_map(Item::as_atomic)
}
