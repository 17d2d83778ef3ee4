//! The documents that a schema is made from, kept so that it can be made again without the files.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use xscs::{Address, Content, FileResolver, Resolver};

pub struct KeptDocument {
    /// The same for all paths to one file.
    pub identity: PathBuf,
    pub bytes: Vec<u8>,
}

/// What becomes of a path that is not among the kept documents.
#[derive(Clone, Copy)]
pub enum OtherFiles {
    /// While a schema is first compiled.
    Keep { max_size: u64 },
    /// While it is compiled again, so that this machine's files don't change it.
    Hide,
    /// Afterwards, for the hints, entities and inclusions of documents.
    Read,
}

pub struct Documents {
    kept: Mutex<BTreeMap<PathBuf, KeptDocument>>,
    others: Mutex<OtherFiles>,
}

impl Documents {
    pub fn new(kept: BTreeMap<PathBuf, KeptDocument>, others: OtherFiles) -> Documents {
        Documents { kept: Mutex::new(kept), others: Mutex::new(others) }
    }

    pub fn kept(&self) -> MutexGuard<'_, BTreeMap<PathBuf, KeptDocument>> {
        self.kept.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn others(&self) -> MutexGuard<'_, OtherFiles> {
        self.others.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn resolve(&self, address: &Address) -> io::Result<Content> {
        let Address::Path(path) = address else { return FileResolver.resolve(address) };
        if let Some(kept) = self.kept().get(path) {
            return Ok(Content::from(&kept.bytes[..]).with_identity(&kept.identity));
        }
        let others = *self.others();
        if let OtherFiles::Hide = others {
            return Err(io::Error::new(ErrorKind::NotFound, "there is no such file"));
        }
        // This refuses what is not a regular file, and reads nothing yet.
        let unread = FileResolver.resolve(address)?.with_identity(identity(path));
        let OtherFiles::Keep { max_size } = others else { return Ok(unread) };
        let size = fs::metadata(path)?.len();
        if size > max_size {
            // The library reports the limit.
            return Ok(unread);
        }
        let mut bytes = Vec::new();
        File::open(path)?.take(size).read_to_end(&mut bytes)?;
        self.kept().insert(path.clone(), KeptDocument { identity: identity(path), bytes });
        self.resolve(address)
    }
}

fn identity(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}
