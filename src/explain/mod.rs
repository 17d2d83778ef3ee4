//! What a reader wants to know of one component, gathered from the component views.
//!
//! The terminal, its JSON and the documentation site all show the same [`Explanation`], with
//! inherited content merged in. A component is always told in full. What it borrows from others,
//! such as a base's children, is bounded by a [`Detail`], or the explanations of a whole schema
//! would grow with its square.

mod outline;
mod subject;
mod summary;
mod uses;
mod words;

use std::sync::Mutex;

use rustc_hash::FxHashMap;

pub(crate) use self::outline::{Member, MemberKind, Occurs, Opening};
pub(crate) use self::subject::Subject;
pub(crate) use self::summary::{is_definition, main_text, shortened};
pub(crate) use self::words::{Phrase, Word, compositor_words};
use crate::Schema;
use crate::components::{
    Assertion, AttributeUse, Content, Derivation, Documentation, Element, EnumerationValue, Facet,
    Type, Wildcard,
};
use crate::designator::{SchemaPrefixes, distinct};
use crate::schema::{AttributeUseId, Parent, TypeId};

/// Explains the components of one schema, for any number of threads.
pub(crate) struct Explainer<'s> {
    pub schema: &'s Schema,
    prefixes: SchemaPrefixes,
    uses: FxHashMap<Subject<'s>, Vec<Subject<'s>>>,
    summaries: Mutex<FxHashMap<Documentation<'s>, String>>,
}

/// How much of other components an explanation takes in.
#[derive(Clone, Copy)]
pub(crate) struct Detail {
    /// The levels of children. With 1, a child's own children are not shown.
    pub depth: usize,
    /// The most particles, and the most attributes, that are taken from other components.
    pub borrowed: usize,
    /// A named choice among more elements than this is left closed.
    pub widest_choice: usize,
}

pub(crate) struct Explanation<'s> {
    pub subject: Subject<'s>,
    /// Its own, and then its type's.
    pub documentation: Vec<Documentation<'s>>,
    /// The type of an element or attribute, or the type that is explained.
    pub ty: Option<Type<'s>>,
    /// Whether `ty` serves no other component, so that nothing in it counts as borrowed.
    pub owns_type: bool,
    /// The named bases of `ty`, nearest first, as far as the first built-in one that says anything.
    pub bases: Vec<(Derivation, Type<'s>)>,
    /// The content model. It is a group unless it has a single member.
    pub children: Option<Member<'s>>,
    pub attributes: Vec<ExplainedAttribute<'s>>,
    /// How many borrowed attributes are left out.
    pub omitted_attributes: usize,
    pub attribute_wildcard: Option<Wildcard<'s>>,
}

pub(crate) struct ExplainedAttribute<'s> {
    pub usage: AttributeUse<'s>,
    /// The base or attribute group that it comes from.
    pub source: Option<Subject<'s>>,
    /// It is written in the component explained.
    pub is_own: bool,
}

/// A default or fixed value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct DeclaredValue<'s> {
    /// "default" or "fixed".
    pub kind: &'static str,
    pub text: &'s str,
}

impl<'s> DeclaredValue<'s> {
    fn new(default: Option<&'s str>, fixed: Option<&'s str>) -> Option<DeclaredValue<'s>> {
        let fixed = fixed.map(|text| DeclaredValue { kind: "fixed", text });
        fixed.or(default.map(|text| DeclaredValue { kind: "default", text }))
    }
}

/// The most bases that are named. Only a made-up schema has more.
const MOST_BASES: usize = 32;

impl<'s> Explainer<'s> {
    pub fn new(schema: &'s Schema) -> Explainer<'s> {
        Explainer {
            schema,
            prefixes: SchemaPrefixes::new(schema.components()),
            uses: uses::index(schema),
            summaries: Mutex::default(),
        }
    }

    pub fn explain(&self, subject: Subject<'s>, detail: Detail) -> Explanation<'s> {
        let ty = subject.type_definition();
        let owns_type = self.owns_type(subject);
        let mut documentation = subject.documentation();
        if let Some(ty) = ty.filter(|ty| Subject::Type(*ty) != subject) {
            let own: Vec<_> = documentation.iter().map(|it| it.text()).collect();
            documentation.extend(
                ty.documentation().filter(|it| own.is_empty() || !own.contains(&it.text())),
            );
        }
        let (mut attributes, attribute_wildcard) = self.attributes(subject, owns_type);
        let (count, mut borrowed) = (attributes.len(), 0);
        attributes.retain(|attribute| {
            borrowed += usize::from(!attribute.is_own);
            attribute.is_own || borrowed <= detail.borrowed
        });
        Explanation {
            subject,
            documentation,
            ty,
            owns_type,
            bases: ty.map(named_bases).unwrap_or_default(),
            children: self.outline(subject, detail),
            omitted_attributes: count - attributes.len(),
            attributes,
            attribute_wildcard,
        }
    }

    /// The components whose definitions name `subject`, other than as a base or a head.
    pub fn uses(&self, subject: Subject<'s>) -> &[Subject<'s>] {
        self.uses.get(&subject).map_or(&[], Vec::as_slice)
    }

    /// What is declared inside `subject`, and shown when it is explained: local elements and
    /// attributes, and the anonymous types of alternatives.
    pub fn locals(&self, subject: Subject<'s>) -> Vec<Subject<'s>> {
        let mut found = Vec::new();
        let is_home = |ty| subject::holder_of(self.schema, ty) == Some(subject);
        if subject.type_definition().is_none_or(is_home) {
            let content = self.outline(subject, Detail { depth: 1, borrowed: 0, widest_choice: 0 });
            let mut pending = Vec::from_iter(&content);
            while let Some(member) = pending.pop() {
                pending.extend(member.members.iter().rev());
                if let MemberKind::Element(element) = member.kind {
                    found.push(Subject::Element(element));
                }
            }
            found.extend(self.attributes(subject, true).0.iter().map(ExplainedAttribute::subject));
        }
        if let Subject::Element(element) = subject {
            let types = element.alternatives().map(|it| it.type_definition());
            found.extend(types.filter(|&ty| ty != element.type_definition()).map(Subject::Type));
        }
        distinct(found.into_iter().filter(|&it| self.holder(it) == Some(subject)))
    }

    /// Whether `part` is `whole`, or an anonymous type in the same definition.
    pub fn is_written_in(&self, part: Type<'s>, whole: Option<Type<'s>>) -> bool {
        let holder = |ty| subject::holder_of(self.schema, ty);
        whole.is_some_and(|whole| holder(part) == holder(whole))
    }

    fn owns_type(&self, subject: Subject<'s>) -> bool {
        let Some(ty) = subject.type_definition() else { return true };
        let is_only_use = !ty.is_builtin() && self.uses(Subject::Type(ty)) == [subject];
        subject == Subject::Type(ty)
            || is_only_use
            || subject::holder_of(self.schema, ty) == Some(subject)
    }

    /// Its own first, and then those of each base or group together.
    fn attributes(
        &self,
        subject: Subject<'s>,
        owns_type: bool,
    ) -> (Vec<ExplainedAttribute<'s>>, Option<Wildcard<'s>>) {
        let (uses, wildcard, home): (Vec<_>, _, _) = match (subject, subject.type_definition()) {
            (Subject::AttributeGroup(group), _) => {
                (group.attributes().collect(), group.attribute_wildcard(), Some(subject))
            }
            (_, Some(ty)) => {
                let home = subject::holder_of(self.schema, ty);
                (ty.attributes().collect(), ty.attribute_wildcard(), home)
            }
            _ => return (Vec::new(), None),
        };
        let explained = |usage: AttributeUse<'s>| {
            let parent: Parent = self.schema.components()[AttributeUseId::from(usage)].parent;
            let source = subject::holder(self.schema, parent).filter(|&it| Some(it) != home);
            ExplainedAttribute { usage, source, is_own: owns_type && source.is_none() }
        };
        let mut attributes: Vec<_> = uses.into_iter().map(explained).collect();
        let sources = distinct(attributes.iter().map(|it| it.source));
        let ranks: FxHashMap<_, _> = sources.into_iter().zip(1..).collect();
        attributes.sort_by_key(|it| it.source.map_or(0, |_| ranks[&it.source]));
        (attributes, wildcard)
    }
}

impl<'s> Explanation<'s> {
    pub fn element(&self) -> Option<Element<'s>> {
        match self.subject {
            Subject::Element(element) => Some(element),
            _ => None,
        }
    }

    /// The simple type of its text or value.
    pub fn text_type(&self) -> Option<Type<'s>> {
        text_type(self.ty?)
    }

    /// Those on its text, and then those on the whole.
    pub fn assertions(&self) -> Vec<Assertion<'s>> {
        distinct(self.text_type().into_iter().chain(self.ty).flat_map(Type::assertions))
    }

    pub fn is_mixed(&self) -> bool {
        self.ty.is_some_and(|ty| matches!(ty.content(), Content::Mixed(_)))
    }

    /// Its type and the bases of that: "Square, which extends Polygon → Shape".
    pub fn lineage(&self) -> Phrase<'s> {
        let mut phrase = Phrase::default();
        if let Some(ty) =
            self.ty.map(Subject::Type).filter(|&it| it != self.subject && it.is_global())
        {
            phrase.name(ty);
        }
        let mut previous = None;
        for &(derivation, base) in &self.bases {
            let joint = match previous.replace(derivation) {
                Some(previous) if previous == derivation => " → ".to_owned(),
                _ if phrase.is_empty() => format!("{} ", words::verb(derivation)),
                _ => format!(", which {} ", words::verb(derivation)),
            };
            phrase.text(joint).name(Subject::Type(base));
        }
        phrase
    }

    /// The named types that are derived from its type, which `xsi:type` may choose.
    pub fn derived_types(&self) -> Vec<Type<'s>> {
        let is_chosen =
            |ty: &Type| !ty.is_builtin() && !matches!(self.subject, Subject::Attribute(_));
        self.ty.filter(is_chosen).into_iter().flat_map(Type::derived_types).collect()
    }
}

impl<'s> ExplainedAttribute<'s> {
    pub fn subject(&self) -> Subject<'s> {
        Subject::Attribute(self.usage.declaration())
    }

    pub fn value(&self) -> Option<DeclaredValue<'s>> {
        DeclaredValue::new(self.usage.default_value(), self.usage.fixed_value())
    }

    /// What is written where it is used: on a local attribute, or on a reference.
    pub fn documentation(&self) -> Vec<Documentation<'s>> {
        self.usage.documentation().collect()
    }
}

pub(crate) fn text_type(ty: Type<'_>) -> Option<Type<'_>> {
    match ty.content() {
        Content::Simple(simple) => Some(simple),
        _ => None,
    }
}

/// The values that a simple type is limited to, and the type that lists them.
pub(crate) fn enumeration(ty: Type<'_>) -> Option<(Vec<EnumerationValue<'_>>, Type<'_>)> {
    ty.stated_facets().into_iter().find_map(|(facet, stated_by)| match facet {
        Facet::Enumeration(values) => Some((values, stated_by)),
        _ => None,
    })
}

/// Whether it is `xs:anyType`, whose content is not worth spelling out.
pub(crate) fn is_any_type(ty: Type<'_>) -> bool {
    TypeId::from(ty) == TypeId::ANY
}

fn named_bases(ty: Type<'_>) -> Vec<(Derivation, Type<'_>)> {
    let base = |ty: Type<'_>| !ty.is_builtin();
    let first = ty.base().filter(|_| base(ty));
    let steps = std::iter::successors(first, |&(_, ty)| ty.base().filter(|_| base(ty)));
    let says_anything = |ty: Type| !(is_any_type(ty) || words::is_any_simple_type(ty));
    steps.filter(|&(_, ty)| ty.name().is_some() && says_anything(ty)).take(MOST_BASES).collect()
}
