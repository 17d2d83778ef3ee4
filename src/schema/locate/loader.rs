//! Reads each document of a schema once, however it is named.

use std::collections::{BTreeSet, HashMap};
use std::io::ErrorKind;
use std::path::PathBuf;
use std::sync::Arc;

use super::catalog::Catalogs;
use super::resolver::FileId;
use super::search::Request;
use super::{Address, Content, Decoded, FileResolver, Resolver, Syntax, emptiness, unreadable};
use crate::compact::{self, ReadOptions};
use crate::diagnostic::{Fault, Source, SourceId, Sources, Span};
use crate::limits::{Limit, Limits};
use crate::model::{Document, Meta, Text};
use crate::names::XsdVersion;
use crate::schema::conditional;

/// How documents are found and read.
#[derive(Clone)]
pub(crate) struct Settings {
    pub resolver: Arc<dyn Resolver>,
    pub catalogs: Vec<Address>,
    /// Catalogs that come from the environment. They are tried last, and need not exist.
    pub optional_catalogs: Vec<Address>,
    /// Locations, or their prefixes, with the files or folders that stand for them.
    pub maps: Vec<(String, PathBuf)>,
    pub version: XsdVersion,
    pub limits: Limits,
    /// Whether annotations are wanted. Most of a large XSD can be documentation.
    pub annotations: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            resolver: Arc::new(FileResolver),
            catalogs: Vec::new(),
            optional_catalogs: Vec::new(),
            maps: Vec::new(),
            version: XsdVersion::default(),
            limits: Limits::default(),
            annotations: true,
        }
    }
}

/// What came of asking for a document.
#[derive(Clone, Debug)]
pub(crate) enum Loaded {
    /// As much as could be read, after conditional inclusion.
    Found(SourceId, Arc<Document>),
    /// Nothing could be read, and the loader has an error that says why.
    Broken,
    /// It is not there, which XSD allows. What to say if that turns out to matter.
    Missing { reason: String, remedy: String },
}

/// A document that was parsed, in this run or an earlier one.
struct Parsed {
    address: Address,
    syntax: Syntax,
    /// The URL that a catalog or map sent here. Relative locations are tried against it too.
    alias: Option<Address>,
    model: Option<Arc<Document>>,
    faults: Vec<Fault>,
}

/// What has been asked for since the loader was made or restarted.
#[derive(Default)]
struct Run {
    by_address: HashMap<Address, Loaded>,
    by_file: HashMap<FileId, Loaded>,
    documents: usize,
    faults: Vec<Fault>,
}

pub(crate) struct Loader {
    settings: Settings,
    sources: Sources,
    catalogs: Catalogs,
    parsed: HashMap<SourceId, Parsed>,
    source_at: HashMap<Address, SourceId>,
    run: Run,
}

impl Loader {
    pub fn new(settings: Settings) -> Loader {
        Loader {
            catalogs: Catalogs::new(&settings),
            settings,
            sources: Sources::default(),
            parsed: HashMap::new(),
            source_at: HashMap::new(),
            run: Run::default(),
        }
    }

    /// Begins another schema, or the same one after an edit. Documents are asked for again, but
    /// parsed again only if their text has changed. An address keeps its [`SourceId`].
    #[cfg(feature = "cli")]
    pub fn restart(&mut self) {
        self.run = Run::default();
    }

    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// Where a schema document was read from.
    #[cfg(feature = "cli")]
    pub fn address(&self, source: SourceId) -> Option<&Address> {
        self.parsed.get(&source).map(|parsed| &parsed.address)
    }

    pub fn syntax(&self, source: SourceId) -> Option<Syntax> {
        self.parsed.get(&source).map(|parsed| parsed.syntax)
    }

    /// Whether a document could be read only in part.
    pub fn has_errors(&self, source: SourceId) -> bool {
        self.parsed.get(&source).is_some_and(|parsed| parsed.faults.iter().any(Fault::is_error))
    }

    /// The faults in the catalogs, and in the documents of this run.
    pub fn take_faults(&mut self) -> Vec<Fault> {
        let mut faults = self.catalogs.faults(&mut self.sources).to_vec();
        faults.append(&mut self.run.faults);
        faults
    }

    /// Loads a document that the user named, and that therefore must exist.
    pub fn load_root(&mut self, address: &Address) -> Loaded {
        match self.settings.resolver.resolve(address) {
            Ok(content) => self.load_content(address, content),
            Err(cause) => self.fail(unreadable(address, &cause)),
        }
    }

    /// Loads a document that is at hand, as if it had been found at `address`.
    pub fn load_content(&mut self, address: &Address, content: Content) -> Loaded {
        self.admit(address, content, None)
    }

    pub fn load_text(&mut self, name: &str, text: &str) -> Loaded {
        self.load_content(&Address::Path(name.into()), text.into())
    }

    /// Loads what an inclusion or import in `from` names. Only an import has a `namespace`.
    pub fn load(
        &mut self,
        from: SourceId,
        holder: &Meta,
        location: Option<&Text>,
        namespace: Option<&str>,
    ) -> Loaded {
        let Parsed { address, alias, model, .. } = &self.parsed[&from];
        let xml_bases = model.iter().map(|it| &it.meta).chain([holder]).filter_map(Meta::base);
        let rebased =
            xml_bases.fold(None, |outer, it| Some(outer.as_ref().unwrap_or(address).join(it)));
        let (base, alias) = (address.clone(), alias.clone());
        let span = location.map_or(Span::NONE, |location| location.span);
        let location = location.map(|location| location.value.as_str());
        self.search(&Request::new(&base, alias.as_ref(), rebased, location, namespace), span)
    }

    /// Loads what a hint names in the instance document at `base`, which `xml:base` may have moved.
    pub fn load_hint(
        &mut self,
        base: &Address,
        rebased: Option<Address>,
        location: &str,
        namespace: &str,
    ) -> Loaded {
        self.search(&Request::new(base, None, rebased, Some(location), Some(namespace)), Span::NONE)
    }

    fn search(&mut self, request: &Request<'_>, at: Span) -> Loaded {
        self.run.faults.extend(request.backslash_warning(at));
        let mut tried = Vec::new();
        for address in request.candidates(&self.settings, &mut self.catalogs, &mut self.sources) {
            let Some(loaded) = self.try_address(&address, at) else {
                tried.push(address);
                continue;
            };
            if let Loaded::Found(source, _) = &loaded
                && let Some(parsed) = self.parsed.get_mut(source)
            {
                parsed.alias = parsed.alias.take().or_else(|| request.url());
            }
            return loaded;
        }
        self.run.faults.extend(request.absence_warning(&tried, at));
        request.missing(&tried)
    }

    fn try_address(&mut self, address: &Address, at: Span) -> Option<Loaded> {
        if let Some(known) = self.run.by_address.get(address) {
            return Some(known.clone());
        }
        match self.settings.resolver.resolve(address) {
            Ok(content) => Some(self.admit(address, content, Some(at))),
            Err(cause) if cause.kind() == ErrorKind::NotFound => None,
            Err(cause) => Some(self.fail(placed(unreadable(address, &cause), Some(at)))),
        }
    }

    /// Takes a document into this run. `named_at` is `None` if it was the user who named it.
    fn admit(&mut self, address: &Address, content: Content, named_at: Option<Span>) -> Loaded {
        let file = content.file_id();
        let known = self.run.by_address.get(address);
        let loaded = match known.or_else(|| self.run.by_file.get(file.as_ref()?)) {
            Some(known) => known.clone(),
            None => self.admit_new(address, content, named_at),
        };
        self.run.by_address.insert(address.clone(), loaded.clone());
        self.run.by_file.extend(file.map(|file| (file, loaded.clone())));
        loaded
    }

    fn admit_new(&mut self, address: &Address, content: Content, named_at: Option<Span>) -> Loaded {
        let limits = self.settings.limits;
        self.run.documents += 1;
        match self.run.documents.saturating_sub(limits.get(Limit::SchemaDocuments)) {
            0 => {}
            1 => {
                return self
                    .fail(placed(limits.passed(Limit::SchemaDocuments, Span::NONE), named_at));
            }
            _ => return Loaded::Broken,
        }
        let syntax = Syntax::of_address(address);
        let source = match content.decode(address, syntax, &limits) {
            Ok(decoded) => self.parse(address, decoded),
            Err(fault) => return self.fail(placed(fault, named_at)),
        };
        if named_at.is_some() && syntax.is_none() && self.is_foreign(source) {
            return self.fail(placed(not_a_schema(address), named_at));
        }
        let Parsed { model, faults, .. } = &self.parsed[&source];
        self.run.faults.extend(faults.iter().cloned());
        model.clone().map_or(Loaded::Broken, |model| Loaded::Found(source, model))
    }

    fn parse(&mut self, address: &Address, decoded: Decoded) -> SourceId {
        let Decoded { syntax, text, error } = decoded;
        let source = match self.source_at.get(address).and_then(|&id| self.sources.get(id)) {
            Some(old) if old.text == text && error.is_none() => return old.id,
            Some(old) => self.sources.replace(old.id, text),
            None => self.sources.add(address.to_string(), text),
        };
        let mistake = error.map(|it| it.into_fault(source.id)).or_else(|| syntax.mistaken(&source));
        let (model, faults) = match mistake {
            Some(fault) => (None, vec![fault]),
            None => self.read(&source, syntax),
        };
        self.source_at.insert(address.clone(), source.id);
        self.parsed.insert(
            source.id,
            Parsed { address: address.clone(), syntax, alias: None, model, faults },
        );
        source.id
    }

    fn read(&self, source: &Source, syntax: Syntax) -> (Option<Arc<Document>>, Vec<Fault>) {
        let Settings { version, limits, annotations, .. } = self.settings;
        let (mut model, mut faults) = match syntax {
            Syntax::Xsd => conditional::read_xsd(source, &limits, version, annotations),
            Syntax::Xscs => compact::read(source, &ReadOptions { strict: false, limits }),
        };
        let refused: BTreeSet<Span> =
            faults.iter().filter(|it| it.is_error()).map(|it| it.span).collect();
        let pruned = conditional::apply(&mut model, version);
        faults.extend(pruned.into_iter().filter(|fault| !refused.contains(&fault.span)));
        faults.extend(emptiness(source).filter(|_| syntax == Syntax::Xscs));
        let is_lost = model.items.is_empty() && faults.iter().any(Fault::is_error);
        ((!is_lost).then(|| Arc::new(model)), faults)
    }

    /// Whether nothing in a file reads as a schema. Its lines then stay out of messages, as a
    /// stranger's document can name any file.
    fn is_foreign(&self, source: SourceId) -> bool {
        self.parsed[&source].model.is_none()
    }

    fn fail(&mut self, fault: Fault) -> Loaded {
        self.run.faults.push(fault);
        Loaded::Broken
    }
}

fn placed(mut fault: Fault, at: Option<Span>) -> Fault {
    fault.span = at.unwrap_or(Span::NONE);
    fault
}

fn not_a_schema(address: &Address) -> Fault {
    Fault::error("schema_reference", Span::NONE, format!("`{address}` is not a schema document"))
        .with_help("if it is meant to be one, `xscs check` on it shows what is wrong")
}
