//! A static web site that documents a schema.
//!
//! [`address`] gives each component its file. A [`component`] page shows an
//! [explanation](crate::explain) as [`rows`] and a [`diagram`], with its [`source`] and an example,
//! and the [`overview`] pages list them. Pages are filled in from `templates/`, and share the style
//! and the script in `assets/`. They are made on all cores, and written as they are made.

mod address;
mod component;
mod diagram;
mod example;
mod html;
mod links;
mod memo;
mod output;
mod overview;
mod prose;
mod rows;
mod source;

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use askama::Template;
use rustc_hash::FxHashMap;

use self::address::Addresses;
use self::component::ComponentPage;
use self::html::Html;
use self::links::Links;
use self::memo::Memo;
use self::output::Output;
use self::overview::OverviewPage;
use self::rows::{Row, RowKey};
use self::source::SourceFiles;
use crate::components::Element;
use crate::designator::distinct;
use crate::explain::{Explainer, Subject};
use crate::names::NamespaceId;
use crate::sample::Examples;
use crate::{Error, Schema};

const INDEX: &str = "index.html";
/// How many roots every page links to.
const ROOTS_BESIDE: usize = 5;
const ASSETS: [(&str, &str); 3] = [
    ("site.css", include_str!("assets/site.css")),
    ("site.js", include_str!("assets/site.js")),
    ("icon.svg", include_str!("assets/icon.svg")),
];

/// Writes a static web site that documents a schema: a page for each global component, with a
/// diagram, an example and its source, and a search. It needs the feature `site`.
///
/// ```
/// let schema = xscs::Schema::from_text("element order { (item { xs:int }+) }")?;
/// # let scratch = tempfile::tempdir().unwrap();
/// # let folder = scratch.path();
/// xscs::Site::new(&schema).title("Orders").write(folder)?;
/// assert!(folder.join("main/element.order.html").exists());
/// # Ok::<(), xscs::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Site {
    schema: Schema,
    title: Option<String>,
}

impl Site {
    /// One that is named after the schema's first file.
    pub fn new(schema: &Schema) -> Site {
        Site { schema: schema.clone(), title: None }
    }

    /// Gives it this name.
    #[must_use]
    pub fn title(self, title: impl Into<String>) -> Site {
        Site { title: Some(title.into()), ..self }
    }

    /// Writes it into `folder`, where `index.html` is its front page. What an earlier site left
    /// there is replaced, and other files stay.
    ///
    /// # Errors
    ///
    /// If a file can't be written, or another is in its place.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let generator = Generator::new(&self.schema, self.title.clone());
        let files = generator.files();
        let output =
            Output::prepare(folder.as_ref(), files.iter().map(|it| it.0.clone()).collect())?;
        let next = AtomicUsize::new(0);
        let work = || {
            let mut text = String::new();
            while let Some((name, content)) = files.get(next.fetch_add(1, Ordering::Relaxed)) {
                text.clear();
                generator.render(*content, &mut text);
                output.write(name, &text)?;
            }
            Ok::<(), Error>(())
        };
        std::thread::scope(|scope| {
            let cores = std::thread::available_parallelism().map_or(1, usize::from);
            // Where no thread can be had, this one does it all.
            let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
            let others: Vec<_> = (1..cores).filter_map(spawn).collect();
            work()?;
            others.into_iter().try_for_each(|it| {
                it.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
        })?;
        output.finish()
    }
}

/// What one file of the site holds.
#[derive(Clone, Copy)]
enum FileContent<'s> {
    Asset(&'static str),
    SearchIndex,
    FrontPage,
    Namespace(NamespaceId),
    Component(Subject<'s>, NamespaceId),
}

/// What all pages are made from.
struct Generator<'s> {
    title: String,
    explainer: Explainer<'s>,
    addresses: Addresses<'s>,
    files: SourceFiles<'s>,
    examples: Examples<'s>,
    globals: FxHashMap<NamespaceId, Vec<Subject<'s>>>,
    /// The kinds of component that each namespace has.
    nouns: FxHashMap<NamespaceId, Vec<&'static str>>,
    roots: Vec<Subject<'s>>,
    shared: SharedParts<'s>,
}

/// What many pages repeat. A link depends on the folder that it stands in.
#[derive(Default)]
struct SharedParts<'s> {
    links: Memo<(Subject<'s>, Option<NamespaceId>), Html>,
    rows: Memo<RowKey<'s>, Row>,
    examples: Memo<Element<'s>, Option<String>>,
}

/// What `base.html` puts around every page.
struct Frame {
    site: String,
    title: String,
    description: String,
    /// The way to the top of the site.
    root: &'static str,
    /// Links to the pages above this one, below the front page.
    trail: Vec<Html>,
    /// The id and title of each section.
    sections: Vec<(&'static str, &'static str)>,
    /// The page that lists the components of this page's namespace, or of the main one.
    listing: String,
    /// What that namespace is called, and the id and title of each list on its page.
    namespace: String,
    lists: Vec<(&'static str, &'static str)>,
    roots: Vec<Html>,
}

impl<'s> Generator<'s> {
    fn new(schema: &'s Schema, title: Option<String>) -> Generator<'s> {
        let (explainer, files) = (Explainer::new(schema), SourceFiles::new(schema.components()));
        let addresses = Addresses::new(&explainer);
        let title = title.unwrap_or_else(|| {
            let first = schema.components().documents.first().map(|it| files.name(it.source));
            let stem = first.as_deref().map(Path::new).and_then(Path::file_stem);
            stem.map_or("Schema".to_owned(), |stem| stem.to_string_lossy().into_owned())
        });
        let mut globals: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for &subject in addresses.subjects.iter().filter(|it| it.is_global()) {
            if let Some(address) = addresses.page(subject) {
                globals.entry(address.namespace).or_default().push(subject);
            }
        }
        let examples = Examples::new(schema.components(), schema.cache());
        let nouns_in =
            |namespace| distinct(globals.get(namespace).into_iter().flatten().map(|it| it.noun()));
        let nouns = addresses.namespaces.iter().map(|it| (*it, nouns_in(it))).collect();
        let roots = schema.likely_roots().map(Subject::Element).collect();
        Generator {
            title,
            explainer,
            addresses,
            files,
            examples,
            globals,
            nouns,
            roots,
            shared: SharedParts::default(),
        }
    }

    /// Each file's path below the site's folder.
    fn files(&self) -> Vec<(String, FileContent<'s>)> {
        let in_folder = |namespace, file| self.links(None).file(namespace, file);
        let namespaces = self
            .addresses
            .namespaces
            .iter()
            .map(|&it| (in_folder(it, INDEX), FileContent::Namespace(it)));
        let components = self.addresses.subjects.iter().filter_map(|&subject| {
            let address = self.addresses.page(subject)?;
            Some((
                in_folder(address.namespace, &address.file),
                FileContent::Component(subject, address.namespace),
            ))
        });
        let top = [("search-index.js", FileContent::SearchIndex), (INDEX, FileContent::FrontPage)];
        let top =
            top.into_iter().chain(ASSETS.map(|(name, text)| (name, FileContent::Asset(text))));
        top.map(|(name, content)| (name.to_owned(), content))
            .chain(namespaces)
            .chain(components)
            .collect()
    }

    fn render(&self, content: FileContent<'s>, text: &mut String) {
        let outcome = match content {
            FileContent::Asset(asset) => return text.push_str(asset),
            FileContent::SearchIndex => {
                return text.push_str(&overview::search_index(self.links(None)));
            }
            FileContent::FrontPage => OverviewPage::front(self, self.links(None)).render_into(text),
            FileContent::Namespace(it) => {
                OverviewPage::namespace(self, it, self.links(Some(it))).render_into(text)
            }
            FileContent::Component(subject, namespace) => {
                ComponentPage::new(self, subject, self.links(Some(namespace))).render_into(text)
            }
        };
        outcome.expect("a string takes all that is written to it");
    }

    fn links(&self, folder: Option<NamespaceId>) -> Links<'_, 's> {
        Links {
            explainer: &self.explainer,
            addresses: &self.addresses,
            shared: &self.shared,
            folder,
        }
    }

    fn globals(&self, namespace: NamespaceId) -> &[Subject<'s>] {
        self.globals.get(&namespace).map_or(&[], Vec::as_slice)
    }

    fn frame(&self, title: String, links: Links<'_, 's>) -> Frame {
        let main = self.explainer.main_namespace();
        let namespace = links.folder.unwrap_or(main);
        let listing = links.file(namespace, INDEX);
        let lists = overview::lists(&self.nouns[&namespace]);
        Frame {
            site: self.title.clone(),
            title,
            description: String::new(),
            root: links.root(),
            trail: Vec::from_iter(
                (namespace != main).then(|| self.namespace_link(namespace, links)),
            ),
            sections: Vec::new(),
            namespace: self.namespace_label(namespace),
            listing,
            lists,
            roots: self.roots.iter().take(ROOTS_BESIDE).map(|&root| links.link(root)).collect(),
        }
    }

    /// Its prefix, or else its name.
    fn namespace_label(&self, namespace: NamespaceId) -> String {
        let uri = self.explainer.schema.components().names.uri(namespace);
        match self.explainer.prefix(namespace) {
            Some(prefix) => prefix,
            None if namespace == self.explainer.main_namespace() => &self.title,
            None if uri.is_empty() => "no namespace",
            None => uri,
        }
        .to_owned()
    }

    fn namespace_link(&self, namespace: NamespaceId, links: Links<'_, 's>) -> Html {
        let mut html = Html::default();
        html.open("a", &[("class", "namespace"), ("href", &links.file(namespace, INDEX))]);
        html.name(&self.namespace_label(namespace)).close("a");
        html
    }
}
