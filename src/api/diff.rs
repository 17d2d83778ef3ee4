//! Comparing two schemas.

use super::Schema;
use crate::diff::{self, Change};

impl Schema {
    /// What differs in a newer schema, whatever the syntax, prefixes, order and files of the two.
    /// The changes that are not safe come first.
    ///
    /// ```
    /// use xscs::{Schema, Verdict};
    ///
    /// let old = Schema::from_text("element quantity { xs:int { [1,100] } }")?;
    /// let new = Schema::from_text("element quantity { xs:int { [1,100) } }")?;
    /// let changes = old.diff(&new);
    /// assert_eq!(changes[0].component(), "xscd(/schemaElement::quantity)");
    /// assert_eq!(changes[0].verdict(), Verdict::Breaking);
    /// assert!(changes[0].findings()[0].message().starts_with("`quantity` no longer accepts `100`"));
    /// assert_eq!(new.diff(&old)[0].verdict(), Verdict::Safe);
    /// # Ok::<(), xscs::Error>(())
    /// ```
    pub fn diff(&self, new: &Schema) -> Vec<Change> {
        diff::compare(self.components(), new.components())
    }
}
