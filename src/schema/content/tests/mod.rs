mod naive;
mod notation;
mod properties;

use self::notation::{Fixture, Sketch};
use super::{Checker, Match, ambiguity, shape};
use crate::diagnostic::{DiagnosticKind, Span};
use crate::names::XsdVersion::{self, V1_0, V1_1};
use crate::schema::{Particle, Term};

/// The numbers of `a`s, up to `most`, that a model accepts.
fn accepted_lengths(model: &str, most: usize) -> Vec<usize> {
    let mut fixture = Fixture::new(V1_1);
    let matcher = fixture.matcher(&model.into());
    let (mut state, mut lengths) = (matcher.start(), Vec::new());
    for length in 1..=most {
        match matcher.step(&fixture.schema, &mut state, fixture.child('a')).unwrap() {
            Some(_) => lengths.extend(matcher.can_end(&state).then_some(length)),
            None => break,
        }
    }
    lengths
}

#[test]
fn ambiguous_counting_is_exact() {
    assert_eq!(accepted_lengths("(a{2,3}){2,3}", 20), [4, 5, 6, 7, 8, 9]);
    assert_eq!(accepted_lengths("(a{1,2}, b?){2}", 20), [2, 3, 4]);
    assert_eq!(accepted_lengths("(a{4,5}){1,3}", 20), [4, 5, 8, 9, 10, 12, 13, 14, 15]);
    assert_eq!(accepted_lengths("(a{100,200}){100,1000000000000}", 10_001), [10_000, 10_001]);
    assert_eq!(accepted_lengths("(((a{1,1000}){1,1000}){1,1000})", 3000).len(), 3000);
    let nested = format!("{}a{}", "(".repeat(8), "){2,3}".repeat(8));
    assert_eq!(accepted_lengths(&nested, 258), [256, 257, 258]);
}

#[test]
fn particles_compete_only_if_the_counts_let_them() {
    let cases = [
        ("(a{2}, a)", false),
        ("(a{2,3}, a)", true),
        ("((a, b){1000000}, a)", false),
        ("((a{2,3} | b){2}, b)", false),
        ("((a{2,3} | b){3}, b)", true),
        ("(((a{2,3} | b){2}){2}, b)", true),
        ("((a{1000,1001} | b){1000}, b)", false),
        ("((a{1000,1001} | b){1001}, b)", true),
        ("(d?, s)", true),
        ("(a?, %)", false),
        ("(@?, %)", true),
    ];
    for (model, is_ambiguous) in cases {
        let mut fixture = Fixture::new(V1_1);
        let tree = fixture.matcher(&model.into()).tree;
        assert_eq!(ambiguity::check(&fixture.schema, &tree).is_err(), is_ambiguous, "{model}");
    }
}

#[test]
fn recovery_names_what_was_skipped() {
    let cases = [
        ("(a, b, c)", "c", Some("`a`; `b`")),
        ("(a, (b | d), c)", "ac", Some("`b` `d` `s`")),
        ("(a{2}, b?, c)", "ac", Some("`a`")),
        ("(a, b, c)*", "aa", Some("`b`; `c`")),
        ("(a, (b, c)?)", "ac", Some("`b`")),
        ("(a, b)", "aba", None),
        ("(a | b)", "ab", None),
    ];
    for (model, children, expected) in cases {
        let mut fixture = Fixture::new(V1_1);
        let matcher = fixture.matcher(&model.into());
        let (schema, mut state) = (&fixture.schema, matcher.start());
        let mut children = children.chars().map(|it| fixture.child(it));
        let stray = children.find(|&it| matcher.step(schema, &mut state, it).unwrap().is_none());
        let show = |choices: &Vec<Match>| {
            choices.iter().map(|it| it.show(schema)).collect::<Vec<_>>().join(" ")
        };
        let recovery = matcher.recover(schema, &state, stray.unwrap());
        let missing = recovery.map(|it| it.missing.iter().map(show).collect::<Vec<_>>().join("; "));
        assert_eq!(missing.as_deref(), expected, "{model}");
    }
}

#[test]
fn a_group_bomb_meets_the_limit() {
    let mut fixture = Fixture::new(V1_1);
    let mut particle = fixture.content(&"(a, b)".into()).particle;
    for _ in 0..200 {
        let outer = fixture.content(&"()".into()).particle;
        let Particle { term: Term::Group(group), .. } = outer else { unreachable!() };
        fixture.schema[group].particles = vec![particle; 2];
        particle = outer;
    }
    let fault = shape::measure(&fixture.schema, &particle, Span::NONE).unwrap_err();
    assert_eq!(fault.kind, DiagnosticKind::Limit);
}

fn check_restrictions(version: XsdVersion, cases: &[(&str, &str, &str)]) {
    for &(derived, base, expected) in cases {
        let mut fixture = Fixture::new(version);
        let (ours, theirs) =
            (fixture.content(&Sketch::from(derived)), fixture.content(&base.into()));
        let fault =
            Checker::new(&fixture.schema).check_restriction(&ours, &theirs, Span::NONE).err();
        assert_eq!(fault.as_ref().map_or("", |it| &it.message), expected, "{derived} of {base}");
    }
}

#[test]
fn restriction_under_1_0_follows_the_particle_rules() {
    check_restrictions(
        V1_0,
        &[
            ("((a), (), (c))", "(a, b?, c)", ""),
            ("(b, a)", "(a & b & c?)", ""),
            ("(b, a)", "(a | b){2}", ""),
            ("(s | d)", "(d)", ""),
            ("(a, b){2}", "(%{4})", ""),
            ("(a?, b)", "(a, b)", "`a` occurs at most once here, but exactly once in the base"),
            ("(a, c)", "(a, b, c)", "the restriction has `c` where its base has `b`"),
            ("(a, b)", "(a, b, c)", "the restriction leaves out `c`, which its base requires"),
            ("(b | a)", "(a | b)", "the restriction has `a` where its base has no place for it"),
            (
                "(a | b)",
                "(a?, b?)",
                "under XSD 1.0 a choice with `a` can't restrict a sequence with `a`",
            ),
            (
                "(a)",
                "(@)",
                "the restriction allows `a`, but its base only any element in the namespace `urn:x`",
            ),
            ("()", "(a)", "the restriction allows no elements, but its base requires `a`"),
        ],
    );
}

#[test]
fn restriction_under_1_1_is_inclusion_whatever_the_bounds() {
    check_restrictions(
        V1_1,
        &[
            ("(b | a)", "(a?, b?)", ""),
            ("(a{5,1000000000}, b)", "(a{0,2000000000}, b?, c?)", ""),
            ("(a{0,600000000}, b{0,400000000})", "(%{0,1000000000})", ""),
            ("(s, b){7,900000000}", "(d, b?, c?){0,1000000000}", ""),
            ("(b{0,1000000000} & a{3,1000000000})", "(a+ & b* & c?)", ""),
            (
                "(a{0,1000000001})",
                "(a{0,1000000000})",
                "the base allows `a` at most 1000000000 times, but the restriction allows more",
            ),
            ("(a{1,9999999} | b{1,9999999})", "(a* | b*)", ""),
            ("((a, b{0,9999999}) | (c, b{5,9999999}))", "((a | c), b{0,9999999})", ""),
            ("(a, (b, a){0,9999998}, b)", "((a, b){1,9999999})", ""),
            ("(a, a{0,9999998})", "(a{1,9999999} | b)", ""),
            (
                "(a{0,9999999})",
                "(a{4000000}, a{0,5999999})?",
                "the base requires `a` after `a`, but the restriction does not",
            ),
            (
                "(a{9999999}, b?, c?)",
                "(a+, c?, b?)",
                "the restriction allows `c` after `b`, but its base does not",
            ),
            (
                "((a{1,9999999}, b){9999999}, c, d)",
                "((a+, b)+, d?, c?)",
                "the restriction allows `d` after `c`, but its base does not",
            ),
            ("(a, b)", "(a)", "the restriction allows `b`, but its base does not"),
            ("(b, a)", "(a?, b?)", "the restriction allows `a` after `b`, but its base does not"),
            ("(a, b?)", "(a, b)", "the base requires `b` after `a`, but the restriction does not"),
            (
                "(a? & b)",
                "(a & b)",
                "the base requires `a` at least once, but the restriction does not",
            ),
        ],
    );
}
