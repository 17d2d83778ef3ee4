//! A definition respelt so that two which mean the same are printed the same: one set of
//! prefixes, one set of schema-wide defaults, and a set order where order means nothing.

use rustc_hash::FxHashSet;

use super::global_name::Side;
use super::prefixes::{Prefixes, respell_xpath};
use crate::datatype::{Data, Value};
use crate::diagnostic::Span;
use crate::model::{
    AttributeItem, Attributes, ComplexType, ConstraintBody, Construct, ConstructMut, Document,
    Element, ExcludedName, Facet, Form, Item, Meta, Method, Methods, NamespaceToken, Namespaces,
    QName, Reference, Text, ValueConstraint, Variety, Wildcard,
};
use crate::names::{FacetKind, Scope, ns, split_space};
use crate::schema::{Components, SchemaDocument};

/// The prefix of the target namespace in XPath, where none would mean no namespace.
const TARGET_PREFIX: &str = "tns";

pub(super) struct Normalizer<'a> {
    pub side: Side<'a>,
    /// Where the definition was written.
    pub document: &'a SchemaDocument,
    /// Whose defaults go without saying.
    pub convention: &'a Document,
    pub prefixes: &'a mut Prefixes,
    /// See [`qname_values`].
    pub qname_values: &'a FxHashSet<Span>,
}

/// Where the enumerations, defaults and fixed values are that hold QNames.
pub(super) fn qname_values(schema: &Components) -> FxHashSet<Span> {
    let has_qname =
        |value: &Value| value.atoms().iter().any(|it| matches!(it.data, Data::QName(_)));
    let values = (schema.elements.iter().map(|it| &it.1.value))
        .chain(schema.attributes.iter().map(|it| &it.1.value))
        .chain(schema.attribute_uses.iter().map(|it| &it.1.value));
    let values = values.flatten().filter(|it| it.value.as_ref().is_some_and(has_qname));
    let simple = schema.types.iter().filter_map(|(_, ty)| ty.simple()).filter(|it| {
        let listed =
            it.datatype.facets.enumeration.as_ref().filter(|_| !it.datatype.is_context_free());
        listed.is_some_and(|it| it.value.values.iter().any(|(_, value)| has_qname(value)))
    });
    let facets = simple.flat_map(|it| &it.facets).filter(|it| it.kind == FacetKind::Enumeration);
    values.map(|it| it.span).chain(facets.map(|it| it.origin.span)).collect()
}

impl<'a> Normalizer<'a> {
    pub fn apply(&mut self, item: &mut Item) {
        let top = Construct::from(&*item).meta().span;
        ConstructMut::from(&mut *item).walk(&mut |node| {
            let is_global = node.meta().span == top;
            self.node(node, is_global);
            self.meta(node.meta());
        });
        ConstructMut::from(item).walk(&mut put_in_order);
    }

    fn meta(&mut self, meta: &mut Meta) {
        (meta.id, meta.declared) = (None, Vec::new());
        (meta.leading, meta.trailing) = (Vec::new(), Vec::new());
        meta.foreign.retain(|it| &*it.name.namespace != ns::VC);
        for attribute in &mut meta.foreign {
            attribute.name.prefix = self.spoken_prefix(&attribute.name.namespace);
        }
        meta.foreign.sort_by_key(|it| it.name.to_string());
    }

    fn node(&mut self, node: &mut ConstructMut, is_global: bool) {
        let (written, convention) = (&*self.document.model, self.convention);
        match node {
            ConstructMut::SimpleType(it) if is_global => {
                let relevant =
                    [Method::Extension, Method::Restriction, Method::List, Method::Union];
                restate(&mut it.final_, written.final_default, convention.final_default, &relevant);
            }
            ConstructMut::SimpleDerivation(it) => match &mut it.variety {
                Variety::Restriction { base: ty, .. } | Variety::List { item: ty } => {
                    self.names(&mut ty.name)
                }
                Variety::Union { named, .. } => self.names(named),
            },
            ConstructMut::Facet(it) => self.facet(it),
            ConstructMut::ComplexType(it) => self.complex_type(it, is_global),
            ConstructMut::ComplexDerivation(it) => self.names([&mut it.base]),
            ConstructMut::Element(it) => self.element(it, is_global),
            ConstructMut::Alternative(it) => {
                self.names(&mut it.ty.name);
                if let Some(test) = &mut it.test {
                    self.xpath(test, &mut it.xpath_default_namespace, &it.meta.scope);
                }
            }
            ConstructMut::Attribute(it) => {
                self.names(&mut it.ty.name);
                self.value(&mut it.value, &it.meta.scope);
                it.inheritable = it.inheritable.filter(|&inheritable| inheritable);
                if !is_global {
                    self.form(
                        &mut it.form,
                        &mut it.target_namespace,
                        written.attribute_form,
                        convention.attribute_form,
                    );
                }
            }
            ConstructMut::AttributeRef(it) => {
                self.names([&mut it.target]);
                self.value(&mut it.value, &it.meta.scope);
            }
            ConstructMut::Reference(_, it) => self.names([&mut it.target]),
            ConstructMut::Wildcard(it) => self.wildcard(it),
            ConstructMut::IdentityConstraint(it) => match &mut it.body {
                ConstraintBody::Ref(target) => self.names([target]),
                ConstraintBody::Defined(definition) => self.names(&mut definition.refer),
            },
            ConstructMut::Expression(it) => {
                self.xpath(&mut it.xpath.text, &mut it.xpath.default_namespace, &it.meta.scope)
            }
            _ => {}
        }
    }

    fn element(&mut self, element: &mut Element, is_global: bool) {
        let (written, convention) = (&*self.document.model, self.convention);
        self.names(element.ty.name.iter_mut().chain(&mut element.substitutes));
        self.value(&mut element.value, &element.meta.scope);
        let blockable = [Method::Extension, Method::Restriction, Method::Substitution];
        restate(&mut element.block, written.block_default, convention.block_default, &blockable);
        if is_global {
            restate(
                &mut element.final_,
                written.final_default,
                convention.final_default,
                &blockable[..2],
            );
        } else {
            self.form(
                &mut element.form,
                &mut element.target_namespace,
                written.element_form,
                convention.element_form,
            );
        }
    }

    /// Also states in the type what its document gives to all types.
    fn complex_type(&mut self, ty: &mut ComplexType, is_global: bool) {
        let (written, convention) = (&*self.document.model, self.convention);
        if is_global {
            let relevant = [Method::Extension, Method::Restriction];
            restate(&mut ty.block, written.block_default, convention.block_default, &relevant);
            restate(&mut ty.final_, written.final_default, convention.final_default, &relevant);
        }
        let applies = !std::mem::take(&mut ty.no_default_attributes);
        if let Some(target) = written.default_attributes.clone().filter(|_| applies) {
            let reference = Reference { meta: Meta::default(), target };
            ty.attributes.items.push(AttributeItem::Group(Box::new(reference)));
        }
        let is_simple = ty.derivation.as_ref().is_some_and(|it| it.simple.is_some());
        let extends = ty.derivation.as_ref().is_some_and(|it| it.method == Method::Extension);
        let may_have_content = ty.mixed || extends || !ty.particle.is_empty();
        let is_definition = |it: &&Item| !matches!(it, Item::Component(_));
        for item in written.items.iter().take_while(is_definition) {
            if let Item::DefaultOpenContent(default) = item
                && ty.open_content.is_empty()
                && !is_simple
                && (default.applies_to_empty || may_have_content)
            {
                ty.open_content.push(default.content.clone());
            }
        }
    }

    fn form(
        &self,
        form: &mut Option<Form>,
        namespace: &mut Option<Text>,
        written: Form,
        convention: Form,
    ) {
        if let Some(namespace) = namespace {
            namespace.value = self.side.carry(&namespace.value).to_owned();
        } else {
            let matters = !self.target().is_empty();
            *form = Some(form.unwrap_or(written)).filter(|&form| matters && form != convention);
        }
    }

    fn wildcard(&mut self, wildcard: &mut Wildcard) {
        if let Namespaces::Only(tokens) | Namespaces::Not(tokens) = &mut wildcard.namespaces {
            for token in tokens.iter_mut() {
                match token {
                    NamespaceToken::Uri(uri) if uri == self.target() => {
                        *token = NamespaceToken::Target
                    }
                    NamespaceToken::Uri(uri) => *uri = self.side.carry(uri).to_owned(),
                    _ => {}
                }
            }
            tokens.sort_by_key(|token| format!("{token:?}"));
        }
        for excluded in wildcard.not_names.iter_mut().flatten() {
            if let ExcludedName::Name(name) = excluded {
                self.names([name]);
            }
        }
    }

    fn facet(&mut self, facet: &mut Facet) {
        if facet.kind == FacetKind::Assertion {
            self.xpath(&mut facet.value, &mut facet.xpath_default_namespace, &facet.meta.scope);
        } else if self.qname_values.contains(&facet.meta.span) {
            self.qnames_in(&mut facet.value, &facet.meta.scope);
        }
    }

    fn value(&mut self, value: &mut Option<ValueConstraint>, scope: &Scope) {
        if let Some(value) = value.as_mut().filter(|it| self.qname_values.contains(&it.text.span)) {
            self.qnames_in(&mut value.text, scope);
        }
    }

    fn qnames_in(&mut self, text: &mut Text, scope: &Scope) {
        let respell = |word: &str| {
            let (prefix, local) = word.split_once(':').unwrap_or(("", word));
            let Some(uri) = scope.resolve(prefix) else { return word.to_owned() };
            let prefix = self.prefixes.of(self.side.carry(uri));
            QName { prefix, local: local.to_owned(), ..QName::default() }.to_string()
        };
        text.value = split_space(&text.value).map(respell).collect::<Vec<_>>().join(" ");
    }

    fn xpath(&mut self, text: &mut Text, default_namespace: &mut Option<Text>, scope: &Scope) {
        text.value =
            respell_xpath(&text.value, |prefix| Some(self.spoken_prefix(scope.resolve(prefix)?)));
        let stated =
            default_namespace.as_ref().or(self.document.model.xpath_default_namespace.as_ref());
        let uri = match stated.map_or("##local", |it| it.value.as_str()) {
            "##local" => "",
            "##targetNamespace" => self.target(),
            "##defaultNamespace" => scope.resolve("").unwrap_or_default(),
            uri => uri,
        };
        let value = if uri == self.target() { "##targetNamespace" } else { self.side.carry(uri) };
        *default_namespace =
            (!uri.is_empty()).then(|| Text { value: value.to_owned(), span: Span::NONE });
    }

    /// A prefix that is not empty.
    fn spoken_prefix(&mut self, uri: &str) -> String {
        Some(self.prefixes.of(self.side.carry(uri)))
            .filter(|it| !it.is_empty())
            .unwrap_or(TARGET_PREFIX.to_owned())
    }

    fn names<'n>(&mut self, names: impl IntoIterator<Item = &'n mut QName>) {
        for name in names {
            let is_chameleon =
                name.namespace.is_empty() && self.document.model.target_namespace.is_none();
            let uri = if is_chameleon { self.target() } else { &name.namespace };
            name.prefix = self.prefixes.of(self.side.carry(uri));
        }
    }

    fn target(&self) -> &'a str {
        self.side.schema.names.uri(self.document.target_namespace)
    }
}

/// States `block` or `final` just where its effect differs from the convention's.
fn restate(
    stated: &mut Option<Methods>,
    default: Methods,
    convention: Methods,
    relevant: &[Method],
) {
    let relevant: Methods = relevant.iter().copied().collect();
    let effective = stated.unwrap_or(default).intersection(relevant);
    *stated = (effective != convention.intersection(relevant)).then_some(effective);
}

fn put_in_order(node: &mut ConstructMut) {
    let sort_facets =
        |facets: &mut Vec<Facet>| facets.sort_by_key(|it| (it.kind as u8, it.value.value.clone()));
    match node {
        ConstructMut::SimpleDerivation(it) => {
            if let Variety::Restriction { facets, .. } = &mut it.variety {
                sort_facets(facets);
            }
        }
        ConstructMut::ComplexType(it) => {
            sort_attributes(&mut it.attributes);
            it.derivation
                .iter_mut()
                .flat_map(|it| &mut it.simple)
                .for_each(|it| sort_facets(&mut it.facets));
        }
        ConstructMut::AttributeGroup(it) => sort_attributes(&mut it.attributes),
        ConstructMut::Element(it) => {
            it.substitutes.sort_by_key(QName::to_string);
            it.constraints.sort_by_key(|it| match &it.body {
                ConstraintBody::Ref(target) => target.to_string(),
                ConstraintBody::Defined(definition) => definition.name.value.clone(),
            });
        }
        _ => {}
    }
}

fn sort_attributes(attributes: &mut Attributes) {
    attributes.items.sort_by_key(|item| match item {
        AttributeItem::Local(it) => (false, it.name.value.clone()),
        AttributeItem::Ref(it) => (false, it.target.to_string()),
        AttributeItem::Group(it) => (true, it.target.to_string()),
    });
}
