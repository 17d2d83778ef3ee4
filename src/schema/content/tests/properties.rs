//! Random models, against the naive definitions.

use fastrand::Rng;

use super::naive::Naive;
use super::notation::{CHILDREN, Fixture, MANY, Model, Sketch};
use crate::diagnostic::Span;
use crate::model::OpenMode;
use crate::names::XsdVersion::{self, V1_0, V1_1};
use crate::schema::content::inclusion::{Bridge, Goal, compare, compare_both_ways};
use crate::schema::content::{Checker, ambiguity};

const BOUNDS: [(u64, u64); 14] = [
    (1, 1),
    (1, 1),
    (1, 1),
    (1, 1),
    (0, 1),
    (0, 1),
    (0, MANY),
    (1, MANY),
    (2, MANY),
    (0, 2),
    (1, 2),
    (2, 2),
    (2, 3),
    (3, 3),
];

fn cases(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("XSCS_TEST_SCALE").map_or(1, |it| it.parse().unwrap())
}

fn pick(rng: &mut Rng, signs: &str) -> char {
    char::from(signs.as_bytes()[rng.usize(..signs.len())])
}

fn model(rng: &mut Rng, depth: u32, signs: &str) -> Model {
    let (min, max) = BOUNDS[rng.usize(..BOUNDS.len())];
    if depth == 0 || rng.u32(..depth + 2) == 0 {
        return Model { min, max, sign: pick(rng, signs), members: Vec::new(), number: 0 };
    }
    let members = (0..rng.usize(1..=3)).map(|_| model(rng, depth - 1, signs)).collect();
    Model { min, max, sign: pick(rng, ",|"), members, number: 0 }
}

fn sketch(rng: &mut Rng, version: XsdVersion, depth: u32) -> Sketch {
    let signs = match (version, rng.bool()) {
        (_, true) => "abcds",
        (V1_0, _) => "aabbccds%@",
        _ => "aabbccdds%!^@",
    };
    let mut root = model(rng, depth, signs);
    if rng.u32(..5) == 0 {
        let members = (0..rng.usize(..4)).map(|_| model(rng, 0, signs)).collect();
        root = Model { min: rng.u64(..2), max: 1, sign: '&', members, number: 0 };
    }
    let mode = if rng.bool() { OpenMode::Interleave } else { OpenMode::Suffix };
    let open = (version == V1_1 && rng.u32(..5) == 0).then(|| (mode, pick(rng, "%!^@")));
    Sketch { model: root.numbered(), open }
}

fn version(seed: u64) -> XsdVersion {
    if seed.is_multiple_of(3) { V1_0 } else { V1_1 }
}

/// A sketch much like another, so that one often includes the other.
fn variant(rng: &mut Rng, original: &Sketch) -> Sketch {
    let mut model = original.model.clone();
    model.visit(&mut |it| match rng.u32(..14) {
        0 | 1 if it.sign != '&' => (it.min, it.max) = BOUNDS[rng.usize(..BOUNDS.len())],
        2 => it.min = it.max.min(it.min + 1),
        3 if it.members.len() > 1 => drop(it.members.remove(rng.usize(..it.members.len()))),
        4 if !it.is_group() => it.sign = pick(rng, "abcds@"),
        5 if it.is_group() => it.sign = pick(rng, ",|"),
        6 => rng.shuffle(&mut it.members),
        _ => {}
    });
    Sketch { model: model.numbered(), open: original.open.filter(|_| rng.u32(..4) > 0) }
}

#[test]
fn the_matcher_accepts_exactly_the_language() {
    for seed in cases(600) {
        let (rng, version) = (&mut Rng::with_seed(seed), version(seed));
        let sketch = sketch(rng, version, 3);
        let (naive, mut fixture) = (Naive { sketch: &sketch, version }, Fixture::new(version));
        let matcher = fixture.matcher(&sketch);
        let (mut ways, mut state, mut read) = (naive.start(), matcher.start(), String::new());
        for _ in 0..40 {
            assert_eq!(matcher.can_end(&state), naive.can_end(&ways), "{sketch} after {read}");
            assert_eq!(
                matcher.missing(&fixture.schema, &state).is_empty(),
                naive.can_end(&ways),
                "{sketch} after {read}"
            );
            let child = pick(rng, CHILDREN);
            let matched = matcher.step(&fixture.schema, &mut state, fixture.child(child)).unwrap();
            let next = naive.step(&ways, child);
            let is_declared = matched.map(|it| it.element().is_some());
            assert_eq!(is_declared, next.as_ref().map(|it| it.1), "{sketch}: {child} after {read}");
            if let Some((next, _)) = next {
                read.push(child);
                ways = next;
            }
            if ways.len() > 40 {
                break;
            }
        }
    }
}

#[test]
fn ambiguity_is_found_exactly() {
    for seed in cases(1500) {
        let (rng, version) = (&mut Rng::with_seed(seed), version(seed));
        let sketch = sketch(rng, version, 2 + u32::from(seed.is_multiple_of(4)));
        let mut fixture = Fixture::new(version);
        let tree = fixture.matcher(&sketch).tree;
        let expected = Naive { sketch: &sketch, version }.is_ambiguous();
        assert_eq!(
            ambiguity::check(&fixture.schema, &tree).is_err(),
            expected,
            "{version}: {sketch}"
        );
    }
}

#[test]
fn inclusion_is_decided_exactly() {
    let mut included = 0;
    for seed in cases(2000) {
        let (rng, version) = (&mut Rng::with_seed(seed), version(seed));
        let wide = sketch(rng, version, 2);
        let narrow = if rng.u32(..4) == 0 { sketch(rng, version, 1) } else { variant(rng, &wide) };
        let (narrow, wide) = if rng.u32(..4) == 0 { (wide, narrow) } else { (narrow, wide) };
        let mut fixture = Fixture::new(version);
        let (ours, theirs) = (fixture.matcher(&narrow), fixture.matcher(&wide));
        if [&ours, &theirs].iter().any(|it| ambiguity::check(&fixture.schema, &it.tree).is_err()) {
            continue;
        }
        let expected =
            Naive { sketch: &narrow, version }.inclusion(&Naive { sketch: &wide, version });
        let found = compare(&Bridge::within(&fixture.schema), &ours, &theirs, Goal::Documents);
        assert_eq!(found.gaps.is_empty(), expected.is_some(), "{narrow} in {wide}: {found:?}");
        for (child, is_ours, is_theirs) in expected.into_iter().flatten().filter(|it| it.1 || it.2)
        {
            let mut pairings =
                found.pairings.iter().filter(|it| it.child.narrow == fixture.child(child));
            let is_paired = pairings.any(|it| {
                (it.narrow.element().is_some(), it.wide.element().is_some()) == (is_ours, is_theirs)
            });
            assert!(is_paired, "{narrow} in {wide}: {child}");
        }
        included += u32::from(found.gaps.is_empty());
    }
    assert!(included > 200, "too few cases to mean anything");
}

/// Multiplies some bounds, which then stay small enough for a walk through every count.
fn scaled(sketch: &Sketch, factor: u64) -> Sketch {
    let mut model = sketch.model.clone();
    let scale = |bound: u64| if (2..MANY).contains(&bound) { bound * factor } else { bound };
    model.visit(&mut |it| (it.min, it.max) = (scale(it.min), scale(it.max)));
    Sketch { model, open: sketch.open }
}

#[test]
fn large_bounds_get_the_verdict_of_a_walk_through_every_count() {
    let (mut total, mut undecided) = (0, 0);
    for seed in cases(150) {
        let (rng, version) = (&mut Rng::with_seed(seed), version(seed));
        let wide = sketch(rng, version, 2);
        let narrow = variant(rng, &wide);
        // `all` groups are compared by counting.
        if narrow.model.sign == '&' || wide.model.sign == '&' {
            continue;
        }
        let (narrow, wide) = (scaled(&narrow, 6), scaled(&wide, 6));
        let mut fixture = Fixture::new(version);
        let (ours, theirs) = (fixture.matcher(&narrow), fixture.matcher(&wide));
        if [&ours, &theirs].iter().any(|it| ambiguity::check(&fixture.schema, &it.tree).is_err()) {
            continue;
        }
        let (walked, quick) = compare_both_ways(&Bridge::within(&fixture.schema), &ours, &theirs);
        if walked.is_partial {
            continue;
        }
        total += 1;
        let Some(quick) = quick else {
            undecided += 1;
            continue;
        };
        assert_eq!(quick.gaps.is_empty(), walked.gaps.is_empty(), "{narrow} in {wide}: {quick:?}");
        for pairing in walked.pairings.iter().filter(|_| walked.gaps.is_empty()) {
            assert!(quick.pairings.contains(pairing), "{narrow} in {wide}: {pairing:?}");
        }
    }
    assert!(undecided * 5 < total, "{undecided} of {total} are undecided");
}

/// The rules of XSD 1.0 refuse much that is harmless, but what they accept is a restriction.
#[test]
fn the_particle_rules_imply_inclusion() {
    let mut accepted = 0;
    for seed in cases(1000) {
        let rng = &mut Rng::with_seed(seed);
        let base = Sketch { model: model(rng, 2, "abcd").numbered(), open: None };
        let derived = variant(rng, &base);
        let mut fixture = Fixture::new(V1_0);
        let (ours, theirs) = (fixture.content(&derived), fixture.content(&base));
        assert!(
            Checker::new(&fixture.schema).check_restriction(&theirs, &theirs, Span::NONE).is_ok(),
            "{base}"
        );
        if Checker::new(&fixture.schema).check_restriction(&ours, &theirs, Span::NONE).is_ok() {
            let (ours, theirs) = (fixture.matcher(&derived), fixture.matcher(&base));
            let found =
                compare(&Bridge::within(&fixture.schema), &ours, &theirs, Goal::Restriction);
            assert_eq!(found.gaps, [], "{derived} in {base}");
            accepted += 1;
        }
    }
    assert!(accepted > 200, "too few cases to mean anything");
}
