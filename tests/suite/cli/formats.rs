//! The results of `validate` and `check` for editors and CI.

use serde_json::json;
use xscs::{Schema, Validator};

use super::COUNT;
use crate::support::{Folder, Run};

const LINTED: &str = r#"element r { (item { xs:int }*) unique u field "." in "iten" }"#;

#[test]
fn short_gives_each_error_one_line() {
    let folder = Folder::with(&COUNT);
    let run = folder.run("validate --format short -s count.xscs good.xml bad.xml none.xml");
    let lines: Vec<_> = run.stdout.lines().collect();
    assert!(
        lines[0].starts_with("bad.xml:1:8: ") && lines[0].ends_with("[cvc-maxInclusive-valid]")
    );
    assert!(lines[1].starts_with("none.xml: cannot read") && lines.len() == 2, "{lines:?}");
    assert_eq!(run.exits(2).stderr, "3 files: 1 valid, 1 invalid, 1 with no verdict\n");
    folder.run("components --format short count.xscs").exits(2).says("text, json");
}

#[test]
#[cfg(unix)]
fn text_from_a_document_stays_text_in_each_format() {
    let name = "a,b::c\n::stop-commands::%0A<&\u{1b}\u{FFFF}.xml";
    let value = "<count>]]&gt;&lt;/failure> %0A &#13;\n::error::x \u{9b}31m\u{202e}</count>";
    let folder = Folder::with(&[COUNT[0], (&format!("in/{name}"), value)]);
    let run = |format| folder.run(&format!("validate --format {format} -s count.xscs in")).exits(1);
    for format in ["text", "json", "short", "github", "junit"] {
        let Run { stdout, stderr, .. } = run(format);
        assert!(format == "junit" || stdout.lines().count() == 1, "{stdout}");
        let all = stdout + &stderr;
        assert!(!all.contains(['\u{1b}', '\u{9b}', '\u{202e}', '\r']), "{all}");
        let is_command = |line: &str| {
            line.trim().strip_prefix("::").is_some_and(|it| it.starts_with(char::is_alphabetic))
        };
        let has_command = all.lines().any(is_command);
        assert!(format == "github" || !has_command, "{all}");
    }
    let github = run("github").stdout;
    let (properties, message) = github.strip_prefix("::error ").unwrap().split_once("::").unwrap();
    assert!(properties.starts_with("file=in/a%2Cb%3A%3Ac%0A%3A%3Astop-commands%3A%3A%250A<&"));
    assert!(properties.contains(",line=1,col=8,title=cvc-") && message.contains(" %250A "));
    let junit = run("junit").stdout;
    Validator::well_formed(Default::default()).validate(&junit).unwrap();
    assert_eq!(junit.matches("</failure>").count(), 1);
}

#[test]
fn junit_has_a_case_for_each_file_whatever_went_wrong() {
    let counts =
        "required attribute name {} required attribute tests {} required attribute failures {}
        required attribute errors {}";
    let problem = "{ xs:string required attribute message {} required attribute type {} }";
    let junit = Schema::from_text(&format!(
        r#"element testsuites {{ (testsuite) {counts} }}
        element testsuite {{ (testcase+) {counts}
            assert "number(@tests) = count(testcase) and number(@failures) = count(*/failure)"
            assert "number(@errors) = count(*/error)" }}
        element testcase {{ (failure {problem} | error {problem} | system-out {{ xs:string }})?
            required attribute name {{}} attribute classname {{}} attribute file {{}} }}"#
    ))
    .unwrap();
    let folder = Folder::with(&COUNT);
    folder.write("broken.xscs", "element a { B }");
    folder.write("linted.xscs", LINTED);
    for (args, status, totals) in [
        ("validate -s count.xscs good.xml bad.xml none.xml", 2, [3, 1, 1]),
        ("validate -s broken.xscs good.xml bad.xml", 3, [2, 0, 2]),
        ("check count.xscs broken.xscs linted.xscs", 3, [3, 1, 0]),
        ("check --deny-warnings count.xscs linted.xscs", 3, [2, 1, 0]),
    ] {
        let report = folder.run(&format!("{args} --format junit")).exits(status).stdout;
        junit.validate(&report).unwrap();
        let [tests, failures, errors] = totals;
        let totals = format!(r#"tests="{tests}" failures="{failures}" errors="{errors}""#);
        assert!(report.contains(&totals), "{report}");
    }
}

#[test]
fn advice_for_the_author_is_one_line_in_validate_and_can_fail_check() {
    let folder = Folder::with(&[("s.xscs", LINTED), ("d.xml", "<r/>")]);
    let note = "note: the schema has 1 warning for its author: see `xscs check s.xscs`\n";
    assert_eq!(folder.run("validate -s s.xscs d.xml").exits(0).stderr, note);
    assert_eq!(folder.pipe("<?xml-model href='s.xscs'?><r/>", "validate -").stderr, note);
    assert_eq!(folder.run("validate -q -s s.xscs d.xml").stderr, "");
    folder.run("check s.xscs").exits(0).says("iten");
    let run = folder.run("check --deny-warnings --format github s.xscs").exits(3);
    assert!(run.stdout.starts_with("::warning file=s.xscs,line=1,"), "{run:?}");
    // What the schema lacks bears on the verdict.
    folder.write("s.xscs", format!("include \"absent.xscs\" {LINTED}"));
    folder.run("validate -s s.xscs d.xml").exits(0).says("absent.xscs");
}

#[test]
fn include_chooses_files_and_the_total_counts_the_rest() {
    let names = ["in/a.xml", "in/b.kml", "in/sub/c.kml", "in/sub/deep/d.kml"];
    let folder = Folder::with(&names.map(|name| (name, "<a/>")));
    for (options, taken) in [
        ("", "a"),
        (" --include *.kml", "bcd"),
        (" --include sub/*.kml --include a.*", "ac"),
        (" --include sub/**/*", "cd"),
    ] {
        let run = folder.run(&format!("validate --well-formed in{options}")).exits(0);
        let letters = run.stdout.lines().map(|it| it.split('.').next().unwrap().chars().last());
        assert_eq!(letters.flatten().collect::<String>(), taken);
        let (taken, rest) = (taken.len(), names.len() - taken.len());
        let total = format!("4 files: {taken} well-formed, {rest} passed over (see --include)\n");
        assert_eq!(run.stderr, total);
    }
    folder.run("validate --well-formed in --include *.gpx").exits(2).says("no file that --include");
    folder.run("validate --well-formed in --include [").exits(2).says("--include");
}

#[test]
fn json_has_errors_as_data_and_marks_a_list_that_was_cut() {
    let folder = Folder::with(&[
        ("s.xscs", "element r { (n { xs:int }*, end { empty }) }"),
        ("d.xml", "<r><n>x</n></r>"),
    ]);
    let verdict = |most| {
        let args = format!("validate --format json --max-errors {most} -s s.xscs d.xml");
        folder.run(&args).exits(1).json().remove(0)
    };
    assert_eq!(verdict(1)["truncated"], true);
    let whole = verdict(3);
    assert_eq!(whole.get("truncated"), None);
    assert_eq!(whole["errors"][0]["value"], "x");
    assert_eq!(whole["errors"][1]["expected"], json!(["end"]));
    assert!(whole["errors"][1]["clause"].as_str().unwrap().starts_with("cvc-complex-type."));
}

#[test]
fn source_lines_fit_the_terminal() {
    let padding = "<!-- 漢字 -->".repeat(60);
    let folder =
        Folder::with(&[COUNT[0], ("d.xml", &format!("{padding}<count>10</count>{padding}"))]);
    for columns in [40, 80, 200] {
        let mut command = folder.command(&["validate", "-s", "count.xscs", "d.xml"]);
        let run = Run::of(command.env("COLUMNS", columns.to_string()), b"").says("d.xml:1:668");
        let line = run.stderr.lines().find(|line| line.contains("<count>10")).unwrap();
        let width: usize = line.chars().map(|c| if c.is_ascii() { 1 } else { 2 }).sum();
        assert!((columns / 2..=columns).contains(&width), "{columns}: {line}");
    }
}
