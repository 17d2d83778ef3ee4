//! Links from one page to others.

use super::SharedParts;
use super::address::{Addresses, kind_word};
use super::html::Html;
use crate::explain::{Explainer, Phrase, Subject, Word};
use crate::names::NamespaceId;

#[derive(Clone, Copy)]
pub(super) struct Links<'a, 's> {
    pub explainer: &'a Explainer<'s>,
    pub addresses: &'a Addresses<'s>,
    pub shared: &'a SharedParts<'s>,
    /// The namespace whose folder the page is in; `None` at the top of the site.
    pub folder: Option<NamespaceId>,
}

impl<'s> Links<'_, 's> {
    /// The way to the top of the site.
    pub fn root(self) -> &'static str {
        if self.folder.is_some() { "../" } else { "" }
    }

    pub fn file(self, namespace: NamespaceId, file: &str) -> String {
        match self.folder == Some(namespace) {
            true => file.to_owned(),
            false => [self.root(), self.addresses.folder(namespace), "/", file].concat(),
        }
    }

    /// A component's page, or its row on the page around it. Built-in ones have neither.
    pub fn href(self, subject: Subject<'s>) -> Option<String> {
        if let Some(address) = self.addresses.page(subject) {
            return Some(self.file(address.namespace, &address.file));
        }
        let address = self.addresses.page(self.explainer.holder(subject)?)?;
        let page = self.file(address.namespace, &address.file);
        Some(if self.addresses.has_row(subject) {
            format!("{page}#{}", self.anchor(subject))
        } else {
            page
        })
    }

    /// Where to read on about a child or attribute: its page, or else that of its type.
    pub fn onward(self, subject: Subject<'s>) -> Option<String> {
        let ty = subject.type_definition().map(Subject::Type);
        let page = [subject].into_iter().chain(ty).find(|&it| self.addresses.page(it).is_some());
        self.href(page?)
    }

    /// The id of the row for a child or attribute.
    pub fn anchor(self, subject: Subject<'s>) -> String {
        [kind_word(subject), ".", &self.explainer.label(subject)].concat()
    }

    /// A name in the colour of its kind, which is a link if there is an `href`.
    pub fn write(self, subject: Subject<'s>, name: &str, href: Option<&str>, html: &mut Html) {
        let tag = if href.is_some() { "a" } else { "span" };
        let attributes = [("class", kind_word(subject)), ("href", href.unwrap_or_default())];
        html.open(tag, &attributes).name(name).close(tag);
    }

    /// A link to a component, by its path.
    pub fn link(self, subject: Subject<'s>) -> Html {
        self.shared.links.get((subject, self.folder), || {
            let (mut html, href) = (Html::default(), self.href(subject));
            self.write(subject, &self.explainer.path(subject), href.as_deref(), &mut html);
            html
        })
    }

    pub fn phrase(self, phrase: &Phrase<'s>) -> Html {
        let mut html = Html::default();
        for word in &phrase.0 {
            match word {
                Word::Text(text) => html.text(text),
                Word::Literal(text) if text.is_empty() => html.element("i", "", "empty"),
                Word::Literal(text) => html.element("code", "", text),
                Word::Name(subject) => html.append(&self.link(*subject)),
            };
        }
        html
    }
}
