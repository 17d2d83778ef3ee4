//! `xscs roundtrip`

use std::path::Path;

use crate::cli::args::Roundtrip;
use crate::cli::console::{Console, Status};
use crate::cli::files::{self, Found};
use crate::cli::{batch, render};
use crate::{Error, SchemaDocument, Syntax, SyntaxOptions};

pub(super) fn run(args: &Roundtrip, console: &mut Console) -> Result<(), Error> {
    files::check_stdin(&args.paths)?;
    let found = files::expand(&args.paths, &[Syntax::Xsd.extension(), Syntax::Xscs.extension()]);
    let work =
        |Found { path, failure }: &Found| failure.clone().map_or_else(|| loss(args, path), Err);
    batch::run(&found, None, console, work, |console, file, outcome| match outcome {
        Ok(None) if args.quiet => {}
        Ok(None) => console.line(&format!("{}: nothing lost", files::name(&file.path).display())),
        Ok(Some(diff)) => {
            console.raise(Status::Negative);
            console.diff(&diff);
        }
        Err(error) => console.fail(&error),
    });
    Ok(())
}

/// What the file would lose, as a unified diff.
fn loss(args: &Roundtrip, path: &Path) -> Result<Option<String>, Error> {
    let options = SyntaxOptions { strict: args.strict, ..args.layout.options() };
    let bytes = files::read(path, &options.limits)?;
    let document = SchemaDocument::parse(files::name(path), bytes, &options)?;
    let name = files::name(path).to_string_lossy();
    let trip = document
        .round_trip(&options)
        .map_err(|error| error.with_help(format!("this stopped the round trip of `{name}`")))?;
    let names = [&*name, &format!("{name} (there and back)")];
    Ok((!trip.is_lossless()).then(|| render::unified_diff(names, &trip.before, &trip.after)))
}
