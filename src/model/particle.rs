//! Content models and wildcards.

use super::{Count, Element, Meta, QName, Reference, Text, Versions};
use crate::limits::with_stack;

#[derive(Clone, Debug)]
pub(crate) struct Particle {
    pub occurs: Occurs,
    pub term: Term,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Occurs {
    pub min: Count,
    /// `None` is unbounded.
    pub max: Option<Count>,
}

impl Occurs {
    pub const ONCE: Occurs = Occurs { min: Count::ONE, max: Some(Count::ONE) };
}

#[derive(Clone, Debug)]
pub(crate) enum Term {
    Element(Box<Element>),
    ElementRef(Box<Reference>),
    Group(Box<ModelGroup>),
    GroupRef(Box<Reference>),
    Any(Box<Wildcard>),
}

impl Term {
    pub fn meta(&self) -> &Meta {
        match self {
            Term::Element(it) => &it.meta,
            Term::ElementRef(it) | Term::GroupRef(it) => &it.meta,
            Term::Group(it) => &it.meta,
            Term::Any(it) => &it.meta,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct ModelGroup {
    pub meta: Meta,
    pub compositor: Compositor,
    pub particles: Vec<Particle>,
}

/// Groups nest as deep as a raised limit lets them.
impl Drop for ModelGroup {
    fn drop(&mut self) {
        with_stack(|| self.particles.clear());
    }
}

impl ModelGroup {
    /// Stands in for one that is missing, once that has been reported.
    pub fn placeholder() -> ModelGroup {
        ModelGroup {
            meta: Meta::default(),
            compositor: Compositor::Sequence,
            particles: Vec::new(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Compositor {
    Sequence,
    Choice,
    All,
}

impl Compositor {
    pub fn name(self) -> &'static str {
        ["sequence", "choice", "all"][self as usize]
    }
}

/// A named model group.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub meta: Meta,
    pub name: Text,
    /// Never empty.
    pub model: Versions<ModelGroup>,
}

/// An `any` or `anyAttribute`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Wildcard {
    pub meta: Meta,
    pub process: Process,
    pub namespaces: Namespaces,
    /// `notQName`, which may be present and empty.
    pub not_names: Option<Vec<ExcludedName>>,
}

/// Ordered by strength.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Process {
    Skip,
    Lax,
    #[default]
    Strict,
}

impl Process {
    pub fn name(self) -> &'static str {
        ["skip", "lax", "strict"][self as usize]
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Namespaces {
    #[default]
    Any,
    Other,
    /// `namespace` with a list, which may be empty.
    Only(Vec<NamespaceToken>),
    /// `notNamespace`.
    Not(Vec<NamespaceToken>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum NamespaceToken {
    Target,
    Local,
    Uri(String),
}

#[derive(Clone, Debug)]
pub(crate) enum ExcludedName {
    Name(QName),
    Defined,
    DefinedSibling,
}

#[derive(Clone, Debug)]
pub(crate) struct OpenContent {
    pub meta: Meta,
    pub mode: OpenMode,
    pub wildcard: Option<Wildcard>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum OpenMode {
    None,
    #[default]
    Interleave,
    Suffix,
}

impl OpenMode {
    pub fn name(self) -> &'static str {
        ["none", "interleave", "suffix"][self as usize]
    }
}
