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
pub struct Content {
    pub(super) body: Body,
    id: Option<FileId>,
}

#[derive(Clone, Debug)]
pub(super) enum Body {
    Bytes(Vec<u8>),
    Text(String),
    /// Not read yet: it may prove to be too large, or known already under another name.
    File {
        path: PathBuf,
        size: u64,
    },
}

impl From<Vec<u8>> for Content {
    fn from(bytes: Vec<u8>) -> Content {
        Content { body: Body::Bytes(bytes), id: None }
    }
}

impl From<&[u8]> for Content {
    fn from(bytes: &[u8]) -> Content {
        bytes.to_vec().into()
    }
}

impl From<String> for Content {
    fn from(text: String) -> Content {
        Content { body: Body::Text(text), id: None }
    }
}

impl From<&str> for Content {
    fn from(text: &str) -> Content {
        text.to_owned().into()
    }
}

impl Content {
    /// Contents with the same identity, such as a canonical path, are one document of a schema,
    /// whatever addresses lead to them. [`FileResolver`] gives each file an identity of its own kind.
    #[must_use]
    pub fn with_identity(self, identity: impl Into<PathBuf>) -> Content {
        Content { id: Some(FileId::Path(identity.into())), ..self }
    }

    pub(super) fn size(&self) -> u64 {
        match &self.body {
            Body::Bytes(bytes) => bytes.len() as u64,
            Body::Text(text) => text.len() as u64,
            Body::File { size, .. } => *size,
        }
    }

    pub(crate) fn file_id(&self) -> Option<FileId> {
        self.id.clone()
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
pub(crate) enum FileId {
    #[cfg(unix)]
    Inode {
        device: u64,
        number: u64,
    },
    Path(PathBuf),
}

impl FileId {
    /// Of the regular file at `path`, if there is one.
    #[cfg(feature = "cli")]
    pub fn at(path: &Path) -> Option<FileId> {
        FileId::of(path, &fs::metadata(path).ok().filter(Metadata::is_file)?).ok()
    }

    #[cfg(unix)]
    fn of(_: &Path, metadata: &Metadata) -> io::Result<FileId> {
        use std::os::unix::fs::MetadataExt;
        Ok(FileId::Inode { device: metadata.dev(), number: metadata.ino() })
    }

    #[cfg(not(unix))]
    fn of(path: &Path, _: &Metadata) -> io::Result<FileId> {
        fs::canonicalize(path).map(FileId::Path)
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
        let id = Some(FileId::of(path, &metadata)?);
        Ok(Content { body: Body::File { path: path.to_owned(), size: metadata.len() }, id })
    }
}
