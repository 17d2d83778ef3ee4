//! Texts beside their verdicts, and facets beside the rules they break.

use std::sync::Arc;

use super::*;
use crate::diagnostic::{SourceId, Span};
use crate::limits::Limits;
use crate::names::XsdVersion::{V1_0, V1_1};
use crate::names::{Binding, FacetKind, Scope, XsdVersion};

fn scope() -> Scope {
    let bind = |prefix: &str| Binding { prefix: prefix.into(), uri: "urn:a".into() };
    Scope::default().extended(&[bind("a"), bind("b")])
}

/// Reads `base / facet=value; facet=value / …`, with one step of restriction after each ` / `.
/// A facet that ends in `!` is fixed. A base of `[item]` is a list, and `a | b` a union.
fn build(text: &str, version: XsdVersion) -> (Arc<Datatype>, Vec<&'static str>) {
    let builtin = |name| Datatype::builtin(Builtin::from_name(name, version).unwrap(), version);
    let mut steps = text.split(" / ");
    let base = steps.next().unwrap();
    let mut datatype = match *base.trim_matches(['[', ']']).split(" | ").collect::<Vec<_>>() {
        [name] => builtin(name).clone(),
        ref names => {
            Datatype::union(98, names.iter().map(|it| builtin(it).clone()).collect(), version)
        }
    };
    if base.starts_with('[') {
        datatype = Datatype::list(99, datatype);
    }
    let mut faults = Vec::new();
    for (tag, step) in (100..).zip(steps) {
        let specs: Vec<FacetSpec> = step.split("; ").map(facet_spec).collect();
        let limits = Limits::default();
        datatype = Datatype::restrict(tag, &datatype, &specs, &limits, &mut scope(), &mut faults);
    }
    (datatype, faults.iter().map(|fault| fault.code).collect())
}

fn facet_spec(text: &str) -> FacetSpec<'_> {
    let (name, value) = text.split_once('=').unwrap();
    FacetSpec {
        kind: FacetKind::from_name(name).unwrap(),
        value: value.trim_end_matches('!'),
        fixed: value.ends_with('!'),
        span: Span::new(SourceId(0), 0..1),
        scope: scope(),
        assertion: 0,
    }
}

fn datatype(text: &str, version: XsdVersion) -> Arc<Datatype> {
    let (datatype, faults) = build(text, version);
    assert_eq!(faults, [""; 0], "{text}");
    datatype
}

/// Reads `type:text`.
fn value(typed: &str) -> Value {
    let (name, text) = typed.split_once(':').unwrap();
    datatype(name, V1_1).parse(text, &mut scope()).unwrap()
}

fn key(value: &Value) -> Vec<u8> {
    let mut key = Vec::new();
    value.write_key(&mut key);
    key
}

/// The verdict, on which every way of asking must agree.
fn is_valid(datatype: &Datatype, text: &str) -> bool {
    let parsed = datatype.parse(text, &mut scope()).ok();
    assert_eq!(datatype.check(text, &mut scope()).is_ok(), parsed.is_some(), "{text:?}");
    if let Some(value) = &parsed {
        let mut written = Vec::new();
        datatype.write_key(text, &mut scope(), &mut written);
        assert_eq!(written, key(value), "{text:?}");
    }
    if datatype.allows_pieces() {
        let mut pieces = super::PiecewiseCheck::default();
        let mut each = text.split_inclusive(|_| true).map(|c| (c, false)).chain([("", true)]);
        let checked = each.try_for_each(|(piece, is_last)| pieces.add(datatype, piece, is_last));
        assert_eq!(checked.is_ok(), parsed.is_some(), "{text:?}");
    }
    parsed.is_some()
}

/// A datatype, its valid texts and its invalid ones, with `|` between texts.
#[rustfmt::skip]
const VERDICTS: &[(&str, &str, &str)] = &[
    ("boolean", "true|false|1|0| true\n", "True|yes||01"),
    ("decimal", "1|-1.50|+.5|5.|0012345678901234567890123456789012345678901234567890.5", ".|+|1e2|1,5|1 2|--1|"),
    ("integer", "0|-0|+12|99999999999999999999999999999999999999999999", "1.|1.0|+|"),
    ("byte", "-128|127|+000127", "128|-129"),
    ("long", "9223372036854775807|-9223372036854775808", "9223372036854775808|-9223372036854775809"),
    ("unsignedLong", "18446744073709551615|-0", "18446744073709551616|-1"),
    ("negativeInteger", "-1", "0|-0"),
    ("double", "1|1.e3|.5E-3|-0|INF|-INF|NaN|1e999", "e3|1e|1e1.0|inf|-NaN|Infinity|0x1|"),
    ("duration", "P1Y|-P1Y2M3DT4H5M6.7S|PT0S|P99999999999999999999999D", "P|PT|P1YT|P1S|P1M1Y|P-1Y|P1.5Y|PT1.S|+P1Y|1Y"),
    ("dateTime", "2024-02-29T24:00:00|-0044-03-15T12:00:00.5+14:00|123456789012345678901234-01-01T00:00:00Z",
        "2023-02-29T00:00:00|2024-01-01T24:00:01|2024-01-01T00:00:60|2024-01-01T00:00|2024-01-01T00:00:00.|2024-01-01T00:00:00+14:01|2024-01-01"),
    ("date", "2000-02-29|2024-12-31Z|2024-12-31-05:30", "1900-02-29|2024-04-31|2024-1-1|02024-01-01|+2024-01-01|024-01-01|2024-00-01|2024-01-01z"),
    ("time", "00:00:00|24:00:00.0|23:59:59.999999999999999999999999999Z", "24:00:00.1|1:00:00|12:60:00"),
    ("gYearMonth", "2024-05|2024-05Z", "2024-13|2024"),
    ("gYear", "2024|-0001|2024-05:00", "24|2024-05"),
    ("gMonthDay", "--02-29|--12-31Z", "--02-30|-02-01"),
    ("gMonth", "--05|--05-05:00", "--05--|--13|05"),
    ("gDay", "---31", "---32|---00|--01"),
    ("hexBinary", "|0fB7", "0|0G|0F B7"),
    ("base64Binary", "|SGk=|QQ==|Q Q = =|SGVs\n bG8h", "SGk|SGl=|QR==|Q===|====|=QQ=|QQ==QQ==|SG-_"),
    ("QName", "x|a:x| xml:lang ", "c:x|:x|a:|a:b:c|1|"),
    ("language", "en|pt-BR|x-klingon1", "en_US|abcdefghi|1a|en-|"),
    ("NMTOKENS", "1 a:b\t-", "| |a ?"),
    ("Name", "a:b|_1|é", "1a|-a|a b|"),
    ("ID", "a", "a:b|"),
    ("string / length=2", "ab|é😀|a ", "a|abc|😀"),
    ("token / minLength=1; maxLength=3", " a  b |éé", " ||abcd"),
    ("string / whiteSpace=replace; pattern=a b", "a\tb|a b", "a  b| a b"),
    ("string / pattern=a.; pattern=b. / pattern=.1", "a1|b1", "a2|c1"),
    ("string / enumeration=ab; enumeration=c / minLength=2", "ab", "c| ab|AB"),
    ("hexBinary / length=2", "0000", "00"),
    ("base64Binary / maxLength=2", "SGk=|QQ==", "SGVs"),
    ("QName / length=1", "a:long", "c:x"),
    ("QName / enumeration=a:x", "a:x|b:x", "x|a:y"),
    ("NOTATION / enumeration=a:x", "b:x", "x"),
    ("decimal / totalDigits=3; fractionDigits=2", "999|1.23|001.2300|0.01", "1000|12.34|0.001"),
    ("decimal / totalDigits=2", "0.01", "0.001"),
    ("decimal / minExclusive=-1.5; maxInclusive=2.25", "-1.49|0|2.25|2.2", "-1.5|-2|2.251|3"),
    ("decimal / enumeration=1.0", "1|+01.00", "1.1"),
    ("float / minInclusive=0; maxExclusive=1", "0|-0|0.5", "1|0.99999999999|NaN|-INF"),
    ("float / enumeration=NaN; enumeration=0", "NaN|-0|0e5", "INF"),
    ("date / maxInclusive=2024-01-10Z", "2024-01-10Z|2024-01-09|2024-01-10+01:00", "2024-01-10|2024-01-10-01:00"),
    ("duration / maxInclusive=P1M", "P1M|P27D", "P28D|P30D|P32D"),
    ("[int] / maxLength=2", "| 1\n2 ", "1 2 3|1 x"),
    ("[int] / enumeration=1 2; pattern=\\d \\d+", "1  02", "01 2|2 1"),
    ("int | date", "1|2024-01-01", "x|"),
    ("int | string / enumeration=1; enumeration=x", "01|x", " x|2"),
    ("int | string / pattern=\\d", " 1 ", "x|12"),
];

#[test]
fn texts_get_their_verdicts() {
    for &(name, valid, invalid) in VERDICTS {
        for datatype in [V1_0, V1_1].map(|version| datatype(name, version)) {
            valid
                .split('|')
                .for_each(|text| assert!(is_valid(&datatype, text), "{name}: {text:?}"));
            invalid
                .split('|')
                .for_each(|text| assert!(!is_valid(&datatype, text), "{name}: {text:?}"));
        }
    }
}

#[test]
fn the_versions_differ() {
    let uris = ["%", "a%2", "#a#b", ":a", "1a:b", "b:", "a/[b]", "http://[x]/"];
    let only_in_1_1 = [("gYear", "0000"), ("float", "+INF")];
    for (name, text) in only_in_1_1.into_iter().chain(uris.map(|uri| ("anyURI", uri))) {
        assert_eq!(
            [V1_0, V1_1].map(|it| is_valid(&datatype(name, it), text)),
            [false, true],
            "{text}"
        );
    }
    for uri in ["", "a b", "é", "C:\\a", "urn:[a]", "http://u@[::1]:80/a?[b]#[c]", "a/b:c", "%20"]
    {
        assert!(is_valid(&datatype("anyURI", V1_0), uri), "{uri}");
    }
    let nan = |version| is_valid(&datatype("double / maxInclusive=NaN", version), "NaN");
    assert_eq!([V1_0, V1_1].map(nan), [true, false]);
}

#[test]
fn the_datatypes_of_1_1() {
    for (name, valid, invalid) in [
        ("yearMonthDuration", "P1Y1M", "P0D"),
        ("dayTimeDuration", "P1DT1M", "P0M"),
        ("dateTimeStamp", "2024-01-01T00:00:00Z", "2024-01-01T00:00:00"),
        ("date / explicitTimezone=prohibited", "2024-01-01", "2024-01-01Z"),
        ("error | int", "1", ""),
    ] {
        let datatype = datatype(name, V1_1);
        assert!(is_valid(&datatype, valid) && !is_valid(&datatype, invalid), "{name}");
    }
}

#[rustfmt::skip]
const RESTRICTIONS: &[(&str, &str)] = &[
    ("int / length=1", "cos-applicable-facets"),
    ("boolean / enumeration=true", "cos-applicable-facets"),
    ("[int] / maxInclusive=1", "cos-applicable-facets"),
    ("int | date / whiteSpace=collapse", "cos-applicable-facets"),
    ("string / length=1; length=1", "src-single-facet-value"),
    ("string / length=-1", "cvc-datatype-valid"),
    ("decimal / totalDigits=0", "cvc-datatype-valid"),
    ("string / whiteSpace=trim", "cvc-datatype-valid"),
    ("string / maxLength=99999999999999999999999999999999999999999", ""),
    ("string / length=1 / length=2", "length-valid-restriction"),
    ("NMTOKENS / minLength=0", "minLength-valid-restriction"),
    ("string / maxLength=1 / maxLength=2", "maxLength-valid-restriction"),
    ("string / maxLength=2! / maxLength=1", "maxLength-valid-restriction"),
    ("string / maxLength=2! / maxLength=02", ""),
    ("string / minLength=2 / maxLength=1", "minLength-less-than-equal-to-maxLength"),
    ("string / minLength=1; length=2", "length-minLength-maxLength"),
    ("string / length=2 / maxLength=3", "length-minLength-maxLength"),
    ("string / minLength=3 / length=2", "length-minLength-maxLength"),
    ("string / minLength=1 / length=2; minLength=1", ""),
    ("token / whiteSpace=replace", "whiteSpace-valid-restriction"),
    ("int / whiteSpace=collapse; fractionDigits=0", ""),
    ("int / fractionDigits=1", "fractionDigits-valid-restriction"),
    ("decimal / totalDigits=2 / totalDigits=3", "totalDigits-valid-restriction"),
    ("decimal / totalDigits=2 / fractionDigits=3", "fractionDigits-totalDigits"),
    ("int / enumeration=x", "enumeration-valid-restriction"),
    ("int / maxInclusive=5 / enumeration=6", "enumeration-valid-restriction"),
    ("byte / maxInclusive=128", "maxInclusive-valid-restriction"),
    ("int / minInclusive=1.5", "minInclusive-valid-restriction"),
    ("int / maxExclusive=5 / maxInclusive=5", "maxInclusive-valid-restriction"),
    ("int / maxExclusive=5 / maxExclusive=5", ""),
    ("int / maxExclusive=5 / maxInclusive=3 / maxExclusive=5", "maxExclusive-valid-restriction"),
    ("int / minExclusive=1! / minExclusive=2", "minExclusive-valid-restriction"),
    ("int / minInclusive=1; minExclusive=0", "minInclusive-minExclusive"),
    ("int / maxExclusive=1; maxInclusive=0", "maxInclusive-maxExclusive"),
    ("int / minInclusive=2; maxInclusive=1", "minInclusive-less-than-equal-to-maxInclusive"),
    ("int / minInclusive=1; maxExclusive=1", "minInclusive-less-than-maxExclusive"),
    ("int / maxInclusive=1 / minExclusive=1", "minExclusive-less-than-maxInclusive"),
    ("int / minExclusive=2; maxExclusive=1", "minExclusive-less-than-equal-to-maxExclusive"),
    ("int / minExclusive=1; maxExclusive=1", ""),
    ("duration / minInclusive=P30D; maxInclusive=P1M", ""),
    ("dateTimeStamp / explicitTimezone=optional", "timezone-valid-restriction"),
    ("date / explicitTimezone=required / explicitTimezone=prohibited", "timezone-valid-restriction"),
];

#[test]
fn each_bad_restriction_breaks_one_rule() {
    for &(text, code) in RESTRICTIONS {
        assert_eq!(build(text, V1_1).1.join(" "), code, "{text}");
    }
}

#[test]
fn values_have_canonical_texts() {
    for (typed, canonical) in [
        ("decimal:+001.500", "1.5"),
        ("decimal:-0.0", "0"),
        ("double:100", "1.0E2"),
        ("float:-0", "-0.0E0"),
        ("float:-1e99", "-INF"),
        ("boolean:1", "true"),
        ("duration:-P14M1DT36H61M0.50S", "-P1Y2M2DT13H1M0.5S"),
        ("yearMonthDuration:-P0Y", "P0M"),
        ("dateTime:1999-12-31T24:00:00-00:00", "2000-01-01T00:00:00Z"),
        ("time:24:00:00", "00:00:00"),
        ("time:01:02:03.40-00:30", "01:02:03.4-00:30"),
        ("gYear:-0044", "-0044"),
        ("gDay:---01Z", "---01Z"),
        ("hexBinary:0fb7", "0FB7"),
        ("base64Binary:SGVs bG8=", "SGVsbG8="),
        ("[int]: 01  2", "1 2"),
    ] {
        assert_eq!(value(typed).to_string(), canonical);
    }
}

/// `~` is a match with no order, and `?` neither.
#[test]
fn values_compare_and_their_keys_agree() {
    for (left, relation, right) in [
        ("int:1", "=", "decimal:1.0"),
        ("decimal:-1.5", "<", "decimal:-1.25"),
        ("decimal:9.9", "<", "decimal:10"),
        ("int:1", "?", "float:1"),
        ("float:1", "?", "double:1"),
        ("float:0", "=", "float:-0"),
        ("double:NaN", "~", "double:NaN"),
        ("string:a", "=", "ID:a"),
        ("string:a", "?", "anyURI:a"),
        ("hexBinary:41", "?", "base64Binary:QQ=="),
        ("QName:a:x", "=", "QName:b:x"),
        ("[int]:1", "=", "int:1"),
        ("duration:P1Y", "=", "yearMonthDuration:P12M"),
        ("yearMonthDuration:P0M", "=", "dayTimeDuration:PT0S"),
        ("duration:P364D", "<", "duration:P1Y"),
        ("duration:P365D", "?", "duration:P1Y"),
        ("duration:P400Y", "?", "duration:P146097D"),
        ("duration:-P1M", "<", "duration:-P27D"),
        ("dateTime:2000-01-01T00:30:00+01:00", "=", "dateTime:1999-12-31T23:30:00Z"),
        ("dateTime:2000-01-01T00:00:00", "?", "dateTime:2000-01-01T14:00:00Z"),
        ("dateTime:2000-01-01T00:00:00", "<", "dateTime:2000-01-01T14:00:00.1Z"),
        ("date:2000-01-02+13:00", "=", "date:2000-01-01-11:00"),
        ("time:08:00:00+09:00", "<", "time:17:00:00-06:00"),
        ("gYear:-0002", "<", "gYear:-0001Z"),
        ("gYear:2000", "?", "date:2000-01-01"),
    ] {
        let (a, b) = (value(left), value(right));
        let order = a.atoms()[0].compare(&b.atoms()[0]);
        assert_eq!(order, b.atoms()[0].compare(&a.atoms()[0]).map(|it| it.reverse()));
        let found = match order {
            Some(order) => ["<", "=", ">"][(order as i8 + 1) as usize],
            None if a.matches(&b) => "~",
            None => "?",
        };
        assert_eq!(found, relation, "{left} and {right}");
        assert_eq!(key(&a) == key(&b), a.matches(&b), "{left} and {right}");
    }
}

#[test]
fn keys_can_be_shown() {
    let texts =
        ["string:é ", "[int]:1 2", "[int]:", "gYear:2024+13:00", "date:2024-05-31", "float:-INF"];
    let keys: Vec<u8> = texts.iter().flat_map(|text| key(&value(text))).collect();
    assert_eq!(show_key(&keys), texts.map(|text| text.split_once(':').unwrap().1));
}

#[test]
fn arithmetic_agrees_with_machine_numbers() {
    let mut random = fastrand::Rng::with_seed(1);
    let hundredths = |n: i128| {
        let sign = if n < 0 { "-" } else { "" };
        Decimal::parse(&format!("{sign}{}.{:02}", n.abs() / 100, n.abs() % 100)).unwrap()
    };
    for _ in 0..2000 {
        let reach = 10i128.pow(random.u32(1..15));
        let (a, b) = (random.i128(-reach..reach), random.i128(-reach..reach));
        let (by, whole) = (random.u64(1..1000), |by| i128::from(by) * 100);
        assert_eq!(hundredths(a).plus(&hundredths(b)), hundredths(a + b));
        assert_eq!(hundredths(a).cmp(&hundredths(b)), a.cmp(&b));
        assert_eq!(hundredths(a).times(by), hundredths(a * i128::from(by)));
        let expected = (a.div_euclid(whole(by)).into(), hundredths(a.rem_euclid(whole(by))));
        assert_eq!(hundredths(a).div_rem(by), expected);
        let date = DateTime::at(&hundredths(a), Some(random.i16(-840..=840)));
        assert_eq!(date.instant(), hundredths(a));
        let text = Atom::new(Builtin::DateTime, Data::DateTime(date)).to_string();
        assert_eq!(value(&format!("dateTime:{text}")).to_string(), text);
    }
    let epoch = DateTime { year: 1970.into(), ..DateTime::default() };
    assert_eq!(epoch.instant(), Decimal::from(719_528 * 86_400));
}

/// `is_valid` holds the shortcuts to the full check.
#[test]
fn shortcuts_accept_nothing_invalid() {
    let mut random = fastrand::Rng::with_seed(2);
    let bounds = [
        "-10",
        "-1.5",
        "-0.5",
        "0",
        "0.5",
        "1",
        "10.1",
        "-99999999999999999999",
        "99999999999999999999",
    ];
    let kinds = ["minInclusive", "minExclusive", "maxInclusive", "maxExclusive"];
    let numbers = kinds.iter().flat_map(|kind| bounds.map(|it| format!("decimal / {kind}={it}")));
    let mut valid = 0;
    for name in numbers.chain(VERDICTS.iter().map(|row| row.0.to_owned())) {
        let datatype = datatype(&name, V1_0);
        for _ in 0..150 {
            let length = random.usize(0..5);
            let text: String = (0..length)
                .filter_map(|_| random.choice("0011155..-- aé".chars().collect::<Vec<_>>()))
                .collect();
            valid += usize::from(is_valid(&datatype, &text));
        }
    }
    assert!(valid > 1000);
}

/// Changes a character of `text` now and then.
fn damaged(random: &mut fastrand::Rng, text: &str, strangers: &str) -> String {
    let (mut chars, strangers) = (Vec::from_iter(text.chars()), Vec::from_iter(strangers.chars()));
    for _ in 0..random.usize(..3).min(chars.len()) {
        let (at, stranger) = (random.usize(..chars.len()), random.choice(&strangers).copied());
        chars.splice(at..at + random.usize(..2), stranger);
    }
    String::from_iter(chars)
}

#[test]
fn lists_of_numbers_are_checked_as_their_items_are() {
    let mut random = fastrand::Rng::with_seed(3);
    let (integers, decimals) = (["7", "12", "99", "10", "1"], ["1.5", "0.25", "80", "12.000", "3"]);
    let floats = ["-1.5e+10", "2E3", "0.5e-7", "-4", "1234567890.0123456789"];
    for (name, numbers) in [
        ("double", floats),
        ("float / minInclusive=0", ["1.5e+10", "2E-3", "0", "0.0", "7"]),
        ("double / minExclusive=0; maxInclusive=80", decimals),
        ("decimal", decimals),
        ("decimal / minExclusive=0; maxExclusive=100", decimals),
        ("decimal / minInclusive=-9.5; maxInclusive=99", decimals),
        ("decimal / fractionDigits=2; totalDigits=3", integers),
        ("byte", ["-99", "127", "0", "-1", "55"]),
        ("unsignedByte", integers),
        ("positiveInteger", integers),
    ] {
        let (item, mut valid) = (datatype(name, V1_1), 0);
        let list = Datatype::list(200, item.clone());
        for _ in 0..1500 {
            let items: Vec<_> =
                (0..random.usize(..40)).map(|_| numbers[random.usize(..5)]).collect();
            let text = items.join(random.choice([" ", " ", "\n\t"]).unwrap());
            let text = damaged(&mut random, &text, "0019..-+eE  é\u{C}/:");
            let items = Vec::from_iter(crate::names::split_space(&text));
            let expected = items.iter().all(|it| item.parse(it, &mut scope()).is_ok());
            if let Some(count) = list.count_valid_items(&text) {
                assert!(expected && count == items.len(), "{name}: {text:?}");
                valid += 1;
            }
        }
        assert!(valid > 400, "{name}");
    }
}

#[test]
fn shortcuts_refuse_a_usual_text_with_a_typo() {
    let mut random = fastrand::Rng::with_seed(4);
    for (name, text) in [
        ("dateTime", "2024-12-30T23:59:59.125+13:00"),
        ("dateTimeStamp", "2023-02-28T10:00:00Z"),
        ("date / explicitTimezone=prohibited", "2024-04-30"),
        ("time", "19:00:00-04:30"),
        ("double / minExclusive=0; maxExclusive=1e3", "0.0000000000000001e+02"),
        ("float / maxExclusive=0.1", "0.0999999"),
        ("decimal / maxInclusive=90; pattern=\\d+\\.\\d+", "89.01234567890123456789"),
        ("boolean / pattern=true|0", "true"),
        ("token / enumeration=ab; enumeration=abcde; enumeration=0123456789-0123456789", "abcde"),
        ("string / enumeration=0123456789-0123456789", "0123456789-0123456789"),
        ("NCName / length=3", "aéb"),
        ("int | date / pattern=[^9]*", "2024-01-01"),
        ("[int] / length=2; pattern=1.*", "10 20"),
        ("[token]", " a\tb "),
        ("[token] / length=2", "a b"),
    ] {
        let datatype = datatype(name, V1_1);
        assert!(datatype.surely_valid(text), "{name}");
        for _ in 0..1500 {
            is_valid(&datatype, &damaged(&mut random, text, "0123469.:-+eZT é"));
        }
    }
}

#[derive(Default)]
struct Recorder(Vec<String>);

impl Context for Recorder {
    fn namespace(&self, _prefix: &str) -> Option<&str> {
        None
    }

    fn is_unparsed_entity(&self, name: &str) -> bool {
        name == "logo"
    }

    fn holds(&mut self, _assertion: u32, value: &Value) -> bool {
        value.atoms().len() == 2
    }

    fn affords(&mut self, bytes: usize) -> bool {
        bytes < 10_000
    }

    fn found_id(&mut self, name: &str) {
        self.0.push(format!("#{name}"));
    }

    fn found_idref(&mut self, name: &str) {
        self.0.push(format!("@{name}"));
    }
}

#[test]
fn the_context_is_asked_and_hears_only_of_valid_texts() {
    for (name, text, heard) in [
        ("ID", " a ", "#a"),
        ("IDREFS", "a b", "@a @b"),
        ("IDREFS", "a 1", "cvc-datatype-valid"),
        ("IDREFS | string", "a 1", ""),
        ("[boolean | ID]", "true a", "#a"),
        ("ENTITY", "logo", ""),
        ("ENTITIES", "logo icon", "cvc-datatype-valid"),
        ("IDREFS / assertion=two", "a b", "@a @b"),
        ("IDREFS / assertion=two", "a", "cvc-assertions-valid"),
    ] {
        let mut recorder = Recorder::default();
        let error = datatype(name, V1_1).check(text, &mut recorder).err();
        recorder.0.extend(error.map(|error| error.code.to_owned()));
        assert_eq!(recorder.0.join(" "), heard, "{name}: {text}");
    }
}

#[test]
fn a_long_list_is_built_only_if_the_context_affords_it() {
    let (list, text) = (datatype("[int]", V1_1), "1 ".repeat(3000));
    assert!(list.check(&text, &mut Recorder::default()).is_ok());
    assert!(list.parse(&text, &mut Recorder::default()).is_err());
    assert_eq!(list.parse(&text, &mut scope()).unwrap().atoms().len(), 3000);
}

#[test]
fn deep_unions_that_share_members_are_tried_once() {
    let mut union = datatype("int", V1_1);
    for tag in 100..5_000 {
        union = Datatype::union(tag, vec![union.clone(), union], V1_1);
    }
    assert!(is_valid(&union, "1") && !is_valid(&union, "x"));
}

#[test]
fn messages_name_the_value_and_the_facet_and_help() {
    let cases = [
        ("boolean", "True"),
        ("boolean", "maybe"),
        ("decimal", "12,50"),
        ("decimal", "1.234,5"),
        ("decimal", "1,234"),
        ("int", "1,234"),
        ("int", "3.0"),
        ("int", ""),
        ("byte", "300"),
        ("double", "Infinity"),
        ("date", "31/05/2024"),
        ("date", "05/06/2024"),
        ("date", "2023-02-29"),
        ("date", "2024-05-31T10:00:00"),
        ("dateTime", "2024-05-31 9:30+0200"),
        ("dateTimeStamp", "2024-05-31T09:30:00"),
        ("duration", "P1H"),
        ("language", "en_US"),
        ("QName", "c:x"),
        ("error", "x"),
        ("NOTATION", "x"),
        ("[int]", "1 two 3"),
        ("int | date", "soon"),
        ("int | boolean", "TRUE"),
        ("string / enumeration=pending; enumeration=shipped", "shiped"),
        ("string / enumeration=EUR; enumeration=USD", "eur"),
        ("string / enumeration=EUR; enumeration=USD", "EUX"),
        ("string / enumeration=EUR; enumeration=USD", " EUR\n"),
        ("string / pattern=\\d{3}-[A-Z]{2}", "12-AB"),
        ("string / maxLength=3", "four"),
        ("hexBinary / length=2", "00"),
        ("NMTOKENS", ""),
        ("decimal / fractionDigits=2", "1.234"),
        ("int / maxExclusive=100", "100"),
        ("double / minInclusive=100", "NaN"),
        ("date / minExclusive=2024-01-10Z", "2024-01-10"),
    ];
    let explain = |(name, text): (&str, &str)| {
        let error = datatype(name, V1_1).check(text, &mut scope()).unwrap_err();
        let help = error.help.map(|help| format!("  help: {help}\n")).unwrap_or_default();
        format!(
            "{name}: {text:?} at {:?}\n  {}: {}\n{help}",
            error.range, error.code, error.message
        )
    };
    insta::assert_snapshot!(cases.map(explain).concat());
}
