//! Keywords that are misspelt, misplaced, meant as names, or from other languages.

use super::{
    CodeToken, ErrorSite, Expecting, Rule, VALUE_NOTATION, enclosing, is_name, item_keywords,
};
use crate::compact::{Keyword, Token, TokenKind, misspelt, syntax_error};
use crate::diagnostic::{Fault, closest};

const FACET_WORDS: [&str; 10] = [
    "length",
    "whiteSpace",
    "totalDigits",
    "fractionDigits",
    "explicitTimezone",
    "pattern",
    "assert",
    "fixed",
    "fixed-minimum",
    "fixed-maximum",
];

impl<'a> ErrorSite<'_, 'a> {
    /// In a block, `atribute a { T }` reads as two types until the grammar meets `T`.
    pub(super) fn misspelt_statement(&self, found: &CodeToken<'a>) -> Option<Fault> {
        let opener = enclosing(self.before).filter(|_| self.expecting() == Expecting::Facet);
        let before = &self.before[..opener.unwrap_or(self.before.len())];
        let starts = |index: &usize| {
            *index == 0 || before[*index].starts_line || matches!(before[index - 1].text, "{" | ";")
        };
        let word = before[(0..before.len()).rev().find(starts)?];
        let next = self.following(&word).filter(|_| opener.is_some() || !found.starts_line)?;
        let is_stray = is_name(&word) && matches!(next.kind, TokenKind::Word | TokenKind::String);
        let in_block = !matches!(self.expecting(), Expecting::Particle | Expecting::AfterParticle);
        misspelt(word.text, self.span(&word), member_keywords()).filter(|_| is_stray && in_block)
    }

    /// `default="a"` and `use="required"`, as XSD has them.
    pub(super) fn xsd_attribute(&self, found: &CodeToken<'a>) -> Option<Fault> {
        let has_value = |next: Token<'_>| next.kind == TokenKind::String || next.text == "=";
        let word = match self.expecting() {
            Expecting::Member if found.text == "=" => self.previous(1),
            Expecting::Member | Expecting::Item if self.following(found).is_some_and(has_value) => {
                found.text
            }
            Expecting::AfterParticle if self.previous(1) == "ref" => "ref",
            Expecting::AfterParticle => found.text,
            _ => return None,
        };
        let help = match word {
            "default" | "fixed" if self.expecting() == Expecting::Member => VALUE_NOTATION,
            "use" => "a qualifier goes before the keyword, as in `required attribute id`",
            "minOccurs" | "maxOccurs" => {
                "occurrences follow the type, as in `(a { Type }?, b { Type }[1,3])`"
            }
            "ref" => "a name alone refers to a top-level element, as in `(item)`",
            _ => return None,
        };
        Some(self.unexpected().with_help(help))
    }

    pub(super) fn keyword_as_name(&self, found: &CodeToken<'a>) -> Option<Fault> {
        let alone = |token: &Token<'_>| {
            !self
                .following(token)
                .is_some_and(|it| matches!(it.kind, TokenKind::Word | TokenKind::String))
        };
        let word = match self.expecting() {
            Expecting::Member | Expecting::Particle if alone(found) && found.text != "any" => {
                *found
            }
            Expecting::Member => return None,
            Expecting::Other if found.text == "field" && !alone(found) => return None,
            _ if self.expects(Rule::name) && !found.starts_line && found.keyword().is_some() => {
                *found
            }
            // `{ list }`
            Expecting::Other if found.text == "}" && self.previous(2) == "{" => {
                *self.before.last()?
            }
            _ => return None,
        };
        let span = self.span(&word);
        Keyword::reserves(word.text).then(|| {
            syntax_error(
                span,
                format!("`{}` is a keyword, so as a name it needs a backslash", word.text),
            )
            .with_fix(
                format!("write `\\{}`", word.text),
                span,
                format!("\\{}", word.text),
            )
        })
    }

    pub(super) fn misplaced_statement(&self, found: &CodeToken<'a>) -> Option<Fault> {
        use Keyword::*;
        let defines = self.expects(Rule::open_brace) && is_name(found);
        let keyword = if defines { self.before.last()?.keyword() } else { found.keyword() };
        let help = match (self.expecting(), keyword?) {
            (Expecting::Other, ComplexType | SimpleType) if defines => {
                "a type with a name is defined only at the top level; is a `}` missing before it?"
            }
            (Expecting::Member, Group) => {
                "a group is defined only at the top level, and referred to as `@name`"
            }
            (Expecting::Member | Expecting::Other, Any) => {
                "`any` stands in a content model, as in `(any*)`; for attributes there is `anyAttribute`"
            }
            (Expecting::Member | Expecting::Other, Field | In | Refers) => {
                "a constraint is written `key name field \"@id\" in \"item\"`, and a `keyref` has `refers` and its key after its name"
            }
            (Expecting::Member, Extends | Restricts | Substitutes) => {
                "it goes between the name and the `{`"
            }
            (Expecting::Member | Expecting::Item, Default | Fixed) if !found.starts_line => {
                VALUE_NOTATION
            }
            (Expecting::Member, it) if it.is_option() || it.is_inclusion() || it == Notation => {
                "it stands only at the top level; is a `}` missing before it?"
            }
            (Expecting::Item | Expecting::Other, Extends | Restricts)
                if self.previous(2) == "simpleType" =>
            {
                "only elements and complex types derive so; a simple type is written `simpleType Name { Base { facets } }`"
            }
            (Expecting::Item, Key | Keyref | Unique | Assert | Alternative | AnyAttribute) => {
                "it stands in the braces of the element or type that it belongs to"
            }
            (Expecting::Item, Mixed) => {
                "`mixed` goes before the content model, as in `{ mixed (a, b) }`"
            }
            (Expecting::Facet, it) if it == Attribute || it == Element || it.is_qualifier() => {
                "these braces hold the facets of the type before them; declarations go after them"
            }
            _ => return Option::None,
        };
        Some(self.unexpected().with_help(help))
    }

    pub(super) fn foreign_keyword(&self, found: &CodeToken<'a>) -> Option<Fault> {
        let help = match found.text {
            _ if self.expecting() != Expecting::Item => return None,
            "type" if !found.starts_line => return None,
            "type" | "struct" | "class" | "record" => {
                "a type is a `complexType` if it has elements or attributes, and else a `simpleType`"
            }
            "enum" | "enumeration" => {
                "an enumeration is written `simpleType Size { xs:token { \"S\", \"M\" } }`"
            }
            "as" | "prefix" | "xmlns" => {
                "a prefix is declared by an option before the imports: `namespace p \"urn:example\"`"
            }
            "schema" => {
                "nothing goes around a schema: its options and components stand by themselves"
            }
            _ => return None,
        };
        Some(self.unexpected().with_help(help))
    }

    pub(super) fn misspelt_keyword(&self, found: &CodeToken<'a>) -> Option<Fault> {
        let expected = self.expected_keywords();
        let mut candidates: Vec<&str> = expected.iter().map(|keyword| keyword.text()).collect();
        match self.expecting() {
            Expecting::Item if found.starts_line => candidates.extend(item_keywords()),
            Expecting::Item => candidates.extend([
                "extends",
                "restricts",
                "substitutes",
                "namespace",
                "public",
                "system",
            ]),
            Expecting::Facet => candidates.extend(FACET_WORDS),
            _ if self.expects(Rule::qualifier) || self.expects(Rule::inline_statement) => {
                candidates.extend(member_keywords())
            }
            _ => {}
        }
        let word = found.text.rsplit(':').next().filter(|_| is_name(found))?;
        let meant = candidates
            .iter()
            .copied()
            .find(|&it| it == word)
            .or_else(|| closest(word, candidates))?;
        let span = self.span(found);
        Some(self.unexpected().with_fix(format!("did you mean `{meant}`?"), span, meant))
    }
}

/// The keywords that a member of a block can start with.
pub(in crate::compact) fn member_keywords() -> impl Iterator<Item = &'static str> {
    use Keyword::*;
    let statements = [
        Element,
        Attribute,
        AttributeGroup,
        AnyAttribute,
        Any,
        Key,
        Keyref,
        Unique,
        Assert,
        Alternative,
        OpenContent,
        Mixed,
        Empty,
        Lax,
        Skip,
        Strict,
        Union,
        List,
    ];
    Keyword::ALL.iter().copied().filter(|it| it.is_qualifier()).chain(statements).map(Keyword::text)
}
