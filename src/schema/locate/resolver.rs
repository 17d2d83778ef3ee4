//! The one seam between schemas and the outside world.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use super::Address;

/// Supplies the documents of a schema, and catalogs. A closure can be one.
///
/// Catalogs and maps are applied first, and a relative location is joined to the address of the
/// document that holds it.
pub trait Resolver: Send + Sync {
    /// The document at `address`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NotFound`] lets the schema go on without the document, as XSD requires. Any
    /// other error makes it fail.
    fn resolve(&self, address: &Address) -> io::Result<Content>;
}

impl<F: Fn(&Address) -> io::Result<Content> + Send + Sync> Resolver for F {
    fn resolve(&self, address: &Address) -> io::Result<Content> {
        self(address)
    }
}

/// A document, made from bytes in any encoding or from text that is already decoded.
#[derive(Clone, Debug)]
pub struct Content(pub(super) Body);

#[derive(Clone, Debug)]
pub(super) enum Body {
    Bytes(Vec<u8>),
    Text(String),
    /// Not read yet: it may prove to be too large, or known already under another name.
    File {
        path: PathBuf,
        size: u64,
        id: FileId,
    },
}

impl From<Vec<u8>> for Content {
    fn from(bytes: Vec<u8>) -> Content {
        Content(Body::Bytes(bytes))
    }
}

impl From<&[u8]> for Content {
    fn from(bytes: &[u8]) -> Content {
        bytes.to_vec().into()
    }
}

impl From<String> for Content {
    fn from(text: String) -> Content {
        Content(Body::Text(text))
    }
}

impl From<&str> for Content {
    fn from(text: &str) -> Content {
        text.to_owned().into()
    }
}

impl Content {
    pub(super) fn size(&self) -> u64 {
        match &self.0 {
            Body::Bytes(bytes) => bytes.len() as u64,
            Body::Text(text) => text.len() as u64,
            Body::File { size, .. } => *size,
        }
    }

    pub(crate) fn file_id(&self) -> Option<FileId> {
        match &self.0 {
            Body::File { id, .. } => Some(id.clone()),
            _ => None,
        }
    }
}

/// Reads no more than the size that the file had. The kernel's files that are endless, or that
/// wait for data, claim to be empty.
pub(super) fn read_file(path: &Path, size: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(size as usize);
    File::open(path)?.take(size).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// What all paths to one file have in common.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FileId(#[cfg(unix)] (u64, u64), #[cfg(not(unix))] PathBuf);

impl FileId {
    /// Of the regular file at `path`, if there is one.
    #[cfg(feature = "cli")]
    pub fn at(path: &Path) -> Option<FileId> {
        FileId::of(path, &fs::metadata(path).ok().filter(Metadata::is_file)?).ok()
    }

    #[cfg(unix)]
    fn of(_: &Path, metadata: &Metadata) -> io::Result<FileId> {
        use std::os::unix::fs::MetadataExt;
        Ok(FileId((metadata.dev(), metadata.ino())))
    }

    #[cfg(not(unix))]
    fn of(path: &Path, _: &Metadata) -> io::Result<FileId> {
        fs::canonicalize(path).map(FileId)
    }
}

/// The default [`Resolver`]. It reads regular files, refuses devices and pipes, and finds nothing
/// at a URL.
#[derive(Clone, Copy, Debug, Default)]
pub struct FileResolver;

impl Resolver for FileResolver {
    fn resolve(&self, address: &Address) -> io::Result<Content> {
        let not_found = |why: &str| io::Error::new(ErrorKind::NotFound, why);
        let path = address.as_path().ok_or_else(|| not_found("it is not a local file"))?;
        let metadata = fs::metadata(path).map_err(|error| match error.kind() {
            ErrorKind::NotFound
            | ErrorKind::NotADirectory
            | ErrorKind::InvalidFilename
            | ErrorKind::InvalidInput => not_found("there is no such file"),
            _ => error,
        })?;
        if metadata.is_dir() {
            return Err(not_found("it is a folder"));
        } else if !metadata.is_file() {
            return Err(io::Error::other("it is a device or a pipe, not a regular file"));
        }
        let id = FileId::of(path, &metadata)?;
        Ok(Content(Body::File { path: path.to_owned(), size: metadata.len(), id }))
    }
}
