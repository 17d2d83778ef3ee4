//! Where a top-level item with an error in it ends, going by its brackets and its indentation.

use std::ops::{Deref, Range};

use super::lines::{indentation, spacing};
use crate::compact::ast::Spacing;
use crate::compact::{Keyword, Token, tokens};
use crate::diagnostic::closest;

/// A token that is no comment.
#[derive(Clone, Copy)]
pub(super) struct Placed<'a> {
    pub token: Token<'a>,
    pub starts_line: bool,
}

impl<'a> Deref for Placed<'a> {
    type Target = Token<'a>;

    fn deref(&self) -> &Token<'a> {
        &self.token
    }
}

pub(super) fn placed_tokens(text: &str, from: usize) -> impl Iterator<Item = Placed<'_>> {
    let mut end = from;
    tokens(text, from).filter(|token| !token.is_comment()).map(move |token| {
        let starts_line = end == 0 || spacing(&text[end..token.start]) != Spacing::SameLine;
        end = token.end();
        Placed { token, starts_line }
    })
}

pub(super) struct Extent<'a> {
    pub tokens: Vec<Placed<'a>>,
    /// Where the next item starts.
    pub end: usize,
    /// Every bracket is closed by one of its kind, and so is every string.
    pub balanced: bool,
    /// If the grammar took the next item for a part of this one: the bracket that was left open,
    /// and the token that its partner should follow.
    pub unclosed: Option<(Token<'a>, Token<'a>)>,
}

impl<'a> Extent<'a> {
    /// The item from `start`, in which the grammar failed at `error`. Top-level items are
    /// indented by `margin`.
    pub fn find(text: &'a str, start: usize, error: usize, margin: usize) -> Extent<'a> {
        let mut extent =
            Extent { tokens: Vec::new(), end: text.len(), balanced: true, unclosed: None };
        let mut open = Vec::new();
        // Tokens in brackets that look like the start of the next item.
        let mut outdented = Vec::new();
        for token in placed_tokens(text, start) {
            if extent.tokens.last().is_some_and(|last| starts_item(text, last, &token, margin)) {
                if !open.is_empty() {
                    outdented.push(extent.tokens.len());
                } else if token.start >= error {
                    extent.end = token.start;
                    return extent;
                }
            }
            extent.balanced &= nest(&mut open, token.token) && !token.unclosed;
            extent.tokens.push(token);
        }
        if !open.is_empty() {
            extent.cut(text, error, &outdented);
        }
        extent
    }

    /// Ends an item whose brackets never close.
    fn cut(&mut self, text: &str, error: usize, outdented: &[usize]) {
        self.balanced = false;
        if let Some(&next) = outdented.first() {
            self.end = self.tokens[next].start;
            self.tokens.truncate(next);
        }
        if error >= self.end {
            self.unclosed = left_open(text, &self.tokens);
        }
    }

    /// The tokens of the member or particle with the token `index`, or of the one before it if
    /// that is `unfinished`; and the bracket that they stand in.
    pub fn member(&self, index: usize, unfinished: bool) -> Option<(Range<usize>, usize)> {
        let opener = enclosing(&self.tokens[..index])?;
        let in_group = self.tokens[opener].text != "{";
        let (mut start, mut depth) = (opener + 1, 0);
        for (at, token) in self.tokens.iter().enumerate().skip(opener + 1) {
            let before = self.tokens[at - 1].text;
            let starts = if in_group {
                matches!(before, "," | "|" | "&")
            } else {
                before == ";" || token.starts_line
            };
            if depth == 0 && (token.closes() || starts && (at > index || at == index && unfinished))
            {
                return Some((start..at, opener));
            } else if depth == 0 && starts {
                start = at;
            }
            depth += i32::from(token.opens()) - i32::from(token.closes());
        }
        None
    }
}

/// The index of the innermost bracket that is open after `tokens`.
pub(super) fn enclosing(tokens: &[Placed<'_>]) -> Option<usize> {
    let mut depth = 0;
    tokens.iter().rposition(|token| {
        depth += i32::from(token.closes()) - i32::from(token.opens());
        depth < 0
    })
}

pub(super) fn closer_of(opener: &Token<'_>) -> &'static str {
    match opener.text {
        "{" => "}",
        "(" => ")",
        _ => "]",
    }
}

/// The keywords that a top-level item can start with.
pub(super) fn item_keywords() -> impl Iterator<Item = &'static str> {
    let others = [Keyword::Annotation, Keyword::DefaultOpenContent];
    let starts = move |it: &&Keyword| {
        it.is_qualifier()
            || it.is_component()
            || it.is_option()
            || it.is_inclusion()
            || others.contains(it)
    };
    Keyword::ALL.iter().filter(starts).map(|keyword| keyword.text())
}

fn starts_item(text: &str, before: &Placed<'_>, token: &Placed<'_>, margin: usize) -> bool {
    token.starts_line
        && indentation(text, token.start) <= margin
        && !before.keyword().is_some_and(Keyword::is_qualifier)
        && (item_keywords().any(|keyword| keyword == token.text)
            || closest(token.text, item_keywords()).is_some())
}

/// Keeps the stack of open brackets. False if `token` closes none, or not the innermost.
fn nest<'a>(open: &mut Vec<Token<'a>>, token: Token<'a>) -> bool {
    if token.opens() {
        open.push(token);
    } else if token.text == "}" {
        let matches = open.last().is_some_and(|last| last.text == "{");
        open.truncate(open.iter().rposition(|opener| opener.text == "{").unwrap_or(0));
        return matches;
    } else if token.closes() {
        // A range may open with either of `(` and `[`, and close with either partner.
        return open.pop_if(|last| last.text != "{").is_some();
    }
    true
}

/// The bracket that most likely lacks its partner: the first whose content returns to the
/// indentation of its line, or else the last one open.
fn left_open<'a>(text: &str, tokens: &[Placed<'a>]) -> Option<(Token<'a>, Token<'a>)> {
    let mut open: Vec<Token<'a>> = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        if let Some(&opener) = open.last().filter(|_| token.starts_line) {
            let (own, outer) = (indentation(text, token.start), indentation(text, opener.start));
            if own < outer || own == outer && !token.closes() {
                return Some((opener, tokens[index - 1].token));
            }
        }
        nest(&mut open, token.token);
    }
    open.pop().zip(tokens.last().map(|last| last.token))
}
