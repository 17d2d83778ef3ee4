use std::collections::BTreeSet;
use std::fmt::Write;

use super::*;
use crate::diagnostic::{DiagnosticKind, SourceId};
use crate::names::XsdVersion::{V1_0, V1_1};

fn parse(text: &str, version: XsdVersion) -> (Option<Pattern>, Vec<Fault>) {
    let (span, mut faults) = (Span::new(SourceId(0), 0..text.len()), Vec::new());
    (Pattern::parse(text, span, version, &Limits::default(), &mut faults), faults)
}

fn pattern(text: &str) -> Pattern {
    parse(text, V1_1).0.unwrap_or_else(|| panic!("`{text}` should parse"))
}

fn regex(text: &str, flags: &str) -> Result<Regex, Fault> {
    Regex::parse(text, RegexFlags::parse(flags).unwrap(), &Limits::default())
}

#[test]
fn patterns_match_whole_texts() {
    let cases: &[(&str, &[&str], &[&str])] = &[
        ("", &[""], &["a"]),
        ("a|", &["", "a"], &["aa"]),
        ("^a$", &["^a$"], &["a"]),
        (".", &["a", "é", "\u{10000}"], &["", "\n", "\r", "ab"]),
        (r"\d{3}-[A-Z]{2}", &["123-AB", "١٢٣-AB"], &["123-A", "123-ABC", "12a-AB"]),
        ("[A-Z]{2}[0-9]{1,3}x", &["AB1x", "AB123x"], &["ABx", "AB1234x", "AB12"]),
        ("[A-Z]{6}[A-Z2-9][A-NP-Z0-9]([A-Z0-9]{3})?", &["DEUTDEFF", "DEUTDEFF500"], &["DEUTDEFF5"]),
        (r"\w+", &["aé1+"], &["a_b", "a b", "a-b"]),
        (r"\s\S", &[" a", "\ra"], &["\u{A0}a", "  "]),
        (r"\i\c*", &["_a-1", ":é·"], &["1a", "a b"]),
        ("[^\u{80}-\u{D7FF}\u{E000}-\u{FFFD}]", &["a", "\u{10000}"], &["\u{D7FF}", "\u{E000}"]),
        ("[^\u{E000}][^\u{D7FF}]", &["\u{D7FF}\u{E000}"], &["\u{E000}a", "a\u{D7FF}"]),
        ("[ -\u{FFFD}-[\u{D7FF}\u{E000}]]", &["\u{D7FE}", "\u{E001}"], &["\u{D7FF}", "\u{E000}"]),
        (r"\w|\P{C}|[^\p{Cn}\p{Co}]|[^\W]", &["a"], &["\u{D7FF}", "\u{E000}"]),
        (r"\W\P{L}\D\S", &["\u{D7FF}\u{E000}\u{D7FF}\u{E000}"], &[]),
        (r"[^\s\S]?", &[""], &["a", "\u{D7FF}", "\u{10FFFF}"]),
        (r"\I\C", &["1 "], &["a ", "1-"]),
        ("[a-z-[aeiou-[u]]]", &["b", "u"], &["a", "-"]),
        ("[^a-z-[0-9]]", &["A"], &["a", "1"]),
        ("[a-c-1-4]", &["-", "2", "b"], &["d", "0"]),
        ("[-a][a-][a--[a]]", &["---", "aa-"], &["aaa"]),
        ("[a&&b~~^]", &["&", "~", "^"], &["c"]),
        (r"\p{Lu}\P{Lu}\p{Zl}", &["Éé\u{2028}"], &["ÉÉ\u{2028}"]),
        (r"\p{IsGreek}\p{IsGreekandCoptic}\P{IsBasicLatin}", &["αϢé"], &["ααa", "ἀαé"]),
        (r"\p{IsHighSurrogates}?", &[""], &["a"]),
        (r"\p{IsUnheardOf}\P{IsUnheardOf}", &["a\n"], &["a"]),
        ("(a?){3}b{0}", &["", "aaa"], &["aaaa", "b"]),
        ("(a{2}){2,3}", &["aaaa", "aaaaaa"], &["aa", "aaaaa"]),
        ("a{99999999999999999999999}|b{0,99999999999999999999999}", &["bbb"], &["aaa"]),
    ];
    for &(text, matching, other) in cases {
        let pattern = pattern(text);
        matching.iter().for_each(|it| assert!(pattern.is_match(it), "`{text}` on {it:?}"));
        other.iter().for_each(|it| assert!(!pattern.is_match(it), "`{text}` on {it:?}"));
    }
}

#[test]
fn every_category_and_block_has_characters() {
    let blocks = unicode::blocks(V1_0).map(|(name, _)| format!("Is{name}"));
    for name in blocks.chain(unicode::CATEGORIES.map(String::from)) {
        let sets = pattern(&format!(r"\p{{{name}}}")).syntax().sets();
        assert_eq!(sets[0].ranges().is_empty(), name.ends_with("Surrogates"), "{name}");
    }
}

#[test]
fn large_counts_are_not_unrolled() {
    for (text, length, expected) in [
        (r"\w{1,4000}", 4000, true),
        (r"\w{1,4000}", 4001, false),
        ("(a{1,1000}){1,1000}", 5000, true),
        ("(a{1,50}){1,50}", 2501, false),
        ("(a|b){1,100000000}", 5000, true),
        ("(a?){100000000}", 5000, true),
        ("(a|aa){3000}", 2999, false),
        ("(a|aa){3000}", 5000, true),
        ("((a{2,3}){5,9}){100}", 2700, true),
        ("((a{2,3}){5,9}){100}", 2701, false),
        ("((a*)*)*b", 5000, false),
    ] {
        assert_eq!(pattern(text).is_match(&"a".repeat(length)), expected, "`{text}` on {length}");
    }
}

#[test]
fn faults_say_where_and_how_to_mend() {
    let texts = r"(a a) *a a** a+? a{2 a{,2} a{3,2} a{x} a] [a [] [^] [z-a] [a-\d] [--z] [!--] [a[b]
        [[:alpha:]] [a-[b]c] a\ \/ \$ \bword \Aa \u00E9 (a)\1 \y (?:a) (?=a) (?i)a (?<n>a) \pL
        \p{Letter} \p{lu} \p{Greek} \p{IsBasicLatn} ^a$ [a-c-e]";
    let mut report = String::new();
    for text in texts.split_whitespace() {
        let (pattern, faults) = parse(text, V1_0);
        let [fault] = &faults[..] else { panic!("`{text}` should have one fault") };
        assert_eq!(pattern.is_some(), fault.forgivable || !fault.is_error(), "`{text}`");
        let goes_on = if pattern.is_some() { " (goes on)" } else { "" };
        let marks = " ".repeat(fault.span.range().start) + &"^".repeat(fault.span.range().len());
        writeln!(report, "{text}\n{marks} {}{goes_on}", fault.message).unwrap();
        for help in fault.fixes.iter().map(|fix| &fix.title).chain(&fault.help) {
            writeln!(report, "  help: {help}").unwrap();
        }
    }
    insta::assert_snapshot!(report);
}

#[test]
fn nesting_is_limited() {
    let groups = format!("{}a{}", "(".repeat(100_000), ")".repeat(100_000));
    let counters = format!("{}a{}", "(".repeat(9), "b?){0,2}".repeat(9));
    for text in [&groups, &counters, &"[a-".repeat(100_000)] {
        assert_eq!(parse(text, V1_1).1[0].kind, DiagnosticKind::Limit);
    }
    let limits = Limits::default().with(crate::limits::Limit::PatternDepth, usize::MAX);
    let stars = format!("{}a{}", "(".repeat(20_000), ")*".repeat(20_000));
    let deep = Pattern::parse(&stars, Span::NONE, V1_1, &limits, &mut Vec::new()).unwrap();
    assert!(deep.is_match("aa"));
}

#[test]
fn searches_find_the_first_match_and_its_groups() {
    let cases: &[(&str, &str, &str, &[&str])] = &[
        ("b+", "", "abbc", &["bb"]),
        ("b+?", "", "abbc", &["b"]),
        ("(ab)|(a)", "", "abcd", &["ab", "ab", ""]),
        ("^(.*?)d(.*)$", "", "darted", &["darted", "", "arted"]),
        ("(a|b){2,3}?c", "", "ababc", &["babc", "b"]),
        (r#"('|").*\1"#, "", r#"x"a'b"'"#, &[r#""a'b""#, "\""]),
        (r"([md])[aeiou]\1", "i", "Mum", &["Mum", "M"]),
        (r"(a)?b\1\10", "", "b0", &["b0", ""]),
        ("[A-Z-[IO]]+", "i", "io\u{212A}b", &["\u{212A}b"]),
        (r"\p{Lu}", "i", "a", &[]),
        ("^b$", "", "a\nb", &[]),
        ("^b$", "m", "a\nb\nc", &["b"]),
        ("^$", "m", "a\n", &[]),
        ("a.b", "", "a\nb", &[]),
        ("a.b", "s", "a\nb", &["a\nb"]),
        (r"a b\ s[ ]\$", "x", "ab  $", &["ab  $"]),
        ("(a*)*b", "", "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa", &[]),
    ];
    for &(text, flags, input, expected) in cases {
        let regex = regex(text, flags).unwrap();
        let found = regex.find(input, 0, &mut 100_000).unwrap();
        let groups = found.iter().flat_map(|it| (0..=regex.groups()).map(|n| &input[it.range(n)]));
        assert_eq!(groups.collect::<Vec<_>>(), expected, "`{text}` on {input:?}");
    }
    for text in [r"\1(a)", r"(a\1)", r"(a)[\1]", r"\/", "(?:a)", r"\p{IsUnheardOf}", "a}"] {
        assert!(regex(text, "").is_err(), "`{text}`");
    }
    let costly = regex(r"(a*)*\1b", "").unwrap();
    assert_eq!(costly.find(&"a".repeat(40), 0, &mut 100_000).err(), Some(OutOfSteps));
}

fn random_pattern(random: &mut fastrand::Rng, depth: usize) -> String {
    let atom = match random.usize(..if depth == 0 { 2 } else { 5 }) {
        0 | 1 => random.choice(["a", "a", "b", "é", "[ab]", "[^b]", "."]).unwrap().to_owned(),
        kind => {
            let parts = (0..random.usize(..4)).map(|_| random_pattern(random, depth - 1));
            format!("({})", parts.collect::<Vec<_>>().join(if kind == 2 { "|" } else { "" }))
        }
    };
    let min = random.usize(..4);
    match random.usize(..8) {
        0 => atom + random.choice(["?", "*", "+"]).unwrap(),
        1 => format!("{atom}{{{min}}}"),
        2 => format!("{atom}{{{min},}}"),
        3 | 4 => format!("{atom}{{{min},{}}}", min + random.usize(..3)),
        _ => atom,
    }
}

/// The definition of matching: where a match of `node` can end, given where it can start.
fn ends(
    (syntax, sets, text): (&PatternTree, &[CharSet], &[char]),
    node: PatternNodeId,
    starts: BTreeSet<usize>,
) -> BTreeSet<usize> {
    let after = |starts, node| ends((syntax, sets, text), node, starts);
    match syntax.nodes[node] {
        PatternNode::Set(set) => {
            let takes = |&at: &usize| text.get(at).is_some_and(|&c| sets[set].contains(c));
            starts.into_iter().filter(takes).map(|at| at + 1).collect()
        }
        PatternNode::Sequence(ref parts) => parts.iter().copied().fold(starts, after),
        PatternNode::Choice(ref all) => {
            all.iter().flat_map(|&it| after(starts.clone(), it)).collect()
        }
        PatternNode::Repeat { body, min, max, .. } => {
            let mut reached = (0..min).fold(starts, |starts, _| after(starts, body));
            for _ in min..max {
                let more = after(reached.clone(), body);
                if more.is_subset(&reached) {
                    break;
                }
                reached.extend(more);
            }
            reached
        }
        _ => unreachable!("XSD has no such node"),
    }
}

#[test]
fn all_matchers_agree_with_the_definition() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..600 {
        let source = random_pattern(&mut random, 3) + &random_pattern(&mut random, 1);
        let (pattern, anchored) = (pattern(&source), regex(&format!("^({source})$"), "").unwrap());
        let unanchored = regex(&source, "").unwrap();
        let (syntax, sets) = (pattern.syntax(), pattern.syntax().sets());
        for _ in 0..20 {
            let letters = ['a', 'a', 'a', 'b', 'é'];
            let chars: Vec<_> =
                (0..random.usize(..10)).map(|_| letters[random.usize(..5)]).collect();
            let expected =
                ends((syntax, &sets, &chars), syntax.root(), [0].into()).contains(&chars.len());
            let text = String::from_iter(chars);
            assert_eq!(pattern.is_match(&text), expected, "`{source}` on `{text}`");
            if let Ok(found) = anchored.find(&text, 0, &mut 20_000) {
                assert_eq!(found.is_some(), expected, "searching `{source}` in `{text}`");
            }
            for regex in [&anchored, &unanchored] {
                if let (Some(by_table), Ok(found)) =
                    (regex.is_match_by_table(&text), regex.find(&text, 0, &mut 20_000))
                {
                    assert_eq!(by_table, found.is_some(), "`{source}` in `{text}`");
                }
            }
        }
    }
}

#[test]
fn a_conjunction_agrees_with_its_patterns() {
    let (mut random, mut matches) = (fastrand::Rng::with_seed(2), 0);
    for _ in 0..400 {
        let mut steps = vec![vec![pattern(random.choice([".{2,40}", "[^b]*"]).unwrap())]];
        for _ in 0..random.usize(1..3) {
            steps.push((0..3).map(|_| pattern(&random_pattern(&mut random, 2))).collect());
        }
        let conjunction = Conjunction::new(steps.iter().map(Vec::as_slice));
        for _ in 0..20 {
            let text: String = (0..random.usize(..6))
                .filter_map(|_| random.choice(['a', 'a', 'b', 'é']))
                .collect();
            let expected = steps.iter().all(|step| step.iter().any(|it| it.is_match(&text)));
            assert_eq!(conjunction.is_match(&text), Some(expected), "`{text}`");
            matches += usize::from(expected);
        }
    }
    assert!(matches > 500);
}

#[test]
fn a_text_may_lead_beyond_the_table() {
    let long = [pattern("(ab){1,9000}c"), pattern("d")];
    let text = "ab".repeat(9000);
    assert_eq!(Conjunction::new([&long[..]]).is_match(&text), None);
    assert!(long[0].is_match(&format!("{text}c")) && !long[0].is_match(&format!("{text}abc")));
}
