//! The pull reader.
#![allow(unused_variables)]

use std::io::Read;
use std::ops::Range;
use std::sync::Arc;

use super::error::Result;
use super::{Error, Mark, Version};
use crate::diagnostic::{Diagnostic, Location};
use crate::limits::Limits;
use crate::names::{Names, NamespaceId};

/// What the reader has just read. Its methods give the details.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    /// A start tag. `<a/>` is a `Start` and an `End`.
    Start,
    /// An end tag. The element's name, start tag and namespaces can still be asked for.
    End,
    /// A piece of character data, normalized and never empty. One run may come in many pieces.
    Text,
    /// A whole comment, with [`Options::comments`].
    Comment,
    /// A whole processing instruction, with [`Options::comments`].
    Instruction,
    /// The end of a well-formed document.
    Eof,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options<'a> {
    pub limits: Limits,
    /// Gives each namespace its id, once for each declaration.
    pub names: Option<&'a Names>,
    /// Report comments and processing instructions.
    pub comments: bool,
    /// Pass over references to entities that were not read, which only a check of
    /// well-formedness may do. Otherwise they are errors.
    pub skip_unread: bool,
}

/// Memory that one reader can hand to the next.
#[derive(Debug, Default)]
pub(crate) struct Buffers {}

/// An attribute of the current start tag, other than a namespace declaration.
#[derive(Clone, Copy)]
pub(crate) struct Attribute<'r>(&'r str);

impl<'r> Attribute<'r> {
    /// As written, with its prefix.
    pub fn name(self) -> &'r str {
        todo!()
    }
    pub fn prefix(self) -> &'r str {
        todo!()
    }
    pub fn local_name(self) -> &'r str {
        todo!()
    }
    /// Empty for no namespace.
    pub fn namespace(self) -> &'r str {
        todo!()
    }
    /// `None` if [`Options::names`] lacks the namespace.
    pub fn namespace_id(self) -> Option<NamespaceId> {
        todo!()
    }
    /// Normalized, with references replaced.
    pub fn value(self) -> &'r str {
        todo!()
    }
    pub fn name_span(self) -> Range<usize> {
        todo!()
    }
    /// Between the quotes.
    pub fn value_span(self) -> Range<usize> {
        todo!()
    }
}

/// Spans are byte offsets in the decoded text. What comes from an entity has the reference's span.
pub(crate) struct Reader<'a>(Options<'a>);

impl<'a> Reader<'a> {
    /// Reads text that is already decoded, whatever encoding it declares.
    pub fn from_text(text: &'a str, options: Options<'a>) -> Reader<'a> {
        todo!()
    }
    pub fn from_bytes(bytes: &'a [u8], options: Options<'a>) -> Reader<'a> {
        todo!()
    }
    /// Reads in constant memory. The stream needs no buffer of its own.
    pub fn from_stream(stream: impl Read + 'a, options: Options<'a>) -> Reader<'a> {
        todo!()
    }
    /// Before the first event, takes over the memory of an earlier reader.
    pub fn with_buffers(self, buffers: Buffers) -> Reader<'a> {
        todo!()
    }
    pub fn into_buffers(self) -> Buffers {
        todo!()
    }

    /// The next event. An error is the last thing that a reader gives.
    pub fn next(&mut self) -> Result<Event> {
        todo!()
    }
    /// For element-only content: the next event that is not white space.
    pub fn next_nonblank(&mut self) -> Result<Event> {
        todo!()
    }
    /// A shortcut: passes white space, then reads a start tag if it plainly has this name.
    /// `false` proves nothing: go on with `next_nonblank`.
    pub fn try_start(&mut self, namespace: NamespaceId, local: &str) -> bool {
        todo!()
    }
    /// For simple content: reads all character data up to the next tag, and that tag, which is
    /// the event returned. `text` and `text_span` then give the whole run, which may be empty.
    pub fn read_text(&mut self) -> Result<Event> {
        todo!()
    }
    /// Checks and passes the rest of the innermost open element, up to and including its `End`.
    pub fn skip_content(&mut self) -> Result<()> {
        todo!()
    }
    /// Checks and passes the rest of the document.
    pub fn finish(&mut self) -> Result<()> {
        todo!()
    }

    /// After `Start` or `End`, the element's name as written.
    pub fn name(&self) -> &str {
        todo!()
    }
    pub fn prefix(&self) -> &str {
        todo!()
    }
    pub fn local_name(&self) -> &str {
        todo!()
    }
    /// Empty for no namespace.
    pub fn namespace(&self) -> &str {
        todo!()
    }
    /// `None` if [`Options::names`] lacks the namespace.
    pub fn namespace_id(&self) -> Option<NamespaceId> {
        todo!()
    }
    /// After `Start`, the attributes, with the defaults that the DTD gives.
    pub fn attributes(&self) -> impl ExactSizeIterator<Item = Attribute<'_>> + Clone {
        std::iter::empty()
    }
    /// After `Start`, the prefix and URI of each namespace declaration in the tag.
    pub fn declarations(&self) -> impl Iterator<Item = (&str, &str)> {
        std::iter::empty()
    }
    /// The prefix and URI of every binding in force, `xml` included.
    pub fn bindings(&self) -> impl Iterator<Item = (&str, &str)> {
        std::iter::empty()
    }
    /// The namespace of a prefix. The empty prefix always has an answer.
    pub fn resolve(&self, prefix: &str) -> Option<&str> {
        todo!()
    }
    /// The character data, the text of a comment, or all that is between `<?` and `?>`.
    pub fn text(&self) -> &str {
        todo!()
    }
    pub fn text_span(&self) -> Range<usize> {
        todo!()
    }
    /// After `Instruction`, its target and data.
    pub fn instruction(&self) -> (&str, &str) {
        todo!()
    }
    /// How many elements are open: 1 after the root's `Start`, 0 after its `End`.
    pub fn depth(&self) -> usize {
        todo!()
    }
    /// The whole of the last event. The `End` of `<a/>` has the span of its `Start`.
    pub fn span(&self) -> Range<usize> {
        todo!()
    }
    /// After `Start` or `End`, the element's name in its start tag.
    pub fn name_span(&self) -> Range<usize> {
        todo!()
    }
    /// The names of the open elements as written, from the root down, each with its span.
    pub fn open_elements(
        &self,
    ) -> impl DoubleEndedIterator<Item = (&str, Range<usize>)> + ExactSizeIterator {
        std::iter::empty()
    }
    /// Known once the first event is read.
    pub fn version(&self) -> Version {
        todo!()
    }
    pub fn is_unparsed_entity(&self, name: &str) -> bool {
        todo!()
    }

    /// Locates a span in the last event, or in the start tag of an open or just ended element.
    pub fn locate(&self, file: &Arc<str>, span: Range<usize>) -> Location {
        todo!()
    }
    /// Remembers an offset that `locate` could take now. Cheap for offsets in rising order.
    pub fn mark(&self, offset: usize) -> Mark {
        todo!()
    }
    pub fn locate_mark(&self, file: &Arc<str>, mark: Mark) -> Location {
        todo!()
    }
    /// Locates an error that this reader has just given.
    pub fn diagnose(&self, file: &Arc<str>, error: Error) -> Diagnostic {
        todo!()
    }
}
