//! The view of an `xs:documentation`.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::documentation::{self, Prose};
use crate::model::{Annotation, Note, NoteContent, NoteKind};
use crate::names::ns;

/// One `xs:documentation`, or one documentation comment of the compact syntax.
///
/// ```
/// let schema = xscs::Schema::from_text("/* How many. */ element quantity { xs:int }")?;
/// let texts: Vec<_> = schema.element("quantity")?.documentation().map(|it| it.text()).collect();
/// assert_eq!(texts, ["How many."]);
/// # Ok::<(), xscs::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Documentation<'s>(&'s Note);

impl<'s> Documentation<'s> {
    pub(crate) fn all(
        annotations: impl IntoIterator<Item = &'s Arc<Annotation>>,
    ) -> impl Iterator<Item = Documentation<'s>> {
        let notes = annotations.into_iter().flat_map(|annotation| &annotation.notes);
        notes.filter(|note| note.kind == NoteKind::Documentation).map(Documentation)
    }

    /// Its words as plain text, without the layout of the file. XHTML gives its paragraphs and
    /// lists, and other markup a line `Name: value` for each field.
    pub fn text(self) -> String {
        documentation::plain_text(&self.prose())
    }

    /// Its content as XML, if that has markup in it. The prefixes are those of its document.
    pub fn markup(self) -> Option<&'s str> {
        match &self.0.content {
            NoteContent::Markup(xml) => Some(&xml.value),
            NoteContent::Text(_) => None,
        }
    }

    /// Its `xml:lang`.
    pub fn language(self) -> Option<&'s str> {
        let mut attributes = self.0.meta.foreign.iter();
        let found = attributes.find(|it| &*it.name.namespace == ns::XML && it.name.local == "lang");
        found.map(|attribute| attribute.value.value.as_str())
    }

    /// Its `source` attribute.
    pub fn source(self) -> Option<&'s str> {
        self.0.source.as_ref().map(|source| source.value.as_str())
    }

    pub(crate) fn prose(self) -> Vec<Prose> {
        documentation::read(self.0)
    }
}

impl PartialEq for Documentation<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Documentation<'_> {}

impl Hash for Documentation<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.meta.span.hash(state);
    }
}

impl fmt::Debug for Documentation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Documentation").field(&self.text()).finish()
    }
}
