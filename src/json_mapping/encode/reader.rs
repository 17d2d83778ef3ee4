//! Reads JSON (RFC 8259) in any order, through a window of constant size.
//!
//! The keys of an object may come in any order, so its values have to be passed first and read
//! later. [`JsonReader::check`] reads the whole text once, and notes where the large values end.
//! Passing a value then costs little, however much it holds.

use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::place::Placed;
use crate::diagnostic::{DiagnosticKind, Span, quoted};
use crate::limits::{Limit, Limits};

/// How many bytes are read at once.
const CHUNK: usize = 128 << 10;
/// The end of a value of more bytes or levels than these is noted.
const LARGE: usize = 16 << 10;
const DEEP: usize = 32;
/// An element takes up to three levels: its object, `$content`, and the object around its child.
const LEVELS_PER_ELEMENT: usize = 3;

pub(crate) trait JsonSource: Read + Seek {}

impl<T: Read + Seek> JsonSource for T {}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ValueKind {
    Object,
    Array,
    String,
    Number,
    Boolean,
    Null,
}

/// The members of an object, in the order written.
#[derive(Default)]
pub(super) struct Object {
    keys: String,
    pub members: Vec<ObjectMember>,
    /// The offset after its `}`.
    pub end: u64,
}

pub(super) struct ObjectMember {
    key: Range<usize>,
    pub key_at: u64,
    pub value_at: u64,
}

pub(super) struct JsonReader<'a> {
    source: &'a mut dyn JsonSource,
    limits: Limits,
    window: Vec<u8>,
    /// The offset of the window.
    base: u64,
    /// It may be beyond the window's end.
    pos: usize,
    /// The end of each large value, by its start.
    ends: FxHashMap<u64, u64>,
    /// A failure to read looks like the end of the text, until it is asked for here.
    pub failure: Option<io::Error>,
    bytes: Vec<u8>,
}

/// An object or array that [`JsonReader::check`] is in.
struct Container {
    start: u64,
    closer: u8,
    /// How many levels it has below it so far.
    height: usize,
}

impl ValueKind {
    pub fn show(self) -> &'static str {
        ["an object", "an array", "a string", "a number", "a boolean", "`null`"][self as usize]
    }
}

impl Object {
    pub fn key(&self, member: &ObjectMember) -> &str {
        &self.keys[member.key.clone()]
    }

    /// Where the value of a key is.
    pub fn find(&self, key: &str) -> Option<u64> {
        self.members.iter().find(|it| self.key(it) == key).map(|it| it.value_at)
    }

    pub fn clear(&mut self) {
        self.keys.clear();
        self.members.clear();
    }
}

impl<'a> JsonReader<'a> {
    pub fn new(source: &'a mut dyn JsonSource, limits: Limits) -> JsonReader<'a> {
        let (window, bytes, ends) = (Vec::new(), Vec::new(), FxHashMap::default());
        JsonReader { source, limits, window, base: 0, pos: 0, ends, failure: None, bytes }
    }

    #[inline]
    pub fn offset(&self) -> u64 {
        self.base + self.pos as u64
    }

    #[inline]
    pub fn seek(&mut self, offset: u64) {
        match offset.checked_sub(self.base).filter(|&it| it <= self.window.len() as u64) {
            Some(pos) => self.pos = pos as usize,
            None => {
                self.window.clear();
                (self.base, self.pos) = (offset, 0);
            }
        }
    }

    /// The bytes from here on that are at hand. There are none only at the end.
    #[inline]
    pub fn rest(&mut self) -> &[u8] {
        if self.pos >= self.window.len() {
            self.fill();
        }
        self.window.get(self.pos..).unwrap_or_default()
    }

    #[cold]
    fn fill(&mut self) {
        // A small value that was just passed is about to be read, so it stays.
        let dropped = self.window.len().saturating_sub(4 * LARGE);
        self.window.drain(..dropped);
        (self.base, self.pos) = (self.base + dropped as u64, self.pos - dropped);
        let end = SeekFrom::Start(self.base + self.window.len() as u64);
        if self.failure.is_none() {
            let JsonReader { source, window, .. } = self;
            let read = source.seek(end).and_then(|_| source.take(CHUNK as u64).read_to_end(window));
            self.failure = read.err();
        }
    }

    #[inline]
    fn peek(&mut self) -> Option<u8> {
        self.rest().first().copied()
    }

    /// Passes white space, and gives the byte after it.
    #[inline]
    fn next_byte(&mut self) -> Option<u8> {
        loop {
            match self.peek()? {
                b' ' | b'\n' | b'\r' | b'\t' => self.pos += 1,
                byte => return Some(byte),
            }
        }
    }

    #[inline]
    fn eat(&mut self, byte: u8) -> bool {
        let is_next = self.next_byte() == Some(byte);
        self.pos += usize::from(is_next);
        is_next
    }

    /// Moves to the start of the next value.
    #[inline]
    pub fn kind(&mut self) -> Result<ValueKind, Placed> {
        Ok(match self.next_byte() {
            Some(b'{') => ValueKind::Object,
            Some(b'[') => ValueKind::Array,
            Some(b'"') => ValueKind::String,
            Some(b'-' | b'0'..=b'9') => ValueKind::Number,
            Some(b't' | b'f') => ValueKind::Boolean,
            Some(b'n') => ValueKind::Null,
            _ => return Err(self.expected("a value")),
        })
    }

    /// Checks that the text is one JSON value, and gives the offset of that.
    pub fn check(&mut self) -> Result<u64, Placed> {
        const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";
        self.seek(0);
        if self.rest().starts_with(BYTE_ORDER_MARK) {
            self.pos += BYTE_ORDER_MARK.len();
        }
        let (mut open, mut text) = (Vec::<Container>::new(), String::new());
        let deepest = self.limits.get(Limit::DocumentDepth).saturating_mul(LEVELS_PER_ELEMENT);
        self.kind()?;
        let root = self.offset();
        loop {
            let mut is_first = false;
            text.clear();
            match self.kind()? {
                ValueKind::Object | ValueKind::Array if open.len() > deepest => {
                    return Err(self.passed(Limit::DocumentDepth, self.offset()));
                }
                kind @ (ValueKind::Object | ValueKind::Array) => {
                    let closer = if kind == ValueKind::Object { b'}' } else { b']' };
                    open.push(Container { start: self.offset(), closer, height: 0 });
                    (self.pos, is_first) = (self.pos + 1, true);
                }
                _ => self.scalar(&mut text)?,
            }
            while let Some(container) = open.pop_if(|it| self.eat(it.closer)) {
                let Container { start, height, .. } = container;
                if height > DEEP || self.offset() - start > LARGE as u64 {
                    self.ends.insert(start, self.offset());
                }
                open.last_mut().into_iter().for_each(|it| it.height = it.height.max(height + 1));
                is_first = false;
            }
            match open.last().map(|it| it.closer) {
                None if self.next_byte().is_none() => return Ok(root),
                None => return Err(self.expected("the end, as one JSON value is one document")),
                Some(closer) if !is_first && !self.eat(b',') => {
                    return Err(self.expected(&format!("`,` or `{}`", char::from(closer))));
                }
                Some(b'}') => self.key(&mut text)?,
                Some(_) => {}
            }
        }
    }

    /// Appends a key, and passes the colon after it.
    #[inline]
    fn key(&mut self, text: &mut String) -> Result<(), Placed> {
        if self.next_byte() != Some(b'"') {
            return Err(self.expected("a key in double quotes"));
        }
        self.string(text)?;
        if self.eat(b':') { Ok(()) } else { Err(self.expected("`:`")) }
    }

    /// Lists the members of the object that is next, and passes it.
    pub fn object(&mut self, object: &mut Object) -> Result<(), Placed> {
        object.clear();
        self.eat(b'{');
        while !self.eat(b'}') {
            self.eat(b',');
            self.next_byte();
            let (key_at, start) = (self.offset(), object.keys.len());
            self.key(&mut object.keys)?;
            self.next_byte();
            let (key, value_at) = (start..object.keys.len(), self.offset());
            object.members.push(ObjectMember { key, key_at, value_at });
            self.skip();
        }
        object.end = self.offset();
        Ok(())
    }

    /// Passes the `[` of an array.
    pub fn enter_array(&mut self) {
        self.eat(b'[');
    }

    /// Moves to the next item of an array, or past its end.
    pub fn has_item(&mut self) -> bool {
        self.eat(b',') || !self.eat(b']')
    }

    /// Passes a value that has been checked.
    pub fn skip(&mut self) {
        match self.next_byte() {
            Some(b'{' | b'[') if let Some(&end) = self.ends.get(&self.offset()) => {
                return self.seek(end);
            }
            Some(b'{' | b'[' | b'"') => {}
            _ => return self.word(|_| {}),
        }
        let (mut depth, mut in_string) = (0_usize, false);
        while !self.rest().is_empty() {
            let (window, mut pos) = (&self.window[..], self.pos);
            while let Some(&byte) = window.get(pos) {
                pos += 1;
                if !IS_STRUCTURAL[usize::from(byte)] {
                    continue;
                }
                match byte {
                    b'"' => in_string = !in_string,
                    b'\\' => pos += 1,
                    _ if in_string => {}
                    b'{' | b'[' => depth += 1,
                    _ => depth = depth.saturating_sub(1),
                }
                if depth == 0 && !in_string {
                    self.pos = pos;
                    return;
                }
            }
            self.pos = pos;
        }
    }

    /// Appends the characters of a string, or any other scalar as it is written.
    #[inline]
    pub fn scalar(&mut self, text: &mut String) -> Result<(), Placed> {
        if self.next_byte() == Some(b'"') {
            return self.string(text);
        }
        let (at, start, most) = (self.offset(), text.len(), self.limits.get(Limit::TokenSize));
        self.word(|part| {
            let room = most.saturating_add(1).saturating_sub(text.len() - start);
            text.extend(part.iter().take(room).map(|&byte| char::from(byte)));
        });
        match &text[start..] {
            word if word.len() > most => Err(self.passed(Limit::TokenSize, at)),
            word if matches!(word, "true" | "false" | "null") || is_number(word) => Ok(()),
            word => Err(malformed(at, format!("{} is not a JSON value", quoted(word)))),
        }
    }

    /// Passes what could be a number or a literal name.
    #[inline]
    fn word(&mut self, mut take: impl FnMut(&[u8])) {
        let is_part =
            |byte: &&u8| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.');
        loop {
            let rest = self.rest();
            let len = rest.iter().take_while(is_part).count();
            take(&rest[..len]);
            let is_whole = len < rest.len() || rest.is_empty();
            self.pos += len;
            if is_whole {
                return;
            }
        }
    }

    #[inline]
    fn string(&mut self, text: &mut String) -> Result<(), Placed> {
        let rest = &self.window[self.pos + 1..];
        if let Some(len) = rest.iter().position(|&byte| ends_plain_text(byte))
            && rest[len] == b'"'
            && let Ok(plain) = std::str::from_utf8(&rest[..len])
        {
            text.push_str(plain);
            self.pos += len + 2;
            return Ok(());
        }
        self.unusual_string(text)
    }

    /// One with escapes or faults, or that the window ends in.
    fn unusual_string(&mut self, text: &mut String) -> Result<(), Placed> {
        let (at, mut bytes) = (self.offset(), std::mem::take(&mut self.bytes));
        bytes.clear();
        self.pos += 1;
        loop {
            let rest = self.rest();
            let len = rest.iter().take_while(|&&byte| !ends_plain_text(byte)).count();
            bytes.extend_from_slice(&rest[..len]);
            self.pos += len;
            match self.peek() {
                _ if bytes.len() > self.limits.get(Limit::TokenSize) => {
                    return Err(self.passed(Limit::TokenSize, at));
                }
                Some(b'"') => break,
                Some(b'\\') => bytes.extend(self.escape()?.encode_utf8(&mut [0; 4]).bytes()),
                None | Some(b'\n' | b'\r') => {
                    return Err(malformed(at, "this string does not end on its line".to_owned()));
                }
                Some(byte @ ..b' ') => {
                    let message = format!("in a string, U+{byte:04X} has to be `\\u{byte:04x}`");
                    return Err(malformed(self.offset(), message));
                }
                Some(_) => {}
            }
        }
        self.pos += 1;
        let not_utf8 = |_| malformed(at, "this string is not in UTF-8".to_owned());
        text.push_str(std::str::from_utf8(&bytes).map_err(not_utf8)?);
        self.bytes = bytes;
        Ok(())
    }

    fn take_byte(&mut self) -> Option<u8> {
        self.peek().inspect(|_| self.pos += 1)
    }

    fn escape(&mut self) -> Result<char, Placed> {
        let at = self.offset();
        self.pos += 1;
        let unit = match self.take_byte() {
            Some(byte @ (b'"' | b'\\' | b'/')) => Some(byte.into()),
            Some(b'b') => Some(8),
            Some(b'f') => Some(12),
            Some(b'n') => Some(10),
            Some(b'r') => Some(13),
            Some(b't') => Some(9),
            Some(b'u') => self.code_unit(),
            _ => None,
        };
        let unit = unit.ok_or_else(|| malformed(at, "JSON has no such escape".to_owned()))?;
        let has_second = (0xD800..0xDC00).contains(&unit)
            && [self.take_byte(), self.take_byte()] == [Some(b'\\'), Some(b'u')];
        let units = [Some(unit), has_second.then(|| self.code_unit()).flatten()];
        char::decode_utf16(units.into_iter().flatten()).next().and_then(Result::ok).ok_or_else(
            || {
                malformed(
                    at,
                    format!("`\\u{unit:04x}` is half of a surrogate pair, and no character"),
                )
            },
        )
    }

    fn code_unit(&mut self) -> Option<u16> {
        let digit = |byte| char::from(byte).to_digit(16);
        (0..4).try_fold(0, |unit, _| Some(unit * 16 + digit(self.take_byte()?)? as u16))
    }

    #[cold]
    fn expected(&mut self, what: &str) -> Placed {
        let (at, rest) = (self.offset(), self.rest());
        let first = rest.utf8_chunks().next().map(|chunk| chunk.valid().chars().next());
        let found = match first {
            None => "the end of the text".to_owned(),
            Some(None) => "bytes that are not UTF-8".to_owned(),
            Some(Some(c)) => quoted(c.encode_utf8(&mut [0; 4])),
        };
        malformed(at, format!("expected {what}, but found {found}"))
    }

    fn passed(&self, limit: Limit, at: u64) -> Placed {
        Placed::of_fault(at, self.limits.passed(limit, Span::NONE))
    }
}

const IS_STRUCTURAL: [bool; 256] = {
    let (mut table, mut bytes) = ([false; 256], br#""\{}[]"#.as_slice());
    while let [byte, rest @ ..] = bytes {
        (table[*byte as usize], bytes) = (true, rest);
    }
    table
};

#[inline]
fn ends_plain_text(byte: u8) -> bool {
    matches!(byte, ..b' ' | b'"' | b'\\')
}

fn is_number(word: &str) -> bool {
    fn after_digits(text: &str) -> Option<&str> {
        Some(text.trim_start_matches(|c: char| c.is_ascii_digit()))
            .filter(|it| it.len() < text.len())
    }
    let unsigned = word.strip_prefix('-').unwrap_or(word);
    let rest = unsigned.strip_prefix('0').or_else(|| after_digits(unsigned));
    let rest = rest.and_then(|rest| rest.strip_prefix('.').map_or(Some(rest), after_digits));
    let rest = rest.and_then(|rest| match rest.strip_prefix(['e', 'E']) {
        Some(exponent) => after_digits(exponent.strip_prefix(['+', '-']).unwrap_or(exponent)),
        None => Some(rest),
    });
    rest == Some("")
}

fn malformed(at: u64, message: String) -> Placed {
    Placed::new(at, DiagnosticKind::Document, "json-syntax", message)
}
