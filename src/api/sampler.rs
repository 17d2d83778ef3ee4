//! Making documents for a schema.

use super::{Error, Schema};
use crate::sample::{Generator, Outline, Request, named_root};

/// A full sample can be large, and each round of mending writes all of it.
const MAX_BYTES_FOR_FULL: usize = 512 << 20;

/// Makes a valid document for a schema: a minimal one, a full one, or with a seed a varied one.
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
    is_full: bool,
}

impl Sampler {
    /// One that makes a minimal document, from the element most likely meant as the root.
    pub fn new(schema: &Schema) -> Sampler {
        Sampler { schema: schema.clone(), root: None, seed: None, is_full: false }
    }

    /// Starts from this element, which may be a local one: `order`, `prefix:order`, `{URI}order`
    /// or a path such as `/order/item`.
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

    /// Whether to have every optional element and attribute once, as far as choices and recursion
    /// allow.
    #[must_use]
    pub fn full(self, is_full: bool) -> Sampler {
        Sampler { is_full, ..self }
    }

    /// The text of a document, which has been validated.
    ///
    /// # Errors
    ///
    /// If the schema has no such root, or if no valid document was found. That need not mean that
    /// there is none.
    pub fn sample(&self) -> Result<String, Error> {
        let generator = self.schema.generator();
        let root = match &self.root {
            Some(name) => named_root(self.schema.components(), name),
            None => generator.default_root(),
        };
        let root = Outline::of_element(root.map_err(Error::unplaced)?);
        let mut request = Request { seed: self.seed, is_full: self.is_full, ..Request::new(root) };
        if self.is_full {
            request.max_bytes = MAX_BYTES_FOR_FULL;
        }
        let sample = generator.generate(&request).map_err(Error::of)?;
        Ok(sample.written.text)
    }
}

impl Schema {
    pub(crate) fn generator(&self) -> Generator<'_> {
        Generator::new(self.components(), self.cache())
    }
}
