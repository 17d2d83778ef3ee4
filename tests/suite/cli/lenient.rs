//! Schemas that break a rule, and that people can't change.

use crate::support::{Folder, xsd};

const XSI: &str = r#"xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance""#;

/// Checks that `schema` loads only leniently, and that each document then gives its exit status.
#[track_caller]
fn judges(folder: &Folder, schema: &str, documents: &[(&str, i32)]) {
    folder.run(&format!("check {schema}")).exits(3).says("--lenient");
    for &(document, status) in documents {
        let run = folder.pipe(document, &format!("validate --lenient -s {schema} -"));
        assert_eq!(run.status, status, "{document}\n{}", run.stderr);
    }
}

#[track_caller]
fn judges_xsd(body: &str, documents: &[(&str, i32)]) {
    judges(&Folder::with(&[("s.xsd", &xsd(body))]), "s.xsd", documents);
}

/// The element `r`, whose complex type has `content`.
fn root(content: &str) -> String {
    format!(r#"<xs:element name="r"><xs:complexType>{content}</xs:complexType></xs:element>"#)
}

#[test]
fn a_missing_type_stops_only_what_has_it() {
    for ty in [
        r#" type="Gone">"#,
        r#" type="List" default="1">"#,
        r#"><xs:simpleType><xs:union memberTypes="xs:int Gone"/></xs:simpleType>"#,
    ] {
        let content = format!(
            r#"<xs:sequence><xs:element name="e" minOccurs="0"{ty}</xs:element></xs:sequence>
            <xs:attribute name="a"{ty}</xs:attribute><xs:attribute name="n" type="xs:int"/>"#
        );
        let list = r#"<xs:simpleType name="List"><xs:list itemType="Gone"/></xs:simpleType>"#;
        let cases = [
            ("<r n='1'/>", 0),
            ("<r n='x'/>", 1),
            ("<r><e>1</e></r>", 3),
            ("<r><e/></r>", 3),
            ("<r a='1'/>", 3),
        ];
        judges_xsd(&(root(&content) + list), &cases);
    }
}

#[test]
fn a_missing_element_attribute_or_group_stops_only_its_particle() {
    let content = r#"<xs:choice><xs:element name="e"/><xs:element ref="gone"/></xs:choice>
        <xs:attribute ref="lost"/>"#;
    let member = r#"<xs:element name="m" type="xs:int" substitutionGroup="gone"/>
        <xs:element name="untyped" substitutionGroup="gone"/>"#;
    let cases = [
        ("<r><e/></r>", 0),
        ("<r/>", 1),
        ("<r><gone/></r>", 3),
        ("<r lost=''><e/></r>", 3),
        ("<m>1</m>", 0),
        ("<m>x</m>", 1),
        ("<r><m>1</m></r>", 3),
        ("<untyped/>", 3),
    ];
    judges_xsd(&(root(content) + member), &cases);
    let optional =
        r#"<xs:sequence><xs:element name="e"/><xs:group ref="G" minOccurs="0"/></xs:sequence>"#;
    judges_xsd(&root(optional), &[("<r><e/></r>", 0), ("<r><e/><g/></r>", 3)]);
    judges_xsd(&root(&optional.replace("0", "1")), &[("<r><e/></r>", 3)]);
}

#[test]
fn a_type_that_is_made_from_a_missing_component_accepts_nothing() {
    let extension = |kind, base| format!(r#"<xs:{kind}><xs:extension base="{base}"/></xs:{kind}>"#);
    for content in [
        r#"<xs:attributeGroup ref="Gone"/>"#.to_owned(),
        r#"<xs:attributeGroup ref="Outer"/>"#.to_owned(),
        extension("complexContent", "Gone"),
        extension("complexContent", "Derived"),
        extension("simpleContent", "Text"),
    ] {
        let others = format!(
            r#"<xs:attributeGroup name="Outer"><xs:attributeGroup ref="Gone"/></xs:attributeGroup>
            <xs:complexType name="Derived">{}</xs:complexType><xs:element name="any"/>
            <xs:simpleType name="Text"><xs:restriction base="Gone"/></xs:simpleType>"#,
            extension("complexContent", "Gone")
        );
        let typed = ["Derived", "Text"].map(|it| format!("<any {XSI} xsi:type='{it}'/>"));
        let cases =
            [("<any/>", 0), ("<r/>", 3), ("<any><r/></any>", 3), (&typed[0], 3), (&typed[1], 3)];
        judges_xsd(&(root(&content) + &others), &cases);
    }
    let keyref = r#"<xs:element name="any"/><xs:element name="r"><xs:keyref name="k" refer="gone">
        <xs:selector xpath="."/><xs:field xpath="@a"/></xs:keyref></xs:element>"#;
    judges_xsd(keyref, &[("<any/>", 0), ("<r a='1'/>", 3)]);
}

#[test]
fn a_forgiven_fault_hides_no_other() {
    let body = r#"<xs:element id="a" name="r" type="xs:int"/><xs:element id="a" name="r"/>"#;
    let folder = Folder::with(&[("s.xsd", &xsd(body))]);
    folder.run("check --lenient s.xsd").exits(3).says("defined twice");
    let facet = r#"<xs:restriction base="xs:string"><xs:enumeration vlaue="a"/></xs:restriction>"#;
    folder.write("s.xsd", xsd(&format!(r#"<xs:simpleType name="T">{facet}</xs:simpleType>"#)));
    folder.run("check --lenient s.xsd").exits(3).says("vlaue");
}

fn editions(second: &str) -> Folder {
    let link = |text: &str| format!(r#"targetNamespace "urn:link" {text}"#);
    Folder::with(&[
        (
            "s.xscs",
            r#"import "between.xscs" namespace "urn:b" import "second.xscs" namespace "urn:link""#,
        ),
        ("between.xscs", r#"targetNamespace "urn:b" import "first.xscs" namespace "urn:link""#),
        ("first.xscs", &link("simpleType T { xs:int } element to { T }")),
        ("second.xscs", &link(second)),
    ])
}

#[test]
fn of_two_editions_the_one_met_first_in_depth_counts() {
    let cases = [("<to xmlns='urn:link'>1</to>", 0), ("<to xmlns='urn:link'>x</to>", 1)];
    let folder = editions("simpleType T { xs:string } element to { T } element more { T }");
    judges(&folder, "s.xscs", &cases);
    judges(&folder, "s.xscs", &[("<more xmlns='urn:link'>1</more>", 0)]);
    assert!(!folder.run("check s.xscs").stderr.contains("rename"));
    // With the first edition's `T`, the second is in error, so it is skipped.
    let folder = editions("simpleType T { xs:string } simpleType U { T { length=[1,2] } }");
    judges(&folder, "s.xscs", &cases);
    folder.run("check --lenient s.xscs").exits(0).says("this import is skipped");
}

#[test]
fn rules_that_other_validators_let_pass_are_forgiven() {
    let twice = r#"<xs:sequence><xs:element name="e" type="xs:int"/><xs:element name="e" type="xs:date"/></xs:sequence>"#;
    judges_xsd(
        &root(twice),
        &[("<r><e>1</e><e>2000-01-01</e></r>", 0), ("<r><e>1</e><e>1</e></r>", 1)],
    );
    let simple = |base: &str, facets: &str| {
        format!(
            r#"<xs:element name="r"><xs:simpleType><xs:restriction base="xs:{base}">{facets}</xs:restriction></xs:simpleType></xs:element>"#
        )
    };
    judges_xsd(&simple("anySimpleType", ""), &[("<r>a</r>", 0), ("<r><r/></r>", 1)]);
    for facets in [["3", "1"], ["1", "3"]] {
        let both = |kind| facets.map(|it| format!(r#"<xs:{kind} value="{it}"/>"#)).concat();
        judges_xsd(&simple("string", &both("maxLength")), &[("<r>a</r>", 0), ("<r>aa</r>", 1)]);
        judges_xsd(&simple("int", &both("maxInclusive")), &[("<r>1</r>", 0), ("<r>2</r>", 1)]);
    }
    for (pattern, good, bad) in [
        ("{[0-9]+}", "{1}", "1"),
        ("a+{2}", "a{2}", "aa"),
        ("a{2,1}|b", "b", "a"),
        ("[+--]", ",", "."),
        ("[--z]", "a", ","),
        ("a[]?", "a", "a]"),
        (r"[^\p{Cs}]", "a", "aa"),
        ("(?#note)a", "a", "b"),
    ] {
        let schema = simple("string", &format!(r#"<xs:pattern value="{pattern}"/>"#));
        judges_xsd(&schema, &[(&format!("<r>{good}</r>"), 0), (&format!("<r>{bad}</r>"), 1)]);
    }
    let fixed = simple("int", r#"<xs:enumeration value="1" fixed="true"/>"#);
    judges_xsd(&fixed, &[("<r>1</r>", 0), ("<r>2</r>", 1)]);
    let month = simple("gMonth", r#"<xs:maxInclusive value="--05--"/>"#);
    judges_xsd(&month, &[("<r>--05</r>", 0), ("<r>--06</r>", 1)]);
    judges_xsd(
        r#"<xs:element name="r" type="xs:int" default="x"/>"#,
        &[("<r>1</r>", 0), ("<r/>", 1)],
    );
    let prohibited = root(r#"<xs:attribute name="a" use="prohibited" fixed="1"/>"#);
    judges_xsd(&prohibited, &[("<r/>", 0), ("<r a='1'/>", 1)]);
}
