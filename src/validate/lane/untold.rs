//! The lane's inner loop: elements that the cache knows, and that no listener has to be told of.
//!
//! Most of a document passes here, so it learns nothing and keeps all that is rare out of line.
//! Each function that takes a tag gives `None` if it can't, and has then changed nothing but its
//! skim.

use std::hint::cold_path;

use super::bindings::Bindings;
use super::cache::{CachedPosition, LaneCache, PositionId, Transition};
use super::element::{CachedAttribute, CachedContent, CachedElement};
use super::{LaneElement, Trail};
use crate::validate::environment::Environment;
use crate::validate::listeners::{Attention, Interest, Listeners};
use crate::validate::report::ElementPath;
use crate::validate::rules::{Shortcut, Text};
use crate::xml::{Ahead, InTag, Skim};

/// All that the loop reads.
#[derive(Clone, Copy)]
pub(super) struct Untold<'a, 'l> {
    pub cache: &'a LaneCache,
    pub bindings: &'a Bindings,
    pub env: &'a Environment<'a>,
    pub listeners: &'a Listeners<'l>,
    pub attention: &'a Attention,
    /// The limit on depth.
    pub deepest: usize,
}

impl Untold<'_, '_> {
    /// Takes all that it can, and gives the place in the window and the position where it stopped.
    #[inline(never)]
    pub fn pass(
        &self,
        path: &mut ElementPath,
        trail: &mut Trail,
        from: &Skim<'_>,
        mut at: PositionId,
    ) -> (usize, PositionId) {
        let mut skim = *from;
        loop {
            let (position, before) = (&self.cache[at], skim.position());
            let ahead = if position.allows_text { skim.pass_text() } else { skim.pass_space() };
            let tag = skim.position();
            let next = match ahead {
                Some(Ahead::StartTag) => self.start_tag(path, trail, &mut skim, at, position),
                Some(Ahead::EndTag) => self.end_tag(path, trail, &mut skim, position),
                None => return (before, at),
            };
            match next {
                Some(next) => at = next,
                None => return (tag, at),
            }
        }
    }

    #[inline(always)]
    fn start_tag(
        &self,
        path: &mut ElementPath,
        trail: &mut Trail,
        skim: &mut Skim<'_>,
        at: PositionId,
        position: &CachedPosition,
    ) -> Option<PositionId> {
        let (transition, element) = self.cache.transition(at, position, skim, self.bindings)?;
        let depth = path.depth() + 1;
        let is_wanted = self.attention.wants_start(element.interest, depth)
            && !self.is_unwanted_leaf(*skim, element, depth);
        if is_wanted || element.needs_scan || depth > self.deepest {
            return None;
        }
        self.element(path, trail, skim, (transition, element), self.bindings.len())
    }

    /// Where selectors have wildcards, nearly all names are of interest, but few leaves are taken.
    #[inline(always)]
    fn is_unwanted_leaf(&self, mut skim: Skim<'_>, element: &CachedElement, depth: usize) -> bool {
        element.is_leaf
            && element.interest == Interest::AsChild
            && skim.enter_tag(element.name_len()).is_some()
            && skim.next_in_tag() != Some(InTag::Attribute)
            && !self.listeners.want_leaf(depth, element.known_name())
    }

    /// Takes a start tag, and for an element that can have no children, its content and end too.
    #[inline(always)]
    pub fn element(
        &self,
        path: &mut ElementPath,
        trail: &mut Trail,
        skim: &mut Skim<'_>,
        (transition, element): (Transition, &CachedElement),
        outer_bindings: usize,
    ) -> Option<PositionId> {
        let start = skim.position();
        let end = element.read_attributes(
            skim,
            self.bindings,
            #[inline(always)]
            |attribute, skim| self.attribute(attribute, skim),
        )?;
        let has_content = end == InTag::Content;
        match &element.body {
            &CachedContent::Children(first) if has_content => {
                path.enter(element.key().tag);
                trail.open.push(LaneElement { transition, start, outer_bindings });
                return Some(first);
            }
            CachedContent::Value { shortcut, .. } if has_content => {
                self.value(element, shortcut, skim)?;
            }
            &CachedContent::Children(first) => self.cache[first].can_end.then_some(())?,
            CachedContent::Value { .. } => {
                element.check_content(*self.env, Text::written("", 0..0)).map(drop)?;
            }
            CachedContent::Empty => {}
            CachedContent::Conditional(_) | CachedContent::HandBack => return None,
        }
        if has_content {
            skim.pass_end_tag(&element.end_tag)?;
        }
        path.pass(element.key().tag);
        trail.last_ended = Some(start);
        Some(transition.next)
    }

    #[inline(always)]
    fn attribute(&self, attribute: &CachedAttribute, skim: &mut Skim<'_>) -> Option<()> {
        (!attribute.is_wanted).then_some(())?;
        let before = skim.position();
        let is_plainly_valid =
            match (skim.pass_plain_attribute(attribute.name_len()), &attribute.shortcut) {
                (None, _) => false,
                (Some(_), Shortcut::Anything) => true,
                (Some(span), shortcut) => {
                    matches!(skim.slice(span), Some(it) if shortcut.accepts(it))
                }
            };
        if !is_plainly_valid {
            cold_path();
            *skim = skim.at(attribute_in_full(self.env, attribute, skim.at(before))?);
        }
        Some(())
    }

    #[inline(always)]
    fn value(
        &self,
        element: &CachedElement,
        shortcut: &Shortcut,
        skim: &mut Skim<'_>,
    ) -> Option<()> {
        let before = skim.position();
        // Empty content may take a default, which has to be checked.
        let is_plainly_valid = match shortcut {
            Shortcut::Anything => skim.pass_text().is_some() && skim.position() > before,
            _ => {
                matches!(skim.take_plain_text(), Some(it) if !it.is_empty() && shortcut.accepts(it))
            }
        };
        if !is_plainly_valid {
            cold_path();
            *skim = skim.at(value_in_full(self.env, element, skim.at(before))?);
        }
        Some(())
    }

    #[inline(always)]
    fn end_tag(
        &self,
        path: &mut ElementPath,
        trail: &mut Trail,
        skim: &mut Skim<'_>,
        position: &CachedPosition,
    ) -> Option<PositionId> {
        let open = trail.open.last()?;
        if self.attention.wants_end(path.depth()) || open.outer_bindings != self.bindings.len() {
            return None;
        }
        self.cache.pass_end_tag(position, open.transition, skim)?;
        trail.close(path)
    }
}

/// Checks the attribute that is next, and gives its end.
#[inline(never)]
fn attribute_in_full(
    env: &Environment<'_>,
    attribute: &CachedAttribute,
    mut skim: Skim<'_>,
) -> Option<usize> {
    let (text, _) = skim.take_attribute(attribute.name_len())?;
    attribute.check(*env, &text).then(|| skim.position())
}

/// Checks the simple content that is next, and gives its end.
#[inline(never)]
fn value_in_full(
    env: &Environment<'_>,
    element: &CachedElement,
    mut skim: Skim<'_>,
) -> Option<usize> {
    let (text, _) = skim.take_text()?;
    element.check_content(*env, Text::written(&text, 0..0)).map(|_| skim.position())
}
