//! The components that can be explained, and what they are called.

use super::{DeclaredValue, Explainer};
use crate::components::definitions::{AttributeGroup, GroupDefinition, Notation};
use crate::components::{Attribute, Documentation, Element, Type, as_written};
use crate::names::{NameId, NamespaceId};
use crate::schema::{
    AttributeGroupId, AttributeId, ElementId, GroupId, NotationId, Origin, Parent, TypeId,
};
use crate::{Component, Schema};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Subject<'s> {
    Element(Element<'s>),
    Type(Type<'s>),
    Attribute(Attribute<'s>),
    Group(GroupDefinition<'s>),
    AttributeGroup(AttributeGroup<'s>),
    Notation(Notation<'s>),
}

/// Evaluates `$body` with `$view` bound to the view in a subject, whatever its type.
macro_rules! with_view {
    ($subject:expr, |$view:ident| $body:expr) => {
        match $subject {
            Subject::Element($view) => $body,
            Subject::Type($view) => $body,
            Subject::Attribute($view) => $body,
            Subject::Group($view) => $body,
            Subject::AttributeGroup($view) => $body,
            Subject::Notation($view) => $body,
        }
    };
}

impl<'s> Subject<'s> {
    /// What a sentence calls one.
    pub fn noun(self) -> &'static str {
        match self {
            Subject::Element(_) => "element",
            Subject::Type(ty) if ty.is_simple() => "simple type",
            Subject::Type(_) => "complex type",
            Subject::Attribute(_) => "attribute",
            Subject::Group(_) => "group",
            Subject::AttributeGroup(_) => "attribute group",
            Subject::Notation(_) => "notation",
        }
    }

    pub fn component(self) -> Component {
        with_view!(self, |view| view.component())
    }

    pub fn documentation(self) -> Vec<Documentation<'s>> {
        with_view!(self, |view| view.documentation().collect())
    }

    /// The type that it has, or is.
    pub fn type_definition(self) -> Option<Type<'s>> {
        match self {
            Subject::Element(element) => Some(element.type_definition()),
            Subject::Attribute(attribute) => Some(attribute.type_definition()),
            Subject::Type(ty) => Some(ty),
            _ => None,
        }
    }

    pub fn is_global(self) -> bool {
        match self {
            Subject::Element(element) => element.is_global(),
            Subject::Attribute(attribute) => attribute.is_global(),
            Subject::Type(ty) => ty.name().is_some(),
            _ => true,
        }
    }

    /// Words such as "abstract".
    pub fn qualifiers(self) -> Vec<&'static str> {
        let (is_abstract, is_nillable) = match self {
            Subject::Element(element) => (element.is_abstract(), element.is_nillable()),
            Subject::Type(ty) => (ty.is_abstract(), false),
            _ => (false, false),
        };
        is_abstract
            .then_some("abstract")
            .into_iter()
            .chain(is_nillable.then_some("nillable"))
            .collect()
    }

    pub fn value(self) -> Option<DeclaredValue<'s>> {
        match self {
            Subject::Element(it) => DeclaredValue::new(it.default_value(), it.fixed_value()),
            Subject::Attribute(it) => DeclaredValue::new(it.default_value(), it.fixed_value()),
            _ => None,
        }
    }
}

/// The component that a reader would say something was written in. An anonymous type stands for
/// its element or attribute, and what was redefined for its redefinition.
pub(super) fn holder(schema: &Schema, parent: Parent) -> Option<Subject<'_>> {
    let components = schema.components();
    let globals = &components.globals;
    Some(match parent {
        Parent::Schema => return None,
        Parent::Type(id) => return holder_of(schema, Type::new(schema, id)),
        Parent::Element(id) | Parent::Alternative(id, _) => {
            Subject::Element(Element::new(schema, id))
        }
        Parent::Attribute(id) => Subject::Attribute(Attribute::new(schema, id)),
        Parent::Group(id) => {
            let current = globals.groups.get(&components[id].name)?;
            Subject::Group(GroupDefinition::new(schema, *current))
        }
        Parent::AttributeGroup(id) => {
            let current = globals.attribute_groups.get(&components[id].name)?;
            Subject::AttributeGroup(AttributeGroup::new(schema, *current))
        }
    })
}

/// The same for what is written in a type. The type of an alternative stands for itself.
pub(super) fn holder_of<'s>(schema: &'s Schema, ty: Type<'s>) -> Option<Subject<'s>> {
    let mut id = TypeId::from(ty);
    loop {
        match schema.components()[id].parent {
            Parent::Schema | Parent::Alternative(..) => {
                return Some(Subject::Type(Type::new(schema, id)));
            }
            Parent::Type(outer) => id = outer,
            parent => return holder(schema, parent),
        }
    }
}

impl<'s> Explainer<'s> {
    /// Every global component that a document states, by kind and then as written.
    pub fn globals(&self) -> Vec<Subject<'s>> {
        let (schema, components) = (self.schema, self.schema.components());
        let globals = &components.globals;
        let groups = as_written(&globals.groups, |id| components[id].origin.span);
        let attribute_groups =
            as_written(&globals.attribute_groups, |id| components[id].origin.span);
        let notations = as_written(&globals.notations, |id| components[id].origin.span);
        (schema.elements().map(Subject::Element))
            .chain(schema.types().map(Subject::Type))
            .chain(schema.attributes().map(Subject::Attribute))
            .chain(groups.map(|id| Subject::Group(GroupDefinition::new(schema, id))))
            .chain(
                attribute_groups.map(|id| Subject::AttributeGroup(AttributeGroup::new(schema, id))),
            )
            .chain(notations.map(|id| Subject::Notation(Notation::new(schema, id))))
            .collect()
    }

    /// Where it was written.
    pub fn origin(&self, subject: Subject<'s>) -> &'s Origin {
        let schema = self.schema.components();
        match subject {
            Subject::Element(it) => &schema[ElementId::from(it)].origin,
            Subject::Type(it) => &schema[TypeId::from(it)].origin,
            Subject::Attribute(it) => &schema[AttributeId::from(it)].origin,
            Subject::Group(it) => &schema[GroupId::from(it)].origin,
            Subject::AttributeGroup(it) => &schema[AttributeGroupId::from(it)].origin,
            Subject::Notation(it) => &schema[NotationId::from(it)].origin,
        }
    }

    pub fn name(&self, subject: Subject<'s>) -> Option<NameId> {
        let schema = self.schema.components();
        Some(match subject {
            Subject::Element(it) => schema[ElementId::from(it)].name,
            Subject::Type(it) => it.name().and(schema[TypeId::from(it)].name)?,
            Subject::Attribute(it) => schema[AttributeId::from(it)].name,
            Subject::Group(it) => schema[GroupId::from(it)].name,
            Subject::AttributeGroup(it) => schema[AttributeGroupId::from(it)].name,
            Subject::Notation(it) => schema[NotationId::from(it)].name,
        })
    }

    /// The component in which a local one is written.
    pub fn holder(&self, subject: Subject<'s>) -> Option<Subject<'s>> {
        let schema = self.schema.components();
        let parent = match subject {
            Subject::Element(it) => schema[ElementId::from(it)].parent,
            Subject::Type(it) => schema[TypeId::from(it)].parent,
            Subject::Attribute(it) => schema[AttributeId::from(it)].parent,
            _ => Parent::Schema,
        };
        holder(self.schema, parent)
    }

    /// The global component around it, then each local one down to itself.
    pub fn nesting(&self, subject: Subject<'s>) -> Vec<Subject<'s>> {
        let mut nesting: Vec<_> =
            std::iter::successors(Some(subject), |&it| self.holder(it)).collect();
        nesting.reverse();
        nesting
    }

    pub fn main_namespace(&self) -> NamespaceId {
        let first = self.schema.components().documents.first();
        first.map_or(NamespaceId::NONE, |document| document.target_namespace)
    }

    pub fn prefix(&self, namespace: NamespaceId) -> Option<&str> {
        self.prefixes.prefix(namespace)
    }

    /// Its name, with a prefix unless it is in the main namespace. An attribute in a namespace
    /// always has one, as it must in a document.
    pub fn label(&self, subject: Subject<'s>) -> String {
        let Some(name) = self.name(subject) else { return self.anonymous_label(subject) };
        let names = &self.schema.components().names;
        let namespace = names.namespace(name);
        let is_bare = namespace == self.main_namespace()
            && !matches!(subject, Subject::Attribute(_))
            && !self.origin(subject).span.is_none();
        match self.prefix(namespace).filter(|_| !is_bare) {
            Some(prefix) => [prefix, ":", names.local(name)].concat(),
            None => names.local(name).to_owned(),
        }
    }

    fn anonymous_label(&self, subject: Subject<'s>) -> String {
        match subject.type_definition().map(|ty| self.schema.components()[TypeId::from(ty)].parent)
        {
            Some(Parent::Alternative(_, index)) => format!("alternative-{}", index + 1),
            _ => "anonymous".to_owned(),
        }
    }

    /// Its label after those of the components around it: `Address/city`, `order/@id`.
    pub fn path(&self, subject: Subject<'s>) -> String {
        let step = |step| match step {
            Subject::Attribute(_) => format!("@{}", self.label(step)),
            _ => self.label(step),
        };
        if subject.is_global() {
            return step(subject);
        }
        self.nesting(subject).into_iter().map(step).collect::<Vec<_>>().join("/")
    }
}
