//! The schema for schemas as a table: what each element may hold, by where it stands.
//!
//! This is the syntax of XSD 1.1. What the model can hold and the compact syntax can say too, such
//! as a `type` beside a type in place, passes here and is checked when a schema is compiled.

use std::sync::LazyLock;

use self::Arity::*;
use self::Kind::*;
use crate::model::Compositor::{self, All, Choice, Sequence};
use crate::model::ConstraintKind::{self, Key, Keyref, Unique};
use crate::names::FacetKind;

/// An element of XSD in one of its positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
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
pub(super) struct Slot {
    pub arity: Arity,
    pub kinds: &'static [Kind],
}

const fn slot(arity: Arity, kinds: &'static [Kind]) -> Slot {
    Slot { arity, kinds }
}

const ANNOTATION: Slot = slot(One, &[Annotation]);
const ANNOTATIONS: Slot = slot(Anywhere, &[Annotation]);
const COMPONENTS: Slot = slot(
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
const ANY_TYPE: Slot = slot(Versions, &[LocalComplexType, LocalSimpleType]);
const SIMPLE_TYPE: Slot = slot(Versions, &[LocalSimpleType]);
const FACETS: Slot = slot(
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
const OPEN_CONTENT: Slot = slot(Versions, &[OpenContent]);
const PARTICLE: Slot = slot(Versions, &[Model(Sequence), Model(Choice), Model(All), GroupRef]);
const PARTICLES: Slot =
    slot(Many, &[LocalElement, ElementRef, Model(Sequence), Model(Choice), GroupRef, Any]);
const ATTRIBUTES: Slot = slot(Many, &[LocalAttribute, AttributeRef, AttributeGroupRef]);
const ANY_ATTRIBUTE: Slot = slot(Versions, &[AnyAttribute]);
const ASSERTS: Slot = slot(Many, &[Assert]);
const CONSTRAINTS: Slot = slot(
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

impl Kind {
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
    pub fn slots(self) -> &'static [Slot] {
        macro_rules! slots {
            ($($slot:expr),*) => { const { &[$($slot),*] } };
        }
        match self {
            Stray | Documentation | Appinfo => &[],
            File => slots![slot(One, &[Schema])],
            Schema => slots![
                ANNOTATIONS,
                slot(Many, &[Import, Include, Redefine, Override]),
                slot(Versions, &[DefaultOpenContent]),
                COMPONENTS
            ],
            Redefine => slots![
                ANNOTATIONS,
                slot(Many, &[GlobalComplexType, GlobalSimpleType, Group, AttributeGroup])
            ],
            Override => slots![ANNOTATIONS, COMPONENTS],
            Annotation => slots![slot(Many, &[Documentation, Appinfo])],
            GlobalSimpleType | LocalSimpleType => {
                slots![ANNOTATION, slot(Versions, &[SimpleRestriction, List, Union])]
            }
            SimpleRestriction => slots![ANNOTATION, SIMPLE_TYPE, FACETS],
            List | GlobalAttribute | LocalAttribute => slots![ANNOTATION, SIMPLE_TYPE],
            Union => slots![ANNOTATION, slot(Many, &[LocalSimpleType])],
            GlobalComplexType | LocalComplexType => slots![
                ANNOTATION,
                slot(Alone, &[SimpleContent, ComplexContent]),
                OPEN_CONTENT,
                PARTICLE,
                ATTRIBUTES,
                ANY_ATTRIBUTE,
                ASSERTS
            ],
            SimpleContent => {
                slots![ANNOTATION, slot(One, &[SimpleContentRestriction, SimpleContentExtension])]
            }
            SimpleContentRestriction => {
                slots![ANNOTATION, SIMPLE_TYPE, FACETS, ATTRIBUTES, ANY_ATTRIBUTE, ASSERTS]
            }
            SimpleContentExtension => slots![ANNOTATION, ATTRIBUTES, ANY_ATTRIBUTE, ASSERTS],
            ComplexContent => {
                slots![ANNOTATION, slot(One, &[ComplexContentRestriction, ComplexContentExtension])]
            }
            ComplexContentRestriction | ComplexContentExtension => {
                slots![ANNOTATION, OPEN_CONTENT, PARTICLE, ATTRIBUTES, ANY_ATTRIBUTE, ASSERTS]
            }
            OpenContent | DefaultOpenContent => slots![ANNOTATION, slot(One, &[OpenAny])],
            GlobalElement | LocalElement => {
                slots![ANNOTATION, ANY_TYPE, slot(Many, &[Alternative]), CONSTRAINTS]
            }
            Alternative => slots![ANNOTATION, ANY_TYPE],
            AttributeGroup => slots![ANNOTATION, ATTRIBUTES, ANY_ATTRIBUTE],
            Group => slots![
                ANNOTATION,
                slot(Versions, &[NamedModel(Sequence), NamedModel(Choice), NamedModel(All)])
            ],
            NamedModel(All) | Model(All) => {
                slots![ANNOTATION, slot(Many, &[LocalElement, ElementRef, GroupRef, Any])]
            }
            NamedModel(_) | Model(_) => slots![ANNOTATION, PARTICLES],
            Constraint(_) => slots![ANNOTATION, slot(One, &[Selector]), slot(Many, &[Field])],
            Include | Import | Facet(_) | OpenAny | Assert | ElementRef | AttributeRef
            | AnyAttribute | AttributeGroupRef | GroupRef | Any | Notation | ConstraintRef(_)
            | Selector | Field => slots![ANNOTATION],
        }
    }

    /// The child of this name, and the number of its slot. `ref` tells a reference from a
    /// declaration where both may stand.
    pub fn child(self, name: &str, has_ref: bool) -> Option<(usize, Kind)> {
        self.slots().iter().enumerate().find_map(|(number, slot)| {
            let mut named = slot.kinds.iter().filter(|kind| kind.name() == name);
            let first = named.next()?;
            let reference = if has_ref { named.next() } else { None };
            Some((number, *reference.unwrap_or(first)))
        })
    }

    pub fn children(self) -> impl Iterator<Item = Kind> + Clone {
        self.slots().iter().flat_map(|slot| slot.kinds).copied()
    }

    /// Every kind that can stand in a schema, with each of its parents, the outermost first.
    pub fn all_with_parents() -> &'static [(Kind, Kind)] {
        static PAIRS: LazyLock<Vec<(Kind, Kind)>> = LazyLock::new(|| {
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
