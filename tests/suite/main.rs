//! Tests through the public library and the built program, linked as one binary.

mod cli;
mod designators;
mod library;
mod limits;
mod locate;
mod manual;
mod reports;
mod saved_forms;
mod support;
