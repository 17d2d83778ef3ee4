//! From the content of documents to their models, several at once where there are threads.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

use super::{Address, Content, Decoded, Settings, Syntax, emptiness};
use crate::compact::{self, ReadOptions};
use crate::diagnostic::{Fault, Source};
use crate::model::Document;
use crate::schema::conditional;

/// A thread is worth starting only for this many bytes of schema.
const BYTES_PER_THREAD: u64 = 64 << 10;

/// A document that was found, and is yet to be read.
pub(super) struct Job {
    pub address: Address,
    pub content: Content,
    /// The source that it is to replace: empty, or the text that was last parsed.
    pub source: Arc<Source>,
    pub was_parsed: bool,
}

pub(super) struct Parsed {
    pub address: Address,
    pub source: Arc<Source>,
    pub syntax: Syntax,
    /// After conditional inclusion. `None` if nothing could be read. For a WSDL file, its outline.
    pub model: Option<Arc<Document>>,
    /// Only a WSDL file has these.
    pub inline_schemas: Option<Vec<Arc<Document>>>,
    /// The models of which `vc:` attributes leave nothing, each with the reason.
    pub exclusions: Vec<(Arc<Document>, Fault)>,
    pub faults: Vec<Fault>,
}

/// `None` if the text is as it was when it was last parsed.
pub(super) type Outcome = Result<Option<Parsed>, Fault>;

/// The outcomes, in the order of the jobs. Each depends on its own job alone.
pub(super) fn parse_all(jobs: Vec<Job>, settings: &Settings) -> Vec<Outcome> {
    let bytes: u64 = jobs.iter().map(|job| job.content.size()).sum();
    let threads = match jobs.len().min((bytes / BYTES_PER_THREAD) as usize) {
        0 | 1 => 1,
        useful => thread::available_parallelism().map_or(1, usize::from).min(useful),
    };
    if threads == 1 {
        return jobs.into_iter().map(|job| parse(job, settings)).collect();
    }
    // The largest goes first, so that no thread is left with it at the end.
    let mut jobs: Vec<(usize, Job)> = jobs.into_iter().enumerate().collect();
    jobs.sort_by_key(|(_, job)| job.content.size());
    let jobs = Mutex::new(jobs);
    let next = || jobs.lock().unwrap_or_else(PoisonError::into_inner).pop();
    let work = || -> Vec<(usize, Outcome)> {
        std::iter::from_fn(next).map(|(index, job)| (index, parse(job, settings))).collect()
    };
    let mut outcomes = thread::scope(|scope| {
        // If a thread can't be started, this one does its share.
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, work).ok();
        let others: Vec<_> = (1..threads).filter_map(spawn).collect();
        let mut outcomes = work();
        for other in others {
            outcomes.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        outcomes
    });
    outcomes.sort_by_key(|&(index, _)| index);
    outcomes.into_iter().map(|(_, outcome)| outcome).collect()
}

fn parse(job: Job, settings: &Settings) -> Outcome {
    let Job { address, content, source: old, was_parsed } = job;
    let Decoded { syntax, text, error } =
        content.decode(&address, Syntax::of_address(&address), &settings.limits)?;
    if was_parsed && old.text == text && error.is_none() {
        return Ok(None);
    }
    let source = Arc::new(Source::new(old.id, old.name.clone(), text));
    let mut parsed = Parsed {
        address,
        source,
        syntax,
        model: None,
        inline_schemas: None,
        exclusions: Vec::new(),
        faults: Vec::new(),
    };
    match error.map(|it| it.into_fault(old.id)).or_else(|| syntax.mistaken(&parsed.source)) {
        Some(fault) => parsed.faults.push(fault),
        None => parsed.read(settings),
    }
    Ok(Some(parsed))
}

impl Parsed {
    fn read(&mut self, settings: &Settings) {
        let Settings { version, limits, annotations, .. } = *settings;
        let source = &*self.source.clone();
        if self.syntax == Syntax::Xsd
            && let Some((wsdl, faults)) =
                conditional::read_wsdl(source, &limits, version, annotations)
        {
            self.faults = faults;
            self.model = Some(Arc::new(wsdl.outline));
            self.inline_schemas =
                Some(wsdl.schemas.into_iter().map(|it| self.select(it, settings)).collect());
            return;
        }
        let (model, faults) = match self.syntax {
            Syntax::Xsd if settings.downgrade => crate::xsd::read(source, &limits),
            Syntax::Xsd => conditional::read_xsd(source, &limits, version, annotations),
            Syntax::Xscs => compact::read(source, &ReadOptions { strict: false, limits }),
        };
        self.faults = faults;
        let model = self.select(model, settings);
        self.faults.extend(emptiness(source).filter(|_| self.syntax == Syntax::Xscs));
        self.model = Some(model).filter(|it| !(it.items.is_empty() && self.is_damaged()));
    }

    /// Applies conditional inclusion.
    fn select(&mut self, mut model: Document, settings: &Settings) -> Arc<Document> {
        let version = settings.version;
        if settings.downgrade {
            self.faults.extend(conditional::downgrade(&mut model));
        }
        let exclusion = conditional::exclusion(&model, &self.source.name, version);
        let refused: BTreeSet<_> =
            self.faults.iter().filter(|it| it.is_error()).map(|it| it.span).collect();
        let faults = conditional::apply(&mut model, version);
        self.faults.extend(faults.into_iter().filter(|fault| !refused.contains(&fault.span)));
        let model = Arc::new(model);
        self.exclusions.extend(exclusion.map(|reason| (model.clone(), reason)));
        model
    }

    /// Whether the model lacks some of what the text says. A forgivable fault loses nothing.
    pub fn is_damaged(&self) -> bool {
        self.faults.iter().any(Fault::is_fatal)
    }
}
