//! The constraints that can be checked only when all components are there.

mod attribute_restriction;
mod local_types;
mod restriction;
mod substitution;
mod values;

use super::build::RuleInput;
use crate::datatype::Builtin;
use crate::diagnostic::Fault;
use crate::model::{Method, Methods};
use crate::names::XsdVersion;
use crate::schema::{AttributeSet, Components, ElementId, Parent, TypeId, content};

pub(super) fn check(schema: &mut Components, built: &RuleInput, faults: &mut Vec<Fault>) {
    values::resolve(schema, built, faults);
    substitution::form_groups(schema, faults);
    let mut rules = Rules { schema, built, faults, models: content::Checker::new(schema) };
    for id in schema.elements.ids() {
        rules.element(id);
    }
    for id in schema.types.ids().filter(|id| !id.is_builtin()) {
        rules.complex_type(id);
    }
    for (_, group) in schema.attribute_groups.iter() {
        rules.one_id_attribute(&group.attributes, "ag-props-correct");
    }
    if built.damaged.is_empty() {
        rules.models.check_unused_groups(rules.faults);
    }
    rules.redefinitions();
}

struct Rules<'s> {
    schema: &'s Components,
    built: &'s RuleInput,
    faults: &'s mut Vec<Fault>,
    models: content::Checker<'s>,
}

impl Rules<'_> {
    fn is_sound_type(&self, ty: TypeId) -> bool {
        !self.built.damaged.contains(&Parent::Type(ty))
    }

    fn is_sound_element(&self, element: ElementId) -> bool {
        !self.built.damaged.contains(&Parent::Element(element))
            && self.is_sound_type(self.schema[element].ty)
    }

    /// `e-props-correct` 4 and 7
    fn element(&mut self, id: ElementId) {
        let (schema, element) = (self.schema, &self.schema[id]);
        if !self.is_sound_element(id) {
            return;
        }
        for &head in &element.heads {
            if self.is_sound_element(head) {
                self.faults.extend(substitution::check_member(schema, id, head));
            }
        }
        let blocked = schema[element.ty].complex().map_or(Methods::NONE, |it| it.block);
        for alternative in &element.alternatives {
            let ty = alternative.ty;
            if ty == TypeId::builtin(Builtin::Error)
                || !self.is_sound_type(ty)
                || schema.derives(ty, element.ty, element.block.union(blocked))
            {
                continue;
            }
            let message = format!(
                "the alternative has {}, which can't stand for the element's own, {}",
                schema.show_type(ty),
                schema.show_type(element.ty),
            );
            let fault = Fault::error("e-props-correct", alternative.origin.head, message);
            self.faults.push(
                fault.with_help("derive it from the element's type, in a way that is not blocked"),
            );
        }
    }

    fn complex_type(&mut self, id: TypeId) {
        let ty = &self.schema[id];
        let Some(complex) = ty.complex() else { return };
        if !self.is_sound_type(id) {
            return self.faults.extend(self.models.check_size(id).err());
        }
        self.one_id_attribute(&complex.attributes, "ct-props-correct");
        let before = self.faults.len();
        match self.has_sound_elements(id) {
            true => self.models.check_type(id, self.faults),
            false => self.faults.extend(self.models.check_shape(id).err()),
        }
        // The content model of a type that passed a limit is not safe to walk again.
        if self.faults[before..].iter().any(|fault| !fault.forgivable) || ty.base == TypeId::ANY {
            return;
        }
        let before = self.faults.len();
        if ty.method == Method::Restriction {
            self.restriction(id);
        }
        if self.faults.len() == before {
            self.local_types(id);
        }
    }

    fn has_sound_elements(&self, ty: TypeId) -> bool {
        self.built.damaged.is_empty()
            || self.schema.elements_in(ty).into_iter().all(|it| self.is_sound_element(it))
    }

    /// In XSD 1.0, `ct-props-correct` 5 and `ag-props-correct` 3.
    fn one_id_attribute(&mut self, attributes: &AttributeSet, code: &'static str) {
        let schema = self.schema;
        if schema.version != XsdVersion::V1_0 {
            return;
        }
        let uses = attributes.uses.iter().map(|&id| &schema[id]);
        let mut ids = uses.filter(|it| is_id(schema, schema[it.declaration].ty));
        if let (Some(first), Some(second)) = (ids.next(), ids.next()) {
            let message = "in XSD 1.0 an element can have only one attribute of type `xs:ID`";
            let fault = Fault::error(code, second.origin.head, message);
            self.faults.push(fault.with_related(first.origin.head, "the first").forgivable());
        }
    }
}

fn is_id(schema: &Components, ty: TypeId) -> bool {
    schema.ancestry(ty).any(|step| step == TypeId::builtin(Builtin::Id))
}
