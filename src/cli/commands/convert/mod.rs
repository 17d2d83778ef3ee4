//! `xscs convert`

mod recursive;
mod wsdl;

use std::path::Path;

use crate::api::SchemaFile;
use crate::cli::args::Convert;
use crate::cli::console::Console;
use crate::cli::{files, save};
use crate::schema::locate::FileId;
use crate::{Error, Syntax, SyntaxOptions};

pub(super) fn run(args: &Convert, console: &mut Console) -> Result<(), Error> {
    let options = SyntaxOptions {
        strict: args.strict,
        annotations: !args.no_annotations,
        ..args.layout.options()
    };
    let output = args.output.as_deref().filter(|path| !files::is_stdin(path));
    match (&args.files[..], output) {
        (files, Some(folder)) if args.recursive => {
            recursive::run(files, folder, args, &options, console)
        }
        (_, None) if args.recursive => {
            Err(files::wrong_usage("`--recursive` writes to a folder, not to standard output"))
        }
        ([file], _) => {
            let file = args.locations.locate(file, options.limits)?;
            convert(&file, output, args.to, &options, console)
        }
        ([input, output], None)
            if Syntax::of_path(output).is_some_and(|it| Syntax::of_path(input) != Some(it)) =>
        {
            Err(files::wrong_usage("`convert` takes one file")
                .with_help(format!("name the file to write with `-o {}`", output.display())))
        }
        _ => Err(files::wrong_usage("`convert` takes one file")
            .with_help("for several, add `--recursive -o FOLDER`")),
    }
}

fn convert(
    input: &Path,
    output: Option<&Path>,
    to: Option<Syntax>,
    options: &SyntaxOptions,
    console: &mut Console,
) -> Result<(), Error> {
    let content = files::read(input, &options.limits)?.into();
    let mut document = match SchemaFile::parse(files::name(input).into(), content, options)? {
        SchemaFile::One(document) => document,
        SchemaFile::Wsdl { outline, schemas } => {
            let help = "`--recursive -o FOLDER` writes a file for each";
            return Err(outline.not_one_schema(schemas.len()).with_help(help));
        }
    };
    let to = to.or_else(|| Syntax::of_path(output?)).unwrap_or(document.syntax().other());
    if let Some(output) =
        output.filter(|it| FileId::at(it).is_some_and(|id| FileId::at(input) == Some(id)))
    {
        return Err(overwrites_input(output));
    }
    document.locations_mut().for_each(|location| publish(location, to));
    let printed = document.print(to, options)?;
    match output {
        Some(output) => save::save(output, printed.text.as_bytes())?,
        None => console.document(&printed.text),
    }
    console.report(document.warnings());
    console.report(&printed.warnings);
    // The process is about to end, which frees it faster.
    std::mem::forget(document);
    Ok(())
}

/// Other tools can't read the compact syntax, so an XSD names only XSDs.
fn publish(location: &mut String, to: Syntax) {
    if to == Syntax::Xsd && Syntax::of_path(&*location) == Some(Syntax::Xscs) {
        *location = renamed(location, to);
    }
}

/// A name with the extension of `to`: in place of a schema's extension, or after any other.
fn renamed(name: &str, to: Syntax) -> String {
    let stem = name.rsplit_once('.').filter(|_| Syntax::of_path(name).is_some());
    format!("{}.{}", stem.map_or(name, |(stem, _)| stem), to.extension())
}

fn overwrites_input(output: &Path) -> Error {
    files::wrong_usage(format!("`{}` is an input, and would be overwritten", output.display()))
        .with_help("give `-o` another path")
}
