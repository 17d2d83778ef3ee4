use std::fs;
use std::path::Path;

use super::*;
use crate::diagnostic::SourceId;
use crate::limits::Limit;
use crate::model::{Construct, collapse_xpath};

fn source(text: &str) -> Source {
    Source::new(SourceId(0), "a.xscs", text.to_owned())
}

fn read_text(text: &str) -> (Document, Vec<Fault>) {
    read(&source(text), &ReadOptions::default())
}

fn corpus() -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("roundtrip-corpus");
    let entries = ["report", "extensions", "spellings"]
        .into_iter()
        .flat_map(|it| fs::read_dir(root.join(it)).unwrap());
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|it| it == "xscs"));
    paths.sort();
    paths.iter().map(|path| fs::read_to_string(path).unwrap()).collect()
}

#[test]
fn the_corpus_uses_every_keyword() {
    let text = corpus().concat();
    let used: Vec<_> = tokens(&text, 0).filter_map(|token| token.keyword()).collect();
    let unused: Vec<_> = Keyword::ALL.iter().filter(|keyword| !used.contains(keyword)).collect();
    assert!(unused.is_empty(), "{unused:?}");
}

#[test]
fn the_grammar_reserves_the_words_that_the_table_does() {
    for keyword in Keyword::ALL {
        assert_eq!(
            read_text(&format!("element {keyword}")).1.is_empty(),
            !keyword.is_reserved(),
            "{keyword}"
        );
        for name in [format!("\\{keyword}"), format!("{keyword}-x"), format!("xs:{keyword}")] {
            assert_eq!(read_text(&format!("element a {{ {name} }}")).1, []);
        }
    }
}

#[test]
fn the_words_of_extensions_are_still_names_of_types() {
    for keyword in Keyword::ALL.iter().filter(|keyword| !keyword.is_reserved()) {
        for text in
            [format!("element a {{ {keyword} }}"), format!("element a {{ {keyword} {{ \"x\" }} }}")]
        {
            let (document, faults) = read_text(&text);
            let mut names = Vec::new();
            document
                .walk(|node| node.for_each_reference(&mut |_, it| names.push(it.local.clone())));
            assert_eq!((faults, names), (vec![], vec![keyword.text().to_owned()]));
        }
    }
}

#[test]
fn a_later_keyword_changes_no_tidy_file() {
    let text = "element a { documentationLanguage }\n";
    assert_eq!(format(&source(text), DEFAULT_WIDTH, &Limits::default()).unwrap().text, text);
}

#[test]
fn xpath_is_the_same_however_it_is_broken() {
    let pieces =
        ["a", "bb", "|", " ", " ", " or ", ",", "(", ")", "'x  |'", "(: it's :)", "=", "`"];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let text: String =
            (0..random.usize(..30)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let text = collapse_xpath(&text);
        let lines = xpath_lines::broken(&text, random.usize(..20));
        let lines: String = lines.iter().map(|line| format!("\n  {}", line.text)).collect();
        assert_eq!(collapse_xpath(&xpath_lines::joined(&lines)), text);
    }
}

#[test]
fn spans_of_names_are_exact() {
    for text in corpus() {
        let document = read_text(&text).0;
        document.walk(|node| {
            node.for_each_reference(&mut |_, it| assert_eq!(text[it.span.range()], it.to_string()));
            if let Some((_, name)) = node.declares() {
                assert_eq!(text[name.span.range()], name.value);
            }
        });
    }
}

#[test]
fn a_broken_declaration_leaves_its_name_and_its_other_members() {
    let text = "elment a { xs:int }\nelement b { (\nsimpleType C { xs:int { [1 2] } }\n\
        complexType D {\n  attribute in\n  attribute e {}\n}\n";
    let (document, faults) = read_text(text);
    let mut names = Vec::new();
    document.walk(|node| names.extend(node.declares().map(|(_, name)| name.value.as_str())));
    assert_eq!((faults.len(), names), (4, vec!["a", "b", "C", "D", "e"]));
}

#[test]
fn fixes_mend_what_they_are_offered_for() {
    let cases = [
        ("elment a", "element a"),
        ("element a { atribute b { xs:int } }", "element a { attribute b { xs:int } }"),
        ("element version", "element \\version"),
        ("group g { (a, b | c | d, e) }", "group g { (a, (b | c | d), e) }"),
        ("group g { (a b) }", "group g { (a, b) }"),
        ("group g { (a, b }", "group g { (a, b) }"),
        ("group g { (a)* }", "group g { ((a)*) }"),
        ("element a { xsd:int }", "element a { xs:int }"),
        ("element a: xs:int", "element a { xs:int }"),
        ("element a { xs:int\nelement b", "element a { xs:int }\nelement b"),
        ("version “1”", "version \"1\""),
        ("version \"C:\\x\"", "version \"C:\\\\x\""),
        ("namespace p http://example.com/a", "namespace p \"http://example.com/a\""),
        ("element a { xs:token { \"b } }", "element a { xs:token { \"b\" } }"),
        ("element a { xs:int { minExclusive=\"0\" } }", "element a { xs:int { (0,] } }"),
        ("/* a\nelement a", "/* a*/\nelement a"),
        ("// a\nelement a", "# a\nelement a"),
    ];
    for (text, mended) in cases {
        let faults = read_text(text).1;
        let fix = faults[0].fixes.first().expect(text);
        let mut text = text.to_owned();
        text.replace_range(fix.span.range(), &fix.replacement);
        assert_eq!((faults.len(), text.as_str()), (1, mended));
        assert_eq!(read_text(mended).1, []);
    }
}

#[test]
fn a_union_warns_where_xsd_changes_its_order() {
    let codes =
        |text| read_text(text).1.iter().map(|it| (it.code, it.is_error())).collect::<Vec<_>>();
    assert_eq!(
        codes("simpleType T { union { xs:token { \"a\" }; xs:int } }"),
        [("union-order", false)]
    );
    assert_eq!(codes("simpleType T { union { xs:int; xs:token { \"a\" } } }"), []);
}

#[test]
fn a_construct_prints_alone() {
    let text =
        "complexType T {\n  (a, b { xs:int }?)\n  /* A. */\n  element a { xs:int { [1,5] } }\n}";
    let document = read_text(text).0;
    let mut printed = Vec::new();
    document.walk(|node| {
        if matches!(node, Construct::Element(_) | Construct::Facet(_)) {
            printed.extend(print_component(&document, node.meta().span, &PrintOptions::default()));
        }
    });
    assert_eq!(
        printed,
        ["/* A. */\na { xs:int { [1,5] } }\n", "[1,5]\n", "[1,5]\n", "b { xs:int }?\n"]
    );
}

#[test]
fn copies_of_copies_are_limited() {
    let text = (0..40).fold(String::new(), |inner, _| format!("element a {{ (a, a) {inner} }}"));
    let limits = Limits::default().with(Limit::ContentModelSize, 1000);
    let faults = read(&source(&text), &ReadOptions { strict: false, limits }).1;
    assert_eq!(faults.iter().map(|it| it.kind).collect::<Vec<_>>(), [DiagnosticKind::Limit]);
}

/// The corpus with a few tokens dropped, doubled or brought in from elsewhere, and some line ends.
fn mutated(corpus: &[String], random: &mut fastrand::Rng) -> String {
    let mut pick =
        || tokens(&corpus[random.usize(..corpus.len())], 0).map(|it| it.text).collect::<Vec<_>>();
    let (mut words, others) = (pick(), pick());
    for _ in 0..random.usize(1..3) {
        let at = random.usize(..words.len());
        match random.u8(..4) {
            0 if words.len() > 1 => _ = words.remove(at),
            1 => words.insert(at, ["/* a */", "# b", "/* c\n  d */", ";"][random.usize(..4)]),
            2 => words[at] = others[random.usize(..others.len())],
            _ => words.insert(at, others[random.usize(..others.len())]),
        }
    }
    let gap = |word: &str, random: &mut fastrand::Rng| match word {
        "@" => "",
        _ if word.starts_with('#') => "\n",
        _ => ["\n", "\n\n", " ", " ", " ", " "][random.usize(..6)],
    };
    words.into_iter().flat_map(|word| [word, gap(word, random)]).collect()
}

/// What is accepted makes XSD that is accepted, and formats to a text that means the same.
#[test]
fn mutated_texts_are_refused_or_sound() {
    let (corpus, limits) = (corpus(), Limits::default());
    let as_xsd = |document: &Document| crate::xsd::print(document, DEFAULT_WIDTH);
    let meaning = |text: &str| {
        print(&read_text(text).0, &PrintOptions { annotations: false, ..PrintOptions::default() }).0
    };
    let comments = |text: &str| tokens(text, 0).filter(Token::is_comment).count();
    let seeds = std::env::var("XSCS_SEEDS").map_or(300, |seeds| seeds.parse().unwrap());
    for seed in 0..seeds {
        let text = mutated(&corpus, &mut fastrand::Rng::with_seed(seed));
        let (document, faults) = read_text(&text);
        assert!(faults.iter().all(|fault| text.get(fault.span.range()).is_some()), "{text}");
        if faults.iter().any(Fault::is_error) {
            continue;
        }
        assert_eq!(crate::xsd::read(&source(&as_xsd(&document)), &limits).1, [], "{text}");
        let formatted = format(&source(&text), DEFAULT_WIDTH, &limits).unwrap().text;
        assert_eq!(
            format(&source(&formatted), DEFAULT_WIDTH, &limits).map(|it| it.text).as_ref(),
            Ok(&formatted),
            "{text}"
        );
        assert_eq!(
            (meaning(&formatted), comments(&formatted)),
            (meaning(&text), comments(&text)),
            "{text}"
        );
    }
}
