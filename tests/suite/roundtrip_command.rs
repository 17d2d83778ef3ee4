//! `xscs roundtrip`

use crate::support::{Folder, xsd};

#[test]
fn spelling_is_no_loss() {
    let spelt_oddly = xsd("<xs:complexType name=' T ' abstract='0'><xs:complexContent mixed='1'>\
           <xs:extension base='U'><xs:sequence minOccurs='+01'/></xs:extension>\
         </xs:complexContent></xs:complexType>\
         <xs:simpleType name='S' final='union list'><xs:restriction base='xs:string'>\
           <xs:maxLength value='05'/><xs:pattern value='a'/><xs:minLength value='1'/>\
         </xs:restriction></xs:simpleType>");
    let folder = Folder::with(&[("in/a.xsd", &spelt_oddly), ("in/b.xscs", "element  b{xs:int;};")]);
    let run = folder.run("roundtrip in").exits(0);
    assert_eq!(run.stdout.replace('\\', "/"), "in/a.xsd: nothing lost\nin/b.xscs: nothing lost\n");
    assert_eq!(folder.run("roundtrip --quiet in").exits(0).stdout, "");
}

#[test]
fn what_the_2003_grammar_loses_is_a_diff() {
    let folder = Folder::with(&[("a.xsd", &xsd("<!-- why --><xs:element name='a' id='i'/>"))]);
    folder.run("roundtrip a.xsd").exits(0);
    insta::assert_snapshot!(folder.run("roundtrip --strict a.xsd").exits(1).stdout, @r#"
    --- a.xsd
    +++ a.xsd (there and back)
    @@ -1,3 +1,2 @@
     <xs:schema>
    -  <xs:element id="i" name="a">
    -comment: why
    +  <xs:element name="a">
    "#);
}

#[test]
fn a_remark_that_xml_cannot_hold_is_a_diff() {
    let run = Folder::with(&[]).pipe("# a -- b\nelement a {}\n", "roundtrip -").exits(1);
    assert!(run.stdout.contains("\n-# a -- b\n+# a - - b\n"), "{}", run.stdout);
}

#[test]
fn a_file_in_error_does_not_stop_the_others() {
    let folder = Folder::with(&[("a.xsd", &xsd("<xs:element/>")), ("b.xsd", &xsd(""))]);
    let run = folder.run("roundtrip a.xsd b.xsd").exits(3).says("needs the attribute `name`");
    assert_eq!(run.stdout, "b.xsd: nothing lost\n");
}
