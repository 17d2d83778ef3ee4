//! A compiled schema.

use std::fmt;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::views::ViewTables;
use super::{Error, Input, SchemaBuilder, Validator};
use crate::designator::Designators;
use crate::diagnostic::Diagnostic;
use crate::json_mapping::Shapes;
use crate::schema::Components;
use crate::validate::Cache;

/// A checked schema. It never changes, is cheap to clone, and serves any number of threads.
#[derive(Clone)]
pub struct Schema(Arc<Compiled>);

struct Compiled {
    components: Components,
    cache: Cache,
    designators: Mutex<Designators>,
    view_tables: ViewTables,
    shapes: Arc<Shapes>,
    warnings: Vec<Diagnostic>,
    builder: SchemaBuilder,
}

impl Schema {
    pub(super) fn new(
        components: Components,
        warnings: Vec<Diagnostic>,
        builder: SchemaBuilder,
    ) -> Schema {
        Schema(Arc::new(Compiled {
            components,
            cache: Cache::default(),
            designators: Mutex::default(),
            view_tables: ViewTables::default(),
            shapes: Arc::default(),
            warnings,
            builder,
        }))
    }

    /// For several documents, or for options.
    pub fn builder() -> SchemaBuilder {
        SchemaBuilder::new()
    }

    /// The schema in an `.xscs`, `.xsd` or `.wsdl` file.
    ///
    /// # Errors
    ///
    /// As [`SchemaBuilder::build`].
    pub fn from_file(path: impl Into<PathBuf>) -> Result<Schema, Error> {
        Schema::builder().file(path).build()
    }

    /// The schema in a text of either syntax. Its locations are relative to the current folder.
    ///
    /// # Errors
    ///
    /// As [`SchemaBuilder::build`].
    pub fn from_text(text: &str) -> Result<Schema, Error> {
        Schema::builder().content("<schema>", text).build()
    }

    /// What is allowed in the schema, but may not be what its author meant.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.0.warnings
    }

    /// Validates a document with the defaults of [`Validator`].
    ///
    /// # Errors
    ///
    /// As [`Validator::validate`].
    pub fn validate<'a>(&self, document: impl Into<Input<'a>>) -> Result<(), Error> {
        Validator::new(self).validate(document)
    }

    pub(crate) fn components(&self) -> &Components {
        &self.0.components
    }

    pub(crate) fn cache(&self) -> &Cache {
        &self.0.cache
    }

    pub(super) fn designators(&self) -> MutexGuard<'_, Designators> {
        self.0.designators.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn view_tables(&self) -> &ViewTables {
        &self.0.view_tables
    }

    pub(super) fn shapes(&self) -> &Arc<Shapes> {
        &self.0.shapes
    }

    /// What this schema was made from.
    pub(super) fn origin(&self) -> &SchemaBuilder {
        &self.0.builder
    }
}

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Schema").field(self.origin()).finish()
    }
}
