//! Looking up a schema's components by designator.

use std::fmt;
use std::str::FromStr;

use super::{Error, Schema};
use crate::compact::{self, PrintOptions};
use crate::designator::{self, ComponentKind, Name, Path};
use crate::diagnostic::{Fault, Location, Sources};

/// A W3C schema component designator, or a bare path.
///
/// Two are equal if they name the same schema, or none, and have the same steps, whatever their
/// prefixes and abbreviations.
///
/// ```
/// # use xscs::Designator;
/// let short: Designator = "xmlns(a=urn:po)xscd(/~a:Sku)".parse()?;
/// assert_eq!(short, "xmlns(p=urn:po)xscd(/type::p:Sku)".parse()?);
/// # Ok::<(), xscs::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Designator {
    text: String,
    path: Path,
}

impl Designator {
    /// The URI before the `#` of an absolute designator.
    pub fn schema(&self) -> Option<&str> {
        designator::split_absolute(&self.text).0
    }
}

/// The error that points into a designator's text.
fn error_in(text: &str, fault: Fault) -> Error {
    let mut sources = Sources::default();
    sources.add("<designator>", text.to_owned());
    fault.locate(&sources).into()
}

impl FromStr for Designator {
    type Err = Error;

    fn from_str(text: &str) -> Result<Designator, Error> {
        let path = designator::parse(text).map_err(|fault| error_in(text, fault))?;
        Ok(Designator { text: text.to_owned(), path })
    }
}

impl PartialEq for Designator {
    fn eq(&self, other: &Designator) -> bool {
        self.path == other.path && self.schema() == other.schema()
    }
}

impl Eq for Designator {}

/// As it was written.
impl fmt::Display for Designator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// A declaration, definition or other part of a [`Schema`]. Two are equal if they are the same part
/// of the same compiled schema.
#[derive(Clone)]
pub struct Component {
    schema: Schema,
    id: designator::Component,
}

impl Schema {
    /// The components that a designator selects, each once. The schema that an absolute designator
    /// names is taken to be this one.
    ///
    /// ```
    /// # use xscs::{ComponentKind, Schema};
    /// let schema = Schema::from_text("element order { (line { xs:int }+) }")?;
    /// let lines = schema.select(&"//line".parse()?)?;
    /// assert_eq!(lines[0].kind(), ComponentKind::Element);
    /// assert_eq!(
    ///     lines[0].designator(),
    ///     "xscd(/schemaElement::order/type::0/model::sequence/schemaElement::line)"
    /// );
    /// # Ok::<(), xscs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a bare path has a prefix that the schema's first document does not declare.
    pub fn select(&self, designator: &Designator) -> Result<Vec<Component>, Error> {
        self.as_component().select(designator)
    }

    /// The schema itself, then every component that its documents state, each before its parts.
    /// Particles and attribute uses are left out.
    pub fn own_components(&self) -> Vec<Component> {
        self.handles(self.designators().own_components(self.components()))
    }

    pub(crate) fn as_component(&self) -> Component {
        self.component(designator::Component::Schema)
    }

    pub(crate) fn component(&self, id: designator::Component) -> Component {
        Component { schema: self.clone(), id }
    }

    fn handles(&self, ids: Vec<designator::Component>) -> Vec<Component> {
        ids.into_iter().map(|id| self.component(id)).collect()
    }
}

impl Component {
    /// What sort of thing it is.
    pub fn kind(&self) -> ComponentKind {
        self.id.kind(self.schema.components())
    }

    /// Its local name. A model group is named for its compositor, and a facet for its kind.
    pub fn name(&self) -> Option<&str> {
        match self.id.name(self.schema.components()) {
            Name::Declared(name) => Some(self.schema.components().names.local(name)),
            Name::Word(word) => Some(word),
            Name::Anonymous | Name::None => None,
        }
    }

    /// The namespace of its name, if that is in one.
    pub fn namespace(&self) -> Option<&str> {
        let Name::Declared(name) = self.id.name(self.schema.components()) else { return None };
        Some(self.schema.components().names.expand(name).0).filter(|uri| !uri.is_empty())
    }

    /// Its canonical designator, relative to the schema: `xscd(/type::Sku/facet::pattern)`.
    pub fn designator(&self) -> String {
        self.schema.designators().canonical(self.schema.components(), self.id.clone())
    }

    /// Where it is written. A built-in component is written nowhere.
    pub fn location(&self) -> Option<Location> {
        let schema = self.schema.components();
        schema.sources.locate(self.id.spans(schema).1)
    }

    /// Its definition in the compact syntax, with the prefixes of the document that it is in. A
    /// part that can't stand alone, such as an anonymous complex type, is shown with the
    /// definition around it.
    pub fn to_xscs(&self) -> Option<String> {
        let (schema, options) = (self.schema.components(), PrintOptions::default());
        let (whole, head) = self.id.spans(schema);
        let span = whole.or(head);
        let document = &schema.document_at(span)?.model;
        match self.id {
            designator::Component::Schema => Some(compact::print(document, &options).0),
            _ => compact::print_component(document, span, &options),
        }
    }

    /// As [`Schema::select`], but a bare path that does not start with `/` starts here.
    ///
    /// # Errors
    ///
    /// As [`Schema::select`].
    pub fn select(&self, designator: &Designator) -> Result<Vec<Component>, Error> {
        Ok(self.follow(designator)?.unwrap_or_default())
    }

    /// The inner error tells why nothing was selected.
    pub(crate) fn follow(
        &self,
        Designator { text, path }: &Designator,
    ) -> Result<Result<Vec<Component>, Error>, Error> {
        let selection = designator::select(self.schema.components(), path, self.id.clone());
        let selection = selection.map_err(|fault| error_in(text, fault))?;
        Ok(selection.map(|ids| self.schema.handles(ids)).map_err(|fault| error_in(text, fault)))
    }
}

impl PartialEq for Component {
    fn eq(&self, other: &Component) -> bool {
        self.id == other.id && std::ptr::eq(self.schema.components(), other.schema.components())
    }
}

impl Eq for Component {}

impl fmt::Debug for Component {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Component").field(&self.designator()).finish()
    }
}
