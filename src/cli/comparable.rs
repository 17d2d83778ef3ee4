//! Whether comparing two schemas can tell anything.

use std::path::Path;

use super::files;
use crate::diagnostic::{Fault, Span, one_of, quoted};
use crate::schema::locate::FileId;
use crate::{Diagnostic, Error, Schema};

/// Refuses a schema that declares nothing, against which every change would be safe, and warns of
/// what a comparison would miss. Each schema comes with the argument that named it.
pub(super) fn check(sides: [(&Path, &Schema); 2]) -> Result<Vec<Diagnostic>, Error> {
    for (_, schema) in sides {
        let schema = schema.components();
        if let Some(cause) = &schema.missing.everything {
            let message = "there is nothing to compare".to_owned();
            let fault = Fault::new(cause.kind, cause.code, cause.span, message).because(cause);
            return Err(fault.locate(&schema.sources).into());
        }
    }
    let [(old_path, old), (new_path, new)] = sides;
    if !files::is_stream(old_path) && !files::is_stream(new_path) {
        return Ok(Vec::new());
    }
    let in_new: Vec<FileId> = files_of(new).map(|(_, id)| id).collect();
    let shared = files_of(old).filter(|(_, id)| in_new.contains(id));
    let shared: Vec<String> = shared.map(|(name, _)| quoted(name)).collect();
    if shared.is_empty() {
        return Ok(Vec::new());
    }
    let message = format!("no change in {} can be seen, as both schemas read it", one_of(shared));
    let warning = Fault::warning("shared-document", Span::NONE, message).with_help(
        "a schema from a pipe finds its other documents in the current folder; name a whole copy \
         of that version instead",
    );
    Ok(vec![warning.locate(&old.components().sources)])
}

fn files_of(schema: &Schema) -> impl Iterator<Item = (&str, FileId)> {
    let schema = schema.components();
    schema.documents.iter().filter_map(|document| {
        let name = &*schema.sources.get(document.source)?.name;
        Some((name, FileId::at(name.as_ref())?))
    })
}
