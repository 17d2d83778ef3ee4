//! Mistakes in comments, braces, quotes and separators.

use super::facets::LENGTH_RANGE;
use super::{CodeToken, ErrorSite, Expecting, Rule, VALUE_NOTATION, declares, is_name};
use crate::compact::{Keyword, TokenKind, syntax_error};
use crate::diagnostic::{Fault, quoted};
use crate::names::split_qname;

impl<'a> ErrorSite<'_, 'a> {
    pub(super) fn foreign_comment(&self, found: &CodeToken<'a>) -> Option<Fault> {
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

    /// `complexType B : A {` and `element first name {`
    pub(super) fn word_before_block(&self, found: &CodeToken<'a>) -> Option<Fault> {
        let name =
            self.before.last().filter(|_| declares(self.previous(2)) && !found.starts_line)?;
        let word = if found.text == ":" { self.following(found)? } else { found.token };
        self.following(&word).filter(|next| next.text == "{" && is_name(&word))?;
        if word.text.starts_with("xs:") {
            return None;
        }
        Some(if found.text == ":" {
            let span = self.span(found);
            syntax_error(span, "a base type is named with a keyword, not with `:`").with_fix(
                "write `extends`",
                span,
                "extends",
            )
        } else {
            let (span, joined) =
                (self.span(name).to(self.span(&word)), format!("{}-{}", name.text, word.text));
            syntax_error(span, "a name cannot have a space in it")
                .with_fix(format!("write {}", quoted(&joined)), span, joined)
                .with_help("to build on a type, write `extends` before its name")
        })
    }

    /// `element a xs:string`, `element a: xs:string`, `element a type="xs:string"`,
    /// `element a = xs:string`, `list xs:string`
    pub(super) fn type_without_braces(&self, found: &CodeToken<'a>) -> Option<Fault> {
        let after_type = found.text == "=" && self.previous(1) == "type";
        let after_equals = self.previous(1) == "=" && found.text.starts_with("xs:");
        let (first, back) =
            if after_type || after_equals { (self.before.last()?, 3) } else { (found, 2) };
        let named = declares(self.previous(back))
            || self.previous(1) == "list" && is_name(found)
            || found.text.starts_with(':') && declares(self.previous(1));
        let in_model = self.expecting() == Expecting::AfterParticle && found.text.contains(':');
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

    pub(super) fn wrong_quoting(&self, found: &CodeToken<'a>) -> Option<Fault> {
        let inner = found.text.trim_matches('"');
        let wants_name = self.expecting() == Expecting::Particle
            || self.expecting() == Expecting::Other && self.expects(Rule::name);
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

    pub(super) fn wrong_separator(&self, found: &CodeToken<'a>) -> Option<Fault> {
        let span = self.span(found);
        let (title, span, replacement) = match (self.expecting(), found.text) {
            (Expecting::Facet, "|") => ("separate the values with commas", span, ","),
            (Expecting::Member | Expecting::Item | Expecting::Facet, ",") => {
                ("separate these with `;` or a new line", span, ";")
            }
            (Expecting::Member, "|") => {
                return Some(self.unexpected().with_help(
                    "a choice of elements is written `(a | b)`, and of types `union { A; B }`",
                ));
            }
            (Expecting::AfterParticle, ";") => {
                ("separate particles with `,`, `|` or `&`", span, ",")
            }
            (Expecting::AfterParticle, text) if is_name(found) || matches!(text, "(" | "@") => {
                let end = self.before.last()?.end();
                ("add a `,` for a sequence, or a `|` for a choice", self.source.span(end..end), ",")
            }
            (Expecting::Other, "=" | ":") if self.expects(Rule::string) => {
                ("leave it out", span, "")
            }
            (Expecting::Other, "}") if self.previous(1) == "," => {
                ("remove the last comma", self.span(self.before.last()?), "")
            }
            _ => return None,
        };
        Some(self.unexpected().with_fix(title, span, replacement))
    }

    pub(super) fn wrong_notation(&self, found: &CodeToken<'a>) -> Option<Fault> {
        let help = match (self.expecting(), found.kind, found.text) {
            (_, TokenKind::String, _) if self.previous(1) == "default" => VALUE_NOTATION,
            (_, TokenKind::String, _) if self.ends_inner_quote(found) => {
                "a quote in a string is written `\\\"`; XPath takes single quotes too"
            }
            (Expecting::Item, TokenKind::String, _) if self.previous(3) == "import" => {
                "the location comes first, as in `import \"a.xscs\" namespace \"urn:a\"`"
            }
            (Expecting::Particle, _, "|" | "&" | ",") if self.previous(1) == found.text => {
                "write the compositor once"
            }
            (_, _, "<") => {
                "XML markup has no place here; `xscs convert` translates a schema from it"
            }
            (Expecting::Member, TokenKind::String | TokenKind::Pattern, _)
            | (Expecting::Member, _, "[") => {
                "facets go in braces after their type, as in `xs:string { \"a\", \"b\" }`"
            }
            (Expecting::Item, _, "@") => {
                "write `@name=\"value\"`, `@doc(xml:lang=\"en\") /* text */`, or `@appinfo` and XML in backticks"
            }
            (Expecting::Item, _, "(") => {
                "a content model goes in braces, as in `element a { (b, c) }`"
            }
            (_, TokenKind::Fence, _) => "`@doc` or `@appinfo` goes before XML in backticks",
            (Expecting::Other, ..) if self.previous(1) == "=" && self.expects(Rule::count) => {
                LENGTH_RANGE
            }
            (Expecting::Member, _, "{") if self.previous(2) == "@" => {
                "`@name` refers to a group; an attribute is declared as `attribute name { Type }`"
            }
            _ if self.before.last()?.keyword()?.is_qualifier() => {
                "a qualifier goes before the keyword, as in `required attribute id`"
            }
            _ => return None,
        };
        Some(self.unexpected().with_help(help))
    }

    /// `"a = "b""`, which reads as a string, a word and a string with no space between them.
    fn ends_inner_quote(&self, found: &CodeToken<'a>) -> bool {
        matches!(self.before, [.., string, word] if string.kind == TokenKind::String
            && string.end() == word.start
            && word.end() == found.start)
    }
}
