//! The decorations of a construct, from its `Meta`.
//!
//! Comments may move to the nearest place that the compact syntax has for them, provided that they
//! stay there on the next round trip. Unknown markup must keep its exact place.

use std::mem::take;

use super::Raiser;
use super::loss::StrictLoss;
use super::prose::{self, decoration};
use super::syntax::{block, qname, string, string_at};
use crate::compact::NAMES_SEARCHED;
use crate::compact::ast::*;
use crate::diagnostic::Span;
use crate::model::{Aside, Meta};
use crate::names::{Binding, ns};

/// Decorations that are not yet on a node.
#[derive(Default)]
pub(super) struct Decorations<'a> {
    pub before: Vec<&'a Aside>,
    /// The first of `before` may stay in the margin of the line before.
    pub margin: bool,
    /// Notes, attributes and parts, which belong to this construct and no other.
    pub own: Vec<Decoration<'a>>,
    pub after: Vec<&'a Aside>,
}

pub(super) fn has_markup(asides: &[&Aside]) -> bool {
    asides.iter().any(|aside| matches!(aside, Aside::Unknown(_)))
}

impl<'a> Decorations<'a> {
    /// Whether its construct can go unwritten, with the comments left to the one around it.
    pub fn is_movable(&self) -> bool {
        self.own.is_empty() && !has_markup(&self.before)
    }

    pub fn is_empty(&self) -> bool {
        self.before.is_empty() && self.own.is_empty() && self.after.is_empty()
    }

    /// Takes the comments of a construct directly inside this one.
    pub fn take_over(&mut self, inner: Decorations<'a>) {
        self.before.extend(inner.before);
        self.after.splice(0..0, inner.after);
    }

    /// Takes the comments of `inner` if that is all it has, and else writes it as `@part { … }`.
    pub fn take_part(&mut self, part: Part, inner: Decorations<'a>) {
        if inner.is_movable() {
            return self.take_over(inner);
        }
        let (inner, after) = inner.without_after();
        self.after.splice(0..0, after);
        self.own.push(decoration(Span::NONE, DecorationKind::Part(part, inner.into_lead())));
    }

    pub fn without_after(mut self) -> (Decorations<'a>, Vec<&'a Aside>) {
        let after = take(&mut self.after);
        (self, after)
    }

    /// What stands before the construct, for a node that stands in its place.
    pub fn split_before(&mut self) -> Decorations<'a> {
        Decorations {
            before: take(&mut self.before),
            margin: self.margin,
            ..Decorations::default()
        }
    }

    /// A block of `nodes`, unless it would be empty and no markup needs its end.
    pub fn block_if_needed(&self, nodes: Vec<AstNode<'a>>) -> Option<Block<'a>> {
        (!nodes.is_empty() || has_markup(&self.after)).then(|| block(nodes))
    }

    /// Moves the comments at the construct's end to before it.
    pub fn close(&mut self) {
        self.before.append(&mut self.after);
    }

    pub fn into_lead(mut self) -> Vec<Decoration<'a>> {
        self.close();
        let mut lead = prose::asides(&self.before, self.margin);
        if lead.is_empty() {
            return self.own;
        }
        lead.append(&mut self.own);
        lead
    }

    pub fn on(mut self, meta: &Meta, kind: impl Into<AstKind<'a>>) -> AstNode<'a> {
        let mut kind = kind.into();
        if let Some(block) = kind.last_block_mut().filter(|_| !self.after.is_empty()) {
            block.end = prose::asides(&take(&mut self.after), true);
        }
        AstNode::new(meta.span, self.into_lead(), kind)
    }

    fn seal(mut self) -> Decorations<'a> {
        if has_markup(&self.after) {
            let inside = prose::asides(&take(&mut self.after), false);
            self.own.push(decoration(Span::NONE, DecorationKind::Part(Part::Inside, inside)));
        }
        self
    }
}

impl<'a> Raiser<'a> {
    pub(super) fn decorations(&mut self, meta: &'a Meta) -> Decorations<'a> {
        self.open_decorations(meta).seal()
    }

    /// For a construct that ends where the block of its node ends.
    pub(super) fn open_decorations(&mut self, meta: &'a Meta) -> Decorations<'a> {
        let margin = self.keeps_remarks() && prose::starts_in_margin(&meta.leading);
        let mut decorations =
            Decorations { before: self.kept(&meta.leading), margin, ..Decorations::default() };
        if let Some(annotation) = meta.annotation.as_ref().filter(|_| self.options.annotations) {
            let notes = self
                .plain_annotation(annotation)
                .unwrap_or_else(|| self.annotation_part(annotation));
            decorations.before.extend(notes.before);
            decorations.own = notes.own;
        }
        let attributes = self.attributes_of(meta);
        decorations.own.extend(
            attributes
                .into_iter()
                .map(|it| decoration(it.name.span, DecorationKind::Attribute(Box::new(it)))),
        );
        decorations.after = self.kept(&meta.trailing);
        decorations
    }

    /// For a construct that the 2003 syntax leaves unwritten, so that no comment can document it.
    pub(super) fn unwritten_decorations(
        &mut self,
        meta: &'a Meta,
        is_open: bool,
    ) -> Decorations<'a> {
        let mut decorations =
            if is_open { self.open_decorations(meta) } else { self.decorations(meta) };
        if self.options.strict
            && decorations.own.extract_if(.., |it| it.note_body().is_some()).count() > 0
        {
            self.losses.add(StrictLoss::Annotation, meta.head);
        }
        decorations
    }

    pub(super) fn keeps_remarks(&self) -> bool {
        self.options.annotations && !self.options.strict
    }

    pub(super) fn kept(&mut self, asides: &'a [Aside]) -> Vec<&'a Aside> {
        let mut kept = Vec::new();
        for aside in asides {
            match aside {
                Aside::Unknown(_) => kept.push(aside),
                _ if self.keeps_remarks() => kept.push(aside),
                _ if !self.options.annotations => {}
                Aside::Comment(text) | Aside::MarginComment(text) => {
                    self.losses.add(StrictLoss::Comment, text.span)
                }
                Aside::Instruction { data, .. } => {
                    self.losses.add(StrictLoss::Instruction, data.span)
                }
            }
        }
        kept
    }

    pub(super) fn attributes_of(&mut self, meta: &'a Meta) -> Vec<Attribute<'a>> {
        let mut attributes = Vec::new();
        for binding in meta.declared.iter().filter(|binding| self.is_needed(binding, meta)) {
            let name = if binding.prefix.is_empty() {
                "xmlns".to_owned()
            } else {
                format!("xmlns:{}", binding.prefix)
            };
            attributes.push(attribute(name, string_at(&binding.uri, meta.head)));
        }
        match &meta.id {
            Some(id) if self.options.strict => self.losses.add(StrictLoss::Id, id.span),
            id => attributes.extend(id.iter().map(|id| attribute("id", string(id)))),
        }
        for foreign in &meta.foreign {
            if self.options.strict && &*foreign.name.namespace != ns::VC {
                self.losses.add(StrictLoss::ForeignAttribute, foreign.name.span);
            } else {
                attributes
                    .push(Attribute { name: qname(&foreign.name), value: string(&foreign.value) });
            }
        }
        attributes
    }

    /// Whether a local declaration changes anything. The schema's own are written as options.
    fn is_needed(&self, binding: &Binding, meta: &Meta) -> bool {
        let mut outer = meta.scope.declarations().skip(meta.declared.len()).take(NAMES_SEARCHED);
        let before = outer
            .find(|it| it.prefix == binding.prefix)
            .or_else(|| self.hoisted.get(&*binding.prefix).copied());
        let undeclares = binding.uri.is_empty() && !binding.prefix.is_empty();
        before != Some(binding)
            && !undeclares
            && &*binding.prefix != "xml"
            && !std::ptr::eq(meta, &self.document.meta)
    }
}

pub(super) fn attribute<'a>(
    name: impl Into<std::borrow::Cow<'a, str>>,
    value: Value<'a>,
) -> Attribute<'a> {
    Attribute { name: Value { kind: ValueKind::Name, text: name.into(), span: value.span }, value }
}
