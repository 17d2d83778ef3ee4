//! `decode`, `encode` and `json-schema` as commands.

use crate::support::Folder;

fn folder() -> Folder {
    Folder::with(&[("a.xscs", "element r { (price { xs:decimal }*) }"), ("old", "kept")])
}

#[test]
fn data_goes_through_pipes_and_files() {
    let folder = folder();
    let json = folder.pipe("<r><price>1.50</price></r>", "decode -s a.xscs -").exits(0).stdout;
    folder.pipe(&json, "encode -s a.xscs - -o a.xml").exits(0);
    let lines = folder.run("decode -s a.xscs --each price --decimals string a.xml").exits(0);
    assert_eq!(lines.stdout, "\"1.50\"\n");
    folder.run("json-schema a.xscs -o a.json").exits(0);
    assert_eq!(folder.read("a.json"), folder.run("json-schema a.xscs").stdout);
}

#[test]
fn an_error_leaves_the_old_file_as_it_was() {
    let folder = folder();
    folder.pipe("<r><price>x</price></r>", "decode -s a.xscs - -o old").exits(1);
    let run = folder.pipe("{\"r\":\n{\"prise\": 1}}", "encode -s a.xscs - -o old").exits(1);
    run.says(":2:2").says("did you mean `price`?");
    assert_eq!(folder.read("old"), "kept");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 2);
}

#[test]
fn errors_as_json_stay_apart_from_the_data() {
    let xml = "<r><price>1</price><price>x</price></r>";
    let run = folder().pipe(xml, "decode -s a.xscs --each price --format json -").exits(1);
    let verdict: serde_json::Value = serde_json::from_str(&run.stderr).unwrap();
    assert_eq!((&*run.stdout, &verdict["errors"][0]["path"]), ("1\n", &"/r/price[2]".into()));
}

#[test]
fn the_root_may_be_a_local_element_or_have_a_given_type() {
    for options in ["--root price", "--type xs:decimal"] {
        let run = folder().pipe(r#"{"price": 1.50}"#, &format!("encode -s a.xscs {options} -"));
        assert!(run.exits(0).stdout.ends_with("\n<price>1.50</price>\n"));
    }
    folder().pipe(r#"{"r": {}}"#, "encode -s a.xscs --root price -").exits(1).says("`price`");
}

#[test]
fn a_wrong_name_is_wrong_usage() {
    folder().pipe("<r/>", "decode -s a.xscs --each prise -").exits(2).says("price");
    folder().run("json-schema a.xscs --root s").exits(2);
}
