//! Makes components from definitions.
//!
//! Every top-level definition first gets a blank component, so that most references need only
//! its number. A definition is filled in before another only where that one is made from it: a
//! base, item or member type, a group, the head of a substitution group.

mod attribute;
mod attribute_set;
mod builtin;
mod complex_type;
mod element;
mod element_content;
mod expression;
mod identity;
mod particle;
mod placeholder;
mod reference;
mod selector;
mod simple_type;
mod top_level;
mod unresolved;
mod wildcard;

use rustc_hash::{FxHashMap, FxHashSet};

use super::compose::{DefinitionSite, Definitions, Documents, Unit};
use crate::diagnostic::{Fault, Span};
use crate::model::{self, Form, Meta, Method, Methods, Text};
use crate::names::{NameId, NamespaceId, XsdVersion};
use crate::schema::{
    AttributeGroupId, Components, ElementId, GroupId, Origin, Parent, TypeId, ValueConstraint,
};

/// What the rules need to know besides the components.
#[derive(Debug, Default)]
pub(super) struct RuleInput {
    /// Components that lack a part because of a fault that has been reported.
    pub damaged: FxHashSet<Parent>,
    /// Redefined groups that don't refer to their original, and so must restrict it.
    pub restricted_groups: Vec<GroupId>,
    /// The same for attribute groups, each with its original.
    pub restricted_attribute_groups: Vec<(AttributeGroupId, AttributeGroupId)>,
}

/// Where the construct being built stands.
#[derive(Clone, Copy, Debug)]
struct Context {
    /// The top-level definition around it.
    definition: usize,
    site: DefinitionSite,
    /// The nearest component around it.
    parent: Parent,
    /// The nearest complex type around it restricts something other than `xs:anyType`.
    in_restriction: bool,
}

impl Context {
    fn inside(self, parent: Parent) -> Context {
        Context { parent, ..self }
    }
}

struct Builder<'a, 's> {
    documents: &'a Documents,
    definitions: &'a Definitions<'a>,
    schema: &'s mut Components,
    faults: &'s mut Vec<Fault>,
    built: RuleInput,
    /// One for each definition.
    states: Vec<top_level::DefinitionState>,
    /// How many definitions are being filled in, each for the one before.
    depth: usize,
    /// Nothing is derived from an anonymous complex type, so it can wait. That keeps a group
    /// that recurs inside one of its elements from looking circular.
    anonymous: Vec<(TypeId, &'a model::ComplexType, Context)>,
    attribute_groups: FxHashMap<AttributeGroupId, attribute_set::StatedAttributeGroup>,
    attributes_gathered: usize,
    /// Identity constraints that name another, which may be defined in any element.
    constraint_references: Vec<(ElementId, identity::ConstraintReference<'a>, Context)>,
    unresolved: unresolved::ReportedSoFar,
    placeholders: placeholder::Placeholders,
}

pub(super) fn build(
    documents: &Documents,
    definitions: &Definitions,
    schema: &mut Components,
    faults: &mut Vec<Fault>,
) -> RuleInput {
    builtin::add(schema);
    let mut builder = Builder {
        documents,
        definitions,
        schema,
        faults,
        built: RuleInput::default(),
        states: Vec::new(),
        depth: 0,
        anonymous: Vec::new(),
        attribute_groups: FxHashMap::default(),
        attributes_gathered: 0,
        constraint_references: Vec::new(),
        unresolved: unresolved::ReportedSoFar::default(),
        placeholders: placeholder::Placeholders::default(),
    };
    builder.reserve_definitions();
    for definition in 0..definitions.list.len() {
        builder.fill_definition(definition);
        while let Some((id, ty, cx)) = builder.anonymous.pop() {
            builder.complex_type(id, ty, cx);
        }
    }
    builder.finish_attribute_groups();
    builder.resolve_constraint_references();
    builder.check_document_defaults();
    builder.disable_incomplete();
    builder.built
}

impl<'a> Builder<'a, '_> {
    fn unit(&self, cx: Context) -> &'a Unit {
        &self.documents.units[cx.site.unit]
    }

    fn is_1_0(&self) -> bool {
        self.schema.version == XsdVersion::V1_0
    }

    fn error(&mut self, code: &'static str, span: Span, message: impl Into<String>) {
        self.faults.push(Fault::error(code, span, message));
    }

    /// Reports an error that leaves the meaning clear.
    fn forgivable_error(&mut self, code: &'static str, span: Span, message: impl Into<String>) {
        self.faults.push(Fault::error(code, span, message).forgivable());
    }

    /// Reports a fault that leaves the component around it incomplete, so is never forgivable.
    fn damage(&mut self, fault: Fault, cx: Context) {
        self.faults.push(fault);
        self.built.damaged.insert(cx.parent);
    }

    fn is_damaged(&self, component: Parent) -> bool {
        self.built.damaged.contains(&component)
    }

    /// The name of a local element or attribute (`src-element` 4, `src-attribute` 6).
    fn local_name(
        &mut self,
        code: &'static str,
        name: &Text,
        (form, default_form): (Option<Form>, Form),
        stated: Option<&Text>,
        cx: Context,
    ) -> NameId {
        let own = self.unit(cx).namespace;
        let namespace = match (stated, form.unwrap_or(default_form)) {
            (Some(uri), _) => self.schema.names.intern_namespace(&uri.value),
            (None, Form::Qualified) => own,
            (None, Form::Unqualified) => NamespaceId::NONE,
        };
        if let Some(uri) = stated {
            if form.is_some() {
                self.error(code, uri.span, "a declaration can't have both a form and a namespace");
            } else if (namespace != own || own == NamespaceId::NONE) && !cx.in_restriction {
                let message = "only the restriction of a complex type can declare a name in \
                               another namespace";
                self.error(code, uri.span, message);
            }
        }
        self.schema.names.intern(namespace, &name.value)
    }
}

fn origin(meta: &Meta, name: Option<&Text>) -> Origin {
    Origin {
        span: meta.span,
        head: name.map_or(meta.head, |name| name.span.or(meta.head)),
        annotations: meta.annotation.iter().cloned().collect(),
        message: meta.message().map(Into::into),
    }
}

/// The stated or default `block` or `final`, cut down to the methods that apply.
fn methods(stated: Option<Methods>, default: Methods, applicable: &[Method]) -> Methods {
    stated.unwrap_or(default).intersection(applicable.iter().copied().collect())
}

/// Its value is worked out by the rules, once all types are there.
fn value_constraint(
    stated: Option<&model::ValueConstraint>,
    meta: &Meta,
) -> Option<Box<ValueConstraint>> {
    let model::ValueConstraint { fixed, text } = stated?;
    Some(Box::new(ValueConstraint {
        fixed: *fixed,
        text: text.value.clone(),
        span: text.span.or(meta.head),
        scope: meta.scope.clone(),
        value: None,
    }))
}
