//! `xscs validate`

use std::fs::File;
use std::io::{self, Read, Seek};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use crate::cli::args::{SchemaArgs, Validate};
use crate::cli::batch;
use crate::cli::console::Console;
use crate::cli::files::{self, Found};
use crate::cli::json::Verdict;
use crate::cli::progress::Progress;
use crate::{DiagnosticKind, Error, Input, Syntax, Validator};

pub(super) fn run(args: &Validate, console: &mut Console) -> Result<(), Error> {
    files::check_stdin(args.document.schemas.iter().chain(&args.paths))?;
    let (schema, documents) = batch::both(
        args.jobs,
        || (!args.well_formed).then(|| args.schema.build_bare(&args.document.schemas)).transpose(),
        || files::expand(&args.paths, &["xml"]),
    );
    let schema = match schema {
        Ok(schema) => schema,
        Err(error) => {
            let error = name_a_swap(args, error);
            for document in documents.iter().filter(|_| args.schema.is_json()) {
                console.json(&Verdict::new(&document.path, &error.diagnostics()[..1]));
            }
            return Err(error);
        }
    };
    let validator = match &schema {
        Some(schema) => args.document.validator(schema),
        None => {
            Validator::well_formed(args.schema.limits.limits()).max_errors(args.document.max_errors)
        }
    };
    if !args.quiet {
        console.progress = Progress::new(documents.iter().map(|document| document.path.as_path()));
    }
    let progress = console.progress.clone();
    let work = |Found { path, failure }: &Found| match failure {
        Some(failure) => Err(failure.clone()),
        None => contain_panic(|| validate(args, &validator, path, &progress))
            .map_err(|error| name_a_schema(path, error)),
    };
    let mut reporter = Reporter { args, last_schema_error: None };
    batch::run(&documents, args.jobs, console, work, |console, document, outcome| {
        reporter.report(console, &document.path, outcome.err());
    });
    if let Some(schema) = schema.filter(|_| !args.quiet) {
        console.report(schema.warnings());
        console.report(&validator.hint_warnings());
    }
    // The process is about to end, which frees the schema faster.
    std::mem::forget(validator);
    Ok(())
}

fn follows_hints(args: &Validate) -> bool {
    !args.well_formed && args.document.follows_hints()
}

fn validate(
    args: &Validate,
    validator: &Validator,
    path: &Path,
    progress: &Progress,
) -> Result<(), Error> {
    with_input(path, follows_hints(args), &args.schema, progress, |it| validator.validate(it))
}

/// Hands `work` the file or stream at `path`.
pub(super) fn with_input(
    path: &Path,
    is_read_twice: bool,
    options: &SchemaArgs,
    progress: &Progress,
    work: impl FnOnce(Input<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    let open = || match (files::is_stdin(path), is_read_twice) {
        (true, false) => Ok(Input::reader(progress.track(io::stdin().lock()))),
        (true, true) => Ok(Input::seekable(progress.track(spool(io::stdin().lock())?))),
        (false, true) if files::is_stream(path) => {
            Ok(Input::seekable(progress.track(spool(File::open(path)?)?)))
        }
        (false, _) => Ok(Input::seekable(progress.track(File::open(path)?))),
    };
    let input = match open() {
        Ok(input) => input,
        Err::<_, io::Error>(cause) => {
            return match options.locations.locate(path, options.limits.limits())? {
                copy if copy != path => with_input(&copy, is_read_twice, options, progress, work),
                _ => Err(files::cannot_read(path, &cause)),
            };
        }
    };
    work(input.named(files::name(path)))
}

/// A copy of a stream that can be read twice: in memory, or in a file with no name if it is large.
fn spool(mut stream: impl Read) -> io::Result<impl Read + Seek> {
    let mut copy = tempfile::spooled_tempfile(4 << 20);
    io::copy(&mut stream, &mut copy)?;
    copy.rewind()?;
    Ok(copy)
}

/// A fault of ours in one document must not cost the others their verdicts.
fn contain_panic(work: impl FnOnce() -> Result<(), Error>) -> Result<(), Error> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        let message = "xscs has failed on this document, which is a bug in xscs".to_owned();
        Err(Error::new(DiagnosticKind::Io, "internal", message))
    })
}

/// Replaces the errors of a document that was given as the schema, if the schema was given as a
/// document.
fn name_a_swap(args: &Validate, mut error: Error) -> Error {
    let is_schema = |path: &&std::path::PathBuf| Syntax::of_path(path).is_some();
    let swapped = args
        .document
        .schemas
        .iter()
        .find(|it| !is_schema(it))
        .zip(args.paths.iter().find(is_schema));
    if let Some((document, schema)) = swapped.filter(|_| error.kind() == DiagnosticKind::Schema) {
        let (document, schema) = (document.display(), schema.display());
        error.diagnostics.truncate(1);
        error.diagnostics[0].message =
            format!("the schema and the document are swapped: `{document}` is not a schema");
        error.diagnostics[0].help =
            vec![format!("run `xscs validate --schema {schema} {document}`")];
    }
    error
}

/// Explains the first error of a schema that was given as a document.
fn name_a_schema(path: &Path, error: Error) -> Error {
    let is_mistaken = match Syntax::of_path(path) {
        Some(Syntax::Xscs) => error.kind() == DiagnosticKind::Document,
        Some(Syntax::Xsd) => matches!(error.diagnostics()[0].code(), "cvc-elt" | "no-schema"),
        None => false,
    };
    if !is_mistaken {
        return error;
    }
    error.with_help(
        "this is a schema, not a document: name it after `--schema`, or check it with `xscs check`",
    )
}

struct Reporter<'a> {
    args: &'a Validate,
    /// Documents whose hints lead to one broken schema show its errors once.
    last_schema_error: Option<Error>,
}

impl Reporter<'_> {
    fn report(&mut self, console: &mut Console, path: &Path, error: Option<Error>) {
        if let Some(error) = &error {
            console.raise(error.into());
        }
        let diagnostics = error.as_ref().map_or(&[][..], Error::diagnostics);
        if self.args.schema.is_json() {
            return console.json(&Verdict::new(path, diagnostics));
        }
        if error != self.last_schema_error {
            console.report(diagnostics);
        }
        let summary = match &error {
            Some(error) if error.kind() == DiagnosticKind::Schema => {
                self.last_schema_error = Some(error.clone());
                "no verdict, as its schema is in error".to_owned()
            }
            Some(error) if diagnostics.len() == self.args.document.max_errors => {
                format!("{}, where --max-errors stops", super::summary(Some(error)))
            }
            None if self.args.well_formed => "well-formed".to_owned(),
            error => super::summary(error.as_ref()),
        };
        if !self.args.quiet {
            console.line(&format!("{}: {summary}", files::name(path).display()));
        }
    }
}
