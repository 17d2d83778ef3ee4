//! The fast lane: plain, valid content, checked straight from the reader's window.
//!
//! The lane knows no rule of its own. It remembers what the general path's functions said of a tag
//! at a place in a content model ([`memo`]), and from then on only compares bytes and checks
//! values. It reports nothing either: at anything unusual or invalid it stops before the tag, and
//! the general path goes on from there.

mod memo;
mod shape;
mod tables;
mod variants;

use self::memo::{Edge, Memo, NodeId};
use self::shape::{Body, Check, Shape};
use self::tables::Entrant;
use super::frame::{Frame, Holds, Recorded};
use super::identity::Identity;
use super::ids::Ids;
use super::plan::Plans;
use super::trail::Trail;
use super::walk::{Setting, State};
use crate::limits::Limit;
use crate::schema::{Components, ValueBudget};
use crate::xml::{Ahead, InTag, Reader, Skim};

pub(super) use memo::ScopeId;

#[derive(Default)]
pub(super) struct Lane {
    pub memo: Memo,
    open: Vec<Open>,
    /// After a run that got nowhere, how many chances to let pass, and how many more next time.
    pause: u32,
    next_pause: u32,
}

/// An element that the lane has opened.
#[derive(Clone, Copy)]
struct Open {
    /// How its parent came to it.
    edge: Edge,
    /// Where its start tag is in the window, and where its children start in the trail's log.
    position: usize,
    log_start: usize,
    /// Its serial number, or 0 if it has needed none.
    serial: u64,
    is_watched: bool,
}

/// What one run of the lane works with.
struct Run<'a> {
    setting: Setting<'a>,
    scope: ScopeId,
    memo: &'a mut Memo,
    /// The open elements are the frames, and then the lane's own.
    frames: &'a [Frame],
    open: &'a mut Vec<Open>,
    trail: &'a mut Trail,
    identity: &'a mut Identity,
    ids: &'a mut Ids,
    serial: &'a mut u64,
    /// How many elements the lane may have open before the next passes the limit on depth.
    room: usize,
}

const LONGEST_PAUSE: u32 = 31;

impl Lane {
    /// Gets ready for another document.
    pub fn restart(&mut self) {
        (self.pause, self.next_pause) = (0, 0);
    }
}

/// Reads as much of the innermost element's content as the lane can.
#[inline]
pub(super) fn advance(
    schema: &Components,
    plans: &Plans,
    budget: &ValueBudget<'_>,
    reader: &mut Reader<'_>,
    state: &mut State,
) {
    let Some(frame) = state.frames.last() else { return };
    if !matches!(frame.holds, Holds::Elements | Holds::Mixed | Holds::Skipped) {
        return;
    }
    if let Some(rest) = state.lane.pause.checked_sub(1) {
        state.lane.pause = rest;
    } else if frame.recorded != Recorded::Whole
        && frame.doubt.is_none()
        && frame.constraint(schema).is_none()
        && !state.identity.is_waiting()
    {
        run(schema, plans, budget, reader, state);
    }
}

fn run(
    schema: &Components,
    plans: &Plans,
    budget: &ValueBudget<'_>,
    reader: &mut Reader<'_>,
    state: &mut State,
) {
    let State { frames, lane, trail, identity, ids, serial, .. } = state;
    let (Some(frame), Some(mut skim)) = (frames.last(), reader.skim()) else { return };
    if pass_content(&mut skim, frame.holds != Holds::Elements) != Some(Ahead::StartTag) {
        return;
    }
    let start = skim.position();
    lane.memo.make_room();
    let (position, node) = match lane.memo.node(schema, frame.ty, frame.holds, &frame.state) {
        Some(node) => Run {
            setting: Setting { schema, plans, reader, budget },
            scope: frame.scope,
            frames,
            identity,
            ids,
            serial,
            memo: &mut lane.memo,
            open: &mut lane.open,
            trail,
            room: schema.limits.get(Limit::DocumentDepth).saturating_sub(frames.len()),
        }
        .through(skim, node),
        None => (start, NodeId::default()),
    };
    if position == start {
        (lane.pause, lane.next_pause) =
            (lane.next_pause, LONGEST_PAUSE.min(2 * lane.next_pause + 1));
        return;
    }
    lane.next_pause = 0;
    reader.resume_at(position, lane.open.iter().map(|open| open.position));
    hand_over(schema, state, node);
}

/// Brings the frames up to date with the lane, whose innermost element is at `node`.
fn hand_over(schema: &Components, state: &mut State, node: NodeId) {
    let State { frames, lane, trail, serial, report, .. } = state;
    let mut open = lane.open.drain(..);
    while let Some(frame) = frames.last_mut() {
        let child = open.next();
        frame.state.clone_from(&lane.memo[child.map_or(node, |it| it.edge.next)].state);
        let Some(Open { edge, log_start, serial: own, .. }) = child else { break };
        let Shape { name, element, ty, holds, tag, scope, .. } = lane.memo[edge.shape];
        *serial += 1;
        let new = Frame::new(schema, name, element, ty);
        let serial = if own == 0 { *serial } else { own };
        frames.push(Frame { holds, scope, serial, flaws: report.flaws, ..new });
        trail.descend(tag, log_start);
    }
    trail.shorten();
}

#[inline(always)]
fn pass_content(skim: &mut Skim<'_>, is_mixed: bool) -> Option<Ahead> {
    if is_mixed { skim.pass_text() } else { skim.pass_space() }
}

impl<'a> Run<'a> {
    /// Gives the position after the last tag that was accepted, and the node there.
    #[inline(never)]
    fn through(mut self, mut skim: Skim<'a>, mut node: NodeId) -> (usize, NodeId) {
        loop {
            let accepted = skim.position();
            let next = match pass_content(&mut skim, self.memo[node].is_mixed) {
                Some(Ahead::StartTag) => self.start_tag(&mut skim, node),
                Some(Ahead::EndTag) => self.end_tag(&mut skim, node),
                None => None,
            };
            match next {
                Some(next) => node = next,
                None => return (accepted, node),
            }
        }
    }

    fn depth(&self) -> usize {
        self.frames.len() + self.open.len()
    }

    /// Takes a start tag, and for an element that can have no children, its content and end too.
    #[inline(always)]
    fn start_tag(&mut self, skim: &mut Skim<'a>, node: NodeId) -> Option<NodeId> {
        let edge = match self.memo.predict(node, skim, self.scope) {
            Some(edge) => edge,
            None => self.memo.look_up(self.setting, self.scope, self.trail, node, *skim)?,
        };
        if self.open.len() >= self.room {
            return None;
        }
        if self.memo[edge.shape].is_ordinary {
            return self.element(skim, edge, None);
        }
        let (after, next) = self.special_element(*skim, edge)?;
        *skim = after;
        Some(next)
    }

    /// Kept apart, so that ordinary elements pay nothing for variants and tables.
    #[inline(never)]
    fn special_element(
        &mut self,
        mut skim: Skim<'a>,
        mut edge: Edge,
    ) -> Option<(Skim<'a>, NodeId)> {
        if self.memo[edge.shape].variants.is_some() {
            edge.shape = self.memo.variant(self.setting, edge.shape, skim)?;
        }
        let mut entrant = Entrant { position: skim.position(), ..Entrant::default() };
        let shape = &self.memo[edge.shape];
        let has_entry = shape.has_names || self.is_watched(shape);
        let next = self.element(&mut skim, edge, has_entry.then_some(&mut entrant))?;
        Some((skim, next))
    }

    #[inline(always)]
    fn element(
        &mut self,
        skim: &mut Skim<'a>,
        edge: Edge,
        mut entrant: Option<&mut Entrant<'a>>,
    ) -> Option<NodeId> {
        let (position, mut shape) = (skim.position(), &self.memo[edge.shape]);
        skim.enter_tag(&shape.literal);
        let mut end = skim.next_in_tag()?;
        if end == InTag::Attribute {
            end = self.attributes(skim, edge, entrant.as_deref_mut())?;
            shape = &self.memo[edge.shape];
        } else if shape.required > 0 {
            return None;
        }
        let (first, text) = match (&shape.body, end) {
            (&Body::Children(first), InTag::Content) => (Some(first), None),
            (&Body::Children(first), _) => (None, Some(self.memo[first].can_end.then_some("")?)),
            _ => (None, Some(leaf(skim, shape, end, entrant.is_some())?)),
        };
        let (tag, mut serial, mut is_watched) = (shape.tag, 0, false);
        if let Some(entrant) = entrant {
            (entrant.text, is_watched) = (text, self.is_watched(shape));
            serial = self.enter_tables(edge.shape, entrant)?;
        }
        self.trail.log.push(tag);
        if first.is_some() {
            self.open.push(Open {
                edge,
                position,
                log_start: self.trail.log.len(),
                serial,
                is_watched,
            });
        }
        Some(first.unwrap_or(edge.next))
    }

    /// Takes the attributes, from the first, and the end of the tag.
    #[inline(always)]
    fn attributes(
        &mut self,
        skim: &mut Skim<'a>,
        edge: Edge,
        mut entrant: Option<&mut Entrant<'a>>,
    ) -> Option<InTag> {
        let shape = &mut self.memo[edge.shape];
        let (mut seen, mut required, mut likely) = (0u64, 0, 0);
        loop {
            let at = match shape.attributes.get(likely) {
                Some(attribute) if skim.is_attribute(&attribute.literal) => likely,
                _ => shape.find_attribute(self.setting, *skim)?,
            };
            let attribute = &shape.attributes[at];
            let text = skim.take_attribute(attribute.literal.len())?;
            if seen & (1 << at) != 0 || !attribute.check.accepts(text) {
                return None;
            }
            (seen, likely) = (seen | 1 << at, at + 1);
            required += usize::from(attribute.is_required);
            if let Some(entrant) = &mut entrant {
                entrant.attributes.push((at, text, skim.position() - 1));
            }
            match skim.next_in_tag()? {
                InTag::Attribute => {}
                end => return (required == shape.required).then_some(end),
            }
        }
    }

    #[inline(always)]
    fn end_tag(&mut self, skim: &mut Skim<'a>, node: NodeId) -> Option<NodeId> {
        let &Open { edge, log_start, is_watched, .. } = self.open.last()?;
        self.memo[node].can_end.then_some(())?;
        skim.pass_end_tag(&self.memo[edge.shape].literal)?;
        if is_watched {
            self.identity.end_element(self.setting, self.depth());
            self.identity.go_on_or_wait(1)?;
        }
        self.open.pop();
        self.trail.log.truncate(log_start);
        Some(edge.next)
    }
}

/// Takes the content and the end tag of an element that can have no children. Gives its text, if
/// that `is_wanted`.
#[inline(always)]
fn leaf<'a>(skim: &mut Skim<'a>, shape: &Shape, end: InTag, is_wanted: bool) -> Option<&'a str> {
    let text = match shape.body {
        _ if end == InTag::NoContent => "",
        Body::Value(Check::Any) if !is_wanted => skim.pass_text().map(|_| "")?,
        Body::Value(_) => skim.take_text()?,
        _ => "",
    };
    if end == InTag::Content {
        skim.pass_end_tag(&shape.literal)?;
    }
    match &shape.body {
        Body::Value(check) => check.accepts(text).then_some(text),
        Body::Empty => Some(text),
        Body::Children(_) | Body::Unusual => None,
    }
}
