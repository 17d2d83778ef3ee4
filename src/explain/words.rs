//! Types, wildcards and constraints in a few words, with the names in them kept apart for linking.

use super::{Explainer, Subject, shortened, text_type};
use crate::components::{
    Compositor, ConstraintKind, Derivation, Facet, IdentityConstraint, Namespaces, OpenContent,
    ProcessContents, Type, Variety, Wildcard,
};
use crate::datatype::Builtin;
use crate::datatype::wording::counted;
use crate::schema::{TypeId, WildcardId};

/// How much of a type is told where it is only used: values or members, characters of a pattern,
/// and types in all.
const BORROWED_VALUES: usize = 10;
const BORROWED_PATTERN: usize = 80;
const MOST_TYPES: usize = 32;

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Word<'s> {
    Text(String),
    /// A value, pattern or path.
    Literal(String),
    Name(Subject<'s>),
}

#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Phrase<'s>(pub Vec<Word<'s>>);

impl<'s> Phrase<'s> {
    pub fn text(&mut self, text: impl Into<String>) -> &mut Self {
        self.0.push(Word::Text(text.into()));
        self
    }

    pub fn literal(&mut self, text: impl Into<String>) -> &mut Self {
        self.0.push(Word::Literal(text.into()));
        self
    }

    pub fn name(&mut self, subject: Subject<'s>) -> &mut Self {
        self.0.push(Word::Name(subject));
        self
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Starts a further clause.
    pub fn clause(&mut self) -> &mut Self {
        if self.is_empty() { self } else { self.text(", ") }
    }

    /// At most `most` words with `separator` between them, and how many more there are.
    pub fn list(
        &mut self,
        words: impl ExactSizeIterator<Item = Word<'s>>,
        separator: &str,
        most: usize,
    ) -> &mut Self {
        let count = words.len();
        // "and 1 more" would be no shorter.
        let shown = if count > most.saturating_add(1) { most } else { count };
        for (index, word) in words.take(shown).enumerate() {
            if index > 0 {
                self.text(separator);
            }
            self.0.push(word);
        }
        if shown < count { self.text(format!(" and {} more", count - shown)) } else { self }
    }
}

/// The name of a compositor, and what it means.
pub(crate) fn compositor_words(compositor: Compositor) -> (&'static str, &'static str) {
    match compositor {
        Compositor::Sequence => ("sequence", "in this order"),
        Compositor::Choice => ("choice", "one of these"),
        Compositor::All => ("all", "in any order"),
    }
}

pub(super) fn verb(derivation: Derivation) -> &'static str {
    match derivation {
        Derivation::Extension => "extends",
        Derivation::Restriction => "restricts",
    }
}

pub(super) fn is_any_simple_type(ty: Type<'_>) -> bool {
    TypeId::from(ty) == TypeId::builtin(Builtin::AnySimpleType)
}

/// How fully a simple type is told.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Telling {
    /// Another place has all of it.
    Brief,
    Full,
    /// In full, but the caller lists its enumeration.
    WithoutEnumeration,
}

impl<'s> Explainer<'s> {
    /// A type by its name. An anonymous one is called by its base, or by nothing.
    pub fn type_name(&self, ty: Type<'s>) -> Phrase<'s> {
        let mut phrase = Phrase::default();
        let bases = if ty.name().is_some() { Vec::new() } else { super::named_bases(ty) };
        match (ty.name(), bases.first()) {
            (Some(_), _) => phrase.name(Subject::Type(ty)),
            (None, Some(&(_, base))) if ty.is_simple() => phrase.name(Subject::Type(base)),
            (None, Some(&(derivation, base))) => {
                phrase.text(format!("{} ", verb(derivation))).name(Subject::Type(base))
            }
            (None, None) => &mut phrase,
        };
        phrase
    }

    /// The type of a child or attribute, and what more there is to say of its text. That is told
    /// in full only if the type is anonymous and `is_own`, as it then has no other place.
    pub fn type_and_values(&self, ty: Type<'s>, is_own: bool) -> (Phrase<'s>, Phrase<'s>) {
        let (mut name, mut values) = (self.type_name(ty), Phrase::default());
        let Some(simple) = text_type(ty).filter(|_| !ty.is_builtin()) else {
            return (name, values);
        };
        let telling = if is_own && ty.name().is_none() { Telling::Full } else { Telling::Brief };
        self.describe(simple, telling, &mut values, &mut { MOST_TYPES });
        match values.0[..] {
            [ref first, ..] if name.0.last() == Some(first) => {
                _ = values.0.drain(..values.0.len().min(2))
            }
            [Word::Name(builtin)] => {
                name.text(" (").name(builtin).text(")");
                values.0.clear();
            }
            _ => {}
        }
        (name, values)
    }

    /// What the values of a simple type are, apart from its enumeration.
    pub fn values(&self, simple: Type<'s>) -> Phrase<'s> {
        let mut phrase = Phrase::default();
        self.describe(simple, Telling::WithoutEnumeration, &mut phrase, &mut { MOST_TYPES });
        phrase
    }

    fn describe(
        &self,
        ty: Type<'s>,
        telling: Telling,
        phrase: &mut Phrase<'s>,
        types_left: &mut usize,
    ) {
        if ty.is_builtin() {
            phrase.name(Subject::Type(ty));
            return;
        }
        let mut facets = ty.stated_facets();
        facets.retain(|(_, stated_by)| !stated_by.is_builtin());
        // What a named base states is told in full where that is explained.
        let telling_of = |stated_by: Type| match telling {
            Telling::Full if stated_by.name().is_some() => Telling::Brief,
            telling => telling,
        };
        for (facet, stated_by) in &facets {
            if let Facet::Enumeration(values) = facet
                && telling != Telling::WithoutEnumeration
            {
                let is_brief = telling_of(*stated_by) == Telling::Brief;
                let most = if is_brief { BORROWED_VALUES } else { usize::MAX };
                let literals = values.iter().map(|it| Word::Literal(it.value().to_owned()));
                phrase
                    .text(if values.len() == 1 { "only " } else { "one of " })
                    .list(literals, ", ", most);
                return;
            }
        }
        let mut unit = "character";
        match ty.variety() {
            Some(Variety::Atomic(builtin)) => {
                if matches!(builtin.name(), Some("hexBinary" | "base64Binary")) {
                    unit = "byte";
                }
                phrase.name(Subject::Type(builtin));
            }
            Some(Variety::List(item)) => {
                unit = "item";
                phrase.text("list of ");
                self.describe_part(item, telling, phrase, types_left);
            }
            Some(Variety::Union(members)) => {
                for (index, &member) in members.iter().enumerate() {
                    phrase.text(if index == 0 { "either " } else { " or " });
                    if telling == Telling::Brief && index == BORROWED_VALUES {
                        phrase.text(format!("{} more", members.len() - index));
                        break;
                    }
                    self.describe_part(member, telling, phrase, types_left);
                }
            }
            None => {}
        }
        add_lengths(&facets, unit, phrase);
        // Bounds tell more than digits do, so they come first.
        facets.sort_by_key(|(facet, _)| match facet {
            Facet::MinInclusive(_) | Facet::MinExclusive(_) => 0,
            Facet::MaxInclusive(_) | Facet::MaxExclusive(_) => 1,
            _ => 2,
        });
        for (facet, stated_by) in facets.iter().take(MOST_TYPES) {
            add_facet(facet, telling_of(*stated_by), phrase);
        }
    }

    /// An item or member type: its name, and in brackets what it allows.
    fn describe_part(
        &self,
        ty: Type<'s>,
        telling: Telling,
        phrase: &mut Phrase<'s>,
        types_left: &mut usize,
    ) {
        let is_named = ty.name().is_some();
        if is_named {
            phrase.name(Subject::Type(ty));
        }
        if ty.is_builtin() || (is_named && (telling == Telling::Brief || *types_left == 0)) {
            return;
        } else if *types_left == 0 {
            phrase.text("…");
            return;
        }
        *types_left -= 1;
        let telling =
            if is_named || telling == Telling::Brief { Telling::Brief } else { Telling::Full };
        phrase.text(if is_named { " (" } else { "(" });
        self.describe(ty, telling, phrase, types_left);
        phrase.text(")");
    }

    /// What a wildcard lets in: "in any namespace, validated if declared".
    pub fn wildcard(&self, wildcard: Wildcard<'s>) -> Phrase<'s> {
        let mut phrase = Phrase::default();
        let word = |uri: Option<&str>| match uri {
            Some(uri) => Word::Literal(uri.to_owned()),
            None => Word::Text("no namespace".to_owned()),
        };
        match wildcard.namespaces() {
            Namespaces::Only(uris) if uris.is_empty() => phrase.text("with no name allowed"),
            Namespaces::Only(uris) => {
                phrase.text("in ").list(uris.into_iter().map(word), " or ", usize::MAX)
            }
            Namespaces::Except(uris) if uris.is_empty() => phrase.text("in any namespace or none"),
            Namespaces::Except(mut uris) => {
                let allows_none = !uris.contains(&None);
                uris.retain(Option::is_some);
                phrase.text(if allows_none {
                    "in no namespace, or any"
                } else {
                    "in any namespace"
                });
                phrase.text(if uris.is_empty() { "" } else { " but " });
                phrase.list(uris.into_iter().map(word), " or ", usize::MAX)
            }
        };
        let schema = self.schema.components();
        let allowed = &schema[WildcardId::from(wildcard)].allowed;
        if !allowed.not_names.is_empty() {
            let names = allowed.not_names.iter().map(|&name| Word::Literal(schema.show(name)));
            phrase.text(", not ").list(names, " or ", usize::MAX);
        }
        phrase.text(if allowed.not_defined { ", not a declared one" } else { "" });
        phrase.text(if allowed.not_siblings { ", not one named in this content" } else { "" });
        phrase.text(match wildcard.process_contents() {
            ProcessContents::Strict => "; must be declared",
            ProcessContents::Lax => "; validated if declared",
            ProcessContents::Skip => "; not validated",
        });
        phrase
    }

    /// The sentence for the children that a type allows besides those of its content model.
    pub fn open_content(&self, ty: Type<'s>) -> Option<Phrase<'s>> {
        let (place, wildcard) = match ty.open_content()? {
            OpenContent::Interleave(wildcard) => ("Anywhere among them", wildcard),
            OpenContent::Suffix(wildcard) => ("After them", wildcard),
        };
        let mut phrase = Phrase::default();
        phrase.text(format!("{place}, any elements ")).0.extend(self.wildcard(wildcard).0);
        Some(phrase)
    }

    /// The keyword of an identity constraint, and what it demands.
    pub fn constraint(&self, constraint: IdentityConstraint<'s>) -> (&'static str, Phrase<'s>) {
        let mut phrase = Phrase::default();
        let fields = constraint.fields().map(|field| Word::Literal(field.to_owned()));
        phrase.text("in each ").literal(constraint.selector()).text(", ");
        phrase.list(fields, " with ", usize::MAX);
        let (keyword, demand) = match constraint.kind() {
            ConstraintKind::Key => ("key", " is present and unique".to_owned()),
            ConstraintKind::Unique => ("unique", " is unique".to_owned()),
            ConstraintKind::KeyRef(key) => ("keyref", format!(" is a value of {}", key.name())),
        };
        phrase.text(demand);
        (keyword, phrase)
    }

    /// A phrase as text, with each literal in backticks.
    pub fn spell(&self, phrase: &Phrase<'s>) -> String {
        let spell = |word: &Word<'s>| match word {
            Word::Text(text) => text.clone(),
            Word::Literal(text) => format!("`{text}`"),
            Word::Name(subject) => self.path(*subject),
        };
        phrase.0.iter().map(spell).collect()
    }
}

fn add_lengths(facets: &[(Facet, Type)], unit: &str, phrase: &mut Phrase) {
    let (mut least, mut most) = (0, None);
    for (facet, _) in facets {
        match *facet {
            Facet::Length(length) => {
                phrase.clause().text(counted(length, unit));
                return;
            }
            Facet::MinLength(length) => least = length,
            Facet::MaxLength(length) => most = Some(length),
            _ => {}
        }
    }
    let words = match (least, most) {
        (0, None) => return,
        (least, None) => format!("at least {}", counted(least, unit)),
        (least, Some(most)) if least == most => counted(most, unit),
        (0, Some(most)) => format!("at most {}", counted(most, unit)),
        (least, Some(most)) => format!("{least} to {}", counted(most, unit)),
    };
    phrase.clause().text(words);
}

fn add_facet(facet: &Facet, telling: Telling, phrase: &mut Phrase) {
    let words = match facet {
        Facet::MinInclusive(bound) => format!("≥ {}", readable(bound)),
        Facet::MinExclusive(bound) => format!("> {}", readable(bound)),
        Facet::MaxInclusive(bound) => format!("≤ {}", readable(bound)),
        Facet::MaxExclusive(bound) => format!("< {}", readable(bound)),
        Facet::TotalDigits(count) => format!("at most {}", counted(*count, "digit")),
        Facet::FractionDigits(0) => "no fraction".to_owned(),
        Facet::FractionDigits(count) => format!("at most {}", counted(*count, "decimal place")),
        Facet::ExplicitTimezone(rule) => format!("timezone {rule}"),
        Facet::WhiteSpace(rule) if telling != Telling::Brief => format!("white space: {rule}"),
        Facet::Pattern(patterns) => {
            let is_brief = telling == Telling::Brief;
            let (longest, most) =
                if is_brief { (BORROWED_PATTERN, 2) } else { (usize::MAX, usize::MAX) };
            let literals = patterns.iter().map(|it| Word::Literal(shortened(it, longest)));
            phrase.clause().text("matching ").list(literals, " or ", most);
            return;
        }
        _ => return,
    };
    phrase.clause().text(words);
}

/// `100` reads better than a float's canonical `1.0E2`.
fn readable(bound: &str) -> String {
    match bound.parse::<f64>() {
        Ok(number)
            if bound.contains('E') && (number == 0.0 || (1e-6..1e15).contains(&number.abs())) =>
        {
            number.to_string()
        }
        _ => bound.to_owned(),
    }
}
