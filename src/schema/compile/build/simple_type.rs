//! Simple types. The rules on facets are `datatype`'s.

use std::sync::Arc;

use super::{Builder, Context, methods, origin};
use crate::datatype::{Builtin, Datatype, FacetSpec};
use crate::diagnostic::{Fault, Span, quoted};
use crate::limits::with_stack;
use crate::model::{
    self, ComplexDerivation, Facet, Method, Methods, QName, SimpleContent, SimpleTypeUse, XPath,
};
use crate::names::{FacetKind, NameId, Scope};
use crate::schema::{
    Origin, Parent, SimpleType, StatedFacet, TypeDefinition, TypeId, TypeKind, ValueContext,
    Variety,
};

const ANY_SIMPLE: TypeId = TypeId::builtin(Builtin::AnySimpleType);

impl<'a> Builder<'a, '_> {
    pub(super) fn blank_simple(
        &mut self,
        origin: Origin,
        name: Option<NameId>,
        parent: Parent,
    ) -> TypeId {
        let datatype = self.datatype(ANY_SIMPLE);
        self.schema.types.push(TypeDefinition {
            origin,
            parent,
            name,
            base: ANY_SIMPLE,
            method: Method::Restriction,
            final_: Methods::NONE,
            kind: TypeKind::Simple(SimpleType {
                datatype,
                variety: Variety::Absent,
                facets: Vec::new(),
            }),
        })
    }

    fn simple(&self, id: TypeId) -> &SimpleType {
        self.schema[id].simple().expect("only simple types are resolved as parts of one")
    }

    fn datatype(&self, id: TypeId) -> Arc<Datatype> {
        self.simple(id).datatype.clone()
    }

    pub(super) fn anonymous_simple(&mut self, ty: &'a model::SimpleType, cx: Context) -> TypeId {
        let id = self.blank_simple(origin(&ty.meta, None), None, cx.parent);
        with_stack(|| self.simple_type(id, ty, cx.inside(Parent::Type(id))));
        id
    }

    /// An anonymous type that the component around it is made from. `None` if it is damaged.
    pub(super) fn anonymous_part(
        &mut self,
        ty: &'a model::SimpleType,
        cx: Context,
    ) -> Option<TypeId> {
        let id = self.anonymous_simple(ty, cx);
        self.inherit_damage(Parent::Type(id), cx);
        (!self.is_damaged(Parent::Type(id))).then_some(id)
    }

    pub(super) fn simple_type_use(
        &mut self,
        ty: &'a SimpleTypeUse,
        code: &'static str,
        role: &str,
        cx: Context,
    ) -> Option<TypeId> {
        match (&ty.name, ty.inline.first()) {
            (Some(name), None) => self.need_simple(name, role, cx),
            (Some(name), Some(_)) => self.two_types(code, name.span, cx),
            (None, inline) => self.anonymous_part(inline?, cx),
        }
    }

    pub(super) fn simple_type(&mut self, id: TypeId, ty: &'a model::SimpleType, cx: Context) {
        use Method::{Extension, List, Restriction, Union};
        let applicable = [Restriction, List, Union, Extension];
        self.schema[id].final_ = methods(ty.final_, self.unit(cx).model.final_default, &applicable);
        let made = ty.derivation.first().and_then(|derivation| {
            let head = derivation.meta.head;
            self.schema[id].origin.annotations.extend(derivation.meta.annotation.clone());
            match &derivation.variety {
                model::Variety::Restriction { base, facets } => {
                    let base = self.part(base, Restriction, head, cx)?;
                    Some(self.restriction(id, base, facets, cx))
                }
                model::Variety::List { item } => self.list(id, item, head, cx),
                model::Variety::Union { named, inline } => self.union(id, named, inline, head, cx),
            }
        });
        match made {
            Some(simple) => self.schema[id].kind = TypeKind::Simple(simple),
            None => _ = self.built.damaged.insert(Parent::Type(id)),
        }
    }

    /// The base of a restriction or the item type of a list (`src-simple-type`).
    fn part(
        &mut self,
        ty: &'a SimpleTypeUse,
        method: Method,
        head: Span,
        cx: Context,
    ) -> Option<TypeId> {
        if ty.name.is_none() && ty.inline.is_empty() {
            self.error("src-simple-type", head, format!("a type is missing: {}", role(method)));
        }
        let id = self.simple_type_use(ty, "src-simple-type", role(method), cx)?;
        self.fit_part(id, method, ty.name.as_ref().map_or(head, |name| name.span))
    }

    /// `cos-st-restricts`
    fn fit_part(&mut self, id: TypeId, method: Method, span: Span) -> Option<TypeId> {
        let datatype = self.datatype(id);
        // XSD 1.0 asks only that the members of a union be simple types.
        let is_allowed = method == Method::Union && self.is_1_0();
        if id.is_builtin() && datatype.builtin.is_special() && !is_allowed {
            let message = format!("`xs:{}` can't be {}", datatype.builtin.name(), role(method));
            let fault = Fault::error("cos-st-restricts", span, message)
                .with_help("use `xs:string`, or another built-in type");
            self.faults.push(fault.forgivable());
        }
        if method == Method::List && datatype.has_list() {
            self.error("cos-list-of-atomic", span, "the items of a list can't be lists themselves");
            return None;
        }
        self.check_not_final(id, method, "cos-st-restricts", span);
        Some(id)
    }

    pub(super) fn check_not_final(
        &mut self,
        base: TypeId,
        method: Method,
        code: &'static str,
        span: Span,
    ) {
        if self.schema[base].final_.contains(method) {
            let message = format!("{} is final for {}", self.schema.show_type(base), method.name());
            let fault = Fault::error(code, span, message)
                .with_related(self.schema[base].origin.head, "defined here")
                .with_help("change its `final`, or the default of its schema");
            self.faults.push(fault.forgivable());
        }
    }

    fn list(
        &mut self,
        id: TypeId,
        item: &'a SimpleTypeUse,
        head: Span,
        cx: Context,
    ) -> Option<SimpleType> {
        let item = self.part(item, Method::List, head, cx)?;
        let datatype = Datatype::list(id.0, self.datatype(item));
        Some(SimpleType { datatype, variety: Variety::List(item), facets: Vec::new() })
    }

    fn union(
        &mut self,
        id: TypeId,
        named: &[QName],
        inline: &'a [model::SimpleType],
        head: Span,
        cx: Context,
    ) -> Option<SimpleType> {
        let mut members = Vec::new();
        for name in named {
            let member = self.need_simple(name, role(Method::Union), cx);
            members.push(member.and_then(|it| self.fit_part(it, Method::Union, name.span)));
        }
        for ty in inline {
            let member = self.anonymous_part(ty, cx);
            members.push(member.and_then(|it| self.fit_part(it, Method::Union, ty.meta.head)));
        }
        if members.is_empty() {
            self.error("src-simple-type", head, "a union needs at least one member");
            return None;
        }
        let members: Vec<TypeId> = members.into_iter().collect::<Option<_>>()?;
        let datatypes = members.iter().map(|&member| self.datatype(member)).collect();
        let datatype = Datatype::union(id.0, datatypes, self.schema.version);
        Some(SimpleType { datatype, variety: Variety::Union(members.into()), facets: Vec::new() })
    }

    fn restriction(
        &mut self,
        id: TypeId,
        base: TypeId,
        facets: &[Facet],
        cx: Context,
    ) -> SimpleType {
        self.schema[id].base = base;
        let mut specs: Vec<FacetSpec> =
            facets.iter().filter_map(|it| self.facet_spec(id, it, cx)).collect();
        if self.simple(base).datatype.builtin == Builtin::GMonth {
            specs.iter_mut().for_each(|spec| self.mend_month(spec));
        }
        let (inherited, scope) = (self.simple(base), Scope::default());
        let (variety, inherited) = (inherited.variety.clone(), inherited.datatype.clone());
        let mut context = ValueContext::new(self.schema, &scope);
        let limits = &self.schema.limits;
        let datatype =
            Datatype::restrict(id.0, &inherited, &specs, limits, &mut context, self.faults);
        self.faults.extend(context.into_fault(self.schema[id].origin.head));
        let stated = |facet: &Facet| StatedFacet {
            origin: origin(&facet.meta, Some(&facet.value)),
            kind: facet.kind,
        };
        SimpleType { datatype, variety, facets: facets.iter().map(stated).collect() }
    }

    /// The first edition of XSD 1.0 wrote a month as `--05--`.
    fn mend_month(&mut self, spec: &mut FacetSpec) {
        let month = spec.value.strip_suffix("--").filter(|it| it.len() == 4);
        if let Some(month) = month.filter(|_| spec.kind != FacetKind::Pattern) {
            let message = format!("a month is written {}, with nothing after it", quoted(month));
            self.forgivable_error("cvc-datatype-valid", spec.span, message);
            spec.value = month;
        }
    }

    fn facet_spec<'f>(
        &mut self,
        owner: TypeId,
        facet: &'f Facet,
        cx: Context,
    ) -> Option<FacetSpec<'f>> {
        let Facet { meta, kind, value, fixed, xpath_default_namespace } = facet;
        let mut assertion = 0;
        if *kind == FacetKind::Assertion {
            let xpath =
                XPath { text: value.clone(), default_namespace: xpath_default_namespace.clone() };
            let id = self.assertion(owner, &xpath, meta, cx)?;
            if self.schema[id].test.expression.uses_context() {
                let message =
                    "the assertion of a simple type has no `.`, elements or attributes to look at";
                let fault = Fault::warning("assertion-context", value.span.or(meta.head), message);
                self.faults.push(fault.with_help("the value is `$value`"));
            }
            assertion = id.0;
        }
        let (span, scope) = (value.span.or(meta.head), meta.scope.clone());
        Some(FacetSpec { kind: *kind, value: &value.value, fixed: *fixed, span, scope, assertion })
    }

    /// The type of the text of a complex type that restricts simple content.
    pub(super) fn restricted_text(
        &mut self,
        base: TypeId,
        derivation: &ComplexDerivation,
        content: &SimpleContent,
        cx: Context,
    ) -> Option<TypeId> {
        if base == ANY_SIMPLE && !self.is_1_0() {
            self.fit_part(base, Method::Restriction, derivation.base.span)?;
        }
        let origin = Origin { annotations: Vec::new(), ..origin(&derivation.meta, None) };
        let id = self.blank_simple(origin, None, cx.parent);
        self.schema[id].kind = TypeKind::Simple(self.restriction(id, base, &content.facets, cx));
        Some(id)
    }
}

fn role(method: Method) -> &'static str {
    match method {
        Method::List => "the item type of a list",
        Method::Union => "a member of a union",
        _ => "the base of a simple type",
    }
}
