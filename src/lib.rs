//! Read, write and validate XML Schema 1.0 and 1.1, in its XML syntax and its compact syntax.
//!
//! Compile a [`Schema`] once, then validate any number of documents, from any number of threads:
//!
//! ```
//! use xscs::Schema;
//!
//! let schema = Schema::from_text("element quantity { xs:int { [1,99] } }")?;
//! schema.validate("<quantity>12</quantity>")?;
//!
//! let error = schema.validate("<quantity>100</quantity>").unwrap_err();
//! let problem = &error.diagnostics()[0];
//! assert_eq!(problem.code(), "cvc-maxInclusive-valid");
//! assert_eq!(problem.location().map(|at| (at.line(), at.column())), Some((1, 11)));
//! # Ok::<(), xscs::Error>(())
//! ```
//!
//! | To | Use |
//! | --- | --- |
//! | Assemble a schema from several files or strings, or with options | [`SchemaBuilder`] |
//! | Read schemas from somewhere other than the file system | [`Resolver`] |
//! | Validate a file, bytes or a reader | [`Input`] |
//! | Validate a document that arrives in pieces | [`Feed`] |
//! | Read a document with its types, values and defaults | [`events`] |
//! | Turn documents into JSON, and back | [`json`] |
//! | Follow `xsi:schemaLocation`, or check only well-formedness | [`Validator`] |
//! | Translate between the syntaxes, or format the compact one | [`SchemaDocument`], [`format()`] |
//! | Walk a schema's elements, types and facets | [`components`] |
//! | Write a web site that documents a schema | `Site`, with the feature `site` |
//! | Make a valid document for a schema | [`Sampler`] |
//! | Bound what input may cost | [`Limits`] |
//!
//! Nothing is ever fetched from the network. The default feature `cli` builds the `xscs` program,
//! with all the others. A library that depends on this one should turn it off, and choose from these:
//!
//! | Feature | What it adds |
//! | --- | --- |
//! | `gzip` | Documents may be packed with gzip. Without it, such a document gets no verdict. |
//! | `confusables` | Errors point out letters of other scripts that look like ASCII ones. |
//! | `serde` | `Serialize` for [`Diagnostic`] and [`Change`], as the program's JSON has them |
//! | `site` | `Site` |

mod api;
mod byte_search;
#[cfg(feature = "cli")]
mod cli;
mod clock;
mod compact;
mod datatype;
mod designator;
mod diagnostic;
mod diff;
mod documentation;
#[cfg(feature = "site")]
mod explain;
mod json_mapping;
mod limits;
#[cfg(feature = "cli")]
mod lsp;
mod model;
mod names;
#[cfg(feature = "cli")]
mod project;
mod sample;
mod schema;
#[cfg(feature = "site")]
mod site;
mod uri;
mod validate;
mod xml;
mod xpath;
mod xsd;

#[doc(inline)]
pub use api::views as components;
pub use api::{
    Component, Designator, Differ, Error, Expected, Feed, Input, Printed, RoundTrip, Sampler,
    Schema, SchemaBuilder, SchemaDocument, SyntaxOptions, Validator, format,
};
#[doc(inline)]
pub use api::{events, json};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run;
#[cfg(feature = "cli")]
pub use cli::run_program;
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
pub use clock::set_clock;
pub use designator::ComponentKind;
pub use diagnostic::{Diagnostic, DiagnosticKind, Location, Severity};
pub use diff::{Change, ChangeKind, Declaration, Finding, Verdict};
pub use limits::{Limit, Limits};
pub use names::XsdVersion;
pub use schema::locate::{Address, Content, FileResolver, Resolver, Syntax};
#[cfg(feature = "site")]
pub use site::Site;
