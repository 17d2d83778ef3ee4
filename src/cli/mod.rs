//! The `xscs` program: arguments, files and output. The work itself is the library's.

mod advice;
mod args;
mod batch;
mod commands;
mod comparable;
mod console;
mod files;
mod json;
mod options;
mod progress;
mod render;
mod report;
mod save;

use std::process::ExitCode;

use clap::Parser;

use self::args::Cli;
use self::console::Console;

/// Runs the program with this process's arguments. It is not part of the library's interface.
#[doc(hidden)]
pub fn run() -> ExitCode {
    let mut console = Console::new();
    match Cli::try_parse() {
        Ok(cli) => {
            if let Err(error) = commands::run(&cli.command, &mut console) {
                console.fail(&error);
            }
        }
        Err(error) => console.usage(&error),
    }
    console.finish()
}
