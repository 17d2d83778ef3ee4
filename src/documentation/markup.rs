//! Documentation that has elements in it.

use super::{Field, Prose, is_safe_address, paragraphs};
use crate::names::{Scope, is_space};
use crate::xml::{self, Event, Reader};

const XHTML: &str = "http://www.w3.org/1999/xhtml";

/// The tags that are kept.
#[rustfmt::skip]
const ALLOWED: [&str; 32] = [
    "b", "blockquote", "br", "caption", "cite", "code", "dd", "del", "dfn", "div", "dl", "dt", "em",
    "hr", "i", "ins", "kbd", "li", "ol", "p", "pre", "q", "strong", "sub", "sup", "table", "tbody",
    "td", "th", "thead", "tr", "ul",
];

/// HTML whose content is not prose.
const DROPPED: [&str; 7] = ["head", "iframe", "noscript", "object", "script", "style", "template"];

/// Other HTML, of which the content is kept.
const UNWRAPPED: [&str; 11] =
    ["a", "abbr", "big", "body", "center", "font", "html", "img", "small", "span", "u"];

/// Elements below this depth give only their text, which bounds every recursion over prose.
const MAX_DEPTH: usize = 24;

enum Child {
    Text(String),
    Element(MarkupElement),
}

#[derive(Default)]
struct MarkupElement {
    name: String,
    is_html: bool,
    attributes: Vec<(String, String)>,
    children: Vec<Child>,
}

/// `content` is well-formed in `scope`.
pub(super) fn read(content: &str, scope: &Scope) -> Vec<Prose> {
    blocks(&parse(content, scope))
}

fn parse(content: &str, scope: &Scope) -> Vec<Child> {
    let is_used = |prefix: &&str| prefix.is_empty() || content.contains(prefix);
    let mut prefixes: Vec<_> = scope.declarations().map(|it| &*it.prefix).filter(is_used).collect();
    prefixes.sort_unstable();
    prefixes.dedup();
    let mut document = String::from("<documentation");
    for prefix in prefixes {
        if let Some(uri) = scope.resolve(prefix) {
            let colon = if prefix.is_empty() { "" } else { ":" };
            document += &format!(" xmlns{colon}{prefix}=\"{}\"", xml::escape_attribute(uri));
        }
    }
    document.extend([">", content, "</documentation>"]);

    let mut reader = Reader::from_text(&document, xml::Options::default());
    let (mut open, mut too_deep) = (Vec::<MarkupElement>::new(), 0);
    loop {
        match (reader.next(), open.len()) {
            (Ok(Event::Start), MAX_DEPTH) => too_deep += 1,
            (Ok(Event::End), _) if too_deep > 0 => too_deep -= 1,
            (Ok(Event::Start), _) => open.push(start(&reader)),
            (Ok(Event::End), 1) => return open.remove(0).children,
            (Ok(Event::End), depth) => {
                let element = open.remove(depth - 1);
                open[depth - 2].children.push(Child::Element(element));
            }
            (Ok(Event::Text), depth) => match open[depth - 1].children.last_mut() {
                Some(Child::Text(text)) => text.push_str(reader.text()),
                _ => open[depth - 1].children.push(Child::Text(reader.text().to_owned())),
            },
            // Only a limit that was raised for the schema can stop the reader here.
            (Ok(Event::Eof) | Err(_), _) => return vec![Child::Text(content.to_owned())],
            (Ok(_), _) => {}
        }
    }
}

/// Many authors write `<p>` without its namespace, so a known tag with no prefix is HTML too.
fn start(reader: &Reader) -> MarkupElement {
    let name = reader.local_name();
    let is_known = [&ALLOWED[..], &DROPPED, &UNWRAPPED].iter().any(|tags| tags.contains(&name))
        || substitute(name).is_some();
    let attributes = reader.attributes().map(|it| (it.local_name().into(), it.value().into()));
    MarkupElement {
        name: name.to_owned(),
        is_html: reader.namespace() == XHTML || (is_known && reader.prefix().is_empty()),
        attributes: attributes.collect(),
        children: Vec::new(),
    }
}

/// An allowed tag for one that is not. Headings would break the outline of the page around them.
fn substitute(tag: &str) -> Option<&'static str> {
    match tag {
        "h1" | "h2" | "h3" | "h4" | "h5" | "h6" => Some("h4"),
        "tt" | "samp" | "var" => Some("code"),
        "tfoot" => Some("tbody"),
        _ => None,
    }
}

fn is_blank(child: &Child) -> bool {
    matches!(child, Child::Text(text) if text.chars().all(is_space))
}

/// The content of the note, or of a field: plain text, a record, or running text with tags.
fn blocks(children: &[Child]) -> Vec<Prose> {
    if let [Child::Text(text)] = children {
        return paragraphs(text);
    }
    let entries = children.iter().filter(|child| !is_blank(child)).map(|child| match child {
        Child::Element(element) if !element.is_html => Some(element),
        _ => None,
    });
    let Some(entries) = entries.collect::<Option<Vec<_>>>() else { return inline(children) };
    let fields: Vec<Field> = entries.into_iter().filter_map(field).collect();
    match &fields[..] {
        [] => Vec::new(),
        // A wrapper around a record says nothing of its own.
        [Field { value, .. }] if matches!(value[..], [Prose::Fields(_)]) => value.clone(),
        _ => vec![Prose::Fields(fields)],
    }
}

/// An element with no content is described by its attributes.
fn field(element: &MarkupElement) -> Option<Field> {
    let mut value = blocks(&element.children);
    if value.is_empty() && !element.attributes.is_empty() {
        let attribute = |(name, value): &(String, String)| Field {
            name: name.clone(),
            value: paragraphs(value),
        };
        value.push(Prose::Fields(element.attributes.iter().map(attribute).collect()));
    }
    (!value.is_empty()).then(|| Field { name: element.name.clone(), value })
}

fn inline(children: &[Child]) -> Vec<Prose> {
    let mut prose = Vec::new();
    for child in children {
        match child {
            Child::Text(text) => prose.push(Prose::Text(text.clone())),
            Child::Element(element) => prose.extend(element_in_text(element)),
        }
    }
    prose
}

fn element_in_text(element: &MarkupElement) -> Vec<Prose> {
    let name = element.name.as_str();
    let attribute = |wanted: &str| {
        let found = element.attributes.iter().find(|(name, _)| name == wanted);
        found.map(|(_, value)| crate::names::trim_space(value).to_owned())
    };
    if element.is_html && DROPPED.contains(&name) {
        return Vec::new();
    }
    if !element.is_html {
        return match &element.children[..] {
            // An empty tag in a sentence is being spoken of.
            [] => vec![Prose::Tag("code", vec![Prose::Text(format!("<{name}/>"))])],
            [Child::Text(_)] => inline(&element.children),
            children => blocks(children),
        };
    }
    let content = inline(&element.children);
    let tag = ALLOWED.into_iter().find(|&tag| tag == name).or_else(|| substitute(name));
    match (tag, attribute("href").filter(|address| name == "a" && is_safe_address(address))) {
        (Some(tag), _) => vec![Prose::Tag(tag, content)],
        (None, Some(address)) => vec![Prose::Link(address, content)],
        // A picture would have to be fetched.
        (None, None) if name == "img" => Vec::from_iter(attribute("alt").map(Prose::Text)),
        (None, None) => content,
    }
}
