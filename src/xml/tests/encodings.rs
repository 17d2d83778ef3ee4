//! Files as people save them.

use super::read;
use crate::xml::{Options, decode, decode_plain};

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

fn utf32(text: &str, order: fn(u32) -> [u8; 4]) -> Vec<u8> {
    text.chars().map(u32::from).flat_map(order).collect()
}

fn unicode_forms(text: &str) -> [(&'static str, Vec<u8>); 5] {
    [
        ("UTF-8", text.into()),
        ("UTF-16", utf16(text, u16::to_le_bytes)),
        ("UTF-16", utf16(text, u16::to_be_bytes)),
        ("UTF-32", utf32(text, u32::to_le_bytes)),
        ("UTF-32", utf32(text, u32::to_be_bytes)),
    ]
}

#[test]
fn every_form_of_unicode_reads_alike() {
    for (index, (label, _)) in unicode_forms("").into_iter().enumerate() {
        for declaration in [String::new(), format!("<?xml version='1.0' encoding='{label}'?>")] {
            let text = format!("{declaration}<a>é\r\n😀</a>");
            for bom in ["", "\u{FEFF}"] {
                let (_, bytes) = &unicode_forms(&format!("{bom}{text}"))[index];
                assert_eq!(read(bytes, Options::default()).as_deref(), Ok("<a>é\n😀</>"));
                assert_eq!(decode(bytes.clone()).unwrap(), text);
                assert_eq!(decode_plain(bytes.clone()).unwrap(), text);
            }
        }
    }
}

#[test]
fn a_declared_encoding_means_what_it_says() {
    let cases: [(&str, &[u8], &str); 7] = [
        ("ISO-8859-1", b"\xE9\x80", "é\u{80}"),
        ("windows-1252", b"\xE9\x80", "é€"),
        ("iso-8859-15", b"\xA4", "€"),
        ("ISO-8859-9", b"\xFD\x80", "ı\u{80}"),
        ("KOI8-R", b"\xC4\xC1", "да"),
        ("Shift_JIS", b"\x93\xFA\x96\x7B", "日本"),
        ("ISO-2022-JP", b"\x1B$BF|K\\\x1B(B", "日本"),
    ];
    for (label, bytes, text) in cases {
        let start = format!("<?xml version='1.0' encoding='{label}'?><a>");
        let document = [start.as_bytes(), bytes, b"</a>"].concat();
        assert_eq!(read(&document, Options::default()), Ok(format!("<a>{text}</>")));
        assert_eq!(decode(document).unwrap(), format!("{start}{text}</a>"));
    }
}

#[test]
fn a_bad_file_is_decoded_as_far_as_its_fault() {
    let failure = decode_plain(b"element caf\xE9;".to_vec()).unwrap_err();
    assert_eq!(&failure.text[failure.error.span.clone()], "\u{FFFD}");
    assert_eq!(failure.text, "element caf\u{FFFD};");
    let cut = [&utf16("\u{FEFF}<a/>", u16::to_le_bytes)[..], b"\n"].concat();
    assert_eq!(decode(cut).unwrap_err().error.message, "the bytes here are not UTF-16");
}
