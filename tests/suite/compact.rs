//! The compact syntax: the round-trip corpus, the examples of the manual, and its error messages.

use std::fs;

use xscs::{Error, Schema, SchemaDocument, Syntax, SyntaxOptions, XsdVersion};

use crate::support::{Folder, repository};

fn convert(text: &str, from: Syntax, options: &SyntaxOptions) -> Result<String, Error> {
    let to = if from == Syntax::Xsd { Syntax::Xscs } else { Syntax::Xsd };
    let document = SchemaDocument::parse(format!("a.{}", from.extension()), text, options)?;
    Ok(document.print(to, options)?.text)
}

fn to_xsd(compact: &str) -> String {
    convert(compact, Syntax::Xscs, &SyntaxOptions::default()).unwrap()
}

fn to_compact(xsd: &str) -> String {
    convert(xsd, Syntax::Xsd, &SyntaxOptions::default()).unwrap()
}

fn format(compact: &str) -> String {
    xscs::format("a.xscs", compact, &SyntaxOptions::default()).unwrap()
}

fn strict() -> SyntaxOptions {
    let mut options = SyntaxOptions::default();
    options.strict = true;
    options
}

/// The compact text and the XSD of each pair in a folder of the corpus.
fn pairs(folder: &str) -> Vec<(String, String)> {
    let paths = fs::read_dir(repository("roundtrip-corpus").join(folder))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let read = |path| fs::read_to_string(path).unwrap();
    let compact = paths.filter(|path| Syntax::of_path(path) == Some(Syntax::Xscs));
    let pairs: Vec<_> =
        compact.map(|path| (read(path.clone()), read(path.with_extension("xsd")))).collect();
    assert!(!pairs.is_empty());
    pairs
}

fn printed_pairs() -> impl Iterator<Item = (String, String)> {
    pairs("report").into_iter().chain(pairs("extensions"))
}

/// The title and text of each section that starts with `=== title`.
fn sections(path: &str) -> Vec<(String, String)> {
    let text = format!("\n{}", fs::read_to_string(repository(path)).unwrap().trim_end());
    let sections = text.split("\n=== ").filter_map(|section| section.split_once('\n'));
    sections.map(|(title, text)| (title.to_owned(), format!("{text}\n"))).collect()
}

#[test]
fn each_file_of_a_pair_converts_to_the_other() {
    for (compact, xsd) in printed_pairs() {
        assert_eq!(to_xsd(&compact), xsd);
        assert_eq!(to_xsd(&to_compact(&xsd)), xsd);
        assert_eq!(format(&compact), compact);
    }
    for (compact, xsd) in pairs("extensions") {
        assert_eq!(to_compact(&xsd), compact);
    }
}

#[test]
fn other_spellings_mean_what_their_xsd_says() {
    for (compact, xsd) in pairs("spellings") {
        assert_eq!(to_xsd(&compact), xsd);
        assert_eq!(to_compact(&to_xsd(&to_compact(&xsd))), to_compact(&xsd));
        let formatted = format(&compact);
        assert_eq!(to_xsd(&formatted), xsd);
        assert_eq!(format(&formatted), formatted);
    }
}

#[test]
fn strict_mode_takes_the_report_and_nothing_else() {
    for (compact, xsd) in pairs("report") {
        assert_eq!(convert(&compact, Syntax::Xscs, &strict()).unwrap(), xsd);
        assert_eq!(convert(&xsd, Syntax::Xsd, &strict()).unwrap(), compact);
    }
    for (compact, xsd) in pairs("extensions") {
        let error = convert(&compact, Syntax::Xscs, &strict()).unwrap_err();
        assert!(error.diagnostics().iter().all(|it| it.code() == "strict"), "{error}");
        if let Ok(reduced) = convert(&xsd, Syntax::Xsd, &strict()) {
            convert(&reduced, Syntax::Xscs, &strict()).unwrap();
        }
    }
}

#[test]
fn strict_mode_tells_what_it_drops_and_what_it_cannot_say() {
    let run = |name: &str| {
        let xsd = fs::read_to_string(repository(format!("roundtrip-corpus/extensions/{name}.xsd")))
            .unwrap();
        let run = Folder::with(&[("a.xsd", &xsd)]).run("convert --strict a.xsd");
        let headlines = run
            .stderr
            .lines()
            .filter(|line| line.starts_with("error") || line.starts_with("warning"));
        format!(
            "=== {name}: exit {}\n{}\n{}",
            run.status,
            headlines.collect::<Vec<_>>().join("\n"),
            run.stdout
        )
    };
    let names = [
        "remarks",
        "attributes-of-xml",
        "documentation",
        "annotations",
        "corners",
        "local-prefixes",
        "versions",
    ];
    insta::assert_snapshot!(names.map(run).join("\n"));
}

#[test]
fn strict_mode_moves_a_local_prefix_to_the_top_and_fills_in_mixed() {
    let xsd = to_xsd("@xmlns:p=\"urn:p\" final-none complexType T extends p:Base { mixed }");
    let expected = "namespace p \"urn:p\"\n\ncomplexType T extends p:Base { mixed () }\n";
    assert_eq!(convert(&xsd, Syntax::Xsd, &strict()).unwrap(), expected);
}

#[test]
fn line_ends_and_tabs_change_nothing() {
    for (compact, xsd) in printed_pairs() {
        for end in ["\r\n", "\r"] {
            let saved = compact.replace('\n', end);
            assert_eq!(to_xsd(&saved), xsd);
            assert_eq!(format(&saved), saved);
        }
        assert_eq!(format(compact.trim_end()), compact);
    }
    let tabbed = "element a {\n\t/* One\n\t   two. */\n\tattribute b\t{ xs:int }\n}\n";
    assert_eq!(
        format(tabbed),
        "element a {\n  /* One\n     two. */\n  attribute b { xs:int }\n}\n"
    );
}

#[test]
fn any_width_keeps_the_meaning() {
    for (compact, xsd) in printed_pairs() {
        for width in [1, 40, 1000] {
            let mut options = SyntaxOptions::default();
            options.width = width;
            let laid_out = xscs::format("a.xscs", &compact, &options).unwrap();
            assert_eq!(to_xsd(&laid_out), xsd);
            assert_eq!(format(&laid_out), compact);
        }
    }
}

#[test]
fn formatting_keeps_the_authors_choices() {
    let laid_out = |(title, text): (String, String)| {
        let formatted = format(&text);
        assert_eq!(format(&formatted), formatted);
        assert_eq!(to_compact(&to_xsd(&formatted)), to_compact(&to_xsd(&text)));
        format!("=== {title}\n{formatted}")
    };
    insta::assert_snapshot!(
        sections("tests/data/compact/layouts.txt").into_iter().map(laid_out).collect::<String>()
    );
}

#[test]
fn refused_texts_get_one_error_that_says_why() {
    for (words, text) in sections("roundtrip-corpus/refused.txt") {
        let error = convert(&text, Syntax::Xscs, &SyntaxOptions::default()).expect_err(&text);
        let messages: Vec<_> = error.diagnostics().iter().map(|it| it.message()).collect();
        assert!(matches!(messages[..], [only] if only.contains(&words)), "{text}{messages:?}");
    }
}

#[test]
fn typical_mistakes_are_explained() {
    let explained = |(title, text): (String, String)| {
        let run = Folder::with(&[("a.xscs", &text.replace("<NBSP>", "\u{A0}"))])
            .run("convert a.xscs")
            .exits(3);
        format!("=== {title}\n{}", run.stderr)
    };
    insta::assert_snapshot!(
        sections("tests/data/compact/mistakes.txt").into_iter().map(explained).collect::<String>()
    );
}

/// The XSD that follows an example leaves out the schema element, unless that is the point.
#[test]
fn the_examples_of_the_manual_translate_as_shown() {
    let manual = fs::read_to_string(repository("docs/language.md")).unwrap().replace("\r\n", "\n");
    let cells = |row: &str| {
        row.replace("\\|", "\0")
            .split('|')
            .map(|cell| cell.trim_matches([' ', '†', '`']).replace('\0', "|"))
            .collect::<Vec<_>>()
    };
    let mut examples = Vec::new();
    for rest in manual.split("\n```xscs\n").skip(1) {
        let (compact, rest) = rest.split_once("\n```\n").unwrap();
        assert_eq!(format(compact).trim_end(), compact);
        let xsd = rest.strip_prefix("\n```xml\n").and_then(|rest| rest.split_once("\n```\n"));
        examples.push((compact.to_owned(), xsd.map_or("", |it| it.0).to_owned()));
    }
    for table in manual.split("\n| In `").skip(1) {
        let (frame, rows) = table.split_once('`').unwrap();
        for row in rows.lines().skip(2).take_while(|row| row.starts_with('|')).map(cells) {
            examples.push((frame.replace('…', &row[1]), row[2].clone()));
        }
    }
    assert!(examples.len() > 80);
    let unspaced = |xml: &str| xml.split_whitespace().collect::<String>();
    for (compact, shown) in examples {
        let xsd = to_xsd(&compact);
        assert!(unspaced(&xsd).contains(&unspaced(&shown)), "{compact}\n{xsd}");
    }
}

#[test]
fn writing_for_xsd_1_0_keeps_every_document_valid_or_refuses() {
    let mut options = SyntaxOptions::default();
    options.xsd_version = XsdVersion::V1_0;
    let written = |(title, text): (String, String)| {
        let document = SchemaDocument::parse("a.xscs", &*text, &options).unwrap();
        let (result, diagnostics) = match document.print(Syntax::Xsd, &options) {
            Ok(printed) => {
                let builder = Schema::builder().xsd_version(XsdVersion::V1_0);
                let schema = builder.content("a.xsd", &*printed.text).build().unwrap();
                assert!(schema.warnings().is_empty(), "{title}");
                (to_compact(&printed.text), printed.warnings)
            }
            Err(error) => (String::new(), error.diagnostics().to_vec()),
        };
        let lines = diagnostics.iter().map(|it| format!("{:?}: {}\n", it.severity(), it.message()));
        format!("=== {title}\n{}{result}", lines.collect::<String>())
    };
    insta::assert_snapshot!(
        sections("tests/data/compact/xsd-1.0.txt").into_iter().map(written).collect::<String>()
    );
}
