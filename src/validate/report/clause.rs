//! The clauses of the validation rules, which XSD 1.0 and 1.1 number differently.

use crate::names::XsdVersion;

/// A rule's code, and the number of a clause in it under XSD 1.0 and under 1.1.
#[derive(Clone, Copy, Debug)]
pub(in crate::validate) struct Clause(&'static str, &'static str, &'static str);

impl Clause {
    pub const DECLARED: Clause = Clause("cvc-elt", "1", "1");
    pub const ELEMENT_NOT_ABSTRACT: Clause = Clause("cvc-elt", "2", "2");
    pub const NILLABLE: Clause = Clause("cvc-elt", "3.1", "3.1");
    pub const NIL_IS_EMPTY: Clause = Clause("cvc-elt", "3.2.1", "3.2.3.1");
    pub const NIL_IS_NOT_FIXED: Clause = Clause("cvc-elt", "3.2.2", "3.2.3.2");
    pub const XSI_TYPE_RESOLVES: Clause = Clause("cvc-elt", "4.2", "4");
    pub const XSI_TYPE_DERIVES: Clause = Clause("cvc-elt", "4.3", "4");
    pub const DEFAULT_FITS: Clause = Clause("cvc-elt", "5.1.1", "5.1.1");
    pub const FIXED_HAS_NO_CHILDREN: Clause = Clause("cvc-elt", "5.2.2.1", "5.2.2.1");
    pub const FIXED_ELEMENT: Clause = Clause("cvc-elt", "5.2.2.2", "5.2.2.2");
    pub const FIXED_ATTRIBUTE: Clause = Clause("cvc-attribute", "4", "4");
    pub const TYPE_NOT_ABSTRACT: Clause = Clause("cvc-type", "2", "2");
    pub const SIMPLE_HAS_NO_ATTRIBUTES: Clause = Clause("cvc-type", "3.1.1", "3.1.1");
    pub const SIMPLE_HAS_NO_CHILDREN: Clause = Clause("cvc-type", "3.1.2", "3.1.2");
    pub const SIMPLE_VALUE: Clause = Clause("cvc-type", "3.1.3", "3.1.3");
    pub const EMPTY_CONTENT: Clause = Clause("cvc-complex-type", "2.1", "1.1");
    pub const SIMPLE_CONTENT: Clause = Clause("cvc-complex-type", "2.2", "1.2");
    pub const ELEMENT_ONLY: Clause = Clause("cvc-complex-type", "2.3", "1.3");
    pub const CONTENT_MODEL: Clause = Clause("cvc-complex-type", "2.4", "1.4");
    pub const ATTRIBUTE_ALLOWED: Clause = Clause("cvc-complex-type", "3.2", "2.2");
    pub const ATTRIBUTE_REQUIRED: Clause = Clause("cvc-complex-type", "4", "3");
    /// The wild IDs of XSD 1.0, and the locally declared type of 1.1.
    pub const WILDCARD_AGREES: Clause = Clause("cvc-complex-type", "5", "5");
    pub const FIELD: Clause = Clause("cvc-identity-constraint", "3", "3");
    pub const UNIQUE: Clause = Clause("cvc-identity-constraint", "4.1", "4.1");
    pub const KEY_PRESENT: Clause = Clause("cvc-identity-constraint", "4.2.1", "4.2.1");
    pub const KEY_UNIQUE: Clause = Clause("cvc-identity-constraint", "4.2.2", "4.2.2");
    pub const KEY_NOT_NILLABLE: Clause = Clause("cvc-identity-constraint", "4.2.3", "4.2.3");
    pub const KEYREF: Clause = Clause("cvc-identity-constraint", "4.3", "4.3");
    pub const IDREF: Clause = Clause("cvc-id", "1", "1");
    pub const ID: Clause = Clause("cvc-id", "2", "2");

    /// A rule that has no numbered clauses, or is broken as a whole.
    pub const fn whole(code: &'static str) -> Clause {
        Clause(code, "", "")
    }

    pub fn code(self) -> &'static str {
        self.0
    }

    /// Such as `cvc-complex-type.2.4`.
    pub fn name(self, version: XsdVersion) -> String {
        match if version == XsdVersion::V1_0 { self.1 } else { self.2 } {
            "" => self.0.to_owned(),
            number => format!("{}.{number}", self.0),
        }
    }
}
