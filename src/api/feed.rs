//! Input that is pushed in pieces.

use std::fmt;
use std::path::PathBuf;

use super::document::PushedDocument;
use super::events::{Event, Recorder};
use super::views::{Element, Type, Wildcard};
use super::{Error, Validator};
use crate::diagnostic::Diagnostic;
use crate::schema::content::Match;
use crate::validate::{Listener, Progress};
use crate::xml::Encoded;

/// Validates a document that arrives in pieces, cut anywhere. It borrows nothing, so it can wait
/// in an asynchronous task or move to another thread.
///
/// ```
/// use xscs::{Schema, Validator};
///
/// let schema = Schema::from_text("element order { (id { xs:int }, item { xs:token }+) }")?;
/// let mut feed = Validator::new(&schema).feed("order.xml");
/// feed.push(b"<order><id>4");
/// feed.push(b"2</id>");
/// let expected = feed.expected().unwrap();
/// assert_eq!(expected.elements()[0].name(), "item");
/// assert!(!expected.can_end());
///
/// feed.push(b"<item>tea</item></order>");
/// feed.finish()?;
/// # Ok::<(), xscs::Error>(())
/// ```
///
/// With [hints](Validator::hints), the pieces are only held until [`Feed::finish`].
pub struct Feed {
    /// `None` once it is finished.
    document: Option<PushedDocument>,
    verdict: Result<(), Error>,
    recorder: Option<Recorder>,
}

/// What may come next in the innermost open element of a [`Feed`].
#[derive(Clone, Debug)]
pub struct Expected<'s> {
    parent: Type<'s>,
    elements: Vec<Element<'s>>,
    wildcards: Vec<Wildcard<'s>>,
    can_end: bool,
}

impl Validator {
    /// Begins on a document that will be pushed in pieces. `name` is the path that messages show.
    pub fn feed(&self, name: impl Into<PathBuf>) -> Feed {
        let document = Some(PushedDocument::new(self, name.into()));
        Feed { document, verdict: Ok(()), recorder: None }
    }

    /// The same, and keeps the document's events until [`Feed::events`] takes them.
    pub fn feed_with_events(&self, name: impl Into<PathBuf>) -> Feed {
        Feed { recorder: self.schema().map(Recorder::new), ..self.feed(name) }
    }
}

impl Feed {
    /// Validates the next bytes, which are in the encoding that the document declares. Gives
    /// `false` once errors have ended the validation, so that the rest need not be sent.
    pub fn push(&mut self, piece: &[u8]) -> bool {
        self.push_encoded(piece, Encoded::AsDeclared)
    }

    /// The same for XML that is decoded already. A document keeps the form of its first piece.
    pub fn push_text(&mut self, piece: &str) -> bool {
        self.push_encoded(piece.as_bytes(), Encoded::Utf8)
    }

    fn push_encoded(&mut self, piece: &[u8], encoded: Encoded) -> bool {
        let listener = self.recorder.as_mut().map(|it| it as &mut dyn Listener);
        self.document.as_mut().is_some_and(|it| it.push(piece, encoded, listener) != Progress::Done)
    }

    /// The errors so far.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        match (&self.document, &self.verdict) {
            (Some(document), _) => document.diagnostics(),
            (None, Err(error)) => error.diagnostics(),
            (None, Ok(())) => &[],
        }
    }

    /// Takes the events so far, if it was made by [`Validator::feed_with_events`].
    pub fn events(&mut self) -> impl Iterator<Item = Event> {
        std::iter::from_fn(|| self.recorder.as_mut()?.next())
    }

    /// What may follow the last whole tag, if an element is open.
    pub fn expected(&self) -> Option<Expected<'_>> {
        let (schema, expected) = self.document.as_ref()?.expected()?;
        let (mut elements, mut wildcards) = (Vec::new(), Vec::new());
        for child in expected.children {
            match child {
                Match::Element(id) => elements.push(Element::new(schema, id)),
                Match::Wildcard(id) => wildcards.push(Wildcard::new(schema, id)),
            }
        }
        let parent = Type::new(schema, expected.parent.ty);
        Some(Expected { parent, elements, wildcards, can_end: expected.can_end })
    }

    /// Ends the document. Its last events can still be taken.
    ///
    /// # Errors
    ///
    /// As [`Validator::validate`].
    pub fn finish(&mut self) -> Result<(), Error> {
        if let Some(document) = self.document.take() {
            self.verdict = self.read_rest(document);
        }
        self.verdict.clone()
    }

    fn read_rest(&mut self, document: PushedDocument) -> Result<(), Error> {
        let mut document = document.close()?;
        if let (Some(recorder), Some(schema)) = (&mut self.recorder, document.schema()) {
            recorder.use_schema(schema);
            while document.step(Some(recorder)) == Progress::Waiting {}
        }
        document.finish()
    }
}

impl<'s> Expected<'s> {
    /// The type of the open element.
    pub fn parent(&self) -> Type<'s> {
        self.parent
    }

    /// The children that may come next, in the model's order, with their substitutes.
    pub fn elements(&self) -> &[Element<'s>] {
        &self.elements
    }

    /// The wildcards that may take the next child.
    pub fn wildcards(&self) -> &[Wildcard<'s>] {
        &self.wildcards
    }

    /// Whether the open element has all the children that it needs.
    pub fn can_end(&self) -> bool {
        self.can_end
    }
}

impl fmt::Debug for Feed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Feed").field("diagnostics", &self.diagnostics()).finish_non_exhaustive()
    }
}
