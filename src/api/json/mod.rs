//! Documents as JSON, and back. The manual's page `docs/json.md` describes the format.
//!
//! ```
//! use xscs::Schema;
//! use xscs::json::{Decoder, Encoder};
//!
//! let schema = Schema::from_text("element order { (price { xs:decimal }+) }")?;
//! let json = Decoder::new(&schema).decode("<order><price>1.50</price></order>")?;
//! assert_eq!(json, "{\"order\":{\"price\":[1.50]}}\n");
//!
//! let xml = Encoder::new(&schema).encode(&json)?;
//! assert!(xml.contains("<price>1.50</price>"));
//! # Ok::<(), xscs::Error>(())
//! ```

mod decoder;
mod encoder;

use std::io;

pub use self::decoder::{Decoder, RecordFeed, Records};
pub use self::encoder::Encoder;
use super::{Error, Schema};
use crate::diagnostic::{Diagnostic, DiagnosticKind};
pub use crate::json_mapping::{Decimals, Record, Token};
use crate::schema::locate::describe;

/// Writes the JSON Schema (2020-12) of what a [`Decoder`] gives, with or without defaults.
///
/// ```
/// let schema = xscs::Schema::from_text("element quantity { xs:int { [1,99] } }")?;
/// let text = xscs::json::JsonSchema::new(&schema).generate()?;
/// assert!(text.contains(r#""maximum": 99"#));
/// # Ok::<(), xscs::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct JsonSchema {
    schema: Schema,
    roots: Vec<String>,
    decimals: Decimals,
}

impl JsonSchema {
    /// For documents of `schema`, with any root.
    pub fn new(schema: &Schema) -> JsonSchema {
        JsonSchema { schema: schema.clone(), roots: Vec::new(), decimals: Decimals::default() }
    }

    /// Allows only this root, named as for [`Schema::element`]. Each call adds one.
    #[must_use]
    pub fn root(mut self, name: impl Into<String>) -> JsonSchema {
        self.roots.push(name.into());
        self
    }

    /// As [`Decoder::decimals`].
    #[must_use]
    pub fn decimals(self, decimals: Decimals) -> JsonSchema {
        JsonSchema { decimals, ..self }
    }

    /// The JSON Schema, as indented text.
    ///
    /// # Errors
    ///
    /// If the name of a root fits no element, or several.
    pub fn generate(&self) -> Result<String, Error> {
        let mut roots = Vec::new();
        for name in &self.roots {
            let root = self.schema.element(name)?.into();
            roots.extend(Some(root).filter(|root| !roots.contains(root)));
        }
        let schema = (self.schema.components(), &**self.schema.shapes());
        Ok(crate::json_mapping::json_schema(schema, &roots, self.decimals))
    }
}

fn unwritten(cause: &io::Error) -> Error {
    let message = format!("cannot write the output: {}", describe(cause));
    Diagnostic::new(DiagnosticKind::Io, "io", message).into()
}
