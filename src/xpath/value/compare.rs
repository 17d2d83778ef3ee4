//! Comparing atomic values. Strings compare by code point, and the implicit timezone is UTC.

use std::cmp::Ordering;

use super::Atomic;
use crate::datatype::{Atom, Builtin, Data};
use crate::xpath::budget::Budget;
use crate::xpath::error::{Result, type_error};
use crate::xpath::types::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::xpath) enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// How two values stand to each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::xpath) enum Relation {
    /// `None` if either is `NaN`.
    Ordered(Option<Ordering>),
    /// Their type has equality but no order.
    Unordered {
        equal: bool,
    },
    Incomparable,
}

impl Comparison {
    pub fn accepts(self, order: Option<Ordering>) -> bool {
        let Some(order) = order else { return self == Comparison::NotEqual };
        match self {
            Comparison::Equal => order.is_eq(),
            Comparison::NotEqual => order.is_ne(),
            Comparison::Less => order.is_lt(),
            Comparison::LessOrEqual => order.is_le(),
            Comparison::Greater => order.is_gt(),
            Comparison::GreaterOrEqual => order.is_ge(),
        }
    }

    /// The one that holds with the operands swapped.
    pub fn reversed(self) -> Comparison {
        match self {
            Comparison::Less => Comparison::Greater,
            Comparison::LessOrEqual => Comparison::GreaterOrEqual,
            Comparison::Greater => Comparison::Less,
            Comparison::GreaterOrEqual => Comparison::LessOrEqual,
            symmetric => symmetric,
        }
    }

    /// As `eq` and its kin compare: an untyped value is a string.
    pub fn of_values(self, a: &Atomic<'_>, b: &Atomic<'_>, budget: &Budget) -> Result<bool> {
        match (a.relation(b, budget)?, self) {
            (Relation::Ordered(order), _) => Ok(self.accepts(order)),
            (Relation::Unordered { equal }, Comparison::Equal) => Ok(equal),
            (Relation::Unordered { equal }, Comparison::NotEqual) => Ok(!equal),
            (Relation::Unordered { .. }, _) => type_error(format!("{a} and {b} have no order")),
            (Relation::Incomparable, _) => type_error(format!("{a} can't be compared with {b}")),
        }
    }

    /// As `=` and its kin compare: an untyped value is of the other's kind.
    #[inline]
    pub fn of_general_operands(
        self,
        a: &Atomic<'_>,
        b: &Atomic<'_>,
        budget: &Budget,
    ) -> Result<bool> {
        if self == Comparison::Equal
            && let (Some(text), Atomic::String(Builtin::String, other)) = (a.as_text(), b)
        {
            budget.spend(1 + b.weight())?;
            return Ok(text == &**other);
        }
        self.of_any_general_operands(a, b, budget)
    }

    fn of_any_general_operands(
        self,
        a: &Atomic<'_>,
        b: &Atomic<'_>,
        budget: &Budget,
    ) -> Result<bool> {
        match (a.cast_target(b), b.cast_target(a)) {
            (Some(target), _) => self.of_values(&a.cast(target, budget)?, b, budget),
            (_, Some(target)) => self.of_values(a, &b.cast(target, budget)?, budget),
            _ => self.of_values(a, b, budget),
        }
    }
}

impl Atomic<'_> {
    pub fn relation(&self, other: &Atomic<'_>, budget: &Budget) -> Result<Relation> {
        if let (Some(a), Some(b)) = (self.as_text(), other.as_text()) {
            budget.spend(1 + self.weight().min(other.weight()))?;
            return Ok(Relation::Ordered(Some(a.cmp(b))));
        }
        budget.spend(1 + self.weight() + other.weight())?;
        Ok(match (self, other) {
            (Atomic::Number(_, a), Atomic::Number(_, b)) => Relation::Ordered(a.compare(b)),
            (Atomic::Boolean(a), Atomic::Boolean(b)) => Relation::Ordered(Some(a.cmp(b))),
            (Atomic::Other(a), Atomic::Other(b)) => relation(a, b),
            _ => Relation::Incomparable,
        })
    }

    /// By `eq`, with values that it can't compare taken as unequal.
    pub fn equals(&self, other: &Atomic<'_>, budget: &Budget) -> Result<bool> {
        Ok(matches!(
            self.relation(other, budget)?,
            Relation::Ordered(Some(Ordering::Equal)) | Relation::Unordered { equal: true }
        ))
    }

    /// As `equals`, except that `NaN` is the same as itself.
    pub fn is_same(&self, other: &Atomic<'_>, budget: &Budget) -> Result<bool> {
        Ok(self.equals(other, budget)? || (self.is_nan() && other.is_nan()))
    }

    /// What this is cast to in a general comparison with `other`, if anything.
    fn cast_target(&self, other: &Atomic<'_>) -> Option<Type> {
        match (self, other) {
            (Atomic::Untyped(_), Atomic::Number(..)) => Some(Type::Simple(Builtin::Double)),
            (Atomic::Untyped(_), Atomic::Other(atom)) if atom.builtin == Builtin::DateTimeStamp => {
                Some(Type::Simple(Builtin::DateTime))
            }
            (Atomic::Untyped(_), Atomic::Other(_) | Atomic::Boolean(_))
            | (Atomic::Untyped(_), Atomic::String(Builtin::AnyUri, _)) => Some(other.ty()),
            _ => None,
        }
    }
}

fn relation(a: &Atom, b: &Atom) -> Relation {
    let primitive = a.builtin.primitive();
    if primitive != b.builtin.primitive() {
        return Relation::Incomparable;
    }
    let (order, is_ordered) = match (&a.data, &b.data) {
        (Data::DateTime(x), Data::DateTime(y)) => {
            let order = Some(x.compare_instants(y));
            (order, matches!(primitive, Builtin::DateTime | Builtin::Date | Builtin::Time))
        }
        (Data::Duration(x), Data::Duration(y)) => {
            let order = (&x.months, &x.seconds).cmp(&(&y.months, &y.seconds));
            (Some(order), a.builtin == b.builtin && a.builtin != Builtin::Duration)
        }
        _ => (a.compare(b), false),
    };
    if is_ordered {
        Relation::Ordered(order)
    } else {
        Relation::Unordered { equal: order == Some(Ordering::Equal) }
    }
}
