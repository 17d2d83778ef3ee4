use crate::support::{Folder, xsd};

const COMPACT: &str = "/* A note. */\nelement note { xs:string }\n";

#[test]
fn the_default_is_the_other_syntax() {
    let folder = Folder::with(&[("a.xscs", COMPACT)]);
    let xsd = folder.run("convert a.xscs").exits(0).stdout;
    assert!(xsd.contains("<xs:documentation>A note.</xs:documentation>"), "{xsd}");
    assert_eq!(folder.pipe(&xsd, "convert -").exits(0).stdout, COMPACT);
    assert_eq!(folder.pipe(&xsd, "convert - --to xsd -o -").exits(0).stdout, xsd);
}

#[test]
fn the_extension_of_the_output_chooses_the_syntax() {
    let folder = Folder::with(&[("a.xscs", COMPACT)]);
    assert_eq!(folder.run("convert a.xscs -o b.xscs").exits(0).stdout, "");
    assert_eq!(folder.read("b.xscs"), COMPACT);
    folder.run("convert a.xscs -o ./a.xscs").exits(2).says("would be overwritten");
}

#[test]
fn only_syntax_is_judged_and_locations_follow_towards_xsd() {
    let folder = Folder::with(&[(
        "a.xscs",
        r#"include "absent.XSCS" include "b.xsd" element a { Missing }"#,
    )]);
    let xsd = folder.run("convert a.xscs").exits(0).stdout;
    assert!(xsd.contains(r#""absent.xsd""#) && xsd.contains(r#""b.xsd""#), "{xsd}");
    assert!(folder.pipe(xsd, "convert -").stdout.contains(r#"include "absent.xsd""#));
}

#[test]
fn annotations_can_be_left_out_of_either_syntax() {
    let folder = Folder::with(&[("a.xscs", &format!("# A remark.\n{COMPACT}"))]);
    for to in ["xsd", "xscs"] {
        let text =
            folder.run(&format!("convert a.xscs --no-annotations --to {to}")).exits(0).stdout;
        assert!(text.contains("note") && !text.contains("A "), "{text}");
    }
}

#[test]
fn width_bounds_the_lines() {
    let folder = Folder::with(&[(
        "a.xscs",
        "element a { (one { xs:int }, two { xs:int }, three { xs:int }) }",
    )]);
    let widest = |args| folder.run(args).exits(0).stdout.lines().map(str::len).max().unwrap();
    assert!(widest("convert a.xscs --to xscs") > 30);
    assert!(widest("convert a.xscs --to xscs --width 30") <= 30);
}

#[test]
fn strict_warns_of_what_it_drops_and_refuses_what_matters() {
    let folder = Folder::with(&[
        ("comment.xsd", &xsd(r#"<!-- dropped --><xs:element name="a"/>"#)),
        ("assert.xsd", &xsd(r#"<xs:complexType name="T"><xs:assert test="@a"/></xs:complexType>"#)),
        ("remark.xscs", "# A remark.\n"),
    ]);
    assert!(
        !folder
            .run("convert --strict comment.xsd")
            .exits(0)
            .says("warning")
            .stdout
            .contains("dropped")
    );
    assert_eq!(folder.run("convert --strict assert.xsd").exits(3).stdout, "");
    folder.run("convert --strict remark.xscs").exits(3);
}

fn includes(locations: &[&str]) -> String {
    xsd(&locations
        .iter()
        .map(|it| format!(r#"<xs:include schemaLocation="{it}"/>"#))
        .collect::<String>())
}

#[test]
fn recursive_keeps_the_layout_and_rewrites_locations() {
    let folder = Folder::with(&[
        ("in/lib/my%types.xsd", &includes(&["../main/a.xsd"])),
        ("in/lib/b c.XSD", &xsd("")),
        ("in/main/plain", "element plain {}"),
        ("in/main/z.xsd", &xsd("")),
    ]);
    let absolute = folder.path("in/lib/my%25types.xsd");
    let locations = [
        "./plain",
        "../lib/b%20c.XSD",
        absolute.to_str().unwrap(),
        "http://example.org/r.xsd",
        "absent.xsd",
    ];
    folder.write("in/main/a.xsd", includes(&locations));
    let run = folder
        .run("convert --recursive in/main/z.xsd in/main/a.xsd in/main/./z.xsd -o out")
        .exits(0);
    let written =
        ["main/z.xscs", "main/a.xscs", "main/plain.xscs", "lib/b c.xscs", "lib/my%types.xscs"];
    assert_eq!(run.stdout.replace('\\', "/"), written.map(|it| format!("out/{it}\n")).concat());
    run.says("there is no file");
    let main = folder.read("out/main/a.xscs");
    let rewritten: Vec<_> =
        main.lines().filter_map(|it| it.strip_prefix("include ")?.split('"').nth(1)).collect();
    assert_eq!(
        rewritten,
        ["./plain.xscs", "../lib/b%20c.xscs", "../lib/my%25types.xscs", locations[3], locations[4]]
    );
    folder.run("check out/main/a.xscs").exits(0);
}

#[test]
fn recursive_writes_all_or_nothing() {
    let folder = Folder::with(&[
        ("clash.xsd", &includes(&["clash.xscs"])),
        ("clash.xscs", ""),
        ("main.xsd", &includes(&["sub/assert.xsd"])),
        (
            "sub/assert.xsd",
            &xsd(r#"<xs:complexType name="T"><xs:assert test="@a"/></xs:complexType>"#),
        ),
    ]);
    folder.run("convert --recursive clash.xsd -o out").exits(2).says("would both be written to");
    folder.run("convert --recursive --strict main.xsd -o out/deep").exits(3);
    assert!(!folder.path("out").exists());
    folder.run("convert --recursive --to xsd main.xsd -o .").exits(2).says("would be overwritten");
}

#[test]
fn wrong_usage_is_explained() {
    let folder = Folder::with(&[]);
    folder.run("convert a.xsd b.xsd").exits(2).says("--recursive");
    folder.run("convert --recursive a.xsd").exits(2).says("--output");
    folder.run("convert a.xsd --limit depth=1").exits(2).says("schema-depth");
}

#[test]
fn an_output_without_its_option_is_explained() {
    let folder = Folder::with(&[("a.xscs", "element a")]);
    folder.run("convert a.xscs a.xsd").exits(2).says("with `-o a.xsd`");
    folder.run("convert a.xscs b.xscs").exits(2).says("--recursive");
}

#[test]
fn strict_reading_takes_a_word_that_the_report_does_not_reserve_as_a_type() {
    let folder = Folder::with(&[("s.xscs", "complexType a { inheritable attribute x {} }")]);
    let xsd = |args| folder.run(args).exits(0).stdout;
    assert!(xsd("convert s.xscs").contains(r#"inheritable="true""#));
    let strict = xsd("convert --strict s.xscs");
    assert!(strict.contains(r#"base="inheritable""#), "{strict}");
    folder.write("strict.xsd", strict);
    folder.run("roundtrip strict.xsd").exits(0);
    folder.run("roundtrip --strict strict.xsd").exits(0);
}

#[test]
fn check_writes_nothing_and_says_whether_the_output_is_up_to_date() {
    let folder = Folder::with(&[("a.xscs", COMPACT)]);
    for (args, written) in [("a.xscs -o a.xsd", "a.xsd"), ("-r a.xscs -o out", "out/a.xsd")] {
        let outdated = || folder.run(&format!("convert --check {args}")).exits(1).stdout;
        assert!(outdated().contains("missing"));
        assert!(!folder.path(written).exists() && !folder.path("out").exists());
        folder.run(&format!("convert {args}")).exits(0);
        assert_eq!(folder.run(&format!("convert --check {args}")).exits(0).stdout, "");
        folder.write(written, "old\n");
        assert!(outdated().contains("-old") && outdated().contains("out of date"));
        assert_eq!(folder.read(written), "old\n");
    }
    folder.run("convert --check a.xscs").exits(2);
    folder.run("convert --check a.xscs -o -").exits(2);
}

#[test]
fn a_file_that_is_written_over_keeps_its_line_ends() {
    let folder =
        Folder::with(&[("a.xscs", COMPACT), ("a.xsd", "old\r\n"), ("out/a.xsd", "old\r\n")]);
    let expected = folder.run("convert a.xscs").stdout.replace('\n', "\r\n");
    for (args, written) in [("a.xscs -o a.xsd", "a.xsd"), ("-r a.xscs -o out", "out/a.xsd")] {
        folder.run(&format!("convert {args}")).exits(0);
        assert_eq!(folder.read(written), expected);
        folder.run(&format!("convert --check {args}")).exits(0);
    }
}

#[test]
fn what_is_written_for_xsd_1_0_loads_under_it() {
    let folder = Folder::with(&[
        ("a.xscs", "include \"b.xscs\" element a { B }"),
        ("b.xscs", "complexType B { attribute n { xs:int } assert \"@n\" }"),
        ("part.xscs", "element part { Elsewhere }"),
        ("ambiguous.xscs", "element a { (b { xs:int }?, lax any) }"),
    ]);
    folder.run("convert --xsd-version 1.0 -r a.xscs -o out").exits(0).says("no assertions");
    folder.run("check --xsd-version 1.0 out/a.xsd").exits(0);
    folder.run("convert --xsd-version 1.0 part.xscs").exits(0);
    folder.run("convert --xsd-version 1.0 ambiguous.xscs -o no.xsd").exits(3).says("cos-nonambig");
    assert!(!folder.path("no.xsd").exists());
}
