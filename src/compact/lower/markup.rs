//! Literal XML in fences, which must be well-formed where it stands.

use std::fmt::Write;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::Lowerer;
use crate::compact::ast::{Value, Verbatim};
use crate::compact::syntax_error;
use crate::diagnostic::{DiagnosticKind, Fault, Span};
use crate::model::{Aside, ForeignAttribute, NoteContent, QName, Text, UnknownMarkup};
use crate::names::{Scope, is_name_char, is_space, ns};
use crate::xml::{self, Event, Reader};

/// What a fence holds at its top level.
#[derive(Default)]
struct FenceContent {
    text: String,
    elements: usize,
    /// Comments and processing instructions.
    others: usize,
    /// The `vc:` attributes of its elements.
    conditions: Vec<ForeignAttribute>,
}

/// A fence's text at `span` in the source, and at `shift` in the document made to read it.
#[derive(Clone, Copy)]
struct WrappedFence {
    span: Span,
    shift: usize,
}

impl Lowerer<'_> {
    pub(super) fn note_markup(&mut self, body: &Verbatim<'_>, scope: &Scope) -> NoteContent {
        let mut text = self.verbatim(body);
        match self.content(body, scope) {
            Some(content) if content.elements + content.others > 0 => {
                return NoteContent::Markup(text);
            }
            Some(content) if content.text.contains('\n') => text.value = content.text,
            Some(content) => content.text.trim_matches(' ').clone_into(&mut text.value),
            None => {}
        }
        NoteContent::Text(text)
    }

    pub(super) fn unknown_markup(&mut self, body: &Verbatim<'_>, scope: &Scope) -> Aside {
        let content = self.content(body, scope);
        let included = syntax_error(body.span, "no `vc:` attribute excludes this literal XML")
            .with_help("`@xml` is for markup of other versions of XSD; write the rest in the compact syntax");
        match &content {
            Some(it) if (it.elements, it.others) != (1, 0) || !it.text.chars().all(is_space) => {
                let message = "`@xml` must hold one element and nothing else";
                self.refuse(body.span, message, "for other XML, use `@appinfo`");
            }
            Some(it) if it.conditions.is_empty() => self.faults.push(included.clone()),
            _ => {}
        }
        Aside::Unknown(Box::new(UnknownMarkup {
            xml: self.verbatim(body),
            scope: scope.clone(),
            conditions: content.unwrap_or_default().conditions,
            faults: vec![included],
        }))
    }

    pub(super) fn instruction(&mut self, target: &Value<'_>, data: &Verbatim<'_>) -> Aside {
        if target.text.eq_ignore_ascii_case("xml") {
            self.refuse(
                target.span,
                "a processing instruction cannot be called `xml`",
                "remove it: the XSD gets its own XML declaration",
            );
        } else if data.text.contains("?>") {
            self.refuse(data.span, "a processing instruction cannot hold `?>`", "write `? >`");
        }
        let data = self.verbatim(data);
        let data = Text { value: data.value.trim_matches(is_space).to_owned(), ..data };
        Aside::Instruction { target: target.text.to_string(), data }
    }

    /// Reads a fence as the content of an element that declares the prefixes that it may use.
    fn content(&mut self, body: &Verbatim<'_>, scope: &Scope) -> Option<FenceContent> {
        let mut start_tag = String::from("<fence");
        let before_colons =
            memchr::memchr_iter(b':', body.text.as_bytes()).map(|at| &body.text[..at]);
        let words =
            before_colons.filter_map(|text| text.rsplit(|c| c == ':' || !is_name_char(c)).next());
        let mut seen = FxHashSet::default();
        for prefix in words.filter(|prefix| !prefix.is_empty() && seen.insert(*prefix)) {
            if let Some(uri) = scope.resolve(prefix) {
                _ = write!(start_tag, " xmlns:{prefix}=\"{}\"", xml::escape_attribute(uri));
            }
        }
        let read = |declaration: &str| {
            let document = [declaration, &start_tag, ">", &body.text, "</fence>"].concat();
            let wrapped =
                WrappedFence { span: body.span, shift: declaration.len() + start_tag.len() + 1 };
            let options =
                xml::Options { limits: *self.limits, comments: true, ..xml::Options::default() };
            wrapped
                .read(Reader::from_text(&document, options))
                .map_err(|error| wrapped.fault(&error))
        };
        // Only XML 1.1 has references to control characters.
        let content = read("").or_else(|fault| read("<?xml version='1.1'?>").map_err(|_| fault));
        content.map_err(|fault| self.faults.push(fault)).ok()
    }
}

impl WrappedFence {
    fn place(self, range: &Range<usize>) -> Span {
        let text = self.span.range();
        let place = |offset: usize| text.end.min(text.start + offset.saturating_sub(self.shift));
        Span::new(self.span.source, place(range.start)..place(range.end))
    }

    fn read(self, mut reader: Reader<'_>) -> Result<FenceContent, xml::Error> {
        let mut content = FenceContent::default();
        reader.next()?;
        loop {
            match reader.next()? {
                Event::Text => content.text.push_str(reader.text()),
                Event::Comment | Event::Instruction => content.others += 1,
                Event::End | Event::Eof => return reader.finish().map(|()| content),
                Event::Start => {
                    content.elements += 1;
                    let conditions =
                        reader.attributes().filter(|attribute| attribute.namespace() == ns::VC);
                    content
                        .conditions
                        .extend(conditions.map(|attribute| self.condition(attribute)));
                    reader.skip_content()?;
                }
            }
        }
    }

    fn condition(self, attribute: xml::Attribute<'_>) -> ForeignAttribute {
        let (prefix, local) = (attribute.prefix().to_owned(), attribute.local_name().to_owned());
        ForeignAttribute {
            name: QName {
                prefix,
                local,
                namespace: ns::VC.into(),
                span: self.place(&attribute.name_span()),
            },
            value: Text {
                value: attribute.value().to_owned(),
                span: self.place(&attribute.value_span()),
            },
        }
    }

    /// The reader's error, told without the element that we put around the text.
    fn fault(self, error: &xml::Error) -> Fault {
        let span = self.place(&error.span);
        let mut fault = match &error.related {
            Some((tag, _)) if tag.start < self.shift => {
                return syntax_error(span, "this end tag closes nothing");
            }
            Some((tag, _)) if span.start == self.span.end => {
                return syntax_error(
                    self.place(tag),
                    "this element is not closed before the fence ends",
                );
            }
            Some((other, label)) => {
                syntax_error(span, &error.message).with_related(self.place(other), label)
            }
            None => syntax_error(span, &error.message),
        };
        if error.kind == DiagnosticKind::Limit {
            (fault.kind, fault.code) = (error.kind, error.code);
        }
        fault.help.clone_from(&error.help);
        fault.remedies = error.remedies_for_schema();
        fault.with_label("a fence holds XML")
    }
}
