//! What a caller wants a document to hold. Whatever an outline leaves open, the generator fills in.

use std::rc::Rc;

use crate::datatype::Value;
use crate::names::NameId;
use crate::schema::content::ChildName;
use crate::schema::{Components, ElementId, TypeId};

/// The namespace and the local name that stand for any that a schema does not know.
pub(crate) const OTHER_NAMESPACE: &str = "urn:example:other";
pub(crate) const OTHER_NAME: &str = "anything";

/// A name that the schema need not know.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ExpandedName {
    pub namespace: String,
    pub local: String,
}

impl ExpandedName {
    pub fn new(namespace: &str, local: &str) -> ExpandedName {
        ExpandedName { namespace: namespace.to_owned(), local: local.to_owned() }
    }

    pub fn of(schema: &Components, name: NameId) -> ExpandedName {
        let (namespace, local) = schema.names.expand(name);
        ExpandedName::new(namespace, local)
    }

    pub fn in_schema(&self, schema: &Components) -> ChildName {
        let namespace = schema.names.find_namespace(&self.namespace);
        ChildName { namespace, name: namespace.and_then(|it| schema.names.find(it, &self.local)) }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Tag {
    Declared(ElementId),
    /// For a wildcard to take.
    Undeclared(ExpandedName),
}

impl Tag {
    pub fn declaration(&self) -> Option<ElementId> {
        if let Tag::Declared(element) = *self { Some(element) } else { None }
    }

    pub fn in_schema(&self, schema: &Components) -> ChildName {
        match self {
            Tag::Declared(element) => ChildName::of(&schema.names, schema[*element].name),
            Tag::Undeclared(name) => name.in_schema(schema),
        }
    }

    /// Its namespace and local name.
    pub fn expand<'a>(&'a self, schema: &'a Components) -> (&'a str, &'a str) {
        match self {
            Tag::Declared(element) => schema.names.expand(schema[*element].name),
            Tag::Undeclared(name) => (&name.namespace, &name.local),
        }
    }
}

/// A text that must be written as it is, but for the prefixes of any QNames in its value.
#[derive(Clone, Debug)]
pub(crate) struct GivenText {
    pub text: String,
    pub value: Option<Value>,
}

impl From<&str> for GivenText {
    fn from(text: &str) -> GivenText {
        GivenText { text: text.to_owned(), value: None }
    }
}

/// An element that a document must have.
#[derive(Clone, Debug)]
pub(crate) struct Outline {
    pub tag: Tag,
    /// The type to fill it by. One that the declaration can't give is named in `xsi:type`.
    pub ty: Option<TypeId>,
    /// Whether to name the type even if the declaration gives it.
    pub states_type: bool,
    pub is_nil: bool,
    /// One without a text gets a valid one.
    pub attributes: Vec<(ExpandedName, Option<GivenText>)>,
    pub text: Option<GivenText>,
    /// In this order, with whatever the content model needs before, between and after them.
    pub children: Vec<Rc<Outline>>,
    /// Whether its optional parts and its values are left to chance.
    pub is_varied: bool,
    /// Whether the caller wants to find it again; see `Written::is_marked`.
    pub is_marked: bool,
}

impl Outline {
    pub fn new(tag: Tag) -> Outline {
        Outline {
            tag,
            ty: None,
            states_type: false,
            is_nil: false,
            attributes: Vec::new(),
            text: None,
            children: Vec::new(),
            is_varied: false,
            is_marked: false,
        }
    }

    pub fn of_element(element: ElementId) -> Outline {
        Outline::new(Tag::Declared(element))
    }

    /// With one more child, after the others.
    pub fn holding(mut self, child: Outline) -> Outline {
        self.children.push(Rc::new(child));
        self
    }
}
