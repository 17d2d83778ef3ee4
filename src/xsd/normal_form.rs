//! What an XSD document says, spelling aside, as lines to compare.
//!
//! It is made from the XML and not from the model, so that it shows what the reader loses too.

use std::collections::BTreeMap;
use std::fmt::Write;

use crate::diagnostic::{Fault, Source};
use crate::limits::Limits;
use crate::model::{Count, collapse_xpath};
use crate::names::{FacetKind, is_name_char, is_space, ns, split_qname};
use crate::xml::{self, Event, escape_attribute, escape_text};

const QNAMES: [&str; 9] = [
    "type",
    "ref",
    "base",
    "itemType",
    "memberTypes",
    "substitutionGroup",
    "refer",
    "notQName",
    "defaultAttributes",
];
const SETS: [&str; 7] =
    ["block", "final", "blockDefault", "finalDefault", "namespace", "notNamespace", "notQName"];
const BOOLEANS: [&str; 7] = [
    "abstract",
    "nillable",
    "mixed",
    "fixed",
    "inheritable",
    "appliesToEmpty",
    "defaultAttributesApply",
];
const DEFAULTS: [(&str, &str); 18] = [
    ("minOccurs", "1"),
    ("maxOccurs", "1"),
    ("use", "optional"),
    ("abstract", "false"),
    ("nillable", "false"),
    ("mixed", "false"),
    ("fixed", "false"),
    ("processContents", "strict"),
    ("namespace", "##any"),
    ("blockDefault", ""),
    ("finalDefault", ""),
    ("elementFormDefault", "unqualified"),
    ("attributeFormDefault", "unqualified"),
    ("mode", "interleave"),
    ("appliesToEmpty", "false"),
    ("defaultAttributesApply", "true"),
    ("memberTypes", ""),
    ("substitutionGroup", ""),
];
/// Deeper levels are numbered, as indenting them would take quadratic room.
const INDENTED_LEVELS: usize = 40;

/// One line for each element and each line of text, then the comments, sorted.
pub(crate) fn normal_form(source: &Source, limits: &Limits) -> Result<String, Fault> {
    let options = xml::Options { limits: *limits, comments: true, ..Default::default() };
    let mut xml = xml::Reader::from_text(&source.text, options);
    let mut form = NormalForm::default();
    loop {
        match xml.next().map_err(|error| error.into_fault(source.id))? {
            Event::Start => form.start(&xml),
            Event::End => form.end(),
            Event::Text => form.text.push_str(xml.text()),
            Event::Comment => form.aside("comment", xml.text()),
            Event::Instruction => {
                let (target, data) = xml.instruction();
                form.aside("instruction", &format!("{target} {data}"));
            }
            Event::Eof => break,
        }
    }
    form.asides.sort_unstable();
    Ok(form.lines.iter().chain(&form.asides).flat_map(|line| [line, "\n"]).collect())
}

#[derive(Default)]
struct NormalForm {
    lines: Vec<String>,
    asides: Vec<String>,
    open: Vec<OpenElement>,
    /// The character data since the latest tag.
    text: String,
}

struct OpenElement {
    name: String,
    attributes: BTreeMap<String, String>,
    /// Whether it is part of a note's content, where no spelling is known to be another's equal.
    verbatim: bool,
    /// Its own line, which is written at its end.
    line: usize,
    /// The kind and first line of each facet in the run of them that is going on.
    facets: Vec<(FacetKind, usize)>,
}

impl NormalForm {
    fn start(&mut self, xml: &xml::Reader) {
        self.end_text();
        let verbatim = self.open.last().is_some_and(|parent| {
            parent.verbatim || matches!(&*parent.name, "xs:documentation" | "xs:appinfo")
        });
        let name = expanded(xml.namespace(), xml.local_name());
        let facet = name.strip_prefix("xs:").and_then(FacetKind::from_name).filter(|_| !verbatim);
        if facet.is_none() {
            self.end_facets();
        }
        let mut attributes = BTreeMap::new();
        for it in xml.attributes() {
            let value = match verbatim {
                true => Some(it.value().to_owned()),
                false => normal_value(xml, facet, it),
            };
            attributes
                .extend(value.map(|value| (expanded(it.namespace(), it.local_name()), value)));
        }
        if let Some(parent) = self.open.last_mut() {
            parent.facets.extend(facet.map(|kind| (kind, self.lines.len())));
            let states_mixed = xml.attributes().any(|it| it.name() == "mixed");
            if name == "xs:complexContent" && states_mixed && !verbatim {
                parent.attributes.remove("mixed");
                parent.attributes.extend(attributes.remove_entry("mixed"));
            }
        }
        let line = self.lines.len();
        self.open.push(OpenElement { name, attributes, verbatim, line, facets: Vec::new() });
        self.lines.push(String::new());
    }

    fn end(&mut self) {
        self.end_text();
        self.end_facets();
        let Some(element) = self.open.pop() else { return };
        let mut line = format!("{}<{}", self.margin(), element.name);
        for (name, value) in &element.attributes {
            _ = write!(line, " {name}=\"{}\"", escape_attribute(value));
        }
        self.lines[element.line] = line + ">";
    }

    fn margin(&self) -> String {
        match self.open.len() {
            level @ ..=INDENTED_LEVELS => "  ".repeat(level),
            level => format!("level {level}: "),
        }
    }

    fn end_text(&mut self) {
        for line in filled_lines(&self.text) {
            self.lines.push(format!("{}| {}", self.margin(), escape_text(line)));
        }
        self.text.clear();
    }

    /// Sorts the facets that have just been read by their kinds.
    fn end_facets(&mut self) {
        let Some(parent) = self.open.last_mut() else { return };
        let facets = std::mem::take(&mut parent.facets).into_iter().rev();
        let mut blocks: Vec<_> = facets
            .map(|(kind, line)| (kind, line, self.lines.drain(line..).collect::<Vec<_>>()))
            .collect();
        blocks.sort_unstable();
        self.lines.extend(blocks.into_iter().flat_map(|(.., lines)| lines));
    }

    fn aside(&mut self, noun: &str, text: &str) {
        self.asides.extend(filled_lines(text).map(|line| format!("{noun}: {line}")));
    }
}

fn filled_lines(text: &str) -> impl Iterator<Item = &str> {
    text.split('\n').map(|line| line.trim_matches(is_space)).filter(|line| !line.is_empty())
}

fn expanded(namespace: &str, local: &str) -> String {
    match namespace {
        "" => local.to_owned(),
        ns::XS => format!("xs:{local}"),
        ns::XML => format!("xml:{local}"),
        _ => format!("{{{namespace}}}{local}"),
    }
}

/// The one spelling of an attribute of the current element; `None` if that is its default.
fn normal_value(
    xml: &xml::Reader,
    facet: Option<FacetKind>,
    attribute: xml::Attribute,
) -> Option<String> {
    use FacetKind::{
        Enumeration, FractionDigits, Length, MaxLength, MinLength, Pattern, TotalDigits,
    };
    let (name, value) = (attribute.name(), attribute.value());
    let lists_names = attribute.namespace() == ns::VC && name.ends_with("vailable");
    match (name, facet) {
        ("xpath" | "test", _) => return Some(expand_prefixes(xml, &collapse_xpath(value))),
        ("default" | "fixed", None) | ("value", Some(Enumeration)) => {
            return Some(expand_prefixes(xml, value));
        }
        ("value", Some(Pattern)) => return Some(value.to_owned()),
        _ if !attribute.namespace().is_empty() && !lists_names => return Some(value.to_owned()),
        _ => {}
    }
    let is_count = name.ends_with("Occurs")
        || (name == "value"
            && matches!(
                facet,
                Some(Length | MinLength | MaxLength | TotalDigits | FractionDigits)
            ));
    let words = value.split(is_space).filter(|word| !word.is_empty()).map(|word| match word {
        _ if lists_names || QNAMES.contains(&name) => expand_qname(xml, word),
        _ if is_count => Count::parse(word).map_or_else(|| word.to_owned(), |it| it.to_string()),
        "1" | "0" if BOOLEANS.contains(&name) => (word == "1").to_string(),
        _ => word.to_owned(),
    });
    let mut words: Vec<_> = words.collect();
    if SETS.contains(&name) {
        words.sort_unstable();
        words.dedup();
    }
    let value = words.join(" ");
    (!DEFAULTS.contains(&(name, &value))).then_some(value)
}

fn expand_qname(xml: &xml::Reader, word: &str) -> String {
    let name = split_qname(word).and_then(|(prefix, local)| Some((xml.resolve(prefix)?, local)));
    name.map_or_else(|| word.to_owned(), |(namespace, local)| expanded(namespace, local))
}

/// Spells out whatever could be a declared prefix, in a text that may or may not hold names.
fn expand_prefixes(xml: &xml::Reader, text: &str) -> String {
    let mut pieces = text.split_inclusive(':').peekable();
    let mut normal = String::new();
    while let Some(piece) = pieces.next() {
        let word = piece.strip_suffix(':').filter(|_| pieces.peek() != Some(&":")).unwrap_or("");
        let before = word.trim_end_matches(is_name_char);
        match xml.resolve(&word[before.len()..]).filter(|_| before != word) {
            Some(namespace) => _ = write!(normal, "{before}{{{namespace}}}"),
            None => normal.push_str(piece),
        }
    }
    normal
}
