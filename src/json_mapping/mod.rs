//! Documents as JSON, in the format that `docs/json.md` describes.
//!
//! | Module | Job |
//! | --- | --- |
//! | `key` | Names as keys |
//! | `form` | Which JSON a simple type's values become |
//! | `shape` | Which keys a complex type's object has, and in which order |
//! | `output` | JSON as text, or as tokens |
//! | `decode` | A listener that writes a document's JSON |
//! | `encode` | Reads JSON, and writes and validates its document |
//! | `schema` | The JSON Schema of what `decode` writes |
//!
//! The first three define the format. The last three only follow them.

mod decode;
mod encode;
mod form;
mod key;
mod output;
mod schema;
mod shape;

pub(crate) use self::decode::{DecodeOptions, Decoding};
pub(crate) use self::encode::{EncodingSchema, Interruption, JsonSource, encode};
pub use self::form::Decimals;
pub(crate) use self::output::{Output, TextOutput, TokenOutput};
pub use self::output::{Record, Token};
pub(crate) use self::schema::json_schema;
pub(crate) use self::shape::Shapes;
