//! `xscs check`

use std::path::PathBuf;

use crate::cli::args::Check;
use crate::cli::console::Console;
use crate::cli::json::Verdict;
use crate::cli::{batch, files};
use crate::{Diagnostic, Error};

pub(super) fn run(args: &Check, console: &mut Console) -> Result<(), Error> {
    files::check_stdin(&args.schemas)?;
    let schemas: Vec<_> = args.schemas.chunks(if args.together { usize::MAX } else { 1 }).collect();
    let check = |paths: &&[PathBuf]| {
        let schema = args.schema.build_bare(paths)?;
        let warnings = schema.warnings().to_vec();
        if schemas.len() == 1 {
            // The process is about to end, which frees it faster.
            std::mem::forget(schema);
        }
        Ok(warnings)
    };
    batch::run(&schemas, None, console, check, |console, paths, outcome| {
        report(args, console, paths, &outcome)
    });
    Ok(())
}

fn report(
    args: &Check,
    console: &mut Console,
    paths: &[PathBuf],
    outcome: &Result<Vec<Diagnostic>, Error>,
) {
    let diagnostics = outcome.as_deref().unwrap_or_else(Error::diagnostics);
    if let Err(error) = outcome {
        console.raise(error.into());
    }
    if args.schema.is_json() {
        return console.json(&Verdict::new(&paths[0], diagnostics));
    }
    console.report(diagnostics);
    if !args.quiet {
        let names: Vec<_> = paths.iter().map(|path| files::name(path).to_string_lossy()).collect();
        console.line(&format!("{}: {}", names.join(" + "), super::summary(outcome.as_ref().err())));
    }
}
