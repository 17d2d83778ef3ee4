//! Making documents for a schema.

use super::{Error, Schema};
use crate::sample::{find_root, sample};

/// Makes a valid document for a schema: a minimal one, or with a seed a varied one.
///
/// ```
/// use xscs::{Sampler, Schema};
///
/// let schema = Schema::from_text("element code { xs:string { /[A-Z]{2}-\\d/ } }")?;
/// let document = Sampler::new(&schema).root("code").sample()?;
/// assert!(document.ends_with("<code>AA-1</code>\n"));
/// # Ok::<(), xscs::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sampler {
    schema: Schema,
    root: Option<String>,
    seed: Option<u64>,
}

impl Sampler {
    /// One that makes a minimal document, from the element most likely meant as the root.
    pub fn new(schema: &Schema) -> Sampler {
        Sampler { schema: schema.clone(), root: None, seed: None }
    }

    /// Starts from this global element, given by its local name or as `{URI}name`.
    #[must_use]
    pub fn root(self, name: impl Into<String>) -> Sampler {
        Sampler { root: Some(name.into()), ..self }
    }

    /// Adds optional parts and varies the values. Within one release, the same seed gives the same
    /// document.
    #[must_use]
    pub fn seed(self, seed: u64) -> Sampler {
        Sampler { seed: Some(seed), ..self }
    }

    /// The text of a document, which has been validated.
    ///
    /// # Errors
    ///
    /// If the schema has no such root, or if no valid document was found. That need not mean that
    /// there is none.
    pub fn sample(&self) -> Result<String, Error> {
        let schema = self.schema.components();
        let root = find_root(schema, self.root.as_deref()).map_err(|error| Error::from(*error))?;
        sample(schema, self.schema.cache(), root, self.seed)
            .map_err(|diagnostics| Error { diagnostics })
    }
}
