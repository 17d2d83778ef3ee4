//! From documents and options to a schema.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use super::{Error, Schema};
use crate::diagnostic::Fault;
use crate::limits::Limits;
use crate::names::XsdVersion;
use crate::schema::Components;
use crate::schema::compile::{self, Root};
use crate::schema::locate::{
    Address, Content, Loaded, Loader, MISSING_DOCUMENT, Requested, Resolver, Settings,
};

/// Assembles a [`Schema`] from documents in either syntax, and from WSDL files. Get one from [`Schema::builder`].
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
    is_version_stated: bool,
    lenient: bool,
}

impl SchemaBuilder {
    pub(super) fn new() -> SchemaBuilder {
        SchemaBuilder {
            roots: Vec::new(),
            settings: Settings::default(),
            is_version_stated: false,
            lenient: false,
        }
    }

    /// Adds a document, to be read through the resolver. The extension gives its syntax; failing
    /// that, the content does. If there is no such file, `path` is taken as a location, such as a
    /// URL, for maps and catalogs to resolve.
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

    /// The rules to apply. The default is 1.1, or 1.0 if the documents that were added ask for it
    /// with a `vc:` attribute on their root.
    pub fn xsd_version(mut self, version: XsdVersion) -> SchemaBuilder {
        (self.settings.version, self.is_version_stated) = (version, true);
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

    /// Makes warnings of the faults that leave a schema's meaning clear, and of references to
    /// missing components. A document that needs such a component gets no verdict.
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
        self.build_with(|_| Vec::new(), |_| {})
    }

    /// Builds with the documents that `more` loads. `adjust` sees the components last.
    pub(super) fn build_with(
        &self,
        mut more: impl FnMut(&mut Loader) -> Vec<Root>,
        adjust: impl FnOnce(&mut Components),
    ) -> Result<Schema, Error> {
        let mut named = self.load(self.settings.version, &mut more)?;
        if !self.is_version_stated && named.has_excluded {
            let older = self.load(XsdVersion::V1_0, &mut more);
            named = older.ok().filter(|it| !it.has_excluded).unwrap_or(named);
        }
        let NamedDocuments { mut loader, roots, .. } = named;
        let (version, limits) = (loader.version(), self.settings.limits);
        let options = compile::Options { version, lenient: self.lenient, limits };
        let (mut components, mut faults) = compile::compile(&mut loader, &roots, &options);
        adjust(&mut components);
        if faults.iter().any(Fault::is_error) {
            // An error that a missing document causes names that document itself.
            faults.retain(|fault| fault.code != MISSING_DOCUMENT);
        }
        drop_advice_for_imports(&components, &mut faults);
        let warnings = Error::check_faults(faults, &components.sources)?;
        Ok(Schema::new(components, warnings, self.clone()))
    }

    fn load(
        &self,
        version: XsdVersion,
        more: impl FnOnce(&mut Loader) -> Vec<Root>,
    ) -> Result<NamedDocuments, Error> {
        let mut loader = Loader::new(Settings { version, ..self.settings.clone() });
        let request = |(address, content): &(Address, Option<Content>)| match content {
            Some(content) => loader.request_content(address, content.clone()),
            None => loader.request_root(address),
        };
        let requests: Vec<Requested> = self.roots.iter().map(request).collect();
        let mut roots = Vec::new();
        for requested in requests {
            if let Loaded::Found(source, model) = loader.collect(requested) {
                roots.push((source, model));
            }
        }
        let given = roots.len();
        if given < self.roots.len() {
            // What the other documents lack might only follow from this.
            Error::check_faults(loader.take_faults(), loader.sources())?;
        }
        roots.extend(more(&mut loader));
        // Hints choose the version only where no schema is given.
        let choosers = if given == 0 { &roots[..] } else { &roots[..given] };
        let has_excluded =
            choosers.iter().any(|(source, _)| !loader.exclusions(*source).is_empty());
        Ok(NamedDocuments { loader, roots, has_excluded })
    }
}

/// The documents that a schema starts from, as one version of XSD reads them.
struct NamedDocuments {
    loader: Loader,
    roots: Vec<Root>,
    /// Whether `vc:` attributes leave nothing of one of them.
    has_excluded: bool,
}

/// An imported schema is seldom the user's to edit, so where it can be used as it is, only that is
/// advised. Checking it by itself gives the rest.
fn drop_advice_for_imports(schema: &Components, faults: &mut [Fault]) {
    for fault in faults.iter_mut().filter(|it| it.forgivable && !it.help.is_empty()) {
        if schema.document_at(fault.span).is_some_and(|it| it.is_imported) {
            fault.help.clear();
        }
    }
}

impl fmt::Debug for SchemaBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let roots: Vec<_> = self.roots.iter().map(|(address, _)| address).collect();
        f.debug_struct("SchemaBuilder").field("documents", &roots).finish_non_exhaustive()
    }
}
