//! Where a top-level item with an error in it ends, going by its brackets and its indentation.

use std::ops::{Deref, Range};

use super::lines::{indentation, spacing};
use crate::compact::ast::Spacing;
use crate::compact::{Keyword, Token, TokenKind, tokens};
use crate::diagnostic::closest;

/// A token that is no comment.
#[derive(Clone, Copy)]
pub(super) struct CodeToken<'a> {
    pub token: Token<'a>,
    pub starts_line: bool,
    /// It is a round or square bracket without a partner.
    pub unmatched: bool,
}

impl CodeToken<'_> {
    /// How it changes the depth of brackets.
    fn nesting(&self) -> i32 {
        i32::from(self.opens()) - i32::from(self.closes())
    }

    fn matched_nesting(&self) -> i32 {
        if self.unmatched { 0 } else { self.nesting() }
    }
}

impl<'a> Deref for CodeToken<'a> {
    type Target = Token<'a>;

    fn deref(&self) -> &Token<'a> {
        &self.token
    }
}

pub(super) fn code_tokens(text: &str, from: usize) -> impl Iterator<Item = CodeToken<'_>> {
    let mut end = from;
    tokens(text, from).filter(|token| !token.is_comment()).map(move |token| {
        let starts_line = end == 0 || spacing(&text[end..token.start]) != Spacing::Spaces;
        end = token.end();
        CodeToken { token, starts_line, unmatched: false }
    })
}

pub(super) struct BrokenItem<'a> {
    pub tokens: Vec<CodeToken<'a>>,
    /// Where the next item starts.
    pub end: usize,
    /// Its braces are all closed.
    pub closed: bool,
    /// If the grammar took the next item for a part of this one: the bracket that was left open,
    /// and the token that its partner should follow.
    pub unclosed: Option<(Token<'a>, Token<'a>)>,
}

impl<'a> BrokenItem<'a> {
    /// The item from `start`, in which the grammar failed at `error`. Top-level items are
    /// indented by `margin`.
    pub fn find(text: &'a str, start: usize, error: usize, margin: usize) -> BrokenItem<'a> {
        let mut item =
            BrokenItem { tokens: Vec::new(), end: text.len(), closed: true, unclosed: None };
        let mut open = Vec::new();
        // Tokens in brackets that look like the start of the next item.
        let mut outdented = Vec::new();
        for token in code_tokens(text, start) {
            if item.tokens.last().is_some_and(|last| starts_item(text, last, &token, margin)) {
                if !open.is_empty() {
                    outdented.push(item.tokens.len());
                } else if token.start >= error {
                    item.end = token.start;
                    return item;
                }
            }
            item.tokens.push(token);
            for index in nest(&mut open, &item.tokens) {
                item.tokens[index].unmatched = true;
            }
        }
        if !open.is_empty() {
            item.cut(text, error, &outdented);
        }
        item
    }

    /// Ends an item whose brackets never close.
    fn cut(&mut self, text: &str, error: usize, outdented: &[usize]) {
        self.closed = false;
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
        let opener = innermost(&self.tokens[..index], CodeToken::matched_nesting)?;
        let in_group = self.tokens[opener].text != "{";
        let (mut start, mut depth) = (opener + 1, 0);
        for (at, token) in self.tokens.iter().enumerate().skip(opener + 1) {
            let before = self.tokens[at - 1].text;
            let starts = if in_group {
                matches!(before, "," | "|" | "&")
            } else {
                before == ";" || token.starts_line
            };
            if depth == 0
                && (token.matched_nesting() < 0
                    || starts && (at > index || at == index && unfinished))
            {
                return Some((start..at, opener));
            } else if depth == 0 && starts {
                start = at;
            }
            depth += token.matched_nesting();
        }
        None
    }
}

/// The index of the innermost bracket that is open after `tokens`.
pub(super) fn enclosing(tokens: &[CodeToken<'_>]) -> Option<usize> {
    innermost(tokens, CodeToken::nesting)
}

fn innermost<'a>(tokens: &[CodeToken<'a>], nesting: fn(&CodeToken<'a>) -> i32) -> Option<usize> {
    let mut depth = 0;
    tokens.iter().rposition(|token| {
        depth += nesting(token);
        depth > 0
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

fn starts_item(text: &str, before: &CodeToken<'_>, token: &CodeToken<'_>, margin: usize) -> bool {
    token.starts_line
        && indentation(text, token.start) <= margin
        && !before.keyword().is_some_and(Keyword::is_qualifier)
        && (item_keywords().any(|keyword| keyword == token.text)
            || closest(token.text, item_keywords()).is_some()
            || before.text == "}" && is_word_before_word(text, token))
}

/// `type Order`: the start of a statement, though its keyword is none of ours.
fn is_word_before_word(text: &str, token: &CodeToken<'_>) -> bool {
    let next = code_tokens(text, token.end()).next();
    token.kind == TokenKind::Word
        && token.keyword().is_none()
        && next.is_some_and(|next| next.kind == TokenKind::Word && !next.starts_line)
}

/// Takes the last of `tokens` into the stack of `open` brackets. Returns the brackets that turn out
/// to have no partner.
fn nest(open: &mut Vec<usize>, tokens: &[CodeToken<'_>]) -> Vec<usize> {
    let last = tokens.len() - 1;
    let is_brace = |index: &usize| tokens[*index].text == "{";
    if tokens[last].opens() {
        open.push(last);
    } else if tokens[last].text == "}" {
        let unmatched = open.split_off(open.iter().rposition(is_brace).map_or(0, |at| at + 1));
        open.pop();
        return unmatched;
    } else if tokens[last].closes() && open.pop_if(|index| !is_brace(index)).is_none() {
        // A range may open with either of `(` and `[`, and close with either partner.
        return vec![last];
    }
    Vec::new()
}

/// The bracket that most likely lacks its partner: the first whose content returns to the
/// indentation of its line, or else the last one open.
fn left_open<'a>(text: &str, tokens: &[CodeToken<'a>]) -> Option<(Token<'a>, Token<'a>)> {
    let mut open: Vec<usize> = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        if let Some(&opener) = open.last().filter(|_| token.starts_line) {
            let (own, outer) =
                (indentation(text, token.start), indentation(text, tokens[opener].start));
            if own < outer || own == outer && !token.closes() {
                return Some((tokens[opener].token, tokens[index - 1].token));
            }
        }
        nest(&mut open, &tokens[..=index]);
    }
    Some((tokens[open.pop()?].token, tokens.last()?.token))
}
