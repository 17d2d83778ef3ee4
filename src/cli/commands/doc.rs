//! `xscs doc`

use crate::cli::args::Doc;
use crate::cli::console::Console;
use crate::{Error, Site};

pub(super) fn run(args: &Doc, console: &mut Console) -> Result<(), Error> {
    let schema = args.schema.build(&args.files)?;
    console.report(schema.warnings());
    args.title.iter().fold(Site::new(&schema), Site::title).write(&args.output)?;
    console.line(&args.output.join("index.html").to_string_lossy());
    Ok(())
}
