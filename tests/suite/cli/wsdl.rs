//! A WSDL file as a schema.

use std::fs;

use xscs::Schema;

use crate::support::{Folder, repository};

const ORDER: &str = "<order xmlns='urn:service' code='A'><quantity>1</quantity></order>";
const FAULT: &str = "<fault xmlns='urn:fault'>1</fault>";

fn copy() -> Folder {
    let folder = Folder::with(&[]);
    for entry in fs::read_dir(repository("tests/data/wsdl")).unwrap().map(Result::unwrap) {
        folder.write(entry.file_name().to_str().unwrap(), fs::read(entry.path()).unwrap());
    }
    folder
}

#[test]
fn its_schemas_and_imports_make_one_schema() {
    for (file, documents) in [
        ("service.wsdl", [ORDER, FAULT]),
        ("faults.wsdl", [ORDER, FAULT]),
        ("version-2.wsdl", ["<day>2001-01-01</day>", FAULT]),
    ] {
        let schema = Schema::from_file(repository("tests/data/wsdl").join(file)).unwrap();
        assert_eq!(schema.warnings(), []);
        for document in documents {
            schema.validate(document).unwrap();
            schema.validate(&document.replace('1', "x")).unwrap_err();
        }
    }
}

#[test]
fn errors_point_into_it() {
    let folder = copy();
    let run = folder.pipe(ORDER.replace('1', "100"), "validate -s service.wsdl -");
    run.exits(1).says("service.wsdl:11:");
    let good = folder.read("service.wsdl");
    for (right, wrong, place) in [
        ("c:Quantity", "c:Quality", "service.wsdl:20:"),
        ("xs:maxInclusive", "xs:most", "service.wsdl:11:"),
        ("</message>", "</massage>", "service.wsdl:28:"),
        ("<documentation>", "<xs:element name='a'/><documentation>", "service.wsdl:6:"),
    ] {
        folder.write("service.wsdl", good.replace(right, wrong));
        folder.run("check faults.wsdl").exits(3).says(place);
    }
}

#[test]
fn what_it_lacks_is_said() {
    let folder = copy();
    fs::remove_file(folder.path("fault.xscs")).unwrap();
    folder.run("check service.wsdl").exits(0).says("there is no file `fault.xscs`");
    folder.pipe(FAULT, "validate -s service.wsdl -").exits(2);
    fs::remove_file(folder.path("faults.wsdl")).unwrap();
    folder.pipe(FAULT, "validate -s service.wsdl -").exits(2).says("faults.wsdl");
    folder.pipe("<other xmlns='urn:service'/>", "validate -s service.wsdl -").exits(1);
    let bare = r#"<definitions xmlns="http://schemas.xmlsoap.org/wsdl/"><types><grammar xmlns="urn:x"/></types></definitions>"#;
    folder.pipe(bare, "check -").exits(0).says("declares nothing").says("not XML Schema");
}

#[test]
fn a_hint_or_an_import_may_lead_to_one() {
    let folder = copy();
    let hint = "xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' xsi:schemaLocation='urn:fault service.wsdl' xmlns=";
    folder.pipe(FAULT.replace("xmlns=", hint), "validate -").exits(0);
    let user = r#"namespace c "urn:common" import "service.wsdl" namespace "urn:common" element q { c:Quantity }"#;
    folder.write("user.xscs", user);
    folder.pipe("<q>100</q>", "validate -s user.xscs -").exits(1).says("maxInclusive");
}

#[test]
fn every_command_takes_one() {
    let folder = copy();
    let sample = folder.run("sample service.wsdl").exits(0).stdout;
    assert!(sample.contains("order"), "{sample}");
    folder.pipe(sample, "validate -s service.wsdl -").exits(0);
    for (designator, shown) in [("/order", "element order"), ("/type::c:Quantity", "99")] {
        let run = folder.run(&format!("components service.wsdl {designator} --show")).exits(0);
        assert!(run.stdout.contains(shown), "{run:?}");
    }
    assert!(folder.run("explain service.wsdl order").exits(0).stdout.contains("quantity"));
    folder.run("doc service.wsdl -o site").exits(0);
    folder.write(
        "new.wsdl",
        folder.read("service.wsdl").replace("99", "9").replace("<import", "<other"),
    );
    let report = folder.run("diff --breaking service.wsdl new.wsdl").exits(1).stdout;
    assert!(report.contains("`quantity` no longer accepts"), "{report}");
}

#[test]
fn its_schemas_can_be_converted() {
    let folder = copy();
    folder.run("roundtrip service.wsdl version-2.wsdl").exits(0);
    folder.run("convert service.wsdl").exits(2).says("--recursive");
    for (file, to) in
        [("service.wsdl", "xscs"), ("service.wsdl", "xsd"), ("version-2.wsdl", "xscs")]
    {
        let run = folder.run(&format!("convert -r {file} --to {to} -o {to}")).exits(0);
        assert_eq!(run.stderr, "");
        folder.run(&format!("diff --breaking {file} {to}/{file}.{to}")).exits(0);
        folder.run(&format!("diff --breaking {to}/{file}.{to} {file}")).exits(0);
    }
    let one = r#"<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:unused="urn:u"
        xmlns:xs="http://www.w3.org/2001/XMLSchema">
        <types><xs:schema><xs:element name="n" type="xs:int"/></xs:schema></types></definitions>"#;
    assert_eq!(
        folder.pipe(one, "convert -").exits(0).stdout,
        "elementDefault unqualified\n\nelement n { xs:int }\n"
    );
}
