//! The {content type} of a complex type with complex content, and what extension demands of it.

use super::{Builder, Context};
use crate::diagnostic::{Fault, Span};
use crate::model::{self, Compositor, Count, Item, Method, OpenMode};
use crate::schema::{
    Content, ElementContent, ModelGroup, OpenContent, Origin, Parent, Particle, Term, TypeId,
};

impl<'a> Builder<'a, '_> {
    pub(super) fn complex_content(
        &mut self,
        id: TypeId,
        ty: &'a model::ComplexType,
        cx: Context,
    ) -> Content {
        let stated = ty.particle.first();
        let explicit = stated.and_then(|it| self.particle(it, cx).filter(|_| !is_blank(it)));
        let base = self.schema[self.schema[id].base].complex();
        let base = base.filter(|_| self.schema[id].method == Method::Extension);
        let inherited = base.map(|base| base.content.clone()).unwrap_or_default();

        let content = match (inherited, explicit) {
            (Content::Simple(text), None) if !ty.mixed && !self.is_1_0() => {
                let message = "in XSD 1.1 complex content can't extend a type with simple content";
                let fault = Fault::error("cos-ct-extends", self.schema[id].origin.head, message);
                self.faults.push(fault.with_help("extend it as simple content").forgivable());
                Content::Simple(text)
            }
            (inherited, None) if !ty.mixed => inherited,
            (Content::Empty, _) => {
                let particle = explicit.unwrap_or_else(|| self.empty_sequence(id, cx));
                Content::Elements(ElementContent { mixed: ty.mixed, particle, open: None })
            }
            (Content::Simple(_), _) => {
                let message =
                    "the base has simple content, so an extension can only add attributes";
                self.extension_fault(id, message, cx);
                Content::Empty
            }
            (Content::Elements(base), _) => {
                if base.mixed != ty.mixed {
                    let message = match base.mixed {
                        true => "the base has mixed content, so its extension must be `mixed` too",
                        false => "the base has no mixed content, so its extension can't be `mixed`",
                    };
                    self.faults.extend(self.extension_error(id, message).map(Fault::forgivable));
                }
                let particle = self.extended(id, base.particle, explicit, cx);
                Content::Elements(ElementContent {
                    mixed: ty.mixed || base.mixed,
                    particle,
                    open: base.open,
                })
            }
        };
        self.opened(id, ty, content, cx)
    }

    fn extended(
        &mut self,
        id: TypeId,
        base: Particle,
        own: Option<Particle>,
        cx: Context,
    ) -> Particle {
        let Some(own) = own else { return base };
        let all_members = |particle: Particle| match particle.term {
            Term::Group(group) if self.schema[group].compositor == Compositor::All => {
                Some(&self.schema[group].particles[..])
            }
            _ => None,
        };
        match (all_members(base), all_members(own)) {
            (Some(inherited), Some(added)) if !self.is_1_0() => {
                let members = [inherited, added].concat();
                if base.min != own.min {
                    let message =
                        "an `all` group and its extension must be both optional or both required";
                    self.extension_fault(id, message, cx);
                }
                Particle { term: self.implied(Compositor::All, members, own.span, cx).term, ..own }
            }
            _ => self.implied(Compositor::Sequence, vec![base, own], own.span, cx),
        }
    }

    fn empty_sequence(&mut self, id: TypeId, cx: Context) -> Particle {
        self.implied(Compositor::Sequence, Vec::new(), self.schema[id].origin.head, cx)
    }

    /// A group that the mapping calls for, though nobody wrote it.
    fn implied(
        &mut self,
        compositor: Compositor,
        particles: Vec<Particle>,
        span: Span,
        cx: Context,
    ) -> Particle {
        let origin = Origin { head: span, ..Origin::default() };
        let group = ModelGroup { origin, parent: cx.parent, compositor, particles };
        Particle { min: 1, max: 1, term: Term::Group(self.schema.model_groups.push(group)), span }
    }

    /// Applies the type's own open content, or its document's.
    fn opened(
        &mut self,
        id: TypeId,
        ty: &'a model::ComplexType,
        content: Content,
        cx: Context,
    ) -> Content {
        let is_empty = matches!(content, Content::Empty);
        let own = ty.open_content.first().inspect(|open| self.check_open_content(open));
        let default = || {
            let mut items = self.unit(cx).model.items.iter();
            // It stands before all components, so the search is short.
            match items.find(|it| matches!(it, Item::DefaultOpenContent(_) | Item::Component(_)))? {
                Item::DefaultOpenContent(it) if it.applies_to_empty || !is_empty => {
                    Some(&it.content)
                }
                _ => None,
            }
        };
        let Some(stated) = own.or_else(default).filter(|open| open.mode != OpenMode::None) else {
            return content;
        };
        let Some(wildcard) = &stated.wildcard else { return content };
        let mut elements = match content {
            Content::Elements(elements) => elements,
            Content::Empty => {
                ElementContent { mixed: false, particle: self.empty_sequence(id, cx), open: None }
            }
            Content::Simple(_) => {
                if own.is_some() {
                    self.extension_fault(
                        id,
                        "the base has simple content, which can't be opened",
                        cx,
                    );
                }
                return content;
            }
        };
        let mut wildcard = self.wildcard(wildcard, cx);
        if let Some(inherited) = elements.open {
            wildcard = self.wildcard_union(wildcard, inherited.wildcard, cx);
            if (inherited.mode, stated.mode) == (OpenMode::Interleave, OpenMode::Suffix) {
                let message =
                    "the base's open content is interleaved, so an extension's must be too";
                self.extension_fault(id, message, cx);
            }
        }
        elements.open = Some(OpenContent { mode: stated.mode, wildcard });
        Content::Elements(elements)
    }

    /// `src-ct` 3 and 4
    pub(super) fn check_open_content(&mut self, open: &model::OpenContent) {
        let message = match (open.mode, &open.wildcard) {
            (OpenMode::None, Some(_)) => "open content in the mode `none` can't have a wildcard",
            (OpenMode::Interleave | OpenMode::Suffix, None) => "open content needs a wildcard",
            _ => return,
        };
        self.error("src-ct", open.meta.head, message);
    }

    fn extension_fault(&mut self, id: TypeId, message: &str, cx: Context) {
        if let Some(fault) = self.extension_error(id, message) {
            self.damage(fault, cx);
        }
    }

    /// `cos-ct-extends` 1.4, unless the type is damaged already.
    fn extension_error(&self, id: TypeId, message: &str) -> Option<Fault> {
        let (ty, base) = (&self.schema[id], &self.schema[self.schema[id].base]);
        let fault = Fault::error("cos-ct-extends", ty.origin.head, message);
        (!self.is_damaged(Parent::Type(id)))
            .then(|| fault.with_related(base.origin.head, "the base"))
    }
}

/// Whether a type's particle stands for no content at all.
fn is_blank(particle: &model::Particle) -> bool {
    let model::Term::Group(group) = &particle.term else { return false };
    group.particles.is_empty()
        && (group.compositor != Compositor::Choice || particle.occurs.min == Count::ZERO)
}
