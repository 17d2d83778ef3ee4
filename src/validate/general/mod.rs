//! The general path: it takes any event of the reader, applies the rules, and words their errors.

mod attributes;
mod element;
mod namespaces;
mod recovery;
mod root;
mod text;
mod wording;

use self::namespaces::WrongNamespace;
use self::recovery::{Displaced, Recovery};
pub(super) use self::root::Outline;
pub(crate) use self::root::ValidationRoot;
use super::environment::Environment;
use super::event::{Element, Listener};
use super::listeners::Listeners;
use super::report::{DocumentFault, Report};
use super::rules::{Content, Governing, Name, Plans};
use crate::datatype::PiecewiseCheck;
use crate::schema::Components;
use crate::schema::content::{ChildName, State};
use crate::xml::{self, Event, Reader};

/// The open elements, and how far the content of each has got.
#[derive(Default)]
pub(super) struct GeneralPath {
    frames: Vec<AssessedElement>,
    /// For each attribute use of the current element's type, whether the tag has it.
    present: Vec<bool>,
    /// The start of mixed content that has to equal a fixed value.
    mixed_text: String,
    /// What is known of a value that is too long to hold.
    pieces: Option<PiecewiseCheck>,
    pub outline: Outline,
    /// Errors that later ones may turn out to have one cause with.
    wrong_namespaces: Vec<WrongNamespace>,
    displaced: Vec<Displaced>,
}

/// An open element.
struct AssessedElement {
    name: ChildName,
    governing: Governing,
    /// How far its children have got.
    state: State,
    /// Present after a child that did not fit.
    recovery: Option<Box<Recovery>>,
    /// How many local errors there were before its start tag.
    local_errors: usize,
    has_children: bool,
    has_text: bool,
    /// Content of the wrong kind was reported, and is not reported again.
    has_wrong_content: bool,
}

/// How the content of the innermost element is to be read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TextMode {
    /// White space between tags means nothing.
    Tags,
    /// The text up to the next tag is a value. It may come in pieces beyond this many bytes.
    Value(usize),
    Pieces,
}

/// The general path at work on the event that the reader has just read.
struct GeneralStep<'a, 'l> {
    general: &'a mut GeneralPath,
    env: Environment<'a>,
    plans: &'a Plans,
    listeners: &'a mut Listeners<'l>,
    report: &'a mut Report,
}

impl TextMode {
    #[inline]
    pub fn read(self, reader: &mut Reader<'_>) -> Result<Event, xml::Error> {
        match self {
            TextMode::Tags => reader.next_nonblank(),
            TextMode::Value(most) => reader.read_text(most),
            TextMode::Pieces => reader.next(),
        }
    }
}

impl GeneralPath {
    pub fn text_mode(
        &self,
        schema: &Components,
        listeners: &Listeners<'_>,
        longest: usize,
    ) -> TextMode {
        let Some(&AssessedElement { governing, has_wrong_content, .. }) = self.frames.last() else {
            return TextMode::Tags;
        };
        let is_free = !governing.has_value_constraint;
        match governing.content {
            Content::ElementOnly if is_free => TextMode::Tags,
            Content::Simple(ty) if !has_wrong_content => {
                let datatype = schema.datatype(ty).filter(|_| is_free);
                let may_cut = datatype
                    .is_some_and(|it| it.accepts_anything() || it.allows_pieces())
                    && !listeners.needs_whole_value();
                TextMode::Value(if may_cut { longest } else { usize::MAX })
            }
            _ => TextMode::Pieces,
        }
    }

    /// Validates the event that was read in `mode`.
    pub fn take(
        &mut self,
        (event, mode): (Event, TextMode),
        env: Environment<'_>,
        plans: &Plans,
        listeners: &mut Listeners<'_>,
        report: &mut Report,
    ) {
        let mut step = GeneralStep { general: self, env, plans, listeners, report };
        let is_value = matches!(mode, TextMode::Value(_));
        match event {
            Event::Start => step.start_element(),
            Event::End => step.end_element(is_value),
            Event::Text if is_value => step.value_piece(),
            Event::Text => step.text(),
            Event::Comment | Event::Instruction | Event::Eof => {}
        }
    }

    /// The innermost open element, and how far its children have got.
    pub fn innermost(&self) -> Option<(Governing, &State)> {
        self.frames.last().map(|frame| (frame.governing, &frame.state))
    }

    /// Whether that position is only a guess, after a child that did not fit.
    pub fn is_recovering(&self) -> bool {
        self.frames.last().is_some_and(|frame| frame.recovery.is_some())
    }

    /// Takes over the children of the innermost element that the lane has read.
    pub fn move_to(&mut self, state: &State) {
        if let Some(frame) = self.frames.last_mut() {
            frame.state.clone_from(state);
        }
    }

    pub fn open(
        &mut self,
        name: ChildName,
        governing: Governing,
        state: State,
        local_errors: usize,
    ) {
        self.frames.push(AssessedElement {
            name,
            governing,
            state,
            recovery: None,
            local_errors,
            has_children: false,
            has_text: false,
            has_wrong_content: false,
        });
    }

    /// Forgets the last document, and gets ready for the next.
    pub fn begin(&mut self, root: &ValidationRoot) {
        self.outline.begin(root);
        self.wrong_namespaces.clear();
        self.displaced.clear();
        self.frames.clear();
        self.pieces = None;
    }
}

impl<'a> GeneralStep<'a, '_> {
    /// The innermost open element.
    fn frame(&mut self) -> &mut AssessedElement {
        self.general.frames.last_mut().expect("an element is open")
    }

    /// The same for listeners, at its start or end tag.
    fn element(&mut self) -> Element<'a> {
        let (reader, depth) = (self.env.reader, self.report.path().depth());
        let &mut AssessedElement { name: known, governing, .. } = self.frame();
        let (written, local, namespace) = (reader.name(), reader.local_name(), reader.namespace());
        let name = Name { written, local, namespace, known };
        Element {
            name,
            span: reader.name_span(),
            depth,
            is_root: self.general.frames.len() == 1,
            governing,
        }
    }

    fn refuse(&mut self, fault: DocumentFault) {
        _ = self.report.add_local(self.env, fault);
    }
}
