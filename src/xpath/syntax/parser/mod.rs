//! Recursive descent over the tokens (XPath, appendix A). It stops at the first static error.

mod operators;
mod paths;
mod primaries;
mod types;

use std::ops::Range;

use super::lexer::{Token, TokenKind, tokenize};
use super::{Expr, ExprId, ExprTree};
use crate::diagnostic::{Fault, closest, quoted};
use crate::limits::{Limit, with_stack};
use crate::names::ns;
use crate::xpath::StaticContext;
use crate::xpath::functions::NAMESPACE as FUNCTIONS;

type Result<T> = std::result::Result<T, Fault>;

/// A namespace and a local name.
type Expanded<'a> = (&'a str, &'a str);

/// What the grammar calls for at a token.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted<'a> {
    /// This keyword or symbol.
    Word(&'a str),
    Operand,
    Described(&'a str),
}

struct XPathParser<'a> {
    text: &'a str,
    context: &'a StaticContext<'a>,
    tokens: Vec<Token<'a>>,
    at: usize,
    depth: usize,
    /// The range variables in scope, outermost first.
    variables: Vec<Expanded<'a>>,
    syntax: ExprTree,
}

pub(super) fn parse(text: &str, context: &StaticContext<'_>) -> Result<ExprTree> {
    let (tokens, variables, syntax) = Default::default();
    let mut parser = XPathParser { text, context, tokens, at: 0, depth: 0, variables, syntax };
    parser.tokens =
        tokenize(text).map_err(|(range, message)| parser.fault("XPST0003", range, message))?;
    parser.expression()?;
    if parser.peek().kind != TokenKind::End {
        return Err(parser.unexpected(Wanted::Described("an operator")));
    }
    Ok(parser.syntax)
}

impl<'a> XPathParser<'a> {
    fn ahead(&self, distance: usize) -> Token<'a> {
        self.tokens[(self.at + distance).min(self.tokens.len() - 1)]
    }

    fn peek(&self) -> Token<'a> {
        self.ahead(0)
    }

    fn next(&mut self) -> Token<'a> {
        let token = self.peek();
        self.at += 1;
        token
    }

    /// Whether these symbols and keywords come next.
    fn sees(&self, words: &[&str]) -> bool {
        words.iter().enumerate().all(|(distance, &word)| self.ahead(distance).text == word)
    }

    fn eat(&mut self, word: &str) -> bool {
        let is_next = self.sees(&[word]);
        self.at += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, word: &str) -> Result<()> {
        if self.eat(word) { Ok(()) } else { Err(self.unexpected(Wanted::Word(word))) }
    }

    fn name(&mut self, wanted: &str) -> Result<Token<'a>> {
        if self.peek().kind == TokenKind::Name {
            Ok(self.next())
        } else {
            Err(self.unexpected(Wanted::Described(wanted)))
        }
    }

    fn add(&mut self, expr: Expr) -> ExprId {
        self.syntax.add(expr)
    }

    /// One or more, with `separator` between them.
    fn separated(
        &mut self,
        separator: &str,
        part: fn(&mut Self) -> Result<ExprId>,
    ) -> Result<Vec<ExprId>> {
        let mut parts = vec![part(self)?];
        while self.eat(separator) {
            parts.push(part(self)?);
        }
        Ok(parts)
    }

    fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let StaticContext { limits, span, .. } = self.context;
        if self.depth >= limits.get(Limit::XpathDepth) {
            return Err(limits.passed(Limit::XpathDepth, span.part(self.text, self.peek().range())));
        }
        self.depth += 1;
        let result = with_stack(|| inner(self));
        self.depth -= 1;
        result
    }

    /// The namespace and local part of a name or wildcard. With no prefix it is in `default`.
    fn resolve(&self, name: Token<'a>, default: &'a str) -> Result<Expanded<'a>> {
        let Some((prefix, local)) = name.text.split_once(':') else {
            return Ok((default, name.text));
        };
        if let Some(namespace) = self.context.scope.resolve(prefix) {
            return Ok((namespace, local));
        }
        let range = name.start..name.start + prefix.len();
        let message = format!("the prefix {} is not declared", quoted(prefix));
        let fault = self.fault("XPST0081", range.clone(), message);
        Err(match (prefix, self.context.scope.prefix_for(ns::XS)) {
            ("fn", _) => fault.with_help(format!("leave it out, or declare it as `{FUNCTIONS}`")),
            ("xs" | "xsd", Some(known)) if !known.is_empty() => self.suggest(fault, range, known),
            ("xs" | "xsd", _) => fault.with_help(format!("declare it as `{}`", ns::XS)),
            _ => {
                let declared = self.context.scope.declarations().map(|binding| &*binding.prefix);
                self.suggest_closest(fault, range, declared)
            }
        })
    }

    fn fault(&self, code: &str, range: Range<usize>, message: impl AsRef<str>) -> Fault {
        let span = self.context.span.part(self.text, range);
        Fault::error("xpath-valid", span, format!("{} ({code})", message.as_ref()))
    }

    fn suggest(&self, fault: Fault, range: Range<usize>, replacement: &str) -> Fault {
        let question = format!("did you mean {}?", quoted(replacement));
        if self.context.span.is_verbatim(self.text) {
            fault.with_fix(question, self.context.span.part(self.text, range), replacement)
        } else {
            fault.with_help(question)
        }
    }

    fn suggest_closest<'c>(
        &self,
        fault: Fault,
        range: Range<usize>,
        candidates: impl IntoIterator<Item = &'c str>,
    ) -> Fault {
        match closest(&self.text[range.clone()], candidates) {
            Some(candidate) => self.suggest(fault, range, candidate),
            None => fault,
        }
    }

    fn unexpected(&self, wanted: Wanted<'_>) -> Fault {
        let token = self.peek();
        let found =
            if token.kind == TokenKind::End { "its end".to_owned() } else { quoted(token.text) };
        let expected = match wanted {
            Wanted::Word(word) => quoted(word),
            Wanted::Operand => "a value or a path".to_owned(),
            Wanted::Described(words) => words.to_owned(),
        };
        let message = format!("expected {expected} in this XPath expression, found {found}");
        let fault = self.fault("XPST0003", token.range(), message);
        let after_let = self.at > 0 && self.tokens[self.at - 1].text == "let";
        match token.text {
            "==" => self.suggest(fault, token.range(), "="),
            "&&" | "AND" => self.suggest(fault, token.range(), "and"),
            "OR" => self.suggest(fault, token.range(), "or"),
            "||" => {
                fault.with_help("write `or` to join conditions, or `concat(…)` to join strings")
            }
            "$" if after_let => {
                fault.with_help("XPath 2.0 has no `let`: write `for $x in … return …`")
            }
            _ if wanted == Wanted::Word("else") => {
                fault.with_help("every `if` needs one, such as `else true()`")
            }
            _ if operators::comparison(token.text).is_some() && wanted != Wanted::Operand => {
                fault.with_help("comparisons don't chain: write `a < b and b < c`")
            }
            _ => fault,
        }
    }
}

/// The part of a name after its prefix.
fn local_range(name: Token<'_>) -> Range<usize> {
    name.start + name.text.find(':').map_or(0, |colon| colon + 1)..name.range().end
}
