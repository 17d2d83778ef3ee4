//! The surroundings of a value that is written in a schema, and what any value may cost.

use std::cell::Cell;
use std::sync::Arc;

use super::locate::Address;
use super::{AssertionId, Components};
use crate::datatype::{Context, Value};
use crate::diagnostic::{Fault, Span};
use crate::limits::Limit;
use crate::names::Scope;
use crate::xpath::{DynamicContext, EvaluationError};

/// Keeps the checking of values within the limits. Once one is passed, no verdict means anything.
pub(crate) struct ValueBudget<'a> {
    schema: &'a Components,
    pub dynamic: DynamicContext,
    /// With the place of the assertion, if one did it.
    passed: Cell<Option<(Limit, Span)>>,
}

pub(crate) struct ValueContext<'a> {
    scope: &'a Scope,
    budget: ValueBudget<'a>,
}

/// Of the document that messages call `name`, which is a path or a URL.
pub(super) fn absolute_uri(name: &str) -> String {
    let path = Address::Path("".into()).join_literally(name);
    path.map_or_else(|| name.to_owned(), |path| path.to_url())
}

impl<'a> ValueBudget<'a> {
    pub fn new(schema: &'a Components) -> ValueBudget<'a> {
        ValueBudget {
            schema,
            dynamic: DynamicContext::new(&schema.limits),
            passed: Cell::new(None),
        }
    }

    pub fn in_document(self, location: Arc<str>) -> ValueBudget<'a> {
        ValueBudget { dynamic: self.dynamic.at(location, absolute_uri), ..self }
    }

    #[inline]
    pub fn is_spent(&self) -> bool {
        self.passed.get().is_some()
    }

    pub fn pass(&self, limit: Limit, span: Span) {
        self.passed.set(self.passed.get().or(Some((limit, span))));
    }

    /// The limit that was passed, if one was, by a value in what stands at `span`.
    pub fn fault(&self, span: Span) -> Option<Fault> {
        let (limit, place) = self.passed.get()?;
        Some(self.schema.limits.passed(limit, place.or(span)))
    }

    /// For [`Context::affords`].
    pub fn affords(&self, bytes: usize) -> bool {
        if bytes > self.schema.limits.get(Limit::TokenSize) {
            self.pass(Limit::TokenSize, Span::NONE);
        }
        !self.is_spent()
    }

    /// For [`Context::holds`].
    pub fn holds(&self, assertion: u32, value: &Value) -> bool {
        if self.is_spent() {
            return false;
        }
        let assertion = &self.schema[AssertionId(assertion)];
        let outcome = assertion.test.expression.test(None, Some(value), &self.dynamic);
        if let Err(EvaluationError::Limit(limit)) = outcome {
            self.pass(limit, assertion.origin.head);
        }
        outcome == Ok(true)
    }
}

impl<'a> ValueContext<'a> {
    pub fn new(schema: &'a Components, scope: &'a Scope) -> ValueContext<'a> {
        ValueContext { scope, budget: ValueBudget::new(schema) }
    }

    /// See [`ValueBudget::fault`].
    pub fn into_fault(self, span: Span) -> Option<Fault> {
        self.budget.fault(span)
    }
}

impl Context for ValueContext<'_> {
    fn namespace(&self, prefix: &str) -> Option<&str> {
        self.scope.resolve(prefix)
    }

    fn is_notation(&self, namespace: &str, local: &str) -> bool {
        self.budget.schema.has_notation(namespace, local)
    }

    fn affords(&mut self, bytes: usize) -> bool {
        self.budget.affords(bytes)
    }

    fn holds(&mut self, assertion: u32, value: &Value) -> bool {
        self.budget.holds(assertion, value)
    }
}
