//! What is said about documents that are not well-formed.

use std::fmt::Write;

use super::{marked, read};
use crate::xml::scan::forbidden_char;
use crate::xml::{Options, Version};

const CASES: &[&[u8]] = &[
    b"",
    b" \n<!-- c -->",
    b"\n<?xml version='1.0'?><a/>",
    b"<!-- c --><?xml version='1.0'?><a/>",
    b"<?xml version='1.0'?><a/><?xml version='1.0'?><a/>",
    b"<?XML version='1.0'?><a/>",
    b"<?xml encoding='UTF-8'?><a/>",
    b"<?xml version='2.0'?><a/>",
    b"<?xml version='1.0' standalone='no' encoding='UTF-8'?><a/>",
    b"<?xml version='1.0' encoding='UTF-16'?><a/>",
    b"<?xml version='1.0' encoding='klingon'?><a/>",
    b"<?xml version='1.0' encoding='US-ASCII'?><a>\xE9</a>",
    b"\xEF\xBB\xBF<?xml version='1.0' encoding='ISO-8859-1'?><a/>",
    b"\xEF\xBB\xBF\xEF\xBB\xBF<a/>",
    b"<a>caf\xE9</a>",
    b"<a>\xC3",
    b"PK\x03\x04",
    b"targetNamespace \"urn:a\"",
    b"{\"a\": 1}",
    b"hello <a/>",
    b"<a/>\n<b/>",
    b"<a/>bye",
    b"<a/>\0\0",
    b"<a>\x0C</a>",
    b"<a b='\x1B'/>",
    b"<?xml version='1.1'?><a>\xC2\x80</a>",
    "<a b=“1”/>".as_bytes(),
    "<a b=\"1”>x</a>".as_bytes(),
    "<a\u{A0}b='1'/>".as_bytes(),
    b"<a b=1/>",
    b"<a b/>",
    b"<a b='1'c='2'/>",
    b"<a b='1>x</a>",
    b"<a b='1 < 2'/>",
    b"<a b='1' b='2'/>",
    b"<a xmlns:p='u' xmlns:q='u' p:b='1' q:b='2'/>",
    b"<a xsi:nil='true'/>",
    b"<a xmlns:p=''/>",
    b"<a:b:c/>",
    b"<1a/>",
    b"<a>1 < 2</a>",
    b"<a\n<b/></a>",
    b"<a>\n  <b>\n</a>",
    b"<a></A>",
    b"<a/></a>",
    b"<a>\n  <b>text",
    b"<a>Tom & Jerry</a>",
    b"<a b='?x=1&y=2'/>",
    b"<a>&nbsp;</a>",
    b"<a>&#1;</a>",
    b"<a>&#xD83D;</a>",
    b"<a>]]></a>",
    b"<a><![CDATA[ x </a>",
    b"<a><![cdata[ x ]]></a>",
    b"<a><!-- a -- b --></a>",
    b"<a><!-- a </a>",
    b"<!doctype html><a/>",
    b"<!DOCTYPE a [<!ELEMENT a (b, c | d)>]><a/>",
    b"<!DOCTYPE a [<!ENTITY e '%p;'>]><a/>",
    b"<!DOCTYPE a [<!ENTITY e '<b>'>]><a>&e;</b></a>",
    b"<!DOCTYPE a [<!ENTITY e '&f;'><!ENTITY f '&e;'>]><a b='&e;'/>",
    b"<!DOCTYPE a [<!ENTITY e SYSTEM 'e.xml'>]><a>&e;</a>",
    b"<!DOCTYPE a SYSTEM 'a.dtd'><a>&e;</a>",
    b"<?xml version='1.0' standalone='yes'?>\
      <!DOCTYPE a [<!ENTITY % p '<!ENTITY e \"x\">'>%p;]><a>&e;</a>",
];

#[test]
fn each_error_names_its_cause() {
    let mut all = String::new();
    for document in CASES {
        let error = read(document, Options::default()).unwrap_err();
        let at = marked(error.location().unwrap());
        writeln!(all, "{:?}\n  {error}\n  at {at:?}", String::from_utf8_lossy(document)).unwrap();
        for (location, label) in error.related() {
            writeln!(all, "  {location}: {label}").unwrap();
        }
        for help in error.help() {
            writeln!(all, "  help: {help}").unwrap();
        }
    }
    insta::assert_snapshot!(all);
}

#[test]
fn a_forbidden_character_is_found_at_any_place_among_allowed_ones() {
    for (version, allowed, forbidden) in [
        (
            Version::V1_0,
            "a\t\r\n \u{7F}\u{80}\u{FF01}\u{FFFD}😀",
            "\0\u{8}\u{B}\u{C}\u{1F}\u{FFFE}\u{FFFF}",
        ),
        (Version::V1_1, "a\n\u{85}\u{A0}\u{FF01}", "\u{1}\u{7F}\u{84}\u{86}\u{9F}\u{FFFF}"),
    ] {
        for (filler, c) in allowed.chars().flat_map(|it| forbidden.chars().map(move |c| (it, c))) {
            for (before, after) in (0..140).flat_map(|before| [(before, 0), (before, 130)]) {
                let [before, after] = [before, after].map(|count| filler.to_string().repeat(count));
                assert_eq!(forbidden_char(&before, version), None);
                let found = forbidden_char(&format!("{before}{c}{after}"), version);
                assert_eq!(found, Some((before.len(), c)), "{filler:?}");
            }
        }
    }
}
