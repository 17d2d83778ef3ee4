//! From the options that commands share to the library's settings.

use std::path::Path;

use super::args::{Format, LayoutArgs, LimitArgs, SchemaArgs};
use super::files;
use crate::{Address, Error, Limits, Schema, SchemaBuilder, SyntaxOptions};

impl LimitArgs {
    pub fn limits(&self) -> Limits {
        self.changes
            .iter()
            .fold(Limits::default(), |limits, &(limit, value)| limits.with(limit, value))
    }
}

impl LayoutArgs {
    pub fn options(&self) -> SyntaxOptions {
        SyntaxOptions {
            width: self.width.into(),
            limits: self.limits.limits(),
            ..SyntaxOptions::default()
        }
    }
}

impl SchemaArgs {
    pub fn is_json(&self) -> bool {
        self.format == Format::Json
    }

    /// A builder with these options, and no documents yet.
    pub fn builder(&self) -> SchemaBuilder {
        let limits = self.limits.limits();
        let mut builder =
            Schema::builder().xsd_version(self.xsd_version).lenient(self.lenient).limits(limits);
        builder.settings.optional_catalogs = catalogs_in_environment();
        for catalog in &self.catalogs {
            builder = builder.catalog(catalog);
        }
        for (url, path) in &self.maps {
            builder = builder.map(url, path);
        }
        builder
    }

    /// One schema from all of `paths`.
    pub fn build(&self, paths: &[impl AsRef<Path>]) -> Result<Schema, Error> {
        self.build_with(self.builder(), paths)
    }

    /// The same, sooner, for a command that shows no annotations.
    pub fn build_bare(&self, paths: &[impl AsRef<Path>]) -> Result<Schema, Error> {
        let mut builder = self.builder();
        builder.settings.annotations = false;
        self.build_with(builder, paths)
    }

    fn build_with(
        &self,
        mut builder: SchemaBuilder,
        paths: &[impl AsRef<Path>],
    ) -> Result<Schema, Error> {
        let limits = self.limits.limits();
        for path in paths.iter().map(AsRef::as_ref) {
            builder = match files::is_stream(path) {
                true => builder.content(files::name(path), files::read(path, &limits)?),
                false => builder.file(path),
            };
        }
        builder.build()
    }
}

/// The catalogs that `XML_CATALOG_FILES` lists: paths or `file:` URLs, with white space between.
fn catalogs_in_environment() -> Vec<Address> {
    let list = std::env::var("XML_CATALOG_FILES").unwrap_or_default();
    list.split_ascii_whitespace().map(|entry| Address::Path("".into()).join(entry)).collect()
}
