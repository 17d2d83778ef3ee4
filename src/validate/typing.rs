//! Which type governs an element: its declaration's, an alternative, or that of `xsi:type`.

use std::collections::BTreeMap;

use super::Validator;
use super::attributes::{Item, node_name};
use super::element::known_name;
use super::report::{Component, Problem};
use super::walk::Setting;
use crate::datatype::Builtin;
use crate::diagnostic::quoted;
use crate::model::{Method, Methods};
use crate::names::{is_space, split_qname};
use crate::schema::{Components, ElementId, Test, TypeId};
use crate::xml::Attribute;
use crate::xpath::{EvaluationError, NodeId, NodeName, Tree, Typed};

/// The inheritable attributes of the open elements.
#[derive(Default)]
pub(super) struct Inherited {
    /// For each namespace and local name, the prefixes and values, innermost last.
    values: BTreeMap<(String, String), Vec<(String, String)>>,
    /// The depth of each value's element, with its key in `values`.
    owners: Vec<(usize, (String, String))>,
}

impl Inherited {
    pub fn enter<'a>(
        &mut self,
        depth: usize,
        attributes: impl Iterator<Item = (NodeName<'a>, &'a Item<'a>)>,
    ) {
        for (NodeName { namespace, prefix, local }, item) in
            attributes.filter(|(_, it)| it.is_inheritable)
        {
            let key = (namespace.to_owned(), local.to_owned());
            self.values.entry(key.clone()).or_default().push((prefix.into(), item.text.into()));
            self.owners.push((depth, key));
        }
    }

    /// Forgets the attributes of elements deeper than `depth`.
    pub fn leave(&mut self, depth: usize) {
        while let Some((_, key)) = self.owners.pop_if(|(owner, _)| *owner > depth) {
            self.values.entry(key).or_default().pop();
        }
    }

    fn iter(&self) -> impl Iterator<Item = (NodeName<'_>, &str)> {
        self.values.iter().filter_map(|((namespace, local), values)| {
            let (prefix, text) = values.last()?;
            Some((NodeName { namespace, prefix, local }, text.as_str()))
        })
    }
}

/// The type that the value of `xsi:type` names (`cvc-resolve-instance`).
pub(super) fn named_type(setting: Setting<'_>, value: &str) -> Option<TypeId> {
    let (schema, (prefix, local)) = (setting.schema, split_qname(value.trim_matches(is_space))?);
    let namespace = schema.names.find_namespace(setting.reader.resolve(prefix)?);
    schema.globals.types.get(&known_name(schema, namespace, local).name?).copied()
}

/// Whether the type that `xsi:type` names is validly substitutable for the selected one.
pub(super) fn overrides(
    schema: &Components,
    named: TypeId,
    selected: TypeId,
    element: ElementId,
) -> bool {
    schema.derives(named, selected, schema[element].block.union(blocked_by_type(schema, selected)))
}

fn blocked_by_type(schema: &Components, ty: TypeId) -> Methods {
    schema[ty].complex().map_or(Methods::NONE, |complex| complex.block)
}

impl Validator<'_> {
    /// `None` after an error that leaves no type to judge the content by.
    pub fn governing_type(
        &mut self,
        element: Option<ElementId>,
        local_type: Option<TypeId>,
        xsi_type: Option<Attribute<'_>>,
    ) -> Option<TypeId> {
        let mut ty = match element {
            Some(element) => self.selected_type(element),
            None => TypeId::ANY,
        };
        if let Some(attribute) = xsi_type {
            let named = self.resolve_type(attribute, element)?;
            if let Some(element) = element {
                self.check_override(attribute, named, ty, element);
            }
            ty = named;
        } else if element.is_none() {
            ty = local_type.unwrap_or(ty);
        }
        if let Some(local_type) = local_type {
            self.check_consistency(ty, local_type, None);
        }
        if self.schema[ty].complex().is_some_and(|complex| complex.is_abstract) {
            self.flaw(self.abstract_type(ty));
            return None;
        }
        if ty == TypeId::builtin(Builtin::Error) {
            self.flaw(self.error_type(element));
            return None;
        }
        Some(ty)
    }

    /// The type of the first alternative whose test holds. A test that fails to evaluate does not.
    fn selected_type(&mut self, element: ElementId) -> TypeId {
        let declaration = &self.schema[element];
        if declaration.alternatives.is_empty() {
            return declaration.ty;
        }
        let mut tree = self.state.recorder.borrow_tree();
        let node = self.build_probe(&mut tree, element);
        let mut selected = declaration.ty;
        for alternative in &declaration.alternatives {
            let run =
                |test: &Test| test.expression.test(Some((&tree, node)), None, &self.budget.dynamic);
            match alternative.test.as_ref().map_or(Ok(true), run) {
                Ok(true) => selected = alternative.ty,
                Ok(false) | Err(EvaluationError::Dynamic { .. }) => continue,
                Err(EvaluationError::Limit(limit)) => {
                    self.budget.pass(limit, alternative.origin.head)
                }
            }
            break;
        }
        self.state.recorder.return_tree(tree);
        selected
    }

    /// The element as alternatives see it: untyped and empty, with its inherited attributes.
    fn build_probe(&self, tree: &mut Tree, element: ElementId) -> NodeId {
        let reader = self.reader;
        tree.start_element(self.node_name());
        let mut tests = self.schema[element].alternatives.iter().flat_map(|it| &it.test);
        if tests.any(|test| test.expression.needs().namespaces) {
            reader.bindings().for_each(|(prefix, uri)| tree.declare(prefix, uri));
        }
        for attribute in reader.attributes() {
            tree.attribute(node_name(attribute), attribute.value());
        }
        for (name, text) in self.state.inherited.iter() {
            let hides = |own: Attribute<'_>| {
                own.local_name() == name.local && own.namespace() == name.namespace
            };
            if !reader.attributes().any(hides) {
                tree.attribute(name, text);
            }
        }
        tree.end_element(Typed::Untyped)
    }

    fn resolve_type(
        &mut self,
        attribute: Attribute<'_>,
        element: Option<ElementId>,
    ) -> Option<TypeId> {
        let named = named_type(self.setting(), attribute.value());
        if named.is_none() {
            let (why, help) = self.why_no_type(attribute.value().trim_matches(is_space));
            let message = format!("{} names no type: {why}", quoted(attribute.name()));
            let problem = Problem::new("cvc-elt", attribute.value_span(), message).with_help(help);
            let broken = element.map_or(Component::Schema, Component::Element);
            self.flaw(problem.breaking(broken).in_attribute(attribute.name()));
        }
        named
    }

    /// The reason, and advice.
    fn why_no_type(&self, written: &str) -> (String, Option<String>) {
        let Some((prefix, local)) = split_qname(written) else {
            return (format!("{} is not a qualified name", quoted(written)), None);
        };
        let Some(uri) = self.reader.resolve(prefix) else {
            let help = format!("declare it with {}", quoted(&format!("xmlns:{prefix}=\"…\"")));
            return (format!("the prefix {} is not declared", quoted(prefix)), Some(help));
        };
        let miss = self.near_miss(uri, local, self.schema.globals.types.keys().copied());
        (format!("the schema has no type {}", quoted(written)), miss.map(|miss| miss.help))
    }

    fn check_override(
        &mut self,
        attribute: Attribute<'_>,
        named: TypeId,
        selected: TypeId,
        element: ElementId,
    ) {
        let schema = self.schema;
        if overrides(schema, named, selected, element) {
            return;
        }
        let by_type = blocked_by_type(schema, selected);
        let name = quoted(self.reader.name());
        let base = schema[selected]
            .name
            .map_or("the element's own type".into(), |_| schema.show_type(selected));
        let (why, broken) = if !schema.derives(named, selected, Methods::NONE) {
            (format!("it is not derived from {base}"), Component::Element(element))
        } else {
            let (blocker, blocked, broken) = match schema.derives(named, selected, by_type) {
                true => {
                    ("the element".to_owned(), schema[element].block, Component::Element(element))
                }
                false => (base, by_type, Component::Type(selected)),
            };
            let is_cause = |method: &Method| {
                blocked.contains(*method)
                    && !schema.derives(named, selected, Methods::NONE.with(*method))
            };
            let method = Some(Method::Extension).filter(is_cause).unwrap_or(Method::Restriction);
            (format!("{blocker} blocks derivation by {}", method.name()), broken)
        };
        let message = format!("element {name} cannot have {}: {why}", schema.show_type(named));
        let problem = Problem::new("cvc-elt", attribute.value_span(), message);
        self.flaw(problem.breaking(broken).in_attribute(attribute.name()));
    }

    /// XSD 1.1's `cvc-complex-type`, clause 5: what a wildcard lets in must agree with what the
    /// parent's type declares under the same name.
    pub fn check_consistency(
        &mut self,
        ty: TypeId,
        local_type: TypeId,
        attribute: Option<Attribute<'_>>,
    ) {
        if self.schema.derives(ty, local_type, Methods::NONE) {
            return;
        }
        let (kind, name, at) = match attribute {
            Some(attribute) => ("attribute", attribute.name(), attribute.name_span()),
            None => ("element", self.reader.name(), self.reader.name_span()),
        };
        let message = format!(
            "{kind} {} matches a wildcard and has {}, but its parent's type gives that name {}",
            quoted(name),
            self.schema.show_type(ty),
            self.schema.show_type(local_type),
        );
        let problem = Problem::new("cvc-complex-type", at, message);
        let problem = problem.in_attribute(attribute.map(Attribute::name));
        self.flaw(problem.breaking(Component::Type(self.frame().ty)));
    }
}
