//! Finding, reading and parsing the documents of a schema. Nothing here uses the network.

mod address;
mod catalog;
mod loader;
mod resolver;
mod search;
mod syntax;

pub use address::Address;
pub(crate) use address::absolute;
pub(crate) use catalog::catalogs_in_environment;
pub(crate) use loader::{Loaded, Loader, Settings};
pub(crate) use resolver::FileId;
pub use resolver::{Content, FileResolver, Resolver};
pub(crate) use search::MISSING_DOCUMENT;
pub use syntax::Syntax;
pub(crate) use syntax::{Decoded, describe, emptiness, unreadable};
