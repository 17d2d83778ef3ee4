//! Making the model's constructs from elements whose children are made already.

use std::sync::Arc;

use super::errors::{needs_version_1_1, syntax};
use super::parts::{BuiltElement, Children, Derived};
use super::rules::ElementKind;
use super::tag::{FROM_ZERO, Tag};
use crate::datatype;
use crate::diagnostic::{Fault, Span};
use crate::model::Method::{Extension, Restriction};
use crate::model::*;
use crate::names::{FacetKind, XsdVersion, trim_space};

const DERIVATIONS: &[Method] = &[Extension, Restriction];
const BLOCKABLE: &[Method] = &[Extension, Restriction, Method::Substitution];
const TYPE_DERIVATIONS: &[Method] = &[Extension, Restriction, Method::List, Method::Union];

pub(super) fn construct(tag: &mut Tag, mut meta: Meta, mut parts: Children) -> BuiltElement {
    use ElementKind::*;
    if tag.version.is_none() {
        super::translatable::check(tag, &parts);
    }
    meta.annotation = parts.annotation.take();
    let component = |component| BuiltElement::Item(Item::Component(component));
    match tag.kind {
        File | Stray => BuiltElement::Nothing,
        Schema => BuiltElement::Document(Box::new(document(tag, meta, parts.items))),
        Include => inclusion(tag, meta, InclusionKind::Include, parts.items),
        Redefine => inclusion(tag, meta, InclusionKind::Redefine, parts.items),
        Override => inclusion(tag, meta, InclusionKind::Override, parts.items),
        Import => import(tag, meta),
        DefaultOpenContent => default_open_content(tag, meta, parts),
        Annotation => BuiltElement::Annotation(annotation(meta, parts.notes)),
        Documentation => note(tag, meta, NoteKind::Documentation, parts),
        Appinfo => note(tag, meta, NoteKind::Appinfo, parts),
        GlobalSimpleType => component(Component::SimpleType(simple_type(tag, meta, parts))),
        LocalSimpleType => BuiltElement::Type(AnonymousType::Simple(simple_type(tag, meta, parts))),
        SimpleRestriction | List | Union => {
            BuiltElement::SimpleDerivation(SimpleDerivation { meta, variety: variety(tag, parts) })
        }
        Facet(kind) => BuiltElement::Facet(facet(tag, meta, kind)),
        GlobalComplexType => component(Component::ComplexType(complex_type(tag, meta, parts))),
        LocalComplexType => {
            BuiltElement::Type(AnonymousType::Complex(complex_type(tag, meta, parts)))
        }
        SimpleContent | ComplexContent => content(tag, meta, parts),
        SimpleContentRestriction | ComplexContentRestriction => {
            derived(tag, meta, Restriction, parts)
        }
        SimpleContentExtension | ComplexContentExtension => derived(tag, meta, Extension, parts),
        OpenContent => BuiltElement::OpenContent(Box::new(open_content(tag, meta, parts))),
        OpenAny | AnyAttribute => BuiltElement::Wildcard(wildcard(tag, meta)),
        Any => particle(Term::Any(Box::new(wildcard(tag, meta))), tag),
        GlobalElement => component(Component::Element(element(tag, meta, parts))),
        LocalElement => particle(Term::Element(element(tag, meta, parts)), tag),
        ElementRef => particle(Term::ElementRef(reference(tag, meta)), tag),
        Alternative => alternative(tag, meta, parts),
        GlobalAttribute => component(Component::Attribute(attribute(tag, meta, parts))),
        LocalAttribute => {
            BuiltElement::Attribute(AttributeItem::Local(attribute(tag, meta, parts)))
        }
        AttributeRef => attribute_ref(tag, meta),
        AttributeGroup => component(attribute_group(tag, meta, parts)),
        AttributeGroupRef => BuiltElement::Attribute(AttributeItem::Group(reference(tag, meta))),
        Group => component(group(tag, meta, parts)),
        GroupRef => particle(Term::GroupRef(reference(tag, meta)), tag),
        NamedModel(compositor) => BuiltElement::Model(model_group(tag, meta, compositor, parts)),
        Model(compositor) => {
            particle(Term::Group(Box::new(model_group(tag, meta, compositor, parts))), tag)
        }
        Notation => component(notation(tag, meta)),
        Constraint(kind) => constraint(tag, meta, kind, parts),
        ConstraintRef(kind) => {
            let body = ConstraintBody::Ref(tag.required("ref", Tag::qname));
            BuiltElement::Constraint(IdentityConstraint { meta, kind, body })
        }
        Selector => {
            BuiltElement::Selector(Box::new(Expression { meta, xpath: tag.xpath("xpath") }))
        }
        Field => BuiltElement::Expression(Expression { meta, xpath: tag.xpath("xpath") }),
        Assert => BuiltElement::Expression(Expression { meta, xpath: tag.xpath("test") }),
    }
}

fn document(tag: &mut Tag, meta: Meta, items: Vec<Item>) -> Document {
    Document {
        meta,
        target_namespace: tag.token("targetNamespace"),
        version: tag.token("version"),
        element_form: tag.form("elementFormDefault").unwrap_or_default(),
        attribute_form: tag.form("attributeFormDefault").unwrap_or_default(),
        block_default: tag.methods("blockDefault", BLOCKABLE).unwrap_or_default(),
        final_default: tag.methods("finalDefault", TYPE_DERIVATIONS).unwrap_or_default(),
        default_attributes: tag.qname("defaultAttributes"),
        xpath_default_namespace: tag.token("xpathDefaultNamespace"),
        items,
        epilog: Vec::new(),
    }
}

fn inclusion(tag: &mut Tag, meta: Meta, kind: InclusionKind, items: Vec<Item>) -> BuiltElement {
    let location = tag.required("schemaLocation", Tag::token);
    if location.span.is_none() {
        return BuiltElement::Nothing;
    }
    BuiltElement::Item(Item::Inclusion(Box::new(Inclusion { meta, kind, location, items })))
}

fn import(tag: &mut Tag, meta: Meta) -> BuiltElement {
    let (location, namespace) = (tag.token("schemaLocation"), tag.token("namespace"));
    BuiltElement::Item(Item::Import(Box::new(Import { meta, location, namespace })))
}

fn annotation(meta: Meta, notes: Vec<Note>) -> Arc<Annotation> {
    Arc::new(Annotation { meta, notes })
}

fn note(tag: &mut Tag, meta: Meta, kind: NoteKind, parts: Children) -> BuiltElement {
    let content = parts.note_content.unwrap_or(NoteContent::Text(Text::default()));
    BuiltElement::Note(Note { meta, kind, source: tag.token("source"), content })
}

fn simple_types(types: Vec<AnonymousType>) -> Vec<SimpleType> {
    let mut simple = Vec::with_capacity(types.len());
    simple.extend(types.into_iter().filter_map(|ty| match ty {
        AnonymousType::Simple(it) => Some(*it),
        AnonymousType::Complex(_) => None,
    }));
    simple
}

fn simple_type(tag: &mut Tag, meta: Meta, parts: Children) -> Box<SimpleType> {
    let mut derivation = parts.simple_derivations;
    if derivation.is_empty() {
        tag.missing_child(1);
        derivation.push(SimpleDerivation::placeholder());
    }
    let name = (tag.kind == ElementKind::GlobalSimpleType).then(|| tag.required("name", Tag::name));
    Box::new(SimpleType { meta, name, final_: tag.methods("final", TYPE_DERIVATIONS), derivation })
}

fn variety(tag: &mut Tag, parts: Children) -> Variety {
    let inline = simple_types(parts.types);
    match tag.kind {
        ElementKind::List => {
            Variety::List { item: SimpleTypeUse { name: tag.qname("itemType"), inline } }
        }
        ElementKind::Union => Variety::Union { named: tag.qnames("memberTypes"), inline },
        _ => {
            let base = SimpleTypeUse { name: tag.qname("base"), inline };
            Variety::Restriction { base, facets: parts.facets }
        }
    }
}

fn facet(tag: &mut Tag, meta: Meta, kind: FacetKind) -> Facet {
    use FacetKind::*;
    let mut word = |words: [&str; 3]| _ = tag.choice("value", &words.map(|word| (word, ())));
    // Other values depend on the base type, so they are judged when the schema is compiled.
    match kind {
        WhiteSpace => word(datatype::WhiteSpace::ALL.map(|it| it.name())),
        ExplicitTimezone => word(datatype::Timezone::ALL.map(|it| it.name())),
        TotalDigits => _ = tag.count("value", Count::ONE, "a whole number from 1 up"),
        Length | MinLength | MaxLength | FractionDigits => {
            _ = tag.count("value", Count::ZERO, FROM_ZERO)
        }
        _ => {}
    }
    let attribute = if kind == Assertion { "test" } else { "value" };
    Facet {
        meta,
        kind,
        value: tag.required(attribute, Tag::string),
        fixed: tag.forgive(|tag| tag.flag("fixed")),
        xpath_default_namespace: tag.token("xpathDefaultNamespace"),
    }
}

fn complex_type(tag: &mut Tag, meta: Meta, mut parts: Children) -> Box<ComplexType> {
    let (mut derivation, mut content_mixed) = (None, None);
    if let Some(derived) = parts.derived.take() {
        derivation = Some(Box::new(derived.derivation));
        (content_mixed, parts) = (derived.mixed, derived.parts);
    }
    let apply = tag.boolean("defaultAttributesApply");
    if apply == Some(true) && tag.version == Some(XsdVersion::V1_0) {
        tag.faults.push(needs_version_1_1("`defaultAttributesApply`", meta.head));
    }
    Box::new(ComplexType {
        meta,
        name: (tag.kind == ElementKind::GlobalComplexType).then(|| tag.required("name", Tag::name)),
        is_abstract: tag.flag("abstract"),
        mixed: mixed(tag, content_mixed),
        block: tag.methods("block", DERIVATIONS),
        final_: tag.methods("final", DERIVATIONS),
        no_default_attributes: apply == Some(false),
        derivation,
        open_content: parts.open_content,
        particle: parts.particles,
        attributes: Attributes { items: parts.attributes, wildcard: parts.wildcards },
        asserts: parts.expressions,
    })
}

/// XSD 1.0 lets `complexContent` overrule its type. XSD 1.1 wants them to agree (`src-ct`).
fn mixed(tag: &mut Tag, of_content: Option<(bool, Span)>) -> bool {
    let of_type = tag.boolean("mixed");
    let Some((mixed, span)) = of_content else { return of_type == Some(true) };
    if of_type == Some(!mixed) && tag.version == Some(XsdVersion::V1_1) {
        let message = format!("`mixed` is {mixed} here, but {} on the type", !mixed);
        let other = tag.get("mixed").map_or(Span::NONE, |given| given.span);
        let fault = Fault::error("src-ct", span, message).with_related(other, "the type says this");
        tag.faults.push(fault.with_help("state it in one place").forgivable());
    }
    mixed
}

fn content(tag: &mut Tag, meta: Meta, parts: Children) -> BuiltElement {
    let mixed = tag.boolean("mixed").zip(tag.get("mixed").map(|given| given.span));
    let Some(mut derived) = parts.derived else {
        tag.missing_child(1);
        return BuiltElement::Nothing;
    };
    derived.derivation.content_meta = meta;
    derived.mixed = mixed;
    BuiltElement::Content(derived)
}

fn derived(tag: &mut Tag, meta: Meta, method: Method, mut parts: Children) -> BuiltElement {
    let is_simple = matches!(
        tag.kind,
        ElementKind::SimpleContentRestriction | ElementKind::SimpleContentExtension
    );
    let simple = is_simple.then(|| SimpleContent {
        inline: simple_types(std::mem::take(&mut parts.types)),
        facets: std::mem::take(&mut parts.facets),
    });
    let base = tag.required("base", Tag::qname);
    let derivation =
        ComplexDerivation { content_meta: Meta::default(), meta, method, base, simple };
    BuiltElement::Derivation(Box::new(Derived { derivation, mixed: None, parts }))
}

fn open_content(tag: &mut Tag, meta: Meta, mut parts: Children) -> OpenContent {
    let modes = [OpenMode::Interleave, OpenMode::Suffix, OpenMode::None].map(|it| (it.name(), it));
    let modes = if tag.kind == ElementKind::DefaultOpenContent { &modes[..2] } else { &modes };
    let mode = tag.choice("mode", modes).unwrap_or_default();
    OpenContent { meta, mode, wildcard: parts.wildcards.pop() }
}

fn default_open_content(tag: &mut Tag, meta: Meta, parts: Children) -> BuiltElement {
    let content = open_content(tag, meta, parts);
    let applies_to_empty = tag.flag("appliesToEmpty");
    if content.wildcard.is_none() {
        tag.missing_child(1);
        return BuiltElement::Nothing;
    }
    BuiltElement::Item(Item::DefaultOpenContent(Box::new(DefaultOpenContent {
        content,
        applies_to_empty,
    })))
}

fn wildcard(tag: &mut Tag, meta: Meta) -> Wildcard {
    let choices = [Process::Strict, Process::Lax, Process::Skip].map(|it| (it.name(), it));
    let process = tag.choice("processContents", &choices).unwrap_or_default();
    Wildcard { meta, process, namespaces: tag.namespaces(), not_names: tag.excluded_names() }
}

fn particle(term: Term, tag: &mut Tag) -> BuiltElement {
    let occurs = tag.occurs();
    let repeats =
        occurs.min > Count::ONE || occurs.max.as_ref().is_none_or(|max| *max > Count::ONE);
    if repeats && tag.kind == ElementKind::Model(Compositor::All) {
        let fault = syntax(tag.head, "`<all>` can't repeat".to_owned());
        tag.faults.push(fault.with_help("repeat its members, or use a `<choice>` that repeats"));
    }
    BuiltElement::Particle(Particle { occurs, term })
}

fn model_group(tag: &mut Tag, meta: Meta, compositor: Compositor, parts: Children) -> ModelGroup {
    for Particle { occurs, term } in &parts.particles {
        if let (Compositor::All, Term::GroupRef(it)) = (compositor, term)
            && *occurs != Occurs::ONCE
        {
            let message = "a `<group>` in `<all>` must occur exactly once".to_owned();
            tag.faults.push(syntax(it.meta.head, message));
        }
    }
    ModelGroup { meta, compositor, particles: parts.particles }
}

fn reference(tag: &mut Tag, meta: Meta) -> Box<Reference> {
    Box::new(Reference { meta, target: tag.required("ref", Tag::qname) })
}

fn element(tag: &mut Tag, meta: Meta, parts: Children) -> Box<Element> {
    if let Some(heads) = tag.get("substitutionGroup")
        && tag.version == Some(XsdVersion::V1_0)
        && trim_space(&heads.value).is_empty()
    {
        tag.faults.push(needs_version_1_1("an empty `substitutionGroup`", heads.name_span));
    }
    Box::new(Element {
        meta,
        name: tag.required("name", Tag::name),
        ty: TypeUse { name: tag.qname("type"), inline: parts.types },
        value: tag.value_constraint("src-element"),
        nillable: tag.flag("nillable"),
        is_abstract: tag.flag("abstract"),
        substitutes: tag.qnames("substitutionGroup"),
        block: tag.methods("block", BLOCKABLE),
        final_: tag.methods("final", DERIVATIONS),
        form: tag.form("form"),
        target_namespace: tag.token("targetNamespace"),
        alternatives: parts.alternatives,
        constraints: parts.constraints,
    })
}

fn alternative(tag: &mut Tag, meta: Meta, parts: Children) -> BuiltElement {
    BuiltElement::Alternative(Alternative {
        meta,
        test: tag.string("test"),
        xpath_default_namespace: tag.token("xpathDefaultNamespace"),
        ty: TypeUse { name: tag.qname("type"), inline: parts.types },
    })
}

fn usage(tag: &mut Tag) -> Usage {
    let choices = [Usage::Optional, Usage::Required, Usage::Prohibited].map(|it| (it.name(), it));
    tag.choice("use", &choices).unwrap_or_default()
}

fn attribute(tag: &mut Tag, meta: Meta, parts: Children) -> Box<Attribute> {
    Box::new(Attribute {
        meta,
        name: tag.required("name", Tag::name),
        ty: SimpleTypeUse { name: tag.qname("type"), inline: simple_types(parts.types) },
        value: tag.value_constraint("src-attribute"),
        usage: usage(tag),
        form: tag.form("form"),
        target_namespace: tag.token("targetNamespace"),
        inheritable: tag.boolean("inheritable"),
    })
}

fn attribute_ref(tag: &mut Tag, meta: Meta) -> BuiltElement {
    BuiltElement::Attribute(AttributeItem::Ref(Box::new(AttributeRef {
        meta,
        target: tag.required("ref", Tag::qname),
        value: tag.value_constraint("src-attribute"),
        usage: usage(tag),
        inheritable: tag.boolean("inheritable"),
    })))
}

fn attribute_group(tag: &mut Tag, meta: Meta, parts: Children) -> Component {
    let name = tag.required("name", Tag::name);
    let attributes = Attributes { items: parts.attributes, wildcard: parts.wildcards };
    Component::AttributeGroup(Box::new(AttributeGroup { meta, name, attributes }))
}

fn group(tag: &mut Tag, meta: Meta, parts: Children) -> Component {
    let mut model = parts.models;
    if model.is_empty() {
        tag.forgive(|tag| tag.missing_child(1));
        model.push(ModelGroup::placeholder());
    }
    Component::Group(Box::new(Group { meta, name: tag.required("name", Tag::name), model }))
}

fn notation(tag: &mut Tag, meta: Meta) -> Component {
    let name = tag.required("name", |tag, name| tag.forgive(|tag| tag.name(name)));
    let (public, system) = (tag.token("public"), tag.token("system"));
    Component::Notation(Box::new(Notation { meta, name, public, system }))
}

fn constraint(tag: &mut Tag, meta: Meta, kind: ConstraintKind, parts: Children) -> BuiltElement {
    let name = tag.required("name", Tag::name);
    let refer = (kind == ConstraintKind::Keyref).then(|| tag.required("refer", Tag::qname));
    let Some(selector) = parts.selector else {
        tag.missing_child(1);
        return BuiltElement::Nothing;
    };
    let fields = parts.expressions;
    if fields.is_empty() {
        tag.missing_child(2);
        return BuiltElement::Nothing;
    }
    let definition = ConstraintDefinition { name, refer, selector: *selector, fields };
    let body = ConstraintBody::Defined(Box::new(definition));
    BuiltElement::Constraint(IdentityConstraint { meta, kind, body })
}
