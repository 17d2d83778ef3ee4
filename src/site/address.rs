//! Which components have pages, and where those are.
//!
//! An address depends only on the component's kind and name, so it stays as the schema changes:
//! `main/element.order.html`. It is ASCII, and nothing of it comes from a schema unfiltered. Since
//! many file systems ignore case, a name with capitals is followed by their positions as a bit
//! mask: `main/type.Address~1.html`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::explain::{Explainer, Subject};
use crate::names::NamespaceId;

/// The most characters of a name, and of a namespace, that an address spells out.
const LONGEST_NAME: usize = 100;
const LONGEST_FOLDER: usize = 32;

pub(super) struct Address {
    pub namespace: NamespaceId,
    pub file: String,
}

pub(super) struct Addresses<'s> {
    /// Global components first.
    pub subjects: Vec<Subject<'s>>,
    /// The local elements and attributes that are rows on the pages of others.
    pub locals: Vec<Subject<'s>>,
    /// Those that have pages: the main one, and then the others by their names.
    pub namespaces: Vec<NamespaceId>,
    rows: FxHashSet<Subject<'s>>,
    pages: FxHashMap<Subject<'s>, Address>,
    folders: FxHashMap<NamespaceId, String>,
}

impl<'s> Addresses<'s> {
    pub fn new(explainer: &Explainer<'s>) -> Addresses<'s> {
        let names = &explainer.schema.components().names;
        let mut subjects = explainer.globals();
        let (mut locals, mut next) = (Vec::new(), 0);
        while let Some(&subject) = subjects.get(next) {
            for local in explainer.locals(subject) {
                if needs_page(local) { subjects.push(local) } else { locals.push(local) }
            }
            next += 1;
        }

        let (mut pages, mut taken) = (FxHashMap::default(), FxHashSet::default());
        for &subject in &subjects {
            let nesting = explainer.nesting(subject);
            let namespace =
                explainer.name(nesting[0]).map_or(NamespaceId::NONE, |it| names.namespace(it));
            let step = |&step: &Subject<'s>| match explainer.name(step) {
                Some(name) => names.local(name).to_owned(),
                None => explainer.label(step),
            };
            let path = nesting.iter().map(step).collect::<Vec<_>>().join(".");
            let stem = format!("{}.{}", kind_word(nesting[0]), file_safe(&path));
            let stem = unique(stem, |stem| taken.insert((namespace, stem.to_lowercase())));
            pages.insert(subject, Address { namespace, file: stem + ".html" });
        }

        let main = explainer.main_namespace();
        let mut namespaces: Vec<_> = pages.values().map(|it| it.namespace).chain([main]).collect();
        namespaces.sort_by_key(|&it| (it != main, names.uri(it)));
        namespaces.dedup();
        let mut taken = FxHashSet::default();
        let folder = |&namespace: &NamespaceId| {
            let name = if namespace == main {
                "main".to_owned()
            } else {
                folder_name(names.uri(namespace))
            };
            (namespace, unique(name, |name| taken.insert(name.to_owned())))
        };
        let folders = namespaces.iter().map(folder).collect();
        let rows = locals.iter().copied().collect();
        Addresses { subjects, locals, rows, namespaces, pages, folders }
    }

    pub fn page(&self, subject: Subject<'s>) -> Option<&Address> {
        self.pages.get(&subject)
    }

    /// A local component has no row if a redefinition has dropped it.
    pub fn has_row(&self, local: Subject<'s>) -> bool {
        self.rows.contains(&local)
    }

    pub fn folder(&self, namespace: NamespaceId) -> &str {
        &self.folders[&namespace]
    }
}

/// Whether there is more to say of a local component than fits in a row.
fn needs_page(subject: Subject) -> bool {
    let Subject::Element(element) = subject else { return matches!(subject, Subject::Type(_)) };
    let ty = element.type_definition();
    let has_structure = !ty.is_simple() || ty.assertions().next().is_some();
    (ty.name().is_none() && has_structure)
        || element.identity_constraints().len() > 0
        || element.alternatives().len() > 0
}

/// The first part of a file's name, and the class that colours a link.
pub(super) fn kind_word(subject: Subject) -> &'static str {
    match subject {
        Subject::Element(_) => "element",
        Subject::Type(_) => "type",
        Subject::Attribute(_) => "attribute",
        Subject::Group(_) => "group",
        Subject::AttributeGroup(_) => "attribute-group",
        Subject::Notation(_) => "notation",
    }
}

/// `name`, or with a number after it, such that `claim` accepts it.
fn unique(name: String, mut claim: impl FnMut(&str) -> bool) -> String {
    if claim(&name) {
        return name;
    }
    (2..).map(|number| format!("{name}~~{number}")).find(|it| claim(it)).unwrap_or(name)
}

fn is_plain(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '.' | '-' | '_')
}

/// Whether a file or folder of this name could be one of a site's.
pub(super) fn is_site_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphanumeric())
        && name.chars().all(|c| is_plain(c) || c == '~')
}

fn file_safe(name: &str) -> String {
    if name.len() > LONGEST_NAME || !name.chars().all(is_plain) {
        let plain: String = name.chars().filter(|&c| is_plain(c)).take(LONGEST_NAME / 2).collect();
        return format!("{plain}~h{:016x}", stable_hash(name));
    }
    let capitals = name.bytes().enumerate().filter(|(_, byte)| byte.is_ascii_uppercase());
    match capitals.fold(0u128, |mask, (index, _)| mask | 1 << index) {
        0 => name.to_owned(),
        mask => format!("{name}~{mask:x}"),
    }
}

/// The last words of the namespace's name, and a hash of all of it.
fn folder_name(uri: &str) -> String {
    if uri.is_empty() {
        return "no-namespace".to_owned();
    }
    let mut name = format!("{:06x}", stable_hash(uri) >> 40);
    let words = uri.rsplit(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    for word in words.take_while(|word| !matches!(*word, "http" | "https" | "www" | "urn")) {
        if name.len() + word.len() > LONGEST_FOLDER + 6 {
            break;
        }
        name = format!("{}-{name}", word.to_ascii_lowercase());
    }
    name
}

/// FNV-1a, which unlike the standard library's hash is the same in every release.
fn stable_hash(text: &str) -> u64 {
    let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    text.bytes().fold(0xcbf2_9ce4_8422_2325, step)
}
