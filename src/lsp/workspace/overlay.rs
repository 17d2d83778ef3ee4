//! The editor's unsaved text, laid over the file system.

use std::collections::HashMap;
use std::io;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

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

/// The texts of open files by their [`identity`]. Each is named by the editor's URI for it.
#[derive(Clone, Default)]
pub(super) struct Overlay(Arc<Mutex<HashMap<Address, Source>>>);

impl Overlay {
    fn texts(&self) -> MutexGuard<'_, HashMap<Address, Source>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn put(&self, file: &Address, source: Source) {
        self.texts().insert(file.clone(), source);
    }

    pub fn take(&self, file: &Address) -> Option<Source> {
        self.texts().remove(file)
    }

    pub fn files(&self) -> Vec<Address> {
        self.texts().keys().cloned().collect()
    }

    /// Spelt as the editor does, if it has the file open.
    pub fn uri(&self, file: &Address) -> Uri {
        match self.texts().get(file) {
            Some(source) => Uri::from(&*source.name),
            None => utf8_percent_encode(&file.to_url(), NOT_IN_URI).to_string().into(),
        }
    }
}

impl Resolver for Overlay {
    fn resolve(&self, address: &Address) -> io::Result<Content> {
        match self.texts().get(&identity(address)) {
            Some(source) => Ok(source.text.as_str().into()),
            None => FileResolver.resolve(address),
        }
    }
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
