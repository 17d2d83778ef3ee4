//! Splits any text into tokens, however broken it is. The parser finds comments and its way past
//! errors with this, and an editor finds out what is being typed.

use super::Keyword;
use crate::names::is_name_char;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    /// A keyword, a name with its backslash if it has one, or a number.
    Word,
    /// `##other` and its like.
    HashWord,
    String,
    Pattern,
    /// `/* … */`
    Comment,
    /// From `#` to the end of the line.
    Remark,
    /// Text between backticks.
    Fence,
    /// `<=`, or any other single character.
    Mark,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token<'a> {
    pub kind: TokenKind,
    /// Delimiters included.
    pub text: &'a str,
    pub start: usize,
    /// Its closing delimiter is missing, so it runs to the end of the line or of the text.
    pub unclosed: bool,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn keyword(&self) -> Option<Keyword> {
        Keyword::from_text(self.text)
    }

    /// Whether it is a comment or a remark, which may stand between any two tokens.
    pub fn is_comment(&self) -> bool {
        matches!(self.kind, TokenKind::Comment | TokenKind::Remark) && !self.unclosed
    }

    pub fn opens(&self) -> bool {
        matches!(self.text, "{" | "(" | "[")
    }

    pub fn closes(&self) -> bool {
        matches!(self.text, "}" | ")" | "]")
    }
}

/// The tokens of `text` from the offset `from`, without the white space between them.
pub(crate) fn tokens(text: &str, from: usize) -> impl Iterator<Item = Token<'_>> {
    let mut next = from;
    std::iter::from_fn(move || {
        let blank = |byte: &u8| matches!(byte, b' ' | b'\n' | b'\t' | b'\r');
        let start = next + text.as_bytes()[next..].iter().position(|byte| !blank(byte))?;
        let (kind, length) = first_token(&text[start..]);
        next = start + length.unwrap_or_else(|reach| reach);
        Some(Token { kind, text: &text[start..next], start, unclosed: length.is_err() })
    })
}

/// The kind and length of the token that `text` starts with; `Err` for one that is not closed.
fn first_token(text: &str) -> (TokenKind, Result<usize, usize>) {
    let bytes = text.as_bytes();
    let through = |closer: &[u8], from: usize| {
        let found = memchr::memmem::find(&bytes[from..], closer);
        found.map(|at| from + at + closer.len()).ok_or(bytes.len())
    };
    let word_end =
        |from: usize| text[from..].find(|c| !is_name_char(c)).map_or(text.len(), |at| from + at);
    match bytes {
        [b'/', b'*', ..] => (TokenKind::Comment, through(b"*/", 2)),
        [b'/', ..] => (TokenKind::Pattern, delimited(bytes)),
        [b'"', ..] => (TokenKind::String, delimited(bytes)),
        [b'`', ..] => {
            let ticks = bytes.iter().take_while(|&&byte| byte == b'`').count();
            (TokenKind::Fence, through(&bytes[..ticks], ticks))
        }
        [b'#', b'#', letter, ..] if letter.is_ascii_alphabetic() => {
            (TokenKind::HashWord, Ok(word_end(2)))
        }
        [b'#', ..] => {
            (TokenKind::Remark, Ok(memchr::memchr2(b'\n', b'\r', bytes).unwrap_or(bytes.len())))
        }
        [b'<', b'=', ..] => (TokenKind::Mark, Ok(2)),
        [b'\\', ..] => (TokenKind::Word, Ok(word_end(1))),
        _ => match word_end(0) {
            0 => (TokenKind::Mark, Ok(text.ceil_char_boundary(1))),
            length => (TokenKind::Word, Ok(length)),
        },
    }
}

/// The length of a string or pattern, which ends on its line.
fn delimited(bytes: &[u8]) -> Result<usize, usize> {
    let mut escaped = false;
    for (at, &byte) in bytes.iter().enumerate().skip(1) {
        match byte {
            b'\n' | b'\r' => return Err(at),
            _ if escaped => escaped = false,
            _ if byte == bytes[0] => return Ok(at + 1),
            _ => escaped = byte == b'\\',
        }
    }
    Err(bytes.len())
}
