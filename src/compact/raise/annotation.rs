//! Annotations and their notes.

use super::Raiser;
use super::decorations::{Decorations, attribute};
use super::loss::StrictLoss;
use super::prose::{self, decoration};
use super::syntax::{bare, block, statement, string};
use crate::compact::Keyword;
use crate::compact::ast::{self, AstNode, Decoration, DecorationKind, Part, Statement};
use crate::compact::literal::inner_comment_start;
use crate::diagnostic::Span;
use crate::model::{Annotation, Aside, Construct, Document, Note, NoteContent, NoteKind, Text};
use crate::names::ns;

/// The commonest language of the documentation, if saying it once saves more than it costs in
/// saying which documentation has none.
pub(super) fn usual_language(document: &Document) -> Option<&Text> {
    let (mut stated, mut unstated) = (Vec::new(), 0);
    document.walk(|construct| match construct {
        Construct::Note(note) if note.kind == NoteKind::Documentation => match note.meta.language()
        {
            Some(language) => stated.push(language),
            None => unstated += 1,
        },
        _ => {}
    });
    stated.sort_by(|a, b| a.value.cmp(&b.value));
    let commonest = stated.chunk_by(|a, b| a.value == b.value).rev().max_by_key(|it| it.len())?;
    (commonest.len() > unstated + 1).then_some(commonest[0])
}

impl<'a> Raiser<'a> {
    /// The notes of an annotation that is no more than those.
    pub(super) fn plain_annotation(
        &mut self,
        annotation: &'a Annotation,
    ) -> Option<Decorations<'a>> {
        let Annotation { meta, notes } = annotation;
        let around = || {
            [&meta.leading]
                .into_iter()
                .chain(notes.iter().map(|note| &note.meta.leading))
                .chain([&meta.trailing])
        };
        if !self.options.annotations {
            return None;
        }
        let says_more = !self.attributes_of(meta).is_empty()
            || notes.is_empty()
            || around().flatten().any(|it| matches!(it, Aside::Unknown(_)));
        if says_more && !self.options.strict {
            return None;
        }
        let before = around().flat_map(|asides| self.kept(asides)).collect();
        Some(Decorations {
            before,
            own: notes.iter().filter_map(|note| self.note(note)).collect(),
            ..Decorations::default()
        })
    }

    /// `@annotation { … }`, and the notes after it if they need no more than their order.
    pub(super) fn annotation_part(&mut self, annotation: &'a Annotation) -> Decorations<'a> {
        let mut head = self.open_decorations(&annotation.meta).without_after().0;
        let children = self.annotation_children(annotation);
        let mut own = Vec::new();
        if children.iter().all(|child| child.note_body().is_some()) {
            own = children;
        } else {
            head.own.push(decoration(Span::NONE, DecorationKind::Part(Part::Inside, children)));
        }
        own.push(decoration(
            annotation.meta.head,
            DecorationKind::Part(Part::Annotation, head.into_lead()),
        ));
        Decorations { own, ..Decorations::default() }
    }

    pub(super) fn annotation_item(&mut self, annotation: &'a Annotation) -> AstNode<'a> {
        let mut children = block(Vec::new());
        children.end = self.annotation_children(annotation);
        let statement =
            Statement { block: Some(children), ..statement(Keyword::Annotation, &annotation.meta) };
        self.open_decorations(&annotation.meta).without_after().0.on(&annotation.meta, statement)
    }

    fn annotation_children(&mut self, annotation: &'a Annotation) -> Vec<Decoration<'a>> {
        let mut children = Vec::new();
        for note in &annotation.notes {
            children.extend(prose::asides(&self.kept(&note.meta.leading), true));
            children.extend(self.note(note));
        }
        children.extend(prose::asides(&self.kept(&annotation.meta.trailing), true));
        children
    }

    fn note(&mut self, note: &'a Note) -> Option<Decoration<'a>> {
        if self.options.strict {
            return self.strict_note(note);
        }
        let mut attributes = self.attributes_of(&note.meta);
        let is_text = matches!(note.content, NoteContent::Text(_));
        if is_text && note.meta.foreign.iter().all(|it| &*it.name.namespace == ns::XML) {
            attributes.retain(|it| !it.name.text.starts_with("xmlns"));
        }
        if let Some(usual) = self.language.filter(|_| note.kind == NoteKind::Documentation) {
            match note.meta.language() {
                Some(own) if own.value == usual.value => {
                    attributes.retain(|it| it.name.text != "xml:lang")
                }
                Some(_) => {}
                None => {
                    attributes.push(attribute("xml:lang", bare(Keyword::None.text(), Span::NONE)))
                }
            }
        }
        attributes.extend(note.source.iter().map(|source| attribute("source", string(source))));
        let is_plain = attributes.is_empty();
        let body = match &note.content {
            // `@appinfo /* … */` is a reference to a group and a comment.
            NoteContent::Text(text) if is_plain && note.kind == NoteKind::Appinfo => {
                prose::escaped(text)
            }
            NoteContent::Text(text) => prose::comment(text, is_plain)
                .filter(|it| inner_comment_start(&it.text).is_none())
                .unwrap_or_else(|| prose::escaped(text)),
            NoteContent::Markup(xml) => prose::fence(&xml.value, xml.span),
        };
        Some(decoration(
            note.meta.head,
            match body.ticks {
                0 if is_plain => DecorationKind::Comment(body),
                _ => {
                    DecorationKind::Note(Box::new(ast::Note { kind: note.kind, attributes, body }))
                }
            },
        ))
    }

    fn strict_note(&mut self, note: &'a Note) -> Option<Decoration<'a>> {
        let mut lose = |loss| self.losses.add(loss, note.meta.head);
        if note.kind == NoteKind::Appinfo {
            lose(StrictLoss::Appinfo);
            return None;
        }
        if note.source.is_some() || !note.meta.foreign.is_empty() {
            lose(StrictLoss::NoteAttribute);
        }
        let (NoteContent::Text(text) | NoteContent::Markup(text)) = &note.content;
        if let NoteContent::Markup(_) = note.content {
            lose(StrictLoss::Markup);
        }
        let body = prose::comment(text, true).unwrap_or_else(|| {
            lose(StrictLoss::CommentEnd);
            prose::altered_comment(text)
        });
        Some(decoration(note.meta.head, DecorationKind::Comment(body)))
    }
}
