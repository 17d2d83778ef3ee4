//! The events of a whole document, or of the one element in it that a pointer leads to.

use super::pointer::ElementPath;
use crate::names::trim_space;
use crate::uri;
use crate::xml::error::Result;
use crate::xml::external::ExternalFiles;
use crate::xml::{Event, Reader};

pub(super) struct Selection<'a> {
    pub reader: Reader<'a>,
    extent: Extent,
    /// The depth of the outermost selected element.
    top: usize,
    /// One for each open element that has `xml:base`.
    bases: Vec<XmlBase>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    Document,
    /// The reader is at the element's start tag, which is yet to be given.
    BeforeElement,
    InElement,
    AfterElement,
}

struct XmlBase {
    depth: usize,
    /// Where it is written.
    offset: usize,
    value: String,
}

impl<'a> Selection<'a> {
    pub fn whole(reader: Reader<'a>) -> Selection<'a> {
        Selection { reader, extent: Extent::Document, top: 1, bases: Vec::new() }
    }

    /// The element that `path` leads to, in a document that is wholly at hand.
    pub fn element(reader: Reader<'a>, path: &ElementPath) -> Result<Option<Selection<'a>>> {
        let mut selection = Selection::whole(reader);
        if !selection.seek(path)? {
            return selection.reader.finish().map(|()| None);
        }
        (selection.extent, selection.top) = (Extent::BeforeElement, selection.reader.depth());
        Ok(Some(selection))
    }

    fn seek(&mut self, path: &ElementPath) -> Result<bool> {
        if let Some(id) = &path.id
            && !self.seek_below(|reader| reader.has_id(id))?
        {
            return Ok(false);
        }
        for &step in &path.steps {
            let (depth, mut seen) = (self.reader.depth() + 1, 0);
            let is_wanted = |reader: &Reader<'_>| {
                seen += usize::from(reader.depth() == depth);
                seen == step
            };
            if !self.seek_below(is_wanted)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Goes to the first wanted start tag in the current element, and says whether there is one.
    fn seek_below(&mut self, mut is_wanted: impl FnMut(&Reader<'_>) -> bool) -> Result<bool> {
        let depth = self.reader.depth();
        loop {
            match self.read()? {
                Event::Start if is_wanted(&self.reader) => return Ok(true),
                Event::End if self.reader.depth() < depth => return Ok(false),
                Event::Eof => return Ok(false),
                _ => {}
            }
        }
    }

    pub fn next(&mut self) -> Result<Event> {
        match self.extent {
            Extent::Document => self.read(),
            Extent::BeforeElement => {
                self.extent = Extent::InElement;
                Ok(Event::Start)
            }
            Extent::InElement => {
                let event = self.read()?;
                if self.reader.depth() < self.top {
                    self.extent = Extent::AfterElement;
                }
                Ok(event)
            }
            // What is not selected must be well-formed too.
            Extent::AfterElement => self.reader.finish().map(|()| Event::Eof),
        }
    }

    fn read(&mut self) -> Result<Event> {
        let event = self.reader.next()?;
        if event == Event::Start {
            let (depth, offset) = (self.reader.depth(), self.reader.span().start);
            self.bases.truncate(self.bases.partition_point(|base| base.depth < depth));
            if let Some(base) = self.reader.attributes().find(|it| it.name() == "xml:base") {
                let value = trim_space(base.value()).to_owned();
                self.bases.push(XmlBase { depth, offset, value });
            }
        }
        Ok(event)
    }

    pub fn is_whole(&self) -> bool {
        self.extent == Extent::Document
    }

    /// After `Start`, whether the element's parent is not selected.
    pub fn is_at_top(&self) -> bool {
        self.reader.depth() == self.top
    }

    /// After `Start`, the element's base URI. `xml:base` does not reach into an external entity.
    pub fn base_uri(&self, files: &ExternalFiles) -> Result<String> {
        let at = self.reader.name_span();
        let mut url = files.url_at(at.start);
        for base in &self.bases {
            if files.are_in_one_file(at.start, base.offset) {
                url = uri::resolve(&base.value, &url);
            }
            files.charge(url.len(), &at)?;
        }
        Ok(url)
    }
}
