//! The axes: which components each one leads to from a component.

use rustc_hash::FxHashSet;

use super::{Component, distinct};
use crate::datatype::Builtin;
use crate::model::SymbolSpace;
use crate::names::{FacetKind, NameId, XsdVersion};
use crate::schema::{
    AssertionId, AttributeGroupId, AttributeId, AttributeSet, Components, ConstraintId, ElementId,
    GroupId, NotationId, Parent, Term, TypeId, Variety,
};

/// Declares the enum and its table from rows of `Variant = "name"`.
macro_rules! axes {
    ($($variant:ident = $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(super) enum Axis {
            $($variant,)*
        }

        impl Axis {
            pub const NAMED: &[(Axis, &str)] = &[$((Axis::$variant, $name),)*];
        }
    };
}

axes! {
    Attribute = "schemaAttribute",
    Element = "schemaElement",
    Type = "type",
    AttributeGroup = "attributeGroup",
    Group = "group",
    Constraint = "identityConstraint",
    Assertion = "assertion",
    Alternative = "alternative",
    Notation = "notation",
    Model = "model",
    AnyAttribute = "anyAttribute",
    Any = "any",
    Facet = "facet",
    Scope = "scope",
    Context = "context",
    SubstitutionGroup = "substitutionGroup",
    BaseType = "baseType",
    ItemType = "itemType",
    MemberType = "memberType",
    PrimitiveType = "primitiveType",
    Key = "key",
    Annotation = "annotation",
    Component = "component",
    Current = "currentComponent",
    AttributeUse = "attributeUse",
    Particle = "particle",
}

/// The axes that lead from the schema to its global components.
pub(super) const GLOBAL_AXES: [(Axis, SymbolSpace); 7] = [
    (Axis::Element, SymbolSpace::Element),
    (Axis::Type, SymbolSpace::Type),
    (Axis::Attribute, SymbolSpace::Attribute),
    (Axis::Group, SymbolSpace::Group),
    (Axis::AttributeGroup, SymbolSpace::AttributeGroup),
    (Axis::Constraint, SymbolSpace::IdentityConstraint),
    (Axis::Notation, SymbolSpace::Notation),
];

const FUNDAMENTAL_FACETS: [&str; 4] = ["ordered", "bounded", "cardinality", "numeric"];

/// The built-in types that the specification defines with a pattern.
const PATTERNED: [Builtin; 7] = {
    use Builtin::*;
    [Language, NmToken, Name, NcName, Integer, YearMonthDuration, DayTimeDuration]
};

fn all<T: Into<Component>>(ids: impl IntoIterator<Item = T>) -> Vec<Component> {
    ids.into_iter().map(Into::into).collect()
}

impl Axis {
    pub fn name(self) -> &'static str {
        Axis::NAMED[self as usize].1
    }

    /// What it names from the schema.
    pub fn symbol_space(self) -> Option<SymbolSpace> {
        GLOBAL_AXES.iter().find(|(axis, _)| *axis == self).map(|&(_, space)| space)
    }

    /// The components on this axis from any of `sources`, each once.
    pub fn follow_all(self, schema: &Components, sources: &[Component]) -> Vec<Component> {
        match self {
            // One search for all the sources keeps the time linear.
            Axis::Component => closure(sources, |from| children(schema, from)),
            _ => distinct(sources.iter().flat_map(|from| self.follow(schema, from))),
        }
    }

    /// The components on this axis from one.
    pub fn follow(self, schema: &Components, from: &Component) -> Vec<Component> {
        use Component as C;
        let attribute_uses =
            || attributes(schema, from).into_iter().flat_map(|set| set.uses.iter());
        let terms_like =
            |wanted: fn(&Term) -> bool| all(terms(schema, from).into_iter().filter(wanted));
        match (self, from) {
            (Axis::Current, _) => vec![from.clone()],
            (Axis::Component, _) => self.follow_all(schema, std::slice::from_ref(from)),
            (Axis::Annotation, _) => (0..from.annotations(schema).len())
                .map(|index| C::Annotation(Box::new(from.clone()), index))
                .collect(),
            (_, C::Schema) => self.symbol_space().map_or_else(Vec::new, |it| globals(schema, it)),
            (Axis::Element, _) => terms_like(|term| matches!(term, Term::Element(_))),
            (Axis::Model, _) => terms_like(|term| matches!(term, Term::Group(_))),
            (Axis::Any, _) => terms_like(|term| matches!(term, Term::Wildcard(_))),
            (Axis::Particle, &C::ModelGroup(id)) => {
                (0..schema[id].particles.len()).map(|index| C::Particle(id, index)).collect()
            }
            (Axis::Attribute, &C::AttributeUse(id)) => all([schema[id].declaration]),
            (Axis::Attribute, _) => all(attribute_uses().map(|&id| schema[id].declaration)),
            (Axis::AttributeUse, _) => all(attribute_uses().copied()),
            (Axis::AnyAttribute, _) => all(attributes(schema, from).and_then(|set| set.wildcard)),
            (_, &C::Type(id)) => self.follow_from_type(schema, id),
            (Axis::Type, _) => all(type_definition(schema, from)),
            (Axis::Scope, C::Element(_) | C::Attribute(_)) => {
                all(Some(from.owner(schema)).filter(|owner| *owner != C::Schema))
            }
            (Axis::Constraint, &C::Element(id)) => all(schema[id].constraints.iter().copied()),
            (Axis::SubstitutionGroup, &C::Element(id)) => all(schema[id].heads.iter().copied()),
            (Axis::Alternative, &C::Element(id)) => {
                (0..schema[id].alternatives.len()).map(|index| C::Alternative(id, index)).collect()
            }
            (Axis::Key, &C::Constraint(id)) => all(schema[id].refer),
            (Axis::Assertion, &C::Facet(ty, FacetKind::Assertion)) => all(assertions(schema, ty)),
            _ => Vec::new(),
        }
    }

    fn follow_from_type(self, schema: &Components, id: TypeId) -> Vec<Component> {
        let ty = &schema[id];
        let simple = ty.simple().map(|simple| (&simple.variety, simple.datatype.builtin));
        match (self, simple) {
            (Axis::BaseType, _) => all([ty.base]),
            (Axis::Assertion, _) => all(assertions(schema, id)),
            (Axis::Context, _) if schema.version >= XsdVersion::V1_1 => match ty.parent {
                Parent::Schema => Vec::new(),
                Parent::Alternative(element, _) => all([element]),
                parent => all([parent]),
            },
            (Axis::Type, None) => all(schema.text_type(id)),
            (Axis::ItemType, Some((Variety::List(item), _))) => all([*item]),
            (Axis::MemberType, Some((Variety::Union(members), _))) => all(members.iter().copied()),
            (Axis::PrimitiveType, Some((Variety::Atomic, builtin))) if !builtin.is_special() => {
                all([TypeId::builtin(builtin.primitive())])
            }
            (Axis::Facet, Some((_, builtin))) if !(id.is_builtin() && builtin.is_special()) => {
                let fundamental = FUNDAMENTAL_FACETS.map(|it| Component::FundamentalFacet(id, it));
                facets(schema, id).into_iter().chain(fundamental).collect()
            }
            _ => Vec::new(),
        }
    }
}

pub(crate) fn global(schema: &Components, space: SymbolSpace, name: NameId) -> Option<Component> {
    let index = schema.globals.get(space, name)?;
    Some(match space {
        SymbolSpace::Type => TypeId(index).into(),
        SymbolSpace::Element => ElementId(index).into(),
        SymbolSpace::Attribute => AttributeId(index).into(),
        SymbolSpace::Group => GroupId(index).into(),
        SymbolSpace::AttributeGroup => AttributeGroupId(index).into(),
        SymbolSpace::Notation => NotationId(index).into(),
        SymbolSpace::IdentityConstraint => ConstraintId(index).into(),
    })
}

/// In the order written, and then the built-in ones.
fn globals(schema: &Components, space: SymbolSpace) -> Vec<Component> {
    let mut names = schema.globals.names(space);
    names.sort_by_key(|&name| schema.globals.get(space, name));
    let mut found = all(names.into_iter().filter_map(|name| global(schema, space, name)));
    found.sort_by_cached_key(|component| component.spans(schema).0);
    found
}

/// The {type definition} arc.
fn type_definition(schema: &Components, from: &Component) -> Option<TypeId> {
    match *from {
        Component::Element(id) => Some(schema[id].ty),
        Component::Attribute(id) => Some(schema[id].ty),
        Component::Alternative(id, index) => Some(schema[id].alternatives[index].ty),
        _ => None,
    }
}

/// The `term` accessor.
fn terms(schema: &Components, from: &Component) -> Vec<Term> {
    match *from {
        Component::Type(id) => schema[id].element_content().map_or_else(Vec::new, |content| {
            let open = content.open.map(|open| Term::Wildcard(open.wildcard));
            [content.particle.term].into_iter().chain(open).collect()
        }),
        Component::Group(id) => vec![Term::Group(schema[id].model)],
        Component::ModelGroup(id) => schema[id].particles.iter().map(|it| it.term).collect(),
        Component::Particle(id, index) => vec![schema[id].particles[index].term],
        _ => Vec::new(),
    }
}

fn attributes<'a>(schema: &'a Components, from: &Component) -> Option<&'a AttributeSet> {
    match *from {
        Component::Type(id) => Some(&schema[id].complex()?.attributes),
        Component::AttributeGroup(id) => Some(&schema[id].attributes),
        _ => None,
    }
}

pub(crate) fn assertions(schema: &Components, ty: TypeId) -> Vec<AssertionId> {
    let facets = schema[ty].simple().into_iter().flat_map(|it| &it.datatype.facets.assertions);
    let asserts = schema[ty].complex().into_iter().flat_map(|complex| &complex.assertions);
    facets.map(|facet| AssertionId(facet.value.id)).chain(asserts.copied()).collect()
}

/// The constraining facets in effect. Of several patterns or assertions, the latest stands for all.
fn facets(schema: &Components, ty: TypeId) -> Vec<Component> {
    let Some(simple) = schema[ty].simple() else { return Vec::new() };
    let datatype = &simple.datatype;
    let builtin_pattern = PATTERNED.iter().rfind(|&&it| datatype.builtin.derives_from(it));
    let latest = |kind| {
        let stated = datatype.facets.stated().filter(|facet| facet.kind == kind).last();
        let implied = builtin_pattern.filter(|_| kind == FacetKind::Pattern);
        let tag = stated.map(|facet| facet.tag).or(implied.map(|&builtin| builtin as u32))?;
        Some(Component::Facet(TypeId(tag), kind))
    };
    FacetKind::all().filter_map(latest).collect()
}

/// The `component-children` accessor, but for the schema `component-linked`.
fn children(schema: &Components, from: &Component) -> Vec<Component> {
    let along = |axes: &[Axis]| axes.iter().flat_map(|axis| axis.follow(schema, from)).collect();
    match *from {
        Component::Schema => {
            along(&[&GLOBAL_AXES.map(|(axis, _)| axis)[..], &[Axis::Annotation]].concat())
        }
        Component::Type(id) if schema[id].simple().is_some() => facets(schema, id),
        Component::Type(_) => {
            [all(terms(schema, from)), along(&[Axis::Type, Axis::AttributeUse])].concat()
        }
        Component::AttributeUse(_) | Component::AttributeGroup(_) => along(&[Axis::Attribute]),
        _ => [all(terms(schema, from)), along(&[Axis::Type])].concat(),
    }
}

/// `sources`, and then the elided-component axis from them: what a `/` looks through.
pub(super) fn with_elided(schema: &Components, sources: &[Component]) -> Vec<Component> {
    let elided = closure(sources, |from| match type_definition(schema, from) {
        Some(ty) if schema[ty].complex().is_some() => all([ty]),
        _ => Axis::Model.follow(schema, from),
    });
    distinct(sources.iter().cloned().chain(elided))
}

/// Everything that one or more steps lead to, depth first. The graph may have cycles.
fn closure(sources: &[Component], step: impl Fn(&Component) -> Vec<Component>) -> Vec<Component> {
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    let mut pending: Vec<Component> = sources.iter().flat_map(&step).collect();
    pending.reverse();
    while let Some(next) = pending.pop() {
        if seen.insert(next.clone()) {
            pending.extend(step(&next).into_iter().rev());
            found.push(next);
        }
    }
    found
}
