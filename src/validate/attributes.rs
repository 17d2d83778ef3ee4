//! The attributes of an element against its type (`cvc-complex-type`, `cvc-attribute`, `cvc-au`).

use smallvec::SmallVec;

use super::Validator;
use super::element::known_name;
use super::frame::{Holds, Recorded};
use super::plan::{Plan, is_id};
use super::report::{Component, Problem};
use super::values::{Fixed, Outcome, Subject};
use super::wording::{prefix_for, show_namespace};
use crate::diagnostic::{one_of, quoted};
use crate::model::Process;
use crate::names::{NameId, NamespaceId, Scope, XsdVersion};
use crate::schema::content::ChildName;
use crate::schema::{AttributeId, AttributeUseId, Components, TypeId, WildcardId};
use crate::xml::Attribute;
use crate::xpath::NodeName;

/// An attribute after validation, written or defaulted, as keys, assertions and alternatives see it.
pub(super) struct Item<'v> {
    pub name: ChildName,
    pub text: &'v str,
    /// For a default, the prefixes in force where the schema states it.
    pub scope: Option<&'v Scope>,
    pub assessed: Assessed,
    pub is_inheritable: bool,
}

pub(super) type Items<'v> = SmallVec<[Item<'v>; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Assessed {
    Valid(TypeId),
    Invalid,
    /// A lax wildcard let it in, and it has no declaration.
    Undeclared,
    Skipped,
}

pub(super) fn node_name(attribute: Attribute<'_>) -> NodeName<'_> {
    let (namespace, prefix) = (attribute.namespace(), attribute.prefix());
    NodeName { namespace, prefix, local: attribute.local_name() }
}

/// Whether a wildcard lets an attribute in (`cvc-wildcard`).
pub(super) fn admits(schema: &Components, wildcard: WildcardId, name: ChildName) -> bool {
    let allowed = &schema[wildcard].allowed;
    let is_excluded = |name: NameId| {
        allowed.not_names.contains(&name)
            || (allowed.not_defined && schema.globals.attributes.contains_key(&name))
    };
    allowed.allows_namespace(name.namespace) && !name.name.is_some_and(is_excluded)
}

/// The four attributes that every element may have.
fn is_built_in(attribute: Attribute<'_>) -> bool {
    const NAMES: [&str; 4] = ["type", "nil", "schemaLocation", "noNamespaceSchemaLocation"];
    attribute.namespace_id() == Some(NamespaceId::XSI) && NAMES.contains(&attribute.local_name())
}

impl<'v> Validator<'v> {
    /// Checks the attributes of the element that has just started, and lists them in `items`.
    pub fn check_attributes(&mut self, mut items: Option<&mut Items<'v>>) {
        let frame = self.frame();
        let is_skipped = frame.holds == Holds::Skipped;
        if is_skipped && frame.recorded == Recorded::No {
            return;
        }
        let plan = self.plans.get(self.schema, frame.ty);
        self.state.present.clear();
        self.state.present.resize(plan.uses.len(), false);
        let (mut required, mut wild_ids) = (0, 0);
        for attribute in self.reader.attributes() {
            let name = known_name(self.schema, attribute.namespace_id(), attribute.local_name());
            let (assessed, is_inheritable) = match name.name.and_then(|name| plan.position(name)) {
                _ if is_skipped => (Assessed::Skipped, false),
                Some(position) => {
                    let (_, id) = plan.uses[position];
                    self.state.present[position] = true;
                    required += usize::from(self.schema[id].required);
                    (self.check_use(id, attribute), self.schema[id].inheritable)
                }
                None => self.check_unlisted(plan, name, attribute, &mut wild_ids),
            };
            if let Some(items) = &mut items {
                let text = attribute.value();
                items.push(Item { name, text, scope: None, assessed, is_inheritable });
            }
        }
        if required < plan.required || plan.has_active_default || items.is_some() {
            self.check_absent(plan, items);
        }
    }

    /// Pairs the items of the current element with their names. A default has the schema's.
    pub fn with_names<'i>(
        &self,
        items: &'i [Item<'v>],
    ) -> impl Iterator<Item = (NodeName<'v>, &'i Item<'v>)> + use<'v, 'i> {
        let (schema, reader) = (self.schema, self.reader);
        let mut written = reader.attributes().map(node_name);
        items.iter().filter_map(move |item| {
            let name = written.next().or_else(|| {
                let (namespace, local) = schema.names.expand(item.name.name?);
                let prefix = prefix_for(reader, namespace, false).unwrap_or_default();
                Some(NodeName { namespace, prefix, local })
            });
            Some((name?, item))
        })
    }

    fn check_use(&mut self, id: AttributeUseId, attribute: Attribute<'_>) -> Assessed {
        let attribute_use = &self.schema[id];
        let own = attribute_use.value.as_deref();
        let fixed = Fixed::of(own, "cvc-au", Component::AttributeUse(id));
        self.check_declared(attribute_use.declaration, fixed, attribute)
    }

    fn check_declared(
        &mut self,
        id: AttributeId,
        fixed: Option<Fixed<'v>>,
        attribute: Attribute<'_>,
    ) -> Assessed {
        let declaration = &self.schema[id];
        let own = declaration.value.as_deref();
        let fixed = fixed.or(Fixed::of(own, "cvc-attribute", Component::Attribute(id)));
        let subject = Subject {
            text: attribute.value(),
            span: Some(attribute.value_span()),
            attribute: Some(attribute.name()),
            scope: None,
            owner: Component::Attribute(id),
        };
        match self.check_value(declaration.ty, &subject, fixed, false) {
            Outcome::Invalid => Assessed::Invalid,
            _ => Assessed::Valid(declaration.ty),
        }
    }

    /// An attribute that the type has no use for. Tells also whether it is inheritable.
    fn check_unlisted(
        &mut self,
        plan: &Plan,
        name: ChildName,
        attribute: Attribute<'_>,
        wild_ids: &mut usize,
    ) -> (Assessed, bool) {
        let schema = self.schema;
        let global = name.name.and_then(|name| schema.globals.attributes.get(&name)).copied();
        let process = match plan.wildcard.filter(|&wildcard| admits(schema, wildcard, name)) {
            _ if is_built_in(attribute) => Process::Lax,
            Some(wildcard) => schema[wildcard].process,
            None => {
                self.refuse_attribute(plan, attribute);
                return (Assessed::Invalid, false);
            }
        };
        let id = match (process, global) {
            (Process::Skip, _) => return (Assessed::Skipped, false),
            (Process::Lax, None) => return (Assessed::Undeclared, false),
            (Process::Strict, None) => {
                self.flaw(self.undeclared_attribute(plan, attribute));
                return (Assessed::Invalid, false);
            }
            (_, Some(id)) => id,
        };
        if schema.version >= XsdVersion::V1_1 {
            if let Some(local_type) = self.local_attribute_type(schema[id].name) {
                self.check_consistency(schema[id].ty, local_type, Some(attribute));
            }
        } else if is_id(schema, schema[id].ty) {
            *wild_ids += 1;
            self.check_wild_id(plan, attribute, *wild_ids);
        }
        (self.check_declared(id, None, attribute), schema[id].inheritable)
    }

    /// The type that the bases of the element's type give to an attribute.
    fn local_attribute_type(&self, name: NameId) -> Option<TypeId> {
        let schema = self.schema;
        schema.ancestry(self.frame().ty).find_map(|ty| {
            let plan = self.plans.get(schema, ty);
            Some(schema[schema[plan.uses[plan.position(name)?].1].declaration].ty)
        })
    }

    /// In XSD 1.0 an element has at most one ID attribute, even by way of a wildcard.
    fn check_wild_id(&mut self, plan: &Plan, attribute: Attribute<'_>, count: usize) {
        let schema = self.schema;
        let mut types = plan.uses.iter().map(|&(_, id)| schema[schema[id].declaration].ty);
        if count > 1 || types.any(|ty| is_id(schema, ty)) {
            let complaint = "would give the element a second ID attribute, which XSD 1.0 forbids";
            self.flaw(self.attribute_problem(attribute, complaint));
        }
    }

    /// Reports required attributes that the tag lacks, and supplies the defaults of others.
    fn check_absent(&mut self, plan: &Plan, mut items: Option<&mut Items<'v>>) {
        let schema = self.schema;
        for (position, &(name, id)) in plan.uses.iter().enumerate() {
            if self.state.present[position] {
                continue;
            }
            if schema[id].required {
                self.flaw(self.missing_attribute(id));
                continue;
            }
            let namespace = schema.names.namespace(name);
            let default = schema.effective_value(id).filter(|_| namespace != NamespaceId::XSI);
            let Some(default) = default else { continue };
            let local = schema.names.local(name);
            let (text, scope) = (default.text.as_str(), Some(&default.scope));
            let owner = Component::AttributeUse(id);
            let subject = Subject { text, span: None, attribute: Some(local), scope, owner };
            let ty = schema[schema[id].declaration].ty;
            let assessed = match self.check_value(ty, &subject, None, false) {
                Outcome::Invalid => Assessed::Invalid,
                _ => Assessed::Valid(ty),
            };
            if let Some(items) = &mut items {
                items.push(Item {
                    name: ChildName { namespace: Some(namespace), name: Some(name) },
                    text,
                    scope,
                    assessed,
                    is_inheritable: schema[id].inheritable,
                });
            }
        }
    }
}

/// The words of errors.
impl Validator<'_> {
    fn attribute_problem(&self, attribute: Attribute<'_>, complaint: &str) -> Problem {
        let ty = self.frame().ty;
        let code = if self.schema[ty].simple().is_some() { "cvc-type" } else { "cvc-complex-type" };
        let message = format!("attribute {} {complaint}", quoted(attribute.name()));
        Problem::new(code, attribute.name_span(), message)
            .breaking(Component::Type(ty))
            .in_attribute(attribute.name())
    }

    #[cold]
    fn refuse_attribute(&mut self, plan: &Plan, attribute: Attribute<'_>) {
        let names = || plan.uses.iter().map(|&(name, _)| name);
        let (namespace, local) = (attribute.namespace(), attribute.local_name());
        let miss = self.closest_name(namespace, local, names());
        let complaint = match miss {
            Some((meant, true)) => self.wrong_namespace(namespace, meant),
            _ => format!("is not allowed on element {}", quoted(self.reader.name())),
        };
        let is_in_range =
            |id: WildcardId| self.schema[id].allowed.allows_namespace(attribute.namespace_id());
        let help = match miss {
            Some((meant, is_namespace)) => {
                // The attribute that was meant is not also reported as missing.
                plan.position(meant).into_iter().for_each(|at| self.state.present[at] = true);
                let uri = self.schema.names.expand(meant).0;
                match is_namespace
                    && !uri.is_empty()
                    && prefix_for(self.reader, uri, false).is_none()
                {
                    true => "an attribute needs a prefix to be in a namespace".to_owned(),
                    false => format!("did you mean {}?", self.spell_attribute(meant)),
                }
            }
            None if plan.wildcard.is_some_and(is_in_range) => {
                "the wildcard excludes this name".to_owned()
            }
            None if self.has_child_named(local) => {
                "it is a child element, not an attribute".to_owned()
            }
            None if plan.uses.is_empty() && plan.wildcard.is_none() => {
                "this element takes no attributes".to_owned()
            }
            None => {
                let allowed = plan.wildcard.map(|wildcard| &self.schema[wildcard].allowed);
                let others = allowed.map(|it| format!("an attribute {}", self.show_namespaces(it)));
                let listed = names().map(|name| self.spell_attribute(name));
                format!("expected {}", one_of(listed.chain(others)))
            }
        };
        self.flaw(self.attribute_problem(attribute, &complaint).with_help(help));
    }

    /// Whether the current element's content model has an element of this local name.
    fn has_child_named(&self, local: &str) -> bool {
        let (schema, ty) = (self.schema, self.frame().ty);
        schema.elements_in(ty).into_iter().any(|it| schema.names.local(schema[it].name) == local)
    }

    fn undeclared_attribute(&self, plan: &Plan, attribute: Attribute<'_>) -> Problem {
        let globals = self.schema.globals.attributes.keys().copied();
        let names = plan.uses.iter().map(|&(name, _)| name).chain(globals);
        let miss = self.closest_name(attribute.namespace(), attribute.local_name(), names);
        let help = miss.map(|(meant, _)| format!("did you mean {}?", self.spell_attribute(meant)));
        let complaint = "is not declared, and the wildcard it matches is strict";
        let problem = self.attribute_problem(attribute, complaint).with_help(help);
        plan.wildcard.into_iter().fold(problem, |it, id| it.breaking(Component::Wildcard(id)))
    }

    fn missing_attribute(&self, id: AttributeUseId) -> Problem {
        let (element, name) = (quoted(self.reader.name()), self.schema.use_name(id));
        let message = format!(
            "element {element} lacks the required attribute {}",
            self.spell_attribute(name)
        );
        let (uri, _) = self.schema.names.expand(name);
        let is_unbound = !uri.is_empty() && prefix_for(self.reader, uri, false).is_none();
        let help = format!("it needs a prefix for {}", show_namespace(uri));
        Problem::new("cvc-complex-type", self.reader.name_span(), message)
            .breaking(Component::AttributeUse(id))
            .with_help(is_unbound.then_some(help))
    }
}
