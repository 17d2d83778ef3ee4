//! Complex types: their base, and simple content.

use super::{Builder, Context, methods};
use crate::diagnostic::Fault;
use crate::model::{self, ComplexDerivation, Method, Methods, SimpleContent, SymbolSpace};
use crate::names::NameId;
use crate::schema::content::is_emptiable;
use crate::schema::{Content, Origin, Parent, TypeDefinition, TypeId, TypeKind};

impl<'a> Builder<'a, '_> {
    pub(super) fn blank_complex(
        &mut self,
        origin: Origin,
        name: Option<NameId>,
        parent: Parent,
    ) -> TypeId {
        self.schema.types.push(TypeDefinition {
            origin,
            parent,
            name,
            base: TypeId::ANY,
            method: Method::Restriction,
            final_: Methods::NONE,
            kind: TypeKind::Complex(Box::default()),
        })
    }

    pub(super) fn complex_type(&mut self, id: TypeId, ty: &'a model::ComplexType, cx: Context) {
        let derivation = ty.derivation.as_deref();
        let base = derivation.map_or(Some(TypeId::ANY), |it| self.derive(id, it, cx));
        let restricts = derivation.is_some_and(|it| it.method == Method::Restriction);
        let cx = Context { in_restriction: restricts && base != Some(TypeId::ANY), ..cx };
        let content = match derivation.and_then(|it| Some((it, it.simple.as_ref()?))) {
            Some((derivation, simple)) => {
                if ty.mixed && !self.is_1_0() {
                    let message = "in XSD 1.1 a type with simple content can't be `mixed`";
                    let fault = Fault::error("src-ct", ty.meta.head, message);
                    self.faults.push(
                        fault.with_help("leave `mixed` out: it changes nothing").forgivable(),
                    );
                }
                let text = base.and_then(|base| self.simple_content(base, derivation, simple, cx));
                text.map_or(Content::Empty, Content::Simple)
            }
            None => self.complex_content(id, ty, cx),
        };
        let attributes = self.type_attributes(id, ty, cx);
        let base = self.schema[self.schema[id].base].complex();
        let mut assertions = base.map(|base| base.assertions.clone()).unwrap_or_default();
        assertions
            .extend(ty.asserts.iter().filter_map(|it| self.assertion(id, &it.xpath, &it.meta, cx)));

        let (defaults, applicable) =
            (&self.unit(cx).model, [Method::Extension, Method::Restriction]);
        let definition = &mut self.schema[id];
        definition.final_ = methods(ty.final_, defaults.final_default, &applicable);
        if let TypeKind::Complex(complex) = &mut definition.kind {
            complex.is_abstract = ty.is_abstract;
            complex.block = methods(ty.block, defaults.block_default, &applicable);
            complex.attributes = attributes;
            complex.content = content;
            complex.assertions = assertions;
        }
    }

    /// Gives the type its base, if that is fit to be one.
    fn derive(
        &mut self,
        id: TypeId,
        derivation: &ComplexDerivation,
        cx: Context,
    ) -> Option<TypeId> {
        let ComplexDerivation { content_meta, meta, method, base: name, simple } = derivation;
        let annotations = [content_meta, meta].into_iter().filter_map(|it| it.annotation.clone());
        self.schema[id].origin.annotations.extend(annotations);
        let base = TypeId(self.need(SymbolSpace::Type, name, cx)?);
        if self.schema[base].simple().is_some()
            && (simple.is_none() || *method != Method::Extension)
        {
            let message = match simple {
                Some(_) => format!("a complex type can't restrict the simple type `{name}`"),
                None => {
                    format!("`{name}` is a simple type, so it can't be the base of complex content")
                }
            };
            let help = match (self.unit(cx).is_compact, simple) {
                (_, Some(_)) => {
                    "put the facets in a named simple type, and add the attributes to that"
                        .to_owned()
                }
                (true, None) => {
                    format!("for text with attributes, write `{{ {name}; attribute … }}`")
                }
                (false, None) => {
                    "for text with attributes, use `simpleContent` and `extension`".to_owned()
                }
            };
            self.damage(Fault::error("src-ct", name.span, message).with_help(help), cx);
            return None;
        }
        let code = match method {
            Method::Extension => "cos-ct-extends",
            _ => "derivation-ok-restriction",
        };
        self.check_not_final(base, *method, code, name.span);
        (self.schema[id].base, self.schema[id].method) = (base, *method);
        Some(base)
    }

    /// The type of the text (`src-ct` 2).
    fn simple_content(
        &mut self,
        base: TypeId,
        derivation: &'a ComplexDerivation,
        simple: &'a SimpleContent,
        cx: Context,
    ) -> Option<TypeId> {
        if self.is_damaged(Parent::Type(base)) {
            return None;
        }
        let (inherited, name) = (self.schema.text_type(base), &derivation.base);
        let restricts = derivation.method == Method::Restriction;
        let may_be_text = self.schema[base]
            .element_content()
            .is_some_and(|content| content.mixed && is_emptiable(self.schema, &content.particle));
        let verb = if restricts { "restrict" } else { "extend" };
        let message = match (inherited, simple.inline.first()) {
            (Some(_), _) if !restricts => return inherited,
            (_, Some(inline)) if inherited.is_some() || may_be_text => {
                let inline = self.anonymous_part(inline, cx)?;
                return self.restricted_text(inline, derivation, simple, cx);
            }
            (Some(text), _) => return self.restricted_text(text, derivation, simple, cx),
            (None, _) if restricts && may_be_text => {
                format!(
                    "restricting the mixed type `{name}` to text needs a simple type for the text"
                )
            }
            (None, _) => format!("`{name}` has no simple content to {verb}"),
        };
        let help = match self.unit(cx).is_compact {
            true => format!("to build on its elements, write `{verb}s {name}` before the braces"),
            false => "to build on its elements, use `complexContent`".to_owned(),
        };
        let fault = Fault::error("src-ct", name.span, message)
            .with_related(self.schema[base].origin.head, "defined here");
        self.damage(fault.with_help(help), cx);
        None
    }
}
