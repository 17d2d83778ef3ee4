//! Decoding, a chunk at a time.

use super::charset::LegacyCharset;
use super::legacy::{Iso2022, decode_with};
use crate::xml::position::CONTEXT;
use crate::xml::{Error, Version};

/// The line ends that XML 1.1 adds.
pub(super) const NEW_LINE_ENDS: [char; 2] = ['\u{85}', '\u{2028}'];

pub(super) enum Charset {
    Utf8,
    Utf32 { big_endian: bool },
    Utf16(encoding_rs::Decoder),
    Ucs2 { big_endian: bool },
    Legacy(LegacyCharset),
    Iso2022(Iso2022),
}

pub(in crate::xml) struct Decoder {
    charset: Charset,
    name: String,
    /// An XML document that could have declared an encoding, and did not.
    undeclared: bool,
    /// Under XML 1.1, its new line ends become LF here, so that no later layer knows of them.
    version: Version,
    after_return: bool,
}

impl Decoder {
    pub(super) fn new(charset: Charset, name: &str) -> Decoder {
        let (name, version) = (name.to_owned(), Version::V1_0);
        Decoder { charset, name, undeclared: false, version, after_return: false }
    }

    pub fn utf8(version: Version) -> Decoder {
        Decoder::new(Charset::Utf8, "UTF-8").for_xml(version, true)
    }

    pub(super) fn for_xml(self, version: Version, declared: bool) -> Decoder {
        Decoder { version, undeclared: !declared, ..self }
    }

    /// Whether good input is its own decoding.
    pub fn changes_nothing(&self) -> bool {
        matches!(self.charset, Charset::Utf8) && self.version == Version::V1_0
    }

    /// Appends the text of `bytes`. Gives how many were used, which leaves out at most a cut
    /// character, or else where the first bad one is.
    pub fn decode(&mut self, bytes: &[u8], last: bool, out: &mut String) -> Result<usize, usize> {
        let start = out.len();
        let used = match &mut self.charset {
            Charset::Utf8 => decode_utf8(bytes, out),
            Charset::Utf32 { big_endian } => decode_utf32(bytes, *big_endian, out),
            Charset::Utf16(decoder) => decode_with(decoder, bytes, last, out),
            Charset::Ucs2 { big_endian } => decode_ucs2(bytes, *big_endian, out),
            Charset::Legacy(charset) => charset.decode(bytes, out),
            Charset::Iso2022(state) => state.decode(bytes, out),
        };
        if self.version == Version::V1_1 {
            self.replace_new_line_ends(out, start);
        }
        used.and_then(|used| if last && used < bytes.len() { Err(used) } else { Ok(used) })
    }

    fn replace_new_line_ends(&mut self, out: &mut String, start: usize) {
        for c in out.split_off(start).chars() {
            match c {
                // CR NEL is one line end, but CR LS is two.
                '\u{2028}' if self.after_return => out.push_str("\n\n"),
                _ if NEW_LINE_ENDS.contains(&c) => out.push('\n'),
                _ => out.push(c),
            }
            self.after_return = c == '\r';
        }
    }

    /// The text of `bytes`, with U+FFFD for what is bad.
    pub(super) fn lossy(mut self, bytes: &[u8]) -> String {
        let mut text = String::new();
        if let Err(at) = self.decode(bytes, false, &mut text) {
            text.push_str(&self.show(&bytes[at..]));
        }
        text
    }

    /// Enough of the text from a bad byte on to finish an excerpt.
    pub fn show(&self, bad: &[u8]) -> String {
        match self.charset {
            Charset::Utf8 => String::from_utf8_lossy(&bad[..bad.len().min(CONTEXT)]).into_owned(),
            _ => char::REPLACEMENT_CHARACTER.into(),
        }
    }

    /// The error for the bytes at the start of `bad`, whose text would be at offset `at`.
    pub fn refuse(&self, bad: &[u8], at: usize) -> Error {
        let span = at..at + char::REPLACEMENT_CHARACTER.len_utf8();
        let name = &self.name;
        let (Charset::Utf8, Some(&byte)) = (&self.charset, bad.first()) else {
            return Error::encoding(span, format!("the bytes here are not {name}"))
                .with_help("the file is cut short, or saved in another encoding");
        };
        let bytes = [byte];
        let (guess, _) = encoding_rs::WINDOWS_1252.decode_without_bom_handling(&bytes);
        let mut message = format!("the byte 0x{byte:02X} is not {name}");
        let is_broken_utf8 = matches!(bad, [0xC2..=0xF4] | [0xC2..=0xF4, 0x80..=0xBF, ..]);
        if !is_broken_utf8 && !guess.starts_with(char::is_control) {
            message += &format!("; in Windows-1252 it would be `{guess}`");
        }
        let help = if self.undeclared {
            "save the file as UTF-8, or declare its encoding: \
             `<?xml version=\"1.0\" encoding=\"windows-1252\"?>`"
        } else {
            "save the file as UTF-8"
        };
        Error::encoding(span, message).with_help(help)
    }
}

fn decode_utf8(bytes: &[u8], out: &mut String) -> Result<usize, usize> {
    // The last character may be cut. Leaving it out here keeps the rest to one pass.
    let is_lead = |&at: &usize| bytes[at] >= 0xC0;
    let tail = (bytes.len().saturating_sub(3)..bytes.len()).rfind(is_lead).unwrap_or(bytes.len());
    let checked = simdutf8::basic::from_utf8(&bytes[..tail]).unwrap_or_default();
    out.push_str(checked);
    let rest = &bytes[checked.len()..];
    let valid = rest.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    out.push_str(valid);
    let used = checked.len() + valid.len();
    match str::from_utf8(&bytes[used..]) {
        Err(error) if error.error_len().is_some() => Err(used),
        _ => Ok(used),
    }
}

fn decode_utf32(bytes: &[u8], big_endian: bool, out: &mut String) -> Result<usize, usize> {
    let (units, _) = bytes.as_chunks::<4>();
    for (index, &unit) in units.iter().enumerate() {
        let code = if big_endian { u32::from_be_bytes(unit) } else { u32::from_le_bytes(unit) };
        out.push(char::from_u32(code).ok_or(index * 4)?);
    }
    Ok(units.len() * 4)
}

fn decode_ucs2(bytes: &[u8], big_endian: bool, out: &mut String) -> Result<usize, usize> {
    let (units, _) = bytes.as_chunks::<2>();
    for (index, &unit) in units.iter().enumerate() {
        let code = if big_endian { u16::from_be_bytes(unit) } else { u16::from_le_bytes(unit) };
        out.push(char::from_u32(code.into()).ok_or(index * 2)?);
    }
    Ok(units.len() * 2)
}
