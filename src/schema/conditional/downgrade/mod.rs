//! Rewrites one document for tools that have only XSD 1.0. The result accepts every document that
//! the original does:
//!
//! - What XSD 1.0 can say in another way is said in that way.
//! - What only narrows, such as an assertion, is dropped with a warning.
//! - Anything else is an error.

mod local_types;

use std::collections::HashSet;

use self::local_types::LocalTypes;
use super::{condition, prune, version};
use crate::diagnostic::{Fault, Span, quoted};
use crate::model::*;
use crate::names::XsdVersion::{V1_0, V1_1};
use crate::names::{Binding, is_ncname, is_space, ns};

const DROPPED: &str = "dropped";
const NEEDS_1_1: &str = "xsd-version";

/// The types that XSD 1.1 added, each with the nearest that XSD 1.0 has.
const WIDER_TYPES: [(&str, &str); 4] = [
    ("anyAtomicType", "anySimpleType"),
    ("dateTimeStamp", "dateTime"),
    ("dayTimeDuration", "duration"),
    ("yearMonthDuration", "duration"),
];

/// After an error the document is not to be used.
pub(crate) fn downgrade(document: &mut Document) -> Vec<Fault> {
    let mut faults = choose_versions(document);
    let mut rewriter = Rewriter {
        target: document.target_namespace.as_ref().map(|it| it.value.clone()).unwrap_or_default(),
        types: LocalTypes::of(document),
        keys: Keys::of(document),
        prefixes: NewPrefixes::of(document),
        default_attributes: document.default_attributes.take(),
        xpath_default_namespace: document.xpath_default_namespace.take(),
        faults: Vec::new(),
    };
    document.walk_mut(|construct| rewriter.rewrite(construct));
    document.meta.scope = document.meta.scope.extended(&rewriter.prefixes.added);
    document.meta.declared.append(&mut rewriter.prefixes.added);
    faults.append(&mut rewriter.faults);

    document.walk(|construct| {
        version::new_in_1_1(construct, |what, span| {
            faults.push(cannot_write(span, format!("{what} needs XSD 1.1")))
        });
    });
    faults.sort_by_key(|fault| fault.span);
    faults
}

fn cannot_write(span: Span, message: impl Into<String>) -> Fault {
    Fault::error(NEEDS_1_1, span, message)
        .with_help("XSD 1.0 has no way to accept the same documents")
        .with_help("rewrite it, or use `vc:minVersion` and `vc:maxVersion` to give XSD 1.0 a form of its own")
}

/// Keeps what `vc:` attributes give to XSD 1.0, and takes them off, as many tools ignore them.
fn choose_versions(document: &mut Document) -> Vec<Fault> {
    let strip = |meta: &mut Meta| meta.foreign.retain(|it| &*it.name.namespace != ns::VC);
    // On the root they say which version the document needs, and that is about to change.
    strip(&mut document.meta);
    let mut faults = Vec::new();
    document.walk(|construct| {
        let meta = construct.meta();
        if condition::includes(meta, V1_1) && !condition::includes(meta, V1_0) {
            let message = "this is left out, as its `vc:` attribute asks of XSD 1.0";
            faults.push(Fault::warning(DROPPED, meta.head, message));
        }
    });
    faults.extend(prune::prune(document, V1_0));
    document.walk_mut(|construct| {
        let meta = construct.meta();
        strip(meta);
        for asides in [&mut meta.leading, &mut meta.trailing] {
            asides.retain(|aside| !matches!(aside, Aside::Unknown(_)));
        }
    });
    faults
}

/// The local names of a document's identity constraints.
#[derive(Default)]
struct Keys {
    defined: HashSet<String>,
    /// By a `keyref`.
    referred_to: HashSet<String>,
}

impl Keys {
    fn of(document: &Document) -> Keys {
        let mut keys = Keys::default();
        document.walk(|construct| {
            if let Construct::IdentityConstraint(constraint) = construct
                && let ConstraintBody::Defined(it) = &constraint.body
            {
                keys.defined.insert(it.name.value.clone());
                keys.referred_to.extend(it.refer.iter().map(|key| key.local.clone()));
            }
        });
        keys
    }
}

/// Prefixes to declare on the root, which no construct hides.
struct NewPrefixes {
    taken: HashSet<String>,
    added: Vec<Binding>,
}

impl NewPrefixes {
    fn of(document: &Document) -> NewPrefixes {
        let mut taken = HashSet::new();
        document.walk(|it| taken.extend(it.meta().declared.iter().map(|it| it.prefix.to_string())));
        NewPrefixes { taken, added: Vec::new() }
    }

    /// A prefix that stands for `uri` at `place`: the author's, if there is one.
    fn for_namespace(&mut self, uri: &str, place: &Meta) -> String {
        let mut authors = place.scope.declarations().map(|it| &*it.prefix).chain(["xml"]);
        let known = authors.find(|it| !it.is_empty() && place.scope.resolve(it) == Some(uri));
        if let Some(prefix) =
            known.or_else(|| Some(&*self.added.iter().find(|it| &*it.uri == uri)?.prefix))
        {
            return prefix.to_owned();
        }
        let mut candidates = ["p".to_owned()].into_iter().chain((2..).map(|n| format!("p{n}")));
        let prefix = candidates.find(|it| self.taken.insert(it.clone())).unwrap_or_default();
        self.added.push(Binding { prefix: prefix.as_str().into(), uri: uri.into() });
        prefix
    }
}

struct Rewriter {
    /// Empty for no namespace.
    target: String,
    types: LocalTypes,
    keys: Keys,
    prefixes: NewPrefixes,
    default_attributes: Option<QName>,
    xpath_default_namespace: Option<Text>,
    faults: Vec<Fault>,
}

impl Rewriter {
    fn dropped(&mut self, span: Span, what: &str) {
        let message = format!("XSD 1.0 has no {what}, so this is dropped");
        self.faults
            .push(Fault::warning(DROPPED, span, message).with_label("it will not be checked"));
    }

    fn rewrite(&mut self, construct: &mut ConstructMut<'_>) {
        match construct {
            ConstructMut::SimpleType(ty) => {
                // Nothing extends a simple type in a way that XSD 1.0 could forbid.
                let listed = ty.final_.as_mut().filter(|it| **it != Methods::ALL);
                listed
                    .into_iter()
                    .for_each(|it| *it = it.iter().filter(|&it| it != Method::Extension).collect());
            }
            ConstructMut::SimpleDerivation(derivation) => match &mut derivation.variety {
                Variety::Restriction { base, facets } => {
                    self.type_names(&mut base.name);
                    self.facets(facets);
                }
                Variety::List { item } => self.type_names(&mut item.name),
                Variety::Union { named, .. } => self.type_names(named),
            },
            ConstructMut::ComplexType(ty) => self.complex_type(ty),
            ConstructMut::ComplexDerivation(derivation) => {
                self.type_names([&mut derivation.base]);
                derivation.simple.iter_mut().for_each(|it| self.facets(&mut it.facets));
            }
            ConstructMut::Element(element) => {
                self.alternatives(element);
                self.type_names(&mut element.ty.name);
                self.local_namespace(&mut element.target_namespace, &mut element.form);
                element.constraints.retain(|it| !self.drops_reference(it));
            }
            // Only alternatives can see what is inherited.
            ConstructMut::AttributeRef(attribute) => attribute.inheritable = None,
            ConstructMut::Attribute(attribute) => {
                attribute.inheritable = None;
                self.type_names(&mut attribute.ty.name);
                self.local_namespace(&mut attribute.target_namespace, &mut attribute.form);
            }
            ConstructMut::Wildcard(wildcard) => self.wildcard(wildcard),
            // With the assertions gone, it is a selector or a field.
            ConstructMut::Expression(path) => self.path(path),
            _ => {}
        }
    }

    fn type_names<'n>(&mut self, names: impl IntoIterator<Item = &'n mut QName>) {
        for name in names.into_iter().filter(|name| &*name.namespace == ns::XS) {
            let shown = quoted(&name.to_string());
            if let Some((_, wider)) = WIDER_TYPES.iter().find(|(new, _)| *new == name.local) {
                name.local = (*wider).to_owned();
                let message = format!(
                    "XSD 1.0 has no {shown}, so this becomes {}",
                    quoted(&name.to_string())
                );
                self.faults.push(Fault::warning(DROPPED, name.span, message));
            } else if name.local == "error" {
                self.faults.push(cannot_write(name.span, format!("{shown} needs XSD 1.1")));
            }
        }
    }

    fn facets(&mut self, facets: &mut Vec<Facet>) {
        for facet in facets.extract_if(.., |facet| facet.kind.since() > V1_0) {
            self.dropped(facet.meta.head, &format!("facet `{}`", facet.kind.name()));
        }
    }

    fn complex_type(&mut self, ty: &mut ComplexType) {
        for assert in std::mem::take(&mut ty.asserts) {
            self.dropped(assert.meta.head, "assertions");
        }
        ty.open_content.retain(|open| open.mode != OpenMode::None);
        let opts_out = std::mem::take(&mut ty.no_default_attributes);
        let Some(mut target) = self.default_attributes.clone().filter(|_| !opts_out) else {
            return;
        };
        // XSD 1.0 refuses an extension that repeats an attribute of its base.
        let extended = ty.derivation.as_ref().filter(|it| it.method == Method::Extension);
        match extended.map_or(Some(false), |it| self.types.has_default_attributes(&it.base)) {
            Some(true) => return,
            Some(false) => {}
            None => {
                let message = "whether this type has the default attributes already depends on another document";
                let fault = Fault::error(NEEDS_1_1, ty.meta.head, message);
                return self.faults.push(fault.with_help(
                    "opt out of them here, and refer to their group instead if the base type lacks them",
                ));
            }
        }
        let place = ty.derivation.as_ref().map_or(&ty.meta, |it| &it.meta);
        let mut meta = Meta {
            span: place.span,
            head: place.head,
            scope: place.scope.clone(),
            ..Meta::default()
        };
        if place.scope.resolve(&target.prefix).unwrap_or_default() != &*target.namespace {
            match &*target.namespace {
                "" => meta.declared.push(Binding { prefix: "".into(), uri: "".into() }),
                uri => target.prefix = self.prefixes.for_namespace(uri, place),
            }
        }
        let is_same = |it: &QName| (&it.namespace, &it.local) == (&target.namespace, &target.local);
        if !ty
            .attributes
            .items
            .iter()
            .any(|it| matches!(it, AttributeItem::Group(it) if is_same(&it.target)))
        {
            ty.attributes.items.push(AttributeItem::Group(Box::new(Reference { meta, target })));
        }
    }

    fn alternatives(&mut self, element: &mut Element) {
        for alternative in std::mem::take(&mut element.alternatives) {
            if self.types.only_narrows(element, &alternative.ty) {
                self.dropped(alternative.meta.head, "alternatives");
            } else {
                let message = "this alternative needs XSD 1.1, as it may allow what the element's own type does not";
                self.faults.push(cannot_write(alternative.meta.head, message));
            }
        }
    }

    /// The target namespace and no namespace can be said with `form`.
    fn local_namespace(&self, namespace: &mut Option<Text>, form: &mut Option<Form>) {
        if let Some(uri) = namespace.take_if(|it| it.value == self.target || it.value.is_empty()) {
            *form = Some(if uri.value.is_empty() { Form::Unqualified } else { Form::Qualified });
        }
    }

    /// A reference to a constraint only narrows, unless a `keyref` needs the values that it finds.
    fn drops_reference(&mut self, constraint: &IdentityConstraint) -> bool {
        let ConstraintBody::Ref(name) = &constraint.body else { return false };
        let is_unneeded = constraint.kind == ConstraintKind::Keyref
            || *name.namespace == *self.target
                && self.keys.defined.contains(&name.local)
                && !self.keys.referred_to.contains(&name.local);
        if is_unneeded {
            self.dropped(constraint.meta.head, "references to identity constraints");
        }
        is_unneeded
    }

    fn wildcard(&mut self, wildcard: &mut Wildcard) {
        if wildcard.not_names.take().is_some_and(|names| !names.is_empty()) {
            let message = "XSD 1.0 has no `notQName`, so this wildcard will allow those names too";
            self.faults.push(Fault::warning(DROPPED, wildcard.meta.head, message));
        }
        let Namespaces::Not(excluded) = &wildcard.namespaces else { return };
        let uri = |token: &NamespaceToken| match token {
            NamespaceToken::Target => self.target.clone(),
            NamespaceToken::Local => String::new(),
            NamespaceToken::Uri(uri) => uri.clone(),
        };
        let excluded: HashSet<String> = excluded.iter().map(uri).collect();
        let not_other = HashSet::from([self.target.clone(), String::new()]);
        let (namespaces, word) = match excluded.is_superset(&not_other) {
            true => (Namespaces::Other, "##other"),
            false => (Namespaces::Any, "##any"),
        };
        wildcard.namespaces = namespaces;
        if excluded != not_other {
            let message =
                format!("XSD 1.0 has no `notNamespace`, so this wildcard becomes `{word}`");
            self.faults.push(Fault::warning(DROPPED, wildcard.meta.head, message));
        }
    }

    /// Tools for XSD 1.0 ignore `xpathDefaultNamespace`, so the names in a path get a prefix.
    fn path(&mut self, Expression { meta, xpath }: &mut Expression) {
        let own = xpath.default_namespace.take();
        let Some(stated) = own.as_ref().or(self.xpath_default_namespace.as_ref()) else { return };
        let names = unprefixed_elements(&xpath.text.value);
        let uri = match &*stated.value {
            _ if names.is_empty() => "",
            "##targetNamespace" if self.target.is_empty() => {
                let message = "in XSD 1.0 this path will stay in no namespace, even if the document is included in one";
                return self.faults.push(Fault::warning(DROPPED, xpath.text.span, message));
            }
            "##targetNamespace" => &self.target,
            "##defaultNamespace" => meta.scope.resolve("").unwrap_or_default(),
            "##local" => "",
            uri => uri,
        };
        if !uri.is_empty() {
            let prefix = self.prefixes.for_namespace(uri, meta) + ":";
            names.iter().rev().for_each(|&at| xpath.text.value.insert_str(at, &prefix));
            meta.scope = meta.scope.extended(&self.prefixes.added);
        }
    }
}

/// Where the names of elements without a prefix start in a selector or field.
fn unprefixed_elements(path: &str) -> Vec<usize> {
    let mut start = 0;
    let element = |step: &str| {
        let end = start + step.len();
        start = end + 1;
        let (axis, test) = step.split_once("::").unwrap_or(("child", step));
        let name = test.trim_start_matches(is_space);
        let is_element =
            axis.trim_matches(is_space) == "child" && is_ncname(name.trim_end_matches(is_space));
        is_element.then_some(end - name.len())
    };
    path.split(['|', '/']).filter_map(element).collect()
}
