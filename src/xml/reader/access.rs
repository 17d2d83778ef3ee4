//! What can be asked about the last event.

use std::ops::Range;
use std::sync::Arc;

use super::{Element, Reader};
use crate::diagnostic::{Diagnostic, Location};
use crate::names::is_space;
use crate::xml::cursor::Cursor;
use crate::xml::dtd::normalize_without_entities;
use crate::xml::external::is_external;
use crate::xml::input::Input;
use crate::xml::{Error, Mark, Version};

impl Reader<'_> {
    #[inline(always)]
    pub(super) fn element(&self) -> &Element {
        &self.elements[self.current]
    }

    /// After `Start` or `End`, the element's name as written.
    #[inline]
    pub fn name(&self) -> &str {
        &self.element_names[self.element().name.clone()]
    }

    pub fn prefix(&self) -> &str {
        &self.name()[..self.element().prefix_len.saturating_sub(1)]
    }

    #[inline]
    pub fn local_name(&self) -> &str {
        let Element { name, prefix_len, .. } = self.element();
        &self.element_names[name.start + prefix_len..name.end]
    }

    /// Empty for no namespace.
    #[inline]
    pub fn namespace(&self) -> &str {
        self.namespaces.uri(self.element().binding)
    }

    /// After `Start`, the prefix and URI of each namespace declaration in the tag.
    pub fn declarations(&self) -> impl Iterator<Item = (&str, &str)> {
        self.namespaces.since(self.element().outer_bindings)
    }

    /// Every declaration around here, outermost first and hidden ones included, from the one with
    /// this index on. Each comes with a number that no other in the document has.
    pub fn declarations_from(&self, index: usize) -> impl Iterator<Item = (u64, &str, &str)> {
        self.namespaces.numbered(index)
    }

    /// After `Start`, the index of the tag's own first declaration among those.
    pub fn first_declaration(&self) -> usize {
        self.element().outer_bindings as usize
    }

    /// Where the declaration of a prefix is, unless it is built in.
    pub fn declaration_of(&self, prefix: &str) -> Option<Mark> {
        self.namespaces.mark(self.namespaces.resolve(prefix)?)
    }

    /// After `Start`, where the name of the element before it is, which `locate` can still take.
    pub fn previous_sibling(&self) -> Option<usize> {
        self.last_child_of(self.depth.checked_sub(1)?).filter(|_| self.xinclude.is_none())
    }

    /// The element that ended last, if it is inside the open one at `depth`.
    pub(super) fn last_child_of(&self, depth: usize) -> Option<usize> {
        let parent = self.elements.get(depth.checked_sub(1)?)?;
        (self.last_ended > parent.span.start).then_some(self.last_ended)
    }

    /// The namespace of a prefix. The empty prefix always has an answer.
    pub fn resolve(&self, prefix: &str) -> Option<&str> {
        self.namespaces.resolve(prefix).map(|binding| self.namespaces.uri(binding))
    }

    /// The character data, the text of a comment, or all that is between `<?` and `?>`.
    #[inline]
    pub fn text(&self) -> &str {
        match &self.text {
            Some(range) => &self.input.text[range.clone()],
            None => &self.scratch,
        }
    }

    #[inline]
    pub fn text_span(&self) -> Range<usize> {
        self.text_span.clone()
    }

    /// After `Instruction`, its target and data.
    pub fn instruction(&self) -> (&str, &str) {
        let (target, data) = self.text().split_once(is_space).unwrap_or((self.text(), ""));
        (target, data.trim_start_matches(is_space))
    }

    /// After `Instruction`, the names and values in its data, if that has the form of attributes.
    pub fn pseudo_attributes(&self) -> Option<Vec<(&str, String)>> {
        let (mut cursor, mut found) = (Cursor::new(self.instruction().1, 0), Vec::new());
        while !cursor.rest().is_empty() {
            let name = cursor.name("a name").ok()?;
            cursor.equals(name).ok()?;
            found.push((name, normalize_without_entities(cursor.literal("a value").ok()?.rest())?));
            cursor.skip_space();
        }
        Some(found)
    }

    /// The name of the file that holds `offset`, unless the document itself does.
    pub fn other_file(&self, offset: usize) -> Option<Arc<str>> {
        let files = self.files.as_ref().filter(|_| is_external(offset))?;
        files.file_at(offset).map(|file| file.name())
    }

    /// How many elements are open: 1 after the root's `Start`, 0 after its `End`.
    #[inline]
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The whole of the last event. The `End` of `<a/>` has the span of its `Start`.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// After `Start` or `End`, the element's name in its start tag.
    #[inline]
    pub fn name_span(&self) -> Range<usize> {
        self.element().span.clone()
    }

    /// The names of the open elements as written, from the root down, each with its span.
    pub fn open_elements(
        &self,
    ) -> impl DoubleEndedIterator<Item = (&str, Range<usize>)> + ExactSizeIterator {
        let open = self.elements[..self.depth].iter();
        open.map(|element| (&self.element_names[element.name.clone()], element.span.clone()))
    }

    /// Known once the first event is read.
    pub fn version(&self) -> Version {
        self.dtd.version
    }

    pub fn is_unparsed_entity(&self, name: &str) -> bool {
        let dtd = |reader: &Reader<'_>| reader.dtd.is_unparsed_entity(name);
        dtd(self.parser()) || self.xinclude.as_ref().is_some_and(|it| dtd(it.written()))
    }

    /// The input of the document itself, whichever file is being read.
    #[inline]
    fn document_input(&self) -> &Input<'_> {
        let reader = self.xinclude.as_ref().map_or(self, |processor| processor.written());
        reader.outer_inputs.first().unwrap_or(&reader.input)
    }

    fn locate_external(&self, span: Range<usize>) -> Option<Location> {
        self.files.as_ref()?.locate(span)
    }

    /// Locates a span in the last event, or in the start tag of an open or just ended element.
    /// `file` is what the document is called; other files have names of their own.
    pub fn locate(&self, file: &Arc<str>, span: Range<usize>) -> Location {
        self.locate_external(span.clone())
            .unwrap_or_else(|| self.document_input().locate(file, span))
    }

    /// Remembers an offset that `locate` could take now. Cheap for offsets in rising order.
    #[inline]
    pub fn mark(&self, offset: usize) -> Mark {
        // Another file stays at hand, so its lines need not be counted yet.
        let is_kept = is_external(offset) && self.files.is_some();
        if is_kept { Mark::origin(offset) } else { self.document_input().mark(offset) }
    }

    /// Of an offset that `locate` could take now. Cheap for offsets in rising order.
    pub fn line_and_column(&self, offset: usize) -> (u64, u64) {
        let external = self.locate_external(offset..offset).map(|it| (it.line(), it.column()));
        external.unwrap_or_else(|| {
            let Mark { line, column, .. } = self.document_input().counted_mark(offset);
            (line.into(), column.into())
        })
    }

    /// With an excerpt if the text is still at hand.
    pub fn locate_mark(&self, file: &Arc<str>, mark: Mark) -> Location {
        self.locate_external(mark.offset..mark.offset)
            .unwrap_or_else(|| self.document_input().locate_mark(file, mark))
    }

    /// Locates an error that this reader has just given.
    pub fn diagnose(&self, file: &Arc<str>, error: Error) -> Diagnostic {
        error.into_diagnostic(|span| self.locate(file, span))
    }
}
