//! The pages that list components: the front page, one for each namespace, and the search index.

use askama::Template;
use serde_json::json;

use super::address::kind_word;
use super::html::Html;
use super::links::Links;
use super::{Frame, Generator, prose};
use crate::components::Documentation;
use crate::datatype::wording::counted;
use crate::designator::distinct;
use crate::explain::{Subject, shortened};
use crate::model::Item;
use crate::names::NamespaceId;
use crate::schema::SchemaDocument;

/// The most roots on the front page, and the most components that it lists besides.
const MOST_ROOTS: usize = 12;
const MOST_ON_FRONT_PAGE: usize = 400;
/// The characters of a summary in the search index.
const SEARCH_SUMMARY: usize = 90;

/// The id and title of each list on a namespace's page, and the noun of what it holds.
const LISTS: [(&str, &str, &str); 7] = [
    ("elements", "Elements", "element"),
    ("complex-types", "Complex types", "complex type"),
    ("simple-types", "Simple types", "simple type"),
    ("attributes", "Attributes", "attribute"),
    ("groups", "Groups", "group"),
    ("attribute-groups", "Attribute groups", "attribute group"),
    ("notations", "Notations", "notation"),
];

#[derive(Template)]
#[template(path = "overview.html")]
pub(super) struct OverviewPage {
    frame: Frame,
    noun: &'static str,
    name: String,
    facts: Vec<(&'static str, String)>,
    documentation: Html,
    roots: Vec<Entry>,
    lists: Vec<List>,
    documents: Vec<(String, Html)>,
}

struct List {
    id: &'static str,
    title: &'static str,
    entries: Vec<Entry>,
}

struct Entry {
    link: Html,
    summary: String,
}

impl List {
    /// A list with few summaries is set in columns.
    fn is_bare(&self) -> bool {
        self.entries.iter().all(|entry| entry.summary.is_empty())
    }
}

impl OverviewPage {
    pub fn front<'s>(site: &Generator<'s>, links: Links<'_, 's>) -> OverviewPage {
        let (explainer, schema) = (&site.explainer, site.explainer.schema.components());
        let (main, namespaces) = (explainer.main_namespace(), &site.addresses.namespaces);
        let roots = site.roots.iter().take(MOST_ROOTS);
        let is_small = site.globals(main).len() <= MOST_ON_FRONT_PAGE;
        let mut lists = Vec::new();
        if namespaces.len() > 1 || !is_small {
            let mut namespaces = namespaces.clone();
            namespaces
                .sort_by_cached_key(|&it| (it != main, site.namespace_label(it).to_lowercase()));
            let entries = namespaces.iter().map(|&it| namespace_entry(site, it, links)).collect();
            lists.push(List { id: "namespaces", title: "Namespaces", entries });
        }
        if is_small {
            lists.extend(component_lists(site.globals(main), links));
        }
        let first = schema.documents.first();
        let all: Vec<_> = namespaces.iter().flat_map(|&it| site.globals(it)).copied().collect();
        let documents = distinct(schema.documents.iter().map(|it| it.source)).len() as u64;
        let facts = vec![
            ("Namespace", schema.names.uri(main).to_owned()),
            (
                "Version",
                first
                    .and_then(|it| Some(it.model.version.as_ref()?.value.clone()))
                    .unwrap_or_default(),
            ),
            (
                "Contents",
                if all.is_empty() {
                    String::new()
                } else {
                    format!("{}, in {}", census(&all), counted(documents, "file"))
                },
            ),
        ];
        OverviewPage {
            frame: site.frame(String::new(), links),
            noun: "schema",
            name: site.title.clone(),
            facts,
            documentation: first.map(documentation).unwrap_or_default(),
            roots: roots.map(|&root| entry(root, links)).collect(),
            lists,
            documents: Vec::new(),
        }
        .finished()
    }

    pub fn namespace<'s>(
        site: &Generator<'s>,
        namespace: NamespaceId,
        links: Links<'_, 's>,
    ) -> OverviewPage {
        let schema = site.explainer.schema.components();
        let documents = schema.documents.iter().filter(|it| it.target_namespace == namespace);
        let name = site.namespace_label(namespace);
        let mut frame = site.frame(name.clone(), links);
        frame.trail.pop();
        OverviewPage {
            frame,
            noun: "namespace",
            name,
            facts: vec![
                ("Namespace", schema.names.uri(namespace).to_owned()),
                ("Contents", census(site.globals(namespace))),
            ],
            documentation: Html::default(),
            roots: Vec::new(),
            lists: component_lists(site.globals(namespace), links),
            documents: documents
                .map(|it| (site.files.name(it.source), documentation(it)))
                .collect(),
        }
        .finished()
    }

    fn finished(mut self) -> OverviewPage {
        self.facts.retain(|(_, value)| !value.is_empty());
        let roots = (!self.roots.is_empty()).then_some(("roots", "Likely roots"));
        let documents = (!self.documents.is_empty()).then_some(("files", "Files"));
        let lists = self.lists.iter().map(|list| (list.id, list.title));
        let about = (!self.documentation.is_empty()).then_some(("about", "About"));
        self.frame.lists.clear();
        self.frame.sections =
            roots.into_iter().chain(about).chain(lists).chain(documents).collect();
        self
    }
}

/// The id and title of the list for each of these kinds of component.
pub(super) fn lists(nouns: &[&str]) -> Vec<(&'static str, &'static str)> {
    LISTS
        .iter()
        .filter(|(.., noun)| nouns.contains(noun))
        .map(|&(id, title, _)| (id, title))
        .collect()
}

/// What a document says of itself.
fn documentation(document: &SchemaDocument) -> Html {
    let annotations = document.model.items.iter().filter_map(|item| match item {
        Item::Annotation(annotation) => Some(annotation),
        _ => None,
    });
    prose::documentation(&Documentation::all(annotations).collect::<Vec<_>>())
}

/// "3 elements, 1 simple type".
fn census(subjects: &[Subject]) -> String {
    let counts = LISTS
        .iter()
        .map(|&(_, _, noun)| (subjects.iter().filter(|it| it.noun() == noun).count(), noun));
    let counts =
        counts.filter(|&(count, _)| count > 0).map(|(count, noun)| counted(count as u64, noun));
    counts.collect::<Vec<_>>().join(", ")
}

fn entry<'s>(subject: Subject<'s>, links: Links<'_, 's>) -> Entry {
    Entry { link: links.link(subject), summary: links.explainer.summary(&[], Some(subject)) }
}

fn namespace_entry<'s>(
    site: &Generator<'s>,
    namespace: NamespaceId,
    links: Links<'_, 's>,
) -> Entry {
    let uri = site.explainer.schema.components().names.uri(namespace);
    let (mut link, label) =
        (site.namespace_link(namespace, links), site.namespace_label(namespace));
    if label != uri && !uri.is_empty() {
        link.open("small", &[]).name(uri).close("small");
    }
    Entry { link, summary: census(site.globals(namespace)) }
}

fn component_lists<'s>(subjects: &[Subject<'s>], links: Links<'_, 's>) -> Vec<List> {
    let list = |&(id, title, noun): &(_, _, &str)| {
        let mut subjects: Vec<_> =
            subjects.iter().copied().filter(|it| it.noun() == noun).collect();
        subjects.sort_by_cached_key(|&it| links.explainer.label(it).to_lowercase());
        List { id, title, entries: subjects.into_iter().map(|it| entry(it, links)).collect() }
    };
    LISTS.iter().map(list).filter(|list| !list.entries.is_empty()).collect()
}

/// A script, since a page that is opened from a folder may load those and not JSON. Each entry has
/// a name, its kind, its address, the component that it is local to, and a summary.
pub(super) fn search_index(links: Links) -> String {
    let (explainer, addresses) = (links.explainer, links.addresses);
    let entries = addresses.subjects.iter().chain(&addresses.locals).filter_map(|&subject| {
        let holder =
            explainer.holder(subject).map(|holder| explainer.label(holder)).unwrap_or_default();
        let summary = shortened(&explainer.summary(&[], Some(subject)), SEARCH_SUMMARY);
        let entry = json!([
            explainer.label(subject),
            kind_word(subject),
            links.href(subject)?,
            holder,
            summary
        ]);
        // Tags stay inert even if a server or a tool takes this file for HTML.
        Some(entry.to_string().replace('<', "\\u003c"))
    });
    format!("window.xscsSearchIndex = [\n{}\n];\n", entries.collect::<Vec<_>>().join(",\n"))
}
