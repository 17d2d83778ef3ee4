//! What every construct carries besides its meaning.

use std::sync::Arc;

use super::{QName, Text};
use crate::diagnostic::{Fault, Span};
use crate::names::{Binding, Scope, ns, trim_space};

/// The common part of everything that is an element in the XML syntax.
#[derive(Clone, Debug, Default)]
pub(crate) struct Meta {
    /// The whole construct.
    pub span: Span,
    /// Where an error about it points: the tag's name, or the keyword.
    pub head: Span,
    pub id: Option<Text>,
    /// Attributes in other namespaces, `vc:` and `xml:` included.
    pub foreign: Vec<ForeignAttribute>,
    /// The namespace declarations made here, in order.
    pub declared: Vec<Binding>,
    /// The declarations in force, `declared` included.
    pub scope: Scope,
    /// Unused on a schema, `redefine` and `override`, whose annotations are items.
    pub annotation: Option<Arc<Annotation>>,
    /// What stands between the previous sibling and this construct.
    pub leading: Vec<Aside>,
    /// What stands inside it, after its last child.
    pub trailing: Vec<Aside>,
}

impl Meta {
    /// The `vc:` attributes.
    pub fn conditions(&self) -> impl Iterator<Item = &ForeignAttribute> {
        self.foreign.iter().filter(|attribute| &*attribute.name.namespace == ns::VC)
    }

    /// The value of `xml:lang`.
    pub fn language(&self) -> Option<&Text> {
        let is_language = |name: &QName| &*name.namespace == ns::XML && name.local == "lang";
        self.foreign.iter().find(|it| is_language(&it.name)).map(|it| &it.value)
    }

    /// The value of `xerces:message` or `saxon:message`.
    pub fn message(&self) -> Option<&str> {
        const NAMESPACES: [&str; 2] = ["http://xerces.apache.org", "http://saxon.sf.net"];
        let is_message = |name: &QName| {
            name.local == "message" && NAMESPACES.contains(&name.namespace.trim_end_matches('/'))
        };
        self.foreign.iter().find(|it| is_message(&it.name)).map(|it| it.value.value.as_str())
    }

    /// The value of `xml:base`.
    pub fn base(&self) -> Option<&str> {
        let is_base = |name: &QName| &*name.namespace == ns::XML && name.local == "base";
        self.foreign.iter().find(|it| is_base(&it.name)).map(|it| trim_space(&it.value.value))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct ForeignAttribute {
    pub name: QName,
    pub value: Text,
}

/// Something between constructs that no schema component comes from.
#[derive(Clone, Debug)]
pub(crate) enum Aside {
    Comment(Text),
    /// A one-line comment on the line where the tag or construct before it ends.
    MarginComment(Text),
    Instruction {
        target: String,
        data: Text,
    },
    Unknown(Box<UnknownMarkup>),
}

/// An element that we can't read as XSD, but whose `vc:` attributes may exclude it.
#[derive(Clone, Debug)]
pub(crate) struct UnknownMarkup {
    /// The whole element, as XML that is well-formed in `scope`.
    pub xml: Text,
    pub scope: Scope,
    /// Its `vc:` attributes, which are in `xml` too.
    pub conditions: Vec<ForeignAttribute>,
    /// What is wrong with it, to report if it turns out to be included.
    pub faults: Vec<Fault>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Annotation {
    pub meta: Meta,
    pub notes: Vec<Note>,
}

/// A `documentation` or `appinfo`. Its `xml:lang` is a foreign attribute.
#[derive(Clone, Debug)]
pub(crate) struct Note {
    pub meta: Meta,
    pub kind: NoteKind,
    pub source: Option<Text>,
    pub content: NoteContent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NoteKind {
    Documentation,
    Appinfo,
}

#[derive(Clone, Debug)]
pub(crate) enum NoteContent {
    /// Character data alone, unescaped.
    Text(Text),
    /// XML content with elements, comments or processing instructions. It is well-formed in the
    /// note's scope and uses no entities but the predefined ones.
    Markup(Text),
}
