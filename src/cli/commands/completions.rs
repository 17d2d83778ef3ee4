//! `xscs completions`

use clap::CommandFactory;

use crate::Error;
use crate::cli::args::{Cli, Completions};
use crate::cli::console::Console;

pub(super) fn run(args: &Completions, console: &mut Console) -> Result<(), Error> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "xscs", &mut script);
    console.document(&String::from_utf8_lossy(&script));
    Ok(())
}
