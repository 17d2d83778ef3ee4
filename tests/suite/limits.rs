//! Input past a limit is refused by that limit's name, and nothing overflows a small stack.

use xscs::{DiagnosticKind, Limit, Limits, Schema, Validator};

use crate::support::{Folder, gzip, on_small_stack, xsd};

/// Input that grows with `n`. The first file is the schema; the document is `document.xml`.
struct Shape {
    limit: Limit,
    /// A value for the limit, where reaching the default would be slow.
    lowered: Option<usize>,
    /// An `n` that is within the limit, and one that is past it.
    sizes: [usize; 2],
    files: fn(usize) -> Vec<(String, String)>,
}

fn nest(open: &str, inner: &str, close: &str, n: usize) -> String {
    format!("{}{inner}{}", open.repeat(n), close.repeat(n))
}

/// `link` for each number below `n`, with `#0` for that number and `#1` for the next.
fn chain(link: &str, n: usize) -> String {
    (0..n).map(|i| link.replace("#0", &i.to_string()).replace("#1", &(i + 1).to_string())).collect()
}

fn files(schema: impl Into<String>, document: impl Into<String>) -> Vec<(String, String)> {
    vec![("schema".to_owned(), schema.into()), ("document.xml".to_owned(), document.into())]
}

const fn shape(
    limit: Limit,
    sizes: [usize; 2],
    files: fn(usize) -> Vec<(String, String)>,
) -> Shape {
    Shape { limit, lowered: None, sizes, files }
}

impl Shape {
    const fn lowered(self, value: usize) -> Shape {
        Shape { lowered: Some(value), ..self }
    }

    fn limits(&self) -> Limits {
        self.lowered.map_or_else(Limits::default, |value| Limits::default().with(self.limit, value))
    }

    fn folder(&self, n: usize) -> Folder {
        let folder = folder_of(&(self.files)(n));
        if self.limit == Limit::GzipExpansion {
            folder.write("document.xml", gzip(&folder.read("document.xml")));
        }
        folder
    }
}

/// An empty element with this assertion.
fn asserting(test: &str) -> Vec<(String, String)> {
    files(format!(r#"element a {{ empty assert "{test}" }}"#), "<a/>")
}

/// A document with `n` levels of files below it, each of which includes the next so many times.
fn inclusions(n: usize, times: usize) -> Vec<(String, String)> {
    let including = |next: usize| {
        let includes = format!("<xi:include href='{next}'/>").repeat(times);
        format!("<a xmlns:xi='http://www.w3.org/2001/XInclude'>{includes}</a>")
    };
    let mut all = files("element a", including(1));
    all.extend((1..n).map(|level| (level.to_string(), including(level + 1))));
    all.push((n.to_string(), "<a/>".to_owned()));
    all
}

const SHAPES: &[Shape] = &[
    shape(Limit::SchemaDepth, [240, 5_000], |n| {
        files(format!("element a {{ {} }}", nest("(", "a?", ")", n)), "<a/>")
    }),
    shape(Limit::SchemaDepth, [80, 2_000], |n| {
        let (open, close) = (
            r#"<xs:element name="a"><xs:complexType><xs:choice minOccurs="0">"#,
            "</xs:choice></xs:complexType></xs:element>",
        );
        files(xsd(&nest(open, "", close, n)), "<a/>")
    }),
    shape(Limit::PatternDepth, [240, 5_000], |n| {
        files(format!("element a {{ xs:string {{ /{}/ }} }}", nest("(", "x", ")?", n)), "<a>x</a>")
    }),
    shape(Limit::PatternDepth, [240, 5_000], |n| {
        files(format!("element a {{ xs:string {{ /{}*/ }} }}", nest("[x-", "[y]", "]", n)), "<a/>")
    }),
    shape(Limit::XpathDepth, [100, 5_000], |n| asserting(&nest("(", "true()", ")", n))),
    shape(Limit::XpathDepth, [100, 5_000], |n| asserting(&nest(".[", "1", "]", n))),
    shape(Limit::XpathDepth, [100, 5_000], |n| asserting(&nest("boolean(", "1", ")", n))),
    shape(Limit::XpathDepth, [100, 5_000], |n| asserting(&nest("for $a in 1 return ", "1", "", n))),
    shape(Limit::PatternDepth, [240, 5_000], |n| {
        asserting(&format!("matches('a', '{}')", nest("(", "a", ")", n)))
    }),
    shape(Limit::SchemaDepth, [120, 2_000], |n| {
        files(format!("element a {}", nest("{ (a ", "{}", "?) }", n)), "<a/>")
    }),
    shape(Limit::SchemaDepth, [240, 2_000], |n| {
        files(format!("element a {{ {} }}", nest("union { ", "xs:string", " }", n)), "<a/>")
    }),
    shape(Limit::DocumentDepth, [9_000, 11_000], |n| {
        files(format!("@doc `{}` element a", nest("<b>", "", "</b>", n)), "<a/>")
    }),
    shape(Limit::ChainLength, [900, 1_500], |n| {
        let types = chain("simpleType T#0 { union { T#1 } }\n", n);
        files(format!("element a {{ T0 }} {types} simpleType T{n} {{ xs:string }}"), "<a>x</a>")
    }),
    shape(Limit::DocumentDepth, [9_000, 11_000], |n| {
        files("element a { (a?) }", nest("<a>", "", "</a>", n))
    }),
    shape(Limit::DocumentDepth, [9_000, 11_000], |n| {
        files(
            r#"element r { (a) assert "not(.//b)" } element a { (a?) }"#,
            format!("<r>{}</r>", nest("<a>", "", "</a>", n)),
        )
    }),
    shape(Limit::EntityExpansion, [5, 60], |n| {
        let entities = chain(r#"<!ENTITY e#1 "&e#0;&e#0;">"#, n);
        files(
            "element a {}",
            format!(r#"<!DOCTYPE a [<!ENTITY e0 "{}">{entities}]><a>&e{n};</a>"#, "x".repeat(1000)),
        )
    })
    .lowered(100_000),
    shape(Limit::GzipExpansion, [1_000, 500_000], |n| {
        files("element a", nest("<a>", &" ".repeat(n), "</a>", 1))
    })
    .lowered(100_000),
    shape(Limit::ExternalSize, [4, 30], |n| inclusions(n, 2)).lowered(100_000),
    shape(Limit::IncludeDepth, [63, 300], |n| inclusions(n, 1)),
    shape(Limit::TokenSize, [1_000, 300_000], |n| {
        files("element a {}", format!("<a b='{}'/>", "x".repeat(n)))
    })
    .lowered(100_000),
    shape(Limit::TokenSize, [100, 30_000], |n| {
        files(
            "element a { xs:token { length=0 } }",
            format!("<a>{}</a>", "          <!---->".repeat(n)),
        )
    })
    .lowered(100_000),
    shape(Limit::SchemaDocuments, [90, 110], |n| {
        let mut all = files(r#"include "0.xscs" element a {}"#, "<a/>");
        all.extend(
            (0..n).map(|i| (format!("{i}.xscs"), format!(r#"include "{}.xscs""#, (i + 1) % n))),
        );
        all
    })
    .lowered(100),
    shape(Limit::SchemaSize, [10, 2_000], |n| {
        files(format!("element a {{}}{}", " ".repeat(n)), "<a/>")
    })
    .lowered(1_000),
    shape(Limit::ChainLength, [900, 1_500], |n| {
        let types = chain("simpleType T#0 { T#1 { length=1 } }\n", n);
        files(format!("element a {{ T0 }} {types} simpleType T{n} {{ xs:string }}"), "<a>x</a>")
    }),
    shape(Limit::ChainLength, [900, 1_500], |n| {
        let types = chain("complexType T#0 extends T#1 { empty }\n", n);
        files(format!("element a {{ T0 }} {types} complexType T{n} {{ empty }}"), "<a/>")
    }),
    shape(Limit::ChainLength, [900, 1_500], |n| {
        let groups = chain("group G#0 { (@G#1) }\n", n);
        files(format!("element a {{ (@G0) }} {groups} group G{n} {{ (a?) }}"), "<a/>")
    }),
    shape(Limit::ChainLength, [900, 1_500], |n| {
        let groups = chain("attributeGroup G#0 { attributeGroup G#1 }\n", n);
        files(
            format!(
                "element a {{ attributeGroup G0 }} {groups} attributeGroup G{n} {{ attribute b {{}} }}"
            ),
            "<a/>",
        )
    }),
    shape(Limit::ChainLength, [300, 1_500], |n| {
        files(
            format!("{} element e{n} {{}}", chain("element e#0 substitutes e#1 {}\n", n)),
            "<e0/>",
        )
    }),
    shape(Limit::ContentModelSize, [4, 60], |n| {
        let groups = chain("group G#0 { (@G#1, @G#1) }\n", n);
        files(format!("element a {{ (@G0?) }} {groups} group G{n} {{ (a) }}"), "<a/>")
    })
    .lowered(10_000),
    shape(Limit::AssertionSteps, [10, 1_000_000], |n| {
        let test = format!("every $i in 1 to {n}, $j in 1 to {n} satisfies $i + $j gt 0");
        asserting(&test)
    })
    .lowered(100_000),
];

#[test]
fn every_limit_has_a_shape_and_is_documented() {
    let page = include_str!("../../docs/limits.md");
    for limit in Limit::all() {
        assert!(SHAPES.iter().any(|shape| shape.limit == limit), "{limit:?}");
        let row = page.lines().find(|line| line.starts_with(&format!("| `{}`", limit.name())));
        let default = row.unwrap_or_else(|| panic!("{limit:?}")).split('|').nth(2).unwrap().trim();
        let value = match default.strip_suffix(" MiB") {
            Some(mebibytes) => mebibytes.parse::<usize>().unwrap() << 20,
            None => default.replace(',', "").parse().unwrap(),
        };
        assert_eq!(value, Limits::default().get(limit), "{limit:?}");
    }
}

#[test]
fn the_program_names_the_limit_and_exits_with_2() {
    for shape in SHAPES {
        let (name, value) = (shape.limit.name(), shape.limits().get(shape.limit));
        let run = shape
            .folder(shape.sizes[1])
            .run(&format!("validate --xinclude --limit {name}={value} -s schema document.xml"));
        run.exits(2)
            .says(&format!("the limit `{name}` is passed"))
            .says(&format!("--limit {name}=N"));
    }
}

#[test]
fn the_library_works_up_to_each_limit_on_a_small_stack() {
    for (index, shape) in SHAPES.iter().enumerate() {
        let [within, past] = shape.sizes.map(|n| validate(&shape.folder(n), shape.limits()));
        assert_eq!(within, Ok(()), "shape {index}");
        assert_eq!(past.map_err(|error| error.kind()), Err(DiagnosticKind::Limit), "shape {index}");
    }
}

#[test]
fn a_raised_limit_costs_no_stack() {
    let nests = [Limit::SchemaDepth, Limit::PatternDepth, Limit::XpathDepth, Limit::DocumentDepth];
    let limits = Limit::all().fold(Limits::default(), |all, limit| all.with(limit, usize::MAX));
    for (index, shape) in SHAPES.iter().enumerate().filter(|(_, it)| nests.contains(&it.limit)) {
        assert_eq!(validate(&shape.folder(shape.sizes[1]), limits), Ok(()), "shape {index}");
    }
}

/// These are read in loops, so no limit on nesting applies to them.
#[test]
fn long_chains_and_what_nests_in_a_prolog_cost_no_stack() {
    const N: usize = 20_000;
    let prolog = |subset: String, content| {
        files("element a", format!("<!DOCTYPE a [{subset}]><a>{content}</a>"))
    };
    let cases = [
        asserting(&nest("-", "1", "", N)),
        asserting(&nest("1 + ", "1", "", N)),
        asserting(&nest("./", ".", "", N)),
        asserting(&nest("", ".", "[1]", N)),
        asserting(&nest("if (0) then 0 else ", "1", "", N)),
        asserting(&(nest("(:", "", ":)", N) + "1")),
        prolog(format!("<!ELEMENT a {}>", nest("(", "b", ")", N)), ""),
        prolog(chain(r#"<!ENTITY e#0 "&e#1;">"#, N) + &format!(r#"<!ENTITY e{N} "">"#), "&e0;"),
        prolog(
            chain(r#"<!ENTITY % e#0 "&#37;e#1;">"#, N) + &format!(r#"<!ENTITY % e{N} "">%e0;"#),
            "",
        ),
    ];
    for (index, files) in cases.iter().enumerate() {
        assert_eq!(validate(&folder_of(files), Limits::default()), Ok(()), "case {index}");
    }
}

fn folder_of(files: &[(String, String)]) -> Folder {
    let folder = Folder::with(&[]);
    files.iter().for_each(|(name, text)| folder.write(name, text));
    folder
}

fn validate(folder: &Folder, limits: Limits) -> Result<(), xscs::Error> {
    on_small_stack(|| {
        let schema = Schema::builder().file(folder.path("schema")).limits(limits).build()?;
        let has_parts = folder.path("1").exists();
        Validator::new(&schema).xinclude(has_parts).validate(&folder.path("document.xml"))
    })
}
