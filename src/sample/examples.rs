//! Small samples for many components of one schema, as its documentation shows them.

use super::grow::Grower;
use super::sizes::{Part, Sizes};
use super::values::Values;
use super::{Effort, search};
use crate::schema::{Components, ElementId, TypeId, ValueConstraint};
use crate::validate::Cache;

/// What is larger than this is no help as an example.
const MOST_ELEMENTS: u64 = 120;
const LONGEST_TEXT: usize = 12 << 10;
const LONGEST_VALUE: usize = 400;
const EFFORT: Effort = Effort { drafts: 40, bytes: 4 * LONGEST_TEXT };

pub(crate) struct Examples<'s> {
    schema: &'s Components,
    cache: &'s Cache,
    sizes: Sizes,
}

impl<'s> Examples<'s> {
    pub fn new(schema: &'s Components, cache: &'s Cache) -> Examples<'s> {
        Examples { schema, cache, sizes: Sizes::new(schema) }
    }

    /// A valid document for a global element or a substitute, if a small one is soon found.
    pub fn element(&self, root: ElementId) -> Option<String> {
        if self.sizes.of(Part::Slot(root)) > MOST_ELEMENTS {
            return None;
        }
        let grower = Grower::new(self.schema, &self.sizes, Values::new(self.schema, None), root);
        search(grower, self.cache, EFFORT).ok().filter(|text| text.len() <= LONGEST_TEXT)
    }

    /// A valid value of a simple type.
    pub fn value(&self, ty: TypeId, declared: Option<&ValueConstraint>) -> Option<String> {
        let value = Values::new(self.schema, None).for_slot(self.schema.datatype(ty)?, declared);
        value.filter(|value| !value.is_empty() && value.len() <= LONGEST_VALUE)
    }
}
