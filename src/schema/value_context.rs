//! The surroundings of a value that is written in a schema, not in a document.

use super::{AssertionId, Components};
use crate::datatype::{Context, Value};
use crate::diagnostic::{Fault, Span};
use crate::limits::Limit;
use crate::names::Scope;
use crate::xpath::{Episode, Failure};

pub(crate) struct ValueContext<'a> {
    schema: &'a Components,
    scope: &'a Scope,
    /// A limit that was passed, with the place of the assertion if one did it.
    passed: Option<(Limit, Span)>,
}

impl<'a> ValueContext<'a> {
    pub fn new(schema: &'a Components, scope: &'a Scope) -> ValueContext<'a> {
        ValueContext { schema, scope, passed: None }
    }

    /// The limit that was passed, if one was, by a value in what stands at `span`.
    pub fn into_fault(self, span: Span) -> Option<Fault> {
        let (limit, place) = self.passed?;
        Some(self.schema.limits.passed(limit, place.or(span)))
    }
}

impl Context for ValueContext<'_> {
    fn namespace(&self, prefix: &str) -> Option<&str> {
        self.scope.resolve(prefix)
    }

    fn is_notation(&self, namespace: &str, local: &str) -> bool {
        self.schema.has_notation(namespace, local)
    }

    fn affords(&mut self, bytes: usize) -> bool {
        if bytes > self.schema.limits.get(Limit::TokenSize) {
            self.passed = Some((Limit::TokenSize, Span::NONE));
        }
        self.passed.is_none()
    }

    fn holds(&mut self, assertion: u32, value: &Value) -> bool {
        if self.passed.is_some() {
            return false;
        }
        let (id, episode) = (AssertionId(assertion), Episode::new(&self.schema.limits));
        let outcome = self.schema[id].test.expression.test(None, Some(value), &episode);
        let passed = (Limit::AssertionSteps, self.schema[id].origin.head);
        self.passed = (outcome == Err(Failure::Limit)).then_some(passed);
        outcome.unwrap_or(false)
    }
}
