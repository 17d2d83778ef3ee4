//! Attribute declarations and uses.

use super::{Builder, Context, origin, value_constraint};
use crate::datatype::Builtin;
use crate::diagnostic::Fault;
use crate::model::{self, AttributeRef, SymbolSpace, Usage};
use crate::names::{NameId, NamespaceId};
use crate::schema::{
    AttributeDeclaration, AttributeId, AttributeUse, AttributeUseId, Origin, Parent, TypeId,
};

/// What an attribute in a type or group comes to.
pub(super) enum StatedAttribute {
    Use(AttributeUseId),
    Prohibited(NameId),
}

impl<'a> Builder<'a, '_> {
    pub(super) fn blank_attribute(
        &mut self,
        origin: Origin,
        name: NameId,
        parent: Parent,
    ) -> AttributeId {
        let ty = TypeId::builtin(Builtin::AnySimpleType);
        let (value, inheritable) = (None, false);
        let blank = AttributeDeclaration { origin, parent, name, ty, value, inheritable };
        self.schema.attributes.push(blank)
    }

    pub(super) fn global_attribute(
        &mut self,
        id: AttributeId,
        attribute: &'a model::Attribute,
        cx: Context,
    ) {
        self.attribute(id, attribute, cx);
        self.schema[id].value = value_constraint(attribute.value.as_ref(), &attribute.meta);
    }

    fn attribute(&mut self, id: AttributeId, attribute: &'a model::Attribute, cx: Context) {
        let (name, span) = (self.schema[id].name, attribute.name.span);
        if attribute.name.value == "xmlns" {
            let message = "`xmlns` declares a namespace, and can't be declared as an attribute";
            self.error("no-xmlns", span, message);
        }
        if self.schema.names.namespace(name) == NamespaceId::XSI {
            self.error("no-xsi", span, "no attribute can be declared in the `xsi` namespace");
        }
        let ty = self.simple_type_use(&attribute.ty, "src-attribute", "an attribute's type", cx);
        let declaration = &mut self.schema[id];
        declaration.ty = ty.unwrap_or(declaration.ty);
        declaration.inheritable = attribute.inheritable.unwrap_or(false);
    }

    pub(super) fn local_attribute(
        &mut self,
        attribute: &'a model::Attribute,
        cx: Context,
    ) -> StatedAttribute {
        let model::Attribute { meta, name, value, usage, inheritable, .. } = attribute;
        let forms = (attribute.form, self.unit(cx).model.attribute_form);
        let stated = attribute.target_namespace.as_ref();
        let expanded = self.local_name("src-attribute", name, forms, stated, cx);
        let origin = origin(meta, Some(name));
        let id = self.blank_attribute(origin.clone(), expanded, cx.parent);
        self.attribute(id, attribute, cx.inside(Parent::Attribute(id)));
        self.attribute_use(
            *usage,
            AttributeUse {
                origin,
                parent: cx.parent,
                declaration: id,
                required: *usage == Usage::Required,
                value: value_constraint(value.as_ref(), meta),
                inheritable: inheritable.unwrap_or(false),
            },
        )
    }

    pub(super) fn attribute_ref(
        &mut self,
        reference: &AttributeRef,
        cx: Context,
    ) -> Option<StatedAttribute> {
        let AttributeRef { meta, target, value, usage, inheritable } = reference;
        let declaration = match self.find(SymbolSpace::Attribute, target, cx) {
            Some(found) => {
                // What damages the declaration does not keep its users from doing without it.
                let inside = cx.inside(Parent::Attribute(AttributeId(found.id)));
                AttributeId(self.complete(found, target, inside)?)
            }
            None => self.placeholder_attribute(target, cx),
        };
        Some(self.attribute_use(
            *usage,
            AttributeUse {
                origin: Origin { head: target.span, ..origin(meta, None) },
                parent: cx.parent,
                declaration,
                required: *usage == Usage::Required,
                value: value_constraint(value.as_ref(), meta),
                inheritable: inheritable.unwrap_or(self.schema[declaration].inheritable),
            },
        ))
    }

    /// `src-attribute` 2 and 5
    fn attribute_use(&mut self, usage: Usage, attribute: AttributeUse) -> StatedAttribute {
        if let Some(value) = &attribute.value {
            let fault =
                |message: &str| Fault::error("src-attribute", value.span, message).forgivable();
            match usage {
                Usage::Required if !value.fixed => self.faults.push(
                    fault("a required attribute can't have a default")
                        .with_help("make it optional, or leave the default out"),
                ),
                Usage::Prohibited if !value.fixed || !self.is_1_0() => {
                    self.faults.push(fault("a prohibited attribute can't have a value"));
                }
                _ => {}
            }
        }
        match usage {
            Usage::Prohibited => {
                StatedAttribute::Prohibited(self.schema[attribute.declaration].name)
            }
            _ => StatedAttribute::Use(self.schema.attribute_uses.push(attribute)),
        }
    }
}
