//! The prefixes of a sample, all of which its root declares.

use crate::names::{Binding, Scope, ns};
use crate::schema::Components;

#[derive(Clone, Debug, Default)]
pub(super) struct Prefixes {
    pub bindings: Vec<Binding>,
    /// The same, for reading values.
    pub scope: Scope,
    /// A name without a prefix is in no namespace, so there can be no default namespace.
    pub has_bare_names: bool,
}

impl Prefixes {
    /// A name as it is written, under the prefix that the schema's author chose if that is free.
    pub fn qualify(&mut self, schema: &Components, namespace: &str, local: &str) -> String {
        if namespace.is_empty() {
            self.has_bare_names = true;
            return local.to_owned();
        } else if let Some(prefix) = self.scope.prefix_for(namespace) {
            return format!("{prefix}:{local}");
        }
        let declared = schema.documents.iter().flat_map(|it| &it.model.meta.declared);
        let chosen = declared.filter(|it| &*it.uri == namespace).map(|it| it.prefix.to_string());
        let customary = (namespace == ns::XSI).then(|| "xsi".to_owned());
        let numbered = (1..).map(|number| format!("ns{number}"));
        let mut candidates = customary.into_iter().chain(chosen).chain(numbered);
        let prefix = candidates.find(|it| self.scope.resolve(it).is_none()).unwrap_or_default();
        let binding = Binding { prefix: prefix.as_str().into(), uri: namespace.into() };
        self.bindings.push(binding);
        self.scope = Scope::default().extended(&self.bindings);
        format!("{prefix}:{local}")
    }
}
