//! XPath expressions as their authors wrote them, for messages and edits that point into them.

use super::{ConstraintId, ElementId, TypeId};
use crate::model::Text;
use crate::names::{NamespaceId, Scope};

#[derive(Debug)]
pub(crate) struct StatedXPath {
    pub role: XPathRole,
    pub text: Text,
    pub scope: Scope,
    pub default_namespace: NamespaceId,
    pub is_compact: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum XPathRole {
    Assertion(TypeId),
    Alternative(ElementId),
    Selector(ConstraintId),
    Field(ConstraintId),
}
