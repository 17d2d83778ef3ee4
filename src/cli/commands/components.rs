//! `xscs components`

use std::path::PathBuf;

use serde::Serialize;

use crate::cli::args::Components;
use crate::cli::console::{Console, Status};
use crate::{Address, Component, Designator, Error, Location};

/// One line of JSON. Scripts rely on these fields.
#[derive(Serialize)]
struct Line<'a> {
    component: String,
    kind: &'static str,
    name: Option<&'a str>,
    namespace: Option<&'a str>,
    file: Option<&'a str>,
    line: Option<u64>,
    column: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    xscs: Option<String>,
}

pub(super) fn run(args: &Components, console: &mut Console) -> Result<(), Error> {
    let (path, designator) = target(args)?;
    let schema = args.schema.build(&[path])?;
    console.report(schema.warnings());
    let selected = match designator {
        Some(designator) => schema.as_component().follow(&designator)?.unwrap_or_else(|nothing| {
            console.report(nothing.diagnostics());
            console.raise(Status::Negative);
            Vec::new()
        }),
        None => schema.own_components(),
    };
    for (index, component) in selected.iter().enumerate() {
        if console.give_up_if_closed() {
            break;
        } else if args.schema.is_json() {
            print_json(component, args.show, console);
        } else if args.show {
            console.document(if index == 0 { "" } else { "\n" });
            show(component, console);
        } else {
            console.line(&component.designator());
        }
    }
    Ok(())
}

/// The schema and the designator, which may have come as one argument.
fn target(args: &Components) -> Result<(PathBuf, Option<Designator>), Error> {
    let joined = args.file.to_str().filter(|text| text.contains('#') && !args.file.exists());
    let Some(text) = args.designator.as_deref().or(joined) else {
        return Ok((args.file.clone(), None));
    };
    let designator: Designator = text.parse()?;
    let path = match designator.schema().filter(|_| args.designator.is_none()) {
        None => args.file.clone(),
        Some(path) if std::fs::exists(path).unwrap_or(false) => path.into(),
        // The builder takes what is no file as a location.
        Some(uri) => {
            Address::Path(PathBuf::new()).join(uri).as_path().unwrap_or(uri.as_ref()).into()
        }
    };
    Ok((path, Some(designator)))
}

fn show(component: &Component, console: &mut Console) {
    console.line(&format!("# {}", component.designator()));
    match component.to_xscs() {
        Some(text) => console.document(&format!("{}\n", text.trim_end())),
        None => console.line("# built in or implied, and written nowhere"),
    }
}

fn print_json(component: &Component, with_text: bool, console: &mut Console) {
    let location = component.location();
    console.json(&Line {
        component: component.designator(),
        kind: component.kind().name(),
        name: component.name(),
        namespace: component.namespace(),
        file: location.as_ref().map(Location::file),
        line: location.as_ref().map(Location::line),
        column: location.as_ref().map(Location::column),
        xscs: with_text.then(|| component.to_xscs()).flatten(),
    });
}
