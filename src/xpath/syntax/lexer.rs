//! The tokens of an expression. Which names are keywords is left to the parser.

use std::ops::Range;

use crate::diagnostic::quoted;
use crate::names::{is_name_char, is_name_start, is_space};

/// Longer ones first. Some are not XPath's, and are here for the parser to explain.
const SYMBOLS: [&str; 30] = [
    "!=", "<=", ">=", "<<", ">>", "::", "..", "//", "==", "&&", "||", ":=", "=>", "(", ")", "[",
    "]", ",", "/", "@", ".", "$", "*", "+", "-", "=", "<", ">", "|", "?",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TokenKind {
    /// With or without a prefix.
    Name,
    /// `prefix:*` or `*:local`.
    Wildcard,
    Number,
    /// With its quotes.
    String,
    Symbol,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn range(self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }
}

/// The tokens, of which the last is `End`, or else where and what the fault is.
pub(super) fn tokenize(text: &str) -> Result<Vec<Token<'_>>, (Range<usize>, String)> {
    let (mut tokens, mut rest) = (Vec::new(), text);
    loop {
        rest = rest.trim_start_matches(is_space);
        let start = text.len() - rest.len();
        let (kind, length) = scan(rest).map_err(|message| {
            (start..start + rest.chars().next().map_or(0, char::len_utf8), message)
        })?;
        tokens.extend(kind.map(|kind| Token { kind, text: &rest[..length], start }));
        if kind == Some(TokenKind::End) {
            return Ok(tokens);
        }
        rest = &rest[length..];
    }
}

/// The kind and length of the first token. A comment has no kind.
fn scan(text: &str) -> Result<(Option<TokenKind>, usize), String> {
    let (kind, length) = match text.as_bytes() {
        [] => (TokenKind::End, 0),
        [b'(', b':', ..] => {
            return Ok((None, comment(text).ok_or("this comment is never closed")?));
        }
        [quote @ (b'"' | b'\''), ..] => {
            (TokenKind::String, string(text, (*quote).into()).ok_or("this string is never closed")?)
        }
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (
            TokenKind::Number,
            number(text).ok_or("a space must come between this number and the name")?,
        ),
        [b'*', b':', ..] if ncname(&text[2..]) > 0 => (TokenKind::Wildcard, 2 + ncname(&text[2..])),
        _ if ncname(text) > 0 => name(text),
        _ => match SYMBOLS.iter().find(|&symbol| text.starts_with(symbol)) {
            Some(symbol) => (TokenKind::Symbol, symbol.len()),
            None => return Err(stray(text)),
        },
    };
    Ok((Some(kind), length))
}

/// What to say of the character that `text` starts with.
fn stray(text: &str) -> String {
    let c = text.chars().next().unwrap_or_default();
    let hint = match c {
        '!' => "; to negate, write `not(…)`",
        '%' => "; for a remainder, write `mod`",
        '&' if text.starts_with("&lt;") || text.starts_with("&gt;") => {
            "; write `<` and `>` as they are, or `lt` and `gt`"
        }
        '&' => "; to join conditions, write `and`",
        '‘' | '’' | '“' | '”' => "; strings take straight quotes",
        _ => "",
    };
    format!("XPath 2.0 has no {}{hint}", quoted(&c.to_string()))
}

fn ncname(text: &str) -> usize {
    if !text.starts_with(is_name_start) {
        return 0;
    }
    text.find(|c| c == ':' || !is_name_char(c)).unwrap_or(text.len())
}

fn name(text: &str) -> (TokenKind, usize) {
    let first = ncname(text);
    match text[first..].strip_prefix(':') {
        Some(local) if local.starts_with('*') => (TokenKind::Wildcard, first + 2),
        Some(local) if ncname(local) > 0 => (TokenKind::Name, first + 1 + ncname(local)),
        _ => (TokenKind::Name, first),
    }
}

fn number(text: &str) -> Option<usize> {
    fn after_digits(text: &str) -> &str {
        text.trim_start_matches(|c: char| c.is_ascii_digit())
    }
    let mut rest = after_digits(text);
    rest = rest.strip_prefix('.').map_or(rest, after_digits);
    if let Some(exponent) = rest.strip_prefix(['e', 'E']) {
        let unsigned = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        if after_digits(unsigned).len() < unsigned.len() {
            rest = after_digits(unsigned);
        }
    }
    (ncname(rest) == 0).then_some(text.len() - rest.len())
}

/// A doubled quote stands for itself.
fn string(text: &str, quote: char) -> Option<usize> {
    let mut rest = text;
    while let Some(inside) = rest.strip_prefix(quote) {
        rest = inside.split_once(quote)?.1;
    }
    Some(text.len() - rest.len())
}

/// Comments nest.
fn comment(text: &str) -> Option<usize> {
    let (mut depth, mut at) = (1, 2);
    while depth > 0 {
        (depth, at) = match text.as_bytes().get(at..at + 2)? {
            b"(:" => (depth + 1, at + 2),
            b":)" => (depth - 1, at + 2),
            _ => (depth, at + 1),
        };
    }
    Some(at)
}
