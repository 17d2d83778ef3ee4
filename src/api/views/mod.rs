//! Typed views of a schema's components, for generators and other tools.
//!
//! A view is a small `Copy` handle that borrows its [`Schema`]. Two views are equal, and hash
//! alike, if they are the same component of the same compiled schema. Types can hold themselves,
//! so a walk should remember those that it has seen. Start from [`Schema::element`],
//! [`Schema::type_definition`], [`Schema::elements`] or [`Schema::types`].
//!
//! ```
//! use xscs::Schema;
//! use xscs::components::{Content, Facet, Term};
//!
//! let schema = Schema::from_text(
//!     "element order {
//!        (quantity { xs:int { [1,99] } }+)
//!        required attribute id { xs:token }
//!      }",
//! )?;
//! let order = schema.element("order")?.type_definition();
//! assert!(order.attributes().any(|it| it.declaration().name() == "id" && it.is_required()));
//!
//! let Content::Elements(content) = order.content() else { panic!() };
//! let Term::Group(sequence) = content.term() else { panic!() };
//! let child = sequence.particles().next().unwrap();
//! assert_eq!((child.min_occurs(), child.max_occurs()), (1, None));
//!
//! let Term::Element(quantity) = child.term() else { panic!() };
//! assert!(quantity.type_definition().facets().contains(&Facet::MaxInclusive("99".into())));
//! # Ok::<(), xscs::Error>(())
//! ```

/// Declares the view of the components that have one type of id.
macro_rules! view {
    ($(#[$attribute:meta])* $View:ident($Id:ty)) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        pub struct $View<'s> {
            schema: super::SchemaRef<'s>,
            id: $Id,
        }

        impl<'s> $View<'s> {
            pub(crate) fn new(schema: &'s crate::Schema, id: $Id) -> Self {
                Self { schema: super::SchemaRef(schema), id }
            }

            fn data(self) -> &'s <crate::schema::Components as std::ops::Index<$Id>>::Output {
                &self.schema.components()[self.id]
            }

            /// Each `documentation` in its annotation.
            pub fn documentation(self) -> impl Iterator<Item = super::Documentation<'s>> {
                super::Documentation::all(&self.data().origin.annotations)
            }

            /// The same component untyped, which tells its place, designator and source.
            pub fn component(self) -> crate::Component {
                self.schema.0.component(self.id.into())
            }
        }

        impl From<$View<'_>> for $Id {
            fn from(view: $View<'_>) -> $Id {
                view.id
            }
        }

        impl std::fmt::Debug for $View<'_> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_tuple(stringify!($View)).field(&self.component().designator()).finish()
            }
        }
    };
}

mod content;
mod declarations;
#[cfg(feature = "site")]
pub(crate) mod definitions;
mod documentation;
mod types;

use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

pub use self::content::{
    Compositor, ModelGroup, Namespaces, OpenContent, Particle, ProcessContents, Term, Wildcard,
};
pub use self::declarations::{
    Alternative, Attribute, AttributeUse, ConstraintKind, Element, IdentityConstraint,
};
pub use self::documentation::Documentation;
pub use self::types::{Assertion, Content, Derivation, EnumerationValue, Facet, Type, Variety};
use super::{Error, Schema};
use crate::designator;
use crate::diagnostic::Span;
use crate::model::{Annotation, Construct};
use crate::names::NameId;
use crate::schema::{Components, TypeId};

impl Schema {
    /// The element that `name` means: a local name if only one fits, `prefix:name` with the
    /// schema's prefixes, `{URI}name`, or a path such as `/order/item`. The name of local elements
    /// gives the first of them, if they all have one type.
    ///
    /// ```
    /// let schema = xscs::Schema::from_text("element order { (item { xs:int }+) }")?;
    /// assert_eq!(schema.element("item")?, schema.element("/order/item")?);
    /// assert!(schema.element("itme").is_err());
    /// # Ok::<(), xscs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the name fits no element or several. The help lists the near misses or the choices.
    pub fn element(&self, name: &str) -> Result<Element<'_>, Error> {
        let found = designator::find_element(self.components(), name).map_err(Error::unplaced)?;
        Ok(Element::new(self, found.declaration()))
    }

    /// The type that `name` means, in the forms of [`Schema::element`]. A path gives the type of
    /// the element that it leads to.
    ///
    /// # Errors
    ///
    /// If the name fits no type or several.
    pub fn type_definition(&self, name: &str) -> Result<Type<'_>, Error> {
        let found = designator::find_type(self.components(), name).map_err(Error::unplaced)?;
        Ok(Type::new(self, found))
    }

    /// The global elements, in the order written.
    pub fn elements(&self) -> impl Iterator<Item = Element<'_>> {
        let schema = self.components();
        as_written(&schema.globals.elements, |id| schema[id].origin.span)
            .map(|id| Element::new(self, id))
    }

    /// The named types that the schema's documents define, in the order written.
    pub fn types(&self) -> impl Iterator<Item = Type<'_>> {
        let schema = self.components();
        as_written(&schema.globals.types, |id| schema[id].origin.span).map(|id| Type::new(self, id))
    }

    /// The global attributes that the schema's documents declare, in the order written.
    pub fn attributes(&self) -> impl Iterator<Item = Attribute<'_>> {
        let schema = self.components();
        as_written(&schema.globals.attributes, |id| schema[id].origin.span)
            .map(|id| Attribute::new(self, id))
    }

    /// The global elements that documents most likely start with, the likeliest first. XSD lets
    /// any be a root, so this is a guess, and a later release may guess better.
    pub fn likely_roots(&self) -> impl Iterator<Item = Element<'_>> {
        designator::likely_roots(self.components()).into_iter().map(|id| Element::new(self, id))
    }
}

/// The components of a table that have a place, in the order of their places.
pub(crate) fn as_written<I: Copy + Ord>(
    table: &FxHashMap<NameId, I>,
    span: impl Fn(I) -> Span,
) -> std::vec::IntoIter<I> {
    let mut ids: Vec<I> = table.values().copied().filter(|&id| !span(id).is_none()).collect();
    ids.sort_by_key(|&id| (span(id), id));
    ids.into_iter()
}

/// A schema, compared by identity.
#[derive(Clone, Copy)]
struct SchemaRef<'s>(&'s Schema);

impl<'s> SchemaRef<'s> {
    fn components(self) -> &'s Components {
        self.0.components()
    }

    fn local(self, name: NameId) -> &'s str {
        self.components().names.local(name)
    }

    fn namespace(self, name: NameId) -> Option<&'s str> {
        Some(self.components().names.expand(name).0).filter(|uri| !uri.is_empty())
    }

    /// The named types that have `base` as their base.
    fn derived_types(self, base: TypeId) -> &'s [TypeId] {
        let table = self.0.view_tables().derived_types.get_or_init(|| {
            let mut table: FxHashMap<TypeId, Vec<TypeId>> = FxHashMap::default();
            for ty in self.0.types() {
                let bases = self.components().ancestry(ty.into()).skip(1);
                // An anonymous or redefined type in between is passed through.
                for base in bases {
                    table.entry(base).or_default().push(ty.into());
                    if Type::new(self.0, base).name().is_some() {
                        break;
                    }
                }
            }
            table
        });
        table.get(&base).map_or(&[], Vec::as_slice)
    }

    /// The annotation of the reference to an element or group that a particle was made from.
    fn reference_annotation(self, particle: Span) -> &'s [Arc<Annotation>] {
        let table = self.0.view_tables().reference_annotations.get_or_init(|| {
            let mut table = FxHashMap::default();
            for document in &self.components().documents {
                document.model.walk(|node| {
                    if let Construct::Reference(_, reference) = node
                        && let Some(annotation) = &reference.meta.annotation
                    {
                        let span = reference.target.span.or(reference.meta.head);
                        table.insert(span, annotation.clone());
                    }
                });
            }
            table
        });
        table.get(&particle).map_or(&[], std::slice::from_ref)
    }
}

impl PartialEq for SchemaRef<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.components(), other.components())
    }
}

impl Eq for SchemaRef<'_> {}

/// Nothing, so that the order of a table of views does not depend on an address.
impl Hash for SchemaRef<'_> {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// What only the views need to know of a schema, worked out at first use.
#[derive(Default)]
pub(crate) struct ViewTables {
    derived_types: OnceLock<FxHashMap<TypeId, Vec<TypeId>>>,
    reference_annotations: OnceLock<FxHashMap<Span, Arc<Annotation>>>,
}
