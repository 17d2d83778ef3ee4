//! Walking a document, to read it or to change it.

use std::sync::Arc;

use super::*;
use crate::limits::with_stack;

/// Declares a borrowed view of any construct, once shared and once mutable.
macro_rules! construct_views {
    ($(#[$attribute:meta])* $View:ident, $open_arc:path, $borrow:lifetime $(, $mut:tt)?) => {
        $(#[$attribute])*
        pub(crate) enum $View<'a> {
            Document(&'a $($mut)? Document),
            Annotation(&'a $($mut)? Annotation),
            Note(&'a $($mut)? Note),
            Inclusion(&'a $($mut)? Inclusion),
            Import(&'a $($mut)? Import),
            /// The default one too.
            OpenContent(&'a $($mut)? OpenContent),
            SimpleType(&'a $($mut)? SimpleType),
            SimpleDerivation(&'a $($mut)? SimpleDerivation),
            Facet(&'a $($mut)? Facet),
            ComplexType(&'a $($mut)? ComplexType),
            /// A `simpleContent` or `complexContent`.
            Content(&'a $($mut)? ComplexDerivation),
            /// The `restriction` or `extension` in one. Particles and attributes are the type's.
            ComplexDerivation(&'a $($mut)? ComplexDerivation),
            Element(&'a $($mut)? Element),
            Alternative(&'a $($mut)? Alternative),
            Attribute(&'a $($mut)? Attribute),
            AttributeRef(&'a $($mut)? AttributeRef),
            /// To an element, a group or an attribute group.
            #[allow(dead_code, reason = "only the shared view is asked what it refers to")]
            Reference(SymbolSpace, &'a $($mut)? Reference),
            AttributeGroup(&'a $($mut)? AttributeGroup),
            Group(&'a $($mut)? Group),
            ModelGroup(&'a $($mut)? ModelGroup),
            Wildcard(&'a $($mut)? Wildcard),
            Notation(&'a $($mut)? Notation),
            IdentityConstraint(&'a $($mut)? IdentityConstraint),
            Expression(&'a $($mut)? Expression),
        }

        construct_views!(@from $View, [$($mut)?], Document Note OpenContent SimpleType SimpleDerivation
            Facet Alternative ModelGroup Wildcard IdentityConstraint Expression);

        impl<'a> From<&'a $($mut)? Arc<Annotation>> for $View<'a> {
            fn from(annotation: &'a $($mut)? Arc<Annotation>) -> Self {
                Self::Annotation($open_arc(annotation))
            }
        }

        impl<'a> From<&'a $($mut)? Box<ComplexDerivation>> for $View<'a> {
            fn from(derivation: &'a $($mut)? Box<ComplexDerivation>) -> Self {
                Self::Content(derivation)
            }
        }

        impl<'a> From<&'a $($mut)? Item> for $View<'a> {
            fn from(item: &'a $($mut)? Item) -> Self {
                match item {
                    Item::Annotation(it) => it.into(),
                    Item::Inclusion(it) => Self::Inclusion(it),
                    Item::Import(it) => Self::Import(it),
                    Item::DefaultOpenContent(it) => Self::OpenContent(&$($mut)? it.content),
                    Item::Component(Component::SimpleType(it)) => Self::SimpleType(it),
                    Item::Component(Component::ComplexType(it)) => Self::ComplexType(it),
                    Item::Component(Component::Element(it)) => Self::Element(it),
                    Item::Component(Component::Attribute(it)) => Self::Attribute(it),
                    Item::Component(Component::Group(it)) => Self::Group(it),
                    Item::Component(Component::AttributeGroup(it)) => Self::AttributeGroup(it),
                    Item::Component(Component::Notation(it)) => Self::Notation(it),
                }
            }
        }

        impl<'a> From<&'a $($mut)? Particle> for $View<'a> {
            fn from(particle: &'a $($mut)? Particle) -> Self {
                match &$($mut)? particle.term {
                    Term::Element(it) => Self::Element(it),
                    Term::ElementRef(it) => Self::Reference(SymbolSpace::Element, it),
                    Term::Group(it) => Self::ModelGroup(it),
                    Term::GroupRef(it) => Self::Reference(SymbolSpace::Group, it),
                    Term::Any(it) => Self::Wildcard(it),
                }
            }
        }

        impl<'a> From<&'a $($mut)? AttributeItem> for $View<'a> {
            fn from(item: &'a $($mut)? AttributeItem) -> Self {
                match item {
                    AttributeItem::Local(it) => Self::Attribute(it),
                    AttributeItem::Ref(it) => Self::AttributeRef(it),
                    AttributeItem::Group(it) => Self::Reference(SymbolSpace::AttributeGroup, it),
                }
            }
        }

        impl<'a> From<&'a $($mut)? AnonymousType> for $View<'a> {
            fn from(ty: &'a $($mut)? AnonymousType) -> Self {
                match ty {
                    AnonymousType::Simple(it) => Self::SimpleType(it),
                    AnonymousType::Complex(it) => Self::ComplexType(it),
                }
            }
        }

        impl<'a> $View<'a> {
            pub fn meta(&$($mut)? self) -> &$borrow $($mut)? Meta {
                match self {
                    Self::Document(Document { meta, .. })
                    | Self::Annotation(Annotation { meta, .. })
                    | Self::Note(Note { meta, .. })
                    | Self::Inclusion(Inclusion { meta, .. })
                    | Self::Import(Import { meta, .. })
                    | Self::OpenContent(OpenContent { meta, .. })
                    | Self::SimpleType(SimpleType { meta, .. })
                    | Self::SimpleDerivation(SimpleDerivation { meta, .. })
                    | Self::Facet(Facet { meta, .. })
                    | Self::ComplexType(ComplexType { meta, .. })
                    | Self::Content(ComplexDerivation { content_meta: meta, .. })
                    | Self::ComplexDerivation(ComplexDerivation { meta, .. })
                    | Self::Element(Element { meta, .. })
                    | Self::Alternative(Alternative { meta, .. })
                    | Self::Attribute(Attribute { meta, .. })
                    | Self::AttributeRef(AttributeRef { meta, .. })
                    | Self::Reference(_, Reference { meta, .. })
                    | Self::AttributeGroup(AttributeGroup { meta, .. })
                    | Self::Group(Group { meta, .. })
                    | Self::ModelGroup(ModelGroup { meta, .. })
                    | Self::Wildcard(Wildcard { meta, .. })
                    | Self::Notation(Notation { meta, .. })
                    | Self::IdentityConstraint(IdentityConstraint { meta, .. })
                    | Self::Expression(Expression { meta, .. }) => meta,
                }
            }

            /// Visits this construct and then all that is in it, in the order of the XML syntax.
            pub fn walk(self, visit: &mut dyn FnMut(&$($mut)? Self)) {
                let $($mut)? node = self;
                visit(&$($mut)? node);
                with_stack(|| node.for_each_child(&mut |child| child.walk(visit)));
            }

            /// Visits the constructs directly in this one, its annotation first.
            pub fn for_each_child(self, visit: &mut dyn FnMut(Self)) {
                match self {
                    Self::Document(it) => each!(visit, &$($mut)? it.items),
                    Self::Annotation(it) => each!(visit, &$($mut)? it.notes),
                    Self::Note(_) => {}
                    Self::Inclusion(Inclusion { meta, items, .. }) => {
                        each!(visit, &$($mut)? meta.annotation, items);
                    }
                    Self::Import(Import { meta, .. })
                    | Self::Facet(Facet { meta, .. })
                    | Self::AttributeRef(AttributeRef { meta, .. })
                    | Self::Reference(_, Reference { meta, .. })
                    | Self::Wildcard(Wildcard { meta, .. })
                    | Self::Notation(Notation { meta, .. })
                    | Self::Expression(Expression { meta, .. }) => {
                        each!(visit, &$($mut)? meta.annotation);
                    }
                    Self::OpenContent(OpenContent { meta, wildcard, .. }) => {
                        each!(visit, &$($mut)? meta.annotation, wildcard);
                    }
                    Self::SimpleType(SimpleType { meta, derivation, .. }) => {
                        each!(visit, &$($mut)? meta.annotation, derivation);
                    }
                    Self::SimpleDerivation(SimpleDerivation { meta, variety }) => {
                        each!(visit, &$($mut)? meta.annotation);
                        match variety {
                            Variety::Restriction { base, facets } => {
                                each!(visit, &$($mut)? base.inline, facets);
                            }
                            Variety::List { item: SimpleTypeUse { inline, .. } }
                            | Variety::Union { inline, .. } => each!(visit, inline),
                        }
                    }
                    Self::ComplexType(it) => {
                        let ComplexType { meta, derivation, open_content, particle, .. } = it;
                        let Attributes { items, wildcard } = &$($mut)? it.attributes;
                        each!(visit, &$($mut)? meta.annotation, derivation, open_content, particle);
                        each!(visit, items, wildcard, &$($mut)? it.asserts);
                    }
                    Self::Content(it) => {
                        // Two nodes share this construct, so the annotations of both go below.
                        visit(Self::ComplexDerivation(it));
                    }
                    Self::ComplexDerivation(ComplexDerivation { content_meta, meta, simple, .. }) => {
                        each!(visit, &$($mut)? content_meta.annotation, &$($mut)? meta.annotation);
                        if let Some(SimpleContent { inline, facets }) = simple {
                            each!(visit, inline, facets);
                        }
                    }
                    Self::Element(Element { meta, ty, alternatives, constraints, .. }) => {
                        each!(visit, &$($mut)? meta.annotation, &$($mut)? ty.inline);
                        each!(visit, alternatives, constraints);
                    }
                    Self::Alternative(Alternative { meta, ty, .. }) => {
                        each!(visit, &$($mut)? meta.annotation, &$($mut)? ty.inline);
                    }
                    Self::Attribute(Attribute { meta, ty, .. }) => {
                        each!(visit, &$($mut)? meta.annotation, &$($mut)? ty.inline);
                    }
                    Self::AttributeGroup(AttributeGroup { meta, attributes, .. }) => {
                        let Attributes { items, wildcard } = attributes;
                        each!(visit, &$($mut)? meta.annotation, items, wildcard);
                    }
                    Self::Group(Group { meta, model, .. }) => {
                        each!(visit, &$($mut)? meta.annotation, model);
                    }
                    Self::ModelGroup(ModelGroup { meta, particles, .. }) => {
                        each!(visit, &$($mut)? meta.annotation, particles);
                    }
                    Self::IdentityConstraint(IdentityConstraint { meta, body, .. }) => {
                        each!(visit, &$($mut)? meta.annotation);
                        if let ConstraintBody::Defined(it) = body {
                            each!(visit, [&$($mut)? it.selector], &$($mut)? it.fields);
                        }
                    }
                }
            }
        }
    };
    (@from $View:ident, $mutability:tt, $($Construct:ident)*) => {
        $(construct_views!(@from_one $View, $mutability, $Construct);)*
    };
    (@from_one $View:ident, [$($mut:tt)?], $Construct:ident) => {
        impl<'a> From<&'a $($mut)? $Construct> for $View<'a> {
            fn from(construct: &'a $($mut)? $Construct) -> Self {
                Self::$Construct(construct)
            }
        }
    };
}

/// Visits each member of some lists and options.
macro_rules! each {
    ($visit:ident, $($members:expr),+) => {{
        $($members.into_iter().for_each(|member| $visit(member.into()));)+
    }};
}

construct_views! {
    /// Any construct: whatever is an element in the XML syntax.
    #[derive(Clone, Copy, Debug)]
    Construct, Arc::as_ref, 'a
}

construct_views! {
    /// Any construct, to be changed.
    ConstructMut, Arc::make_mut, '_, mut
}

impl Document {
    /// Visits every construct, each before those in it.
    pub fn walk<'a>(&'a self, mut visit: impl FnMut(Construct<'a>)) {
        Construct::Document(self).walk(&mut |node| visit(*node));
    }

    /// As `walk`. What `visit` takes out of a construct is not visited.
    pub fn walk_mut(&mut self, mut visit: impl FnMut(&mut ConstructMut<'_>)) {
        ConstructMut::Document(self).walk(&mut visit);
    }

    /// Takes out annotations, comments and processing instructions.
    pub fn strip_annotations(&mut self) {
        self.epilog.clear();
        self.walk_mut(|node| {
            if let ConstructMut::Document(Document { items, meta, .. })
            | ConstructMut::Inclusion(Inclusion { items, meta, .. }) = node
            {
                for item in items.extract_if(.., |item| matches!(item, Item::Annotation(_))) {
                    meta.trailing.extend_from_slice(&Construct::from(&item).meta().leading);
                }
            }
            let meta = node.meta();
            meta.annotation = None;
            for asides in [&mut meta.leading, &mut meta.trailing] {
                asides.retain(|aside| matches!(aside, Aside::Unknown(_)));
            }
        });
    }
}
