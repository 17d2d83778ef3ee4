//! The library's surface.

use std::io::{self, Cursor, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use xscs::{
    Address, Content, DiagnosticKind, Error, Input, Limits, Schema, SchemaDocument, Syntax,
    SyntaxOptions, Validator,
};

use crate::support::{Folder, xsd};

const SCHEMA: &str = "element n { xs:int }";

#[test]
fn what_is_shared_can_cross_threads() {
    fn shared<T: Send + Sync + 'static>(value: T) -> Arc<T> {
        Arc::new(value)
    }
    let schema = shared(Schema::from_text(SCHEMA).unwrap());
    let validator = shared(Validator::new(&schema).hints(true));
    let threads = ["<n>1</n>", "<n>x</n>"].map(|document| {
        let validator = validator.clone();
        std::thread::spawn(move || validator.validate(document).map_err(shared).is_ok())
    });
    assert_eq!(threads.map(|thread| thread.join().unwrap()), [true, false]);
}

#[test]
fn every_form_of_input_gives_the_same_error() {
    let (schema, document) = (Schema::from_text(SCHEMA).unwrap(), "<n>\n é</n>");
    let folder = Folder::with(&[("n.xml", document)]);
    let path = folder.path("n.xml");
    for validator in [Validator::new(&schema), Validator::new(&schema).hints(true)] {
        let expected = validator.validate(Input::from(document).named("n.xml")).unwrap_err();
        assert!(expected.to_string().starts_with("n.xml:"), "{expected}");
        let bytes = document.as_bytes();
        for input in [
            bytes.into(),
            Input::reader(bytes),
            Input::seekable(Cursor::new(bytes)),
            (&path).into(),
        ] {
            assert_eq!(validator.validate(input.named("n.xml")).unwrap_err(), expected);
        }
    }
}

#[test]
fn text_is_not_decoded_again() {
    let declaration = r#"<?xml version="1.0" encoding="UTF-16"?>"#;
    let schema =
        Schema::from_text(&format!("{declaration}{}", xsd(r#"<xs:element name="é"/>"#))).unwrap();
    assert_eq!(schema.validate(&format!("{declaration}<é/>")), Ok(()));
}

#[test]
fn the_kind_tells_a_verdict_from_a_failure() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("the line went dead"))
        }
    }
    let schema = Schema::from_text(SCHEMA).unwrap();
    let kind = |outcome: Result<(), Error>| outcome.unwrap_err().kind();
    assert_eq!(kind(schema.validate("<m/>")), DiagnosticKind::Document);
    assert_eq!(
        kind(schema.validate(Input::reader(b"<n a='1'>".chain(Broken)))),
        DiagnosticKind::Io
    );
    assert_eq!(kind(Schema::from_text("element n {").map(drop)), DiagnosticKind::Schema);
    assert_eq!(
        kind(Validator::well_formed(Limits::default()).validate("<m>")),
        DiagnosticKind::Document
    );
}

#[test]
fn texts_can_include_each_other_by_name() {
    let builder = Schema::builder()
        .content("in/a.xscs", r#"include "../b.xscs" element a { B }"#)
        .content("b.xscs", "simpleType B { xs:int }".as_bytes());
    assert_eq!(builder.build().unwrap().validate("<a>1</a>"), Ok(()));
}

#[test]
fn a_resolver_sees_joined_addresses_and_hints_compile_once() {
    let calls = Arc::new(AtomicUsize::new(0));
    let counted = calls.clone();
    let resolver = move |address: &Address| -> io::Result<Content> {
        counted.fetch_add(1, Ordering::Relaxed);
        match address.to_string().as_str() {
            "https://example.org/a/main?v=1/2" => {
                Ok(r#"include "../b/./part" element n { Part }"#.into())
            }
            "https://example.org/b/part" => Ok("simpleType Part { xs:int }".into()),
            other => panic!("{other}"),
        }
    };
    let validator =
        Validator::new(&Schema::builder().resolver(resolver).build().unwrap()).hints(true);
    let hint = r#"xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:noNamespaceSchemaLocation="https://example.org/a/main?v=1/2""#;
    let verdicts =
        ["1", "x", "3"].map(|value| validator.validate(&format!("<n {hint}>{value}</n>")).is_ok());
    assert_eq!((verdicts, calls.load(Ordering::Relaxed)), ([true, false, true], 2));
}

#[test]
fn a_document_can_be_edited_between_the_syntaxes() {
    let options = SyntaxOptions::default();
    let mut document = SchemaDocument::parse("a", r#"include "old.xsd""#, &options).unwrap();
    assert_eq!(document.syntax(), Syntax::Xscs);
    document.locations_mut().for_each(|location| *location = "a&b.xsd".to_owned());
    assert!(
        document
            .print(Syntax::Xsd, &options)
            .unwrap()
            .text
            .contains(r#"schemaLocation="a&amp;b.xsd""#)
    );
    assert_eq!(xscs::format("a", "element  a{}", &options).unwrap(), "element a {}\n");
}
