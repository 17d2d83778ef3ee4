//! The fast lane: plain, valid content, checked straight from the reader's window.
//!
//! The lane knows no rule of its own. It remembers what the general path's functions said of a tag
//! at a place in a content model ([`memo`]), and from then on only compares bytes and checks
//! values. It reports nothing either: at anything unusual or invalid it stops before the tag, and
//! the general path goes on from there.

mod memo;
mod shape;

use self::memo::{Edge, Memo, NodeId};
use self::shape::{Body, Shape};
use super::frame::{Frame, Holds, Recorded};
use super::plan::Plans;
use super::trail::Trail;
use super::walk::State;
use crate::limits::Limit;
use crate::schema::Components;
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
}

/// What one run of the lane works with.
struct Run<'a> {
    setting: Setting<'a>,
    memo: &'a mut Memo,
    open: &'a mut Vec<Open>,
    trail: &'a mut Trail,
    /// How many elements the lane may have open before the next passes the limit on depth.
    room: usize,
    /// While fewer elements than this are open, identity constraints may want the next.
    watched: usize,
}

/// What the meaning of a tag depends on.
#[derive(Clone, Copy)]
struct Setting<'a> {
    schema: &'a Components,
    plans: &'a Plans,
    reader: &'a Reader<'a>,
    scope: ScopeId,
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
    {
        run(schema, plans, reader, state);
    }
}

fn run(schema: &Components, plans: &Plans, reader: &mut Reader<'_>, state: &mut State) {
    let State { frames, lane, trail, identity, .. } = state;
    let (Some(frame), Some(mut skim)) = (frames.last(), reader.skim()) else { return };
    if pass_content(&mut skim, frame.holds != Holds::Elements) != Some(Ahead::StartTag) {
        return;
    }
    let start = skim.position();
    lane.memo.make_room();
    let (position, node) = match lane.memo.node(schema, frame.ty, frame.holds, &frame.state) {
        Some(node) => Run {
            setting: Setting { schema, plans, reader, scope: frame.scope },
            memo: &mut lane.memo,
            open: &mut lane.open,
            trail,
            room: schema.limits.get(Limit::DocumentDepth).saturating_sub(frames.len()),
            watched: identity.reach().saturating_sub(frames.len()),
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
        let Some(Open { edge, log_start, .. }) = child else { break };
        let Shape { name, element, ty, holds, tag, scope, .. } = lane.memo[edge.shape];
        *serial += 1;
        let new = Frame::new(schema, name, element, ty);
        frames.push(Frame { holds, scope, serial: *serial, flaws: report.flaws, ..new });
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

    /// Takes a start tag, and for an element that can have no children, its content and end too.
    #[inline(always)]
    fn start_tag(&mut self, skim: &mut Skim<'a>, node: NodeId) -> Option<NodeId> {
        let (position, depth) = (skim.position(), self.open.len());
        let edge = match self.memo.predict(node, skim, self.setting.scope) {
            Some(edge) => edge,
            None => self.memo.look_up(self.setting, self.trail, node, *skim)?,
        };
        let mut shape = &self.memo[edge.shape];
        if depth >= self.room || (shape.is_watched && depth < self.watched) {
            return None;
        }
        skim.enter_tag(&shape.literal);
        let mut next = skim.next_in_tag()?;
        if next == InTag::Attribute {
            next = self.attributes(skim, edge)?;
            shape = &self.memo[edge.shape];
        } else if shape.required > 0 {
            return None;
        }
        match (&shape.body, next == InTag::Content) {
            (Body::AnyText, true) => {
                skim.pass_text()?;
                skim.pass_end_tag(&shape.literal)?;
            }
            (Body::Value(check), true) => {
                let text = skim.take_text()?;
                skim.pass_end_tag(&shape.literal)?;
                check.accepts(text).then_some(())?;
            }
            (&Body::Children(first), true) => {
                self.trail.log.push(shape.tag);
                self.open.push(Open { edge, position, log_start: self.trail.log.len() });
                return Some(first);
            }
            (Body::Empty, true) => skim.pass_end_tag(&shape.literal)?,
            (Body::AnyText | Body::Empty, false) => {}
            (Body::Value(check), false) => check.accepts("").then_some(())?,
            (&Body::Children(first), false) => self.memo[first].can_end.then_some(())?,
            (Body::Unusual, _) => return None,
        }
        self.trail.log.push(shape.tag);
        Some(edge.next)
    }

    /// Takes the attributes, from the first, and the end of the tag.
    #[inline(always)]
    fn attributes(&mut self, skim: &mut Skim<'a>, edge: Edge) -> Option<InTag> {
        let shape = &mut self.memo[edge.shape];
        let (mut seen, mut required, mut likely) = (0u64, 0, 0);
        loop {
            let at = match shape.attributes.get(likely) {
                Some(attribute) if skim.is_attribute(&attribute.literal) => likely,
                _ => shape.find_attribute(self.setting, *skim)?,
            };
            let attribute = &shape.attributes[at];
            let text = skim.take_attribute(&attribute.literal)?;
            if seen & (1 << at) != 0 || !attribute.check.accepts(text) {
                return None;
            }
            (seen, likely) = (seen | 1 << at, at + 1);
            required += usize::from(attribute.is_required);
            match skim.next_in_tag()? {
                InTag::Attribute => {}
                end => return (required == shape.required).then_some(end),
            }
        }
    }

    #[inline(always)]
    fn end_tag(&mut self, skim: &mut Skim<'a>, node: NodeId) -> Option<NodeId> {
        let Open { edge, log_start, .. } = *self.open.last().filter(|_| self.memo[node].can_end)?;
        skim.pass_end_tag(&self.memo[edge.shape].literal)?;
        self.open.pop();
        self.trail.log.truncate(log_start);
        Some(edge.next)
    }
}
