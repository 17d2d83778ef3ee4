//! From the options that commands share to the library's settings.

use std::path::{Path, PathBuf};

use super::args::{DocumentArgs, Format, LayoutArgs, LimitArgs, LocationArgs, SchemaArgs};
use super::files;
use crate::diagnostic::Sources;
use crate::schema::locate::{Found, Locator, Settings};
use crate::{
    Address, Error, FileResolver, Limits, Resolver, Schema, SchemaBuilder, SyntaxOptions, Validator,
};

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

impl LocationArgs {
    pub fn settings(&self, limits: Limits) -> Settings {
        let catalog = |path: &PathBuf| match path.to_str() {
            Some(url) if url.starts_with("file:") => Address::Path(PathBuf::new()).join(url),
            _ => Address::Path(path.clone()),
        };
        Settings {
            catalogs: self.catalogs.iter().map(catalog).collect(),
            optional_catalogs: catalogs_in_environment(),
            maps: self.maps.clone(),
            limits,
            ..Settings::default()
        }
    }

    /// The file that an argument stands for: itself, unless it is a location that leads to one.
    pub fn locate(&self, argument: &Path, limits: Limits) -> Result<PathBuf, Error> {
        if files::is_stdin(argument) || argument.exists() {
            return Ok(argument.to_owned());
        }
        let (mut locator, mut sources) = (Locator::new(&self.settings(limits)), Sources::default());
        let found = locator.find_named(argument, &mut sources, |it| FileResolver.resolve(it));
        let faults = locator.faults(&mut sources).to_vec();
        Error::check_faults(faults, &sources)?;
        let Found { address, .. } = found.map_err(Error::unplaced)?;
        Ok(address.as_path().unwrap_or(argument).to_owned())
    }
}

impl DocumentArgs {
    pub fn follows_hints(&self) -> bool {
        self.hints || self.schemas.is_empty()
    }

    pub fn validator(&self, schema: &Schema) -> Validator {
        let validator = Validator::new(schema).hints(self.follows_hints());
        let validator = self.roots.iter().fold(validator, Validator::root);
        let validator = self.root_type.iter().fold(validator, Validator::root_type);
        self.reading(self.payloads.iter().fold(validator, Validator::payload))
    }

    /// Applies the options that need no schema.
    pub fn reading(&self, validator: Validator) -> Validator {
        validator
            .external_entities(self.external_entities)
            .xinclude(self.xinclude)
            .max_errors(self.max_errors)
    }
}

impl SchemaArgs {
    pub fn is_json(&self) -> bool {
        self.format == Format::Json
    }

    /// A builder with these options, and no documents yet.
    pub fn builder(&self) -> SchemaBuilder {
        let mut builder = Schema::builder().lenient(self.lenient);
        builder.settings = self.locations.settings(self.limits.limits());
        self.xsd_version.into_iter().fold(builder, SchemaBuilder::xsd_version)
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
