//! The mistakes that people typically make, each with the way to mend it.

use super::Rule;
use super::explain::{Context, Site};
use super::extent::{Placed, enclosing, item_keywords};
use crate::compact::{Keyword, Token, TokenKind, misspelt, syntax_error};
use crate::diagnostic::{Fault, closest, quoted};
use crate::names::{FacetKind, split_qname};

const VALUE_NOTATION: &str =
    "a default value is written `<= \"value\"` and a fixed one `= \"value\"`";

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

impl<'a> Site<'_, 'a> {
    pub(super) fn slip(&self, found: Placed<'a>) -> Option<Fault> {
        let slips = [
            Site::foreign_comment,
            Site::misspelt_statement,
            Site::xsd_facet,
            Site::declaration_in_model,
            Site::keyword_as_name,
            Site::misplaced_statement,
            Site::misspelt_keyword,
            Site::type_without_braces,
            Site::model_without_brackets,
            Site::wrong_quoting,
            Site::wrong_occurrence,
            Site::wrong_separator,
            Site::wrong_notation,
        ];
        slips.into_iter().find_map(|slip| slip(self, &found))
    }

    fn foreign_comment(&self, found: &Placed<'a>) -> Option<Fault> {
        let after_slashes =
            self.before.last().filter(|last| last.text == "//" && !found.starts_line);
        let start = after_slashes.map_or(found.start, |last| last.start);
        let opener = ["//", "<!--", "--"]
            .into_iter()
            .find(|it| self.source.text[start..].starts_with(it))?;
        let span = self.source.span(start..start + opener.len());
        let fault = syntax_error(span, format!("`{opener}` does not start a comment"));
        Some(
            fault
                .with_fix("start a remark with `#`", span, "#")
                .with_help("documentation goes in `/* … */`"),
        )
    }

    /// In a block, `atribute a { T }` reads as two types until the grammar meets `T`.
    fn misspelt_statement(&self, found: &Placed<'a>) -> Option<Fault> {
        let opener = enclosing(self.before).filter(|_| self.context() == Context::Facet);
        let before = &self.before[..opener.unwrap_or(self.before.len())];
        let starts = |index: &usize| {
            *index == 0 || before[*index].starts_line || matches!(before[index - 1].text, "{" | ";")
        };
        let word = before[(0..before.len()).rev().find(starts)?];
        let next = self.following(&word).filter(|_| opener.is_some() || !found.starts_line)?;
        let is_stray = is_name(&word) && matches!(next.kind, TokenKind::Word | TokenKind::String);
        let in_block = !matches!(self.context(), Context::Particle | Context::AfterParticle);
        misspelt(word.text, self.span(&word), member_keywords()).filter(|_| is_stray && in_block)
    }

    fn xsd_facet(&self, found: &Placed<'a>) -> Option<Fault> {
        let word = match self.context() {
            Context::Facet => *found,
            _ => *self.before.last().filter(|_| found.text == "=")?,
        };
        let kind = FacetKind::from_name(word.text)?;
        if self.context() != Context::Facet {
            return Some(self.unexpected().with_help(
                "facets go in braces after their type, as in `xs:string { length=[1,35] }`",
            ));
        }
        let value = self
            .following(&word)
            .and_then(|next| if next.text == "=" { self.following(&next) } else { Some(next) });
        let value = value.filter(|it| matches!(it.kind, TokenKind::Word | TokenKind::String));
        let text = value.map_or("…", |value| value.text.trim_matches('"'));
        let compact = match kind {
            FacetKind::MinLength => format!("length=[{text},]"),
            FacetKind::MaxLength => format!("length=[,{text}]"),
            FacetKind::MinInclusive => format!("[{text},]"),
            FacetKind::MinExclusive => format!("({text},]"),
            FacetKind::MaxInclusive => format!("[,{text}]"),
            FacetKind::MaxExclusive => format!("[,{text})"),
            FacetKind::Enumeration => format!("\"{text}\""),
            FacetKind::Assertion => format!("assert \"{text}\""),
            _ => return None,
        };
        let fault =
            syntax_error(self.span(&word), format!("`{}` has a notation of its own", word.text));
        let advice = format!("write {}", quoted(&compact));
        Some(match value {
            Some(value) => fault.with_fix(advice, self.span(&word).to(self.span(&value)), compact),
            None => fault.with_help(advice),
        })
    }

    fn declaration_in_model(&self, found: &Placed<'a>) -> Option<Fault> {
        let keyword = found.keyword().filter(|_| self.context() == Context::Particle)?;
        let has_more = self.following(found).is_some_and(|next| next.kind == TokenKind::Word);
        let help = match keyword {
            Keyword::Any if !has_more => {
                let fault =
                    syntax_error(self.span(found), "a wildcard in a content model needs braces");
                let fault = fault.with_fix("write `{ any }`", self.span(found), "{ any }");
                return Some(fault.with_help("an element of that name is written `\\any`"));
            }
            _ if !has_more => return None,
            Keyword::Any | Keyword::Lax | Keyword::Skip | Keyword::Strict => {
                "a wildcard goes in braces, as in `{ lax any }`"
            }
            Keyword::Group => "a group is referred to as `@name`",
            Keyword::Attribute
            | Keyword::AttributeGroup
            | Keyword::Required
            | Keyword::Optional => "attributes are declared after the content model's `)`",
            _ => "write `name { Type }`, or put the whole declaration in braces",
        };
        Some(self.unexpected().with_help(help))
    }

    fn keyword_as_name(&self, found: &Placed<'a>) -> Option<Fault> {
        let alone = |token: &Token<'_>| {
            !self
                .following(token)
                .is_some_and(|it| matches!(it.kind, TokenKind::Word | TokenKind::String))
        };
        let word = match self.context() {
            Context::Member | Context::Particle if alone(found) => *found,
            _ if self.expects(Rule::name) && !found.starts_line && found.keyword().is_some() => {
                *found
            }
            // `{ list }`
            Context::Other if found.text == "}" && self.previous(2) == "{" => {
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

    fn misplaced_statement(&self, found: &Placed<'a>) -> Option<Fault> {
        use Keyword::*;
        let defines = self.expects(Rule::open_brace) && is_name(found);
        let keyword = if defines { self.before.last()?.keyword() } else { found.keyword() };
        let help = match (self.context(), keyword?) {
            (Context::Other, ComplexType | SimpleType) if defines => {
                "a type with a name is defined only at the top level; is a `}` missing before it?"
            }
            (Context::Member, Group) => {
                "a group is defined only at the top level, and referred to as `@name`"
            }
            (Context::Member | Context::Other, Any) => {
                "`any` stands in a content model, as in `({ any }*)`; for attributes there is `anyAttribute`"
            }
            (Context::Member, Extends | Restricts | Substitutes) => {
                "it goes between the name and the `{`"
            }
            (Context::Member | Context::Item, Default | Fixed) if !found.starts_line => {
                VALUE_NOTATION
            }
            (Context::Member, it) if it.is_option() || it.is_inclusion() || it == Notation => {
                "it stands only at the top level; is a `}` missing before it?"
            }
            (Context::Item, Extends | Restricts) => {
                "only elements and complex types derive so; a simple type is written `simpleType Name { Base { facets } }`"
            }
            (Context::Item, Key | Keyref | Unique | Assert | Alternative | AnyAttribute) => {
                "it stands in the braces of the element or type that it belongs to"
            }
            (Context::Item, Mixed) => {
                "`mixed` goes before the content model, as in `{ mixed (a, b) }`"
            }
            (Context::Facet, it) if it == Attribute || it == Element || it.is_qualifier() => {
                "these braces hold the facets of the type before them; declarations go after them"
            }
            _ => return Option::None,
        };
        Some(self.unexpected().with_help(help))
    }

    fn misspelt_keyword(&self, found: &Placed<'a>) -> Option<Fault> {
        let expected = self.expected_keywords();
        let mut candidates: Vec<&str> = expected.iter().map(|keyword| keyword.text()).collect();
        match self.context() {
            Context::Item if found.starts_line => candidates.extend(item_keywords()),
            Context::Item => candidates.extend([
                "extends",
                "restricts",
                "substitutes",
                "namespace",
                "public",
                "system",
            ]),
            Context::Facet => candidates.extend(FACET_WORDS),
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

    /// `element a xs:string`, `element a: xs:string`, `element a type="xs:string"`
    fn type_without_braces(&self, found: &Placed<'a>) -> Option<Fault> {
        let after_type = found.text == "=" && self.previous(1) == "type";
        let first = if after_type { self.before.last()? } else { found };
        let back = if after_type { 3 } else { 2 };
        let declares = |text| Keyword::from_text(text).is_some_and(Keyword::is_component);
        let named = declares(self.previous(back))
            || found.text.starts_with(':') && declares(self.previous(1));
        let in_model = self.context() == Context::AfterParticle && found.text.contains(':');
        let mut last = found.token;
        while matches!(last.text, ":" | "=" | "type") {
            last = self.following(&last)?;
        }
        let name = last.text.trim_matches(['"', ':']);
        (!first.starts_line && (named || in_model) && split_qname(name).is_some()).then(|| {
            let space = if self.source.text[..first.start].ends_with(' ') { "" } else { " " };
            let span = self.span(first).to(self.span(&last));
            syntax_error(span, "a type goes in braces after the name").with_fix(
                format!("write {}", quoted(&format!("{{ {name} }}"))),
                span,
                format!("{space}{{ {name} }}"),
            )
        })
    }

    /// `{ a, b }` and `{ a { T } }`, which read as types.
    fn model_without_brackets(&self, found: &Placed<'a>) -> Option<Fault> {
        let starts_member = |back| {
            matches!(self.previous(back), "{" | ";")
                || self.before[self.before.len() + 1 - back].starts_line
        };
        let help = match self.context() {
            Context::Member
                if found.text == ","
                    && is_name(self.before.last()?)
                    && starts_member(2)
                    && self.previous(3) != "union" =>
            {
                "a content model goes in round brackets, as in `{ (a, b) }`"
            }
            Context::Facet
                if self.previous(1) == "{"
                    && is_name(found)
                    && self.following(found)?.text == "}" =>
            {
                "an element stands in a content model, as in `{ (name { Type }) }`; the value of an enumeration goes in quotes"
            }
            _ => return None,
        };
        Some(self.unexpected().with_help(help))
    }

    fn wrong_quoting(&self, found: &Placed<'a>) -> Option<Fault> {
        let inner = found.text.trim_matches('"');
        let wants_name = self.context() == Context::Particle
            || self.context() == Context::Other && self.expects(Rule::name);
        let fits = wants_name && split_qname(inner).is_some()
            || self.expects(Rule::count) && inner.parse::<u64>().is_ok()
            || self.expected_keywords().iter().any(|it| it.text() == inner)
            || self.expects(Rule::qualifier) && Keyword::from_text(inner).is_some();
        if found.kind == TokenKind::String && fits {
            return Some(self.unexpected().with_fix(
                "leave out the quotes",
                self.span(found),
                inner,
            ));
        }
        let wants_string = self.expects(Rule::string) && !self.expects(Rule::number);
        let is_bare =
            found.kind == TokenKind::Word && !(found.starts_line && found.keyword().is_some());
        if !(wants_string && is_bare) {
            return None;
        }
        // A URI after `namespace` is first taken for a prefix, up to its colon.
        let start =
            self.source.text[..found.start].trim_end_matches(crate::names::is_name_char).len();
        let text =
            self.source.text[start..].split([' ', '\t', '\n', '\r', ';', ',', '}']).next()?;
        let span = self.source.span(start..start + text.len());
        let fault = syntax_error(
            span,
            format!("expected a string in double quotes, found {}", quoted(text)),
        );
        Some(fault.with_fix("put it in quotes", span, format!("\"{text}\"")))
    }

    fn wrong_occurrence(&self, found: &Placed<'a>) -> Option<Fault> {
        let in_range = enclosing(self.before).is_some_and(|index| self.before[index].text == "[");
        let starts_number = found.text.starts_with(|c: char| c.is_ascii_digit());
        let help = if in_range && matches!(found.text, "*" | "unbounded" | "n") {
            return Some(self.unexpected().with_fix(
                "leave the upper bound out, as in `[1,]`",
                self.span(found),
                "",
            ));
        } else if in_range && found.text.starts_with(['.', '-']) && !self.expects(Rule::count) {
            "a comma separates the bounds, as in `[1,3]`"
        } else if self.context() == Context::Member && starts_number && self.previous(1) == "{" {
            "a number of occurrences goes in square brackets, as in `item[1,3]`"
        } else if matches!(found.text, "?" | "*" | "+" | "[")
            && !found.starts_line
            && self.previous(1) != "{"
        {
            match self.context() {
                Context::Member | Context::Item => {
                    "occurrences stand after a name in a content model, as in `(item*)`; an attribute is optional unless `required`"
                }
                Context::AfterParticle => {
                    "one occurrence mark is allowed; for more, add brackets, as in `(item+)?`"
                }
                _ => return None,
            }
        } else if self.context() == Context::AfterParticle && found.text == "{" {
            "the type comes before the occurrence mark, as in `item { Item }*`"
        } else if self.expects(Rule::name) && starts_number {
            "a name cannot start with a digit"
        } else {
            return None;
        };
        Some(self.unexpected().with_help(help))
    }

    fn wrong_separator(&self, found: &Placed<'a>) -> Option<Fault> {
        let span = self.span(found);
        let (title, span, replacement) = match (self.context(), found.text) {
            (Context::Facet, "|") => ("separate the values with commas", span, ","),
            (Context::Member | Context::Item | Context::Facet, ",") => {
                ("separate these with `;` or a new line", span, ";")
            }
            (Context::Member, "|") => {
                return Some(self.unexpected().with_help(
                    "a choice of elements is written `(a | b)`, and of types `union { A; B }`",
                ));
            }
            (Context::AfterParticle, ";") => ("separate particles with `,`, `|` or `&`", span, ","),
            (Context::AfterParticle, text) if is_name(found) || matches!(text, "(" | "@") => {
                let end = self.before.last()?.end();
                ("add a `,` for a sequence, or a `|` for a choice", self.source.span(end..end), ",")
            }
            (Context::Other, "}") if self.previous(1) == "," => {
                ("remove the last comma", self.span(self.before.last()?), "")
            }
            _ => return None,
        };
        Some(self.unexpected().with_fix(title, span, replacement))
    }

    fn wrong_notation(&self, found: &Placed<'a>) -> Option<Fault> {
        let help = match (self.context(), found.kind, found.text) {
            (_, TokenKind::String, _) if self.previous(1) == "default" => VALUE_NOTATION,
            (_, _, "<") => {
                "XML markup has no place here; `xscs convert` translates a schema from it"
            }
            (Context::Member, TokenKind::String | TokenKind::Pattern, _)
            | (Context::Member, _, "[") => {
                "facets go in braces after their type, as in `xs:string { \"a\", \"b\" }`"
            }
            (Context::Item, _, "@") => {
                "write `@name=\"value\"`, `@doc(xml:lang=\"en\") /* text */`, or `@appinfo` and XML in backticks"
            }
            (Context::Item, _, "(") => {
                "a content model goes in braces, as in `element a { (b, c) }`"
            }
            (_, TokenKind::Fence, _) => "`@doc` or `@appinfo` goes before XML in backticks",
            (Context::Other, ..) if self.previous(1) == "=" && self.expects(Rule::count) => {
                "for a range of lengths write `length=[1,35]`"
            }
            _ if self.before.last()?.keyword()?.is_qualifier() => {
                "a qualifier goes before the keyword, as in `required attribute id`"
            }
            _ => return None,
        };
        Some(self.unexpected().with_help(help))
    }
}

fn is_name(token: &Token<'_>) -> bool {
    split_qname(token.text).is_some() && !Keyword::reserves(token.text)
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
