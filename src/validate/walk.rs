//! The loop over a document's events, and the state that it carries.

use super::Options;
use super::assertions::Recorder;
use super::frame::{Frame, Holds, Recorded};
use super::identity::Identity;
use super::ids::Ids;
use super::lane::{self, Lane};
use super::plan::Plans;
use super::report::Report;
use super::trail::Trail;
use super::typing::Inherited;
use crate::datatype::{Datatype, Pieces};
use crate::diagnostic::Diagnostic;
use crate::schema::{Components, TypeId, ValueBudget};
use crate::xml::{self, Buffers, Event, Reader};

/// Memory that one document hands to the next.
#[derive(Default)]
pub(super) struct Scratch {
    buffers: Buffers,
    state: Box<State>,
}

/// All that is known about the part of a document that has been read.
#[derive(Default)]
pub(super) struct State {
    pub frames: Vec<Frame>,
    /// How many frames there have been.
    pub serial: u64,
    pub trail: Trail,
    pub lane: Lane,
    /// The start of mixed content that has to equal a fixed value.
    pub mixed_text: String,
    /// What is known of a value that is too long to hold.
    pub pieces: Option<Pieces>,
    /// For each attribute use of the current element's type, whether the tag has it.
    pub present: Vec<bool>,
    pub inherited: Inherited,
    pub ids: Ids,
    pub identity: Identity,
    pub recorder: Recorder,
    pub report: Report,
}

/// All that the meaning of a piece of the document depends on, but for the state.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub schema: &'a Components,
    pub plans: &'a Plans,
    pub reader: &'a Reader<'a>,
    pub budget: &'a ValueBudget<'a>,
}

/// Applies the rules to the event that the reader has just read.
pub(super) struct Validator<'v> {
    pub schema: &'v Components,
    pub plans: &'v Plans,
    pub reader: &'v Reader<'v>,
    pub budget: &'v ValueBudget<'v>,
    pub state: &'v mut State,
}

/// How the content of the innermost element is best read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    /// White space between tags means nothing.
    Tags,
    /// The text up to the next tag is needed in one piece.
    Value,
    /// The same, unless it is very long.
    LongValue,
    /// Text may come in pieces.
    Pieces,
}

pub(super) fn run(
    schema: &Components,
    plans: &Plans,
    reader: Reader<'_>,
    name: &str,
    options: &Options,
    scratch: &mut Scratch,
) -> Vec<Diagnostic> {
    let mut reader = reader.with_buffers(std::mem::take(&mut scratch.buffers));
    let state = &mut *scratch.state;
    state.report.begin(name, options.max_errors);
    if let Err(error) = walk(schema, plans, &mut reader, state, options.longest_text) {
        state.report.push(reader.diagnose(&state.report.file, error));
    }
    scratch.buffers = reader.into_buffers();
    state.finish()
}

fn walk(
    schema: &Components,
    plans: &Plans,
    reader: &mut Reader<'_>,
    state: &mut State,
    longest_text: usize,
) -> Result<(), xml::Error> {
    let budget = &ValueBudget::new(schema).in_document(state.report.file.clone());
    while !state.report.is_closed() {
        lane::advance(schema, plans, budget, reader, state);
        let reading = state.reading(schema, plans);
        let event = match reading {
            Reading::Tags => reader.next_nonblank()?,
            Reading::Value => reader.read_text(usize::MAX)?,
            Reading::LongValue => reader.read_text(longest_text)?,
            Reading::Pieces => reader.next()?,
        };
        let mut validator = Validator { schema, plans, reader, budget, state };
        match event {
            Event::Start => validator.start_element(),
            Event::End => {
                validator.end_element(matches!(reading, Reading::Value | Reading::LongValue))
            }
            Event::Text if reading == Reading::LongValue => _ = validator.check_piece(false),
            Event::Text => validator.text(),
            Event::Comment | Event::Instruction => {}
            Event::Eof => break,
        }
        validator.check_budget();
    }
    Ok(())
}

impl State {
    fn reading(&self, schema: &Components, plans: &Plans) -> Reading {
        let Some(frame) = self.frames.last() else { return Reading::Tags };
        let is_free = || frame.constraint(schema).is_none();
        match frame.holds {
            Holds::Elements if is_free() => Reading::Tags,
            Holds::Text(ty) if !frame.spoiled => {
                let is_unseen = frame.recorded == Recorded::No && !self.identity.awaits_value();
                match schema.datatype(ty).filter(|_| is_unseen && is_free()) {
                    Some(datatype) if datatype.accepts_anything() => Reading::Pieces,
                    Some(_) if plans.get(schema, ty).allows_pieces => Reading::LongValue,
                    _ => Reading::Value,
                }
            }
            Holds::Skipped if frame.recorded == Recorded::No => Reading::Tags,
            _ => Reading::Pieces,
        }
    }

    /// Gives up the errors, and forgets the document.
    fn finish(&mut self) -> Vec<Diagnostic> {
        self.frames.clear();
        self.pieces = None;
        self.lane.restart();
        if self.trail.is_crowded() {
            self.trail = Trail::default();
            self.lane.memo.forget();
        }
        self.trail.clear();
        self.inherited.leave(0);
        self.ids.clear();
        self.identity.clear();
        self.recorder.clear();
        self.report.take()
    }
}

impl<'a> Setting<'a> {
    #[inline]
    pub fn datatype(self, ty: TypeId) -> &'a Datatype {
        self.schema.datatype(ty).expect("text has a simple type")
    }
}

impl<'v> Validator<'v> {
    #[inline]
    pub fn setting(&self) -> Setting<'v> {
        let Validator { schema, plans, reader, budget, .. } = *self;
        Setting { schema, plans, reader, budget }
    }

    /// The innermost open element.
    pub fn frame(&self) -> &Frame {
        self.state.frames.last().expect("an element is open")
    }

    pub fn frame_mut(&mut self) -> &mut Frame {
        self.state.frames.last_mut().expect("an element is open")
    }
}
