//! The library of Functions and Operators: a table for each family, and the rules for calling.

mod aggregates;
mod arguments;
mod context;
mod dates;
mod deep_equal;
mod nodes;
mod numbers;
mod parameter;
mod qnames;
mod regexes;
mod sequences;
mod strings;
mod uris;

use std::fmt;

use arguments::Arguments;
pub(super) use parameter::Presence;
use parameter::{Expected, Parameter};
pub(super) use regexes::RegexCache;

use super::error::Result;
use super::eval::{Evaluator, Focus};
use super::syntax::Call;
use super::value::{Item, Sequence, atomics, single};

pub(super) const NAMESPACE: &str = "http://www.w3.org/2005/xpath-functions";

const FAMILIES: [&[Function]; 10] = [
    aggregates::FUNCTIONS,
    context::FUNCTIONS,
    dates::FUNCTIONS,
    nodes::FUNCTIONS,
    numbers::FUNCTIONS,
    qnames::FUNCTIONS,
    regexes::FUNCTIONS,
    sequences::FUNCTIONS,
    strings::FUNCTIONS,
    uris::FUNCTIONS,
];

type Body = for<'s, 'a> fn(&mut Arguments<'s, 'a>) -> Result<Sequence<'a>>;

pub(super) struct Function {
    pub name: &'static str,
    pub parameters: &'static [Parameter],
    pub dependency: Dependency,
    pub intrinsic: Option<Intrinsic>,
    body: Body,
}

/// The functions that nearly every condition calls, which the evaluator can do without a call.
#[derive(Clone, Copy, Debug)]
pub(super) enum Intrinsic {
    Constant(bool),
    Boolean,
    Not,
    Exists,
    Empty,
    Count,
}

/// What a function looks at beyond its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dependency {
    Arguments,
    Position,
    Size,
    Namespaces,
    Root,
}

const fn function(name: &'static str, parameters: &'static [Parameter], body: Body) -> Function {
    Function { name, parameters, dependency: Dependency::Arguments, intrinsic: None, body }
}

/// A result of one item.
fn just<'a>(item: impl Into<Item<'a>>) -> Result<Sequence<'a>> {
    Ok(single(item))
}

impl Function {
    const fn depending_on(self, dependency: Dependency) -> Function {
        Function { dependency, ..self }
    }

    const fn known_as(self, intrinsic: Intrinsic) -> Function {
        Function { intrinsic: Some(intrinsic), ..self }
    }

    pub fn all() -> impl Iterator<Item = &'static Function> {
        FAMILIES.into_iter().flatten()
    }

    pub fn named(name: &str) -> Option<&'static Function> {
        Function::all().find(|function| function.name == name)
    }

    /// The fewest and the most arguments.
    pub fn arity(&self) -> (usize, Option<usize>) {
        let with = |presence| self.parameters.iter().filter(|it| it.presence == presence).count();
        (with(Presence::Required), (with(Presence::Repeated) == 0).then_some(self.parameters.len()))
    }

    /// Whether it only tells if its argument is true, or is there.
    pub fn is_test(&self) -> bool {
        matches!(
            self.parameters,
            [Parameter { expected: Expected::Truth | Expected::Existence, .. }]
        )
    }

    pub fn call<'a>(
        &self,
        evaluator: &Evaluator<'a>,
        call: &'a Call,
        focus: Focus<'_, 'a>,
    ) -> Result<Sequence<'a>> {
        let values = Default::default();
        let mut arguments = Arguments { evaluator, focus, regex: &call.regex, values };
        let mut is_result_empty = false;
        for (index, &argument) in call.arguments.iter().enumerate() {
            let parameter = self.parameters[index.min(self.parameters.len() - 1)];
            let value = parameter.evaluate(evaluator, argument, focus, (self.name, index))?;
            is_result_empty |= parameter.empties_result && value.is_empty();
            arguments.values.push(value);
        }
        if is_result_empty {
            return Ok(Sequence::new());
        }
        let result = (self.body)(&mut arguments)?;
        evaluator.budget.spend(atomics(&result).map(|value| 1 + value.weight()).sum())?;
        Ok(result)
    }
}

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}
