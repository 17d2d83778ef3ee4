//! Conditional inclusion.

use crate::diagnostic::Fault;
use crate::model::Document;
use crate::names::XsdVersion;

pub(crate) fn apply(_document: &mut Document, _version: XsdVersion) -> Vec<Fault> {
    todo!()
}
