//! The files that a document may bring in by its DTD or by XInclude: those below its own folder,
//! and those that a map or a catalog gives.

use std::collections::HashMap;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::address::absolute;
use super::resolver::{Body, read_file};
use super::search::Locator;
use super::syntax::describe;
use super::{Address, Resolver, Settings};
use crate::diagnostic::Sources;
use crate::xml::{FileAccess, FileContent, FileRequest, OpenedFile, Opening, Unavailable};

pub(crate) struct DocumentFiles {
    resolver: Arc<dyn Resolver>,
    locator: Locator,
    /// The texts of the catalogs.
    sources: Sources,
    /// `None` for a document that has no path.
    folder: Option<Folder>,
    document: Address,
    /// For the URL of each copy that was read, what it is a copy of.
    originals: HashMap<String, Address>,
}

struct Folder {
    /// As the document's path has it, which is how messages and resolvers know it.
    named: PathBuf,
    /// Absolute, and without links if it exists.
    real: PathBuf,
}

impl DocumentFiles {
    pub fn new(document: Option<&Path>, settings: &Settings) -> DocumentFiles {
        let folder = document.map(|path| Folder::new(path.parent().unwrap_or(path)));
        let address = match folder.as_ref().zip(document.and_then(Path::file_name)) {
            Some((folder, name)) => folder.real.join(name),
            None => absolute(Path::new("document")),
        };
        DocumentFiles {
            resolver: settings.resolver.clone(),
            locator: Locator::confined(settings),
            sources: Sources::default(),
            folder,
            document: Address::Path(address),
            originals: HashMap::new(),
        }
    }

    pub fn document_url(&self) -> String {
        self.document.to_url()
    }

    /// The copies that maps and catalogs give, by any of the names that the request has.
    fn copies(&mut self, request: &FileRequest, addresses: &[&Address]) -> Vec<Address> {
        let resolved = addresses.iter().map(|address| address.to_url());
        let names = [request.reference.clone()].into_iter().chain(resolved);
        let DocumentFiles { locator, sources, .. } = self;
        let mut copies: Vec<_> = names.flat_map(|name| locator.copies(&name, sources)).collect();
        copies.extend(request.public_id.as_ref().and_then(|id| locator.public_copy(id, sources)));
        copies
    }

    /// The path by which to read `address`, if it is within bounds.
    fn local_path(&self, address: &Address) -> Result<PathBuf, Unavailable> {
        let refuse = |reason: &str| Unavailable::OutOfBounds(reason.to_owned());
        let path = address.as_path().ok_or_else(|| refuse("the network is never used"))?;
        let folder = self.folder.as_ref().ok_or_else(|| refuse("the document has no folder"))?;
        let below =
            folder.below(path).ok_or_else(|| refuse("it is outside the document's folder"))?;
        if *address != self.document && folder.has_link_out(below) {
            return Err(refuse("a link leads out of the document's folder"));
        }
        Ok(folder.named.join(below))
    }

    /// `None` if there is no such file.
    fn read(&self, address: &Address, most: usize) -> Result<Option<FileContent>, Unavailable> {
        let unreadable = |cause| Unavailable::Unreadable(describe(&cause));
        let content = match self.resolver.resolve(address) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(None),
            result => result.map_err(unreadable)?,
        };
        if content.size() > most as u64 {
            return Err(Unavailable::TooLarge);
        }
        Ok(Some(match content.body {
            Body::Text(text) => FileContent::Text(text),
            Body::Bytes(bytes) => FileContent::Bytes(bytes),
            Body::File { path, size, .. } => {
                FileContent::Bytes(read_file(&path, size).map_err(unreadable)?)
            }
        }))
    }
}

impl FileAccess for DocumentFiles {
    fn open(&mut self, request: &FileRequest, most: usize) -> Opening {
        let join = |base: &Address| match &*request.reference {
            "" => base.clone(),
            reference => base.join(reference),
        };
        let address = join(&Address::Path(PathBuf::new()).join(&request.base));
        let original = self.originals.get(&request.base).map_or_else(|| address.clone(), join);
        let copies = self.copies(request, &[&original, &address]);
        if let Some(fault) = self.locator.faults(&mut self.sources).iter().find(|it| it.is_error())
        {
            return Err(Unavailable::Unreadable(fault.message.clone()));
        }
        for copy in &copies {
            if let Some(content) = self.read(copy, most)? {
                self.originals.insert(copy.to_url(), original);
                return Ok(OpenedFile { name: copy.to_string(), url: copy.to_url(), content });
            }
        }
        if let Some(copy) = copies.first() {
            return Err(Unavailable::Missing(format!("there is no copy at `{copy}`")));
        }
        let local = Address::Path(self.local_path(&address)?);
        match self.read(&local, most)? {
            Some(content) => {
                Ok(OpenedFile { name: local.to_string(), url: address.to_url(), content })
            }
            None if address == self.document => Err(Unavailable::Unreadable(
                "only a document that is a file can include part of itself".to_owned(),
            )),
            None => Err(Unavailable::Missing(format!("there is no file `{local}`"))),
        }
    }
}

impl Folder {
    fn new(named: &Path) -> Folder {
        let here = Path::new(".").join(named).join("");
        let real = fs::canonicalize(&here).unwrap_or_else(|_| absolute(&here));
        Folder { named: named.to_owned(), real }
    }

    /// The part of an absolute path that follows this folder.
    fn below<'p>(&self, path: &'p Path) -> Option<&'p Path> {
        let named = || absolute(&Path::new(".").join(&self.named).join(""));
        let below = path.strip_prefix(&self.real).or_else(|_| path.strip_prefix(named())).ok()?;
        below.components().all(|it| matches!(it, std::path::Component::Normal(_))).then_some(below)
    }

    /// Judged by as much of the path as exists, so that the answer tells nothing of what is outside.
    fn has_link_out(&self, below: &Path) -> bool {
        let steps = below.ancestors().filter(|it| !it.as_os_str().is_empty());
        let deepest = steps.map(|it| self.real.join(it)).find(|it| it.symlink_metadata().is_ok());
        deepest
            .is_some_and(|path| !fs::canonicalize(path).is_ok_and(|it| it.starts_with(&self.real)))
    }
}
