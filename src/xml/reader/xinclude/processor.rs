//! XInclude's processing model (section 4): which event of which document comes next.

use std::ops::Range;
use std::sync::Arc;

use super::element::{IncludeElement, fatal};
use super::pointer::{ElementPath, Pointer};
use super::selection::Selection;
use crate::diagnostic::quoted;
use crate::limits::{Limit, with_stack};
use crate::names::ns;
use crate::xml::error::{Error, Result};
use crate::xml::external::{ExternalFiles, File, FileRequest, Lookup, ReadAs};
use crate::xml::{Event, Reader};

pub(in crate::xml::reader) struct Processor<'a> {
    files: Arc<ExternalFiles>,
    /// The document as it is written.
    pub(super) source: Selection<'a>,
    /// What the last `xi:include` stands for, until all of it is given.
    included: Option<Selection<'a>>,
    /// The `xi:include` elements that are open in the source. They nest in fallbacks.
    open: Vec<OpenInclude>,
    /// The inclusions that led here, from the first document to the source.
    chain: Vec<Target>,
}

/// What an inclusion asks for. To meet one again within itself is a loop.
#[derive(Clone, PartialEq, Eq)]
struct Target {
    url: String,
    xpointer: Option<String>,
}

struct OpenInclude {
    depth: usize,
    /// What a fallback has yet to make up for.
    resource_error: Option<Error>,
    has_fallback: bool,
    /// The source is in a fallback that is used.
    is_in_fallback: bool,
}

/// The next piece of the result.
pub(super) enum Item {
    /// The last event of [`Processor::current`].
    Event(Event),
    /// The same for a start tag that has another parent in the result than where it is written.
    MovedStart,
    Text(Arc<File>),
}

/// What an `xi:include` leads to.
enum Resource<'a> {
    Xml(Box<Selection<'a>>),
    Text(Arc<File>),
    Error(Error),
}

impl<'a> Processor<'a> {
    /// For the first document.
    pub(super) fn new(source: Reader<'a>, files: Arc<ExternalFiles>) -> Processor<'a> {
        let chain = vec![Target { url: files.document_url.clone(), xpointer: None }];
        Processor { files, source: Selection::whole(source), included: None, open: vec![], chain }
    }

    pub(super) fn files(&self) -> &ExternalFiles {
        &self.files
    }

    /// The reader of the last event.
    pub fn current(&self) -> &Reader<'a> {
        &self.included.as_ref().unwrap_or(&self.source).reader
    }

    /// The reader of the document as it is written.
    pub fn written(&self) -> &Reader<'a> {
        &self.source.reader
    }

    pub fn written_mut(&mut self) -> &mut Reader<'a> {
        &mut self.source.reader
    }

    pub(super) fn next(&mut self) -> Result<Item> {
        loop {
            let item = match &mut self.included {
                Some(included) => match with_stack(|| included.next())? {
                    Event::Eof => self.included.take().and(None),
                    Event::Start if included.is_at_top() => Some(Item::MovedStart),
                    event => Some(Item::Event(event)),
                },
                None => self.step_in_source()?,
            };
            if let Some(item) = item {
                return Ok(item);
            }
        }
    }

    fn step_in_source(&mut self) -> Result<Option<Item>> {
        let event = self.source.next()?;
        if self.open.last().is_some_and(|include| !include.is_in_fallback) {
            return self.pass_in_include(event).map(|()| None);
        }
        let reader = &self.source.reader;
        // How far below the nearest `xi:include` the reader is.
        let below = self.open.last().map(|include| reader.depth() - include.depth);
        let is_xinclude = event == Event::Start && reader.namespace() == ns::XINCLUDE;
        Ok(match event {
            _ if is_xinclude && reader.local_name() == "include" => self.start_include()?,
            _ if is_xinclude && (below.is_some() || reader.local_name() == "fallback") => {
                return Err(misplaced(reader));
            }
            Event::Start if below == Some(2) || self.source.is_at_top() => Some(Item::MovedStart),
            Event::End if below == Some(0) => {
                self.open.last_mut().into_iter().for_each(|it| it.is_in_fallback = false);
                None
            }
            event => Some(Item::Event(event)),
        })
    }

    /// Of the content of `xi:include`, only a fallback means anything.
    fn pass_in_include(&mut self, event: Event) -> Result<()> {
        let (reader, Some(include)) = (&self.source.reader, self.open.last_mut()) else {
            return Ok(());
        };
        let is_child = event == Event::Start && reader.depth() == include.depth + 1;
        if is_child && reader.namespace() == ns::XINCLUDE {
            if reader.local_name() != "fallback" {
                return Err(misplaced(reader));
            } else if include.has_fallback {
                return Err(fatal(reader.name_span(), "an inclusion may have only one fallback"));
            }
            include.has_fallback = true;
            include.is_in_fallback = include.resource_error.take().is_some();
        } else if reader.depth() < include.depth {
            return self.open.pop().and_then(|it| it.resource_error).map_or(Ok(()), Err);
        }
        Ok(())
    }

    fn start_include(&mut self) -> Result<Option<Item>> {
        let (mut item, mut resource_error) = (None, None);
        match self.fetch(&IncludeElement::read(&self.source.reader)?)? {
            Resource::Xml(selection) => self.included = Some(*selection),
            Resource::Text(file) => item = (!file.text().is_empty()).then_some(Item::Text(file)),
            Resource::Error(error) => resource_error = Some(error),
        }
        let depth = self.source.reader.depth();
        let (has_fallback, is_in_fallback) = (false, false);
        self.open.push(OpenInclude { depth, resource_error, has_fallback, is_in_fallback });
        Ok(item)
    }

    fn source_url(&self) -> &str {
        self.chain.last().map_or("", |target| &target.url)
    }

    fn fetch(&self, include: &IncludeElement) -> Result<Resource<'a>> {
        let IncludeElement { href, read_as, xpointer, span } = include;
        let base = match href.is_empty() {
            true => self.source_url().to_owned(),
            false => self.source.base_uri(&self.files)?,
        };
        let request = FileRequest { base, reference: href.clone(), public_id: None };
        let file = match self.files.find(request, read_as.clone(), span)? {
            Lookup::Found(file) => file,
            Lookup::Missing(error) => return Ok(Resource::Error(error)),
        };
        if *read_as != ReadAs::Document {
            return self.files.charge_for(&file, span).map(|()| Resource::Text(file));
        }
        let target = Target { url: file.url.clone(), xpointer: xpointer.clone().map(|it| it.0) };
        if self.chain.contains(&target) {
            return Err(fatal(span.clone(), "this inclusion is a loop: it leads back to itself"));
        }
        self.source.reader.check_limit(Limit::IncludeDepth, self.chain.len(), span.clone())?;
        let Some((text, at)) = xpointer else {
            let source = Selection::whole(self.read(&file, span)?);
            return Ok(Resource::Xml(Box::new(Selection::whole(self.expanded(source, &target)))));
        };
        let Some(Pointer { paths, unsupported }) = Pointer::parse(text) else {
            let message = format!("{} is not an XPointer", quoted(text));
            return Ok(Resource::Error(fatal(at.clone(), message).with_help(POINTER_FORMS)));
        };
        for path in &paths {
            if let Some(selection) = self.select(&file, path, &target, span)? {
                return Ok(Resource::Xml(Box::new(selection)));
            }
        }
        // With a scheme that might have found something, the fallback would be a guess.
        if let Some(scheme) = unsupported {
            let message = format!("the XPointer scheme {} is not supported", quoted(&scheme));
            return Err(
                Error::no_verdict("unsupported", at.clone(), message).with_help(POINTER_FORMS)
            );
        }
        let message = format!("the pointer {} leads to no element", quoted(text));
        let help = "an ID is an `xml:id`, or an attribute that the file's DTD declares as `ID`";
        let error = fatal(at.clone(), message);
        let uses_id = paths.iter().any(|path| path.id.is_some());
        Ok(Resource::Error(if uses_id { error.with_help(help) } else { error }))
    }

    /// A pointer into the same document sees it as written, and into another one as expanded.
    fn select(
        &self,
        file: &File,
        path: &ElementPath,
        target: &Target,
        at: &Range<usize>,
    ) -> Result<Option<Selection<'a>>> {
        let reader = self.read(file, at)?;
        if file.url == self.source_url() {
            let source = Selection::element(reader, path)?;
            Ok(source.map(|source| Selection::whole(self.expanded(source, target))))
        } else {
            with_stack(|| Selection::element(self.expanded(Selection::whole(reader), target), path))
        }
    }

    fn read(&self, file: &File, at: &Range<usize>) -> Result<Reader<'a>> {
        self.files.charge_for(file, at)?;
        Ok(Reader::for_included(file, self.files.clone(), self.source.reader.options))
    }

    /// A reader of `source` with its own inclusions expanded.
    fn expanded(&self, source: Selection<'a>, target: &Target) -> Reader<'a> {
        let chain = self.chain.iter().chain([target]).cloned().collect();
        let (files, open) = (self.files.clone(), Vec::new());
        Reader::expanding(Processor { files, source, included: None, open, chain })
    }
}

const POINTER_FORMS: &str = "write an element's ID, or a path such as `element(/1/2)`";

fn misplaced(reader: &Reader<'_>) -> Error {
    let name = quoted(reader.name());
    let message = match reader.local_name() {
        "fallback" => format!("{name} may only stand directly in an inclusion"),
        "include" => format!("{name} may stand in another inclusion only within its fallback"),
        _ => format!("XInclude has no element {name}"),
    };
    fatal(reader.name_span(), message)
}
