//! Reading and printing the XML syntax.

use std::fmt::Write;
use std::fs;

use xscs::{DiagnosticKind, Limit, Schema, SchemaDocument, Syntax, SyntaxOptions, XsdVersion};

use crate::support::{Folder, on_small_stack, repository};

const START: &str = "<schema xmlns='http://www.w3.org/2001/XMLSchema' \
    xmlns:vc='http://www.w3.org/2007/XMLSchema-versioning'>";

/// Each line of a data file with what `outcome` makes of it. A line is a whole document if it
/// starts with an XML declaration, and otherwise the content of a schema.
fn table(name: &str, outcome: impl Fn(&str) -> String) -> String {
    let cases = fs::read_to_string(repository("tests/data/xml-syntax").join(name)).unwrap();
    let mut table = String::new();
    for case in cases.lines().filter(|line| line.starts_with('<')) {
        let whole = case.starts_with("<?xml");
        let text = if whole { case.to_owned() } else { format!("{START}{case}</schema>") };
        writeln!(table, "{case}\n{}", outcome(&text)).unwrap();
    }
    table
}

fn verdict(path: &str, text: &str, version: XsdVersion) -> String {
    let error = match Schema::builder().xsd_version(version).content(path, text).build() {
        Ok(_) => return "  accepted\n".to_owned(),
        Err(error) => error,
    };
    let mut report = String::new();
    for diagnostic in error.diagnostics() {
        let span = diagnostic.location().unwrap().span();
        let marked = &text[span.start as usize..span.end as usize];
        writeln!(report, "  [{marked}] {}: {}", diagnostic.code(), diagnostic.message()).unwrap();
        diagnostic.help().for_each(|help| writeln!(report, "    help: {help}").unwrap());
    }
    report
}

fn convert(path: &str, text: &str, to: Syntax) -> String {
    let options = SyntaxOptions::default();
    SchemaDocument::parse(path, text, &options).unwrap().print(to, &options).unwrap().text
}

#[test]
fn mistakes() {
    insta::assert_snapshot!(table("mistakes.txt", |text| verdict("a.xsd", text, XsdVersion::V1_1)));
}

/// Or `convert` would write a compact schema that can't be read, or one that says something else.
#[test]
fn what_the_compact_syntax_cannot_write_is_refused_when_read() {
    let facet = |facet| {
        format!("<simpleType name='T'><restriction base='U'>{facet}</restriction></simpleType>")
    };
    let inline = "<simpleType><restriction base='int'/></simpleType>";
    for (body, code) in [
        (facet("<whiteSpace value='collapse } } element a { int {'/>"), "syntax"),
        (facet("<explicitTimezone value='always'/>"), "syntax"),
        (facet("<maxLength value='1e2'/>"), "syntax"),
        (facet("<totalDigits value='0'/>"), "syntax"),
        (facet(inline), "src-simple-type"),
        (
            format!("<simpleType name='T'><list itemType='int'>{inline}</list></simpleType>"),
            "src-simple-type",
        ),
        (format!("<element name='a' type='int'>{inline}</element>"), "src-element"),
        (format!("<attribute name='a' type='int'>{inline}</attribute>"), "src-attribute"),
        (
            format!("<element name='a'><alternative type='int'>{inline}</alternative></element>"),
            "src-ta",
        ),
        ("<notation name='n'/>".to_owned(), "n-props-correct"),
    ] {
        let text = format!("<schema xmlns='http://www.w3.org/2001/XMLSchema'>{body}</schema>");
        let error = SchemaDocument::parse("a.xsd", text, &SyntaxOptions::default()).unwrap_err();
        assert_eq!(error.diagnostics()[0].code(), code, "{body}");
    }
}

#[test]
fn an_id_written_twice_is_translated_and_can_be_forgiven() {
    let compact = "@id=\"x\" element a @id=\"x\" element b";
    assert_eq!(convert("a.xscs", compact, Syntax::Xsd).matches("id=\"x\"").count(), 2);
    let builder = Schema::builder().content("a.xscs", compact);
    assert_eq!(builder.build().unwrap_err().diagnostics()[0].code(), "cvc-id");
    assert!(builder.lenient(true).build().is_ok());
}

#[test]
fn versions() {
    let verdicts = table("versions.txt", |text| {
        let [old, new] = [XsdVersion::V1_0, XsdVersion::V1_1].map(|it| verdict("a.xsd", text, it));
        format!(" 1.0\n{old} 1.1\n{new}")
    });
    insta::assert_snapshot!(verdicts);
}

/// The XML reader leaves out what `vc:` excludes as it goes; a compact schema is pruned afterwards.
#[test]
fn conditions_give_one_verdict_in_both_syntaxes() {
    let verdicts = table("conditions.txt", |text| {
        let compact = convert("a.xsd", text, Syntax::Xscs);
        let accepted = [XsdVersion::V1_0, XsdVersion::V1_1].map(|version| {
            let [xml, compact] = [("a.xsd", text), ("a.xscs", &compact)]
                .map(|(path, text)| verdict(path, text, version) == "  accepted\n");
            assert_eq!(xml, compact, "under {version}: {text}");
            format!("  {version}: {}\n", if xml { "accepted" } else { "refused" })
        });
        accepted.concat()
    });
    insta::assert_snapshot!(verdicts);
}

#[test]
fn layout() {
    let text = fs::read_to_string(repository("tests/data/xml-syntax/layout.xsd")).unwrap();
    let printed = convert("a.xsd", &text, Syntax::Xsd);
    assert_eq!(convert("a.xsd", &text.replace('\n', "\r\n"), Syntax::Xsd), printed);
    insta::assert_snapshot!(printed);
}

#[test]
fn printed_xml_needs_no_dtd_and_declares_the_version_that_it_needs() {
    insta::assert_snapshot!(table("spellings.txt", |text| convert("a.xsd", text, Syntax::Xsd)));
}

#[test]
fn a_prefix_is_declared_for_xsd_where_the_author_has_none() {
    let xml = convert("a.xscs", "namespace xs \"urn:mine\"\nelement a { xs:T }", Syntax::Xsd);
    assert!(xml.contains(r#"<xs1:element name="a" type="xs:T"/>"#), "{xml}");
}

#[test]
fn nesting_is_read_and_printed_up_to_the_limit_on_a_small_stack() {
    let nested = |depth: usize| {
        let (open, close) = ("<choice>".repeat(depth - 2), "</choice>".repeat(depth - 2));
        format!("{START}<group name='g'>{open}{close}</group></schema>")
    };
    let options = SyntaxOptions::default();
    let most = options.limits.get(Limit::SchemaDepth);
    on_small_stack(|| {
        assert_eq!(
            convert("a.xsd", &nested(most), Syntax::Xsd).matches("<choice").count(),
            most - 2
        );
        let error = SchemaDocument::parse("a.xsd", nested(most + 1), &options).unwrap_err();
        assert_eq!(error.kind(), DiagnosticKind::Limit);
    });
}

/// The command line drops annotations as it reads; the library keeps them.
#[test]
fn annotations_are_checked_though_not_kept() {
    let cases = [
        ("<annotation id='a'/><annotation id='a'/>", "used twice"),
        ("<annotation><appinfo xml:lang='1'><a/></appinfo></annotation>", "expected a language"),
        ("<annotation><appinfo><a></appinfo></annotation>", "expected `</a>`"),
        ("<element name='a'><annotation/><annotation/></element>", "only one `<annotation>`"),
    ];
    for (content, message) in cases {
        let text = format!("{START}{content}</schema>");
        Folder::with(&[]).pipe(text, "check -").exits(3).says(message);
    }
}
