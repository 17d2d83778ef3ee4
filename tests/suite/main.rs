//! Tests through the public library and the built program, linked as one binary.

mod cli;
mod codes;
mod compact;
mod designators;
mod diff;
mod diff_properties;
mod events;
mod fuzzed;
mod json;
mod library;
mod limits;
mod locate;
mod lsp;
mod manual;
mod mistakes;
mod properties;
mod published;
mod reports;
mod roundtrip_command;
mod rules;
mod sample;
mod saved_forms;
mod support;
mod views;
mod xml_syntax;
