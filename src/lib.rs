//! Read, write and validate XML Schema 1.0 and 1.1, in its XML syntax and its compact syntax.
#![allow(dead_code, unused_imports)]

mod api;
#[cfg(feature = "cli")]
mod cli;
mod compact;
mod datatype;
mod designator;
mod diagnostic;
mod diff;
mod limits;
#[cfg(feature = "cli")]
mod lsp;
mod model;
mod names;
mod sample;
mod schema;
mod validate;
mod xml;
mod xpath;
mod xsd;

pub use api::{
    Error, Input, Printed, RoundTrip, Schema, SchemaBuilder, SchemaDocument, SyntaxOptions,
    Validator, format,
};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run;
pub use diagnostic::{Diagnostic, DiagnosticKind, Location, Severity};
pub use limits::{Limit, Limits};
pub use names::XsdVersion;
pub use schema::locate::{Address, Content, FileResolver, Resolver, Syntax};
