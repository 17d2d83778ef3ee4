//! Files as people save them give the result of a clean one, or a message that names the cause.

use crate::support::Folder;

const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

/// One file of each kind. All four are needed for the verdict, and each has a letter beyond ASCII.
const FILES: [(&str, &str); 4] = [
    ("main.xscs", "# Une commande\ninclude \"urn:thé\"\n\nelement café {\n  (thé { Thé }+)\n}\n"),
    (
        "thé.xsd",
        "<xs:schema xmlns:xs=\"http://www.w3.org/2001/XMLSchema\">\n  <xs:simpleType name=\"Thé\">\n    \
         <xs:restriction base=\"xs:token\"><xs:enumeration value=\"fumé\"/></xs:restriction>\n  \
         </xs:simpleType>\n</xs:schema>\n",
    ),
    (
        "catalog.xml",
        "<catalog xmlns=\"urn:oasis:names:tc:entity:xmlns:xml:catalog\">\n  \
         <uri name=\"urn:thé\" uri=\"thé.xsd\"/>\n</catalog>\n",
    ),
    ("order.xml", "<café>\n  <thé>fumé</thé>\n  <thé>glacé</thé>\n</café>\n"),
];

const VALIDATE: &str = "validate --format json --catalog catalog.xml -s main.xscs order.xml";

fn is_xml(name: &str) -> bool {
    !name.ends_with(".xscs")
}

fn clean(name: &str, text: &str) -> String {
    format!("{}{text}", if is_xml(name) { DECLARATION } else { "" })
}

/// The files, with the one called `changed` saved by `save`.
fn saved(changed: &str, save: Form) -> Folder {
    let folder = Folder::with(&[]);
    for (name, text) in FILES.map(|(name, text)| (name, clean(name, text))) {
        folder.write(name, if name == changed { save(&text) } else { text.into() });
    }
    folder
}

type Form = fn(&str) -> Vec<u8>;

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{}", text.replace("UTF-8", "UTF-16")).encode_utf16().flat_map(order).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap()).collect()
}

/// Asserts that the one error is found at the same place, whichever of `names` is in this form.
fn assert_same_result(label: &str, names: &[&str], save: Form) {
    for name in names {
        let run = saved(name, save).run(VALIDATE);
        let errors = &run.json()[0]["errors"];
        let found = serde_json::json!([
            errors[0]["code"],
            errors[0]["line"],
            errors[0]["column"],
            errors[1]
        ]);
        assert_eq!(
            found,
            serde_json::json!(["cvc-enumeration-valid", 4, 8, null]),
            "{name}, {label}: {run:?}"
        );
    }
}

#[test]
fn ordinary_forms_give_the_same_result() {
    let forms: [(&str, Form); 7] = [
        ("byte-order mark", |text| format!("\u{feff}{text}").into()),
        ("UTF-16LE", |text| utf16(text, u16::to_le_bytes)),
        ("UTF-16BE", |text| utf16(text, u16::to_be_bytes)),
        ("CRLF", |text| text.replace('\n', "\r\n").into()),
        ("CR", |text| text.replace('\n', "\r").into()),
        ("no last newline", |text| text.trim_end().into()),
        ("tabs", |text| text.replace("  ", "\t\t").into()),
    ];
    for (label, save) in forms {
        assert_same_result(label, &FILES.map(|(name, _)| name), save);
    }
}

#[test]
fn declared_legacy_encodings_give_the_same_result() {
    let xml = ["thé.xsd", "catalog.xml", "order.xml"];
    assert_same_result("Latin-1", &xml, |text| latin1(&text.replace("UTF-8", "ISO-8859-1")));
    assert_same_result("Windows-1252", &xml, |text| latin1(&text.replace("UTF-8", "windows-1252")));
}

#[test]
fn names_may_have_capitals_spaces_and_accents() {
    let folder = Folder::with(&[
        ("mes données/A.XSCS", r#"include "là bas/B.Xsd" element café { Thé }"#),
        ("mes données/là bas/B.Xsd", FILES[1].1),
        ("reçus/É T.XML", "<café>fumé</café>"),
    ]);
    let run = crate::support::run_in(
        &folder.path(""),
        &["validate", "-s", "mes données/A.XSCS", "reçus"],
    );
    assert!(run.exits(0).stdout.ends_with("É T.XML: valid\n"));
}

#[test]
fn forbidden_forms_name_their_cause() {
    let xml = ["thé.xsd", "catalog.xml", "order.xml"].as_slice();
    let all = FILES.map(|(name, _)| name);
    let forms: [(&[&str], Form, &str); 4] = [
        (&all, |text| latin1(&text.replace(DECLARATION, "")), "UTF-8"),
        (xml, |text| format!("\n{text}").into(), "XML declaration"),
        (&all, |text| text.replacen('"', "“", 1).replacen('"', "”", 1).into(), "curly"),
        (xml, |_| Vec::new(), "empty"),
    ];
    for (names, save, cause) in forms {
        for name in names {
            let run = saved(name, save).run(&VALIDATE.replace(" --format json", ""));
            assert_ne!(run.status, 0);
            run.says(cause).says(&format!("--> {name}:"));
        }
    }
}

#[test]
fn an_empty_compact_schema_is_legal_but_named() {
    let folder = saved("main.xscs", |_| Vec::new());
    for args in ["check main.xscs", "convert main.xscs"] {
        folder.run(args).exits(0).says("the file is empty");
    }
}
