//! Taking out the constructs that `vc:` attributes exclude.

use super::condition::{all_hold, includes};
use crate::diagnostic::{Fault, Span};
use crate::model::*;
use crate::names::XsdVersion;

/// Afterwards each [`Versions`] holds at most one, and one where it can't be empty.
pub(super) fn prune(document: &mut Document, version: XsdVersion) -> Vec<Fault> {
    if !includes(&document.meta, version) {
        let meta = Meta { span: document.meta.span, head: document.meta.head, ..Meta::default() };
        let target_namespace = document.target_namespace.take();
        *document = Document { meta, target_namespace, ..Document::default() };
    }
    let mut pruner = Pruner { version, faults: Vec::new() };
    document.walk_mut(|node| pruner.node(node));
    pruner.faults
}

struct Pruner {
    version: XsdVersion,
    faults: Vec<Fault>,
}

impl Pruner {
    /// Prunes the children of `node`.
    fn node(&mut self, node: &mut ConstructMut) {
        let meta = node.meta();
        self.optional(&mut meta.annotation);
        self.unknown_markup(&meta.trailing);
        let head = meta.head;
        match node {
            ConstructMut::Document(Document { items, .. })
            | ConstructMut::Inclusion(Inclusion { items, .. }) => self.items(items),
            ConstructMut::Annotation(it) => self.many(&mut it.notes),
            ConstructMut::OpenContent(it) => self.optional(&mut it.wildcard),
            ConstructMut::SimpleType(it) => {
                self.exactly_one(
                    &mut it.derivation,
                    "derivation",
                    head,
                    SimpleDerivation::placeholder,
                );
            }
            ConstructMut::SimpleDerivation(it) => match &mut it.variety {
                Variety::Restriction { base, facets } => self.simple(&mut base.inline, facets),
                Variety::List { item } => self.at_most_one(&mut item.inline, "type"),
                Variety::Union { inline, .. } => self.many(inline),
            },
            ConstructMut::ComplexType(it) => self.complex_type(it),
            ConstructMut::ComplexDerivation(ComplexDerivation { simple: Some(it), .. }) => {
                self.simple(&mut it.inline, &mut it.facets);
            }
            ConstructMut::Element(it) => {
                self.at_most_one(&mut it.ty.inline, "type");
                self.many(&mut it.alternatives);
                self.many(&mut it.constraints);
            }
            ConstructMut::Alternative(it) => self.at_most_one(&mut it.ty.inline, "type"),
            ConstructMut::Attribute(it) => self.at_most_one(&mut it.ty.inline, "type"),
            ConstructMut::AttributeGroup(it) => self.attributes(&mut it.attributes),
            ConstructMut::Group(it) => {
                self.exactly_one(&mut it.model, "model group", head, ModelGroup::placeholder);
            }
            ConstructMut::ModelGroup(it) => self.many(&mut it.particles),
            ConstructMut::IdentityConstraint(IdentityConstraint {
                body: ConstraintBody::Defined(it),
                ..
            }) => {
                self.many(&mut it.fields);
                if !self.counts(&it.selector.meta) {
                    self.none_left("selector", head);
                } else if it.fields.is_empty() {
                    self.none_left("field", head);
                }
            }
            _ => {}
        }
    }

    fn items(&mut self, items: &mut Vec<Item>) {
        self.many(items);
        let is_default = |item: &&Item| matches!(item, Item::DefaultOpenContent(_));
        let mut defaults =
            items.iter().filter(is_default).map(|it| Construct::from(it).meta().head);
        if let (Some(first), Some(second)) = (defaults.next(), defaults.next()) {
            self.more_than_one("default open content", first, second);
        }
    }

    fn simple(&mut self, inline: &mut Versions<SimpleType>, facets: &mut Vec<Facet>) {
        self.at_most_one(inline, "type");
        self.many(facets);
    }

    fn complex_type(&mut self, ty: &mut ComplexType) {
        if let Some(derivation) = &ty.derivation {
            if !self.counts(&derivation.content_meta) {
                // All of the type's content stood inside what is excluded.
                (ty.derivation, ty.open_content, ty.particle, ty.attributes, ty.asserts) =
                    Default::default();
            } else if !self.counts(&derivation.meta) {
                self.none_left("derivation", derivation.content_meta.head);
            }
        }
        self.at_most_one(&mut ty.open_content, "open content");
        self.at_most_one(&mut ty.particle, "content model");
        self.attributes(&mut ty.attributes);
        self.many(&mut ty.asserts);
    }

    fn attributes(&mut self, attributes: &mut Attributes) {
        self.many(&mut attributes.items);
        self.at_most_one(&mut attributes.wildcard, "attribute wildcard");
    }

    /// Whether a construct counts. The markup before it is no part of it, and is checked anyway.
    fn counts(&mut self, meta: &Meta) -> bool {
        self.unknown_markup(&meta.leading);
        includes(meta, self.version)
    }

    fn unknown_markup(&mut self, asides: &[Aside]) {
        for aside in asides {
            if let Aside::Unknown(markup) = aside
                && all_hold(markup.conditions.iter(), &markup.scope, self.version)
            {
                self.faults.extend_from_slice(&markup.faults);
                if markup.faults.is_empty() {
                    let message = format!(
                        "this markup can't be read, and no `vc:` attribute excludes it from XSD {}",
                        self.version
                    );
                    self.faults.push(Fault::error("syntax", markup.xml.span, message));
                }
            }
        }
    }

    fn optional<T>(&mut self, member: &mut Option<T>)
    where
        for<'a> &'a T: Into<Construct<'a>>,
    {
        member.take_if(|member| !self.counts((&*member).into().meta()));
    }

    fn many<T>(&mut self, members: &mut Vec<T>)
    where
        for<'a> &'a T: Into<Construct<'a>>,
    {
        members.retain(|member| self.counts(member.into().meta()));
    }

    fn at_most_one<T>(&mut self, versions: &mut Versions<T>, noun: &str)
    where
        for<'a> &'a T: Into<Construct<'a>>,
    {
        self.many(versions);
        if let [first, second, ..] = &versions[..] {
            self.more_than_one(noun, first.into().meta().head, second.into().meta().head);
            versions.truncate(1);
        }
    }

    fn exactly_one<T>(
        &mut self,
        versions: &mut Versions<T>,
        noun: &str,
        owner: Span,
        stand_in: fn() -> T,
    ) where
        for<'a> &'a T: Into<Construct<'a>>,
    {
        self.at_most_one(versions, noun);
        if versions.is_empty() {
            self.none_left(noun, owner);
            versions.push(stand_in());
        }
    }

    fn more_than_one(&mut self, noun: &str, first: Span, second: Span) {
        let message =
            format!("there can be only one {noun} here, but two count under XSD {}", self.version);
        let fault =
            Fault::error("syntax", second, message).with_related(first, "the first is here");
        self.faults.push(fault.with_help("keep one, or choose between them with `vc:` attributes"));
    }

    fn none_left(&mut self, noun: &str, owner: Span) {
        let message = format!(
            "this needs a {noun}, but `vc:` attributes leave none under XSD {}",
            self.version
        );
        self.faults.push(Fault::error("syntax", owner, message));
    }
}
