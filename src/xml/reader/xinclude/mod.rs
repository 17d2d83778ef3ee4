//! XInclude 1.0.
//!
//! A reader that expands inclusions parses nothing itself. Its [`Processor`] has a reader for the
//! document as written and one for what is being included, each with its own DTD and namespaces,
//! and this reader copies their events. So its depth, open elements and namespaces are those of the
//! result, and it never offers a skim.
//!
//! `xml:base` and `xml:lang` are not added to included elements (section 4.5 lets that be turned
//! off): most schemas don't allow them, and nobody wrote them.

mod element;
mod pointer;
mod processor;
mod selection;

use std::sync::Arc;

use self::element::fatal;
use self::processor::Item;
pub(super) use self::processor::Processor;
use super::{Element, Event, Options, Reader, Stage};
use crate::limits::Limit;
use crate::names::{is_space, trim_space};
use crate::xml::error::Result;
use crate::xml::external::{ExternalFiles, File};
use crate::xml::input::Input;
use crate::xml::namespaces::NO_NAMESPACE;

impl<'a> Reader<'a> {
    /// Before the first event, lets the reader bring in other files.
    pub fn with_files(mut self, files: Option<ExternalFiles>) -> Reader<'a> {
        let Some(files) = files.map(Arc::new) else { return self };
        self.dtd.set_files(files.clone());
        self.files = Some(files.clone());
        if files.expand.xinclude { Reader::expanding(Processor::new(self, files)) } else { self }
    }

    /// Reads an included document as it is written.
    fn for_included(file: &File, files: Arc<ExternalFiles>, options: Options) -> Reader<'a> {
        let mut reader = Reader::new(Input::for_included(file), options);
        reader.dtd.set_files(files.clone());
        reader.dtd.count_as_external();
        Reader { files: Some(files), ..reader }
    }

    fn expanding(processor: Processor<'a>) -> Reader<'a> {
        let Reader { options, files, .. } = processor.written();
        let reader = Reader::from_text("", Options { fast_path: false, ..*options });
        Reader { files: files.clone(), xinclude: Some(Box::new(processor)), ..reader }
    }

    /// The reader that has parsed the last event.
    pub(super) fn parser(&self) -> &Reader<'a> {
        let mut reader = self;
        while let Some(processor) = &reader.xinclude {
            reader = processor.current();
        }
        reader
    }

    /// After `Start`, whether the element has this ID, by `xml:id` or by the DTD.
    fn has_id(&self, id: &str) -> bool {
        let declared = self.parser().dtd.attribute_list(self.name());
        let is_id = |name: &str| name == "xml:id" || declared.is_some_and(|it| it.is_id(name));
        self.attributes().any(|it| trim_space(it.value()) == id && is_id(it.name()))
    }

    pub(super) fn expanded_event(&mut self, processor: &mut Processor<'a>) -> Result<Event> {
        loop {
            let item = processor.next()?;
            let from = processor.current();
            self.dtd.version = processor.written().version();
            let event = match item {
                Item::Event(event) => event,
                Item::MovedStart => Event::Start,
                Item::Text(_) => Event::Text,
            };
            self.span = from.span();
            match item {
                Item::MovedStart => self.copy_start(from, Some(processor.files()))?,
                Item::Event(Event::Start) => self.copy_start(from, None)?,
                Item::Event(Event::End) => self.close(),
                Item::Event(Event::Eof) => {}
                Item::Event(_) => self.copy_text(from.text(), from.text_span()),
                Item::Text(file) => {
                    self.span = file.content().span();
                    self.copy_text(file.text(), self.span());
                }
            }
            if !processor.source.is_whole() || self.fits_document(event)? {
                return Ok(event);
            }
        }
    }

    /// Section 4.5: an inclusion that is the root gives one element. White space beside it is
    /// dropped, and does not fit.
    fn fits_document(&mut self, event: Event) -> Result<bool> {
        let has_root = self.stage == Stage::Content;
        let instead = match event {
            Event::Start if self.depth == 1 && has_root => "a second one",
            Event::Start => {
                self.stage = Stage::Content;
                return Ok(true);
            }
            Event::Text if self.depth == 0 && self.text().chars().all(is_space) => {
                return Ok(false);
            }
            Event::Text if self.depth == 0 => "text",
            Event::Eof if !has_root => "none",
            _ => return Ok(true),
        };
        let message =
            format!("an inclusion at the root must give one element, but gives {instead}");
        Err(fatal(self.span(), message))
    }

    fn copy_text(&mut self, text: &str, span: std::ops::Range<usize>) {
        self.scratch.clear();
        self.scratch.push_str(text);
        (self.text, self.text_span) = (None, span);
    }

    /// Opens the element that `from` has just opened. If it has `moved` from its parent, it
    /// declares all the namespaces that it had there, which is work to be counted.
    fn copy_start(&mut self, from: &Reader<'_>, moved: Option<&ExternalFiles>) -> Result<()> {
        let span = from.name_span();
        self.check_limit(Limit::DocumentDepth, self.depth + 1, span.clone())?;
        let outer_bindings = self.namespaces.len();
        if let Some(files) = moved {
            for (prefix, written) in from.namespaces.since(0) {
                files.charge(prefix.len() + written.len(), &span)?;
                let uri = from.resolve(prefix).unwrap_or_default();
                if self.resolve(prefix).unwrap_or_default() != uri {
                    self.namespaces.push(prefix, uri, from.declaration_of(prefix));
                }
            }
        } else {
            from.declarations().for_each(|(prefix, uri)| {
                self.namespaces.push(prefix, uri, from.declaration_of(prefix))
            });
        }
        self.attributes.clear();
        for attribute in from.attributes() {
            let spans = [attribute.name_span(), attribute.value_span()];
            self.attributes.push(attribute.name(), spans, |out| {
                out.push_str(attribute.value());
                Ok(())
            })?;
        }
        self.bind_attributes()?;
        let start = self.names_end();
        self.element_names.truncate(start);
        self.element_names.push_str(from.name());
        let (name, prefix_len) = (start..self.element_names.len(), from.element().prefix_len);
        let binding = self.namespaces.resolve(from.prefix()).unwrap_or(NO_NAMESPACE);
        self.open(Element { name, prefix_len, span, binding, outer_bindings }, false);
        Ok(())
    }
}
