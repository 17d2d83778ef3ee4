//! The editor's files, and the schemas that they are part of.

mod analysis;
mod graph;
mod index;
mod overlay;

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;
use std::sync::Arc;

use gen_lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams, Position,
    TextDocumentContentChangeEvent as Change, Uri,
};

pub(super) use analysis::Analysis;
use graph::Graph;
pub(super) use index::{Declaration, Occurrence, Symbol, name_start};
use overlay::{Overlay, address_of};

use super::{Config, position};
use crate::diagnostic::{Source, SourceId};
use crate::schema::compile;
use crate::schema::locate::{Address, Loader, Settings, Syntax};

/// A file that the editor has open. Its text is in the overlay.
struct OpenFile {
    address: Address,
    version: i32,
    /// The document that its schema is assembled from, once that is known.
    root: Option<Address>,
}

pub(super) struct Workspace {
    pub config: Config,
    /// By URI.
    open: BTreeMap<String, OpenFile>,
    overlay: Overlay,
    graph: Graph,
    /// Keeps each parsed document until its text changes.
    loader: Loader,
    /// By root.
    analyses: HashMap<Address, Rc<Analysis>>,
    /// Something has happened that may change the diagnostics.
    pub is_changed: bool,
}

/// A file in the analysis of its schema.
pub(super) struct View {
    pub analysis: Rc<Analysis>,
    pub source: Arc<Source>,
    pub syntax: Syntax,
}

impl View {
    pub fn offset(&self, position: Position) -> usize {
        position::offset(&self.source, position)
    }

    /// The name that `position` is in or just after.
    pub fn name_at(&self, position: Position) -> Option<&Occurrence> {
        let offset = self.offset(position);
        let point = self.source.span(offset..offset);
        self.analysis.occurrences().iter().find(|occurrence| occurrence.span.contains(point))
    }
}

impl Workspace {
    pub fn new(config: Config) -> Workspace {
        let overlay = Overlay::default();
        let settings = Settings { resolver: Arc::new(overlay.clone()), ..config.settings.clone() };
        Workspace {
            open: BTreeMap::new(),
            graph: Graph::new(overlay.clone(), settings.limits),
            overlay,
            loader: Loader::new(settings),
            analyses: HashMap::new(),
            is_changed: false,
            config,
        }
    }

    pub fn add_folder(&mut self, uri: &str) {
        self.graph.add_folder(&address_of(uri));
    }

    pub fn open(&mut self, params: DidOpenTextDocumentParams) {
        let document = params.text_document;
        let address = address_of(document.uri.as_ref());
        let source = Source::new(SourceId::NONE, document.uri.as_ref(), document.text);
        self.overlay.put(&address, source);
        let file = OpenFile { address, version: document.version, root: None };
        self.open.insert(document.uri.to_string(), file);
        self.forget_disk();
    }

    pub fn change(&mut self, params: DidChangeTextDocumentParams) {
        let uri = params.text_document.text_document_identifier.uri;
        let Some(file) = self.open.get_mut(uri.as_ref()) else { return };
        let Some(source) = self.overlay.take(&file.address) else { return };
        self.overlay.put(&file.address, params.content_changes.into_iter().fold(source, changed));
        file.version = params.text_document.version;
        // An error may be just why a schema does not reach the file.
        self.analyses.retain(|_, it| it.source_at(&file.address).is_none() && it.faults.is_empty());
        if self.graph.refresh(&file.address) {
            self.open.values_mut().for_each(|file| file.root = None);
        }
        self.is_changed = true;
    }

    pub fn close(&mut self, params: DidCloseTextDocumentParams) {
        let Some(closed) = self.open.remove(params.text_document.uri.as_ref()) else { return };
        if self.open.values().all(|file| file.address != closed.address) {
            self.overlay.take(&closed.address);
        }
        self.forget_disk();
    }

    pub fn look_at_disk(&mut self) {
        if self.overlay.is_outdated() {
            self.forget_disk();
        }
    }

    /// Has the files that are not open looked at again.
    pub fn forget_disk(&mut self) {
        self.analyses.clear();
        self.overlay.forget_disk();
        self.graph.invalidate();
        self.open.values_mut().for_each(|file| file.root = None);
        self.is_changed = true;
    }

    /// Each open file with its version.
    pub fn open_files(&self) -> Vec<(Uri, i32)> {
        self.open.iter().map(|(uri, file)| (uri.as_str().into(), file.version)).collect()
    }

    /// An open file as part of the largest schema that it needs, so that one that is only
    /// included by another is not blamed for what that other supplies.
    pub fn view(&mut self, uri: &Uri) -> Option<View> {
        let file = self.open.get_mut(uri.as_ref())?;
        let root = file.root.get_or_insert_with(|| self.graph.root_of(&file.address)).clone();
        let address = file.address.clone();
        // An inclusion that is in error does not lead to the file.
        [root, address.clone()].into_iter().find_map(|root| {
            let analysis = self.analysis(root);
            let id = analysis.source_at(&address)?;
            let (source, syntax) = (analysis.source(id)?.clone(), analysis.syntax(id)?);
            Some(View { analysis, source, syntax })
        })
    }

    fn analysis(&mut self, root: Address) -> Rc<Analysis> {
        if let Some(known) = self.analyses.get(&root) {
            return known.clone();
        }
        let analysis = Rc::new(self.analyse(std::slice::from_ref(&root)));
        self.analyses.insert(root, analysis.clone());
        analysis
    }

    fn analyse(&mut self, roots: &[Address]) -> Analysis {
        let Config { settings: Settings { version, limits, .. }, lenient, .. } = self.config;
        let options = compile::Options { version, lenient, limits };
        Analysis::new(&mut self.loader, roots, &options, &self.overlay)
    }

    /// The schema of `view` together with every file that can use `symbol`.
    pub fn with_users(&mut self, view: &View, symbol: &Symbol) -> Rc<Analysis> {
        if symbol.owner.is_some() {
            return view.analysis.clone();
        }
        let mut roots = view.analysis.roots.clone();
        for declaration in view.analysis.declarations_of(symbol) {
            let file = view.analysis.address(declaration.span.source);
            roots.extend(file.into_iter().flat_map(|file| self.graph.users_of(file)));
        }
        Rc::new(self.analyse(&roots))
    }
}

fn changed(source: Source, change: Change) -> Source {
    let (range, new) = match change {
        Change::TextDocumentContentChangePartial(it) => {
            (position::offsets(&source, it.range), it.text)
        }
        Change::TextDocumentContentChangeWholeDocument(it) => (0..source.text.len(), it.text),
    };
    let mut text = source.text;
    text.replace_range(range, &new);
    Source::new(source.id, source.name, text)
}
