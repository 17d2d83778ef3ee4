//! The streaming validator.
//!
//! [`Validator`] applies the `cvc-` rules to the reader's events, each rule in the module of its
//! subject. It keeps a stack of open elements, the tables of IDs and keys, and the subtree under an
//! element with assertions; nothing else grows with the document.

mod assertions;
mod attributes;
mod children;
mod element;
mod frame;
mod identity;
mod ids;
mod lane;
mod plan;
mod report;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod trail;
mod typing;
mod values;
mod walk;
mod wording;

use std::io::Read;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use self::plan::Plans;
use self::walk::{Scratch, Validator};
use crate::diagnostic::Diagnostic;
use crate::schema::Components;
use crate::xml::{self, Reader};

/// A document's bytes, in whatever encoding it declares.
pub(crate) enum Input<'a> {
    Bytes(&'a [u8]),
    /// Text that is decoded already, so its encoding declaration is ignored.
    Text(&'a str),
    Stream(&'a mut dyn Read),
}

impl<'a> Input<'a> {
    pub fn into_reader<'r>(self, options: xml::Options<'r>) -> Reader<'r>
    where
        'a: 'r,
    {
        match self {
            Input::Bytes(bytes) => Reader::from_bytes(bytes, options),
            Input::Text(text) => Reader::from_text(text, options),
            Input::Stream(stream) => Reader::from_stream(stream, options),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Options {
    /// Validation stops after this many errors. At least one is always reported.
    max_errors: usize,
    /// Beyond this many bytes, a value is checked in pieces if its type allows.
    longest_text: usize,
}

impl Options {
    pub fn new(max_errors: usize) -> Options {
        Options { max_errors, longest_text: 256 << 10 }
    }
}

/// Plans and buffers that later documents reuse. It serves one schema only, and any number of
/// threads: keep it beside the schema's components.
#[derive(Default)]
pub(crate) struct Cache {
    plans: OnceLock<Plans>,
    idle: Mutex<Vec<Scratch>>,
}

impl Cache {
    fn idle(&self) -> MutexGuard<'_, Vec<Scratch>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl std::fmt::Debug for Cache {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Cache").finish_non_exhaustive()
    }
}

/// Every problem in one document, which messages call `name`. It is valid if there is none. A
/// last one of kind `Limit` or `Io` means that there is no verdict.
pub(crate) fn validate(
    schema: &Components,
    cache: &Cache,
    input: Input<'_>,
    name: &str,
    options: &Options,
) -> Vec<Diagnostic> {
    let plans = cache.plans.get_or_init(|| Plans::new(schema));
    let idle = cache.idle().pop();
    let mut scratch = idle.unwrap_or_default();
    let reading =
        xml::Options { limits: schema.limits, names: Some(&schema.names), ..Default::default() };
    let reader = input.into_reader(reading);
    let diagnostics = walk::run(schema, plans, reader, name, options, &mut scratch);
    cache.idle().push(scratch);
    diagnostics
}
