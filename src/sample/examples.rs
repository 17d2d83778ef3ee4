//! Small samples for many components of one schema, as its documentation shows them.

use super::values::Values;
use super::{Generator, Outline, Request};
use crate::schema::{Components, ElementId, TypeId, ValueConstraint};
use crate::validate::Cache;

/// What is larger than this is no help as an example.
const MOST_ELEMENTS: u64 = 120;
const LONGEST_TEXT: usize = 12 << 10;
const LONGEST_VALUE: usize = 400;
const MOST_DRAFTS: usize = 40;

pub(crate) struct Examples<'s>(Generator<'s>);

impl<'s> Examples<'s> {
    pub fn new(schema: &'s Components, cache: &'s Cache) -> Examples<'s> {
        Examples(Generator::new(schema, cache))
    }

    /// A valid document for an element or a substitute, if a small one is soon found.
    pub fn element(&self, root: ElementId) -> Option<String> {
        let request = Request {
            max_elements: MOST_ELEMENTS,
            max_drafts: MOST_DRAFTS,
            max_bytes: 4 * LONGEST_TEXT,
            ..Request::new(Outline::of_element(root))
        };
        let sample = self.0.generate(&request).ok()?;
        Some(sample.written.text).filter(|text| text.len() <= LONGEST_TEXT)
    }

    /// A valid value of a simple type.
    pub fn value(&self, ty: TypeId, declared: Option<&ValueConstraint>) -> Option<String> {
        let schema = self.0.schema;
        let value = Values::new(schema, None).for_place(schema.datatype(ty)?, declared);
        value.filter(|value| !value.is_empty() && value.len() <= LONGEST_VALUE)
    }
}
