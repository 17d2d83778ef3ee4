//! Elements that the lane tells the listeners of.

use std::borrow::Cow;
use std::ops::Range;

use smallvec::SmallVec;

use super::bindings::Bindings;
use super::cache::{LaneCache, PositionId, Transition};
use super::element::{CachedContent, CachedElement};
use super::{LaneElement, Trail};
use crate::validate::environment::Environment;
use crate::validate::event::{Assessment, Attribute, Element, End, Listener, Start};
use crate::validate::general::Outline;
use crate::validate::listeners::Listeners;
use crate::validate::report::Report;
use crate::validate::rules::{Plans, Text};
use crate::xml::{InTag, Skim};

pub(super) struct Told<'a, 'l> {
    pub cache: &'a LaneCache,
    pub bindings: &'a Bindings,
    pub env: Environment<'a>,
    pub plans: &'a Plans,
    pub listeners: &'a mut Listeners<'l>,
    pub report: &'a mut Report,
    pub trail: &'a mut Trail,
    pub outline: &'a mut Outline,
}

impl<'a> Told<'a, '_> {
    /// Takes a start tag, and for an element that can have no children, its content and end too. If
    /// it can't, it has changed nothing.
    #[inline(never)]
    pub fn element<'r>(
        &mut self,
        mut skim: Skim<'r>,
        transition: Transition,
        outer_bindings: usize,
    ) -> Option<(Skim<'r>, PositionId)> {
        let (env, cached, start) = (self.env, &self.cache[transition.element], skim.position());
        let mut written = SmallVec::<[_; 8]>::new();
        let end = cached.read_attributes(&mut skim, self.bindings, |attribute, skim| {
            let (text, span) = skim.take_attribute(attribute.name_len())?;
            attribute.check(env, &text).then(|| written.push((attribute, text, span)))
        })?;
        let (mut first, mut content) =
            (None, (Cow::Borrowed(""), skim.position()..skim.position()));
        match cached.body {
            CachedContent::Children(position) if end == InTag::Content => first = Some(position),
            CachedContent::Children(position) => self.cache[position].can_end.then_some(())?,
            CachedContent::Value { .. } if end == InTag::Content => content = skim.take_text()?,
            CachedContent::Value { .. } | CachedContent::Empty => {}
            CachedContent::Conditional(_) | CachedContent::HandBack => return None,
        }
        if end == InTag::Content && first.is_none() {
            skim.pass_end_tag(&cached.end_tag)?;
        }
        let value = match cached.body {
            CachedContent::Value { .. } => {
                Some(cached.check_content(env, self.text_at(&content.0, &content.1))?)
            }
            _ => None,
        };
        let mut attributes = SmallVec::<[Attribute<'_>; 8]>::new();
        for (attribute, text, span) in &written {
            let Some(assessment) = attribute.assessment() else { continue };
            let (name, text) = (attribute.name(self.bindings), self.text_at(text, span));
            attributes.push(Attribute { name, text, assessment });
        }
        let (schema, count) = (env.schema, attributes.len());
        for default in self.plans.get(schema, cached.governing().ty).defaults() {
            let assessment = Assessment::Valid(default.declared);
            if !attributes[..count].iter().any(|it| it.assessment == assessment) {
                (default.check(env).is_ok() && !env.budget.is_spent()).then_some(())?;
                let (name, text) = (default.name(schema), default.text(schema));
                attributes.push(Attribute { name, text, assessment });
            }
        }

        // From here on the element is taken.
        self.report.path().enter(cached.key().tag);
        let element = self.innermost(cached, start);
        if element.is_root {
            self.outline.note_hints(&attributes[..count]);
        }
        let event = Start { element, attributes: &attributes, first_declaration: outer_bindings };
        self.listeners.start(&event, env, self.report);
        if first.is_some() {
            self.trail.open.push(LaneElement { transition, start, outer_bindings });
        } else {
            let end = End { element: event.element, value, is_locally_valid: true };
            self.listeners.end(&end, env, self.report);
            self.report.path().leave();
            self.trail.last_ended = Some(start);
        }
        Some((skim, first.unwrap_or(transition.next)))
    }

    /// Tells of the end of the innermost element.
    #[inline(never)]
    pub fn end(&mut self, open: LaneElement) {
        let element = self.innermost(&self.cache[open.transition.element], open.start);
        let end = End { element, value: None, is_locally_valid: true };
        self.listeners.end(&end, self.env, self.report);
    }

    /// Takes the text up to the next tag.
    #[inline(never)]
    pub fn text<'r>(&mut self, mut skim: Skim<'r>) -> Option<Skim<'r>> {
        let (text, span) = skim.take_text()?;
        if !text.is_empty() {
            self.listeners.text(self.text_at(&text, &span), self.env, self.report);
        }
        Some(skim)
    }

    /// The innermost element of the path, whose tag is at `start` in the window.
    #[inline(always)]
    fn innermost(&mut self, cached: &'a CachedElement, start: usize) -> Element<'a> {
        let (name, start) = (cached.name(self.bindings), self.env.reader.offset_of(start + 1));
        let (span, depth) = (start..start + name.written.len(), self.report.path().depth());
        Element { name, span, depth, is_root: depth == 1, governing: cached.governing() }
    }

    #[inline(always)]
    fn text_at<'t>(&self, text: &'t str, in_window: &Range<usize>) -> Text<'t> {
        let reader = self.env.reader;
        Text::written(text, reader.offset_of(in_window.start)..reader.offset_of(in_window.end))
    }
}
