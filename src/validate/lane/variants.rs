//! Elements with `xsi:type` or `xsi:nil`. Each pair of values gives the element another shape.

use super::memo::{Memo, ShapeId};
use super::shape::{Naming, Shape};
use crate::names::NamespaceId;
use crate::validate::frame::{Frame, Holds};
use crate::validate::typing::{named_type, overrides};
use crate::validate::walk::Setting;
use crate::xml::{InTag, Skim};

pub(super) struct Variant {
    values: [Option<Box<str>>; 2],
    shape: ShapeId,
}

/// The values of `xsi:type` and `xsi:nil`, as written.
type Values<'a> = [Option<&'a str>; 2];

const MOST_VARIANTS: usize = 32;
const LONGEST_VALUE: usize = 200;

impl Memo {
    /// The shape for the start tag that is next, whose name has the shape `base`.
    pub(super) fn variant(
        &mut self,
        setting: Setting<'_>,
        base: ShapeId,
        skim: Skim<'_>,
    ) -> Option<ShapeId> {
        let values = read_values(setting, &self[base], skim)?;
        if values == [None, None] {
            return Some(base);
        }
        let known = self[base].variants.as_ref()?;
        match known.iter().find(|it| it.values.each_ref().map(Option::as_deref) == values) {
            Some(variant) => Some(variant.shape),
            None if known.len() < MOST_VARIANTS => self.learn_variant(setting, base, values),
            None => None,
        }
    }

    #[cold]
    fn learn_variant(
        &mut self,
        setting: Setting<'_>,
        base: ShapeId,
        values: Values<'_>,
    ) -> Option<ShapeId> {
        let frame = varied_frame(setting, &self[base], values)?;
        let &Shape { ref literal, tag, scope, name, .. } = &self[base];
        let naming = Naming { literal: literal.clone(), tag, scope, name };
        let shape = self.add_shape(setting, naming, Some(frame))?;
        self[shape].is_variant = true;
        let values = values.map(|value| value.map(Box::from));
        self[base].variants.as_mut()?.push(Variant { values, shape });
        Some(shape)
    }
}

fn read_values<'a>(setting: Setting<'_>, shape: &Shape, mut skim: Skim<'a>) -> Option<Values<'a>> {
    let mut values = [None, None];
    skim.enter_tag(&shape.literal);
    while skim.next_in_tag()? == InTag::Attribute {
        let name = setting.reader.skimmed_attribute(skim)?;
        let value = skim.take_attribute(name.written.len())?;
        match (name.namespace, name.local) {
            (Some(NamespaceId::XSI), _) if value.len() > LONGEST_VALUE => return None,
            (Some(NamespaceId::XSI), "type") => values[0] = Some(value),
            (Some(NamespaceId::XSI), "nil") => values[1] = Some(value),
            _ => {}
        }
    }
    Some(values)
}

/// `None` unless the values are plainly allowed.
fn varied_frame(setting: Setting<'_>, base: &Shape, [ty, nil]: Values<'_>) -> Option<Frame> {
    let schema = setting.schema;
    let element = base.element.filter(|&element| schema[element].value.is_none())?;
    let ty = match ty {
        Some(ty) => {
            named_type(setting, ty).filter(|&ty| overrides(schema, ty, base.ty, element))?
        }
        None => base.ty,
    };
    let frame = Frame::new(schema, base.name, Some(element), ty);
    match nil {
        None => Some(frame),
        Some("false" | "0") if schema[element].nillable => Some(frame),
        Some("true" | "1") if schema[element].nillable => {
            Some(Frame { holds: Holds::Nil, ..frame })
        }
        Some(_) => None,
    }
}
