//! Default and fixed values, and what else a declaration asks of its type.

use super::is_id;
use crate::datatype::Value;
use crate::diagnostic::{DiagnosticKind, Fault, Span, quoted};
use crate::names::XsdVersion;
use crate::schema::compile::build::RuleInput;
use crate::schema::content::is_emptiable;
use crate::schema::{AttributeUseId, Components, Parent, TypeId, ValueConstraint, ValueContext};

/// Checks every value constraint, and gives it its value.
pub(super) fn resolve(schema: &mut Components, built: &RuleInput, faults: &mut Vec<Fault>) {
    // A value of a damaged type can't be told, and is dropped.
    let is_sound = |ty: TypeId| !built.damaged.contains(&Parent::Type(ty));
    for id in schema.attributes.ids() {
        let (ty, stated) = (schema[id].ty, schema[id].value.take());
        if is_sound(ty) {
            faults.extend(bare_notation(schema, ty, schema[id].origin.head));
            schema[id].value =
                stated.and_then(|it| valued(schema, it, ty, "a-props-correct", faults));
        }
    }
    for id in schema.attribute_uses.ids() {
        let (ty, stated) = (schema[schema[id].declaration].ty, schema[id].value.take());
        if is_sound(ty) {
            schema[id].value =
                stated.and_then(|it| valued(schema, it, ty, "au-props-correct", faults));
            faults.extend(use_keeps_fixed(schema, id));
        }
    }
    for id in schema.elements.ids() {
        let (ty, stated) = (schema[id].ty, schema[id].value.take());
        if is_sound(ty) {
            faults.extend(bare_notation(schema, ty, schema[id].origin.head));
            schema[id].value =
                stated.and_then(|it| valued(schema, it, ty, "e-props-correct", faults));
        }
    }
}

/// `None` for a default that is not valid, which a schema can do without.
fn valued(
    schema: &Components,
    mut stated: Box<ValueConstraint>,
    ty: TypeId,
    code: &'static str,
    faults: &mut Vec<Fault>,
) -> Option<Box<ValueConstraint>> {
    match parse(schema, &stated, ty, code) {
        Ok(value) => stated.value = value,
        Err(fault) if stated.fixed || fault.kind == DiagnosticKind::Limit => faults.push(fault),
        Err(fault) => {
            faults.push(fault.forgivable());
            return None;
        }
    }
    if schema.version == XsdVersion::V1_0
        && schema.text_type(ty).is_some_and(|it| is_id(schema, it))
    {
        let message = format!("in XSD 1.0 an `xs:ID` can't have a {}", noun(&stated));
        faults.push(Fault::error(code, stated.span, message).forgivable());
    }
    Some(stated)
}

/// `cos-valid-default`
fn parse(
    schema: &Components,
    stated: &ValueConstraint,
    ty: TypeId,
    code: &'static str,
) -> Result<Option<Value>, Fault> {
    let Some(datatype) = schema.datatype(ty) else {
        let content = schema[ty].element_content();
        if content.is_some_and(|it| it.mixed && is_emptiable(schema, &it.particle)) {
            return Ok(None);
        }
        let message =
            format!("only an element that can hold text alone can have a {}", noun(stated));
        return Err(Fault::error("cos-valid-default", stated.span, message));
    };
    let mut context = ValueContext::new(schema, &stated.scope);
    datatype.parse(&stated.text, &mut context).map(Some).map_err(|error| {
        let mut fault = error.into_fault(code, stated.span);
        fault.message = format!("the {} is not valid: {}", noun(stated), fault.message);
        context.into_fault(stated.span).unwrap_or(fault)
    })
}

fn noun(stated: &ValueConstraint) -> &'static str {
    if stated.fixed { "fixed value" } else { "default" }
}

/// `au-props-correct` 3
fn use_keeps_fixed(schema: &Components, id: AttributeUseId) -> Option<Fault> {
    let own = schema[id].value.as_deref()?;
    let declaration = &schema[schema[id].declaration];
    let fixed =
        declaration.value.as_deref().filter(|it| it.fixed && !keeps_fixed(Some(own), it))?;
    let name = schema.show(declaration.name);
    let message = format!("the attribute `{name}` is declared as fixed at {}", quoted(&fixed.text));
    Some(
        Fault::error("au-props-correct", own.span, message)
            .with_related(fixed.span, "fixed here")
            .forgivable(),
    )
}

/// Whether `ours` is fixed at the same value. One that is not valid has been reported already.
pub(super) fn keeps_fixed(ours: Option<&ValueConstraint>, fixed: &ValueConstraint) -> bool {
    ours.is_some_and(|ours| {
        let same = |(a, b): (&Value, &Value)| a.matches(b);
        ours.fixed && ours.value.as_ref().zip(fixed.value.as_ref()).is_none_or(same)
    })
}

/// XSD 1.1 lets a declaration name `xs:NOTATION` itself, though no value is then valid.
fn bare_notation(schema: &Components, ty: TypeId, head: Span) -> Option<Fault> {
    let datatype = schema.datatype(ty).filter(|datatype| datatype.is_bare_notation())?;
    let message = "`xs:NOTATION` can be used only through a type that enumerates notations";
    let is_allowed = schema.version > XsdVersion::V1_0 && TypeId(datatype.tag).is_builtin();
    let fault = if is_allowed { Fault::warning } else { Fault::error };
    Some(fault("enumeration-required-notation", head, message).forgivable())
}
