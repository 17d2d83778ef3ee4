//! Which declaration and type govern an element (`cvc-assess-elt`, `cvc-elt`, `cvc-type`).

use super::{Name, known_name};
use crate::datatype::Builtin;
use crate::diagnostic::Fault;
use crate::model::{Methods, Process};
use crate::names::{NamespaceId, XsdVersion, is_space, split_qname};
use crate::schema::content::{self, ChildName, ContentModel, Match, State};
use crate::schema::{self, Components, ElementId, TypeId, TypeKind, ValueConstraint, WildcardId};
use crate::validate::environment::Environment;

/// What becomes of a child in its parent.
pub(in crate::validate) enum Placement<'s> {
    Attributed(Attribution),
    /// The content model does not take it here.
    Unexpected(&'s ContentModel),
    /// The parent may have no children at all.
    NoChildren,
    Limit(Fault),
}

/// What an element's place in the document says about how to assess it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::validate) enum Attribution {
    Declaration(ElementId),
    /// It has the global declaration of its name, if there is one.
    ByName {
        strictness: Strictness,
        /// The type that its parent's type gives to elements of its name, in XSD 1.1.
        local_type: Option<TypeId>,
    },
    /// The user has stipulated its type.
    Type(TypeId),
    Skipped,
}

/// Whether an element must have a declaration or a type, and why.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::validate) enum Strictness {
    Lax,
    Root,
    StrictWildcard(WildcardId),
}

/// What an element's own attributes say about how to assess it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::validate) struct Instance {
    pub xsi_type: XsiType,
    pub xsi_nil: Option<bool>,
    /// The type that its declaration's alternatives select, once they have been asked.
    pub selected: Option<TypeId>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::validate) enum XsiType {
    #[default]
    Absent,
    Unresolved,
    Names(TypeId),
}

pub(in crate::validate) enum Governance {
    Valid(Governing),
    /// With what to go on with, which is to skip the element if there is no telling.
    Invalid(Governing, Vec<ElementViolation>),
    /// Ask again, with the type that this declaration's alternatives select.
    Conditional(ElementId),
}

#[derive(Clone, Copy, Debug)]
pub(in crate::validate) enum ElementViolation {
    Undeclared(Strictness),
    Abstract(ElementId),
    UnresolvedType(Option<ElementId>),
    NotSubstitutable {
        element: Option<ElementId>,
        named: TypeId,
        selected: TypeId,
    },
    /// XSD 1.1's `cvc-complex-type`, clause 5: what a wildcard lets in must agree with what the
    /// parent's type declares under the same name.
    Inconsistent {
        ty: TypeId,
        local_type: TypeId,
    },
    AbstractType(TypeId),
    ErrorType(Option<ElementId>),
    NotNillable(ElementId),
    NilButFixed(ElementId),
}

/// What an element is validated against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Governing {
    pub declaration: Option<ElementId>,
    /// `xs:anyType` for an element that has no type.
    pub ty: TypeId,
    pub content: Content,
    /// Whether the declaration has a default or fixed value.
    pub has_value_constraint: bool,
    /// Whether no particle gave it a declaration: it is a root, or a wildcard took it.
    pub is_by_name: bool,
}

/// What an element may contain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Content {
    ElementOnly,
    Mixed,
    /// A value of this simple type.
    Simple(TypeId),
    Empty,
    /// Nothing, as it has `xsi:nil="true"`.
    Nil,
    /// Anything, as it is not assessed.
    Skipped,
}

impl Attribution {
    pub const ROOT: Attribution =
        Attribution::ByName { strictness: Strictness::Root, local_type: None };
}

impl Instance {
    /// Whether an attribute is `xsi:type` or `xsi:nil`.
    #[inline]
    pub fn depends_on(name: Name<'_>) -> bool {
        name.known.namespace == Some(NamespaceId::XSI) && matches!(name.local, "type" | "nil")
    }

    /// Takes note of an attribute. A value that is no boolean is reported with the attributes.
    #[inline]
    pub fn read(&mut self, env: Environment<'_>, name: Name<'_>, value: &str) {
        if !Instance::depends_on(name) {
            return;
        }
        let value = value.trim_matches(is_space);
        match name.local {
            "nil" => self.xsi_nil = Some(matches!(value, "true" | "1")),
            _ => self.xsi_type = named_type(env, value).map_or(XsiType::Unresolved, XsiType::Names),
        }
    }
}

/// `cvc-resolve-instance`
fn named_type(env: Environment<'_>, qname: &str) -> Option<TypeId> {
    let (prefix, local) = split_qname(qname)?;
    let name = known_name(env.schema, env.prefixes.resolve(prefix)?, local).name?;
    env.schema.globals.types.get(&name).copied()
}

impl Governing {
    pub(in crate::validate) const SKIPPED: Governing = Governing {
        declaration: None,
        ty: TypeId::ANY,
        content: Content::Skipped,
        has_value_constraint: false,
        is_by_name: true,
    };

    fn new(schema: &Components, declaration: Option<ElementId>, ty: TypeId) -> Governing {
        let content = match &schema[ty].kind {
            TypeKind::Simple(_) => Content::Simple(ty),
            TypeKind::Complex(complex) => match &complex.content {
                schema::Content::Empty => Content::Empty,
                schema::Content::Simple(simple) => Content::Simple(*simple),
                schema::Content::Elements(content) if content.mixed => Content::Mixed,
                schema::Content::Elements(_) => Content::ElementOnly,
            },
        };
        let has_value_constraint = declaration.is_some_and(|id| schema[id].value.is_some());
        Governing { declaration, ty, content, has_value_constraint, is_by_name: false }
    }

    pub fn value_constraint(self, schema: &Components) -> Option<&ValueConstraint> {
        schema[self.declaration.filter(|_| self.has_value_constraint)?].value.as_deref()
    }

    /// The model that its children follow, if it may have children and they are assessed.
    pub fn model(self, schema: &Components) -> Option<&ContentModel> {
        match self.content {
            Content::ElementOnly | Content::Mixed => content::model(schema, self.ty),
            Content::Simple(_) | Content::Empty | Content::Nil | Content::Skipped => None,
        }
    }

    /// The state before its first child.
    pub(in crate::validate) fn start(self, schema: &Components) -> State {
        self.model(schema).map(ContentModel::start).unwrap_or_default()
    }

    /// Whether the children that led to `state` are all that it needs.
    pub fn can_end(self, schema: &Components, state: &State) -> bool {
        self.model(schema).is_none_or(|model| model.can_end(state))
    }
}

/// Takes the next child of an element. `state` moves on only if the child is attributed.
pub(in crate::validate) fn place_child<'s>(
    schema: &'s Components,
    parent: Governing,
    state: &mut State,
    child: ChildName,
) -> Placement<'s> {
    match parent.model(schema).map(|model| (model, model.step(schema, state, child))) {
        Some((_, Ok(Some(matched)))) => {
            Placement::Attributed(attribution(schema, parent.ty, child, matched))
        }
        Some((model, Ok(None))) => Placement::Unexpected(model),
        Some((_, Err(limit))) => Placement::Limit(limit),
        None if parent.content == Content::Skipped => Placement::Attributed(Attribution::Skipped),
        None => Placement::NoChildren,
    }
}

/// How a child of an element of type `parent` is to be assessed, given what it matched.
pub(in crate::validate) fn attribution(
    schema: &Components,
    parent: TypeId,
    child: ChildName,
    matched: Match,
) -> Attribution {
    let wildcard = match matched {
        Match::Element(element) => return Attribution::Declaration(element),
        Match::Wildcard(wildcard) => wildcard,
    };
    let strictness = match schema[wildcard].process {
        Process::Skip => return Attribution::Skipped,
        Process::Lax => Strictness::Lax,
        Process::Strict => Strictness::StrictWildcard(wildcard),
    };
    let name = child.name.filter(|_| schema.version >= XsdVersion::V1_1);
    let declared = |ty| content::model(schema, ty)?.declared(name?);
    let local_type = schema.ancestry(parent).find_map(declared).map(|element| schema[element].ty);
    Attribution::ByName { strictness, local_type }
}

/// Finds the governing declaration and type.
pub(in crate::validate) fn govern(
    schema: &Components,
    name: ChildName,
    attribution: Attribution,
    Instance { xsi_type, xsi_nil, selected }: Instance,
) -> Governance {
    use ElementViolation as V;
    let (element, strictness, local_type) = match attribution {
        Attribution::Declaration(element) => (Some(element), Strictness::Lax, None),
        Attribution::ByName { strictness, local_type } => {
            let global = name.name.and_then(|name| schema.globals.elements.get(&name));
            (global.copied(), strictness, local_type)
        }
        Attribution::Type(_) => (None, Strictness::Root, None),
        Attribution::Skipped => return Governance::Valid(Governing::SKIPPED),
    };
    let give_up = |mut violations: Vec<V>, last| {
        violations.push(last);
        Governance::Invalid(Governing::SKIPPED, violations)
    };
    let stipulated = if let Attribution::Type(ty) = attribution { Some(ty) } else { None };
    let mut violations = Vec::new();
    let selected = match element.map(|id| (id, &schema[id])) {
        Some((id, declaration)) if declaration.is_abstract => {
            return give_up(violations, V::Abstract(id));
        }
        Some((_, declaration)) if declaration.alternatives.is_empty() => Some(declaration.ty),
        Some((id, _)) if selected.is_none() => return Governance::Conditional(id),
        Some(_) => selected,
        None => stipulated.or(local_type),
    };
    let ty = match (xsi_type, selected) {
        (XsiType::Unresolved, _) => return give_up(violations, V::UnresolvedType(element)),
        (XsiType::Names(named), _) => {
            if let Some(selected) = selected.filter(|_| element.is_some() || stipulated.is_some()) {
                let by_element = element.map_or(Methods::NONE, |id| schema[id].block);
                let blocked = by_element.union(prohibited_substitutions(schema, selected));
                if !schema.derives(named, selected, blocked) {
                    violations.push(V::NotSubstitutable { element, named, selected });
                }
            }
            named
        }
        (XsiType::Absent, Some(selected)) => selected,
        (XsiType::Absent, None) if strictness == Strictness::Lax => TypeId::ANY,
        (XsiType::Absent, None) => return give_up(violations, V::Undeclared(strictness)),
    };
    if let Some(local_type) = local_type.filter(|&it| !schema.derives(ty, it, Methods::NONE)) {
        violations.push(V::Inconsistent { ty, local_type });
    }
    if schema[ty].complex().is_some_and(|complex| complex.is_abstract) {
        return give_up(violations, V::AbstractType(ty));
    } else if ty == TypeId::builtin(Builtin::Error) {
        return give_up(violations, V::ErrorType(element));
    }
    let mut governing = Governing::new(schema, element, ty);
    governing.is_by_name = !matches!(attribution, Attribution::Declaration(_));
    if let (Some(element), Some(is_nil)) = (element, xsi_nil) {
        if !schema[element].nillable {
            violations.push(V::NotNillable(element));
        } else if is_nil && governing.value_constraint(schema).is_some_and(|value| value.fixed) {
            violations.push(V::NilButFixed(element));
        }
        if is_nil {
            (governing.content, governing.has_value_constraint) = (Content::Nil, false);
        }
    }
    match violations.is_empty() {
        true => Governance::Valid(governing),
        false => Governance::Invalid(governing, violations),
    }
}

pub(in crate::validate) fn prohibited_substitutions(schema: &Components, ty: TypeId) -> Methods {
    schema[ty].complex().map_or(Methods::NONE, |complex| complex.block)
}
