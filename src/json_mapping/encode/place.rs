//! Errors at offsets in JSON, and their lines and columns.

use std::sync::Arc;

use super::reader::JsonReader;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Fault, Location, Sources};

/// How many bytes on each side of a place are read for its excerpt.
const CONTEXT: u64 = 256;

/// An error whose place is still an offset in the JSON.
pub(super) struct Placed {
    pub at: u64,
    pub diagnostic: Box<Diagnostic>,
}

impl Placed {
    pub fn new(at: u64, kind: DiagnosticKind, code: &'static str, message: String) -> Placed {
        Placed { at, diagnostic: Box::new(Diagnostic::new(kind, code, message)) }
    }

    pub fn of_fault(at: u64, fault: Fault) -> Placed {
        Placed { at, diagnostic: Box::new(fault.locate(&Sources::default())) }
    }

    /// JSON that is sound, but is not the JSON of a document.
    pub fn misshapen(at: u64, message: String) -> Placed {
        Placed::new(at, DiagnosticKind::Document, "json-shape", message)
    }

    pub fn with_help(mut self, help: impl Into<Option<String>>) -> Placed {
        self.diagnostic.help.extend(help.into());
        self
    }
}

/// Locates offsets, which are in rising order, in one pass.
pub(super) fn locate(json: &mut JsonReader<'_>, file: &Arc<str>, offsets: &[u64]) -> Vec<Location> {
    let (mut offset, mut line, mut column, mut line_start) = (0, 1, 1, 0);
    let mut locations = Vec::new();
    for &at in offsets {
        while offset < at {
            json.seek(offset);
            let rest = json.rest();
            let passed = &rest[..(rest.len() as u64).min(at - offset) as usize];
            let last_line = memchr::memrchr(b'\n', passed).map_or(0, |end| end + 1);
            if last_line > 0 {
                line += memchr::memchr_iter(b'\n', passed).count() as u64;
                (column, line_start) = (1, offset + last_line as u64);
            }
            column +=
                passed[last_line..].iter().filter(|&&byte| byte & 0xC0 != 0x80).count() as u64;
            offset = if passed.is_empty() { at } else { offset + passed.len() as u64 };
        }
        let before = line_part(json, line_start.max(at.saturating_sub(CONTEXT)), at);
        let after = line_part(json, at, at + CONTEXT);
        let len = token_len(&after);
        let location = Location::new(file.clone(), line, column, at..at + len as u64);
        let marked = before.len()..before.len() + len;
        locations.push(location.with_excerpt(&(before + &after), marked));
    }
    locations
}

/// The text from one offset to another, or to the end of its line.
fn line_part(json: &mut JsonReader<'_>, from: u64, to: u64) -> String {
    let byte_at = |offset| {
        json.seek(offset);
        json.rest().first().copied().filter(|byte| !matches!(byte, b'\n' | b'\r'))
    };
    String::from_utf8_lossy(&(from..to).map_while(byte_at).collect::<Vec<_>>()).into_owned()
}

/// About how much of `text` its first token takes, which is all that a marker needs.
fn token_len(text: &str) -> usize {
    let is_word = |c: char| c.is_ascii_alphanumeric() || matches!(c, '+' | '-' | '.');
    match text.strip_prefix('"') {
        Some(string) => string.find('"').map_or(text.len(), |end| end + 2),
        None => text.find(|c| !is_word(c)).unwrap_or(text.len()).max(text.ceil_char_boundary(1)),
    }
}
