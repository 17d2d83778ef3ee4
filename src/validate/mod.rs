//! The streaming validator.

use std::io::Read;

use crate::diagnostic::Diagnostic;
use crate::schema::Components;

/// A document's bytes, in whatever encoding it declares.
pub(crate) enum Input<'a> {
    Bytes(&'a [u8]),
    /// Text that is decoded already, so its encoding declaration is ignored.
    Text(&'a str),
    Stream(&'a mut dyn Read),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Options {
    /// Validation stops after this many errors. At least one is always reported.
    pub max_errors: usize,
}

/// Buffers and what was learnt from earlier documents. Keep one for each thread of a batch. It
/// may be used with any schema, and starts afresh when the schema changes.
#[derive(Default)]
pub(crate) struct Scratch {}

/// Every problem in one document, which messages call `name`. It is valid if there is none. A
/// last one of kind `Limit` or `Io` means that there is no verdict.
pub(crate) fn validate(
    schema: &Components,
    input: Input<'_>,
    name: &str,
    options: &Options,
    scratch: &mut Scratch,
) -> Vec<Diagnostic> {
    todo!()
}
