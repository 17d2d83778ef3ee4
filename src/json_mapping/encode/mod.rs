//! From JSON to a valid document.
//!
//! The shapes tell what to write and in which order. Whether that is valid is left to the
//! validator, which reads the XML as it is written, so its errors have offsets in the XML. Keeping
//! a map from those to the JSON would cost memory for each element. Instead, a document with
//! errors is written a second time, to nowhere, to trace just their offsets.

mod document;
mod element;
mod lookup;
mod place;
mod reader;
mod value;

use std::io::{self, Write};
use std::sync::Arc;

use self::document::{Document, XML_NAME};
use self::element::Encoding;
use self::place::Placed;
use self::reader::JsonReader;
pub(crate) use self::reader::JsonSource;
use super::Shapes;
use crate::designator::SchemaPrefixes;
use crate::diagnostic::{Diagnostic, Location};
use crate::schema::Components;
use crate::validate::{self, Cache};

/// A schema, with what has been worked out from it.
#[derive(Clone, Copy)]
pub(crate) struct EncodingSchema<'a> {
    pub components: &'a Components,
    pub cache: &'a Cache,
    pub shapes: &'a Shapes,
}

/// Why there is no verdict on the JSON.
pub(crate) enum Interruption {
    Reading(io::Error),
    Writing(io::Error),
}

/// Why writing ends before the document does.
enum Stop {
    /// An error that leaves no way to go on.
    Refused(Placed),
    /// As many errors have been found as were asked for.
    Enough,
    Unwritten(io::Error),
}

/// What writing a document once has found.
struct Pass {
    json_errors: Vec<Placed>,
    xml_errors: Vec<Diagnostic>,
    traced: Vec<u64>,
}

impl From<Placed> for Stop {
    fn from(error: Placed) -> Stop {
        Stop::Refused(error)
    }
}

/// Writes the document for the JSON that messages call `name`, and gives its errors. If there are
/// any, what was written is not a whole document.
pub(crate) fn encode(
    schema: EncodingSchema<'_>,
    (source, name): (&mut dyn JsonSource, &str),
    options: &validate::Options,
    out: &mut dyn Write,
) -> Result<Vec<Diagnostic>, Interruption> {
    let mut json = JsonReader::new(source, schema.components.limits);
    let (pass, wanted) = match json.check() {
        Err(error) => (
            Pass { json_errors: vec![error], xml_errors: Vec::new(), traced: Vec::new() },
            Vec::new(),
        ),
        Ok(root) => {
            let mut first = write(schema, (&mut json, root), options, Some(out), &[])?;
            let mut wanted: Vec<u64> = first
                .xml_errors
                .iter_mut()
                .flat_map(places_in_xml)
                .map(|it| it.span().start)
                .collect();
            wanted.sort_unstable();
            if !wanted.is_empty() {
                first.traced = write(schema, (&mut json, root), options, None, &wanted)?.traced;
                first.traced.resize(wanted.len(), root);
            }
            (first, wanted)
        }
    };
    let mut errors = locate_errors(&mut json, &name.into(), pass, &wanted);
    errors.truncate(options.max_errors.max(1));
    json.failure.map_or(Ok(errors), |cause| Err(Interruption::Reading(cause)))
}

fn write<'r>(
    schema: EncodingSchema<'r>,
    (json, root): (&'r mut JsonReader<'_>, u64),
    options: &validate::Options,
    out: Option<&'r mut dyn Write>,
    wanted: &'r [u64],
) -> Result<Pass, Interruption> {
    let EncodingSchema { components, cache, shapes } = schema;
    let mut xml = Document::new((components, cache), options, out, wanted);
    SchemaPrefixes::new(components).iter().for_each(|(prefix, uri)| xml.writer.prefer(prefix, uri));
    json.seek(root);
    let mut encoding = Encoding::new((components, shapes), json, xml, options.max_errors);
    match encoding.document(&options.start) {
        Ok(()) | Err(Stop::Enough) => {}
        Err(Stop::Refused(error)) => encoding.errors.push(error),
        Err(Stop::Unwritten(cause)) => return Err(Interruption::Writing(cause)),
    }
    let (xml_errors, traced) = encoding.xml.finish();
    Ok(Pass { json_errors: encoding.errors, xml_errors, traced })
}

fn places_in_xml(error: &mut Diagnostic) -> impl Iterator<Item = &mut Location> {
    let related = error.related.iter_mut().map(|(location, _)| location);
    error.location.iter_mut().chain(related).filter(|location| location.file() == XML_NAME)
}

/// All the errors, each with its place in the JSON, in order.
fn locate_errors(
    json: &mut JsonReader<'_>,
    file: &Arc<str>,
    Pass { json_errors, mut xml_errors, traced }: Pass,
    wanted: &[u64],
) -> Vec<Diagnostic> {
    let mut offsets: Vec<u64> = json_errors.iter().map(|it| it.at).chain(traced.clone()).collect();
    offsets.sort_unstable();
    offsets.dedup();
    let locations = place::locate(json, file, &offsets);
    let location = |at: u64| locations[offsets.partition_point(|&it| it < at)].clone();
    for place in xml_errors.iter_mut().flat_map(places_in_xml) {
        *place = location(traced[wanted.partition_point(|&it| it < place.span().start)]);
    }
    // What stands in for a value that could not be written is not an error of its own.
    let start = |error: &Diagnostic| error.location.as_ref().map(|it| it.span().start);
    let refused: foldhash::HashSet<_> = json_errors.iter().map(|it| Some(it.at)).collect();
    xml_errors.retain(|error| !refused.contains(&start(error)));
    let locate =
        |Placed { at, diagnostic }| Diagnostic { location: Some(location(at)), ..*diagnostic };
    let mut errors: Vec<_> = json_errors.into_iter().map(locate).chain(xml_errors).collect();
    errors.sort_by_key(start);
    errors
}
