//! Decorations, which become the `Meta` of a construct: its annotation and what stands beside it.

use std::sync::Arc;

use super::Lowerer;
use crate::compact::ast::{
    AstNode, Block, Decoration, DecorationKind, Part, Spacing, Statement, ValueKind, Verbatim,
};
use crate::compact::literal::with_line_feeds;
use crate::diagnostic::Span;
use crate::model::{
    Annotation, Aside, ForeignAttribute, Meta, Note, NoteContent, NoteKind, QName, Text,
};
use crate::names::{Scope, is_space, ns};

impl Lowerer<'_> {
    pub(super) fn meta(&mut self, node: &AstNode<'_>, outer: &Scope) -> Meta {
        self.decorated(node.span, node.head(), &Vec::from_iter(&node.lead), outer)
    }

    /// The meta of a construct that `lead` stands before.
    pub(super) fn decorated(
        &mut self,
        span: Span,
        head: Span,
        lead: &[&Decoration<'_>],
        outer: &Scope,
    ) -> Meta {
        let mut meta = self.attributed(span, head, lead, outer);
        let part = self.part(lead, Part::Annotation);
        meta.annotation =
            part.map(|(span, inner)| Arc::new(self.annotation(span, &inner, &meta.scope)));
        let mut asides = Asides::default();
        for decoration in lead {
            match &decoration.kind {
                DecorationKind::Attribute(_) | DecorationKind::Part(Part::Annotation, _) => {}
                DecorationKind::Part(Part::Inside, inner) => {
                    let trailing = self.adopt(&mut meta, inner);
                    meta.trailing.extend(trailing);
                }
                _ => self.take(&mut meta, &mut asides, decoration),
            }
        }
        meta.leading = asides.list;
        meta
    }

    /// Where `@part { … }` stands in `lead`, and what it holds.
    pub(super) fn part<'n, 'a>(
        &mut self,
        lead: &[&'n Decoration<'a>],
        part: Part,
    ) -> Option<(Span, Vec<&'n Decoration<'a>>)> {
        let mut found = lead.iter().filter_map(|decoration| match &decoration.kind {
            DecorationKind::Part(name, inner) if *name == part => {
                Some((decoration.span, inner.iter().collect()))
            }
            _ => None,
        });
        let first = found.next()?;
        for (span, _) in found {
            self.refuse(span, format!("`@{}` is stated twice", part.name()), "join the two");
        }
        Some(first)
    }

    /// Gives `owner` what follows the last node of its block.
    pub(super) fn close(&mut self, owner: &mut Meta, block: Option<&Block<'_>>) {
        let asides = self.adopt(owner, block.map_or(&[], |block| &block.end));
        owner.trailing.extend(asides);
    }

    /// Gives `owner` the decorations of a member that makes no element of its own in XSD.
    pub(super) fn absorb(&mut self, owner: &mut Meta, member: &AstNode<'_>) {
        let asides = self.adopt(owner, &member.lead);
        owner.trailing.extend(asides);
    }

    /// Adds the notes among `decorations` to the annotation of `owner`, and returns the rest.
    pub(super) fn adopt(&mut self, owner: &mut Meta, decorations: &[Decoration<'_>]) -> Vec<Aside> {
        let mut asides = Asides::default();
        decorations.iter().for_each(|decoration| self.take(owner, &mut asides, decoration));
        asides.list
    }

    fn take(&mut self, owner: &mut Meta, asides: &mut Asides, decoration: &Decoration<'_>) {
        let scope = owner.annotation.as_ref().map_or(&owner.scope, |it| &it.meta.scope);
        match self.note(decoration, scope) {
            Some(note) => {
                asides.in_remark = false;
                add_notes(owner, [note]);
            }
            None => self.aside(asides, decoration, &owner.scope),
        }
    }

    pub(super) fn annotation_item(
        &mut self,
        node: &AstNode<'_>,
        statement: &Statement<'_>,
        outer: &Scope,
    ) -> Arc<Annotation> {
        let mut annotation = self.annotation(node.span, &Vec::from_iter(&node.lead), outer);
        if let Some(block) = &statement.block {
            self.annotation_children(&mut annotation, &block.end);
        }
        Arc::new(annotation)
    }

    fn annotation(&mut self, span: Span, lead: &[&Decoration<'_>], outer: &Scope) -> Annotation {
        let mut annotation =
            Annotation { meta: self.attributed(span, span, lead, outer), notes: Vec::new() };
        let mut asides = Asides::default();
        for decoration in lead {
            match (&decoration.kind, self.note(decoration, &annotation.meta.scope)) {
                (DecorationKind::Attribute(_), _) => {}
                (DecorationKind::Part(Part::Inside, inner), _) => {
                    self.annotation_children(&mut annotation, inner)
                }
                (_, Some(note)) => annotation.notes.push(note),
                (_, None) => self.aside(&mut asides, decoration, outer),
            }
        }
        annotation.meta.leading = asides.list;
        annotation
    }

    fn annotation_children(&mut self, annotation: &mut Annotation, children: &[Decoration<'_>]) {
        let mut asides = Asides::default();
        for child in children {
            if let Some(mut note) = self.note(child, &annotation.meta.scope) {
                note.meta.leading = std::mem::take(&mut asides).list;
                annotation.notes.push(note);
            } else {
                self.aside(&mut asides, child, &annotation.meta.scope);
            }
        }
        annotation.meta.trailing.extend(asides.list);
    }

    fn note(&mut self, decoration: &Decoration<'_>, outer: &Scope) -> Option<Note> {
        let (kind, attributes, body) = match &decoration.kind {
            DecorationKind::Comment(body) => (NoteKind::Documentation, &[][..], body),
            DecorationKind::Note(note) => (note.kind, &note.attributes[..], &note.body),
            _ => return None,
        };
        let (unset, set): (Vec<_>, Vec<_>) =
            attributes.iter().partition(|it| it.value.kind == ValueKind::Bare);
        let (sources, others): (Vec<_>, Vec<_>) =
            set.into_iter().partition(|it| it.name.text == "source");
        let mut meta = self.with_attributes(decoration.span, decoration.span, &others, outer);
        for attribute in &unset {
            if attribute.name.text != "xml:lang" {
                self.refuse(
                    attribute.value.span,
                    "only `xml:lang` can be `none`",
                    "put the value in quotes",
                );
            } else if meta.language().is_some() {
                self.refuse(attribute.name.span, "`xml:lang` is stated twice", "remove one");
            }
        }
        if kind == NoteKind::Documentation && unset.is_empty() && meta.language().is_none() {
            meta.foreign.extend(self.language.clone().map(language_attribute));
        }
        if let Some(id) = meta.id.take() {
            self.refuse(
                id.span,
                "documentation and appinfo cannot have an id",
                "their annotation can: `@annotation { @id=\"…\" }`",
            );
        }
        if let Some(second) = sources.get(1) {
            self.refuse(second.name.span, "`source` is stated twice", "remove one");
        }
        let source = sources.first().map(|it| self.token(&it.value));
        let content = if body.ticks == 0 {
            NoteContent::Text(self.verbatim(body))
        } else {
            self.note_markup(body, &meta.scope)
        };
        Some(Note { meta, kind, source, content })
    }

    /// The lines of a longer text keep their indentation, which only the printers judge.
    pub(super) fn verbatim(&mut self, body: &Verbatim<'_>) -> Text {
        self.check_characters(&body.text, body.span);
        let text = with_line_feeds(&body.text);
        let value = if text.contains('\n') {
            text.into_owned()
        } else {
            text.trim_matches(is_space).to_owned()
        };
        Text { value, span: body.span }
    }

    fn aside(&mut self, asides: &mut Asides, decoration: &Decoration<'_>, scope: &Scope) {
        let aside = match &decoration.kind {
            DecorationKind::Remark(line) => {
                self.check_characters(
                    line,
                    Span { start: decoration.span.start + 1, ..decoration.span },
                );
                return asides.remark(line, decoration);
            }
            DecorationKind::Instruction(target, data) => self.instruction(target, data),
            DecorationKind::Markup(xml) => self.unknown_markup(xml, scope),
            DecorationKind::Part(part, _) if !matches!(part, Part::Annotation | Part::Inside) => {
                let message = format!("there is no `{0}` here for `@{0}` to describe", part.name());
                return self.refuse(
                    decoration.span,
                    message,
                    "it stands before a `complexType` that is derived in that way",
                );
            }
            _ => {
                let help = "put it before the declaration, definition, particle or facet that it is meant for";
                return self.refuse(decoration.span, "nothing follows that could carry this", help);
            }
        };
        asides.in_remark = false;
        asides.list.push(aside);
    }
}

fn language_attribute(value: Text) -> ForeignAttribute {
    let (prefix, local) = ("xml".to_owned(), "lang".to_owned());
    ForeignAttribute {
        name: QName { prefix, local, namespace: ns::XML.into(), span: value.span },
        value,
    }
}

/// The meta of an element of XSD that the compact syntax leaves unsaid.
pub(super) fn implied_meta(span: Span, head: Span, scope: &Scope) -> Meta {
    Meta { span, head, scope: scope.clone(), ..Meta::default() }
}

pub(super) fn add_notes(owner: &mut Meta, notes: impl IntoIterator<Item = Note>) {
    for note in notes {
        let implied = || Annotation {
            meta: implied_meta(note.meta.span, note.meta.span, &owner.scope),
            notes: Vec::with_capacity(1),
        };
        Arc::make_mut(owner.annotation.get_or_insert_with(|| Arc::new(implied()))).notes.push(note);
    }
}

#[derive(Default)]
struct Asides {
    list: Vec<Aside>,
    /// The last of them is a remark that the next line may continue.
    in_remark: bool,
}

impl Asides {
    /// Remarks on successive lines are one comment.
    fn remark(&mut self, line: &str, decoration: &Decoration<'_>) {
        let text =
            Text { value: format!("{} ", line.trim_end_matches(is_space)), span: decoration.span };
        match (self.list.last_mut(), decoration.spacing) {
            (_, Spacing::Spaces) => self.list.push(Aside::MarginComment(text)),
            (Some(Aside::Comment(comment)), Spacing::LineBreak) if self.in_remark => {
                if !comment.value.starts_with('\n') {
                    comment.value.insert(0, '\n');
                }
                comment.value.pop();
                comment.value.extend(["\n", &text.value]);
                comment.span = comment.span.to(text.span);
            }
            _ => self.list.push(Aside::Comment(text)),
        }
        self.in_remark = !decoration.is_in_margin();
    }
}
