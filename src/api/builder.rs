//! From documents and options to a schema.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use super::{Error, Schema};
use crate::diagnostic::{Fault, SourceId};
use crate::limits::Limits;
use crate::model::Document;
use crate::names::XsdVersion;
use crate::schema::compile;
use crate::schema::locate::{
    Address, Content, Loaded, Loader, MISSING_DOCUMENT, Resolver, Settings,
};

/// Assembles a [`Schema`] from documents in either syntax. Get one from [`Schema::builder`].
///
/// ```
/// use xscs::{Address, Content, Schema, XsdVersion};
///
/// let resolver = |address: &Address| match address {
///     Address::Url(url) if url == "urn:example:units" => {
///         Ok(Content::from("simpleType Grams { xs:int { [1,] } }"))
///     }
///     _ => Err(std::io::ErrorKind::NotFound.into()),
/// };
/// let schema = Schema::builder()
///     .content("parcel.xscs", r#"include "urn:example:units"  element weight { Grams }"#)
///     .resolver(resolver)
///     .xsd_version(XsdVersion::V1_0)
///     .build()?;
/// assert!(schema.validate("<weight>250</weight>").is_ok());
/// # Ok::<(), xscs::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct SchemaBuilder {
    roots: Vec<(Address, Option<Content>)>,
    pub(crate) settings: Settings,
    lenient: bool,
}

impl SchemaBuilder {
    pub(super) fn new() -> SchemaBuilder {
        SchemaBuilder { roots: Vec::new(), settings: Settings::default(), lenient: false }
    }

    /// Adds a document, to be read through the resolver. The extension gives its syntax; failing
    /// that, the content does.
    pub fn file(mut self, path: impl Into<PathBuf>) -> SchemaBuilder {
        self.roots.push((Address::Path(path.into()), None));
        self
    }

    /// Adds a document from a string or bytes, as if it were the file at `path`: messages use
    /// that name, its locations are relative to it, and other documents can include it by it.
    pub fn content(
        mut self,
        path: impl Into<PathBuf>,
        content: impl Into<Content>,
    ) -> SchemaBuilder {
        self.roots.push((Address::Path(path.into()), Some(content.into())));
        self
    }

    /// The rules to apply. The default is 1.1.
    pub fn xsd_version(mut self, version: XsdVersion) -> SchemaBuilder {
        self.settings.version = version;
        self
    }

    /// Adds an OASIS XML catalog. Catalogs are tried in the order given.
    pub fn catalog(mut self, path: impl Into<PathBuf>) -> SchemaBuilder {
        self.settings.catalogs.push(Address::Path(path.into()));
        self
    }

    /// Reads a location or an imported namespace from the file at `path`, or all that start with
    /// `url` from below the folder at `path`. Maps come before catalogs.
    pub fn map(mut self, url: impl Into<String>, path: impl Into<PathBuf>) -> SchemaBuilder {
        self.settings.maps.push((url.into(), path.into()));
        self
    }

    /// Makes warnings of the faults that leave a schema's meaning clear.
    pub fn lenient(mut self, lenient: bool) -> SchemaBuilder {
        self.lenient = lenient;
        self
    }

    /// The limits for the schema, and for the documents validated against it.
    pub fn limits(mut self, limits: Limits) -> SchemaBuilder {
        self.settings.limits = limits;
        self
    }

    /// Reads every schema document and catalog through `resolver`, and not from the file system.
    pub fn resolver(mut self, resolver: impl Resolver + 'static) -> SchemaBuilder {
        self.settings.resolver = Arc::new(resolver);
        self
    }

    /// Reads the documents, with all that they include and import, and checks the result.
    ///
    /// # Errors
    ///
    /// Every error in the schema, or why a document could not be read.
    pub fn build(&self) -> Result<Schema, Error> {
        let (loader, roots) = self.load();
        self.compile(loader, &roots)
    }

    pub(super) fn load(&self) -> (Loader, Vec<Root>) {
        let mut loader = Loader::new(self.settings.clone());
        let mut roots = Vec::new();
        for (address, content) in &self.roots {
            let loaded = match content {
                Some(content) => loader.load_content(address, content.clone()),
                None => loader.load_root(address),
            };
            if let Loaded::Found(source, model) = loaded {
                roots.push((source, model));
            }
        }
        (loader, roots)
    }

    pub(super) fn compile(&self, mut loader: Loader, roots: &[Root]) -> Result<Schema, Error> {
        if roots.len() < self.roots.len() {
            // What the other documents lack might only follow from this.
            Error::check_faults(loader.take_faults(), loader.sources())?;
        }
        let Settings { version, limits, .. } = self.settings;
        let options = compile::Options { version, lenient: self.lenient, limits };
        let (components, mut faults) = compile::compile(&mut loader, roots, &options);
        if faults.iter().any(Fault::is_error) {
            // An error that a missing document causes names that document itself.
            faults.retain(|fault| fault.code != MISSING_DOCUMENT);
        }
        let warnings = Error::check_faults(faults, &components.sources)?;
        Ok(Schema::new(components, warnings, self.clone()))
    }
}

pub(super) type Root = (SourceId, Arc<Document>);

impl fmt::Debug for SchemaBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let roots: Vec<_> = self.roots.iter().map(|(address, _)| address).collect();
        f.debug_struct("SchemaBuilder").field("documents", &roots).finish_non_exhaustive()
    }
}
