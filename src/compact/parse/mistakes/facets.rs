//! Mistakes in facets and assertions.

use super::{CodeToken, ErrorSite, Expecting, declares};
use crate::compact::{TokenKind, syntax_error};
use crate::diagnostic::{Fault, quoted};
use crate::names::FacetKind;

pub(super) const LENGTH_RANGE: &str = "for a range of lengths write `length=[1,35]`";

impl<'a> ErrorSite<'_, 'a> {
    pub(super) fn xsd_facet(&self, found: &CodeToken<'a>) -> Option<Fault> {
        let word = match self.expecting() {
            Expecting::Facet => *found,
            _ => *self.before.last().filter(|_| found.text == "=")?,
        };
        let kind = FacetKind::from_name(word.text)?;
        if self.expecting() != Expecting::Facet {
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

    /// `/a/i`, `/a/b/` and `length=1..9`, where a facet ends sooner than its author thinks.
    pub(super) fn overrun_facet(&self, found: &CodeToken<'a>) -> Option<Fault> {
        let last = self.before.last()?;
        if found.kind == TokenKind::Pattern && last.text == "=" && self.previous(2) == "pattern" {
            let span = self.span(&self.before[self.before.len() - 2]).to(self.span(found));
            let fault = syntax_error(span, "a pattern between slashes stands alone");
            return Some(fault.with_fix("leave out `pattern=`", span, found.text));
        }
        if last.text == "=" && self.previous(2) == "length" && self.expecting() == Expecting::Facet
            || last.text == "length" && matches!(found.text, "<=" | "<" | ">" | "[")
        {
            return Some(self.unexpected().with_help(LENGTH_RANGE));
        }
        if last.kind != TokenKind::Pattern || last.end() < found.start {
            return None;
        }
        let is_flags = found.text.chars().all(|c| "gimsux".contains(c))
            && self
                .following(found)
                .is_none_or(|next| next.start > found.end() || next.text == "}");
        let slash = self.source.span(last.end() - 1..last.end());
        Some(match is_flags {
            true => syntax_error(self.span(found), "a pattern has no flags")
                .with_help("for either case, list both, as in `[a-zA-Z]`"),
            false => syntax_error(slash, "this slash ends the pattern, but more follows").with_fix(
                "for a slash in a pattern write `\\/`",
                slash,
                "\\/",
            ),
        })
    }

    /// `min=0` and `>= 0`
    pub(super) fn invented_facet(&self, found: &CodeToken<'a>) -> Option<Fault> {
        let compares = |text: &str| matches!(text, "=" | "<" | "<=" | ">");
        let is_invented =
            compares(found.text) || self.following(found).is_some_and(|it| compares(it.text));
        (self.expecting() == Expecting::Facet && is_invented).then(|| {
            self.unexpected().with_help(
                "facets are written as in `[0,]`, `(0,100]`, `length=[1,35]`, `totalDigits=8`, `/[A-Z]+/` or `\"a\", \"b\"`",
            )
        })
    }

    /// `assert @a > 1`, where the word reads as the name of a type.
    pub(super) fn unquoted_assertion(&self, found: &CodeToken<'a>) -> Option<Fault> {
        let line =
            self.before.iter().rposition(|it| it.starts_line).filter(|_| !found.starts_line)?;
        let at = line + self.before[line..].iter().rposition(|it| it.text == "assert")?;
        let (before, next) = (self.before[..at].last()?.text, self.following(&self.before[at])?);
        let is_a_name = declares(before) || matches!(before, "(" | "," | "|" | "&" | "@");
        let starts_test = next.kind == TokenKind::Word || matches!(next.text, "@" | "$" | "(");
        (starts_test && !is_a_name).then(|| {
            syntax_error(self.span(&next), "the test of an assertion goes in double quotes")
                .with_help("write it as in `assert \"@min le @max\"`")
        })
    }
}
