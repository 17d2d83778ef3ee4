//! The pull reader.
//!
//! Every operation first tries `fast`, which knows only plain, well-formed content and declines
//! all else without having changed anything. The other modules are the general path: they find
//! each token with quick-xml's parsers, check it in full and give every error.

mod access;
mod attributes;
mod content;
mod doctype;
mod fast;
mod prolog;
mod skim;
mod tag;
mod token;
mod xinclude;

use std::mem;
use std::ops::Range;
use std::sync::Arc;

pub(crate) use attributes::Attribute;
use attributes::Attributes;
pub(crate) use skim::{Ahead, InTag, Skim};

use super::dtd::{Dtd, EntityId};
use super::error::{Error, Result};
use super::external::{ExternalFiles, is_external};
use super::input::{Encoded, Input};
use super::namespaces::{BindingIndex, Namespaces};
use crate::limits::{Limit, Limits};
use crate::names::is_space;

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

#[derive(Clone, Copy, Debug)]
pub(crate) struct Options {
    pub limits: Limits,
    /// Report comments and processing instructions.
    pub comments: bool,
    /// Report the processing instructions before the root, even without `comments`.
    pub prolog_instructions: bool,
    /// Pass over references to entities that were not read, which only a check of
    /// well-formedness may do. Otherwise they are errors.
    pub skip_unread: bool,
    /// Off only to test that the fast path changes nothing.
    pub fast_path: bool,
    /// How many bytes to ask a stream for at once.
    pub chunk: usize,
    /// How many bytes of a stream to take before the first event. In a document that ends within
    /// them, the lines of IDs and keys need not be counted.
    pub first_window: usize,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            limits: Limits::default(),
            comments: false,
            prolog_instructions: false,
            skip_unread: false,
            fast_path: true,
            chunk: 64 << 10,
            first_window: 0,
        }
    }
}

/// Memory that one reader can hand to the next.
#[derive(Debug, Default)]
pub(crate) struct Buffers {
    stream: (String, Vec<u8>),
    elements: Vec<Element>,
    element_names: String,
    attributes: Attributes,
    scratch: String,
}

#[cfg(test)]
impl Buffers {
    pub fn capacity(&self) -> usize {
        self.stream.0.capacity() + self.stream.1.capacity() + self.scratch.capacity()
    }
}

/// An element whose start tag has been read.
#[derive(Clone, Debug, Default)]
struct Element {
    /// In `Reader::element_names`.
    name: Range<usize>,
    /// With the colon.
    prefix_len: usize,
    /// Where the name is in the document.
    span: Range<usize>,
    binding: BindingIndex,
    /// How many bindings there were before its own.
    outer_bindings: BindingIndex,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Beginning,
    Prolog,
    InternalSubset,
    /// Before the `>` of the DOCTYPE.
    AfterSubset,
    ExternalSubset,
    AfterDoctype,
    Content,
    /// In a CDATA section that starts at this offset.
    Cdata(usize),
    Epilog,
}

/// An entity being read.
struct OpenEntity {
    entity: EntityId,
    /// How many elements, or in the DTD conditional sections, were open at the reference.
    depth: usize,
    /// It is a file, with an input of its own.
    is_external: bool,
    /// The reference stands inside a declaration, which may go on after the entity.
    is_in_markup: bool,
}

/// Spans are byte offsets in the decoded text. What comes from an internal entity has the
/// reference's span, and what comes from [another file](super::external) a span in that file.
pub(crate) struct Reader<'a> {
    input: Input<'a>,
    options: Options,
    stage: Stage,
    /// The fast path may be tried: plain content is next, and nothing is left to tidy up.
    is_plain: bool,
    /// The last tag was `<a/>`, whose `End` is next.
    owes_end: bool,
    /// The first `depth` are open. One more may have just ended.
    elements: Vec<Element>,
    element_names: String,
    depth: usize,
    /// The element of the last `Start` or `End`.
    current: usize,
    /// Where the name is in the start tag of the element that ended last.
    last_ended: usize,
    attributes: Attributes,
    namespaces: Namespaces,
    dtd: Dtd,
    frames: Vec<OpenEntity>,
    /// The inputs to return to from external entities, the document's first.
    outer_inputs: Vec<Input<'a>>,
    /// How many `<![INCLUDE[` are open.
    open_sections: usize,
    files: Option<Arc<ExternalFiles>>,
    /// Where the events come from instead of `input`, if inclusions are expanded.
    xinclude: Option<Box<xinclude::Processor<'a>>>,
    span: Range<usize>,
    /// The event's text in the window, or `None` if it is `scratch`.
    text: Option<Range<usize>>,
    text_span: Range<usize>,
    scratch: String,
    /// Where `read_text` joins pieces.
    gathered: String,
    /// The span of what `gathered` holds, until the run is whole.
    open_run: Option<Range<usize>>,
    /// Where the comment that is being read starts.
    open_comment: Option<usize>,
    /// How many bytes a waiting reader wants before it tries again.
    awaited: usize,
}

impl<'a> Reader<'a> {
    /// Reads text that is already decoded, whatever encoding it declares.
    pub fn from_text(text: &'a str, options: Options) -> Reader<'a> {
        Reader::new(Input::from_text(text, &options), options)
    }

    pub fn from_bytes(bytes: &'a [u8], options: Options) -> Reader<'a> {
        Reader::new(Input::from_bytes(bytes, &options), options)
    }

    /// Reads in constant memory what [`Reader::push`] or [`Reader::read_from`] gives it.
    pub fn for_pieces(encoded: Encoded, options: Options) -> Reader<'a> {
        Reader::new(Input::for_pieces(encoded, &options), options)
    }

    fn new(input: Input<'a>, options: Options) -> Reader<'a> {
        Reader {
            input,
            options,
            stage: Stage::Beginning,
            is_plain: false,
            owes_end: false,
            elements: Vec::new(),
            element_names: String::new(),
            depth: 0,
            current: 0,
            last_ended: 0,
            attributes: Attributes::default(),
            namespaces: Namespaces::new(),
            dtd: Dtd::new(options.limits, options.skip_unread),
            frames: Vec::new(),
            outer_inputs: Vec::new(),
            open_sections: 0,
            files: None,
            xinclude: None,
            span: 0..0,
            text: None,
            text_span: 0..0,
            scratch: String::new(),
            gathered: String::new(),
            open_run: None,
            open_comment: None,
            awaited: 0,
        }
    }

    /// Before the first event, takes over the memory of an earlier reader.
    pub fn adopt_buffers(&mut self, buffers: Buffers) {
        let stream;
        Buffers {
            stream,
            elements: self.elements,
            element_names: self.element_names,
            attributes: self.attributes,
            scratch: self.scratch,
        } = buffers;
        self.elements.clear();
        self.input.adopt(stream);
    }

    /// After the last event, gives up its memory.
    pub fn release_buffers(&mut self) -> Buffers {
        Buffers {
            stream: self.input.release(),
            elements: mem::take(&mut self.elements),
            element_names: mem::take(&mut self.element_names),
            attributes: mem::take(&mut self.attributes),
            scratch: mem::take(&mut self.scratch),
        }
    }

    /// The next event. After an error, unless it [is waiting](Error::is_waiting), there are none.
    #[inline]
    pub fn next(&mut self) -> Result<Event> {
        if self.is_plain
            && let Some(event) = self.plain_event()
        {
            return Ok(event);
        }
        self.general_event()
    }

    /// For element-only content: the next event that is not white space.
    #[inline]
    pub fn next_nonblank(&mut self) -> Result<Event> {
        if self.is_plain
            && self.pass_to_tag()
            && let Some(event) = self.plain_tag()
        {
            return Ok(event);
        }
        self.general_nonblank()
    }

    fn general_nonblank(&mut self) -> Result<Event> {
        loop {
            let event = self.next()?;
            if event != Event::Text || !self.text().chars().all(is_space) {
                return Ok(event);
            }
        }
    }

    /// For simple content: reads all character data up to the next tag, and that tag, which is
    /// the event returned. `text` and `text_span` then give the whole run, which may be empty.
    /// A run of more than `most` bytes may come in parts, all but the last as [`Event::Text`].
    #[inline]
    pub fn read_text(&mut self, most: usize) -> Result<Event> {
        if self.is_plain && self.open_run.is_none() && self.plain_text_and_end() {
            return Ok(Event::End);
        }
        self.gather_text(most)
    }

    fn gather_text(&mut self, most: usize) -> Result<Event> {
        if self.open_run.is_none() {
            self.gathered.clear();
        }
        let tag = loop {
            match self.next()? {
                Event::Text => {}
                Event::Comment | Event::Instruction => continue,
                tag => break tag,
            }
            let run = self.open_run.take().unwrap_or(self.span.clone());
            let start = run.start;
            let goes_on = self.is_one_file(start, self.span.end);
            self.open_run = Some(if goes_on { start..self.span.end } else { run });
            let mut gathered = mem::take(&mut self.gathered);
            gathered.push_str(self.text());
            self.gathered = gathered;
            self.check_limit(Limit::TokenSize, self.gathered.len(), start..start)?;
            if self.gathered.len() > most {
                break Event::Text;
            }
        };
        mem::swap(&mut self.scratch, &mut self.gathered);
        self.text_span = self.open_run.take().unwrap_or(self.span.start..self.span.start);
        self.text = None;
        Ok(tag)
    }

    #[inline]
    fn is_one_file(&self, first: usize, second: usize) -> bool {
        !is_external(first.max(second))
            || self.files.as_ref().is_some_and(|files| files.are_in_one_file(first, second))
    }

    /// Gives up the namespaces of an element that has ended, so that a skim can start.
    pub fn tidy_up(&mut self) {
        if !self.is_plain && self.depth > 0 && self.is_closing() {
            self.namespaces.truncate(self.elements[self.depth].outer_bindings);
            self.is_plain = self.may_be_plain();
        }
    }

    /// Checks and passes the rest of the innermost open element, up to and including its `End`.
    pub fn skip_content(&mut self) -> Result<()> {
        self.skip_to_depth(self.depth.saturating_sub(1))
    }

    /// Checks and passes all up to the `End` after which only `depth` elements are open.
    pub fn skip_to_depth(&mut self, depth: usize) -> Result<()> {
        while self.depth > depth && self.next_wanted_by_nobody()? != Event::Eof {}
        Ok(())
    }

    /// Checks and passes the rest of the document.
    pub fn finish(&mut self) -> Result<()> {
        while self.next_wanted_by_nobody()? != Event::Eof {}
        Ok(())
    }

    #[inline]
    fn next_wanted_by_nobody(&mut self) -> Result<Event> {
        self.pass_leaves();
        self.next_nonblank()
    }

    #[inline(never)]
    fn general_event(&mut self) -> Result<Event> {
        if mem::take(&mut self.owes_end) {
            self.is_plain = self.may_be_plain();
            self.close();
            return Ok(Event::End);
        }
        if let Some(ended) = self.elements.get(self.depth).filter(|_| self.current == self.depth) {
            self.namespaces.truncate(ended.outer_bindings);
        }
        if let Some(mut processor) = self.xinclude.take() {
            let event = self.expanded_event(&mut processor);
            self.xinclude = Some(processor);
            return event;
        }
        self.check_awaited()?;
        loop {
            if self.stage == Stage::Content && self.depth == 0 {
                self.stage = Stage::Epilog;
            }
            let event = match self.stage {
                _ if self.open_comment.is_some() => self.read_comment(),
                Stage::Beginning => self.read_declaration().map(|()| None),
                Stage::Prolog | Stage::AfterDoctype | Stage::Epilog => self.step_outside_root(),
                Stage::InternalSubset | Stage::ExternalSubset => {
                    self.step_in_subset().map(|()| None)
                }
                Stage::AfterSubset => self.end_doctype().map(|()| None),
                Stage::Content => self.step_in_content(),
                Stage::Cdata(start) => self.step_in_cdata(start),
            };
            if let Some(event) = event.map_err(|error| self.settle(error))? {
                self.is_plain = !self.owes_end && !self.is_closing() && self.may_be_plain();
                return Ok(event);
            }
        }
    }

    fn may_be_plain(&self) -> bool {
        self.options.fast_path
            && self.stage == Stage::Content
            && self.frames.is_empty()
            && self.open_comment.is_none()
            && !self.dtd.has_attribute_lists()
    }

    /// Whether an element has just ended that leaves something to tidy up.
    #[inline(always)]
    fn is_closing(&self) -> bool {
        let ended = self.elements.get(self.depth).filter(|_| self.current == self.depth);
        ended.is_some_and(|it| self.depth == 0 || it.outer_bindings != self.namespaces.len())
    }

    /// Gives an error the place and the cause that the user can see in the document.
    fn settle(&mut self, error: Error) -> Error {
        self.is_plain = error.is_waiting() && self.awaited == 0 && self.may_be_plain();
        let end = self.input.base + self.input.text.len();
        match (self.frames.last().filter(|frame| !frame.is_external), self.input.failure()) {
            (_, Some(failure)) if failure.is_damaged_packing() => failure.clone(),
            (Some(frame), _) => {
                error.in_entity(self.dtd.name(frame.entity), self.input.place(0..0))
            }
            (_, Some(failure))
                if error.span.start >= end && self.is_one_file(end, error.span.start) =>
            {
                failure.clone()
            }
            _ => error,
        }
    }

    fn check_limit(&self, limit: Limit, amount: usize, span: Range<usize>) -> Result<()> {
        if amount > self.options.limits.get(limit) {
            return Err(Error::limit(&self.options.limits, limit, span));
        }
        Ok(())
    }

    /// Where the name of the next element to open goes in `element_names`.
    #[inline(always)]
    fn names_end(&self) -> usize {
        self.depth.checked_sub(1).map_or(0, |parent| self.elements[parent].name.end)
    }

    #[inline(always)]
    fn open(&mut self, element: Element, is_empty: bool) {
        match self.elements.get_mut(self.depth) {
            Some(slot) => *slot = element,
            None => self.elements.push(element),
        }
        self.current = self.depth;
        self.depth += 1;
        if is_empty {
            (self.owes_end, self.is_plain) = (true, false);
        }
    }

    /// Ends the innermost element. Its bindings last until the next event, as its text may
    /// still have to be read as a qualified name.
    #[inline(always)]
    fn close(&mut self) {
        self.depth -= 1;
        (self.current, self.last_ended) = (self.depth, self.elements[self.depth].span.start);
        if self.is_closing() {
            self.is_plain = false;
        }
    }
}
