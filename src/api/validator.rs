//! Validation with options.

use std::path::Path;
use std::sync::Arc;

use super::document::{Check, FollowedHints, OpenDocument};
use super::hints::{self, HintedSchemas};
use super::input::{Body, Pace};
use super::{Error, Input, Schema};
use crate::limits::Limits;
use crate::schema::locate::{Address, unreadable};
use crate::validate;
use crate::xml::{self, Encoded, Reader};

/// Validates documents, with options. One serves any number of threads, and is cheap to clone.
#[derive(Clone, Debug)]
pub struct Validator {
    /// With no schema, only well-formedness is checked.
    schema: Option<Schema>,
    limits: Limits,
    hinted: Option<Arc<HintedSchemas>>,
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
        Validator { hinted: follow.then(Arc::default), ..self }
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
    /// verdict: a limit was passed, reading failed, a hint led to a schema in error, or the
    /// document needs something that the schema is known to lack.
    pub fn validate<'a>(&self, document: impl Into<Input<'a>>) -> Result<(), Error> {
        self.open(document.into(), Pace::Fastest)?.finish()
    }

    /// What qualifies the verdict "valid" on the documents so far: their hints that were not
    /// followed, and the warnings of the schemas that the others led to.
    pub fn hint_warnings(&self) -> Vec<crate::Diagnostic> {
        self.hinted.as_deref().map(HintedSchemas::warnings).unwrap_or_default()
    }

    /// Opens a document under these options. All that reads an [`Input`] starts here.
    pub(crate) fn open<'a>(&self, input: Input<'a>, pace: Pace) -> Result<OpenDocument<'a>, Error> {
        let Input { name, body } = input;
        self.open_body(name, body, pace)
    }

    /// The same for a body that may outlive its name.
    pub(super) fn open_body<'a>(
        &self,
        name: &Path,
        mut body: Body<'a>,
        pace: Pace,
    ) -> Result<OpenDocument<'a>, Error> {
        let failure = |cause| Error::unplaced(unreadable(&Address::Path(name.to_owned()), &cause));
        let mut followed = None;
        if let (Some(schema), Some(hinted)) = (&self.schema, &self.hinted) {
            let mut document = body.into_repeatable().map_err(failure)?;
            let found = hints::scan(&mut document, &name.to_string_lossy(), schema.components())
                .map_err(failure)?;
            document.rewind().map_err(failure)?;
            body = Body::Repeatable(document);
            followed = Some(FollowedHints {
                extended: hinted.get(schema, &Address::Path(name.to_owned()), &found.hints),
                unpaired: found.unpaired,
                errors: found.errors,
            });
        }
        let schema = match &followed {
            Some(followed) => {
                Some(followed.extended.schema.as_ref().map_err(Error::clone)?.clone())
            }
            None => self.schema.clone(),
        };
        let (reader, stream) = body.open(self.reader_options(), pace).map_err(failure)?;
        Ok(OpenDocument::new(self.begin(schema, reader, name).with_hints(followed), stream))
    }

    /// Begins on a document that will come in pieces. With `None`, the options need all of it
    /// before they can start.
    pub(super) fn begin_pieces(&self, name: &Path, encoded: Encoded) -> Option<Check<'static>> {
        let reader = || Reader::for_pieces(encoded, self.reader_options());
        (!self.holds_pieces()).then(|| self.begin(self.schema.clone(), reader(), name))
    }

    /// Whether the options need all of a document, which may then change the schema.
    pub(super) fn holds_pieces(&self) -> bool {
        self.schema.is_some() && self.hinted.is_some()
    }

    fn reader_options(&self) -> xml::Options {
        let skip_unread = self.schema.is_none();
        xml::Options { limits: self.limits, skip_unread, ..Default::default() }
    }

    fn begin<'a>(&self, schema: Option<Schema>, reader: Reader<'a>, name: &Path) -> Check<'a> {
        let options = validate::Options::new(self.max_errors);
        Check::new(schema, reader, &name.to_string_lossy(), &options)
    }

    /// The schema before any hints.
    pub(super) fn schema(&self) -> Option<&Schema> {
        self.schema.as_ref()
    }
}
