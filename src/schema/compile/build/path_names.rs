//! Warns of names in XPath that were nearly those of a declaration. XSD allows a path that selects
//! nothing, but a key or assertion with one silently checks nothing, or always fails.

use rustc_hash::FxHashSet;

use super::unresolved::SUGGESTIONS;
use super::{Builder, Context};
use crate::diagnostic::{Fault, Span, closest, quoted};
use crate::names::{NameId, NamespaceId, Scope};
use crate::xpath::StepName;

/// A name in a path, to be looked up once all declarations are there.
pub(super) struct PathName {
    is_attribute: bool,
    namespace: Option<NamespaceId>,
    local: String,
    /// Of the whole expression.
    span: Span,
    scope: Scope,
    is_compact: bool,
}

impl Builder<'_, '_> {
    pub(super) fn path_name(
        &self,
        step: StepName,
        span: Span,
        scope: &Scope,
        cx: Context,
    ) -> PathName {
        PathName {
            is_attribute: step.is_attribute,
            namespace: self.schema.names.find_namespace(step.namespace),
            local: step.local.to_owned(),
            span,
            scope: scope.clone(),
            is_compact: self.unit(cx).is_compact,
        }
    }

    pub(super) fn check_path_names(&mut self) {
        // A fault may have cost the schema the very declaration.
        if self.path_names.is_empty() || self.faults.iter().any(Fault::is_error) {
            return;
        }
        let schema = &*self.schema;
        let elements: FxHashSet<_> = schema.elements.iter().map(|(_, it)| it.name).collect();
        let attributes: FxHashSet<_> = schema.attributes.iter().map(|(_, it)| it.name).collect();
        let kinds = |name: &PathName| match name.is_attribute {
            true => (&attributes, &elements),
            false => (&elements, &attributes),
        };
        let is_undeclared = |name: &&PathName| {
            let id = name.namespace.and_then(|it| schema.names.find(it, &name.local));
            !id.is_some_and(|id| kinds(name).0.contains(&id))
        };
        let undeclared = self.path_names.iter().filter(is_undeclared).take(SUGGESTIONS);
        let mut warnings: Vec<_> =
            undeclared.filter_map(|it| self.near_declaration(it, kinds(it))).collect();
        // One change mends all the names of an expression that lack their namespace.
        warnings.dedup_by(|a, b| a.span == b.span && a.help == b.help);
        self.faults.extend(warnings);
    }

    /// `alike` are the declared names of the step's kind, and `others` those of the other kind.
    fn near_declaration(
        &self,
        name: &PathName,
        (alike, others): (&FxHashSet<NameId>, &FxHashSet<NameId>),
    ) -> Option<Fault> {
        let names = &self.schema.names;
        let (noun, mark) = if name.is_attribute { ("attribute", "@") } else { ("element", "") };
        let local = &name.local;
        let namesake = |among: &FxHashSet<NameId>| {
            among.iter().copied().filter(|&it| names.local(it) == local).min()
        };
        let mut place = String::new();
        let help = if let Some(meant) = namesake(alike) {
            place = format!(" in {}", names.show_namespace(name.namespace?));
            self.namespace_advice(name, names.namespace(meant), mark)
        } else if namesake(others).is_some() {
            match name.is_attribute {
                true => format!("it is an element: write `{local}`, without the `@`"),
                false => format!("it is an attribute: write `@{local}`"),
            }
        } else {
            let neighbours =
                alike.iter().filter(|&&it| Some(names.namespace(it)) == name.namespace);
            // Any short name is close to another, and a wildcard may well allow it.
            let meant = closest(local, neighbours.map(|&it| names.local(it)))
                .filter(|_| local.len() > 3)?;
            format!("did you mean `{meant}`?")
        };
        let message =
            format!("this path looks for an {noun} {}{place}, but none is declared", quoted(local));
        Some(Fault::warning("unmatched-path", name.span, message).with_help(help))
    }

    fn namespace_advice(&self, name: &PathName, meant: NamespaceId, mark: &str) -> String {
        let (uri, local) = (self.schema.names.uri(meant), &name.local);
        let there = format!("there is one in {}", self.schema.names.show_namespace(meant));
        let mut prefixes = name.scope.declarations().map(|it| &*it.prefix);
        let prefix = prefixes.find(|it| !it.is_empty() && name.scope.resolve(it) == Some(uri));
        let unprefixed = name.namespace == Some(NamespaceId::NONE);
        match prefix {
            _ if meant == NamespaceId::NONE => {
                format!("{there}, which takes no prefix and no `xpathDefaultNamespace`")
            }
            Some(prefix) => format!("{there}: write `{mark}{prefix}:{local}`"),
            None if name.is_attribute || !unprefixed || self.is_1_0() => {
                format!("{there}: declare a prefix for that, and use it in the path")
            }
            None => {
                let option = match name.is_compact {
                    true => format!("the option `xpathDefaultNamespace {uri:?}`"),
                    false => format!("`xpathDefaultNamespace={uri:?}` to the schema"),
                };
                format!(
                    "{there}, but paths ignore the default namespace: use a prefix, or add {option}"
                )
            }
        }
    }
}
