//! From JSON to XML.

use std::io::{Cursor, Write};

use super::unwritten;
use crate::api::input::Repeatable;
use crate::api::{Error, Input, Schema, Validator};
use crate::json_mapping::{self, EncodingSchema, Interruption, JsonSource};
use crate::schema::locate::{Address, unreadable};
use crate::validate::{Options, ValidationRoot};

/// Writes the valid document that some JSON stands for. One serves any number of threads.
///
/// The JSON is an [`Input`] in UTF-8. Its keys may come in any order, so it is read more than once:
/// a file or an [`Input::seekable`] in constant memory, and an [`Input::reader`] from a copy in
/// memory.
#[derive(Clone, Debug)]
pub struct Encoder {
    schema: Schema,
    start: ValidationRoot,
    max_errors: usize,
}

impl Encoder {
    /// For documents of `schema`.
    pub fn new(schema: &Schema) -> Encoder {
        Encoder {
            schema: schema.clone(),
            start: ValidationRoot::AnyGlobal,
            max_errors: Validator::DEFAULT_MAX_ERRORS,
        }
    }

    /// Requires this root, which may be a local element. It is named as for [`Schema::element`].
    ///
    /// # Errors
    ///
    /// If the name fits no element, or several.
    pub fn root(self, name: &str) -> Result<Encoder, Error> {
        let start = ValidationRoot::Roots(vec![self.schema.element(name)?.into()]);
        Ok(Encoder { start, ..self })
    }

    /// Gives the root this type, whatever its name. It is named as for [`Schema::type_definition`].
    ///
    /// # Errors
    ///
    /// If the name fits no type, or several.
    pub fn root_type(self, name: &str) -> Result<Encoder, Error> {
        let start = ValidationRoot::Type(self.schema.type_definition(name)?.into());
        Ok(Encoder { start, ..self })
    }

    /// Stops at this many errors. The default is 100; 0 means no limit.
    #[must_use]
    pub fn max_errors(self, count: usize) -> Encoder {
        Encoder { max_errors: if count == 0 { usize::MAX } else { count }, ..self }
    }

    /// The document, as text.
    ///
    /// # Errors
    ///
    /// What is wrong with the JSON or with the document that it stands for, each at its place in
    /// the JSON, if [`Error::kind`] is [`Document`](crate::DiagnosticKind::Document). Any other
    /// kind means that there is no verdict.
    pub fn encode<'a>(&self, json: impl Into<Input<'a>>) -> Result<String, Error> {
        let mut xml = Vec::new();
        self.encode_to(json, &mut xml)?;
        Ok(String::from_utf8(xml).expect("the writer writes UTF-8"))
    }

    /// Writes the document as it is made. `out` needs no buffer.
    ///
    /// # Errors
    ///
    /// As [`Encoder::encode`], or a failure to write. After an error, what was written lacks at
    /// least the root's end tag.
    pub fn encode_to<'a>(
        &self,
        json: impl Into<Input<'a>>,
        mut out: impl Write,
    ) -> Result<(), Error> {
        let Input { name, body } = json.into();
        let unread = |cause| Error::unplaced(unreadable(&Address::Path(name.to_owned()), &cause));
        let mut json = body.into_repeatable().map_err(unread)?;
        let source: &mut dyn JsonSource = match &mut json {
            Repeatable::Text(text) => &mut Cursor::new(text.as_bytes()),
            Repeatable::Bytes(bytes) => &mut Cursor::new(&**bytes),
            Repeatable::File(file) => file,
        };
        let (components, cache) = (self.schema.components(), self.schema.cache());
        let schema = EncodingSchema { components, cache, shapes: self.schema.shapes() };
        let options = Options { start: self.start.clone(), ..Options::new(self.max_errors) };
        match json_mapping::encode(schema, (source, &name.to_string_lossy()), &options, &mut out) {
            Ok(errors) => {
                Error::check(errors).and_then(|_| out.flush().map_err(|it| unwritten(&it)))
            }
            Err(Interruption::Reading(cause)) => Err(unread(cause)),
            Err(Interruption::Writing(cause)) => Err(unwritten(&cause)),
        }
    }
}
