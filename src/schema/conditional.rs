//! What of a document counts under one version of XSD.

use crate::diagnostic::{Fault, Source};
use crate::limits::Limits;
use crate::model::Document;
use crate::names::XsdVersion;

/// Reads the XML syntax for use under `version`. `apply` comes next, as for the compact syntax.
pub(crate) fn read_xsd(
    source: &Source,
    limits: &Limits,
    _version: XsdVersion,
) -> (Document, Vec<Fault>) {
    crate::xsd::read(source, limits)
}

pub(crate) fn apply(_document: &mut Document, _version: XsdVersion) -> Vec<Fault> {
    Vec::new()
}
