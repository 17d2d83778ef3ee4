//! The XML syntax of schemas.

use crate::diagnostic::{Fault, Source};
use crate::limits::Limits;
use crate::model::Document;

/// Reads as much of a document as can be read, with every fault in it. Nothing is left out.
pub(crate) fn read(_source: &Source, _limits: &Limits) -> (Document, Vec<Fault>) {
    todo!()
}

pub(crate) fn print(_document: &Document, _width: usize) -> String {
    todo!()
}
