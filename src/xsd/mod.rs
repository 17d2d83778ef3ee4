//! The XML syntax.

use crate::diagnostic::{Fault, Source};
use crate::limits::Limits;
use crate::model::Document;

pub(crate) fn read(_source: &Source, _limits: &Limits) -> (Document, Vec<Fault>) {
    todo!()
}

pub(crate) fn print(_document: &Document, _width: usize) -> String {
    todo!()
}
