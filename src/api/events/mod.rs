//! A document as a stream of validated events, with its declarations, types, values and defaults.
//!
//! ```
//! use xscs::events::{Event, Value};
//! use xscs::{Schema, Validator};
//!
//! let schema = Schema::from_text("element order { (quantity { xs:int }+) }")?;
//! let xml = "<order><quantity>+02</quantity><quantity> 40 </quantity></order>";
//! let mut total = 0;
//! for event in Validator::new(&schema).events(xml) {
//!     if let Event::End { value: Some(value), .. } = event?
//!         && let Value::Integer(quantity) = value.value()
//!     {
//!         total += quantity;
//!     }
//! }
//! assert_eq!(total, 42);
//! # Ok::<(), xscs::Error>(())
//! ```
//!
//! Events stop at the first error. Some rules are decided late, such as an assertion at the end of
//! its element and an `IDREF` at the end of the document, so a document is valid only once the
//! events have ended without an error.

mod recorder;
mod value;

use std::fmt;

pub(super) use self::recorder::Recorder;
pub use self::value::{TypedValue, Value};
use super::document::OpenDocument;
use super::input::Pace;
use super::{Error, Input, Schema, Validator, views};
use crate::diagnostic::DiagnosticKind;
use crate::validate::{Assessment, Content, Governing, Progress};

/// One step through a document.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// A start tag.
    #[non_exhaustive]
    Start {
        /// The element that starts.
        element: Element,
        /// Those that are written, in order, and then those that defaults supply.
        attributes: Vec<Attribute>,
    },
    /// Text in mixed or skipped content. One run of it may come as several events.
    #[non_exhaustive]
    Text {
        /// The characters.
        text: String,
        /// Whether it is the default of an element that was empty.
        is_defaulted: bool,
    },
    /// An end tag.
    #[non_exhaustive]
    End {
        /// The element that ends.
        element: Element,
        /// Its value, if it has simple content and is not nil.
        value: Option<TypedValue>,
    },
}

/// An element in a document.
#[derive(Clone)]
pub struct Element {
    schema: Schema,
    name: Name,
    line: u64,
    column: u64,
    depth: usize,
    governing: Governing,
}

/// An attribute in a document.
#[derive(Clone)]
pub struct Attribute {
    schema: Schema,
    name: Name,
    assessment: Assessment,
    value: TypedValue,
}

#[derive(Clone, Debug)]
struct Name {
    namespace: Option<Box<str>>,
    local: Box<str>,
}

/// The events of one document. After an error there are no more.
pub struct Events<'a> {
    reading: Option<(OpenDocument<'a>, Recorder)>,
    /// What is left to give once the reading is over.
    last: Option<Recorder>,
    error: Option<Error>,
}

impl Validator {
    /// Validates a document as its [events](self) are asked for, in constant memory. An `Err`
    /// comes last, with all that [`Validator::validate`] would report. A validator with no schema
    /// has no events to give, which is an error too.
    pub fn events<'a>(&self, document: impl Into<Input<'a>>) -> Events<'a> {
        let opened = self.open(document.into(), Pace::Bounded).and_then(|document| {
            let recorder = Recorder::new(document.schema().ok_or_else(no_schema)?);
            Ok((document, recorder))
        });
        match opened {
            Ok(reading) => Events { reading: Some(reading), last: None, error: None },
            Err(error) => Events { reading: None, last: None, error: Some(error) },
        }
    }
}

/// The error for work that needs types, where only well-formedness is checked.
pub(super) fn no_schema() -> Error {
    let message = "a schema is needed to read a document's types and values".to_owned();
    crate::Diagnostic::new(DiagnosticKind::Usage, "no-schema", message).into()
}

impl Iterator for Events<'_> {
    type Item = Result<Event, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while let Some((document, recorder)) = &mut self.reading {
            if let Some(event) = recorder.next() {
                return Some(Ok(event));
            } else if document.step(Some(recorder)) == Progress::Done {
                let (document, recorder) = self.reading.take()?;
                (self.last, self.error) = (Some(recorder), document.finish().err());
            }
        }
        self.last.as_mut().and_then(Recorder::next).map(Ok).or_else(|| self.error.take().map(Err))
    }
}

impl std::iter::FusedIterator for Events<'_> {}

impl Element {
    /// Its local name.
    pub fn name(&self) -> &str {
        &self.name.local
    }

    /// The namespace of its name, if that is in one.
    pub fn namespace(&self) -> Option<&str> {
        self.name.namespace.as_deref()
    }

    /// The line of its start tag, from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The column of the name in its start tag, from 1, in characters.
    pub fn column(&self) -> u64 {
        self.column
    }

    /// How deep it stands. The root's depth is 1.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// Its declaration. What a wildcard takes may have none.
    pub fn declaration(&self) -> Option<views::Element<'_>> {
        Some(views::Element::new(&self.schema, self.governing.declaration?))
    }

    /// The type that it was validated against, after `xsi:type` and alternatives. An element that
    /// a wildcard skips has none.
    pub fn type_definition(&self) -> Option<views::Type<'_>> {
        let is_assessed = self.governing.content != Content::Skipped;
        is_assessed.then(|| views::Type::new(&self.schema, self.governing.ty))
    }

    /// Whether it has `xsi:nil="true"` in place of content.
    pub fn is_nil(&self) -> bool {
        self.governing.content == Content::Nil
    }
}

impl Attribute {
    /// Its local name.
    pub fn name(&self) -> &str {
        &self.name.local
    }

    /// The namespace of its name, if that is in one.
    pub fn namespace(&self) -> Option<&str> {
        self.name.namespace.as_deref()
    }

    /// Its declaration. What a wildcard takes may have none.
    pub fn declaration(&self) -> Option<views::Attribute<'_>> {
        let Assessment::Valid(declared) = self.assessment else { return None };
        Some(views::Attribute::new(&self.schema, declared.declaration))
    }

    /// The type of its declaration.
    pub fn type_definition(&self) -> Option<views::Type<'_>> {
        self.declaration().map(views::Attribute::type_definition)
    }

    /// Its value, which is a string if it has no declaration.
    pub fn value(&self) -> &TypedValue {
        &self.value
    }
}

impl fmt::Debug for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Element");
        fields.field("name", &self.name).field("line", &self.line()).finish_non_exhaustive()
    }
}

impl fmt::Debug for Attribute {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Attribute");
        fields.field("name", &self.name).field("value", &self.value).finish_non_exhaustive()
    }
}

impl fmt::Debug for Events<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Events").finish_non_exhaustive()
    }
}
