//! What functions take, and how arguments are converted to that (XPath, section 3.1.5).

use crate::datatype::Builtin;
use crate::diagnostic::quoted;
use crate::xpath::error::{Result, fail, type_error};
use crate::xpath::eval::{Evaluator, Focus};
use crate::xpath::syntax::ExprId;
use crate::xpath::tree::NodeKind;
use crate::xpath::types::{Occurrence, Type};
use crate::xpath::value::{Atomic, Item, Sequence, single};

pub(super) const CODEPOINT_COLLATION: &str =
    "http://www.w3.org/2005/xpath-functions/collation/codepoint";

pub(super) const ITEM: Parameter = Parameter::new(Expected::Item);
pub(super) const NODE: Parameter = Parameter::new(Expected::Node);
pub(super) const ELEMENT: Parameter = Parameter::new(Expected::Element);
pub(super) const NUMBER: Parameter = Parameter::new(Expected::Number);
pub(super) const TRUTH: Parameter = Parameter::new(Expected::Truth);
pub(super) const EXISTENCE: Parameter = Parameter::new(Expected::Existence);
pub(super) const COLLATION: Parameter = Parameter::new(Expected::Collation).optional();
pub(super) const ATOMIC: Parameter = Parameter::of(Builtin::AnyAtomicType);
pub(super) const STRING: Parameter = Parameter::of(Builtin::String);
pub(super) const INTEGER: Parameter = Parameter::of(Builtin::Integer);
pub(super) const DOUBLE: Parameter = Parameter::of(Builtin::Double);
pub(super) const QNAME: Parameter = Parameter::of(Builtin::QName);
/// A string, for which the empty sequence is the empty string.
pub(super) const TEXT: Parameter = STRING.or_empty();

#[derive(Clone, Copy, Debug)]
pub(in crate::xpath) struct Parameter {
    pub(super) expected: Expected,
    occurrence: Occurrence,
    pub presence: Presence,
    /// If the argument is empty, so is the result.
    pub(super) empties_result: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Expected {
    Item,
    Node,
    Element,
    Number,
    Atomic(Builtin),
    /// The name of the one collation that we have.
    Collation,
    /// Any sequence, of which only the effective boolean value is worked out.
    Truth,
    /// Any sequence, of which it is only worked out whether it has an item.
    Existence,
}

/// Whether the argument must be given, and what stands for it if it is not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::xpath) enum Presence {
    Required,
    Optional,
    OrContextItem,
    OrContextString,
    /// Any number of arguments.
    Repeated,
}

impl Parameter {
    /// Whether it refuses some values of a primitive type for their built-in type alone.
    pub fn needs_derived_type(self) -> bool {
        matches!(self.expected, Expected::Atomic(it) if !it.is_special() && it.primitive() != it)
    }

    /// Whether the function is given nodes as they are, rather than their values.
    pub fn keeps_nodes(self) -> bool {
        matches!(self.expected, Expected::Item | Expected::Node | Expected::Element)
    }

    const fn new(expected: Expected) -> Parameter {
        Parameter {
            expected,
            occurrence: Occurrence::One,
            presence: Presence::Required,
            empties_result: false,
        }
    }

    pub(super) const fn of(builtin: Builtin) -> Parameter {
        Parameter::new(Expected::Atomic(builtin))
    }

    /// `T?`
    pub(super) const fn or_empty(self) -> Parameter {
        Parameter { occurrence: Occurrence::Optional, ..self }
    }

    /// `T?`, of a function that gives the empty sequence for the empty sequence.
    pub(super) const fn or_empty_result(self) -> Parameter {
        Parameter { empties_result: true, ..self.or_empty() }
    }

    /// `T*`
    pub(super) const fn many(self) -> Parameter {
        Parameter { occurrence: Occurrence::Any, ..self }
    }

    pub(super) const fn given(self, presence: Presence) -> Parameter {
        Parameter { presence, ..self }
    }

    pub(super) const fn optional(self) -> Parameter {
        self.given(Presence::Optional)
    }

    pub(super) const fn or_context(self) -> Parameter {
        self.given(Presence::OrContextItem)
    }

    /// Evaluates and converts the argument with this index of the function with this name.
    pub(super) fn evaluate<'a>(
        self,
        evaluator: &Evaluator<'a>,
        argument: ExprId,
        focus: Focus<'_, 'a>,
        (function, index): (&str, usize),
    ) -> Result<Sequence<'a>> {
        let mut items = match self.expected {
            Expected::Truth => return evaluator.truth(argument, focus).map(single),
            Expected::Existence => return evaluator.exists(argument, focus).map(single),
            Expected::Item | Expected::Node | Expected::Element => {
                evaluator.evaluate(argument, focus)?
            }
            _ => evaluator.atomize(evaluator.evaluate(argument, focus)?)?,
        };
        let mismatch = |wanted: &str, found: &str| {
            type_error(format!(
                "argument {} of `{function}` must be {wanted}, not {found}",
                index + 1
            ))
        };
        match items.len() {
            count if self.occurrence.allows(count) => {}
            0 => return mismatch("one item", "none"),
            count => return mismatch("one item", &count.to_string()),
        }
        if self.expected != Expected::Item {
            for item in &mut items {
                if !self.expected.convert(item, evaluator)? {
                    let found = item.as_atomic().map_or("another node".into(), Atomic::to_string);
                    return mismatch(&self.expected.describe(), &found);
                }
            }
        }
        Ok(items)
    }
}

impl Expected {
    /// Casts or promotes `item` if that is called for, and tells whether it is now as expected.
    fn convert<'a>(self, item: &mut Item<'a>, evaluator: &Evaluator<'a>) -> Result<bool> {
        let value = match item {
            Item::Atomic(value) => value,
            Item::Node(node) => {
                return Ok(
                    self == Expected::Node || evaluator.nodes.tree.kind(*node) == NodeKind::Element
                );
            }
        };
        let budget = &evaluator.budget;
        budget.spend(1 + value.weight())?;
        match (self, &*value) {
            (Expected::Atomic(Builtin::AnyAtomicType), _)
            | (Expected::Number, Atomic::Number(..)) => {}
            (Expected::Atomic(Builtin::String), _) => return Ok(value.as_text().is_some()),
            (Expected::Collation, _) => match value.as_text() {
                Some(CODEPOINT_COLLATION) => {}
                Some(other) => {
                    return fail("FOCH0002", format!("there is no collation {}", quoted(other)));
                }
                None => return Ok(false),
            },
            (Expected::Atomic(Builtin::Double), Atomic::Number(_, it)) => {
                *value = Atomic::double(it.to_f64())
            }
            (Expected::Number, Atomic::Untyped(_)) => {
                *value = value.clone().typed_as(Builtin::Double, budget)?
            }
            (Expected::Atomic(target), Atomic::Untyped(_)) => {
                *value = value.clone().typed_as(target, budget)?
            }
            (Expected::Atomic(target), _) => {
                return Ok(value.ty().derives_from(Type::Simple(target)));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn describe(self) -> String {
        match self {
            Expected::Atomic(builtin) => format!("an {}", Type::Simple(builtin)),
            Expected::Number => "a number".to_owned(),
            Expected::Element => "an element".to_owned(),
            Expected::Collation => "the name of a collation".to_owned(),
            _ => "a node".to_owned(),
        }
    }
}
