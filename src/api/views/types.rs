//! The views of types, and of their facets and assertions.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::{AttributeUse, Documentation, OpenContent, Particle, Wildcard};
use crate::datatype::{self, FacetOrigin};
use crate::model::{Annotation, Method, OpenMode};
use crate::names::FacetKind;
use crate::schema::{self, AssertionId, Parent, TypeId};

view! {
    /// A simple or complex type definition: named, anonymous or built in.
    ///
    /// ```
    /// use xscs::components::{Derivation, Facet};
    ///
    /// let schema = xscs::Schema::from_text("simpleType Sku { xs:token { /[A-Z]{3}/ } }")?;
    /// let sku = schema.type_definition("Sku")?;
    /// assert_eq!(sku.base(), Some((Derivation::Restriction, schema.type_definition("xs:token")?)));
    /// assert!(sku.facets().contains(&Facet::Pattern(vec!["[A-Z]{3}"])));
    /// # Ok::<(), xscs::Error>(())
    /// ```
    Type(TypeId)
}

/// How a [`Type`] comes from its base. Lists and unions restrict `xs:anySimpleType`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Derivation {
    /// It adds attributes, or children after those of the base.
    Extension,
    /// It allows only part of what the base does.
    Restriction,
}

/// What may stand between the tags of an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Content<'s> {
    /// Nothing.
    Empty,
    /// Text of this simple type.
    Simple(Type<'s>),
    /// Children, with only white space between them.
    Elements(Particle<'s>),
    /// Children, with any text between them.
    Mixed(Particle<'s>),
}

/// What the values of a simple type are made of.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Variety<'s> {
    /// Single values. This is the nearest built-in type, which may be the type itself.
    Atomic(Type<'s>),
    /// Values of this item type, with white space between them.
    List(Type<'s>),
    /// Values of the first of these member types that fits.
    Union(Vec<Type<'s>>),
}

/// A constraint on the values of a simple type. Bounds are in their canonical form.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Facet<'s> {
    /// The number of characters, bytes or list items.
    Length(u64),
    /// The least length.
    MinLength(u64),
    /// The greatest length.
    MaxLength(u64),
    /// The least value.
    MinInclusive(String),
    /// What all values are above.
    MinExclusive(String),
    /// The greatest value.
    MaxInclusive(String),
    /// What all values are below.
    MaxExclusive(String),
    /// The most digits in all.
    TotalDigits(u64),
    /// The most digits after the point.
    FractionDigits(u64),
    /// The text must match one of these. Each step of derivation can add such a facet.
    Pattern(Vec<&'s str>),
    /// The only values allowed.
    Enumeration(Vec<EnumerationValue<'s>>),
    /// `preserve`, `replace` or `collapse`.
    WhiteSpace(&'static str),
    /// `optional`, `required` or `prohibited`.
    ExplicitTimezone(&'static str),
}

impl<'s> Type<'s> {
    fn related(self, id: TypeId) -> Type<'s> {
        Type::new(self.schema.0, id)
    }

    /// A type that was redefined has lost its name to the redefinition.
    fn name_id(self) -> Option<crate::names::NameId> {
        self.data().name.filter(|_| self.data().parent == Parent::Schema)
    }

    /// Its local name, unless it is anonymous.
    pub fn name(self) -> Option<&'s str> {
        Some(self.schema.local(self.name_id()?))
    }

    /// The namespace of its name, if that is in one.
    pub fn namespace(self) -> Option<&'s str> {
        self.schema.namespace(self.name_id()?)
    }

    /// Whether XSD itself defines it.
    pub fn is_builtin(self) -> bool {
        self.id.is_builtin()
    }

    /// Whether it is a simple type, and so allows neither children nor attributes.
    pub fn is_simple(self) -> bool {
        self.data().simple().is_some()
    }

    /// Whether an element must name a derived type in `xsi:type`, and can't have this one.
    pub fn is_abstract(self) -> bool {
        self.data().complex().is_some_and(|complex| complex.is_abstract)
    }

    /// The type that it is derived from, and how. Only `xs:anyType` has none.
    pub fn base(self) -> Option<(Derivation, Type<'s>)> {
        let derivation = match self.data().method {
            Method::Extension => Derivation::Extension,
            _ => Derivation::Restriction,
        };
        (self.id != TypeId::ANY).then(|| (derivation, self.related(self.data().base)))
    }

    /// Those of [`Schema::types`](crate::Schema::types) that are derived from it with no other
    /// named type in between.
    pub fn derived_types(self) -> impl ExactSizeIterator<Item = Type<'s>> {
        self.schema.derived_types(self.id).iter().map(move |&id| self.related(id))
    }

    /// What an element of this type holds, with all that is inherited. For a simple type, that is
    /// text of the type itself.
    pub fn content(self) -> Content<'s> {
        let Some(complex) = self.data().complex() else { return Content::Simple(self) };
        match &complex.content {
            schema::Content::Empty => Content::Empty,
            schema::Content::Simple(id) => Content::Simple(self.related(*id)),
            schema::Content::Elements(content) => {
                let particle = Particle { schema: self.schema, data: &content.particle };
                if content.mixed { Content::Mixed(particle) } else { Content::Elements(particle) }
            }
        }
    }

    /// The children that it allows besides those of its content model.
    pub fn open_content(self) -> Option<OpenContent<'s>> {
        let open = self.data().element_content()?.open?;
        let wildcard = Wildcard::new(self.schema.0, open.wildcard);
        Some(match open.mode {
            OpenMode::Suffix => OpenContent::Suffix(wildcard),
            _ => OpenContent::Interleave(wildcard),
        })
    }

    /// The attributes that it allows, with those that are inherited or come from groups.
    pub fn attributes(self) -> impl ExactSizeIterator<Item = AttributeUse<'s>> {
        let uses = self.data().complex().map_or(&[][..], |complex| &complex.attributes.uses);
        uses.iter().map(move |&id| AttributeUse::new(self.schema.0, id))
    }

    /// The wildcard for further attributes.
    pub fn attribute_wildcard(self) -> Option<Wildcard<'s>> {
        Some(Wildcard::new(self.schema.0, self.data().complex()?.attributes.wildcard?))
    }

    /// The assertions of a simple or complex type, those of its bases first.
    pub fn assertions(self) -> impl Iterator<Item = Assertion<'s>> {
        let ids = crate::designator::assertions(self.schema.components(), self.id);
        ids.into_iter().map(move |id| Assertion::new(self.schema.0, id))
    }

    /// What the values of a simple type are made of. A complex type has no variety.
    pub fn variety(self) -> Option<Variety<'s>> {
        let simple = self.data().simple()?;
        Some(match &simple.variety {
            schema::Variety::List(item) => Variety::List(self.related(*item)),
            schema::Variety::Union(members) => {
                Variety::Union(members.iter().map(|&id| self.related(id)).collect())
            }
            _ => Variety::Atomic(self.related(TypeId::builtin(simple.datatype.builtin))),
        })
    }

    /// The facets in effect on a simple type: its own and those of its bases, built-in ones
    /// included. The forms of built-in types are not given as patterns. For the text of a complex
    /// type, ask the type in its [`Content::Simple`].
    pub fn facets(self) -> Vec<Facet<'s>> {
        self.stated_facets().into_iter().map(|(facet, _)| facet).collect()
    }

    /// Each facet in effect, with the type that states it.
    pub(crate) fn stated_facets(self) -> Vec<(Facet<'s>, Type<'s>)> {
        let Some(simple) = self.data().simple() else { return Vec::new() };
        let facets = &simple.datatype.facets;
        let mut found = Vec::new();
        let mut add =
            |facet, stated: FacetOrigin| found.push((facet, self.related(TypeId(stated.tag))));
        for (count, facet) in [
            (&facets.length, Facet::Length as fn(u64) -> Facet<'s>),
            (&facets.min_length, Facet::MinLength),
            (&facets.max_length, Facet::MaxLength),
            (&facets.total_digits, Facet::TotalDigits),
            (&facets.fraction_digits, Facet::FractionDigits),
        ] {
            count.iter().for_each(|count| add(facet(count.value), count.stated));
        }
        for bound in [facets.lower_bound(), facets.upper_bound()].into_iter().flatten() {
            let facet = match bound.stated.kind {
                FacetKind::MinInclusive => Facet::MinInclusive,
                FacetKind::MinExclusive => Facet::MinExclusive,
                FacetKind::MaxInclusive => Facet::MaxInclusive,
                _ => Facet::MaxExclusive,
            };
            add(facet(bound.value.to_string()), bound.stated);
        }
        for step in &facets.patterns {
            add(Facet::Pattern(step.value.iter().map(|it| it.text()).collect()), step.stated);
        }
        if let Some(facet) = &facets.enumeration {
            let values = self.related(TypeId(facet.stated.tag)).enumerated(&facet.value.values);
            add(Facet::Enumeration(values), facet.stated);
        }
        if let Some(datatype::Facet { value, stated, .. }) = &facets.white_space {
            add(Facet::WhiteSpace(value.name()), *stated);
        }
        if let Some(datatype::Facet { value, stated, .. }) = &facets.explicit_timezone {
            add(Facet::ExplicitTimezone(value.name()), *stated);
        }
        found
    }

    /// The `values` of the enumeration that this type states, each with its annotation.
    fn enumerated(self, values: &'s [(String, datatype::Value)]) -> Vec<EnumerationValue<'s>> {
        let stated = self.data().simple().into_iter().flat_map(|simple| &simple.facets);
        let mut origins: Vec<_> = stated.filter(|it| it.kind == FacetKind::Enumeration).collect();
        // After a forgiven fault in a value, the two lists no longer pair up.
        if origins.len() != values.len() {
            origins.clear();
        }
        let value = |(index, (value, _)): (usize, &'s (String, _))| EnumerationValue {
            value,
            documentation: origins.get(index).map_or(&[], |it| &it.origin.annotations),
        };
        values.iter().enumerate().map(value).collect()
    }
}

/// One of the values that an enumeration allows.
#[derive(Clone, Copy)]
pub struct EnumerationValue<'s> {
    value: &'s String,
    documentation: &'s [Arc<Annotation>],
}

impl<'s> EnumerationValue<'s> {
    /// The value, as written.
    pub fn value(self) -> &'s str {
        self.value
    }

    /// Each `documentation` in its annotation.
    pub fn documentation(self) -> impl Iterator<Item = Documentation<'s>> {
        Documentation::all(self.documentation)
    }
}

impl PartialEq for EnumerationValue<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.value, other.value)
    }
}

impl Eq for EnumerationValue<'_> {}

impl Hash for EnumerationValue<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.value.hash(state);
    }
}

impl fmt::Debug for EnumerationValue<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value().fmt(f)
    }
}

view! {
    /// An `assert` of a complex type, or an `assertion` facet of a simple one.
    Assertion(AssertionId)
}

impl<'s> Assertion<'s> {
    /// The XPath expression, as written.
    pub fn test(self) -> &'s str {
        &self.data().test.text
    }
}
