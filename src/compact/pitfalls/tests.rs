use crate::compact::{DEFAULT_WIDTH, ReadOptions, format, read};
use crate::diagnostic::{Fault, Source, SourceId};
use crate::limits::Limits;

fn source(text: &str) -> Source {
    Source::new(SourceId(0), "a.xscs", text.to_owned())
}

fn faults(text: &str) -> Vec<Fault> {
    read(&source(text), &ReadOptions::default()).1
}

fn codes(text: &str) -> Vec<&'static str> {
    faults(text).iter().map(|fault| fault.code).collect()
}

fn formatted(text: &str) -> String {
    format(&source(text), DEFAULT_WIDTH, &Limits::default()).unwrap().text
}

/// The warning's code, the text, and the text after the first fix.
const CASES: &[(&str, &str, &str)] = &[
    (
        "trailing-comment",
        "simpleType S { T {\n  \"F\", /* Female */\n  \"M\"\n} }",
        "simpleType S { T {\n  /* Female */\n  \"F\",\n  \"M\"\n} }",
    ),
    (
        "trailing-comment",
        "simpleType S { T { \"F\", /* Female */ \"M\" } }",
        "simpleType S { T {\n  /* Female */\n  \"F\", \"M\" } }",
    ),
    ("trailing-comment", "group g { (\na /* A */,\nb) }", "group g { (\n/* A */\na,\nb) }"),
    ("trailing-comment", "group g { (a,\nb /* B */) }", "group g { (a,\n/* B */\nb) }"),
    ("trailing-comment", "element a /* A */\nelement b", "/* A */\nelement a\nelement b"),
    ("trailing-comment", "element a; /* A */", "/* A */\nelement a;"),
    ("trailing-comment", "element a /* A */\r\nelement b", "/* A */\r\nelement a\r\nelement b"),
    ("trailing-comment", "version \"1\" /* V */\nelement a", "/* V */\nversion \"1\"\nelement a"),
    ("trailing-comment", "element a { /* A */\n  (b)\n}", "/* A */\nelement a {\n  (b)\n}"),
    ("trailing-comment", "element a @id=\"a\"\nelement b", "@id=\"a\"\nelement a\nelement b"),
    ("trailing-comment", "element a @doc `A`\nelement b", "@doc `A`\nelement a\nelement b"),
    (
        "trailing-comment",
        "element a { @doc /* B */ attribute b }",
        "element a { /* B */ attribute b }",
    ),
    (
        "trailing-qualifier",
        "element e {\n  attribute a { T } required\n  attribute b { T }\n}",
        "element e {\n  required attribute a { T }\n  attribute b { T }\n}",
    ),
    ("trailing-qualifier", "element a nillable\nelement b", "nillable element a\nelement b"),
    (
        "trailing-qualifier",
        "simpleType S { T { length=3 fixed\nwhiteSpace=collapse } }",
        "simpleType S { T { fixed length=3\nwhiteSpace=collapse } }",
    ),
    ("type-without-braces", "element e { attribute a T }", "element e { attribute a { T } }"),
    ("split-literal", "element a { T { /http://.+/ } }", r"element a { T { /http:\/\/.+/ } }"),
    ("split-literal", r#"element a { T { "5""x" } }"#, r#"element a { T { "5\"x" } }"#),
    ("open-lower-bound", "group g { (a[,5]) }", "group g { (a[0,5]) }"),
    ("open-lower-bound", "element a { (b | c)[ , 5 ] }", "element a { (b | c)[0,5] }"),
    ("empty-pattern", "element a { T { // \"b\"\n} }", "element a { T { # \"b\"\n} }"),
    ("empty-pattern", "element a { T { // } }", "element a { T {  } }"),
    ("pattern-anchors", "element a { T { /^a+/ } }", "element a { T { /a+/ } }"),
    ("xml-reference", "element a { T { \"R&amp;D\" } }", "element a { T { \"R&D\" } }"),
    ("xml-reference", "element a { T { /[^&#x9;]/ } }", r"element a { T { /[^\t]/ } }"),
    ("xml-reference", "element a <= \"&quot;\"", r#"element a <= "\"""#),
    (
        "unclosed-comment",
        "/* A\nelement a\n/* B */\nelement b",
        "/* A */\nelement a\n/* B */\nelement b",
    ),
    ("escape-in-location", r#"include "a\types.xsd""#, r#"include "a/types.xsd""#),
    ("no-target-namespace", "namespace \"a\" element b", "targetNamespace \"a\" element b"),
    ("quoted-word", "xpathDefaultNamespace \"##targetNS\"", "xpathDefaultNamespace ##targetNS"),
    (
        "comma-in-namespace",
        "group g { (any namespace \"a, b\") }",
        "group g { (any namespace \"a\", \"b\") }",
    ),
];

#[test]
fn each_pitfall_has_one_warning_that_any_of_its_fixes_ends() {
    for &(code, text, mended) in CASES {
        assert_eq!(codes(text), [code], "{text}");
        let warning = &faults(text)[0];
        assert!(!warning.is_error());
        assert_eq!(warning.fixes[0].applied_to(text), mended);
        for fix in &warning.fixes {
            assert_eq!(faults(&fix.applied_to(text)), [], "{text}: {}", fix.title);
        }
    }
}

#[test]
fn formatting_hides_no_pitfall() {
    for &(code, text, _) in CASES {
        let once = formatted(text);
        assert_eq!(codes(&once), [code], "{once}");
        assert_eq!(formatted(&once), once);
    }
    assert_eq!(
        formatted("element  a\n\nelement  b { (c, /* C */\nd) } /* B */;\nelement  e"),
        "element a\n\nelement  b { (c, /* C */\nd) } /* B */;\nelement e\n"
    );
}

#[test]
fn what_means_what_it_seems_to_has_no_warning() {
    for text in [
        "simpleType S { T { /* Female */ \"F\", /* Male */ \"M\" } }",
        "simpleType S { T {\n  \"F\", # Female\n  \"M\" # Male\n} }",
        "element a { xs:int /* A */ }",
        "element a { /* A */\n  xs:int\n}",
        "element a { (b, c) /* A */ }",
        "element a /* A */ ;\nelement b",
        "version \"1\" /* V */\nnamespace p \"urn:p\"",
        "group g { (a\n  | /* B */ b) }",
        "group g { (a, @id=\"b\" b) }",
        "element e { attribute a {} required attribute b {} }",
        "element e {\n  required\n  attribute a {}\n}",
        "element e { attribute a; T }",
        "element a { T { length=[,5] /a/ /b/ pattern=\"\" /[0-9]\\$/ \"a & b;\" } }",
        "/* Matches image/* and a/*. */ element a",
    ] {
        assert_eq!(faults(text), [], "{text}");
    }
}
