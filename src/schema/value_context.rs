//! The surroundings of a value that is written in a schema, not in a document.

use super::{AssertionId, Components};
use crate::datatype::{Context, Value};
use crate::diagnostic::Fault;
use crate::limits::Limit;
use crate::names::Scope;
use crate::xpath::{Episode, Failure};

pub(crate) struct ValueContext<'a> {
    schema: &'a Components,
    scope: &'a Scope,
    /// An assertion that passed its limit.
    exhausted: Option<AssertionId>,
}

impl<'a> ValueContext<'a> {
    pub fn new(schema: &'a Components, scope: &'a Scope) -> ValueContext<'a> {
        ValueContext { schema, scope, exhausted: None }
    }

    /// The limit that was passed, if one was.
    pub fn into_fault(self) -> Option<Fault> {
        let head = self.schema[self.exhausted?].origin.head;
        Some(self.schema.limits.passed(Limit::AssertionSteps, head))
    }
}

impl Context for ValueContext<'_> {
    fn namespace(&self, prefix: &str) -> Option<&str> {
        self.scope.resolve(prefix)
    }

    fn is_notation(&self, namespace: &str, local: &str) -> bool {
        self.schema.has_notation(namespace, local)
    }

    fn holds(&mut self, assertion: u32, value: &Value) -> bool {
        if self.exhausted.is_some() {
            return false;
        }
        let (id, episode) = (AssertionId(assertion), Episode::new(&self.schema.limits));
        let outcome = self.schema[id].test.expression.test(None, Some(value), &episode);
        self.exhausted = (outcome == Err(Failure::Limit)).then_some(id);
        outcome.unwrap_or(false)
    }
}
