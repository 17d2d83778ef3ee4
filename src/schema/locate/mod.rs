//! Finding, reading and parsing the documents of a schema. Nothing here uses the network.

mod address;
mod catalog;
mod loader;
mod resolver;
mod search;
mod syntax;
#[cfg(test)]
mod tests;

pub use address::Address;
pub(crate) use loader::{Loaded, Loader, Settings};
pub use resolver::{Content, FileResolver, Resolver};
pub(crate) use search::MISSING_DOCUMENT;
pub use syntax::Syntax;
pub(crate) use syntax::{Decoded, emptiness, unreadable};
#[cfg(feature = "cli")]
pub(crate) use {address::absolute, resolver::FileId, syntax::describe};
