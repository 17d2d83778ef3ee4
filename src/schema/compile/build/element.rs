//! Element declarations, with their type tables.

use super::{Builder, Context, methods, origin, value_constraint};
use crate::diagnostic::{Fault, Span};
use crate::model::{self, AnonymousType, Method, Methods, SymbolSpace, TypeUse, XPath};
use crate::names::NameId;
use crate::schema::{Alternative, ElementDeclaration, ElementId, Origin, Parent, TypeId};

impl<'a> Builder<'a, '_> {
    pub(super) fn blank_element(
        &mut self,
        origin: Origin,
        name: NameId,
        parent: Parent,
    ) -> ElementId {
        self.schema.elements.push(ElementDeclaration {
            origin,
            parent,
            name,
            ty: TypeId::ANY,
            alternatives: Vec::new(),
            value: None,
            nillable: false,
            is_abstract: false,
            block: Methods::NONE,
            final_: Methods::NONE,
            heads: Vec::new(),
            substitutes: Vec::new(),
            constraints: Vec::new(),
        })
    }

    pub(super) fn local_element(&mut self, element: &'a model::Element, cx: Context) -> ElementId {
        let forms = (element.form, self.unit(cx).model.element_form);
        let stated = element.target_namespace.as_ref();
        let name = self.local_name("src-element", &element.name, forms, stated, cx);
        let id = self.blank_element(origin(&element.meta, Some(&element.name)), name, cx.parent);
        self.element(id, element, cx.inside(Parent::Element(id)));
        id
    }

    pub(super) fn element(&mut self, id: ElementId, element: &'a model::Element, cx: Context) {
        use Method::{Extension, Restriction, Substitution};
        let (mut heads, mut inherited) = (Vec::new(), None);
        for name in &element.substitutes {
            let ty = match self.find(SymbolSpace::Element, name, cx) {
                Some(target) => {
                    let Some(head) = self.complete(target, name, cx).map(ElementId) else {
                        continue;
                    };
                    heads.push(head);
                    self.schema[head].ty
                }
                None => self.join_missing_head(id, name, cx),
            };
            inherited = inherited.or(Some(ty));
        }
        let ty = self.type_use(&element.ty, "src-element", cx).or(inherited).unwrap_or(TypeId::ANY);
        let alternatives = self.type_table(id, ty, &element.alternatives, cx);
        for constraint in &element.constraints {
            self.identity_constraint(id, constraint, cx);
        }
        let defaults = &self.unit(cx).model;
        let declaration = &mut self.schema[id];
        declaration.ty = ty;
        declaration.alternatives = alternatives;
        declaration.value = value_constraint(element.value.as_ref(), &element.meta);
        declaration.nillable = element.nillable;
        declaration.is_abstract = element.is_abstract;
        declaration.heads = heads;
        declaration.block =
            methods(element.block, defaults.block_default, &[Extension, Restriction, Substitution]);
        if declaration.parent == Parent::Schema {
            declaration.final_ =
                methods(element.final_, defaults.final_default, &[Extension, Restriction]);
        }
    }

    fn type_use(&mut self, ty: &'a TypeUse, code: &'static str, cx: Context) -> Option<TypeId> {
        match (&ty.name, ty.inline.first()) {
            (Some(name), None) => Some(match self.find(SymbolSpace::Type, name, cx) {
                Some(target) => TypeId(target.id),
                None => self.placeholder_type(name, cx),
            }),
            (Some(name), Some(_)) => self.two_types(code, name.span, cx),
            (None, Some(AnonymousType::Simple(simple))) => Some(self.anonymous_simple(simple, cx)),
            (None, Some(AnonymousType::Complex(complex))) => {
                let id = self.blank_complex(origin(&complex.meta, None), None, cx.parent);
                self.anonymous.push((id, complex, cx.inside(Parent::Type(id))));
                Some(id)
            }
            (None, None) => None,
        }
    }

    pub(super) fn two_types(
        &mut self,
        code: &'static str,
        at: Span,
        cx: Context,
    ) -> Option<TypeId> {
        let fault = Fault::error(code, at, model::TWO_TYPES);
        self.damage(fault.with_help("keep one of the two"), cx);
        None
    }

    fn type_table(
        &mut self,
        element: ElementId,
        declared: TypeId,
        stated: &'a [model::Alternative],
        cx: Context,
    ) -> Vec<Alternative> {
        let mut table = Vec::new();
        for (index, alternative) in stated.iter().enumerate() {
            let model::Alternative { meta, test, xpath_default_namespace, ty } = alternative;
            if test.is_none() && index + 1 < stated.len() {
                self.error("src-element", meta.head, "only the last alternative can have no test");
            }
            if ty.name.is_none() && ty.inline.is_empty() {
                self.error("src-ta", meta.head, "an alternative needs a type");
            }
            let inside = cx.inside(Parent::Alternative(element, index));
            let ty = self.type_use(ty, "src-ta", inside).unwrap_or(declared);
            let test = test.clone().and_then(|text| {
                let xpath = XPath { text, default_namespace: xpath_default_namespace.clone() };
                self.alternative_test(element, &xpath, meta, inside)
            });
            self.inherit_damage(inside.parent, cx);
            table.push(Alternative { origin: origin(meta, None), test, ty });
        }
        if table.last().is_some_and(|last| last.test.is_some()) {
            table.push(Alternative { origin: Origin::default(), test: None, ty: declared });
        }
        table
    }
}
