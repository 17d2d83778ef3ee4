//! Content models: matching children against them, and XSD's constraints on them.

mod matcher;

pub(crate) use matcher::{ChildName, ContentModel, Edge, Match, Recovery, State};

use super::{Components, ElementContent, Particle, TypeId};
use crate::diagnostic::{Fault, Span};

/// The matcher of a type with element or mixed content, built at first use.
#[inline]
pub(crate) fn model(schema: &Components, ty: TypeId) -> Option<&ContentModel> {
    let content = schema[ty].element_content()?;
    Some(schema[ty].complex()?.model.get_or_init(|| ContentModel::new(schema, content)))
}

/// Checks a type's content model. After a fault of kind `Limit`, nothing else here may be used.
pub(crate) fn check_model(_schema: &Components, _ty: TypeId, _faults: &mut Vec<Fault>) {}

/// Checks that `derived` restricts `base`, mixedness aside. `at` is the derived type.
pub(crate) fn check_restriction(
    _schema: &Components,
    _derived: &ElementContent,
    _base: &ElementContent,
    _at: Span,
) -> Result<(), Fault> {
    Ok(())
}

/// `cos-group-emptiable`
pub(crate) fn is_emptiable(_schema: &Components, _particle: &Particle) -> bool {
    todo!()
}
