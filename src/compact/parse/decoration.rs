//! Builds decorations: those that the grammar knows, and the comments that it skips.

use std::mem::take;

use pest::iterators::Pair;

use super::Rule;
use super::build::AstBuilder;
use super::lines::{indentation, spacing};
use crate::compact::TokenKind;
use crate::compact::ast::*;
use crate::diagnostic::Span;
use crate::model::NoteKind;

impl<'a> AstBuilder<'a, '_> {
    /// Takes the comments before `offset`.
    pub fn reach(&mut self, offset: usize) {
        while let [comment, rest @ ..] = self.comments
            && comment.start < offset
        {
            self.comments = rest;
            if comment.start < self.position {
                continue; // It is the body of a note, or was skipped with a broken item.
            }
            let span = self.source.span(comment.start..comment.end());
            let kind = match comment.kind {
                TokenKind::Remark => DecorationKind::Remark(comment.text[1..].into()),
                _ => DecorationKind::Comment(self.verbatim(span)),
            };
            self.pending.push(Decoration { span, spacing: self.spacing(comment.start), kind });
            self.position = comment.end();
        }
    }

    /// What separates the last token taken from `offset`.
    pub fn spacing(&self, offset: usize) -> Spacing {
        match self.position {
            0 => Spacing::LineBreak,
            position => spacing(&self.source.text[position..offset]),
        }
    }

    pub fn is_decoration(pair: &Pair<'_, Rule>) -> bool {
        use Rule::*;
        matches!(pair.as_rule(), xml_attribute | note | part | instruction | markup)
    }

    pub fn decoration(&mut self, pair: Pair<'_, Rule>) {
        let start = self.start(&pair);
        self.reach(start);
        let spacing = self.spacing(start);
        let before = take(&mut self.pending);
        let rule = pair.as_rule();
        let mut pairs = pair.into_inner();
        let mut next = || pairs.next().expect("the grammar gives each decoration all its pieces");
        let head = self.value(&next());
        let kind = match rule {
            Rule::xml_attribute => {
                self.token(&next());
                DecorationKind::Attribute(Box::new(Attribute {
                    name: head,
                    value: self.value(&next()),
                }))
            }
            Rule::note => {
                let kind =
                    if head.text == "@doc" { NoteKind::Documentation } else { NoteKind::Appinfo };
                let (attributes, body) = match next() {
                    arguments if arguments.as_rule() == Rule::note_arguments => {
                        (self.arguments(arguments), next())
                    }
                    body => (Vec::new(), body),
                };
                DecorationKind::Note(Box::new(Note { kind, attributes, body: self.body(&body) }))
            }
            Rule::part => {
                let part = Part::ALL.into_iter().find(|part| *part.name() == head.text[1..]);
                let decorations = take(&mut self.block(next()).end);
                DecorationKind::Part(part.expect("the grammar's parts are all listed"), decorations)
            }
            Rule::instruction => {
                DecorationKind::Instruction(Box::new(self.value(&next())), self.body(&next()))
            }
            _ => DecorationKind::Markup(self.body(&next())),
        };
        let inner = std::mem::replace(&mut self.pending, before);
        self.pending.push(Decoration { span: self.span_from(start), spacing, kind });
        self.pending
            .extend(inner.into_iter().map(|it| Decoration { spacing: Spacing::LineBreak, ..it }));
    }

    fn arguments(&mut self, pair: Pair<'_, Rule>) -> Vec<Attribute<'a>> {
        let mut attributes = Vec::new();
        let mut name = None;
        for pair in pair.into_inner() {
            let value = self.value(&pair);
            match pair.as_rule() {
                Rule::attribute_name => name = Some(value),
                Rule::string | Rule::kw_none => {
                    attributes.extend(name.take().map(|name| Attribute { name, value }))
                }
                _ => {}
            }
        }
        attributes
    }

    fn body(&mut self, pair: &Pair<'_, Rule>) -> Verbatim<'a> {
        let whole = self.token(pair);
        self.verbatim(whole)
    }

    fn verbatim(&self, whole: Span) -> Verbatim<'a> {
        let ticks = self.text(whole).bytes().take_while(|&byte| byte == b'`').count();
        let delimiter = if ticks == 0 { 2 } else { ticks as u32 };
        let span = Span { start: whole.start + delimiter, end: whole.end - delimiter, ..whole };
        let mut body = Verbatim { text: self.text(span).into(), span, ticks, indent: 0 };
        if !body.is_one_line() {
            body.indent = indentation(&self.source.text, whole.start as usize);
        }
        body
    }
}
