//! Writing XML 1.0 documents, as a stream.
//!
//! Callers give expanded names and plain text. The writer declares the namespaces that it needs,
//! escapes so that a reader gets the same text back, and refuses what XML can't hold.

use std::{fmt, io};

use quick_xml::events::{BytesDecl, BytesEnd, BytesStart, BytesText, Event};

use super::escape::{escape_attribute, escape_text};
use crate::diagnostic::quoted;
use crate::names::{is_ncname, ns};

/// An indented start tag longer than this has an attribute on each line.
const WIDTH: usize = 100;
/// Indentation stops growing here, or its size would be quadratic in the depth.
const MAX_INDENT: usize = 40;

/// What an element will hold. A stream can't look ahead, so the caller says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Holds {
    /// Only elements, between which white space means nothing.
    Elements,
    /// Text, perhaps mixed with elements. Nothing is added anywhere inside it.
    Text,
}

/// After one of these the document is incomplete, and should be thrown away.
#[derive(Debug)]
pub(crate) enum WriteError {
    Io(io::Error),
    /// A character that XML 1.0 can't hold, even as a reference.
    Character(char),
    /// Not a name without a colon, or one that is reserved for namespace declarations.
    Name(String),
    DuplicateAttribute(String),
    /// A call that would not give a well-formed document at this point.
    OutOfPlace(&'static str),
}

impl fmt::Display for WriteError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            WriteError::Io(error) => error.fmt(f),
            WriteError::Character(c) => {
                write!(f, "XML can't hold the character U+{:04X}", u32::from(*c))
            }
            WriteError::Name(name) => write!(f, "{} can't be a name in XML", quoted(name)),
            WriteError::DuplicateAttribute(name) => {
                write!(f, "the attribute {} is given twice", quoted(name))
            }
            WriteError::OutOfPlace(what) => write!(f, "{what} can't be written here"),
        }
    }
}

impl From<io::Error> for WriteError {
    fn from(error: io::Error) -> WriteError {
        WriteError::Io(error)
    }
}

/// Whether XML 1.0 can hold a character.
pub(crate) fn is_writable(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)
}

fn check_text(text: &str) -> Result<(), WriteError> {
    text.chars().find(|&c| !is_writable(c)).map_or(Ok(()), |c| Err(WriteError::Character(c)))
}

fn check_name(namespace: &str, local: &str) -> Result<(), WriteError> {
    if is_ncname(local) && namespace != ns::XMLNS {
        return Ok(());
    }
    Err(WriteError::Name(local.to_owned()))
}

struct Binding {
    /// Empty for the default namespace.
    prefix: String,
    uri: String,
}

struct OpenElement {
    /// As written; the local name alone until its start tag has been.
    name: String,
    /// How many bindings were in scope before its own.
    outer_bindings: usize,
    is_indented: bool,
}

/// Writes one document. It makes many small writes, so give it a buffer.
pub(crate) struct Writer<W> {
    out: quick_xml::Writer<W>,
    is_indented: bool,
    /// The prefixes to use where a namespace needs declaring.
    preferred: Vec<Binding>,
    bindings: Vec<Binding>,
    open: Vec<OpenElement>,
    /// The namespace of the innermost element, while its start tag can still grow.
    pending: Option<String>,
    /// Of that tag: names as written, and values.
    attributes: Vec<(String, String)>,
    has_root: bool,
    unparsed_entities: Vec<String>,
}

impl<W: io::Write> Writer<W> {
    /// One that adds no white space.
    pub fn new(out: W) -> Writer<W> {
        Writer {
            out: quick_xml::Writer::new(out),
            is_indented: false,
            preferred: Vec::new(),
            bindings: vec![
                Binding { prefix: "xml".to_owned(), uri: ns::XML.to_owned() },
                Binding { prefix: String::new(), uri: String::new() },
            ],
            open: Vec::new(),
            pending: None,
            attributes: Vec::new(),
            has_root: false,
            unparsed_entities: Vec::new(),
        }
    }

    /// One that indents the children of elements that hold only elements.
    pub fn indented(out: W) -> Writer<W> {
        Writer { is_indented: true, ..Writer::new(out) }
    }

    /// Asks for a prefix, should `uri` need declaring.
    pub fn prefer(&mut self, prefix: &str, uri: &str) {
        if is_ncname(prefix) && !matches!(prefix, "xml" | "xmlns") {
            self.preferred.push(Binding { prefix: prefix.to_owned(), uri: uri.to_owned() });
        }
    }

    /// Has an unparsed entity declared before the root, as a value of `xs:ENTITY` needs.
    pub fn unparsed_entity(&mut self, name: &str) -> Result<(), WriteError> {
        check_name("", name)?;
        if self.has_root {
            return Err(WriteError::OutOfPlace("an entity declaration"));
        }
        self.unparsed_entities.push(name.to_owned());
        Ok(())
    }

    /// Begins an element. The first one is the root, before which the XML declaration is written.
    pub fn start(&mut self, namespace: &str, local: &str, holds: Holds) -> Result<(), WriteError> {
        check_name(namespace, local)?;
        self.write_start_tag(false)?;
        if self.open.is_empty() && std::mem::replace(&mut self.has_root, true) {
            return Err(WriteError::OutOfPlace("a second root"));
        }
        let is_indented = self.open.last().map_or(self.is_indented, |it| it.is_indented);
        self.open.push(OpenElement {
            name: local.to_owned(),
            outer_bindings: self.bindings.len(),
            is_indented: is_indented && holds == Holds::Elements,
        });
        self.pending = Some(namespace.to_owned());
        Ok(())
    }

    /// Binds a prefix, or with an empty one the default namespace, on the element just begun. It
    /// must come before the attributes and values that the binding could change the meaning of.
    pub fn declare(&mut self, prefix: &str, uri: &str) -> Result<(), WriteError> {
        if self.resolve(prefix) == Some(uri) {
            return Ok(());
        }
        check_text(uri)?;
        let is_reserved = matches!(prefix, "xml" | "xmlns") || matches!(uri, ns::XML | ns::XMLNS);
        if is_reserved || !(prefix.is_empty() || (is_ncname(prefix) && !uri.is_empty())) {
            return Err(WriteError::Name(format!("xmlns:{prefix}")));
        }
        let own = self.open.last().filter(|_| self.pending.is_some()).map(|it| it.outer_bindings);
        if own.is_none_or(|own| self.bindings[own..].iter().any(|it| it.prefix == prefix)) {
            return Err(WriteError::OutOfPlace("a namespace declaration"));
        }
        self.bindings.push(Binding { prefix: prefix.to_owned(), uri: uri.to_owned() });
        Ok(())
    }

    /// How to write a name in an attribute's value or the text of the element just begun, which
    /// gets a declaration if it needs one.
    pub fn qname(&mut self, namespace: &str, local: &str) -> Result<String, WriteError> {
        check_name(namespace, local)?;
        if namespace.is_empty() {
            return self.declare("", "").map(|()| local.to_owned());
        }
        Ok(format!("{}:{local}", self.prefix_for(namespace)?))
    }

    /// Adds an attribute to the element just begun.
    pub fn attribute(
        &mut self,
        namespace: &str,
        local: &str,
        value: &str,
    ) -> Result<(), WriteError> {
        check_name(namespace, local)?;
        check_text(value)?;
        let name = match (namespace, local) {
            _ if self.pending.is_none() => return Err(WriteError::OutOfPlace("an attribute")),
            ("", "xmlns") => return Err(WriteError::Name(local.to_owned())),
            ("", _) => local.to_owned(),
            _ => self.qname(namespace, local)?,
        };
        if self.attributes.iter().any(|(other, _)| *other == name) {
            return Err(WriteError::DuplicateAttribute(name));
        }
        self.attributes.push((name, value.to_owned()));
        Ok(())
    }

    pub fn text(&mut self, text: &str) -> Result<(), WriteError> {
        check_text(text)?;
        if text.is_empty() {
            return Ok(());
        }
        self.write_start_tag(false)?;
        self.open.last_mut().ok_or(WriteError::OutOfPlace("text"))?.is_indented = false;
        Ok(self.out.write_event(Event::Text(BytesText::from_escaped(escape_text(text))))?)
    }

    /// Ends the innermost element.
    pub fn end(&mut self) -> Result<(), WriteError> {
        let is_empty = self.pending.is_some();
        self.write_start_tag(true)?;
        let element = self.open.pop().ok_or(WriteError::OutOfPlace("an end tag"))?;
        self.bindings.truncate(element.outer_bindings);
        if !is_empty {
            if element.is_indented {
                self.write_new_line(self.open.len())?;
            }
            self.out.write_event(Event::End(BytesEnd::new(element.name)))?;
        }
        Ok(())
    }

    /// Ends the elements that are open, and the document.
    pub fn finish(mut self) -> Result<W, WriteError> {
        if !self.has_root {
            return Err(WriteError::OutOfPlace("the end of a document without a root"));
        }
        while !self.open.is_empty() {
            self.end()?;
        }
        self.write_new_line(0)?;
        self.out.get_mut().flush()?;
        Ok(self.out.into_inner())
    }

    /// What has been written to. It lacks the start tag of an element that was just begun.
    pub fn output(&self) -> &W {
        self.out.get_ref()
    }

    /// To take away what has been written so far.
    pub fn output_mut(&mut self) -> &mut W {
        self.out.get_mut()
    }

    /// Writes the start tag of the element just begun, which then can't be an empty-element tag.
    pub fn close_start_tag(&mut self) -> Result<(), WriteError> {
        self.write_start_tag(false)
    }

    fn resolve(&self, prefix: &str) -> Option<&str> {
        self.bindings.iter().rev().find(|it| it.prefix == prefix).map(|it| &*it.uri)
    }

    fn bound_prefix(&self, uri: &str) -> Option<&str> {
        let prefixes = self.bindings.iter().rev().filter(|it| it.uri == uri).map(|it| &*it.prefix);
        prefixes.into_iter().find(|it| !it.is_empty() && self.resolve(it) == Some(uri))
    }

    /// One that is not empty, declared here if none is in scope.
    fn prefix_for(&mut self, uri: &str) -> Result<String, WriteError> {
        if let Some(prefix) = self.bound_prefix(uri) {
            return Ok(prefix.to_owned());
        }
        let preferred =
            self.preferred.iter().filter(|it| it.uri == uri).map(|it| it.prefix.clone());
        let customary = (uri == ns::XSI).then(|| "xsi".to_owned());
        let numbered = (1..).map(|number| format!("ns{number}"));
        let mut candidates = preferred.chain(customary).chain(numbered);
        let prefix = candidates.find(|it| self.resolve(it).is_none()).unwrap_or_default();
        self.declare(&prefix, uri).map(|()| prefix)
    }

    /// The prefix for the name of the element just begun, unless it needs none.
    fn element_prefix(&mut self, uri: &str) -> Result<Option<String>, WriteError> {
        if self.resolve("") == Some(uri) || uri.is_empty() {
            return self.declare("", uri).map(|()| None);
        }
        self.prefix_for(uri).map(Some)
    }

    fn write_start_tag(&mut self, is_empty: bool) -> Result<(), WriteError> {
        let Some(namespace) = self.pending.as_mut().map(std::mem::take) else { return Ok(()) };
        let (prefix, depth) = (self.element_prefix(&namespace)?, self.open.len() - 1);
        self.pending = None;
        if let Some(prefix) = prefix {
            self.open[depth].name.insert_str(0, &(prefix + ":"));
        }
        let is_on_new_line = depth.checked_sub(1).is_none_or(|it| self.open[it].is_indented);
        if depth == 0 {
            self.write_prolog()?;
        }
        if is_on_new_line {
            self.write_new_line(depth)?;
        }
        let OpenElement { name, outer_bindings, .. } = &self.open[depth];
        let declarations = self.bindings[*outer_bindings..].iter().map(|it| match &*it.prefix {
            "" => ("xmlns".to_owned(), it.uri.clone()),
            prefix => (format!("xmlns:{prefix}"), it.uri.clone()),
        });
        self.attributes.splice(..0, declarations);
        let length: usize = self.attributes.iter().map(|it| it.0.len() + it.1.len() + 4).sum();
        let is_wrapped = self.is_indented
            && is_on_new_line
            && self.attributes.len() > 1
            && 2 * depth + name.len() + length > WIDTH;
        let mut tag = name.clone();
        for (name, value) in self.attributes.drain(..) {
            tag.extend(if is_wrapped { ["\n", indent(depth + 2)] } else { [" ", ""] });
            tag.extend([&name, "=\"", &escape_attribute(&value), "\""]);
        }
        let tag = BytesStart::from_content(tag, name.len());
        Ok(self.out.write_event(if is_empty { Event::Empty(tag) } else { Event::Start(tag) })?)
    }

    fn write_prolog(&mut self) -> io::Result<()> {
        self.out.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
        if self.unparsed_entities.is_empty() {
            return Ok(());
        }
        let mut doctype = format!("{} [\n  <!NOTATION data SYSTEM \"data\">", self.open[0].name);
        for entity in &self.unparsed_entities {
            doctype += &format!("\n  <!ENTITY {entity} SYSTEM \"{entity}\" NDATA data>");
        }
        self.write_new_line(0)?;
        self.out.write_event(Event::DocType(BytesText::from_escaped(doctype + "\n]")))
    }

    fn write_new_line(&mut self, depth: usize) -> io::Result<()> {
        self.out.get_mut().write_all(b"\n")?;
        self.out.get_mut().write_all(indent(depth).as_bytes())
    }
}

fn indent(depth: usize) -> &'static str {
    const SPACES: [u8; 2 * MAX_INDENT] = [b' '; 2 * MAX_INDENT];
    str::from_utf8(&SPACES[..2 * depth.min(MAX_INDENT)]).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    type Calls = fn(&mut Writer<Vec<u8>>) -> Result<(), WriteError>;

    /// Without the XML declaration.
    fn written(calls: Calls) -> String {
        let mut writer = Writer::indented(Vec::new());
        match calls(&mut writer).and_then(|()| writer.finish()) {
            Ok(bytes) => String::from_utf8(bytes).unwrap().split_once('\n').unwrap().1.to_owned(),
            Err(error) => error.to_string(),
        }
    }

    #[test]
    fn indentation_leaves_mixed_content_alone() {
        let text = written(|it| {
            it.start("", "a", Holds::Elements)?;
            it.start("", "p", Holds::Text)?;
            it.start("", "b", Holds::Elements)?;
            it.start("", "c", Holds::Elements)?;
            it.end()?;
            it.end()?;
            it.text("x")
        });
        assert_eq!(text, "<a>\n  <p><b><c/></b>x</p>\n</a>\n");
    }

    #[test]
    fn escaping_keeps_white_space() {
        let text = written(|it| {
            it.start("", "a", Holds::Text)?;
            it.attribute("", "b", "\r\t\n\"<&")?;
            it.text("\r\t\n]]>&")
        });
        assert_eq!(text, "<a b=\"&#13;&#9;&#10;&quot;&lt;&amp;\">&#13;\t\n]]&gt;&amp;</a>\n");
    }

    #[test]
    fn namespaces_are_declared_where_they_are_needed() {
        let text = written(|it| {
            it.prefer("p", "urn:a");
            it.start("urn:a", "a", Holds::Text)?;
            it.declare("", "urn:a")?;
            it.attribute(ns::XML, "lang", "en")?;
            it.start("urn:a", "b", Holds::Text)?;
            let value = it.qname("", "bare")?;
            it.attribute("urn:b", "c", &value)?;
            it.end()?;
            it.start("", "d", Holds::Text)
        });
        let inner =
            r#"<p:b xmlns="" xmlns:ns1="urn:b" xmlns:p="urn:a" ns1:c="bare"/><d xmlns=""/>"#;
        assert_eq!(text, format!("<a xmlns=\"urn:a\" xml:lang=\"en\">{inner}</a>\n"));
    }

    #[test]
    fn what_would_not_be_well_formed_is_an_error() {
        let cases: [(Calls, &str); 6] = [
            (|it| it.text("\u{1}"), "XML can't hold the character U+0001"),
            (|it| it.attribute("", "a", "\u{FFFE}"), "XML can't hold the character U+FFFE"),
            (|it| it.start("", "a b", Holds::Text), "`a b` can't be a name in XML"),
            (|it| it.text("x"), "text can't be written here"),
            (
                |it| {
                    it.start("", "a", Holds::Text)?;
                    it.attribute("", "b", "1")?;
                    it.attribute("", "b", "2")
                },
                "the attribute `b` is given twice",
            ),
            (
                |it| {
                    it.start("", "a", Holds::Text)?;
                    it.end()?;
                    it.start("", "b", Holds::Text)
                },
                "a second root can't be written here",
            ),
        ];
        for (calls, expected) in cases {
            assert_eq!(written(calls), expected);
        }
    }
}
