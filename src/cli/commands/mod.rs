//! One file for each command.

mod check;
mod completions;
mod components;
mod convert;
mod diff;
mod doc;
mod explain;
mod fmt;
mod json;
mod lsp;
mod roundtrip;
mod sample;
mod validate;

use super::args::Command;
use super::console::{Console, Status};
use crate::Error;

pub(super) fn run(command: &Command, console: &mut Console) -> Result<(), Error> {
    match command {
        Command::Convert(args) => convert::run(args, console),
        Command::Check(args) => check::run(args, console),
        Command::Validate(args) => validate::run(args, console),
        Command::Decode(args) => json::decode(args, console),
        Command::Encode(args) => json::encode(args, console),
        Command::JsonSchema(args) => json::json_schema(args, console),
        Command::Fmt(args) => fmt::run(args, console),
        Command::Roundtrip(args) => roundtrip::run(args, console),
        Command::Components(args) => components::run(args, console),
        Command::Explain(args) => explain::run(args, console),
        Command::Doc(args) => doc::run(args, console),
        Command::Sample(args) => sample::run(args, console),
        Command::Lsp(args) => lsp::run(args, console),
        Command::Diff(args) => diff::run(args, console),
        Command::Completions(args) => completions::run(args, console),
    }
}

/// The verdict on a schema or a document, in a few words.
fn summary(error: Option<&Error>) -> String {
    let Some(error) = error else { return "valid".to_owned() };
    match (Status::from(error), error.errors().count()) {
        (Status::Trouble, _) => "no verdict".to_owned(),
        (_, count) => format!("invalid, {}", counted(count, "error")),
    }
}

pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
