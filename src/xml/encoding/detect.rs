//! Which encoding a file is in, by its first bytes and its declaration.

use std::borrow::Cow;

use encoding_rs::{UTF_16BE, UTF_16LE};

use super::Undecodable;
use super::charset::{NamedEncoding, named};
use super::decoder::{Charset, Decoder};
use super::legacy::Iso2022;
use crate::diagnostic::quoted;
use crate::xml::cursor::Cursor;
use crate::xml::declaration::Declaration;
use crate::xml::{Error, Version, scan};

/// How far into a file its declaration may reach.
const DECLARATION_REACH: usize = 1 << 16;
/// How many bytes after a faulty declaration are kept to show its line.
const EXCERPT: usize = 1024;

pub(in crate::xml) struct Detected {
    pub decoder: Decoder,
    /// The length of the byte-order mark.
    pub bom: usize,
    pub version: Version,
}

/// What the first bytes tell.
#[derive(Clone, Copy)]
struct ByteLayout {
    /// The bytes in one code unit.
    unit: usize,
    big_endian: bool,
    bom: usize,
}

impl ByteLayout {
    fn of(bytes: &[u8]) -> ByteLayout {
        let (unit, big_endian, bom) = match bytes {
            [0, 0, 0xFE, 0xFF, ..] => (4, true, 4),
            [0xFF, 0xFE, 0, 0, ..] => (4, false, 4),
            [0xFE, 0xFF, ..] => (2, true, 2),
            [0xFF, 0xFE, ..] => (2, false, 2),
            [0xEF, 0xBB, 0xBF, ..] => (1, false, 3),
            [0, 0, 0, 1..0x80, ..] => (4, true, 0),
            [1..0x80, 0, 0, 0, ..] => (4, false, 0),
            [0, 1..0x80, 0, 1..0x80, ..] => (2, true, 0),
            [1..0x80, 0, 1..0x80, 0, ..] => (2, false, 0),
            _ => (1, false, 0),
        };
        ByteLayout { unit, big_endian, bom }
    }

    fn name(self) -> &'static str {
        match self.unit {
            1 => "UTF-8",
            2 => "UTF-16",
            _ => "UTF-32",
        }
    }

    fn charset(self) -> Charset {
        match self.unit {
            1 => Charset::Utf8,
            2 => {
                let encoding = if self.big_endian { UTF_16BE } else { UTF_16LE };
                Charset::Utf16(encoding.new_decoder_without_bom_handling())
            }
            _ => Charset::Utf32 { big_endian: self.big_endian },
        }
    }

    /// The text as far as a declaration could go, and `more` bytes.
    fn head(self, bytes: &[u8], more: usize) -> Cow<'_, str> {
        let bytes = &bytes[self.bom..bytes.len().min(DECLARATION_REACH)];
        let end = scan::position(bytes, b'>').map_or(bytes.len(), |at| at + self.unit + more);
        let head = &bytes[..end.min(bytes.len())];
        match str::from_utf8(head) {
            Ok(text) if self.unit == 1 => text.into(),
            _ => Decoder::new(self.charset(), self.name()).lossy(head).into(),
        }
    }
}

/// Whether `bytes` hold all that [`detect`] looks at. Those before `fresh` did not.
pub(in crate::xml) fn is_enough_to_detect(bytes: &[u8], fresh: usize) -> bool {
    let searched = bytes.get(fresh.saturating_sub(4)..bytes.len().saturating_sub(4));
    bytes.len() >= DECLARATION_REACH
        || searched.and_then(|bytes| scan::position(bytes, b'>')).is_some()
}

pub(super) fn detect_plain(bytes: &[u8]) -> Detected {
    let layout = ByteLayout::of(bytes);
    let decoder = Decoder::new(layout.charset(), layout.name());
    Detected { decoder, bom: layout.bom, version: Version::V1_0 }
}

pub(super) fn detect_labelled(bytes: &[u8], label: &str) -> Result<Detected, Error> {
    let mut layout = ByteLayout::of(bytes);
    // Unlike XML, plain text need not start with ASCII, so its first bytes may tell nothing.
    let name = label.to_ascii_uppercase();
    if layout.bom == 0 && (layout.unit == 1 || name.ends_with("LE") || name.ends_with("BE")) {
        layout.big_endian = !name.ends_with("LE");
        layout.unit = match named(&name) {
            Some(NamedEncoding::Utf16 | NamedEncoding::Ucs2) => 2,
            Some(NamedEncoding::Utf32) => 4,
            _ => 1,
        };
    }
    let decoder = Decoder::new(declared(layout, Cursor::new(label, 0))?, label);
    Ok(Detected { decoder, bom: layout.bom, version: Version::V1_0 })
}

pub(in crate::xml) fn detect(bytes: &[u8]) -> Result<Detected, Undecodable> {
    detect_by(bytes, |start| Declaration::parse(start))
}

pub(super) fn detect_entity(bytes: &[u8], document: Version) -> Result<Detected, Undecodable> {
    detect_by(bytes, |start| Declaration::parse_in_entity(start, document))
}

fn detect_by(
    bytes: &[u8],
    parse: impl FnOnce(Cursor<'_>) -> Result<Declaration<'_>, Error>,
) -> Result<Detected, Undecodable> {
    if let Some(error) = foreign_format(bytes) {
        return Err(Undecodable { text: String::new(), error });
    }
    let layout = ByteLayout::of(bytes);
    let text = layout.head(bytes, 0);
    let detected = parse(Cursor::new(&text, 0)).and_then(|declaration| {
        let decoder = match declaration.encoding {
            Some(label) => Decoder::new(declared(layout, label)?, label.rest()),
            None => Decoder::new(layout.charset(), layout.name()),
        };
        let decoder = decoder.for_xml(declaration.version, declaration.encoding.is_some());
        Ok(Detected { decoder, bom: layout.bom, version: declaration.version })
    });
    detected.map_err(|error| Undecodable { text: layout.head(bytes, EXCERPT).into(), error })
}

fn foreign_format(bytes: &[u8]) -> Option<Error> {
    // What is inside may well be valid.
    let unread = |format| Error::no_verdict("encoding", 0..0, format!("this file is {format}"));
    Some(match bytes {
        [0x4C, 0x6F, 0xA7, 0x94, ..] => unread("in EBCDIC, which is not supported"),
        [0x1F, 0x8B, ..] => unread("compressed with gzip, and must be unpacked first"),
        [b'B', b'Z', b'h', b'1'..=b'9', ..]
        | [0xFD, b'7', b'z', b'X', b'Z', ..]
        | [0x28, 0xB5, 0x2F, 0xFD, ..] => unread("compressed, and must be unpacked first"),
        [b'P', b'K', 3, 4, ..] => unread("a ZIP archive, not XML"),
        [b'%', b'P', b'D', b'F', ..] => {
            Error::encoding(0..0, "this file is a PDF document, not XML")
        }
        _ => return None,
    })
}

/// The charset that `label` names, which must agree with the first bytes.
fn declared(layout: ByteLayout, label: Cursor<'_>) -> Result<Charset, Error> {
    let name = label.rest().to_ascii_uppercase();
    let (unit, charset) = match named(&name) {
        Some(NamedEncoding::Utf8) => (1, layout.charset()),
        Some(NamedEncoding::Utf16) => (2, layout.charset()),
        Some(NamedEncoding::Ucs2) => (2, Charset::Ucs2 { big_endian: layout.big_endian }),
        Some(NamedEncoding::Utf32) => (4, layout.charset()),
        Some(NamedEncoding::Legacy(charset)) => (1, Charset::Legacy(charset)),
        Some(NamedEncoding::Iso2022Jp) => (1, Charset::Iso2022(Iso2022::JAPANESE)),
        Some(NamedEncoding::Iso2022Kr) => (1, Charset::Iso2022(Iso2022::KOREAN)),
        None => {
            let message = format!("the encoding {} is not supported", quoted(label.rest()));
            return Err(Error::no_verdict("encoding", label.span(), message)
                .with_help("save the file as UTF-8, and declare `encoding=\"UTF-8\"`"));
        }
    };
    let is_legacy = matches!(charset, Charset::Legacy(_) | Charset::Iso2022(_));
    let wrong_order = unit > 1 && name.ends_with(if layout.big_endian { "LE" } else { "BE" });
    if unit != layout.unit || wrong_order || (is_legacy && layout.bom > 0) {
        let actual =
            if wrong_order && unit == layout.unit { "the other byte order" } else { layout.name() };
        let message =
            format!("the file declares {}, but is saved in {actual}", quoted(label.rest()));
        return Err(Error::encoding(label.span(), message)
            .with_help(format!("declare `encoding=\"{}\"`", layout.name())));
    }
    Ok(charset)
}
