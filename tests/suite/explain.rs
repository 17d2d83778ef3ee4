//! `xscs explain`

use serde_json::{Value, json};

use crate::support::{Folder, Run, repository, run_in};

fn explain(args: &[&str]) -> Run {
    run_in(&repository("tests/data/site"), &[&["explain", "everything.xsd"], args].concat())
}

/// The content model in the JSON, in the notation of a DTD.
fn notation(member: &Value) -> String {
    let inner = |mark| {
        let members: Vec<_> = member["members"].as_array().unwrap().iter().map(notation).collect();
        format!("({})", members.join(mark))
    };
    let term = match member["kind"].as_str().unwrap() {
        "sequence" => inner(","),
        "choice" => inner("|"),
        "all" => inner("&"),
        _ => member["name"].as_str().unwrap_or("…").to_owned(),
    };
    match (member["min"].as_u64().unwrap(), member["max"].as_u64()) {
        (1, Some(1)) => term,
        (0, Some(1)) => term + "?",
        (min, max) => format!("{term}[{min},{}]", max.map(|it| it.to_string()).unwrap_or_default()),
    }
}

#[test]
fn each_kind_of_content_fits_one_screen() {
    let arguments: [&[&str]; 6] = [
        &[],
        &["drawing", "--depth", "2"],
        &["square"],
        &["--type", "Shape"],
        &["正方形"],
        &["Unit"],
    ];
    let screens =
        arguments.map(|args| format!("$ {}\n{}", args.join(" "), explain(args).exits(0).stdout));
    insta::assert_snapshot!("explain", screens.join("\n"));
}

#[test]
fn json_has_inherited_content_values_and_uses() {
    let square = &explain(&["square", "--format", "json"]).exits(0).json()[0];
    assert_eq!(notation(&square["children"]), "(label?,side)");
    let [label, side] = &square["children"]["members"].as_array().unwrap()[..] else { panic!() };
    assert_eq!((&label["from"]["name"], &side["from"]), (&json!("Shape"), &Value::Null));
    assert_eq!(
        side["text"],
        json!({"builtin": "double", "minExclusive": "0.0E0", "maxInclusive": "1.0E2"})
    );
    let unit = &square["attributes"][0];
    assert_eq!(
        (&unit["default"], &unit["text"]["enumeration"]),
        (&json!("mm"), &json!(["mm", "px"]))
    );
    assert_eq!(square["assertions"][0]["test"], "count(*) < 9");
    assert_eq!(
        (&square["heads"][0]["name"], &square["substitutes"][0]["name"]),
        (&json!("shape"), &json!("Square"))
    );
    assert_eq!(explain(&["shape", "--format", "json"]).json()[0]["used_in"][0]["path"], "Contents");
    assert_eq!(explain(&["--format", "json"]).json()[0]["name"], "drawing");
}

#[test]
fn only_brackets_that_change_nothing_are_dropped() {
    let cases = [
        ("(a, (b, c), @S)", "(a,b,c,s,t)"),
        ("(a | (b | c) | @S)", "(a|b|c|(s,t))"),
        ("(a, (b, c)?, @S*)", "(a,(b,c)?,(s,t)[0,])"),
        ("(a, (b)?, (c+))", "(a,b?,c[1,])"),
        ("(a, (b[2])[0,3])", "(a,(b[2,2])[0,3])"),
        ("((a | b))+", "(a|b)[1,]"),
        ("((a | b)[2])+", "((a|b)[2,2])[1,]"),
        ("(a, ())", "(a)"),
        ("(a | ())", "(a|())"),
        ("(a & b?)", "(a&b?)"),
    ];
    for (model, expected) in cases {
        let globals = "element a element b element c element s element t group S { (s, t) }";
        let folder = Folder::with(&[("s.xscs", &format!("element x {{ {model} }} {globals}"))]);
        let explained = folder.run("explain s.xscs x --format json").exits(0).json();
        assert_eq!(notation(&explained[0]["children"]), expected, "{model}");
    }
}

#[test]
fn recursion_is_opened_once_at_any_depth() {
    let folder = Folder::with(&[("s.xscs", "element a { (b?, a?) } element b { (a?, b?) }")]);
    let screen = folder.run("explain s.xscs a --depth 1000000").exits(0).stdout;
    assert_eq!(screen.matches("children as above").count(), 3, "{screen}");
}

#[test]
fn a_wrong_name_is_wrong_usage() {
    explain(&["drawng"]).exits(2).says("did you mean `drawing`?");
    explain(&["/drawing/side"]).exits(2).says("`title`, `layer` or `note`");
}

#[test]
fn documentation_cannot_steer_the_terminal() {
    let folder = Folder::with(&[("s.xscs", "/* \u{9b}31m \u{202e}red */ element a")]);
    for args in ["explain s.xscs", "explain s.xscs a", "explain s.xscs a --format json"] {
        let printed = folder.run(args).exits(0).stdout;
        assert!(printed.contains("red") && !printed.contains(['\u{9b}', '\u{202e}']), "{printed}");
    }
}
