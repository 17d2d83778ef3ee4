use crate::diagnostic::Fault;
use crate::names::XsdVersion;
use crate::schema::Components;
use crate::schema::compile::{Options, compile};
use crate::schema::locate::{Loaded, Loader, Settings};

const TYPES: &str = r#"
complexType Visit {
  (begin { xs:date }, end { xs:date }, patient { attribute number { xs:int } }, note*)
  attribute code { xs:token }
}
complexType HomeVisit extends Visit { (street { xs:string }) }
abstract element note { xs:string }
element remark substitutes note
"#;

fn compiled(name: &str, text: &str, version: XsdVersion) -> (Components, Vec<Fault>) {
    let mut loader = Loader::new(Settings { version, ..Settings::default() });
    let Loaded::Found(source, model) = loader.load_text(name, text) else { panic!("{text}") };
    compile(&mut loader, &[(source, model)], &Options { version, ..Options::default() })
}

fn faults(text: &str) -> Vec<Fault> {
    compiled("a.xscs", text, XsdVersion::V1_1).1
}

fn clinic(member: &str) -> String {
    format!("element clinic {{ (visit {{ Visit }}+) attribute name {{}} {member} }}{TYPES}")
}

#[test]
fn paths_that_can_select_something_have_no_warning() {
    for member in [
        r#"key k field "@code", "patient/@number" in "visit""#,
        r#"key k field "." in ".//remark | visit/street | */begin""#,
        r#"key k field ".//@number" in "child::visit""#,
        r#"assert "every $v in visit satisfies $v/end > $v/begin and $v/../@name""#,
        r#"assert "visit[not(following-sibling::visit/@code = @code)][ancestor::clinic]""#,
        r#"assert "self::clinic""#,
        r#"@xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" assert "visit/@xsi:type""#,
        r#"assert "(visit[1], reverse(visit))/begin/text()/.. and .//end[1]/../begin""#,
    ] {
        assert_eq!(faults(&clinic(member)), [], "{member}");
    }
    for text in [
        r#"element a { (lax any*) lax anyAttribute assert "b/c/@d and @e and .//f" }"#,
        r#"element a { (b {}) key k field "@id" in "b/c" }"#,
        r#"element a { openContent { lax any } () assert "b" }"#,
        r#"element a { (b { alternative "@kind" { xs:int } }) inheritable attribute kind {} }"#,
        r#"complexType A { assert "b" } complexType B extends A { (b { xs:int }) }"#,
    ] {
        assert_eq!(faults(text), [], "{text}");
    }
}

#[test]
fn a_step_that_selects_nothing_has_one_warning_at_its_place() {
    let (unmatched, outside) = ("unmatched-path", "path-outside-element");
    for (member, code, marked) in [
        (r#"key k field "@id" in "visit""#, unmatched, "id"),
        (r#"key k field "@id" in "appointment/x""#, unmatched, "appointment"),
        (r#"key k field "." in "visit | name""#, unmatched, "name"),
        (r#"key k field "." in ".//note""#, unmatched, "note"),
        (r#"key k field "." in ".//clinic""#, unmatched, "clinic"),
        (r#"assert "visit[end > start]""#, unmatched, "start"),
        (r#"assert "some $v in visit satisfies $v/@name""#, unmatched, "name"),
        (r#"assert "'\\' = @name/visit""#, unmatched, "visit"),
        ("assert `\n  visit\n  or visit/begin/*\n`", unmatched, "*"),
        (r#"assert "visit[ancestor::remark2]""#, unmatched, "ancestor::remark2"),
        (r#"assert "../@name""#, outside, ".."),
        (r#"assert "visit/../following-sibling::*""#, outside, "following-sibling::*"),
        (r#"assert "/clinic/visit""#, outside, "/"),
        (r#"alternative "visit" { xs:error }"#, outside, "visit"),
    ] {
        let text = clinic(member);
        let found: Vec<_> =
            faults(&text).iter().map(|it| (it.code, &text[it.span.range()])).collect();
        assert_eq!(found, [(code, marked)], "{member}");
    }
}

#[test]
fn a_wildcard_excuses_only_what_it_allows() {
    for content in ["(lax any namespace ##other)", "(any)", "(block b { Base })"] {
        let text = format!(
            r#"element a {{ {content} assert "c or b/c" }}
            complexType Base complexType More extends Base {{ (c {{ xs:int }}) }}"#
        );
        assert_eq!(faults(&text).len(), 2, "{content}");
    }
}

#[test]
fn following_a_fix_ends_the_warning() {
    for (wrong, right) in [
        (r#"key k field "code" in "visit""#, r#"key k field "@code" in "visit""#),
        (r#"key k field "@begin" in "visit""#, r#"key k field "begin" in "visit""#),
        (r#"key k field "@number" in "visit""#, r#"key k field "patient/@number" in "visit""#),
        (r#"key k field "." in "patient""#, r#"key k field "." in "visit/patient""#),
        (r#"assert "visit/beginn""#, r#"assert "visit/begin""#),
        (r#"assert "//begin""#, r#"assert ".//begin""#),
    ] {
        let text = clinic(wrong);
        assert_eq!(faults(&text)[0].fixes[0].applied_to(&text), clinic(right));
        assert_eq!(faults(&clinic(right)), []);
    }
}

#[test]
fn the_fix_for_a_missing_prefix_works_under_xsd_1_0() {
    let compact = format!(
        "targetNamespace \"urn:a\"\n{}",
        clinic(r#"key k field "@number" in "visit/patient""#)
    );
    let xsd = crate::xsd::print(
        &compiled("a.xscs", &compact, XsdVersion::V1_0).0.documents[0].model,
        100,
    );
    for (name, text) in [("a.xscs", compact), ("a.xsd", xsd)] {
        let warnings = compiled(name, &text, XsdVersion::V1_0).1;
        assert_eq!(warnings.len(), 1);
        let mended = warnings[0].fixes[0].applied_to(&text);
        assert!(mended.contains("\"p:visit/p:patient\""), "{mended}");
        assert_eq!(compiled(name, &mended, XsdVersion::V1_0).1, [], "{mended}");
    }
}

#[test]
fn names_in_paths_lead_to_their_declarations() {
    let text = clinic(r#"assert "'\\' = visit/@code or element(visit)/child::end""#);
    let names = super::names(&compiled("a.xscs", &text, XsdVersion::V1_1).0);
    let found: Vec<_> =
        names.iter().map(|it| [&text[it.span.range()], &text[it.declared_at.range()]]).collect();
    assert_eq!(found, [["visit"; 2], ["code"; 2], ["visit"; 2], ["end"; 2]]);
}

#[test]
fn a_keyref_must_have_its_key_in_reach() {
    let (key, keyref) = (r#"key k field "." in ".""#, r#"keyref r refers k field "." in ".""#);
    let codes = |outer: &str, inner: &str| {
        let faults = faults(&format!("element a {{ (b {{ xs:int {inner} }}) {outer} }}"));
        faults.iter().map(|it| it.code).collect::<Vec<_>>()
    };
    assert_eq!(codes(key, keyref), ["path-outside-element"]);
    assert!(codes(keyref, key).is_empty());
}
