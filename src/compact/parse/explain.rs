//! Words for a place where the grammar got no further: what was found and what was expected.

use super::broken_item::{CodeToken, closer_of, code_tokens, enclosing};
use super::lines::spacing;
use super::{GrammarError, Rule};
use crate::compact::ast::Spacing;
use crate::compact::{Keyword, Token, TokenKind, syntax_error};
use crate::diagnostic::{Fault, Source, Span, one_of, quoted};

/// The surroundings of an error.
pub(super) struct ErrorSite<'s, 'a> {
    pub source: &'a Source,
    /// The tokens of the item, up to the error.
    pub before: &'s [CodeToken<'a>],
    /// `None` at the end of the text.
    pub found: Option<CodeToken<'a>>,
    expected: &'s [Rule],
}

pub(super) struct Explanation {
    pub fault: Fault,
    /// Every other member of the block would give the same error.
    pub covers_block: bool,
}

/// What the grammar was in the middle of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Expecting {
    Item,
    Member,
    Facet,
    Particle,
    AfterParticle,
    /// Inside a statement, where only certain tokens will do.
    Other,
}

impl<'s, 'a> ErrorSite<'s, 'a> {
    pub fn new(
        source: &'a Source,
        tokens: &'s [CodeToken<'a>],
        failure: &'s GrammarError,
    ) -> ErrorSite<'s, 'a> {
        let before = &tokens[..tokens.partition_point(|token| token.end() <= failure.at)];
        let gap = &source.text[before.last().map_or(failure.at, |last| last.end())..failure.at];
        let starts_line = before.is_empty() || spacing(gap) != Spacing::Spaces;
        let found =
            code_tokens(&source.text, failure.at).next().map(|it| CodeToken { starts_line, ..it });
        ErrorSite { source, before, found, expected: &failure.expected }
    }

    pub fn explain(&self) -> Explanation {
        let fault = self.found.and_then(|found| {
            self.lexical(found).or_else(|| self.mistake(found)).or_else(|| self.bracket(found))
        });
        Explanation {
            fault: fault.unwrap_or_else(|| self.unexpected()),
            covers_block: self.found.is_some_and(|found| self.lacks_model_brackets(&found)),
        }
    }

    pub fn expects(&self, rule: Rule) -> bool {
        self.expected.contains(&rule)
    }

    pub fn expecting(&self) -> Expecting {
        let contexts = [
            (Rule::item, Expecting::Item),
            (Rule::statement, Expecting::Member),
            (Rule::facet, Expecting::Facet),
            (Rule::particle, Expecting::Particle),
            (Rule::compositor, Expecting::AfterParticle),
        ];
        contexts
            .into_iter()
            .find(|(rule, _)| self.expects(*rule))
            .map_or(Expecting::Other, |it| it.1)
    }

    pub fn span(&self, token: &Token<'_>) -> Span {
        self.source.span(token.start..token.end())
    }

    /// The text of the token that stands `back` places before the error, from 1.
    pub fn previous(&self, back: usize) -> &'a str {
        self.before.len().checked_sub(back).map_or("", |index| self.before[index].text)
    }

    /// The token after `token` on the same line.
    pub fn following(&self, token: &Token<'_>) -> Option<Token<'a>> {
        code_tokens(&self.source.text, token.end())
            .next()
            .filter(|it| !it.starts_line)
            .map(|it| it.token)
    }

    /// The plain message. It points at the end of a line that is unfinished.
    pub fn unexpected(&self) -> Fault {
        let found = match self.found {
            None => "the end of the file".to_owned(),
            Some(token) if token.kind == TokenKind::Fence => "text in backticks".to_owned(),
            Some(token) => quoted(token.text),
        };
        let end = self.before.last().map_or(self.source.text.len(), |last| last.end());
        let unfinished = self.expecting() == Expecting::Other && !self.before.is_empty();
        let span = match self.found {
            Some(token) if !(token.starts_line && unfinished) => self.span(&token),
            _ => self.source.span(end..end),
        };
        syntax_error(span, format!("expected {}, found {found}", self.expectation()))
    }

    fn expectation(&self) -> String {
        let phrases: &[&str] = match self.expecting() {
            Expecting::Item => &["a declaration such as `element`, `complexType`", "`simpleType`"],
            Expecting::Member => &["a type, a content model, a declaration", "`}`"],
            Expecting::Facet => &["a facet", "`}`"],
            Expecting::Particle => {
                &["the name of an element, a group in brackets, `@group`", "`)`"]
            }
            Expecting::AfterParticle => &["`,`, `|`, `&`", "`)`"],
            Expecting::Other => {
                let mut phrases: Vec<String> = Vec::new();
                // Where a string will do, its rarer alternatives go unsaid.
                let is_rare = |rule: &&Rule| {
                    matches!(rule, Rule::fence | Rule::kw_none) && self.expects(Rule::string)
                };
                for phrase in
                    self.expected.iter().filter(|it| !is_rare(it)).filter_map(|&it| phrase(it))
                {
                    if !phrases.contains(&phrase) {
                        phrases.push(phrase);
                    }
                }
                return one_of(phrases);
            }
        };
        phrases.join(" or ")
    }

    /// The keywords that could stand here in the middle of a statement.
    pub fn expected_keywords(&self) -> Vec<Keyword> {
        self.expected.iter().filter_map(|&rule| keyword_of(rule)).collect()
    }

    /// A token that is malformed in itself.
    fn lexical(&self, found: CodeToken<'a>) -> Option<Fault> {
        let first = found.text.chars().next()?;
        if found.unclosed {
            return Some(self.unclosed(&found));
        }
        if matches!(first, '“' | '”' | '„' | '‘' | '’' | '«' | '\'') {
            return Some(self.wrong_quotes(&found, first));
        }
        let is_hidden =
            first.is_whitespace() || first.is_control() || matches!(first, '\u{200B}' | '\u{FEFF}');
        is_hidden.then(|| {
            let span = self.source.span(found.start..found.start + first.len_utf8());
            syntax_error(span, format!("found the invisible character U+{:04X}", first as u32))
                .with_fix("replace it with a plain space", span, " ")
        })
    }

    fn unclosed(&self, token: &Token<'_>) -> Fault {
        let ticks = &token.text[..token.text.len() - token.text.trim_start_matches('`').len()];
        let (what, closer, help) = match token.kind {
            TokenKind::Comment => ("comment", "*/", "a comment runs from `/*` to `*/`"),
            TokenKind::Fence => ("fence", ticks, "as many backticks close a fence as opened it"),
            TokenKind::Pattern => {
                ("pattern", "/", "a pattern ends on its line; a slash in it is `\\/`")
            }
            _ => (
                "string",
                "\"",
                "a string ends on its line; a quote in it is `\\\"` and a line break `\\n`",
            ),
        };
        let opener = self.source.span(token.start..token.start + closer.len());
        let line = token.text.split(['\n', '\r']).next().unwrap_or_default();
        let content = match token.kind {
            TokenKind::Comment | TokenKind::Fence => line.trim_end(),
            _ => line.trim_end_matches([' ', '\t', '}', ';']),
        };
        let end = token.start + content.len();
        syntax_error(opener, format!("this {what} is never closed"))
            .with_fix(format!("close the {what}"), self.source.span(end..end), closer)
            .with_help(help)
    }

    fn wrong_quotes(&self, token: &Token<'_>, quote: char) -> Fault {
        let kind = if quote == '\'' { "single" } else { "curly" };
        let fault = |span| {
            syntax_error(
                span,
                format!(
                    "found the {kind} quote {quote}; a string is written in straight double quotes"
                ),
            )
        };
        let line = self.source.text[token.end()..].split(['\n', '\r']).next().unwrap_or_default();
        match line.char_indices().find(|(_, c)| "“”‘’»'\"".contains(*c)) {
            Some((at, closer)) => {
                let span = self.source.span(token.start..token.end() + at + closer.len_utf8());
                let mended = format!("\"{}\"", &line[..at]);
                fault(span).with_fix(format!("write {}", quoted(&mended)), span, mended)
            }
            None => fault(self.span(token)).with_fix("write `\"`", self.span(token), "\""),
        }
    }

    /// A bracket that closes nothing, or one that is missing.
    fn bracket(&self, found: CodeToken<'a>) -> Option<Fault> {
        let Some(opener) = enclosing(self.before).map(|index| self.before[index]) else {
            let span = self.span(&found);
            let fault = || syntax_error(span, format!("this `{}` closes nothing", found.text));
            return (found.closes() && self.expecting() == Expecting::Item)
                .then(|| fault().with_fix("remove it", span, ""));
        };
        let closer = closer_of(&opener);
        let may_close = [Rule::close_brace, Rule::close_paren, Rule::close_bracket]
            .into_iter()
            .any(|it| self.expects(it));
        let moves_on = opener.text != "{" && found.starts_line && found.keyword().is_some();
        (may_close && found.text != closer && (found.closes() || moves_on)).then(|| {
            let end = self.before.last().map_or(found.start, |last| last.end());
            let fault = syntax_error(
                self.span(&found),
                format!("expected `{closer}`, found {}", quoted(found.text)),
            )
            .with_related(self.span(&opener), format!("this `{}` is still open", opener.text));
            fault.with_fix(format!("close it with `{closer}`"), self.source.span(end..end), closer)
        })
    }
}

fn keyword_of(rule: Rule) -> Option<Keyword> {
    Keyword::from_text(format!("{rule:?}").strip_prefix("kw_")?)
}

/// What a message calls the start of `rule`. Decorations may stand nearly anywhere, so they go
/// unsaid.
fn phrase(rule: Rule) -> Option<String> {
    let phrase = match rule {
        Rule::name => "a name",
        Rule::string => "a string in double quotes",
        Rule::count => "a whole number",
        Rule::number => "a number",
        Rule::hash_word => "a word such as `##local`",
        Rule::qualifier => "a qualifier",
        Rule::fixed | Rule::pattern | Rule::range => "a facet",
        Rule::attribute_name => "the name of an attribute",
        Rule::fence | Rule::comment => "a comment or text in backticks",
        Rule::inline_statement => "`element` or `any`",
        Rule::wildcard => "`any`",
        Rule::path => "`selector` or `field`",
        Rule::open_brace => "`{`",
        Rule::close_brace => "`}`",
        Rule::open_paren | Rule::model_group => "`(`",
        Rule::close_paren => "`)`",
        Rule::open_bracket | Rule::count_range => "`[`",
        Rule::close_bracket => "`]`",
        Rule::comma => "`,`",
        Rule::equals => "`=`",
        _ => return keyword_of(rule).map(|keyword| format!("`{keyword}`")),
    };
    Some(phrase.to_owned())
}
