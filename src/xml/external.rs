//! The other files that a document brings in: its DTD, external entities and inclusions.
//!
//! Each is read whole and kept until the document ends. It is given a range of offsets of its own,
//! above all of the document's, so an offset alone says which file a place is in.

use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use foldhash::HashMap;

use super::Version;
use super::cursor::Cursor;
use super::declaration::Declaration;
use super::encoding::{Undecodable, decode, decode_entity, decode_labelled};
use super::error::{Error, Result};
use super::input::{Gzip, check_text};
use crate::diagnostic::{Location, Remedy, Source, SourceId, quoted};
use crate::limits::{Limit, Limits};

/// The offset of the first other file.
const FIRST_OFFSET: usize = 1 << (usize::BITS - 1);
/// What one reading of a file counts as at least, so that tiny files can't be read without end.
const LEAST_CHARGE: usize = 1024;
/// No file has a longer path.
const LONGEST_REFERENCE: usize = 8192;

/// Finds and reads the files that one document names, and keeps it from those that it may not have.
pub(crate) trait FileAccess: Send {
    /// The file, if it has at most `most` bytes.
    fn open(&mut self, request: &FileRequest, most: usize) -> Opening;
}

pub(crate) type Opening = std::result::Result<OpenedFile, Unavailable>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FileRequest {
    /// The absolute URL that `reference` is relative to.
    pub base: String,
    /// As written.
    pub reference: String,
    pub public_id: Option<String>,
}

pub(crate) struct OpenedFile {
    /// What messages call it.
    pub name: String,
    /// Absolute.
    pub url: String,
    pub content: FileContent,
}

pub(crate) enum FileContent {
    Bytes(Vec<u8>),
    /// Decoded already, whatever it declares.
    Text(String),
}

/// Why a file was not read, in words that follow "was not read:".
pub(crate) enum Unavailable {
    /// It is known not to exist.
    Missing(String),
    /// The document may not reach it, unless a catalog or a map gives a copy.
    OutOfBounds(String),
    Unreadable(String),
    TooLarge,
}

/// Which other files a reader is to read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Expand {
    /// The external DTD and external entities.
    pub entities: bool,
    pub xinclude: bool,
}

/// What a file is read as.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum ReadAs {
    Document,
    /// A parsed entity or the external subset, of a document of this version.
    Entity(Version),
    Text {
        encoding: Option<String>,
        version: Version,
    },
}

#[derive(Debug)]
pub(super) struct File {
    pub url: String,
    /// The offset of its first byte.
    pub start: usize,
    /// The length of an entity's text declaration.
    pub declaration_len: usize,
    source: Source,
}

/// The result of looking for a file. Only one that does not exist leaves room for a fallback.
pub(super) enum Lookup {
    Found(Arc<File>),
    Missing(Error),
}

/// Shared by the readers of one document and of all that it includes.
pub(crate) struct ExternalFiles {
    pub(super) expand: Expand,
    pub(super) document_url: String,
    limits: Limits,
    state: Mutex<State>,
}

struct State {
    access: Box<dyn FileAccess>,
    /// In the order of their offsets.
    files: Vec<Arc<File>>,
    by_request: HashMap<(FileRequest, ReadAs), Arc<File>>,
    /// Bytes counted against the limit.
    charged: usize,
}

/// Whether an offset is in another file than the document.
#[inline(always)]
pub(super) fn is_external(offset: usize) -> bool {
    offset >= FIRST_OFFSET
}

impl File {
    pub fn text(&self) -> &str {
        &self.source.text
    }

    pub fn name(&self) -> Arc<str> {
        self.source.name.clone()
    }

    /// All of it but a text declaration.
    pub fn content(&self) -> Cursor<'_> {
        Cursor::new(&self.text()[self.declaration_len..], self.start + self.declaration_len)
    }

    /// Its offsets, that of its end among them.
    fn offsets(&self) -> Range<usize> {
        self.start..self.start + self.text().len() + 1
    }
}

impl ExternalFiles {
    pub fn new(
        access: impl FileAccess + 'static,
        document_url: String,
        expand: Expand,
        limits: Limits,
    ) -> ExternalFiles {
        let (files, by_request) = Default::default();
        let state = State { access: Box::new(access), files, by_request, charged: 0 };
        ExternalFiles { expand, document_url, limits, state: Mutex::new(state) }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The file that holds `offset`, unless the document does.
    pub(super) fn file_at(&self, offset: usize) -> Option<Arc<File>> {
        let files = &self.state().files;
        files[..files.partition_point(|file| file.start <= offset)].last().cloned()
    }

    /// The URL of the document or file that holds `offset`.
    pub(super) fn url_at(&self, offset: usize) -> String {
        self.file_at(offset).map_or_else(|| self.document_url.clone(), |file| file.url.clone())
    }

    pub(super) fn are_in_one_file(&self, first: usize, second: usize) -> bool {
        match self.file_at(first) {
            Some(file) => file.offsets().contains(&second),
            None => !is_external(second),
        }
    }

    pub(super) fn locate(&self, span: Range<usize>) -> Option<Location> {
        let file = self.file_at(span.start)?;
        let within = |offset: usize| offset.saturating_sub(file.start).min(file.text().len());
        Some(file.source.locate(within(span.start)..within(span.end)))
    }

    /// Counts work that other files have caused against the limit.
    pub(super) fn charge(&self, bytes: usize, at: &Range<usize>) -> Result<()> {
        let charged = &mut self.state().charged;
        *charged = charged.saturating_add(bytes);
        match *charged > self.limits.get(Limit::ExternalSize) {
            true => Err(Error::limit(&self.limits, Limit::ExternalSize, at.clone())),
            false => Ok(()),
        }
    }

    /// Counts one reading of a file.
    pub(super) fn charge_for(&self, file: &File, at: &Range<usize>) -> Result<()> {
        self.charge(file.text().len().max(LEAST_CHARGE), at)
    }

    /// Looks for the file that the document asks for at `at`.
    pub(super) fn find(
        &self,
        request: FileRequest,
        read_as: ReadAs,
        at: &Range<usize>,
    ) -> Result<Lookup> {
        let (mut state, key) = (self.state(), (request, read_as));
        if let Some(file) = state.by_request.get(&key) {
            return Ok(Lookup::Found(file.clone()));
        }
        let (request, read_as) = &key;
        let not_read = |reason: String| {
            let message = format!("{} was not read: {reason}", quoted(&request.reference));
            Error::no_verdict("unread-file", at.clone(), message)
        };
        if request.base.len() + request.reference.len() > LONGEST_REFERENCE {
            return Err(not_read("its location is too long".to_owned()));
        }
        let most = self.limits.get(Limit::ExternalSize).saturating_sub(state.charged);
        let file = match state.access.open(request, most) {
            Ok(mut opened) => {
                self.unpack(&mut opened.content, most).map_err(|error| error.at(at.clone()))?;
                state.add(opened, read_as, at)?
            }
            Err(Unavailable::Missing(reason)) => {
                drop(state);
                return self.charge(LEAST_CHARGE, at).map(|()| Lookup::Missing(not_read(reason)));
            }
            Err(Unavailable::OutOfBounds(reason)) => {
                return Err(not_read(reason).with_remedy(Remedy::Map(request.reference.clone())));
            }
            Err(Unavailable::Unreadable(reason)) => return Err(not_read(reason)),
            Err(Unavailable::TooLarge) => {
                return Err(Error::limit(&self.limits, Limit::ExternalSize, at.clone()));
            }
        };
        state.by_request.insert(key, file.clone());
        Ok(Lookup::Found(file))
    }

    fn unpack(&self, content: &mut FileContent, most: usize) -> Result<()> {
        if let FileContent::Bytes(bytes) = content
            && let Some(mut gzip) = Gzip::detect(bytes, self.limits)
        {
            *bytes = gzip.unpack(most.saturating_add(1), true)?;
            if bytes.len() > most {
                return Err(Error::limit(&self.limits, Limit::ExternalSize, 0..0));
            }
        }
        Ok(())
    }
}

impl State {
    /// Decodes a file. It is kept even if that fails, for the error to point into.
    fn add(
        &mut self,
        opened: OpenedFile,
        read_as: &ReadAs,
        at: &Range<usize>,
    ) -> Result<Arc<File>> {
        let OpenedFile { name, url, content } = opened;
        let start = self.files.last().map_or(FIRST_OFFSET, |last| last.offsets().end);
        let decoded = match (content, read_as) {
            (FileContent::Text(text), _) => Ok(text.trim_start_matches('\u{FEFF}').to_owned()),
            (FileContent::Bytes(bytes), ReadAs::Document) => decode(bytes),
            (FileContent::Bytes(bytes), ReadAs::Entity(version)) => decode_entity(bytes, *version),
            (FileContent::Bytes(bytes), ReadAs::Text { encoding, .. }) => {
                decode_labelled(bytes, encoding.as_deref()).map_err(|error| error.at(at.clone()))?
            }
        };
        let (text, declaration_len) = match decoded {
            Ok(text) => {
                let declaration_len = check(&text, read_as);
                (text, declaration_len)
            }
            Err(Undecodable { text, error }) => (text, Err(error)),
        };
        let file = Arc::new(File {
            url,
            start,
            declaration_len: *declaration_len.as_ref().unwrap_or(&0),
            source: Source::new(SourceId::NONE, name, text),
        });
        self.files.push(file.clone());
        declaration_len.map(|_| file).map_err(|error| error.shifted(start))
    }
}

/// Checks what no reader will, and gives the length of the text declaration.
fn check(text: &str, read_as: &ReadAs) -> Result<usize> {
    match *read_as {
        ReadAs::Document => Ok(0),
        ReadAs::Text { version, .. } => check_text(text, version).map(|()| 0),
        ReadAs::Entity(version) => {
            check_text(text, version)?;
            Ok(Declaration::parse_in_entity(Cursor::new(text, 0), version)?.len)
        }
    }
}

impl std::fmt::Debug for ExternalFiles {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ExternalFiles").field("expand", &self.expand).finish_non_exhaustive()
    }
}
