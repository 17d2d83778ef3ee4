//! What the meaning of a piece of a document depends on, besides the piece itself.

use crate::datatype::{Context, Datatype, Value};
use crate::names::Scope;
use crate::schema::{Components, TypeId, ValueBudget};
use crate::xml::Reader;

#[derive(Clone, Copy)]
pub(crate) struct Environment<'a> {
    pub schema: &'a Components,
    pub budget: &'a ValueBudget<'a>,
    /// For places and the DTD only: the lane runs ahead of the reader's current event.
    pub reader: &'a Reader<'a>,
    pub prefixes: &'a dyn Prefixes,
}

/// The namespace declarations around the element that is being validated.
pub(crate) trait Prefixes {
    /// The namespace of a prefix. The empty prefix always has an answer.
    fn resolve(&self, prefix: &str) -> Option<&str>;

    /// Each prefix and URI, outermost first and hidden ones included, from this index on.
    fn declarations(&self, from: usize) -> Vec<(&str, &str)>;
}

/// What a datatype may ask while it reads a text.
pub(crate) struct TextContext<'a> {
    env: Environment<'a>,
    /// For a default, the prefixes in force where the schema states it.
    scope: Option<&'a Scope>,
}

impl<'a> Environment<'a> {
    #[inline]
    pub fn datatype(self, ty: TypeId) -> &'a Datatype {
        self.schema.datatype(ty).expect("text has a simple type")
    }

    #[inline]
    pub fn context(self, scope: Option<&'a Scope>) -> TextContext<'a> {
        TextContext { env: self, scope }
    }

    /// A prefix that stands for a namespace in the name of an element: the empty one, if it does.
    pub fn element_prefix(self, uri: &str) -> Option<&'a str> {
        let is_default = self.prefixes.resolve("") == Some(uri);
        if is_default { Some("") } else { self.attribute_prefix(uri) }
    }

    /// A prefix, other than the empty one, that stands for a namespace.
    pub fn attribute_prefix(self, uri: &str) -> Option<&'a str> {
        let mut prefixes = self.prefixes.declarations(0).into_iter().map(|(prefix, _)| prefix);
        prefixes.find(|prefix| !prefix.is_empty() && self.prefixes.resolve(prefix) == Some(uri))
    }
}

impl Prefixes for Reader<'_> {
    fn resolve(&self, prefix: &str) -> Option<&str> {
        Reader::resolve(self, prefix)
    }

    fn declarations(&self, from: usize) -> Vec<(&str, &str)> {
        self.declarations_from(from).map(|(_, prefix, uri)| (prefix, uri)).collect()
    }
}

impl Context for TextContext<'_> {
    fn namespace(&self, prefix: &str) -> Option<&str> {
        match self.scope {
            Some(scope) => scope.resolve(prefix),
            None => self.env.prefixes.resolve(prefix),
        }
    }

    fn is_notation(&self, namespace: &str, local: &str) -> bool {
        self.env.schema.has_notation(namespace, local)
    }

    fn is_unparsed_entity(&self, name: &str) -> bool {
        self.env.reader.is_unparsed_entity(name)
    }

    fn affords(&mut self, bytes: usize) -> bool {
        self.env.budget.affords(bytes)
    }

    fn holds(&mut self, assertion: u32, value: &Value) -> bool {
        self.env.budget.holds(assertion, value)
    }
}
