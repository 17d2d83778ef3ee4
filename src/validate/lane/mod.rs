//! The lane: valid content, checked straight from the reader's window against a cache.
//!
//! A document says the same few things again and again. The general path works out each tag
//! afresh: it resolves the name, steps the content model, finds the declaration, and looks up each
//! attribute. The lane asks the same [`rules`](super::rules), but only the first time that it meets
//! a tag at a place in a content model, and keeps their answer. It has no rule of its own, and
//! words no error.
//!
//! Take `element order { (item { xs:int; attribute sku { xs:token } }*) }` and this content:
//!
//! ```xml
//! <item sku="A">1</item><item sku="B">2</item><item sku="C">3</item><item sku="D">x</item>
//! ```
//!
//! 1. The lane starts at the *position* "in `order`, before any child". It has no *transition* for
//!    the bytes `item` there, so it asks `place_child` and `govern`, and keeps a *cached element*:
//!    the bytes `item`, the declaration, and the rule for its value. `attribute_rule` adds `sku`.
//! 2. The second `item` is at a new position, "after an `item`". It needs a new transition, which
//!    leads to the same cached element and back to the same position.
//! 3. The third costs a comparison with the bytes `item`, one with `sku`, and two value checks.
//! 4. In the fourth, `x` is no `xs:int`. The lane has changed nothing for this element yet, so it
//!    *hands back*: it moves the reader to the `<`, and gives the general path the content model's
//!    state and the elements that it left open. The general path reads the element again, and
//!    reports the error.
//!
//! The lane hands back in the same way at anything that it can't read in place, such as an entity
//! or the end of the window. To hand back is always right, so the lane may be switched off, or its
//! cache emptied, at any time. `tests/agreement.rs` holds it to that.
//!
//! A `run` offers each tag to three steps, from the cheapest. `untold` takes what the cache knows
//! and no listener wants. `told` takes what the cache knows, and tells the listeners. Last, the run
//! scans the tag for attributes that change its meaning, lets the cache learn, and tries both again.

mod bindings;
mod cache;
mod element;
mod run;
mod told;
mod untold;

use self::bindings::Bindings;
use self::cache::{LaneCache, PositionId, Transition};
use self::run::LaneRun;
use super::general::{GeneralPath, ValidationRoot};
use super::listeners::Listeners;
use super::report::{ElementPath, Report};
use super::rules::Plans;
use crate::schema::{Components, ValueBudget};
use crate::xml::Reader;

/// What the lane has learnt. It serves one schema, and any number of documents.
#[derive(Default)]
pub(super) struct Lane {
    cache: LaneCache,
    bindings: Bindings,
    trail: Trail,
    /// After a run that got nowhere, how many chances to let pass, and how many more next time.
    pause: u32,
    next_pause: u32,
}

/// What a run has read, for the reader and the general path to take over.
#[derive(Default)]
struct Trail {
    open: Vec<LaneElement>,
    /// Where the element that it closed last starts.
    last_ended: Option<usize>,
}

/// An element that the lane has opened.
#[derive(Clone, Copy)]
struct LaneElement {
    /// How its parent came to it.
    transition: Transition,
    /// Where its start tag is in the window.
    start: usize,
    /// How many namespace declarations there are outside it.
    outer_bindings: usize,
}

/// What the lane shares with the general path.
pub(super) struct Shared<'a, 'l> {
    pub schema: &'a Components,
    pub plans: &'a Plans,
    pub budget: &'a ValueBudget<'a>,
    pub listeners: &'a mut Listeners<'l>,
    pub report: &'a mut Report,
}

const LONGEST_PAUSE: u32 = 15;

impl Trail {
    /// Ends the innermost element, and gives the position after it.
    #[inline(always)]
    fn close(&mut self, path: &mut ElementPath) -> Option<PositionId> {
        let open = self.open.pop()?;
        self.last_ended = Some(open.start);
        path.leave();
        Some(open.transition.next)
    }
}

impl Lane {
    /// Gets ready for another document.
    pub fn restart(&mut self) {
        (self.pause, self.next_pause) = (0, 0);
        self.bindings.truncate(0);
    }

    /// Reads as much as it can of the innermost element's content, or from the root's start tag on.
    #[inline]
    pub fn advance(
        &mut self,
        reader: &mut Reader<'_>,
        general: &mut GeneralPath,
        shared: Shared<'_, '_>,
    ) {
        let may_run = match general.innermost() {
            Some((parent, _)) => cache::allows_text(parent).is_some(),
            // The cache serves all validators of a schema, so it can't hold one's choice of a root.
            None => general.outline.root == ValidationRoot::AnyGlobal,
        };
        if !may_run || general.is_recovering() {
            return;
        }
        match self.pause.checked_sub(1) {
            Some(rest) => self.pause = rest,
            None => _ = self.run(reader, general, shared),
        }
    }

    fn run(
        &mut self,
        reader: &mut Reader<'_>,
        general: &mut GeneralPath,
        shared: Shared<'_, '_>,
    ) -> Option<()> {
        reader.tidy_up();
        let skim = match general.innermost() {
            Some(_) => reader.skim().filter(|it| !it.is_before_end_tag())?,
            None => reader.skim_root()?,
        };
        if self.cache.is_full() || self.bindings.is_full() {
            *self = Lane::default();
        }
        let outer_bindings = self.bindings.mirror(reader)?;
        let (start, local_errors) = (skim.position(), shared.report.local_errors());
        let position = match general.innermost() {
            Some((parent, state)) => self.cache.position(shared.schema, parent, state),
            None => Some(PositionId::BEFORE_ROOT),
        };
        let reached = position
            .map(|at| LaneRun::new(self, reader, &mut general.outline, shared).through(skim, at));
        let Some((end, position)) = reached.filter(|&(end, _)| end > start) else {
            self.pause = self.next_pause;
            self.next_pause = LONGEST_PAUSE.min(2 * self.next_pause + 1);
            return None;
        };
        self.next_pause = 0;
        self.bindings.truncate(outer_bindings);
        let Trail { open, last_ended } = &mut self.trail;
        reader.resume_at(end, last_ended.take(), open.iter().map(|open| open.start));
        for LaneElement { transition, .. } in open.drain(..) {
            general.move_to(self.cache[transition.next].state());
            let element = &self.cache[transition.element];
            general.open(
                element.known_name(),
                element.governing(),
                Default::default(),
                local_errors,
            );
        }
        general.move_to(self.cache[position].state());
        Some(())
    }
}
