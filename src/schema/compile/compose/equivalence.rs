//! Whether two definitions say the same, whatever their syntax, layout and annotations.

use std::mem::discriminant;

use crate::limits::with_stack;
use crate::model::*;

pub(super) fn same_definition(a: &Component, b: &Component) -> bool {
    same_construct(construct(a), construct(b))
}

fn construct(component: &Component) -> Construct<'_> {
    match component {
        Component::SimpleType(it) => Construct::SimpleType(it),
        Component::ComplexType(it) => Construct::ComplexType(it),
        Component::Element(it) => Construct::Element(it),
        Component::Attribute(it) => Construct::Attribute(it),
        Component::Group(it) => Construct::Group(it),
        Component::AttributeGroup(it) => Construct::AttributeGroup(it),
        Component::Notation(it) => Construct::Notation(it),
    }
}

fn same_construct(a: Construct, b: Construct) -> bool {
    discriminant(&a) == discriminant(&b)
        && properties(a) == properties(b)
        && with_stack(|| {
            let (ours, theirs) = (children(a), children(b));
            ours.len() == theirs.len()
                && ours.into_iter().zip(theirs).all(|(a, b)| same_construct(a, b))
        })
}

fn children(construct: Construct) -> Vec<Construct> {
    let mut children = Vec::new();
    construct.for_each_child(&mut |child| children.push(child));
    children.retain(|child| !matches!(child, Construct::Annotation(_)));
    children
}

/// One thing that a construct says, apart from the constructs in it.
#[derive(PartialEq)]
enum Property<'a> {
    Text(Option<&'a str>),
    /// A namespace and a local name.
    Name(Option<(&'a str, &'a str)>),
    Flag(Option<bool>),
    Keyword(&'static str),
    Methods(Option<Methods>),
    Occurs(&'a Occurs),
    Namespaces(&'a Namespaces),
}

fn text<'a>(text: impl Into<Option<&'a Text>>) -> Property<'a> {
    Property::Text(text.into().map(|it| &*it.value))
}

fn name<'a>(name: impl Into<Option<&'a QName>>) -> Property<'a> {
    Property::Name(name.into().map(|it| (&*it.namespace, &*it.local)))
}

fn flag<'a>(flag: impl Into<Option<bool>>) -> Property<'a> {
    Property::Flag(flag.into())
}

fn value(value: &Option<ValueConstraint>) -> [Property<'_>; 2] {
    [text(value.as_ref().map(|it| &it.text)), flag(value.as_ref().map(|it| it.fixed))]
}

fn form<'a>(form: Option<Form>) -> Property<'a> {
    Property::Text(form.map(Form::name))
}

fn occurrences(particles: &[Particle]) -> impl Iterator<Item = Property<'_>> {
    particles.iter().map(|it| Property::Occurs(&it.occurs))
}

fn properties(construct: Construct<'_>) -> Vec<Property<'_>> {
    use Property::{Keyword, Methods};
    let mut all = Vec::new();
    match construct {
        Construct::SimpleType(it) => all.extend([text(&it.name), Methods(it.final_)]),
        Construct::SimpleDerivation(it) => match &it.variety {
            Variety::Restriction { base, .. } => {
                all.extend([Keyword("restriction"), name(&base.name)])
            }
            Variety::List { item } => all.extend([Keyword("list"), name(&item.name)]),
            Variety::Union { named, .. } => all.extend(named.iter().map(name)),
        },
        Construct::Facet(it) => {
            all.extend([Keyword(it.kind.name()), text(&it.value), flag(it.fixed)]);
            all.push(text(&it.xpath_default_namespace));
        }
        Construct::ComplexType(it) => {
            all.extend([text(&it.name), Methods(it.block), Methods(it.final_)]);
            all.extend([it.is_abstract, it.mixed, it.no_default_attributes].map(flag));
            all.extend(occurrences(&it.particle));
        }
        Construct::ComplexDerivation(it) => {
            all.extend([Keyword(it.method.name()), name(&it.base), flag(it.simple.is_some())]);
        }
        Construct::OpenContent(it) => all.push(Keyword(it.mode.name())),
        Construct::Element(it) => {
            all.extend([
                text(&it.name),
                name(&it.ty.name),
                form(it.form),
                text(&it.target_namespace),
            ]);
            all.extend([
                flag(it.nillable),
                flag(it.is_abstract),
                Methods(it.block),
                Methods(it.final_),
            ]);
            all.extend(value(&it.value).into_iter().chain(it.substitutes.iter().map(name)));
        }
        Construct::Alternative(it) => {
            all.extend([text(&it.test), text(&it.xpath_default_namespace), name(&it.ty.name)]);
        }
        Construct::Attribute(it) => {
            all.extend([
                text(&it.name),
                name(&it.ty.name),
                form(it.form),
                text(&it.target_namespace),
            ]);
            all.extend([Keyword(it.usage.name()), flag(it.inheritable)]);
            all.extend(value(&it.value));
        }
        Construct::AttributeRef(it) => {
            all.extend([name(&it.target), Keyword(it.usage.name()), flag(it.inheritable)]);
            all.extend(value(&it.value));
        }
        Construct::Reference(space, it) => all.extend([Keyword(space.noun()), name(&it.target)]),
        Construct::AttributeGroup(AttributeGroup { name, .. })
        | Construct::Group(Group { name, .. }) => {
            all.push(text(name));
        }
        Construct::ModelGroup(it) => {
            all.push(Keyword(it.compositor.name()));
            all.extend(occurrences(&it.particles));
        }
        Construct::Wildcard(it) => {
            all.extend([Keyword(it.process.name()), Property::Namespaces(&it.namespaces)]);
            all.extend(it.not_names.iter().flatten().map(|excluded| match excluded {
                ExcludedName::Name(it) => name(it),
                ExcludedName::Defined => Keyword("##defined"),
                ExcludedName::DefinedSibling => Keyword("##definedSibling"),
            }));
        }
        Construct::Notation(it) => all.extend([text(&it.name), text(&it.public), text(&it.system)]),
        Construct::IdentityConstraint(it) => {
            all.push(Keyword(it.kind.name()));
            match &it.body {
                ConstraintBody::Ref(target) => all.push(name(target)),
                ConstraintBody::Defined(it) => all.extend([text(&it.name), name(&it.refer)]),
            }
        }
        Construct::Expression(Expression { xpath, .. }) => {
            all.extend([text(&xpath.text), text(&xpath.default_namespace)]);
        }
        // `Content` has all its properties in its one child. The others are in no definition.
        Construct::Content(_)
        | Construct::Document(_)
        | Construct::Annotation(_)
        | Construct::Note(_)
        | Construct::Inclusion(_)
        | Construct::Import(_) => {}
    }
    all
}
