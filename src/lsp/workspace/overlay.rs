//! The editor's unsaved text, laid over the file system.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use gen_lsp_types::Uri;
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use crate::diagnostic::Source;
use crate::schema::locate::{Address, Content, FileResolver, Resolver};

/// What a location in a schema may hold, but a URI may not. All beyond ASCII is escaped too.
const NOT_IN_URI: &AsciiSet = &CONTROLS
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'[')
    .add(b']')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

#[derive(Clone, Default)]
pub(super) struct Overlay(Arc<Mutex<Files>>);

#[derive(Default)]
struct Files {
    /// The open ones, by their [`identity`]. Each text is named by the editor's URI for it.
    texts: HashMap<Address, Source>,
    /// The others that a schema has asked for, as they were just before that.
    stamps: HashMap<PathBuf, Option<SystemTime>>,
}

impl Overlay {
    fn files(&self) -> MutexGuard<'_, Files> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn put(&self, file: &Address, source: Source) {
        self.files().texts.insert(file.clone(), source);
    }

    pub fn take(&self, file: &Address) -> Option<Source> {
        self.files().texts.remove(file)
    }

    pub fn open_files(&self) -> Vec<Address> {
        self.files().texts.keys().cloned().collect()
    }

    /// Spelt as the editor does, if it has the file open.
    pub fn uri(&self, file: &Address) -> Uri {
        match self.files().texts.get(file) {
            Some(source) => Uri::from(&*source.name),
            None => utf8_percent_encode(&file.to_url(), NOT_IN_URI).to_string().into(),
        }
    }

    pub fn unsaved(&self, file: &Address) -> Option<Content> {
        self.files().texts.get(file).map(|source| source.text.as_str().into())
    }

    /// Whether a file that was asked for has since been changed, made or removed.
    pub fn is_outdated(&self) -> bool {
        self.files().stamps.iter().any(|(path, stamp)| modified(path) != *stamp)
    }

    pub fn forget_disk(&self) {
        self.files().stamps.clear();
    }
}

impl Resolver for Overlay {
    fn resolve(&self, address: &Address) -> io::Result<Content> {
        if let Some(text) = self.unsaved(&identity(address)) {
            return Ok(text);
        }
        if let Some(path) = address.as_path() {
            self.files().stamps.entry(path.to_owned()).or_insert_with(|| modified(path));
        }
        FileResolver.resolve(address)
    }
}

pub(super) fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|it| it.modified()).ok()
}

/// The [`identity`] of what an editor's URI names.
pub(super) fn address_of(uri: &str) -> Address {
    match Address::Path(PathBuf::new()).join(uri) {
        file @ Address::Path(_) => identity(&file),
        _ => Address::Url(uri.to_owned()),
    }
}

/// One address for all paths to a file, also before the file is first saved.
pub(super) fn identity(address: &Address) -> Address {
    let real = address.as_path().and_then(|path| {
        let unsaved = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
        path.canonicalize().ok().or_else(unsaved)
    });
    real.map_or_else(|| address.clone(), Address::Path)
}
