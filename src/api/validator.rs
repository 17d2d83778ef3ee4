//! Validation with options.

use std::io;
use std::path::Path;

use super::hints::{self, HintedSchemas};
use super::input::Body;
use super::{Error, Input, Schema};
use crate::diagnostic::Diagnostic;
use crate::limits::Limits;
use crate::schema::locate::{Address, unreadable};
use crate::validate;
use crate::xml;

/// Validates documents, with options. One serves any number of threads.
#[derive(Debug)]
pub struct Validator {
    /// With no schema, only well-formedness is checked.
    schema: Option<Schema>,
    limits: Limits,
    hinted: Option<HintedSchemas>,
    max_errors: usize,
}

impl Validator {
    pub(crate) const DEFAULT_MAX_ERRORS: usize = 100;

    /// Validates against `schema`.
    pub fn new(schema: &Schema) -> Validator {
        Validator {
            schema: Some(schema.clone()),
            ..Validator::well_formed(schema.components().limits)
        }
    }

    /// Checks only the rules of XML and of namespaces.
    pub fn well_formed(limits: Limits) -> Validator {
        Validator { schema: None, limits, hinted: None, max_errors: Validator::DEFAULT_MAX_ERRORS }
    }

    /// Lets each document's `xsi:schemaLocation` and `xsi:noNamespaceSchemaLocation` supply the
    /// namespaces that the schema lacks. It is off by default, as the document then chooses files
    /// to read. To go by hints alone, start from `Schema::builder().build()`.
    ///
    /// Hints are found as the schema's own documents were, and what they lead to is compiled once
    /// for all documents with the same hints. A hint may stand on any element, so a document is
    /// read twice, and an [`Input::reader`] is held in memory.
    #[must_use]
    pub fn hints(self, follow: bool) -> Validator {
        Validator { hinted: follow.then(HintedSchemas::default), ..self }
    }

    /// Stops at this many errors in one document. The default is 100; 0 means no limit.
    #[must_use]
    pub fn max_errors(self, count: usize) -> Validator {
        Validator { max_errors: if count == 0 { usize::MAX } else { count }, ..self }
    }

    /// Validates one document.
    ///
    /// # Errors
    ///
    /// What is wrong with the document, if [`Error::kind`] is
    /// [`Document`](crate::DiagnosticKind::Document). Any other kind means that there is no
    /// verdict: a limit was passed, reading failed, or a hint led to a schema in error.
    pub fn validate<'a>(&self, document: impl Into<Input<'a>>) -> Result<(), Error> {
        let Input { name, body } = document.into();
        let diagnostics = match (&self.schema, &self.hinted) {
            (Some(schema), Some(hinted)) => self.follow_hints(schema, hinted, body, name),
            (Some(schema), None) => body.read(|input| self.assess(schema, input, name)),
            (None, _) => body.read(|input| self.check_well_formed(input, name)),
        };
        let failure = |cause| Error::unplaced(unreadable(&Address::Path(name.to_owned()), &cause));
        Error::check(diagnostics.map_err(failure)?).map(drop)
    }

    fn assess(&self, schema: &Schema, input: validate::Input<'_>, name: &Path) -> Vec<Diagnostic> {
        let options = validate::Options::new(self.max_errors);
        validate::validate(
            schema.components(),
            schema.cache(),
            input,
            &name.to_string_lossy(),
            &options,
        )
    }

    fn check_well_formed(&self, mut input: validate::Input<'_>, name: &Path) -> Vec<Diagnostic> {
        let options = xml::Options { limits: self.limits, skip_unread: true, ..Default::default() };
        let mut reader = input.reader(options);
        let error = input.drive(&mut reader, xml::Reader::finish).err();
        Vec::from_iter(error.map(|error| reader.diagnose(&name.to_string_lossy().into(), error)))
    }

    fn follow_hints(
        &self,
        schema: &Schema,
        hinted: &HintedSchemas,
        body: Body<'_>,
        name: &Path,
    ) -> io::Result<Vec<Diagnostic>> {
        let mut document = body.into_repeatable()?;
        let found = hints::scan(&mut document, &name.to_string_lossy(), schema.components())?;
        let extended = hinted.get(schema, &Address::Path(name.to_owned()), &found.hints);
        document.rewind()?;
        let mut diagnostics = match &extended.schema {
            Ok(schema) => extended
                .explain(self.assess(schema, document.as_input(), name), found.unpaired.as_deref()),
            Err(error) => return Ok(error.diagnostics.clone()),
        };
        let room = self.max_errors.saturating_sub(diagnostics.len());
        diagnostics.extend(found.errors.into_iter().take(room));
        Ok(diagnostics)
    }
}
