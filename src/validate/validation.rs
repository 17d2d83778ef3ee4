//! The validation of one document, which stops when its input runs out and goes on when more comes.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use super::environment::Environment;
use super::event::Listener;
use super::general::{GeneralPath, ValidationRoot};
use super::lane::{Lane, Shared};
use super::listeners::{BuiltInListeners, Listeners};
use super::report::Report;
use super::rules::{Governing, Plans};
use crate::diagnostic::Diagnostic;
use crate::schema::content::Match;
use crate::schema::{Components, ValueBudget};
use crate::xml::{self, Buffers, Event, Reader};
use crate::xpath::DynamicContext;

#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub start: ValidationRoot,
    /// Validation stops after this many errors. At least one is always reported.
    pub max_errors: usize,
    /// Beyond this many bytes, a value is checked in pieces if its type and the listeners allow.
    pub longest_text: usize,
    /// Off only to test that the lane changes nothing.
    pub lane: bool,
}

/// What later documents reuse. It serves one schema only, and any number of threads: keep it
/// beside the schema's components.
#[derive(Default)]
pub(crate) struct Cache {
    plans: OnceLock<Plans>,
    idle: Mutex<Vec<Workspace>>,
}

/// The parts of a validation, with all that they have learnt and the memory that they have taken.
struct Workspace(Box<Parts>);

struct Parts {
    buffers: Buffers,
    general: GeneralPath,
    lane: Lane,
    listeners: BuiltInListeners,
    report: Report,
}

/// It borrows nothing but a document that is read in place, and so may outlive a call or move to
/// another thread. Each method must be given the same schema and cache.
pub(crate) struct Validation<'a> {
    /// Boxed, as it is large enough that moving it would slow down small documents.
    reader: Box<Reader<'a>>,
    options: Options,
    workspace: Workspace,
    /// `None` only while it is lent to a budget.
    dynamic: Option<DynamicContext>,
    is_done: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    /// Give [`Validation::reader`] more input, or tell it that there is none.
    Waiting,
    /// The document has ended, or an error has ended its validation.
    Done,
}

/// What may come next in an open element.
pub(crate) struct Expected {
    pub parent: Governing,
    pub children: Vec<Match>,
    pub can_end: bool,
}

impl Options {
    pub fn new(max_errors: usize) -> Options {
        Options {
            start: ValidationRoot::AnyGlobal,
            max_errors,
            longest_text: 256 << 10,
            lane: true,
        }
    }
}

impl Cache {
    pub(super) fn plans(&self, schema: &Components) -> &Plans {
        self.plans.get_or_init(|| Plans::new(schema))
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Workspace>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl std::fmt::Debug for Cache {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Cache").finish_non_exhaustive()
    }
}

impl Workspace {
    fn new(schema: &Components) -> Workspace {
        let (buffers, general, lane, report) = Default::default();
        let listeners = BuiltInListeners::new(schema);
        Workspace(Box::new(Parts { buffers, general, lane, listeners, report }))
    }
}

impl<'a> Validation<'a> {
    /// Begins on a reader that has read nothing yet. Messages call the document `name`.
    pub fn new(
        (schema, cache): (&Components, &Cache),
        reader: impl Into<Box<Reader<'a>>>,
        name: &str,
        options: &Options,
    ) -> Validation<'a> {
        let idle = cache.idle().pop();
        let mut workspace = idle.unwrap_or_else(|| Workspace::new(schema));
        let name: Arc<str> = name.into();
        workspace.0.report.begin(name.clone(), options.max_errors);
        workspace.0.general.begin(&options.start);
        let mut reader = reader.into();
        reader.adopt_buffers(std::mem::take(&mut workspace.0.buffers));
        Validation {
            reader,
            options: options.clone(),
            workspace,
            dynamic: Some(ValueBudget::new(schema).in_document(name).dynamic),
            is_done: false,
        }
    }

    /// To give it input.
    pub fn reader(&mut self) -> &mut Reader<'a> {
        &mut self.reader
    }

    /// Validates all the input so far.
    pub fn advance(
        &mut self,
        (schema, cache): (&Components, &Cache),
        listener: Option<&mut dyn Listener>,
    ) -> Progress {
        if !self.is_done {
            let mut budget = ValueBudget::new(schema);
            self.dynamic.take().into_iter().for_each(|dynamic| budget.dynamic = dynamic);
            let result = self.read(schema, cache.plans(schema), &budget, listener);
            self.dynamic = Some(budget.dynamic);
            self.is_done = !result.as_ref().is_err_and(xml::Error::is_waiting);
            if let (Err(error), true) = (result, self.is_done) {
                let report = &mut self.workspace.0.report;
                report.push(self.reader.diagnose(report.file(), error));
            }
        }
        if self.is_done { Progress::Done } else { Progress::Waiting }
    }

    fn read(
        &mut self,
        schema: &Components,
        plans: &Plans,
        budget: &ValueBudget<'_>,
        listener: Option<&mut dyn Listener>,
    ) -> Result<(), xml::Error> {
        let (reader, options) = (&mut *self.reader, &self.options);
        let Parts { general, lane, listeners, report, .. } = &mut *self.workspace.0;
        let listeners = &mut Listeners::new(listeners, listener.map(|it| it as &mut dyn Listener));
        reader.begin()?;
        loop {
            if options.lane && !report.is_closed() {
                lane.advance(reader, general, Shared { schema, plans, budget, listeners, report });
            }
            if report.is_closed() {
                return Ok(());
            }
            let mode = general.text_mode(schema, listeners, options.longest_text);
            let event = mode.read(reader)?;
            if event == Event::Eof {
                return Ok(());
            }
            let env = Environment { schema, budget, reader, prefixes: reader };
            general.take((event, mode), env, plans, listeners, report);
        }
    }

    /// The errors so far.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        self.workspace.0.report.diagnostics()
    }

    /// What may follow the input so far, if an element is open.
    pub fn expected(&self, schema: &Components) -> Option<Expected> {
        let (parent, state) = self.workspace.0.general.innermost()?;
        let children =
            parent.model(schema).map(|it| it.expected(schema, state)).unwrap_or_default();
        Some(Expected { parent, children, can_end: parent.can_end(schema, state) })
    }

    /// Every problem found. After [`Progress::Done`], the document is valid if there is none, and
    /// a last one that is not of kind `Document` means that there is no verdict.
    pub fn finish(self, cache: &Cache) -> Vec<Diagnostic> {
        let Validation { mut reader, mut workspace, .. } = self;
        let Parts { buffers, general: _, lane, listeners, report } = &mut *workspace.0;
        let diagnostics = report.finish();
        *buffers = reader.release_buffers();
        lane.restart();
        listeners.clear();
        // The lane knows names by the path's tags, so the two start afresh together.
        if report.path().is_crowded() {
            (*report, *lane) = Default::default();
        }
        cache.idle().push(workspace);
        diagnostics
    }
}
