//! Content models: matching children against them, and XSD's constraints on them.
//!
//! All of it works on a [`tree`] of expanded particles. The [`matcher`] follows children through
//! one, [`inclusion`] compares two, and the [`Checker`] applies the constraints.

mod ambiguity;
mod bounds;
mod checker;
mod consistency;
pub(crate) mod inclusion;
mod matcher;
mod restriction;
mod shape;
mod terms;
mod tree;

pub(crate) use self::checker::Checker;
pub(crate) use self::matcher::{ContentModel, SkipAhead, State};
pub(crate) use self::shape::is_emptiable;
pub(crate) use self::terms::{ChildName, Match, show_times};
use super::{Components, TypeId};

/// The matcher of a type with element or mixed content, built at first use.
#[inline]
pub(crate) fn model(schema: &Components, ty: TypeId) -> Option<&ContentModel> {
    let content = schema[ty].element_content()?;
    Some(schema[ty].complex()?.matcher.get_or_init(|| ContentModel::new(schema, content)))
}

#[cfg(test)]
mod tests;
