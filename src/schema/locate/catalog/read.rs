//! Reads one catalog file.

use super::entry::{Entry, Key, MatchRule, normalize_public, normalize_uri, unwrap_urn};
use crate::diagnostic::{DiagnosticKind, Fault, Source, Sources, quoted};
use crate::limits::Limits;
use crate::names::trim_space;
use crate::schema::locate::{Address, Content, Decoded, Syntax};
use crate::xml::{self, Event, Reader};

const NAMESPACE: &str = "urn:oasis:names:tc:entity:xmlns:xml:catalog";

/// Each entry's element, its meaning, and the attributes with its pattern and its reference.
const ENTRIES: [(&str, Key, MatchRule, Option<&str>, &str); 11] = [
    ("uri", Key::Uri, MatchRule::Exact, Some("name"), "uri"),
    ("rewriteURI", Key::Uri, MatchRule::Rewrite, Some("uriStartString"), "rewritePrefix"),
    ("uriSuffix", Key::Uri, MatchRule::Suffix, Some("uriSuffix"), "uri"),
    ("delegateURI", Key::Uri, MatchRule::Delegate, Some("uriStartString"), "catalog"),
    ("system", Key::System, MatchRule::Exact, Some("systemId"), "uri"),
    (
        "rewriteSystem",
        Key::System,
        MatchRule::Rewrite,
        Some("systemIdStartString"),
        "rewritePrefix",
    ),
    ("systemSuffix", Key::System, MatchRule::Suffix, Some("systemIdSuffix"), "uri"),
    ("delegateSystem", Key::System, MatchRule::Delegate, Some("systemIdStartString"), "catalog"),
    ("public", Key::Public, MatchRule::Exact, Some("publicId"), "uri"),
    ("delegatePublic", Key::Public, MatchRule::Delegate, Some("publicIdStartString"), "catalog"),
    ("nextCatalog", Key::Uri, MatchRule::Next, None, "catalog"),
];

pub(super) fn read(
    address: &Address,
    content: Content,
    sources: &mut Sources,
    limits: &Limits,
) -> Result<Vec<Entry>, Fault> {
    let Decoded { text, error, .. } = content.decode(address, Some(Syntax::Xsd), limits)?;
    let source = sources.add(address.to_string(), text);
    let entries = match error {
        Some(error) => Err(error.into_fault(source.id)),
        None => entries(address, &source, limits),
    };
    entries.map_err(|mut fault| {
        // It is an option that is at fault, not the schema.
        if fault.kind == DiagnosticKind::Schema {
            fault.kind = DiagnosticKind::Usage;
        }
        fault
    })
}

fn entries(address: &Address, source: &Source, limits: &Limits) -> Result<Vec<Entry>, Fault> {
    let options = xml::Options { limits: *limits, ..xml::Options::default() };
    let mut reader = Reader::from_text(&source.text, options);
    let malformed = |error: xml::Error| error.into_fault(source.id);
    let mut bases = vec![address.clone()];
    let mut entries = Vec::new();
    loop {
        match reader.next().map_err(malformed)? {
            Event::Eof => return Ok(entries),
            Event::End => _ = bases.pop(),
            Event::Start if reader.depth() == 1 && !is_catalog(&reader) => {
                let message =
                    format!("this is not an XML catalog: its root is {}", quoted(reader.name()));
                let help = format!("a catalog starts with `<catalog xmlns=\"{NAMESPACE}\">`");
                let span = source.span(reader.name_span());
                return Err(Fault::error("catalog", span, message).with_help(help));
            }
            Event::Start if reader.namespace() != NAMESPACE => {
                reader.skip_content().map_err(malformed)?
            }
            Event::Start => {
                let outer = bases.last().unwrap_or(address);
                let base = attribute(&reader, "xml:base")
                    .map_or_else(|| outer.clone(), |it| outer.join(it));
                entries.extend(entry(&reader, &base, source)?);
                bases.push(base);
            }
            _ => {}
        }
    }
}

fn is_catalog(reader: &Reader<'_>) -> bool {
    reader.namespace() == NAMESPACE && reader.local_name() == "catalog"
}

fn attribute<'r>(reader: &'r Reader<'_>, name: &str) -> Option<&'r str> {
    reader.attributes().find(|it| it.name() == name).map(|it| trim_space(it.value()))
}

fn entry(reader: &Reader<'_>, base: &Address, source: &Source) -> Result<Option<Entry>, Fault> {
    let Some(&(element, key, rule, pattern, reference)) =
        ENTRIES.iter().find(|row| row.0 == reader.local_name())
    else {
        return Ok(None);
    };
    let required = |name: &str| {
        attribute(reader, name).ok_or_else(|| {
            let message = format!("a catalog's `{element}` needs the attribute `{name}`");
            Fault::error("catalog", source.span(reader.name_span()), message)
        })
    };
    let pattern = pattern.map_or(Ok(""), required)?;
    let pattern = match key {
        Key::Public => unwrap_urn(pattern).unwrap_or_else(|| normalize_public(pattern)),
        Key::Uri | Key::System => normalize_uri(pattern),
    };
    Ok(Some(Entry {
        key,
        rule,
        pattern,
        reference: required(reference)?.to_owned(),
        base: base.clone(),
    }))
}
