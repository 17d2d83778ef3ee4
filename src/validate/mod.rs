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

/// Plans and buffers that later documents reuse. It serves one schema only, and any number of
/// threads: keep it beside the schema's components.
#[derive(Debug, Default)]
pub(crate) struct Cache {}

/// Every problem in one document, which messages call `name`. It is valid if there is none. A
/// last one of kind `Limit` or `Io` means that there is no verdict.
pub(crate) fn validate(
    schema: &Components,
    cache: &Cache,
    input: Input<'_>,
    name: &str,
    options: &Options,
) -> Vec<Diagnostic> {
    todo!()
}
