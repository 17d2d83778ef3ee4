//! Where decoded JSON goes: into text, or into records of tokens.

use std::collections::VecDeque;
use std::fmt::{self, Write};

use super::form::is_special_float;
use super::key::Key;

/// One part of a JSON value. The numbers keep every digit, and tell which kind of type they have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    /// `{`
    StartObject,
    /// `}`
    EndObject,
    /// `[`
    StartArray,
    /// `]`
    EndArray,
    /// The key of the value that follows.
    Key(&'a str),
    /// A string.
    String(&'a str),
    /// An `xs:integer`, of any size.
    Integer(&'a str),
    /// Any other `xs:decimal`. It has no exponent, and need have no point.
    Decimal(&'a str),
    /// An `xs:float` or `xs:double`. It may be `INF`, `-INF` or `NaN`, which JSON has as strings.
    Float(&'a str),
    /// `true` or `false`
    Boolean(bool),
    /// `null`
    Null,
}

/// One JSON value: a document, or one element of it. `Display` gives its JSON, on one line.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Record {
    /// The texts of the tokens, end to end.
    text: String,
    /// Each token without its text, and where that ends.
    tokens: Vec<(TokenKind, usize)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum TokenKind {
    StartObject,
    EndObject,
    StartArray,
    EndArray,
    Key,
    String,
    Integer,
    Decimal,
    Float,
    False,
    True,
    Null,
}

/// Takes JSON values, one after another.
pub(crate) trait Output {
    fn token(&mut self, token: Token<'_>);

    fn key(&mut self, key: &Key) {
        self.token(Token::Key(&key.text));
    }

    /// Adds to the string that was the last token.
    fn extend_string(&mut self, more: &str);

    /// The value is whole and valid. Until then, it must not be handed out in full.
    fn end_record(&mut self);
}

/// JSON as text, with a value on each line.
#[derive(Default)]
pub(crate) struct TextOutput {
    text: String,
    /// How much of it is whole lines.
    complete: usize,
    needs_comma: bool,
}

#[derive(Default)]
pub(crate) struct TokenOutput {
    current: Record,
    pub complete: VecDeque<Record>,
}

/// A value that has grown beyond this is handed out before it is whole.
const LONGEST_HELD: usize = 256 << 10;

impl TextOutput {
    /// Hands out the whole lines, and most of a long one. What is kept back leaves that incomplete.
    pub fn drain<T>(&mut self, take: impl FnOnce(&str) -> T) -> T {
        let is_long = self.text.len() - self.complete > LONGEST_HELD;
        // Every token ends in ASCII.
        let len = if is_long { self.text.len() - 1 } else { self.complete };
        let taken = take(&self.text[..len]);
        self.text.drain(..len);
        self.complete = 0;
        taken
    }

    #[inline(always)]
    fn separate(&mut self, is_value: bool) {
        if std::mem::replace(&mut self.needs_comma, is_value) {
            self.text.push(',');
        }
    }

    #[inline(always)]
    fn open(&mut self, bracket: char) {
        self.separate(false);
        self.text.push(bracket);
    }

    #[inline(always)]
    fn close(&mut self, bracket: char) {
        self.needs_comma = true;
        self.text.push(bracket);
    }

    #[inline(always)]
    fn word(&mut self, word: &str) {
        self.separate(true);
        self.text.push_str(word);
    }

    #[inline(always)]
    fn string(&mut self, text: &str) {
        self.separate(true);
        write_string(&mut self.text, text);
    }
}

impl Output for TextOutput {
    #[inline(always)]
    fn token(&mut self, token: Token<'_>) {
        match token {
            Token::StartObject => self.open('{'),
            Token::EndObject => self.close('}'),
            Token::StartArray => self.open('['),
            Token::EndArray => self.close(']'),
            Token::Key(key) => {
                self.string(key);
                self.text.push(':');
                self.needs_comma = false;
            }
            Token::String(text) => self.string(text),
            Token::Float(text) if is_special_float(text) => self.string(text),
            Token::Integer(text) | Token::Decimal(text) | Token::Float(text) => self.word(text),
            Token::Boolean(truth) => self.word(if truth { "true" } else { "false" }),
            Token::Null => self.word("null"),
        }
    }

    #[inline(always)]
    fn key(&mut self, key: &Key) {
        self.separate(false);
        self.text.push_str(&key.quoted);
    }

    fn extend_string(&mut self, more: &str) {
        self.text.pop();
        write_escaped(&mut self.text, more);
        self.text.push('"');
    }

    fn end_record(&mut self) {
        self.text.push('\n');
        (self.complete, self.needs_comma) = (self.text.len(), false);
    }
}

impl Output for TokenOutput {
    #[inline]
    fn token(&mut self, token: Token<'_>) {
        let (kind, text) = match token {
            Token::StartObject => (TokenKind::StartObject, ""),
            Token::EndObject => (TokenKind::EndObject, ""),
            Token::StartArray => (TokenKind::StartArray, ""),
            Token::EndArray => (TokenKind::EndArray, ""),
            Token::Key(text) => (TokenKind::Key, text),
            Token::String(text) => (TokenKind::String, text),
            Token::Integer(text) => (TokenKind::Integer, text),
            Token::Decimal(text) => (TokenKind::Decimal, text),
            Token::Float(text) => (TokenKind::Float, text),
            Token::Boolean(false) => (TokenKind::False, ""),
            Token::Boolean(true) => (TokenKind::True, ""),
            Token::Null => (TokenKind::Null, ""),
        };
        self.current.text.push_str(text);
        self.current.tokens.push((kind, self.current.text.len()));
    }

    fn extend_string(&mut self, more: &str) {
        self.current.text.push_str(more);
        if let Some((_, end)) = self.current.tokens.last_mut() {
            *end += more.len();
        }
    }

    fn end_record(&mut self) {
        // The next is likely to be as large.
        let room = |len: usize| len.min(4096);
        let text = String::with_capacity(room(self.current.text.len()));
        let next = Record { text, tokens: Vec::with_capacity(room(self.current.tokens.len())) };
        self.complete.push_back(std::mem::replace(&mut self.current, next));
    }
}

impl Record {
    /// Its parts in order, from which to build values of one's own.
    pub fn tokens(&self) -> impl Iterator<Item = Token<'_>> {
        let mut start = 0;
        self.tokens.iter().map(move |&(kind, end)| {
            let text = &self.text[std::mem::replace(&mut start, end)..end];
            match kind {
                TokenKind::StartObject => Token::StartObject,
                TokenKind::EndObject => Token::EndObject,
                TokenKind::StartArray => Token::StartArray,
                TokenKind::EndArray => Token::EndArray,
                TokenKind::Key => Token::Key(text),
                TokenKind::String => Token::String(text),
                TokenKind::Integer => Token::Integer(text),
                TokenKind::Decimal => Token::Decimal(text),
                TokenKind::Float => Token::Float(text),
                TokenKind::False => Token::Boolean(false),
                TokenKind::True => Token::Boolean(true),
                TokenKind::Null => Token::Null,
            }
        })
    }
}

impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut output = TextOutput::default();
        self.tokens().for_each(|token| output.token(token));
        f.write_str(&output.text)
    }
}

impl fmt::Debug for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Record({self})")
    }
}

#[inline]
pub(super) fn write_string(json: &mut String, text: &str) {
    json.push('"');
    write_escaped(json, text);
    json.push('"');
}

#[inline]
fn write_escaped(json: &mut String, mut text: &str) {
    let needs_escape = |byte: u8| (byte < b' ') | (byte == b'"') | (byte == b'\\');
    // With no early exit, the loop is vectorized.
    if text.bytes().fold(false, |found, byte| found | needs_escape(byte)) {
        while let Some(at) = text.bytes().position(needs_escape) {
            json.push_str(&text[..at]);
            match text.as_bytes()[at] {
                b'\n' => json.push_str("\\n"),
                b'\r' => json.push_str("\\r"),
                b'\t' => json.push_str("\\t"),
                byte @ ..b' ' => _ = write!(json, "\\u{byte:04x}"),
                byte => json.extend(['\\', byte.into()]),
            }
            text = &text[at + 1..];
        }
    }
    json.push_str(text);
}
