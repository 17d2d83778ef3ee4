use std::fs;

use crate::support::Folder;

const UNTIDY: &str = "element   a {xs:int}\n\nelement b {}\n";
const TIDY: &str = "element a { xs:int }\n\nelement b {}\n";

#[test]
fn files_and_folders_are_formatted_in_place() {
    let folder = Folder::with(&[("a.xscs", UNTIDY), ("in/b.XSCS", UNTIDY), ("in/c.txt", UNTIDY)]);
    assert_eq!(folder.run("fmt a.xscs in").exits(0).stdout, "");
    assert_eq!(["a.xscs", "in/b.XSCS", "in/c.txt"].map(|it| folder.read(it)), [TIDY, TIDY, UNTIDY]);
    assert_eq!(folder.pipe(UNTIDY, "fmt -").exits(0).stdout, TIDY);
}

#[test]
fn check_shows_a_diff_and_writes_nothing() {
    let folder = Folder::with(&[("a.xscs", UNTIDY), ("b.xscs", TIDY)]);
    let diff = folder.run("fmt --check a.xscs b.xscs").exits(1).stdout;
    assert!(diff.starts_with("--- a.xscs\n+++ a.xscs\n@@ -1,3 +1,3 @@\n-element   a {xs:int}\n+element a { xs:int }\n"), "{diff}");
    assert_eq!(folder.read("a.xscs"), UNTIDY);
    assert_eq!(folder.run("fmt --check b.xscs").exits(0).stdout, "");
}

#[test]
fn a_file_in_error_is_left_and_the_others_are_done() {
    let folder =
        Folder::with(&[("a.xscs", "element   a {"), ("b.xscs", UNTIDY), ("c.xsd", "<x/>")]);
    folder.run("fmt a.xscs b.xscs").exits(3);
    assert_eq!([folder.read("a.xscs"), folder.read("b.xscs")], ["element   a {", TIDY]);
    folder.run("fmt c.xsd").exits(2).says("XML syntax");
}

#[test]
fn line_ends_and_encoding_are_kept() {
    let forms: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    let folder = Folder::with(&[]);
    for saved in forms {
        folder.write("a.xscs", saved(UNTIDY));
        folder.run("fmt a.xscs").exits(0);
        assert_eq!(fs::read(folder.path("a.xscs")).unwrap(), saved(TIDY));
        folder.run("fmt --check a.xscs").exits(0);
    }
}
