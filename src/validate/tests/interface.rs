//! Where validation starts, what it says may come next, and what its errors hold as data.

use super::errors;
use crate::designator::{find_element, find_type};
use crate::diagnostic::Remedy;
use crate::schema::content::Match;
use crate::validate::{Cache, Input, Options, Progress, Validation, ValidationRoot, validate};
use crate::xml::{Encoded, Reader};
use crate::{Schema, XsdVersion};

const LEDGER: &str = "element ledger { (entry { Entry }+, note { xs:string }?) }
    element memo { xs:string }
    complexType Entry { empty; required attribute sum { xs:int }; attribute id { xs:ID } }
    complexType Other { empty }";

#[test]
fn validation_starts_where_it_is_asked_to() {
    let schema = Schema::from_text(LEDGER).unwrap();
    let schema = schema.components();
    let named = |names: &[&str]| {
        names.iter().map(|it| find_element(schema, it).unwrap().declaration()).collect()
    };
    let by_type = ValidationRoot::Type(find_type(schema, "Entry").unwrap());
    let (root, payload) =
        (ValidationRoot::Roots(named(&["entry"])), ValidationRoot::Payloads(named(&["entry"])));
    let xsi = "xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'";
    let cases: [(&ValidationRoot, &str, &[&str]); 11] = [
        (&root, "<entry sum='1'/>", &[]),
        (&root, "<entry sum='x'/>", &["/entry/@sum"]),
        (&root, "<memo/>", &["/memo"]),
        (&ValidationRoot::Roots(named(&["ledger", "memo"])), "<memo/>", &[]),
        (&by_type, "<memo sum='1'/>", &[]),
        (&by_type, "<memo>text</memo>", &["/memo", "/memo"]),
        (&by_type, &format!("<a {xsi} xsi:type='Other'/>"), &["/a/@xsi:type"]),
        (&payload, "<a x='1'>text<b><entry sum='1' id='i'/></b><entry sum='2' id='i'/></a>", &[]),
        (&payload, "<a><entry sum='1'/><b/><entry/></a>", &["/a/entry[2]"]),
        (&payload, "<entry sum='1'/>", &[]),
        (&payload, "<a><entry xmlns='urn:other' sum='1'/></a>", &["/a"]),
    ];
    let cache = Cache::default();
    for (start, document, paths) in cases {
        let options = Options { start: start.clone(), ..Options::new(9) };
        let errors = validate(schema, &cache, Input::Text(document), "in", &options);
        assert_eq!(
            errors.iter().map(|it| it.path().unwrap()).collect::<Vec<_>>(),
            paths,
            "{document}"
        );
    }
}

#[test]
fn an_undeclared_root_comes_with_the_start_that_fits() {
    let schema = Schema::from_text(LEDGER).unwrap();
    for (document, remedy) in [
        ("<entry/>", Some(Remedy::Root("entry".into()))),
        ("<other/>", Some(Remedy::Type("Other".into()))),
        ("<Envelope xmlns='urn:soap'/>", Some(Remedy::Payload("NAME".into()))),
        ("<ledgre/>", None),
    ] {
        assert_eq!(errors(&schema, document)[0].remedies.first(), remedy.as_ref(), "{document}");
    }
}

#[test]
fn a_validation_says_what_may_come_next_and_goes_on_in_another_thread() {
    let (schema, cache) = (Schema::from_text(LEDGER).unwrap(), Cache::default());
    let (schema, options) = (schema.components(), Options::new(9));
    let reader = Reader::for_pieces(Encoded::Utf8, Default::default());
    let mut validation = Validation::new((schema, &cache), reader, "in", &options);
    for (piece, next, can_end) in [
        ("<ledger>", "entry", false),
        ("<entry sum='1'/><no", "entry note", true),
        ("te>", "", true),
        ("a</note>", "", true),
    ] {
        validation.reader().push(piece.as_bytes());
        let advance = || validation.advance((schema, &cache), None);
        assert_eq!(std::thread::scope(|it| it.spawn(advance).join().unwrap()), Progress::Waiting);
        let expected = validation.expected(schema).unwrap();
        let show = |it: &Match| schema.names.local(schema[it.element().unwrap()].name);
        let names: Vec<_> = expected.children.iter().map(show).collect();
        assert_eq!((names.join(" ").as_str(), expected.can_end), (next, can_end), "{piece}");
    }
    validation.reader().push(b"</ledger>");
    validation.reader().close_input();
    assert_eq!(validation.advance((schema, &cache), None), Progress::Done);
    assert_eq!(validation.finish(&cache), []);
}

#[test]
fn errors_hold_their_clause_what_was_expected_and_the_value() {
    for (version, model, required) in
        [(XsdVersion::V1_0, "2.4", "4"), (XsdVersion::V1_1, "1.4", "3")]
    {
        let schema =
            Schema::builder().content("s.xscs", LEDGER).xsd_version(version).build().unwrap();
        let errors = errors(&schema, "<ledger><entry sum=' x '/><entry/><zzzzz/></ledger>");
        let data = errors
            .iter()
            .map(|it| (it.clause().unwrap().to_owned(), it.expected().collect(), it.value()));
        let expected: [(String, Vec<&str>, _); 3] = [
            ("cvc-datatype-valid".into(), vec![], Some("x")),
            (format!("cvc-complex-type.{required}"), vec!["sum"], None),
            (format!("cvc-complex-type.{model}"), vec!["entry", "note"], None),
        ];
        assert_eq!(data.collect::<Vec<_>>(), expected);
    }
}

#[test]
fn a_field_on_an_undeclared_attribute_is_passed_over_only_when_lenient() {
    let text = r#"element r { (a { empty; lax anyAttribute }*) unique u field "@code" in "a" }"#;
    for (is_lenient, count) in [(false, 2), (true, 0)] {
        let schema = Schema::builder().content("s.xscs", text).lenient(is_lenient).build().unwrap();
        assert_eq!(errors(&schema, "<r><a code='1'/><a code='1'/></r>").len(), count);
    }
}

#[test]
fn a_failure_shows_its_authors_words() {
    let schema = r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"
        xmlns:x="http://xerces.apache.org" xmlns:s="http://saxon.sf.net/">
      <xs:element name="a"><xs:complexType>
        <xs:assert test="(: First (: nested :)
           words :) false()" x:message="A message">
          <xs:annotation><xs:documentation>Some
            documentation.</xs:documentation></xs:annotation>
        </xs:assert>
      </xs:complexType></xs:element>
      <xs:element name="b"><xs:simpleType><xs:restriction base="xs:int">
        <xs:maxInclusive value="9" s:message="One digit"/>
        <xs:assertion test="$value ne 1" x:message="Not {$value}"/>
        <xs:assertion test="(: Not two :) $value ne 2"/>
      </xs:restriction></xs:simpleType></xs:element>
      <xs:element name="c"><xs:simpleType><xs:restriction base="xs:int">
        <xs:enumeration value="1"><xs:annotation><xs:documentation>One</xs:documentation></xs:annotation></xs:enumeration>
      </xs:restriction></xs:simpleType></xs:element>
    </xs:schema>"#;
    let schema = Schema::from_text(schema).unwrap();
    let cases: [(&str, &[&str]); 5] = [
        ("<a/>", &["A message", "First (: nested :) words", "Some documentation."]),
        ("<b>10</b>", &["One digit"]),
        ("<b>1</b>", &["Not 1"]),
        ("<b>2</b>", &["Not two"]),
        ("<c>2</c>", &[]),
    ];
    for (document, words) in cases {
        let error = &errors(&schema, document)[0];
        let said: Vec<_> =
            error.help().filter_map(|it| it.strip_prefix("the schema says: ")).collect();
        assert_eq!(said, words, "{document}");
    }
}
