//! One run of the lane, from where the general path stands to where the lane hands back.
//!
//! Each function that takes a tag gives `None` if it can't, and has then changed nothing but the
//! cache.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::bindings::Bindings;
use super::cache::{CachedId, LaneCache, PositionId, Sources, Transition};
use super::element::CachedContent;
use super::told::Told;
use super::untold::Untold;
use super::{Lane, Shared, Trail};
use crate::limits::Limit;
use crate::validate::environment::Environment;
use crate::validate::general::Outline;
use crate::validate::listeners::Attention;
use crate::validate::report::ElementPath;
use crate::validate::rules::{Instance, Name};
use crate::xml::{Ahead, InTag, Reader, Skim, check_declaration, declared_prefix};

pub(super) struct LaneRun<'a, 'l> {
    cache: &'a mut LaneCache,
    bindings: &'a mut Bindings,
    trail: &'a mut Trail,
    reader: &'a Reader<'a>,
    outline: &'a mut Outline,
    shared: Shared<'a, 'l>,
    attention: Attention,
    /// The limit on depth.
    deepest: usize,
}

/// The skim after a tag that was taken, and the position there.
type Taken<'a> = (Skim<'a>, PositionId);

/// These borrow single fields, so that the others stay free.
macro_rules! env {
    ($run:expr) => {{
        let Shared { schema, budget, .. } = $run.shared;
        Environment { schema, budget, reader: $run.reader, prefixes: &*$run.bindings }
    }};
}

macro_rules! sources {
    ($run:expr) => {{
        let Shared { schema, plans, .. } = $run.shared;
        Sources { schema, plans, listeners: &*$run.shared.listeners }
    }};
}

impl<'a, 'l> LaneRun<'a, 'l> {
    pub fn new(
        Lane { cache, bindings, trail, .. }: &'a mut Lane,
        reader: &'a Reader<'a>,
        outline: &'a mut Outline,
        shared: Shared<'a, 'l>,
    ) -> LaneRun<'a, 'l> {
        let attention = shared.listeners.attention();
        let deepest = shared.schema.limits.get(Limit::DocumentDepth);
        LaneRun { cache, bindings, trail, reader, outline, shared, attention, deepest }
    }

    /// Gives the place in the window and the position where it has stopped.
    #[inline(never)]
    pub fn through(mut self, mut skim: Skim<'a>, mut at: PositionId) -> (usize, PositionId) {
        while !self.shared.report.is_closed() {
            if !self.attention.is_total {
                let end;
                (end, at) = self.untold(|it, path, trail| it.pass(path, trail, &skim, at));
                skim = skim.at(end);
            } else if self.cache[at].allows_text {
                let Some(after) = self.told(|mut it| it.text(skim)) else { break };
                skim = after;
            }
            let mut tag = skim;
            let taken = match tag.pass_space() {
                _ if self.shared.report.is_closed() => None,
                Some(Ahead::StartTag) => self.start_tag(tag, at),
                Some(Ahead::EndTag) => self.end_tag(tag, at),
                None => None,
            };
            let Some(taken) = taken else { break };
            (skim, at) = taken;
        }
        self.shared.report.path().shorten();
        (skim.position(), at)
    }

    #[inline(always)]
    fn untold<T>(
        &mut self,
        work: impl FnOnce(&Untold<'_, 'l>, &mut ElementPath, &mut Trail) -> T,
    ) -> T {
        let (env, Shared { listeners, report, .. }) = (&env!(self), &mut self.shared);
        let (cache, bindings, attention) = (&*self.cache, &*self.bindings, &self.attention);
        let untold = Untold { cache, bindings, env, listeners, attention, deepest: self.deepest };
        work(&untold, report.path(), self.trail)
    }

    /// After an event, the listeners may care about other things.
    #[inline(always)]
    fn told<T>(&mut self, work: impl FnOnce(Told<'_, 'l>) -> T) -> T {
        let (env, Shared { plans, listeners, report, .. }) = (env!(self), &mut self.shared);
        let (cache, bindings, trail) = (&*self.cache, &*self.bindings, &mut *self.trail);
        let outline = &mut *self.outline;
        let result = work(Told { cache, bindings, env, plans, listeners, report, trail, outline });
        self.attention = listeners.attention();
        result
    }

    #[inline(always)]
    fn start_tag(&mut self, skim: Skim<'a>, at: PositionId) -> Option<Taken<'a>> {
        (self.shared.report.path().depth() < self.deepest).then_some(())?;
        let outer = self.bindings.len();
        if let Some((transition, element)) =
            self.cache.transition(at, &self.cache[at], &skim, self.bindings)
            && !element.needs_scan
            && let Some(taken) = self.told(|mut it| it.element(skim, transition, outer))
        {
            return Some(taken);
        }
        let open = self.trail.open.len();
        let taken = self.scanned_element(skim, at);
        if self.trail.open.len() == open {
            self.bindings.truncate(outer);
        }
        taken
    }

    /// First reads the attributes that change what a tag means: namespace declarations, `xsi:type`,
    /// `xsi:nil`, and all that alternatives may test. Only then can the cache learn from the tag.
    #[inline(never)]
    fn scanned_element(&mut self, skim: Skim<'a>, at: PositionId) -> Option<Taken<'a>> {
        let (outer, mut ahead) = (self.bindings.len(), skim);
        let mut written = SmallVec::<[(&str, Cow<'_, str>); 8]>::new();
        let name = skim.element_name()?;
        ahead.enter_tag(name.len())?;
        while ahead.next_in_tag()? == InTag::Attribute {
            let name = ahead.attribute_name()?;
            let (value, _) = ahead.take_attribute(name.len())?;
            if let Some(prefix) = declared_prefix(name) {
                check_declaration(prefix, &value, self.reader.version()).ok()?;
                self.bindings.declare(prefix, &value, None)?;
            }
            written.push((name, value));
        }
        let mut transition = match self.cache.transition(at, &self.cache[at], &skim, self.bindings)
        {
            Some((known, _)) => known,
            None => {
                let names = (self.shared.report.path(), &mut *self.bindings);
                self.cache.learn_transition(at, name, names, sources!(self))?
            }
        };
        let base = transition.element;
        transition.element = self.variant(base, &written)?;
        self.cache[base].needs_scan |= transition.element != base;
        self.take_scanned(skim, transition, outer).or_else(|| {
            let names = written.iter().map(|(name, _)| *name);
            self.cache.learn_attributes(
                transition.element,
                names,
                self.bindings,
                sources!(self),
            )?;
            self.take_scanned(skim, transition, outer)
        })
    }

    fn variant(&mut self, base: CachedId, written: &[(&str, Cow<'_, str>)]) -> Option<CachedId> {
        let (env, mut instance) = (env!(self), Instance::default());
        let written = written.iter().filter(|it| declared_prefix(it.0).is_none());
        for (name, value) in
            written.clone().filter(|it| it.0.ends_with(":type") || it.0.ends_with(":nil"))
        {
            instance.read(env, Name::of_attribute(env.schema, name, env.prefixes)?, value);
        }
        if let CachedContent::Conditional(declaration) = self.cache[base].body {
            let named = written.map(|(name, value)| {
                Some((Name::of_attribute(env.schema, name, env.prefixes)?, &**value))
            });
            let attributes: SmallVec<[_; 8]> = named.collect::<Option<_>>()?;
            let (name, attributes) =
                (self.cache[base].name(self.bindings), attributes.iter().copied());
            instance.selected =
                Some(self.shared.listeners.select_type(env, declaration, name, attributes));
            (!env.budget.is_spent()).then_some(())?;
        }
        match instance == Instance::default() {
            true => Some(base),
            false => self.cache.variant(base, instance, self.bindings, sources!(self)),
        }
    }

    /// Takes an element whose own namespace declarations are in force, after `outer` others.
    #[inline(never)]
    fn take_scanned(
        &mut self,
        skim: Skim<'a>,
        transition: Transition,
        outer: usize,
    ) -> Option<Taken<'a>> {
        let (depth, mut after) = (self.shared.report.path().depth() + 1, skim);
        if !self.attention.wants_start(self.cache[transition.element].interest, depth)
            && let Some(next) = self.untold(|it, path, trail| {
                let element = (transition, &it.cache[transition.element]);
                it.element(path, trail, &mut after, element, outer)
            })
        {
            return Some((after, next));
        }
        self.told(|mut it| it.element(skim, transition, outer))
    }

    #[inline(always)]
    fn end_tag(&mut self, mut skim: Skim<'a>, at: PositionId) -> Option<Taken<'a>> {
        let &open = self.trail.open.last()?;
        self.cache.pass_end_tag(&self.cache[at], open.transition, &mut skim)?;
        if self.attention.wants_end(self.shared.report.path().depth()) {
            self.told(|mut it| it.end(open));
        }
        self.bindings.truncate(open.outer_bindings);
        Some((skim, self.trail.close(self.shared.report.path())?))
    }
}
