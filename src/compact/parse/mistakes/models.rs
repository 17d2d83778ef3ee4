//! Mistakes in content models and their occurrences.

use super::{CodeToken, ErrorSite, Expecting, Rule, enclosing, is_name};
use crate::compact::{Keyword, TokenKind, syntax_error};
use crate::diagnostic::Fault;

/// A name that the grammar took for a type, though it was meant to declare or list something.
struct StrayName<'a> {
    name: CodeToken<'a>,
    /// The keyword of the statement whose block it stands in.
    owner: Option<Keyword>,
    /// The same as a content model.
    example: &'static str,
}

impl<'a> ErrorSite<'_, 'a> {
    pub(super) fn declaration_in_model(&self, found: &CodeToken<'a>) -> Option<Fault> {
        if self.expecting() == Expecting::AfterParticle && matches!(found.text, "=" | "<=") {
            return Some(self.unexpected().with_help(
                "a value follows the element's type, before its occurrence: `a { Type } <= \"1\"?`",
            ));
        }
        if self.expecting() == Expecting::AfterParticle {
            let last = self.before.last()?;
            if last.text == "any" && found.text == "{" {
                let span = self.span(last);
                let fault =
                    syntax_error(span, "`any` is a wildcard, so as a name it needs a backslash");
                return Some(fault.with_fix("write `\\any`", span, "\\any"));
            } else if found.keyword().is_some_and(Keyword::is_qualifier) && !found.starts_line {
                let help = "a qualifier goes before the name, as in `nillable a { Type }`";
                return Some(self.unexpected().with_help(help));
            }
        }
        let keyword = found.keyword().filter(|_| self.expecting() == Expecting::Particle)?;
        let next = self.following(found).filter(|next| next.kind == TokenKind::Word);
        let has_more = next.is_some();
        let help = match keyword {
            _ if !has_more => return None,
            Keyword::Lax | Keyword::Skip | Keyword::Strict => {
                "this word goes before a wildcard, as in `lax any`"
            }
            Keyword::Group => "a group is referred to as `@name`",
            Keyword::Required | Keyword::Optional if next?.text != "attribute" => {
                "an element is required unless `?` follows it, as in `(a { Type }, b { Type }?)`"
            }
            Keyword::Element => "leave out `element`, as in `(a { Type }, b { Type })`",
            Keyword::Attribute
            | Keyword::AttributeGroup
            | Keyword::Required
            | Keyword::Optional => "attributes are declared after the content model's `)`",
            _ => "an element is declared without a keyword, as in `nillable a { Type }`",
        };
        Some(self.unexpected().with_help(help))
    }

    /// `{ a, b }` and `{ a { T } }`, which read as types.
    fn stray_name(&self, found: &CodeToken<'a>) -> Option<StrayName<'a>> {
        let word = |back| self.before.len().checked_sub(back).map(|at| self.before[at]);
        let (name, owner, example) = match self.expecting() {
            Expecting::Member if found.text == "," => {
                let name =
                    word(1).filter(|it| it.starts_line || matches!(self.previous(2), "{" | ";"));
                (name?, self.owner(1), "(a, b)")
            }
            Expecting::Facet if self.previous(1) == "{" && is_name(found) => {
                let name = word(2).filter(|it| !it.text.contains(':'));
                self.following(found).filter(|next| matches!(next.text, "}" | "{"))?;
                (name?, self.owner(2), "(a { Type }, b { Type })")
            }
            _ => return None,
        };
        Some(StrayName { name, owner, example })
    }

    pub(super) fn attribute_without_keyword(&self, found: &CodeToken<'a>) -> Option<Fault> {
        let stray =
            self.stray_name(found).filter(|it| it.owner == Some(Keyword::AttributeGroup))?;
        let (span, declaration) =
            (self.span(&stray.name), format!("attribute {}", stray.name.text));
        let fault = syntax_error(span, "an attribute is declared with its keyword");
        Some(fault.with_fix(format!("write `{declaration}`"), span, declaration))
    }

    pub(in crate::compact::parse) fn lacks_model_brackets(&self, found: &CodeToken<'a>) -> bool {
        use Keyword::{Attribute, AttributeGroup, List, SimpleType, Union};
        self.stray_name(found).is_some_and(|stray| {
            is_name(&stray.name)
                && !matches!(
                    stray.owner,
                    Some(SimpleType | Attribute | AttributeGroup | Union | List)
                )
        })
    }

    pub(super) fn model_without_brackets(&self, found: &CodeToken<'a>) -> Option<Fault> {
        let StrayName { name, example, .. } =
            self.stray_name(found).filter(|_| self.lacks_model_brackets(found))?;
        Some(
            syntax_error(self.span(&name), "a content model goes in round brackets")
                .with_label("without them, this is the name of a type")
                .with_help(format!("write the elements as in `{{ {example} }}`")),
        )
    }

    pub(super) fn wrong_occurrence(&self, found: &CodeToken<'a>) -> Option<Fault> {
        let in_range = enclosing(self.before).is_some_and(|index| self.before[index].text == "[");
        let is_number = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
        let starts_number = is_number(found.text);
        let opens_number =
            found.opens() && self.following(found).is_some_and(|it| is_number(it.text));
        let help = if in_range && matches!(found.text, "*" | "unbounded" | "n") {
            return Some(self.unexpected().with_fix(
                "leave the upper bound out, as in `[1,]`",
                self.span(found),
                "",
            ));
        } else if in_range && found.text.starts_with(['.', '-']) && !self.expects(Rule::count) {
            "a comma separates the bounds, as in `[1,3]`"
        } else if self.expecting() == Expecting::Member && starts_number && self.previous(1) == "{"
            || self.expecting() == Expecting::AfterParticle && opens_number
        {
            "a number of occurrences goes in square brackets, as in `item[1,3]`"
        } else if found.text == "["
            && self.expecting() == Expecting::Member
            && is_name(self.before.last()?)
        {
            "a range goes in braces after its type, as in `xs:int { [1,9] }`"
        } else if matches!(found.text, "?" | "*" | "+" | "[")
            && !found.starts_line
            && self.previous(1) != "{"
        {
            match self.expecting() {
                Expecting::Member
                    if matches!(self.owner(1), Some(Keyword::SimpleType | Keyword::Attribute)) =>
                {
                    "several values with spaces between them are a list, as in `list { xs:int }`"
                }
                Expecting::Member | Expecting::Item => {
                    "occurrences stand after a name in a content model, as in `(item*)`; an attribute is optional unless `required`"
                }
                Expecting::AfterParticle => {
                    "one occurrence mark is allowed; for more, add brackets, as in `(item+)?`"
                }
                _ => return None,
            }
        } else if self.expecting() == Expecting::AfterParticle && found.text == "{" {
            "the type comes before the occurrence mark, as in `item { Item }*`"
        } else if self.expects(Rule::name) && starts_number {
            "a name cannot start with a digit"
        } else {
            return None;
        };
        Some(self.unexpected().with_help(help))
    }
}
