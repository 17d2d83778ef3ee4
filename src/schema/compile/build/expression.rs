//! The XPath expressions of assertions and alternatives.

use std::sync::Arc;

use super::{Builder, Context, origin};
use crate::model::{Meta, XPath};
use crate::names::NamespaceId;
use crate::schema::value_context::absolute_uri;
use crate::schema::{Assertion, AssertionId, Test, TypeId};
use crate::xpath::{Expression, StaticContext};

impl Builder<'_, '_> {
    pub(super) fn assertion(
        &mut self,
        owner: TypeId,
        xpath: &XPath,
        meta: &Meta,
        cx: Context,
    ) -> Option<AssertionId> {
        let test = self.test(xpath, meta, true, cx)?;
        Some(self.schema.assertions.push(Assertion {
            origin: origin(meta, Some(&xpath.text)),
            owner,
            test,
        }))
    }

    pub(super) fn alternative_test(
        &mut self,
        xpath: &XPath,
        meta: &Meta,
        cx: Context,
    ) -> Option<Test> {
        self.test(xpath, meta, false, cx)
    }

    fn test(&mut self, xpath: &XPath, meta: &Meta, has_value: bool, cx: Context) -> Option<Test> {
        let default_namespace = self.xpath_default_namespace(xpath, meta, cx);
        let base_uri = absolute_uri(&self.documents.units[cx.site.home].name);
        let context = StaticContext {
            scope: &meta.scope,
            default_namespace: self.schema.names.uri(default_namespace),
            base_uri: Some(&base_uri),
            has_value,
            limits: &self.schema.limits,
            span: xpath.text.span.or(meta.head),
        };
        let compiled = Expression::compile(&xpath.text.value, &context);
        let expression = Arc::new(compiled.map_err(|fault| self.faults.push(fault)).ok()?);
        let span = context.span;
        for step in expression.step_names() {
            self.path_names.push(self.path_name(step, span, &meta.scope, cx));
        }
        let (text, scope) = (xpath.text.value.clone(), meta.scope.clone());
        Some(Test { text, scope, default_namespace, expression })
    }

    pub(super) fn xpath_default_namespace(
        &mut self,
        xpath: &XPath,
        meta: &Meta,
        cx: Context,
    ) -> NamespaceId {
        let unit = self.unit(cx);
        let stated =
            xpath.default_namespace.as_ref().or(unit.model.xpath_default_namespace.as_ref());
        let uri = match stated.map_or("##local", |text| &text.value) {
            "##targetNamespace" => return unit.namespace,
            "##defaultNamespace" => meta.scope.resolve("").unwrap_or_default(),
            "##local" => "",
            uri => uri,
        };
        self.schema.names.intern_namespace(uri)
    }
}
