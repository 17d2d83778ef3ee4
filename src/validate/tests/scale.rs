//! Documents that are large enough to fill what the validator keeps bounded.

use std::fmt::Write;

use super::errors;
use crate::{DiagnosticKind, Input, Limit, Limits, Schema, Validator};

fn repeated(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

#[test]
fn paths_count_siblings_over_many_windows() {
    let schema = Schema::from_text("element r { (a { (b { xs:int }*) } | c { empty })* }").unwrap();
    let records = "<a><b>1</b><b>2</b></a><c/>\n".repeat(50_000);
    let document = format!("<r>{records}<a>{}<b>x</b></a></r>", "<b>1</b>".repeat(20_000));
    let error = schema.validate(Input::reader(document.as_bytes())).unwrap_err();
    let [error] = error.diagnostics() else { panic!("{error}") };
    assert_eq!(error.path(), Some("/r/a[50001]/b[20001]"));
    assert_eq!(error.location().map(|it| (it.line(), it.column())), Some((50_001, 160_007)));
}

#[test]
fn a_count_is_kept_beyond_the_states_that_are_remembered() {
    let schema = Schema::from_text("element r { (a { xs:int }[2999,3000]) }").unwrap();
    for (count, expected) in [(2998, 1), (2999, 0), (3000, 0), (3001, 1)] {
        assert_eq!(
            errors(&schema, &format!("<r>{}</r>", "<a>1</a>".repeat(count))).len(),
            expected
        );
    }
}

#[test]
fn more_names_than_are_remembered_change_nothing() {
    let schema = Schema::from_text("element r { ({lax any}*) } element n { xs:int }").unwrap();
    let strangers = repeated(20_000, |at| format!("<e{at}><n>1</n></e{at}>"));
    for _ in 0..2 {
        let errors = errors(&schema, &format!("<r>{strangers}<last><n>x</n></last></r>"));
        assert_eq!(errors.iter().map(|it| it.path().unwrap()).collect::<Vec<_>>(), ["/r/*/n"]);
    }
}

#[test]
fn both_places_of_a_key_outlive_the_window() {
    let schema = r#"element r {
        (k { empty; attribute id { xs:int }; attribute to { xs:int } }*)
        key k field "@id" in "k"
        keyref to refers k field "@to" in "k"
    }"#;
    let keys = repeated(60_000, |at| format!("<k id='{at}' to='{}'/>\n", (at + 1) % 60_000));
    let document = format!("<r>\n<k id='-1' to='-2'/>\n{keys}  <k id='0'/></r>");
    let schema = Schema::from_text(schema).unwrap();
    let error = schema.validate(Input::reader(document.as_bytes())).unwrap_err();
    let mut shown = String::new();
    for error in error.diagnostics() {
        let places = error.location().into_iter().chain(error.related().map(|(at, _)| at));
        places.for_each(|at| write!(shown, "{}:{} ", at.line(), at.column()).unwrap());
        writeln!(shown, "{}", error.path().unwrap()).unwrap();
    }
    assert_eq!(shown, "60003:4 3:2 3:13 /r/k[60002]\n2:2 4:16 /r/k\n");
}

#[test]
fn errors_stop_at_the_number_asked_for() {
    let schema = Schema::from_text("element r { (a { xs:int }*) }").unwrap();
    let document = format!("<r>{}</r>", "<a>x</a><b/>".repeat(2_000));
    for (most, expected) in [(1, 1), (7, 7), (0, 4_000)] {
        let error =
            Validator::new(&schema).max_errors(most).validate(document.as_str()).unwrap_err();
        assert_eq!(error.diagnostics().len(), expected);
    }
}

#[test]
fn a_passed_limit_is_no_verdict() {
    let text = r#"element r { (r*) } element t { xs:string }
        element a { empty; assert "every $i in 1 to 1000 satisfies $i gt 0" }"#;
    let nested = |depth| "<r>".repeat(depth) + &"</r>".repeat(depth) + &" ".repeat(50);
    let cases = [
        (Limit::DocumentDepth, nested(20), nested(21)),
        (Limit::AssertionSteps, "<t/>".to_owned(), "<a/>".to_owned()),
    ];
    for (limit, within, beyond) in cases {
        let builder = Schema::builder().content("in.xscs", text);
        let schema = builder.limits(Limits::default().with(limit, 20)).build().unwrap();
        assert_eq!(errors(&schema, &within), []);
        assert_eq!(schema.validate(beyond.as_str()).unwrap_err().kind(), DiagnosticKind::Limit);
    }
}
