//! Laying XML out, and keeping it well-formed whatever text it is given.

use std::borrow::Cow;
use std::fmt::Write;
use std::sync::Arc;

use pretty::{Arena, DocAllocator};

use crate::limits::with_stack;
use crate::model::{Aside, Meta, NoteContent, ProseLine, prose_lines};
use crate::names::{Binding, Scope, ns};
use crate::xml::{self, escape_attribute, escape_text};

const INDENT: usize = 2;
const BLANKS: &str = "                                ";
/// Text with this many `<` reads better in a CDATA section than escaped.
const CDATA_BRACKETS: usize = 3;

/// A start tag of XSD in the making.
pub(super) struct Tag {
    name: &'static str,
    /// Each attribute after a line break, which no escaped value holds.
    attributes: String,
}

impl Tag {
    pub fn new(name: &'static str) -> Tag {
        Tag { name, attributes: String::new() }
    }

    pub fn with(mut self, name: &str, value: impl AsRef<str>) -> Tag {
        self.attributes.extend(["\n", name, "=\"", &escape_attribute(value.as_ref()), "\""]);
        self
    }

    pub fn maybe(self, name: &str, value: Option<impl AsRef<str>>) -> Tag {
        match value {
            Some(value) => self.with(name, value),
            None => self,
        }
    }

    /// Adds a boolean that is false unless stated.
    pub fn flag(self, name: &str, value: bool) -> Tag {
        self.maybe(name, value.then_some("true"))
    }

    fn declare<'a>(self, bindings: impl Iterator<Item = &'a Binding>) -> Tag {
        bindings.fold(self, |tag, binding| match &*binding.prefix {
            "" => tag.with("xmlns", &binding.uri),
            prefix => tag.with(&format!("xmlns:{prefix}"), &binding.uri),
        })
    }
}

pub(super) struct Writer {
    out: String,
    width: usize,
    /// The columns before the next line.
    indent: usize,
    /// Whether a blank line comes before the next.
    gap: bool,
    scope: Scope,
    /// Stands for XSD's namespace in `scope`. There is none before the root.
    prefix: Option<Arc<str>>,
}

impl Writer {
    pub fn new(width: usize) -> Writer {
        let out = declaration("1.0");
        Writer { out, width, indent: 0, gap: false, scope: Scope::default(), prefix: None }
    }

    /// The whole document: XML 1.0, unless it has something that only XML 1.1 can say.
    pub fn finish(mut self) -> String {
        self.out.push('\n');
        let suspect =
            self.out.contains("&#") || self.out.contains("=\"\"") || self.out.contains("=''");
        if !suspect || is_well_formed(&self.out) {
            return self.out;
        }
        let mut out = declaration("1.1");
        for c in self.out[out.len()..].chars() {
            match c {
                '\u{7F}'..='\u{9F}' | '\u{2028}' => _ = write!(out, "&#{};", u32::from(c)),
                _ => out.push(c),
            }
        }
        out
    }

    /// Asks for a blank line before whatever starts the next line.
    pub fn gap(&mut self) {
        self.gap = true;
    }

    fn line(&mut self, extra_indent: usize) {
        self.out.push_str(if std::mem::take(&mut self.gap) { "\n\n" } else { "\n" });
        let columns = self.indent + extra_indent;
        (0..columns / BLANKS.len()).for_each(|_| self.out.push_str(BLANKS));
        self.out.push_str(&BLANKS[..columns % BLANKS.len()]);
    }

    /// Writes an element, with the asides before it and at its end.
    pub fn element(&mut self, tag: Tag, meta: &Meta, children: impl FnOnce(&mut Writer)) {
        self.enclose(tag, meta, |writer| {
            let start = writer.out.len();
            writer.indent += INDENT;
            with_stack(|| children(writer));
            writer.asides(&meta.trailing);
            writer.indent -= INDENT;
            if writer.out.len() > start {
                writer.line(0);
            }
        });
    }

    /// Writes a `documentation` or `appinfo`: on one line if it has one and that fits.
    pub fn note(&mut self, tag: Tag, meta: &Meta, content: &NoteContent) {
        let end_tag = "</:>".len() + self.prefix.as_deref().map_or(0, str::len) + tag.name.len();
        let (text, open, close) = match content {
            NoteContent::Markup(markup) => (markup.value.as_str(), "", ""),
            NoteContent::Text(text) if suits_cdata(&text.value) => {
                (&*text.value, "<![CDATA[", "]]>")
            }
            NoteContent::Text(text) => (text.value.as_str(), "", ""),
        };
        let is_text = matches!(content, NoteContent::Text(_)) && open.is_empty();
        let spell = |line| if is_text { escape_text(line) } else { Cow::Borrowed(line) };
        self.enclose(tag, meta, |writer| {
            let room = writer.width.saturating_sub(writer.column() + end_tag);
            writer.out.push_str(open);
            match &prose_lines(text)[..] {
                [] => {}
                [only] if spell(only.text).chars().count() + open.len() + close.len() <= room => {
                    writer.out.push_str(&spell(only.text));
                }
                lines => writer.block(lines, spell),
            }
            writer.out.push_str(close);
        });
        self.asides(&meta.trailing);
    }

    fn column(&self) -> usize {
        self.out.chars().rev().take_while(|&c| c != '\n').count()
    }

    /// Writes lines one level further in, and starts the line after them.
    fn block<'a>(&mut self, lines: &[ProseLine<'a>], spell: impl Fn(&'a str) -> Cow<'a, str>) {
        self.lines(lines, INDENT, spell);
        self.line(0);
    }

    fn lines<'a>(
        &mut self,
        lines: &[ProseLine<'a>],
        indent: usize,
        spell: impl Fn(&'a str) -> Cow<'a, str>,
    ) {
        for line in lines {
            if line.text.is_empty() {
                self.out.push('\n');
            } else {
                self.line(indent + line.indent);
                self.out.push_str(&spell(line.text));
            }
        }
    }

    /// Writes the tags around `content`, or one tag if that writes nothing.
    fn enclose(&mut self, tag: Tag, meta: &Meta, content: impl FnOnce(&mut Writer)) {
        self.asides(&meta.leading);
        let outer = (self.scope.clone(), self.prefix.clone());
        let (prefix, added) = self.enter(&meta.declared);
        let colon = if prefix.is_empty() { "" } else { ":" };
        let name = ["<", &prefix, colon, tag.name].concat();

        let is_root = outer.1.is_none();
        let declared = added.iter().chain(&meta.declared);
        let mut tag = tag.maybe("id", meta.id.as_ref());
        for attribute in &meta.foreign {
            tag = tag.with(&attribute.name.to_string(), &attribute.value);
        }
        let attributes = match is_root {
            true => Tag::new("").declare(declared).attributes + &tag.attributes,
            false => tag.declare(declared).attributes,
        };
        self.start_tag(&name, &attributes, is_root);

        let start = self.out.len();
        content(self);
        if self.out.len() == start {
            self.out.insert(start - 1, '/');
        } else {
            self.out.extend(["</", &name[1..], ">"]);
        }
        (self.scope, self.prefix) = outer;
    }

    /// Takes an element's declarations. Gives the prefix for XSD there, and a declaration of it if
    /// the author's leave none.
    fn enter(&mut self, declared: &[Binding]) -> (Arc<str>, Option<Binding>) {
        self.scope = self.scope.extended(declared);
        let hidden = |prefix: &Arc<str>| declared.iter().any(|it| it.prefix == *prefix);
        if let Some(prefix) = self.prefix.as_ref().filter(|prefix| !hidden(prefix)) {
            return (prefix.clone(), None);
        }
        let scope = &self.scope;
        let usable =
            |it: &&Binding| &*it.uri == ns::XS && scope.resolve(&it.prefix) == Some(ns::XS);
        let authors = scope.declarations().find(usable).map(|binding| binding.prefix.clone());
        let added = authors.is_none().then(|| {
            let mut names = ["xs".to_owned()].into_iter().chain((1..).map(|n| format!("xs{n}")));
            let free = names.find(|name| scope.resolve(name).is_none()).unwrap_or_default();
            Binding { prefix: free.into(), uri: ns::XS.into() }
        });
        self.scope = self.scope.extended(added.as_slice());
        let prefix = authors.or(added.as_ref().map(|it| it.prefix.clone())).unwrap_or_default();
        self.prefix = Some(prefix.clone());
        (prefix, added)
    }

    /// Attributes that don't fit go under the first: filling lines, or one a line for the root.
    fn start_tag(&mut self, name: &str, attributes: &str, one_a_line: bool) {
        self.line(0);
        self.out.push_str(name);
        let column = self.indent + name.len();
        let attributes_width = attributes.len();
        let attributes = attributes.split('\n').skip(1);
        if column + attributes_width + "/>".len() <= self.width || attributes_width == 0 {
            attributes.for_each(|attribute| self.out.extend([" ", attribute]));
        } else {
            let arena = Arena::<()>::new();
            let separator = if one_a_line { arena.line() } else { arena.softline() };
            let list = arena.intersperse(attributes.map(|it| arena.text(it)), separator);
            // The margin stands for what is on the line already, the end for either way to close.
            let margin = " ".repeat(column);
            let doc = arena.text(&*margin).append(" ").append(list.append("/>").group().align());
            let laid_out = doc.pretty(self.width).to_string();
            self.out.push_str(&laid_out[column..laid_out.len() - "/>".len()]);
        }
        self.out.push('>');
    }

    pub fn asides(&mut self, asides: &[Aside]) {
        for aside in asides {
            match aside {
                Aside::MarginComment(text)
                    if self.out.ends_with('>') && !self.out.ends_with("?>") =>
                {
                    self.out.push(' ');
                    self.comment(&text.value);
                }
                Aside::Comment(text) | Aside::MarginComment(text) => {
                    self.line(0);
                    self.comment(&text.value);
                }
                Aside::Instruction { target, data } => {
                    self.line(0);
                    let space = if data.value.is_empty() { "" } else { " " };
                    let data = printable(&data.value).replace("?>", "? >");
                    self.out.extend(["<?", target, space, &data, "?>"]);
                }
                Aside::Unknown(it) => self.lines(&prose_lines(&it.xml.value), 0, Cow::Borrowed),
            }
        }
    }

    fn comment(&mut self, text: &str) {
        self.out.push_str("<!--");
        match &prose_lines(text)[..] {
            [] => self.out.push(' '),
            [only] => self.out.extend([" ", &comment_text(only.text), " "]),
            lines => self.block(lines, comment_text),
        }
        self.out.push_str("-->");
    }
}

fn declaration(version: &str) -> String {
    format!("<?xml version=\"{version}\" encoding=\"UTF-8\"?>")
}

fn is_well_formed(text: &str) -> bool {
    let unlimited = crate::Limit::all()
        .fold(crate::Limits::default(), |it, limit| it.with(limit, usize::MAX / 2));
    let options = xml::Options { limits: unlimited, ..Default::default() };
    xml::Reader::from_text(text, options).finish().is_ok()
}

fn suits_cdata(text: &str) -> bool {
    memchr::memchr_iter(b'<', text.as_bytes()).count() >= CDATA_BRACKETS
        && !text.contains("]]>")
        && !escape_text(text).contains("&#")
}

/// A comment can't hold two hyphens in a row, so they are parted.
fn comment_text(line: &str) -> Cow<'_, str> {
    match printable(line) {
        line if line.contains("--") => line.replace("--", "- -").replace("--", "- -").into(),
        line => line,
    }
}

/// For places where XML has no references: characters that it can't hold become U+FFFD.
fn printable(text: &str) -> Cow<'_, str> {
    let is_refused = |c| matches!(c, '\0'..='\u{8}' | '\u{B}' | '\u{C}' | '\u{E}'..='\u{1F}' | '\u{FFFE}' | '\u{FFFF}');
    if text.contains(is_refused) {
        text.replace(is_refused, "\u{FFFD}").into()
    } else {
        text.into()
    }
}
