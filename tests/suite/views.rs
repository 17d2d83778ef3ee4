//! The typed views of components.

use std::collections::HashSet;

use xscs::components::*;
use xscs::{DiagnosticKind, Schema};

use crate::support::xsd;

fn schema(body: &str) -> Schema {
    Schema::from_text(&xsd(body)).unwrap()
}

/// A content model in the notation of a DTD, with counts.
fn notation(particle: Particle) -> String {
    let term = match particle.term() {
        Term::Element(element) => element.name().to_owned(),
        Term::Wildcard(wildcard) => format!("{:?}", wildcard.namespaces()),
        Term::Group(group) => {
            let mark = match group.compositor() {
                Compositor::Sequence => ",",
                Compositor::Choice => "|",
                Compositor::All => "&",
            };
            let members: Vec<_> = group.particles().map(notation).collect();
            format!("{}({})", group.name().unwrap_or_default(), members.join(mark))
        }
    };
    match (particle.min_occurs(), particle.max_occurs()) {
        (1, Some(1)) => term,
        (min, max) => format!("{term}[{min},{}]", max.map(|it| it.to_string()).unwrap_or_default()),
    }
}

fn texts<'s>(documentation: impl Iterator<Item = Documentation<'s>>) -> Vec<String> {
    documentation.map(Documentation::text).collect()
}

#[test]
fn an_extension_has_the_content_and_attributes_of_its_base() {
    let schema = schema(
        r###"<xs:group name="G"><xs:choice>
          <xs:element name="b"/><xs:any namespace="urn:x" processContents="lax"/>
        </xs:choice></xs:group>
        <xs:attribute name="unit" default="mm"/>
        <xs:complexType name="Base" abstract="true" mixed="true">
          <xs:sequence><xs:element name="a" minOccurs="2" maxOccurs="5"/></xs:sequence>
          <xs:attribute ref="unit"/><xs:assert test="a"/>
        </xs:complexType>
        <xs:complexType name="More" mixed="true"><xs:complexContent><xs:extension base="Base">
          <xs:openContent mode="suffix"><xs:any namespace="urn:y"/></xs:openContent>
          <xs:group ref="G" minOccurs="0" maxOccurs="unbounded"/>
          <xs:attribute name="v" use="required" fixed="2"/><xs:anyAttribute/><xs:assert test="b"/>
        </xs:extension></xs:complexContent></xs:complexType>"###,
    );
    let [base, more] = schema.types().collect::<Vec<_>>()[..] else { panic!() };
    assert!(base.is_abstract() && base.derived_types().eq([more]));
    assert_eq!(more.base(), Some((Derivation::Extension, base)));
    assert_eq!(base.base().unwrap().1.base(), None);

    let Content::Mixed(particle) = more.content() else { panic!() };
    assert_eq!(notation(particle), r#"((a[2,5]),G(b|Only([Some("urn:x")]))[0,])"#);
    assert!(matches!(more.open_content(), Some(OpenContent::Suffix(_))));
    assert_eq!(more.attribute_wildcard().unwrap().namespaces(), Namespaces::Except(vec![]));
    assert!(more.assertions().map(Assertion::test).eq(["a", "b"]));

    let attributes = more.attributes().map(|it| {
        (it.declaration().name(), it.is_required(), it.default_value(), it.fixed_value())
    });
    let expected = [("unit", false, Some("mm"), None), ("v", true, None, Some("2"))];
    assert_eq!(attributes.collect::<HashSet<_>>(), expected.into());
    assert!(schema.attributes().map(Attribute::name).eq(["unit"]));
}

#[test]
fn simple_types_have_their_varieties_and_inherited_facets() {
    let schema = schema(
        r#"<xs:simpleType name="Small"><xs:restriction base="xs:byte">
          <xs:minExclusive value="+00"/><xs:pattern value="\d"/><xs:pattern value="\d\d"/>
        </xs:restriction></xs:simpleType>
        <xs:simpleType name="Odd"><xs:restriction base="Small">
          <xs:enumeration value="1"/><xs:pattern value=".*[13]"/>
          <xs:enumeration value="3">
            <xs:annotation><xs:documentation>Three</xs:documentation></xs:annotation>
          </xs:enumeration>
        </xs:restriction></xs:simpleType>
        <xs:simpleType name="Odds"><xs:list itemType="Odd"/></xs:simpleType>
        <xs:simpleType name="Either"><xs:union memberTypes="Odds xs:date"/></xs:simpleType>"#,
    );
    let ty = |name| schema.type_definition(name).unwrap();
    assert_eq!(ty("Odd").variety(), Some(Variety::Atomic(ty("xs:byte"))));
    assert_eq!(ty("Odds").variety(), Some(Variety::List(ty("Odd"))));
    assert_eq!(ty("Either").variety(), Some(Variety::Union(vec![ty("Odds"), ty("date")])));
    let facets = ty("Odd").facets();
    assert_eq!(
        format!("{facets:?}"),
        r#"[FractionDigits(0), MinExclusive("0"), MaxInclusive("127"), Pattern(["\\d", "\\d\\d"]), "#
            .to_owned()
            + r#"Pattern([".*[13]"]), Enumeration(["1", "3"]), WhiteSpace("collapse")]"#
    );
    let Facet::Enumeration(values) = &facets[5] else { panic!() };
    assert!(texts(values[0].documentation()).is_empty());
    assert_eq!(texts(values[1].documentation()), ["Three"]);
}

#[test]
fn elements_have_their_keys_and_alternatives() {
    let schema = schema(
        r#"<xs:element name="list" nillable="true">
          <xs:complexType><xs:sequence><xs:element ref="n"/></xs:sequence></xs:complexType>
          <xs:key name="k"><xs:selector xpath="n"/><xs:field xpath="."/></xs:key>
          <xs:keyref name="r" refer="k"><xs:selector xpath="*"/><xs:field xpath="@to"/></xs:keyref>
        </xs:element>
        <xs:element name="n" type="xs:decimal" default="1">
          <xs:alternative test="@whole" type="xs:int"/>
        </xs:element>"#,
    );
    let [list, n] = schema.elements().collect::<Vec<_>>()[..] else { panic!() };
    assert!(list.is_nillable() && list.is_global() && schema.likely_roots().eq([list]));
    let [key, reference] = list.identity_constraints().collect::<Vec<_>>()[..] else { panic!() };
    assert_eq!((key.kind(), reference.kind()), (ConstraintKind::Key, ConstraintKind::KeyRef(key)));
    assert!(reference.selector() == "*" && reference.fields().eq(["@to"]));
    let table = n.alternatives().map(|it| (it.test(), it.type_definition().name().unwrap()));
    assert!(table.eq([(Some("@whole"), "int"), (None, "decimal")]));
    assert_eq!((n.default_value(), n.fixed_value()), (Some("1"), None));
    assert_eq!(n.component().location().unwrap().line(), 7);
}

#[test]
fn views_are_equal_only_within_one_schema() {
    let [one, other] = [(); 2].map(|()| Schema::from_text("element a").unwrap());
    let copy = one.clone();
    let views: HashSet<_> = [&one, &copy, &other].map(|it| it.element("a").unwrap()).into();
    assert_eq!(views.len(), 2);
    assert_eq!(one.element("b").unwrap_err().kind(), DiagnosticKind::Usage);
}

#[test]
fn a_reference_has_documentation_of_its_own() {
    let schema = schema(
        r#"<xs:element name="a"><xs:complexType><xs:sequence><xs:element ref="a" minOccurs="0">
          <xs:annotation><xs:documentation xml:lang="de">Hier</xs:documentation></xs:annotation>
        </xs:element></xs:sequence></xs:complexType></xs:element>"#,
    );
    let element = schema.element("a").unwrap();
    let Content::Elements(content) = element.type_definition().content() else { panic!() };
    let Term::Group(group) = content.term() else { panic!() };
    let note = group.particles().next().unwrap().documentation().next().unwrap();
    assert_eq!((note.text().as_str(), note.language()), ("Hier", Some("de")));
    assert_eq!(element.documentation().count(), 0);
}

#[test]
fn documentation_reads_as_text() {
    let cases = [
        (
            "\n   One line\n   wrapped.\n\n   Items:\n   - a\n   - b\n",
            "One line wrapped.\n\nItems:\n- a\n- b",
        ),
        (
            "<p>A <b>bold</b>\n word.</p><ul><li>x</li><li><p>y</p></li></ul>",
            "A bold word.\n\n- x\n- y",
        ),
        ("a<script>alert(1)</script> <img alt='b'/> <tag/>", "a b <tag/>"),
        ("<Record> <Term>Sum</Term> <None/> <Unit of='m'/> </Record>", "Term: Sum\nUnit:\nof: m"),
        ("<pre>a\n  b</pre>", "a\n  b"),
    ];
    for (content, expected) in cases {
        let schema = schema(&format!(
            "<xs:element name='a'><xs:annotation><xs:documentation>{content}</xs:documentation>\
             </xs:annotation></xs:element>"
        ));
        assert_eq!(texts(schema.element("a").unwrap().documentation()), [expected]);
    }
}
