//! Printing the XML syntax: the tag and the children of each construct.

mod writer;

use self::writer::{Tag, Writer};
use crate::model::*;
use crate::names::FacetKind;

/// Writes a document, with long tags wrapped at `width` columns.
pub(crate) fn print(document: &Document, width: usize) -> String {
    let stated = |form: Form| (form == Form::Qualified).then_some(form.name());
    let default = |methods: Methods| (methods != Methods::NONE).then_some(methods);
    let tag = Tag::new("schema")
        .maybe("targetNamespace", document.target_namespace.as_ref())
        .maybe("elementFormDefault", stated(document.element_form))
        .maybe("attributeFormDefault", stated(document.attribute_form))
        .methods("blockDefault", default(document.block_default))
        .methods("finalDefault", default(document.final_default))
        .qnames("defaultAttributes", &document.default_attributes)
        .maybe("xpathDefaultNamespace", document.xpath_default_namespace.as_ref())
        .maybe("version", document.version.as_ref());
    let mut writer = Writer::new(width);
    writer.element(tag, &document.meta, |writer| {
        if !document.items.is_empty() {
            writer.gap();
            writer.items(&document.items);
            writer.gap();
        }
    });
    writer.asides(&document.epilog);
    writer.finish()
}

impl Tag {
    fn words<T: ToString>(self, name: &str, words: impl IntoIterator<Item = T>) -> Tag {
        self.with(name, words.into_iter().map(|it| it.to_string()).collect::<Vec<_>>().join(" "))
    }

    /// Adds nothing if there are no names.
    fn qnames<'a>(self, name: &str, names: impl IntoIterator<Item = &'a QName>) -> Tag {
        let mut names = names.into_iter().peekable();
        if names.peek().is_some() { self.words(name, names) } else { self }
    }

    fn methods(self, name: &str, methods: Option<Methods>) -> Tag {
        match methods {
            None => self,
            Some(Methods::ALL) => self.with(name, "#all"),
            Some(methods) => self.words(name, methods.iter().map(Method::name)),
        }
    }

    fn occurs(self, Occurs { min, max }: &Occurs) -> Tag {
        let stated = |count: &Count| (*count != Count::ONE).then(|| count.to_string());
        let max = max.as_ref().map_or_else(|| Some("unbounded".to_owned()), stated);
        self.maybe("minOccurs", stated(min)).maybe("maxOccurs", max)
    }

    fn value(self, value: &Option<ValueConstraint>) -> Tag {
        match value {
            Some(value) => self.with(if value.fixed { "fixed" } else { "default" }, &value.text),
            None => self,
        }
    }

    fn usage(
        self,
        usage: Usage,
        value: &Option<ValueConstraint>,
        inheritable: Option<bool>,
    ) -> Tag {
        self.maybe("use", (usage != Usage::Optional).then_some(usage.name()))
            .value(value)
            .maybe("inheritable", inheritable.map(|it| it.to_string()))
    }

    fn local_namespace(self, form: Option<Form>, target_namespace: &Option<Text>) -> Tag {
        self.maybe("form", form.map(Form::name)).maybe("targetNamespace", target_namespace.as_ref())
    }

    fn wildcard(self, wildcard: &Wildcard) -> Tag {
        let tag = match &wildcard.namespaces {
            Namespaces::Any => self,
            Namespaces::Other => self.with("namespace", "##other"),
            Namespaces::Only(list) => self.words("namespace", list.iter().map(namespace_token)),
            Namespaces::Not(list) => self.words("notNamespace", list.iter().map(namespace_token)),
        };
        let tag = match &wildcard.not_names {
            Some(names) => tag.words("notQName", names.iter().map(excluded_name)),
            None => tag,
        };
        let process = wildcard.process;
        tag.maybe("processContents", (process != Process::Strict).then_some(process.name()))
    }
}

fn namespace_token(token: &NamespaceToken) -> &str {
    match token {
        NamespaceToken::Target => "##targetNamespace",
        NamespaceToken::Local => "##local",
        NamespaceToken::Uri(uri) => uri,
    }
}

fn excluded_name(name: &ExcludedName) -> String {
    match name {
        ExcludedName::Name(name) => name.to_string(),
        ExcludedName::Defined => "##defined".to_owned(),
        ExcludedName::DefinedSibling => "##definedSibling".to_owned(),
    }
}

impl Writer {
    /// Writes an element whose annotation comes before its other children.
    fn annotated(&mut self, tag: Tag, meta: &Meta, children: impl FnOnce(&mut Writer)) {
        self.element(tag, meta, |writer| {
            meta.annotation.iter().for_each(|annotation| writer.annotation(annotation));
            children(writer);
        });
    }

    fn leaf(&mut self, tag: Tag, meta: &Meta) {
        self.annotated(tag, meta, |_| {});
    }

    fn annotation(&mut self, annotation: &Annotation) {
        self.element(Tag::new("annotation"), &annotation.meta, |writer| {
            for note in &annotation.notes {
                let tag = Tag::new(match note.kind {
                    NoteKind::Documentation => "documentation",
                    NoteKind::Appinfo => "appinfo",
                });
                writer.note(tag.maybe("source", note.source.as_ref()), &note.meta, &note.content);
            }
        });
    }

    /// A blank line parts items, but for a run of bare ones of one sort, which reads as a list.
    fn items(&mut self, items: &[Item]) {
        for (index, item) in items.iter().enumerate() {
            if index > 0 && !continues_list(&items[index - 1], item) {
                self.gap();
            }
            match item {
                Item::Annotation(it) => self.annotation(it),
                Item::Inclusion(it) => {
                    let tag = Tag::new(it.kind.name()).with("schemaLocation", &it.location);
                    self.annotated(tag, &it.meta, |writer| writer.items(&it.items));
                }
                Item::Import(it) => {
                    let tag = Tag::new("import").maybe("namespace", it.namespace.as_ref());
                    self.leaf(tag.maybe("schemaLocation", it.location.as_ref()), &it.meta);
                }
                Item::DefaultOpenContent(it) => {
                    let tag = Tag::new("defaultOpenContent");
                    self.open_content(tag.flag("appliesToEmpty", it.applies_to_empty), &it.content);
                }
                Item::Component(it) => self.component(it),
            }
        }
    }

    fn component(&mut self, component: &Component) {
        match component {
            Component::SimpleType(it) => self.simple_type(it),
            Component::ComplexType(it) => self.complex_type(it),
            Component::Element(it) => self.declaration(it, &Occurs::ONCE),
            Component::Attribute(it) => self.attribute(it),
            Component::Group(it) => {
                self.annotated(Tag::new("group").with("name", &it.name), &it.meta, |writer| {
                    it.model.iter().for_each(|model| writer.model_group(model, &Occurs::ONCE));
                });
            }
            Component::AttributeGroup(it) => {
                let tag = Tag::new("attributeGroup").with("name", &it.name);
                self.annotated(tag, &it.meta, |writer| writer.attributes(&it.attributes));
            }
            Component::Notation(it) => {
                let tag = Tag::new("notation")
                    .with("name", &it.name)
                    .maybe("public", it.public.as_ref())
                    .maybe("system", it.system.as_ref());
                self.leaf(tag, &it.meta);
            }
        }
    }

    fn simple_type(&mut self, ty: &SimpleType) {
        let tag =
            Tag::new("simpleType").maybe("name", ty.name.as_ref()).methods("final", ty.final_);
        self.annotated(tag, &ty.meta, |writer| {
            ty.derivation.iter().for_each(|derivation| writer.simple_derivation(derivation));
        });
    }

    fn simple_derivation(&mut self, derivation: &SimpleDerivation) {
        let (tag, inline, facets) = match &derivation.variety {
            Variety::Restriction { base, facets } => {
                (Tag::new("restriction").qnames("base", &base.name), &base.inline, &facets[..])
            }
            Variety::List { item } => {
                (Tag::new("list").qnames("itemType", &item.name), &item.inline, &[][..])
            }
            Variety::Union { named, inline } => {
                (Tag::new("union").qnames("memberTypes", named), inline, &[][..])
            }
        };
        self.annotated(tag, &derivation.meta, |writer| writer.simple_content(inline, facets));
    }

    fn simple_content(&mut self, inline: &[SimpleType], facets: &[Facet]) {
        inline.iter().for_each(|ty| self.simple_type(ty));
        for facet in facets {
            let tag = Tag::new(facet.kind.name());
            let tag = match facet.kind {
                FacetKind::Assertion => tag.with("test", collapse_xpath(&facet.value.value)),
                _ => tag.with("value", &facet.value),
            };
            let tag = tag
                .flag("fixed", facet.fixed)
                .maybe("xpathDefaultNamespace", facet.xpath_default_namespace.as_ref());
            self.leaf(tag, &facet.meta);
        }
    }

    fn complex_type(&mut self, ty: &ComplexType) {
        let tag = Tag::new("complexType")
            .maybe("name", ty.name.as_ref())
            .flag("abstract", ty.is_abstract)
            .flag("mixed", ty.mixed)
            .methods("block", ty.block)
            .methods("final", ty.final_)
            .maybe("defaultAttributesApply", ty.no_default_attributes.then_some("false"));
        self.annotated(tag, &ty.meta, |writer| match &ty.derivation {
            Some(derivation) => writer.complex_derivation(ty, derivation),
            None => writer.complex_content(ty),
        });
    }

    fn complex_derivation(&mut self, ty: &ComplexType, derivation: &ComplexDerivation) {
        let content = if derivation.simple.is_some() { "simpleContent" } else { "complexContent" };
        let tag = Tag::new(derivation.method.name()).qnames("base", [&derivation.base]);
        self.annotated(Tag::new(content), &derivation.content_meta, |writer| {
            writer.annotated(tag, &derivation.meta, |writer| {
                if let Some(simple) = &derivation.simple {
                    writer.simple_content(&simple.inline, &simple.facets);
                }
                writer.complex_content(ty);
            });
        });
    }

    fn complex_content(&mut self, ty: &ComplexType) {
        ty.open_content.iter().for_each(|open| self.open_content(Tag::new("openContent"), open));
        ty.particle.iter().for_each(|particle| self.particle(particle));
        self.attributes(&ty.attributes);
        ty.asserts.iter().for_each(|assert| self.expression("assert", "test", assert));
    }

    fn open_content(&mut self, tag: Tag, open: &OpenContent) {
        let tag =
            tag.maybe("mode", (open.mode != OpenMode::Interleave).then_some(open.mode.name()));
        self.annotated(tag, &open.meta, |writer| {
            if let Some(wildcard) = &open.wildcard {
                writer.leaf(Tag::new("any").wildcard(wildcard), &wildcard.meta);
            }
        });
    }

    fn particle(&mut self, Particle { occurs, term }: &Particle) {
        let tag = match term {
            Term::Element(it) => return self.declaration(it, occurs),
            Term::Group(it) => return self.model_group(it, occurs),
            Term::ElementRef(it) => Tag::new("element").qnames("ref", [&it.target]),
            Term::GroupRef(it) => Tag::new("group").qnames("ref", [&it.target]),
            Term::Any(it) => Tag::new("any").wildcard(it),
        };
        self.leaf(tag.occurs(occurs), term.meta());
    }

    fn model_group(&mut self, group: &ModelGroup, occurs: &Occurs) {
        self.annotated(Tag::new(group.compositor.name()).occurs(occurs), &group.meta, |writer| {
            group.particles.iter().for_each(|particle| writer.particle(particle));
        });
    }

    fn declaration(&mut self, element: &Element, occurs: &Occurs) {
        let tag = Tag::new("element")
            .with("name", &element.name)
            .qnames("type", &element.ty.name)
            .qnames("substitutionGroup", &element.substitutes)
            .occurs(occurs)
            .value(&element.value)
            .flag("nillable", element.nillable)
            .flag("abstract", element.is_abstract)
            .methods("block", element.block)
            .methods("final", element.final_)
            .local_namespace(element.form, &element.target_namespace);
        self.annotated(tag, &element.meta, |writer| {
            writer.anonymous_types(&element.ty);
            element.alternatives.iter().for_each(|alternative| writer.alternative(alternative));
            element.constraints.iter().for_each(|constraint| writer.constraint(constraint));
        });
    }

    fn anonymous_types(&mut self, ty: &TypeUse) {
        for ty in &ty.inline {
            match ty {
                AnonymousType::Simple(it) => self.simple_type(it),
                AnonymousType::Complex(it) => self.complex_type(it),
            }
        }
    }

    fn alternative(&mut self, alternative: &Alternative) {
        let tag = Tag::new("alternative")
            .maybe("test", alternative.test.as_ref().map(|it| collapse_xpath(&it.value)))
            .qnames("type", &alternative.ty.name)
            .maybe("xpathDefaultNamespace", alternative.xpath_default_namespace.as_ref());
        self.annotated(tag, &alternative.meta, |writer| writer.anonymous_types(&alternative.ty));
    }

    fn constraint(&mut self, constraint: &IdentityConstraint) {
        let (tag, meta) = (Tag::new(constraint.kind.name()), &constraint.meta);
        match &constraint.body {
            ConstraintBody::Ref(target) => self.leaf(tag.qnames("ref", [target]), meta),
            ConstraintBody::Defined(it) => {
                let tag = tag.with("name", &it.name).qnames("refer", &it.refer);
                self.annotated(tag, meta, |writer| {
                    writer.expression("selector", "xpath", &it.selector);
                    it.fields.iter().for_each(|field| writer.expression("field", "xpath", field));
                });
            }
        }
    }

    fn expression(&mut self, name: &'static str, attribute: &str, expression: &Expression) {
        let XPath { text, default_namespace } = &expression.xpath;
        let tag = Tag::new(name).with(attribute, collapse_xpath(&text.value));
        self.leaf(tag.maybe("xpathDefaultNamespace", default_namespace.as_ref()), &expression.meta);
    }

    fn attributes(&mut self, attributes: &Attributes) {
        for item in &attributes.items {
            match item {
                AttributeItem::Local(it) => self.attribute(it),
                AttributeItem::Ref(it) => {
                    let tag = Tag::new("attribute").qnames("ref", [&it.target]);
                    self.leaf(tag.usage(it.usage, &it.value, it.inheritable), &it.meta);
                }
                AttributeItem::Group(it) => {
                    self.leaf(Tag::new("attributeGroup").qnames("ref", [&it.target]), &it.meta);
                }
            }
        }
        for wildcard in &attributes.wildcard {
            self.leaf(Tag::new("anyAttribute").wildcard(wildcard), &wildcard.meta);
        }
    }

    fn attribute(&mut self, attribute: &Attribute) {
        let tag = Tag::new("attribute")
            .with("name", &attribute.name)
            .qnames("type", &attribute.ty.name)
            .usage(attribute.usage, &attribute.value, attribute.inheritable)
            .local_namespace(attribute.form, &attribute.target_namespace);
        self.annotated(tag, &attribute.meta, |writer| {
            writer.simple_content(&attribute.ty.inline, &[]);
        });
    }
}

/// Whether both items are single tags of one sort, with no comment to head the second.
fn continues_list(previous: &Item, item: &Item) -> bool {
    let sort = |item: &Item| {
        let mut is_bare = true;
        Construct::from(item).for_each_child(&mut |_| is_bare = false);
        is_bare.then_some(match item {
            Item::Component(component) => Some(component.space()),
            _ => None,
        })
    };
    let leading = &Construct::from(item).meta().leading;
    sort(item).is_some_and(|it| sort(previous) == Some(it))
        && leading.iter().all(|aside| matches!(aside, Aside::MarginComment(_)))
}
