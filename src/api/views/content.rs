//! The views of content models.

use std::fmt;
use std::hash::{Hash, Hasher};

use super::{Documentation, Element, SchemaRef};
use crate::model;
use crate::schema::{self, ModelGroupId, Parent, WildcardId};

/// An element, wildcard or model group in a content model, with how often it may occur there.
#[derive(Clone, Copy)]
pub struct Particle<'s> {
    pub(super) schema: SchemaRef<'s>,
    pub(crate) data: &'s schema::Particle,
}

/// What a [`Particle`] repeats.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term<'s> {
    /// This element, or a substitute for it.
    Element(Element<'s>),
    /// Any element that the wildcard allows.
    Wildcard(Wildcard<'s>),
    /// Further particles.
    Group(ModelGroup<'s>),
}

impl<'s> Particle<'s> {
    /// The least number of occurrences.
    pub fn min_occurs(self) -> u64 {
        self.data.min
    }

    /// The greatest number of occurrences, or `None` if it is unbounded. It is never 0.
    pub fn max_occurs(self) -> Option<u64> {
        Some(self.data.max).filter(|&max| max != schema::Particle::UNBOUNDED)
    }

    /// What occurs.
    pub fn term(self) -> Term<'s> {
        match self.data.term {
            schema::Term::Element(id) => Term::Element(Element::new(self.schema.0, id)),
            schema::Term::Wildcard(id) => Term::Wildcard(Wildcard::new(self.schema.0, id)),
            schema::Term::Group(id) => Term::Group(ModelGroup::new(self.schema.0, id)),
        }
    }

    /// The documentation on a reference to an element or group, which tells what it means in this
    /// place. The term has its own.
    pub fn documentation(self) -> impl Iterator<Item = Documentation<'s>> {
        Documentation::all(self.schema.reference_annotation(self.data.span))
    }
}

impl PartialEq for Particle<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.schema == other.schema && self.data == other.data
    }
}

impl Eq for Particle<'_> {}

impl Hash for Particle<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.data.term, self.data.span).hash(state);
    }
}

impl fmt::Debug for Particle<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Particle")
            .field("min_occurs", &self.min_occurs())
            .field("max_occurs", &self.max_occurs())
            .field("term", &self.term())
            .finish()
    }
}

view! {
    /// A sequence, choice or `all` group. All references to a named group give the same one.
    ModelGroup(ModelGroupId)
}

/// How a [`ModelGroup`] combines its particles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Compositor {
    /// Each, in order.
    Sequence,
    /// One of them.
    Choice,
    /// Each, in any order.
    All,
}

impl<'s> ModelGroup<'s> {
    /// How it combines its particles.
    pub fn compositor(self) -> Compositor {
        match self.data().compositor {
            model::Compositor::Sequence => Compositor::Sequence,
            model::Compositor::Choice => Compositor::Choice,
            model::Compositor::All => Compositor::All,
        }
    }

    /// Its members, in order.
    pub fn particles(self) -> impl ExactSizeIterator<Item = Particle<'s>> {
        self.data().particles.iter().map(move |data| Particle { schema: self.schema, data })
    }

    /// The local name of the group definition that it is the whole of.
    pub fn name(self) -> Option<&'s str> {
        Some(self.schema.local(self.schema.components()[self.definition()?].name))
    }

    /// The namespace of that name, if it is in one.
    pub fn namespace(self) -> Option<&'s str> {
        self.schema.namespace(self.schema.components()[self.definition()?].name)
    }

    /// A group that was redefined has lost its name to the redefinition.
    pub(crate) fn definition(self) -> Option<schema::GroupId> {
        let schema = self.schema.components();
        let Parent::Group(id) = self.data().parent else { return None };
        let is_current = schema.globals.groups.get(&schema[id].name) == Some(&id);
        (is_current && schema[id].model == self.id).then_some(id)
    }
}

view! {
    /// An `any` or `anyAttribute`.
    Wildcard(WildcardId)
}

/// The namespaces that a [`Wildcard`] allows. `None` stands for names in no namespace.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Namespaces<'s> {
    /// Only these.
    Only(Vec<Option<&'s str>>),
    /// All but these. With none, that is `##any`.
    Except(Vec<Option<&'s str>>),
}

/// How what a [`Wildcard`] lets in is validated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ProcessContents {
    /// By its global declaration, which must exist.
    Strict,
    /// By its global declaration, if there is one.
    Lax,
    /// Not at all.
    Skip,
}

impl<'s> Wildcard<'s> {
    /// The namespaces that it allows. XSD 1.1 can leave single names out of them.
    pub fn namespaces(self) -> Namespaces<'s> {
        let (allowed, names) = (&self.data().allowed, &self.schema.components().names);
        let uris =
            allowed.namespaces.iter().map(|&id| Some(names.uri(id)).filter(|it| !it.is_empty()));
        match allowed.negated {
            true => Namespaces::Except(uris.collect()),
            false => Namespaces::Only(uris.collect()),
        }
    }

    /// How what it lets in is validated.
    pub fn process_contents(self) -> ProcessContents {
        match self.data().process {
            model::Process::Strict => ProcessContents::Strict,
            model::Process::Lax => ProcessContents::Lax,
            model::Process::Skip => ProcessContents::Skip,
        }
    }
}

/// Elements that a type allows besides those of its content model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum OpenContent<'s> {
    /// Anywhere among the children.
    Interleave(Wildcard<'s>),
    /// After the other children.
    Suffix(Wildcard<'s>),
}
