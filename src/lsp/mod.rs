//! The language server, on standard input and output.
//!
//! `server` reads messages and hands each request to one of the `features`. They ask the
//! `workspace` for the analysis of the schema that a file is part of, made from the editor's
//! unsaved text.

mod features;
mod position;
mod server;
mod transport;
mod workspace;

pub(crate) use server::serve;

use crate::schema::locate::Settings;

/// How schemas are assembled and laid out.
pub(crate) struct Config {
    pub settings: Settings,
    pub lenient: bool,
    pub width: usize,
}
