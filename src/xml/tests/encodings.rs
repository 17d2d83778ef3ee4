//! Files as people save them.

use super::read;
use crate::diagnostic::DiagnosticKind;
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
    let cases: &[(&str, &[u8], &str)] = &[
        ("ISO-8859-1", b"\xE9\x80", "é\u{80}"),
        ("windows-1252", b"\xE9\x80", "é€"),
        ("iso-8859-15", b"\xA4", "€"),
        ("ISO-8859-9", b"\xFD\x80", "ı\u{80}"),
        ("KOI8-R", b"\xC4\xC1", "да"),
        ("Shift_JIS", b"\x93\xFA\x96\x7B", "日本"),
        ("ISO-2022-JP", b"\x1B$BF|K\\\x1B(B", "日本"),
        ("Shift_JIS", b"\x81\x60\x81\x7C\x81\x91\x81\xCA\xB1\\", "〜−¢¬ｱ\\"),
        ("Windows-31J", b"\x81\x60\x87\x40", "～①"),
        ("EUC-JP", b"\xA1\xC2\x8E\xB1\x8F\xB0\xA1", "‖ｱ丂"),
        ("ISO-2022-JP", b"\x1B(B\x1B$B!A\x1B(J\\\x1B(B", "〜¥"),
        ("ISO-2022-KR", b"\x1B$)C\x0E0!\x0Fa", "가a"),
        ("EUC-KR", b"\xB0\xA1\xA2\xE8", "가㉾"),
        ("windows-949", b"\x81\x41", "갂"),
        ("GB2312", b"\xA1\xA4\xA1\xAA\xB0\xA1", "・―啊"),
        ("GBK", b"\xA1\xA4\x81\x40", "·丂"),
        ("GB18030", b"\x81\x30\x84\x36", "¥"),
        ("Big5", b"\xA4\x40", "一"),
        ("Big5-HKSCS", b"\xA2\x44\x87\x40", "¥䏰"),
        ("KOI8-U", b"\xAE\xA4", "╝є"),
        ("ISO-8859-11", b"\x80\xA1", "\u{80}ก"),
        ("latin-9", b"\xA4", "€"),
        ("csASCII", b"a", "a"),
    ];
    for &(label, bytes, text) in cases {
        let start = format!("<?xml version='1.0' encoding='{label}'?><a>");
        let document = [start.as_bytes(), bytes, b"</a>"].concat();
        assert_eq!(read(&document, Options::default()), Ok(format!("<a>{text}</>")));
        assert_eq!(decode(document).unwrap(), format!("{start}{text}</a>"));
    }
}

#[test]
fn what_only_a_browser_reads_is_refused() {
    let cases: &[(&str, &[&[u8]])] = &[
        ("US-ASCII", &[b"\xE9"]),
        ("windows-1252", &[b"\x81", b"\x9D"]),
        ("windows-1250", &[b"\x83"]),
        ("TIS-620", &[b"\x80", b"\x85"]),
        ("Shift_JIS", &[b"\x80", b"\x87\x40", b"\xF0\x40", b"\xFA\x40"]),
        ("EUC-JP", &[b"\xAD\xA1", b"\xF9\xA1"]),
        ("ISO-2022-JP", &[b"\x1B$B-!\x1B(B", b"\x1B(I1\x1B(B", b"\xB1"]),
        ("EUC-KR", &[b"\x81\x41", b"\xB1\x41"]),
        ("GB2312", &[b"\x80", b"\x81\x40", b"\xA2\xA1", b"\xAA\xA1", b"\x81\x30\x84\x36"]),
        ("GBK", &[b"\x81\x30\x84\x36"]),
        ("GB18030", &[b"\x80"]),
        ("Big5", &[b"\x87\x40", b"\xFA\x40"]),
    ];
    for (label, strangers) in cases {
        let start = format!("<?xml version='1.0' encoding='{label}'?><a>");
        for bytes in *strangers {
            let document = [start.as_bytes(), bytes, b"</a>"].concat();
            assert!(read(&document, Options::default()).is_err(), "{label} {bytes:X?}");
            assert_eq!(decode(document).unwrap_err().error.span.start, start.len(), "{label}");
        }
    }
    let astral = "<?xml version='1.0' encoding='ISO-10646-UCS-2'?><a>😀</a>";
    assert!(decode(utf16(astral, u16::to_be_bytes)).is_err());
}

#[test]
fn what_can_not_be_decoded_gets_no_verdict() {
    for bytes in
        [&b"<?xml version='1.0' encoding='UTF-7'?><a/>"[..], b"\x4C\x6F\xA7\x94", b"PK\x03\x04"]
    {
        assert_eq!(decode(bytes.to_vec()).unwrap_err().error.kind, DiagnosticKind::Io);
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
