//! The schema for schemas as a table: what each element may hold, by where it stands.
//!
//! This is the syntax of XSD 1.1. What the model can hold and the compact syntax can say too, such
//! as a `type` beside a type in place, passes here and is checked when a schema is compiled.

use std::sync::LazyLock;

use self::Arity::*;
use self::ElementKind::*;
use crate::model::Compositor::{self, All, Choice, Sequence};
use crate::model::ConstraintKind::{self, Key, Keyref, Unique};
use crate::names::FacetKind;

/// An element of XSD in one of its positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ElementKind {
    /// What is around the root element.
    File,
    /// An element that has no place where it stands.
    Stray,
    Schema,
    Include,
    Redefine,
    Override,
    Import,
    DefaultOpenContent,
    Annotation,
    Documentation,
    Appinfo,
    GlobalSimpleType,
    LocalSimpleType,
    SimpleRestriction,
    List,
    Union,
    Facet(FacetKind),
    GlobalComplexType,
    LocalComplexType,
    SimpleContent,
    SimpleContentRestriction,
    SimpleContentExtension,
    ComplexContent,
    ComplexContentRestriction,
    ComplexContentExtension,
    OpenContent,
    OpenAny,
    Assert,
    GlobalElement,
    LocalElement,
    ElementRef,
    Alternative,
    GlobalAttribute,
    LocalAttribute,
    AttributeRef,
    AnyAttribute,
    AttributeGroup,
    AttributeGroupRef,
    Group,
    GroupRef,
    /// The model group of a named group.
    NamedModel(Compositor),
    Model(Compositor),
    Any,
    Notation,
    Constraint(ConstraintKind),
    ConstraintRef(ConstraintKind),
    Selector,
    Field,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Arity {
    One,
    /// One, or several that `vc:` attributes choose between.
    Versions,
    Many,
    /// One, with nothing beside it but an annotation.
    Alone,
    /// Any number, between any other children.
    Anywhere,
}

/// One step in the order of an element's children.
#[derive(Clone, Copy, Debug)]
pub(super) struct ChildPosition {
    pub arity: Arity,
    pub kinds: &'static [ElementKind],
}

const fn position(arity: Arity, kinds: &'static [ElementKind]) -> ChildPosition {
    ChildPosition { arity, kinds }
}

const ANNOTATION: ChildPosition = position(One, &[Annotation]);
const ANNOTATIONS: ChildPosition = position(Anywhere, &[Annotation]);
const COMPONENTS: ChildPosition = position(
    Many,
    &[
        GlobalElement,
        GlobalComplexType,
        GlobalSimpleType,
        GlobalAttribute,
        Group,
        AttributeGroup,
        Notation,
    ],
);
const ANY_TYPE: ChildPosition = position(Versions, &[LocalComplexType, LocalSimpleType]);
const SIMPLE_TYPE: ChildPosition = position(Versions, &[LocalSimpleType]);
const FACETS: ChildPosition = position(
    Many,
    &[
        Facet(FacetKind::Enumeration),
        Facet(FacetKind::Pattern),
        Facet(FacetKind::Length),
        Facet(FacetKind::MinLength),
        Facet(FacetKind::MaxLength),
        Facet(FacetKind::MinInclusive),
        Facet(FacetKind::MaxInclusive),
        Facet(FacetKind::MinExclusive),
        Facet(FacetKind::MaxExclusive),
        Facet(FacetKind::TotalDigits),
        Facet(FacetKind::FractionDigits),
        Facet(FacetKind::WhiteSpace),
        Facet(FacetKind::ExplicitTimezone),
        Facet(FacetKind::Assertion),
    ],
);
const OPEN_CONTENT: ChildPosition = position(Versions, &[OpenContent]);
const PARTICLE: ChildPosition =
    position(Versions, &[Model(Sequence), Model(Choice), Model(All), GroupRef]);
const PARTICLES: ChildPosition =
    position(Many, &[LocalElement, ElementRef, Model(Sequence), Model(Choice), GroupRef, Any]);
const ATTRIBUTES: ChildPosition =
    position(Many, &[LocalAttribute, AttributeRef, AttributeGroupRef]);
const ANY_ATTRIBUTE: ChildPosition = position(Versions, &[AnyAttribute]);
const ASSERTS: ChildPosition = position(Many, &[Assert]);
const CONSTRAINTS: ChildPosition = position(
    Many,
    &[
        Constraint(Unique),
        Constraint(Key),
        Constraint(Keyref),
        ConstraintRef(Unique),
        ConstraintRef(Key),
        ConstraintRef(Keyref),
    ],
);

impl ElementKind {
    /// The element's local name.
    pub fn name(self) -> &'static str {
        match self {
            File | Stray => "",
            Schema => "schema",
            Include => "include",
            Redefine => "redefine",
            Override => "override",
            Import => "import",
            DefaultOpenContent => "defaultOpenContent",
            Annotation => "annotation",
            Documentation => "documentation",
            Appinfo => "appinfo",
            GlobalSimpleType | LocalSimpleType => "simpleType",
            SimpleRestriction | SimpleContentRestriction | ComplexContentRestriction => {
                "restriction"
            }
            SimpleContentExtension | ComplexContentExtension => "extension",
            List => "list",
            Union => "union",
            Facet(kind) => kind.name(),
            GlobalComplexType | LocalComplexType => "complexType",
            SimpleContent => "simpleContent",
            ComplexContent => "complexContent",
            OpenContent => "openContent",
            Any | OpenAny => "any",
            Assert => "assert",
            GlobalElement | LocalElement | ElementRef => "element",
            Alternative => "alternative",
            GlobalAttribute | LocalAttribute | AttributeRef => "attribute",
            AnyAttribute => "anyAttribute",
            AttributeGroup | AttributeGroupRef => "attributeGroup",
            Group | GroupRef => "group",
            NamedModel(compositor) | Model(compositor) => compositor.name(),
            Notation => "notation",
            Constraint(kind) | ConstraintRef(kind) => kind.name(),
            Selector => "selector",
            Field => "field",
        }
    }

    pub fn is_reference(self) -> bool {
        matches!(self, ElementRef | AttributeRef | GroupRef | AttributeGroupRef | ConstraintRef(_))
    }

    /// Whether it may have an `id`.
    pub fn has_id(self) -> bool {
        !matches!(self, Documentation | Appinfo)
    }

    /// The attributes in no namespace that it may have, `id` aside.
    pub fn attributes(self) -> &'static [&'static str] {
        match self {
            File | Stray | Annotation | LocalSimpleType | SimpleContent | NamedModel(_) => &[],
            Schema => &[
                "targetNamespace",
                "version",
                "elementFormDefault",
                "attributeFormDefault",
                "blockDefault",
                "finalDefault",
                "defaultAttributes",
                "xpathDefaultNamespace",
            ],
            Include | Redefine | Override => &["schemaLocation"],
            Import => &["namespace", "schemaLocation"],
            DefaultOpenContent => &["mode", "appliesToEmpty"],
            Documentation | Appinfo => &["source"],
            GlobalSimpleType => &["name", "final"],
            SimpleRestriction
            | SimpleContentRestriction
            | SimpleContentExtension
            | ComplexContentRestriction
            | ComplexContentExtension => &["base"],
            List => &["itemType"],
            Union => &["memberTypes"],
            Assert | Facet(FacetKind::Assertion) => &["test", "xpathDefaultNamespace"],
            Facet(FacetKind::Pattern | FacetKind::Enumeration) => &["value"],
            Facet(_) => &["value", "fixed"],
            GlobalComplexType => {
                &["name", "mixed", "abstract", "block", "final", "defaultAttributesApply"]
            }
            LocalComplexType => &["mixed", "defaultAttributesApply"],
            ComplexContent => &["mixed"],
            OpenContent => &["mode"],
            GlobalElement => &[
                "name",
                "type",
                "default",
                "fixed",
                "nillable",
                "block",
                "final",
                "abstract",
                "substitutionGroup",
            ],
            LocalElement => &[
                "name",
                "type",
                "minOccurs",
                "maxOccurs",
                "default",
                "fixed",
                "nillable",
                "block",
                "form",
                "targetNamespace",
            ],
            ElementRef | GroupRef => &["ref", "minOccurs", "maxOccurs"],
            Alternative => &["test", "type", "xpathDefaultNamespace"],
            GlobalAttribute => &["name", "type", "default", "fixed", "inheritable"],
            LocalAttribute => &[
                "name",
                "type",
                "use",
                "default",
                "fixed",
                "inheritable",
                "form",
                "targetNamespace",
            ],
            AttributeRef => &["ref", "use", "default", "fixed", "inheritable"],
            AnyAttribute | OpenAny => &["namespace", "notNamespace", "notQName", "processContents"],
            Any => &[
                "namespace",
                "notNamespace",
                "notQName",
                "processContents",
                "minOccurs",
                "maxOccurs",
            ],
            AttributeGroup | Group | Constraint(Key | Unique) => &["name"],
            Constraint(Keyref) => &["name", "refer"],
            AttributeGroupRef | ConstraintRef(_) => &["ref"],
            Model(_) => &["minOccurs", "maxOccurs"],
            Notation => &["name", "public", "system"],
            Selector | Field => &["xpath", "xpathDefaultNamespace"],
        }
    }

    /// The children that it may have, in their order.
    pub fn child_positions(self) -> &'static [ChildPosition] {
        macro_rules! child_positions {
            ($($position:expr),*) => { const { &[$($position),*] } };
        }
        match self {
            Stray | Documentation | Appinfo => &[],
            File => child_positions![position(One, &[Schema])],
            Schema => child_positions![
                ANNOTATIONS,
                position(Many, &[Import, Include, Redefine, Override]),
                position(Versions, &[DefaultOpenContent]),
                COMPONENTS
            ],
            Redefine => child_positions![
                ANNOTATIONS,
                position(Many, &[GlobalComplexType, GlobalSimpleType, Group, AttributeGroup])
            ],
            Override => child_positions![ANNOTATIONS, COMPONENTS],
            Annotation => child_positions![position(Many, &[Documentation, Appinfo])],
            GlobalSimpleType | LocalSimpleType => {
                child_positions![ANNOTATION, position(Versions, &[SimpleRestriction, List, Union])]
            }
            SimpleRestriction => child_positions![ANNOTATION, SIMPLE_TYPE, FACETS],
            List | GlobalAttribute | LocalAttribute => child_positions![ANNOTATION, SIMPLE_TYPE],
            Union => child_positions![ANNOTATION, position(Many, &[LocalSimpleType])],
            GlobalComplexType | LocalComplexType => child_positions![
                ANNOTATION,
                position(Alone, &[SimpleContent, ComplexContent]),
                OPEN_CONTENT,
                PARTICLE,
                ATTRIBUTES,
                ANY_ATTRIBUTE,
                ASSERTS
            ],
            SimpleContent => {
                child_positions![
                    ANNOTATION,
                    position(One, &[SimpleContentRestriction, SimpleContentExtension])
                ]
            }
            SimpleContentRestriction => {
                child_positions![
                    ANNOTATION,
                    SIMPLE_TYPE,
                    FACETS,
                    ATTRIBUTES,
                    ANY_ATTRIBUTE,
                    ASSERTS
                ]
            }
            SimpleContentExtension => {
                child_positions![ANNOTATION, ATTRIBUTES, ANY_ATTRIBUTE, ASSERTS]
            }
            ComplexContent => {
                child_positions![
                    ANNOTATION,
                    position(One, &[ComplexContentRestriction, ComplexContentExtension])
                ]
            }
            ComplexContentRestriction | ComplexContentExtension => {
                child_positions![
                    ANNOTATION,
                    OPEN_CONTENT,
                    PARTICLE,
                    ATTRIBUTES,
                    ANY_ATTRIBUTE,
                    ASSERTS
                ]
            }
            OpenContent | DefaultOpenContent => {
                child_positions![ANNOTATION, position(One, &[OpenAny])]
            }
            GlobalElement | LocalElement => {
                child_positions![ANNOTATION, ANY_TYPE, position(Many, &[Alternative]), CONSTRAINTS]
            }
            Alternative => child_positions![ANNOTATION, ANY_TYPE],
            AttributeGroup => child_positions![ANNOTATION, ATTRIBUTES, ANY_ATTRIBUTE],
            Group => child_positions![
                ANNOTATION,
                position(Versions, &[NamedModel(Sequence), NamedModel(Choice), NamedModel(All)])
            ],
            NamedModel(All) | Model(All) => {
                child_positions![
                    ANNOTATION,
                    position(Many, &[LocalElement, ElementRef, GroupRef, Any])
                ]
            }
            NamedModel(_) | Model(_) => child_positions![ANNOTATION, PARTICLES],
            Constraint(_) => {
                child_positions![ANNOTATION, position(One, &[Selector]), position(Many, &[Field])]
            }
            Include | Import | Facet(_) | OpenAny | Assert | ElementRef | AttributeRef
            | AnyAttribute | AttributeGroupRef | GroupRef | Any | Notation | ConstraintRef(_)
            | Selector | Field => child_positions![ANNOTATION],
        }
    }

    /// The child of this name, and the number of its position. `ref` tells a reference from a
    /// declaration where both may stand.
    pub fn child(self, name: &str, has_ref: bool) -> Option<(usize, ElementKind)> {
        self.child_positions().iter().enumerate().find_map(|(number, position)| {
            let mut named = position.kinds.iter().filter(|kind| kind.name() == name);
            let first = named.next()?;
            let reference = if has_ref { named.next() } else { None };
            Some((number, *reference.unwrap_or(first)))
        })
    }

    pub fn children(self) -> impl Iterator<Item = ElementKind> + Clone {
        self.child_positions().iter().flat_map(|position| position.kinds).copied()
    }

    /// Every kind that can stand in a schema, with each of its parents, the outermost first.
    pub fn all_with_parents() -> &'static [(ElementKind, ElementKind)] {
        static PAIRS: LazyLock<Vec<(ElementKind, ElementKind)>> = LazyLock::new(|| {
            let mut found = vec![(Schema, File)];
            let mut next = 0;
            while let Some(&(parent, _)) = found.get(next) {
                if found[..next].iter().all(|&(seen, _)| seen != parent) {
                    found.extend(parent.children().map(|child| (child, parent)));
                }
                next += 1;
            }
            found
        });
        &PAIRS
    }
}
