//! `sample` makes valid documents, or says that it could not.

use std::collections::HashSet;

use xscs::{DiagnosticKind, Sampler, Schema};

use crate::support::{Folder, on_small_stack, repository};

#[test]
fn samples_are_minimal_and_seeds_vary_them() {
    for name in ["values", "structures", "references", "assertions"] {
        let schema =
            Schema::from_file(repository(format!("tests/data/sample/{name}.xscs"))).unwrap();
        let sampler = Sampler::new(&schema);
        insta::assert_snapshot!(name, sampler.sample().unwrap());
        let sample = |seed| sampler.clone().seed(seed).sample().unwrap();
        let varied: HashSet<_> = (0..8).map(sample).collect();
        assert_eq!(varied.len(), 8, "{name}");
        assert!(varied.contains(&sample(3)), "{name}: a seed should give the same document again");
        varied.iter().for_each(|document| schema.validate(document.as_str()).unwrap());
    }
}

#[test]
fn the_root_is_the_likeliest_or_the_one_named() {
    let main = "targetNamespace \"urn:a\"\nimport \"other.xscs\" namespace \"urn:b\"\n\
        element item { xs:int }\nelement order { (item) }";
    let other = "targetNamespace \"urn:b\"\nelement item { xs:boolean }";
    let folder = Folder::with(&[("main.xscs", main), ("other.xscs", other), ("none.xscs", "")]);
    for (option, start) in [
        ("", r#"<order xmlns="urn:a">"#),
        (" --root item", r#"<item xmlns="urn:a">1<"#),
        (" --root {urn:b}item", r#"<item xmlns="urn:b">true<"#),
    ] {
        let printed = folder.run(&format!("sample main.xscs{option}")).exits(0).stdout;
        assert!(printed.lines().nth(1).unwrap().starts_with(start), "{printed}");
    }
    folder.run("sample main.xscs --root ordre").exits(2).says("did you mean `order`?");
    folder.run("sample main.xscs --root {urn:c}order").exits(2).says("mean `{urn:a}order`");
    folder.run("sample none.xscs").exits(2).says("declares no global element");
}

#[test]
fn what_cannot_be_made_is_an_error_and_no_document() {
    for (schema, reason) in [
        ("element a { (a) }", "it must hold itself without end"),
        ("abstract element a", "it is abstract, and has no substitute"),
        ("element a { (b { (c { xs:int }[9999,]) }[9999,]) }", "more than 200000 elements"),
        (
            "element a { (b) } element b { (c) } abstract element c",
            "needs `b`, which needs `c`, which is abstract",
        ),
        ("element a { (b { xs:int { /x/ } }) }", "no value was found for `/a/b`"),
        ("element a { attribute b { xs:int } assert \"@b ne @b\" }", "fails the assertion"),
    ] {
        let run = Folder::with(&[("a.xscs", schema)]).run("sample a.xscs").exits(1);
        assert_eq!(run.says("could not make a valid document for `a`").says(reason).stdout, "");
    }
}

#[test]
fn deep_documents_need_no_deep_stack() {
    let chain = |depth: usize| {
        let links = (0..depth).map(|at| format!("element e{at} {{ (e{}) }}\n", at + 1));
        Schema::from_text(&format!("{}element e{depth}", links.collect::<String>())).unwrap()
    };
    on_small_stack(|| {
        assert!(Sampler::new(&chain(3_000)).sample().unwrap().contains("<e3000/>"));
        assert_eq!(
            Sampler::new(&chain(10_001)).sample().unwrap_err().kind(),
            DiagnosticKind::Limit
        );
    });
}

#[test]
fn a_value_is_found_wherever_the_patterns_and_facets_leave_one() {
    for ty in [
        r"xs:dateTime { /.*[+\-]\d\d:\d\d/ }",
        r"xs:date { [2031-03-01,2031-04-01); /.*-2[79]Z/ }",
        r"xs:int { [123456,123999]; /\d*777/ }",
        r"xs:decimal { (-5,-4); totalDigits=3; /.*\.\d3/ }",
        r"xs:duration { /PT\d{3}M\d\.5S/ }",
        r"xs:hexBinary { length=9; /.*F0F.*/ }",
        r"xs:anyURI { /.*\?.*=\d{3}#x/ }",
        r#"simpleType { xs:int { "7" } } { /00\d/ }"#,
        r"simpleType { list { xs:int } } { length=3; /.*99 -.*/ }",
        r"simpleType { simpleType { xs:string { /[a-z]+=[^=]+/ } } { /.+=[A-Z]+:.+/ } } { /shop.*\(\d\)/ }",
    ] {
        let schema = Schema::from_text(&format!("element a {{ {ty} }}")).unwrap();
        for sampler in [Sampler::new(&schema), Sampler::new(&schema).seed(1)] {
            let document = sampler.sample().unwrap_or_else(|error| panic!("{ty}: {error}"));
            schema.validate(document.as_str()).unwrap();
        }
    }
}

#[test]
fn a_full_sample_has_each_optional_part_that_can_be_had() {
    let schema = Schema::from_text(
        "element a {
          (b { T }?, c { T }?, (d { xs:int } | e { xs:int })*, head*, never { xs:int { /x/ } }?)
          attribute f { xs:date }
        }
        complexType T { ((g { xs:int } | h { xs:int }), again { T }?) }
        abstract element head
        element i substitutes head { xs:int }
        element j substitutes head { xs:int }",
    );
    insta::assert_snapshot!(Sampler::new(&schema.unwrap()).root("a").full(true).sample().unwrap());
}

#[test]
fn a_local_element_can_be_the_root() {
    let schema = Schema::from_text("element a { (b { (c { xs:int }) }?) }").unwrap();
    for name in ["b", "/a/b"] {
        let document = Sampler::new(&schema).root(name).sample().unwrap();
        assert!(document.ends_with("?>\n<b>\n  <c>1</c>\n</b>\n"), "{document}");
    }
}
